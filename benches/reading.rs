//! Reading speed. The throughput should not fall when the text is ten times as long.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

/// Polynomials of 1000 terms in six variables with 30-digit coefficients, as a basis prints.
fn printed_basis(terms: u128) -> String {
    let mut text = String::from("vars: x0, x1, x2, x3, x4, x5\n");
    for k in 0..terms {
        let digits = (k + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        text += &format!(" - 1.{:029}e-{}", digits % 10u128.pow(29), k % 40);
        for variable in 0..6 {
            text += &format!("*x{variable}^{}", 1 + (k >> (2 * variable)) % 4);
        }
        if k % 1000 == 999 {
            text += ";\n";
        }
    }
    text
}

fn reading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("reading");
    group.sample_size(10);
    let small = "vars: x, y \n x^2 + 4*y^2 - 4; 2*y^2 - sqrt(2)*x;";
    group.bench_function("two conics", |b| b.iter(|| floatgb::parse(black_box(small)).unwrap()));
    for terms in [50_000, 500_000] {
        let text = printed_basis(terms);
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_with_input(BenchmarkId::new("terms", terms), &text, |b, text| {
            b.iter(|| floatgb::parse(text).unwrap())
        });
    }
    group.finish();
}

criterion_group!(benches, reading);
criterion_main!(benches);
