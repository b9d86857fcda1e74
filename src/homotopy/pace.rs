//! The steps of one path: which are accepted, how long the next is, and how the path ends.
//!
//! A step is judged by the ratio of its first two Newton corrections. That measures the error of
//! the prediction against the distance to other paths, whatever the scale.
//!
//! Near `s = 0` a hard path is a power of `s` for many orders of magnitude, each of which would take
//! a cubic six steps. So leaps are tried there, which divide `s` by a growing factor.

use crate::arith::Bits;

/// No step is longer, so that a path that starts slowly does not leap to a wrong end.
const LONGEST_STEP: f64 = 0.25;
const FIRST_STEP: f64 = 0.02;
/// A path has stopped once its step is this small a part of what remains.
const SHORTEST_STEP: f64 = 1e-10;
/// A step is accepted up to this many times the contraction that is aimed at.
const TOLERANCE: f64 = 5.0;
/// The first correction aims at this many times the contraction, relative to the point.
const ERROR_PER_AIM: f64 = 4.0;
/// Rounding has taken over once this many shorter steps were no more accurate.
const MOST_STALLS: u32 = 3;
/// Corrections are taken for rounding up to this many times one that was.
const NOISE_MARGIN: f64 = 30.0;
const MOST_FINAL_CORRECTIONS: u32 = 7;
/// A path is not classed by its trend while more than this remains.
const ENDGAME: f64 = 1e-2;
/// The least power of `1 / s` that counts as growth.
const LEAST_GROWTH: f64 = 0.03;
/// Growth is steady if a step changes it by less than this part.
const STEADY: f64 = 0.01;
/// The least and the greatest logarithm of the factor of a leap.
const SHORTEST_LEAP: f64 = 0.6;
const LONGEST_LEAP: f64 = 20.0;
/// Ordinary steps between two tries at leaping.
const STEPS_PER_TRY: u32 = 4;
/// A path that slows down with a higher power of `s` is about to arrive, and does not leap.
const ARRIVING: f64 = 0.8;
/// Beyond these, products of coordinates or of corrections leave the range of doubles.
const LARGEST: f64 = 1e100;
const SMALLEST: f64 = 1e-270;

/// How a path ends. Nothing here is proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// At a root at which Newton's method converges quadratically.
    Regular,
    /// At a finite point at which it does not: a multiple root, a tight cluster, or a curve.
    Singular,
    /// Towards infinity, or towards a root that is beyond the horizon.
    Diverged,
    /// Lost on the way.
    Failed,
}

/// How closely, and how far, paths are followed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Care {
    /// The ratio of the second correction to the first that steps aim at.
    pub aim: f64,
    /// A path that still grows steadily when this much remains has diverged. Any other is followed
    /// to the square of it.
    pub horizon: f64,
    /// Linear systems solved for one path.
    pub most_ticks: u32,
    /// A path goes on while rounding moves its points by no more than this, relatively.
    pub most_noise: f64,
    /// Errors are relative in coordinates down to this power of the [`Resolution::floor`].
    pub faintness: f64,
}

impl Care {
    /// Brings nearly all paths to well-scaled roots, and wastes little on the others.
    pub const BRISK: Self =
        Self { aim: 0.04, horizon: 1e-5, most_ticks: 1000, most_noise: 0.0, faintness: 0.5 };

    /// As far as a precision of `bits` can see.
    pub fn thorough(bits: Bits) -> Self {
        Self {
            aim: 0.015,
            horizon: SMALLEST,
            most_ticks: 1000 + 10 * bits.0,
            most_noise: 1e-5,
            faintness: 1.3,
        }
    }
}

/// What a precision can tell apart, relative to a point.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    /// A correction this small is accepted as it is: it is about what rounding does to a double root.
    pub floor: f64,
    /// A correction this small is rounding alone.
    rounding: f64,
}

impl Resolution {
    pub fn of(bits: Bits) -> Self {
        let power = |share: f64| (-share * f64::from(bits.0)).exp2().max(SMALLEST);
        Self { floor: power(0.45), rounding: power(0.85) }
    }
}

