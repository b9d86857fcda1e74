//! From paths to proven simple roots: which start system serves, and which paths get more care.
//!
//! Every path is first followed briskly in doubles. While roots are missing, those paths that
//! gave no root of their own are followed again, further and in more precision.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::course::Course;
use super::endgame;
use crate::arith::expansion::{Fourfold, Twice};
use crate::arith::{Bits, Scalar};
use crate::certify::multiple_roots::MultipleRoots;
use crate::certify::simple_roots::{Label, SimpleRoots};
use crate::homotopy::tracker::End;
use crate::homotopy::{Care, Fate, Monodromy, Point, Rival, Starts, WAVE, polished};
use crate::runtime::control::Phase;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// Paths that show what share of a start system arrives.
const SAMPLE: u64 = 48;
/// With this share, no other start system is looked for.
const GOOD_SHARE: f64 = 0.8;
/// Paths go before the count if they promise this share of the bound.
const HOPEFUL_SHARE: f64 = 0.7;
/// The search for a start system may take this part of what the paths would cost without it.
pub(super) const SURVEY_SHARE: f64 = 0.25;
/// The most nanoseconds that it takes when there is no count to fall back on.
const LONGEST_SURVEY: f64 = 3e10;
/// Without a count, so many pending paths of each kind are followed again in any case: in
/// doubles, and in pairs of them.
const SAMPLES_OF_RETRIES: [usize; 2] = [2048, 256];
/// No start system with more paths is used.
const MOST_PATHS: u64 = 1 << 32;
/// With more paths for each distinct root, the multiple ones are left to the representation.
const MOST_PATHS_PER_ROOT: u64 = 200;
/// Paths that are followed again between two looks at the count: in lanes, and one at a time.
const WAVES_OF_RETRIES: [usize; 2] = [128, 8];
/// The precisions that cost little.
const SHORT_FLOATS: [Bits; 2] = [Bits::DOUBLE, Twice::BITS];
/// The others. The last sees as far as the steps, which are doubles, go.
const LONG_FLOATS: [Bits; 3] = [Fourfold::BITS, Bits(511), Bits(1023)];
/// What the proof makes of a root in doubles with one Newton step.
const ONE_STEP: Bits = Bits(85);
/// So many singular ends are followed in more than doubles before the primes are asked for multiple roots.
const FEW_SINGULAR: usize = 16;
/// The rounds of monodromy: the precision, and the fruitless arcs that end it.
const LOOPS: [(Bits, usize); 2] = [(Bits::DOUBLE, 2), (Twice::BITS, 4)];

/// What is known of the roots beside the proven ones.
pub(super) struct Quarry<'a> {
    /// Their number with multiplicity.
    pub count: usize,
    /// The number of simple ones, if primes can tell. It is dear at first.
    pub simple: &'a dyn Fn() -> Result<Option<usize>>,
    /// No step is taken that costs more nanoseconds.
    pub budget: f64,
    /// Nor is one in long floats that costs more than this, the exact representation. It is dear too.
    pub lift: &'a dyn Fn() -> Result<f64>,
    /// Further starting points, cheaper than loops in pairs of doubles. None for many roots.
    pub eigenvectors: &'a dyn Fn() -> Result<Vec<Point>>,
}

impl Quarry<'_> {
    /// Whether so many singular ends make up for nearly all the roots that are missing.
    fn is_explained_by(&self, singular: usize, simple: &SimpleRoots<'_>) -> bool {
        singular as f64 >= GOOD_SHARE * self.count.saturating_sub(simple.found().len()) as f64
    }

    /// No search finds a multiple root, so this lowers the aim to the simple ones.
    fn take_census(&self, simple: &mut SimpleRoots<'_>) -> Result<()> {
        if !simple.is_complete() {
            simple.count = (self.simple)()?.unwrap_or(self.count);
        }
        Ok(())
    }
}

/// Paths that gave no root of their own.
#[derive(Default)]
struct Pending {
    /// They were lost, or share their end, or it was not proven.
    doubtful: Vec<u64>,
    singular: Vec<u64>,
    /// With the power of `1 / s` that each grew with.
    diverged: Vec<(f64, u64)>,
}

impl Pending {
    /// Empties the doubtful, the singular and the diverged. Of the last, those that grew slowest
    /// come first, since they are the likeliest to turn towards a root.
    fn take(&mut self) -> [Vec<u64>; 3] {
        let Self { doubtful, singular, mut diverged } = take(self);
        diverged.sort_by(|a, b| a.0.total_cmp(&b.0));
        [doubtful, singular, diverged.into_iter().map(|(_, path)| path).collect()]
    }
}

