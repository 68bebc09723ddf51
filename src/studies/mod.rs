//! What is done with a plan, written once for every method: solving, scattering, far fields and
//! gradients. [`spectrum`] has what takes many wavenumbers.

mod engine;
pub mod far_field;
pub mod gradient;
pub mod guided;
pub mod job;
mod open_line;
pub mod outgoing;
pub mod points;
pub mod probes;
mod radiated;
pub mod scattering;
pub mod session;
mod solution;
pub mod sources;
pub mod spectrum;
pub mod transfer;
mod validity;
