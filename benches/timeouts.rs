//! How long a call goes on after its timeout, at worst, over timeouts spread through its run.

mod common;

use std::time::{Duration, Instant};

use common::{families::family, jobs};
use floatgb::{Builder, Error};

const MOMENTS: u32 = 8;

fn main() -> Result<(), Error> {
    for (job, name) in [
        ("modular", "cyclic-8"),
        ("basis", "katsura-10"),
        ("lex", "katsura-8"),
        ("rational", "katsura-9"),
        ("solve", "cyclic-7"),
        ("solve", "katsura-10"),
    ] {
        let (system, builder) = (family(name), Builder::new().threads(1));
        let start = Instant::now();
        jobs::run(job, builder.clone(), &system)?;
        let (whole, mut worst) = (start.elapsed(), Duration::ZERO);
        for timeout in (0..MOMENTS).map(|moment| whole * moment / MOMENTS) {
            let start = Instant::now();
            match jobs::run(job, builder.clone().timeout(timeout), &system) {
                Ok(_) | Err(Error::TimedOut) => {
                    worst = worst.max(start.elapsed().saturating_sub(timeout))
                }
                Err(error) => return Err(error),
            }
        }
        println!("{job} {name}: takes {whole:.2?}, stops at most {worst:.2?} late");
    }
    Ok(())
}
