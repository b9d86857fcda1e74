//! Roots that are known exactly, and their comparison with an answer.

use floatgb::rug::{Complex, Float};
use floatgb::{Constant, Polynomial, Root, Solutions};

use super::{distance, number, size, value};

/// A point and its multiplicity.
pub type Planted = (Vec<Constant>, usize);

/// Points between semicolons, each as `x, y` or as `x, y @ multiplicity`.
pub fn points(text: &str) -> Vec<Planted> {
    let point = |text: &str| {
        let (point, multiplicity) = text.split_once('@').unwrap_or((text, "1"));
        (point.split(',').map(number).collect(), multiplicity.trim().parse().unwrap())
    };
    text.split(';').map(point).collect()
}

/// Whether `point` lies within the radii of `root`, both as numbers and as text.
fn holds(root: &Root, point: &[Constant]) -> bool {
    let read = |text: &String| Float::with_val(2000, Float::parse(text).unwrap());
    let (mids, radii) = (root.point(), root.radii());
    let (texts, printed_radii) = (root.point_text(), root.radius_text());
    point.iter().map(value).enumerate().all(|(k, x)| {
        let printed = Complex::with_val(2000, (read(&texts[k][0]), read(&texts[k][1])));
        let reference_error = size(&x) * 1e-245;
        distance(&mids[k], &x) <= reference_error + &radii[k]
            && distance(&printed, &x) <= read(&printed_radii[k])
    })
}

#[track_caller]
pub fn assert_roots(found: &Solutions, wanted: &[Planted]) {
    assert_eq!(found.len(), wanted.len(), "{found}");
    for (point, multiplicity) in wanted {
        let holders: Vec<&Root> = found.iter().filter(|root| holds(root, point)).collect();
        let [root] = holders[..] else { panic!("{point:?} is in {holders:?} of\n{found}") };
        assert_eq!(root.multiplicity(), *multiplicity, "{root}");
        assert_eq!(root.is_real(), point.iter().all(|x| value(x).imag().is_zero()), "{root}");
        assert!(root.is_certified());
        for (x, radius) in root.point().iter().zip(root.radii()) {
            assert!(radius <= size(x) * 10f64.powi(-(root.digits() as i32)), "{root}");
        }
    }
}

/// The product of `form - value` over the values, each as often as it is multiple.
pub fn vanishing(form: &Polynomial, values: &[Planted]) -> Polynomial {
    values.iter().map(|(value, m)| (form - value[0].clone()).pow(*m as u32)).product()
}

/// Each choice of one value from each list, with the product of their multiplicities.
pub fn grid(lists: &[Vec<Planted>]) -> Vec<Planted> {
    lists.iter().fold(vec![(Vec::new(), 1)], |points, list| {
        let pairs = points.iter().flat_map(|point| list.iter().map(move |value| (point, value)));
        pairs.map(|(point, value)| ([&point.0[..], &value.0].concat(), point.1 * value.1)).collect()
    })
}
