//! Errors that point at a place in the text.

use crate::runtime::error::Error;

/// Characters shown on each side of the caret.
const WINDOW: usize = 36;
/// Characters of the user's text that a message quotes.
const QUOTED: usize = 40;

pub(super) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The line of the byte at `offset`, from 1.
pub(super) fn line_number(text: &str, offset: usize) -> usize {
    let before = &text[..offset];
    1 + before.matches(is_line_break).count() - before.matches("\r\n").count()
}

/// One visible column for `c`, which cannot steer a terminal.
fn harmless(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        _ if c.is_ascii_graphic() || c.escape_debug().len() == 1 => c,
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// The start of `text` in backticks.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(QUOTED).map(harmless).collect();
    format!("`{shown}{}`", ellipsis(text.chars().nth(QUOTED).is_some()))
}

fn ellipsis(is_cut: bool) -> &'static str {
    if is_cut { "..." } else { "" }
}

/// An error with a caret under the character at the byte `offset`.
pub(super) fn error_at(text: &str, offset: usize, message: impl Into<String>) -> Error {
    let before = text[..offset].rsplit(is_line_break).next().unwrap_or_default();
    let before = before.trim_start_matches('\u{feff}');
    let mut after = text[offset..].chars().take_while(|&c| !is_line_break(c));
    let column = before.chars().count();
    let hidden = column.saturating_sub(WINDOW);
    let left: String =
        ellipsis(hidden > 0).chars().chain(before.chars().skip(hidden).map(harmless)).collect();
    let right: String = after.by_ref().take(WINDOW).map(harmless).collect();
    let (cut, indent) = (ellipsis(after.next().is_some()), left.chars().count());
    Error::Parse {
        line: line_number(text, offset),
        column: column + 1,
        message: message.into(),
        excerpt: format!("  {left}{right}{cut}\n  {:indent$}^", ""),
    }
}
