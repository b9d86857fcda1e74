//! Paths round loops, whose number does not depend on any bound.
//!
//! The solutions of `F(x) = c` for a generic `c` are permuted by loops of `c`, all into one
//! another, and every isolated root of `F` is the end of a path from one of them. Here arcs join 0
//! to a generic `c`, or `c` to itself. Solutions go both ways along each, and no path is followed twice.

use num_complex::Complex64;
use rustc_hash::FxHashSet;

use super::compiled::Compiled;
use super::pace::Care;
use super::points::Points;
use super::starts::{Starts, brisk_cost};
use super::tracker::{End, Homotopy, follow};
use super::{Point, WAVE};
use crate::arith::expansion::Twice;
use crate::arith::pack::Pack;
use crate::arith::wide::{Reals, Wide, reals};
use crate::arith::{Bits, Kernel, Random};
use crate::program::Program;
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// What monodromy costs for each root, in brisk paths.
const PATHS_PER_ROOT: f64 = 8.0;
/// Monodromy gives up at this many generic solutions for each root.
const LARGEST_FIBRE: usize = 50;
/// Arcs from the start. With fewer, most solutions are out of reach.
const FIRST_ARCS: usize = 3;
/// A loop can miss this many solutions altogether, so fewer get more tries.
const FEW: usize = 24;

/// The places of the roots of `F`, and of the generic solutions.
const TARGET: usize = 0;
const GENERIC: usize = 1;

/// `F(x) - c`, with `c` on the Bézier cubic that starts at the first of the controls.
#[derive(Clone)]
struct MovingConstants<'a, T: Pack> {
    target: &'a Compiled<T>,
    controls: &'a [Point; 4],
    slots: Vec<T>,
}

impl<T: Pack> Homotopy<T> for MovingConstants<'_, T> {
    fn evaluate(&mut self, remaining: &Reals, point: &[T], rows: &mut [T]) {
        self.target.evaluate(point, &mut self.slots, rows);
        let size = point.len();
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                let (s, t) = (remaining, reals(|lane| 1.0 - remaining[lane]));
                let weights = [
                    reals(|k| s[k] * s[k] * s[k]),
                    reals(|k| 3.0 * s[k] * s[k] * t[k]),
                    reals(|k| 3.0 * s[k] * t[k] * t[k]),
                    reals(|k| t[k] * t[k] * t[k]),
                ];
                let slopes = [
                    reals(|k| 3.0 * s[k] * s[k]),
                    reals(|k| 3.0 * s[k] * (2.0 * t[k] - s[k])),
                    reals(|k| 3.0 * t[k] * (t[k] - 2.0 * s[k])),
                    reals(|k| -3.0 * t[k] * t[k]),
                ];
                let one = &self.target.one;
                let real = |re: &Reals| one.exact_like(&Wide { re: *re, im: Reals::default() });
                for (equation, row) in rows.chunks_exact_mut(size + 2).enumerate() {
                    row[size + 1] = one.zero_like();
                    for (k, control) in self.controls.iter().enumerate() {
                        let constant = one.exact_like(&Wide::splat(control[equation]));
                        row[size].add_product(true, &constant, &real(&weights[k]));
                        row[size + 1].add_product(true, &constant, &real(&slopes[k]));
                    }
                }
            },
        );
    }
}

/// Follows paths along the arc with these controls.
type Carry<'a> = dyn Fn(&[Point; 4], &[Point]) -> Result<Vec<End>> + 'a;

/// One direction of an arc. The other is its neighbour in the list.
struct Way {
    from: usize,
    to: usize,
    controls: [Point; 4],
    /// The solutions below this number have gone this way, or come the other.
    sent: usize,
    /// Those that have come the other way.
    returned: FxHashSet<usize>,
    /// The new solutions for each of its last paths.
    promise: f64,
}

pub(crate) struct Monodromy<'a> {
    program: &'a Program,
    constants: [Point; 2],
    solutions: [Points; 2],
    ways: Vec<Way>,
    /// How many roots have been handed out.
    delivered: usize,
    random: Random,
}

impl<'a> Monodromy<'a> {
    /// A guess at the nanoseconds that `count` roots take.
    pub fn cost(program: &Program, count: usize) -> f64 {
        PATHS_PER_ROOT * count as f64 * brisk_cost(program)
    }

    /// With some roots that are `known`.
    pub fn new(program: &'a Program, known: Vec<Point>) -> Result<Self> {
        let (size, mut random) = (program.unknowns, Random::new(2));
        let target = Compiled::<Wide>::new(program, Bits::DOUBLE)?;
        let seed: Point = (0..size).map(|_| Complex64::cis(random.angle())).collect();
        let mut rows = vec![Wide::default(); size * (size + 2)];
        let inputs: Vec<Wide> = seed.iter().copied().map(Wide::splat).collect();
        target.evaluate(&inputs, &mut Vec::new(), &mut rows);
        let generic = rows.chunks_exact(size + 2).map(|row| row[size].doubles().get(0)).collect();
        let mut solutions = [Points::default(), Points::default()];
        solutions[GENERIC].insert(seed);
        known.into_iter().for_each(|root| _ = solutions[TARGET].insert(root));
        Ok(Self {
            program,
            constants: [vec![Complex64::ZERO; size], generic],
            delivered: solutions[TARGET].list.len(),
            solutions,
            ways: Vec::new(),
            random,
        })
    }

