//! The coefficient domain that the flags and the file ask for.

use floatgb::{
    BracketCoeff, Coefficient, EfloatCoeff, HybridCoeff, ModularCoeff, RationalCoeff, System,
};

use crate::answer::Answer;
use crate::arguments::{DomainName, IdealOptions};
use crate::failure::{Failure, Result};

/// A command that works in any domain.
pub trait InDomain {
    fn run<C: Coefficient>(&self, domain: C) -> Result<Answer>;
}

/// Runs `job` in its domain.
pub fn choose(options: &IdealOptions, system: &System, job: impl InDomain) -> Result<Answer> {
    let modulus = options.modulus.or(system.modulus());
    let default = if modulus.is_some() { DomainName::Modular } else { DomainName::Hybrid };
    let name = options.coeff.unwrap_or(default);
    if let Some(message) = contradiction(name, options, system) {
        return Err(Failure::Usage(message));
    }
    let digits = options.common.digits();
    match (name, options.precision) {
        (DomainName::Hybrid, _) => job.run(HybridCoeff::with_digits(digits)),
        (DomainName::Bracket, None) => job.run(BracketCoeff::with_digits(digits)),
        (DomainName::Bracket, Some(mu)) => job.run(BracketCoeff::with_precision(mu)),
        (DomainName::Efloat, None) => job.run(EfloatCoeff::with_digits(digits)),
        (DomainName::Efloat, Some(mu)) => job.run(EfloatCoeff::with_precision(mu)),
        (DomainName::Rational, _) => job.run(RationalCoeff::new()),
        (DomainName::Modular, _) => {
            let advice = "`--coeff modular` needs a prime; add `--modulus 1073741827`";
            job.run(ModularCoeff::new(modulus.ok_or_else(|| Failure::usage(advice))?)?)
        }
    }
}

fn contradiction(name: DomainName, options: &IdealOptions, system: &System) -> Option<String> {
    use DomainName::{Bracket, Efloat, Modular, Rational};
    if let Some(declared) = system.modulus()
        && (name != Modular || options.modulus.is_some_and(|given| given != declared))
    {
        return Some(format!(
            "the file is declared modulo {declared}; leave out `--coeff` and `--modulus`, \
             or declare characteristic 0"
        ));
    }
    let message = if options.modulus.is_some() && name != Modular {
        "`--modulus` goes with `--coeff modular`; leave out one of the two flags"
    } else if options.precision.is_some() && !matches!(name, Bracket | Efloat) {
        "`--precision` goes with `--coeff bracket` or `--coeff efloat`; \
         to ask for correct digits, use `--digits`"
    } else if options.common.tolerance.is_some() && matches!(name, Rational | Modular) {
        "`--tolerance` needs floating-point coefficients; leave it out, or use `--coeff hybrid`"
    } else if options.common.tolerance.is_some() && options.precision.is_some() {
        "`--tolerance` chooses the working precision itself; use `--digits`, not `--precision`"
    } else {
        return None;
    };
    Some(message.to_owned())
}
