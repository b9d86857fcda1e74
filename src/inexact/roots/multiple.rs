//! The multiple roots of one polynomial, after Zeng: the nearby polynomial with the fewest distinct
//! roots. Noise scatters a multiple root widely, but hardly moves it once its multiplicity is fixed.
//!
//! If `p = c Π (x - z_i)^m_i`, then `p'/p = Σ m_i / (x - z_i) = w/v`. So `p'v - pw = 0` is linear in
//! `v` and `w`, the roots of `v` are the `z_i`, and the residues are the `m_i`. Gauss–Newton on `c`
//! and the `z_i` then decides whether the noise explains them.

use super::least_squares::Fitted;
use super::linear::Linear;
use super::locate::{CURVATURE, FittedRoot};
use super::noisy_system::{NoisySystem, Vector, combine, gaps, largest_share, product, real};
use super::{LEVEL, Request};
use crate::arith::{Bits, Magnitude, Scalar};
use crate::engine::Recipe;
use crate::inexact::noise;
use crate::poly::{Constant, Monomial, Order, Polynomial, System};
use crate::runtime::error::Result;
use crate::solve::{self, Method};

/// The multiply-adds after which no larger number of distinct roots is tried.
const MOST_WORK: usize = 4_000_000;
/// The noise of an equation for `v` and `w` depends on them, so they are solved for this often.
const REWEIGHTINGS: usize = 3;
/// Their residual can be this many times its noise, though a nearby polynomial has none.
const PLAUSIBLE: f64 = 30.0;
const MOST_STEPS: usize = 30;
/// Steps after which the misfit has to halve each time, until the roots fit.
const GRACE: usize = 5;
/// An exact coefficient counts as this many bits more accurate than the best decimal.
const EXACT_BITS: i64 = 16;

/// Distinct roots with their multiplicities.
pub(super) struct Factorization {
    pub roots: Vec<FittedRoot>,
    /// The largest radius, as a share of the distance to the next root.
    pub blur: f64,
}

/// A polynomial without its roots at zero, by ascending powers.
struct Coefficients<'a> {
    values: Vector,
    noises: Vec<Magnitude>,
    sizes: Vec<Magnitude>,
    bits: Bits,
    data: &'a NoisySystem,
    request: Request<'a>,
}

fn difference(a: &Scalar, b: &Scalar) -> Scalar {
    let mut difference = a.clone();
    difference.accumulate(true, b);
    difference
}

/// `polynomial` times `x - root` for each of `roots`.
fn with_roots<'a>(mut polynomial: Vector, roots: impl IntoIterator<Item = &'a Scalar>) -> Vector {
    for root in roots {
        polynomial.insert(0, Scalar::zero(root.bits()));
        for k in 1..polynomial.len() {
            let (lower, upper) = polynomial.split_at_mut(k);
            lower[k - 1].accumulate_product(true, root, &upper[0]);
        }
    }
    polynomial
}

/// The whole numbers nearest to `shares` that add up to `total`, if any are near.
fn apportioned(shares: &[f64], total: usize) -> Option<Vec<usize>> {
    let mut counts: Vec<usize> = shares.iter().map(|&share| (share as usize).min(total)).collect();
    let excess = |k: usize| shares[k] - counts[k] as f64;
    let mut order: Vec<usize> = (0..shares.len()).collect();
    order.sort_by(|&a, &b| excess(b).total_cmp(&excess(a)));
    let left = total.checked_sub(counts.iter().sum())?;
    order.get(..left)?.iter().for_each(|&k| counts[k] += 1);
    Some(counts)
}

