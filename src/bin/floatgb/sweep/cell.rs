//! The number in one cell of a table, with a decimal point or a decimal comma.

use std::borrow::Cow;

use floatgb::Constant;

/// What is wrong with a cell, and what to write.
pub type Complaint = String;

/// What the cells so far have shown of the table's way to write numbers.
#[derive(Default)]
pub struct Notation {
    /// Whether semicolons part the cells, as they do where decimals have a comma.
    pub has_semicolons: bool,
    pub has_decimal_commas: bool,
    has_decimal_points: bool,
    /// The first cell whose mark was taken for a decimal one but could group thousands: for `.` and `,`.
    guesses: [Option<String>; 2],
}

/// Whether `mark` could group thousands, as in `12,500`.
fn may_group(text: &str, mark: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && is_digits(head)
            && is_digits(tail)
    })
}

/// Whether it is three numbers between equal marks. A spreadsheet makes that of `1/3`.
fn is_date(text: &str) -> bool {
    ['-', '/'].into_iter().any(|mark| {
        text.split(mark).count() == 3 && text.split(mark).all(|part| part.parse::<u32>().is_ok())
    })
}

impl Notation {
    /// A cell that was read as a decimal before later ones showed another decimal mark.
    pub fn belied_guess(&self) -> Option<&String> {
        let is_mixed = self.has_decimal_points && self.has_decimal_commas;
        self.guesses.iter().flatten().next().filter(|_| is_mixed)
    }

    /// The text of the number, with a decimal point.
    pub fn plain<'a>(&mut self, text: &'a str) -> Result<Cow<'a, str>, Complaint> {
        if text.is_empty() {
            return Err("there is no value; write one, or delete the row".into());
        }
        let has_point = text.contains('.');
        let has_comma = text.contains(',');
        let is_unclear = match (has_point, has_comma) {
            (false, false) => false,
            (true, true) => true,
            (true, false) => self.has_decimal_commas && may_group(text, '.'),
            (false, true) => {
                let is_usual =
                    (self.has_semicolons || self.has_decimal_commas) && !self.has_decimal_points;
                !is_usual && may_group(text, ',')
            }
        };
        if is_unclear {
            return Err(format!(
                "`{text}` may have a mark between its thousands; write all numbers without those, and with a decimal point"
            ));
        }
        for (guess, mark) in self.guesses.iter_mut().zip(['.', ',']) {
            if guess.is_none() && may_group(text, mark) {
                *guess = Some(text.to_owned());
            }
        }
        self.has_decimal_points |= has_point;
        self.has_decimal_commas |= has_comma;
        Ok(if has_comma { text.replace(',', ".").into() } else { text.into() })
    }
}

/// The exact value. It is undefined for `nan` and `inf`.
pub fn exact(text: &str) -> Result<Constant, Complaint> {
    let is_word = text.bytes().all(|byte| !byte.is_ascii_digit());
    if is_word && let Ok(value) = text.parse::<f64>() {
        return Ok(value.into());
    }
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if inner.is_some_and(|inner| inner.parse::<f64>().is_ok()) {
        return Err(format!(
            "`{text}` may be a negative number; write it with a sign, not brackets"
        ));
    }
    if is_date(text) {
        return Err(format!("`{text}` looks like a date; write a number"));
    }
    let value = Some(text)
        .filter(|text| !text.contains(['=', '#', '%']))
        .and_then(|text| text.parse().ok());
    value.ok_or_else(|| {
        format!("`{:.60}` is not a number; write one such as 1.5, 2e-3 or pi/4", text)
    })
}

pub fn double(text: &str) -> Result<f64, Complaint> {
    text.parse().or_else(|_| real(&exact(text)?))
}

pub fn real(constant: &Constant) -> Result<f64, Complaint> {
    let value = constant.to_complex64();
    if value.im.abs() > 0.0 {
        return Err(format!("{constant} is not real; leave out `--doubles`"));
    }
    Ok(value.re)
}
