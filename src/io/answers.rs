//! Roots for other programs, with the keys of the command's JSON. They are written, never read.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::coeff::Evidence;
use crate::ideal::{BestFit, Fit};
use crate::solve::{Root, Solutions};
use crate::variety::{Component, Components, Isolated};

impl Serialize for Root {
    /// `point`, `radius`, `multiplicity`, `real` and `certified`, with numbers as decimal strings.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(5))?;
        map.serialize_entry("point", &self.point_text())?;
        map.serialize_entry("radius", &self.radius_text())?;
        map.serialize_entry("multiplicity", &self.multiplicity())?;
        map.serialize_entry("real", &self.is_real())?;
        map.serialize_entry("certified", &self.is_certified())?;
        map.end()
    }
}

impl Serialize for Fit {
    /// `tolerance`, `backward_error`, `range` and `ambiguous`, and `best` if there is any.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(4 + usize::from(!self.best().is_empty())))?;
        map.serialize_entry("tolerance", &self.tolerance())?;
        map.serialize_entry("backward_error", &self.backward_error())?;
        map.serialize_entry("range", &[self.range().start(), self.range().end()])?;
        map.serialize_entry("ambiguous", &self.is_ambiguous())?;
        if !self.best().is_empty() {
            map.serialize_entry("best", self.best())?;
        }
        map.end()
    }
}

impl Serialize for BestFit {
    /// `point` and `radius` as for a root, `residuals` like the point, `tolerance` and `noise_factor`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = |x: &f64| format!("{x:?}");
        let parts = |all: &[num_complex::Complex64]| -> Vec<[String; 2]> {
            all.iter().map(|z| [text(&z.re), text(&z.im)]).collect()
        };
        let mut map = serializer.serialize_map(Some(5))?;
        map.serialize_entry("point", &parts(self.point()))?;
        map.serialize_entry("radius", &self.radii().iter().map(text).collect::<Vec<_>>())?;
        map.serialize_entry("residuals", &parts(self.residuals()))?;
        map.serialize_entry("tolerance", &self.tolerance())?;
        map.serialize_entry("noise_factor", &self.noise_factor())?;
        map.end()
    }
}

impl Serialize for Solutions {
    /// What `floatgb solve --json` prints.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(6 + usize::from(self.fit().is_some())))?;
        opening(&mut map, self.vars(), self.evidence(), self.notes())?;
        map.serialize_entry("dimension", &-i32::from(self.is_empty()))?;
        map.serialize_entry("degree", &self.degree())?;
        if let Some(fit) = self.fit() {
            map.serialize_entry("fit", fit)?;
        }
        map.serialize_entry("solutions", &self[..])?;
        map.end()
    }
}

impl Serialize for Isolated {
    /// What `floatgb solve --isolated --json` prints.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(7))?;
        opening(&mut map, self.vars(), self.evidence(), self.notes())?;
        map.serialize_entry("dimension", &self.dimension())?;
        map.serialize_entry("degree", &self.degree())?;
        map.serialize_entry("complete", &self.is_complete())?;
        map.serialize_entry("solutions", &self[..])?;
        map.end()
    }
}

impl Serialize for Component {
    /// `dimension`, `degree`, `multiplicity` and `points`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(4))?;
        map.serialize_entry("dimension", &self.dimension())?;
        map.serialize_entry("degree", &self.degree())?;
        map.serialize_entry("multiplicity", &self.multiplicity())?;
        map.serialize_entry("points", self.points())?;
        map.end()
    }
}

impl Serialize for Components {
    /// What `floatgb components --json` prints.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(6))?;
        opening(&mut map, self.vars(), self.evidence(), self.notes())?;
        map.serialize_entry("dimension", &self.dimension())?;
        map.serialize_entry("complete", &self.is_complete())?;
        map.serialize_entry("components", &self[..])?;
        map.end()
    }
}

/// The keys that every answer starts with.
fn opening<M: SerializeMap>(
    map: &mut M,
    vars: &[String],
    evidence: Evidence,
    notes: &[String],
) -> Result<(), M::Error> {
    map.serialize_entry("vars", vars)?;
    map.serialize_entry("evidence", &evidence.to_string())?;
    map.serialize_entry("notes", notes)
}
