//! Errors, warnings, boxes of nodes, memory limits, threads and vector instructions.

pub mod budget;
mod complex;
pub mod error;
pub mod memo;
pub mod memory;
pub mod shape;
pub mod simd;
#[allow(unsafe_code)]
pub mod system;
pub mod warning;
pub mod workers;

pub use complex::{C64, I, ONE, ZERO, largest_modulus};
