//! The `floatgb` command: a thin layer over the public library.

mod allocator;
mod answer;
mod arguments;
mod components;
mod curves;
mod domain;
mod failure;
mod gcd;
mod ideals;
mod input;
mod json;
mod plot;
mod roots;
mod set;
mod sweep;
mod table;
mod terminal;
mod window;

use std::io::{self, BufWriter, Write};
use std::thread;
use std::time::Duration;

use clap::Parser;
use floatgb::{Builder, Error};

use arguments::{Arguments, Command, Common, SolveOptions};
use failure::{Failure, Result};

/// The capacity of a pipe on Linux, so that its reader works while the next part is written.
const OUTPUT_BUFFER: usize = 1 << 16;

fn main() {
    allocator::serve_gmp();
    terminal::exit(run(&Arguments::parse().command))
}

fn run(command: &Command) -> Result<()> {
    let common = command.common();
    if let Some(timeout) = common.timeout {
        start_watchdog(timeout);
    }
    let builder = builder(common);
    let mut system = input::read(&common.file, &builder)?;
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout().lock());
    if let Command::Solve(options @ SolveOptions { values: Some(table), .. }) = command {
        return sweep::run(options, table, system, &exact_builder(common), out);
    }
    system = set::apply(&common.set, system, &builder)?;
    let answer = match command {
        Command::Solve(options) => {
            let system = if options.positive { system.positive() } else { system };
            let job = roots::Job { options, builder: &builder, system: &system };
            domain::choose(&options.ideal, &system, job)?
        }
        Command::Ideal(command) => {
            let job = ideals::Job { command, builder: &builder, system: &system };
            domain::choose(command.options(), &system, job)?
        }
        Command::Components(options) => components::components(options, &builder, &system)?,
        Command::Gcd(_) => gcd::gcd(&builder, &system)?,
        Command::Generate(options) => {
            let code = builder.family(&system)?.generate(options.lang.into())?;
            terminal::clear_progress();
            system
                .notes()
                .iter()
                .filter(|_| !common.quiet)
                .for_each(|note| terminal::say("note", note));
            return out
                .write_all(code.as_bytes())
                .and_then(|()| out.flush())
                .map_err(Failure::Output);
        }
    };
    terminal::clear_progress();

    let written = if common.json {
        json::write(&mut out, &answer, common.threads)
    } else {
        answer.write_text(&mut out)
    };
    written.and_then(|()| out.flush()).map_err(Failure::Output)?;
    if !common.json && !common.quiet {
        answer.notes.iter().for_each(|note| terminal::say("note", note));
    }
    // Freeing a large result takes time, and the process is about to end.
    std::mem::forget(answer);
    Ok(())
}

fn builder(common: &Common) -> Builder {
    let builder = common.tolerance.into_iter().fold(exact_builder(common), Builder::tolerance);
    if common.quiet { builder } else { terminal::with_progress(builder) }
}

/// The settings but for the tolerance and the progress.
fn exact_builder(common: &Common) -> Builder {
    let mut builder = Builder::new().threads(common.threads).digits(common.digits());
    for &(limit, value) in &common.limit {
        builder = builder.limit(limit, value);
    }
    common.timeout.into_iter().fold(builder, Builder::timeout)
}

/// The library times each call on its own. This times them together, with reading and printing.
fn start_watchdog(timeout: Duration) {
    terminal::in_background(move || {
        thread::sleep(timeout);
        terminal::exit_promptly(Error::TimedOut.into())
    });
}
