//! One polynomial of high degree: clusters, multiple roots, sparse terms and wide ranges.

mod common;

use common::random::seeded;
use common::{number, system};
use floatgb::rug::{Complex, Float, Rational};
use floatgb::{Builder, Constant, Error, Limit, Polynomial, Root, Solutions, solve};
use proptest::prelude::*;

const REFERENCE_DIGITS: u32 = 1200;
const REFERENCE_BITS: u32 = 4000;

/// Whether `x` lies within the radius of `root`, both as a number and as text.
fn holds(root: &Root, x: &Complex) -> bool {
    let read = |text: &String| Float::with_val(REFERENCE_BITS, Float::parse(text).unwrap());
    let distance = |y: Complex| Complex::with_val(REFERENCE_BITS, x - y).abs().real().clone();
    let [re, im] = &root.point_text()[0];
    distance(root.point().remove(0)) <= root.radii()[0]
        && distance((read(re), read(im)).into()) <= read(&root.radius_text()[0])
}

#[track_caller]
fn assert_finds(planted: &[(Constant, usize)], digits: u32) -> Solutions {
    let [x] = Polynomial::variables(["x"]);
    let factor = |(root, power): &(Constant, usize)| (&x - root.clone()).pow(*power as u32);
    let polynomial: Polynomial = planted.iter().map(factor).product();
    let found = Builder::new().digits(digits).solve([polynomial]).unwrap();
    assert_eq!(found.len(), planted.len());
    for (value, multiplicity) in planted {
        let x = value.to_complex(REFERENCE_DIGITS).unwrap();
        let holders: Vec<&Root> = found.iter().filter(|root| holds(root, &x)).collect();
        let [root] = holders[..] else { panic!("{value} is in {holders:?}") };
        assert_eq!((root.multiplicity(), root.is_real()), (*multiplicity, x.imag().is_zero()));
        let unit = Float::with_val(64, Float::u_pow_u(10, root.digits())).recip();
        assert!(root.digits() >= digits && root.radii()[0] <= unit * x.abs().real());
    }
    let mut texts: Vec<_> = found.iter().map(Root::point_text).collect();
    texts.sort();
    assert!(texts.windows(2).all(|pair| pair[0] != pair[1]));
    found
}

/// Each root is an earlier one plus a step of any size, so clusters nest.
fn nested_roots() -> impl Strategy<Value = Vec<(Constant, usize)>> {
    let step = (any::<prop::sample::Index>(), 1..30i32, -30..5i32, -1..2i32, 0..12usize);
    (prop::collection::vec(step, 24..32), any::<bool>()).prop_map(|(steps, is_real)| {
        let mut roots = vec![([Rational::from((1, 3)), Rational::new()], 1)];
        for (parent, digits, exponent, slope, luck) in steps {
            let step = number(&format!("{digits}e{exponent}")).as_rational().unwrap().clone();
            let [re, im] = parent.get(&roots).0.clone();
            let root = [re + &step, im + step * slope * i32::from(!is_real)];
            if roots.iter().all(|known| known.0 != root) {
                roots.push((root, if luck == 0 && is_real { 3 } else { 1 }));
            }
        }
        let constant = |[re, im]: [Rational; 2]| number(&format!("{re} + ({im})*I"));
        roots.into_iter().map(|(root, power)| (constant(root), power)).collect()
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn nested_clusters_are_resolved(planted in nested_roots(), digits in 1..60u32) {
        assert_finds(&planted, digits);
    }
}

#[test]
fn only_the_roots_of_a_cluster_get_more_digits() {
    let mut planted: Vec<_> = (1..30).map(|k| (Constant::from(k), 1)).collect();
    planted.extend(["1/3", "1/3 + 1e-400", "1/3 - 1e-400*I"].map(|root| (number(root), 1)));
    for root in assert_finds(&planted, 16).iter() {
        let is_close = root.to_complex64()[0].re < 0.5;
        assert!(if is_close { (400..410).contains(&root.digits()) } else { root.digits() == 16 });
    }
}

#[test]
fn multiple_roots_with_any_constants() {
    let plant = |roots: &[(&str, usize)]| -> Vec<_> {
        roots.iter().map(|&(root, power)| (number(root), power)).collect()
    };
    assert_finds(&plant(&[("1", 150), ("-2/3", 100), ("1 + 1e-40", 2), ("5", 1)]), 30);
    assert_finds(&plant(&[("sqrt(2)", 9), ("I", 7), ("1/3", 6), ("1/3 + 1e-30", 2), ("5", 1)]), 30);
    assert_finds(&plant(&[("pi", 24)]), 16);
}

#[test]
fn a_root_at_zero_is_exact_even_behind_an_identity() {
    for (text, others) in [("x^5000", 0), ("x^40 - 2*x^30 + (sin(1)^2 + cos(1)^2 - 1)*x", 10)] {
        let found = solve(system(text)).unwrap();
        let zero = found.iter().find(|root| root.point()[0].is_zero()).unwrap();
        assert_eq!((found.len(), zero.multiplicity()), (others + 1, found.degree() - others));
        assert!(zero.radii()[0].is_zero());
    }
}

#[test]
fn mignottes_close_pair_is_real_and_at_its_known_distance() {
    let found = solve(system("x^400 - 2*(100*x - 1)^2")).unwrap();
    assert_eq!((found.len(), found.real().len()), (400, 4));
    // 100 x - 1 = ±x^200 / sqrt(2), and x is 1/100 to 400 digits.
    let gap = found[2].point()[0].real().clone() - found[1].point()[0].real();
    let scaled = gap * Float::with_val(64, Float::u_pow_u(100, 201));
    assert!((scaled.to_f64() - 2f64.sqrt()).abs() < 1e-9);
}

#[test]
fn roots_far_beyond_the_doubles_and_many_digits() {
    let planted: Vec<_> = (-12..13).map(|k| (number(&format!("3e{}", 90 * k)), 1)).collect();
    assert_finds(&planted, 16);
    assert_finds(&(1..26).map(|k| (number(&format!("{k}/7")), 1)).collect::<Vec<_>>(), 1000);
}

#[test]
fn a_cluster_beyond_the_limit_of_precision_is_an_error() {
    let builder = Builder::new().limit(Limit::Precision, 300);
    assert!(matches!(builder.solve(system("x^400 - 2*(100*x - 1)^2")), Err(Error::Precision(_))));
}
