//! Files and pictures.

mod atomic;
pub mod picture;
