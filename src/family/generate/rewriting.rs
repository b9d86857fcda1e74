//! The code for what is not polynomial: functions of the parameters, angles, branches and conditions.

use super::source::{Language, Source, literal};
use crate::arith::Function;
use crate::family::reading::SLACK;
use crate::poly::{Constant, Coordinate, Polynomial, Rewritten, Role};
use crate::runtime::error::{Error, Result};

fn number(constant: &Constant) -> Result<String> {
    let value =
        Some(constant.to_complex64().re).filter(|value| constant.is_real() && value.is_finite());
    let refusal =
        || Error::not_in_domain(constant, "real doubles", "generated code has no other numbers");
    value.map(literal).ok_or_else(refusal)
}

/// The term as a product. The unknowns are in `x`, and the parameters in the array `params`.
fn product(
    constant: String,
    exponents: &[u32],
    unknowns: usize,
    params: &str,
    language: Language,
) -> String {
    let mut factors = vec![constant];
    for (k, &exponent) in exponents.iter().enumerate().filter(|power| *power.1 > 0) {
        let name =
            k.checked_sub(unknowns).map_or_else(|| format!("x[{k}]"), |k| format!("{params}[{k}]"));
        factors.push(match exponent {
            1 => name,
            _ => language
                .choose(format!("pow({name}, {exponent})"), format!("{name}.powi({exponent})")),
        });
    }
    factors[usize::from(factors.len() > 1 && factors[0] == "1.0")..].join(" * ")
}

/// Each term, with the parameters in `p`.
fn terms(polynomial: &Polynomial, unknowns: usize, language: Language) -> Result<Vec<String>> {
    let terms = polynomial.terms();
    terms
        .map(|(c, exponents)| Ok(product(number(c)?, exponents, unknowns, "p", language)))
        .collect()
}

/// The size of the derived parameter at `place`, as the library finds it. Sizes are in `s`.
fn size(role: Role, place: usize, argument: &str, language: Language) -> String {
    let value = format!("p[{place}]");
    let absolute = call(language, ["fabs", "abs"], &value);
    let power = |base: &str, exponent: f64| {
        call(language, ["pow", "powf"], &format!("{base}, {}", literal(exponent)))
    };
    match role {
        Role::Inverse => format!("{value} * ({value} * ({argument}))"),
        Role::Call(Function::Sqrt) => size(Role::Root(2), place, argument, language),
        Role::Root(index) => {
            let epsilon = language.choose("DBL_EPSILON", "f64::EPSILON");
            let by_slope = format!("({argument}) / {}", power(&value, f64::from(index - 1)));
            let at_zero = power(&format!("{epsilon} * ({argument})"), 1.0 / f64::from(index));
            call(language, ["fmin", "min"], &format!("{by_slope}, {at_zero} / {epsilon}"))
        }
        Role::Call(Function::Exp) => format!("{value} * (1.0 + {argument})"),
        Role::Call(Function::Log) => {
            format!("{absolute} + ({argument}) / {}", call(language, ["exp"; 2], &value))
        }
        Role::Call(Function::Sin | Function::Cos) => format!("{absolute} + {argument}"),
        Role::Call(Function::Tan) => {
            format!("{absolute} + (1.0 + {value} * {value}) * ({argument})")
        }
    }
}

fn sum(terms: &[String]) -> String {
    if terms.is_empty() { "0.0".into() } else { terms.join(" + ").replace("+ -", "- ") }
}

/// A call of a function that is named `c` in C and `rust` in Rust.
fn call(language: Language, [c, rust]: [&str; 2], arguments: &str) -> String {
    language.choose(format!("{c}({arguments})"), format!("f64::{rust}({arguments})"))
}

