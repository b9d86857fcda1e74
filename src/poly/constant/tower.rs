//! The relations among values of functions, found by writing them all with `exp` and `log`.
//!
//! The tower is a list of exponents `z` that are linearly independent over the rationals, each with
//! a root `exp(z/n)`. Every argument of `exp` and every value of `log` is a rational combination of
//! them, so every exponential is a product of powers of those roots. If `z` is a logarithm, its root
//! is a radical, which is either new to the field or equal to something in it. By Schanuel's
//! conjecture there are no other relations. Nothing rests on that: each rule is checked, and a
//! missing one only makes floats fail to confirm an image.

use std::collections::{BTreeMap, BTreeSet};

use rug::{Integer, Rational};

use super::Constant;
use super::combination::{Weights, combinations, combined};
use super::rules::{Inventory, Irrationals, Rule};
use super::symbolic::{Product, Symbol};
use crate::arith::Function::{self, Cos, Exp, Log, Sin, Sqrt, Tan};
use crate::arith::{Random, coprime_base, prime_factors};

/// One prime in this many may serve, which allows `I` and 14 square roots.
const RAREST: u64 = 1 << 15;
/// The same with nested radicals, for which a prime takes longer to try.
const RAREST_NESTED: u64 = 1 << 10;
/// The highest root that is taken of a number.
const HIGHEST_INDEX: u32 = 1 << 13;
/// A number that is a power modulo this many primes is taken to be one.
const POWER_TESTS: usize = 20;
/// Primes that must confirm a relation among logarithms.
const WITNESSES: usize = 3;
/// The largest basis of a number field that is written out.
const LARGEST_BASIS: usize = 40;

/// For each exponent `z`, the `n` of its root `exp(z/n)`.
type Indices = BTreeMap<Product, Integer>;

struct Level {
    exponent: Product,
    index: Integer,
    /// Whether the root is one of a given number.
    is_radical: bool,
}

impl Level {
    fn root(&self, index: impl Into<Integer>) -> Symbol {
        Symbol::call(Exp, &Constant::term((1, index.into()), self.exponent.clone()))
    }
}

#[derive(Default)]
pub(super) struct Tower {
    found: Irrationals,
    levels: Vec<Level>,
    /// The products that are known as combinations of the levels' exponents.
    coordinates: BTreeMap<Product, Weights>,
    /// The indices that the symbols have asked for so far.
    wanted: Indices,
    /// The integers whose logarithms are levels.
    base: Vec<Integer>,
    /// The roots that enlarge the field, each with its degree.
    extensions: Vec<(Symbol, u32)>,
    /// One prime in about this many has all those roots.
    rarity: u64,
    defined: BTreeSet<Symbol>,
    /// The symbols of the input so far. The last one is being defined.
    written: Vec<Symbol>,
}

fn logarithm(value: &Constant) -> Product {
    Product::power(Symbol::call(Log, value), 1)
}

impl Tower {
    /// A higher root changes the field of all that follows, so the tower is then built again.
    pub fn relations(inventory: &Inventory) -> Irrationals {
        let mut indices = Indices::new();
        loop {
            let mut tower = Self { wanted: indices.clone(), rarity: 1, ..Self::default() };
            tower.lay_ground(inventory);
            indices.clone_from(&tower.wanted);
            if inventory.has_calls() {
                tower.define_all(inventory);
            }
            if tower.wanted == indices {
                return tower.found;
            }
            indices = tower.wanted;
        }
    }

    /// The levels that are known to be independent: `pi*I`, 1, `I`, and logarithms of integers.
    fn lay_ground(&mut self, inventory: &Inventory) {
        if inventory.imaginary || inventory.has_calls() {
            self.add_unity();
        }
        if inventory.has_calls() {
            self.add_level(Product::one(), false);
            self.add_level(Product { imaginary: true, ..Product::one() }, false);
        }
        let mut numbers: Vec<Integer> = inventory.radicands.iter().cloned().collect();
        for symbol in &inventory.symbols {
            if let Symbol::Call(Log, argument) = symbol
                && let Some(value) = Constant::from_sum((**argument).clone()).as_rational()
            {
                numbers.extend([value.numer().clone(), value.denom().clone()]);
            }
        }
        // The square roots of these primes may lie among the roots of unity.
        let primes = prime_factors(self.order()).into_iter();
        let occurs = |&prime: &u32| numbers.iter().any(|number| number.is_divisible_u(prime));
        let primes: Vec<Integer> = primes.filter(occurs).map(Integer::from).collect();
        self.base = coprime_base(numbers.into_iter().chain(primes));
        for number in self.base.clone() {
            let is_radicand = inventory.radicands.iter().any(|other| other.is_divisible(&number));
            self.add_integer(number, is_radicand);
        }
    }

