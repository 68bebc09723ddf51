//! The continuous problem: the kernel, its waves, and what is put into the empty medium.

pub mod dispersion;
pub mod kernel;
pub mod material;
pub mod scene;
pub mod solid;
pub mod waves;
