//! `components`.

use floatgb::{Builder, System};

use crate::answer::{Answer, Part, counted};
use crate::arguments::ComponentsOptions;
use crate::curves;
use crate::failure::{Failure, Result};

pub fn components(
    options: &ComponentsOptions,
    builder: &Builder,
    system: &System,
) -> Result<Answer> {
    let axes = options.plot.as_ref().map(|_| axes(&options.axes, system.vars())).transpose()?;
    let found = builder.components(system)?;
    let mut answer = Answer::new(found.vars(), found.evidence(), found.notes());
    answer.summary.push(counted(found.len(), "component"));
    answer.fact("dimension", found.dimension());
    answer.completeness(found.is_complete());
    if let Some((path, axes)) = options.plot.as_ref().zip(axes) {
        curves::save(path, &found, axes)?;
    }
    answer.parts.push(("components", Part::Components(found)));
    Ok(answer)
}

/// The places of the two unknowns that a picture shows.
fn axes(names: &[String], vars: &[String]) -> Result<[usize; 2]> {
    let chosen = if names.is_empty() { &vars[..vars.len().min(2)] } else { names };
    let place = |name: &String| vars.iter().position(|var| var == name);
    match chosen.iter().map(place).collect::<Vec<_>>()[..] {
        [Some(across), Some(up)] if across != up => Ok([across, up]),
        _ => Err(Failure::Usage(format!(
            "a picture needs two unknowns; give `--axes` two of these, with a comma: {}",
            vars.join(", ")
        ))),
    }
}