    fn order(&self) -> u32 {
        self.found.unity.as_ref().map_or(1, |unity| unity.1)
    }

    fn add_unity(&mut self) {
        let half_turn = Product { imaginary: true, ..Product::power(Symbol::Pi, 1) };
        self.want(&half_turn, &2.into());
        let level = self.add_level(half_turn, true);
        let (root, order) = (level.root(&level.index), 2 * level.index.to_u32_wrapping());
        let mut primes = prime_factors(order);
        primes.dedup();
        let degree = primes.iter().fold(order, |degree, prime| degree / prime * (prime - 1));
        self.rarity = degree.into();
        self.extensions.push((root.clone(), degree));
        self.defined.insert(root.clone());
        self.found.unity = Some((root, order));
    }

    fn add_integer(&mut self, number: Integer, is_radicand: bool) {
        let value = Constant::from(&number);
        self.written = vec![Symbol::call(if is_radicand { Sqrt } else { Log }, &value)];
        self.defined.insert(Symbol::call(Log, &value));
        if is_radicand {
            self.want(&logarithm(&value), &2.into());
        }
        self.add_radical_level(&value, Self::root_of_integer);
        let root = self.levels.last().filter(|_| is_radicand).map(|level| level.root(2));
        self.found.radicands.extend(root.map(|root| (number, root)));
    }

    fn want(&mut self, exponent: &Product, index: &Integer) {
        self.wanted.entry(exponent.clone()).or_insert_with(|| 1.into()).lcm_mut(index);
    }

    fn add_level(&mut self, exponent: Product, is_radical: bool) -> &Level {
        let place = self.levels.len();
        let index = self.wanted.get(&exponent).cloned().unwrap_or_else(|| 1.into());
        self.coordinates.insert(exponent.clone(), vec![(place, 1.into())]);
        self.levels.push(Level { exponent, index, is_radical });
        &self.levels[place]
    }

    /// The level `log(value)`, with its root reached in steps of prime degree, square roots first.
    fn add_radical_level(
        &mut self,
        value: &Constant,
        rule_for: fn(&mut Self, &Symbol, Constant, u32) -> Option<Rule>,
    ) {
        let place = self.levels.len();
        let degrees = prime_factors(self.add_level(logarithm(value), true).index.to_u32_wrapping());
        self.record(self.levels[place].root(1), Some(Rule::Equal(value.clone())));
        let (mut index, mut radicand) = (1, value.clone());
        for degree in degrees {
            index *= degree;
            let root = self.levels[place].root(index);
            let rule = rule_for(self, &root, radicand, degree);
            if let Some(Rule::Root { .. }) = rule {
                self.extensions.push((root.clone(), degree));
            }
            radicand = Constant::symbol(root.clone());
            self.record(root, rule);
        }
    }

    /// Without a rule, the symbol maps to a random residue.
    fn record(&mut self, symbol: Symbol, rule: Option<Rule>) {
        self.defined.insert(symbol.clone());
        match rule {
            Some(rule) => self.found.rules.push((symbol, rule)),
            None => self.doubt(),
        }
    }

    fn doubt(&mut self) {
        self.found.doubtful.extend(self.written.last().cloned());
    }

    /// Roots of coprime integers are independent, but for the square roots that Gauss's sums give.
    fn root_of_integer(&mut self, _: &Symbol, of: Constant, degree: u32) -> Option<Rule> {
        let small = of.as_rational().and_then(|value| value.numer().to_u32());
        if let Some(sum) = small.filter(|_| degree == 2).and_then(|prime| self.gauss_sum(prime)) {
            return Some(Rule::Equal(sum));
        }
        // Most primes have a root of any odd degree, unless they were chosen for roots of unity.
        let is_rare = degree == 2 || self.order().is_multiple_of(degree);
        let rarity = self.rarity * u64::from(if is_rare { degree } else { 1 });
        self.rarity = Some(rarity).filter(|&rarity| rarity <= RAREST)?;
        Some(Rule::Root { of, degree })
    }

