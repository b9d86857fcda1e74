//! From boxes that hold all the roots to what no box can show alone: which coordinates are exactly
//! zero, which roots are exactly real, and how many digits tell the roots apart.

use std::collections::BTreeSet;

use crate::arith::{Ball, Bits, Disc, Enclosure, Magnitude, Random, Scalar};
use crate::control::Control;
use crate::engine::Recipe;
use crate::error::Result;
use crate::poly::{Constant, Polynomial, System};

/// A box that holds one root.
#[derive(Clone, Debug)]
pub(crate) struct Located {
    pub boxes: Vec<Ball>,
    pub multiplicity: usize,
    /// Encloses a fixed real combination of the coordinates, to tell most boxes apart at a glance.
    pub key: Disc,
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
    pub fn near(point: &[Scalar]) -> Self {
        let largest = point.iter().map(Scalar::above).max().unwrap_or_default();
        let blur = |x: &Scalar| {
            x.above().shifted(16 - i64::from(x.bits().0))
                + largest.shifted(4 - i64::from(x.bits().0))
        };
        Self::new(point.iter().map(|x| Ball { mid: x.clone(), radius: blur(x) }).collect(), 1)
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

    fn may_be_real(&self) -> bool {
        self.boxes
            .iter()
            .all(|x| x.mid.im.as_ref().is_none_or(|im| Magnitude::below(im) <= x.radius))
    }

    fn possible_zeros(&self) -> Vec<usize> {
        (0..self.boxes.len()).filter(|&k| self.boxes[k].may_be_zero()).collect()
    }
}

/// Whether no two boxes meet.
pub(crate) fn are_apart(roots: &[Located], control: &Control) -> Result<bool> {
    for (k, root) in roots.iter().enumerate() {
        control.check()?;
        if roots[..k].iter().any(|other| other.may_meet(root)) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The ideal of the roots of `recipe` that also satisfy `more`.
///
/// `more` gets its own copy of the eliminated variables: a root and its conjugate may coincide
/// although the points that they are projections of do not.
pub(crate) fn joined(recipe: &Recipe, more: Vec<Polynomial>) -> Result<Recipe> {
    let system = &recipe.system;
    let (hidden, kept) = system.vars().split_at(recipe.eliminated);
    let stem = |k: usize| format!("copy{k}_");
    let copies: Vec<String> = (0..hidden.len()).map(|k| system.unused_name(&stem(k))).collect();
    let renamed = |polynomial: &Polynomial| {
        Polynomial::from_terms(
            copies.iter().chain(kept),
            polynomial.over(system.shared_vars()).terms().map(|(c, powers)| (c.clone(), powers)),
        )
    };
    let more = more.iter().map(renamed).collect::<Result<Vec<_>>>()?;
    let vars = copies.iter().chain(system.vars()).cloned().collect();
    Ok(Recipe {
        system: System::new(vars, system.iter().cloned().chain(more)),
        order: recipe.order.clone(),
        eliminated: 2 * recipe.eliminated,
        radical: false,
    })
}

/// Counts distinct roots by modular runs.
pub(crate) struct Judge<'a, F> {
    pub system: &'a System,
    pub vars: &'a [String],
    /// The number of distinct roots that also satisfy further equations.
    pub count_with: F,
    pub control: &'a Control,
}

impl<F: Fn(Vec<Polynomial>) -> Result<usize>> Judge<'_, F> {
    /// Whether each coordinate that may be zero is zero, and each root that may be real is real.
    pub fn is_settled(&self, roots: &[Located]) -> Result<bool> {
        Ok(self.possible_zeros_are_zero(roots)? && self.possibly_real_roots_are_real(roots)?)
    }

    /// Every root at which some variables vanish has a box that allows it. If as many boxes allow
    /// it as there are such roots, all of them are such roots.
    fn possible_zeros_are_zero(&self, roots: &[Located]) -> Result<bool> {
        let zeros: Vec<Vec<usize>> =
            roots.iter().map(Located::possible_zeros).filter(|zeros| !zeros.is_empty()).collect();
        let mut patterns: BTreeSet<Vec<usize>> = zeros.iter().cloned().collect();
        // More vanishing variables make a smaller system, but the sets of them can be many.
        if patterns.len() > 4 * self.vars.len() {
            patterns = zeros.iter().flatten().map(|&k| vec![k]).collect();
        }
        for pattern in patterns {
            let allowing =
                zeros.iter().filter(|own| pattern.iter().all(|k| own.contains(k))).count();
            if (self.count_with)(Polynomial::variable_list(pattern.iter().map(|&k| &self.vars[k])))?
                != allowing
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A root is real if its conjugate is a root too, and can lie in no box but its own.
    fn possibly_real_roots_are_real(&self, roots: &[Located]) -> Result<bool> {
        let images_met = |root: &Located| {
            let image = root.mirrored();
            self.control
                .check()
                .map(|()| roots.iter().filter(|other| other.may_meet(&image)).count())
        };
        let candidates = roots
            .iter()
            .filter(|root| root.may_be_real())
            .map(images_met)
            .collect::<Result<Vec<usize>>>()?;
        if candidates.is_empty() || candidates.iter().any(|&met| met != 1) {
            return Ok(candidates.is_empty());
        }
        if self.system.constants().all(Constant::is_real) {
            return Ok(true);
        }
        let mirrored = roots
            .iter()
            .map(images_met)
            .collect::<Result<Vec<usize>>>()?
            .into_iter()
            .filter(|&met| met > 0)
            .count();
        Ok((self.count_with)(
            self.system.iter().map(|p| p.map_coefficients(Constant::conjugate)).collect(),
        )? == mirrored)
    }
}
