//! A family in a file: its text, and what was learnt of it.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::envelope::Content;
use crate::family::{Lesson, Plan, Start};
use crate::poly::Monomial;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedFamily {
    pub text: String,
    degree: usize,
    templates: Vec<SavedTemplate>,
    start: Option<SavedStart>,
}

/// Doubles are the shortest decimals that read back as them, in strings.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedStart {
    values: Vec<String>,
    roots: Vec<Vec<[String; 2]>>,
}

impl SavedStart {
    fn new(start: &Start) -> Self {
        let text = |value: &f64| format!("{value:?}");
        let root =
            |root: &Vec<Complex64>| root.iter().map(|x| [text(&x.re), text(&x.im)]).collect();
        Self {
            values: start.values.iter().map(text).collect(),
            roots: start.roots.iter().map(root).collect(),
        }
    }

    fn restore(&self) -> Option<Start> {
        let number = |text: &String| text.parse::<f64>().ok();
        let coordinate = |[re, im]: &[String; 2]| Some(Complex64::new(number(re)?, number(im)?));
        Some(Start {
            values: self.values.iter().map(number).collect::<Option<_>>()?,
            roots: self
                .roots
                .iter()
                .map(|root| root.iter().map(coordinate).collect())
                .collect::<Option<_>>()?,
        })
    }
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
            start: lesson.start.as_ref().map(SavedStart::new),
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
            lowerings: Vec::new(),
        };
        Lesson {
            degree: self.degree,
            plans: self.templates.iter().map(plan).collect(),
            start: self.start.as_ref().and_then(SavedStart::restore),
        }
    }
}
