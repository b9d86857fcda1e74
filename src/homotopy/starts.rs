//! The start systems for a target, and the choice among them by cost.
//!
//! Each is a general member of a linear family that holds the target and has free constant terms.
//! So its number of roots bounds the target's isolated ones. If that many are simple, the target
//! has no other solution, not even on a curve: any solution is a limit of roots of general members,
//! and those all lie near the simple roots.

use num_complex::Complex64;
use rug::Integer;

use super::pace::{Care, Fate};
use super::polyhedral::Polyhedral;
use super::products::Products;
use super::straight::{Source, Straight};
use super::tracker::End;
use super::{Point, isotropic};
use crate::arith::expansion::{Fourfold, Twice};
use crate::arith::{Bits, Random};
use crate::poly::Polynomial;
use crate::polytope::{Grouping, Subdivision, Support};
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Nanoseconds for each multiply-add in a tick, over all the ticks of a brisk path.
const COST_PER_PRODUCT: f64 = 40.0;
/// A polyhedral path has two legs, on systems with complex coefficients.
const POLYHEDRAL_COST: f64 = 2.5;
/// Where paths are hard, each that diverges is followed again and again, so few paths pay sooner.
const POLYHEDRAL_COST_IF_LOST: f64 = 1.5;
/// The part of a survey that goes to grouping the variables.
const GROUPING_SHARE: f64 = 0.2;
/// The most roots of binomials that are kept in memory.
const MOST_SEEDS: u64 = 1 << 22;
/// The angle of `γ`.
const DIRECTION: f64 = 2.2;

enum Kind {
    Products(Products),
    Polyhedral(Box<Polyhedral>),
    /// Some solutions of `F(x) = constants`.
    Fibre {
        constants: Point,
        points: Vec<Point>,
    },
}

/// A start system, whose paths to the target are numbered from 0.
pub(crate) struct Starts<'a> {
    pub target: &'a Program,
    kind: Kind,
}

/// The start system in use.
#[derive(Clone, Copy)]
pub(crate) struct Rival {
    /// The nanoseconds of its paths.
    pub cost: f64,
    /// Whether a sample of them led to no root.
    pub is_lost: bool,
}

pub(crate) struct Survey<'a> {
    /// The least bound on the isolated roots that was found.
    pub bound: u64,
    /// The cheapest start system, if it beats the rival.
    pub starts: Option<Starts<'a>>,
    /// Whether the budget sufficed for the mixed volume.
    pub is_complete: bool,
}

/// A guess at the nanoseconds of a brisk path to the target.
pub(super) fn brisk_cost(target: &Program) -> f64 {
    let size = target.unknowns as f64;
    COST_PER_PRODUCT * (size.powi(3) / 3.0 + 4.0 * size * size + 40.0 * size + target.cost() as f64)
}

/// The exponents of a polynomial, and those of a constant term.
fn support(polynomial: &Polynomial) -> Support {
    let mut support: Support = polynomial.terms().map(|term| term.1.to_vec()).collect();
    support.push(vec![0; polynomial.vars().len()]);
    support.dedup();
    support
}

impl<'a> Starts<'a> {
    pub fn total_degree(target: &'a Program) -> Self {
        Self { target, kind: Kind::Products(Products::total_degree(&target.degrees)) }
    }

    pub(super) fn fibre(target: &'a Program, constants: Point, points: Vec<Point>) -> Self {
        Self { target, kind: Kind::Fibre { constants, points } }
    }

