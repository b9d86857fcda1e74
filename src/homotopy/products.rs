//! Start systems for Bézout's bounds: the total degree, and the degrees in groups of variables.
//!
//! An equation is a product of factors `l(x)^d - 1`, one for each group, where `l` is a linear form
//! in the group and `d` the target's degree in it. A root picks one factor of each equation, as many
//! for a group as it has variables, and a root of unity for each form.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::Point;
use super::isotropic::LinearForm;
use crate::arith::Random;
use crate::arith::pack::Pack;
use crate::arith::wide::Wide;
use crate::linalg::elimination::solve;
use crate::linalg::pivoting::Partial;
use crate::polytope::Grouping;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

struct Factor {
    group: usize,
    form: LinearForm,
    degree: u64,
}

/// How many more equations each group takes.
type Room = Vec<u32>;

pub(crate) struct Products {
    equations: Vec<Vec<Factor>>,
    sizes: Room,
    /// The number of roots of the last equations, which fill this room.
    ways: FxHashMap<Room, u64>,
}

impl Products {
    /// `x_k^d - 1` for each of the degrees.
    pub fn total_degree(degrees: &[u64]) -> Self {
        let equation = |(k, &degree): (usize, &u64)| {
            vec![Factor { group: 0, form: vec![(Complex64::ONE, k)], degree }]
        };
        Self::new(degrees.iter().enumerate().map(equation).collect(), vec![degrees.len() as u32])
    }

    /// For groups of these `coordinates`.
    pub(super) fn grouped(
        grouping: &Grouping,
        coordinates: &[LinearForm],
        random: &mut Random,
    ) -> Self {
        let Grouping { groups, degrees, .. } = grouping;
        let mut factor = |(group, &degree): (usize, &u64)| {
            let scale = (groups[group].len() as f64).sqrt().recip();
            let multiple = |&member: &usize| {
                let length = scale * (1.0 + 0.4 * random.signed_unit());
                let factor = Complex64::from_polar(length, random.angle());
                coordinates[member]
                    .iter()
                    .map(move |&(weight, variable)| (factor * weight, variable))
            };
            let form = groups[group].iter().flat_map(multiple).collect();
            (degree > 0).then_some(Factor { group, form, degree })
        };
        let equation = |own: &Vec<u64>| own.iter().enumerate().filter_map(&mut factor).collect();
        let sizes = groups.iter().map(|group| group.len() as u32).collect();
        Self::new(degrees.iter().map(equation).collect(), sizes)
    }

    fn new(equations: Vec<Vec<Factor>>, sizes: Room) -> Self {
        let mut ways = FxHashMap::default();
        count_ways(&equations, &mut sizes.clone(), &mut ways);
        Self { equations, sizes, ways }
    }

    /// The number of roots, or `u64::MAX` if it is more.
    pub fn count(&self) -> u64 {
        self.ways[&self.sizes]
    }

    /// The root with this number, which is below the count.
    pub fn root(&self, mut number: u64, control: &Control) -> Result<Point> {
        let size = self.equations.len();
        let mut room = self.sizes.clone();
        let mut rows = vec![Complex64::ZERO; size * (size + 1)];
        for (factors, row) in self.equations.iter().zip(rows.chunks_exact_mut(size + 1)) {
            for Factor { group, form, degree } in factors {
                let Some(left) = room[*group].checked_sub(1) else { continue };
                room[*group] = left;
                let block = degree.saturating_mul(self.ways[&room]);
                if number < block {
                    form.iter().for_each(|&(weight, variable)| row[variable] += weight);
                    row[size] = Complex64::cis(TAU * (number % degree) as f64 / *degree as f64);
                    number /= degree;
                    break;
                }
                number -= block;
                room[*group] += 1;
            }
        }
        // The forms of the total degree are the variables themselves.
        if self.sizes.len() > 1 || self.equations[0][0].form.len() > 1 {
            solve(&mut rows, size, 1, &mut Partial::Largest(control))?;
        }
        Ok(rows.chunks_exact(size + 1).map(|row| row[size]).collect())
    }

    /// Adds `weight` times the gradient of an equation to `row`, and returns the equation's value.
    #[inline(always)]
    pub(super) fn add_gradient<T: Pack>(
        &self,
        equation: usize,
        weight: &T,
        point: &[T],
        scratch: &mut Vec<T>,
        row: &mut [T],
    ) -> T {
        let factors = &self.equations[equation];
        let constant = |value: Complex64| weight.exact_like(&Wide::splat(value));
        let one = constant(Complex64::ONE);
        let mut product = one.clone();
        // For each factor: its value, and its slope along the form times the factors before it.
        scratch.clear();
        for Factor { form, degree, .. } in factors {
            let mut base = one.zero_like();
            for &(weight, variable) in form {
                base.add_product(false, &constant(weight), &point[variable]);
            }
            let lower = one.power(&base, degree - 1);
            let mut value = constant(-Complex64::ONE);
            value.add_product(false, &lower, &base);
            let mut slope = one.product_like(&lower, &product);
            slope.scale(&[*degree as f64; _]);
            product = one.product_like(&product, &value);
            scratch.extend([value, slope]);
        }
        let mut later = weight.clone();
        for (factor, kept) in factors.iter().zip(scratch.chunks_exact(2)).rev() {
            let slope = one.product_like(&kept[1], &later);
            for &(weight, variable) in &factor.form {
                row[variable].add_product(false, &constant(weight), &slope);
            }
            later = one.product_like(&later, &kept[0]);
        }
        product
    }
}

fn count_ways(equations: &[Vec<Factor>], room: &mut Room, ways: &mut FxHashMap<Room, u64>) -> u64 {
    if let Some(&known) = ways.get(room) {
        return known;
    }
    let mut total = u64::from(equations.is_empty());
    for factor in equations.first().into_iter().flatten() {
        let Some(left) = room[factor.group].checked_sub(1) else { continue };
        room[factor.group] = left;
        let rest = count_ways(&equations[1..], room, ways);
        total = total.saturating_add(factor.degree.saturating_mul(rest));
        room[factor.group] += 1;
    }
    ways.insert(room.clone(), total);
    total
}
