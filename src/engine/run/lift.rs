//! Exact rationals from their residues modulo many primes.

use rug::{Integer, Rational};
use rustc_hash::FxHashSet;

use super::lockstep::{Lockstep, Residues};
use super::recording::Program;
use super::rising::check_precision;
use super::{Mismatch, Replayed};
use crate::arith::fractions::{Remainders, over, short_fraction};
use crate::arith::lanes::PRIMES;
use crate::arith::{Bits, PrimeField, Random};
use crate::engine::Task;
use crate::poly::{Image, Irrationals};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// A run of this many primes that do not serve means that the structure is wrong.
const MOST_FAILURES: usize = 6;
/// The primes grow by one part in this many between attempts at the fractions. A smaller part
/// overshoots less, and fails more often.
const GROWTH: usize = 10;
/// The fewest primes to add at a time: fewer than three hold no fraction.
const LEAST_PRIMES: usize = 4;

/// The fractions of one row, as far as they are known.
#[derive(Default)]
struct Fractions {
    /// From the last entry backwards.
    values: Vec<Rational>,
    /// A common denominator of those.
    denominator: Option<Integer>,
    /// For each prime, the residues of the row, while some of its fractions are missing.
    residues: Vec<Vec<u32>>,
    is_complete: bool,
}

impl Fractions {
    /// Rebuilds entries until one is too long for the primes. `hint` is another row's denominator.
    fn extend(&mut self, primes: &Remainders<'_>, hint: &Integer, control: &Control) -> Result<()> {
        let residues = &self.residues;
        let fraction = |weights: &[u64], entry: usize| {
            let residue = primes.combine(weights, &|k| residues[k][entry].into());
            short_fraction(residue, primes.modulus(), &|| control.check().is_err())
        };
        let missing = residues[0].len() - self.values.len();
        if self.denominator.is_none() && missing > 0 {
            // With most of a denominator known, a fraction needs about half the primes.
            let with_guess = |guess: &Integer| {
                let (numerator, rest) = fraction(&primes.weights(guess), missing - 1)?;
                Some(Rational::from((numerator, rest * guess)).into_numer_denom().1)
            };
            let unaided = || if *hint == 1 { None } else { with_guess(&1.into()) };
            self.denominator = with_guess(hint).or_else(unaided);
        }
        if let Some(denominator) = &mut self.denominator {
            let mut weights = primes.weights(denominator);
            let mut numerators = Vec::new();
            for entry in (0..missing).rev() {
                control.check()?;
                let Some((numerator, rest)) = fraction(&weights, entry) else { break };
                if rest != 1 {
                    self.values.extend(over(std::mem::take(&mut numerators), denominator));
                    *denominator *= rest;
                    weights = primes.weights(denominator);
                }
                numerators.push(numerator);
            }
            self.values.extend(over(numerators, denominator));
        }
        self.is_complete = self.values.len() == residues[0].len();
        if self.is_complete {
            self.residues = Vec::new();
        }
        control.check()
    }
}

/// What gives the residues of the rows.
pub(super) trait Source: Sync {
    /// How many images [`residues`](Self::residues) takes at once.
    const BATCH: usize;

    fn residues(&self, images: &[Image], control: &Control) -> Result<Vec<Residues>>;
}

impl<F: Fn(&Image) -> Result<Option<Vec<Vec<u64>>>> + Sync> Source for F {
    const BATCH: usize = 1;

    fn residues(&self, images: &[Image], _: &Control) -> Result<Vec<Residues>> {
        let narrow = |row: Vec<u64>| row.iter().map(|&residue| residue as u32).collect();
        Ok(vec![self(&images[0])?.map(|rows| rows.into_iter().map(narrow).collect())])
    }
}

/// Rows that are computed from the results of a run, prime by prime.
struct Derived<'a> {
    run: Lockstep<'a>,
    is_real: bool,
    derive: &'a Derive<'a>,
}

/// `None` if the prime does not serve.
type Derive<'a> = dyn Fn(&Image, Vec<Vec<u64>>) -> Result<Option<Vec<Vec<u64>>>> + Sync + 'a;

