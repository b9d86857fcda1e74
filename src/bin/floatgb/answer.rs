//! What a command found, and its text for a person.

use std::fmt::Display;
use std::io::{self, Write};

use floatgb::{Evidence, Fit};
use serde_json::json;

use crate::table;

pub struct Answer {
    pub vars: Vec<String>,
    pub evidence: Evidence,
    pub notes: Vec<String>,
    /// The clauses of the first line, for a person.
    pub summary: Vec<String>,
    /// The same for a program: keys, each with the JSON of its value.
    pub facts: Vec<(&'static str, String)>,
    /// The bulk of the answer, each part under its key.
    pub parts: Vec<(&'static str, Part)>,
}

pub enum Part {
    Polynomial(String),
    Polynomials(Vec<String>),
    Roots(Vec<RootText>),
}

pub struct RootText {
    /// The real and imaginary part of each coordinate.
    pub point: Vec<[String; 2]>,
    pub radius: Vec<String>,
    pub multiplicity: usize,
    pub is_real: bool,
    pub is_certified: bool,
}

impl Answer {
    pub fn new(vars: &[String], evidence: Evidence, notes: &[String]) -> Self {
        Self {
            vars: vars.to_vec(),
            evidence,
            notes: notes.to_vec(),
            summary: Vec::new(),
            facts: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// Adds a key whose value displays as JSON.
    pub fn fact(&mut self, key: &'static str, json: impl Display) {
        self.facts.push((key, json.to_string()));
    }

    /// Says first how large the set of solutions is. A degree may be beyond any machine integer.
    pub fn size(&mut self, dimension: isize, degree: Option<impl Display>) {
        self.summary.insert(
            0,
            match &degree {
                _ if dimension < 0 => "no solutions".to_owned(),
                Some(degree) => format!("{} with multiplicity", counted(degree, "solution")),
                None => format!("infinitely many solutions, of dimension {dimension}"),
            },
        );
        self.fact("dimension", dimension);
        self.fact("degree", degree.map_or("null".to_owned(), |degree| degree.to_string()));
    }

    /// Says how the answer fits the data, if that was declared inexact.
    pub fn fit(&mut self, fit: Option<&Fit>) {
        let Some(fit) = fit else { return };
        let (tolerance, error) = (fit.tolerance(), fit.backward_error());
        self.summary.push(format!("backward error {error:.1e} at tolerance {tolerance:.1e}"));
        let details = json!({
            "tolerance": tolerance,
            "backward_error": error,
            "range": [fit.range().start(), fit.range().end()],
            "ambiguous": fit.is_ambiguous(),
        });
        self.fact("fit", details);
    }

    /// The summary as a comment, then a table of roots or polynomials that read back in.
    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "# {}; evidence: {}", self.summary.join("; "), self.evidence)?;
        let has_polynomials = self.parts.iter().any(|part| !matches!(part.1, Part::Roots(_)));
        if has_polynomials && !self.vars.is_empty() {
            writeln!(out, "vars: {}", self.vars.join(", "))?;
        }
        for (key, part) in &self.parts {
            if self.parts.len() > 1 {
                writeln!(out, "# {key}")?;
            }
            match part {
                Part::Roots(roots) => table::write(out, &self.vars, roots)?,
                Part::Polynomial(text) => writeln!(out, "{text};")?,
                Part::Polynomials(texts) if texts.is_empty() => writeln!(out, "0;")?,
                Part::Polynomials(texts) => {
                    texts.iter().try_for_each(|text| writeln!(out, "{text};"))?;
                }
            }
        }
        Ok(())
    }
}

/// `1 root`, or `2 roots`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
