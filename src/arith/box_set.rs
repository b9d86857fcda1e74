//! Which of many boxes may meet another, in a time that grows with the logarithm of their number.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;

use super::Located;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The weight of the imaginary part in a shadow. Any number below 1 that is not special will do.
const SLANT: f64 = 0.7548776662466927;
/// Shadows are filed together if their widths are within this many bits.
const CLASS_BITS: u32 = 8;

/// An interval of the real line that holds the projection of a box. It may be the whole line.
fn shadow(root: &Located) -> (f64, f64) {
    let centre = root.key.mid.re + SLANT * root.key.mid.im;
    let reach = 2.0 * root.key.radius + 4.0 * f64::EPSILON * root.key.mid.l1_norm();
    if (centre.abs() + reach).is_finite() { (centre, reach) } else { (0.0, f64::INFINITY) }
}

/// An integer that sorts as the double does.
fn rank(value: f64) -> i64 {
    let magnitude = value.abs().to_bits() as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

/// Shadows of about one width, so that a few wide boxes slow no search among the narrow ones.
#[derive(Default)]
struct Class {
    reach: f64,
    /// The rank of each centre, with the number of its box.
    centres: BTreeSet<(i64, usize)>,
}

/// An index to a list of boxes, which the caller keeps.
#[derive(Default)]
pub(crate) struct BoxIndex {
    classes: BTreeMap<u64, Class>,
}

impl BoxIndex {
    pub fn of(roots: &[Located]) -> Self {
        let mut index = Self::default();
        roots.iter().enumerate().for_each(|(number, root)| index.insert(number, root));
        index
    }

    pub fn insert(&mut self, number: usize, root: &Located) {
        let (centre, reach) = shadow(root);
        let exponent = reach.to_bits() >> (f64::MANTISSA_DIGITS - 1);
        let class = self.classes.entry(exponent / u64::from(CLASS_BITS)).or_default();
        class.reach = class.reach.max(reach);
        class.centres.insert((rank(centre), number));
    }

    /// The numbers of those indexed `roots` that may meet `other`.
    pub fn meeting<'a>(
        &'a self,
        roots: &'a [Located],
        other: &'a Located,
    ) -> impl Iterator<Item = usize> + 'a {
        let (centre, own) = shadow(other);
        let near = move |class: &'a Class| {
            let reach = own + class.reach;
            class.centres.range((rank(centre - reach), 0)..=(rank(centre + reach), usize::MAX))
        };
        let numbers = self.classes.values().flat_map(near).map(|entry| entry.1);
        numbers.filter(|&number| roots[number].may_meet(other))
    }
}

/// Boxes that are apart, numbered as they came.
#[derive(Default)]
pub(crate) struct BoxSet {
    boxes: Vec<Located>,
    index: BoxIndex,
}

impl BoxSet {
    /// The first box that `root` may meet.
    pub fn number_of(&self, root: &Located) -> Option<usize> {
        self.index.meeting(&self.boxes, root).min()
    }

    /// Adds a box unless it meets a known one, and returns the number of either.
    pub fn insert(&mut self, root: Located) -> usize {
        self.number_of(&root).unwrap_or_else(|| {
            self.index.insert(self.boxes.len(), &root);
            self.boxes.push(root);
            self.boxes.len() - 1
        })
    }

    pub fn extend(&mut self, roots: impl IntoIterator<Item = Located>) {
        roots.into_iter().for_each(|root| _ = self.insert(root));
    }

    /// Empties the set.
    pub fn take(&mut self) -> Vec<Located> {
        std::mem::take(self).boxes
    }
}

impl Deref for BoxSet {
    type Target = [Located];

    fn deref(&self) -> &[Located] {
        &self.boxes
    }
}

/// Whether no two boxes meet.
pub(crate) fn are_apart(roots: &[Located], control: &Control) -> Result<bool> {
    let mut index = BoxIndex::default();
    for (number, root) in roots.iter().enumerate() {
        control.check()?;
        if index.meeting(roots, root).next().is_some() {
            return Ok(false);
        }
        index.insert(number, root);
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::arith::{Ball, Bits, Enclosure, Random, Scalar};

    #[test]
    fn the_index_finds_what_a_scan_finds() {
        let mut random = Random::new(1);
        let mut root = || {
            let shift = [0, 0, 0, -2000, 2000][random.below(5) as usize];
            let radius = [0.0, 1e-9, 0.01, 0.5, 1.0][random.below(5) as usize];
            let mut coordinate = || {
                let mid = Complex64::new(random.below(5) as f64 - 2.0, random.below(2) as f64);
                Ball { mid: Scalar::from_c64(mid, Bits(100)), radius: radius.into() }.to_ball(shift)
            };
            Located::new(vec![coordinate(), coordinate()], 1)
        };
        let roots: Vec<Located> = (0..300).map(|_| root()).collect();
        let index = BoxIndex::of(&roots);
        for other in &roots {
            let scanned = (0..roots.len()).filter(|&k| roots[k].may_meet(other));
            assert_eq!(index.meeting(&roots, other).collect::<BTreeSet<_>>(), scanned.collect());
        }
    }
}
