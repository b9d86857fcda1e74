//! All roots of six systems, from 4 roots to 256.

mod common;
#[path = "../examples/linkage/mod.rs"]
mod linkage;

use common::families::family;
use criterion::{Criterion, criterion_group, criterion_main};

fn solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.sample_size(10);
    let wilkinson: Vec<String> = (1..=100).map(|k| format!("(x - {k})")).collect();
    for (name, system) in [
        ("conics", floatgb::parse("x^2 + 4*y^2 - 4; 2*y^2 - x").unwrap()),
        ("dense-4", family("dense-4")),
        ("four-bar", linkage::equations()),
        (
            "multiple-root",
            floatgb::parse("x^8 - sqrt(2)*y^3 + x*y + x^2; y^8 + x^5 - x + y").unwrap(),
        ),
        ("wilkinson-100", floatgb::parse(&wilkinson.join("*")).unwrap()),
        ("katsura-8", family("katsura-8")),
    ] {
        group.bench_function(name, |b| b.iter(|| floatgb::solve(&system).unwrap()));
    }
    group.finish();
}

criterion_group!(benches, solve);
criterion_main!(benches);