/// The paths of one start system, and what became of them.
struct Paths<'a> {
    course: &'a Course,
    starts: Starts<'a>,
    /// Those below this number have been followed.
    followed: u64,
    /// The path that led to each root.
    owners: FxHashMap<Label, u64>,
    pending: Pending,
}

pub(super) struct Chase<'a> {
    paths: Paths<'a>,
    /// No system with these terms has more isolated roots. If it has as many, it has nothing else.
    pub bound: u64,
    /// The budget of the last survey; infinite if no other would find more.
    surveyed: f64,
}

pub(super) fn scalars(points: Vec<Point>) -> Vec<Vec<Scalar>> {
    let scalar = |x| Scalar::from_c64(x, Bits::DOUBLE);
    points.into_iter().map(|point| point.into_iter().map(scalar).collect()).collect()
}

impl<'a> Chase<'a> {
    pub fn new(course: &'a Course) -> Self {
        let starts = Starts::total_degree(&course.equations);
        Self { bound: starts.count(), paths: Paths::new(course, starts), surveyed: 0.0 }
    }

    /// A guess at the nanoseconds of the paths that are still to be followed.
    pub fn cost(&self) -> f64 {
        self.paths.cost()
    }

    /// Without a count: spends up to `budget` nanoseconds on a better start system, if few paths
    /// of this one arrive.
    pub fn plan(&mut self, simple: &mut SimpleRoots<'_>, budget: f64) -> Result<()> {
        self.aim_at_bound(simple);
        if self.paths.sample(simple)? < GOOD_SHARE {
            self.survey(simple, budget)?;
            self.aim_at_bound(simple);
        }
        Ok(())
    }

    /// Without a count: whether the roots reach the bound. It gives up early if that is unlikely.
    pub fn reaches_bound(&mut self, simple: &mut SimpleRoots<'_>) -> Result<bool> {
        let cost = self.cost();
        let promised = self.paths.sample(simple)? * self.paths.starts.count() as f64;
        if promised <= HOPEFUL_SHARE * self.bound as f64 {
            return Ok(false);
        }
        self.paths.follow_up_to(simple, u64::MAX)?;
        // A path to a root with a zero coordinate can look singular at first.
        let singular = take(&mut self.paths.pending.singular);
        self.paths.retry(simple, singular, Bits::DOUBLE)?;
        for bits in SHORT_FLOATS {
            let doubtful = take(&mut self.paths.pending.doubtful);
            self.paths.retry(simple, doubtful, bits)?;
        }
        let has_retried = self.retry_last_few(simple)?;
        if !simple.is_complete() {
            self.survey(simple, cost)?;
            self.aim_at_bound(simple);
        }
        if !has_retried {
            self.retry_last_few(simple)?;
        }
        Ok(simple.is_complete())
    }

    /// A few roots may lie beyond the horizon, or close together. Returns whether few were missing.
    fn retry_last_few(&mut self, simple: &mut SimpleRoots<'_>) -> Result<bool> {
        let missing = simple.count - simple.found().len();
        if missing as u64 > SAMPLE + self.bound / SAMPLE {
            return Ok(false);
        }
        for bits in SHORT_FLOATS {
            let pending = self.paths.pending.take().concat();
            self.paths.retry(simple, pending, bits)?;
        }
        Ok(true)
    }

    /// Without a count: all the simple roots that paths in lanes lead to.
    pub fn gather(&mut self, simple: &mut SimpleRoots<'_>) -> Result<()> {
        self.plan(simple, (SURVEY_SHARE * self.cost()).min(LONGEST_SURVEY))?;
        if self.paths.starts.count() > MOST_PATHS {
            return Err(simple.control.limits.exceeded(Limit::Roots));
        }
        self.paths.follow_up_to(simple, u64::MAX)?;
        for (bits, sample) in SHORT_FLOATS.into_iter().zip(SAMPLES_OF_RETRIES) {
            for mut paths in self.paths.pending.take() {
                // Paths to curves and to infinity are many, so a sample tells if more care pays.
                let rest = paths.split_off(paths.len().min(sample));
                let before = simple.found().len();
                self.paths.retry(simple, paths, bits)?;
                if simple.found().len() > before {
                    self.paths.retry(simple, rest, bits)?;
                }
            }
        }
        Ok(())
    }

    fn aim_at_bound(&self, simple: &mut SimpleRoots<'_>) {
        simple.count = usize::try_from(self.bound).unwrap_or(usize::MAX);
    }

