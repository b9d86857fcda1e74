//! Standard error and the end of the process: progress, messages and the exit status.
//!
//! No mode of the terminal is changed and the cursor stays visible, so Ctrl-C needs no handler.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;
use std::{process, thread};

use floatgb::Builder;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::failure::{Failure, Result};

/// A run that is shorter than this shows no progress.
const SHORT_RUN: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// How long a last message may wait for a reader that has stalled.
const LAST_WORDS: Duration = Duration::from_millis(200);
const TEMPLATE: &str = "{spinner} {elapsed:>3} {msg} {wide_bar} {pos}/{len}";

static PROGRESS: OnceLock<ProgressBar> = OnceLock::new();

/// Runs `errand` on a small thread. The command does without it if no thread can be started.
pub fn in_background(errand: impl FnOnce() + Send + 'static) {
    const STACK: usize = 256 << 10;
    let _ = thread::Builder::new().stack_size(STACK).spawn(errand);
}

/// Makes a long run show its progress, if standard error is a terminal.
pub fn with_progress(builder: Builder) -> Builder {
    if !io::stderr().is_terminal() {
        return builder;
    }
    builder.on_progress(|progress| {
        show(progress.phase().to_string(), progress.done() as u64, progress.total() as u64)
    })
}

/// The same for work that the command counts itself.
pub fn show_progress(message: &str, done: u64, total: u64) {
    if io::stderr().is_terminal() {
        show(message.to_owned(), done, total);
    }
}

fn show(message: String, done: u64, total: u64) {
    let bar = PROGRESS.get_or_init(delayed_bar);
    bar.set_message(message);
    bar.update(|state| {
        state.set_len(total);
        state.set_pos(done);
    });
}

fn delayed_bar() -> ProgressBar {
    let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
    let bar = ProgressBar::hidden().with_style(style);
    let shown = bar.clone();
    in_background(move || {
        thread::sleep(SHORT_RUN);
        shown.set_draw_target(ProgressDrawTarget::stderr());
        while !shown.is_finished() {
            shown.tick();
            thread::sleep(REDRAW);
        }
    });
    bar
}

pub fn clear_progress() {
    if let Some(bar) = PROGRESS.get() {
        bar.finish_and_clear();
    }
}

/// `text` with every control character but the newline spelt out, so that it moves no cursor.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

pub fn say(label: &str, message: &str) {
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}

/// Ends the process. If two threads get here, the first decides how.
pub fn exit(outcome: Result<()>) -> ! {
    static ENDING: Mutex<()> = Mutex::new(());
    let _first = ENDING.lock();
    clear_progress();
    match outcome {
        Err(failure) if !failure.is_closed_pipe() => {
            say("error", &failure.to_string());
            process::exit(failure.status())
        }
        _ => process::exit(0),
    }
}

/// Like [`exit`], even if standard error is a pipe that nobody reads.
pub fn exit_promptly(failure: Failure) -> ! {
    let status = failure.status();
    in_background(|| exit(Err(failure)));
    thread::sleep(LAST_WORDS);
    process::exit(status)
}
