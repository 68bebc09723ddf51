//! Where the nodes are, which of them are unknowns, and how the coordinates are stretched.

pub mod chain;
pub mod domain;
pub mod frame;
pub mod grid;
pub mod interpolation;
pub mod layer;
pub mod numbering;
pub mod ring;
pub mod sides;
pub mod space;
pub mod window;
