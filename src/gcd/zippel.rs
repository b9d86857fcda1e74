//! Zippel's idea: once the monomials of a GCD are known, its coefficients solve a linear system.
//!
//! With numbers for all variables but one, the GCD is a multiple of that of the slices. Each
//! variable takes its turn at being left, so neither leading coefficients nor contents need care.

use super::answer::Terms;
use super::brown::Brown;
use crate::poly::Monomial;
use crate::runtime::error::Result;

/// Rows in echelon form, each with the column at which it is 1.
type Echelon = Vec<(usize, Vec<u64>)>;

impl Brown<'_> {
    fn absorb(&self, echelon: &mut Echelon, mut row: Vec<u64>) {
        for (lead, earlier) in &*echelon {
            let factor = self.field.neg(row[*lead]);
            if factor != 0 {
                self.add_multiple(&mut row, factor, earlier, 0);
            }
        }
        if let Some((lead, inverse)) =
            row.iter().enumerate().find_map(|(k, &c)| Some((k, self.field.inverse(c)?)))
        {
            echelon.push((lead, row.iter().map(|&c| self.field.mul(c, inverse)).collect()));
        }
    }

    /// The GCD, monic in lex, if it has the ascending monomials of `skeleton`. Like
    /// [`gcd`](Self::gcd), it can err; `None` if the numbers were seen to be unlucky.
    pub fn on_skeleton(
        &mut self,
        inputs: &[Terms<u64>],
        skeleton: &[&Monomial],
    ) -> Result<Option<Terms<u64>>> {
        let (field, count, variables) = (self.field, skeleton.len(), skeleton[0].len());
        let mut echelon = Echelon::new();
        for variable in (0..variables).cycle().take(count * variables) {
            if echelon.len() + 1 >= count {
                break;
            }
            let mut point: Vec<u64> =
                (0..variables).map(|_| self.random.below(field.prime())).collect();
            point[variable] = 1;
            let axis: Vec<u64> = (0..variables).map(|k| u64::from(k == variable)).collect();
            let slice = self.gcd_on_curve(inputs, &axis, &point)?;
            let degree =
                skeleton.iter().map(|monomial| monomial[variable] as usize).max().unwrap_or(0);
            if slice.len() != degree + 1 {
                return Ok(None);
            }
            let weights: Vec<u64> =
                skeleton.iter().map(|m| self.power_product(m, &point)).collect();
            for power in 0..degree {
                self.control.check()?;
                let entry =
                    |(monomial, &weight): (&&Monomial, &u64)| match monomial[variable] as usize {
                        own if own == power => field.mul(weight, slice[degree]),
                        own if own == degree => field.neg(field.mul(weight, slice[power])),
                        _ => 0,
                    };
                self.absorb(&mut echelon, skeleton.iter().zip(&weights).map(entry).collect());
            }
        }
        // The last coefficient is 1, and is the one that the rows leave free.
        if echelon.len() + 1 != count || echelon.iter().any(|row| row.0 + 1 == count) {
            return Ok(None);
        }
        let mut values = vec![0; count];
        values[count - 1] = 1;
        for (lead, row) in echelon.iter().rev() {
            let sum =
                row.iter().zip(&values).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)));
            values[*lead] = field.neg(sum);
        }
        let terms = skeleton.iter().map(|&monomial| monomial.clone()).zip(values);
        Ok(Some(terms.filter(|term| term.1 != 0).collect()))
    }
}
