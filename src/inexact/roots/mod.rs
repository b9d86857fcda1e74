//! The roots of a system with noise: the points that solve some system within that noise.
//!
//! Starting points come from a square subsystem, solved exactly, or from a basis under a zero
//! test. Gauss–Newton refines them on all the data, and those that the noise explains stay.

mod best_fit;
mod cluster;
mod continuation;
mod covariance;
mod findings;
mod from_basis;
mod least_squares;
mod linear;
mod locate;
mod multiple;
mod noisy_system;
mod square;
mod zeros;

use super::readings::{LITERAL, readings};
use super::{Tolerance, ladder};
use crate::arith::{Bits, Magnitude};
use crate::poly::System;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{Method, Solutions};
use cluster::{Clusters, Member};
use findings::Findings;
use least_squares::Fitted;
use locate::FittedRoot;
use noisy_system::NoisySystem;
use square::{Start, Starts, Subsystems};

/// The tolerance, in multiples of the noise. Data is often truncated, or rounded more than once.
const LEVEL: f64 = 3.0;
/// A root with no other within this fraction of its size is in no cluster.
const LONELY: f64 = 0.1;
/// An unbounded root of this many units comes from infinity, and is no sign of a curve.
const FAR: f64 = 50.0;

/// What every step of one solve shares.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub digits: u32,
    pub method: Method,
    pub control: &'a Control,
}

/// How many roots fit the data.
pub(super) struct RootCount {
    /// With multiplicity.
    pub degree: usize,
    /// Those beside them that the noise can carry to infinity, and the note that says so.
    pub unbounded: usize,
    pub note: Option<String>,
    /// Whether a multiplicity may be too high, and whether a root may be missing.
    pub may_be_less: bool,
    pub may_be_more: bool,
}

