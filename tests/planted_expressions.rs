//! Random equations with quotients, roots and angles. Each has a planted solution and a planted
//! false root, and every answer is checked by evaluating the text in higher precision.

use std::fmt;

use floatgb::rug::float::Constant::Pi;
use floatgb::rug::ops::Pow;
use floatgb::rug::{Complex, Float};
use floatgb::{Builder, Error, parse};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const DIGITS: u32 = 40;
const BITS: u32 = 400;
/// Equal at `DIGITS` digits, even after a cube root.
const NEAR: f64 = 1e-11;

/// In the unknown `x` and the angle `t`.
#[derive(Clone, Debug)]
enum Expression {
    Number(i32),
    X,
    /// The cosine of a multiple of `t` less so many quarter turns.
    Wave(i32, i32),
    Sum(Box<Self>, Box<Self>),
    Product(Box<Self>, Box<Self>),
    Quotient(Box<Self>, Box<Self>),
    /// A square or a cube root.
    Root(Box<Self>, u32),
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(n) => write!(f, "({n})"),
            Self::X => f.write_str("x"),
            Self::Wave(k, 1) => write!(f, "sin({k}*t)"),
            Self::Wave(k, quarters) => write!(f, "cos({k}*t - {quarters}*pi/2)"),
            Self::Sum(a, b) => write!(f, "({a} + {b})"),
            Self::Product(a, b) => write!(f, "({a}*{b})"),
            Self::Quotient(a, b) => write!(f, "({a}/{b})"),
            Self::Root(a, 2) => write!(f, "sqrt({a})"),
            Self::Root(a, index) => write!(f, "({a}^(1/{index}))"),
        }
    }
}

fn size(z: &Complex) -> f64 {
    z.clone().abs().real().to_f64()
}

impl Expression {
    /// On the principal branches; `None` at a pole.
    fn value(&self, x: &Complex, t: &Complex) -> Option<Complex> {
        Some(match self {
            Self::Number(n) => Complex::with_val(BITS, n),
            Self::X => x.clone(),
            Self::Wave(k, quarters) => {
                (t.clone() * k - Float::with_val(BITS, Pi) * quarters / 2u32).cos()
            }
            Self::Sum(a, b) => a.value(x, t)? + b.value(x, t)?,
            Self::Product(a, b) => a.value(x, t)? * b.value(x, t)?,
            Self::Quotient(a, b) => a.value(x, t)? / b.value(x, t).filter(|b| size(b) > 1e-30)?,
            Self::Root(a, index) => {
                let mut radicand = a.value(x, t)?;
                if radicand.imag().to_f64().abs() < 1e-30 {
                    *radicand.mut_imag() = Float::new(BITS);
                }
                radicand.pow(Float::with_val(BITS, index).recip())
            }
        })
    }

    /// The text of the constant at a point, with every root on the principal branch or the next.
    fn at(&self, x: i32, t: &str, is_principal: bool) -> String {
        let inner = |part: &Self| part.at(x, t, is_principal);
        match self {
            Self::Number(_) | Self::X | Self::Wave(..) => {
                self.to_string().replace('x', &format!("({x})")).replace('t', t)
            }
            Self::Sum(a, b) => format!("({} + {})", inner(a), inner(b)),
            Self::Product(a, b) => format!("({}*{})", inner(a), inner(b)),
            Self::Quotient(a, b) => format!("({}/{})", inner(a), inner(b)),
            Self::Root(a, index) => {
                let next = if *index == 2 { "(-1)" } else { "(-1 + sqrt(-3))/2" };
                let turn = if is_principal { "1" } else { next };
                format!("({turn}*{}^(1/{index}))", inner(a))
            }
        }
    }
}

fn expression() -> impl Strategy<Value = Expression> {
    let leaf = prop_oneof![
        2 => (1..5).prop_map(Expression::Number),
        4 => Just(Expression::X),
        1 => (1..3, 0..3).prop_map(|(k, quarters)| Expression::Wave(k, quarters)),
    ];
    let tree = leaf.prop_recursive(2, 5, 2, |inner| {
        let pair = || (inner.clone().prop_map(Box::new), inner.clone().prop_map(Box::new));
        prop_oneof![
            pair().prop_map(|(a, b)| Expression::Sum(a, b)),
            pair().prop_map(|(a, b)| Expression::Product(a, b)),
            pair().prop_map(|(a, b)| Expression::Quotient(a, b)),
        ]
    });
    (tree.clone(), tree, prop_oneof![3 => Just(2u32), 1 => Just(3)]).prop_map(|(a, b, index)| {
        let radicand = Expression::Sum(Box::new(b), Box::new(Expression::X));
        Expression::Sum(Box::new(a), Box::new(Expression::Root(Box::new(radicand), index)))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The right side is the line through the left at `good`, and through another branch of it at
    /// `bad`. Both sides share a factor that cancels at `pole`.
    #[test]
    fn solutions_are_those_of_the_text(
        left in expression(),
        (good, bad, pole) in (-6..7, -6..7, -6..7),
        quarter in -1..3,
    ) {
        prop_assume!(good != bad && good != pole);
        let angle = format!("({quarter}*pi/2)");
        let (at_good, at_bad) = (left.at(good, &angle, true), left.at(bad, &angle, false));
        let line = format!("({at_good}*(x - ({bad})) - {at_bad}*(x - ({good})))/({good} - ({bad}))");
        let text = format!(
            "vars: x, t \n ({left} - {line})*(x - ({pole}))^2/(x - ({pole})); sin(t - {angle}); cos(t - {angle}) != -1"
        );
        let system = match parse(&text) {
            Err(Error::Parse { message, .. }) if message.contains("division by zero") => {
                return Err(TestCaseError::reject("a planted point is a pole"));
            }
            system => system?,
        };
        let found = match Builder::new().digits(DIGITS).solve(&system) {
            Err(Error::InfinitelyMany { .. }) => return Err(TestCaseError::reject("an identity")),
            found => found?,
        };

        let t = Complex::with_val(BITS, Float::with_val(BITS, Pi) * quarter / 2u32);
        let constant = |text: &str| text.parse::<floatgb::Constant>().unwrap().to_complex(120).unwrap();
        let ends = [constant(&at_good), constant(&at_bad)];
        let solves = |x: &Complex| {
            let right = ((x.clone() - bad) * &ends[0] - (x.clone() - good) * &ends[1]) / (good - bad);
            size(&(x.clone() - pole)) > NEAR
                && left.value(x, &t).is_some_and(|value| size(&(value - right)) < NEAR)
        };
        let points: Vec<Complex> = found.iter().map(|root| Complex::with_val(BITS, &root.point()[0])).collect();
        for (x, root) in points.iter().zip(&found) {
            prop_assert!(solves(x) && size(&(t.clone() - &root.point()[1])) < NEAR, "{text} gave {found}");
        }
        // The other branch can happen to agree with the principal one.
        for planted in [good, bad, pole].map(|x| Complex::with_val(BITS, x)) {
            let count = points.iter().filter(|x| size(&(planted.clone() - *x)) < NEAR).count();
            prop_assert_eq!(count, usize::from(solves(&planted)), "{} gave {}", text, found);
        }
        prop_assert!(solves(&Complex::with_val(BITS, good)), "{text}");
    }
}
