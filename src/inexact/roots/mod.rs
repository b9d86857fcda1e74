//! The roots of a system with noise: the points that solve some system within that noise.
//!
//! Starting points come from a square subsystem, solved exactly, or from a basis under a zero
//! test. Gauss–Newton refines them on all the data, and those that the noise explains stay.

mod cluster;
mod data;
mod from_basis;
mod least_squares;
mod locate;
mod square;

use super::{Tolerance, ladder, noise};
use crate::arith::{Bits, Magnitude};
use crate::coeff::Evidence;
use crate::ideal::Fit;
use crate::poly::System;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{Method, Root, Solutions};
use cluster::{Clusters, Member};
use data::{Data, largest_share};
use least_squares::Fitted;
use locate::FittedRoot;
use square::{Start, Subsystems};

/// The tolerance, in multiples of the noise. Data is often truncated, or rounded more than once.
const LEVEL: f64 = 3.0;
/// The data settle the structure if it holds over all these multiples of the noise.
const SETTLED: [f64; 2] = [2.0, 10.0];
/// A root with no other within this fraction of its size is in no cluster.
const LONELY: f64 = 0.1;
/// An unbounded root of this many units comes from infinity, and is no sign of a curve.
const FAR: f64 = 50.0;

/// A cluster whose radius is this fraction of its size is hardly one root.
const WIDE: f64 = 0.25;

const VAGUE: &str = "The data are so vague that the roots of nearby systems fill wide regions, or \
    even a curve. If the decimals are exact, leave out the tolerance.";

/// What every step of one solve shares.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub digits: u32,
    pub method: Method,
    pub control: &'a Control,
}

/// The roots under one reading of the noise.
struct Findings {
    roots: Vec<FittedRoot>,
    /// The roots that the noise can carry to infinity, with multiplicity.
    unbounded: usize,
    /// The multiple of the noise that the structure needs.
    needed: f64,
    /// The multiples at which two roots merge, and at which one more point fits.
    merging: f64,
    next: f64,
    /// Whether the points that fit fill so much room that they could hold a curve.
    is_vague: bool,
}

impl Findings {
    fn degree(&self) -> usize {
        self.roots.iter().map(|root| root.multiplicity).sum()
    }
}

