//! Seven dense quadrics with new coefficients: a replayed trace against a fresh run, on one thread.

mod common;

use common::families::{decimals, family, quadrics};
use criterion::{Criterion, criterion_group, criterion_main};
use floatgb::rug::Rational;
use floatgb::{Builder, Coefficient, HybridCoeff, ModularCoeff, Order, Polynomial};

fn compare(criterion: &mut Criterion, name: &str, domain: impl Coefficient + Copy) {
    let builder = Builder::new().threads(1);
    let instance = family("dense-7-1");
    let count = instance.iter().map(|quadric| quadric.terms().len()).sum();
    let names: Vec<String> = (0..count).map(|k| format!("c{k}")).collect();
    let unknowns = Polynomial::variable_list(instance.vars());
    let generic = quadrics(&unknowns, Polynomial::variable_list(&names).into_iter());
    let trace = builder.learn(generic, &names, Order::DegRevLex).unwrap();
    let values: Vec<Rational> = decimals(1).take(count).collect();

    let fresh = || builder.groebner(&instance, Order::DegRevLex, domain).unwrap();
    let replayed = || trace.apply(&values, domain).unwrap();
    assert_eq!(format!("{:.10}", replayed()), format!("{:.10}", fresh()));
    assert!(replayed().notes().is_empty(), "the instance must follow the trace");

    let mut group = criterion.benchmark_group(format!("dense-7 {name}"));
    group.sample_size(20);
    group.bench_function("fresh", |b| b.iter(fresh));
    group.bench_function("replayed", |b| b.iter(replayed));
    group.finish();
}

fn reuse(criterion: &mut Criterion) {
    compare(criterion, "hybrid", HybridCoeff::default());
    compare(criterion, "modular", ModularCoeff::new(1_073_741_827).unwrap());
}

criterion_group!(benches, reuse);
criterion_main!(benches);
