//! Factorisations, GMRES and Fourier transforms, which know nothing of waves.

pub mod dense;
pub mod dissection;
pub mod gmres;
pub mod multifrontal;
pub mod vectors;