    /// Spends `budget` nanoseconds on start systems whose paths cost less than `rival`. The target
    /// is compiled from `polynomials`.
    pub fn survey(
        target: &'a Program,
        polynomials: &[Polynomial],
        rival: Rival,
        budget: f64,
        control: &Control,
    ) -> Result<Survey<'a>> {
        let supports: Vec<Support> = polynomials.iter().map(support).collect();
        let mut random = Random::new(6);
        let group = |supports: &[Support]| {
            Grouping::search(supports, (GROUPING_SHARE * budget) as u64, control)
        };
        let mut grouping = group(&supports)?;
        let mut coordinates = isotropic::plain_coordinates(supports.len());
        if let Some((rewritten, forms)) = isotropic::rewritten(polynomials) {
            let other = group(&rewritten.iter().map(support).collect::<Vec<_>>())?;
            if other.bezout < grouping.bezout {
                (grouping, coordinates) = (other, forms);
            }
        }
        let by_groups = grouping.bezout as f64 * brisk_cost(target);
        let budget = budget.min(by_groups / 2.0);
        let subdivision = Subdivision::new(&supports, random.word(), budget as u64, control)?;
        let volume = subdivision.as_ref().map_or(u64::MAX, Subdivision::volume);
        let legs = if rival.is_lost { POLYHEDRAL_COST_IF_LOST } else { POLYHEDRAL_COST };
        let by_cells = legs * volume as f64 * brisk_cost(target);
        let kind = match subdivision {
            Some(cells) if by_cells < by_groups.min(rival.cost) && volume <= MOST_SEEDS => {
                let start = Polyhedral::new(&supports, cells, &mut random, control)?;
                Some(Kind::Polyhedral(Box::new(start)))
            }
            _ => (grouping.groups.len() > 1 && by_groups < rival.cost)
                .then(|| Kind::Products(Products::grouped(&grouping, &coordinates, &mut random))),
        };
        Ok(Survey {
            bound: grouping.bezout.min(volume),
            starts: kind.map(|kind| Self { target, kind }),
            is_complete: volume < u64::MAX,
        })
    }

    /// The number of paths, or `u64::MAX` if it is more.
    pub fn count(&self) -> u64 {
        match &self.kind {
            Kind::Products(products) => products.count(),
            Kind::Polyhedral(polyhedral) => polyhedral.count(),
            Kind::Fibre { points, .. } => points.len() as u64,
        }
    }

    /// A guess at the nanoseconds of one path: a brisk one in doubles, or else a thorough one.
    pub fn path_cost(&self, bits: Bits) -> f64 {
        let legs = if let Kind::Polyhedral(_) = self.kind { POLYHEDRAL_COST } else { 1.0 };
        let slowdown = match bits {
            _ if bits <= Bits::DOUBLE => 1.0,
            _ if bits <= Twice::BITS => 30.0,
            _ if bits <= Fourfold::BITS => 200.0,
            _ => 20.0 * f64::from(bits.0),
        };
        brisk_cost(self.target) * legs * slowdown
    }

    /// The roots that these paths start from. Consecutive paths are scattered over them, so that
    /// the first few are a fair sample.
    fn scattered(&self, paths: &[u64]) -> Vec<u64> {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let count = self.count();
        let is_coprime = |&stride: &u64| Integer::from(count).gcd(&stride.into()) == 1;
        let stride = ((count as f64 * GOLDEN) as u64..count).find(is_coprime).unwrap_or(1);
        let root = |&path: &u64| (u128::from(path) * u128::from(stride) % u128::from(count)) as u64;
        paths.iter().map(root).collect()
    }

    /// The ends of the paths with these numbers, in a precision of at least `bits`. A number stands
    /// for the same path whatever the care and the precision.
    pub fn follow(
        &self,
        paths: &[u64],
        care: Care,
        bits: Bits,
        control: &Control,
    ) -> Result<Vec<End>> {
        let roots = self.scattered(paths);
        let from = |source, starts: &[Point]| {
            let line = Straight { source, target: self.target, gamma: Complex64::cis(DIRECTION) };
            line.follow(starts, care, bits, control)
        };
        match &self.kind {
            Kind::Products(products) => {
                let work = roots.len() * self.target.outputs() * 10;
                let starts = control.map(roots, work, |root| products.root(root, control))?;
                from(Source::Products(products), &starts)
            }
            Kind::Fibre { constants, points } => {
                let starts: Vec<Point> =
                    roots.iter().map(|&k| points[k as usize].clone()).collect();
                from(Source::Shifted(constants), &starts)
            }
            Kind::Polyhedral(polyhedral) => {
                let halfway = polyhedral.roots(&roots, care, control)?;
                let starts: Vec<Point> = halfway.iter().cloned().filter_map(End::regular).collect();
                let mut ends = from(Source::Program(&polyhedral.system), &starts)?.into_iter();
                let end = |half: End| match half.fate {
                    Fate::Regular => ends.next(),
                    _ => Some(End::failed(half.point)),
                };
                Ok(halfway.into_iter().filter_map(end).collect())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Scaling;

    /// How many paths of the total degree are regular, singular, diverged and failed.
    fn fates(text: &str, care: Care, bits: Bits) -> [usize; 4] {
        let system = crate::parse(text).unwrap();
        let scaling = Scaling::none(system.vars().len());
        let program = Program::balanced(&system.iter().collect::<Vec<_>>(), &scaling);
        let starts = Starts::total_degree(&program);
        let paths: Vec<u64> = (0..starts.count()).collect();
        let ends = starts.follow(&paths, care, bits, &Control::default()).unwrap();
        [Fate::Regular, Fate::Singular, Fate::Diverged, Fate::Failed]
            .map(|fate| ends.iter().filter(|end| end.fate == fate).count())
    }

    #[test]
    fn ends_are_classed_alike_in_every_precision() {
        for bits in [Bits::DOUBLE, Twice::BITS, Bits(255)] {
            // One simple root, one triple root, and four at infinity.
            assert_eq!(fates("(x - 2)^3*(x + 3); x*y - 1", Care::BRISK, bits), [1, 3, 4, 0]);
        }
    }

    #[test]
    fn more_precision_parts_a_close_pair() {
        let pair = "(x - 2)*(x - 2 - 1e-30); y - x";
        assert_eq!(fates(pair, Care::BRISK, Bits::DOUBLE), [0, 2, 0, 0]);
        assert_eq!(fates(pair, Care::thorough(Bits(511)), Bits(511)), [2, 0, 0, 0]);
    }

    #[test]
    fn more_care_reaches_a_root_beyond_the_horizon() {
        let far = "1e-40*x^2 + x - 3; y - 2";
        assert_eq!(fates(far, Care::BRISK, Bits::DOUBLE), [1, 0, 1, 0]);
        assert_eq!(fates(far, Care::thorough(Bits::DOUBLE), Bits::DOUBLE), [2, 0, 0, 0]);
    }
}
