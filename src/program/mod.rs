//! A system and its Jacobian as a straight-line program, evaluated in any numbers.
//!
//! Its inputs are the unknowns, by which it is differentiated, and after them any parameters.

mod compiler;
mod evaluator;

pub(crate) use evaluator::Evaluator;

use std::collections::{BTreeMap, BTreeSet};

use crate::arith::{Bits, Enclosure, Number};
use crate::poly::{Constant, Formula, Polynomial, Scaling};
use crate::runtime::error::Result;
use compiler::{Compiler, Step, Sums, Term};

/// A formula is followed only if multiplying it out takes this many times the work, since its
/// enclosures can be wider...
const LEAST_SAVING: usize = 2;
/// ...and if the terms are within this many bits of 1, since only its last step is scaled.
const WIDEST_SHIFT: i64 = 200;

/// How each polynomial is evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// Term by term.
    Expanded,
    /// By the formula that it was written as, if that was kept.
    Written,
    /// By that formula if it saves work.
    Cheaper,
}

/// Which outputs are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Values,
    /// Row by row.
    Jacobian,
    /// Each row of the Jacobian, followed by its value.
    Both,
}

pub(crate) struct Program {
    inputs: usize,
    pub unknowns: usize,
    pub degrees: Vec<u64>,
    pub is_real: bool,
    steps: Vec<Step<Term>>,
    equations: Vec<Sums>,
    coefficients: Vec<(Constant, i64)>,
}

fn pays(
    formula: &Formula,
    polynomial: &Polynomial,
    compiler: &Compiler<'_>,
    unknowns: usize,
) -> bool {
    let cost = |(_, exponents): (&Constant, &[u32])| {
        1 + exponents[..unknowns].iter().filter(|&&e| e > 0).count()
    };
    let expanded: usize = polynomial.terms().map(cost).sum();
    // Real equations must give real values.
    let is_real = polynomial.terms().all(|term| term.0.is_real());
    formula.numbers().all(Constant::is_real) == is_real
        && compiler.cost(formula).is_some_and(|cost| LEAST_SAVING * cost < expanded)
}

impl Program {
    /// For polynomials in `inputs` variables, the first of which are the unknowns.
    pub fn new(polynomials: &[&Polynomial], inputs: usize, unknowns: usize, form: Form) -> Self {
        Self::compile(polynomials, &Scaling::none(inputs), unknowns, form, |_| 0)
    }

    /// In the scaled variables, all unknown, and with each polynomial's largest coefficient near 1.
    pub fn balanced(polynomials: &[&Polynomial], scaling: &Scaling) -> Self {
        let size = |(constant, exponents): (&Constant, &[u32])| {
            constant.size().exponent() + scaling.weight(exponents)
        };
        let shift = |p: &Polynomial| -p.terms().map(size).max().unwrap_or(0).max(i32::MIN.into());
        Self::compile(polynomials, scaling, scaling.shifts.len(), Form::Cheaper, shift)
    }

    fn compile(
        polynomials: &[&Polynomial],
        scaling: &Scaling,
        unknowns: usize,
        form: Form,
        shift: impl Fn(&Polynomial) -> i64,
    ) -> Self {
        let mut compiler = Compiler::new(scaling, unknowns);
        let equation = |&polynomial: &&Polynomial| {
            let shift = shift(polynomial);
            let formula = polynomial.as_written().filter(|formula| match form {
                Form::Expanded => false,
                Form::Written => true,
                Form::Cheaper => {
                    shift.abs() <= WIDEST_SHIFT && pays(formula, polynomial, &compiler, unknowns)
                }
            });
            let written = formula.and_then(|formula| compiler.written(formula, shift));
            written.unwrap_or_else(|| compiler.expanded(polynomial, shift))
        };
        Self {
            equations: polynomials.iter().map(equation).collect(),
            inputs: scaling.shifts.len(),
            unknowns,
            degrees: polynomials.iter().map(|p| p.degree()).collect(),
            is_real: compiler.coefficients.iter().all(|coefficient| coefficient.0.is_real()),
            steps: compiler.steps,
            coefficients: compiler.coefficients,
        }
    }

    /// The number of values and derivatives.
    pub fn outputs(&self) -> usize {
        self.equations.len() * (self.unknowns + 1)
    }

    /// The multiplications that all values and derivatives take.
    pub fn cost(&self) -> usize {
        let cost = |step: &Step<Term>| if let Step::Sum(terms) = step { terms.len() } else { 1 };
        self.steps.iter().map(cost).chain(self.equations.iter().flatten().map(Vec::len)).sum()
    }

