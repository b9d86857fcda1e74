//! `gcd`.

use floatgb::{Builder, System};
use serde_json::json;

use crate::answer::{Answer, Part};
use crate::failure::Result;

pub fn gcd(builder: &Builder, system: &System) -> Result<Answer> {
    let gcd = builder.gcd(system)?;
    let mut answer = Answer::new(gcd.vars(), gcd.evidence(), gcd.notes());
    answer.summary.push(format!("GCD of degree {}", gcd.gcd().degree()));
    answer.summary.push(format!("residual {:.1e}", gcd.residual()));
    answer.fact("residual", json!(gcd.residual()));
    answer.fit(gcd.fit());
    let (divisor, cofactors) = gcd.to_strings();
    answer.parts.push(("gcd", Part::Polynomial(divisor)));
    answer.parts.push(("cofactors", Part::Polynomials(cofactors)));
    Ok(answer)
}
