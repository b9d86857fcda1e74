//! A partition of the variables with a small multihomogeneous Bézout number.
//!
//! The best one is NP-hard to find, so this is a descent from a few likely partitions.

use rustc_hash::FxHashMap;

use super::Support;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The cost of passing one partial count on to the next equation.
const STEP_COST: u64 = 10;

type Partition = Vec<Vec<usize>>;

#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    pub groups: Partition,
    /// The degree of each equation in each group.
    pub degrees: Vec<Vec<u64>>,
    /// No system of these degrees has more isolated roots. `u64::MAX` stands for any larger number.
    pub bezout: u64,
}

struct Descent<'a> {
    supports: &'a [Support],
    budget: u64,
    control: &'a Control,
}

fn degrees(supports: &[Support], groups: &Partition) -> Vec<Vec<u64>> {
    let degree = |support: &Support, group: &Vec<usize>| {
        let of_term = |term: &Vec<u32>| group.iter().map(|&k| u64::from(term[k])).sum();
        support.iter().map(of_term).max().unwrap_or(0)
    };
    supports.iter().map(|s| groups.iter().map(|group| degree(s, group)).collect()).collect()
}

/// Each variable joins the first group of which it `suits` every member.
fn greedy(size: usize, suits: impl Fn(usize, usize) -> bool) -> Partition {
    let mut groups: Partition = Vec::new();
    for variable in 0..size {
        match groups.iter_mut().find(|group| group.iter().all(|&k| suits(k, variable))) {
            Some(group) => group.push(variable),
            None => groups.push(vec![variable]),
        }
    }
    groups
}

/// The partitions in which two groups have merged, or one variable has moved.
fn neighbours(groups: &Partition) -> impl Iterator<Item = Partition> {
    let moved = move |from: usize, members: std::ops::Range<usize>, to: usize| {
        let mut next = groups.clone();
        next.push(Vec::new());
        let members: Vec<usize> = next[from].drain(members).collect();
        next[to].extend(members);
        next.retain(|group| !group.is_empty());
        next
    };
    groups.iter().enumerate().flat_map(move |(from, group)| {
        let merges = (0..from).map(move |to| moved(from, 0..group.len(), to));
        let targets = (0..=groups.len()).filter(move |&to| to != from && group.len() > 1);
        merges.chain(
            targets.flat_map(move |to| (0..group.len()).map(move |k| moved(from, k..k + 1, to))),
        )
    })
}

impl Descent<'_> {
    fn spend(&mut self, cost: u64) -> Option<()> {
        self.budget = self.budget.saturating_sub(cost);
        (self.budget > 0).then_some(())
    }

    /// The cost of reading every exponent.
    fn reading(&self) -> u64 {
        self.supports.iter().map(|support| (support.len() * self.supports.len()) as u64).sum()
    }

    /// Bézout's number is the coefficient of `Π z_j^(size of group j)` in `Π_i Σ_j degree_ij z_j`.
    /// `None` once the budget is spent.
    fn count(&mut self, groups: Partition) -> Result<Option<Grouping>> {
        let degrees = degrees(self.supports, &groups);
        // A monomial in `z` is a number with one digit for each group.
        let mut strides = vec![1u64];
        for group in &groups {
            let next = strides[strides.len() - 1].checked_mul(group.len() as u64 + 1);
            let Some(next) = next else { return Ok(None) };
            strides.push(next);
        }
        let mut product = FxHashMap::from_iter([(0u64, 1u64)]);
        let mut cost = self.reading();
        for row in &degrees {
            self.control.check()?;
            cost += STEP_COST * (product.len() * groups.len()) as u64;
            if self.spend(std::mem::take(&mut cost)).is_none() {
                return Ok(None);
            }
            for (monomial, count) in std::mem::take(&mut product) {
                for (j, &degree) in row.iter().enumerate() {
                    if degree > 0 && monomial % strides[j + 1] + strides[j] < strides[j + 1] {
                        let sum = product.entry(monomial + strides[j]).or_default();
                        *sum = count.saturating_mul(degree).saturating_add(*sum);
                    }
                }
            }
        }
        Ok(Some(Grouping { groups, degrees, bezout: product.into_values().sum() }))
    }

    /// Goes to the best neighbour for as long as that is better.
    fn descend(&mut self, mut best: Grouping) -> Result<Grouping> {
        loop {
            let from = best.clone();
            for groups in neighbours(&from.groups) {
                let Some(next) = self.count(groups)? else { return Ok(best) };
                if next.rank() < best.rank() {
                    best = next;
                }
            }
            if best.rank() == from.rank() {
                return Ok(best);
            }
        }
    }
}

impl Grouping {
    /// The best grouping that is found within `budget`. It is never worse than a single group.
    pub fn search(supports: &[Support], budget: u64, control: &Control) -> Result<Self> {
        let size = supports.len();
        let groups = greedy(size, |_, _| true);
        let degrees = degrees(supports, &groups);
        let bezout = degrees.iter().flatten().copied().fold(1, u64::saturating_mul);
        let mut starts = vec![Self { groups, degrees, bezout }];
        let mut descent = Descent { supports, budget, control };
        if descent.spend(descent.reading().saturating_mul(size as u64)).is_some() {
            // Variables that share no term add nothing to each other's degree.
            let never_meet =
                |a, b| supports.iter().flatten().all(|t: &Vec<u32>| t[a] == 0 || t[b] == 0);
            let degree = |support: &Support, k: usize| support.iter().map(|term| term[k]).max();
            let are_alike = |a, b| supports.iter().all(|s| degree(s, a) == degree(s, b));
            starts.extend(descent.count(greedy(size, never_meet))?);
            starts.extend(descent.count(greedy(size, are_alike))?);
        }
        starts.sort_by_key(Self::rank);
        starts.dedup_by(|a, b| a.groups == b.groups);
        let mut best = starts[0].clone();
        for start in starts {
            best = std::cmp::min_by_key(best, descent.descend(start)?, Self::rank);
        }
        Ok(best)
    }

    /// Of equal counts, that with fewer groups has the simpler start system.
    fn rank(&self) -> (u64, usize) {
        (self.bezout, self.groups.len())
    }
}
