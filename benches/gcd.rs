//! The GCDs of Lichtblau's paper: exact, with the automatic tolerance, and with a pair.

use criterion::{Criterion, criterion_group, criterion_main};
use floatgb::Builder;

fn gcd(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("gcd");
    group.sample_size(10);
    for (name, text, pair) in [
        ("univariate", include_str!("../tests/gcd_examples/univariate.poly"), "1e-2,1e-2"),
        ("complex", include_str!("../tests/gcd_examples/complex.poly"), "1e-4,1e-2"),
        ("multivariate", include_str!("../tests/gcd_examples/multivariate.poly"), "1e-6,1e-2"),
        ("noisy", include_str!("../tests/gcd_examples/multivariate-noisy.poly"), "1e-2,1e-2"),
    ] {
        let polys = floatgb::parse(text).unwrap();
        let under = |tolerance: &str| Builder::new().tolerance(tolerance.parse().unwrap());
        for (reading, builder) in
            [("exact", Builder::new()), ("auto", under("auto")), ("pair", under(pair))]
        {
            group.bench_function(format!("{name}/{reading}"), |b| {
                b.iter(|| builder.gcd(&polys).unwrap())
            });
        }
    }
    group.finish();
}

criterion_group!(benches, gcd);
criterion_main!(benches);
