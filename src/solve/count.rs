//! How many roots there are, as the methods hand it on.

use std::sync::Arc;

use num_complex::Complex64;

use crate::coeff::Evidence;
use crate::engine::run::Recording;

/// Below this many roots, eigenvalues and the univariate representation are quicker than paths.
pub(super) const SEARCH_FROM: usize = 24;

/// The number of roots with multiplicity, and what was learnt with it.
pub(super) struct Count {
    pub roots: usize,
    pub evidence: Evidence,
    pub recording: Option<Arc<Recording>>,
    /// Whether that run gives the matrix of each variable.
    pub has_matrices: bool,
    /// Starting points, if the eigenproblem was solved on the way.
    pub points: Option<Vec<Vec<Complex64>>>,
}

impl Count {
    pub fn new(roots: usize, evidence: Evidence) -> Self {
        Self { roots, evidence, recording: None, has_matrices: false, points: None }
    }
}
