//! The equations of the gfloat thesis's four-bar linkage (section 4.1).
//!
//! A crank turns about 0 and a rocker about 1, in the complex plane. Their ends `A` and `B` carry
//! the coupler point `A + (p + qi)(B - A)`. The unknowns are `p`, `q`, and the squared lengths of
//! the crank, the coupler `AB` and the rocker.

use floatgb::{Polynomial, System};

/// The points that the coupler point must pass through.
pub const POINTS: [(f64, f64); 5] =
    [(0.25, 0.25), (0.25, 0.5), (0.25, 0.75), (0.75, 0.25), (0.75, 0.75)];

/// One equation for each point, in `crank, coupler, rocker, p, q`.
pub fn equations() -> System {
    let [crank, coupler, rocker, p, q] =
        Polynomial::variables(["crank", "coupler", "rocker", "p", "q"]);
    let equation = |&(x, y): &(f64, f64)| {
        // With the coupler point at (x, y), a link's length is a linear condition on B - A.
        let link = |x: f64, p: Polynomial, length: &Polynomial| {
            let right = &coupler * (&p * &p + &q * &q) + (x * x + y * y) - length;
            [(&p * x + &q * y) * 2, (&p * y - &q * x) * 2, right]
        };
        let [a, b, u] = link(x, p.clone(), &crank);
        let [c, d, v] = link(x - 1.0, &p - 1, &rocker);
        // Cramer's rule gives B - A, whose squared length is known.
        (&u * &d - &v * &b).pow(2) + (&v * &a - &u * &c).pow(2)
            - &coupler * (&a * &d - &b * &c).pow(2)
    };
    POINTS.iter().map(equation).collect()
}
