//! Each row of `written/cases.json` is one call of the command, with its right answer.

#![cfg(feature = "cli")]

use std::io::Write;
use std::process::{Command, Output, Stdio};

use floatgb::Constant;
use serde_json::{Value, json};

fn cases() -> Value {
    serde_json::from_str(include_str!("written/cases.json")).unwrap()
}

fn run(arguments: &str, input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_floatgb"))
        .args(arguments.split(' ').chain(["-", "--json"]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

/// A decimal, or the pair of a real and an imaginary part.
fn number(value: &Value) -> Constant {
    match value.as_str() {
        Some(text) => text.parse().unwrap(),
        None => number(&value[0]) + number(&value[1]) * Constant::i(),
    }
}

/// Whether the radii of `solution` are narrow and hold the `wanted` point.
fn holds(vars: &[Value], solution: &Value, wanted: &Value) -> bool {
    vars.iter().enumerate().all(|(k, name)| {
        let wanted = number(&wanted[name.as_str().unwrap()]);
        let size = wanted.to_complex64().norm();
        let distance = (number(&solution["point"][k]) - wanted).to_complex64().norm();
        let radius = number(&solution["radius"][k]).to_complex64().re;
        distance <= radius + 1e-22 * size && radius <= 1e-14 * size && solution["multiplicity"] == 1
    })
}

fn judge(name: &str) {
    let case = &cases()[name];
    let output = run(case["args"].as_str().unwrap_or("solve"), case["input"].as_str().unwrap());
    let words = case["says"].as_str().unwrap_or_default().trim_start_matches("(?i)");
    let is_said = |text: &str| words.split('|').any(|word| text.contains(word));
    let (status, error) = (json!(output.status.code()), String::from_utf8(output.stderr).unwrap());
    if status == case["status"] || status == case["or_status"] {
        return assert!(is_said(&error) && !error.is_empty(), "{error}");
    }
    assert!(output.status.success() && case["status"].is_null(), "{error}");
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(is_said(&answer["notes"].to_string()), "{answer}");
    let found = answer["solutions"].as_array().cloned().unwrap_or_default();
    let real = found.iter().filter(|solution| solution["real"] == true).count();
    let facts = json!({"distinct": found.len(), "real": real, "dimension": answer["dimension"]});
    for (key, fact) in facts.as_object().unwrap() {
        assert!(case[key].is_null() || case[key] == *fact, "{key} in {answer}");
    }
    let Some(wanted) = case["solutions"].as_array() else { return };
    let vars = answer["vars"].as_array().unwrap();
    assert_eq!(found.len(), wanted.len(), "{answer}");
    for point in wanted {
        assert!(found.iter().any(|solution| holds(vars, solution, point)), "{point} in {answer}");
    }
}

#[test]
fn a_declared_order_is_the_default() {
    let script = "ring r = 7,(x,y),lp; ideal i = x-y2, y3-1;";
    let answer =
        |arguments| serde_json::from_slice::<Value>(&run(arguments, script).stdout).unwrap();
    assert_eq!(answer("basis")["basis"], json!(["y^3 + 6", "x + 6*y^2"]));
    assert_eq!(answer("basis --order degrevlex")["order"], "degrevlex");
}

#[test]
fn other_commands_say_what_they_cannot_take() {
    for arguments in ["basis", "shape", "gcd", "reduce --poly x", "solve --modulus 7"] {
        let output = run(arguments, "sqrt(x) = 2");
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8(output.stderr).unwrap().contains("roots, angles"), "{arguments}");
    }
}

macro_rules! rows {
    ($($test:ident: $name:literal,)*) => {
        $(#[test] fn $test() { judge($name) })*

        #[test]
        fn no_row_is_left_out() {
            assert_eq!(cases().as_object().unwrap().len(), [$($name),*].len());
        }
    };
}

rows! {
    fractions: "fractions",
    fractions_with_a_curve_of_poles: "fractions with a curve of poles",
    negative_powers: "negative powers",
    a_pole_is_no_root: "a pole is no root",
    square_root: "square root",
    difference_of_distances: "difference of distances",
    sine_and_cosine: "sine and cosine",
    two_joints: "two joints",
    an_angle_and_itself: "an angle and itself",
    real_power_of_a_constant: "real power of a constant",
    cube_root: "cube root",
    not_zero: "not zero",
    positive: "positive",
    positive_flag: "positive flag",
    on_the_boundary: "on the boundary",
    inside_a_range: "inside a range",
    definitions: "definitions",
    unused_unknown_is_named: "unused unknown is named",
    labels_are_named: "labels are named",
    vars_without_its_colon: "vars without its colon",
    a_list_of_numbers: "a list of numbers",
    a_matlab_row: "a MATLAB row",
    names_of_species: "names of species",
    matlab_operators: "MATLAB operators",
    julia: "Julia",
    python: "Python",
    mathematica: "Mathematica",
    singular: "Singular",
    macaulay2: "Macaulay2",
    bertini: "Bertini",
    bertini_without_its_frame: "Bertini without its frame",
}
