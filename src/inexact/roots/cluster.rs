//! Which fitted points are one root: those joined by a path of points that all fit.

use super::LEVEL;
use super::least_squares::{Fitted, Until};
use super::noisy_system::{
    NoisySystem, Residuals, Vector, combine, dot, gaps, largest_share, product,
};
use super::square::Start;
use crate::arith::{Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Points within this fraction of their radii are the same minimum, reached twice.
const SAME: f64 = 0.1;
/// Roots of a cluster lie within this many first-order radii of a neighbour.
const NEIGHBOURLY: f64 = 8.0 * LEVEL;
/// A root that stays simple under this many times the noise is in no cluster.
const WALLED_IN: f64 = 1e4;
/// Two roots are far apart if that is this many times what random noise moves them.
const OUT_OF_REACH: f64 = 100.0;
/// Where the way between two points is tested. The middle alone could be a third root.
const STATIONS: [f64; 2] = [0.5, 0.29];
/// The steps outward by which a root is followed towards infinity: sixteenfold in all.
const OUTWARD: [f64; 7] = [1.1, 1.2, 1.35, 1.5, 1.7, 1.8, 2.0];
/// A point of this many units is as good as there.
const REMOTE: f64 = 1e5;
/// A coordinate of this many units is large.
const LARGE: f64 = 4.0;
/// In data with fewer digits every root is vague, and none is put down to rounding.
const FEWEST_DIGITS: f64 = 2.0;

/// In data with fewer digits, a true root is often large enough to be near infinity...
const COARSE_DIGITS: f64 = 5.5;
/// ...up to this many units, and to a third of the size at which rounding puts a single root.
const LARGEST_MEANT: f64 = 1e3;

/// A start, and the point that it was refined to.
pub(super) struct Member {
    pub start: Start,
    pub fitted: Fitted,
}

impl Member {
    pub fn are_simple(group: &[Self]) -> bool {
        group.iter().all(|member| member.fitted.is_simple())
    }
}

impl Fitted {
    /// Whether `point` is this minimum, reached again.
    pub fn holds(&self, point: &[Scalar]) -> bool {
        largest_share(&gaps(&self.point, point), &self.radii).0 <= SAME.into()
    }

    pub fn coincides_with(&self, other: &Self) -> bool {
        self.holds(&other.point) && other.holds(&self.point)
    }
}

/// The members by root, and how close the decisions were, in multiples of the noise.
pub(super) struct Clusters {
    pub groups: Vec<Vec<Member>>,
    pub joined: f64,
    pub apart: f64,
}

pub(super) fn are_within(a: &Fitted, b: &Fitted, radii: f64) -> bool {
    let reach = a.radii.iter().zip(&b.radii).map(|(&r, &s)| (r + s) * radii.into());
    (a.point.iter().zip(&b.point).zip(reach))
        .all(|((x, y), reach)| gaps(std::slice::from_ref(x), std::slice::from_ref(y))[0] <= reach)
}

impl NoisySystem {
    /// Whether a point with these radii looks as if the noise could carry it to infinity. Rounding brings μ roots
    /// in from there to the size `noise^(-1/μ)`, and they then move by 1/μ of that: so the more
    /// digits, the smaller the telling share.
    pub fn is_unbounded(&self, point: &[Scalar], radii: &[Magnitude]) -> bool {
        let factor = self.digits.min(4.0 * LEVEL);
        self.digits >= FEWEST_DIGITS
            && (0..point.len()).any(|k| {
                let size = point[k].above();
                size > self.units[k] * LARGE.into() && radii[k] * factor.into() >= size
            })
    }

    pub fn escapes(&self, fitted: &Fitted) -> bool {
        self.is_unbounded(&fitted.point, &fitted.radii)
    }

    pub fn is_coarse(&self) -> bool {
        self.digits < COARSE_DIGITS
    }

    /// Whether a root of this size is likely enough to be kept, even if it could be at infinity.
    pub fn may_be_meant(&self, point: &[Scalar]) -> bool {
        let sizes: Vec<Magnitude> = point.iter().map(Scalar::above).collect();
        let largest = LARGEST_MEANT.min(10f64.powf(self.digits) / LEVEL);
        self.is_coarse() && largest_share(&sizes, &self.units).0 < largest.into()
    }

    /// Near infinity it is the reciprocal of a root that moves linearly. If that can vanish, the
    /// radii take in all that is not remote.
    pub fn widen_outward(&self, root: &mut Fitted) {
        let share = largest_share(&root.radii, &self.scales(&root.point)).0.to_f64();
        let growth = (1.0 - share).max(REMOTE.recip()).recip();
        root.radii.iter_mut().for_each(|radius| *radius = *radius * growth.into());
    }

    /// Whether points that fit lead on from `point`, far outward.
    pub fn leads_outward(&self, point: &[Scalar], control: &Control) -> Result<bool> {
        let sizes: Vec<Magnitude> = point.iter().map(Scalar::above).collect();
        let ((reach, largest), mut point) = (largest_share(&sizes, &self.units), point.to_vec());
        if reach > REMOTE.into() {
            return Ok(true);
        }
        // On a way to infinity, each coordinate grows as some power of the largest.
        let power = |(&size, &unit): (&Magnitude, &Magnitude)| {
            (2.0 * (size / unit).log2().max(0.0) / reach.log2().max(1.0)).round() / 2.0
        };
        let mut powers: Vec<f64> = sizes.iter().zip(&self.units).map(power).collect();
        powers[largest] = 1.0;
        for step in OUTWARD {
            let grown = |(x, &power): (&Scalar, &f64)| product(x, &self.number(step.powf(power)));
            let guess: Vector = point.iter().zip(&powers).map(grown).collect();
            let next = self.holding(&guess, largest, Until::Fitting, control)?;
            let Some(next) = next.filter(|next| next.misfit <= LEVEL) else { return Ok(false) };
            for ((power, new), old) in powers.iter_mut().zip(&next.point).zip(&point) {
                let measured = (new.above().log2() - old.above().log2()) / step.log2();
                *power = if measured.is_finite() { measured.clamp(-4.0, 4.0) } else { 0.0 };
            }
            point = next.point;
        }
        Ok(true)
    }

    /// The mean of `points`, by their weights.
    pub fn mean(&self, points: &[(&Vector, f64)]) -> Vector {
        let total = self.number(points.iter().map(|point| point.1).sum::<f64>()).re;
        let weights: Vector =
            points.iter().map(|point| Scalar::real(self.number(point.1).re / &total)).collect();
        let coordinate = |k| dot(points.iter().map(|point| &point.0[k]).zip(&weights), self.bits);
        (0..self.units.len()).map(coordinate).collect()
    }

    /// The best point across the way from `a` to `b`, at `station`.
    pub fn across(
        &self,
        station: &[Scalar],
        (a, b): (&[Scalar], &[Scalar]),
        until: Until,
        control: &Control,
    ) -> Result<Option<Residuals>> {
        let (length, along) = largest_share(&gaps(a, b), &self.scales(station));
        let best = self.holding(station, along, until, control)?;
        let leeway = length.max(self.noise * LEVEL.into());
        Ok(best.filter(|best| self.distance(station, &best.point) <= leeway))
    }

    /// How far the root at `point` moves in the `shaken` systems, relative to its scales.
    pub fn stray(&self, point: &[Scalar], shaken: &[Vec<Start>]) -> Magnitude {
        let nearest =
            |starts: &Vec<Start>| starts.iter().map(|it| self.distance(point, &it.point)).min();
        shaken.iter().filter_map(nearest).max().unwrap_or_default()
    }

    /// The multiple of the noise at which two points join.
    fn barrier(&self, a: &Fitted, b: &Fitted, control: &Control) -> Result<f64> {
        // The wall around a sharp root can be thin beside the width of a cluster.
        let wall = |root: &Fitted| {
            let radii_apart = largest_share(&gaps(&a.point, &b.point), &root.radii).0.to_f64();
            Some(NEIGHBOURLY / radii_apart).filter(|&share| root.is_simple() && share < 0.5)
        };
        let walls = [wall(a).map(|share| 1.0 - share), wall(b)].into_iter().flatten();
        let (a, b, mut highest) = (&a.point, &b.point, 0.0_f64);
        for share in STATIONS.into_iter().chain(walls) {
            let station = self.mean(&[(a, share), (b, 1.0 - share)]);
            let mut misfit = self.at(&station).misfit;
            if misfit > 1.0 {
                let best = self.across(&station, (a, b), Until::Fitting, control)?;
                misfit = best.map_or(misfit, |best| best.misfit.min(misfit));
            }
            highest = highest.max(misfit);
            if highest > LEVEL {
                break;
            }
        }
        Ok(highest)
    }

    /// Joins the nearest first, and tries two groups only once.
    pub fn cluster(
        &self,
        members: Vec<Member>,
        shaken: &[Vec<Start>],
        control: &Control,
    ) -> Result<Clusters> {
        // First-order radii say nothing of roots that are not simple, so those are told by shaking.
        let stray = |Member { fitted, .. }: &Member| {
            if fitted.is_simple() { Magnitude::INFINITE } else { self.stray(&fitted.point, shaken) }
        };
        let strays: Vec<Magnitude> = members.iter().map(stray).collect();
        let mut pairs = Vec::new();
        for (j, b) in members.iter().map(|member| &member.fitted).enumerate() {
            control.check()?;
            for (i, a) in members[..j].iter().map(|member| &member.fitted).enumerate() {
                let are_simple = a.is_simple() && b.is_simple();
                let is_walled_in = a.linear_until.max(b.linear_until) > WALLED_IN;
                if is_walled_in && !are_simple {
                    continue;
                }
                if are_within(a, b, if are_simple { LEVEL } else { NEIGHBOURLY }) {
                    let gap = combine(&a.point, true, &b.point).iter().map(Scalar::above).sum();
                    pairs.push((gap, i, j, are_simple && are_within(a, b, SAME)));
                }
            }
        }
        pairs.sort_unstable_by_key(|pair: &(Magnitude, _, _, _)| *pair);
        let (mut labels, mut tried): (Vec<usize>, _) = ((0..members.len()).collect(), Vec::new());
        let (mut joined, mut apart) = (0.0_f64, f64::INFINITY);
        for (_, i, j, are_same) in pairs {
            let both = (labels[i].min(labels[j]), labels[i].max(labels[j]));
            if both.0 == both.1 || tried.contains(&both) {
                continue;
            }
            let (a, b) = (&members[i].fitted, &members[j].fitted);
            let moves_apart =
                (self.distance(&a.point, &b.point) / (strays[i] + strays[j])).to_f64();
            let barrier = if are_same {
                0.0
            } else if moves_apart.is_finite() && moves_apart > OUT_OF_REACH {
                // Such roots move with the square root of the noise, or more slowly.
                LEVEL * moves_apart * moves_apart
            } else {
                self.barrier(a, b, control)?
            };
            if barrier <= LEVEL {
                joined = joined.max(barrier);
                labels.iter_mut().filter(|label| **label == both.1).for_each(|l| *l = both.0);
            } else {
                apart = apart.min(barrier);
                tried.push(both);
            }
        }
        let mut groups: Vec<Vec<Member>> = labels.iter().map(|_| Vec::new()).collect();
        members.into_iter().zip(labels).for_each(|(member, label)| groups[label].push(member));
        groups.retain(|group| !group.is_empty());
        Ok(Clusters { groups, joined, apart })
    }
}
