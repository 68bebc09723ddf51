//! What takes many wavenumbers: sweeps, resonances and pulses.
//!
//! All of them solve through a [`Bench`](bench::Bench), which runs the wavenumbers side by side.

pub mod bench;
pub mod measures;
pub mod pulse;
pub mod resonances;
mod sampling;
pub mod sweep;
