//! The built command: its answers, its exit statuses, and how it ends.

#![cfg(feature = "cli")]

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use floatgb::Constant;
use serde_json::{Value, json};

const CONICS: &str = "vars: x, y\nx^2 + 4*y^2 - 4; 2*y^2 - x";
/// A basis of about 700 kB, far more than a pipe holds.
const LONG_ANSWER: &str = "basis - --digits 100000";
const THIRDS: &str = "3*a - 1; 3*b - 1; 3*c - 1; 3*d - 1; 3*f - 1; 3*g - 1; 3*h - 1";

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn start(arguments: &str) -> Child {
    Command::new(env!("CARGO_BIN_EXE_floatgb"))
        .args(arguments.split(' '))
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn start_with(arguments: &str, input: &str) -> Child {
    let mut child = start(arguments);
    // After a usage error nobody reads the input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn run(arguments: &str, input: &str) -> Run {
    finish(start_with(arguments, input))
}

fn answer(arguments: &str, input: &str) -> Value {
    let Run { status, out, err } = run(&format!("{arguments} --json"), input);
    assert_eq!((status, err.as_str()), (0, ""), "{arguments}");
    serde_json::from_str(&out).unwrap()
}

fn scratch(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name)
}

#[test]
fn a_basis_has_the_documented_keys() {
    let wanted = json!({
        "vars": ["x", "y"], "evidence": "modular", "notes": [], "order": "lex",
        "dimension": 0, "degree": 4, "basis": ["y^4 + y^2 - 1", "x - 2*y^2"],
    });
    assert_eq!(answer("basis - --order lex", CONICS), wanted);
    let curve = answer("basis - --eliminate t[1,2],s", "x - t[1,2]^2; y - s^3; s - t[1,2]");
    assert_eq!((&curve["vars"], &curve["basis"]), (&json!(["x", "y"]), &json!(["x^3 - y^2"])));
    assert_eq!((&curve["dimension"], &curve["degree"]), (&json!(1), &Value::Null));
}

#[test]
fn a_degree_may_be_beyond_64_bits() {
    let powers: String = "abcdf".chars().map(|name| format!("{name}^100000;")).collect();
    let out = run("basis - --json", &powers).out;
    assert!(out.contains(&format!("\"degree\":1{},", "0".repeat(25))), "{out}");
}

#[test]
fn the_flags_choose_the_domain() {
    for (flags, element, evidence) in [
        ("--threads 1", "x - 0.3333333333333333", "modular"),
        ("--digits 4", "x - 0.3333", "modular"),
        ("--coeff rational", "x - 1/3", "exact"),
        ("--coeff modular --modulus 7", "x + 2", "exact"),
        ("--modulus 7", "x + 2", "exact"),
        ("--coeff bracket --digits 5", "x - 0.33333", "modular"),
        ("--coeff efloat --digits 5", "x - 0.33333", "modular"),
        ("--coeff bracket --precision 6", "x - 0.333333", "unchecked"),
        ("--coeff efloat --precision 30 --digits 3", "x - 0.333", "unchecked"),
    ] {
        let found = answer(&format!("basis - {flags}"), "3*x - 1");
        assert_eq!((&found["basis"], &found["evidence"]), (&json!([element]), &json!(evidence)));
        assert_eq!(found["notes"], json!([]));
    }
    let declared = answer("basis -", "x\n7\n3*x - 1");
    assert_eq!((&declared["basis"], &declared["modulus"]), (&json!(["x + 2"]), &json!(7)));
}

#[test]
fn too_low_a_precision_is_pointed_out() {
    let (arguments, input) = ("basis - --coeff bracket --precision 5", "3*x - 1; x - 0.3333333333");
    assert!(answer(arguments, input)["notes"][0].as_str().unwrap().contains("wrong"));
    assert!(run(arguments, input).err.starts_with("note: "));
    assert_eq!(run(&format!("{arguments} --quiet"), input).err, "");
}

#[test]
fn text_for_a_person_reads_back_in() {
    let out = run("basis - --order lex", CONICS).out;
    assert!(out.starts_with("# 2 polynomials in lex; 4 solutions"), "{out}");
    for input in [CONICS, "vars: y, e, x\nx - 0.5*I; y*e - 1", "x; x - 1", "vars: x\n0"] {
        let out = run("basis -", input).out;
        assert_eq!(run("basis -", &out).out, out);
    }
}

