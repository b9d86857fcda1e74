//! Substitution, Jacobians and determinants, all exact.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::polynomial::union;
use super::rewriting::{Helper, Rewriting};
use super::{Constant, Monomial, MonomialOrder, Polynomial, System, Variables};
use crate::runtime::error::{Error, Result};

/// Expansion by minors makes no term that cancels needlessly, but may visit every set of columns.
const MINORS_UP_TO: usize = 12;

/// Variables, each with what takes its place.
struct Substitution(BTreeMap<String, Polynomial>);

impl Substitution {
    fn new(
        vars: &[String],
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Polynomial>)>,
    ) -> Result<Self> {
        let (names, values): (Vec<String>, Vec<Polynomial>) =
            values.into_iter().map(|(name, p)| (name.as_ref().to_owned(), p.into())).unzip();
        System::new(vars.into(), []).check_names(&names)?;
        Ok(Self(names.into_iter().zip(values).collect()))
    }

    /// The variables that are left, and then those that come in.
    fn vars_after(&self, vars: &[String]) -> Variables {
        let incoming: Variables = self.0.values().flat_map(|p| p.used_vars().cloned()).collect();
        let stays = |name: &&String| !self.0.contains_key(*name) || incoming.contains(name);
        let own: Variables = vars.iter().filter(stays).cloned().collect();
        let singles: Vec<Variables> = incoming.iter().map(|name| [name.clone()].into()).collect();
        union(std::iter::once(&own).chain(&singles))
    }

    fn apply(&self, polynomial: &Polynomial, after: &Variables) -> Polynomial {
        let variables = Polynomial::variable_list(polynomial.vars());
        let image = |(name, x): (&String, &Polynomial)| {
            self.0.get(name).unwrap_or(x).over(after).into_owned()
        };
        let images: Vec<Polynomial> = polynomial.vars().iter().zip(&variables).map(image).collect();
        let mut powers = FxHashMap::<(usize, u32), Polynomial>::default();
        let term = |(coefficient, exponents): (&Constant, &[u32])| {
            let factors = exponents.iter().copied().enumerate().filter(|factor| factor.1 > 0);
            factors.fold(constant_over(after, coefficient), |product, (k, exponent)| {
                product
                    .times(powers.entry((k, exponent)).or_insert_with(|| images[k].pow(exponent)))
            })
        };
        std::iter::once(constant_over(after, &0.into())).chain(polynomial.terms().map(term)).sum()
    }
}

fn constant_over(vars: &Variables, value: &Constant) -> Polynomial {
    Polynomial::collect(vars.clone(), [(Monomial::one(vars.len()), value.clone())])
}

impl Polynomial {
    /// The polynomial with numbers or polynomials in place of some variables, all at once.
    ///
    /// ```
    /// let [x, y] = floatgb::Polynomial::variables(["x", "y"]);
    /// let f = &x * &x - &y;
    /// assert_eq!(f.substitute([("x", &y), ("y", &x)])?.to_string(), "y^2 - x");
    /// assert_eq!(f.substitute([("x", 3)])?.vars(), ["y"]);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn substitute(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Polynomial>)>,
    ) -> Result<Self> {
        let substitution = Substitution::new(self.vars(), values)?;
        Ok(substitution.apply(self, &substitution.vars_after(self.vars())))
    }

    /// The coefficient and the exponents of the greatest term under `order`; `None` for zero.
    pub fn leading_term(&self, order: impl MonomialOrder) -> Result<Option<(&Constant, &[u32])>> {
        (&order as &dyn MonomialOrder).check(self.vars().len())?;
        Ok(self.terms().max_by(|a, b| order.compare(a.1, b.1)))
    }

    /// The determinant of a square matrix, given by its rows.
    pub fn determinant(rows: &[impl AsRef<[Polynomial]>]) -> Result<Self> {
        let rows: Vec<&[Self]> = rows.iter().map(AsRef::as_ref).collect();
        if let Some(row) = rows.iter().find(|row| row.len() != rows.len()) {
            return Err(Error::invalid(format!(
                "a determinant needs a square matrix, but one of {} rows has {} entries",
                rows.len(),
                row.len()
            )));
        }
        let vars = union(rows.iter().copied().flatten().map(Self::shared_vars));
        let value = if rows.len() <= MINORS_UP_TO { by_minors(&rows) } else { by_products(&rows) };
        Ok(value.over(&vars).into_owned())
    }
}

