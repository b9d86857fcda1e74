//! `--set`: values for parameters on the command line.

use floatgb::{Builder, Constant, System};

use crate::failure::{Failure, Result};

/// A parameter and its value.
pub type Setting = (String, Constant);

/// The pieces of `text` between the commas that stand outside all brackets.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0isize;
    text.split(move |character| {
        depth += isize::from("([{".contains(character)) - isize::from(")]}".contains(character));
        character == ',' && depth == 0
    })
}

pub fn read(flags: &[String], system: &System) -> Result<Vec<Setting>> {
    let mut settings: Vec<Setting> = Vec::new();
    for piece in flags.iter().flat_map(|flag| pieces(flag)) {
        let refuse = |cause: String| Failure::Usage(format!("--set {}: {cause}", piece.trim()));
        let Some((name, value)) = piece.split_once('=') else {
            return Err(refuse(
                "write a name, `=` and a number with a decimal point, as in a=1.5,b=2".into(),
            ));
        };
        let name = name.replace(' ', "");
        if !system.params().contains(&name) {
            return Err(refuse(match system.params() {
                [] => format!("`{name}` is not a parameter; declare it in a `params:` line"),
                all => format!("`{name}` is not a parameter; choose from {}", all.join(", ")),
            }));
        }
        if settings.iter().any(|earlier| earlier.0 == name) {
            return Err(refuse(format!("`{name}` has two values; give it one")));
        }
        settings.push((
            name,
            value.parse().map_err(|error: floatgb::Error| refuse(error.to_string()))?,
        ));
    }
    Ok(settings)
}

/// The system with the values of `--set`.
pub fn apply(flags: &[String], system: System, builder: &Builder) -> Result<System> {
    Ok(builder.with_values(&system, read(flags, &system)?)?)
}
