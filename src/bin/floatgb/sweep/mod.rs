//! `solve --values`: one instance for each row of a table, in constant memory.

mod cell;
mod report;
mod rows;
mod utf16;

use std::io::Write;
use std::path::Path;

use floatgb::{Batch, Builder, Constant, Error, Family, Status, System};
use rayon::prelude::*;

use crate::answer::{Answer, counted};
use crate::arguments::SolveOptions;
use crate::failure::{Failure, Result};
use crate::set::{self, Setting};
use crate::{domain, roots, terminal};
use cell::Complaint;
use report::{Double, Form, Report};
use rows::Rows;

/// The numbers, given and found, that are held at a time in doubles; and the rows with proof.
const NUMBERS_AT_A_TIME: usize = 1 << 18;
const PROOFS_AT_A_TIME: usize = 64;

/// The rows that share some trouble.
#[derive(Default)]
struct Tally {
    count: u64,
    first: Option<String>,
}

impl Tally {
    fn add(&mut self, description: impl FnOnce() -> String) {
        self.count += 1;
        self.first.get_or_insert_with(description);
    }
}

struct TableRun<'a, W: Write> {
    params: &'a [String],
    settings: Vec<Setting>,
    rows: Rows,
    report: Report<W>,
    shows_progress: bool,
    unreadable: Tally,
    failed: Tally,
    doubtful: Tally,
}

/// The values of the parameters in one row, or why it has none.
type Row<T> = std::result::Result<Vec<T>, Complaint>;

/// `exact` has the settings of the flags, but for the tolerance and the progress.
pub fn run(
    options: &SolveOptions,
    table: &Path,
    system: System,
    exact: &Builder,
    out: impl Write,
) -> Result<()> {
    let common = &options.ideal.common;
    if system.params().is_empty() {
        return Err(Failure::usage(
            "`--values` needs parameters; name them in a line such as `params: a, b`",
        ));
    }
    if common.file == Path::new("-") && table == common.file {
        return Err(Failure::usage(
            "the system and the table cannot both be standard input; save one as a file",
        ));
    }
    let system = &if options.positive { system.positive() } else { system };
    let builder = &common.tolerance.into_iter().fold(exact.clone(), Builder::tolerance);
    let settings = set::read(&common.set, system)?;
    let is_open = |name: &&String| settings.iter().all(|setting| setting.0 != **name);
    let rows = Rows::open(table, &system.params().iter().filter(is_open).collect::<Vec<_>>())?;
    let family = match exact.family(system) {
        Err(_) if system.modulus().is_some() && !options.doubles => None,
        Err(Error::InfinitelyMany { .. }) if !options.doubles => None,
        family => Some(family?),
    };
    let form = Form {
        vars: &system.vars()[..system.vars().len() - system.params().len()],
        params: system.params(),
        degree: family.as_ref().map(Family::degree),
        is_real: options.real,
        in_doubles: options.doubles,
    };
    let report = if common.json { Report::json(out, &form) } else { Report::csv(out, &form) };
    let mut sweep = TableRun {
        params: system.params(),
        settings,
        rows,
        report: report.map_err(Failure::Output)?,
        shows_progress: !common.quiet,
        unreadable: Tally::default(),
        failed: Tally::default(),
        doubtful: Tally::default(),
    };
    let mut notes = system.notes().to_vec();
    if let Some(family) = family.as_ref().filter(|_| options.doubles) {
        notes = family.notes().to_vec();
        match options.real {
            true => sweep.in_doubles(family, Family::solve_real_into)?,
            false => sweep.in_doubles(family, Family::solve_into)?,
        }
    } else {
        sweep.with_proof(common.threads, |values| {
            let system = &match &family {
                Some(family) => family.system_at(values)?,
                None => exact.with_values(system, system.params().iter().zip(values))?,
            };
            domain::choose(&options.ideal, system, roots::Job { options, builder, system })
        })?;
    }
    sweep.finish(notes, !common.json && !common.quiet)
}

