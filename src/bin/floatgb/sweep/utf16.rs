//! UTF-16 read as UTF-8, piece by piece. Spreadsheets save "Unicode text" so.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

pub struct Utf16<R> {
    source: R,
    unit: fn([u8; 2]) -> u16,
    decoded: VecDeque<u8>,
}

/// `source` as it is, or decoded if it starts with the byte-order mark of UTF-16.
pub fn decoded<'a>(mut source: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let unit = match source.fill_buf()? {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return Ok(Box::new(source)),
    };
    Ok(Box::new(Utf16 { source, unit, decoded: VecDeque::new() }))
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.len() < buffer.len() && !self.source.fill_buf()?.is_empty() {
            let mut failure = Ok(());
            let units = std::iter::from_fn(|| {
                let mut pair = [0; 2];
                failure = self.source.read_exact(&mut pair);
                failure.is_ok().then(|| (self.unit)(pair))
            });
            let character = char::decode_utf16(units).next().and_then(Result::ok);
            failure?;
            self.decoded.extend(
                character.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]).bytes(),
            );
        }
        self.decoded.read(buffer)
    }
}
