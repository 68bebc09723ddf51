//! Time-harmonic waves in nonlocal media on unbounded domains.
//!
//! A [`Problem`] solves `int (u(x) - u(y)) gamma(x, y) dy - k^2 m(x) u = f` for the outgoing field
//! `u`.
//!
//! ```
//! use nlpml::{C64, Kernel, Problem};
//!
//! let mut problem = Problem::new(1)?;
//! problem.set_grid(&[-1.0], &[257], 1.0 / 128.0)?;
//! problem.set_kernel(Kernel::Exponential { c: 0.02 })?;
//! problem.set_wavenumber(C64::new(6.0, 0.0))?;
//! let bump = |i: i32| C64::from((-(f64::from(i - 128) / 16.0).powi(2)).exp());
//! let f: Vec<C64> = (0..257).map(bump).collect();
//! let mut u = vec![C64::default(); f.len()];
//! problem.solve(&f, &mut u)?;
//! // An outgoing wave has a constant modulus; a reflection would ripple it.
//! assert!((u[0].norm() / u[30].norm() - 1.0).abs() < 1e-3);
//! assert!(problem.report().residual < 1e-8 && problem.warnings()?.is_empty());
//! # Ok::<(), nlpml::Error>(())
//! ```

#![deny(unsafe_code, missing_docs)]

mod drivers;
#[allow(unsafe_code)]
mod ffi;
mod geometry;
mod linalg;
mod methods;
mod operator;
mod output;
mod physics;
mod policy;
mod problem;
mod quadrature;
mod scheme;
mod support;

pub use drivers::gradient::Gradient;
pub use drivers::session::Report;
pub use drivers::spectrum::sweep::Sweep;
pub use geometry::layer::Stretching;
pub use geometry::sides::{End, Side};
pub use methods::Solver;
pub use methods::structure::outflow::{GuideMode, OutgoingWave};
pub use output::picture::Part;
pub use physics::dispersion::branch::Branch;
pub use physics::dispersion::roots::{Regime, Root};
pub use physics::dispersion::theory::Quantity;
pub use physics::kernel::{Kernel, KernelFn, ProfileFn};
pub use physics::material::BondFn;
pub use policy::options::Options;
pub use policy::settings::Method;
pub use problem::{Forcing, Incident, Layout, Problem};
pub use support::C64;
pub use support::error::{Error, ErrorKind, Result};
pub use support::warning::{Warning, WarningKind};
pub use support::workers::{Progress, Stage};
