//! Whether a root of the rewritten system is a solution, and which.
//!
//! Under a tolerance nothing is proven. The centre of a box decides, except that what the noise
//! can carry to a boundary that is allowed stays.

use rug::float::Constant::Pi;

use super::exact::Prover;
use super::sector::{is_positive, is_principal, reduced_angle};
use crate::arith::{Ball, Bits, Located, Magnitude};
use crate::poly::{Branch, Coordinate, Inequality, Polynomial, Rewritten, Variables};
use crate::program::{Evaluator, Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{Root, Solutions};

/// Bits beyond those of the roots, so that rounding adds nothing to their radii.
const GUARD: u32 = 64;
/// A fitted centre is taken to be right to so many bits of its size, and of its radius.
const CENTRE_BITS: i64 = 36;
const NOISE_BITS: i64 = 24;

/// Why a root gives no solution, for now or for good.
enum Stop {
    Dropped,
    NeedsDigits,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Judged<T> = std::result::Result<T, Stop>;

fn require(holds: bool, otherwise: Stop) -> Judged<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(super) struct Judge<'a> {
    pub rewritten: &'a Rewritten,
    pub found: &'a Solutions,
    pub digits: u32,
    bits: Bits,
    /// The radicands, and then the inequalities without their angles.
    values: Evaluator<Ball>,
    /// `None` under a tolerance.
    prover: Option<Prover<'a>>,
    /// Whether the noise can carry a root across a boundary.
    pub is_borderline: bool,
    /// Whether a real root was dropped because an odd root of a negative number is not real.
    misses_real_root: bool,
    control: &'a Control,
}

impl<'a> Judge<'a> {
    pub fn new(
        rewritten: &'a Rewritten,
        found: &'a Solutions,
        digits: u32,
        control: &'a Control,
    ) -> Result<Self> {
        let bits =
            Bits::for_digits(found.iter().map(Root::digits).max().unwrap_or(digits)).plus(GUARD);
        let radicands = rewritten.branches.iter().map(|branch| &branch.radicand);
        let polynomials: Vec<&Polynomial> =
            radicands.chain(rewritten.inequalities.iter().map(|it| &it.value)).collect();
        let program = Program::new(&polynomials, rewritten.unknowns, 0, Form::Cheaper);
        let prover = Prover::new(&rewritten.system, found, digits, control);
        Ok(Self {
            rewritten,
            found,
            digits,
            bits,
            values: program.enclosed(Part::Values, bits)?,
            prover: found.fit().is_none().then_some(prover),
            is_borderline: false,
            misses_real_root: false,
            control,
        })
    }

    /// `None` if some root needs more digits.
    pub fn solutions(&mut self) -> Result<Option<Vec<Located>>> {
        let mut solutions = Vec::new();
        for root in self.found {
            self.control.check()?;
            match self.solution(root) {
                Ok(solution) => solutions.push(solution),
                Err(Stop::Dropped) => {}
                Err(Stop::NeedsDigits) if self.prover.is_some() => return Ok(None),
                Err(Stop::NeedsDigits) => {
                    let advice = "a fitted root has no angle; leave out the tolerance, or lower it";
                    return Err(Error::Precision(advice.to_owned()));
                }
                Err(Stop::Failed(error)) => return Err(error),
            }
        }
        Ok(Some(solutions))
    }

    pub fn is_numeric(&self) -> bool {
        self.prover.as_ref().is_some_and(Prover::is_numeric)
    }

    /// The remarks on an answer with so many solutions.
    pub fn notes(&self, solutions: usize) -> impl Iterator<Item = String> {
        let notes = [
            (
                self.is_numeric(),
                "Floats decided that a root is on a boundary or a branch cut, since the relations \
                 among the constants are not all known.",
            ),
            (
                self.is_borderline,
                "The data do not settle the solutions: the noise can carry a root across the \
                 boundary of a condition, or across a branch cut.",
            ),
            (
                self.misses_real_root,
                "An odd root of a negative number is the principal one, which is not real; for the \
                 real cube root of `x`, write a new unknown `r` and `r^3 = x`.",
            ),
            (
                solutions == 0 && !self.found.is_empty(),
                "Each candidate fails an inequality, or takes a root that is not the principal one.",
            ),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned())
    }

    fn solution(&mut self, root: &Root) -> Judged<Located> {
        let Rewritten { coordinates, branches, inequalities, .. } = self.rewritten;
        let widened = |x: &Ball| x.clone().with_bits(self.bits.max(x.bits()));
        let wide: Vec<Ball> = root.boxes.iter().map(widened).collect();
        let mut point: Vec<Ball> = wide.iter().map(|x| self.sharpened(x)).collect();

        // What boxes rule out comes first, and spares proofs.
        let may_be_real = point[self.rewritten.sources()].iter().all(Ball::may_be_real);
        require(may_be_real || inequalities.is_empty(), Stop::Dropped)?;
        for &Branch { variable, index, .. } in branches {
            let side = is_principal(&point[variable], index);
            self.is_borderline |= side.is_some() && is_principal(&wide[variable], index).is_none();
            let is_false = side == Some(false) && !wide[variable].may_be_zero();
            self.misses_real_root |= is_false && index % 2 == 1 && root.is_real();
            require(!is_false, Stop::Dropped)?;
        }
        for k in self.rewritten.sources().filter(|_| may_be_real) {
            self.prove_real(&Polynomial::variable(self.vars(), k), &point[k])?;
            point[k] = point[k].real_part();
        }

        let values = self.values.at(&point);
        let mut sheets = 1usize;
        for (branch, radicand) in branches.iter().zip(&values) {
            let value = &point[branch.variable];
            if wide[branch.variable].may_be_zero() {
                sheets = sheets.saturating_mul(branch.index as usize);
            } else if is_principal(value, branch.index).is_none() {
                // On the cut, the upper edge of the sector belongs to it.
                self.prove_real(&branch.radicand, radicand)?;
                require(is_positive(&value.imaginary_part()) == Some(true), Stop::Dropped)?;
            }
        }

        let coordinate = |coordinate: &Coordinate| match *coordinate {
            Coordinate::Variable(k) => Ok(point[k].clone()),
            Coordinate::Angle { cos, sin } => self.angle(cos, &point[cos], &point[sin]),
        };
        let unknowns: Vec<Ball> = coordinates.iter().map(coordinate).collect::<Judged<_>>()?;
        let boxes = self.with_noise(&unknowns, &wide);
        let noisy = self.prover.is_none().then(|| self.values.at(&wide));
        for (k, inequality) in (branches.len()..).zip(inequalities) {
            let value = self.left_side(inequality, &values[k], &unknowns)?;
            let noisy =
                self.left_side(inequality, &noisy.as_ref().unwrap_or(&values)[k], &boxes)?;
            self.check(inequality, &value, &noisy, root)?;
        }
        // Of the roots that meet at a branch point, one in so many is on the principal sheet.
        Ok(Located::new(boxes, root.multiplicity.div_ceil(sheets)))
    }

    fn vars(&self) -> &'a Variables {
        self.rewritten.system.shared_vars()
    }

    /// The box that decides: under a tolerance, little more than its centre.
    fn sharpened(&self, x: &Ball) -> Ball {
        let blur = x.mid.above().shifted(-CENTRE_BITS) + x.radius.shifted(-NOISE_BITS);
        Ball { mid: x.mid.clone(), radius: if self.prover.is_some() { x.radius } else { blur } }
    }

    /// The unknowns with the radii that the noise gives them, to first order.
    fn with_noise(&self, unknowns: &[Ball], wide: &[Ball]) -> Vec<Ball> {
        let noise = |coordinate: &Coordinate| match *coordinate {
            Coordinate::Variable(k) => wide[k].radius,
            Coordinate::Angle { cos, sin } => {
                let (cos, sin) = (&wide[cos], &wide[sin]);
                let along = cos.mid.above() * sin.radius + sin.mid.above() * cos.radius;
                along.min((cos.radius + sin.radius) / cos.mid.above().max(Magnitude::ONE))
            }
        };
        let noisy = |(x, coordinate): (&Ball, &Coordinate)| match self.prover {
            Some(_) => x.clone(),
            None => Ball { mid: x.mid.clone(), radius: noise(coordinate) },
        };
        unknowns.iter().zip(&self.rewritten.coordinates).map(noisy).collect()
    }

    fn prove_real(&mut self, polynomial: &Polynomial, value: &Ball) -> Judged<()> {
        match &mut self.prover {
            Some(prover) if value.mid.im.is_some() => require(
                value.may_be_real() && prover.is_real(polynomial, value)?,
                Stop::NeedsDigits,
            ),
            _ => Ok(()),
        }
    }

    /// The angle with its real part in (-π, π]. `variable` is that of the cosine.
    fn angle(&mut self, variable: usize, cos: &Ball, sin: &Ball) -> Judged<Ball> {
        let half_turn = Ball::rounded(Pi, cos.bits());
        if sin.may_be_zero() {
            let zero = Ball { radius: sin.above().shifted(1), ..Ball::zero(cos.bits()) };
            return Ok(if cos.mid.re.is_sign_positive() { zero } else { half_turn.add(&zero) });
        }
        let (reduced, is_opposite) = reduced_angle(cos, sin).ok_or(Stop::NeedsDigits)?;
        if !is_opposite {
            return Ok(reduced);
        }
        // This is the imaginary part of `exp(I*angle)`. It vanishes if the cosine is real and the
        // sine is not.
        let is_upper = is_positive(&cos.imaginary_part().add(&sin.real_part()));
        if is_upper.is_none() {
            require(!sin.may_be_real() || self.prover.is_none(), Stop::NeedsDigits)?;
            self.prove_real(&Polynomial::variable(self.vars(), variable), cos)?;
        }
        Ok(if is_upper == Some(false) { reduced.sub(&half_turn) } else { reduced.add(&half_turn) })
    }

    fn left_side(&self, inequality: &Inequality, rest: &Ball, unknowns: &[Ball]) -> Result<Ball> {
        inequality.angles.iter().try_fold(rest.clone(), |sum, (k, weight)| {
            Ok(sum.add(&weight.enclose(self.bits)?.mul(&unknowns[*k])))
        })
    }

    /// Drops a root at which the left side is `value`, or `noisy` with its noise, unless it holds.
    fn check(
        &mut self,
        inequality: &Inequality,
        value: &Ball,
        noisy: &Ball,
        root: &Root,
    ) -> Judged<()> {
        require(value.may_be_real(), Stop::Dropped)?;
        if let Some(is_above) = is_positive(&value.real_part()) {
            let is_near = noisy.real_part().may_be_zero();
            self.is_borderline |= is_near;
            require(is_above || is_near && !inequality.is_strict, Stop::Dropped)?;
            return self.prove_real(&inequality.value, value);
        }
        if let Some(prover) = self.prover.as_mut().filter(|_| !value.radius.is_zero()) {
            // So near zero, a sum of angles is zero if its sine is.
            let sine = self.rewritten.cosine_and_sine(inequality)?.map(|[_, sine]| sine);
            let witness = sine.as_ref().unwrap_or(&inequality.value);
            require(prover.is_zero(witness, root)?, Stop::NeedsDigits)?;
        }
        require(!inequality.is_strict, Stop::Dropped)
    }
}
