//! Time-harmonic waves in nonlocal media on unbounded domains.
//!
//! A [`Problem`] solves `int (u(x) - u(y)) gamma(x, y) dy - k^2 m(x) u = f` for the outgoing field
//! `u`. Where the code cites Du and Zhang, it means Yu Du and Jiwei Zhang, *Perfectly Matched Layers
//! for nonlocal Helmholtz equations II: multi-dimensional cases*, <https://arxiv.org/abs/2012.01753>.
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

mod discretise;
mod dispersion;
mod estimate;
#[allow(unsafe_code)]
mod ffi;
mod geometry;
mod linalg;
mod methods;
mod model;
mod output;
mod policy;
mod problem;
mod quadrature;
mod studies;
mod support;

pub use dispersion::branch::Branch;
pub use dispersion::roots::{Regime, Root};
pub use dispersion::theory::Quantity;
pub use geometry::layer::Stretching;
pub use geometry::sides::{End, Side};
pub use methods::Solver;
pub use methods::green::structure::outflow::{GuideMode, OutgoingWave};
pub use model::bond_factor::BondFn;
pub use model::function::{FieldFn, Function};
pub use model::image::Image;
pub use model::kernel::{Kernel, KernelFn, ProfileFn};
pub use model::material::{Property, Value};
pub use model::shape::ShapeKind;
pub use model::source::SourceKind;
pub use output::picture::Part;
pub use policy::options::Options;
pub use policy::settings::Method;
pub use problem::{Excitation, Forcing, Incident, Layout, Problem};
pub use studies::gradient::Gradient;
pub use studies::session::Report;
pub use studies::spectrum::sweep::Sweep;
pub use support::C64;
pub use support::error::{Error, ErrorKind, Result};
pub use support::warning::{Warning, WarningKind};
pub use support::workers::{Progress, Stage};
