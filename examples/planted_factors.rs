//! How often the automatic tolerance recovers a planted common factor, and how often it sees one
//! where none is planted. Run it with `cargo run --release --example planted_factors [COUNT]`.

use std::collections::BTreeMap;

use floatgb::num_complex::Complex64;
use floatgb::{Builder, Error, Gcd, Tolerance};

type Terms = BTreeMap<Vec<u32>, Complex64>;

/// A linear congruential generator, so that a seed always means the same problem.
struct Dice(u64);

impl Dice {
    fn roll(&mut self, least: u32, most: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        least + (((self.0 >> 32) * u64::from(most - least + 1)) >> 32) as u32
    }

    /// A number between -1 and 1, short enough for sums of products to be exact in doubles.
    fn part(&mut self) -> f64 {
        f64::from(2 * self.roll(0, (1 << 20) - 1) + 1) / f64::from(1 << 20) - 1.0
    }
}

/// The kind of a problem, and how its data are written.
#[derive(Debug)]
struct Kind {
    variables: usize,
    degree: u32,
    is_complex: bool,
    digits: usize,
    /// Whether `digits` counts places after the point, not significant digits.
    is_fixed_point: bool,
    trims_zeros: bool,
}

impl Kind {
    /// Half of the problems are in one variable. Those in more than three are sparse.
    fn draw(dice: &mut Dice) -> Self {
        let variables = [1, 1, 1, 1, 1, 2, 2, 3, 4, 6][dice.roll(0, 9) as usize];
        Self {
            variables,
            degree: dice.roll(1, if variables == 3 { 6 } else { 20 }),
            is_complex: dice.roll(0, 2) == 0,
            digits: dice.roll(5, 15) as usize,
            is_fixed_point: dice.roll(0, 1) == 0,
            trims_zeros: dice.roll(0, 1) == 0,
        }
    }

    fn polynomial(&self, degree: u32, dice: &mut Dice) -> Terms {
        let mut support = vec![vec![0; self.variables]];
        if self.variables > 3 {
            for term in 0..dice.roll(3, 8) {
                let mut exponents = vec![0; self.variables];
                for _ in 0..if term == 0 { degree } else { dice.roll(1, degree) } {
                    exponents[dice.roll(0, self.variables as u32 - 1) as usize] += 1;
                }
                support.push(exponents);
            }
        } else {
            for k in 0..self.variables {
                let raised = |exponents: Vec<u32>| {
                    let room = degree - exponents.iter().sum::<u32>();
                    (0..=room).map(move |e| [&exponents[..k], &[e], &exponents[k + 1..]].concat())
                };
                support = support.into_iter().flat_map(raised).collect();
            }
        }
        let mut value =
            || Complex64::new(dice.part(), if self.is_complex { dice.part() } else { 0.0 });
        support.into_iter().map(|exponents| (exponents, value())).collect()
    }

    fn number(&self, value: f64) -> String {
        let text = match self.digits {
            digits if self.is_fixed_point => format!("{value:.digits$}e0"),
            digits => format!("{value:.*e}", digits - 1),
        };
        match text.split_once('e') {
            Some((digits, power)) if self.trims_zeros => {
                let digits = digits.trim_end_matches('0').trim_end_matches('.');
                if power == "0" { digits.to_owned() } else { format!("{digits}e{power}") }
            }
            _ => text,
        }
    }

    /// The product, rounded.
    fn text(&self, left: &Terms, right: &Terms) -> String {
        let mut product = Terms::new();
        for ((a, p), (b, q)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            *product.entry(a.iter().zip(b).map(|(a, b)| a + b).collect()).or_default() += p * q;
        }
        let term = |(exponents, value): (&Vec<u32>, &Complex64)| {
            let powers: String = (0..).zip(exponents).map(|(k, e)| format!("*x{k}^{e}")).collect();
            let im = if self.is_complex {
                format!(" + ({})*I", self.number(value.im))
            } else {
                String::new()
            };
            format!("({}{im}){powers}", self.number(value.re))
        };
        product.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

/// Whether `found` has the degree of `planted`, and is a multiple of it to a hundredth.
fn matches(found: &Gcd, planted: &Terms, degree: u32) -> bool {
    let found_terms = || found.gcd().terms().map(|(value, m)| (value.to_complex64(), m));
    let overlap: Complex64 =
        found_terms().filter_map(|(value, m)| Some(value * planted.get(m)?.conj())).sum();
    let squares = found_terms().map(|term| term.0.norm_sqr()).sum::<f64>()
        * planted.values().map(Complex64::norm_sqr).sum::<f64>();
    found.gcd().degree() == u64::from(degree) && overlap.norm_sqr() > (1.0 - 1e-4) * squares
}

/// Whether problem number `seed` comes out right. In a control each input has a factor of its own.
fn is_right(seed: u64, is_control: bool) -> Result<bool, Error> {
    let dice = &mut Dice((2 * seed + u64::from(is_control)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let kind = Kind::draw(dice);
    let planted = kind.polynomial(kind.degree, dice);
    let names: Vec<String> = (0..kind.variables).map(|k| format!("x{k}")).collect();
    let mut text = format!("vars: {}\n", names.join(", "));
    for _ in 0..if dice.roll(0, 4) == 0 { 3 } else { 2 } {
        let factor = if is_control { kind.polynomial(kind.degree, dice) } else { planted.clone() };
        let degree = dice.roll(1, if kind.variables == 1 { 20 } else { 5 });
        text += &(kind.text(&factor, &kind.polynomial(degree, dice)) + ";\n");
    }
    let found = Builder::new().tolerance(Tolerance::Auto).gcd(floatgb::parse(&text)?)?;
    let is_right =
        if is_control { found.gcd().degree() == 0 } else { matches(&found, &planted, kind.degree) };
    if !is_right {
        println!("seed {seed}, {kind:?}: found degree {}", found.gcd().degree());
    }
    Ok(is_right)
}

/// The planted factors that were missed, and the controls in which a factor was found.
fn study(count: u64) -> Result<[usize; 2], Error> {
    let mut wrong = [0, 0];
    for seed in 0..count {
        wrong[0] += usize::from(!is_right(seed, false)?);
        wrong[1] += usize::from(!is_right(seed, true)?);
    }
    Ok(wrong)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = std::env::args().nth(1).map_or(Ok(1000), |count| count.parse())?;
    let [missed, invented] = study(count)?;
    println!("recovered {} of {count} planted factors", count - missed as u64);
    println!("found a factor in {invented} of {count} controls");
    Ok(())
}

#[test]
fn a_slice_of_the_study_has_no_mistake() {
    assert_eq!(study(60), Ok([0, 0]));
}
