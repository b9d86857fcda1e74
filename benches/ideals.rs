//! Operations on ideals, on one thread: questions beside the basis that they start from, changes of
//! order, and a sparse GCD.

mod common;

use common::families::family;
use criterion::{Criterion, criterion_group, criterion_main};
use floatgb::{
    BracketCoeff, Builder, Coefficient, HybridCoeff, ModularCoeff, Order, Polynomial,
    RationalCoeff, parse,
};

fn questions_in(criterion: &mut Criterion, name: &str, domain: impl Coefficient + Copy) {
    let builder = Builder::new().threads(1);
    let polys = family("katsura-7");
    let x = Polynomial::variable_list(polys.vars());
    let question = &polys[1] * &x[2] + &x[1] * &x[3] * &x[4];
    let compute = || builder.groebner(&polys, Order::DegRevLex, domain).unwrap();
    let basis = compute();

    let mut group = criterion.benchmark_group(format!("katsura-7 {name}"));
    group.sample_size(10);
    group.bench_function("basis", |b| b.iter(compute));
    group.bench_function("contains", |b| b.iter(|| basis.contains(&question).unwrap()));
    group.bench_function("normal form", |b| b.iter(|| basis.normal_form(&question).unwrap()));
    group.bench_function("divide", |b| b.iter(|| basis.divide(&question).unwrap()));
    group.finish();
}

fn questions(criterion: &mut Criterion) {
    questions_in(criterion, "hybrid", HybridCoeff::default());
    questions_in(criterion, "bracket", BracketCoeff::with_digits(30));
    questions_in(criterion, "rational", RationalCoeff::new());
    questions_in(criterion, "modular", ModularCoeff::new(1_073_741_827).unwrap());
}

fn large_exponents_and_coefficients(criterion: &mut Criterion) {
    let builder = Builder::new().threads(1);
    let mut group = criterion.benchmark_group("ideals");
    group.sample_size(10);
    let sparse = parse("x^3 - x; x - y^4001").unwrap();
    group.bench_function("sparse lex", |b| {
        b.iter(|| builder.groebner(&sparse, Order::Lex, HybridCoeff::default()).unwrap())
    });
    let katsura = family("katsura-6");
    group.bench_function("rational lex", |b| {
        b.iter(|| builder.groebner(&katsura, Order::Lex, RationalCoeff::new()).unwrap())
    });
    let factor = "(x^901*y^77 - 5*y^613*z^2 + z^450 + x)";
    let products = format!("{factor}*(x^311 + y*z^97 + 1); {factor}*(x*y^500 - z^333 + 2)");
    let products = parse(&products).unwrap();
    group.bench_function("sparse gcd", |b| b.iter(|| builder.gcd(&products).unwrap()));
    group.finish();
}

criterion_group!(benches, questions, large_exponents_and_coefficients);
criterion_main!(benches);
