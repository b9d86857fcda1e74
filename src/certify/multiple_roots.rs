//! A growing set of disjoint boxes, each proven to hold a root of a square system that is singular
//! or nearly so, with a bound on its multiplicity.
//!
//! A box may hold a cluster. It holds one root if there are as many boxes as distinct roots, and the
//! bounds are the multiplicities if they add up to the count.

use super::chart::{Chart, Reduced, scale};
use super::krawczyk::Prover;
use super::local_ring::LocalRing;
use crate::arith::taylor::{Monomials, Taylor};
use crate::arith::{Ball, Bits, BoxSet, Located, Scalar, are_apart, is_refined};
use crate::program::{Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Series with more terms cost more than the univariate representation usually does.
const MOST_TERMS: usize = 60;
/// The bits by which a polydisc is narrow, for each bit that its centre has right.
const NARROWNESS_PER_BIT: f64 = 0.75;
/// The bits by which a start may be further from its root than a Newton step is long.
const SLACK: f64 = 4.0;
/// The last polydisc is this many bits narrower than the boxes that are wanted.
const GUARD: u32 = 12;
/// Polydiscs for one start. Each should double the bits.
const MOST_ROUNDS: usize = 24;
/// Newton's steps, which converge only linearly, before each try at a start.
const RESCUE_STEPS: [usize; 3] = [0, 32, 96];
/// A guess at the nanoseconds of one root for each value and derivative.
const COST_PER_OUTPUT: usize = 100_000;

/// What primes tell of the multiple roots.
#[derive(Clone, Copy)]
pub(crate) struct Sought {
    pub distinct: usize,
    /// The numbers of all roots: without multiplicities, and with them.
    pub totals: (usize, usize),
    /// All monomials of this degree vanish in the local ring of each root.
    pub depth: usize,
}

impl Sought {
    /// A guess at the nanoseconds that they take, as roots of `equations`.
    pub fn cost(&self, equations: &Program) -> f64 {
        /// For one multiply-add in each of the rounds.
        const PRODUCT_COST: f64 = 600.0;
        let simple = self.totals.0 - self.distinct;
        let multiplicity = (self.totals.1 - simple) as f64 / self.distinct as f64;
        let terms = (multiplicity * self.depth as f64 / 2.0).min(MOST_TERMS as f64);
        let chart =
            4.0 * (equations.unknowns as f64).powi(3) + 3.0 * equations.cost() as f64 * terms;
        PRODUCT_COST * self.distinct as f64 * (chart + 2.0 * terms.powi(3))
    }
}

pub(crate) struct MultipleRoots<'a> {
    equations: &'a Program,
    found: BoxSet,
    pub sought: Sought,
    wanted: Bits,
    pub control: &'a Control,
}

/// What one polydisc shows.
enum Round {
    Proven(Located),
    /// A better centre, and the degree of the series that gave it.
    Nearer(Vec<Scalar>, usize),
    /// It seems to hold no singular point.
    Missed,
    /// The series are too short or too rough.
    Open,
}

/// The bits that two points share.
fn agreement(a: &[Scalar], b: &[Scalar]) -> f64 {
    let bits = |(a, b): (&Scalar, &Scalar)| {
        let difference = Ball::exact(b.clone()).sub(&Ball::exact(a.clone()));
        scale(a) as f64 - difference.above().log2()
    };
    a.iter().zip(b).map(bits).fold(f64::INFINITY, f64::min)
}

impl<'a> MultipleRoots<'a> {
    pub fn new(equations: &'a Program, sought: Sought, wanted: Bits, control: &'a Control) -> Self {
        Self { equations, found: BoxSet::default(), sought, wanted, control }
    }

    pub fn found(&self) -> &[Located] {
        &self.found
    }

    /// Proves a root near each start, and returns how many starts failed.
    pub fn add(&mut self, starts: Vec<Vec<Scalar>>) -> Result<usize> {
        let cost = starts.len() * self.equations.outputs() * COST_PER_OUTPUT;
        let roots = self.control.map(starts, cost, |start| self.locate(start))?;
        let failures = roots.iter().filter(|root| root.is_none()).count();
        for root in roots.into_iter().flatten() {
            let image = self.equations.is_real.then(|| root.mirrored());
            self.found.extend([root].into_iter().chain(image));
        }
        Ok(failures)
    }

    /// The `simple` roots, and these with `wanted` bits if that makes a proof of all the roots.
    pub fn beside(&mut self, simple: Vec<Located>, wanted: Bits) -> Result<Vec<Located>> {
        self.sharpen(wanted)?;
        let all = [&simple, self.found()].concat();
        let totals = (all.len(), all.iter().map(|root| root.multiplicity).sum());
        Ok(if totals == self.sought.totals && are_apart(&all, self.control)? {
            all
        } else {
            simple
        })
    }

    /// Narrows every box to `wanted` bits. A box that will not narrow is dropped.
    fn sharpen(&mut self, wanted: Bits) -> Result<()> {
        if wanted <= self.wanted {
            return Ok(());
        }
        let known = f64::from(std::mem::replace(&mut self.wanted, wanted).0);
        let old = self.found.take();
        let cost = old.len() * self.equations.outputs() * COST_PER_OUTPUT;
        let narrowed =
            self.control.map(old, cost, |root| self.converge(root.midpoints(), known))?;
        self.found.extend(narrowed.into_iter().flatten());
        Ok(())
    }

