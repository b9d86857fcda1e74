//! Measured problems, and the examples of Lichtblau and of Sasaki and Kako other than GCDs.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use floatgb::{Builder, EfloatCoeff, Order, SasakiKakoTest, System, Tolerance, parse};

fn system(name: &str) -> System {
    let path = format!("{}/tests/inexact/{name}.poly", env!("CARGO_MANIFEST_DIR"));
    parse(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn lichtblau(criterion: &mut Criterion) {
    for (name, tolerance) in [
        ("singular-curve", "auto"),
        ("singular-curve", "1e-2,0"),
        ("camera-pose", "auto"),
        ("camera-pose", "1e-3,0"),
        ("cassou", "1e-30,1e-30"),
        ("caprasse", "1e-10,1e-8"),
        ("caprasse-perturbed", "1e-30,1e-30"),
    ] {
        let polys = system(&format!("lichtblau-{name}"));
        let builder = Builder::new().tolerance(tolerance.parse().unwrap());
        criterion.bench_function(&format!("lichtblau/{name}/{tolerance}"), |bencher| {
            bencher.iter(|| builder.solve(&polys).unwrap());
        });
    }
}

fn measured(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("measured");
    group.sample_size(10);
    let builder = Builder::new().tolerance(Tolerance::Auto);
    for name in ["five-point", "six-point", "arm"] {
        let polys = system(name);
        group.bench_function(name, |bencher| bencher.iter(|| builder.solve(&polys).unwrap()));
    }
    group.finish();
}

fn sasaki_kako(criterion: &mut Criterion) {
    let builder = Builder::new().zero_test(SasakiKakoTest::new(1e-16));
    for name in ["1", "5", "6", "katsura-4"] {
        let (polys, domain) =
            (system(&format!("sasaki-kako-{name}")), EfloatCoeff::with_precision(30));
        criterion.bench_function(&format!("sasaki-kako/{name}"), |bencher| {
            bencher.iter(|| builder.groebner(&polys, Order::DegLex, domain)?.improved());
        });
    }
}

criterion_group!(benches, measured, lichtblau, sasaki_kako);
criterion_main!(benches);
