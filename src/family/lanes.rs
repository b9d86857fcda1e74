//! One try with a template on up to four instances: elimination, eigenvalues and Newton's steps.
//!
//! With fewer instances than lanes, each fills several lanes, which then share its roots. So one
//! routine serves a batch and a single instance, and gives both the same bits.

use num_complex::Complex64;

use super::circuit::Slot;
use super::eigen::Eigen;
use super::equations::Equations;
use super::found::Found;
use super::newton::Newton;
use super::template::Template;
use crate::arith::Kernel;
use crate::arith::quad::{ComplexQuad, Mask, Packed, Quad, WIDTH};

/// The real eigenvalues alone are trusted if no pivot is below this share of its column, ...
pub(super) const FIRM_PIVOT: f64 = 1e-9;
/// ...if Newton's iteration moves none by more than this share, ...
pub(super) const MOST_DRIFT: f64 = 1e-5;
/// ...and if the others are at least this share away from the real line, beside the reach of rounding.
pub(super) const OFF_THE_LINE: f64 = 2e-3;
/// The matrix is off by about this share of its norm, divided by the least pivot. Two real
/// eigenvalues can leave the line by the square root of that, however small they are.
pub(super) const MATRIX_ERROR: f64 = f64::EPSILON;

/// What turns eigenvalues into roots, in real or in complex numbers.
struct Finisher<T> {
    newton: Newton<T>,
    scratch: Vec<T>,
    /// The eigenvalues of each instance.
    values: [Vec<Complex64>; WIDTH],
}

impl<T: Packed> Finisher<T> {
    fn new(equations: &Equations, degree: usize) -> Self {
        Self {
            newton: Newton::new(equations),
            scratch: vec![T::ZERO; 2 * (degree + equations.unknowns + 1)],
            values: [(); WIDTH].map(|()| Vec::with_capacity(degree)),
        }
    }

    /// Adds the root of each eigenvalue, and returns for each instance whether one drifted.
    #[inline(always)]
    fn finish(
        &mut self,
        attempt: &Attempt<'_>,
        eigen: &Eigen,
        slots: &[Slot],
        found: &mut [Found],
    ) -> [bool; WIDTH] {
        let count = found.len();
        let copies = WIDTH / count;
        let most = self.values[..count].iter().map(Vec::len).max().unwrap_or(0);
        let mut has_drifted = [false; WIDTH];
        for first in (0..most).step_by(copies) {
            let [mut re, mut im] = [Quad::ZERO; 2];
            let mut is_used = [false; WIDTH];
            for (lane, is_used) in is_used[..count * copies].iter_mut().enumerate() {
                if let Some(value) = self.values[lane % count].get(first + lane / count) {
                    (re.0[lane], im.0[lane], *is_used) = (value.re, value.im, true);
                }
            }
            let value = T::new(re, im);
            eigen.root(value, &mut self.scratch, &mut self.newton.point);
            self.newton.refine(attempt.equations, slots, Mask::new(is_used));
            let (mut drift, mut size) = (value, Quad::ZERO);
            for &(unknown, weight) in &attempt.template.weights {
                let part = self.newton.point[unknown].scaled(Quad::splat(weight));
                (drift, size) = (drift - part, size + part.size());
            }
            let is_far = drift.size().exceeds(size * Quad::splat(MOST_DRIFT));
            for lane in (0..WIDTH).filter(|&lane| is_used[lane]) {
                found[lane % count].add(&self.newton, lane);
                has_drifted[lane % count] |= is_far.has(lane);
            }
        }
        has_drifted
    }
}

/// What one try is to do.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub equations: &'a Equations,
    pub template: &'a Template,
    /// The inputs that the template gets in place of the true ones, to get away from special values.
    pub nudged: Option<&'a [f64]>,
    pub is_real: bool,
}

/// How a try went for one instance.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    /// The least pivot, as a share of its column.
    pub pivot: f64,
    /// Whether every real root was found, as far as the real ones alone can tell.
    pub has_all_real: bool,
}

pub(super) struct Lanes {
    kernel: Kernel,
    /// The circuit's slots at the true values, and at the nudged ones.
    slots: Vec<Slot>,
    nudged: Vec<Slot>,
    room: Vec<Quad>,
    eigen: Eigen,
    real: Finisher<Quad>,
    paired: Finisher<ComplexQuad>,
}

