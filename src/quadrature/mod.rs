//! Rules on intervals, and adaptive integration over the cells of the lattice of offsets.

pub mod adaptive;
pub mod cell;
pub mod chebyshev;
pub mod condensed;
pub mod cosine_sum;
mod patch;
pub mod rule;
