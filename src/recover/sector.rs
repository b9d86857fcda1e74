//! Arguments of balls: whether a root is the principal one, and the angle of a cosine and a sine.

use rug::float::Constant::Pi;

use crate::arith::{Ball, Function};

/// Whether a real ball is above zero; `None` if it may be zero.
pub(super) fn is_positive(value: &Ball) -> Option<bool> {
    (!value.may_be_zero()).then(|| value.mid.re.is_sign_positive())
}

/// Whether the argument of `root` is within `π / index` of zero; `None` if it may be on the edge.
pub(super) fn is_principal(root: &Ball, index: u32) -> Option<bool> {
    if root.mid.im.is_none() {
        return is_positive(root);
    }
    let bits = root.bits();
    let edge = Ball::rounded(Pi, bits).mul(&Ball::rounded(index, bits).inverse()?);
    let size = Function::Sqrt.apply(&root.mul(&root.clone().conjugated()).real_part())?;
    is_positive(&root.real_part().sub(&size.mul(&Function::Cos.apply(&edge)?)))
}

/// The angle with a real part in [-π/2, π/2] and this cosine and sine, or the opposite ones.
/// Also tells whether they are the opposite ones. `None` if the balls are wide.
pub(super) fn reduced_angle(cos: &Ball, sin: &Ball) -> Option<(Ball, bool)> {
    let turned = sin.clone().times_i();
    let (forward, backward) = (cos.add(&turned), cos.sub(&turned));
    // Their product is 1, so the smaller has cancelled.
    let is_forward = forward.mid.above() >= backward.mid.above();
    let mut larger = if is_forward { forward } else { backward };
    let is_opposite = larger.mid.re.is_sign_negative();
    if is_opposite {
        larger.mid.negate();
    }
    let mut angle = Function::Log.apply(&larger)?.times_i();
    if is_forward {
        angle.mid.negate();
    }
    let is_real = cos.mid.im.is_none() && sin.mid.im.is_none();
    Some((if is_real { angle.real_part() } else { angle }, is_opposite))
}
