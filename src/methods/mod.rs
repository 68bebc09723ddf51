//! The ways to solve a planned problem.

pub mod pml;
