//! The standard families of benchmark systems.

use floatgb::rug::Rational;
use floatgb::{Polynomial, System};

/// The system `katsura-n` (in n + 1 variables), `cyclic-n`, `eco-n`, `noon-n`, `reimer-n` or
/// `dense-n`. A seed may follow the last, as in `dense-7-1`.
pub fn family(name: &str) -> System {
    let mut parts = name.split('-');
    let kind = parts.next().unwrap_or_default();
    let mut numbers = parts.map(|part| part.parse::<usize>().expect("a name like katsura-9"));
    let n = numbers.next().expect("a name like katsura-9");
    let first = usize::from(kind != "katsura");
    let x = Polynomial::variable_list((first..=n).map(|k| format!("x{k}")));
    match kind {
        "katsura" => katsura(&x),
        "cyclic" => cyclic(&x),
        "eco" => eco(&x),
        "noon" => noon(&x),
        "reimer" => reimer(&x),
        "dense" => quadrics(&x, decimals(numbers.next().unwrap_or(0) as u64).map(Polynomial::from)),
        _ => panic!("there is no family {kind}"),
    }
}

fn katsura(x: &[Polynomial]) -> System {
    let n = x.len() as isize - 1;
    let at = |k: isize| x.get(k.unsigned_abs());
    let convolution = |m: isize| (-n..=n).filter_map(|k| Some(at(k)? * at(m - k)?)).sum();
    let total: Polynomial = (-n..=n).filter_map(at).sum();
    let quadrics = (0..n).map(convolution).zip(x).map(|(sum, x): (Polynomial, _)| sum - x);
    std::iter::once(total - 1).chain(quadrics).collect()
}

fn cyclic(x: &[Polynomial]) -> System {
    let n = x.len();
    let run = |start, length| x.iter().cycle().skip(start).take(length).cloned().product();
    let sum = |length| (0..n).map(|start| -> Polynomial { run(start, length) }).sum();
    (1..n).map(sum).chain([run(0, n) - 1]).collect()
}

fn eco(x: &[Polynomial]) -> System {
    let (rest, last) = (&x[..x.len() - 1], &x[x.len() - 1]);
    let equation = |k: usize| {
        let lagged: Polynomial = rest.iter().zip(&rest[k + 1..]).map(|(a, b)| a * b).sum();
        (&rest[k] + lagged) * last - (k as i64 + 1)
    };
    (0..rest.len()).map(equation).chain([rest.iter().sum::<Polynomial>() + 1]).collect()
}

fn noon(x: &[Polynomial]) -> System {
    let squares: Polynomial = x.iter().map(|x| x * x).sum();
    x.iter().map(|x| x * (&squares - x * x) * 10 - x * 11 + 10).collect()
}

fn reimer(x: &[Polynomial]) -> System {
    let signed = || x.iter().zip([2, -2].into_iter().cycle());
    let equation = |degree| signed().map(|(x, c)| x.pow(degree) * c).sum::<Polynomial>() - 1;
    (2..x.len() as u32 + 2).map(equation).collect()
}

/// One full quadric in `x` for each variable, with `coefficients` taken in turn.
pub fn quadrics(x: &[Polynomial], mut coefficients: impl Iterator<Item = Polynomial>) -> System {
    let factors = [x, &[1.into()]].concat();
    let products = |(k, a)| factors[k..].iter().map(move |b| b * a);
    let monomials: Vec<Polynomial> = factors.iter().enumerate().flat_map(products).collect();
    x.iter().map(|_| monomials.iter().zip(&mut coefficients).map(|(m, c)| m * c).sum()).collect()
}

/// Endless pseudo-random numbers between -1 and 1, with sixteen decimals.
pub fn decimals(seed: u64) -> impl Iterator<Item = Rational> {
    const UNIT: i64 = 10i64.pow(16);
    // Knuth's linear congruential generator, without its weakest bits.
    let step = |state: &u64| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    let states = std::iter::successors(Some(seed), step).skip(2);
    states.map(|state| Rational::from(((state >> 4) as i64 % (2 * UNIT) - UNIT, UNIT)))
}
