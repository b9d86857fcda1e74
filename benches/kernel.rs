//! The fixed-point kernel, as replays of one recorded run in each floating domain.
//!
//! `FLOATGB_KERNEL=avx2` or `portable` selects another form of it.

mod common;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use floatgb::{
    BracketCoeff, Builder, Constant, EfloatCoeff, HybridCoeff, LichtblauTest, Order, System,
};

fn kernel(criterion: &mut Criterion) {
    // An irrational coefficient keeps the hybrid from taking the rational lift.
    let mut polys = common::families::family("katsura-8").to_vec();
    polys[0] *= Constant::pi();
    let (system, builder) = (System::from(&polys), Builder::new().threads(1));
    let basis = builder.groebner(&system, Order::DegRevLex, HybridCoeff::default()).unwrap();
    let mut group = criterion.benchmark_group("replay of katsura-8");
    group.sample_size(10);
    for digits in [16, 30, 60, 120, 240] {
        group.bench_function(BenchmarkId::new("hybrid", digits), |bencher| {
            bencher.iter(|| basis.in_domain(HybridCoeff::with_digits(digits)).unwrap());
        });
        group.bench_function(BenchmarkId::new("bracket", digits), |bencher| {
            bencher.iter(|| basis.in_domain(BracketCoeff::with_digits(digits)).unwrap());
        });
        group.bench_function(BenchmarkId::new("efloat", digits), |bencher| {
            bencher.iter(|| basis.in_domain(EfloatCoeff::with_digits(digits)).unwrap());
        });
    }
    let judging = builder.zero_test(LichtblauTest::new(1e-40, 1e-30));
    group.bench_function("every row under a zero test, at 100 digits", |bencher| {
        let domain = BracketCoeff::with_precision(100);
        bencher.iter(|| judging.groebner(&system, Order::DegRevLex, domain).unwrap());
    });
    group.finish();
}

criterion_group!(benches, kernel);
criterion_main!(benches);
