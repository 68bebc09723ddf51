//! The integration tests, as one program so that they link once.

mod automatic;
mod dispersion;
mod exterior;
mod fast;
mod free_space;
mod header;
mod matrix;
mod reference;
mod scattering;
mod space;
mod stretched;
#[allow(dead_code)]
mod support;
