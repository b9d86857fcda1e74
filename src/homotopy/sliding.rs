//! Points on a variety that follow linear slices as those move parallel to themselves.

use num_complex::Complex64;

use super::Point;
use super::compiled::Compiled;
use super::pace::Care;
use super::tracker::{End, Homotopy, follow};
use crate::arith::expansion::Twice;
use crate::arith::pack::Pack;
use crate::arith::wide::{Reals, Wide};
use crate::arith::{Bits, Kernel};
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Equations, and linear forms that make them square. A slice is where each form has some level.
pub(crate) struct Sliding {
    doubles: Compiled<Wide>,
    pairs: Compiled<Twice>,
    /// The weights of the first unknowns.
    forms: Vec<Vec<f64>>,
}

impl Sliding {
    pub fn new(equations: &Program, forms: Vec<Vec<f64>>) -> Result<Self> {
        Ok(Self {
            doubles: Compiled::new(equations, Bits::DOUBLE)?,
            pairs: Compiled::new(equations, Twice::BITS)?,
            forms,
        })
    }

    /// Where the points go as the levels run through `route`; `None` for one that is lost.
    pub fn carry(
        &self,
        starts: Vec<Point>,
        route: &[Point],
        control: &Control,
    ) -> Result<Vec<Option<Point>>> {
        let mut points: Vec<Option<Point>> = starts.into_iter().map(Some).collect();
        for leg in route.windows(2) {
            let starts: Vec<Point> = points.iter().flatten().cloned().collect();
            let ends = self.follow(&self.doubles, Bits::DOUBLE, &starts, leg, control)?;
            let places = points.iter_mut().filter(|point| point.is_some());
            for ((place, start), end) in places.zip(starts).zip(ends) {
                *place = match end.regular() {
                    None => self.closely(&[start], leg, control)?.pop().and_then(End::regular),
                    point => point,
                };
            }
        }
        Ok(points)
    }

    /// The ends of one leg, which need not be regular, in pairs of doubles.
    pub fn closely(&self, starts: &[Point], leg: &[Point], control: &Control) -> Result<Vec<End>> {
        self.follow(&self.pairs, Twice::BITS, starts, leg, control)
    }

    fn follow<T: Pack>(
        &self,
        equations: &Compiled<T>,
        bits: Bits,
        starts: &[Point],
        leg: &[Point],
        control: &Control,
    ) -> Result<Vec<End>> {
        let (from, to) = (&leg[0], &leg[1]);
        let homotopy = Leg { equations, forms: &self.forms, from, to, slots: Vec::new() };
        follow(&homotopy, starts, Care::thorough(bits), bits, control)
    }
}

#[derive(Clone)]
struct Leg<'a, T: Pack> {
    equations: &'a Compiled<T>,
    forms: &'a [Vec<f64>],
    from: &'a Point,
    to: &'a Point,
    slots: Vec<T>,
}

impl<T: Pack> Homotopy<T> for Leg<'_, T> {
    fn evaluate(&mut self, remaining: &Reals, point: &[T], rows: &mut [T]) {
        let (one, size) = (&self.equations.one, point.len());
        let (fixed, moving) = rows.split_at_mut((size - self.forms.len()) * (size + 2));
        self.equations.evaluate(point, &mut self.slots, fixed);
        fixed.chunks_exact_mut(size + 2).for_each(|row| row[size + 1] = one.zero_like());
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                let constant = |value: Complex64| one.exact_like(&Wide::splat(value));
                let remaining = one.exact_like(&Wide { re: *remaining, im: Reals::default() });
                for (k, row) in moving.chunks_exact_mut(size + 2).enumerate() {
                    let slope = constant(self.to[k] - self.from[k]);
                    let mut value = constant(-self.to[k]);
                    value.add_product(false, &remaining, &slope);
                    row.fill(one.zero_like());
                    for ((entry, &weight), x) in row.iter_mut().zip(&self.forms[k]).zip(point) {
                        *entry = constant(weight.into());
                        value.add_product(false, entry, x);
                    }
                    row[size] = value;
                    row[size + 1] = slope;
                }
            },
        );
    }
}
