//! A domain, a zero test and an order of one's own, through the public interface alone.

mod common;

use std::cmp::Ordering;

use common::random::{self, seeded};
use common::textbook::Textbook;
use common::{assert_close, over, plain, system};
use floatgb::{
    Bracket, BracketCoeff, Builder, Coefficient, Constant, Error, Evidence, HybridCoeff, Magnitude,
    Matrix, MonomialOrder, Order, Reduction, Verdict, ZeroTest, groebner,
};
use proptest::prelude::*;

/// The rationals with `I`.
#[derive(Clone, Debug)]
struct Gaussian;

/// The same field with a bulk operation of its own.
#[derive(Clone, Debug)]
struct DenseGaussian;

macro_rules! gaussian_arithmetic {
    () => {
        type Value = Constant;

        fn embed(&self, constant: &Constant) -> Result<Constant, Error> {
            let refuse = || Error::not_in_domain(constant, "Q(I)", "use the hybrid domain");
            constant.to_gaussian().map(|_| constant.clone()).ok_or_else(refuse)
        }

        fn zero(&self) -> Constant {
            0.into()
        }

        fn one(&self) -> Constant {
            1.into()
        }

        fn add(&self, a: &Constant, b: &Constant) -> Constant {
            a + b
        }

        fn sub(&self, a: &Constant, b: &Constant) -> Constant {
            a - b
        }

        fn mul(&self, a: &Constant, b: &Constant) -> Constant {
            a * b
        }

        fn inverse(&self, a: &Constant) -> Option<Constant> {
            (!a.is_zero()).then(|| self.one() / a)
        }

        fn is_zero(&self, value: &Constant) -> Verdict {
            if value.is_zero() { Verdict::Zero } else { Verdict::NonZero }
        }

        fn write(&self, out: &mut String, value: &Constant, _: Option<u32>) {
            out.push_str(&value.to_string());
        }

        fn to_constant(&self, value: &Constant) -> Option<Constant> {
            Some(value.clone())
        }

        fn evidence(&self) -> Evidence {
            Evidence::Exact
        }
    };
}

impl Coefficient for Gaussian {
    gaussian_arithmetic!();
}

impl Coefficient for DenseGaussian {
    gaussian_arithmetic!();

    fn reduce_rows(&self, matrix: &Matrix<'_, Constant>) -> Result<Reduction<Constant>, Error> {
        let clear = |row: &mut Vec<Constant>, lead: usize, pivot: &[Constant]| {
            let factor = row[lead].clone();
            let entries = row.iter_mut().zip(pivot).filter(|entry| !entry.1.is_zero());
            entries.for_each(|(target, value)| self.sub_product(target, &factor, value));
        };
        let lead_of = |row: &[Constant]| row.iter().position(|value| !value.is_zero());
        let mut rows: Vec<Vec<Constant>> = Vec::new();
        for given in matrix.rows() {
            let mut row = vec![self.zero(); matrix.width()];
            given.entries().for_each(|(column, value)| row[column] = value.clone());
            for (lead, tail) in (0..row.len()).filter_map(|k| Some((k, matrix.pivot(k)?))) {
                let factor = std::mem::replace(&mut row[lead], self.zero());
                tail.entries().for_each(|(k, value)| self.sub_product(&mut row[k], &factor, value));
            }
            if matrix.is_echelon() {
                rows.iter().for_each(|pivot| clear(&mut row, lead_of(pivot).unwrap(), pivot));
                let Some(lead) = lead_of(&row) else { continue };
                row = row.iter().map(|value| value / &row[lead]).collect();
                rows.iter_mut().for_each(|earlier| clear(earlier, lead, &row));
            }
            rows.push(row);
        }
        if matrix.is_echelon() {
            rows.sort_by_key(|row| lead_of(row));
        }
        let sparse = |row| (0u32..).zip(row).filter(|entry: &(_, Constant)| !entry.1.is_zero());
        Ok(rows.into_iter().map(|row| sparse(row).unzip()).collect())
    }
}

/// By total degree, then by the exponent of the last variable, and so on backwards.
#[derive(Debug)]
struct GradedBackwards;

impl MonomialOrder for GradedBackwards {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let degree = |monomial: &[u32]| monomial.iter().sum::<u32>();
        degree(a).cmp(&degree(b)).then_with(|| a.iter().rev().cmp(b.iter().rev()))
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_sixth_domain_and_an_own_order_give_the_textbook_basis(
        system in random::system(),
        shift in random::gaussian(),
    ) {
        let mut polys = system.to_vec();
        polys[0] += shift;
        let wanted = Textbook::new(&GradedBackwards).basis(&polys);
        let basis = groebner(&polys, GradedBackwards, Gaussian).unwrap();
        prop_assert_eq!((basis.evidence(), basis.order()), (Evidence::Exact, None));
        prop_assert_eq!(&plain(&basis), &wanted);
        prop_assert_eq!(&over(basis.vars(), &basis.to_string()), &wanted);
        prop_assert!(polys.iter().all(|f| basis.contains(f).unwrap()));
        prop_assert_eq!(&plain(&groebner(&polys, GradedBackwards, DenseGaussian).unwrap()), &wanted);

        let hybrid = groebner(&polys, GradedBackwards, HybridCoeff::default()).unwrap();
        assert_close(hybrid.polynomials(), &wanted, 16);
        prop_assert_eq!(&plain(&hybrid.in_domain(Gaussian).unwrap()), &wanted);
    }
}

/// Zero below `noise` times what was added up, and undecided up to a thousand times that.
#[derive(Debug)]
struct Threshold {
    noise: f64,
}

impl ZeroTest<BracketCoeff> for Threshold {
    fn coefficient(&self, _: &BracketCoeff, value: &Bracket, scale: Magnitude) -> Verdict {
        match value.to_complex64().norm() / (scale.to_f64() * self.noise) {
            ..1.0 => Verdict::Zero,
            ..1000.0 => Verdict::Undecided,
            _ => Verdict::NonZero,
        }
    }
}

#[test]
fn an_own_zero_test_decides_the_structure() {
    let nearly = system("x*(3*x - 1); x - 0.3333333333");
    let with = |noise| {
        let builder = Builder::new().zero_test(Threshold { noise });
        builder.groebner(&nearly, Order::Lex, BracketCoeff::with_precision(30))
    };
    let loose = with(1e-6).unwrap();
    assert_close(loose.polynomials(), &over(nearly.vars(), "x - 1/3"), 9);
    assert_eq!(loose.evidence(), Evidence::Unchecked);
    assert_eq!(loose.contains(&nearly[0]), Ok(true));
    assert_eq!(loose.check_support(), Ok(false));
    assert!(matches!(with(1e-12), Err(Error::Precision(_))));
    assert_eq!(with(1e-20).unwrap().to_string(), "1;");
}

#[test]
fn an_own_domain_refuses_in_its_own_words() {
    let error = groebner(system("x + pi"), Order::Lex, Gaussian).unwrap_err();
    assert_eq!(error.to_string(), "pi has no value in Q(I); use the hybrid domain");
}

#[test]
fn an_order_in_which_one_is_not_least_is_refused() {
    #[derive(Debug)]
    struct Local;

    impl MonomialOrder for Local {
        fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
            b.cmp(a)
        }
    }

    assert!(matches!(groebner(system("x - x^2"), Local, Gaussian), Err(Error::Invalid(_))));
}
