//! Buchberger's algorithm, taking all pairs of least degree at once and reducing them as a matrix.

use std::collections::BTreeMap;

use super::hilbert::Hilbert;
use super::pairs::{Pair, Pairs};
use super::symbolic::{Multiple, Reduce, Reducers};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::runtime::control::Phase;
use crate::runtime::error::Result;

/// Terms in the basis from which a Hilbert series saves more than it costs.
const HILBERT_FROM: usize = if cfg!(test) { 1 } else { 500 };
/// The standard monomials of one degree that may be listed, for each term in the basis.
const STANDARD_PER_TERM: usize = 4;

/// S-polynomials: multiples of elements, and for each leading monomial the element that cancels it.
#[derive(Default)]
struct Batch {
    rows: Vec<(Id, usize)>,
    cancelling: Vec<(Id, usize)>,
    is_independent: bool,
}

impl Engine<'_> {
    /// A minimal Gröbner basis of the ideal of `generators`, whose terms may be in any order.
    ///
    /// Under [`Ranking::Tagged`] an element that is left with tags alone is a syzygy, and is dropped.
    pub(super) fn buchberger(
        &mut self,
        ranking: Ranking<'_>,
        generators: Vec<Stored>,
    ) -> Result<Vec<Stored>> {
        let degrees = generators.iter().map(|generator| self.top_degree(ranking, generator));
        let mut hilbert = Hilbert::new(degrees.collect(), self.table.variables()).filter(|_| {
            matches!(ranking, Ranking::Standard) && self.machine.finds_independent_rows()
        });
        // A generator waits, like a pair, until its degree comes up: a redundant one then costs a row.
        let mut waiting = BTreeMap::<u64, Vec<Stored>>::new();
        for generator in generators {
            waiting.entry(self.top_degree(ranking, &generator)).or_default().push(generator);
        }
        let (mut pairs, mut done) = (Pairs::default(), 0);
        while let Some(degree) = pairs
            .pending
            .iter()
            .map(|pair| self.priority(ranking, pair))
            .chain(waiting.keys().next().copied())
            .min()
        {
            self.control.report(Phase::Basis, done, done + pairs.pending.len())?;
            let due: Vec<Pair> = pairs
                .pending
                .extract_if(.., |pair| self.priority(ranking, pair) == degree)
                .collect();
            let entering = waiting.remove(&degree).unwrap_or_default();
            let mut batch = self.batch(ranking, &due, &pairs);
            if entering.is_empty()
                && let Some(series) = &mut hilbert
                && !self.drop_zero_rows(&mut batch, degree, &pairs, series)?
            {
                hilbert = None;
            }
            for element in self.reduce_batch(ranking, &batch, &entering, &pairs)? {
                self.control.check()?;
                hilbert = hilbert.filter(|_| self.table.degree(element.lead()) == degree);
                if element.lead() == Table::ONE {
                    return Ok(vec![element]);
                }
                if !self.is_tag(ranking, element.lead()) {
                    pairs.update(&mut self.table, element, degree);
                }
            }
            done += due.len();
        }
        Ok(pairs.reducers().into_iter().cloned().collect())
    }

    /// Sugar, except under degrevlex, where a pair whose degree has fallen is best taken at once.
    fn priority(&self, ranking: Ranking<'_>, pair: &Pair) -> u64 {
        match ranking {
            Ranking::Target { .. } => pair.sugar,
            Ranking::Standard | Ranking::Tagged => self.table.degree(pair.lcm),
        }
    }

    pub(super) fn is_tag(&self, ranking: Ranking<'_>, monomial: Id) -> bool {
        matches!(ranking, Ranking::Tagged) && self.table.spare(monomial) > 0
    }

    pub(super) fn top_degree(&self, ranking: Ranking<'_>, polynomial: &Stored) -> u64 {
        let monomials = polynomial.monomials.iter().filter(|&&id| !self.is_tag(ranking, id));
        monomials.map(|&id| self.table.degree(id)).max().unwrap_or(0)
    }

    fn batch(&mut self, ranking: Ranking<'_>, due: &[Pair], pairs: &Pairs) -> Batch {
        let mut halves: Vec<(Id, usize)> =
            due.iter().flat_map(|pair| pair.members.map(|member| (pair.lcm, member))).collect();
        halves.sort_unstable();
        halves.dedup();
        let mut groups: Vec<&[(Id, usize)]> = halves.chunk_by(|a, b| a.0 == b.0).collect();
        groups.sort_by(|a, b| self.table.compare(ranking, a[0].0, b[0].0));
        let mut batch = Batch::default();
        for group in groups {
            batch.cancelling.push(group[0]);
            for &(lcm, member) in &group[1..] {
                batch.rows.push((self.table.quotient(lcm, pairs.elements[member].lead()), member));
            }
        }
        batch
    }

    /// Drops the rows that the Hilbert series shows to be dependent, and tells if it still holds.
    ///
    /// The terms of top degree suffice to find as many independent rows as there is room for.
    fn drop_zero_rows(
        &mut self,
        batch: &mut Batch,
        degree: u64,
        pairs: &Pairs,
        hilbert: &mut Hilbert,
    ) -> Result<bool> {
        let terms =
            |elements: &[Stored]| elements.iter().map(|own| own.monomials.len()).sum::<usize>();
        let all_terms = terms(&pairs.elements);
        if all_terms < HILBERT_FROM {
            return Ok(true);
        }
        let leads: Vec<Id> = pairs.elements.iter().map(Stored::lead).collect();
        let most = STANDARD_PER_TERM * all_terms;
        let Some(room) = hilbert.room(&mut self.table, &leads, degree, most)? else {
            return Ok(false);
        };
        if room == 0 {
            batch.rows.clear();
            return Ok(true);
        }
        let tops: Vec<Stored> =
            pairs.elements.iter().map(|element| self.top_form(element)).collect();
        if room >= batch.rows.len() || 2 * terms(&tops) > all_terms {
            return Ok(true);
        }
        let (rows, reducers) = batch.over(&tops, pairs);
        let (plan, _) = self.lay_out(Ranking::Standard, Reduce::Mutually, &rows, &reducers)?;
        let independent = self.machine.independent_rows(&plan)?;
        let Some(rows) = independent.filter(|rows| rows.len() == room) else { return Ok(false) };
        batch.rows = rows.into_iter().map(|row| batch.rows[row]).collect();
        batch.is_independent = true;
        Ok(true)
    }

    /// The terms of top degree, whose values are the first of the register.
    fn top_form(&self, element: &Stored) -> Stored {
        let degree = self.table.degree(element.lead());
        let length = element.monomials.partition_point(|&id| self.table.degree(id) == degree);
        Stored { register: element.register, monomials: element.monomials[..length].into() }
    }

    /// The new elements that S-polynomials and generators leave, by descending leading monomial.
    fn reduce_batch(
        &mut self,
        ranking: Ranking<'_>,
        batch: &Batch,
        entering: &[Stored],
        pairs: &Pairs,
    ) -> Result<Vec<Stored>> {
        let (multiples, reducers) = batch.over(&pairs.elements, pairs);
        let generators = entering.iter().map(|generator| (Table::ONE, generator));
        let rows: Vec<Multiple<'_>> = generators.chain(multiples).collect();
        let mode = if batch.is_independent { Reduce::Independent } else { Reduce::Mutually };
        self.reduce_by(ranking, mode, &rows, &reducers)
    }
}

impl Batch {
    /// The rows and their reducers, with `forms` in the place of the elements.
    fn over<'a>(&self, forms: &'a [Stored], pairs: &Pairs) -> (Vec<Multiple<'a>>, Reducers<'a>) {
        let multiple = |&(monomial, member): &(Id, usize)| (monomial, &forms[member]);
        let mut shortest_first = pairs.active.clone();
        shortest_first.sort_by_key(|&member| pairs.elements[member].monomials.len());
        let reducers = Reducers {
            chosen: self.cancelling.iter().map(multiple).collect(),
            in_turn: shortest_first.into_iter().map(|member| &forms[member]).collect(),
        };
        (self.rows.iter().map(multiple).collect(), reducers)
    }
}
