//! The waves that a radial kernel carries.

pub mod roots;
pub mod spherical;
pub mod symbol;
pub mod theory;
