//! A seeded study of the automatic tolerance: does it find a planted root, and only that?
//!
//! Each problem has 2 to 5 variables and one or two more quadrics than that. Their coefficients are
//! random, but for constant terms that plant a common root; all are then rounded to between 5 and
//! 15 digits. A control is the same with random constant terms.
//!
//!     cargo run --release --example planted_roots [COUNT]

use floatgb::rug::Rational;
use floatgb::{Builder, Error, Solutions, Tolerance};

/// A linear congruential generator, so that the study is the same everywhere.
struct Draws(u64);

impl Draws {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((u128::from(self.0) * u128::from(bound)) >> 64) as u64
    }

    /// A number between -2 and 2.
    fn number(&mut self) -> Rational {
        Rational::from((self.below(1 << 62), 1_u64 << 60)) - 2
    }
}

struct Problem {
    text: String,
    root: Vec<Rational>,
}

impl Problem {
    fn new(draws: &mut Draws, is_planted: bool) -> Self {
        let (variables, digits) = (2 + draws.below(4) as usize, 5 + draws.below(11) as usize);
        let root: Vec<Rational> = (0..variables).map(|_| draws.number()).collect();
        let mut monomials = Vec::new();
        for (i, x) in root.iter().enumerate() {
            monomials.push((format!("x{i}"), x.clone()));
            monomials.extend((0..=i).map(|j| (format!("x{i}*x{j}"), x.clone() * &root[j])));
        }
        let rounded = |exact: &Rational| format!("{:+.*e}", digits - 1, exact.to_f64());
        let names: Vec<String> = (0..variables).map(|i| format!("x{i}")).collect();
        let mut text = format!("vars: {}\n", names.join(", "));
        for _ in 0..variables + 1 + draws.below(2) as usize {
            let mut constant = Rational::new();
            for (name, value) in &monomials {
                let coefficient = draws.number();
                text += &format!("{}*{name}", rounded(&coefficient));
                constant -= coefficient * value;
            }
            text += &format!("{};\n", rounded(&if is_planted { constant } else { draws.number() }));
        }
        Self { text, root }
    }

    fn solve(&self) -> Result<Solutions, Error> {
        let builder = Builder::new().tolerance(Tolerance::Auto);
        builder.solve(builder.parse(&self.text)?)
    }

    /// Whether the answer is one simple real root, with the planted one within its radii.
    fn is_recovered(&self) -> bool {
        self.solve().is_ok_and(|roots| {
            let [root] = &*roots else { return false };
            let mut coordinates = root.point().into_iter().zip(root.radii()).zip(&self.root);
            root.is_real()
                && root.multiplicity() == 1
                && coordinates
                    .all(|((x, radius), planted)| (x.real().clone() - planted).abs() <= radius)
        })
    }

    fn shows_structure(&self) -> bool {
        !self.solve().is_ok_and(|roots| roots.is_empty())
    }
}

/// How many planted roots are recovered, and how many controls show structure.
fn study(count: usize) -> (usize, usize) {
    let draws = &mut Draws(2010);
    let recovered = (0..count).filter(|_| Problem::new(draws, true).is_recovered()).count();
    (recovered, (0..count).filter(|_| Problem::new(draws, false).shows_structure()).count())
}

fn main() {
    let count = std::env::args().nth(1).and_then(|count| count.parse().ok()).unwrap_or(1000);
    let (recovered, false_alarms) = study(count);
    println!("planted roots recovered: {recovered} of {count}");
    println!("controls with structure: {false_alarms} of {count}");
}

#[test]
fn a_slice_of_the_study_has_no_miss() {
    assert_eq!(study(25), (25, 0));
}