impl Request<'_> {
    fn data(self, system: &System) -> Result<NoisySystem> {
        NoisySystem::new(system, Bits::for_digits(self.digits))
    }

    fn subsystems<'a>(&'a self, data: &'a NoisySystem) -> Subsystems<'a> {
        Subsystems { data, method: self.method, control: self.control }
    }

    /// The roots under `Auto` or `Noise`; `None` if that leaves the input exact.
    pub fn solve(self, system: &System, tolerance: Tolerance) -> Result<Option<Solutions>> {
        let mut first = None;
        for reading in readings(system, tolerance) {
            let data = self.data(&reading)?;
            let found = self.subsystems(&data).starts();
            let found = found.and_then(|starts| Ok((self.find(&data, &starts)?, starts)));
            if let Err(Error::InfinitelyMany { dimension }) = found
                && let Some(doubt) = self.doubt_on_dimension(&reading, dimension)?
            {
                return Err(Error::Precision(format!("the data {doubt}")));
            }
            let (mut findings, starts) = found?;
            findings.doubts.extend(self.doubt_on_count(&reading, &starts)?);
            if findings.roots.is_empty() {
                first.get_or_insert((data, starts, findings));
                continue;
            }
            self.recount(&data, &mut findings)?;
            if findings.may_factor(&data)
                && let Some(factorization) = self.factorization(&data, findings.roots.len())?
            {
                findings = findings.refined_by(factorization, &data);
            }
            findings.remarks.extend(first.map(|_| LITERAL.to_owned()));
            return Ok(Some(findings.into_solutions(&data, self.digits)));
        }
        let Some((data, starts, mut findings)) = first else { return Ok(None) };
        let best = self.best_fits(&data, &starts.found)?;
        findings.remarks.extend(best.first().map(|best| best_fit::note(&data, best)));
        let mut solutions = findings.into_solutions(&data, self.digits);
        solutions.fit = solutions.fit.map(|fit| fit.with_best(best));
        Ok(Some(solutions))
    }

    pub(super) fn count(self, reading: &System) -> Result<RootCount> {
        let data = self.data(reading)?;
        let findings = self.find(&data, &self.subsystems(&data).starts()?)?;
        Ok(RootCount {
            degree: findings.degree() - findings.loose,
            unbounded: findings.unbounded + findings.loose,
            note: findings::note_on_dropped(findings.unbounded + findings.loose),
            may_be_more: findings.unreached > 0,
            may_be_less: findings.roots.iter().any(|root| data.may_overcount(root.multiplicity)),
        })
    }

    fn find(self, data: &NoisySystem, starts: &Starts) -> Result<Findings> {
        let Starts { found: starts, unreached } = starts;
        let fitted = data.refine_all(starts, false, self.control)?;
        // A curve of a nearby system leaves roots that are not simple, or none at all.
        let is_far = |root: &Fitted| {
            data.escapes(root)
                && root
                    .point
                    .iter()
                    .zip(&data.units)
                    .any(|(x, &unit)| x.above() > unit * FAR.into())
        };
        let roots = || fitted.iter().flatten().filter(|root| root.fits() && !is_far(root));

        // A product can hold such roots in place, whatever its decimals are.
        let is_suspect = roots().next().is_none()
            || !roots().all(Fitted::is_simple)
            || data.system.iter().any(|equation| equation.formula().is_some());
        let sliced = if is_suspect { self.subsystems(data).dimension(0)? } else { 0 };
        if sliced > 0 {
            // Planes also meet the wide regions around vague roots, so a basis has to agree.
            let nearby = ladder::by_noise(&data.system, self.control)?;
            if let Some(dimension @ 1..) = nearby.staircase.dimension(self.control)? {
                return Err(Error::InfinitelyMany { dimension: dimension.min(sliced) });
            }
        }
        let findings = self.gather(data, starts, fitted, false)?;
        Ok(Findings { is_vague: sliced > 0, unreached: *unreached, ..findings })
    }

    /// Turns the points that fit into roots. Starts that are `trusted` all count.
    fn gather(
        self,
        data: &NoisySystem,
        starts: &[Start],
        fitted: Vec<Option<Fitted>>,
        trusted: bool,
    ) -> Result<Findings> {
        let (mut members, mut unbounded, mut next) = (Vec::new(), 0, f64::INFINITY);
        for (start, fitted) in starts.iter().zip(fitted) {
            let Some(fitted) = fitted else { continue };
            let is_near =
                |other: &&Start| data.distance(&start.point, &other.point) < LONELY.into();
            let company = || starts.iter().filter(is_near).map(|s| s.multiplicity).sum::<usize>();
            if !fitted.fits() {
                next = next.min(fitted.misfit);
            } else if data.escapes(&fitted)
                && company() == 1
                && !data.may_be_meant(&fitted.point)
                && data.leads_outward(&fitted.point, self.control)?
            {
                unbounded += 1;
            } else {
                members.push(Member { start: start.clone(), fitted });
            }
        }
        let shaken = if Member::are_simple(&members) {
            Vec::new()
        } else {
            self.subsystems(data).shaken()?
        };
        let Clusters { groups, joined, apart } = data.cluster(members, &shaken, self.control)?;
        let mut findings =
            Findings { unbounded, needed: joined, merging: apart, next, ..Findings::default() };
        for (group, mut root) in self.locate(data, groups, &shaken, trusted)? {
            if Member::are_simple(&group) {
                findings.merging = findings.merging.min(root.fitted.linear_until);
            }
            // The radii of a cluster are those of the whole tolerance, not of the noise.
            let radii: Vec<Magnitude> = root.fitted.radii.iter().map(|r| r.shifted(-2)).collect();
            let is_kept = data.may_be_meant(&root.fitted.point);
            let is_unbounded = (data.is_unbounded(&root.fitted.point, &radii)
                || is_kept && data.escapes(&group[0].fitted))
                && data.leads_outward(&group[0].fitted.point, self.control)?;
            if is_unbounded && !is_kept {
                findings.unbounded += root.multiplicity;
                continue;
            }
            if is_unbounded {
                findings.loose += root.multiplicity;
                data.widen_outward(&mut root.fitted);
            }
            findings.needed = findings.needed.max(root.fitted.misfit);
            findings.roots.push(root);
        }
        Ok(findings)
    }

    /// The root of each group. Groups that turn out to have the same one are joined.
    fn locate(
        self,
        data: &NoisySystem,
        mut groups: Vec<Vec<Member>>,
        shaken: &[Vec<Start>],
        trusted: bool,
    ) -> Result<Vec<(Vec<Member>, FittedRoot)>> {
        let mut located: Vec<(Vec<Member>, FittedRoot)> = Vec::new();
        while let Some(mut group) = groups.pop() {
            group.sort_by(|a, b| a.fitted.misfit.total_cmp(&b.fitted.misfit));
            let root = if Member::are_simple(&group) {
                let best = &group[0].fitted;
                data.simple_root(best, data.excess_noise(&best.point), self.control)?
            } else {
                data.clustered_root(&group, shaken, trusted, self.control)?
            };
            let is_same = |other: &FittedRoot| root.fitted.coincides_with(&other.fitted);
            match located.iter().position(|known| is_same(&known.1)) {
                Some(twin) => {
                    group.extend(located.swap_remove(twin).0);
                    groups.push(group);
                }
                None => located.push((group, root)),
            }
        }
        Ok(located)
    }
}
