//! What was found under one reading of the noise, and how firmly the data settle it.

use super::LEVEL;
use super::locate::FittedRoot;
use super::multiple::Factorization;
use super::noisy_system::{NoisySystem, largest_share};
use crate::coeff::Evidence;
use crate::ideal::Fit;
use crate::solve::{Root, Solutions};

/// The data settle the structure if it holds over all these multiples of the noise.
const SETTLED: [f64; 2] = [2.0, 10.0];
/// A cluster whose radius is this fraction of its size is hardly one root.
const WIDE: f64 = 0.25;
/// A cluster is in doubt if unrelated roots form one like it more often than this.
const BY_CHANCE: f64 = 1e-4;
/// Rounding seldom leaves residuals of this many times their usual size.
const BEYOND_ROUNDING: f64 = 2.0;
/// Multiplicities are believed if they pin each root to this share of the distance to the next.
const SHARP: f64 = 1e-3;

const VAGUE: &str = "The data are so vague that the roots of nearby systems fill wide regions, or \
    even a curve. If the decimals are exact, leave out the tolerance.";
const MERGED: &str = "Roots that the noise cannot separate are listed as one multiple root. They \
    may also be distinct, within its radii.";

pub(super) struct Findings {
    pub roots: Vec<FittedRoot>,
    /// The roots that the noise can carry to infinity, with multiplicity.
    pub unbounded: usize,
    /// Those of `roots` that it can too, but that may well be meant.
    pub loose: usize,
    /// The roots of the square subsystem that no path reached.
    pub unreached: usize,
    /// The multiple of the noise that the structure needs.
    pub needed: f64,
    /// The multiples at which two roots merge, and at which one more point fits.
    pub merging: f64,
    pub next: f64,
    /// Whether the points that fit fill so much room that they could hold a curve.
    pub is_vague: bool,
    /// Notes, and notes that make the answer ambiguous.
    pub remarks: Vec<String>,
    pub doubts: Vec<String>,
}

impl Default for Findings {
    fn default() -> Self {
        Self {
            roots: Vec::new(),
            unbounded: 0,
            loose: 0,
            unreached: 0,
            needed: 0.0,
            merging: f64::INFINITY,
            next: f64::INFINITY,
            is_vague: false,
            remarks: Vec::new(),
            doubts: Vec::new(),
        }
    }
}

fn multiplicities(roots: &[FittedRoot]) -> Vec<usize> {
    let mut counts: Vec<usize> = roots.iter().map(|root| root.multiplicity).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    counts
}

pub(super) fn note_on_dropped(count: usize) -> Option<String> {
    let roots = if count == 1 { "root" } else { "roots" };
    (count > 0)
        .then(|| format!("Dropped {count} large {roots} that the noise can carry to infinity."))
}

impl FittedRoot {
    /// The largest radius, as a fraction of the size of its coordinate.
    fn width(&self, data: &NoisySystem) -> f64 {
        largest_share(&self.fitted.radii, &data.scales(&self.fitted.point)).0.to_f64()
    }

    /// Roughly how often some of `degree` unrelated roots lie as close as those of this cluster.
    /// In one variable they have the least room to miss each other.
    fn chance(&self, data: &NoisySystem, degree: usize) -> f64 {
        let pairs = (degree * (degree - 1) / 2) as f64;
        let count = self.multiplicity as f64;
        match data.units.len() {
            1 => (pairs * self.width(data)).powf(count),
            _ => pairs * self.width(data).powf(count),
        }
    }
}

impl Findings {
    pub fn degree(&self) -> usize {
        self.roots.iter().map(|root| root.multiplicity).sum()
    }

    fn has_wide_cluster(&self, data: &NoisySystem) -> bool {
        self.roots.iter().any(|root| root.multiplicity > 1 && root.width(data) > WIDE)
    }

    /// Whether a cluster may hold several multiple roots, or be pinned down by its multiplicity.
    pub fn may_factor(&self, data: &NoisySystem) -> bool {
        self.roots.iter().any(|root| root.multiplicity > 2) || self.has_wide_cluster(data)
    }

