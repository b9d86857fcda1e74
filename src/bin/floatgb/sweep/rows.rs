//! The rows of a table of values, read one at a time.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use csv::{ByteRecord, Reader, ReaderBuilder};

use super::cell::{Complaint, Notation};
use super::utf16;
use crate::failure::{Failure, Result};

/// The header must end within this many bytes.
const START: u64 = 1 << 20;
/// Rows that may stand above the header.
const MOST_TITLES: usize = 20;
/// A single column is read with the first, so that a comma in it is a decimal one.
const DELIMITERS: [u8; 3] = [b'\t', b';', b','];

pub struct Rows {
    name: String,
    reader: Reader<Box<dyn Read>>,
    record: ByteRecord,
    /// The names that are wanted, each with its place in a row.
    columns: Vec<(String, usize)>,
    width: usize,
    notation: Notation,
    /// The number of the present row, from 1. The header and blank rows do not count.
    pub number: u64,
    /// The size of the file, if it is one.
    length: u64,
    unused: Vec<String>,
}

/// The text of a cell in UTF-8, or else in Latin-1.
fn text(cell: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(cell) {
        Ok(text) => text.trim().into(),
        Err(_) => cell.trim_ascii().iter().map(|&byte| char::from(byte)).collect(),
    }
}

fn reader<R: Read>(source: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(source)
}

/// Moves to the next row that is not blank.
fn advance(reader: &mut Reader<impl Read>, record: &mut ByteRecord) -> csv::Result<bool> {
    while reader.read_byte_record(record)? {
        if record.iter().any(|cell| !cell.trim_ascii().is_empty()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A row that may name the columns.
#[derive(Default)]
struct Header {
    delimiter: u8,
    /// The rows of titles above it.
    above: usize,
    names: Vec<String>,
}

impl Header {
    /// The first of the rows at the `start` of a table that lack the fewest `wanted` names.
    fn find(start: &[u8], wanted: &[&String]) -> Self {
        let mut candidates = Vec::new();
        for delimiter in DELIMITERS {
            let mut reader = reader(start, delimiter);
            let mut record = ByteRecord::new();
            let mut above = 0;
            while above <= MOST_TITLES && advance(&mut reader, &mut record).unwrap_or(false) {
                let name = |cell| text(cell).replace(' ', "").replace('\u{b5}', "μ");
                candidates.push(Self {
                    delimiter,
                    above,
                    names: record.iter().map(name).collect(),
                });
                above += 1;
            }
        }
        let rank = |header: &Self| {
            let missing = wanted.iter().filter(|name| !header.names.contains(name)).count();
            (missing, header.above, Reverse(header.names.len()))
        };
        candidates.into_iter().min_by_key(rank).unwrap_or_default()
    }
}

impl Rows {
    /// Opens a table whose header has all the `wanted` names.
    pub fn open(path: &Path, wanted: &[&String]) -> Result<Self> {
        let is_input = path == Path::new("-");
        let name =
            if is_input { "standard input".into() } else { path.to_string_lossy().into_owned() };
        let unreadable =
            |error: &dyn std::error::Error| Failure::Usage(format!("cannot read {name}: {error}"));
        let mut start = Vec::new();
        let mut open = || {
            let source: Box<dyn Read> =
                if is_input { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            let mut source = utf16::decoded(BufReader::new(source))?;
            source.by_ref().take(START).read_to_end(&mut start).map(|_| source)
        };
        let rest = open().map_err(|error| unreadable(&error))?;

        let Header { delimiter, above, names } = &Header::find(&start, wanted);
        let column = |wanted: &&String| {
            let mut places = (0..names.len()).filter(|&k| names[k] == **wanted);
            match (places.next(), places.next()) {
                (Some(place), None) => Ok(((*wanted).clone(), place)),
                (Some(_), Some(_)) => Err(Failure::Usage(format!(
                    "{name}: two columns are named `{wanted}`; keep one"
                ))),
                (None, _) => Err(Failure::Usage(format!(
                    "{name}: no column is named `{wanted}`; name each parameter in the header, in the same case, or give it a value with `--set`"
                ))),
            }
        };
        let columns = wanted.iter().map(column).collect::<Result<_>>()?;

        let mut reader =
            reader(Box::new(Cursor::new(start).chain(rest)) as Box<dyn Read>, *delimiter);
        for _ in 0..=*above {
            advance(&mut reader, &mut ByteRecord::new()).map_err(|error| unreadable(&error))?;
        }
        let mut notation = Notation::default();
        notation.has_semicolons = *delimiter == b';';
        Ok(Self {
            reader,
            record: ByteRecord::new(),
            columns,
            width: names.len(),
            notation,
            number: 0,
            length: if is_input { 0 } else { path.metadata().map_or(0, |file| file.len()) },
            unused: names
                .iter()
                .filter(|name| !name.is_empty() && !wanted.contains(name))
                .cloned()
                .collect(),
            name,
        })
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let has_row = advance(&mut self.reader, &mut self.record)
            .map_err(|error| Failure::Usage(format!("cannot read {}: {error}", self.name)))?;
        self.number += u64::from(has_row);
        Ok(has_row)
    }

    /// The value in the present row of the wanted name at `index`.
    pub fn value<T>(
        &mut self,
        index: usize,
        parse: fn(&str) -> std::result::Result<T, Complaint>,
    ) -> std::result::Result<T, Complaint> {
        let Self { name, record, number, width, .. } = self;
        if let Some(extra) = (*width..record.len()).find(|&k| !record[k].trim_ascii().is_empty()) {
            return Err(format!(
                "{name}, row {number}, column {}: the header has only {width} columns; if decimals have commas, part the cells with semicolons",
                extra + 1
            ));
        }
        let (column, place) = &self.columns[index];
        let cell = text(record.get(*place).unwrap_or_default());
        let value = self.notation.plain(&cell).and_then(|plain| parse(&plain));
        value.map_err(|complaint| format!("{name}, row {number}, column `{column}`: {complaint}"))
    }

    /// The rows so far, and a guess at all of them.
    pub fn progress(&self) -> (u64, u64) {
        let share = self.reader.position().byte() as f64 / self.length as f64;
        (self.number, self.number.max((self.number as f64 / share) as u64))
    }

    /// Remarks on how the table was read.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.unused.is_empty() {
            notes.push(format!(
                "These columns of the table are not used: {}.",
                self.unused.join(", ")
            ));
        }
        if self.notation.has_decimal_commas && !self.notation.has_semicolons {
            notes.push("Commas within the cells of the table are read as decimal commas.".into());
        }
        if let Some(cell) = self.notation.belied_guess() {
            notes.push(format!(
                "The table has both decimal points and decimal commas, and `{cell}` was read as a decimal. If its mark groups thousands, remove such marks."
            ));
        }
        notes
    }
}
