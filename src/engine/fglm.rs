//! FGLM: the linear relations among the products of some elements of a finite quotient ring.
//!
//! With the variables as those elements it changes the order; with some of them it eliminates the
//! others; with one element it finds its minimal polynomial.
//!
//! Every matrix here has the same three runs of columns, each as long as the ring's dimension:
//! scratch columns, the standard monomials, and tags that record which products a row combines.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::machine::Placed;
use super::symbolic::Multiple;
use super::table::{Id, Ranking, Table};
use super::{Engine, Staircase, Stored};
use crate::poly::{Monomial, Order};
use crate::runtime::control::Phase;
use crate::runtime::error::Result;

/// A finite quotient ring.
pub(super) struct Quotient<'a> {
    ranking: Ranking<'a>,
    basis: &'a [Stored],
    /// The standard monomials, greatest first.
    standard: Vec<Id>,
    columns: FxHashMap<Id, u32>,
}

impl Quotient<'_> {
    fn size(&self) -> u32 {
        self.standard.len() as u32
    }

    fn place(&self, normal_form: &Stored) -> Placed {
        Placed {
            register: normal_form.register,
            columns: normal_form.monomials.iter().map(|id| self.columns[id]).collect(),
        }
    }
}

/// Multiplication by one element of a quotient ring.
pub(super) struct Action {
    /// The monomial that stands for the element in the relations.
    name: Id,
    negated: Stored,
    /// Whether the element is its name, so that many products need no arithmetic.
    is_variable: bool,
    /// By column, the negated normal forms of the products with standard monomials needed so far.
    products: FxHashMap<u32, Placed>,
}

impl Action {
    /// Multiplication by an element, given negated.
    pub fn of_element(name: Id, negated: Stored) -> Self {
        Self { name, negated, is_variable: false, products: FxHashMap::default() }
    }
}

/// A product that is still to be examined: an earlier one, times an element.
struct Candidate {
    name: Id,
    factors: Option<(usize, usize)>,
}

