//! What is done with a plan, written once for every method: solving, scattering and far fields.

mod engine;
pub mod far_field;
pub mod job;
pub mod scattering;
pub mod session;
