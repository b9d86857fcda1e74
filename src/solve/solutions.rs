//! The roots as users get them.

use std::fmt;
use std::ops::Deref;

use num_complex::Complex64;
use rug::Float;

use crate::arith::{Ball, Bits, Enclosure, Located, Magnitude, are_apart, decimal};
use crate::coeff::{Bracket, BracketCoeff, Evidence};
use crate::ideal::Fit;
use crate::poly::{Polynomial, System, print};
use crate::program::{Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// In a residual, an argument that agrees with a branch cut to so many bits is on it.
const CUT_BITS: i64 = 40;

/// One root, with a radius for each coordinate.
///
/// It prints as `x = 1.414, y = -2*I`; `{:.5}` rounds to five significant digits.
#[derive(Clone)]
pub struct Root {
    /// The equations, whose last variables the coordinates belong to.
    pub(crate) system: System,
    /// A real root has no imaginary parts.
    pub(crate) boxes: Vec<Ball>,
    pub(crate) digits: u32,
    pub(crate) multiplicity: usize,
    pub(crate) is_certified: bool,
}

/// A bound on the distance of the true coordinate from its text with `digits` digits.
pub(super) fn printed_radius(x: &Ball, digits: u32) -> Magnitude {
    let is_short_integer = || {
        let limit = Float::with_val(64, Float::u_pow_u(10, digits.min(19)));
        x.mid.im.is_none() && x.mid.re.is_integer() && *x.mid.re.as_abs() < limit
    };
    if x.radius.is_zero() && is_short_integer() {
        return Magnitude::ZERO;
    }
    // The 0.001 covers the rounding of the power.
    let half_unit = match digits {
        ..300 => Magnitude::from(0.501 / 10f64.powi(digits as i32 - 1)),
        _ => {
            Magnitude::above(&Float::with_val(53, Float::u_pow_u(10, digits - 1)).recip())
                * Magnitude::from(0.501)
        }
    };
    let dropped: Magnitude =
        x.mid.parts().filter(|part| is_hidden(part, x, digits)).map(Magnitude::above).sum();
    x.radius + dropped + x.mid.above() * half_unit
}

/// Whether the roots' texts, with their radii, are still disjoint boxes.
pub(crate) fn prints_apart(roots: &[Located], digits: u32, control: &Control) -> Result<bool> {
    let widened =
        |x: &Ball| Ball { mid: x.mid.clone(), radius: printed_radius(x, digits).shifted(2) };
    let printed = |root: &Located| Ok(Located::new(root.boxes.iter().map(widened).collect(), 1));
    are_apart(&control.map(roots, 3000 * roots.len(), printed)?, control)
}

/// The note for roots that are given with more digits than were asked for.
pub(crate) fn note_on_digits(asked: u32, given: u32) -> Option<String> {
    (given > asked).then(|| {
        format!("Some roots are too close for {asked} digits to tell apart, so {given} are given.")
    })
}

/// Whether one part of a coordinate is far below its last digit, and prints as 0.
fn is_hidden(part: &Float, x: &Ball, digits: u32) -> bool {
    let bits = i64::from(Bits::for_digits(digits).0);
    // The exponents alone nearly always tell.
    part.get_exp().is_none_or(|own| i64::from(own) <= x.mid.magnitude_exponent() - bits)
        && Magnitude::above(part) <= x.mid.below().shifted(-bits - 2)
}

impl Root {
    /// The names of the coordinates.
    pub fn vars(&self) -> &[String] {
        &self.system.vars()[self.system.vars().len() - self.boxes.len()..]
    }

    /// The coordinates, in the order of the variables. One that is exactly zero is given as zero.
    pub fn point(&self) -> Vec<rug::Complex> {
        self.boxes.iter().map(|x| x.mid.to_complex()).collect()
    }

    /// The coordinate of the variable `name`, with its radius.
    pub fn coordinate(&self, name: &str) -> Option<Bracket> {
        let place = self.vars().iter().position(|var| var == name)?;
        Some(Bracket(self.boxes[place].clone()))
    }

    /// The value of a polynomial here, with a radius that covers every point within the radii.
    pub fn evaluate(&self, polynomial: &Polynomial) -> Result<Bracket> {
        let bits = Bits::for_digits(self.digits).plus(64);
        let point: Vec<Bracket> = self.boxes.iter().cloned().map(Bracket).collect();
        polynomial.value_at(&BracketCoeff::with_bits(bits), self.vars(), &point)
    }

    /// The coordinates in doubles.
    pub fn to_complex64(&self) -> Vec<Complex64> {
        self.boxes.iter().map(|x| x.mid.to_c64()).collect()
    }

    /// The coordinates in doubles, if the root is real.
    pub fn to_f64(&self) -> Option<Vec<f64>> {
        self.is_real().then(|| self.boxes.iter().map(|x| x.mid.re.to_f64()).collect())
    }

    /// For each coordinate, a bound on its distance from the true one. Under a tolerance, it is
    /// instead how far the noise can move the root.
    pub fn radii(&self) -> Vec<Float> {
        self.boxes.iter().map(|x| x.radius.to_float()).collect()
    }

    /// The significant digits that are given: those asked for, or more if it takes more to tell
    /// the roots apart.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// The real and imaginary part of each coordinate, as decimals of [`digits`](Self::digits) digits.
    pub fn point_text(&self) -> Vec<[String; 2]> {
        let text = |x: &Ball, part: Option<&Float>| {
            part.filter(|part| !is_hidden(part, x, self.digits))
                .map_or_else(|| "0".to_owned(), |part| decimal::float_text(part, self.digits))
        };
        self.boxes.iter().map(|x| [text(x, Some(&x.mid.re)), text(x, x.mid.im.as_ref())]).collect()
    }

    /// The radii around [`point_text`](Self::point_text), which cover its rounding too.
    pub fn radius_text(&self) -> Vec<String> {
        self.boxes.iter().map(|x| decimal::bound_text(printed_radius(x, self.digits))).collect()
    }

    /// How many roots coincide here.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether every coordinate is real. For a certified root, either answer is proven.
    pub fn is_real(&self) -> bool {
        self.boxes.iter().all(|x| x.mid.im.is_none())
    }

    /// Whether the radii, the multiplicity, the realness and the zero coordinates are proven, but
    /// for unlucky primes. It is false if floats decided what is zero, and under a tolerance.
    pub fn is_certified(&self) -> bool {
        self.is_certified
    }

    /// The largest absolute value of an equation at [`point`](Self::point). Equations with an
    /// eliminated variable do not count.
    pub fn residual(&self) -> Float {
        let bits = self.boxes.first().map_or(Bits::DOUBLE, Ball::bits).plus(64);
        let hidden = self.system.vars().len() - self.boxes.len();
        let is_kept =
            |p: &&Polynomial| p.terms().all(|term| term.1[..hidden].iter().all(|&e| e == 0));
        let equations: Vec<&Polynomial> = self.system.iter().filter(is_kept).collect();
        let values = self.with_helpers(bits).and_then(|point| values(&equations, &point, bits));
        let largest = values.map(|values| values.iter().map(Ball::above).max().unwrap_or_default());
        largest.unwrap_or(Magnitude::INFINITE).to_float()
    }

    /// The centre in all the variables of the system: zero in those eliminated, and with the values
    /// of its quotients, roots and functions.
    pub(crate) fn with_helpers(&self, bits: Bits) -> Option<Vec<Ball>> {
        let mut point = vec![Ball::zero(bits); self.system.vars().len() - self.boxes.len()];
        point.extend(self.boxes.iter().map(Ball::centre));
        point.resize(self.system.all_vars().len(), Ball::zero(bits));
        for (k, helper) in (self.system.vars().len()..).zip(&self.system.rewriting().helpers) {
            let mut argument = values(&[&helper.argument], &point, bits)?.pop()?;
            // Rounding must not carry it across a branch cut.
            argument.radius += argument.mid.above().shifted(-CUT_BITS);
            point[k] = helper.role.of_ball(&argument)?.centre();
        }
        Some(point)
    }
}

fn values(polynomials: &[&Polynomial], point: &[Ball], bits: Bits) -> Option<Vec<Ball>> {
    let program = Program::new(polynomials, point.len(), 0, Form::Cheaper);
    Some(program.enclosed(Part::Values, bits).ok()?.at(point))
}

impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (name, x) in self.vars().iter().zip(&self.boxes) {
            text.extend([if text.is_empty() { "" } else { ", " }, name, " = "]);
            print::write_scalar(
                &mut text,
                &x.mid,
                f.precision().map_or(self.digits, |digits| digits as u32),
            );
        }
        f.write_str(&text)?;
        if self.multiplicity > 1 {
            write!(f, " (multiplicity {})", self.multiplicity)
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Root({self})")
    }
}