impl Request<'_> {
    fn data(self, system: &System) -> Result<Data> {
        let nonzero = system.iter().filter(|polynomial| !polynomial.is_zero()).cloned();
        Data::new(system.with_polynomials(nonzero), Bits::for_digits(self.digits))
    }

    /// The roots under `Auto` or `Noise`; `None` if that leaves the input exact.
    pub fn solve(self, system: &System, tolerance: Tolerance) -> Result<Option<Solutions>> {
        let mut first = None;
        for reading in noise::readings(system, tolerance) {
            let data = self.data(&reading)?;
            let mut solutions = self.recounted(&data, self.find(&data)?)?;
            if !solutions.is_empty() {
                solutions.notes.extend(first.map(|_| noise::LITERAL.to_owned()));
                return Ok(Some(solutions));
            }
            first.get_or_insert(solutions);
        }
        Ok(first)
    }

    fn find(self, data: &Data) -> Result<Findings> {
        let subsystems = Subsystems { data, method: self.method, control: self.control };
        let starts = match subsystems.starts() {
            Err(Error::InfinitelyMany { dimension }) => {
                return Err(Error::InfinitelyMany { dimension: subsystems.dimension(dimension)? });
            }
            starts => starts?,
        };
        let fitted = data.refine_all(&starts, false, self.control)?;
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
        let sliced = if is_suspect { subsystems.dimension(0)? } else { 0 };
        if sliced > 0 {
            // Planes also meet the wide regions around vague roots, so a basis has to agree.
            let nearby = ladder::by_noise(&data.system, self.control)?.0;
            if let Some(dimension @ 1..) = nearby.staircase.dimension(self.control)? {
                return Err(Error::InfinitelyMany { dimension: dimension.min(sliced) });
            }
        }
        Ok(Findings { is_vague: sliced > 0, ..self.gather(data, starts, fitted, false)? })
    }

    /// Turns the points that fit into roots. Starts that are `trusted` all count.
    fn gather(
        self,
        data: &Data,
        starts: Vec<Start>,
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
                && data.leads_outward(&fitted.point, self.control)?
            {
                unbounded += 1;
            } else {
                members.push(Member { start: start.clone(), fitted });
            }
        }
        let Clusters { groups, joined, apart } = data.cluster(members, self.control)?;
        let mut findings = Findings {
            roots: Vec::new(),
            unbounded,
            needed: joined,
            merging: apart,
            next,
            is_vague: false,
        };
        let mut shaken = Vec::new();
        for group in groups {
            let root = if group.iter().all(|member| member.fitted.is_simple()) {
                findings.merging = findings.merging.min(group[0].fitted.linear_until);
                data.simple_root(&group[0].fitted, self.control)?
            } else {
                if shaken.is_empty() {
                    let (method, control) = (self.method, self.control);
                    shaken = Subsystems { data, method, control }.shaken()?;
                }
                data.clustered_root(&group, &shaken, trusted, self.control)?
            };
            // The radii of a cluster are those of the whole tolerance, not of the noise.
            let radii: Vec<Magnitude> = root.fitted.radii.iter().map(|r| r.shifted(-2)).collect();
            if data.is_unbounded(&root.fitted.point, &radii)
                && data.leads_outward(&group[0].fitted.point, self.control)?
            {
                findings.unbounded += root.multiplicity;
            } else {
                findings.needed = findings.needed.max(root.fitted.misfit);
                findings.roots.push(root);
            }
        }
        Ok(findings)
    }

    fn answer(self, data: &Data, findings: Findings) -> Solutions {
        let Findings { roots, unbounded, needed, merging, next, is_vague } = findings;
        // Where only some coefficients are inexact, they can weigh more at a root than overall.
        let at_root = |root: &FittedRoot| root.fitted.backward_error / root.fitted.misfit.max(1.0);
        let (system, noise) =
            (&data.system, roots.iter().map(at_root).fold(data.noise.to_f64(), f64::max));
        let doubts = [
            (needed > SETTLED[0], needed, "below", "a root splits or no longer fits"),
            (merging < SETTLED[1], merging, "above", "a root is no longer simple"),
            (next < SETTLED[1], next, "above", "one more point fits"),
        ];
        let mut notes = system.notes().to_vec();
        notes.extend((unbounded > 0).then(|| {
            let roots = if unbounded == 1 { "root" } else { "roots" };
            format!("Dropped {unbounded} large {roots} that the noise can carry to infinity.")
        }));
        notes.extend(doubts.iter().filter(|doubt| doubt.0).map(|(_, level, side, change)| {
            let tolerance = level * noise;
            format!(
                "The data do not settle the roots: {side} the tolerance {tolerance:.1e}, {change}."
            )
        }));
        let is_wide = |FittedRoot { fitted, multiplicity }: &FittedRoot| {
            *multiplicity > 1
                && largest_share(&fitted.radii, &data.scales(&fitted.point)).0 > WIDE.into()
        };
        let is_vague = is_vague || roots.iter().any(is_wide);
        notes.extend(is_vague.then(|| VAGUE.to_owned()));
        let fit = Fit {
            tolerance: LEVEL * noise,
            backward_error: roots.iter().map(|root| root.fitted.backward_error).fold(0.0, f64::max),
            range: needed * noise..=(merging.min(next) * noise).min(1.0).max(LEVEL * noise),
            is_ambiguous: is_vague || doubts.iter().any(|doubt| doubt.0),
        };
        let root = |FittedRoot { fitted, multiplicity }| Root {
            system: system.clone(),
            boxes: data.boxes(fitted),
            digits: self.digits,
            multiplicity,
            is_certified: false,
        };
        let roots = roots.into_iter().map(root).collect();
        let mut solutions = Solutions::new(system.vars(), roots, Evidence::Tolerance, notes);
        solutions.fit = Some(fit);
        solutions
    }
}
