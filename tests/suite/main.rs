//! The integration tests, as one program so that they link once.

mod header;
mod matrix;
mod reference;
mod stretched;
#[allow(dead_code)]
mod support;
