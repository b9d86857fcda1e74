//! A degrevlex basis in each coefficient domain, on one thread.

mod common;

use common::families::family;
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use floatgb::{
    BracketCoeff, Builder, Coefficient, EfloatCoeff, HybridCoeff, ModularCoeff, Order,
    RationalCoeff,
};

fn measure<C: Coefficient>(criterion: &mut Criterion, label: &str, domain: C) {
    let (mut group, builder) = (criterion.benchmark_group("domains"), Builder::new().threads(1));
    group.sample_size(10);
    for name in ["katsura-7", "cyclic-6", "dense-6"] {
        let system = family(name);
        group.bench_function(BenchmarkId::new(label, name), |b| {
            b.iter(|| builder.groebner(&system, Order::DegRevLex, domain.clone()).unwrap())
        });
    }
    group.finish();
}

fn domains(criterion: &mut Criterion) {
    measure(criterion, "modular", ModularCoeff::new(1_073_741_827).unwrap());
    measure(criterion, "hybrid", HybridCoeff::with_digits(16));
    measure(criterion, "efloat", EfloatCoeff::with_digits(16));
    measure(criterion, "bracket", BracketCoeff::with_digits(16));
    measure(criterion, "rational", RationalCoeff::new());
}

criterion_group!(benches, domains);
criterion_main!(benches);
