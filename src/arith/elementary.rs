//! Elementary functions of balls: the function of the midpoint, widened by a bound on the slope.

use rug::float::Round::{Nearest, Up};
use rug::ops::AssignRound;

use super::{Ball, Magnitude};

/// Arguments above 2^this overflow `exp`, or make `sin` slow.
const LARGEST_ARGUMENT: i64 = 20;

/// A function that the input may apply to a constant, on its principal branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Function {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
}

/// An upper bound on `e^x`.
fn exp_above(x: Magnitude) -> Magnitude {
    let mut power = x.to_float();
    power.exp_round(Up);
    Magnitude::above(&power)
}

impl Function {
    pub const ALL: [Self; 6] = [Self::Sqrt, Self::Exp, Self::Log, Self::Sin, Self::Cos, Self::Tan];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
        }
    }

    pub fn has_branch_cut(self) -> bool {
        matches!(self, Self::Sqrt | Self::Log)
    }

    pub fn is_too_large(self, x: &Ball) -> bool {
        !self.has_branch_cut() && x.above().exponent() >= LARGEST_ARGUMENT
    }

    /// `None` if the ball is too large, or may touch a pole or a branch cut.
    pub fn apply(self, x: &Ball) -> Option<Ball> {
        let off_axis = x.mid.im.as_ref().is_some_and(|im| Magnitude::below(im) > x.radius);
        let right_of_zero = x.mid.re.is_sign_positive() && Magnitude::below(&x.mid.re) > x.radius;
        if self.is_too_large(x) || self.has_branch_cut() && !off_axis && !right_of_zero {
            return None;
        }
        macro_rules! at_midpoint {
            ($method:ident) => {
                match x.mid.im {
                    None => x.mid.map_real(|x, out| out.assign_round(x.$method(), Nearest)),
                    Some(_) => x
                        .mid
                        .map_complex(|z, out| out.assign_round(z.$method(), (Nearest, Nearest))),
                }
            };
        }
        let (mid, error) = match self {
            Self::Sqrt => at_midpoint!(sqrt_ref),
            Self::Exp => at_midpoint!(exp_ref),
            Self::Log => at_midpoint!(ln_ref),
            Self::Sin => at_midpoint!(sin_ref),
            Self::Cos => at_midpoint!(cos_ref),
            Self::Tan => return Some(Self::Sin.apply(x)?.mul(&Self::Cos.apply(x)?.inverse()?)),
        };
        let size = mid.above() + error;
        let slope = match self {
            Self::Sqrt => size / x.below(),
            Self::Exp => size * exp_above(x.radius),
            Self::Log => Magnitude::ONE / x.below(),
            _ => x
                .mid
                .im
                .as_ref()
                .map_or(Magnitude::ONE, |im| exp_above(Magnitude::above(im) + x.radius)),
        };
        Some(Ball { mid, radius: error + slope * x.radius })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Bits, Random, Scalar};
    use num_complex::Complex64;

    #[test]
    fn the_image_of_a_ball_holds_the_images_of_its_points() {
        let mut random = Random::new(4);
        let point = |z: Complex64| Ball::exact(Scalar::from_c64(z, Bits(200)));
        for round in 0..300 {
            let imaginary = f64::from(round % 2);
            let mut draw = |size: f64| {
                Complex64::new(random.signed_unit(), random.signed_unit() * imaginary) * size
            };
            let (centre, offset) = (draw(4.0), draw(0.07));
            let ball = Ball { radius: 0.1.into(), ..point(centre) }.with_bits(Bits(20));
            for function in Function::ALL {
                if let Some(image) = function.apply(&ball) {
                    assert!(function.apply(&point(centre + offset)).unwrap().may_meet(&image));
                }
            }
        }
    }
}