    /// The square root of a member of the base, if it is a sum of the roots of unity at hand.
    fn gauss_sum(&self, prime: u32) -> Option<Constant> {
        let period = if prime == 2 { 8 } else { prime };
        let (root, order) = self.found.unity.as_ref().filter(|unity| unity.1 % period == 0)?;
        let power = |k: u32| Product::power(root.clone(), (order - order / period * k) as i32);
        let exponents = if prime == 2 { vec![1, 7] } else { (0..prime).map(|k| k * k).collect() };
        let terms = exponents.into_iter().map(|k| Constant::term(1, power(k % period)));
        let sum = terms.fold(Constant::from(0), |sum, term| term + sum);
        Some(if prime % 4 == 3 { sum * Constant::i() } else { sum })
    }

    /// A root is new to the field if its radicand is no power modulo some prime.
    fn nested_root(&mut self, root: &Symbol, of: Constant, degree: u32) -> Option<Rule> {
        let rarity = Some(self.rarity * u64::from(degree)).filter(|&r| r <= RAREST_NESTED)?;
        let mut random = Random::seeded_by(root);
        let is_power = (0..POWER_TESTS).all(|_| {
            let image = self.found.random_image_with_unity(degree, &mut random);
            image.residue(&of).is_none_or(|residue| image.field.root(residue, degree).is_some())
        });
        if is_power {
            return self.denested(root, &of, degree).map(Rule::Equal);
        }
        self.rarity = rarity;
        Some(Rule::Root { of, degree })
    }

    /// `root` in the terms of its radicand, or else in all earlier roots, or else as linear in the
    /// earlier symbols too.
    fn denested(&self, root: &Symbol, of: &Constant, degree: u32) -> Option<Constant> {
        let products = |left: &[Constant], right: &[Constant]| -> Option<Vec<Constant>> {
            let all = left.iter().flat_map(|a| right.iter().map(move |b| a * b));
            (left.len() * right.len() <= LARGEST_BASIS).then(|| all.collect())
        };
        let one = || std::iter::once(Constant::from(1));
        let irrational = of.sum()?.into_owned().into_keys().filter(|term| *term != Product::one());
        let own = one().chain(irrational.map(|term| Constant::term(1, term))).collect();
        let basis = self.extensions.iter().try_fold(vec![1.into()], |basis, (symbol, degree)| {
            let power = |k| Constant::term(1, Product::power(symbol.clone(), k));
            products(&basis, &one().chain((1..*degree as i32).map(power)).collect::<Vec<_>>())
        });
        let earlier = self.written.iter().rev().skip(1).cloned().map(Constant::symbol);
        let earlier: Vec<Constant> = one().chain(earlier).collect();
        let linear = products(basis.as_deref().unwrap_or(&earlier[..1]), &earlier);
        let is_root = |value: &Constant| {
            let mut random = Random::seeded_by(value);
            (0..WITNESSES).all(|_| {
                let image = self.found.random_image(&mut random);
                let power = image.residue(value).map(|x| image.field.pow(x, degree.into()));
                power.is_some() && power == image.residue(of)
            })
        };
        [Some(own), basis, linear].into_iter().flatten().find_map(|terms| {
            let guesses = combinations(&Constant::symbol(root.clone()), &terms)?;
            guesses.iter().map(|weights| combined(&terms, weights)).find(is_root)
        })
    }

    fn define_all(&mut self, inventory: &Inventory) {
        let mut symbols: Vec<&Symbol> = inventory.symbols.iter().collect();
        symbols.sort_by_cached_key(|&symbol| Constant::symbol(symbol.clone()).bulk().depth);
        self.written.clear();
        for symbol in symbols {
            self.written.push(symbol.clone());
            self.define(symbol);
        }
    }

    /// The symbols inside this one are defined already.
    fn define(&mut self, symbol: &Symbol) {
        if self.defined.contains(symbol) {
            return;
        }
        let (function, argument) = match symbol {
            Symbol::Call(function, sum) => (*function, Constant::from_sum((**sum).clone())),
            Symbol::E => (Exp, 1.into()),
            Symbol::Pi | Symbol::Group(_) => return,
        };
        let rule = match function {
            Exp if *symbol == Symbol::E => Some(Rule::Equal(self.power(Exp, &argument, 1))),
            Exp => self.exponential(&argument).map(Rule::Powers),
            Log => match self.logarithm(&argument) {
                Some(weights) => {
                    let value = combined(&self.exponents(), &weights);
                    self.coordinates.insert(logarithm(&argument), weights);
                    Some(Rule::Equal(value))
                }
                None => {
                    self.defined.insert(symbol.clone());
                    return self.add_radical_level(&argument, Self::nested_root);
                }
            },
            Sqrt => {
                let half = self.power(Log, &argument, 1) / 2;
                Some(Rule::Equal(self.power(Exp, &half, 1)))
            }
            Sin | Cos => {
                let [ahead, back] =
                    [1, -1].map(|k| self.power(Exp, &(Constant::i() * &argument), k));
                let twice =
                    if function == Cos { ahead + back } else { (back - ahead) * Constant::i() };
                Some(Rule::Equal(twice / 2))
            }
            Tan => {
                Some(Rule::Equal(self.power(Sin, &argument, 1) * self.power(Cos, &argument, -1)))
            }
        };
        self.record(symbol.clone(), rule);
    }