    /// `round` turns a constant times a power of two into a coefficient.
    pub fn evaluator<C: Number>(
        &self,
        part: Part,
        one: C,
        round: impl Fn(&Constant, i64) -> Result<C>,
    ) -> Result<Evaluator<C>> {
        let rounded = self.coefficients.iter().map(|(constant, shift)| round(constant, *shift));
        let coefficients = rounded.collect::<Result<Vec<C>>>()?;
        let range = match part {
            Part::Values => self.unknowns..self.unknowns + 1,
            Part::Jacobian => 0..self.unknowns,
            Part::Both => 0..self.unknowns + 1,
        };
        let outputs: Vec<_> = self.equations.iter().flat_map(|sums| &sums[range.clone()]).collect();
        let sums = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Sum(sum) = step { Some(sum) } else { None });
        let factors: BTreeSet<u32> =
            sums.chain(outputs.iter().copied()).flatten().map(|term| term.factor).collect();
        let factors = factors.into_iter().map(|factor| Ok((factor, round(&factor.into(), 0)?)));
        let factors = factors.collect::<Result<BTreeMap<u32, C>>>()?;
        let coefficient = |term: &Term| match term.factor {
            1 => coefficients[term.coefficient].clone(),
            factor => one.product_like(&coefficients[term.coefficient], &factors[&factor]),
        };
        Ok(Evaluator::new(self.inputs, &self.steps, &outputs, one.clone(), coefficient))
    }

    /// An evaluator of precision `bits` whose results enclose the exact ones.
    pub fn enclosed<T: Enclosure>(&self, part: Part, bits: Bits) -> Result<Evaluator<T>> {
        let round = |constant: &Constant, shift| Ok(T::of(&constant.enclose(bits)?, shift, bits));
        self.evaluator(part, round(&1.into(), 0)?, round)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Ball;

    const BITS: Bits = Bits(200);

    fn ball(value: i32) -> Ball {
        Ball::rounded(value, BITS)
    }

    fn at(program: &Program, point: &[i32]) -> Vec<Ball> {
        let point: Vec<Ball> = point.iter().copied().map(ball).collect();
        program.enclosed(Part::Both, BITS).unwrap().at(&point)
    }

    fn agree(a: &[Ball], b: &[Ball]) -> bool {
        let is_near = |(a, b): (&Ball, &Ball)| a.may_meet(b) && a.sub(b).above() < 1e-30.into();
        a.len() == b.len() && a.iter().zip(b).all(is_near)
    }

    #[test]
    fn parameters_are_inputs_without_derivatives() {
        let system = crate::parse("vars: x, y, a \n (x + a*y)^3 - a").unwrap();
        for form in [Form::Expanded, Form::Written] {
            let program = Program::new(&[&system[0]], 3, 2, form);
            assert!(agree(&at(&program, &[1, 2, 3]), &[147, 441, 340].map(ball)));
        }
    }

    #[test]
    fn a_formula_has_the_values_and_derivatives_of_its_terms() {
        let scaling = Scaling { shifts: vec![1, -2, 0], span: 0.0 };
        for text in [
            "(x + y)*(x - z)",
            "x^2 - 3*y*(x + 1)^5*z^2/7 + 1",
            "-(x - (y + 2)^2*(z - 1))^3 - (x + y)^1*(x - y)",
            "(x + I*y)^2*sqrt(2) - 0.5*(z + 1.25)^4*x + 0.0*y",
            "(x + y)^2 - (x + y)^2 + (x - y)^0*(z + 1)*(z - x) + 0*(x + 1)^2",
            "(x + y)^2 + 0.5*(x + 1)*(y + 2) + (z + 1)^9",
            "((x + 1)*(x - 1) - x^2)^3*y + (z + 1)^2/((x + 1)^2 - x^2 - 2*x + 1)",
        ] {
            let system = crate::parse(&format!("vars: x, y, z \n {text}")).unwrap();
            assert!(system[0].as_written().is_some(), "{text}");
            let [terms, formula] = [Form::Expanded, Form::Written].map(|form| {
                at(&Program::compile(&[&system[0]], &scaling, 3, form, |_| -3), &[2, -3, 5])
            });
            assert!(agree(&terms, &formula), "{text}");
        }
    }

    #[test]
    fn a_power_of_a_sum_stays_short() {
        let system = crate::parse("(x + y + z + 1)^12 - 1").unwrap();
        let program = Program::balanced(&[&system[0]], &Scaling::none(3));
        assert_eq!(system[0].terms().len(), 454);
        assert!(program.steps.len() < 30);
    }
}
