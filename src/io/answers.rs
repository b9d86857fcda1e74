//! Roots for other programs, with the keys of the command's JSON. They are written, never read.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::ideal::{BestFit, Fit};
use crate::solve::{Root, Solutions};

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
        map.serialize_entry("vars", self.vars())?;
        map.serialize_entry("evidence", &self.evidence().to_string())?;
        map.serialize_entry("notes", self.notes())?;
        map.serialize_entry("dimension", &-i32::from(self.is_empty()))?;
        map.serialize_entry("degree", &self.degree())?;
        if let Some(fit) = self.fit() {
            map.serialize_entry("fit", fit)?;
        }
        map.serialize_entry("solutions", &self[..])?;
        map.end()
    }
}
