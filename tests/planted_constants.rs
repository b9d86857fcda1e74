//! Close pairs, multiple roots and tiny coordinates, planted around each kind of constant.
//!
//! `PLANTED_CASES=100000 cargo test --release --test planted_constants -- --nocapture` is the long run.

mod common;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use common::random::seeded;
use common::{distance, size, system};
use floatgb::rug::float::Constant::Pi;
use floatgb::rug::ops::Pow;
use floatgb::rug::{Complex, Float};
use floatgb::{Builder, Evidence, Root, Solutions};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

const QUICK_CASES: u32 = 300;
const KINDS: u32 = 22;

/// A number written in two ways, with its value from MPC.
struct Number {
    kind: &'static str,
    spellings: [String; 2],
    value: Complex,
}

/// The number of a kind, for `m` and `n` from 2 up.
fn number(kind: u32, m: u32, n: u32, bits: u32) -> Number {
    let whole = |k: u32| Complex::with_val(bits, k);
    let ratio = || whole(m) / n;
    let pi = || Complex::with_val(bits, Pi);
    let turned = |value: Complex| value.mul_i(false);
    let (kind, text, value) = match kind {
        0 => ("rational", "M/N = 1/(N/M)", ratio()),
        1 => ("Gaussian", "M + N*I = I*(N - M*I)", turned(whole(n)) + m),
        2 => ("square root", "sqrt(M) + 1 = (M - 1)/(sqrt(M) - 1)", whole(m).sqrt() + 1),
        3 => ("pi", "pi + M = (pi^2 - M^2)/(pi - M)", pi() + m),
        4 => ("function", "sin(M/N) = sin(M/N)", ratio().sin()),
        5 => ("function", "log(M + cos(N)) = log(M + cos(N))", (whole(n).cos() + m).ln()),
        6 => ("angle", "M/N + cos((2*M + 1)*pi/2) = M/N + sin(N*pi)", ratio()),
        7 => ("angle", "M + cos(M*pi/N) = M + sin(pi/2 - M*pi/N)", (pi() * ratio()).cos() + m),
        8 => ("angle", "N*tan(pi/12) = N*(2 - sqrt(3))", (pi() / 12u32).tan() * n),
        9 => ("angle", "M*exp(I*pi/3) = M*(1 + sqrt(-3))/2", turned(pi() / 3u32).exp() * m),
        10 => ("exp of log", "exp(log(M) - log(N)) = M/N", ratio()),
        11 => ("exp of log", "exp(log(M)/3)^2 = exp(log(M^4)/6)", (whole(m * m).ln() / 3u32).exp()),
        12 => ("logarithm", "log(M*N) = log(M) + 2*log(sqrt(N))", whole(m * n).ln()),
        13 => ("logarithm", "log(N^M)/log(N) = log(exp(M))", whole(m)),
        14 => ("radical", "sqrt(M^2 + N + 2*M*sqrt(N)) = M + sqrt(N)", whole(n).sqrt() + m),
        15 => ("radical", "sqrt(M + sqrt(N))^2 = M + sqrt(sqrt(N))^2", whole(n).sqrt() + m),
        16 => ("radical", "sqrt(M^2 - 1 + 2*M*I) - I = M", whole(m)),
        17 => ("identity", "N*(sin(M)^2 + cos(M)^2) = N", whole(n)),
        18 => ("identity", "sin(M + N) = sin(M)*cos(N) + cos(M)*sin(N)", whole(m + n).sin()),
        19 => ("identity", "exp(M/N)^N = exp(M)", whole(m).exp()),
        20 => ("tiny", "1 - cos(exp(-9*M)) = 2*sin(exp(-9*M)/2)^2", {
            ((-whole(9 * m)).exp() / 2u32).sin().square() * 2
        }),
        _ => ("undecided", "sqrt(pi^4 + 2*M*pi^3 + M^2*pi^2) = pi^2 + M*pi", (pi() + m) * pi()),
    };
    let text = text.replace('M', &m.to_string()).replace('N', &n.to_string());
    let (left, right) = text.split_once(" = ").unwrap();
    Number { kind, spellings: [left, right].map(|side| format!("({side})")), value }
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    RealPair,
    ComplexPair,
    DoubleRoot,
    DoubleBesideSimple,
    TinyCoordinate,
    ZeroCoordinate,
    NearlyReal,
    Contradiction,
}

impl Shape {
    const ALL: [Self; 8] = [
        Self::RealPair,
        Self::ComplexPair,
        Self::DoubleRoot,
        Self::DoubleBesideSimple,
        Self::TinyCoordinate,
        Self::ZeroCoordinate,
        Self::NearlyReal,
        Self::Contradiction,
    ];

