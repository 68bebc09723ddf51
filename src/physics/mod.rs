//! The continuous problem: the kernel, its waves, and what is put into the empty medium.

pub mod dispersion;
pub mod free_wave;
pub mod kernel;
mod leads;
pub mod material;
mod padding;
pub mod scene;
pub mod solid;
pub mod waves;
