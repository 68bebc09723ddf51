//! The plans for each axis of a period, and the transform of an even function.

use super::{GATHER, half_shape};
use crate::linalg::dense::lines_along;
use crate::support::error::Result;
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use faer::MatMut;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// The transforms along one axis. Each takes any number of lines, one after the other.
pub(super) struct Axis {
    pub forward: Arc<dyn Fft<f64>>,
    pub inverse: Arc<dyn Fft<f64>>,
}

pub struct Transforms {
    pub period: Shape,
    pub(super) axes: [Axis; 3],
}

/// The memory of one thread.
struct Workspace {
    whole_lines: Vec<C64>,
    scratch: Vec<C64>,
}

impl Transforms {
    pub fn new(period: Shape) -> Self {
        let mut planner = FftPlanner::new();
        let axes = period.0.map(|length| Axis {
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        });
        Self { period, axes }
    }

    /// Scratch that is enough for any of the transforms.
    pub(super) fn scratch(&self) -> Result<Vec<C64>> {
        let plans = self
            .axes
            .iter()
            .flat_map(|axis| [&axis.forward, &axis.inverse]);
        let longest = plans.map(|plan| plan.get_inplace_scratch_len()).max();
        memory::zeros(longest.unwrap_or(0))
    }

    /// Transforms, in place, an even function that is given on the half shape.
    pub fn even(&self, values: &mut [C64], workers: Workers) -> Result<()> {
        let half = half_shape(self.period);
        for axis in (0..3).filter(|&a| self.period.0[a] > 1) {
            let inner = half.0[..axis].iter().product();
            let blocks = lines_along(values, inner, half.0[axis], GATHER);
            let most_lines = GATHER.min(half.len() / half.0[axis]);
            let workspace = || {
                Ok(Workspace {
                    whole_lines: memory::zeros(most_lines * self.period.0[axis])?,
                    scratch: self.scratch()?,
                })
            };
            workers.for_each_with(blocks, workspace, |space, block| {
                transform_halves(&*self.axes[axis].forward, block, space);
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// Each row is the first half of an even line, which is mirrored to its whole length and
/// transformed.
fn transform_halves(plan: &dyn Fft<f64>, mut halves: MatMut<C64>, space: &mut Workspace) {
    let length = plan.len();
    let lines = &mut space.whole_lines[..halves.nrows() * length];
    for j in 0..halves.ncols() {
        let mirrored = (length - j) % length;
        for i in 0..halves.nrows() {
            lines[i * length + j] = halves[(i, j)];
            lines[i * length + mirrored] = halves[(i, j)];
        }
    }
    plan.process_with_scratch(lines, &mut space.scratch);
    for j in 0..halves.ncols() {
        for i in 0..halves.nrows() {
            halves[(i, j)] = lines[i * length + j];
        }
    }
}
