//! Numbers: prime fields, multiprecision scalars, error magnitudes and the vector kernels.

mod ball;
mod compact;
pub(crate) mod decimal;
mod disc;
mod elementary;
pub(crate) mod euclid;
pub(crate) mod fixed;
pub(crate) mod fractions;
mod kernel;
pub(crate) mod lanes;
mod lattice;
mod located;
mod magnitude;
mod prime;
mod radical;
mod random;
pub(crate) mod residues;
mod scalar;
mod seed;
mod units;
pub(crate) mod wide;

pub(crate) use ball::Ball;
pub(crate) use compact::{CompactBall, Short};
pub(crate) use disc::{Disc, Enclosure};
pub(crate) use elementary::Function;
pub(crate) use kernel::Kernel;
pub(crate) use lattice::integer_relations;
pub(crate) use located::{Located, are_apart, is_refined};
pub use magnitude::Magnitude;
pub(crate) use prime::{PrimeField, is_prime};
pub(crate) use radical::{coprime_base, prime_factors};
pub(crate) use random::Random;
pub(crate) use scalar::Scalar;
pub(crate) use seed::Seed;
pub(crate) use units::Bits;
