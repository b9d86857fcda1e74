use num_complex::Complex64;

use super::lifting::Lifting;
use super::walk::{End, mixed_cells};
use super::{Grouping, Subdivision, Support, walk::Cell};
use crate::arith::Random;
use crate::runtime::control::{Cancel, Control};
use crate::runtime::error::Error;

fn subdivide(supports: &[Support], seed: u64) -> Subdivision {
    Subdivision::new(supports, seed, u64::MAX, &Control::default()).unwrap().unwrap()
}

fn cyclic(size: usize) -> Vec<Support> {
    let run = |start, length| (0..size).map(|k| u32::from((k + start) % size < length)).collect();
    let sums = (1..size).map(|length| (0..size).map(|start| run(start, length)).collect());
    sums.chain([vec![vec![1; size], vec![0; size]]]).collect()
}

/// Each player has two variables, and two equations that are linear in those of each other player.
fn game(players: usize) -> Vec<Support> {
    let term = |choice: usize| -> Vec<u32> {
        let digit = |k: usize| choice / 3usize.pow(k as u32 / 2) % 3;
        (0..2 * players).map(|k| u32::from(digit(k) == k % 2 + 1)).collect()
    };
    let terms = || (0..3usize.pow(players as u32)).map(term);
    (0..2 * players).map(|k| terms().filter(|t| t[k] + t[k ^ 1] == 0).collect()).collect()
}

fn random_supports(seed: u64) -> Vec<Support> {
    let mut random = Random::new(seed);
    let size = 2 + random.below(5);
    let exponents = 2 + random.below(4);
    let support = |_| {
        let terms = 2 + random.below(6);
        let term = |_| (0..size).map(|_| random.below(exponents) as u32).collect();
        let mut support: Support = (0..terms).map(term).collect();
        support.sort();
        support.dedup();
        support
    };
    (0..size).map(support).collect()
}

#[test]
fn mixed_volumes_are_the_known_ones() {
    for (size, volume) in [(1, 1), (3, 6), (4, 16), (5, 70), (6, 156), (7, 924), (8, 2560)] {
        assert_eq!(subdivide(&cyclic(size), 1).volume(), volume);
    }
    assert_eq!(subdivide(&game(4), 1).volume(), 297);
    // From `gfan _mixedvolume`.
    for (seed, volume) in (0..).zip([406, 248, 154, 10, 680, 126, 54, 4, 3628, 6291, 0, 18]) {
        assert_eq!(subdivide(&random_supports(seed), seed).volume(), volume);
    }
}

#[test]
fn heights_full_of_ties_lose_no_cell() {
    for supports in (0..200).map(random_supports).chain([cyclic(6), game(3)]) {
        let volume = subdivide(&supports, 0).volume();
        for bits in 0..3 {
            let lifting = Lifting::new(&supports, bits, &mut Random::new(5)).unwrap();
            let end = mixed_cells(&lifting, &mut { u64::MAX }, &Control::default()).unwrap();
            let End::Cells(cells) = end else { panic!("no cells for {supports:?}") };
            assert_eq!(cells.iter().map(Cell::volume).sum::<u64>(), volume);
        }
    }
}

#[test]
fn flat_supports_have_no_cells() {
    let line = vec![vec![0, 0], vec![1, 1], vec![3, 3]];
    for other in [line.clone(), vec![vec![2, 1]], Vec::new()] {
        assert_eq!(subdivide(&[line.clone(), other], 0).volume(), 0);
    }
}

#[test]
fn large_exponents_are_exact_or_refused() {
    let fermat = |degree: u32| vec![vec![vec![0, 0], vec![degree, 0], vec![0, degree]]; 2];
    assert_eq!(subdivide(&fermat(1000), 0).volume(), 1_000_000);
    for degree in [1 << 12, 1 << 16, 1 << 24, i32::MAX as u32, u32::MAX] {
        let found = Subdivision::new(&fermat(degree), 0, u64::MAX, &Control::default()).unwrap();
        assert!(found.is_none_or(|found| found.volume() == u64::from(degree).pow(2)));
    }
}

#[test]
fn a_budget_or_a_cancellation_stops_the_walk() {
    assert!(Subdivision::new(&cyclic(16), 0, 1_000_000, &Control::default()).unwrap().is_none());
    let cancel = Cancel::new();
    cancel.cancel();
    let control = Control { cancel: Some(cancel), ..Control::default() };
    assert!(matches!(Subdivision::new(&cyclic(16), 0, u64::MAX, &control), Err(Error::Cancelled)));
}

#[test]
fn starts_are_all_roots_of_the_terms_without_a_power() {
    let mut random = Random::new(9);
    for supports in (0..12).map(random_supports) {
        let mut unit = |_: &Vec<u32>| Complex64::cis(3.0 * random.signed_unit());
        let coefficients: Vec<Vec<_>> =
            supports.iter().map(|support| support.iter().map(&mut unit).collect()).collect();
        let subdivision = subdivide(&supports, 2);
        for cell in subdivision.cells() {
            let powers = subdivision.powers(cell);
            assert!(powers.iter().flatten().all(|&power| power == 0.0 || power >= 1.0));
            let starts = subdivision.starts(cell, &coefficients);
            assert_eq!(starts.len() as u64, cell.volume());
            for (k, x) in starts.iter().enumerate() {
                let is_apart =
                    |y: &Vec<Complex64>| x.iter().zip(y).any(|(a, b)| (a - b).l1_norm() > 1e-6);
                assert!(starts[..k].iter().all(is_apart));
                for (i, support) in supports.iter().enumerate() {
                    let term = |j: usize| {
                        x.iter()
                            .zip(&support[j])
                            .fold(coefficients[i][j], |c, (x, &e)| c * x.powu(e))
                    };
                    let kept: Vec<usize> =
                        (0..support.len()).filter(|&j| powers[i][j] == 0.0).collect();
                    assert!(kept.len() == 2 && (term(kept[0]) + term(kept[1])).norm() < 1e-9);
                }
            }
        }
    }
}

#[test]
fn the_players_of_a_game_are_its_groups() {
    let grouping = Grouping::search(&game(4), u64::MAX, &Control::default()).unwrap();
    assert_eq!(grouping.groups, [[0, 1], [2, 3], [4, 5], [6, 7]]);
    assert_eq!(grouping.degrees[2], [1, 0, 1, 1]);
    assert_eq!(grouping.bezout, 297);
    assert_eq!(Grouping::search(&game(4), 0, &Control::default()).unwrap().bezout, 3u64.pow(8));
}

#[test]
fn a_grouping_counts_between_the_mixed_volume_and_the_total_degree() {
    for supports in (0..50).map(random_supports) {
        let search = |budget| Grouping::search(&supports, budget, &Control::default()).unwrap();
        let bounds = subdivide(&supports, 0).volume()..=search(0).bezout;
        assert!(bounds.contains(&search(u64::MAX).bezout));
    }
}
