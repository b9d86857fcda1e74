//! The one error type of the crate.

use super::limit::Limit;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer, and what to try.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a system of polynomials.
    #[error("line {line}, column {column}: {message}\n{excerpt}")]
    #[non_exhaustive]
    Parse {
        /// The line, from 1.
        line: usize,
        /// The column in characters, from 1.
        column: usize,
        /// What is wrong, and what to write.
        message: String,
        /// The text around the place, with a caret under it.
        excerpt: String,
    },

    /// An argument makes no sense. The text says which, and what to pass.
    #[error("{0}")]
    Invalid(String),

    /// The modulus is not a prime below 2^63.
    #[error("the modulus {0} is not a prime below 2^63; try 1073741827")]
    Modulus(u64),

    /// The coefficient domain has no value for a constant of the input.
    #[error("{constant} has no value in {domain}; {advice}")]
    #[non_exhaustive]
    NotInDomain {
        /// The constant, as it prints.
        constant: String,
        /// The domain, in words.
        domain: String,
        /// What to try.
        advice: String,
    },

    /// The input or the computation passed a limit.
    #[error(
        "{limit} is above the limit of {allowed}; reduce it, or raise `Limit::{limit:?}`{}",
        if *limit == Limit::Memory { " within what the system gives the process" } else { "" }
    )]
    #[non_exhaustive]
    Limit {
        /// Which limit.
        limit: Limit,
        /// Its value.
        allowed: u64,
    },

    /// The working precision did not suffice. The text says for what, and what to try.
    #[error("out of precision: {0}")]
    Precision(String),

    /// There are infinitely many solutions, and the call needs finitely many.
    #[error(
        "the system has infinitely many solutions (dimension {dimension}); \
         add equations, or call `solve_isolated` or `components`"
    )]
    #[non_exhaustive]
    InfinitelyMany {
        /// The dimension of the set of solutions.
        dimension: usize,
    },

    /// The caller cancelled the computation.
    #[error("the computation was cancelled")]
    Cancelled,

    /// The time allowed ran out.
    #[error("no answer within the time allowed; raise the timeout")]
    TimedOut,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    /// The error for a constant that a domain cannot hold.
    pub fn not_in_domain(constant: impl ToString, domain: impl ToString, advice: &str) -> Self {
        const SHOWN: usize = 60;
        let mut constant = constant.to_string();
        if let Some((cut, _)) = constant.char_indices().nth(SHOWN) {
            constant.replace_range(cut.., "...");
        }
        Self::NotInDomain { constant, domain: domain.to_string(), advice: advice.to_owned() }
    }
}
