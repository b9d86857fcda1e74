//! The kinds of characters.

pub(super) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '‐' | '‑' | '‒' | '–' | '－')
}

pub(super) fn superscript_digit(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..).find(|pair| pair.0 == c).map(|pair| pair.1)
}

pub(super) fn is_blank(c: char) -> bool {
    // Zero-width spaces, a byte-order mark, and the end-of-file mark of DOS.
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

pub(super) fn is_letter(c: char) -> bool {
    // Unicode counts raised letters as letters, but `xⁿ` is no name.
    let is_raised = matches!(c, 'ª' | 'º' | 'ʰ'..='˿' | 'ᴬ'..='ᶿ' | 'ⁱ' | 'ⁿ');
    c == '_' || c.is_alphabetic() && !is_raised
}

/// The bytes at the start of `text` whose characters pass `test`.
pub(super) fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}
