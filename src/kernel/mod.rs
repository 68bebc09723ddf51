//! The kernels that a caller can choose, and what the rest of the library learns about them.

pub mod analytic;
pub mod extent;
pub mod mass;
pub mod model;
pub mod profile;

use crate::support::C64;
use crate::support::error::{Result, ensure, finite, inside, length, positive};
use std::sync::Arc;

/// Fills `gamma` from `(x, y, r, gamma)`: `x` and `y` hold the complex coordinates of each pair, axis
/// fastest, and `r` their complex distance.
pub type KernelFn = dyn Fn(&[C64], &[C64], &[C64], &mut [C64]) -> Result<()> + Send + Sync;

/// Fills `gamma` from `(r, gamma)`, at real distances.
pub type ProfileFn = dyn Fn(&[f64], &mut [f64]) -> Result<()> + Send + Sync;

/// The kernel `gamma(x, y)`. `docs/mathematics.md` gives the formulas and their scaling.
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
    /// The step at `delta`, smoothed so that it is within `tol` of 0 or 1 at `delta (1 +- epsilon)`.
    SmoothedConstant { delta: f64, tol: f64, epsilon: f64 },
    /// `r^-beta` up to `delta`.
    Power { delta: f64, beta: f64 },
    /// The fractional Laplacian of order `s`.
    Fractional { s: f64 },
    /// The fractional kernel times `exp(-lambda r)`.
    Tempered { s: f64, lambda: f64 },
    /// A symmetric kernel that continues analytically. It grows at most as `r^-singularity` near 0, and is
    /// negligible beyond `horizon`. If that is infinite, it goes as `r^-decay` far out.
    Callback { function: Arc<KernelFn>, horizon: f64, singularity: f64, decay: f64, thread_safe: bool, radial: bool },
    /// A radial kernel known at real distances only, cut off at `horizon`.
    Profile { function: Arc<ProfileFn>, horizon: f64, singularity: f64 },
    /// Linear between the points, constant before the first, and zero after the last.
    Table { r: Vec<f64>, gamma: Vec<f64> },
}

/// Lengths for which no power in a kernel's scale overflows.
fn kernel_length(name: &str, value: f64) -> Result<()> {
    positive(name, value)?;
    inside(name, value, 1e-40, 1e40)
}

fn integrable(name: &str, value: f64, least: f64, dim: usize) -> Result<()> {
    ensure!(
        (least..dim as f64 + 2.0).contains(&value),
        InvalidArgument,
        "{name} is {value:?}: it must be at least {least} and below dim + 2 = {}, or the second moment diverges",
        dim + 2
    );
    Ok(())
}

impl Kernel {
    pub(crate) fn check(&self, dim: usize) -> Result<()> {
        match *self {
            Self::Exponential { c } => kernel_length("the kernel's length c", c),
            Self::Gaussian { delta } | Self::Constant { delta } => kernel_length("the kernel's delta", delta),
            Self::SmoothedConstant { delta, tol, epsilon } => {
                kernel_length("the kernel's delta", delta)?;
                inside("the smoothing tolerance tol", tol, 0.0, 1.0)?;
                inside("the smoothing width epsilon", epsilon, 1e-12, 1e3)
            }
            Self::Power { delta, beta } => {
                kernel_length("the kernel's delta", delta)?;
                integrable("the power beta", beta, -16.0, dim)
            }
            Self::Fractional { s } => inside("the fractional order s", s, 0.0, 1.0),
            Self::Tempered { s, lambda } => {
                inside("the fractional order s", s, 0.0, 1.0)?;
                kernel_length("the tempering lambda", lambda)
            }
            Self::Callback { horizon, singularity, decay, .. } => {
                if horizon == f64::INFINITY {
                    inside("the decay of a kernel with an infinite horizon", decay, dim as f64, 1e3)?;
                } else {
                    kernel_length("the horizon", horizon)?;
                }
                integrable("the singularity", singularity, 0.0, dim)
            }
            Self::Profile { horizon, singularity, .. } => {
                kernel_length("the horizon", horizon)?;
                integrable("the singularity", singularity, 0.0, dim)
            }
            Self::Table { ref r, ref gamma } => check_table(r, gamma),
        }
    }
}

fn check_table(r: &[f64], gamma: &[f64]) -> Result<()> {
    ensure!(r.len() >= 2, InvalidArgument, "the table is too short: it has {} points and needs at least 2", r.len());
    length("the table's gamma", gamma.len(), r.len())?;
    finite("the table's r", r)?;
    finite("the table's gamma", gamma)?;
    ensure!(r[0] >= 0.0, InvalidArgument, "the table's r[0] is {:?}: a distance cannot be negative", r[0]);
    for (i, pair) in r.windows(2).enumerate() {
        ensure!(
            pair[0] < pair[1],
            InvalidArgument,
            "the table is not sorted: r[{}] = {:?} follows {:?}; the distances must increase",
            i + 1,
            pair[1],
            pair[0]
        );
    }
    kernel_length("the table's last r", r[r.len() - 1])
}
