//! What a name stands for: a variable, a constant or a function.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::caret::quoted;
use super::format::Format;
use super::lexer::{Lexer, Token, function_named};
use crate::arith::Function;
use crate::poly::{Constant, Variables};
use crate::runtime::error::Result;
use crate::runtime::limits::{Limit, Limits};

/// Names of more bytes are not taken for products with the `*` left out.
const LONGEST_RUN_TOGETHER: usize = 32;

/// Functions and values of other systems, which must not become variables unnoticed.
const FOREIGN: &str = "abs acos acosh arccos arcsin arctan asin asinh atan atan2 atanh binomial \
    cbrt ceil complex conj cosh cot csc erf factorial float floor frac inf infinity log10 log2 nan \
    pow power rational root round sec sign sinh sqr surd tanh";

/// What people call their equations, beside any name with a number.
const LABELS: [&str; 9] = ["f", "g", "h", "eq", "eqn", "equation", "expr", "poly", "func"];

/// Whether a name looks like a function without its brackets, as `sqrt2` and `sinx` do.
fn is_call(name: &str) -> bool {
    let mut arguments = Function::ALL.iter().filter_map(|f| name.strip_prefix(f.name()));
    arguments.any(|rest| rest.len() == 1 || rest.parse::<u64>().is_ok())
}

/// One spelling for names that look alike: `x[1, 2]` is `x[1,2]`, `x₁` is `x1`, `x_{1}` is `x_1`.
fn normalised(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b' ' | b'{')) {
        return name.into();
    }
    let mut in_braces = false;
    let plain = |c: char| match c {
        ' ' => None,
        '{' | '}' => {
            in_braces = c == '{';
            None
        }
        ',' if in_braces => Some('_'),
        '₀'..='₉' => char::from_digit(u32::from(c) - u32::from('₀'), 10),
        '\u{b5}' => Some('μ'),
        _ => Some(c),
    };
    name.chars().filter_map(plain).collect()
}

pub(super) enum Meaning {
    Variable(u32),
    Constant(Constant),
    /// A parameter that has been given this value.
    Parameter(Constant),
    /// The definition with this index.
    Definition(usize),
}

/// How a name stands in the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// As in `f(x + 1)`.
    pub before_bracket: bool,
    /// As in `2xy`.
    pub after_number: bool,
}

struct Variable {
    name: String,
    first: Token,
    /// `before_bracket` if that is so everywhere, and `after_number` if that is so anywhere.
    usage: Usage,
    uses: usize,
}

/// The variables, greatest first.
#[derive(Default)]
pub(super) struct Names {
    variables: Vec<Variable>,
    indices: FxHashMap<String, u32>,
    /// Whether the list is given, and the equations may not add to it.
    pub is_declared: bool,
    /// Whether the text has `I` for the imaginary unit.
    has_unit: bool,
    /// Which of the variables are parameters.
    pub params: Range<usize>,
    /// The parameters that have been given a value, and are no longer among the variables.
    bound: FxHashMap<String, Constant>,
    definitions: FxHashMap<String, usize>,
    /// The new names that an equation started with, as in `g1 = ...`.
    left_sides: Vec<String>,
}

impl Names {
    pub fn declared(names: &[String]) -> Self {
        let mut all = Self { is_declared: true, ..Self::default() };
        for name in names {
            all.push(name, Token::default(), Usage::default());
        }
        all
    }

    fn push(&mut self, name: &str, first: Token, usage: Usage) -> u32 {
        let index = self.variables.len() as u32;
        self.indices.insert(normalised(name).into_owned(), index);
        self.variables.push(Variable { name: name.to_owned(), first, usage, uses: 1 });
        index
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.meaning(name).is_some()
    }

