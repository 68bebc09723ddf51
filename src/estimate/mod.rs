//! How wrong a result may be, relative to its size.
//!
//! A smooth problem is judged on its own grid, with one file for each cause, and `policy::audit` adds
//! those up. Any other is judged by how its result differs between [`grids`].

pub mod aliasing;
mod causes;
pub mod grids;
pub mod horizon;
pub mod jumps;
pub mod phase;
pub mod reflection;
pub mod roughness;
pub mod wall;

pub use causes::{Cause, Estimate};

use crate::support::C64;

/// One source and its field on the extended box.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub source: &'a [C64],
    pub field: &'a [C64],
    /// The norm of the field over the physical region.
    pub norm: f64,
    /// On the grid, if the field is a scattered one.
    pub incident: Option<&'a [C64]>,
    /// No source lies beyond the physical region, so all of the field there is outgoing.
    pub is_outgoing: bool,
}
