//! What a measured zero leaves open. It has no digit to tell it from a small number, yet a system
//! without its term can have a curve of solutions, or fewer roots.

use super::Request;
use super::square::Starts;
use crate::engine::{Recipe, Task, run};
use crate::inexact::noise;
use crate::poly::{Order, System};
use crate::runtime::error::Result;

const ADVICE: &str = "write 0 where it is meant, or give more digits";

impl Request<'_> {
    /// What to say of the data if their solutions have `dimension` only because of such zeros.
    pub(in crate::inexact) fn doubt_on_dimension(
        self,
        reading: &System,
        dimension: usize,
    ) -> Result<Option<String>> {
        if !noise::has_vague_zeros(reading) {
            return Ok(None);
        }
        let mut filled = self.data(&noise::with_zeros_filled(reading))?;
        // The tiny numbers must not set the scale at which a curve is sought.
        filled.units = self.data(reading)?.units;
        let others = match self.subsystems(&filled).dimension(0)? {
            lower if lower >= dimension => return Ok(None),
            0 => "finitely many or none".to_owned(),
            lower => format!("of dimension {lower}"),
        };
        Ok(Some(format!(
            "leave the structure open: the solutions have dimension {dimension} if decimals such \
             as 0.000 are zero, and are {others} if those are small numbers; {ADVICE}"
        )))
    }

    /// The note on a square system that has more roots than its `starts`, but for such zeros.
    pub(super) fn doubt_on_count(
        self,
        reading: &System,
        starts: &Starts,
    ) -> Result<Option<String>> {
        if reading.len() != reading.vars().len() || !noise::has_vague_zeros(reading) {
            return Ok(None);
        }
        let recipe = Recipe::new(noise::with_zeros_filled(reading), Order::DegRevLex);
        let (layout, _) = run::structure(&Task { recipe, goals: Vec::new() }, self.control)?;
        let Some(all) = layout.staircase.degree(self.control)? else { return Ok(None) };
        let more = all - starts.found.iter().map(|start| start.multiplicity).sum::<usize>();
        Ok((more > 0).then(|| {
            format!(
                "If decimals such as 0.000 are small numbers, large roots add {more} to the \
                 count; {ADVICE}."
            )
        }))
    }
}
