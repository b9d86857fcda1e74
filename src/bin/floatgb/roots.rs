//! `solve`, in any coefficient domain.

use floatgb::rug::Rational;
use floatgb::{
    Builder, Coefficient, Error, Evidence, HybridCoeff, Order, Point, RationalCoeff, Root,
    Solutions, System,
};
use serde_json::json;

use crate::answer::{Answer, Part, counted};
use crate::arguments::{DomainName, SolveOptions};
use crate::domain::InDomain;
use crate::failure::{Failure, Result};
use crate::{ideals, plot};

const WAYS_ON: &str = "To list solutions, add equations. `--isolated` lists those that lie on no curve \
                       or surface, and `floatgb components` tells what the pieces are.";
const WAY_ON_MODULO: &str = "To list solutions, add equations; `floatgb basis` describes them all.";

pub struct Job<'a> {
    pub options: &'a SolveOptions,
    pub builder: &'a Builder,
    pub system: &'a System,
}

impl InDomain for Job<'_> {
    fn run<C: Coefficient>(&self, domain: C) -> Result<Answer> {
        let modulus = domain.characteristic();
        let options = &self.options.ideal;
        let answer = match options.precision {
            _ if self.options.isolated => return self.isolated(),
            _ if modulus != 0 => self.in_prime_field(domain),
            Some(precision) => self.at_precision(domain, precision),
            None if options.coeff == Some(DomainName::Rational) => self.exactly(),
            None => self.with_digits(),
        };
        let mut answer = match answer {
            Err(Failure::Library(Error::InfinitelyMany { dimension, .. })) => {
                self.infinitely_many(dimension, modulus)?
            }
            answer => answer?,
        };
        answer.modulus(modulus);
        Ok(answer)
    }
}

impl Job<'_> {
    fn with_digits(&self) -> Result<Answer> {
        self.listing(self.builder.solve(self.system)?)
    }

    fn isolated(&self) -> Result<Answer> {
        let found = self.builder.solve_isolated(self.system)?;
        let mut answer = Answer::new(found.vars(), found.evidence(), found.notes());
        answer.fact("dimension", json!(found.dimension()));
        answer.fact("degree", found.degree());
        answer.summary = tally(&found, "isolated solution");
        answer.completeness(found.is_complete());
        self.with_roots(answer, found.into_solutions())
    }

    fn in_prime_field<C: Coefficient>(&self, domain: C) -> Result<Answer> {
        if self.options.real || self.options.plot.is_some() {
            return Err(Failure::usage(
                "`--real` and `--plot` are for complex roots; leave them out modulo a prime",
            ));
        }
        let points = self.builder.solve_in(self.system, domain)?;
        let mut answer = Answer::new(points.vars(), points.evidence(), points.notes());
        answer.size(points.dimension(), points.degree());
        if points.dimension() >= 0 {
            answer.summary.insert(0, format!("{} in the field", counted(points.len(), "solution")));
            answer.summary[1].insert_str(0, "over its closure, ");
        }
        let roots = points.to_solutions(self.options.ideal.common.digits())?;
        answer.parts.push(("solutions", Part::Residues(roots.into_iter().collect())));
        Ok(answer)
    }

    fn at_precision<C: Coefficient>(&self, domain: C, precision: u32) -> Result<Answer> {
        let digits = self.options.ideal.common.digits.map_or(precision, |it| it.min(precision));
        let points = self.builder.solve_in(self.system, domain.clone())?;
        let mut answer = self.listing(points.to_solutions(digits)?)?;
        let basis = self.builder.groebner(self.system, Order::DegRevLex, domain)?;
        answer.notes.extend(ideals::doubt(&basis.change_order(Order::Lex)?, precision)?);
        Ok(answer)
    }

    /// All complex roots, and beside them what rationals can hold.
    fn exactly(&self) -> Result<Answer> {
        let points = self.builder.solve_in(self.system, RationalCoeff::new())?;
        let mut answer = self.with_digits()?;
        answer.summary.push(format!("{} rational", points.len()));
        let text =
            |point: &Point<RationalCoeff>| point.values().iter().map(Rational::to_string).collect();
        answer.parts.push(("rational", Part::Points(points.iter().map(text).collect())));
        if let Some(form) = points.representation() {
            answer.summary.push(format!("{} = {}", form.variable(), form.linear_form()));
            answer.fact("variable", json!(form.variable()));
            answer.fact("linear_form", json!(form.linear_form().to_string()));
            let numerators = form.numerators().iter().map(ToString::to_string).collect();
            answer.parts.extend([
                ("eliminant", Part::Polynomial(form.eliminant().to_string())),
                ("denominator", Part::Polynomial(form.denominator().to_string())),
                ("numerators", Part::Polynomials(numerators)),
            ]);
        }
        Ok(answer)
    }

    fn listing(&self, solutions: Solutions) -> Result<Answer> {
        let mut answer = Answer::new(solutions.vars(), solutions.evidence(), solutions.notes());
        answer.size(if solutions.is_empty() { -1 } else { 0 }, Some(solutions.degree()));
        if !solutions.is_empty() {
            answer.summary = tally(&solutions, "solution");
        }
        self.with_roots(answer, solutions)
    }

    fn with_roots(&self, mut answer: Answer, solutions: Solutions) -> Result<Answer> {
        let listed: &[Root] = if self.options.real { solutions.real() } else { &solutions };
        self.draw(&answer, listed)?;
        answer.fit(solutions.fit());
        let count = listed.len();
        answer.parts.push(("solutions", Part::Roots(solutions.into_iter().take(count).collect())));
        Ok(answer)
    }

    fn draw(&self, answer: &Answer, roots: &[Root]) -> Result<()> {
        let Some(path) = &self.options.plot else { return Ok(()) };
        plot::save(path, &answer.summary.join("; "), &answer.vars, roots)
    }

    fn infinitely_many(&self, dimension: usize, modulus: u64) -> Result<Answer> {
        let Self { options, builder, system } = *self;
        let mut constants = system.iter().flat_map(|p| p.terms().map(|term| term.0));
        let evidence = if modulus != 0 {
            Evidence::Exact
        } else if options.ideal.precision.is_some() {
            Evidence::Unchecked
        } else if options.ideal.common.tolerance.is_some() {
            Evidence::Tolerance
        } else if constants.all(|constant| constant.to_gaussian().is_some()) {
            Evidence::Modular
        } else if !system.is_polynomial() {
            Evidence::Numeric
        } else {
            // Only a basis tells whether irrational constants had a modular image.
            builder.groebner(system, Order::DegRevLex, HybridCoeff::with_digits(1))?.evidence()
        };
        let mut answer = Answer::new(system.vars(), evidence, system.notes());
        answer.size(dimension as isize, None::<usize>);
        answer.fact("solutions", "null");
        self.draw(&answer, &[])?;
        answer.notes.push(if modulus == 0 { WAYS_ON } else { WAY_ON_MODULO }.into());
        Ok(answer)
    }
}

/// How many roots there are, how many of them are real, and how many with multiplicity.
fn tally(solutions: &Solutions, noun: &str) -> Vec<String> {
    let distinct = format!("{}, {} real", counted(solutions.len(), noun), solutions.real().len());
    let all = format!("{} with multiplicity", solutions.degree());
    std::iter::once(distinct).chain((solutions.degree() > solutions.len()).then_some(all)).collect()
}
