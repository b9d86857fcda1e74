//! Roots as a table, with one line for each coordinate so that any number of variables fits.

use std::io::{self, Write};

use floatgb::Root;

const HEADER: [&str; 6] = ["root", "variable", " real part", " imaginary part", "radius", "kind"];
const IMAGINARY_COLUMN: usize = 3;

pub fn write(out: &mut impl Write, vars: &[String], roots: &[Root]) -> io::Result<()> {
    if roots.is_empty() {
        return Ok(());
    }
    let mut rows = vec![HEADER.map(String::from).to_vec()];
    for (root, number) in roots.iter().zip(1..) {
        let (mut number, mut kind) = (format!("{number}"), kind(root));
        for ((name, [re, im]), radius) in
            vars.iter().zip(&root.point_text()).zip(root.radius_text())
        {
            let (number, kind) = (std::mem::take(&mut number), std::mem::take(&mut kind));
            let im = if root.is_real() { String::new() } else { signed(im) };
            rows.push(vec![number, name.clone(), signed(re), im, radius, kind]);
        }
    }
    if roots.iter().all(Root::is_real) {
        rows.iter_mut().for_each(|row| drop(row.remove(IMAGINARY_COLUMN)));
    }
    write_aligned(out, &rows)
}

fn kind(root: &Root) -> String {
    let mut kind = String::from(if root.is_real() { "real" } else { "complex" });
    if root.multiplicity() > 1 {
        kind += &format!(", multiplicity {}", root.multiplicity());
    }
    if root.is_certified() { kind } else { kind + ", not certified" }
}

/// Leaves room for a sign, so that first digits line up.
fn signed(number: &str) -> String {
    if number.starts_with('-') { number.to_owned() } else { format!(" {number}") }
}

fn write_aligned(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    rows.iter().try_for_each(|row| {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            line.extend([cell.as_str(), &" ".repeat(width + 2 - cell.chars().count())]);
        }
        writeln!(out, "{}", line.trim_end())
    })
}
