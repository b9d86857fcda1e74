//! Starting points from the eigenvectors of a multiplication matrix, in doubles.
//!
//! If `t * s_i = Σ M_ij s_j` on the standard monomials `s`, then at each root the vector of their
//! values is an eigenvector of `M`.

use faer::Mat;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::arith::{Ball, Bits, Number, Random, Scalar};
use crate::coeff::Coefficient;
use crate::engine::{Goal, Layout, Recipe, Shape, Task};
use crate::ideal::Basis;
use crate::linalg::doubles;
use crate::poly::{Polynomial, Scaling};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Balancing stops after this many sweeps, whether or not it has settled.
const SWEEPS: usize = 20;
/// The matrix, its eigenvectors and faer's workspace take as much as this many matrices.
const EIGEN_COPIES: usize = 5;

/// The weights of a generic linear form.
fn weights() -> impl Iterator<Item = f64> {
    let mut random = Random::new(1);
    std::iter::repeat_with(move || (1 << 22) as f64 + random.below(3 << 22) as f64)
        .map(|weight| weight / (1 << 24) as f64)
}

/// The eigenvalue that belongs to a root in the scaled variables.
pub(super) fn eigenvalue(root: &[Ball]) -> Scalar {
    let mut sum = root[0].zero_like().mid;
    for (x, weight) in root.iter().zip(weights()) {
        sum.accumulate_product(false, &x.mid, &Scalar::from_c64(weight.into(), Bits::DOUBLE));
    }
    sum
}

/// Asks for the matrix of a linear form that is generic in the scaled variables, and for the
/// normal forms of the variables.
pub(super) fn task(recipe: &Recipe, scaling: &Scaling) -> Task {
    let variables = recipe.kept_variables();
    let term = |((x, weight), &shift): ((&Polynomial, f64), &i64)| {
        let weight = rug::Rational::from_f64(weight).unwrap_or_default() >> shift as isize;
        (x.term_list()[0].0.clone(), weight.into())
    };
    let terms = variables.iter().zip(weights()).zip(&scaling.shifts[recipe.eliminated..]).map(term);
    let form = Polynomial::collect(recipe.system.shared_vars().clone(), terms);
    Task { recipe: recipe.clone(), goals: vec![Goal::Products(form), Goal::NormalForms(variables)] }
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
    let mut entries = matrix.col_iter().flat_map(|column| column.iter());
    entries
        .all(|entry| entry.l1_norm() < LARGEST)
        .then(|| doubles::eigenvectors(matrix.as_ref()))?
}

/// The results of [`task`] in the scaled variables, as sparse rows: the matrix, then the coordinates.
pub(super) fn scaled_rows<V>(
    layout: &Layout,
    values: &[Vec<V>],
    scalar: impl Fn(&V) -> Scalar,
    scaling: &Scaling,
) -> Vec<Vec<(usize, Scalar)>> {
    let variables = layout.staircase.variables;
    let size = values.len() - variables;
    let (places, weight) =
        (places(layout, size), |term: u32| scaling.weight(&layout.monomials[term as usize]));
    let own_weights = layout.shapes[..size].iter().map(|shape| weight(shape.anchor));
    let own_weights =
        own_weights.chain(scaling.shifts[scaling.shifts.len() - variables..].iter().copied());
    let row = |((shape, values), own_weight): ((&Shape, &Vec<V>), i64)| {
        let entry = |(&term, value): (&u32, &V)| {
            let mut value = scalar(value);
            value.shift(weight(term) - own_weight);
            (places[&term], value)
        };
        shape.terms.iter().zip(values).map(entry).collect()
    };
    layout.shapes.iter().zip(values).zip(own_weights).map(row).collect()
}

/// Approximate roots from [`scaled_rows`]. Some may be poor, or missing.
pub(super) fn points(
    rows: &[Vec<(usize, Scalar)>],
    variables: usize,
    control: &Control,
) -> Result<Vec<Vec<Complex64>>> {
    let size = rows.len() - variables;
    doubles::charge(control, EIGEN_COPIES, size, size)?;
    let doubles = |row: &Vec<(usize, Scalar)>| {
        row.iter().map(|(place, value)| (*place, value.to_c64())).collect::<Vec<_>>()
    };
    let mut matrix = Mat::zeros(size, size);
    for (k, row) in rows[..size].iter().enumerate() {
        doubles(row).into_iter().for_each(|(column, value)| matrix[(k, column)] = value);
    }
    let (factors, coordinates) =
        (balance(&mut matrix), rows[size..].iter().map(doubles).collect::<Vec<_>>());
    let Some(vectors) = (size > 0).then(|| eigenvectors(&matrix)).flatten() else {
        return Ok(Vec::new());
    };
    let point = |root: usize| {
        let monomial = |place: usize| vectors[(place, root)] * factors[place];
        let value = |terms: &Vec<(usize, Complex64)>| {
            terms.iter().map(|&(place, value)| value * monomial(place)).sum::<Complex64>()
        };
        coordinates.iter().map(|terms| value(terms) / monomial(0)).collect()
    };
    Ok((0..size).map(point).collect())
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
    let rows = scaled_rows(&outcome.layout, &values, Scalar::clone, &scaling);
    points(&rows, recipe.vars().len(), control)
}
