//! The basis under construction and its critical pairs, pruned by Gebauer and Möller's criteria.

use super::Stored;
use super::table::{Id, Table};

pub(super) struct Pair {
    pub members: [usize; 2],
    pub lcm: Id,
    /// The degree that the S-polynomial would have if the input were homogeneous.
    pub sugar: u64,
}

#[derive(Default)]
pub(super) struct Pairs {
    pub elements: Vec<Stored>,
    /// For each element, its sugar less the degree of its leading monomial.
    excess: Vec<u64>,
    /// The elements whose leading monomial no later one divides, oldest first.
    pub active: Vec<usize>,
    pub pending: Vec<Pair>,
}

impl Pairs {
    /// Adds an element whose leading monomial no active element divides.
    pub fn update(&mut self, table: &mut Table, element: Stored, sugar: u64) {
        let (packing, new, lead) = (table.packing, self.elements.len(), element.lead());
        let lead_words = table.words(lead);
        let lcm_with = |member: usize| {
            table
                .words(self.elements[member].lead())
                .iter()
                .zip(lead_words)
                .map(|(&a, &b)| packing.lcm(a, b))
        };

        // The chain criterion: the new element stands between the members of an old pair.
        self.pending.retain(|pair| {
            let has_same_lcm =
                |&member: &usize| lcm_with(member).eq(table.words(pair.lcm).iter().copied());
            !table.divides(lead, pair.lcm) || pair.members.iter().any(has_same_lcm)
        });

        // Of the new pairs, only one for each minimal lcm is needed, and none if one is coprime.
        let lcms: Vec<u64> = self.active.iter().flat_map(|&member| lcm_with(member)).collect();
        let lcm = |k: usize| &lcms[k * packing.words..][..packing.words];
        let lead_degree = table.degree(lead);
        let candidate = |(k, &member): (usize, &usize)| {
            let degree = packing.degree(lcm(k));
            (degree, degree < lead_degree + table.degree(self.elements[member].lead()), k)
        };
        let mut candidates: Vec<(u64, bool, usize)> =
            self.active.iter().enumerate().map(candidate).collect();
        self.excess.push(sugar.saturating_sub(lead_degree));
        // Those of least degree rule out most others, so the candidates are never all sorted.
        while let Some(least) = candidates.iter().map(|candidate| candidate.0).min() {
            let mut lowest: Vec<_> =
                candidates.iter().filter(|own| own.0 == least).copied().collect();
            lowest.sort_unstable();
            let mut minimal = Vec::new();
            for (degree, shares_a_variable, k) in lowest {
                if packing.first_divisor(&minimal, lcm(k)).is_none() {
                    minimal.extend_from_slice(lcm(k));
                    if shares_a_variable {
                        let members = [self.active[k], new];
                        let sugar = degree + self.excess[members[0]].max(self.excess[new]);
                        self.pending.push(Pair { members, lcm: table.insert_words(lcm(k)), sugar });
                    }
                }
            }
            candidates.retain(|own| packing.first_divisor(&minimal, lcm(own.2)).is_none());
        }

        self.active.retain(|&member| !table.divides(lead, self.elements[member].lead()));
        self.active.push(new);
        self.elements.push(element);
    }

    pub fn reducers(&self) -> Vec<&Stored> {
        self.active.iter().map(|&member| &self.elements[member]).collect()
    }
}
