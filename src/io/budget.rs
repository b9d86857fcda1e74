//! Arithmetic on constants that is paid for before it is done.
//!
//! A text starts with [`Limit::Expansion`] units of work, and each byte of a token earns one more,
//! so a flat file of any length reads in. It cannot save up more than the limit, so a long file
//! is no licence for a huge expansion at its end.

use std::f64::consts::LOG2_10;

use crate::arith::Function;
use crate::poly::Constant;
use crate::poly::work;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Units of work between two looks at the clock.
const CHECK_INTERVAL: u64 = 4096;
/// Constants are printed, compared and evaluated by recursion, so no setting lets them nest deeper.
const DEEPEST_CONSTANT: u64 = 200;

pub(super) struct Budget<'a> {
    pub control: &'a Control,
    balance: u64,
    bytes_read: u64,
    /// Work and bytes since the last look at the clock.
    unchecked: u64,
}

impl<'a> Budget<'a> {
    pub fn new(control: &'a Control) -> Self {
        let balance = control.limits.get(Limit::Expansion);
        Self { control, balance, bytes_read: 0, unchecked: CHECK_INTERVAL }
    }

    pub fn check(&self, limit: Limit, value: u64) -> Result<()> {
        self.control.limits.check(limit, value)
    }

    /// Earns the work of a token of this many bytes.
    pub fn earn(&mut self, bytes: usize) -> Result<()> {
        let savings = self.balance.min(self.control.limits.get(Limit::Expansion));
        self.balance = savings.saturating_add(bytes as u64);
        self.bytes_read += bytes as u64;
        self.tick(bytes as u64)
    }

    /// Earns every byte once more, for the last pass over all the terms.
    pub fn earn_again(&mut self) {
        self.balance = self.balance.saturating_add(self.bytes_read);
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        let balance = self.balance.checked_sub(work);
        self.balance = balance.ok_or_else(|| self.control.limits.exceeded(Limit::Expansion))?;
        self.tick(work)
    }

    fn tick(&mut self, work: u64) -> Result<()> {
        self.unchecked = self.unchecked.saturating_add(work);
        if self.unchecked < CHECK_INTERVAL {
            return Ok(());
        }
        self.unchecked = 0;
        self.control.check()
    }

    /// Pays for a number of `written` digits times `10^exponent`.
    pub fn admit_literal(&mut self, written: u64, exponent: i64) -> Result<()> {
        let numerator = written + exponent.max(0).unsigned_abs();
        let digits = numerator.max(exponent.unsigned_abs() + 1);
        self.admit_digits(digits)?;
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
        self.admit_digits((bulk.reach as f64 / LOG2_10) as u64)
    }

    fn admit_digits(&self, digits: u64) -> Result<()> {
        self.check(Limit::NumberSize, digits)?;
        self.control.charge_digits(digits)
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

    pub fn real_power(&mut self, base: &Constant, exponent: &Constant) -> Result<Constant> {
        self.spend(base.call_work() + exponent.call_work())?;
        let value = base.real_power(exponent, &mut |work| self.spend(work))?;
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