    fn locate(&self, mut start: Vec<Scalar>) -> Result<Option<Located>> {
        let precise = start[0].bits();
        let bits = Bits(precise.0 * 4);
        let values = &self.equations.enclosed::<Ball>(Part::Values, bits)?;
        let newton = Prover::<Ball>::new(self.equations, values, bits, self.control)?;
        for steps in RESCUE_STEPS {
            start = newton.improve(&start, steps)?;
            // A Newton step covers a fixed part of the way, and is not finite at the root itself.
            let accuracy = agreement(&start, &newton.improve(&start, 1)?);
            let most = f64::from(precise.0) / 2.0;
            let accuracy = if accuracy.is_finite() { accuracy.min(most) } else { most };
            let real: Vec<Scalar> = start.iter().map(|x| Scalar::real(x.re.clone())).collect();
            let is_real = self.equations.is_real && agreement(&start, &real) > accuracy - SLACK;
            if let Some(root) =
                self.converge(if is_real { real } else { start.clone() }, accuracy)?
            {
                return Ok(Some(root));
            }
        }
        Ok(None)
    }

    /// From a point with about `accuracy` bits right, through ever narrower polydiscs.
    fn converge(&self, mut centre: Vec<Scalar>, mut accuracy: f64) -> Result<Option<Located>> {
        let (mut degree, mut last) = (2, self.wanted.0 + GUARD);
        for _ in 0..MOST_ROUNDS {
            let narrowness = ((NARROWNESS_PER_BIT * accuracy) as u32).min(last);
            if narrowness < 2 || !centre.iter().all(|x| x.above().is_finite()) {
                break;
            }
            let chart = Chart::new(self.equations, &centre, narrowness, self.control)?;
            match self.round(&chart, degree, narrowness == last)? {
                Round::Proven(root) if is_refined(&root.boxes, self.wanted) => {
                    return Ok(Some(root));
                }
                Round::Proven(_) => last += last / 2,
                Round::Nearer(next, sufficient) => {
                    accuracy = 2.0 * agreement(&centre, &next).min(2.0 * accuracy);
                    (centre, degree) = (next, sufficient);
                }
                Round::Missed => accuracy = f64::from(narrowness),
                Round::Open => break,
            }
        }
        Ok(None)
    }

    /// Tries series of rising degree, from `least` on.
    fn round(&self, chart: &Chart<'_>, least: usize, is_last: bool) -> Result<Round> {
        if chart.corank() == 0 {
            return Ok(Round::Missed);
        }
        let is_affordable =
            |&degree: &usize| Monomials::count(chart.corank(), degree) <= MOST_TERMS;
        for degree in (least..=self.sought.depth).take_while(is_affordable) {
            let monomials = Monomials::new(chart.corank(), degree);
            let Some(Reduced { point, equations }) = chart.reduce(&monomials)? else { break };
            if is_last && let Some(most) = LocalRing::proven_degree(&equations, self.control)? {
                let boxes = point.iter().map(Taylor::range).collect();
                return Ok(Round::Proven(Located::new(boxes, most)));
            }
            let ring = LocalRing::new(&equations, self.control)?;
            if ring.is_zero() {
                return Ok(Round::Missed);
            }
            if ring.is_closed() {
                let centroid = ring.centroid();
                return Ok(Round::Nearer(point.iter().map(|x| x.at(&centroid)).collect(), degree));
            }
        }
        Ok(Round::Open)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Scaling;

    /// The roots that are proven from a real start.
    fn located(text: &str, start: &[f64]) -> Vec<Located> {
        let (system, control) = (crate::parse(text).unwrap(), Control::default());
        let equations = Program::balanced(&Vec::from_iter(&system), &Scaling::none(start.len()));
        let sought = Sought { distinct: 1, totals: (0, 0), depth: 6 };
        let mut roots = MultipleRoots::new(&equations, sought, Bits(100), &control);
        let start = start.iter().map(|&x| Scalar::from_c64(x.into(), Bits(104))).collect();
        roots.add(vec![start]).unwrap();
        roots.sharpen(Bits(300)).unwrap();
        roots.found().to_vec()
    }

    #[test]
    fn a_multiple_root_is_enclosed_with_its_multiplicity() {
        let root = Ball::exact(Scalar::real(rug::Float::with_val(2000, 2).sqrt()));
        let near = 2f64.sqrt();
        for (text, multiplicity) in [
            ("(x^2 - 2)^3 + (y - x)*y; y - x + (x*y - 2)^4", 3),
            ("(x^2 - 2)^2; (y^2 - 2)^2 + (x - y)^3", 4),
            ("(x^2 - 2)^2 - (y^2 - 2)^3; (x^2 - 2)*(y^2 - 2)", 5),
        ] {
            let found = located(&format!("vars: x, y \n {text}"), &[near + 1e-7, near - 3e-7]);
            assert_eq!((found.len(), found[0].multiplicity), (1, multiplicity), "{text}");
            assert!(found[0].boxes.iter().all(|x| x.is_accurate_to(Bits(300)) && root.may_meet(x)));
        }
    }

    #[test]
    fn a_near_miss_and_a_curve_are_refused() {
        assert!(located("(x - 1)^2 + 1e-40; y - 1", &[1.0 + 1e-8, 1.0]).is_empty());
        assert!(located("(x - y)*x; (x - y)*(y + 1)", &[1.0 + 1e-8, 1.0]).is_empty());
    }
}
