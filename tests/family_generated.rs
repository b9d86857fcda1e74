//! Generated solvers are compiled with all warnings as errors, and compared with proven solves.

#[path = "../examples/problems/mod.rs"]
mod problems;

use std::fs;
use std::path::Path;
use std::process::Command;

use floatgb::{Family, Language, parse};

/// Each prints a line for the instance in its arguments: whether it is regular, and the roots.
const C_MAIN: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include "solver.c"
int main(int count, char **arguments) {
    double params[PARAMS], roots[DEGREE * UNKNOWNS], residuals[DEGREE];
    int is_regular;
    for (int k = 1; k < count; k++) params[k - 1] = atof(arguments[k]);
    floatgb_solve_checked(params, roots, residuals, &is_regular);
    printf("%d", is_regular);
    for (int k = 0, all = UNKNOWNS * floatgb_solve(params, roots); k < all; k++) printf(" %.17g", roots[k]);
    return 0;
}
"#;
const RUST_MAIN: &str = r#"
mod solver;
fn main() {
    let params: Vec<f64> = std::env::args().skip(1).map(|text| text.parse().unwrap()).collect();
    let params: [f64; solver::PARAMS] = params.try_into().unwrap();
    let mut roots = [[0.0; solver::UNKNOWNS]; solver::DEGREE];
    print!("{}", u8::from(solver::floatgb_solve_checked(&params, &mut roots, &mut [0.0; solver::DEGREE]).1));
    let count = solver::floatgb_solve(&params, &mut roots);
    roots[..count].iter().flatten().for_each(|x| print!(" {x}"));
}
"#;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The solver must find the proven real roots of each `regular` instance, and flag each `special` one.
fn check(name: &str, text: &str, regular: &[f64], special: &[f64]) {
    let family = Family::new(parse(text).unwrap()).unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated-{name}"));
    fs::create_dir_all(&folder).unwrap();
    for (language, extension, main, compiler) in [
        (
            Language::C,
            "c",
            C_MAIN,
            "cc -std=c99 -O2 -Wall -Wextra -pedantic -Werror main.c -lm -o main",
        ),
        (Language::Rust, "rs", RUST_MAIN, "rustc --edition 2021 -D warnings main.rs -o main"),
    ] {
        fs::write(folder.join(format!("solver.{extension}")), family.generate(language).unwrap())
            .unwrap();
        fs::write(folder.join(format!("main.{extension}")), main).unwrap();
        let words: Vec<&str> = compiler.split(' ').collect();
        output(Command::new(words[0]).args(&words[1..]).current_dir(&folder));
        let solve = |values: &[f64]| -> Vec<f64> {
            let printed =
                output(Command::new(folder.join("main")).args(values.iter().map(f64::to_string)));
            printed.split(' ').map(|number| number.parse().unwrap()).collect()
        };
        for values in regular.chunks(family.params().len()) {
            let (found, proven) = (solve(values), family.prove(values.iter().copied()).unwrap());
            let roots = found[1..].chunks(family.vars().len());
            assert_eq!(
                (found[0], roots.len()),
                (1.0, proven.real().len()),
                "{language:?} at {values:?}"
            );
            for root in proven.real() {
                assert!(
                    problems::error(roots.clone(), &root.to_f64().unwrap()) < 1e-10,
                    "{language:?}: {root}"
                );
            }
        }
        for values in special.chunks(family.params().len()) {
            assert_eq!(solve(values)[0], 0.0, "{language:?} at {values:?}");
        }
    }
}

#[test]
fn five_point_pose() {
    check("pose", problems::FIVE_POINT.text, &problems::FIVE_POINT.instances(3).0, &[0.0; 36]);
}

#[test]
fn an_arm_with_six_joints_gets_a_template_of_several_stages() {
    check("arm", problems::ARM.text, &problems::ARM.instances(2).0, &[0.0; 20]);
}

#[test]
fn too_many_roots_are_refused_with_the_reason() {
    let family = Family::new(parse("params: a, b \n x^11 = a; y^11 = x*b").unwrap()).unwrap();
    let message = family.generate(Language::C).unwrap_err().to_string();
    assert!(message.contains("121 roots are more than the 100"), "{message}");
}

#[test]
fn what_rounding_hides_is_flagged() {
    let functions = "params: a, b \n x^2/(3*a - b) = cos(a) + tan(b) + exp(a) + log(b) + b^(1/3)";
    check("functions", functions, &[0.7, 1.3], &[0.1, 0.3]);
    check("zero", "params: a \n x^2 = 2; y = a*x; y > 0", &[2.0, 0.0], &[1e-40]);
}

#[test]
fn the_smallest_sizes() {
    check("linear", "params: a \n a*x = 3", &[2.0], &[0.0, f64::NAN]);
    check(
        "quadratic",
        "params: a, b \n a*x^2 + b*x = -1",
        &[1.0, 3.0, 1.0, 0.0, -4.0, 0.0],
        &[1.0, 2.0, 0.0, 1.0],
    );
}

#[test]
fn angles_roots_and_conditions() {
    let text =
        "params: a, b \n cos(t + a) = x/b; sqrt(x^2 + 1) = sin(t) + sqrt(b); x^2 > a/10; t < 2";
    check("written", text, &[0.5, 2.0, -1.0, 1.5, 3.0, 0.5], &[1.0, 0.0]);
}

#[test]
fn names_and_comments_stay_text() {
    let text = "# */ #error \\\n# \u{202e} ??/\nvars: int, x[1,2] \n params: θ, fn \n int^2 = θ; x[1,2]*fn = int";
    check("names", text, &[4.0, 0.5], &[]);
    let code = Family::new(parse(text).unwrap()).unwrap().generate(Language::C).unwrap();
    assert!(
        code.contains("parameters, in order: θ, fn")
            && code.contains("unknowns, in order: int, x[1,2]")
    );
    assert!(code.contains("int^2 = θ"));
}
