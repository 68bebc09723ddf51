//! A guide that is closed into a loop, the *circuit*, and so is solved by an FFT along it.
//!
//! On `N` nodes the field is quasi-periodic, `u(n + N) = exp(i TWIST) u(n)`. Its Fourier mode `m`
//! has the phase `(2 pi m + TWIST) / N` in a cell, and solves one system with the [`Pencil`] at
//! that phase.

use super::pencil::Pencil;
use crate::linalg::dense::{row_blocks, view_mut};
use crate::linalg::fft::fast_length;
use crate::linalg::sparse::{Group, LANES};
use crate::linalg::vectors::{BLOCK, LONGEST_SERIAL};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The phase that the field gains on its way round. It is complex, so that no wave that travels
/// comes back to itself.
const TWIST: C64 = C64::new(2.1, 0.7);

pub struct Circuit {
    /// The number of unknowns across the guide.
    across: usize,
    /// The factors for the Fourier modes, `LANES` at a time.
    groups: Vec<Group>,
    /// At each node, what the twist multiplies the field by, and what undoes both that and the
    /// scale of the transforms.
    twists: Vec<C64>,
    untwists: Vec<C64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Circuit {
    /// Factors a circuit with at least this many `nodes`.
    pub fn new(pencil: &Pencil, nodes: usize, budget: Budget) -> Result<Self> {
        let length = fast_length(nodes);
        budget.require_part(Self::bytes(pencil, length), 0.0)?;
        let is_large = length * pencil.len() > BLOCK;
        let workers = budget.workers.parallel_if(is_large);
        let factors = |mode: usize| pencil.factors((TAU * mode as f64 + TWIST) / length as f64);
        let group = |index: usize| {
            let members: Vec<Vec<C64>> = (index * LANES..length).take(LANES).map(factors).collect();
            Group::new(&pencil.ordered, &pencil.blocks, &members, workers.serial())
        };
        let twist = |node: usize| (I * TWIST * node as f64 / length as f64).exp();
        let twists = memory::collect((0..length).map(twist))?;
        let mut planner = FftPlanner::new();
        Ok(Self {
            across: pencil.len(),
            groups: workers.map(length.div_ceil(LANES), group)?,
            untwists: memory::collect(twists.iter().map(|twist| (twist * length as f64).inv()))?,
            twists,
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        })
    }

    /// The bytes of a circuit with this `length`, with its plans and one field.
    pub fn bytes(pencil: &Pencil, length: usize) -> f64 {
        let fields = COMPLEX_BYTES * (5 + pencil.len()) as f64;
        length as f64 * (pencil.ordered.footprint().held + fields)
    }

    pub fn len(&self) -> usize {
        self.twists.len()
    }

    /// What the field is multiplied by on its way round.
    pub fn turn(&self) -> C64 {
        (I * TWIST).exp()
    }

    /// Runs `work` on each whole line along the guide, with scratch for a transform.
    fn on_lines(
        &self,
        lines: &mut [C64],
        work: impl Fn(&mut [C64], &mut [C64]) + Sync,
        workers: Workers,
    ) -> Result<()> {
        let [forth, back] =
            [&self.forward, &self.inverse].map(|plan| plan.get_inplace_scratch_len());
        let scratch = || memory::zeros(forth.max(back));
        workers.for_each_with(lines.chunks_mut(self.len()), scratch, |scratch, line| {
            work(line, scratch);
            Ok(())
        })
    }

    /// Replaces a source by its field. It has one whole line along the guide for each unknown. Several
    /// sources may follow each other.
    pub fn solve(&self, lines: &mut [C64], workers: Workers) -> Result<()> {
        let workers = workers.parallel_if(lines.len() > LONGEST_SERIAL);
        let multiply = |line: &mut [C64], factors: &[C64]| {
            for (value, factor) in line.iter_mut().zip(factors) {
                *value *= factor;
            }
        };
        let analyse = |line: &mut [C64], scratch: &mut [C64]| {
            if line.iter().any(|&value| value != ZERO) {
                multiply(line, &self.untwists);
                self.forward.process_with_scratch(line, scratch);
            }
        };
        self.on_lines(lines, analyse, workers)?;
        let groups_per_task = BLOCK.div_ceil(LANES * self.across);
        let blocks = row_blocks(view_mut(lines, self.len()), LANES * groups_per_task);
        let tasks = blocks.zip(self.groups.chunks(groups_per_task));
        workers.for_each(tasks, |(block, groups)| {
            for (mut modes, group) in row_blocks(block, LANES).zip(groups) {
                for first in (0..modes.ncols()).step_by(self.across) {
                    group.solve(
                        modes.as_mut().subcols_mut(first, self.across),
                        workers.serial(),
                    )?;
                }
            }
            Ok(())
        })?;
        let synthesise = |line: &mut [C64], scratch: &mut [C64]| {
            self.inverse.process_with_scratch(line, scratch);
            multiply(line, &self.twists);
        };
        self.on_lines(lines, synthesise, workers)
    }
}
