//! A coefficient domain of one's own: the field with nine elements.

use floatgb::rug::Rational;
use floatgb::{
    Coefficient, Constant, Error, Evidence, Monic, Order, Verdict, groebner, parse, solve_in,
};

/// The numbers `a + b*I` modulo 3, where -1 has no other square root.
#[derive(Clone, Debug)]
struct Nine;

impl Coefficient for Nine {
    type Value = [u32; 2];

    fn embed(&self, constant: &Constant) -> Result<[u32; 2], Error> {
        // Modulo 3, every denominator but 0 is its own inverse.
        let residue = |part: Rational| {
            let denominator = part.denom().mod_u(3);
            (denominator != 0).then(|| part.numer().mod_u(3) * denominator % 3)
        };
        let value = constant.to_gaussian().and_then(|(re, im)| Some([residue(re)?, residue(im)?]));
        value.ok_or_else(|| Error::not_in_domain(constant, "GF(9)", "write it as a + b*I"))
    }

    fn zero(&self) -> [u32; 2] {
        [0, 0]
    }

    fn one(&self) -> [u32; 2] {
        [1, 0]
    }

    fn add(&self, [a, b]: &[u32; 2], [c, d]: &[u32; 2]) -> [u32; 2] {
        [(a + c) % 3, (b + d) % 3]
    }

    fn sub(&self, left: &[u32; 2], [c, d]: &[u32; 2]) -> [u32; 2] {
        self.add(left, &[2 * c, 2 * d])
    }

    fn mul(&self, [a, b]: &[u32; 2], [c, d]: &[u32; 2]) -> [u32; 2] {
        [(a * c + 2 * b * d) % 3, (a * d + b * c) % 3]
    }

    fn inverse(&self, value: &[u32; 2]) -> Option<[u32; 2]> {
        (1..9).map(|k| [k % 3, k / 3]).find(|other| self.mul(value, other) == self.one())
    }

    fn is_zero(&self, value: &[u32; 2]) -> Verdict {
        if *value == self.zero() { Verdict::Zero } else { Verdict::NonZero }
    }

    fn write(&self, out: &mut String, &[a, b]: &[u32; 2], _digits: Option<u32>) {
        out.push_str(&(Constant::i() * b + a).to_string());
    }

    /// The one method that solving needs. A field this small can try each element.
    fn roots(&self, polynomial: &Monic<'_, [u32; 2]>) -> Result<Vec<[u32; 2]>, Error> {
        let value = |x: &[u32; 2]| {
            polynomial
                .coefficients()
                .iter()
                .fold(self.zero(), |sum, c| self.add(&self.mul(&sum, x), c))
        };
        Ok((0..9).map(|k| [k % 3, k / 3]).filter(|x| value(x) == self.zero()).collect())
    }

    fn characteristic(&self) -> u64 {
        3
    }

    fn evidence(&self) -> Evidence {
        Evidence::Exact
    }
}

/// The points of a curve over the field, whose elements are the roots of `x^9 - x`.
fn count_points(curve: &str) -> Result<usize, Error> {
    let system = parse(&format!("x^9 - x; y^9 - y; {curve}"))?;
    let basis = groebner(&system, Order::DegRevLex, Nine)?;
    println!("{basis}");
    let points = solve_in(&basis, Nine)?;
    println!("{points}");
    Ok(points.len())
}

fn main() -> Result<(), Error> {
    let curve = "y^2 = x^3 + I*x + 1";
    println!("{curve} has {} points over GF(9)", count_points(curve)?);
    Ok(())
}

#[test]
fn the_counts_are_those_of_trying_every_point() -> Result<(), Error> {
    let elements = || (0..9).map(|k| [k % 3, k / 3]);
    let cubic = |x| Nine.add(&Nine.mul(&Nine.add(&Nine.mul(&x, &x), &[0, 1]), &x), &[1, 0]);
    let above = |x| elements().filter(|y| Nine.mul(y, y) == cubic(x)).count();
    assert_eq!(count_points("y^2 = x^3 + I*x + 1")?, elements().map(above).sum::<usize>());
    // The Hermitian curve over the field with q^2 elements has q^3 affine points.
    assert_eq!(count_points("y^3 + y = x^4")?, 27);
    assert!(matches!(count_points("x/3"), Err(Error::NotInDomain { .. })));
    assert_eq!(solve_in(parse("(x^2 + 1)^3")?, Nine)?[0].to_string(), "x = I (multiplicity 3)");
    main()
}
