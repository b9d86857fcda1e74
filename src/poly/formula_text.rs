//! The text of a formula, in a form that reads back in.

use super::print::{SumText, monomial_text};
use super::{Formula, Operation};

/// Definitions that repeat each other could fill any memory, so a longer text is given up.
const LONGEST_TEXT: usize = 1 << 20;

fn sum_text(left: String, right: String) -> String {
    match right.strip_prefix('-') {
        _ if left == "0" => right,
        _ if right == "0" => left,
        Some(rest) => format!("{left} - {rest}"),
        None => format!("{left} + {right}"),
    }
}

fn product_text(left: String, right: String) -> String {
    match right.as_str() {
        "1" => left,
        "-1" => format!("-({left})"),
        _ => format!("({left})*({right})"),
    }
}

impl Formula {
    pub(super) fn text(&self, vars: &[String]) -> Option<String> {
        self.fold(|operation| {
            let text = match operation {
                Operation::Term(number, factors) => {
                    let mut exponents = vec![0; vars.len()];
                    factors.iter().for_each(|&(k, exponent)| exponents[k] = exponent);
                    let mut text = SumText::new(vars);
                    text.push(&number.to_string(), &monomial_text(vars, &exponents));
                    text.finish()
                }
                Operation::Add(right, left) => sum_text(left, right),
                Operation::Multiply(right, left) => product_text(left, right),
                Operation::Power(base, 1) => base,
                Operation::Power(base, exponent) => format!("({base})^{exponent}"),
            };
            (text.len() <= LONGEST_TEXT).then_some(text)
        })
    }
}
