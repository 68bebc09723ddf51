//! Rules on intervals, and adaptive integration over the cells of the lattice of offsets.

pub mod adaptive;
pub mod cell;
pub mod chebyshev;
pub mod condensed;
mod patch;
pub mod rule;
