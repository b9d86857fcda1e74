//! An answer as one JSON object, written straight from its strings: they can fill 100 MB.

use std::io::{self, Write};

use crate::answer::{Answer, Part};

pub fn write<W: Write>(out: &mut W, answer: &Answer) -> io::Result<()> {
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
            Part::Roots(roots) | Part::Residues(roots) => serde_json::to_writer(&mut *out, roots)?,
            Part::Components(all) => serde_json::to_writer(&mut *out, &all[..])?,
            Part::Points(points) => list(out, points, |out, point| strings(out, point))?,
        }
    }
    out.write_all(b"}\n")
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
