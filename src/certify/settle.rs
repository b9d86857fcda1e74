//! From boxes that hold all the roots to what no box can show alone: which coordinates are exactly
//! zero, which roots are exactly real, and how many digits tell the roots apart.

use std::collections::BTreeSet;

use crate::arith::{BoxIndex, Located};
use crate::engine::Recipe;
use crate::ideal::side_by_side;
use crate::poly::{Constant, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The ideal of the roots of `recipe` that also satisfy `more`.
///
/// `more` gets its own copy of the eliminated variables: a root and its conjugate may coincide
/// although the points that they are projections of do not.
pub(crate) fn joined(recipe: &Recipe, more: Vec<Polynomial>) -> Result<Recipe> {
    let system = System::new(recipe.system.shared_vars().clone(), more);
    let is_hidden = |name: &String| !recipe.vars().contains(name);
    let is_mirror_image = system.iter().flat_map(Polynomial::used_vars).any(is_hidden);
    let stages = if is_mirror_image { recipe.stages.clone() } else { Vec::new() };
    Ok(side_by_side(recipe, &Recipe { system, stages, ..recipe.clone() }))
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
        let index = BoxIndex::of(roots);
        let images_met = |root: &Located| {
            self.control.check().map(|()| index.meeting(roots, &root.mirrored()).count())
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
