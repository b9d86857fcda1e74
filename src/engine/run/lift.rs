//! Exact rationals from their residues modulo many primes.

use rug::{Integer, Rational};

use super::recording::Program;
use super::rising::check_precision;
use super::{Mismatch, Replayed};
use crate::arith::{Bits, PrimeField, Random};
use crate::control::{Control, Phase};
use crate::engine::Task;
use crate::error::Result;

use crate::poly::{Image, Irrationals};

/// A fraction is believed when it is this many bits shorter than the modulus that it came from.
const SPARE_BITS: u32 = 64;
/// A run of this many primes that do not serve means that the structure is wrong.
const MOST_FAILURES: usize = 6;

/// The primes used so far, as a tree of products: leaves first, and the modulus last.
struct Remainders {
    fields: Vec<PrimeField>,
    levels: Vec<Vec<Integer>>,
    /// For each prime, the inverse of the product of the others.
    weights: Vec<u64>,
}

impl Remainders {
    fn new(fields: Vec<PrimeField>) -> Self {
        let mut levels =
            vec![fields.iter().map(|field| Integer::from(field.prime())).collect::<Vec<Integer>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        let modulus = &levels[levels.len() - 1][0];
        let weight = |field: &PrimeField| {
            field.inverse(field.integer(&Integer::from(modulus / field.prime()))).unwrap_or(0)
        };
        Self { weights: fields.iter().map(weight).collect(), fields, levels }
    }

    fn modulus(&self) -> &Integer {
        &self.levels[self.levels.len() - 1][0]
    }

    /// An integer that has each given residue, by the Chinese remainder theorem.
    fn combine(&self, residue: &impl Fn(usize) -> u64, level: usize, index: usize) -> Integer {
        /// Up to this level, sums of products fit a `u128`.
        const SMALL: usize = 2;
        if level <= SMALL {
            let leaves = (index << level..((index + 1) << level).min(self.fields.len()))
                .map(|k| (k, self.fields[k]));
            let add = |(sum, product): (u128, u128), (k, field): (usize, PrimeField)| {
                let prime = u128::from(field.prime());
                (
                    sum * prime + u128::from(field.mul(residue(k), self.weights[k])) * product,
                    product * prime,
                )
            };
            return leaves.fold((0, 1), add).0.into();
        }
        let left = self.combine(residue, level - 1, 2 * index);
        match self.levels[level - 1].get(2 * index + 1) {
            Some(right) => {
                left * right
                    + self.combine(residue, level - 1, 2 * index + 1)
                        * &self.levels[level - 1][2 * index]
            }
            None => left,
        }
    }

    /// The fraction with these residues, if it is short enough to be believed. `common` is a guess
    /// at its denominator, and grows to a multiple of it.
    fn fraction(
        &self,
        residue: impl Fn(usize) -> u64,
        common: &mut Integer,
        control: &Control,
    ) -> Option<Rational> {
        let (modulus, room) =
            (self.modulus(), self.modulus().significant_bits().checked_sub(SPARE_BITS)?);
        let scaled = (self.combine(&residue, self.levels.len() - 1, 0) * &*common)
            .div_rem_round(modulus.clone())
            .1;
        // Euclid's algorithm passes every short fraction; most often the first is the one.
        let (mut rests, mut factors) =
            ((modulus.clone(), scaled), (Integer::new(), Integer::from(1)));
        let mut quotient = Integer::new();
        while rests.1.significant_bits() + factors.1.significant_bits() > room {
            if factors.1.significant_bits() >= room || control.check().is_err() {
                return None;
            }
            rug::Assign::assign(&mut quotient, &rests.0 / &rests.1);
            rests.0 -= &quotient * &rests.1;
            factors.0 -= &quotient * &factors.1;
            std::mem::swap(&mut rests.0, &mut rests.1);
            std::mem::swap(&mut factors.0, &mut factors.1);
        }
        *common *= factors.1;
        Some(Rational::from((rests.1, &*common)))
    }
}

/// Rebuilds rows of rationals from `rows_modulo`, which gives their residues under an image, or
/// `None` if that prime does not serve. Numbers in one row should share denominators.
///
/// `cost` is a guess at the nanoseconds for one prime. `None` if prime after prime does not serve.
pub(crate) fn lift(
    irrationals: &Irrationals,
    mut random: Random,
    cost: usize,
    control: &Control,
    rows_modulo: impl Fn(&Image) -> Result<Option<Vec<Vec<u64>>>> + Sync,
) -> Result<Option<Vec<Vec<Rational>>>> {
    let (mut fields, mut residues): (Vec<PrimeField>, Vec<Vec<Vec<u32>>>) =
        (Vec::new(), Vec::new());
    let (mut rebuilt, mut failures): (Vec<Vec<Rational>>, usize) = (Vec::new(), 0);
    loop {
        let mut images: Vec<Image> = Vec::new();
        while images.len() < (fields.len() / 6).max(4) {
            let image = irrationals.random_image(&mut random);
            if !fields
                .iter()
                .chain(images.iter().map(|other| &other.field))
                .any(|field| *field == image.field)
            {
                images.push(image);
            }
        }
        for (image, rows) in
            images.iter().zip(control.map(&images, cost * images.len(), &rows_modulo)?)
        {
            failures = if rows.is_some() { 0 } else { failures + 1 };
            if let Some(rows) = rows {
                fields.push(image.field);
                residues.push(
                    rows.into_iter()
                        .map(|row| row.into_iter().map(|residue| residue as u32).collect())
                        .collect(),
                );
            }
        }
        if failures >= MOST_FAILURES {
            return Ok(None);
        }
        let Some(first) = residues.first() else { continue };
        let remainders = Remainders::new(fields.clone());
        // A fraction takes twice its precision in the modulus.
        check_precision(Bits(remainders.modulus().significant_bits() / 2), control)?;
        let rebuild = |row: usize| -> Result<Option<Vec<Rational>>> {
            let mut common = Integer::from(1);
            let entries = (0..first[row].len()).rev();
            let fractions = entries.map(|entry| {
                control.check().map(|()| {
                    remainders.fraction(|k| residues[k][row][entry].into(), &mut common, control)
                })
            });
            Ok(fractions
                .collect::<Result<Option<Vec<Rational>>>>()?
                .map(|row| row.into_iter().rev().collect()))
        };
        // Rows are taken a few at a time, so that little is wasted while the primes are too few.
        while rebuilt.len() < first.len() {
            control.report(Phase::Reconstruction, rebuilt.len(), first.len())?;
            let next = rebuilt.len()..(rebuilt.len() + 4).min(first.len());
            let (goal, cost) = (next.end, 100 * first[next.start].len() * fields.len());
            rebuilt.extend(control.map(next, cost, rebuild)?.into_iter().map_while(|row| row));
            if rebuilt.len() < goal {
                break;
            }
        }
        if rebuilt.len() == first.len() {
            return Ok(Some(rebuilt));
        }
    }
}

pub(super) fn replay<V>(
    program: &Program<'_>,
    task: &Task,
    wrap: fn(Rational) -> V,
    control: &Control,
) -> Result<Replayed<V>> {
    let cost = program.recording.work() as usize / 4;
    let rows = lift(&Irrationals::default(), task.random(), cost, control, |image| {
        Ok(program.replay_modulo(image, control)?.ok())
    })?;
    let rows = rows
        .filter(|rows| !rows.iter().flatten().any(Rational::is_zero))
        .ok_or(Mismatch::Structure);
    Ok(rows.map(|rows| rows.into_iter().map(|row| row.into_iter().map(wrap).collect()).collect()))
}