/// What one Newton correction told about the point that it corrected.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    /// The correction, relative to the coordinates.
    pub error: f64,
    /// The largest coordinate.
    pub size: f64,
    /// The largest power of `1 / s` that a coordinate above 1 grows with.
    pub growth: f64,
    /// The largest change of a coordinate for a unit of `log s`, relative if it is above 1.
    pub speed: f64,
    /// The same, relative to small coordinates too.
    pub drift: f64,
}

/// What to do with the point that was just corrected.
pub(super) enum Verdict {
    Correct,
    /// Keep it, and predict the next.
    Accept,
    /// Predict a nearer one.
    Reject,
    /// The path ends at it.
    Arrive(Fate),
    /// The path ends at the last point that was kept.
    Stop(Fate),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// The values of `s` at the last two points kept, and at the one being corrected.
    pub older: f64,
    pub newer: f64,
    pub trial: f64,
    /// Whether the trial is to be predicted by powers of `s`.
    pub is_leap: bool,
    /// Ordinary steps since the last leap.
    steps: u32,
    corrections: u32,
    first_error: f64,
    last_error: f64,
    /// The length that the last accepted step should have had.
    ideal: f64,
    /// The first correction of the last step, if it was rejected.
    rejected: Option<f64>,
    stalls: u32,
    /// The corrections that rounding has been seen to cause on this path.
    noise: f64,
    ticks: u32,
    /// At the last point kept.
    trend: Reading,
}

impl Pace {
    pub fn new() -> Self {
        Self { older: 1.0, newer: 1.0, trial: 1.0, ..Self::default() }
    }

    pub fn judge(&mut self, reading: Reading, care: Care, resolution: Resolution) -> Verdict {
        let error = if reading.error.is_finite() { reading.error } else { f64::MAX };
        let contraction = error / self.last_error;
        if self.corrections == 0 {
            self.first_error = error;
        }
        self.last_error = error;
        self.corrections += 1;
        self.ticks += 1;
        if self.ticks > care.most_ticks {
            return Verdict::Stop(self.fate());
        }
        let is_first = self.corrections == 1;
        let is_tiny = error < resolution.floor.max(self.noise);
        let contraction = if is_first { 0.0 } else { contraction };
        // At the end, Newton's method may take a point from near infinity to another path's root.
        let error_per_aim = if self.trial == 0.0 { 1.0 } else { ERROR_PER_AIM };
        let excess = contraction.max(self.first_error / error_per_aim) / care.aim;
        if excess > TOLERANCE && !is_tiny {
            return self.reject(excess, care, resolution);
        }
        if self.trial == 0.0 {
            return self.finish(error, care, resolution);
        }
        if is_first && !is_tiny {
            return Verdict::Correct;
        }
        // Below the floor, a poor contraction is only rounding.
        self.accept(reading, if is_tiny { excess.min(0.3) } else { excess }, care, resolution)
    }

    /// At a multiple root the first correction can look quadratic, but no later one does.
    fn finish(&mut self, error: f64, care: Care, resolution: Resolution) -> Verdict {
        let is_tiny = error < resolution.floor.max(self.noise);
        let has_plunged = self.corrections >= 3 && error < 1e-3 * self.first_error;
        if error < resolution.rounding || has_plunged && error < 1e-2 * resolution.floor {
            Verdict::Arrive(Fate::Regular)
        } else if self.corrections < MOST_FINAL_CORRECTIONS {
            Verdict::Correct
        } else if is_tiny {
            Verdict::Arrive(Fate::Singular)
        } else {
            self.reject(TOLERANCE, care, resolution)
        }
    }