    /// Equations for `y` in the spellings `A` and `B` of `c` and in a tiny `T`, and their roots.
    fn plant(self, c: &Complex, tiny: &Complex) -> (&'static str, Vec<(Complex, usize)>) {
        let moved = |offset: Complex| (offset + c, 1);
        let pair = |offset: Complex| vec![moved(offset.clone()), moved(-offset)];
        match self {
            Self::RealPair => ("(y - A)*(y - B) - T", pair(tiny.clone().sqrt())),
            Self::ComplexPair => ("(y - A)*(y - B) + T", pair(tiny.clone().sqrt().mul_i(false))),
            Self::DoubleRoot => ("(y - A)*(y - B)", vec![(c.clone(), 2)]),
            Self::DoubleBesideSimple => {
                ("(y - A)*(y - B)*(y - A - T)", vec![(c.clone(), 2), moved(tiny.clone())])
            }
            Self::TinyCoordinate => ("y - A + B - T", vec![(tiny.clone(), 1)]),
            Self::ZeroCoordinate => ("y - A + B*x^2/X^2", vec![(Complex::new(c.prec()), 1)]),
            Self::NearlyReal => ("y - 1 - I*(A - B + T)", vec![(tiny.clone().mul_i(false) + 1, 1)]),
            Self::Contradiction => ("y - A; y - B - T", Vec::new()),
        }
    }
}

/// Points with their multiplicities.
type Planted = Vec<([Complex; 3], usize)>;

fn holds(root: &Root, point: &[Complex; 3]) -> bool {
    let coordinates = root.point().into_iter().zip(root.radii());
    coordinates.zip(point).all(|((mid, radius), x)| {
        let reference_error = size(x) >> (x.prec().0 - 16);
        distance(&mid, x) <= reference_error + radius
    })
}

fn judge(found: &Solutions, planted: &Planted) -> Result<(), TestCaseError> {
    prop_assert_eq!(found.len(), planted.len());
    let is_guess = found.evidence() == Evidence::Numeric;
    prop_assert_eq!(found.notes().iter().any(|note| note.contains("taken for zero")), is_guess);
    for (point, multiplicity) in planted {
        let holders: Vec<&Root> = found.iter().filter(|root| holds(root, point)).collect();
        prop_assert_eq!(holders.len(), 1);
        let root = holders[0];
        prop_assert_eq!(root.multiplicity(), *multiplicity);
        prop_assert_eq!(root.is_real(), point.iter().all(|x| x.imag().is_zero()));
        prop_assert_eq!(root.is_certified(), !is_guess);
        for (x, radius) in point.iter().zip(root.radii()) {
            // A guessed zero keeps its box, whose digits are absolute.
            let doubt = if is_guess && x.is_zero() { 1e-16 } else { 0.0 };
            prop_assert!(radius <= size(x) * 1e-16 + Float::with_val(53, doubt));
        }
    }
    Ok(())
}

#[test]
fn planted_roots_are_counted_and_enclosed() {
    let cases = std::env::var("PLANTED_CASES").map_or(QUICK_CASES, |text| text.parse().unwrap());
    let choice = || (0..KINDS, 2..10u32, 2..10u32);
    // The tiny number is `(10^-digits)^power`, so that the input does not spell it.
    let depth = prop_oneof![9 => (1..4u32, 2..20u32), 1 => (1..4u32, 20..300u32)];
    let strategy = (prop::sample::select(&Shape::ALL), choice(), choice(), depth);
    let tallies = RefCell::new(BTreeMap::<_, u32>::new());
    let guesses = Cell::new(0);
    let result = TestRunner::new(seeded(cases)).run(&strategy, |(shape, own, other, depth)| {
        let (digits, power) = depth;
        let bits = 1000 + 32 * digits * power;
        let [centre, bystander] = [own, other].map(|(kind, m, n)| number(kind, m, n, bits));
        let x = Complex::with_val(bits, 10).pow(-(digits as i32));
        let (equations, roots) = shape.plant(&centre.value, &x.clone().pow(power));
        let text = format!("vars: x, y, z\n x - X; {equations}; z - {}", bystander.spellings[0])
            .replace('X', &format!("(1/10^{digits})"))
            .replace('T', &format!("x^{power}"))
            .replace('A', &centre.spellings[0])
            .replace('B', &centre.spellings[1]);
        let point = |(y, multiplicity)| ([x.clone(), y, bystander.value.clone()], multiplicity);
        let explained = |error: String| TestCaseError::fail(format!("{text}\n{error}"));
        let found = Builder::new().threads(1).solve(system(&text));
        let found = found.map_err(|error| explained(error.to_string()))?;
        judge(&found, &roots.into_iter().map(point).collect())
            .map_err(|error| explained(format!("{found:.20}\n{error}")))?;
        let is_decidable = centre.kind != "undecided" && bystander.kind != "undecided";
        guesses.set(
            guesses.get()
                + u32::from(
                    is_decidable
                        && !matches!(found.evidence(), Evidence::Modular | Evidence::Bound),
                ),
        );
        *tallies.borrow_mut().entry((centre.kind, found.evidence().to_string())).or_default() += 1;
        Ok(())
    });
    println!("{:?}", tallies.borrow());
    result.unwrap_or_else(|failure| panic!("{failure}"));
    // Two unrelated constants can together span a field that is too large to search.
    assert!(guesses.get() <= cases / 200, "{} needless guesses", guesses.get());
}
