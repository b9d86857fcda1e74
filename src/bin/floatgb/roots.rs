//! `solve`.

use std::mem::ManuallyDrop;

use floatgb::{Builder, Error, Evidence, HybridCoeff, Order, Root, System};

use crate::answer::{Answer, Part, RootText, counted};
use crate::arguments::SolveOptions;
use crate::failure::Result;
use crate::plot;

pub fn solve(options: &SolveOptions, builder: &Builder, system: &System) -> Result<Answer> {
    let solutions = match builder.solve(system) {
        Err(Error::InfinitelyMany { dimension, .. }) => {
            return infinitely_many(dimension, options, builder, system);
        }
        // Freeing many roots takes time, and the process is about to end.
        solutions => ManuallyDrop::new(solutions?),
    };
    let listed: &[Root] = if options.real { solutions.real() } else { &solutions };
    let mut answer = Answer::new(solutions.vars(), solutions.evidence(), solutions.notes());
    answer.size(if solutions.is_empty() { -1 } else { 0 }, Some(solutions.degree()));
    if !solutions.is_empty() {
        let (distinct, real) = (solutions.len(), solutions.real().len());
        answer.summary = vec![format!("{}, {real} real", counted(distinct, "solution"))];
        if solutions.degree() > distinct {
            answer.summary.push(format!("{} with multiplicity", solutions.degree()));
        }
    }
    draw(options, &answer, listed)?;
    answer.fit(solutions.fit());
    answer.parts.push(("solutions", Part::Roots(listed.iter().map(text).collect())));
    Ok(answer)
}

fn draw(options: &SolveOptions, answer: &Answer, roots: &[Root]) -> Result<()> {
    let Some(path) = &options.plot else { return Ok(()) };
    plot::save(path, &answer.summary.join("; "), &answer.vars, roots)
}

fn text(root: &Root) -> RootText {
    RootText {
        point: root.point_text(),
        radius: root.radius_text(),
        multiplicity: root.multiplicity(),
        is_real: root.is_real(),
        is_certified: root.is_certified(),
    }
}

fn infinitely_many(
    dimension: usize,
    options: &SolveOptions,
    builder: &Builder,
    system: &System,
) -> Result<Answer> {
    let mut constants = system.iter().flat_map(|polynomial| polynomial.terms().map(|term| term.0));
    let evidence = if options.common.tolerance.is_some() {
        Evidence::Tolerance
    } else if constants.all(|constant| constant.to_gaussian().is_some()) {
        Evidence::Modular
    } else {
        // Only a basis tells whether irrational constants had a modular image.
        builder.groebner(system, Order::DegRevLex, HybridCoeff::with_digits(1))?.evidence()
    };
    let mut answer = Answer::new(system.vars(), evidence, system.notes());
    answer.size(dimension as isize, None::<usize>);
    answer.fact("solutions", "null");
    draw(options, &answer, &[])?;
    answer
        .notes
        .push("To list solutions, add equations; `floatgb basis` describes them all.".into());
    Ok(answer)
}
