//! The library's JSON, with what Python needs beside it: doubles, covariances and printed forms.

use floatgb::num_complex::Complex64;
use floatgb::{Fit, Root, Solutions};
use serde_json::{Value, json};

/// As text, since JSON has no infinities.
fn doubles(values: &[Complex64]) -> Value {
    values.iter().map(|z| json!([format!("{:e}", z.re), format!("{:e}", z.im)])).collect()
}

fn matrix(rows: &[Vec<Complex64>]) -> Value {
    rows.iter().map(|row| doubles(row)).collect()
}

pub fn roots(roots: &[Root], is_fitted: bool) -> Value {
    let describe = |root: &Root| {
        let mut answer = json!(root);
        answer["doubles"] = doubles(&root.to_complex64());
        answer["text"] = json!(root.to_string());
        answer["digits"] = json!(root.digits());
        let covariance = is_fitted.then(|| root.covariance()).flatten();
        answer["covariance"] = json!(covariance.as_deref().map(matrix));
        answer
    };
    roots.iter().map(describe).collect()
}

pub fn solutions(solutions: &Solutions, is_complete: bool) -> String {
    let answer = json!({
        "vars": solutions.vars(),
        "evidence": solutions.evidence().to_string(),
        "notes": solutions.notes(),
        "complete": is_complete,
        "fit": solutions.fit().map(fit),
        "solutions": roots(solutions, solutions.fit().is_some()),
    });
    answer.to_string()
}

pub fn fit(fit: &Fit) -> Value {
    let mut answer = json!(fit);
    for (k, best) in fit.best().iter().enumerate() {
        answer["best"][k]["covariance"] = matrix(best.covariance());
    }
    answer
}
