//! Factorisations, GMRES and Fourier transforms, which know nothing of waves.

pub mod cross;
pub mod dense;
pub mod dissection;
pub mod fft;
pub mod gmres;
pub mod line;
pub mod multifrontal;
pub mod parity;
pub mod separable;
pub mod vectors;