#[test]
fn printed_roots_are_within_their_radii() {
    let found = answer("solve - --digits 30", "(x^2 - 2)^2*(x^2 + 3)");
    assert_eq!((&found["dimension"], &found["degree"]), (&json!(0), &json!(6)));
    let roots = found["solutions"].as_array().unwrap();
    let wanted = [("-sqrt(2)", 2), ("sqrt(2)", 2), ("-sqrt(-3)", 1), ("sqrt(-3)", 1)];
    assert_eq!(roots.len(), wanted.len());
    let number = |text: &Value| text.as_str().unwrap().parse::<Constant>().unwrap();
    for (root, (value, multiplicity)) in roots.iter().zip(wanted) {
        let printed = number(&root["point"][0][0]) + number(&root["point"][0][1]) * Constant::i();
        let distance = (printed - number(&json!(value))).to_complex64().norm();
        let radius = number(&root["radius"][0]).to_complex64().re;
        assert!(distance <= radius && radius < 1.4e-29, "{root}");
        assert_eq!(root["multiplicity"], multiplicity);
        assert_eq!((&root["real"], &root["certified"]), (&json!(multiplicity == 2), &json!(true)));
    }
}

#[test]
fn real_leaves_out_the_other_roots() {
    let found = answer("solve - --real", CONICS);
    assert_eq!((found["solutions"].as_array().unwrap().len(), &found["degree"]), (2, &json!(4)));
}

#[test]
fn none_and_infinitely_many_are_answers() {
    let size = |input| {
        let found = answer("solve -", input);
        json!(["dimension", "degree", "solutions"].map(|key| found.get(key).unwrap()))
    };
    assert_eq!(size("x; x - 1"), json!([-1, 0, []]));
    assert_eq!(size("x*y - 1"), json!([1, null, null]));
    assert_eq!(size("x*y*z - pi"), json!([2, null, null]));
}

#[test]
fn the_table_of_roots_is_aligned() {
    let out = run("solve - --digits 3", "(α - 10)^2*(α^2 + 2); long + α").out;
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!(lines[0], "# 3 solutions, 1 real; 4 with multiplicity; evidence: modular");
    assert_eq!(lines[1], "root  variable   real part   imaginary part  radius  kind");
    assert!(lines[2].starts_with("1     α          10  ") && lines[2].ends_with("multiplicity 2"));
    assert!(lines[5].starts_with("      long       0           1.41  "), "{out}");
}

#[test]
fn shape_reduce_and_gcd_answer() {
    let form = answer("shape -", CONICS);
    assert_eq!(form["variable"], "y");
    assert_eq!(form["polynomials"], json!(["y^4 + y^2 - 1", "x - 2*y^2"]));

    let division = answer("reduce - --poly -x^3", "x^2 - 2");
    let parts = json!(["remainder", "member", "quotients"].map(|key| &division[key]));
    assert_eq!(parts, json!(["-2*x", false, ["-x"]]));
    assert_eq!(answer("reduce - --poly x^2+2*x-4 --order lex", CONICS)["member"], true);
    assert_eq!(answer("reduce - --poly x^2+2*x-4+1e-40", CONICS)["member"], false);

    let gcd = answer("gcd -", "2*x^2 - 2*y^2; (x + y)^2");
    let parts = json!(["gcd", "cofactors", "residual"].map(|key| &gcd[key]));
    assert_eq!(parts, json!(["x + y", ["2*x - 2*y", "x + y"], 0.0]));
}

#[test]
fn a_tolerance_reaches_every_command() {
    let rounded = "x^2 - 2; x^3 - 2.82843";
    assert_eq!(answer("solve -", rounded)["dimension"], -1);
    for (command, key, wanted) in [
        ("solve -", "/solutions/0/point/0/0", json!("1.414")),
        ("basis -", "/basis", json!(["x - 1.414"])),
        ("shape -", "/polynomials", json!(["x - 1.414"])),
        ("reduce - --poly x", "/remainder", json!("1.414")),
    ] {
        let found = answer(&format!("{command} --tolerance auto --digits 4"), rounded);
        assert_eq!((found.pointer(key), &found["evidence"]), (Some(&wanted), &json!("tolerance")));
        assert!(found["fit"]["backward_error"].as_f64().unwrap() < 1e-5);
        assert_eq!(found["intrinsic_loss"].is_number(), command != "solve -");
    }
    let gcd = answer("gcd - --tolerance auto", rounded);
    assert!(gcd["gcd"].as_str().unwrap().starts_with("x - 1.414") && gcd["fit"].is_object());
}

