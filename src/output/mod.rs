//! Files and pictures.

pub mod arrays;
mod atomic;
pub mod picture;
