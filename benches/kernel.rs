//! The fixed-point kernel, as the float pass of one recorded run at several lengths.
//!
//! `FLOATGB_KERNEL=avx2` or `portable` selects another form of it.

mod common;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use floatgb::{Builder, HybridCoeff, Order};

fn float_pass(criterion: &mut Criterion) {
    let system = common::families::family("katsura-8");
    let basis = Builder::new()
        .threads(1)
        .groebner(&system, Order::DegRevLex, HybridCoeff::default())
        .unwrap();
    let mut group = criterion.benchmark_group("float pass of katsura-8");
    group.sample_size(10);
    for digits in [16, 30, 60, 120, 240] {
        group.bench_with_input(BenchmarkId::new("digits", digits), &digits, |bencher, &digits| {
            bencher.iter(|| basis.in_domain(HybridCoeff::with_digits(digits)).unwrap());
        });
    }
    group.finish();
}

criterion_group!(benches, float_pass);
criterion_main!(benches);
