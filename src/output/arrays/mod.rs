//! Fields as files that other programs read.

mod npy;
mod vti;

pub use npy::write_npy;
pub use vti::write_vti;
