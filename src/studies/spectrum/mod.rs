//! Studies over many wavenumbers: sweeps, resonances and pulses. All solve through a
//! [`FrequencyLoop`](frequency_loop::FrequencyLoop), which runs the wavenumbers side by side.

pub mod frequency_loop;
pub mod observables;
pub mod pulse;
pub mod resonances;
mod sampling;
pub mod stack;
pub mod sweep;