    /// With a count: looks for the missing roots.
    pub fn reach_count(&mut self, simple: &mut SimpleRoots<'_>, quarry: &Quarry<'_>) -> Result<()> {
        let (course, target) = (self.paths.course, self.paths.starts.target);
        // Loops lead to foreign roots as well, whose number is not known.
        let by_loops = match simple.residual {
            None => Monodromy::cost(target, quarry.count),
            Some(_) => f64::INFINITY,
        };
        if quarry.count as f64 <= GOOD_SHARE * self.bound as f64 {
            self.survey(simple, SURVEY_SHARE * self.cost().min(by_loops))?;
        }
        if by_loops < self.cost() {
            let known = simple.found().iter().map(|root| course.place_of(root)).collect();
            let mut loops = Monodromy::new(target, known)?;
            for (bits, patience) in LOOPS {
                let points = loops.search(simple.count, patience, bits, simple.control)?;
                simple.add(course.lifted(scalars(points))?)?;
                let mut fibre = Paths::new(course, loops.starts());
                fibre.exhaust(simple, quarry, &SHORT_FLOATS)?;
                // A lowered aim means multiple roots, which spoil the eigenvectors.
                if bits == Bits::DOUBLE && !simple.is_complete() && simple.count == quarry.count {
                    simple.add(scalars((quarry.eigenvectors)()?))?;
                }
                quarry.take_census(simple)?;
                // With all the generic solutions known, further loops cannot help.
                if simple.is_complete() || fibre.may_hold(simple, quarry.count) {
                    fibre.exhaust(simple, quarry, &LONG_FLOATS)?;
                }
                if simple.is_complete() {
                    self.paths = fibre;
                    return Ok(());
                }
            }
        }
        self.paths.exhaust(simple, quarry, &SHORT_FLOATS)?;
        quarry.take_census(simple)?;
        self.paths.exhaust(simple, quarry, &LONG_FLOATS)
    }

    /// Once the simple roots are found: looks for the multiple ones among the other paths.
    pub fn reach_multiple(
        &self,
        simple: &SimpleRoots<'_>,
        roots: &mut MultipleRoots<'_>,
    ) -> Result<()> {
        let Paths { course, starts, owners, .. } = &self.paths;
        if starts.count() > MOST_PATHS_PER_ROOT * roots.sought.totals.0 as u64 {
            return Ok(());
        }
        let spent: FxHashSet<u64> = owners.values().copied().collect();
        let others: Vec<u64> = (0..starts.count()).filter(|path| !spent.contains(path)).collect();
        endgame::locate(course, starts, &others, simple, roots)
    }

    /// Looks for a cheaper start system and a lower bound, unless that was tried with about as much.
    fn survey(&mut self, simple: &SimpleRoots<'_>, budget: f64) -> Result<()> {
        if budget > 2.0 * self.surveyed {
            let target = self.paths.starts.target;
            let Paths { course, followed, owners, .. } = &self.paths;
            let rival =
                Rival { cost: self.cost(), is_lost: *followed >= SAMPLE && owners.is_empty() };
            let survey = Starts::survey(target, &course.members, rival, budget, simple.control)?;
            self.surveyed = if survey.is_complete { f64::INFINITY } else { budget };
            self.bound = self.bound.min(survey.bound);
            if let Some(starts) = survey.starts {
                self.paths = Paths::new(self.paths.course, starts);
            }
        }
        Ok(())
    }
}

impl<'a> Paths<'a> {
    fn new(course: &'a Course, starts: Starts<'a>) -> Self {
        let (owners, pending) = Default::default();
        Self { course, starts, followed: 0, owners, pending }
    }

    fn cost(&self) -> f64 {
        (self.starts.count() - self.followed) as f64 * self.starts.path_cost(Bits::DOUBLE)
    }

    /// Whether the paths that gave no root are enough for all that are missing from `count`.
    fn may_hold(&self, simple: &SimpleRoots<'_>, count: usize) -> bool {
        let Pending { doubtful, singular, diverged } = &self.pending;
        simple.found().len() + doubtful.len() + singular.len() + diverged.len() >= count
    }

    /// The share of the first paths that lead to roots.
    fn sample(&mut self, simple: &mut SimpleRoots<'_>) -> Result<f64> {
        if self.starts.count() <= MOST_PATHS {
            self.follow_up_to(simple, SAMPLE)?;
        }
        Ok(self.owners.len() as f64 / self.followed.max(1) as f64)
    }

    fn follow_up_to(&mut self, simple: &mut SimpleRoots<'_>, end: u64) -> Result<()> {
        let total = self.starts.count();
        while self.followed < end.min(total) && !simple.is_complete() {
            simple.control.report(Phase::Paths, self.followed as usize, total as usize)?;
            let paths: Vec<u64> = (self.followed..end.min(total)).take(WAVE).collect();
            self.followed += paths.len() as u64;
            self.follow(simple, &paths, Care::BRISK, Bits::DOUBLE)?;
        }
        Ok(())
    }

