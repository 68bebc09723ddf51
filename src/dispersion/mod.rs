//! The waves that a radial kernel carries.

pub mod radial_sum;
pub mod roots;
pub mod spherical;
pub mod sweep;
pub mod symbol;
pub mod theory;
