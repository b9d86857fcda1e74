//! The examples of the papers, against the references in `tests/corpus`.

mod common;

use common::{agreement, assert_close, in_float_domains, in_number_domains, over, plain, system};
use floatgb::{
    BracketCoeff, EfloatCoeff, Evidence, HybridCoeff, ModularCoeff, Order, Polynomial,
    RationalCoeff, System, groebner, least_precision, shape,
};

struct Paper {
    name: String,
    system: System,
    counts: String,
    /// The two words of each heading, and the polynomials under it.
    blocks: Vec<(String, String, Vec<Polynomial>)>,
}

/// The examples whose names begin with `prefix`.
fn papers(prefix: &str) -> Vec<Paper> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    let read = |file: String| std::fs::read_to_string(folder.join(file)).unwrap().replace('\r', "");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let names = files.filter_map(|file| Some(file.to_str()?.strip_suffix(".poly")?.to_owned()));
    let paper = |name: String| {
        let (system, text) = (system(&read(format!("{name}.poly"))), read(format!("{name}.bases")));
        let (counts, blocks) = text.split_once("\n\n").unwrap();
        let block = |block: &str| {
            let (heading, polys) = block.split_once('\n').unwrap();
            let (first, second) = heading.split_once(' ').unwrap();
            (first.to_owned(), second.to_owned(), over(system.vars(), polys))
        };
        let blocks = blocks.split("\n\n").map(block).collect();
        Paper { name, system, counts: counts.to_owned(), blocks }
    };
    let papers: Vec<Paper> = names.filter(|name| name.starts_with(prefix)).map(paper).collect();
    assert!(!papers.is_empty());
    papers
}

impl Paper {
    fn bases(&self) -> impl Iterator<Item = (Order, &str, &[Polynomial])> {
        self.blocks.iter().filter_map(|(order, kind, polys)| {
            let known = [Order::Lex, Order::DegLex, Order::DegRevLex];
            Some((known.into_iter().find(|known| known.to_string() == *order)?, &**kind, &**polys))
        })
    }
}

#[test]
fn every_domain_finds_the_reference_bases() {
    for paper in papers("") {
        let system = &paper.system;
        for (order, kind, wanted) in paper.bases() {
            println!("{} {order} {kind}", paper.name);
            if let Ok(modulus) = kind.parse() {
                let basis = groebner(system, order, ModularCoeff::new(modulus).unwrap()).unwrap();
                assert_eq!(plain(&basis), wanted);
                continue;
            }
            in_float_domains!(30, |domain| {
                let basis = groebner(system, order.clone(), domain).unwrap();
                assert_close(basis.polynomials(), wanted, 30);
                assert_eq!(basis.evidence(), Evidence::Modular);
                let degree = basis.degree().map_or("infinite".to_owned(), |d| d.to_string());
                assert_eq!(format!("{} {degree}", basis.dimension()), paper.counts);
            });
            if kind == "exact" {
                assert_eq!(plain(&groebner(system, order, RationalCoeff::new()).unwrap()), wanted);
            }
        }
    }
}

#[test]
fn one_run_at_a_hundred_digits_suffices_for_the_papers_that_fix_the_precision() {
    for paper in papers("shirayanagi").into_iter().chain(papers("sasaki-kako")) {
        for (order, _, wanted) in paper.bases() {
            let brackets =
                groebner(&paper.system, order.clone(), BracketCoeff::with_precision(100));
            assert_close(brackets.unwrap().polynomials(), wanted, 30);
            let efloats = groebner(&paper.system, order, EfloatCoeff::with_precision(100)).unwrap();
            assert_close(efloats.polynomials(), wanted, 30);
            assert_eq!(efloats.evidence(), Evidence::Unchecked);
        }
    }
}

#[test]
fn the_least_precision_is_the_first_with_the_reference_support() {
    for paper in papers("shirayanagi") {
        let (order, _, wanted) = paper.bases().next().unwrap();
        let is_right = |&digits: &u32| {
            let domain = BracketCoeff::with_precision(digits);
            groebner(&paper.system, order.clone(), domain).is_ok_and(|basis| {
                let is_right = agreement(&plain(&basis), wanted).is_some();
                assert_eq!(basis.check_support(), Ok(is_right));
                is_right
            })
        };
        let right: Vec<u32> = (1..=40).filter(is_right).collect();
        assert_eq!(least_precision(&paper.system, order.clone()), Ok(right[0]), "{}", paper.name);
        assert!((20..=40).all(|digits| right.contains(&digits)), "{}: {right:?}", paper.name);
    }
}

#[test]
fn shape_forms_are_moritsugus() {
    for paper in papers("moritsugu") {
        let (_, variable, wanted) = paper.blocks.iter().find(|block| block.0 == "shape").unwrap();
        in_number_domains!(30, |domain| {
            let form = shape(&paper.system, domain).unwrap();
            assert_eq!(form.variable(), variable);
            let text: Vec<String> = wanted.iter().map(Polynomial::to_string).collect();
            assert_close(form.polynomials(), &over(form.basis().vars(), &text.join(";")), 30);
        });
    }
}

#[test]
fn one_digit_of_the_hybrid_still_has_the_right_support() {
    for paper in papers("") {
        let (order, _, wanted) = paper.bases().next().unwrap();
        let basis = groebner(&paper.system, order, HybridCoeff::with_digits(1)).unwrap();
        assert_close(basis.polynomials(), wanted, 1);
    }
}
