//! Five families on one thread: learning, a batch, single instances, and how many true roots are lost.

#[path = "../examples/problems/mod.rs"]
mod problems;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use floatgb::{Batch, Builder, Status};
use problems::{ARM, FIVE_POINT, P3P, Problem, SIX_POINT, STEWART};

/// Losses are counted among `count` instances, and the first `timed` of them are timed.
fn measure(criterion: &mut Criterion, problem: &Problem, count: usize, timed: usize) {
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
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    group.bench_function("reading and learning", |b| b.iter(learn));
    let values = &values[..timed * family.params().len()];
    group.throughput(Throughput::Elements(timed as u64));
    group.bench_function("real roots in a batch", |b| {
        b.iter(|| family.solve_real_into(values, &mut real))
    });
    let singles = values.chunks(family.params().len());
    group.bench_function("real roots one by one", |b| {
        b.iter(|| singles.clone().try_for_each(|one| family.solve_real_into(one, &mut real)))
    });
    let mut all = Batch::default();
    group
        .bench_function("all roots in a batch", |b| b.iter(|| family.solve_into(values, &mut all)));
    group.finish();
}

fn families(criterion: &mut Criterion) {
    for problem in [FIVE_POINT, SIX_POINT, P3P] {
        measure(criterion, &problem, 10_000, 2000);
    }
    for problem in [ARM, STEWART] {
        measure(criterion, &problem, 2000, 50);
    }
}

criterion_group!(benches, families);
criterion_main!(benches);
