//! Five families on one thread: learning, a batch, single instances, and how many true roots are lost.

#[path = "../examples/problems/mod.rs"]
mod problems;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use floatgb::{Batch, Builder, Status};
use problems::{ARM, FIVE_POINT, P3P, Problem, SIX_POINT, STEWART};

fn measure(criterion: &mut Criterion, problem: &Problem, count: usize) {
    let builder = Builder::new().threads(1);
    let learn = || builder.family(builder.parse(problem.text).unwrap()).unwrap();
    let family = learn();
    assert_eq!(family.degree(), problem.degree);
    let (values, truths) = problem.instances(count);

    let mut real = family.solve_real(&values).unwrap();
    let errors =
        real.iter().zip(&truths).map(|(found, truth)| problems::error(found.roots(), truth));
    let lost = errors.filter(|&error| error > 1e-6).count();
    let flagged = real.iter().filter(|found| found.status() != Status::Regular).count();
    println!(
        "{}: of {count} true roots {lost} are off by over 1e-6; {flagged} instances are flagged",
        problem.name
    );

    let mut group = criterion.benchmark_group(problem.name);
    group.sample_size(10);
    group.bench_function("reading and learning", |b| b.iter(learn));
    group.throughput(Throughput::Elements(count as u64));
    group.bench_function("real roots in a batch", |b| {
        b.iter(|| family.solve_real_into(&values, &mut real))
    });
    let singles = values.chunks(family.params().len());
    group.bench_function("real roots one by one", |b| {
        b.iter(|| singles.clone().try_for_each(|one| family.solve_real_into(one, &mut real)))
    });
    let mut all = Batch::default();
    group.bench_function("all roots in a batch", |b| {
        b.iter(|| family.solve_into(&values, &mut all))
    });
    group.finish();
}

fn families(criterion: &mut Criterion) {
    for (problem, count) in
        [(FIVE_POINT, 10_000), (SIX_POINT, 10_000), (P3P, 10_000), (ARM, 200), (STEWART, 100)]
    {
        measure(criterion, &problem, count);
    }
}

criterion_group!(benches, families);
criterion_main!(benches);
