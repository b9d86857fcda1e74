//! `basis`, `shape` and `reduce`, in any coefficient domain.

use std::mem::ManuallyDrop;

use floatgb::{Basis, Builder, Coefficient, Error, Evidence, Order, Poly, System};
use serde_json::json;

use crate::answer::{Answer, Part, counted};
use crate::arguments::{IdealCommand, OrderName};
use crate::domain::InDomain;
use crate::failure::{Failure, Result};

pub struct Job<'a> {
    pub command: &'a IdealCommand,
    pub builder: &'a Builder,
    pub system: &'a System,
}

impl InDomain for Job<'_> {
    fn run<C: Coefficient>(&self, domain: C) -> Result<Answer> {
        match self.command {
            IdealCommand::Basis { order, eliminate, .. } => {
                self.basis(self.order(*order), &names(eliminate), domain)
            }
            IdealCommand::Shape(_) => self.shape(domain),
            IdealCommand::Reduce { poly, order, .. } => {
                self.reduce(poly, self.order(*order), domain)
            }
        }
    }
}

impl Job<'_> {
    fn order(&self, flag: Option<OrderName>) -> Order {
        flag.map(Order::from).or_else(|| self.system.order().cloned()).unwrap_or_default()
    }

    fn basis<C: Coefficient>(&self, order: Order, gone: &[String], domain: C) -> Result<Answer> {
        // Freeing a large basis takes time, and the process is about to end.
        let basis = ManuallyDrop::new(match gone {
            [] => self.builder.groebner(self.system, order.clone(), domain)?,
            _ => self.builder.eliminate(self.system, gone, order.clone(), domain)?,
        });
        let mut answer = self.about(&basis, basis.evidence())?;
        let elements = counted(basis.polynomials().len(), "polynomial");
        answer.size(basis.dimension(), basis.big_degree());
        answer.summary.insert(0, format!("{elements} in {order}"));
        answer.fact("order", json!(order.to_string()));
        answer.parts.push(("basis", Part::Polynomials(basis.to_strings(self.shown_digits())?)));
        Ok(answer)
    }

    fn shape<C: Coefficient>(&self, domain: C) -> Result<Answer> {
        let form = self.builder.shape(self.system, domain)?;
        let mut answer = self.about(form.basis(), form.evidence())?;
        let meaning = form.linear_form().map_or(String::new(), |linear| format!(" = {linear}"));
        answer.summary.insert(0, format!("shape form in {}{meaning}", form.variable()));
        answer.fact("variable", json!(form.variable()));
        answer.fact("linear_form", json!(form.linear_form().map(ToString::to_string)));
        let polynomials = form.basis().to_strings(self.shown_digits())?;
        answer.parts.push(("polynomials", Part::Polynomials(polynomials)));
        Ok(answer)
    }

    fn reduce<C: Coefficient>(&self, text: &str, order: Order, domain: C) -> Result<Answer> {
        if !self.system.is_polynomial() {
            return Err(Failure::usage(
                "`reduce` divides by polynomials, and takes no quotients, roots, angles or \
                 conditions; divide by the output of `floatgb basis` instead",
            ));
        }
        let dividend = self
            .builder
            .parse_polynomial(self.system, text)
            .map_err(|error| Failure::reading("--poly", error))?;
        let basis = self.builder.groebner(self.system, order, domain)?;
        let division = basis.divide(&dividend)?;
        let is_member = division.remainder().is_zero();
        let mut answer = self.about(&basis, division.evidence())?;
        answer
            .summary
            .insert(0, if is_member { "in the ideal" } else { "not in the ideal" }.into());
        answer.fact("member", is_member);
        let quotients = division.quotients().iter().map(|quotient| self.text(quotient)).collect();
        answer.parts.push(("remainder", Part::Polynomial(self.text(division.remainder()))));
        answer.parts.push(("quotients", Part::Polynomials(quotients)));
        Ok(answer)
    }

    /// The start of an answer that rests on `basis`.
    fn about<C: Coefficient>(&self, basis: &Basis<C>, evidence: Evidence) -> Result<Answer> {
        let mut answer = Answer::new(basis.vars(), evidence, basis.notes());
        answer.modulus(basis.domain().characteristic());
        answer.fit(basis.fit());
        if let Some(loss) = basis.intrinsic_loss() {
            answer.summary.push(format!("intrinsic loss of {loss:.1} digits"));
            answer.fact("intrinsic_loss", json!(loss));
        }
        let options = self.command.options();
        if let Some(precision) = options.precision {
            if options.common.digits.is_some_and(|digits| digits > precision) {
                answer.notes.push(format!("Only the {precision} working digits are printed."));
            }
            if evidence == Evidence::Unchecked {
                answer.notes.extend(doubt(basis, precision)?);
            }
        }
        Ok(answer)
    }

    /// The digits to print, if they are fewer than the domain would print by itself.
    fn shown_digits(&self) -> Option<u32> {
        let options = self.command.options();
        options.common.digits.filter(|&digits| options.precision.is_some_and(|mu| digits < mu))
    }

    fn text<C: Coefficient>(&self, polynomial: &Poly<C>) -> String {
        // A format string takes no precision beyond 16 bits.
        match self.shown_digits().and_then(|digits| u16::try_from(digits).ok()) {
            Some(digits) => format!("{polynomial:.*}", usize::from(digits)),
            None => polynomial.to_string(),
        }
    }
}

/// The note for a run at a fixed precision that a modular run does not bear out.
pub fn doubt<C: Coefficient>(basis: &Basis<C>, precision: u32) -> Result<Option<String>> {
    Ok(match basis.check_support() {
        Ok(true) => None,
        Ok(false) => Some(format!(
            "This answer is wrong: at {precision} digits the basis has other terms than a run \
             modulo primes finds. Raise `--precision`, or leave it out."
        )),
        Err(Error::TimedOut) => return Err(Error::TimedOut.into()),
        Err(error) => Some(format!("The terms of the basis could not be checked: {error}.")),
    })
}

/// The names in lists such as `x, y` or `x[1,2] y`. A comma inside brackets is part of a name.
fn names(lists: &[String]) -> Vec<String> {
    let mut depth = 0;
    let mut separates = |character: char| {
        depth += i32::from("[(".contains(character)) - i32::from("])".contains(character));
        depth == 0 && (character == ',' || character.is_whitespace())
    };
    let lists = lists.join(",");
    let names = lists.split(&mut separates).filter(|name| !name.is_empty());
    names.map(|name| name.replace(' ', "")).collect()
}
