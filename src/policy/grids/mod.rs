//! Which grids the library takes: the first and the next of a refinement, and the second grid that a
//! given one is compared with.

mod bridges;
pub mod check;
mod features;
mod fitting;
pub mod limits;
pub mod spacing;
pub mod verdict;

pub use features::Features;
pub use fitting::Window;
