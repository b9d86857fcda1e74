//! From what has been read to a system, with notes on what was likely meant otherwise.

use super::caret::{line_number, quoted};
use super::expansion::Expansion;
use super::reader::Reader;
use crate::poly::{Condition, Helper, Polynomial, Rewriting, Role, System, Variables};
use crate::runtime::error::Result;

/// A note names no more than these.
const MOST_NAMED: usize = 6;

/// "`x`, `y` and `z`".
fn listing(names: &[&str]) -> String {
    let mut shown: Vec<String> = names.iter().take(MOST_NAMED).copied().map(quoted).collect();
    shown.extend((names.len() > MOST_NAMED).then(|| format!("{} more", names.len() - MOST_NAMED)));
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

impl Reader<'_> {
    pub fn finish(mut self) -> Result<System> {
        self.names.review(&self.tokens, self.format, &mut self.notes)?;
        self.review_numbers()?;
        self.review_row()?;
        if let Some(minus) = self.doubtful_minus {
            let line = line_number(self.tokens.text, minus.start);
            let reading = match self.by_lines {
                true => "a new equation; a `;` after each equation leaves no doubt",
                false => "part of the equation above; if it is a new one, add the separator",
            };
            self.notes.push(format!("Line {line} starts with a minus and is read as {reading}."));
        }
        let vars = self.names.to_list();
        self.remark_on_names(&vars);
        Ok(self.system(vars)?.with_notes(self.notes))
    }

    fn remark_on_names(&mut self, vars: &[String]) {
        let mut occurs = vec![self.equations.is_empty(); vars.len()];
        occurs[self.names.params.clone()].fill(true);
        let arguments = self.helpers.entries.iter().filter(|it| it.is_used).map(|it| &it.argument);
        for variable in self.equations.iter().chain(arguments).flat_map(Expansion::variables) {
            occurs.get_mut(variable as usize).into_iter().for_each(|occurs| *occurs = true);
        }
        let absent = vars.iter().zip(occurs).filter(|pair| !pair.1).map(|pair| pair.0.as_str());
        let idle = self.definitions.iter().filter(|definition| !definition.is_used);
        let is_short = self.equations.len() + self.names.params.len() < vars.len();
        let remarks: [(Vec<&str>, _, _); 3] = [
            (absent.collect(), "No equation has ", ", which can therefore take any value."),
            (
                idle.map(|definition| self.tokens.spelling(definition.name)).collect(),
                "Nothing uses the definition of ",
                "; a definition is not an equation.",
            ),
            (
                self.names.labels().filter(|_| is_short).collect(),
                "The unknowns include ",
                ", since `=` makes an equation; leave out labels, or write `:=` for a definition.",
            ),
        ];
        for (names, before, after) in remarks.iter().filter(|remark| !remark.0.is_empty()) {
            self.notes.push(format!("{before}{}{after}", listing(names)));
        }
    }

    fn polynomial(
        &mut self,
        value: Expansion,
        named: usize,
        all: &Variables,
    ) -> Result<Polynomial> {
        value.pay_for_width(all.len(), &mut self.budget)?;
        value.into_polynomial(all, named, &self.budget)
    }

    fn system(&mut self, vars: Variables) -> Result<System> {
        // No name in a text has a `#`.
        let helpers = (0..self.helpers.entries.len()).map(|k| format!("#{k}"));
        let all: Variables = vars.iter().cloned().chain(helpers).collect();
        let named = vars.len();
        let params = vars[self.names.params.clone()].to_vec();
        self.budget.earn_again();
        let equations = std::mem::take(&mut self.equations).into_iter();
        let equations = equations.map(|value| self.polynomial(value, named, &all));
        let equations: Vec<Polynomial> = equations.collect::<Result<_>>()?;
        if all.len() == named && self.conditions.is_empty() {
            return Ok(System::new(all, equations).with_params(params, self.tokens.text));
        }

        let (mut rewriting, mut angles) = (Rewriting::default(), Vec::new());
        for (value, sign) in std::mem::take(&mut self.conditions) {
            rewriting
                .conditions
                .push(Condition { value: self.polynomial(value, named, &all)?, sign });
        }
        let entries = std::mem::take(&mut self.helpers.entries).into_iter().zip(&all[named..]);
        for (entry, name) in entries.filter(|pair| pair.0.is_used) {
            let argument = self.polynomial(entry.argument, named, &all)?;
            if let Role::Call(_) = entry.role {
                angles.extend(argument.used_vars().map(|name| (name.clone(), entry.place)));
            }
            rewriting.helpers.push(Helper { name: name.clone(), role: entry.role, argument });
        }
        let system = System::with_helpers(vars, equations, &rewriting).tidied();
        let system = system.with_params(params, self.tokens.text);
        if let Some((name, reason)) = system.misplaced_angle() {
            let place = angles.iter().find(|angle| angle.0 == *name).map(|angle| angle.1);
            return Err(self.tokens.error(place.unwrap_or_default(), reason));
        }
        Ok(system)
    }
}