    fn accept(
        &mut self,
        reading: Reading,
        excess: f64,
        care: Care,
        resolution: Resolution,
    ) -> Verdict {
        let step = self.newer - self.trial;
        let is_steady = (reading.growth - self.trend.growth).abs() < STEADY * reading.growth;
        let leap = (self.newer / self.trial).ln();
        let slowing = (self.trend.drift / reading.drift).ln() / leap;
        (self.older, self.newer, self.trend) = (self.newer, self.trial, reading);
        let is_escaping = is_steady && reading.growth > LEAST_GROWTH && self.newer < care.horizon;
        let deepest = (care.horizon * care.horizon).max(SMALLEST);
        if is_escaping || reading.size > LARGEST || self.newer < deepest {
            return Verdict::Arrive(self.fate());
        }
        self.rejected = None;
        self.steps += 1;
        if self.is_at_rest(resolution) {
            (self.is_leap, self.trial, self.corrections) = (false, 0.0, 0);
            return Verdict::Accept;
        }
        let may_leap = self.newer < ENDGAME && slowing < ARRIVING;
        if self.is_leap {
            self.leap(if may_leap { leap * excess.sqrt().recip().clamp(0.7, 2.0) } else { 0.0 });
            return Verdict::Accept;
        }
        if may_leap && self.steps > STEPS_PER_TRY {
            self.leap(SHORTEST_LEAP);
            return Verdict::Accept;
        }
        // The error is of fourth order in the step. Steps that had to shrink will shrink further.
        let ideal = step * excess.sqrt().sqrt().recip().min(2.5);
        let trend = (ideal / self.ideal).clamp(0.6, 1.0);
        self.ideal = ideal;
        self.aim_at(if step > 0.0 { ideal * trend } else { FIRST_STEP });
        Verdict::Accept
    }

    /// Whether what remains of `s` cannot move the point by more than the precision shows.
    fn is_at_rest(&self, resolution: Resolution) -> bool {
        self.newer < ENDGAME && self.trend.drift < resolution.floor
    }

    fn reject(&mut self, excess: f64, care: Care, resolution: Resolution) -> Verdict {
        if self.is_at_rest(resolution) {
            return Verdict::Stop(self.fate());
        }
        if self.is_leap {
            self.leap((self.newer / self.trial).ln() / 3.0);
            return Verdict::Reject;
        }
        let step = self.newer - self.trial;
        let error = self.first_error;
        let has_stalled = |before: f64| error > 0.7 * before && error < 1e-2;
        if self.rejected.replace(error).is_some_and(has_stalled) {
            if error < care.most_noise {
                self.noise = self.noise.max(NOISE_MARGIN * error);
            } else {
                self.stalls += 1;
            }
        }
        if self.stalls >= MOST_STALLS || step < SHORTEST_STEP * self.newer {
            return Verdict::Stop(self.fate());
        }
        self.aim_at(step * excess.sqrt().sqrt().recip().clamp(0.25, 0.6));
        Verdict::Reject
    }

    /// Aims at a leap of this logarithm, or at an ordinary step if that is too short.
    fn leap(&mut self, length: f64) {
        // A cubic through knots that are a leap apart is no better than a tangent.
        let share = if self.older > 2.0 * self.newer {
            0.05
        } else {
            (1.0 - self.newer / self.older) / 1.2
        };
        self.aim_at(share * self.newer);
        (self.is_leap, self.steps, self.ideal) = (length >= SHORTEST_LEAP, 0, 0.0);
        if self.is_leap {
            self.trial = self.newer * (-length.min(LONGEST_LEAP)).exp();
        }
    }

    fn aim_at(&mut self, step: f64) {
        let step = step.min(LONGEST_STEP);
        self.trial = if 1.2 * step < self.newer { self.newer - step } else { 0.0 };
        self.corrections = 0;
    }

    pub fn growth(&self) -> f64 {
        self.trend.growth
    }

    /// Where a path that stops short was heading.
    fn fate(&self) -> Fate {
        if self.newer > ENDGAME {
            Fate::Failed
        } else if self.trend.growth > LEAST_GROWTH {
            Fate::Diverged
        } else if self.trend.speed < 0.1 {
            Fate::Singular
        } else {
            Fate::Failed
        }
    }
}
