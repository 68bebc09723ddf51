//! Rational functions from their values: [`Barycentric`] to interpolate, and [`poles`] for the
//! poles and what lives at them.

mod barycentric;
mod loewner;

pub use barycentric::{Barycentric, Datum, size_of_error};
pub use loewner::{Pole, Snapshot, memory_of_poles, poles};
