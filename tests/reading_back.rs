//! Printing and then reading is the identity, and no text makes a reader panic.

use floatgb::{Constant, Polynomial, System, parse, parse_bytes};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

const NAMES: [&str; 14] =
    ["x", "y", "xy", "e", "e3", "I", "i", "pi", "exp", "vars", "α", "x[1]", "x(1,2)", "x_1"];

const PIECES: [&str; 41] = [
    "x", "y", "e", "I", "pi", "2", "0", "1.5", "1e3", "+", "-", "*", "/", "^", "²", "(", ")", "[",
    "]", "=", ",", ";", " ", "\n", "sqrt(", "log(", "vars:", "#", ".", "_", "−", "\r", ":=", "<",
    ">=", "!=", "sin(", "tan(", "/x", "^(1/3)", "&&",
];

fn constant() -> impl Strategy<Value = Constant> {
    let leaf = prop_oneof![
        (-9..9, 1..9).prop_map(|(a, b)| Constant::from(a) / b),
        any::<i128>().prop_map(Constant::from),
        (-1e3..1e3).prop_map(Constant::from),
        select(vec![Constant::i(), Constant::pi(), Constant::e()]),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let functions = select(&["sqrt", "exp", "log", "sin", "cos", "tan"]);
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a + b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a * b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| if b.is_zero() { a } else { a / b }),
            (functions, inner).prop_map(|(f, a)| format!("{f}({a})").parse().unwrap_or(a)),
        ]
    })
    .prop_filter("must have a value", |value| value.to_complex64().is_finite())
}

fn system() -> impl Strategy<Value = System> {
    subsequence(&NAMES, 1..6).prop_shuffle().prop_flat_map(|names| {
        let terms = vec((constant(), vec(0..4u32, names.len())), 0..5);
        let polynomial = terms.prop_map(move |t| Polynomial::from_terms(names.clone(), t).unwrap());
        vec(polynomial, 1..4).prop_map(System::from)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn constants_read_back(value in constant()) {
        prop_assert_eq!(value.to_string().parse(), Ok(value));
    }

    #[test]
    fn systems_read_back(system in system()) {
        prop_assert_eq!(&parse(&system.to_string())?, &system);
        for polynomial in &system {
            prop_assert_eq!(&system.parse_polynomial(&polynomial.to_string())?, polynomial);
        }
    }

    #[test]
    fn systems_with_a_modulus_read_back(
        system in system(),
        prime in select(&[2u64, 65521, (1 << 61) - 1]),
    ) {
        let lines: Vec<String> = system.iter().map(Polynomial::to_string).collect();
        let modular = parse(&format!("{}\n{prime}\n{}", system.vars().join(", "), lines.join(", ")))?;
        prop_assert_eq!((modular.modulus(), &modular[..]), (Some(prime), &system[..]));
        prop_assert_eq!(parse(&modular.to_string())?, modular);
    }

    #[test]
    fn whatever_is_accepted_reads_back(texts in vec(vec(select(&PIECES), 0..9), 50)) {
        for system in texts.iter().filter_map(|text| parse_bytes(text.concat().as_bytes()).ok()) {
            prop_assert_eq!(parse(&system.to_string())?, system);
        }
    }
}

#[test]
fn a_system_with_notes_equals_what_it_prints() {
    let system = floatgb::parse("a + e - 1").unwrap();
    assert_eq!(system.notes().len(), 1);
    assert_eq!(floatgb::parse(&system.to_string()).unwrap(), system);
}
