//! An answer as one JSON object, written straight from its strings: they can fill 100 MB.

use std::io::{self, Write};
use std::thread;

use floatgb::Root;
use serde_json::to_vec;

use crate::answer::{Answer, Part};

/// Roots that one thread turns into text at a time.
const ROOTS_PER_TURN: usize = 256;

pub fn write<W: Write>(out: &mut W, answer: &Answer, threads: usize) -> io::Result<()> {
    out.write_all(b"{\"vars\":")?;
    strings(out, &answer.vars)?;
    write!(out, ",\"evidence\":\"{}\",\"notes\":", answer.evidence)?;
    strings(out, &answer.notes)?;
    for (key, value) in &answer.facts {
        write!(out, ",\"{key}\":{value}")?;
    }
    for (key, part) in &answer.parts {
        write!(out, ",\"{key}\":")?;
        match part {
            Part::Polynomial(text) => string(out, text)?,
            Part::Polynomials(texts) => strings(out, texts)?,
            Part::Roots(roots) | Part::Residues(roots) => root_list(out, roots, threads)?,
            Part::Components(all) => serde_json::to_writer(&mut *out, &all[..])?,
            Part::Points(points) => list(out, points, |out, point| strings(out, point))?,
        }
    }
    out.write_all(b"}\n")
}

/// Decimal digits cost a tenth of what the roots did, so the threads share that work too.
fn root_list(out: &mut impl Write, roots: &[Root], threads: usize) -> io::Result<()> {
    let threads = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    let parts: Vec<&[Root]> = roots.chunks(ROOTS_PER_TURN).collect();
    let rounds: Vec<&[&[Root]]> = parts.chunks(threads).collect();
    list(out, &rounds, |out, round| {
        thread::scope(|scope| {
            let start =
                |part| thread::Builder::new().spawn_scoped(scope, move || to_vec(part)).ok();
            let helpers: Vec<_> = round[1..].iter().map(start).collect();
            for (k, helper) in std::iter::once(None).chain(helpers).enumerate() {
                let text = helper.and_then(|helper| helper.join().ok());
                let text = text.unwrap_or_else(|| to_vec(round[k]))?;
                out.write_all(if k > 0 { b"," } else { b"" })?;
                out.write_all(&text[1..text.len() - 1])?;
            }
            Ok(())
        })
    })
}

fn list<W: Write, T>(
    out: &mut W,
    items: &[T],
    write_item: impl Fn(&mut W, &T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (k, item) in items.iter().enumerate() {
        out.write_all(if k > 0 { b"," } else { b"" })?;
        write_item(out, item)?;
    }
    out.write_all(b"]")
}

fn strings(out: &mut impl Write, texts: &[String]) -> io::Result<()> {
    list(out, texts, |out, text| string(out, text))
}

fn string(out: &mut impl Write, text: &str) -> io::Result<()> {
    // Without an early exit the scan is vectorised, and far faster than escaping byte by byte.
    let is_special = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    if text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        return Ok(serde_json::to_writer(out, text)?);
    }
    ["\"", text, "\""].iter().try_for_each(|part| out.write_all(part.as_bytes()))
}
