//! The system in a file or on standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use floatgb::{Builder, System};

use crate::failure::{Failure, Result};

/// A pipe or a device may never end, so no more of it is read than this many megabytes.
const STREAM_MEGABYTES: u64 = 150;

pub fn read(path: &Path, builder: &Builder) -> Result<System> {
    let (name, bytes) = match path.to_str() {
        Some("-") => ("standard input".into(), contents(io::stdin().lock(), 0)),
        _ => (path.to_string_lossy(), File::open(path).and_then(file_contents)),
    };
    let bytes = bytes.map_err(|error| Failure::Usage(format!("cannot read {name}: {error}")))?;
    let bytes = bytes.ok_or_else(|| {
        Failure::TooLarge(format!(
            "{name} goes on for more than {STREAM_MEGABYTES} MB; if it ends, save it as a file"
        ))
    })?;
    builder.parse_bytes(&bytes).map_err(|error| Failure::reading(&name, error))
}

fn file_contents(file: File) -> io::Result<Option<Vec<u8>>> {
    let length = file.metadata()?.len();
    contents(file, length)
}

/// `None` if `source` goes on far beyond its known `length`.
fn contents(source: impl Read, length: u64) -> io::Result<Option<Vec<u8>>> {
    let mut source = source.take(length.saturating_add(STREAM_MEGABYTES * 1_000_000));
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok((source.limit() > 0).then_some(bytes))
}
