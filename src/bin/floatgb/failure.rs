//! Why the command gave no answer, and the exit status that tells it.

use std::io;

use floatgb::Error;

use crate::arguments::limit_name;

pub type Result<T> = std::result::Result<T, Failure>;

const BAD_INPUT: i32 = 2;
pub const PAST_A_LIMIT: i32 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("cannot write the answer: {0}")]
    Output(io::Error),
    #[error("{}", in_terms_of_flags(.0))]
    Library(#[from] Error),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    /// An error in reading the text called `source`.
    pub fn reading(source: &str, error: Error) -> Self {
        match error {
            Error::Parse { .. } | Error::Invalid(_) => Self::Usage(format!("{source}: {error}")),
            other => other.into(),
        }
    }

    /// Whether the reader of the output has left, as `head` does once it has enough.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn status(&self) -> i32 {
        match self {
            Self::TooLarge(_)
            | Self::Library(Error::Limit { .. } | Error::Precision(_) | Error::TimedOut) => {
                PAST_A_LIMIT
            }
            _ => BAD_INPUT,
        }
    }
}

fn in_terms_of_flags(error: &Error) -> String {
    let message = error.to_string();
    let Error::Limit { limit, .. } = error else { return message };
    match limit_name(*limit) {
        Some(name) => {
            message.replace(&format!("`Limit::{limit:?}`"), &format!("`--limit {name}=N`"))
        }
        None => message,
    }
}
