//! What is done with a plan, written once for every method: solving, scattering and far fields.

mod engine;
pub mod far_field;
mod guided;
pub mod job;
pub mod outgoing;
pub mod points;
mod radiated;
pub mod scattering;
pub mod session;
mod solution;