/// Laplace's expansion, with each minor of the first rows kept under the set of its columns.
fn by_minors(rows: &[&[Polynomial]]) -> Polynomial {
    let mut minors = BTreeMap::from([(0u32, Polynomial::from(1))]);
    for row in rows {
        let mut larger = BTreeMap::<u32, Polynomial>::new();
        for (columns, minor) in minors.iter().filter(|entry| !entry.1.is_zero()) {
            for column in (0..row.len()).filter(|column| columns >> column & 1 == 0) {
                let product = minor.times(&row[column]);
                let is_even = (columns >> column).count_ones().is_multiple_of(2);
                *larger.entry(columns | 1 << column).or_default() +=
                    if is_even { product } else { -product };
            }
        }
        minors = larger;
    }
    minors.into_values().sum()
}

/// Bird's algorithm, which takes a product of matrices for each row but one, and no division.
fn by_products(rows: &[&[Polynomial]]) -> Polynomial {
    let size = rows.len();
    let mut power: Vec<Vec<Polynomial>> = rows.iter().map(|row| row.to_vec()).collect();
    for _ in 1..size {
        let next_row = |i: usize| {
            let trace: Polynomial = (i + 1..size).map(|k| &power[k][k]).sum();
            let entry = |j: usize| {
                let later: Polynomial = (i + 1..size).map(|k| power[i][k].times(&rows[k][j])).sum();
                trace.times(&rows[i][j]) - later
            };
            (0..size).map(entry).collect()
        };
        power = (0..size).map(next_row).collect();
    }
    power[0][0].clone()
}

impl System {
    /// [`Polynomial::substitute`] in each polynomial.
    pub fn substitute(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Polynomial>)>,
    ) -> Result<Self> {
        let mut substitution = Substitution::new(self.vars(), values)?;
        let after = substitution.vars_after(self.vars());
        let all = self.rewriting().extending(&after);
        let mut rewriting = Rewriting::default();
        for Helper { name, role, argument } in &self.rewriting().helpers {
            let argument = substitution.apply(argument, &all);
            let twin =
                rewriting.helpers.iter().find(|it| it.role == *role && it.argument == argument);
            let value = match (argument.to_constant(), twin) {
                (Some(number), _) => role.of_constant(&number)?.into(),
                (None, Some(twin)) => Polynomial::variable_list([&twin.name]).remove(0),
                (None, None) => {
                    rewriting.helpers.push(Helper { name: name.clone(), role: *role, argument });
                    continue;
                }
            };
            substitution.0.insert(name.clone(), value);
        }
        let apply = |polynomial: &Polynomial| substitution.apply(polynomial, &all);
        rewriting.conditions = self.rewriting().map(apply).conditions;
        let system = Self::with_helpers(after, self.iter().map(apply), &rewriting);
        Ok(if self.is_polynomial() { system } else { system.tidied() }
            .with_modulus(self.modulus())
            .with_order(self.order().cloned())
            .with_notes(self.notes().to_vec()))
    }

    /// The partial derivatives: a row for each polynomial, and a column for each variable. If the
    /// system is not [polynomial](Self::is_polynomial), its helper variables have columns too.
    pub fn jacobian(&self) -> Vec<Vec<Polynomial>> {
        let gradient = |f: &Polynomial| f.vars().iter().map(|name| f.derivative(name)).collect();
        self.iter().map(gradient).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_determinants_of_a_vandermonde_matrix_are_the_product_of_differences() {
        for size in 1..=4 {
            let xs = Polynomial::variable_list((0..size).map(|k| format!("x{k}")));
            let matrix: Vec<Vec<Polynomial>> =
                xs.iter().map(|x| (0..size as u32).map(|k| x.pow(k)).collect()).collect();
            let rows: Vec<&[Polynomial]> = matrix.iter().map(Vec::as_slice).collect();
            let pairs = (0..size).flat_map(|j| (0..j).map(move |i| (i, j)));
            let product: Polynomial = pairs.map(|(i, j)| &xs[j] - &xs[i]).product();
            assert_eq!(by_minors(&rows), product);
            assert_eq!(by_products(&rows), product);
        }
    }
}
