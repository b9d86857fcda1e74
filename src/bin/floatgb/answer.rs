//! What a command found, and its text for a person.

use std::fmt::Display;
use std::io::{self, Write};

use floatgb::{Components, Evidence, Fit, Root};
use serde_json::json;

use crate::table;

pub struct Answer {
    pub vars: Vec<String>,
    pub evidence: Evidence,
    pub notes: Vec<String>,
    /// The clauses of the first line, for a person.
    pub summary: Vec<String>,
    /// Comments under that line.
    pub details: Vec<String>,
    /// The summary for a program: keys, each with the JSON of its value.
    pub facts: Vec<(&'static str, String)>,
    /// The bulk of the answer, each part under its key.
    pub parts: Vec<(&'static str, Part)>,
}

pub enum Part {
    Polynomial(String),
    Polynomials(Vec<String>),
    Roots(Vec<Root>),
    /// Points of a prime field, which have neither radii nor imaginary parts to show.
    Residues(Vec<Root>),
    Components(Components),
    /// The coordinates of each point, exactly.
    Points(Vec<Vec<String>>),
}

impl Answer {
    pub fn new(vars: &[String], evidence: Evidence, notes: &[String]) -> Self {
        Self {
            vars: vars.to_vec(),
            evidence,
            notes: notes.to_vec(),
            summary: Vec::new(),
            details: Vec::new(),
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

    /// Says whether nothing can be missing.
    pub fn completeness(&mut self, is_complete: bool) {
        self.summary.extend((!is_complete).then(|| "there may be more".to_owned()));
        self.fact("complete", is_complete);
    }

    /// Names the characteristic, unless it is 0.
    pub fn modulus(&mut self, modulus: u64) {
        if modulus != 0 {
            self.summary.push(format!("modulo {modulus}"));
            self.fact("modulus", modulus);
        }
    }

    /// Says how the answer fits the data, if that was declared inexact.
    pub fn fit(&mut self, fit: Option<&Fit>) {
        let Some(fit) = fit else { return };
        let (tolerance, error) = (fit.tolerance(), fit.backward_error());
        self.summary.push(format!("backward error {error:.1e} at tolerance {tolerance:.1e}"));
        self.fact("fit", json!(fit));
        for best in fit.best() {
            let sizes: Vec<_> =
                best.residuals().iter().map(|r| format!("{:.1e}", r.norm())).collect();
            self.details.push(format!("best fit, at tolerance {:.1e}: {best}", best.tolerance()));
            self.details.push(format!("its residuals: {}", sizes.join(", ")));
        }
    }

    /// The summary as a comment, then a table of roots or polynomials that read back in.
    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "# {}; evidence: {}", self.summary.join("; "), self.evidence)?;
        self.details.iter().try_for_each(|line| writeln!(out, "# {line}"))?;
        let has_roots = self
            .parts
            .iter()
            .any(|part| matches!(part.1, Part::Roots(_) | Part::Residues(_) | Part::Components(_)));
        if !has_roots && !self.parts.is_empty() && !self.vars.is_empty() {
            writeln!(out, "vars: {}", self.vars.join(", "))?;
        }
        for (key, part) in &self.parts {
            if self.parts.len() > 1 {
                writeln!(out, "# {key}")?;
            }
            match part {
                Part::Roots(roots) => table::write(out, &self.vars, roots)?,
                Part::Residues(roots) => {
                    roots.iter().try_for_each(|root| writeln!(out, "{root}"))?
                }
                Part::Components(components) => components.iter().try_for_each(|component| {
                    writeln!(out, "# {component}")?;
                    table::write(out, &self.vars, component.points())
                })?,
                Part::Points(points) => {
                    points.iter().try_for_each(|point| writeln!(out, "{}", point.join(", ")))?;
                }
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
