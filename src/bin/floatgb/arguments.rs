//! The grammar of the command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use floatgb::{Language, Limit, Order, Tolerance};

const DEFAULT_DIGITS: u32 = 16;

const LIMITS: [(&str, Limit); 10] = [
    ("nesting", Limit::Nesting),
    ("exponent", Limit::Exponent),
    ("number-size", Limit::NumberSize),
    ("expansion", Limit::Expansion),
    ("variables", Limit::Variables),
    ("digits", Limit::Digits),
    ("precision", Limit::Precision),
    ("roots", Limit::Roots),
    ("matrix-size", Limit::MatrixSize),
    ("memory", Limit::Memory),
];

const AFTER_HELP: &str = "\
Example:
  echo 'x^2 + y^2 = 4; x*y = 1' | floatgb solve -

Exit status: 0 for an answer, 2 for bad input or usage, 3 for no answer within a limit.";

/// Gröbner bases and polynomial system solving in floating point.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find every root, each with a bound on its error
    Solve(SolveOptions),
    /// Find the curves, surfaces and points that the solutions consist of
    Components(ComponentsOptions),
    #[command(flatten)]
    Ideal(IdealCommand),
    /// Compute the greatest common divisor and the cofactors
    Gcd(Common),
    /// Write a solver for a system with parameters, as one source file
    Generate(GenerateOptions),
}

/// The commands that work in any coefficient domain.
#[derive(Subcommand)]
pub enum IdealCommand {
    /// Compute the reduced Gröbner basis
    Basis {
        /// The monomial order [default: the file's, or else degrevlex]
        #[arg(long, value_enum)]
        order: Option<OrderName>,
        /// Keep only the polynomials free of these variables, separated by commas
        #[arg(long, value_name = "VARS")]
        eliminate: Vec<String>,
        #[command(flatten)]
        options: IdealOptions,
    },
    /// Rewrite the system as one polynomial in one variable, and the others in terms of it
    Shape(IdealOptions),
    /// Divide a polynomial by the system, and tell whether it is in the ideal
    Reduce {
        /// The polynomial to divide
        #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
        poly: String,
        /// The monomial order [default: the file's, or else degrevlex]
        #[arg(long, value_enum)]
        order: Option<OrderName>,
        #[command(flatten)]
        options: IdealOptions,
    },
}

#[derive(Args)]
pub struct SolveOptions {
    /// List only the real roots
    #[arg(long)]
    pub real: bool,
    /// Add the condition that every unknown is real and above zero
    #[arg(long)]
    pub positive: bool,
    /// List the isolated roots, also beside curves or surfaces of solutions
    #[arg(long, conflicts_with_all = ["coeff", "precision", "modulus", "tolerance", "values"])]
    pub isolated: bool,
    /// Draw the listed roots in the complex plane, with one panel for each variable
    #[arg(long, value_name = "FILE.svg", value_parser = PathBufValueParser::new().try_map(picture))]
    pub plot: Option<PathBuf>,
    /// Solve for each row of a table, whose header names the parameters; - is standard input
    #[arg(long, value_name = "TABLE.csv", conflicts_with = "plot")]
    pub values: Option<PathBuf>,
    /// Solve the rows in doubles: in microseconds, with residuals instead of proofs
    #[arg(long, requires = "values", conflicts_with_all = ["digits", "tolerance", "coeff", "precision", "modulus"])]
    pub doubles: bool,
    #[command(flatten)]
    pub ideal: IdealOptions,
}

#[derive(Args)]
#[command(mut_arg("json", |flag| flag.hide(true)), mut_arg("digits", |flag| flag.hide(true)))]
#[command(mut_arg("tolerance", |flag| flag.hide(true)))]
pub struct GenerateOptions {
    /// The language
    #[arg(long, value_enum, conflicts_with_all = ["json", "digits", "tolerance"])]
    pub lang: LanguageName,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct ComponentsOptions {
    /// Draw the real curves and points, with one colour for each component
    #[arg(long, value_name = "FILE.svg", value_parser = PathBufValueParser::new().try_map(picture))]
    pub plot: Option<PathBuf>,
    /// The two unknowns of the picture [default: the first two]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "plot")]
    pub axes: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct IdealOptions {
    /// The coefficient domain [default: hybrid, or modular if there is a modulus]
    #[arg(long, value_enum)]
    pub coeff: Option<DomainName>,
    /// Make one run with MU working digits, in brackets or efloats
    #[arg(long, value_name = "MU", value_parser = value_parser!(u32).range(1..))]
    pub precision: Option<u32>,
    /// Compute modulo this prime, below 2^63
    #[arg(long, value_name = "P")]
    pub modulus: Option<u64>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The polynomials, as text or in the format of another program; - is standard input
    pub file: PathBuf,
    /// Give values to parameters, as in a=1.5,b=2
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Correct significant digits in the result [default: 16]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub digits: Option<u32>,
    /// Treat the input as inexact: auto (from the digits written), NOISE, or PRECISION,ACCURACY
    #[arg(long, allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// The number of threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Change a limit on size, as in roots=5000000
    #[arg(long, value_name = "NAME=VALUE", value_parser = limit)]
    pub limit: Vec<(Limit, u64)>,
    /// Show no progress and no notes on standard error
    #[arg(long)]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum OrderName {
    Degrevlex,
    Deglex,
    Lex,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DomainName {
    Hybrid,
    Bracket,
    Efloat,
    Rational,
    Modular,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    C,
    Rust,
}

impl From<LanguageName> for Language {
    fn from(name: LanguageName) -> Self {
        match name {
            LanguageName::C => Self::C,
            LanguageName::Rust => Self::Rust,
        }
    }
}

impl Command {
    pub fn common(&self) -> &Common {
        match self {
            Self::Solve(options) => &options.ideal.common,
            Self::Components(options) => &options.common,
            Self::Ideal(command) => &command.options().common,
            Self::Gcd(common) | Self::Generate(GenerateOptions { common, .. }) => common,
        }
    }
}

impl IdealCommand {
    pub fn options(&self) -> &IdealOptions {
        let (Self::Basis { options, .. } | Self::Shape(options) | Self::Reduce { options, .. }) =
            self;
        options
    }
}

impl Common {
    pub fn digits(&self) -> u32 {
        self.digits.unwrap_or(DEFAULT_DIGITS)
    }
}

impl From<OrderName> for Order {
    fn from(name: OrderName) -> Self {
        match name {
            OrderName::Degrevlex => Self::DegRevLex,
            OrderName::Deglex => Self::DegLex,
            OrderName::Lex => Self::Lex,
        }
    }
}

/// What `--limit` calls `limit`.
pub fn limit_name(limit: Limit) -> Option<&'static str> {
    LIMITS.iter().find(|entry| entry.1 == limit).map(|entry| entry.0)
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let setting = text.split_once('=').and_then(|(name, value)| {
        Some((LIMITS.iter().find(|entry| entry.0 == name)?.1, value.parse().ok()?))
    });
    let names = || LIMITS.map(|entry| entry.0).join(", ");
    setting
        .ok_or_else(|| format!("write a name, `=` and a whole number; the names are {}", names()))
}

/// Catches a slip before a long run, and before it can overwrite the input.
fn picture(path: PathBuf) -> Result<PathBuf, &'static str> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err("the picture is SVG; give a name that ends in .svg");
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) if !folder.is_dir() => Err("its folder does not exist; create that first"),
        _ => Ok(path),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("write a positive number of seconds, such as 2.5"),
    }
}
