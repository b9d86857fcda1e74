//! Greatest common divisors, exact and approximate.
