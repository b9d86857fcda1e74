//! Saved families load as they were, and the files of earlier releases keep opening.

#![cfg(feature = "serde")]

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use floatgb::{Builder, Family, Phase, Status, Trace, parse};
use serde_json::{Value, json};

fn fixture(name: &str) -> String {
    let path = format!("{}/tests/saved/family-v1/{name}.json", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(path).unwrap()
}

/// The family, and whether loading it computed a basis.
fn load(json: &str) -> (Family, bool) {
    let has_learnt = Arc::new(AtomicBool::new(false));
    let flag = has_learnt.clone();
    let builder = Builder::new().on_progress(move |progress| {
        flag.fetch_or(progress.phase() == Phase::Basis, Ordering::Relaxed);
    });
    (builder.load_family(json).unwrap(), has_learnt.load(Ordering::Relaxed))
}

/// The file with the checksum of its content; `None` if it is no JSON.
fn resealed(text: &str) -> Option<Value> {
    let content = text.split_once("\"content\":")?.1.trim_end().strip_suffix('}')?;
    let mut file: Value = serde_json::from_str(text).ok()?;
    file["checksum"] = json!(crc32fast::hash(content.as_bytes()));
    Some(file)
}

#[track_caller]
fn assert_real_roots(family: &Family, values: &[f64], wanted: &[f32]) {
    let batch = family.solve_real(values).unwrap();
    assert_eq!(batch.instance(0).status(), Status::Regular);
    let found: Vec<f32> = batch.instance(0).roots().flatten().map(|&x| x as f32).collect();
    assert_eq!(found, wanted);
}

#[test]
fn the_files_of_version_1_open_without_learning() {
    for (name, degree, values, roots) in [
        // x^2 + y^2 = a; x*y = b; x > 0
        ("template", 4, &[5.0, 2.0][..], &[1.0, 2.0, 2.0, 1.0][..]),
        // x^11 = a; y^11 = x*b
        ("paths", 121, &[2048.0, 0.5], &[2.0, 1.0]),
    ] {
        let (family, has_learnt) = load(&fixture(name));
        assert_eq!((family.degree(), has_learnt), (degree, false), "{name}");
        assert_real_roots(&family, values, roots);
        assert_eq!(family.to_json().unwrap(), fixture(name).trim_end());
    }
    // (x - a)^2
    assert_real_roots(&load(&fixture("proof")).0, &[3.0], &[3.0]);
}

#[test]
fn a_loaded_family_gives_the_same_bits() {
    let text = "params: a, b \n r := x^2 + y^2; r*cos(a) = 1.5/x; x*y = b";
    let family = Family::new(parse(text).unwrap()).unwrap();
    let loaded: Family = serde_json::from_value(json!(family)).unwrap();
    let roots = |family: &Family| format!("{:?}", family.solve(&[0.3, 0.7, 2.0, -1.0]).unwrap());
    assert_eq!(roots(&loaded), roots(&family));
}

#[test]
fn a_solver_that_does_not_fit_its_text_is_learnt_again() {
    for (name, from, to) in [
        ("template", "\"rows\":[[", "\"rows\":[[9"),
        ("template", "\"degree\":4", "\"degree\":3"),
        ("template", "x*y = b", "x*y^2 = b"),
        ("paths", "y^11", "y"),
    ] {
        let changed = fixture(name).replace(from, to);
        assert!(Family::from_json(&changed).unwrap_err().to_string().contains("checksum"));
        let file = resealed(&changed).unwrap();
        let fresh = Family::new(parse(file["content"]["text"].as_str().unwrap()).unwrap());
        let (family, has_learnt) = load(&file.to_string());
        assert_eq!(
            (family.to_json().unwrap(), has_learnt),
            (fresh.unwrap().to_json().unwrap(), true),
            "{to}"
        );
    }
}

#[test]
fn a_damaged_file_is_an_error_or_a_family_that_works() {
    for (name, step, values, roots) in [
        ("template", 3, &[5.0, 2.0][..], &[1.0, 2.0, 2.0, 1.0][..]),
        ("proof", 1, &[3.0], &[3.0]),
        ("paths", 1499, &[2048.0, 0.5], &[2.0, 1.0]),
    ] {
        let text = fixture(name);
        let lesson = text.find("\"degree\"").unwrap();
        let digits = text.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0);
        for place in digits.filter(|&place| place > lesson).step_by(step) {
            assert!(Family::from_json(&text[..place]).is_err());
            for number in ["7", "4294967295", "999999999999999999", "-1"] {
                let changed = format!("{}{number}{}", &text[..place], &text[place + 1..]);
                let loaded = resealed(&changed).map(|file| Family::from_json(&file.to_string()));
                if let Some(Ok(family)) = loaded {
                    assert_real_roots(&family, values, roots);
                }
            }
        }
    }
}

#[test]
fn a_family_is_no_other_kind_of_file() {
    let error = Trace::from_json(&fixture("template")).unwrap_err();
    assert!(error.to_string().contains("holds a \"floatgb family\""), "{error}");
}
