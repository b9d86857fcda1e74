//! What the leading monomials of a basis tell: dimension, degree and standard monomials.

use std::collections::BTreeMap;

use rug::Integer;

use crate::poly::{Monomial, MonomialOrder};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// The monomials outside a monomial ideal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Staircase {
    pub variables: usize,
    /// The generators of the monomial ideal.
    pub leads: Vec<Monomial>,
}

pub(super) fn support(monomial: &[u32]) -> impl Iterator<Item = usize> {
    monomial.iter().enumerate().filter(|(_, exponent)| **exponent > 0).map(|(variable, _)| variable)
}

/// The monomials in groups that share no variable. Each group is a problem of its own, and all
/// of them together would take exponential time.
pub(super) fn independent_groups<'a>(
    monomials: impl Iterator<Item = &'a Monomial> + Clone,
) -> Vec<Vec<&'a Monomial>> {
    let mut labels: Vec<usize> = (0..monomials.clone().next().map_or(0, |m| m.len())).collect();
    for monomial in monomials.clone() {
        let mut variables = support(monomial);
        let Some(first) = variables.next() else { continue };
        for variable in variables {
            let (kept, gone) = (labels[first], labels[variable]);
            if kept != gone {
                labels.iter_mut().filter(|label| **label == gone).for_each(|label| *label = kept);
            }
        }
    }
    let mut groups = BTreeMap::<Option<usize>, Vec<&Monomial>>::new();
    for monomial in monomials {
        groups.entry(support(monomial).next().map(|k| labels[k])).or_default().push(monomial);
    }
    groups.into_values().collect()
}

/// Visits disjoint boxes of exponents that hold the monomials below `high` which none of `leads`
/// divides. Boxes are split at the leads until each is wholly inside or outside the ideal.
pub(super) fn standard_boxes(
    leads: Vec<&Monomial>,
    high: Vec<u32>,
    control: &Control,
    mut visit: impl FnMut(&[u32], &[u32]) -> Result<()>,
) -> Result<()> {
    let mut boxes = vec![(vec![0; high.len()], high, leads)];
    while let Some((low, mut high, mut leads)) = boxes.pop() {
        control.check()?;
        leads.retain(|lead| lead.iter().zip(&high).all(|(e, high)| e < high));
        let Some(&lead) = leads.first() else {
            visit(&low, &high)?;
            continue;
        };
        if let Some(k) = (0..low.len())
            .find(|&k| lead[k] > low[k])
            .filter(|_| !leads.iter().any(|lead| lead.divides(&low)))
        {
            let mut raised = low.clone();
            raised[k] = lead[k];
            boxes.push((raised, high.clone(), leads.clone()));
            high[k] = lead[k];
            boxes.push((low, high, leads));
        }
    }
    Ok(())
}

fn count_standard(leads: Vec<&Monomial>, high: Vec<u32>, control: &Control) -> Result<Integer> {
    let mut count = Integer::new();
    standard_boxes(leads, high, control, |low, high| {
        count +=
            low.iter().zip(high).fold(Integer::from(1), |size, (low, high)| size * (high - low));
        Ok(())
    })?;
    Ok(count)
}

/// The fewest variables that meet every one of `supports`, if that is below `bound`.
fn least_cover(supports: &[Vec<usize>], mut bound: usize, control: &Control) -> Result<usize> {
    control.check()?;
    let Some(shortest) = supports.iter().min_by_key(|support| support.len()) else { return Ok(0) };
    let mut apart: Vec<&Vec<usize>> = vec![shortest];
    for support in supports {
        if apart.iter().all(|other| other.iter().all(|variable| !support.contains(variable))) {
            apart.push(support);
        }
    }
    // Disjoint supports each need a variable of their own.
    for (tried, variable) in shortest.iter().enumerate() {
        if bound <= apart.len() {
            break;
        }
        let untried = |support: &Vec<usize>| {
            support.iter().copied().filter(|v| !shortest[..tried].contains(v)).collect()
        };
        let left: Vec<Vec<usize>> =
            supports.iter().filter(|support| !support.contains(variable)).map(untried).collect();
        bound = bound.min(1 + least_cover(&left, bound - 1, control)?);
    }
    Ok(bound)
}

impl Staircase {
    pub fn is_empty(&self) -> bool {
        self.leads.iter().any(|lead| lead.degree() == 0)
    }

    /// For each variable, its least power among the leads.
    fn pure_powers(&self) -> Vec<Option<u32>> {
        let mut powers = vec![None; self.variables];
        for lead in self.leads.iter().filter(|lead| support(lead).count() == 1) {
            support(lead).for_each(|k| {
                powers[k] = Some(powers[k].map_or(lead[k], |power: u32| power.min(lead[k])))
            });
        }
        powers
    }

    /// The dimension of the solutions; `None` if there are none.
    pub fn dimension(&self, control: &Control) -> Result<Option<usize>> {
        if self.is_empty() {
            return Ok(None);
        }
        let powers = self.pure_powers();
        let free = powers.iter().filter(|power| power.is_none()).count();
        let mixed = self.leads.iter().filter(|lead| support(lead).all(|k| powers[k].is_none()));
        let cover = |group: Vec<&Monomial>| {
            let mut supports: Vec<Vec<usize>> =
                group.iter().map(|lead| support(lead).collect()).collect();
            supports.sort_unstable();
            supports.dedup();
            least_cover(&supports, free, control)
        };
        Ok(Some(free - independent_groups(mixed).into_iter().map(cover).sum::<Result<usize>>()?))
    }

    /// The number of standard monomials; `None` if there are infinitely many.
    pub fn degree(&self, control: &Control) -> Result<Option<Integer>> {
        if self.is_empty() {
            return Ok(Some(Integer::new()));
        }
        let Some(high) = self.pure_powers().into_iter().collect::<Option<Vec<u32>>>() else {
            return Ok(None);
        };
        let count = |group: Vec<&Monomial>| {
            let mut own = vec![1; self.variables];
            group.iter().flat_map(|lead| support(lead)).for_each(|k| own[k] = high[k]);
            count_standard(group, own, control)
        };
        independent_groups(self.leads.iter())
            .into_iter()
            .map(count)
            .product::<Result<_>>()
            .map(Some)
    }

    /// The number of standard monomials, where they are to be listed.
    pub fn finite_size(&self, control: &Control) -> Result<usize> {
        let Some(degree) = self.degree(control)? else {
            return Err(crate::Error::InfinitelyMany {
                dimension: self.dimension(control)?.unwrap_or(0),
            });
        };
        control.limits.check(Limit::Roots, degree.to_u64().unwrap_or(u64::MAX))?;
        Ok(degree.to_usize_wrapping())
    }

    /// The standard monomials, ascending in `order`.
    pub fn monomials(&self, order: &dyn MonomialOrder, control: &Control) -> Result<Vec<Monomial>> {
        let mut monomials = Vec::with_capacity(self.finite_size(control)?);
        monomials.extend((!self.is_empty()).then(|| Monomial::one(self.variables)));
        // Raising only the last variable in use, or a later one, meets each monomial once.
        let mut next = 0;
        while let Some(monomial) = monomials.get(next).cloned() {
            control.check()?;
            for variable in support(&monomial).last().unwrap_or(0)..self.variables {
                let mut raised = monomial.clone();
                raised[variable] += 1;
                if !self
                    .leads
                    .iter()
                    .any(|lead| lead[variable] == raised[variable] && lead.divides(&raised))
                {
                    monomials.push(raised);
                }
            }
            next += 1;
        }
        monomials.sort_by(|a, b| order.compare(a, b));
        Ok(monomials)
    }
}
