//! First guesses at the factors in one variable, from the roots that the inputs nearly share.
//!
//! Roots keep their relative accuracy however the coefficients differ in size, and they tell a
//! close pair of roots from polynomials that are merely close.

use num_complex::Complex64;

use super::answer::{Factors, Terms};
use super::operands::{Measured, Operands};
use crate::arith::Bits;
use crate::engine::Recipe;
use crate::poly::{Constant, Monomial, Order, Polynomial, System, Variables};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::solve::{self, Method};

/// Beyond this degree a product of roots in doubles is too rough a guess.
pub(super) const MOST_ROOTS: u32 = 64;
/// Distance does not tell how far the noise moves a root, so the next match may stand in for one
/// of this many before it.
const SWAPS: usize = 3;

/// The roots of each input. Those at the same place match, and the closest come first.
pub(super) struct MatchedRoots<'a> {
    data: &'a Operands,
    variable: usize,
    roots: Vec<Vec<Complex64>>,
}

fn roots(input: &Measured, variable: usize, control: &Control) -> Result<Vec<Complex64>> {
    let vars: Variables = ["x".to_owned()].into();
    let terms = input
        .values
        .iter()
        .map(|(m, c)| (Monomial::from(&m[variable..=variable]), Constant::from(c)));
    let recipe = Recipe::new(System::from([Polynomial::collect(vars, terms)]), Order::DegRevLex);
    let found = solve::exact(&recipe, Bits::DOUBLE.digits(), Method::Auto, control)?;
    Ok(found.iter().flat_map(|root| vec![root.to_complex64()[0]; root.multiplicity()]).collect())
}

/// The place from `first` on of the root nearest to `point`, and its relative distance.
fn nearest(roots: &[Complex64], first: usize, point: Complex64) -> (usize, f64) {
    let distance =
        |z: Complex64| (z - point).norm() / (z.norm() + point.norm() + f64::MIN_POSITIVE);
    let rated = (first..roots.len()).map(|k| (k, distance(roots[k])));
    rated.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((first, f64::INFINITY))
}

impl<'a> MatchedRoots<'a> {
    pub fn of(data: &'a Operands, variable: usize, control: &Control) -> Result<Self> {
        let of_input = |input| roots(input, variable, control);
        let mut roots: Vec<Vec<Complex64>> =
            data.inputs.iter().map(of_input).collect::<Result<_>>()?;
        for place in 0..data.least_degree() as usize {
            let gap = |z| roots.iter().map(|all| nearest(all, place, z).1).fold(0.0, f64::max);
            let rated = roots[0][place..].iter().map(|&z| (z, gap(z)));
            let Some((closest, _)) = rated.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            for all in &mut roots {
                let partner = nearest(all, place, closest).0;
                all.swap(place, partner);
            }
        }
        Ok(Self { data, variable, roots })
    }

    fn expanded(
        &self,
        lead: Complex64,
        roots: impl Iterator<Item = Complex64>,
    ) -> Terms<Complex64> {
        let mut descending = vec![lead];
        for root in roots {
            descending.push(Complex64::ZERO);
            for k in (1..descending.len()).rev() {
                descending[k] = descending[k] - root * descending[k - 1];
            }
        }
        if self.data.is_real() {
            descending.iter_mut().for_each(|value| value.im = 0.0);
        }
        let powers = self.data.powers(self.variable, descending.len() as u32 - 1);
        powers.into_iter().zip(descending.into_iter().rev()).collect()
    }

    /// The factors whose divisor has the matches at `places`.
    fn sharing(&self, places: &[usize]) -> Factors<Terms<Complex64>> {
        let count = self.roots.len() as f64;
        let mean = |&k: &usize| self.roots.iter().map(|all| all[k]).sum::<Complex64>() / count;
        let cofactor = |(input, all): (&Measured, &Vec<Complex64>)| {
            let lead = input.values.values().next_back().map_or(Complex64::ONE, |c| c.to_c64());
            self.expanded(lead, (0..all.len()).filter(|k| !places.contains(k)).map(|k| all[k]))
        };
        Factors {
            divisor: self.expanded(Complex64::ONE, places.iter().map(mean)),
            cofactors: self.data.inputs.iter().zip(&self.roots).map(cofactor).collect(),
        }
    }

    /// The guesses with a divisor of this degree, the likeliest first.
    pub fn guesses(&self, degree: u32) -> impl Iterator<Item = Factors<Terms<Complex64>>> {
        let swaps = if degree < self.data.least_degree() { SWAPS } else { 0 };
        let degree = degree as usize;
        (degree.saturating_sub(swaps)..=degree).rev().map(move |left_out| {
            self.sharing(&(0..=degree).filter(|&k| k != left_out).collect::<Vec<_>>())
        })
    }
}
