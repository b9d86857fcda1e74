//! Buchberger's algorithm, taking all pairs of least degree at once and reducing them as a matrix.

use std::collections::BTreeMap;

use super::pairs::{Pair, Pairs};
use super::symbolic::{Multiple, Reduce};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::control::Phase;
use crate::error::Result;

impl Engine<'_> {
    /// A minimal Gröbner basis of the ideal of `generators`, whose terms may be in any order.
    ///
    /// Under [`Ranking::Tagged`] an element that is left with tags alone is a syzygy, and is dropped.
    pub(super) fn buchberger(
        &mut self,
        ranking: Ranking<'_>,
        generators: Vec<Stored>,
    ) -> Result<Vec<Stored>> {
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
            let batch: Vec<Pair> = pairs
                .pending
                .extract_if(.., |pair| self.priority(ranking, pair) == degree)
                .collect();
            let entering = waiting.remove(&degree).unwrap_or_default();
            for element in self.reduce_pairs(ranking, &batch, &entering, &pairs)? {
                self.control.check()?;
                if element.lead() == Table::ONE {
                    return Ok(vec![element]);
                }
                if !self.is_tag(ranking, element.lead()) {
                    pairs.update(&mut self.table, element, degree);
                }
            }
            done += batch.len();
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

    /// The new elements that S-polynomials and generators leave, by descending leading monomial.
    fn reduce_pairs(
        &mut self,
        ranking: Ranking<'_>,
        batch: &[Pair],
        entering: &[Stored],
        pairs: &Pairs,
    ) -> Result<Vec<Stored>> {
        let mut halves: Vec<(Id, usize)> =
            batch.iter().flat_map(|pair| pair.members.map(|member| (pair.lcm, member))).collect();
        halves.sort_unstable();
        halves.dedup();
        let mut groups: Vec<&[(Id, usize)]> = halves.chunk_by(|a, b| a.0 == b.0).collect();
        groups.sort_by(|a, b| self.table.compare(ranking, a[0].0, b[0].0));

        // Of the multiples that share a leading monomial, one is the pivot that cancels it.
        let mut rows: Vec<Multiple<'_>> =
            entering.iter().map(|generator| (Table::ONE, generator)).collect();
        let mut chosen = Vec::new();
        for group in groups {
            chosen.push((group[0].0, &pairs.elements[group[0].1]));
            for &(lcm, member) in &group[1..] {
                let element = &pairs.elements[member];
                rows.push((self.table.quotient(lcm, element.lead()), element));
            }
        }
        let mut reducers = pairs.reducers();
        reducers.sort_by_key(|reducer| reducer.monomials.len());
        self.reduce(ranking, Reduce::Mutually, &rows, &chosen, &reducers)
    }
}