/// All the roots of a system, the real ones first. It dereferences to a slice of [`Root`]s.
///
/// The list from [`solve`](crate::solve) is complete: a root that cannot be found is an error.
#[derive(Clone, Debug)]
pub struct Solutions {
    vars: Vec<String>,
    roots: Vec<Root>,
    evidence: Evidence,
    pub(crate) notes: Vec<String>,
    pub(crate) fit: Option<Fit>,
}

impl Solutions {
    pub(crate) fn new(
        vars: &[String],
        mut roots: Vec<Root>,
        evidence: Evidence,
        notes: Vec<String>,
    ) -> Self {
        // Coordinates that are equal but for their errors must not decide the order.
        let coarse = |root: &Root, x: &Ball, part: Option<&Float>| {
            let shown = part.filter(|part| !is_hidden(part, x, root.digits));
            rug::float::OrdFloat::from(shown.map_or_else(
                || Float::new(2),
                |part| Float::with_val(Bits::for_digits(root.digits).0, part),
            ))
        };
        let key = |root: &Root, coordinates: usize| {
            let parts = root.boxes.iter().take(coordinates).flat_map(|x| {
                [coarse(root, x, Some(&x.mid.re)), coarse(root, x, x.mid.im.as_ref())]
            });
            (!root.is_real(), parts.collect::<Vec<_>>())
        };
        // The first coordinate nearly always decides.
        roots.sort_by_cached_key(|root| key(root, 1));
        for tied in roots.chunk_by_mut(|a, b| key(a, 1) == key(b, 1)) {
            tied.sort_by_cached_key(|root| key(root, usize::MAX));
        }
        Self { vars: vars.to_vec(), roots, evidence, notes, fit: None }
    }

