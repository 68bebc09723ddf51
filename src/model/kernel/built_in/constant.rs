//! 1 up to `delta`.
//!
//! Scaled, its integral is `2 (dim + 2) / delta^2`. The mean of a plane wave over a ball is that
//! over a sphere in two more dimensions, so the symbol is this integral times
//! `1 - mean(dim + 2, delta xi)`.

use super::power::height_at_horizon;
use crate::model::kernel::Kernel;
use crate::model::kernel::catalogue::Entry;
use crate::model::kernel::checks::kernel_length;
use crate::model::kernel::closed_form::ClosedForm;
use crate::model::kernel::prepared::PreparedKernel;
use crate::model::kernel::profile::{Outline, Profile};
use crate::model::kernel::spherical::{drop_over_square, mean};
use crate::support::C64;
use crate::support::error::Result;
use std::sync::Arc;

pub const ENTRY: Entry = Entry {
    kind: 3,
    count: 1,
    parameters: |kernel| match *kernel {
        Kernel::Constant { delta } => Some(vec![delta]),
        _ => None,
    },
    check: |p, _| kernel_length("the kernel's delta", p[0]),
    prepare: |p, dim| prepare(p[0], dim),
};

pub(super) fn prepare(delta: f64, dim: usize) -> Result<PreparedKernel> {
    let height = height_at_horizon(dim, delta, 0.0);
    let profile = Profile::of_function(Outline::new(dim, delta, 0.0), |_| height)?;
    Ok(PreparedKernel {
        closed_form: Some(Arc::new(Constant { delta })),
        ..PreparedKernel::of_profile(profile)
    })
}

struct Constant {
    delta: f64,
}

impl ClosedForm for Constant {
    fn symbol(&self, dim: usize, xi: C64) -> (C64, C64) {
        let phase = xi * self.delta;
        let value = xi * xi * drop_over_square(dim + 2, phase) * (2.0 * dim as f64 + 4.0);
        let slope = 2.0 * xi * mean(dim + 4, phase);
        (value, slope)
    }
}
