//! One pass over the active nodes, on vectors and threads.

use super::cone::Active;
use super::layout::{Layout, OVERSHOOT};
use super::rows::{Line, Rows, Rule};
use super::terms::Link;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::workers::Workers;
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Adding this and taking it off again rounds away what would become a slow subnormal number.
const FLUSH: f64 = 1e-200;
/// A task has at least so many multiplications, which outweigh waking a thread, and at most the second.
const MULTIPLICATIONS_A_TASK: [f64; 2] = [4e5, 2e8];

/// What is written to each node.
#[derive(Clone, Copy)]
pub enum Output<'a> {
    Pressure,
    /// These multiples of the motion, of what was there, and of the force over the mass.
    Motion {
        blend: [f64; 3],
        pressure: &'a [f64],
    },
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub layout: &'a Layout,
    pub rows: &'a Rows,
    pub active: Active,
    /// With so many `components`.
    pub motion: &'a [f64],
    pub components: usize,
    pub output: Output<'a>,
    /// Those at a usual node.
    pub multiplications: f64,
}

/// Some whole lines of the output, from the `first` on.
struct Task<'a> {
    pass: Pass<'a>,
    first: usize,
    values: &'a mut [f64],
    sums: &'a mut [f64],
}

impl Pass<'_> {
    fn outputs(&self) -> usize {
        match self.output {
            Output::Pressure => 1,
            Output::Motion { .. } => self.components,
        }
    }

    pub fn run(self, field: &mut [f64], workers: Workers) -> Result<()> {
        let Some(hull) = self.active.hull() else {
            return Ok(());
        };
        let [first, last] = hull.corners().map(|corner| self.layout.line(corner));
        let work = self.multiplications * hull.shape().len() as f64;
        let [least, most] = MULTIPLICATIONS_A_TASK.map(|each| (work / each) as usize);
        let tasks = least.min(workers.threads()).max(most).max(1);
        let (lines, length) = (
            (last + 1 - first).div_ceil(tasks),
            self.outputs() * self.layout.width,
        );
        let chunks = field[first * length..(last + 1) * length].chunks_mut(lines * length);
        workers.for_each_with(
            chunks.enumerate(),
            || memory::zeros(length + self.outputs() * OVERSHOOT),
            |sums: &mut Vec<f64>, (task, values)| {
                let first = first + task * lines;
                Arch::new().dispatch(Task {
                    pass: self,
                    first,
                    values,
                    sums,
                });
                Ok(())
            },
        )?;
        self.layout.wrap(field, self.outputs());
        Ok(())
    }

    /// The force or the pressure at some `columns` of the line with this `number`.
    #[inline(always)]
    fn sum<S: Simd, const OUTPUTS: usize>(
        &self,
        simd: S,
        (number, line): (usize, &Line),
        columns: Range<usize>,
        sums: &mut [&mut [f64]; OUTPUTS],
    ) {
        let (width, motion) = (self.layout.width, self.motion);
        let start = number * self.components * width;
        let inputs = match self.output {
            Output::Pressure => &[(Link::MotionToPressure, motion, start)][..],
            Output::Motion { pressure, .. } => &[
                (Link::MotionToForce, motion, start),
                (Link::PressureToForce, pressure, number * width),
            ],
        };
        let first = line
            .runs
            .partition_point(|run| run.columns.end <= columns.start);
        for run in line.runs[first..]
            .iter()
            .take_while(|run| run.columns.start < columns.end)
        {
            let within = run.columns.start.max(columns.start)..run.columns.end.min(columns.end);
            match &self.rows.rules[run.rule] {
                Rule::Shared(stencil) => stencil.fill(simd, inputs, within, sums),
                Rule::Own(patch) => {
                    patch.fill(simd, (&self.rows.springs, inputs), run.columns.start, sums)
                }
            }
        }
    }
}

impl Task<'_> {
    #[inline(always)]
    fn run<S: Simd, const OUTPUTS: usize>(self, simd: S) {
        let Self {
            pass,
            first,
            values,
            sums,
        } = self;
        let (layout, width) = (pass.layout, pass.layout.width);
        let mut parts = sums.chunks_exact_mut(width + OVERSHOOT);
        let mut sums: [&mut [f64]; OUTPUTS] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        for (values, number) in values.chunks_exact_mut(OUTPUTS * width).zip(first..) {
            let nodes = pass.active.on_line(layout.line_start(number));
            if nodes.is_empty() {
                continue;
            }
            let (line, columns) = (
                pass.rows.line(number),
                layout.column(nodes.start)..layout.column(nodes.end),
            );
            pass.sum(simd, (number, line), columns.clone(), &mut sums);
            for (component, values) in values.chunks_exact_mut(width).enumerate() {
                let (values, sums) = (
                    &mut values[columns.clone()],
                    &sums[component][columns.clone()],
                );
                let Output::Motion {
                    blend: [a, b, c], ..
                } = pass.output
                else {
                    values.copy_from_slice(sums);
                    continue;
                };
                let motion =
                    &pass.motion[(number * OUTPUTS + component) * width..][columns.clone()];
                let forces = sums.iter().zip(&line.mobilities[columns.clone()]);
                for ((value, motion), (force, mobility)) in
                    values.iter_mut().zip(motion).zip(forces)
                {
                    *value = (a * motion + b * *value + c * mobility * force + FLUSH) - FLUSH;
                }
            }
        }
    }
}

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.pass.outputs() {
            1 => self.run::<S, 1>(simd),
            2 => self.run::<S, 2>(simd),
            _ => self.run::<S, 3>(simd),
        }
    }
}