    /// `function(argument)^exponent`, with its symbol defined.
    fn power(&mut self, function: Function, argument: &Constant, exponent: i32) -> Constant {
        let symbol = Symbol::call(function, argument);
        self.define(&symbol);
        Constant::term(1, Product::power(symbol, exponent))
    }

    fn exponents(&self) -> Vec<Constant> {
        self.levels.iter().map(|level| Constant::term(1, level.exponent.clone())).collect()
    }

    /// `exp(argument)` as powers of roots; `None` if it needs a higher root than there is.
    fn exponential(&mut self, argument: &Constant) -> Option<Vec<(Symbol, Integer)>> {
        let mut total: BTreeMap<usize, Rational> = BTreeMap::new();
        for (product, coefficient) in argument.sum()?.iter() {
            for (place, weight) in self.coordinates_of(product) {
                *total.entry(place).or_default() += weight * coefficient;
            }
        }
        for (&place, weight) in &total {
            let Level { exponent, index, is_radical } = &self.levels[place];
            let index = self.wanted.get(exponent).unwrap_or(index).clone().lcm(weight.denom());
            if index > 1 && (!is_radical || index <= HIGHEST_INDEX) {
                self.wanted.insert(exponent.clone(), index);
            }
        }
        self.powers(total)
    }

    fn powers(
        &self,
        weights: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Option<Vec<(Symbol, Integer)>> {
        let power = |(place, weight): (usize, Rational)| {
            let level = &self.levels[place];
            let (exponent, denominator) = (weight * &level.index).into_numer_denom();
            (denominator == 1).then(|| (level.root(&level.index), exponent))
        };
        weights.into_iter().map(power).collect()
    }

    /// `product` as a combination of the levels, after it has become one if it is none.
    fn coordinates_of(&mut self, product: &Product) -> Weights {
        if !self.coordinates.contains_key(product) {
            let value = Constant::term(1, product.clone());
            let is_equal = |tower: &Self, weights: &Weights| {
                tower.found.annul(&(combined(&tower.exponents(), weights) - &value))
            };
            match self.search(&value, is_equal) {
                Some(weights) => drop(self.coordinates.insert(product.clone(), weights)),
                None => drop(self.add_level(product.clone(), false)),
            }
        }
        self.coordinates[product].clone()
    }

    /// `log(value)` as a combination of the levels, if it is one.
    fn logarithm(&mut self, value: &Constant) -> Option<Weights> {
        if let Some(rational) = value.as_rational() {
            let weight = |number: &Integer| {
                let count = |part: &Integer| i64::from(part.clone().remove_factor(number).1);
                let power = count(rational.numer()) - count(rational.denom());
                (power != 0)
                    .then(|| (self.coordinates[&logarithm(&number.into())][0].0, power.into()))
            };
            return Some(self.base.iter().filter_map(weight).collect());
        }
        // If the exponentials are equal, the digits settle the multiple of 2*pi*I.
        let is_equal = |tower: &Self, weights: &Weights| {
            let multiple = weights.iter().fold(Integer::from(1), |m, (_, w)| m.lcm(w.denom()));
            let whole = weights.iter().map(|(place, weight)| (*place, weight.clone() * &multiple));
            let Some(mut powers) = tower.powers(whole) else { return false };
            powers.push((
                Symbol::Group(value.sum().unwrap_or_default().into_owned().into()),
                -multiple,
            ));
            let mut random = Random::seeded_by(value);
            (0..WITNESSES)
                .all(|_| tower.found.random_image(&mut random).product(&powers) == Some(1))
        };
        self.search(&Constant::term(1, logarithm(value)), is_equal)
    }

    /// The combination of the levels that `target` seems to be, if it `is_equal` to that.
    fn search(
        &mut self,
        target: &Constant,
        is_equal: impl Fn(&Self, &Weights) -> bool,
    ) -> Option<Weights> {
        let Some(guesses) = combinations(target, &self.exponents()) else {
            self.doubt();
            return None;
        };
        guesses.into_iter().find(|weights| is_equal(self, weights))
    }
}
