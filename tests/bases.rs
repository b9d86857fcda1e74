//! What every basis satisfies, and how a run is steered.

mod common;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use common::families::family;
use common::random::{self, seeded};
use common::textbook::Textbook;
use common::{assert_close, exact_basis, in_float_domains, in_number_domains, over, plain, system};
use floatgb::{
    Builder, Cancel, Error, HybridCoeff, Limit, ModularCoeff, Order, Phase, Polynomial, Progress,
    RationalCoeff, System, groebner,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn s_polynomials_reduce_to_zero_and_the_ideal_is_that_of_the_input(
        system in random::system(),
        order in random::order(),
    ) {
        let (textbook, graded) = (Textbook::new(&order), Textbook::new(&Order::DegRevLex));
        let exact = plain(&exact_basis(&system, &order));
        prop_assert!(textbook.is_groebner_basis(&exact));
        prop_assert_eq!(&textbook.basis(&exact), &exact);
        prop_assert!(system.iter().all(|f| textbook.remainder(f, &exact).is_zero()));
        let ideal = graded.basis(&system);
        prop_assert!(exact.iter().all(|g| graded.remainder(g, &ideal).is_zero()));
        in_number_domains!(30, |domain| {
            let basis = groebner(&system, order.clone(), domain).unwrap();
            assert_close(basis.polynomials(), &exact, 30);
        });
    }

    #[test]
    fn modular_bases_are_the_textbooks(
        system in random::system(),
        order in random::order(),
        prime in select(vec![2, 5, 11, 32003, (1 << 31) - 1, (1 << 63) - 25]),
    ) {
        let basis = groebner(&system, order.clone(), ModularCoeff::new(prime).unwrap()).unwrap();
        prop_assert_eq!(plain(&basis), Textbook::modulo(&order, prime).basis(&system));
    }

    #[test]
    fn shuffling_scaling_and_repeating_change_nothing(
        system in random::system(),
        order in random::order(),
        copies in vec((any::<u8>(), random::awkward_fraction()), 9),
    ) {
        let mut copies: Vec<_> = copies.into_iter().zip(system.iter().cycle()).collect();
        copies.sort_by_key(|((place, _), _)| *place);
        let changed: System = copies.into_iter().map(|((_, factor), f)| f * factor).collect();
        let exact = plain(&exact_basis(&system, &order));
        in_number_domains!(20, |domain| {
            let basis = groebner(&changed, order.clone(), domain).unwrap();
            assert_close(basis.polynomials(), &exact, 20);
        });
        let field = ModularCoeff::new((1 << 31) - 1).unwrap();
        let modular = |system| plain(&groebner(system, order.clone(), field).unwrap());
        prop_assert_eq!(modular(&changed), modular(&system));
    }

    /// Raising every variable to one power keeps the order of monomials, and so the basis.
    #[test]
    fn exponents_may_outgrow_their_packing_at_any_step(
        system in random::system(),
        order in random::order(),
        power in select(vec![22, 26, 32, 43, 63, 6_554, 8_192, 10_923]),
    ) {
        let raised = |f: &Polynomial| {
            let terms = f.terms().map(|(c, m)| (c, m.iter().map(|e| e * power).collect::<Vec<_>>()));
            Polynomial::from_terms(f.vars(), terms).unwrap()
        };
        // Without a free variable, other orders would list millions of standard monomials.
        let line = Polynomial::variables(random::VARS)[0].clone();
        let system: System = system.iter().map(|f| f * &line).collect();
        let wanted: Vec<_> = plain(&exact_basis(&system, &order)).iter().map(raised).collect();
        prop_assert_eq!(plain(&exact_basis(&system.iter().map(raised).collect(), &order)), wanted);
    }

    #[test]
    fn dimension_and_degree_of_monomial_ideals(leads in vec([0..4u32, 0..4, 0..4], 0..7)) {
        let monomial = |lead| Polynomial::from_terms(random::VARS, [(1, lead)]).unwrap();
        let zero = monomial(&[0; 3]) * floatgb::Constant::from(0);
        let basis = exact_basis(&leads.iter().map(monomial).chain([zero]).collect(), &Order::Lex);
        // An exponent of 4 is past every lead, so it stands for all higher ones.
        let cube = (0..125u32).map(|k| [k % 5, k / 5 % 5, k / 25]);
        let is_standard = |m: &[u32; 3]| leads.iter().all(|lead| (0..3).any(|k| m[k] < lead[k]));
        let free = |m: [u32; 3]| m.iter().filter(|&&exponent| exponent == 4).count() as isize;
        let standard = cube.filter(is_standard);
        let dimension = standard.clone().map(free).max().unwrap_or(-1);
        prop_assert_eq!(basis.dimension(), dimension);
        prop_assert_eq!(basis.degree(), (dimension <= 0).then(|| standard.count()));
    }
}

#[test]
fn the_families_have_their_known_degrees() {
    let known = [("katsura-6", 64), ("cyclic-5", 70), ("cyclic-6", 156), ("eco-8", 64)];
    for (name, degree) in
        known.into_iter().chain([("noon-4", 73), ("reimer-4", 36), ("dense-5", 32)])
    {
        let basis = groebner(family(name), Order::DegRevLex, HybridCoeff::default()).unwrap();
        assert_eq!(basis.degree(), Some(degree), "{name}");
    }
}