    /// Follows all paths, and the pending ones in each precision, the likeliest first.
    fn exhaust(
        &mut self,
        simple: &mut SimpleRoots<'_>,
        quarry: &Quarry<'_>,
        precisions: &[Bits],
    ) -> Result<()> {
        if self.cost() > quarry.budget || self.starts.count() > MOST_PATHS {
            return Ok(());
        }
        self.follow_up_to(simple, u64::MAX)?;
        for &bits in precisions {
            let [doubtful, mut singular, diverged] = self.pending.take();
            let path_cost = self.starts.path_cost(bits);
            let is_long = bits > Twice::BITS && !simple.is_complete();
            let budget = if is_long { quarry.budget.min((quarry.lift)()?) } else { quarry.budget };
            let retry = |this: &mut Self, simple: &mut SimpleRoots<'_>, paths: Vec<u64>| {
                let is_affordable = paths.len() as f64 * path_cost <= budget;
                if is_affordable { this.retry(simple, paths, bits) } else { Ok(()) }
            };
            retry(self, simple, doubtful)?;
            // Some singular ends tell whether they are badly conditioned roots, or multiple ones.
            if bits > Bits::DOUBLE && singular.len() > FEW_SINGULAR.max(quarry.count - simple.count)
            {
                let (before, all) = (simple.found().len(), singular.len());
                retry(self, simple, singular.drain(..FEW_SINGULAR).collect())?;
                if simple.found().len() == before && quarry.is_explained_by(all, simple) {
                    quarry.take_census(simple)?;
                }
            }
            // The multiple roots account for so many singular ends.
            if singular.len() > quarry.count - simple.count {
                retry(self, simple, take(&mut singular))?;
            }
            if bits > Bits::DOUBLE && quarry.is_explained_by(self.pending.singular.len(), simple) {
                quarry.take_census(simple)?;
            }
            retry(self, simple, diverged)?;
            retry(self, simple, singular)?;
        }
        Ok(())
    }

    fn retry(
        &mut self,
        simple: &mut SimpleRoots<'_>,
        mut paths: Vec<u64>,
        bits: Bits,
    ) -> Result<()> {
        let mut seen = FxHashSet::default();
        paths.retain(|&path| seen.insert(path));
        let wave = WAVES_OF_RETRIES[usize::from(bits > Fourfold::BITS)];
        for (done, chunk) in paths.chunks(wave).enumerate() {
            if simple.is_complete() {
                break;
            }
            simple.control.report(Phase::Paths, done * wave, paths.len())?;
            self.follow(simple, chunk, Care::thorough(bits), bits)?;
        }
        Ok(())
    }

    fn follow(
        &mut self,
        simple: &mut SimpleRoots<'_>,
        paths: &[u64],
        care: Care,
        bits: Bits,
    ) -> Result<()> {
        let ends = self.starts.follow(paths, care, bits, simple.control)?;
        // A badly conditioned root looks singular. A test is dear, but less so than longer floats.
        let singular = ends.iter().filter(|end| end.fate == Fate::Singular).count();
        let tests_singular =
            bits > Twice::BITS || bits > Bits::DOUBLE && singular <= 2 * FEW_SINGULAR;
        let is_tested =
            |end: &&End| end.fate == Fate::Regular || tests_singular && end.fate == Fate::Singular;
        let tested = ends.iter().filter(is_tested);
        let points = if bits <= Bits::DOUBLE && simple.wanted() > ONE_STEP {
            let rough: Vec<&Point> = tested.map(|end| &end.point).collect();
            polished(self.starts.target, &rough, simple.control)?
        } else {
            tested.map(End::scalars).collect()
        };
        let mut roots = simple.add(self.course.lifted(points)?)?.into_iter();
        for (&path, end) in paths.iter().zip(&ends) {
            let root = if is_tested(&end) { roots.next().flatten() } else { None };
            match (root.map(|root| *self.owners.entry(root).or_insert(path)), end.fate) {
                (Some(owner), _) if owner == path => {}
                // Of two paths with one end, either may be the one that jumped.
                (Some(owner), _) => self.pending.doubtful.extend([owner, path]),
                (None, Fate::Singular) => self.pending.singular.push(path),
                (None, Fate::Diverged) => self.pending.diverged.push((end.growth, path)),
                (None, Fate::Regular | Fate::Failed) => self.pending.doubtful.push(path),
            }
        }
        Ok(())
    }
}