    /// Takes the roots of `found` where they say more than the clusters do, and are no accident.
    pub fn refined_by(mut self, found: Factorization, data: &NoisySystem) -> Self {
        let counts = multiplicities(&found.roots);
        let agrees = counts == multiplicities(&self.roots);
        if found.blur > SHARP || agrees && !self.has_wide_cluster(data) {
            self.doubts.extend((!agrees).then(|| {
                format!(
                    "A polynomial within the noise has roots of the multiplicities {counts:?}, but \
                     the data are too coarse to single it out."
                )
            }));
            return self;
        }
        let remark = format!(
            "These are the roots of the nearby polynomial that has the fewest, and the radii hold \
             for these multiplicities. Without them, the noise leaves only clusters of {:?} roots.",
            multiplicities(&self.roots)
        );
        Self {
            needed: found.roots[0].fitted.misfit,
            merging: 0.5 / found.blur,
            roots: found.roots,
            remarks: vec![remark],
            ..Self::default()
        }
    }

    /// How many roots of coarse data fit worse than rounding explains, while another does not. A
    /// near symmetry of the equations makes such ghosts.
    fn ghosts(&self, data: &NoisySystem) -> usize {
        if !data.is_coarse() || !data.prefers_plain() {
            return 0;
        }
        let count = self.roots.iter().filter(|root| root.excess > BEYOND_ROUNDING).count();
        if count < self.roots.len() { count } else { 0 }
    }

    /// Adds the notes on close decisions. `noise` is the tolerance that one multiple stands for.
    fn review(&mut self, data: &NoisySystem, noise: f64) {
        self.remarks.extend(note_on_dropped(self.unbounded));
        let Self { loose, unreached, .. } = *self;
        self.doubts.extend((loose > 0).then(|| {
            format!(
                "The noise can carry {loose} of the roots to infinity, so there may be that many \
                 fewer."
            )
        }));
        self.doubts.extend((unreached > 0).then(|| {
            format!(
                "A square subsystem has {unreached} roots that paths in doubles did not reach. Such \
                 roots mostly come from rounding, but a very large or nearly multiple solution \
                 may be missing."
            )
        }));
        let ghosts = self.ghosts(data);
        self.doubts.extend((ghosts > 0).then(|| {
            format!(
                "Rounding does not explain the residuals of {ghosts} of the roots, so there may be \
                 that many fewer."
            )
        }));
        let close_calls = [
            (self.needed > SETTLED[0], self.needed, "below", "a root splits or no longer fits"),
            (self.merging < SETTLED[1], self.merging, "above", "a root is no longer simple"),
            (self.next < SETTLED[1], self.next, "above", "one more point fits"),
        ];
        for (_, level, side, change) in close_calls.into_iter().filter(|call| call.0) {
            let tolerance = level * noise;
            self.doubts.push(format!(
                "The data do not settle the roots: {side} the tolerance {tolerance:.1e}, {change}."
            ));
        }
        let merged = self.roots.iter().filter(|root| root.is_merged);
        let chances = merged.map(|root| root.chance(data, self.degree()));
        match chances.reduce(f64::max) {
            Some(chance) if chance > BY_CHANCE => self.doubts.push(MERGED.to_owned()),
            Some(_) => self.remarks.push(MERGED.to_owned()),
            None => {}
        }
        if self.is_vague || self.has_wide_cluster(data) {
            self.doubts.push(VAGUE.to_owned());
        }
    }

    pub fn into_solutions(mut self, data: &NoisySystem, digits: u32) -> Solutions {
        // Where only some coefficients are inexact, they can weigh more at a root than overall.
        let at_root = |root: &FittedRoot| root.fitted.backward_error / root.fitted.misfit.max(1.0);
        let noise = self.roots.iter().map(at_root).fold(data.noise.to_f64(), f64::max);
        self.review(data, noise);
        let errors = self.roots.iter().map(|root| root.fitted.backward_error);
        let end = (self.merging.min(self.next) * noise).min(1.0).max(LEVEL * noise);
        let fit = Fit {
            is_ambiguous: !self.doubts.is_empty(),
            ..Fit::new(LEVEL * noise, errors.fold(0.0, f64::max), self.needed * noise..=end)
        };
        let root = |FittedRoot { fitted, multiplicity, .. }| Root {
            system: data.system.clone(),
            boxes: data.boxes(fitted),
            digits,
            multiplicity,
            is_certified: false,
        };
        let roots = self.roots.into_iter().map(root).collect();
        let notes = [data.system.notes(), &self.remarks, &self.doubts].concat();
        let mut solutions = Solutions::new(data.system.vars(), roots, Evidence::Tolerance, notes);
        solutions.fit = Some(fit);
        solutions
    }
}