#[test]
fn exponents_outgrow_a_byte_and_a_short_word() {
    for n in [43, 64, 16_384, 32_767, 32_768] {
        // The first S-polynomial doubles an exponent of the input.
        let system = system(&format!("x*y^{n} - 2; x^2 - 3*y^{n}"));
        let m = 2 * n;
        let wanted = over(system.vars(), &format!("y^{n} - x^2/3; x^3 - 6"));
        let lex = over(system.vars(), &format!("y^{} - 4/3; x - 3/2*y^{m}", 3 * n));
        for (order, mut wanted) in [(Order::DegRevLex, wanted), (Order::Lex, lex)] {
            if order == Order::DegRevLex {
                wanted.reverse();
            }
            in_number_domains!(16, |domain| {
                let basis = groebner(&system, order.clone(), domain).unwrap();
                assert_close(basis.polynomials(), &wanted, 16);
                assert_eq!(basis.degree(), Some(3 * n));
            });
        }
    }
}

#[test]
fn an_exponent_outgrows_a_byte_while_a_row_is_reduced() {
    let system = system("x^2 - y^2; x^100*y^100 - 1");
    let wanted = over(system.vars(), "x^2 - y^2; y^200 - 1");
    assert_eq!(plain(&exact_basis(&system, &Order::DegRevLex)), wanted);
}

#[test]
fn threads_do_not_change_a_bit() {
    let system = family("katsura-6");
    let with = |threads| Builder::new().threads(threads);
    in_number_domains!(16, |domain| {
        let run = |threads| with(threads).groebner(&system, Order::DegRevLex, domain).unwrap();
        assert!(plain(&run(1)) == plain(&run(2)), "{domain:?}");
    });
    let large = family("katsura-8");
    let run = |threads| with(threads).groebner(&large, Order::DegRevLex, HybridCoeff::default());
    assert!(format!("{:.30}", run(1).unwrap()) == format!("{:.30}", run(2).unwrap()));
}

#[test]
fn each_phase_reports_progress_and_can_be_cancelled() {
    for phase in [Phase::Basis, Phase::ChangeOfOrder, Phase::Replay, Phase::Reconstruction] {
        let (cancel, reports) = (Cancel::new(), Arc::new(Mutex::new(Vec::<Progress>::new())));
        let (handle, log) = (cancel.clone(), reports.clone());
        let builder = Builder::new().threads(1).cancel_with(&cancel).on_progress(move |progress| {
            log.lock().unwrap().push(progress);
            if progress.phase() == phase {
                handle.cancel();
            }
        });
        let mut result =
            builder.groebner(family("katsura-4"), Order::Lex, RationalCoeff::new()).err();
        if phase == Phase::Replay {
            result =
                builder.groebner(family("katsura-4"), Order::Lex, HybridCoeff::default()).err();
        }
        assert_eq!(result, Some(Error::Cancelled), "{phase}");
        let reports = reports.lock().unwrap();
        assert!(reports.iter().all(|report| report.done() <= report.total()));
        let first = reports.iter().position(|report| report.phase() == phase);
        assert_eq!(first, Some(reports.len() - 1), "the run went on after {phase}");
    }
}

#[test]
fn a_timeout_ends_a_run_that_would_take_hours() {
    let (builder, system) =
        (Builder::new().timeout(Duration::from_millis(20)), family("cyclic-11"));
    in_number_domains!(16, |domain| {
        assert_eq!(builder.groebner(&system, Order::Lex, domain).err(), Some(Error::TimedOut))
    });
}

#[test]
fn a_basis_keeps_its_cancellation_handle() {
    let (cancel, system) = (Cancel::new(), system("x^2 - 2"));
    let builder = Builder::new().cancel_with(&cancel);
    let basis = builder.groebner(&system, Order::Lex, HybridCoeff::default()).unwrap();
    cancel.cancel();
    assert_eq!(basis.contains(&system[0]), Err(Error::Cancelled));
    assert_eq!(basis.cofactors().err(), Some(Error::Cancelled));
}

#[test]
fn each_limit_refuses_and_can_be_raised() {
    let system = family("katsura-3");
    let run = |limit, value| {
        let builder = Builder::new().limit(limit, value);
        builder.groebner(&system, Order::DegRevLex, HybridCoeff::with_digits(20))?.quotient_ring()
    };
    let bounds = [(Limit::Variables, 3, 4), (Limit::Exponent, 1, 2), (Limit::Digits, 19, 20)];
    let more = [(Limit::Roots, 7, 8), (Limit::MatrixSize, 10, 100_000)];
    for (limit, low, enough) in bounds.into_iter().chain(more) {
        let error = run(limit, low).unwrap_err();
        let named =
            matches!(error, Error::Limit { limit: l, allowed, .. } if (l, allowed) == (limit, low));
        assert!(named, "{limit:?}: {error}");
        assert!(run(limit, enough).is_ok(), "{limit:?}");
    }
}

#[test]
fn too_little_precision_is_an_error_and_not_a_basis() {
    let system = system("x + y - 1; x + (1 + 1e-500)*y - 2");
    let wanted = over(system.vars(), "y - 1e500; x + 1e500 - 1");
    in_float_domains!(16, |domain| {
        let short =
            Builder::new().limit(Limit::Precision, 300).groebner(&system, Order::Lex, domain);
        assert!(matches!(short, Err(Error::Precision(_))), "{short:?}");
        assert_close(groebner(&system, Order::Lex, domain).unwrap().polynomials(), &wanted, 16);
    });
}