impl<W: Write> TableRun<'_, W> {
    /// Up to `count` more rows. `fixed` has the value of each parameter that was set.
    fn read<T: Clone>(
        &mut self,
        count: usize,
        fixed: &[Option<T>],
        parse: fn(&str) -> std::result::Result<T, Complaint>,
    ) -> Result<Vec<Row<T>>> {
        if self.shows_progress {
            let (done, total) = self.rows.progress();
            terminal::show_progress("solving rows", done, total);
        }
        let mut rows = Vec::new();
        while rows.len() < count && self.rows.advance()? {
            let mut columns = 0..;
            let value = |fixed: &Option<T>| match fixed {
                Some(value) => Ok(value.clone()),
                None => self.rows.value(columns.next().unwrap_or_default(), parse),
            };
            let row: Row<T> = fixed.iter().map(value).collect();
            rows.push(row.inspect_err(|complaint| self.unreadable.add(|| complaint.clone())));
        }
        Ok(rows)
    }

    fn fixed(&self) -> impl Iterator<Item = Option<&Constant>> {
        let setting = |name: &String| self.settings.iter().find(|setting| setting.0 == *name);
        self.params.iter().map(move |name| setting(name).map(|setting| &setting.1))
    }

    fn in_doubles<T: Double>(
        &mut self,
        family: &Family,
        solve: impl Fn(&Family, &[f64], &mut Batch<T>) -> std::result::Result<(), Error>,
    ) -> Result<()> {
        let fixed = self.fixed().map(|value| value.map(cell::real).transpose());
        let fixed: Vec<_> = fixed.collect::<std::result::Result<_, _>>().map_err(Failure::Usage)?;
        let count = NUMBERS_AT_A_TIME.div_ceil(fixed.len() + family.degree() * family.vars().len());
        let mut batch = Batch::default();
        loop {
            let first = self.rows.number + 1;
            let rows = self.read(count, &fixed, cell::double)?;
            if rows.is_empty() {
                return Ok(());
            }
            let values: Vec<f64> = rows.iter().flatten().flatten().copied().collect();
            solve(family, &values, &mut batch)?;
            let mut solved = 0;
            for (row, number) in rows.iter().zip(first..) {
                if let Err(complaint) = row {
                    self.report.error(number, complaint).map_err(Failure::Output)?;
                    continue;
                }
                let instance = batch.instance(solved);
                solved += 1;
                match instance.status() {
                    Status::Regular => {}
                    Status::NotFinite => {
                        self.failed.add(|| format!("row {number}: a value is not finite"))
                    }
                    _ => self.doubtful.add(|| format!("row {number}")),
                }
                self.report.doubles(number, instance).map_err(Failure::Output)?;
            }
        }
    }

    fn with_proof(
        &mut self,
        threads: usize,
        solve: impl Fn(&[Constant]) -> Result<Answer> + Sync,
    ) -> Result<()> {
        let fixed: Vec<_> = self.fixed().map(|value| value.cloned()).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let answer = |row: &Row<Constant>| row.as_ref().ok().map(|values| solve(values));
        loop {
            let first = self.rows.number + 1;
            let rows = self.read(PROOFS_AT_A_TIME, &fixed, cell::exact)?;
            if rows.is_empty() {
                return Ok(());
            }
            let answers: Vec<_> = match &pool {
                Ok(pool) => pool.install(|| rows.par_iter().map(answer).collect()),
                Err(_) => rows.iter().map(answer).collect(),
            };
            for ((row, answer), number) in rows.into_iter().zip(answers).zip(first..) {
                let written = match answer {
                    None => self.report.error(number, &row.err().unwrap_or_default()),
                    Some(Ok(answer)) => self.report.proven(number, &answer),
                    Some(Err(
                        failure @ (Failure::Usage(_) | Failure::Library(Error::TimedOut)),
                    )) => return Err(failure),
                    Some(Err(failure)) => {
                        self.failed.add(|| format!("row {number}: {failure}"));
                        self.report.error(number, &failure.to_string())
                    }
                };
                written.map_err(Failure::Output)?;
            }
        }
    }

    fn finish(self, mut notes: Vec<String>, says_notes: bool) -> Result<()> {
        terminal::clear_progress();
        notes.extend(self.rows.notes());
        if let Tally { count, first: Some(first) } = self.doubtful {
            notes.push(format!(
                "Doubles leave doubt in {}, first in {first}. Without `--doubles` every row is proven.",
                counted(count, "row")
            ));
        }
        if let Tally { count, first: Some(first) } = self.failed {
            notes.push(format!(
                "There is no answer for {}, first for {first}",
                counted(count, "row")
            ));
        }
        self.report.finish(&notes).map_err(Failure::Output)?;
        notes.iter().filter(|_| says_notes).for_each(|note| terminal::say("note", note));
        match self.unreadable {
            Tally { count: 1, first: Some(first) } => Err(Failure::Usage(first)),
            Tally { count, first: Some(first) } => {
                Err(Failure::Usage(format!("{first} ({count} rows could not be read)")))
            }
            Tally { first: None, .. } => Ok(()),
        }
    }
}