#[test]
fn a_failure_has_its_status_and_names_its_cause() {
    for (arguments, input, status, cause) in [
        ("basis missing.poly", "", 2, "cannot read missing.poly"),
        ("basis .", "", 2, "cannot read ."),
        ("basis -", "x + 1/0", 2, "standard input: line 1, column 6"),
        ("reduce - --poly z", "x", 2, "--poly: line 1"),
        ("basis - --eliminate z", "x", 2, "`z` is not a variable"),
        ("basis - --precision 9", "x", 2, "--coeff bracket"),
        ("basis - --coeff modular", "x", 2, "--modulus"),
        ("basis - --modulus 8", "x", 2, "not a prime"),
        ("basis - --coeff rational --modulus 7", "x", 2, "--coeff modular"),
        ("basis - --coeff rational --tolerance auto", "x", 2, "floating-point"),
        ("basis - --coeff rational", "x - pi", 2, "pi has no value"),
        ("basis - --modulus 5", "x\n7\nx", 2, "declared modulo 7"),
        ("solve - --coeff hybrid", "x\n7\nx", 2, "declared modulo 7"),
        ("shape -", "x*y", 2, "infinitely many"),
        ("solve - --digits 0", "x", 2, "--digits"),
        ("solve - --timeout nan", "x", 2, "positive number"),
        ("solve - --tolerance -1", "x", 2, "from 0 to below 1"),
        ("solve - --limit root=5", "x", 2, "matrix-size"),
        ("solve - --plot roots.png", "x", 2, ".svg"),
        ("solve - --plot missing/roots.svg", "x", 2, "folder"),
        ("solve - --limit roots=2", "x^3 - 2", 3, "--limit roots=N"),
        ("basis -", "x^1000000", 3, "--limit exponent=N"),
    ] {
        let found = run(&format!("{arguments} --json"), input);
        assert_eq!((found.status, found.out.as_str()), (status, ""), "{arguments}");
        assert!(found.err.contains(cause), "{arguments}: {}", found.err);
    }
}

#[test]
fn no_control_character_reaches_the_terminal() {
    for found in [run("basis \x1b[2J", ""), run("basis -", "x \x1b[2J")] {
        assert!(found.status == 2 && !found.err.contains('\x1b'), "{}", found.err);
    }
}

#[test]
fn the_timeout_covers_reading_computing_and_printing() {
    let mut unfed = start("basis - --timeout 0.1");
    let _open_input = unfed.stdin.take();
    let endless = "basis - --timeout 0.1 --limit expansion=1000000000000";
    let computing = start_with(endless, "(x + y + z + 1)^9999");
    let mut unread = start_with(&format!("{LONG_ANSWER} --timeout 1"), THIRDS);
    let _open_output = unread.stdout.take();
    for found in [unfed, computing, unread].map(finish) {
        assert_eq!((found.status, found.err.matches("timeout").count()), (3, 1), "{}", found.err);
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = start_with(LONG_ANSWER, THIRDS);
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let found = finish(child);
    assert_eq!((found.status, found.err.as_str()), (0, ""));
}

#[test]
fn a_file_is_read_in_any_encoding() {
    let utf16 = "\u{feff}x² = 4\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    std::fs::write(scratch("utf16.poly"), utf16.collect::<Vec<u8>>()).unwrap();
    assert_eq!(answer("basis utf16.poly", "")["basis"], json!(["x^2 - 4"]));
}

#[test]
fn a_plot_has_a_panel_for_each_variable_and_a_mark_for_each_root() {
    let plot = |input| {
        assert_eq!(run("solve - --plot roots.svg", input).status, 0);
        std::fs::read_to_string(scratch("roots.svg")).unwrap()
    };
    let svg = plot("(x - 1)^3*(x + 1)*(x^2 + 1); y - 1e400*x; z");
    for (text, count) in [("Re", 3), ("x", 1), ("y / 1e400", 1), ("z", 1), ("×3", 3)] {
        assert_eq!(svg.lines().filter(|line| *line == text).count(), count, "{text}");
    }
    // The legend, two real roots in each of x and y, and one place in z.
    assert_eq!(svg.matches("fill=\"#0072B2\"").count(), 6);
    assert!(plot("x; x - 1").contains("no solutions"));
    assert!(plot("x*y").contains("infinitely many"));
}
