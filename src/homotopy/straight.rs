//! The straight line `(1 - s) F + s γ G` from a start system `G` to the target `F`.
//!
//! For all but finitely many directions `γ`, no two paths meet before `s = 0`. If `G` is a general
//! member of a family that holds `F`, each isolated root of `F` ends as many paths as its multiplicity.

use num_complex::Complex64;

use super::Point;
use super::compiled::Compiled;
use super::pace::Care;
use super::products::Products;
use super::tracker::{End, Homotopy, follow};
use crate::arith::expansion::{Fourfold, Twice};
use crate::arith::pack::Pack;
use crate::arith::wide::{Reals, Wide, larger, reals};
use crate::arith::{Bits, Kernel, Scalar};
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Stands for `1 - s` at the start, where the rows are divided by it.
const NEARLY_ZERO: f64 = 1e-30;

/// A start system.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Products(&'a Products),
    Program(&'a Program),
    /// The target less these constants.
    Shifted(&'a Point),
}

/// The same, ready to be evaluated.
enum Rounded<'a, T: Pack> {
    Products(&'a Products),
    Compiled(Compiled<T>),
    Shifted(&'a Point),
}

pub(crate) struct Straight<'a> {
    pub source: Source<'a>,
    pub target: &'a Program,
    pub gamma: Complex64,
}

impl Straight<'_> {
    /// The ends of the paths from roots of the source: in doubles, in sums of two or four, or one
    /// at a time in longer floats, whichever is the first to have `bits`.
    pub fn follow(
        &self,
        starts: &[Point],
        care: Care,
        bits: Bits,
        control: &Control,
    ) -> Result<Vec<End>> {
        if bits <= Bits::DOUBLE {
            self.follow_in::<Wide>(starts, care, Bits::DOUBLE, control)
        } else if bits <= Twice::BITS {
            self.follow_in::<Twice>(starts, care, Twice::BITS, control)
        } else if bits <= Fourfold::BITS {
            self.follow_in::<Fourfold>(starts, care, Fourfold::BITS, control)
        } else {
            self.follow_in::<Scalar>(starts, care, bits, control)
        }
    }

    fn follow_in<T: Pack>(
        &self,
        starts: &[Point],
        care: Care,
        bits: Bits,
        control: &Control,
    ) -> Result<Vec<End>> {
        let source = &match self.source {
            Source::Products(products) => Rounded::Products(products),
            Source::Program(program) => Rounded::Compiled(Compiled::new(program, bits)?),
            Source::Shifted(constants) => Rounded::Shifted(constants),
        };
        let target = &Compiled::<T>::new(self.target, bits)?;
        let line = Line { source, target, gamma: self.gamma, slots: Vec::new(), rows: Vec::new() };
        follow(&line, starts, care, bits, control)
    }
}

#[derive(Clone)]
struct Line<'a, T: Pack> {
    source: &'a Rounded<'a, T>,
    target: &'a Compiled<T>,
    gamma: Complex64,
    slots: Vec<T>,
    /// Those of a compiled source.
    rows: Vec<T>,
}

impl<T: Pack> Homotopy<T> for Line<'_, T> {
    /// Each row is divided by `1 - s`, so that the target's entries stay as they are.
    fn evaluate(&mut self, remaining: &Reals, point: &[T], rows: &mut [T]) {
        let (one, size) = (&self.target.one, point.len());
        self.target.evaluate(point, &mut self.slots, rows);
        if let Rounded::Compiled(source) = self.source {
            self.rows.resize(rows.len(), one.clone());
            source.evaluate(point, &mut self.slots, &mut self.rows);
        }
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                let stretch = reals(|lane| larger(1.0 - remaining[lane], NEARLY_ZERO).recip());
                let gamma = one.exact_like(&Wide::splat(self.gamma));
                let mut weight = gamma.clone();
                weight.scale(&reals(|lane| remaining[lane] * stretch[lane]));
                for (k, row) in rows.chunks_exact_mut(size + 2).enumerate() {
                    let value = match self.source {
                        Rounded::Products(products) => {
                            products.add_gradient(k, &weight, point, &mut self.slots, row)
                        }
                        Rounded::Compiled(_) => {
                            let own = &self.rows[k * (size + 2)..];
                            for (entry, slope) in row[..size].iter_mut().zip(own) {
                                entry.add_product(false, &weight, slope);
                            }
                            own[size].clone()
                        }
                        Rounded::Shifted(constants) => {
                            for entry in &mut row[..size] {
                                entry.add_product(false, &weight, &entry.clone());
                            }
                            let mut value = one.exact_like(&Wide::splat(-constants[k]));
                            value.add_product(false, one, &row[size]);
                            value
                        }
                    };
                    let mut slope = one.product_like(&gamma, &value);
                    slope.add_product(true, one, &row[size]);
                    slope.scale(&stretch);
                    row[size + 1] = slope;
                    row[size].add_product(false, &weight, &value);
                }
            },
        );
    }
}
