//! Monomial orders.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;

use super::monomial::degree;
use crate::runtime::error::{Error, Result};

/// A total order on monomials in which 1 is least and which multiplication preserves.
///
/// [`Order`] has the usual ones; implement this trait for another.
///
/// ```
/// use floatgb::{groebner, parse, MonomialOrder, RationalCoeff};
///
/// /// Lexicographic, with the last variable greatest.
/// #[derive(Debug)]
/// struct Backwards;
///
/// impl MonomialOrder for Backwards {
///     fn compare(&self, a: &[u32], b: &[u32]) -> std::cmp::Ordering {
///         a.iter().rev().cmp(b.iter().rev())
///     }
/// }
///
/// let basis = groebner(&parse("x^2 - y")?, Backwards, RationalCoeff::new())?;
/// assert_eq!(basis.polynomials()[0].to_string(), "y - x^2");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub trait MonomialOrder: Any + fmt::Debug + Send + Sync {
    /// Compares two lists of exponents, each with one entry for every variable.
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering;
}

/// The usual monomial orders. The first variable is the greatest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// By total degree, then by the smaller exponent of the last variable. The fastest.
    #[default]
    DegRevLex,
    /// By total degree, then as [`Lex`](Self::Lex).
    DegLex,
    /// By the exponent of the first variable, then of the second, and so on.
    Lex,
    /// By degree with one weight for each variable, then as [`DegRevLex`](Self::DegRevLex).
    Weighted(Vec<u32>),
    /// Runs of variables, each with its length and its order. Earlier blocks decide first.
    Block(Vec<(usize, Order)>),
}

impl MonomialOrder for Order {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        match self {
            Self::DegRevLex => {
                degree(a).cmp(&degree(b)).then_with(|| b.iter().rev().cmp(a.iter().rev()))
            }
            Self::DegLex => degree(a).cmp(&degree(b)).then_with(|| a.cmp(b)),
            Self::Lex => a.cmp(b),
            Self::Weighted(weights) => {
                let weigh = |m: &[u32]| -> u128 {
                    m.iter().zip(weights).map(|(&e, &w)| u128::from(e) * u128::from(w)).sum()
                };
                weigh(a).cmp(&weigh(b)).then_with(|| Self::DegRevLex.compare(a, b))
            }
            Self::Block(blocks) => {
                let mut end = 0usize;
                let mut verdicts = blocks.iter().map(|(length, order)| {
                    let start = end;
                    end = end.saturating_add(*length).min(a.len()).min(b.len());
                    order.compare(&a[start..end], &b[start..end])
                });
                verdicts.find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal)
            }
        }
    }
}

impl Order {
    fn check_shape(&self, variables: usize) -> Result<()> {
        let covered = match self {
            Self::Weighted(weights) => weights.len(),
            Self::Block(blocks) => {
                blocks.iter().try_for_each(|(length, order)| order.check_shape(*length))?;
                blocks.iter().fold(0, |sum: usize, block| sum.saturating_add(block.0))
            }
            _ => variables,
        };
        if covered == variables {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "the order {self} covers {covered} variables, but there are {variables}; give each variable one place"
        )))
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DegRevLex => f.write_str("degrevlex"),
            Self::DegLex => f.write_str("deglex"),
            Self::Lex => f.write_str("lex"),
            Self::Weighted(weights) => write!(f, "weighted{weights:?}"),
            Self::Block(blocks) => {
                let parts: Vec<String> =
                    blocks.iter().map(|(length, order)| format!("{length} {order}")).collect();
                write!(f, "block[{}]", parts.join(", "))
            }
        }
    }
}

impl dyn MonomialOrder {
    pub(crate) fn builtin(&self) -> Option<&Order> {
        (self as &dyn Any).downcast_ref()
    }

    /// Refuses an order that does not fit the variables, or under which division would not end.
    pub(crate) fn check(&self, variables: usize) -> Result<()> {
        if let Some(order) = self.builtin() {
            return order.check_shape(variables);
        }
        let one = super::Monomial::one(variables);
        if (0..variables)
            .all(|k| self.compare(&super::Monomial::variable(k, variables), &one).is_gt())
        {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "{self:?} is not a monomial order: make every variable greater than 1"
        )))
    }
}
