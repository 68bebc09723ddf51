//! Fields as files that other programs read.

mod npy;
mod series;
mod vti;

pub use npy::write_npy;
pub use series::write_series;
pub use vti::write_vti;
