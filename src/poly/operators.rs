//! Arithmetic operators for constants and polynomials, by value and by reference.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Constant, Polynomial};

/// Implements `left op anything` for `$kind` and `&$kind`.
macro_rules! binary {
    ($kind:ident, $operand:ident, $op:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<T: Into<$operand>> $op<T> for &$kind {
            type Output = $kind;

            fn $method(self, other: T) -> $kind {
                let ($a, $b): (&$kind, $operand) = (self, other.into());
                $body
            }
        }

        impl<T: Into<$operand>> $op<T> for $kind {
            type Output = $kind;

            fn $method(self, other: T) -> $kind {
                (&self).$method(other)
            }
        }
    };
}

fn sum(a: &Constant, mut b: Constant) -> Constant {
    b.accumulate(a);
    b
}

fn inverse(value: &Constant) -> Constant {
    value.reciprocal().unwrap_or(Constant::UNDEFINED)
}

binary!(Constant, Constant, Add, add, |a, b| sum(a, b));
binary!(Constant, Constant, Sub, sub, |a, b| sum(a, b.negated()));
binary!(Constant, Constant, Mul, mul, |a, b| a.times(&b));
binary!(Constant, Constant, Div, div, |a, b| a.times(&inverse(&b)));
binary!(Polynomial, Polynomial, Add, add, |a, b| a.plus(&b));
binary!(Polynomial, Polynomial, Sub, sub, |a, b| a.plus(&b.negated()));
binary!(Polynomial, Polynomial, Mul, mul, |a, b| a.times(&b));
binary!(Polynomial, Constant, Div, div, |a, b| a.times(&inverse(&b).into()));

macro_rules! assigning {
    ($($op:ident, $method:ident, $plain:ident);*) => {$(
        impl<T: Into<Polynomial>> $op<T> for Polynomial {
            fn $method(&mut self, other: T) {
                *self = (&*self).$plain(other);
            }
        }
    )*};
}

assigning!(AddAssign, add_assign, add; SubAssign, sub_assign, sub; MulAssign, mul_assign, mul);

/// Implements `number op polynomial`. One integer type only, so that literals need no suffix.
macro_rules! number_first {
    ($($number:ty),*) => {$(
        number_first!(@each $number, Polynomial);
        number_first!(@each $number, &Polynomial);
    )*};
    (@each $number:ty, $right:ty) => {
        number_first!(@one $number, $right, Add, add);
        number_first!(@one $number, $right, Sub, sub);
        number_first!(@one $number, $right, Mul, mul);
    };
    (@one $number:ty, $right:ty, $op:ident, $method:ident) => {
        impl $op<$right> for $number {
            type Output = Polynomial;

            fn $method(self, other: $right) -> Polynomial {
                Polynomial::from(self).$method(other)
            }
        }
    };
}

number_first!(i64, f64, Constant, &Constant, rug::Integer, rug::Rational, num_bigint::BigInt);

macro_rules! negation {
    ($($operand:ty => $kind:ty, |$a:ident| $body:expr);*) => {$(
        impl Neg for $operand {
            type Output = $kind;

            fn neg(self) -> $kind {
                let $a = self;
                $body
            }
        }
    )*};
}

negation!(
    Constant => Constant, |a| a.negated();
    &Constant => Constant, |a| a.negated();
    Polynomial => Polynomial, |a| -&a;
    &Polynomial => Polynomial, |a| a.negated()
);
