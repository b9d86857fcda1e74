//! Each operation on ideals, against the identity that defines it.

mod common;

use common::random::{self, VARS, seeded};
use common::textbook::Textbook;
use common::{assert_close, exact_basis, in_number_domains, over, plain, system};
use floatgb::rug::Rational;
use floatgb::{
    BracketCoeff, Builder, Constant, Error, Evidence, HybridCoeff, Limit, ModularCoeff, Order,
    Polynomial, RationalCoeff, System, eliminate, groebner, intersect, is_groebner_basis, learn,
    saturate, shape,
};
use proptest::collection::vec;
use proptest::prelude::*;

const DRL: Order = Order::DegRevLex;

fn polynomial(degree: usize) -> BoxedStrategy<Polynomial> {
    random::polynomial(random::fraction(), degree)
}

fn combination(factors: &[Polynomial], generators: &[Polynomial]) -> Polynomial {
    factors.iter().zip(generators).map(|(factor, generator)| factor * generator).sum()
}

fn exactly() -> RationalCoeff {
    RationalCoeff::without_primes()
}

/// Whether the ideal of `system`, which is over x, y and z, has every one of `polys`.
fn includes(system: &[Polynomial], polys: &[Polynomial]) -> bool {
    let (textbook, zero) =
        (Textbook::new(&DRL), &Polynomial::variables(VARS)[0] * floatgb::Constant::from(0));
    let basis = textbook.basis(system);
    polys.iter().all(|f| textbook.remainder(&(&zero + f), &basis).is_zero())
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn division_gives_the_normal_form_and_quotients(
        system in random::system(),
        order in random::order(),
        f in polynomial(3),
    ) {
        let exact = exact_basis(&system, &order);
        let remainder = [Textbook::new(&order).remainder(&f, &plain(&exact))];
        let quotients = plain(exact.divide(&f).unwrap().quotients());
        prop_assert_eq!(&(combination(&quotients, &system) + &remainder[0]), &f);
        in_number_domains!(30, |domain| {
            let basis = groebner(&system, order.clone(), domain).unwrap();
            assert_close(&[basis.normal_form(&f).unwrap()], &remainder, 30);
            let division = basis.divide(&f).unwrap();
            assert_close(std::slice::from_ref(division.remainder()), &remainder, 30);
            assert_close(division.quotients(), &quotients, 30);
        });
    }

    #[test]
    fn cofactors_rebuild_the_basis(system in random::system(), order in random::order()) {
        let exact = exact_basis(&system, &order);
        let cofactors: Vec<_> = exact.cofactors().unwrap().iter().map(plain).collect();
        let rebuilt: Vec<_> = cofactors.iter().map(|row| combination(row, &system)).collect();
        prop_assert_eq!(rebuilt, plain(&exact));
        in_number_domains!(30, |domain| {
            let found = groebner(&system, order.clone(), domain).unwrap().cofactors().unwrap();
            assert_close(&found.concat(), &cofactors.concat(), 30);
        });
        let (field, textbook) = (ModularCoeff::new(5).unwrap(), Textbook::modulo(&order, 5));
        let basis = groebner(&system, order.clone(), field).unwrap();
        let rebuild = |row| textbook.image(&combination(&plain(row), &system));
        prop_assert_eq!(basis.cofactors().unwrap().iter().map(rebuild).collect::<Vec<_>>(), plain(&basis));
    }

    #[test]
    fn members_are_told_from_their_neighbours(
        system in random::finite_system(),
        factors in vec(polynomial(2), 3),
    ) {
        let member = combination(&factors, &system);
        let neighbour = &member + 1e-40;
        in_number_domains!(16, |domain| {
            let basis = groebner(&system, DRL, domain).unwrap();
            prop_assert!(basis.normal_forms(&system).unwrap().iter().all(|form| form.is_zero()));
            prop_assert_eq!((basis.contains(&member), basis.contains(&neighbour)), (Ok(true), Ok(false)));
            assert_close(&[basis.normal_form(&neighbour).unwrap()], &[&neighbour - &member], 16);
        });
        let coarse = groebner(&system, DRL, BracketCoeff::with_precision(16)).unwrap();
        prop_assert_eq!((coarse.contains(&member), coarse.contains(&neighbour)), (Ok(true), Ok(false)));
    }

    #[test]
    fn elimination_keeps_what_is_free_of_the_variable(system in random::system(), gone in 0..3usize) {
        let mut vars = VARS.to_vec();
        vars[..=gone].rotate_right(1);
        let zero = &Polynomial::variable_list(vars.clone())[0] * floatgb::Constant::from(0);
        let moved: System = system.iter().map(|f| &zero + f).collect();
        let lex = plain(&exact_basis(&moved, &Order::Lex));
        let free = lex.iter().filter(|g| g.terms().all(|term| term.1[0] == 0));
        let shorten = |g: &Polynomial| {
            Polynomial::from_terms(vars[1..].to_vec(), g.terms().map(|(c, m)| (c, &m[1..]))).unwrap()
        };
        let wanted = Textbook::new(&DRL).basis(&free.map(shorten).collect::<Vec<_>>());
        in_number_domains!(20, |domain| {
            let basis = eliminate(&system, &vars[..1], DRL, domain).unwrap();
            prop_assert_eq!(basis.vars(), &vars[1..]);
            assert_close(basis.polynomials(), &wanted, 20);
        });
    }

    #[test]
    fn an_intersection_lies_in_both_and_has_what_they_share(
        first in vec(polynomial(1), 2),
        second in vec(polynomial(2), 1..3),
        shared in polynomial(2),
    ) {
        let [first, second] = [first, second].map(|polys| [polys, vec![shared.clone()]].concat());
        let both = plain(&intersect(&first, &second, DRL, exactly()).unwrap());
        prop_assert!(includes(&first, &both) && includes(&second, &both));
        let products = first.iter().flat_map(|f| second.iter().map(move |g| f * g));
        prop_assert!(includes(&both, &products.chain([shared]).collect::<Vec<_>>()));
        in_number_domains!(20, |domain| {
            assert_close(intersect(&first, &second, DRL, domain).unwrap().polynomials(), &both, 20)
        });
    }

    #[test]
    fn saturation_divides_out_the_side_condition(system in random::system(), f in polynomial(1)) {
        let spoilt: Vec<Polynomial> = system.iter().zip(0..).map(|(g, k)| g * f.pow(k % 3)).collect();
        let saturated = plain(&saturate(&spoilt, &f, DRL, exactly()).unwrap());
        prop_assert!(includes(&saturated, &system));
        let ideal = exact_basis(&system, &DRL);
        let is_killed = |g| (0..=8).any(|k| ideal.contains(&(f.pow(k) * g)).unwrap());
        prop_assert!(saturated.iter().all(is_killed));
        in_number_domains!(20, |domain| {
            assert_close(saturate(&system, &f, DRL, domain).unwrap().polynomials(), &saturated, 20)
        });
    }

    #[test]
    fn bases_are_recognised_by_buchbergers_criterion(system in random::system(), order in random::order()) {
        let basis = plain(&exact_basis(&system, &order));
        let padded = [&system[..], &basis].concat();
        for polys in [&system[..], &padded, &padded[..padded.len() - 1]] {
            let wanted = Textbook::new(&order).is_groebner_basis(polys);
            in_number_domains!(16, |domain| {
                prop_assert_eq!(is_groebner_basis(polys, order.clone(), domain), Ok(wanted))
            });
        }
    }

    #[test]
    fn a_basis_moves_to_another_order_or_domain(
        system in random::system(),
        from in random::order(),
        to in random::order(),
    ) {
        let moved = groebner(&system, from, HybridCoeff::with_digits(3)).unwrap().change_order(to.clone()).unwrap();
        let exact = plain(&exact_basis(&system, &to));
        assert_close(moved.polynomials(), &exact, 3);
        in_number_domains!(60, |domain| assert_close(moved.in_domain(domain).unwrap().polynomials(), &exact, 60));
        for field in [2, 5, 32003].map(|prime| ModularCoeff::new(prime).unwrap()) {
            let fresh = groebner(&system, to.clone(), field).unwrap();
            prop_assert_eq!(plain(&moved.in_domain(field).unwrap()), plain(&fresh));
        }
    }

    #[test]
    fn the_quotient_ring_multiplies_like_normal_forms(
        system in random::finite_system(),
        order in random::order(),
        f in polynomial(2),
    ) {
        let (basis, textbook) = (exact_basis(&system, &order), Textbook::new(&order));
        let ring = basis.quotient_ring().unwrap();
        let monomial = |exponents| Polynomial::from_terms(VARS, [(1, exponents)]).unwrap();
        let standard: Vec<Polynomial> = ring.standard_monomials().map(monomial).collect();
        prop_assert_eq!(standard.len(), 8);
        for (row, m) in ring.multiplication_matrix(&f).unwrap().into_iter().zip(&standard) {
            let row: Vec<Polynomial> = row.into_iter().map(Polynomial::from).collect();
            prop_assert_eq!(combination(&standard, &row), textbook.remainder(&(&f * m), &plain(&basis)));
        }

        // The minimal polynomial generates the relations of t = f.
        let [t] = Polynomial::variables(["t"]);
        let graph = [&system[..], &[&f - t]].concat();
        let minimal = plain(&eliminate(&graph, &VARS, DRL, exactly()).unwrap());
        in_number_domains!(20, |domain| {
            let ring = groebner(&system, order.clone(), domain).unwrap().quotient_ring().unwrap();
            assert_close(&[ring.minimal_polynomial(&f, "t").unwrap()], &minimal, 20);
        });
    }

    #[test]
    fn a_shape_form_has_the_planted_roots(grid in vec(vec(-2..3i64, 1..4), 3)) {
        let product = |(x, roots): (&Polynomial, &Vec<i64>)| roots.iter().map(|&root| x - root).product();
        let system: System = Polynomial::variables(VARS).iter().zip(&grid).map(product).collect();
        let form = shape(&system, exactly()).unwrap();
        let polys = plain(form.polynomials());
        let [t] = Polynomial::variables([form.variable()]);
        let whole: System = system.iter().cloned().chain(form.linear_form().map(|l| l - t)).collect();
        // It vanishes at every root, and at no other point.
        let distinct = |roots: &Vec<i64>| (-2..3).filter(|k| roots.contains(k)).count();
        let (points, degree) = (grid.iter().map(distinct).product::<usize>(), form.basis().degree().unwrap());
        prop_assert!(degree == points || degree == grid.iter().map(Vec::len).product::<usize>());
        prop_assert!(whole.iter().all(|f| form.basis().contains(f).unwrap()));
        prop_assert!(polys.iter().all(|g| saturate(&whole, g, DRL, exactly()).unwrap().dimension() < 0));
        prop_assert_eq!(polys[0].degree(), degree as u64);
        in_number_domains!(20, |domain| assert_close(shape(&system, domain).unwrap().polynomials(), &polys, 20));
    }
}

