//! The settings behind every call.

use std::sync::Arc;
use std::time::Duration;

use crate::coeff::DomainTest;
use crate::inexact::Tolerance;
use crate::runtime::control::{Cancel, Observer, Progress, Settings};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;
use crate::runtime::threads::Threads;

/// Settings for any number of computations. Results keep them for their own operations.
///
/// ```
/// use std::time::Duration;
/// use floatgb::{Builder, HybridCoeff, Limit, Order};
///
/// let builder = Builder::new().threads(1).timeout(Duration::from_secs(60)).limit(Limit::Roots, 100);
/// let polys = builder.parse("x^2 - 2; y^2 - x")?;
/// let basis = builder.groebner(&polys, Order::Lex, HybridCoeff::default())?;
/// assert_eq!(basis.degree(), Some(4));
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Builder<Z = DomainTest> {
    pub(super) settings: Settings,
    pub(super) digits: u32,
    pub(super) tolerance: Option<Tolerance>,
    pub(super) test: Arc<Z>,
}

impl<Z> Clone for Builder<Z> {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), test: self.test.clone(), ..*self }
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self { settings: Settings::default(), digits: 16, tolerance: None, test: Arc::default() }
    }
}

impl Builder {
    /// The settings of the short calls.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for this many correct digits in roots and in GCDs. The default is 16.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Declares the input inexact, so that results have the structure of a nearby system.
    ///
    /// The working precision is then the library's choice in every domain.
    ///
    /// ```
    /// use floatgb::{parse, Builder, HybridCoeff, Order, Tolerance};
    ///
    /// let polys = parse("x^2 - 2; x^3 - 2.82843")?;
    /// let builder = Builder::new().tolerance(Tolerance::Auto);
    /// let basis = builder.groebner(&polys, Order::Lex, HybridCoeff::with_digits(5))?;
    /// assert_eq!(basis.to_string(), "x - 1.4142;");
    /// assert!(basis.fit().unwrap().backward_error() < 1e-5);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    pub(super) fn refuse_tolerance(&self, result: &str) -> Result<()> {
        self.tolerance.map_or(Ok(()), |_| {
            Err(Error::invalid(format!("{result} is for exact input; leave out the tolerance")))
        })
    }
}

impl<Z: 'static> Builder<Z> {
    /// Replaces the domain's zero test. The run is then a single one, which judges every row.
    pub fn zero_test<T>(self, test: T) -> Builder<T> {
        Builder {
            settings: self.settings,
            digits: self.digits,
            tolerance: self.tolerance,
            test: Arc::new(test),
        }
    }

    /// Changes a limit.
    pub fn limit(mut self, limit: Limit, value: u64) -> Self {
        self.settings.control.limits.set(limit, value);
        self
    }

    /// Uses this many threads. Results do not depend on it.
    ///
    /// With 0, the default, a call from inside a rayon pool uses that pool. Other calls share the
    /// library's own threads: one for each core, or `RAYON_NUM_THREADS`. If threads cannot be
    /// started, or were started before a `fork`, the calling thread does all the work.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.control.threads = Threads::new(count);
        self
    }

    /// Ends each call that takes longer with [`Error::TimedOut`](crate::Error::TimedOut).
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Ends every call with [`Error::Cancelled`](crate::Error::Cancelled) once `handle` is triggered.
    pub fn cancel_with(mut self, handle: &Cancel) -> Self {
        self.settings.control.cancel = Some(handle.clone());
        self
    }

    /// Calls `observe` as a computation goes on. It should return quickly.
    pub fn on_progress(mut self, observe: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.settings.control.observer = Some(Observer(Arc::new(observe)));
        self
    }
}
