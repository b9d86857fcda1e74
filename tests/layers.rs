//! Each folder uses only the layers above it, and no sibling files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// As in `docs/architecture.md`.
const LAYERS: &[&str] = &[
    "runtime",
    "arith",
    "linalg",
    "univariate",
    "polytope",
    "poly",
    "program",
    "coeff",
    "engine",
    "ideal",
    "homotopy",
    "certify",
    "solve",
    "recover",
    "variety",
    "inexact",
    "gcd",
    "family",
    "io",
    "api",
];

/// A path from the crate's root, as in `engine::run::lift`.
type Name = Vec<String>;
/// The modules that each module takes something from.
type Imports = BTreeMap<Name, BTreeSet<Name>>;

fn read_sources(folder: &Path, parent: &[String], sources: &mut BTreeMap<Name, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        let name = [parent, std::slice::from_ref(&stem)].concat();
        match stem.as_str() {
            "bin" | "tests" => {}
            _ if path.is_dir() => read_sources(&path, &name, sources),
            "mod" | "lib" => _ = sources.insert(parent.to_vec(), fs::read_to_string(path).unwrap()),
            _ => _ = sources.insert(name, fs::read_to_string(path).unwrap()),
        }
    }
}

/// The words and signs of a file, without its comments and unit tests.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = code.lines().flat_map(|line| line.split("//").next()).collect::<Vec<_>>().join(" ");
    let spaced = |c: char| match c.is_alphanumeric() || c == '_' {
        true => c.to_string(),
        false => format!(" {c} "),
    };
    let code: String = code.chars().map(spaced).collect();
    code.replace(" :  : ", " :: ").split_whitespace().map(str::to_owned).collect()
}

/// Reads a path or a tree of paths, as in `a::{b, c::d}`, and returns the tokens after it.
fn read_tree<'a>(mut tokens: &'a [String], mut name: Name, found: &mut Vec<Name>) -> &'a [String] {
    match tokens[0].as_str() {
        "{" => {
            while tokens[0] != "}" {
                tokens = &tokens[1..];
                if tokens[0] != "}" {
                    tokens = read_tree(tokens, name.clone(), found);
                }
                tokens = &tokens[tokens.iter().position(|t| t == "," || t == "}").unwrap()..];
            }
            return &tokens[1..];
        }
        "crate" => name.clear(),
        "super" => _ = name.pop(),
        "self" => {}
        word => name.push(word.to_owned()),
    }
    if tokens[1] == "::" {
        return read_tree(&tokens[2..], name, found);
    }
    found.push(name);
    &tokens[1..]
}

/// The paths in a module's source that start with `crate`, `super` or a child module.
fn paths(module: &Name, sources: &BTreeMap<Name, String>) -> Vec<(Name, bool)> {
    let tokens = tokens(&sources[module]);
    let mut paths = Vec::new();
    for k in (2..tokens.len() - 1).filter(|&k| tokens[k + 1] == "::" && tokens[k - 1] != "::") {
        let is_child = sources.contains_key(&[&module[..], &tokens[k..=k]].concat());
        if is_child || tokens[k] == "crate" || tokens[k] == "super" {
            let is_export = tokens[k - 1] == "use" && ["pub", ")"].contains(&&*tokens[k - 2]);
            let mut found = Vec::new();
            read_tree(&tokens[k..], module.clone(), &mut found);
            paths.extend(found.into_iter().map(|name| (name, is_export)));
        }
    }
    paths
}

/// A name that a module only exports again counts for the file that defines it.
fn imports(mut sources: BTreeMap<Name, String>) -> Imports {
    sources.values_mut().for_each(|source| *source = format!("; ; {source}"));
    let paths: BTreeMap<_, _> = sources.keys().map(|name| (name, paths(name, &sources))).collect();
    let home = |mut name: Name| loop {
        let length = (0..=name.len()).rfind(|&k| sources.contains_key(&name[..k])).unwrap();
        let item = name.get(length).cloned();
        name.truncate(length);
        let is_origin = |path: &&(Name, bool)| path.1 && path.0.last() == item.as_ref();
        match paths[&name].iter().find(is_origin) {
            Some((origin, _)) if origin.len() > length + 1 || !origin.starts_with(&name) => {
                name = origin.clone();
            }
            _ => return name,
        }
    };
    let used = |paths: &[(Name, bool)]| paths.iter().map(|path| home(path.0.clone())).collect();
    paths.iter().map(|(&module, paths)| (module.clone(), used(paths))).collect()
}

fn crate_imports() -> Imports {
    let mut sources = BTreeMap::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut sources);
    imports(sources)
}

/// The imports between siblings that lie on a circle. A folder counts as one sibling, and its
/// `mod.rs` may use the files in it, as they may use what it defines.
fn circles(imports: &Imports) -> Vec<String> {
    let mut edges = BTreeSet::new();
    for (from, used) in imports {
        for to in used {
            if let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) {
                edges.insert((from[..=fork].join("/"), to[..=fork].join("/")));
            }
        }
    }
    let leads_back = |(from, to): &&(String, String)| {
        let mut reached = BTreeSet::from([to]);
        while let Some(next) =
            edges.iter().find(|(a, b)| reached.contains(a) && !reached.contains(b))
        {
            reached.insert(&next.1);
        }
        reached.contains(from)
    };
    edges.iter().filter(leads_back).map(|(from, to)| format!("{from} uses {to}")).collect()
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let rank = |module: &Name| {
        let rank = LAYERS.iter().position(|layer| *layer == module[0]);
        assert!(rank.is_some(), "{} is in no layer", module[0]);
        rank
    };
    let mut breaches = Vec::new();
    for (from, used) in crate_imports().iter().filter(|(from, _)| !from.is_empty()) {
        let lower = used.iter().filter(|to| !to.is_empty() && rank(to) > rank(from));
        breaches.extend(lower.map(|to| format!("{} uses {}", from.join("/"), to.join("/"))));
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn no_imports_form_a_circle() {
    let circles = circles(&crate_imports());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_circle_is_found_through_exports_and_inline_paths() {
    let files = [
        ("", "pub use a::Thing;"),
        ("a", "pub use x::Thing;"),
        ("a/x", "use super::{y::{self, Other}, z};"),
        ("a/y", "fn make() -> crate::Thing {}"),
        ("a/z", "// super::x\n#[cfg(test)]\nmod tests { use crate::Thing; }"),
    ];
    let name = |path: &str| path.split_terminator('/').map(str::to_owned).collect();
    let sources = files.map(|(path, source)| (name(path), source.to_owned()));
    assert_eq!(circles(&imports(sources.into())), ["a/x uses a/y", "a/y uses a/x"]);
}

#[test]
fn the_manual_lists_the_layers_in_order() {
    let rows = include_str!("../docs/architecture.md").lines();
    let folders = rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0));
    assert_eq!(folders.filter(|&folder| folder != "bin").collect::<Vec<_>>(), LAYERS);
}
