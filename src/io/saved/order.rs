//! Monomial orders in a file.

use serde::{Deserialize, Serialize};

use crate::poly::{MonomialOrder, Order};
use crate::runtime::error::{Error, Result};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum SavedOrder {
    DegRevLex,
    DegLex,
    Lex,
    Weighted(Vec<u32>),
    Block(Vec<(usize, SavedOrder)>),
}

impl SavedOrder {
    pub fn new(order: &dyn MonomialOrder) -> Result<Self> {
        let refuse = || {
            Error::invalid(format!(
                "the order {order:?} is code of your own, which no file can hold; use an `Order`"
            ))
        };
        Ok(match order.builtin().ok_or_else(refuse)? {
            Order::DegRevLex => Self::DegRevLex,
            Order::DegLex => Self::DegLex,
            Order::Lex => Self::Lex,
            Order::Weighted(weights) => Self::Weighted(weights.clone()),
            Order::Block(blocks) => {
                let blocks = blocks.iter().map(|(length, order)| Ok((*length, Self::new(order)?)));
                Self::Block(blocks.collect::<Result<_>>()?)
            }
        })
    }

    pub fn restore(self) -> Order {
        match self {
            Self::DegRevLex => Order::DegRevLex,
            Self::DegLex => Order::DegLex,
            Self::Lex => Order::Lex,
            Self::Weighted(weights) => Order::Weighted(weights),
            Self::Block(blocks) => Order::Block(
                blocks.into_iter().map(|(length, order)| (length, order.restore())).collect(),
            ),
        }
    }
}
