//! The reasons not to trust an answer that its error estimate does not cover.

pub mod edge;
pub mod field;
pub mod grid;
pub mod layer;