impl Lanes {
    pub fn new(equations: &Equations, templates: &[Template], degree: usize) -> Self {
        let room = templates.iter().map(Template::room).max();
        let slots = templates.iter().map(|it| it.slots).fold(equations.circuit.slots(), usize::max);
        Self {
            kernel: Kernel::chosen(),
            slots: vec![Slot::default(); slots],
            nudged: vec![Slot::default(); slots],
            room: vec![Quad::ZERO; room.unwrap_or(0)],
            eigen: Eigen::new(room.map_or(0, |_| degree), equations.unknowns + 1),
            real: Finisher::new(equations, degree),
            paired: Finisher::new(equations, degree),
        }
    }

    /// Computes the coefficients of the instances, whose inputs lie one after another.
    pub fn load(&mut self, equations: &Equations, inputs: &[f64]) {
        run_circuit(self.kernel, equations, inputs, &mut self.slots);
    }

    /// Adds the roots that Newton's iteration reaches from `points`, for the one loaded instance.
    pub fn refine(&mut self, equations: &Equations, points: &[Vec<Complex64>], found: &mut Found) {
        let newton = &mut self.paired.newton;
        for group in points.chunks(WIDTH) {
            for (k, x) in newton.point.iter_mut().enumerate() {
                let at = |lane: usize| group[lane % group.len()][k];
                *x = ComplexQuad::new(
                    Quad::from_fn(|lane| at(lane).re),
                    Quad::from_fn(|lane| at(lane).im),
                );
            }
            self.kernel.in_four_lanes(
                #[inline(always)]
                || newton.refine(equations, &self.slots, Mask::new([true; _])),
            );
            (0..group.len()).for_each(|lane| found.add(newton, lane));
        }
    }

    /// Adds the roots that it finds, for as many instances as were loaded.
    pub fn run(&mut self, attempt: Attempt<'_>, found: &mut [Found]) -> [Outcome; WIDTH] {
        let Self { kernel, slots, nudged, room, eigen, real, paired } = self;
        if let Some(inputs) = attempt.nudged {
            run_circuit(*kernel, attempt.equations, inputs, nudged);
        }
        let given = if attempt.nudged.is_some() { &mut *nudged } else { &mut *slots };
        let pivots = kernel.in_four_lanes(
            #[inline(always)]
            || attempt.template.reduce(given, room, &mut eigen.columns),
        );
        kernel.in_four_lanes(
            #[inline(always)]
            || eigen.decompose(),
        );
        for lane in 0..found.len() {
            eigen.values(lane, &mut real.values[lane], &mut paired.values[lane]);
        }
        let has_drifted = kernel.in_four_lanes(
            #[inline(always)]
            || real.finish(&attempt, eigen, slots, found),
        );
        let mut outcomes = [Outcome::default(); WIDTH];
        for (lane, found) in found.iter().enumerate() {
            let reach = eigen.norm.0[lane] * (MATRIX_ERROR / pivots.0[lane]).sqrt();
            let is_off = |value: &Complex64| value.im > OFF_THE_LINE * value.re.abs() + reach;
            let has_all_real = pivots.0[lane] > FIRM_PIVOT
                && !has_drifted[lane]
                && found.sharp() == real.values[lane].len()
                && paired.values[lane].iter().all(is_off);
            outcomes[lane] = Outcome { pivot: pivots.0[lane], has_all_real };
        }
        if !attempt.is_real {
            kernel.in_four_lanes(
                #[inline(always)]
                || paired.finish(&attempt, eigen, slots, found),
            );
        }
        outcomes
    }
}

fn run_circuit(kernel: Kernel, equations: &Equations, inputs: &[f64], slots: &mut [Slot]) {
    let length = equations.circuit.inputs;
    let starts: [usize; WIDTH] = std::array::from_fn(|lane| lane * length % inputs.len());
    for (k, slot) in slots[..length].iter_mut().enumerate() {
        *slot = Slot::exact(Quad::from_fn(|lane| inputs[starts[lane] + k]));
    }
    equations.derived.widen(&mut slots[..length]);
    kernel.in_four_lanes(
        #[inline(always)]
        || equations.circuit.run(slots),
    );
}
