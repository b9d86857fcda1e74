//! Arithmetic on constants that is paid for before it is done.
//!
//! A text may spend [`Limit::Expansion`] units of work, and one more for each byte read so far.
//! So time and memory stay in proportion to the input, and a flat file of any length reads in.

use std::f64::consts::LOG2_10;

use crate::arith::Function;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::poly::{Constant, work};

/// Units of work between two looks at the clock.
const CHECK_INTERVAL: u64 = 4096;
/// Constants are printed, compared and evaluated by recursion, so no setting lets them nest deeper.
const DEEPEST_CONSTANT: u64 = 200;

pub(super) struct Budget<'a> {
    pub control: &'a Control,
    bytes_read: u64,
    spent: u64,
    next_check: u64,
}

impl<'a> Budget<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, bytes_read: 0, spent: 0, next_check: 0 }
    }

    pub fn check(&self, limit: Limit, value: u64) -> Result<()> {
        self.control.limits.check(limit, value)
    }

    /// Records that the text has been read up to the byte `offset`.
    pub fn reach(&mut self, offset: usize) -> Result<()> {
        self.bytes_read = offset as u64;
        self.spend(0)
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.spent = self.spent.saturating_add(work);
        let progress = self.spent.saturating_add(self.bytes_read);
        if progress >= self.next_check {
            self.next_check = progress.saturating_add(CHECK_INTERVAL);
            self.control.check()?;
        }
        self.check(Limit::Expansion, self.spent.saturating_sub(self.bytes_read))
    }

    /// Pays for a number of `written` digits times `10^exponent`.
    pub fn admit_literal(&mut self, written: u64, exponent: i64) -> Result<()> {
        let numerator = written + exponent.max(0).unsigned_abs();
        let digits = numerator.max(exponent.unsigned_abs() + 1);
        self.check(Limit::NumberSize, digits)?;
        self.spend(work::of_integer((digits as f64 * LOG2_10) as u64))
    }

    /// Refuses a constant that has grown too large.
    pub fn admit(&self, value: &Constant) -> Result<()> {
        if !value.is_defined() {
            return Err(self.control.limits.exceeded(Limit::Exponent));
        }
        let bulk = value.bulk();
        if bulk.depth > DEEPEST_CONSTANT {
            return Err(Error::invalid(format!(
                "no constant can nest more than {DEEPEST_CONSTANT} deep; write its value instead"
            )));
        }
        self.check(Limit::NumberSize, (bulk.reach as f64 / LOG2_10) as u64)
    }

    pub fn add(&mut self, sum: &mut Constant, term: &Constant) -> Result<()> {
        self.spend(sum.sum_work(term))?;
        sum.accumulate(term);
        // A symbolic sum is measured once it is complete: measuring takes a pass over its terms.
        if sum.as_rational().is_some() { self.admit(sum) } else { Ok(()) }
    }

    pub fn multiply(&mut self, a: &Constant, b: &Constant) -> Result<Constant> {
        self.spend(a.product_work(b))?;
        // The noise of one factor is scaled by the value of the other.
        for (noisy, other) in [(a, b), (b, a)] {
            if !noisy.noise().is_zero() {
                self.rehearse(other)?;
            }
        }
        let product = a.times(b);
        self.admit(&product).map(|()| product)
    }

    pub fn power(&mut self, base: &Constant, exponent: u32) -> Result<Constant> {
        let mut power = Constant::from(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.multiply(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, base)?;
            }
        }
        Ok(power)
    }

    pub fn invert(&mut self, value: &Constant) -> Result<Constant> {
        self.spend(value.inverse_work())?;
        self.rehearse(value)?;
        let inverse = value.reciprocal()?;
        self.admit(&inverse).map(|()| inverse)
    }

    pub fn apply(&mut self, function: Function, argument: &Constant) -> Result<Constant> {
        self.spend(argument.call_work())?;
        let value = argument.apply_metered(function, &mut |work| self.spend(work))?;
        self.admit(&value).map(|()| value)
    }

    /// Pays for evaluating `value`, whose cost shows only in the attempt.
    fn rehearse(&mut self, value: &Constant) -> Result<()> {
        if value.bulk().has_symbols {
            value.enclose_metered(crate::arith::Bits::DOUBLE, &mut |work| self.spend(work))?;
        }
        Ok(())
    }
}
