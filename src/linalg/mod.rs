//! Factorisations, GMRES and Fourier transforms, which know nothing of waves.
//!
//! - [`operator`] has the two traits that [`gmres`] runs on, with the help of [`vectors`].
//! - [`multifrontal`] factors any matrix on a grid, in the order of a [`dissection`].
//! - [`separable`] inverts a sum of one [`line`] operator for each axis, split by [`parity`].
//! - [`fft`] convolves, and [`cross`] compresses a matrix of low rank.
//! - [`dense`] and [`least_squares`] are for matrices that are held in full.

pub mod cross;
pub mod dense;
pub mod dissection;
pub mod fft;
pub mod gmres;
pub mod least_squares;
pub mod line;
pub mod multifrontal;
pub mod operator;
pub mod parity;
pub mod separable;
#[cfg(test)]
pub mod testing;
pub mod vectors;

/// The multiplications of something that is set up once and then called many times, scaled to the
/// speed of a matrix product.
#[derive(Clone, Copy, Default)]
pub struct Work {
    pub setup: f64,
    /// Those of one call.
    pub each: f64,
}