impl Coefficients<'_> {
    fn degree(&self) -> usize {
        self.values.len() - 1
    }

    fn linear(&self, rows: &[Vector], noises: &[Magnitude]) -> Result<Linear> {
        let undamped = vec![Magnitude::ZERO; rows[0].len()];
        Linear::new(rows, noises, &undamped, self.bits, self.request.control)
    }

    /// The monic `v` of degree `count`, and `w`, if they nearly solve `p'v - pw = 0`.
    fn logarithmic_derivative(&self, count: usize) -> Result<Option<(Vector, Vector)>> {
        let (degree, zero) = (self.degree(), Scalar::zero(self.bits));
        let whole = |n: usize| real(n as f64, self.bits);
        // The power of the coefficient that meets `v[j]` and `w[j - 1]` in a row.
        let met = |row: usize, j: usize| (row + 1).checked_sub(j).filter(|&t| t <= degree);
        let by_v =
            |row, j| met(row, j).map_or(zero.clone(), |t| product(&whole(t), &self.values[t]));
        let by_w =
            |row, j| met(row, j).map_or(zero.clone(), |t| difference(&zero, &self.values[t]));
        let row =
            |i| (0..count).map(|j| by_v(i, j)).chain((1..=count).map(|j| by_w(i, j))).collect();
        let rows: Vec<Vector> = (0..degree + count).map(row).collect();
        let sides: Vector = (0..rows.len()).map(|i| difference(&zero, &by_v(i, count))).collect();

        let mean_root = (self.sizes[0] / self.sizes[degree]).log2() / degree as f64;
        let guess = |j: usize| Magnitude::power_of_two((mean_root * (count - j) as f64) as i64);
        let mut v: Vector = (0..=count).map(|j| real(guess(j), self.bits)).collect();
        let mut w = vec![zero.clone(); count];
        let mut misfit = Magnitude::INFINITE;
        for _ in 0..REWEIGHTINGS {
            let share = |i, j: usize| {
                let t = met(i, j)?;
                let of_w = j.checked_sub(1).map_or(&zero, |j| &w[j]);
                let factor = difference(&product(&whole(t), &v[j]), of_w).above() + v[j].above();
                Some(factor * self.noises[t])
            };
            let noise = |i| (0..=count).filter_map(|j| share(i, j)).sum();
            let noises: Vec<Magnitude> = (0..rows.len()).map(noise).collect();
            v = self.linear(&rows, &noises)?.solve(&sides);
            let image = |row: &Vector| super::noisy_system::dot(row.iter().zip(&v), self.bits);
            let images: Vector = rows.iter().map(image).collect();
            misfit = largest_share(&gaps(&images, &sides), &noises).0;
            w = v.split_off(count);
            v.push(whole(1));
            if !misfit.is_finite() {
                break;
            }
        }
        Ok((misfit <= PLAUSIBLE.into()).then_some((v, w)))
    }

    /// The poles of `w/v`, each with its residue as a whole number above zero.
    fn poles(&self, v: &[Scalar], w: &[Scalar]) -> Result<Option<(Vector, Vec<usize>)>> {
        let vars = self.data.system.shared_vars();
        let term = |(power, value): (u32, &Scalar)| {
            let mut value = value.clone();
            value.set_bits(Bits(self.data.bits.0 / 2));
            (Monomial::from([power].as_slice()), Constant::from(&value))
        };
        let v = Polynomial::collect(vars.clone(), (0..).zip(v).map(term));
        let recipe = Recipe::new(System::from([v]), Order::DegRevLex);
        let digits = Bits(self.data.bits.0 / 2).digits();
        let roots = solve::exact(&recipe, digits, Method::Auto, self.request.control)?;
        let mut poles: Vector = roots.iter().map(|root| root.boxes[0].mid.clone()).collect();
        poles.iter_mut().for_each(|pole| _ = pole.set_bits(self.bits));
        let residue = |(k, z): (usize, &Scalar)| {
            let horner = |sum: Scalar, c: &Scalar| {
                let mut next = c.clone();
                next.accumulate_product(false, &sum, z);
                next
            };
            let value = w.iter().rev().fold(Scalar::zero(self.bits), horner);
            let others = poles.iter().enumerate().filter(|other| other.0 != k);
            others.fold(value, |value, other| value.over(&difference(z, other.1))).re.to_f64()
        };
        let residues: Vec<f64> = poles.iter().enumerate().map(residue).collect();
        let counts = apportioned(&residues, self.degree());
        Ok(counts.map(|counts| poles.into_iter().zip(counts).filter(|pole| pole.1 > 0).unzip()))
    }

    /// The coefficients of `c Π (x - z_i)^m_i` and their Jacobian, where `c` is the last unknown.
    fn model(&self, unknowns: &[Scalar], counts: &[usize]) -> (Vector, Vec<Vector>) {
        let (roots, lead) = (&unknowns[..counts.len()], &unknowns[counts.len()]);
        let repeated = roots.iter().zip(counts).flat_map(|(z, &m)| std::iter::repeat_n(z, m - 1));
        let common = with_roots(vec![real(1.0, self.bits)], repeated);
        let monic = with_roots(common.clone(), roots);
        let mut rows = vec![Vector::new(); monic.len()];
        for (k, &count) in counts.iter().enumerate() {
            let mut factor = product(lead, &real(count as f64, self.bits));
            factor.negate();
            let mut column = with_roots(common.clone(), roots[..k].iter().chain(&roots[k + 1..]));
            column.push(Scalar::zero(self.bits));
            rows.iter_mut().zip(&column).for_each(|(row, c)| row.push(product(c, &factor)));
        }
        rows.iter_mut().zip(&monic).for_each(|(row, c)| row.push(c.clone()));
        (monic.iter().map(|c| product(c, lead)).collect(), rows)
    }

    /// The roots near `starts` that fit best with these multiplicities, if they fit.
    fn fitted(&self, starts: Vector, counts: &[usize]) -> Result<Option<Vec<FittedRoot>>> {
        let mut unknowns = starts.clone();
        unknowns.push(self.values[self.degree()].clone());
        let mut last = f64::INFINITY;
        for step in 1..=MOST_STEPS {
            let (values, rows) = self.model(&unknowns, counts);
            let errors = gaps(&values, &self.values);
            let misfit = largest_share(&errors, &self.noises).0.to_f64();
            if !misfit.is_finite() || step > GRACE && misfit > LEVEL.max(last / 2.0) {
                break;
            }
            let linear = self.linear(&rows, &self.noises)?;
            let next =
                combine(&unknowns, true, &linear.solve(&combine(&values, true, &self.values)));
            let sizes: Vec<Magnitude> = unknowns.iter().map(Scalar::above).collect();
            let has_settled =
                largest_share(&gaps(&next, &unknowns), &sizes).0 <= self.data.negligible;
            if misfit <= LEVEL && (has_settled || step == MOST_STEPS) {
                let backward_error = largest_share(&errors, &self.sizes).0.to_f64();
                let radii = linear.radii(&self.noises);
                let root = |(k, &multiplicity): (usize, &usize)| {
                    let z = &unknowns[k];
                    let is_real = starts[k].im.is_none() && self.data.is_real();
                    let point = vec![if is_real { Scalar::real(z.re.clone()) } else { z.clone() }];
                    let radii = vec![radii[k] * (CURVATURE * misfit.max(1.0)).into()];
                    let linear_until = f64::INFINITY;
                    let fitted = Fitted { point, misfit, backward_error, radii, linear_until };
                    FittedRoot { fitted, multiplicity, is_merged: false, excess: 1.0 }
                };
                return Ok(Some(counts.iter().enumerate().map(root).collect()));
            }
            (unknowns, last) = (next, misfit);
        }
        Ok(None)
    }
}