impl Derived<'_> {
    fn under(&self, images: &[Image], control: &Control) -> Result<Vec<Option<Vec<Vec<u64>>>>> {
        let widened = |row: Vec<u32>| row.into_iter().map(u64::from).collect();
        let derive = |(image, rows): (&Image, Residues)| match rows {
            Some(rows) => (self.derive)(image, rows.into_iter().map(widened).collect()),
            None => Ok(None),
        };
        images.iter().zip(self.run.replay(images, &[], control)?).map(derive).collect()
    }
}

impl Source for Derived<'_> {
    const BATCH: usize = PRIMES;

    fn residues(&self, images: &[Image], control: &Control) -> Result<Vec<Residues>> {
        let plus = self.under(images, control)?;
        if self.is_real {
            let narrow = |row: &Vec<u64>| row.iter().map(|&residue| residue as u32).collect();
            return Ok(plus
                .iter()
                .map(|rows| Some(rows.as_ref()?.iter().map(narrow).collect()))
                .collect());
        }
        // The two images of `I` give the real and the imaginary parts.
        let minus =
            self.under(&images.iter().map(Image::conjugate).collect::<Vec<_>>(), control)?;
        let split = |k: usize| {
            let Image { field, i, .. } = images[k];
            let (half, half_i) = (field.inverse(2)?, field.inverse(field.add(i, i))?);
            let parts = |(&a, &b): (&u64, &u64)| {
                [field.mul(field.add(a, b), half) as u32, field.mul(field.sub(a, b), half_i) as u32]
            };
            let row = |(a, b): (&Vec<u64>, &Vec<u64>)| a.iter().zip(b).flat_map(parts).collect();
            Some(plus[k].as_ref()?.iter().zip(minus[k].as_ref()?).map(row).collect())
        };
        Ok((0..images.len()).map(split).collect())
    }
}

impl Source for Lockstep<'_> {
    const BATCH: usize = PRIMES;

    fn residues(&self, images: &[Image], control: &Control) -> Result<Vec<Residues>> {
        self.replay(images, &[], control)
    }
}

/// A lift that can be left and taken up again. Numbers in one row should share denominators.
pub(super) struct Lift<S> {
    source: S,
    /// A guess at the nanoseconds for one prime.
    cost: usize,
    irrationals: Irrationals,
    random: Random,
    drawn: FxHashSet<u64>,
    /// The primes that served.
    fields: Vec<PrimeField>,
    failures: usize,
    rows: Vec<Fractions>,
}

impl<'a> Lift<Lockstep<'a>> {
    /// The lift of a recorded run on rational input.
    pub fn of(program: &'a Program<'a>, random: Random) -> Self {
        let cost = program.recording.work() as usize / PRIMES;
        Self::new(Lockstep::new(program), cost, Irrationals::default(), random)
    }
}

impl<S: Source> Lift<S> {
    pub fn new(source: S, cost: usize, irrationals: Irrationals, random: Random) -> Self {
        Self {
            source,
            cost,
            irrationals,
            random,
            drawn: FxHashSet::default(),
            fields: Vec::new(),
            failures: 0,
            rows: Vec::new(),
        }
    }

    /// Goes on for about `primes` more primes; `None` if those did not suffice.
    pub fn advance(
        &mut self,
        primes: usize,
        control: &Control,
    ) -> Result<Option<Replayed<Rational>>> {
        let fills_supports = |rows: Vec<Vec<Rational>>| {
            let has_zero = rows.iter().flatten().any(Rational::is_zero);
            if has_zero { Err(Mismatch::Structure) } else { Ok(rows) }
        };
        Ok(self.rows_within(primes, control)?.map(|rows| rows.and_then(fills_supports)))
    }

    fn rows_within(
        &mut self,
        primes: usize,
        control: &Control,
    ) -> Result<Option<Replayed<Rational>>> {
        let last = self.drawn.len().saturating_add(primes);
        while self.drawn.len() < last {
            let wanted = (self.fields.len() / GROWTH).max(LEAST_PRIMES);
            let at_once = S::BATCH * control.width(self.cost * wanted.max(S::BATCH)).min(wanted);
            let count = wanted.next_multiple_of(at_once).min(last - self.drawn.len());
            self.add_primes(count.next_multiple_of(S::BATCH), control)?;
            if self.failures >= MOST_FAILURES {
                return Ok(Some(Err(Mismatch::Structure)));
            }
            if !self.fields.is_empty() && self.rebuild(control)? {
                let forwards = |row: Fractions| row.values.into_iter().rev().collect();
                return Ok(Some(Ok(self.rows.drain(..).map(forwards).collect())));
            }
        }
        Ok(None)
    }