    /// Goes on until there are `count` roots, or `patience` arcs in a row bring none. Returns the
    /// new roots. The paths are followed in doubles, or in pairs of them if `bits` is more.
    pub fn search(
        &mut self,
        count: usize,
        patience: usize,
        bits: Bits,
        control: &Control,
    ) -> Result<Vec<Point>> {
        match bits <= Bits::DOUBLE {
            true => self.search_in::<Wide>(count, patience, (Care::BRISK, Bits::DOUBLE), control),
            false => self.search_in::<Twice>(
                count,
                patience,
                (Care::thorough(Bits::DOUBLE), Twice::BITS),
                control,
            ),
        }
    }

    fn search_in<T: Pack>(
        &mut self,
        count: usize,
        patience: usize,
        (care, bits): (Care, Bits),
        control: &Control,
    ) -> Result<Vec<Point>> {
        let target = &Compiled::<T>::new(self.program, bits)?;
        let carry = |controls: &[Point; 4], starts: &[Point]| {
            follow(
                &MovingConstants { target, controls, slots: Vec::new() },
                starts,
                care,
                bits,
                control,
            )
        };
        let (mut fruitless, mut before) = (0, 0);
        loop {
            let [roots, generic] = self.solutions.each_ref().map(|points| points.list.len());
            control.report(Phase::Roots, roots.min(count), count)?;
            if roots >= count || generic >= LARGEST_FIBRE * count {
                break;
            }
            if let Some(way) = self.best_way().filter(|_| self.ways.len() >= 2 * FIRST_ARCS) {
                self.send(way, &carry)?;
                continue;
            }
            // Once the generic solutions are many, more of them alone are no progress.
            let progress = roots + generic.min(count);
            fruitless = if progress > before { 0 } else { fruitless + 1 };
            before = progress;
            if fruitless >= patience + FEW / generic {
                break;
            }
            self.add_arc();
        }
        let roots = &self.solutions[TARGET].list;
        Ok(roots[std::mem::replace(&mut self.delivered, roots.len())..].to_vec())
    }

    /// The generic solutions that were found, as a start system.
    pub fn starts(&self) -> Starts<'a> {
        Starts::fibre(
            self.program,
            self.constants[GENERIC].clone(),
            self.solutions[GENERIC].list.clone(),
        )
    }

    fn best_way(&self) -> Option<usize> {
        let is_open = |&k: &usize| self.ways[k].sent < self.solutions[self.ways[k].from].list.len();
        let open = (0..self.ways.len()).filter(is_open);
        open.max_by(|&a, &b| self.ways[a].promise.total_cmp(&self.ways[b].promise))
    }

    /// Every other arc is a loop, which still mixes the solutions where few of them reach a root.
    fn add_arc(&mut self) {
        let number = self.ways.len() / 2;
        let to = if number.is_multiple_of(2) { TARGET } else { GENERIC };
        let radius = f64::from(2 << (number % 4));
        let mut control = || -> Point {
            let far = |c: &Complex64| {
                Complex64::from_polar(radius * (1.0 + c.norm()), self.random.angle())
            };
            self.constants[GENERIC].iter().map(far).collect()
        };
        let mut controls =
            [self.constants[GENERIC].clone(), control(), control(), self.constants[to].clone()];
        for (from, to) in [(GENERIC, to), (to, GENERIC)] {
            let returned = FxHashSet::default();
            self.ways.push(Way {
                from,
                to,
                controls: controls.clone(),
                sent: 0,
                returned,
                promise: 1.0,
            });
            controls.reverse();
        }
    }

    fn send(&mut self, number: usize, carry: &Carry<'_>) -> Result<()> {
        let way = &mut self.ways[number];
        let waiting = &self.solutions[way.from].list;
        let end = waiting.len().min(way.sent + WAVE / 2);
        let fresh = (way.sent..end).filter(|k| !way.returned.contains(k));
        let starts: Vec<Point> = fresh.map(|k| waiting[k].clone()).collect();
        way.sent = end;
        let ends = carry(&way.controls, &starts)?;
        let to = way.to;
        let solutions = &mut self.solutions[to];
        let before = solutions.list.len();
        for point in ends.into_iter().filter_map(|end| end.regular()) {
            if to == TARGET && self.program.is_real {
                solutions.insert(point.iter().map(Complex64::conj).collect());
            }
            self.ways[number ^ 1].returned.insert(solutions.insert(point));
        }
        let gain = (solutions.list.len() - before) as f64;
        self.ways[number].promise = (gain + 0.5) / (starts.len() as f64 + 1.0);
        Ok(())
    }
}
