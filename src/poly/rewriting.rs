//! What a system has beside its polynomials: helper variables for its quotients, roots and
//! angles, and conditions on its solutions.

use std::fmt;

use num_complex::Complex64;
use rug::float::Constant::Pi;
use rustc_hash::FxHashSet;

use super::{Constant, Polynomial, Variables};
use crate::arith::{Ball, Function};
use crate::runtime::error::Result;

/// The function that a helper variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Inverse,
    /// The principal root of this index.
    Root(u32),
    /// Of parameters alone, or else the cosine or the sine of one unknown.
    Call(Function),
}

impl Role {
    pub fn of_constant(self, argument: &Constant) -> Result<Constant> {
        match self {
            Self::Inverse => argument.reciprocal(),
            Self::Root(2) => argument.apply(Function::Sqrt),
            Self::Root(index) => argument.real_power(&(Constant::from(1) / index), &mut |_| Ok(())),
            Self::Call(function) => argument.apply(function),
        }
    }

    pub fn of_double(self, argument: Complex64) -> Complex64 {
        // A negative zero would select the lower side of a branch cut.
        let argument = Complex64::new(argument.re, argument.im + 0.0);
        match self {
            Self::Inverse => argument.inv(),
            Self::Root(2) | Self::Call(Function::Sqrt) => argument.sqrt(),
            Self::Root(index) => argument.powf(f64::from(index).recip()),
            Self::Call(Function::Exp) => argument.exp(),
            Self::Call(Function::Log) => argument.ln(),
            Self::Call(Function::Sin) => argument.sin(),
            Self::Call(Function::Cos) => argument.cos(),
            Self::Call(Function::Tan) => argument.tan(),
        }
    }

    /// A ball that may touch a branch cut or a branch point is taken to lie on it.
    pub fn of_ball(self, argument: &Ball) -> Option<Ball> {
        let bits = argument.bits();
        match self {
            Self::Inverse => argument.inverse(),
            Self::Call(function) => function.apply(argument),
            Self::Root(_) if argument.may_be_zero() => Some(Ball::zero(bits)),
            Self::Root(index) => {
                let logarithm = if argument.may_be_real() && argument.mid.re < 0 {
                    let mirrored = Ball::zero(bits).sub(argument);
                    Function::Log.apply(&mirrored)?.add(&Ball::rounded(Pi, bits).times_i())
                } else {
                    Function::Log.apply(argument)?
                };
                Function::Exp.apply(&logarithm.mul(&Ball::rounded(index, bits).inverse()?))
            }
        }
    }
}

/// A variable that stands for a function of the user's variables and of earlier helpers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Helper {
    pub name: String,
    pub role: Role,
    pub argument: Polynomial,
}

/// How a value compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    NonZero,
    Positive,
    NonNegative,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    pub value: Polynomial,
    pub sign: Sign,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rewriting {
    pub helpers: Vec<Helper>,
    pub conditions: Vec<Condition>,
}

impl Rewriting {
    pub fn is_empty(&self) -> bool {
        self.helpers.is_empty() && self.conditions.is_empty()
    }

    /// Whether it only removes the zeros of polynomials, which makes sense in any field.
    pub fn only_removes_zeros(&self) -> bool {
        self.helpers.iter().all(|helper| helper.role == Role::Inverse)
            && self.conditions.iter().all(|condition| condition.sign == Sign::NonZero)
    }

    /// `vars`, and then the helpers.
    pub fn extending(&self, vars: &Variables) -> Variables {
        if self.helpers.is_empty() {
            return vars.clone();
        }
        vars.iter().chain(self.helpers.iter().map(|helper| &helper.name)).cloned().collect()
    }

    pub fn map(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Self {
        let helper = |old: &Helper| Helper {
            name: old.name.clone(),
            role: old.role,
            argument: change(&old.argument),
        };
        let condition = |old: &Condition| Condition { value: change(&old.value), sign: old.sign };
        Self {
            helpers: self.helpers.iter().map(helper).collect(),
            conditions: self.conditions.iter().map(condition).collect(),
        }
    }

    /// Without the helpers that have cancelled. The pole of such a quotient stays excluded.
    pub fn pruned(self, equations: &[Polynomial]) -> Self {
        let Self { mut helpers, mut conditions } = self;
        let values = equations.iter().chain(conditions.iter().map(|condition| &condition.value));
        let mut used: FxHashSet<String> = values.flat_map(Polynomial::used_vars).cloned().collect();
        let mut kept = Vec::new();
        while let Some(helper) = helpers.pop() {
            let is_used = used.contains(&helper.name);
            if is_used || helper.role == Role::Inverse {
                used.extend(helper.argument.used_vars().cloned());
            }
            if is_used {
                kept.push(helper);
            } else if helper.role == Role::Inverse {
                conditions.push(Condition { value: helper.argument, sign: Sign::NonZero });
            }
        }
        kept.reverse();
        Self { helpers: kept, conditions }
    }
}

impl fmt::Display for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, argument, .. } = self;
        match self.role {
            Role::Inverse => write!(f, "{name} := 1/({argument})"),
            Role::Root(2) => write!(f, "{name} := sqrt({argument})"),
            Role::Root(index) => write!(f, "{name} := ({argument})^(1/{index})"),
            Role::Call(function) => write!(f, "{name} := {}({argument})", function.name()),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = match self.sign {
            Sign::NonZero => "!=",
            Sign::Positive => ">",
            Sign::NonNegative => ">=",
        };
        write!(f, "{} {relation} 0", self.value)
    }
}