impl Factorization {
    fn new(roots: Vec<FittedRoot>, data: &NoisySystem) -> Self {
        let blur = |(k, FittedRoot { fitted, .. }): (usize, &FittedRoot)| {
            let others = roots.iter().enumerate().filter(|other| other.0 != k);
            let distances = others.map(|other| gaps(&fitted.point, &other.1.fitted.point)[0]);
            let room = distances.min().unwrap_or(data.scales(&fitted.point)[0]);
            (fitted.radii[0] / room).to_f64()
        };
        Self { blur: roots.iter().enumerate().map(blur).fold(0.0, f64::max), roots }
    }
}

impl Request<'_> {
    /// The fewest distinct roots, from `fewest` up, of a polynomial within the noise. `None` unless
    /// the system is one polynomial whose coefficients move on their own.
    pub(super) fn factorization(
        self,
        data: &NoisySystem,
        fewest: usize,
    ) -> Result<Option<Factorization>> {
        let ([polynomial], [_]) = (&data.system[..], data.system.vars()) else { return Ok(None) };
        if noise::is_shared(polynomial) {
            return Ok(None);
        }
        let bits = data.bits.doubled();
        let degree = polynomial.degree() as usize;
        let mut values = vec![Scalar::zero(bits); degree + 1];
        let mut noises = vec![Magnitude::ZERO; degree + 1];
        for (constant, exponents) in polynomial.terms() {
            values[exponents[0] as usize] = constant.enclose(bits)?.mid;
        }
        let spread = noise::nudged(polynomial, &mut crate::arith::Random::seeded_by(polynomial));
        for (constant, exponents) in spread.terms().filter(|term| term.1[0] as usize <= degree) {
            noises[exponents[0] as usize] = constant.noise();
        }
        let at_zero =
            (0..degree).take_while(|&k| values[k].is_zero() && noises[k].is_zero()).count();
        values.drain(..at_zero);
        noises.drain(..at_zero);
        let sizes: Vec<_> = values.iter().zip(&noises).map(|(c, &n)| c.above().max(n)).collect();
        let sizes = noise::envelope(&sizes);
        let exact = noise::fractions(&data.system)[0].shifted(-EXACT_BITS);
        noises.iter_mut().zip(&sizes).for_each(|(noise, &size)| *noise += size * exact);
        let coefficients = Coefficients { values, noises, sizes, bits, data, request: self };

        let mut work = 0;
        for count in fewest.saturating_sub(usize::from(at_zero > 0)).max(1)..degree - at_zero {
            work += REWEIGHTINGS * (2 * degree + 16 * count) * count * count;
            if work > MOST_WORK {
                break;
            }
            let Some((v, w)) = coefficients.logarithmic_derivative(count)? else { continue };
            let Some((poles, counts)) = coefficients.poles(&v, &w)? else { continue };
            let Some(mut roots) = coefficients.fitted(poles, &counts)? else { continue };
            if at_zero > 0 {
                let (point, radii) = (vec![Scalar::zero(bits)], vec![Magnitude::ZERO]);
                let fitted = Fitted { point, radii, ..roots[0].fitted };
                roots.push(FittedRoot {
                    fitted,
                    multiplicity: at_zero,
                    is_merged: false,
                    excess: 1.0,
                });
            }
            return Ok(Some(Factorization::new(roots, data)));
        }
        Ok(None)
    }
}