pub(super) fn derive(source: &mut Source, rewritten: &Rewritten, params: usize) -> Result<()> {
    let language = source.language;
    let is_idle = rewritten.derived.is_empty();
    source.section("Appends to the parameters those functions of them that the equations use, and their sizes.");
    source.line(match language {
        Language::C if is_idle => {
            "static void derive(double *p, double *s) {\n    (void)p;\n    (void)s;"
        }
        Language::C => "static void derive(double *p, double *s) {",
        Language::Rust if is_idle => "fn derive(_: &mut [f64], _: &mut [f64]) {",
        Language::Rust => "fn derive(p: &mut [f64], s: &mut [f64]) {",
    });
    for (helper, place) in rewritten.derived.iter().zip(params..) {
        let argument = sum(&terms(&helper.argument, rewritten.unknowns, language)?);
        let value = match helper.role {
            Role::Inverse => format!("1.0 / ({argument})"),
            Role::Root(2) => call(language, ["sqrt"; 2], &argument),
            Role::Root(index) => {
                call(language, ["pow", "powf"], &format!("{argument}, 1.0 / {index}.0"))
            }
            Role::Call(Function::Log) => call(language, ["log", "ln"], &argument),
            Role::Call(function) => call(language, [function.name(); 2], &argument),
        };
        source.line(&format!("    p[{place}] = {value};"));
        let term = |(constant, exponents): (&Constant, &[u32])| {
            let constant = literal(constant.to_complex64().norm());
            product(constant, exponents, rewritten.unknowns, "s", language)
        };
        let sizes: Vec<String> = helper.argument.terms().map(term).collect();
        let size = size(helper.role, place, &sum(&sizes), language);
        source.line(&format!("    s[{place}] = {size};"));
    }
    source.line("}");
    Ok(())
}

pub(super) fn admit(source: &mut Source, rewritten: &Rewritten) -> Result<()> {
    let language = source.language;
    let pi = language.choose("3.141592653589793", "std::f64::consts::PI");
    let mut body = Vec::new();
    for (k, coordinate) in rewritten.coordinates.iter().enumerate() {
        body.push(match *coordinate {
            Coordinate::Variable(place) => format!("out[{k}] = x[{place}];"),
            Coordinate::Angle { cos, sin } => {
                let angle = call(language, ["atan2"; 2], &format!("x[{sin}], x[{cos}]"));
                let turn = language.choose(
                    format!("if (out[{k}] < {SLACK:?} - {pi}) out[{k}] = {pi};"),
                    format!("if out[{k}] < {SLACK:?} - {pi} {{ out[{k}] = {pi}; }}"),
                );
                format!("out[{k}] = {angle};\n    {turn}")
            }
        });
    }
    let mut tests: Vec<String> =
        rewritten.branches.iter().map(|branch| format!("x[{}] >= 0.0", branch.variable)).collect();
    for inequality in &rewritten.inequalities {
        let mut terms = terms(&inequality.value, rewritten.unknowns, language)?;
        for (place, weight) in &inequality.angles {
            terms.push(format!("{} * out[{place}]", number(weight)?));
        }
        let sizes: Vec<String> =
            terms.iter().map(|term| call(language, ["fabs", "abs"], term)).collect();
        let relation = if inequality.is_strict { "> " } else { ">= -" };
        let size = if sizes.len() > 1 { format!("({})", sum(&sizes)) } else { sum(&sizes) };
        tests.push(format!("{} {relation}{SLACK:?} * {size}", sum(&terms)));
    }
    let uses_params = tests.iter().any(|test| test.contains("p["));
    let verdict = if tests.is_empty() {
        language.choose("1", "true").into()
    } else {
        tests.join("\n        && ")
    };
    body.push(language.choose(format!("return {verdict};"), verdict));

    source.section("Writes the unknowns at a root, and returns whether it meets the branches and the conditions.");
    source.line(match language {
        Language::C if uses_params => {
            "static int admit(const double *x, const double *p, double *out) {"
        }
        Language::C => {
            "static int admit(const double *x, const double *p, double *out) {\n    (void)p;"
        }
        Language::Rust if uses_params => {
            "fn admit(x: &[f64], p: &[f64], out: &mut [f64]) -> bool {"
        }
        Language::Rust => "fn admit(x: &[f64], _: &[f64], out: &mut [f64]) -> bool {",
    });
    body.iter().for_each(|line| source.line(&format!("    {line}")));
    source.line("}");
    Ok(())
}
