//! Starting points from the eigenvectors of a multiplication matrix, in doubles.
//!
//! If `t * s_i = Σ M_ij s_j` on the standard monomials `s`, then at each root the vector of their
//! values is an eigenvector of `M`.

use faer::Mat;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::arith::{Bits, Random, Scalar};
use crate::coeff::Coefficient;
use crate::control::Control;
use crate::engine::{Goal, Layout, Recipe, Task};
use crate::error::{Error, Result};
use crate::ideal::Basis;
use crate::poly::{Polynomial, Scaling};

/// Balancing stops after this many sweeps, whether or not it has settled.
const SWEEPS: usize = 20;

/// The variables that a recipe keeps, over all those of its system.
pub(super) fn kept_variables(recipe: &Recipe) -> Vec<Polynomial> {
    let vars = recipe.system.shared_vars();
    (recipe.eliminated..vars.len()).map(|k| Polynomial::variable(vars, k)).collect()
}

/// Asks for the matrix of a linear form that is generic in the scaled variables, and for the
/// normal forms of the variables.
pub(super) fn task(recipe: &Recipe, scaling: &Scaling) -> Task {
    let (variables, mut random) = (kept_variables(recipe), Random::new(1));
    let vars = recipe.system.shared_vars();
    let weights = scaling.shifts[recipe.eliminated..]
        .iter()
        .map(|&shift| rug::Rational::from(1024 + random.below(3072)) >> (shift + 12) as isize);
    let terms = variables
        .iter()
        .zip(weights)
        .map(|(x, weight)| (x.term_list()[0].0.clone(), weight.into()));
    Task {
        recipe: recipe.clone(),
        goals: vec![
            Goal::Products(Polynomial::collect(vars.clone(), terms)),
            Goal::NormalForms(variables),
        ],
    }
}

/// For each monomial of the layout, its place among the standard ones, which anchor the first
/// `size` shapes.
pub(super) fn places(layout: &Layout, size: usize) -> FxHashMap<u32, usize> {
    layout.shapes[..size].iter().map(|shape| shape.anchor).zip(0..).collect()
}

/// Scales rows and columns by powers of two until their norms match, and returns the factors.
fn balance(matrix: &mut Mat<Complex64>) -> Vec<f64> {
    let size = matrix.nrows();
    let (mut factors, mut has_changed) = (vec![1.0; size], true);
    for _ in 0..SWEEPS {
        if !std::mem::take(&mut has_changed) {
            break;
        }
        for k in 0..size {
            let norm = |entry: &dyn Fn(usize) -> Complex64| {
                (0..size).filter(|&j| j != k).map(|j| entry(j).l1_norm()).sum::<f64>()
            };
            let factor = ((norm(&|j| matrix[(k, j)]) / norm(&|j| matrix[(j, k)])).log2() / 2.0)
                .trunc()
                .exp2();
            if factor.is_normal() && factor != 1.0 {
                (factors[k], has_changed) = (factors[k] * factor, true);
                for j in 0..size {
                    matrix[(j, k)] *= factor;
                    matrix[(k, j)] /= factor;
                }
            }
        }
    }
    factors
}

/// `None` if the matrix is beyond the range of doubles, or the iteration does not converge.
fn eigenvectors(matrix: &Mat<Complex64>) -> Option<Mat<Complex64>> {
    const LARGEST: f64 = 1e100;
    let entries = || matrix.col_iter().flat_map(|column| column.iter());
    if !entries().all(|entry| entry.l1_norm() < LARGEST) {
        return None;
    }
    let decomposition = match entries().all(|entry| entry.im == 0.0) {
        true => Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].re).eigen(),
        false => matrix.eigen(),
    };
    Some(decomposition.ok()?.U().to_owned())
}

/// Approximate roots in the scaled variables, from the results of [`task`]. Some may be poor, or
/// missing.
pub(super) fn points<V>(
    layout: &Layout,
    values: &[Vec<V>],
    scalar: impl Fn(&V) -> Scalar,
    scaling: &Scaling,
) -> Vec<Vec<Complex64>> {
    let variables = layout.staircase.variables;
    let size = values.len() - variables;
    let (places, weight) =
        (places(layout, size), |term: u32| scaling.weight(&layout.monomials[term as usize]));
    let row = |k: usize, own_weight: i64| {
        let entry = |(&term, value): (&u32, &V)| {
            let mut value = scalar(value);
            value.shift(weight(term) - own_weight);
            (places[&term], value.to_c64())
        };
        layout.shapes[k]
            .terms
            .iter()
            .zip(&values[k])
            .map(entry)
            .collect::<Vec<(usize, Complex64)>>()
    };
    let mut matrix = Mat::zeros(size, size);
    for k in 0..size {
        row(k, weight(layout.shapes[k].anchor))
            .into_iter()
            .for_each(|(column, value)| matrix[(k, column)] = value);
    }
    let factors = balance(&mut matrix);
    let shifts = &scaling.shifts[scaling.shifts.len() - variables..];
    let coordinates: Vec<_> =
        shifts.iter().enumerate().map(|(k, &shift)| row(size + k, shift)).collect();
    let Some(vectors) = (size > 0).then(|| eigenvectors(&matrix)).flatten() else {
        return Vec::new();
    };
    let point = |root: usize| {
        let monomial = |place: usize| vectors[(place, root)] * factors[place];
        coordinates
            .iter()
            .map(|terms| {
                terms.iter().map(|&(place, value)| value * monomial(place)).sum::<Complex64>()
                    / monomial(0)
            })
            .collect()
    };
    (0..size).map(point).collect()
}

/// One approximate root for each standard monomial of `basis`, computed in its own domain and
/// under its own zero test.
pub(crate) fn basis_points<C: Coefficient>(
    basis: &Basis<C>,
    control: &Control,
) -> Result<Vec<Vec<Complex64>>> {
    let (recipe, domain) = (&basis.recipe, basis.domain());
    let scaling = Scaling::none(recipe.system.vars().len());
    let outcome = basis.context.execute(&task(recipe, &scaling), control)?;
    let scalar = |value: &C::Value| {
        domain
            .to_constant(value)
            .and_then(|constant| constant.enclose(Bits::DOUBLE).ok())
            .map(|ball| ball.mid)
    };
    let values = outcome
        .values
        .iter()
        .map(|row| row.iter().map(scalar).collect())
        .collect::<Option<Vec<Vec<Scalar>>>>();
    let values = values.ok_or_else(|| {
        Error::invalid("the domain's values are not numbers; implement `Coefficient::to_constant`")
    })?;
    Ok(points(&outcome.layout, &values, Scalar::clone, &scaling))
}
