//! The answers to the rows of a table, written as they come: CSV, or one JSON object.

use std::fmt::Write as _;
use std::io::{self, Write};

use floatgb::num_complex::Complex64;
use floatgb::{Instance, Root, Status};
use serde_json::json;

use crate::answer::{Answer, Part};
use crate::json;

/// What the answers are like.
pub struct Form<'a> {
    pub vars: &'a [String],
    pub params: &'a [String],
    pub degree: Option<usize>,
    pub is_real: bool,
    pub in_doubles: bool,
}

/// A real or complex coordinate in doubles.
pub trait Double: Copy + Into<Complex64> {}

impl<T: Copy + Into<Complex64>> Double for T {}

pub enum Report<W: Write> {
    Csv(Box<Lines<W>>),
    Json { out: W, vars: String },
}

impl<W: Write> Report<W> {
    pub fn csv(out: W, form: &Form<'_>) -> io::Result<Self> {
        let mut header = vec!["row".to_owned(), "status".to_owned()];
        for name in form.vars {
            header.push(name.clone());
            header.extend((!form.is_real).then(|| format!("{name} imaginary")));
        }
        let last: &[&str] = if form.in_doubles {
            &["real", "residual"]
        } else {
            &["real", "multiplicity", "radius"]
        };
        header.extend(last.iter().map(|&name| name.to_owned()));
        let mut out = csv::Writer::from_writer(out);
        out.write_record(&header).map_err(cause)?;
        Ok(Self::Csv(Box::new(Lines {
            out,
            width: header.len(),
            is_real: form.is_real,
            cell: String::new(),
        })))
    }

    pub fn json(mut out: W, form: &Form<'_>) -> io::Result<Self> {
        let (vars, params, degree) = (json!(form.vars), json!(form.params), json!(form.degree));
        write!(
            out,
            "{{\"vars\":{vars},\"params\":{params},\"evidence\":\"modular\",\"degree\":{degree},\"instances\":["
        )?;
        Ok(Self::Json { out, vars: vars.to_string() })
    }

    pub fn error(&mut self, row: u64, message: &str) -> io::Result<()> {
        match self {
            Self::Csv(lines) => lines.without_root(
                row,
                &format!("error: {}", message.lines().next().unwrap_or_default()),
            ),
            Self::Json { out, .. } => {
                writeln!(out, "{}{}", comma(row > 1), json!({ "error": message }))
            }
        }
    }

    pub fn proven(&mut self, row: u64, answer: &Answer) -> io::Result<()> {
        let lines = match self {
            Self::Csv(lines) => lines,
            Self::Json { out, .. } => {
                out.write_all(comma(row > 1).as_bytes())?;
                return json::write(out, answer, 1);
            }
        };
        let roots = answer.parts.iter().find_map(|part| match &part.1 {
            Part::Roots(roots) | Part::Residues(roots) => Some(roots),
            _ => None,
        });
        let Some(roots) = roots else { return lines.without_root(row, "infinitely many") };
        roots.iter().try_for_each(|root| lines.proven(row, root))
    }

    pub fn doubles(&mut self, row: u64, instance: Instance<'_, impl Double>) -> io::Result<()> {
        let status = instance.status();
        if status == Status::NotFinite {
            return self.error(row, "a value is not a finite number; give one");
        }
        let roots = instance.roots().zip(instance.residuals());
        let (out, vars) = match self {
            Self::Json { out, vars } => (out, vars),
            Self::Csv(lines) if roots.len() == 0 && status != Status::Regular => {
                return lines.without_root(row, &status.to_string());
            }
            Self::Csv(lines) => {
                return roots
                    .into_iter()
                    .try_for_each(|(root, &residual)| lines.doubles(row, status, root, residual));
            }
        };
        let (count, dimension) = (roots.len(), -i32::from(roots.len() == 0));
        write!(
            out,
            "{}{{\"vars\":{vars},\"evidence\":\"unchecked\",\"notes\":[],\"status\":\"{status}\",\
             \"dimension\":{dimension},\"degree\":{count},\"solutions\":[",
            comma(row > 1)
        )?;
        for (index, (root, residual)) in roots.enumerate() {
            write!(out, "{}{{\"point\":[", comma(index > 0))?;
            for (k, &x) in root.iter().enumerate() {
                let x: Complex64 = x.into();
                write!(out, "{}[\"{}\",\"{}\"]", comma(k > 0), Shortest(x.re), Shortest(x.im))?;
            }
            write!(
                out,
                "],\"radius\":null,\"multiplicity\":1,\"real\":{},\"certified\":false,\"residual\":{residual:.1e}}}",
                is_real(root)
            )?;
        }
        out.write_all(b"]}\n")
    }

    pub fn finish(self, notes: &[String]) -> io::Result<()> {
        match self {
            Self::Csv(mut lines) => lines.out.flush(),
            Self::Json { mut out, .. } => {
                writeln!(out, "],\"notes\":{}}}", json!(notes)).and_then(|()| out.flush())
            }
        }
    }
}

fn comma(is_needed: bool) -> &'static str {
    if is_needed { "," } else { "" }
}

fn is_real(root: &[impl Double]) -> bool {
    root.iter().all(|&x| x.into().im == 0.0)
}

/// Keeps the kind of the error, by which a closed pipe is known.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// The shortest decimal that reads back as this double.
struct Shortest(f64);

impl std::fmt::Display for Shortest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 { f.write_str("0") } else { write!(f, "{:?}", self.0) }
    }
}

/// One line for each root.
pub struct Lines<W: Write> {
    out: csv::Writer<W>,
    width: usize,
    is_real: bool,
    cell: String,
}

impl<W: Write> Lines<W> {
    fn cell(&mut self, value: impl std::fmt::Display) -> io::Result<()> {
        self.cell.clear();
        write!(self.cell, "{value}").map_err(io::Error::other)?;
        self.out.write_field(&self.cell).map_err(cause)
    }

    fn coordinate<T: std::fmt::Display>(&mut self, [re, im]: [T; 2]) -> io::Result<()> {
        self.cell(re)?;
        if self.is_real { Ok(()) } else { self.cell(im) }
    }

    fn end(&mut self) -> io::Result<()> {
        self.out.write_record(None::<&[u8]>).map_err(cause)
    }

    fn without_root(&mut self, row: u64, status: &str) -> io::Result<()> {
        self.cell(row)?;
        self.cell(status)?;
        (2..self.width).try_for_each(|_| self.cell(""))?;
        self.end()
    }

    fn proven(&mut self, row: u64, root: &Root) -> io::Result<()> {
        self.cell(row)?;
        self.cell(if root.is_certified() { "certified" } else { "not certified" })?;
        root.point_text().into_iter().try_for_each(|parts| self.coordinate(parts))?;
        self.cell(root.is_real())?;
        self.cell(root.multiplicity())?;
        let exact = |text: &String| {
            floatgb::rug::Float::parse(text).ok().map(|x| floatgb::rug::Float::with_val(53, x))
        };
        let widest =
            root.radius_text().into_iter().reduce(|a, b| if exact(&b) > exact(&a) { b } else { a });
        self.cell(widest.unwrap_or_default())?;
        self.end()
    }

    fn doubles(
        &mut self,
        row: u64,
        status: Status,
        root: &[impl Double],
        residual: f64,
    ) -> io::Result<()> {
        self.cell(row)?;
        self.cell(status)?;
        for &x in root {
            let x: Complex64 = x.into();
            self.coordinate([Shortest(x.re), Shortest(x.im)])?;
        }
        self.cell(is_real(root))?;
        self.cell(format_args!("{residual:.1e}"))?;
        self.end()
    }
}
