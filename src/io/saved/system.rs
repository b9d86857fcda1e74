//! The exact input in a file. Names stand apart from terms, so any name can be saved.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{damaged, number, require};
use crate::poly::{Constant, Polynomial, System, Variables};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedSystem {
    vars: Vec<String>,
    modulus: Option<u64>,
    notes: Vec<String>,
    polynomials: Vec<Vec<Term>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Term {
    exponents: Vec<u32>,
    /// As the reader takes it.
    value: String,
    /// How far the rounding of written decimals can have moved the value.
    noise: Option<String>,
}

impl SavedSystem {
    pub fn new(system: &System, control: &Control) -> Result<Self> {
        if system.iter().any(|polynomial| polynomial.stated_formula().is_some()) {
            return Err(Error::invalid(
                "a file cannot hold the stated noise of a zero, or of a number inside a product; \
                 save the text of the input",
            ));
        }
        let term = |(constant, exponents): (&Constant, &[u32])| Term {
            exponents: exponents.to_vec(),
            value: constant.to_string(),
            noise: (!constant.noise().is_zero()).then(|| number::magnitude_text(constant.noise())),
        };
        let saved = Self {
            vars: system.vars().to_vec(),
            modulus: system.modulus(),
            notes: system.notes().to_vec(),
            polynomials: system.iter().map(|p| p.terms().map(term).collect()).collect(),
        };
        // Operators can build constants that the reader refuses. Now is the time to learn of it.
        match saved.constants(control) {
            Ok(constants) if constants.iter().eq(system.constants()) => Ok(saved),
            Ok(_) | Err(Error::Invalid(_)) => Err(Error::invalid(
                "a constant of the input would not read back from a file; simplify it",
            )),
            Err(error) => Err(error),
        }
    }

    pub fn restore(self, control: &Control) -> Result<System> {
        control.limits.check(Limit::Variables, self.vars.len() as u64)?;
        let mut seen = FxHashSet::default();
        require(self.vars.iter().all(|name| seen.insert(name)), "a variable is listed twice")?;
        let mut constants = self.constants(control)?.into_iter();
        let vars: Variables = self.vars.into();
        let polynomial = |terms: &Vec<Term>| {
            let fits = terms.iter().all(|term| term.exponents.len() == vars.len());
            require(fits, "a term does not have one exponent for each variable")?;
            let monomials = terms.iter().map(|term| term.exponents.as_slice().into());
            let polynomial = Polynomial::collect(vars.clone(), monomials.zip(&mut constants));
            require(polynomial.terms().len() == terms.len(), "a monomial is listed twice")?;
            Ok(polynomial)
        };
        let polynomials = self.polynomials.iter().map(polynomial).collect::<Result<Vec<_>>>()?;
        Ok(System::new(vars, polynomials).with_modulus(self.modulus).with_notes(self.notes))
    }

    /// The coefficient of every term in turn.
    fn constants(&self, control: &Control) -> Result<Vec<Constant>> {
        let terms = || self.polynomials.iter().flatten();
        let rationals: Vec<_> = terms().map(|term| number::rational(&term.value)).collect();
        let others = terms().zip(&rationals).filter(|(_, rational)| rational.is_none());
        let mut others = expressions(others.map(|(term, _)| term.value.as_str()), control)?;
        let constant = |(term, rational): (&Term, Option<rug::Rational>)| {
            let value = rational.map(Constant::from).or_else(|| others.next())?;
            let noise = term.noise.as_deref().map_or(Some(Default::default()), number::magnitude);
            Some(value.with_noise(noise?))
        };
        terms().zip(rationals).map(constant).collect::<Option<_>>().ok_or_else(not_a_number)
    }
}

fn not_a_number() -> Error {
    damaged("a coefficient of the input is not a number")
}

/// Reads `texts` as one list, so that together they keep to the limit on expansion.
fn expressions<'a>(
    texts: impl Iterator<Item = &'a str>,
    control: &Control,
) -> Result<std::vec::IntoIter<Constant>> {
    let lines: Vec<String> = texts.map(|text| format!("x*({text});\n")).collect();
    if lines.is_empty() {
        return Ok(Vec::new().into_iter());
    }
    let list = match crate::io::read(&format!("vars: x\n{}", lines.concat()), control) {
        Err(Error::Parse { .. }) => return Err(not_a_number()),
        list => list?,
    };
    let constant = |polynomial: &Polynomial| match polynomial.term_list() {
        [(monomial, constant)] if **monomial == [1] => Some(constant.clone()),
        _ => None,
    };
    let constants: Option<Vec<Constant>> = list.iter().map(constant).collect();
    let constants = constants.filter(|constants| constants.len() == lines.len());
    constants.map(Vec::into_iter).ok_or_else(not_a_number)
}
