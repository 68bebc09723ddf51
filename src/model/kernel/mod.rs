//! The kernels that a caller can choose, and what the rest of the library learns about them.
//!
//! A [`Kernel`] is only the caller's choice. Its file in `built_in` or `custom` checks its
//! parameters, and turns it into the [`prepared::PreparedKernel`] that the rest of the library
//! asks.

pub mod analytic;
mod built_in;
pub mod catalogue;
mod checks;
pub mod closed_form;
mod custom;

pub mod extent;
mod formula;
pub mod mass;
pub mod prepared;
pub mod profile;
pub mod spherical;

pub use custom::springs::SpringList;

use crate::support::C64;
use crate::support::error::Result;
use checks::{integrable, kernel_length};
use custom::{analytic_callback, springs, table};
use std::sync::Arc;

/// Fills `gamma` from `(x, y, r, gamma)`: `x` and `y` hold the complex coordinates of each pair,
/// axis fastest, and `r` their complex distance.
pub type KernelFn = dyn Fn(&[C64], &[C64], &[C64], &mut [C64]) -> Result<()> + Send + Sync;

/// Fills `gamma` from `(r, gamma)`, at real distances.
pub type ProfileFn = dyn Fn(&[f64], &mut [f64]) -> Result<()> + Send + Sync;

/// The kernel `gamma(x, y)`. `docs/kernels.md` gives the formulas and their scaling.
#[derive(Clone)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Kernel {
    /// `exp(-r / c)`.
    Exponential { c: f64 },
    /// `exp(-(r / delta)^2)`.
    Gaussian { delta: f64 },
    /// 1 up to `delta`.
    Constant { delta: f64 },
    /// The step at `delta`, smoothed so that it is within `tol` of 0 or 1 at
    /// `delta (1 +- epsilon)`.
    SmoothedConstant { delta: f64, tol: f64, epsilon: f64 },
    /// `r^-beta` up to `delta`.
    Power { delta: f64, beta: f64 },
    /// The fractional Laplacian of order `s`.
    Fractional { s: f64 },
    /// The fractional kernel times `exp(-lambda r)`.
    Tempered { s: f64, lambda: f64 },
    /// The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity.
    Local,
    /// A symmetric kernel that continues analytically. It grows at most as `r^-singularity` near 0,
    /// and is negligible beyond `horizon`. If that is infinite, it goes as `r^-decay` far out.
    Callback {
        function: Arc<KernelFn>,
        horizon: f64,
        singularity: f64,
        decay: f64,
        thread_safe: bool,
        radial: bool,
    },
    /// A radial kernel known at real distances only, cut off at `horizon`.
    Profile {
        function: Arc<ProfileFn>,
        horizon: f64,
        singularity: f64,
    },
    /// Linear between the points, constant before the first, and zero after the last.
    Table { r: Vec<f64>, gamma: Vec<f64> },
    /// `(L u)_n` is the sum of `weights[j] (2 u_n - u_(n+j) - u_(n-j))`. `offsets` has `dim` values
    /// for each spring, in cells.
    Springs {
        offsets: Vec<i64>,
        weights: Vec<f64>,
    },
    /// Any built-in kernel. `kind` is the number of its `NLPML_KERNEL_` constant in the C header,
    /// which also lists its parameters.
    BuiltIn { kind: i32, parameters: Vec<f64> },
}

impl Kernel {
    /// Refuses parameters that make no kernel in `dim` dimensions.
    pub(crate) fn check(&self, dim: usize) -> Result<()> {
        match self {
            Self::Callback {
                horizon,
                singularity,
                decay,
                ..
            } => {
                analytic_callback::check_range(*horizon, *decay, dim)?;
                integrable("the singularity", *singularity, 0.0, dim)
            }
            Self::Profile {
                horizon,
                singularity,
                ..
            } => {
                kernel_length("the horizon", *horizon)?;
                integrable("the singularity", *singularity, 0.0, dim)
            }
            Self::Table { r, gamma } => table::check(r, gamma),
            Self::Springs { offsets, weights } => springs::check(offsets, weights, dim),
            built_in => {
                let (entry, parameters) = catalogue::identify(built_in)?;
                (entry.check)(&parameters, dim)
            }
        }
    }

    /// Whether preparing this kernel runs the caller's code.
    pub(crate) fn calls_back(&self) -> bool {
        matches!(self, Self::Callback { .. } | Self::Profile { .. })
    }
}
