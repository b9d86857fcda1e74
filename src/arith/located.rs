//! Boxes around points of several coordinates.

use super::{Ball, Bits, Disc, Enclosure, Magnitude, Number, Random, Scalar};

/// A coordinate that may be zero is refined to this many bits below the others' accuracy.
const ZERO_MARGIN: i64 = 8;

/// A box that holds one root.
#[derive(Clone, Debug)]
pub(crate) struct Located {
    pub boxes: Vec<Ball>,
    pub multiplicity: usize,
    /// Encloses a fixed real combination of the coordinates, to tell most boxes apart at a glance.
    pub key: Disc,
}

/// What rounding may leave of a coordinate that is zero.
pub(crate) fn noise_of(point: &[Scalar]) -> Magnitude {
    let noise = |x: &Scalar| x.above().min(Magnitude::ONE).shifted(4 - i64::from(x.bits().0));
    point.iter().map(noise).max().unwrap_or_default()
}

impl Located {
    pub fn new(boxes: Vec<Ball>, multiplicity: usize) -> Self {
        let (mut key, mut random) = (Disc::default(), Random::new(0));
        for x in &boxes {
            key.add_product(
                false,
                &Disc::of(x, 0, Bits::DOUBLE),
                &Disc { mid: random.signed_unit().into(), radius: 0.0 },
            );
        }
        Self { boxes, multiplicity, key }
    }

    /// The box of the points that an approximation cannot be told from.
    pub fn near(point: Vec<Scalar>) -> Self {
        let zero = noise_of(&point);
        let blur = |x: &Scalar| x.above().shifted(16 - i64::from(x.bits().0)) + zero;
        Self::new(point.into_iter().map(|mid| Ball { radius: blur(&mid), mid }).collect(), 1)
    }

    pub fn midpoints(&self) -> Vec<Scalar> {
        self.boxes.iter().map(|x| x.mid.clone()).collect()
    }

    pub fn mirrored(&self) -> Self {
        let key = Disc { mid: self.key.mid.conj(), ..self.key };
        Self {
            boxes: self.boxes.iter().cloned().map(Ball::conjugated).collect(),
            multiplicity: self.multiplicity,
            key,
        }
    }

    #[inline]
    pub fn may_meet(&self, other: &Self) -> bool {
        self.key.may_meet(&other.key)
            && self.boxes.iter().zip(&other.boxes).all(|(a, b)| a.may_meet(b))
    }

    /// Makes zero what may be zero, and real what may be. If that is a guess, made at a precision
    /// of `doubt`, each box still holds all that it held, and what that precision cannot see.
    pub fn snap(&mut self, doubt: Option<Bits>) {
        let is_real = self.may_be_real();
        for x in &mut self.boxes {
            if x.may_be_zero() {
                let unseen = |bits: Bits| {
                    Magnitude::power_of_two(-i64::from(bits.0) / self.multiplicity as i64)
                };
                let radius = doubt.map_or(Magnitude::ZERO, |bits| x.above() + unseen(bits));
                *x = Ball { radius, ..x.zero_like() };
            } else if let Some(im) = x.mid.im.take_if(|_| is_real) {
                x.radius += doubt.map_or(Magnitude::ZERO, |_| Magnitude::above(&im));
            }
        }
    }

    pub fn may_be_real(&self) -> bool {
        self.boxes.iter().all(Ball::may_be_real)
    }

    pub fn possible_zeros(&self) -> Vec<usize> {
        (0..self.boxes.len()).filter(|&k| self.boxes[k].may_be_zero()).collect()
    }
}

/// Whether each coordinate has `wanted` bits, or is as narrow a box around zero.
pub(crate) fn is_refined(boxes: &[Ball], wanted: Bits) -> bool {
    let narrow = Magnitude::power_of_two(-i64::from(wanted.0) - ZERO_MARGIN);
    boxes.iter().all(|x| x.is_accurate_to(wanted) || x.may_be_zero() && x.radius <= narrow)
}
