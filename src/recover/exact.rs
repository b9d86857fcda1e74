//! Proofs that a polynomial is exactly zero or exactly real at a root, by solving other systems.

use crate::arith::Ball;
use crate::coeff::Evidence;
use crate::engine::Recipe;
use crate::poly::{Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::solve::{self, Method, Root, Solutions};

/// Each answer `false` means only that these digits prove nothing.
pub(super) struct Prover<'a> {
    system: &'a System,
    roots: &'a [Root],
    digits: u32,
    control: &'a Control,
    /// For some polynomials the roots at which they vanish, and for some their values at all roots.
    zeros: Vec<(Polynomial, Solutions)>,
    values: Vec<(Polynomial, Solutions)>,
}

fn may_meet(a: &Root, b: &Root) -> bool {
    a.boxes.iter().zip(&b.boxes).all(|(x, y)| x.may_meet(y))
}

fn cached<'a>(
    cache: &'a mut Vec<(Polynomial, Solutions)>,
    key: &Polynomial,
    solve: impl FnOnce() -> Result<Solutions>,
) -> Result<&'a Solutions> {
    let place = cache.iter().position(|entry| entry.0 == *key).unwrap_or(cache.len());
    if place == cache.len() {
        cache.push((key.clone(), solve()?));
    }
    Ok(&cache[place].1)
}

impl<'a> Prover<'a> {
    /// For all the roots of `system`.
    pub fn new(system: &'a System, roots: &'a [Root], digits: u32, control: &'a Control) -> Self {
        Self { system, roots, digits, control, zeros: Vec::new(), values: Vec::new() }
    }

    /// Whether floats decided what is zero in one of the proofs.
    pub fn is_numeric(&self) -> bool {
        self.zeros.iter().chain(&self.values).any(|entry| entry.1.evidence() == Evidence::Numeric)
    }

    /// A root of the system with one more equation is `root`, if it can be no other.
    pub fn is_zero(&mut self, polynomial: &Polynomial, root: &Root) -> Result<bool> {
        let zeros = cached(&mut self.zeros, polynomial, || {
            let mut system = self.system.clone();
            system.push(polynomial);
            let recipe = Recipe::new(system, Order::DegRevLex);
            solve::exact(&recipe, self.digits, Method::Auto, self.control)
        })?;
        let is_alone = |zero: &Root| self.roots.iter().filter(|it| may_meet(it, zero)).count() == 1;
        Ok(zeros.iter().any(|zero| may_meet(zero, root) && is_alone(zero)))
    }

    /// The value at a root is real, if all values at roots that its ball may hold are.
    pub fn is_real(&mut self, polynomial: &Polynomial, value: &Ball) -> Result<bool> {
        let values = cached(&mut self.values, polynomial, || {
            let [name] = Polynomial::variables([&self.system.unused_name("value")]);
            let mut system = self.system.clone();
            system.push(polynomial - name);
            let eliminated = self.system.vars().len();
            let recipe = Recipe { eliminated, ..Recipe::new(system, Order::DegRevLex) };
            solve::exact(&recipe, self.digits, Method::Auto, self.control)
        })?;
        let mut candidates = values.iter().filter(|it| it.boxes[0].may_meet(value)).peekable();
        Ok(candidates.peek().is_some() && candidates.all(Root::is_real))
    }
}
