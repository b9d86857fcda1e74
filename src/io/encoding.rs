//! Text from the bytes of a file, in the encodings that editors and shells write.

use std::borrow::Cow;

use super::caret::error_at;
use crate::runtime::error::Result;

/// The characters of Windows-1252 for the bytes 0x80 to 0x9f. The other bytes are as in Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Bytes at the start that are searched for the zeros that mark UTF-16.
const SAMPLE: usize = 4096;

/// Decodes UTF-8, UTF-16 in either byte order, or else Windows-1252. Drops a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    // A stray zero in other text is left for the reader to point at.
    let is_high_half = |parity| zeros(parity) > zeros(1 - parity).max(sample.len() / 8);
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(error_at("", 0, "the file is in UTF-32; save it as UTF-8"))
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => Ok(eight_bit(rest)),
        _ if is_high_half(1) => utf16(bytes, u16::from_le_bytes),
        _ if is_high_half(0) => utf16(bytes, u16::from_be_bytes),
        _ => Ok(eight_bit(bytes)),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let damaged = |text: &str| {
        error_at(text, text.len(), "this UTF-16 text is damaged or cut short; save it as UTF-8")
    };
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| damaged(&text))?);
    }
    if odd.is_empty() { Ok(text.into()) } else { Err(damaged(&text)) }
}

/// Decides piece by piece, so that a Latin-1 comment does not garble the UTF-8 around it.
fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r' | b'#')) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => byte.into(),
            })),
        }
    }
    text.into()
}