impl Engine<'_> {
    pub(super) fn staircase(&self, basis: &[Stored], first_variable: usize) -> Staircase {
        let lead = |element: &Stored| {
            Monomial::from(
                &self.table.exponents(element.lead())[first_variable..self.table.variables()],
            )
        };
        Staircase {
            variables: self.table.variables() - first_variable,
            leads: basis.iter().map(lead).collect(),
        }
    }

    /// The quotient by `basis`, in which the variables before `first_variable` do not occur.
    pub(super) fn quotient<'a>(
        &mut self,
        ranking: Ranking<'a>,
        basis: &'a [Stored],
        first_variable: usize,
    ) -> Result<Quotient<'a>> {
        let monomials =
            self.staircase(basis, first_variable).monomials(&Order::DegRevLex, self.control)?;
        let mut standard = self.insert_kept(&monomials, first_variable)?;
        standard.reverse();
        Ok(Self::quotient_on(ranking, basis, standard))
    }

    pub(super) fn quotient_on<'a>(
        ranking: Ranking<'a>,
        basis: &'a [Stored],
        standard: Vec<Id>,
    ) -> Quotient<'a> {
        let columns = standard.iter().copied().zip(standard.len() as u32..).collect();
        Quotient { ranking, basis, standard, columns }
    }

    pub(super) fn variable_action(&mut self, variable: usize) -> Result<Action> {
        let name = self.table.with_exponent(Table::ONE, variable, 1)?;
        let negated =
            Stored { register: self.machine.load_integers(&[-1])?, monomials: Arc::new([name]) };
        Ok(Action { is_variable: true, ..Action::of_element(name, negated) })
    }

    pub(super) fn one(&mut self) -> Result<Stored> {
        Ok(Stored {
            register: self.machine.load_integers(&[1])?,
            monomials: Arc::new([Table::ONE]),
        })
    }

    /// The reduced basis, in the names of `actions`, of the polynomials in those elements that
    /// annihilate `start`, a normal form.
    pub(super) fn relations(
        &mut self,
        ring: &Quotient<'_>,
        actions: &mut [Action],
        start: &Stored,
        target: Ranking<'_>,
    ) -> Result<Vec<Stored>> {
        let size = ring.size();
        if size == 0 {
            return Ok(vec![self.one()?]);
        }
        let signs = self.machine.load_integers(&[-1, 1])?;
        let (mut independent, mut relations): (Vec<(Id, Placed)>, Vec<Stored>) =
            (Vec::new(), Vec::new());
        // By leading column, the tails of the echelon form of the independent products.
        let mut echelon: Vec<Option<Placed>> = vec![None; 2 * size as usize];
        let mut candidates = vec![Candidate { name: Table::ONE, factors: None }];
        while let Some(Candidate { name, factors }) = candidates.pop() {
            if relations.iter().any(|relation| self.table.divides(relation.lead(), name)) {
                continue;
            }
            self.control.report(Phase::ChangeOfOrder, independent.len(), size as usize)?;
            let vector = match factors {
                Some((earlier, action)) => {
                    self.multiply(ring, &mut actions[action], &independent[earlier].1)?
                }
                None => ring.place(start),
            };
            // Later products get earlier tag columns, so a relation comes out monic and in order.
            let tag = 3 * size - independent.len() as u32;
            echelon[0] = Some(vector.clone());
            let pivot = |column: u32| echelon.get(column as usize)?.as_ref();
            let tagged = Placed { register: signs, columns: Arc::new([0, tag]) };
            let reduced = self.machine.reduce_sparse_row(
                3 * size as usize + 1,
                0..2 * size,
                pivot,
                &tagged,
                true,
            )?;
            match reduced {
                Some(row) if row.columns[0] < 2 * size => {
                    echelon[row.columns[0] as usize] =
                        Some(Placed { register: row.register, columns: row.columns[1..].into() });
                    self.add_candidates(&mut candidates, name, independent.len(), actions, target)?;
                    independent.push((name, vector));
                }
                Some(row) if row.columns[0] == tag => {
                    let tail = row.columns[1..]
                        .iter()
                        .map(|column| independent[(3 * size - column) as usize].0);
                    relations.push(Stored {
                        register: row.register,
                        monomials: std::iter::once(name).chain(tail).collect(),
                    });
                }
                _ => {
                    return Err(crate::Error::Precision(
                        "the zero test dropped a coefficient that is 1; tighten it".to_owned(),
                    ));
                }
            }
        }
        Ok(relations)
    }

    /// Keeps `candidates` descending. Of two ways to a product, the one by the later element wins,
    /// so that in lex nearly all the work is with the last variable.
    fn add_candidates(
        &mut self,
        candidates: &mut Vec<Candidate>,
        name: Id,
        index: usize,
        actions: &[Action],
        target: Ranking<'_>,
    ) -> Result<()> {
        for (k, action) in actions.iter().enumerate() {
            let new = Candidate {
                name: self.table.product(name, action.name)?,
                factors: Some((index, k)),
            };
            let compare =
                |old: &Candidate| -> Ordering { self.table.compare(target, new.name, old.name) };
            match candidates.binary_search_by(compare) {
                Ok(place) if candidates[place].factors.is_some_and(|(_, old)| old > k) => {}
                Ok(place) => candidates[place] = new,
                Err(place) => candidates.insert(place, new),
            }
        }
        Ok(())
    }

    /// The normal form of an element times `vector`.
    fn multiply(
        &mut self,
        ring: &Quotient<'_>,
        action: &mut Action,
        vector: &Placed,
    ) -> Result<Placed> {
        let size = ring.size();
        let (mut columns, mut missing) = (Vec::new(), Vec::new());
        for &column in vector.columns.iter() {
            let monomial = ring.standard[(column - size) as usize];
            let standard = if action.is_variable {
                ring.columns.get(&self.table.product(monomial, action.name)?)
            } else {
                None
            };
            columns.push(standard.copied().unwrap_or(column - size));
            if standard.is_none() && !action.products.contains_key(&(column - size)) {
                missing.push(column - size);
            }
        }
        let rows: Vec<Multiple<'_>> = missing
            .iter()
            .map(|&column| (ring.standard[column as usize], &action.negated))
            .collect();
        let products = self.normal_forms(ring.ranking, &rows, ring.basis)?;
        action
            .products
            .extend(missing.into_iter().zip(products.iter().map(|product| ring.place(product))));

        let row = Placed { register: vector.register, columns: columns.into() };
        let leads = row.columns.iter().copied();
        let pivot = |column: u32| action.products.get(&column);
        Ok(self
            .machine
            .reduce_sparse_row(2 * size as usize, leads, pivot, &row, false)?
            .unwrap_or(row))
    }
}
