//! Wall time and peak memory of one large run, which is too long to repeat.
//!
//! `cargo bench --bench scale -- JOB SYSTEM THREADS`, where JOB is `modular`, `basis`, `lex`,
//! `rational` or `solve`. Without arguments it runs the basis of katsura-9. The job `print` writes
//! the system instead, in the syntax that the command reads.

mod common;

use std::time::Instant;

use floatgb::Builder;

/// As Linux reports it.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let argument =
        |k: usize, default: &'static str| arguments.get(k).map_or(default, String::as_str);
    let (job, name, threads) =
        (argument(0, "basis"), argument(1, "katsura-9"), argument(2, "1").parse()?);
    let system = common::families::family(name);
    if job == "print" {
        println!("{system}");
        return Ok(());
    }
    let start = Instant::now();
    let degree = common::jobs::run(job, Builder::new().threads(threads), &system)?;
    let memory = peak_memory().unwrap_or_else(|| "unknown".to_owned());
    println!(
        "{job} {name}, {threads} threads: degree {degree:?}, {:.2?}, peak memory {memory}",
        start.elapsed()
    );
    Ok(())
}