    /// What the text has made of a name so far.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let name = &*normalised(name);
        (self.indices.get(name).copied().map(Meaning::Variable))
            .or_else(|| self.definitions.get(name).copied().map(Meaning::Definition))
            .or_else(|| self.bound.get(name).cloned().map(Meaning::Parameter))
    }

    /// Whether the text declares or defines a name, and does not just use it.
    pub fn is_given_name(&self, name: &str) -> bool {
        match self.meaning(name) {
            Some(Meaning::Variable(k)) => self.is_declared || self.params.contains(&(k as usize)),
            other => other.is_some(),
        }
    }

    /// Whether the text is being read again, with values for its parameters.
    pub fn has_values(&self) -> bool {
        !self.bound.is_empty()
    }

    pub fn define(&mut self, name: &str, index: usize) {
        self.definitions.insert(normalised(name).into_owned(), index);
    }

    /// Takes note of a name that stands alone on the left of an equation.
    pub fn may_be_label(&mut self, name: &str) {
        let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
        let is_likely = LABELS.iter().any(|label| label.eq_ignore_ascii_case(stem));
        if !self.is_declared && !self.contains(name) && (is_likely || stem != name) {
            self.left_sides.push(normalised(name).into_owned());
        }
    }

    /// The variables that look like the labels of equations, and stand nowhere else.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        let variables = self.left_sides.iter().filter_map(|name| self.indices.get(name));
        variables
            .map(|&k| &self.variables[k as usize])
            .filter(|it| it.uses == 1)
            .map(|it| &*it.name)
    }

    pub fn to_list(&self) -> Variables {
        self.variables.iter().map(|variable| variable.name.clone()).collect()
    }

    /// Makes the parameters among `values` stand for those constants.
    pub fn bind(&mut self, values: &[(&str, Constant)]) {
        self.bound = values.iter().map(|(name, value)| ((*name).into(), value.clone())).collect();
        self.indices.clear();
        for Variable { name, first, usage, .. } in std::mem::take(&mut self.variables) {
            if self.bound.contains_key(&name) {
                self.params.end -= 1;
            } else {
                self.push(&name, first, usage);
            }
        }
    }

    /// Adds the name that `tokens` has just passed.
    pub fn declare(&mut self, tokens: &Lexer, limits: &Limits) -> Result<()> {
        self.declare_as(tokens.spelling(tokens.previous), tokens, limits)
    }

    /// Adds one of the names that the tokens just passed stand for.
    pub fn declare_as(&mut self, name: &str, tokens: &Lexer, limits: &Limits) -> Result<()> {
        let name = normalised(name);
        if self.contains(&name) {
            let message = format!(
                "{} is listed twice; list each variable once, and start the equations on a new line",
                quoted(&name)
            );
            return Err(tokens.error(tokens.previous, message));
        }
        self.push(&name, tokens.previous, Usage::default());
        limits.check(Limit::Variables, self.len() as u64)
    }

    /// The meaning of the name that `tokens` has just passed.
    pub fn resolve(&mut self, tokens: &Lexer, usage: Usage, format: Format) -> Result<Meaning> {
        let name = normalised(tokens.spelling(tokens.previous));
        if let Some(&index) = self.indices.get(&*name) {
            self.variables[index as usize].uses += 1;
            let known = &mut self.variables[index as usize].usage;
            known.before_bracket &= usage.before_bracket;
            known.after_number |= usage.after_number;
            return Ok(Meaning::Variable(index));
        }
        if let Some(meaning) = self.meaning(&name) {
            return Ok(meaning);
        }
        self.has_unit |= name == "I";
        let refuse = |message: String| Err(tokens.error(tokens.previous, message));
        Ok(Meaning::Constant(match &*name {
            "I" | "ⅈ" => Constant::i(),
            "i" if matches!(format, Format::Phc { .. }) => Constant::i(),
            "pi" | "Pi" | "PI" | "π" => Constant::pi(),
            "ⅇ" => Constant::e(),
            "e" if self.is_declared && format == Format::Plain => Constant::e(),
            _ if function_named(&name).is_some() => {
                return refuse(format!("`{name}` needs brackets; write `{name}(2)`"));
            }
            _ if self.is_declared => return refuse(self.undeclared(&name, usage)),
            _ => return Ok(Meaning::Variable(self.push(&name, tokens.previous, usage))),
        }))
    }

    fn undeclared(&self, name: &str, usage: Usage) -> String {
        let advice = match (self.as_product(name), name.split_once('(')) {
            (Some(product), _) => format!("write `{product}` for a product"),
            (_, Some((stem, _))) if self.contains(stem) => "write `*` before the bracket".into(),
            _ if usage.before_bracket => return unknown_function(name),
            _ if matches!(name, "i" | "j") => "write `I` for the imaginary unit".into(),
            _ if matches!(name, "e" | "E") => "write `exp(1)` for the constant".into(),
            _ => "check its spelling".to_owned(),
        };
        format!("{} is not among the variables; {advice}, or add it to their list", quoted(name))
    }

    /// `x*y` for `xy`, if the name is other variables run together.
    fn as_product(&self, name: &str) -> Option<String> {
        if name.len() > LONGEST_RUN_TOGETHER {
            return None;
        }
        // `products[k]` spells the first `k` bytes, with a `*` before each factor.
        let mut products = vec![Some(String::new())];
        for end in 1..=name.len() {
            let product = products.iter().enumerate().find_map(|(start, before)| {
                let (before, factor) = (before.as_ref()?, name.get(start..end)?);
                let is_known = factor == "π" || self.contains(factor);
                (is_known && factor != name).then(|| format!("{before}*{factor}"))
            });
            products.push(product);
        }
        products.pop()?.map(|product| product[1..].to_owned())
    }

    /// Refuses undeclared variables that were likely meant as something else, or remarks on them.
    pub fn review(&self, tokens: &Lexer, format: Format, notes: &mut Vec<String>) -> Result<()> {
        if self.is_declared {
            return Ok(());
        }
        let is_capital = |v: &Variable| matches!(v.name.as_bytes(), [b'A'..=b'Z']);
        if self.has_unit && format == Format::Plain && self.variables.iter().any(is_capital) {
            notes.push(
                "`I` is read as the imaginary unit; list it in a `vars:` line if it is a variable."
                    .into(),
            );
        }
        let mut skeletons = FxHashMap::default();
        for variable in &self.variables[self.params.end..] {
            if let Some(message) = self.objection(variable, format) {
                return Err(tokens.error(variable.first, message));
            }
            if format == Format::Plain {
                notes.extend(variable.remark().or_else(|| self.remark_on_species(variable)));
            }
            let (name, skeleton) =
                (&variable.name, variable.name.replace(['_', '[', ']', '(', ')'], ""));
            if let Some(twin) = skeletons.insert(skeleton, name) {
                notes.push(format!("{} and {} are two variables.", quoted(twin), quoted(name)));
            }
        }
        Ok(())
    }

    /// The note on a name such as `HB` beside `H` and `B`, whose parts all start with a capital.
    fn remark_on_species(&self, variable: &Variable) -> Option<String> {
        let product = self.as_product(&variable.name)?;
        product.split('*').all(|part| part.starts_with(char::is_uppercase)).then(|| {
            let name = quoted(&variable.name);
            format!("{name} is read as a variable of its own; write `{product}` for a product.")
        })
    }

    /// Whether the variable is the `x10` of `6.02x10^23`, and not one of a numbered family.
    fn is_times_ten(&self, variable: &Variable) -> bool {
        let letter = variable.name.strip_suffix("10").filter(|letter| ["x", "X"].contains(letter));
        let is_alone = |letter| !(0..10).any(|k| self.contains(&format!("{letter}{k}")));
        variable.usage.after_number && letter.is_some_and(is_alone)
    }

    fn objection(&self, variable: &Variable, format: Format) -> Option<String> {
        let (name, stem) = (&variable.name, variable.stem());
        let is_foreign = FOREIGN.split(' ').any(|known| known.eq_ignore_ascii_case(stem));
        let doubt = if variable.usage.before_bracket || is_foreign && stem != name {
            return Some(unknown_function(stem));
        } else if ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(name)) {
            "is not a finite number; write one".to_owned()
        } else if stem != name && (self.contains(stem) || ["π", "pi", "Pi"].contains(&stem)) {
            "could be a product; write `*` before the bracket".to_owned()
        } else if self.is_times_ten(variable) {
            "could be a power of ten; write `*10`".to_owned()
        } else if self.remark_on_species(variable).is_some() {
            return None;
        } else {
            let product = self.as_product(name).filter(|_| format == Format::Plain)?;
            format!("could be a product; write `{product}`")
        };
        Some(format!("{} {doubt}, or list the variables in a `vars:` line", quoted(name)))
    }
}

fn unknown_function(name: &str) -> String {
    format!(
        "{} is not a known function; use sqrt, exp, log, sin, cos or tan, or write `*` \
         before the bracket for a product",
        quoted(name)
    )
}

impl Variable {
    /// The name without its indices.
    fn stem(&self) -> &str {
        self.name.split(['(', '[']).next().unwrap_or_default()
    }

    fn remark(&self) -> Option<String> {
        let is_word = self.stem().chars().filter(|c| c.is_alphabetic()).count() > 1;
        let advice = match self.name.as_str() {
            "e" | "E" => "write `exp(1)` for the constant",
            "i" | "j" | "im" => "write `I` for the imaginary unit",
            name if is_call(name) => "write brackets after a function",
            name if is_word && (self.usage.after_number || name.contains('(')) => {
                "write `*` between the factors of a product"
            }
            _ => return None,
        };
        let name = quoted(&self.name);
        Some(format!("{name} is read as a variable, since there is no `vars:` line; {advice}."))
    }
}