    /// The names of the variables.
    pub fn vars(&self) -> &[String] {
        &self.vars
    }

    /// The real roots.
    pub fn real(&self) -> &[Root] {
        &self.roots[..self.roots.partition_point(Root::is_real)]
    }

    /// The number of roots with multiplicity.
    pub fn degree(&self) -> usize {
        self.roots.iter().map(Root::multiplicity).sum()
    }

    /// What the number of roots and their multiplicities rest on.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Remarks on the input and the result, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How the roots fit the data, if it was declared inexact.
    pub fn fit(&self) -> Option<&Fit> {
        self.fit.as_ref()
    }
}

impl Deref for Solutions {
    type Target = [Root];

    fn deref(&self) -> &[Root] {
        &self.roots
    }
}

impl IntoIterator for Solutions {
    type Item = Root;
    type IntoIter = std::vec::IntoIter<Root>;

    fn into_iter(self) -> Self::IntoIter {
        self.roots.into_iter()
    }
}

impl<'a> IntoIterator for &'a Solutions {
    type Item = &'a Root;
    type IntoIter = std::slice::Iter<'a, Root>;

    fn into_iter(self) -> Self::IntoIter {
        self.roots.iter()
    }
}

impl fmt::Display for Solutions {
    /// One root to a line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write_lines(f, &self.roots, "")
    }
}