    fn add_primes(&mut self, count: usize, control: &Control) -> Result<()> {
        let draw = || self.irrationals.random_image(&mut self.random);
        let is_new = |image: &Image| self.drawn.insert(image.field.prime());
        let images: Vec<Image> = std::iter::repeat_with(draw).filter(is_new).take(count).collect();
        let open = self.rows.iter().filter_map(|row| row.residues.first());
        control.charge(count * open.map(Vec::len).sum::<usize>(), size_of::<u32>())?;
        let batches = control.map(images.chunks(S::BATCH), self.cost * count, |images| {
            self.source.residues(images, control)
        })?;
        for (image, rows) in images.iter().zip(batches.into_iter().flatten()) {
            let Some(rows) = rows else {
                self.failures += 1;
                continue;
            };
            self.failures = 0;
            self.fields.push(image.field);
            self.rows.resize_with(rows.len(), Fractions::default);
            for (row, residues) in self.rows.iter_mut().zip(rows).filter(|row| !row.0.is_complete) {
                row.residues.push(residues);
            }
        }
        Ok(())
    }

    /// Whether the primes suffice for every row.
    fn rebuild(&mut self, control: &Control) -> Result<bool> {
        let primes = Remainders::new(&self.fields);
        // A fraction takes twice its precision in the modulus.
        check_precision(Bits(primes.modulus().significant_bits() / 2), control)?;
        let total = self.rows.len();
        let mut first = 0;
        // Rows are taken a few at a time, so that little is wasted while the primes are too few.
        while let Some(skipped) = self.rows[first..].iter().position(|row| !row.is_complete) {
            first += skipped;
            control.report(Phase::Reconstruction, first, total)?;
            let (done, open) = self.rows.split_at_mut(first);
            let hint = done.last().and_then(|row| row.denominator.clone()).unwrap_or(1.into());
            let cost = 100 * open[0].residues[0].len() * self.fields.len();
            let next = open.iter_mut().filter(|row| !row.is_complete).take(control.width(cost));
            control.map(next, cost, |row| row.extend(&primes, &hint, control))?;
            if !open[0].is_complete {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Rebuilds rows of rationals from `rows_modulo`, which gives their residues under an image, or
/// `None` if that prime does not serve. Numbers in one row should share denominators.
///
/// `cost` is a guess at the nanoseconds for one prime. `None` if prime after prime does not serve.
pub(crate) fn lift(
    irrationals: &Irrationals,
    random: Random,
    cost: usize,
    control: &Control,
    rows_modulo: impl Fn(&Image) -> Result<Option<Vec<Vec<u64>>>> + Sync,
) -> Result<Option<Vec<Vec<Rational>>>> {
    let mut lift = Lift::new(rows_modulo, cost, irrationals.clone(), random);
    Ok(lift.rows_within(usize::MAX, control)?.and_then(|rows| rows.ok()))
}

/// Like [`lift`], for rows that `derive` makes of the results of a run on Gaussian input. Unless
/// that `is_real`, each number comes as its real and its imaginary part.
pub(crate) fn lift_derived(
    program: &Program<'_>,
    irrationals: &Irrationals,
    is_real: bool,
    random: Random,
    control: &Control,
    derive: &Derive<'_>,
) -> Result<Option<Vec<Vec<Rational>>>> {
    let source = Derived { run: Lockstep::new(program), is_real, derive };
    let cost = program.recording.work() as usize;
    let mut lift = Lift::new(source, cost, irrationals.clone(), random);
    Ok(lift.rows_within(usize::MAX, control)?.and_then(|rows| rows.ok()))
}

pub(super) fn replay<V>(
    program: &Program<'_>,
    task: &Task,
    wrap: fn(Rational) -> V,
    control: &Control,
) -> Result<Replayed<V>> {
    let rows = Lift::of(program, task.random()).advance(usize::MAX, control)?;
    let rows = rows.unwrap_or(Err(Mismatch::Structure));
    Ok(rows.map(|rows| rows.into_iter().map(|row| row.into_iter().map(wrap).collect()).collect()))
}
