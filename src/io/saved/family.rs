//! A family in a file: its text, and what was learnt of it.

use serde::{Deserialize, Serialize};

use super::envelope::Content;
use crate::family::{Lesson, Plan};
use crate::poly::Monomial;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedFamily {
    pub text: String,
    degree: usize,
    templates: Vec<SavedTemplate>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedTemplate {
    basis: Vec<Vec<u32>>,
    action: Option<usize>,
    rows: Vec<(usize, Vec<u32>)>,
    eliminated: Vec<Vec<u32>>,
}

impl Content for SavedFamily {
    const FORMAT: &str = "floatgb family";
}

impl SavedFamily {
    pub fn new(text: &str, lesson: &Lesson) -> Self {
        let exponents =
            |monomials: &[Monomial]| monomials.iter().map(|monomial| monomial.to_vec()).collect();
        let template = |plan: &Plan| SavedTemplate {
            basis: exponents(&plan.basis),
            action: plan.action,
            rows: plan.rows.iter().map(|row| (row.0, row.1.to_vec())).collect(),
            eliminated: exponents(&plan.eliminated),
        };
        Self {
            text: text.to_owned(),
            degree: lesson.degree,
            templates: lesson.plans.iter().map(template).collect(),
        }
    }

    pub fn lesson(&self) -> Lesson {
        let monomials =
            |lists: &[Vec<u32>]| lists.iter().map(|exponents| exponents[..].into()).collect();
        let plan = |template: &SavedTemplate| Plan {
            basis: monomials(&template.basis),
            action: template.action,
            rows: template.rows.iter().map(|row| (row.0, row.1[..].into())).collect(),
            eliminated: monomials(&template.eliminated),
        };
        Lesson { degree: self.degree, plans: self.templates.iter().map(plan).collect() }
    }
}
