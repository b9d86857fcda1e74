//! The text of a source file in the making. All that differs between the languages is here.

const LINE: usize = 110;

/// A language that [`Family::generate`](crate::Family::generate) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// C99, with `math.h`.
    C,
    /// Rust, with `std`.
    Rust,
}

impl Language {
    pub(super) fn choose<T>(self, c: T, rust: T) -> T {
        match self {
            Self::C => c,
            Self::Rust => rust,
        }
    }
}

pub(super) struct Source {
    pub language: Language,
    text: String,
}

/// A literal in either language.
pub(super) fn literal(value: f64) -> String {
    format!("{value:?}")
}

impl Source {
    pub fn new(language: Language) -> Self {
        Self { language, text: String::new() }
    }

    pub fn line(&mut self, line: &str) {
        self.text.extend([line.trim_end(), "\n"]);
    }

    /// Whatever `text` holds, it stays a comment: nothing in it ends, continues or reorders a line.
    pub fn comment(&mut self, text: &str) {
        for line in text.split('\n') {
            let mut safe = String::from("// ");
            for character in line.trim_end().chars() {
                let is_plain =
                    matches!(character, '\\' | '\'' | '"') || character.escape_debug().len() == 1;
                match character {
                    '\t' => safe.push(' '),
                    _ if is_plain => safe.push(character),
                    _ => safe.extend(character.escape_unicode()),
                }
            }
            if safe.ends_with('\\') || safe.ends_with("??/") {
                safe.push_str(" .");
            }
            self.line(&safe);
        }
    }

    pub fn wrapped_comment(&mut self, text: &str) {
        self.comment(&wrapped(text.split(' ')).join("\n"));
    }

    pub fn section(&mut self, title: &str) {
        self.line("");
        self.comment(title);
    }

    pub fn preamble(&mut self, largest_index: usize) {
        let bits = if u16::try_from(largest_index).is_ok() { 16 } else { 32 };
        self.line(&self.language.choose(
            format!(
                "\n#include <float.h>\n#include <math.h>\n#include <stdint.h>\n#include <string.h>\n\n\
                 int floatgb_solve(const double *params, double *roots);\n\
                 int floatgb_solve_checked(const double *params, double *roots, double *residuals, int *is_regular);\n\n\
                 typedef {}int{bits}_t table_index;",
                if bits == 16 { "u" } else { "" }
            ),
            format!("\ntype Index = u{bits};"),
        ));
    }

    pub fn count(&mut self, name: &str, value: usize) {
        self.line(
            &self.language.choose(
                format!("#define {name} {value}"),
                format!("const {name}: usize = {value};"),
            ),
        );
    }

    /// A count that callers need too.
    pub fn exported(&mut self, name: &str, value: usize) {
        self.text.push_str(self.language.choose("", "pub "));
        self.count(name, value);
    }

    pub fn real(&mut self, name: &str, value: f64) {
        let value = literal(value);
        self.line(
            &self
                .language
                .choose(format!("#define {name} {value}"), format!("const {name}: f64 = {value};")),
        );
    }

    pub fn indices(&mut self, name: &str, values: impl Iterator<Item = usize>) {
        self.table(
            name,
            self.language.choose("table_index", "Index"),
            values.map(|index| index.to_string()).collect(),
        );
    }

    pub fn reals(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.table(
            name,
            self.language.choose("double", "f64"),
            values.into_iter().map(literal).collect(),
        );
    }

    fn table(&mut self, name: &str, kind: &str, mut entries: Vec<String>) {
        // C has no empty arrays.
        if entries.is_empty() {
            entries.push("0".into());
        }
        let (open, close) = self.language.choose(
            (format!("static const {kind} {name}[] = {{"), "};"),
            (format!("static {name}: [{kind}; {}] = [", entries.len()), "];"),
        );
        let list = entries.join(", ");
        if open.len() + list.len() < LINE {
            return self.line(&format!("{open}{list}{close}"));
        }
        self.line(&open);
        wrapped(list.split(' ')).iter().for_each(|line| self.line(&format!("    {line}")));
        self.line(close);
    }

    pub fn finish(mut self) -> String {
        self.line("");
        self.text + self.language.choose(include_str!("solver.c.in"), include_str!("solver.rs.in"))
    }
}

fn wrapped<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE - 4 => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
