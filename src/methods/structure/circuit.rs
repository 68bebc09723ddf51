//! A guide that is closed into a loop, and so is solved by a Fourier transform along it.

use super::pencil::Pencil;
use crate::linalg::fft::fast_length;
use crate::linalg::sparse::SparseLu;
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
/// About the values that make one task.
const VALUES_A_TASK: usize = 4096;

pub struct Circuit {
    /// The unknowns across it.
    across: usize,
    /// One for each Fourier mode.
    factors: Vec<SparseLu>,
    /// At each node, what the twist multiplies the field by.
    twists: Vec<C64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Circuit {
    /// With at least this many `nodes`.
    pub fn new(pencil: &Pencil, nodes: usize, budget: Budget) -> Result<Self> {
        let length = fast_length(nodes);
        budget.require(Self::bytes(pencil, length), 0.0)?;
        let workers = budget.workers;
        let factor = |mode: usize| {
            let phase = (TAU * mode as f64 + TWIST) / length as f64;
            pencil
                .ordered
                .factor(pencil.values(phase)?, false, workers.serial())
        };
        let twist = |node: usize| (I * TWIST * node as f64 / length as f64).exp();
        let mut planner = FftPlanner::new();
        Ok(Self {
            across: pencil.len(),
            factors: workers.map(length, factor)?,
            twists: memory::collect((0..length).map(twist))?,
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        })
    }

    /// Those of one with this `length`, with its plans and two fields.
    pub fn bytes(pencil: &Pencil, length: usize) -> f64 {
        let fields = COMPLEX_BYTES * (4 + 2 * pencil.len()) as f64;
        length as f64 * (pencil.ordered.footprint().held + fields)
    }

    pub fn len(&self) -> usize {
        self.factors.len()
    }

    /// What the field is multiplied by on its way round.
    pub fn turn(&self) -> C64 {
        (I * TWIST).exp()
    }

    /// Runs `work` on each whole line along the guide.
    fn on_lines(
        &self,
        lines: &mut [C64],
        work: impl Fn(usize, &mut [C64], &mut [C64]) + Sync,
        workers: Workers,
    ) -> Result<()> {
        let plans = [&self.forward, &self.inverse];
        let longest = plans
            .map(|plan| plan.get_inplace_scratch_len())
            .into_iter()
            .max();
        let scratch = || memory::zeros(longest.unwrap_or(0));
        workers.for_each_with(
            lines.chunks_mut(self.len()).enumerate(),
            scratch,
            |scratch, (index, line)| {
                work(index, line, scratch);
                Ok(())
            },
        )
    }

    /// Replaces a source by its field. It has one whole line along the guide for each unknown.
    pub fn solve(&self, lines: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.len();
        let workers = workers.parallel_if(lines.len() > VALUES_A_TASK);
        let analyse = |_, line: &mut [C64], scratch: &mut [C64]| {
            if line.iter().any(|&value| value != ZERO) {
                for (value, twist) in line.iter_mut().zip(&self.twists) {
                    *value /= twist * length as f64;
                }
                self.forward.process_with_scratch(line, scratch);
            }
        };
        self.on_lines(lines, analyse, workers)?;
        let mut sections = memory::zeros(lines.len())?;
        let modes_a_task = VALUES_A_TASK.div_ceil(self.across);
        let tasks = sections.chunks_mut(modes_a_task * self.across).enumerate();
        workers.for_each(tasks, |(task, sections)| {
            for (section, mode) in sections.chunks_mut(self.across).zip(task * modes_a_task..) {
                for (value, line) in section.iter_mut().zip(lines.chunks(length)) {
                    *value = line[mode];
                }
                self.factors[mode].solve(section, workers.serial())?;
            }
            Ok(())
        })?;
        let synthesise = |index: usize, line: &mut [C64], scratch: &mut [C64]| {
            for (value, section) in line.iter_mut().zip(sections.chunks(self.across)) {
                *value = section[index];
            }
            self.inverse.process_with_scratch(line, scratch);
            for (value, twist) in line.iter_mut().zip(&self.twists) {
                *value *= twist;
            }
        };
        self.on_lines(lines, synthesise, workers)
    }
}