#[test]
fn a_long_grid_of_roots_has_a_shape_form() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let system = [(0..45).map(|root| &x - root).product(), &y * (&y - 1)];
    let form = shape(system, RationalCoeff::new()).unwrap();
    assert_eq!(plain(form.polynomials())[0].degree(), 90);
}

#[test]
fn a_curve_has_no_quotient_ring_or_shape_form() {
    let curve = system("x*y - 1");
    let errors = [exact_basis(&curve, &DRL).quotient_ring().err(), shape(&curve, exactly()).err()];
    assert!(errors.iter().all(|e| matches!(e, Some(Error::InfinitelyMany { dimension: 1, .. }))));
}

#[test]
fn a_trace_serves_threads_and_degenerate_instances() {
    let text = "a*x^2 + y^2 + b*x - 1; x*y + c*x + b*y - c";
    let vars = ["x", "y"].map(String::from);
    for order in [DRL, Order::Lex] {
        let family = system(&format!("vars: x, y, a, b, c \n {text}"));
        let trace = learn(family, &["a", "b", "c"], order.clone()).unwrap();
        // Small integers meet most of the ways in which a coefficient of the run can vanish.
        let check = |a: i64| {
            for [b, c] in (0..16).map(|k| [k / 4 - 1, k % 4 - 1]) {
                let put = |text: String, (name, value)| text.replace(name, &format!("({value})"));
                let instance = [('a', a), ('b', b), ('c', c)].into_iter().fold(text.into(), put);
                let exact = plain(&exact_basis(&over(&vars, &instance).into(), &order));
                in_number_domains!(20, |domain| {
                    assert_close(trace.apply([a, b, c], domain).unwrap().polynomials(), &exact, 20)
                });
                let modular = trace.apply([a, b, c], ModularCoeff::new(3).unwrap()).unwrap();
                let textbook = Textbook::modulo(&order, 3);
                assert_eq!(plain(&modular), textbook.basis(&over(&vars, &instance)));
            }
        };
        std::thread::scope(|scope| (-1..3).for_each(|a| drop(scope.spawn(move || check(a)))));

        let apply = |values: [Constant; 3]| trace.apply(values, HybridCoeff::default()).unwrap();
        let generic = apply([Constant::pi(), Constant::i() + 2, Rational::from((5, 7)).into()]);
        assert_eq!((generic.evidence(), generic.notes().len()), (Evidence::Modular, 0));
        assert!(apply([0, 3, 5].map(Constant::from)).notes()[0].contains("afresh"));
        assert!(matches!(trace.apply([1, 2], exactly()), Err(Error::Invalid(_))));
    }
}

#[test]
fn a_zero_remainder_needs_no_extra_precision() {
    let (system, builder) = (system("x^2 - 1/3"), Builder::new().limit(Limit::Precision, 300));
    let basis = builder.groebner(&system, DRL, HybridCoeff::default()).unwrap();
    assert_eq!(basis.normal_form(&system[0].pow(2)).map(|form| form.is_zero()), Ok(true));
    assert!(basis.divide(&(&system[0] + 1)).is_ok());
}
