//! The convolution itself.
//!
//! The padded field is never held whole. Only the first axis is padded in memory. Each of its
//! wavenumbers then has a *plane* of the other two axes, which is padded, transformed, multiplied
//! and transformed back while it is in the cache.

use super::{GATHER, Period, Transforms};
use crate::linalg::dense::{row_blocks, view_mut};
use crate::linalg::taps::{Span, Taps};
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{Shape, add, step};
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use faer::MatMut;

/// Short lines are grouped into tasks of about this many values, which pays for handing one out.
const VALUES_PER_TASK: usize = 4096;

pub struct Convolution {
    shape: Shape,
    transforms: Transforms,
    /// On the held part of the period, with the last axis fastest, and divided by its whole size.
    multiplier: Vec<C64>,
}

/// The memory of one thread.
struct Workspace {
    /// `GATHER` planes, padded along the second axis.
    planes: Vec<C64>,
    /// One plane, padded along both axes, with the third fastest.
    turned: Vec<C64>,
    scratch: Vec<C64>,
}

impl Convolution {
    pub fn forecast(shape: Shape, period: Period, threads: usize) -> Footprint {
        let longest = period.shape.0.into_iter().max().unwrap_or(1) as f64;
        let plans = 2.0 * longest;
        let held = period.held().len() as f64 + plans;
        let padded_lines = period.shape.0[0] as f64 * shape.lines() as f64;
        let planes = (GATHER * shape.lines()) as f64 + 2.0 * period.shape.lines() as f64;
        let workspace = planes + longest;
        let borrowed = padded_lines + threads.min(shape.lines()) as f64 * workspace;
        Footprint {
            borrowed: COMPLEX_BYTES * borrowed,
            ..Footprint::holding(COMPLEX_BYTES * held)
        }
    }

    /// The same for `of_taps`.
    pub fn forecast_of_taps(shape: Shape, is_even: bool, threads: usize) -> Footprint {
        let period = Period::around(shape, is_even);
        let convolution = Self::forecast(shape, period, threads);
        Footprint {
            setup: convolution.held + COMPLEX_BYTES * period.held().len() as f64,
            ..convolution
        }
    }

    /// For fields on a box of this shape.
    pub fn of_taps(shape: Shape, taps: &Taps, workers: Workers) -> Result<Self> {
        Self::with_period(
            shape,
            Period::around(shape, taps.span.is_even),
            taps,
            workers,
        )
    }

    /// The same with any period. A short one joins the ends of the box.
    pub fn with_period(
        shape: Shape,
        period: Period,
        taps: &Taps,
        workers: Workers,
    ) -> Result<Self> {
        let held = period.held();
        let mut multiplier = memory::zeros(held.len())?;
        workers.for_each(multiplier.chunks_mut(held.0[0]).enumerate(), |(i, line)| {
            let start = held.line_start(i);
            for (value, along) in line.iter_mut().zip(0..) {
                *value = taps.at(period.offset(add(start, step(0, along))));
            }
            Ok(())
        })?;
        let transforms = Transforms::new(period);
        transforms.kernel(&mut multiplier, workers)?;
        Self::new(shape, transforms, &multiplier, workers)
    }

    /// The kernel between the nodes of a box, which is no larger than this one's.
    pub fn taps(&self, shape: Shape, workers: Workers) -> Result<Taps> {
        let period = self.transforms.period;
        let held = period.held();
        let [length, h1, h2] = held.0;
        let mut kernel = memory::zeros(held.len())?;
        workers.for_each(kernel.chunks_mut(length).enumerate(), |(i, line)| {
            let turned = self.multiplier[i / h1 + i % h1 * h2..].iter();
            for (value, factor) in line.iter_mut().zip(turned.step_by(held.lines())) {
                *value = *factor;
            }
            Ok(())
        })?;
        // The kernel is the same at opposite offsets, so the transform is its own inverse.
        self.transforms.kernel(&mut kernel, workers)?;
        let span = Span::across(shape, period.is_even);
        Taps::new(span, |offset| kernel[period.place(offset)])
    }

    /// `multiplier` is the kernel's transform on the held part of the period, first axis fastest.
    pub fn new(
        shape: Shape,
        transforms: Transforms,
        multiplier: &[C64],
        workers: Workers,
    ) -> Result<Self> {
        let held = transforms.period.held();
        let [h0, h1, h2] = held.0;
        let plane_size = held.lines();
        let scale = (transforms.period.shape.len() as f64).recip();
        let planes_per_task = (VALUES_PER_TASK / plane_size).max(GATHER);
        let mut turned = memory::zeros(multiplier.len())?;
        let tasks = turned.chunks_mut(planes_per_task * plane_size).enumerate();
        workers.for_each(tasks, |(task, planes)| {
            for line in 0..plane_size {
                let source = &multiplier[task * planes_per_task + line * h0..];
                let place = line / h1 + line % h1 * h2;
                for (plane, value) in planes.chunks_exact_mut(plane_size).zip(source) {
                    plane[place] = value * scale;
                }
            }
            Ok(())
        })?;
        Ok(Self {
            shape,
            transforms,
            multiplier: turned,
        })
    }

    /// `y` is the kernel convolved with `x`.
    pub fn apply(
        &self,
        x: &[C64],
        y: &mut [C64],
        scratch: &mut Vec<C64>,
        workers: Workers,
    ) -> Result<()> {
        let padded = memory::scratch(scratch, self.period().0[0] * self.shape.lines())?;
        self.transform_lines(x, padded, workers)?;
        if self.shape.lines() == 1 {
            vectorised!(multiply_held(padded, &self.multiplier));
        } else {
            self.convolve_planes(padded, workers)?;
        }
        self.restore_lines(padded, y, workers)
    }

    fn period(&self) -> Shape {
        self.transforms.period.shape
    }

    fn lines_per_task(&self) -> usize {
        (VALUES_PER_TASK / self.period().0[0]).max(1)
    }

    /// Pads and transforms along the first axis.
    fn transform_lines(&self, x: &[C64], padded: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.shape.0[0];
        let period = self.period().0[0];
        let group = self.lines_per_task();
        let tasks = padded
            .chunks_mut(group * period)
            .zip(x.chunks(group * length));
        let workspace = || self.transforms.scratch();
        workers.for_each_with(tasks, workspace, |scratch, (lines, x)| {
            for (line, x) in lines.chunks_mut(period).zip(x.chunks(length)) {
                line[..length].copy_from_slice(x);
                line[length..].fill(ZERO);
            }
            self.transforms.axes[0]
                .forward
                .process_with_scratch(lines, scratch);
            Ok(())
        })
    }

    /// Transforms back along the first axis, and drops the padding.
    fn restore_lines(&self, padded: &mut [C64], y: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.shape.0[0];
        let period = self.period().0[0];
        let group = self.lines_per_task();
        let tasks = padded
            .chunks_mut(group * period)
            .zip(y.chunks_mut(group * length));
        let workspace = || self.transforms.scratch();
        workers.for_each_with(tasks, workspace, |scratch, (lines, y)| {
            self.transforms.axes[0]
                .inverse
                .process_with_scratch(lines, scratch);
            for (y, line) in y.chunks_mut(length).zip(lines.chunks(period)) {
                y.copy_from_slice(&line[..length]);
            }
            Ok(())
        })
    }

    /// The size of a plane that is padded along the second axis only.
    fn plane_size(&self) -> usize {
        self.period().0[1] * self.shape.0[2]
    }

    /// For each wavenumber of the first axis, the convolution along the others.
    fn convolve_planes(&self, padded: &mut [C64], workers: Workers) -> Result<()> {
        let period = self.period();
        let workspace = || {
            Ok(Workspace {
                planes: memory::zeros(GATHER * self.plane_size())?,
                turned: memory::zeros(period.lines())?,
                scratch: self.transforms.scratch()?,
            })
        };
        let blocks = row_blocks(view_mut(padded, period.0[0]), GATHER).enumerate();
        workers.for_each_with(blocks, workspace, |space, (task, block)| {
            self.convolve_block(block, task * GATHER, space);
            Ok(())
        })
    }

    /// Each row of `block` is a plane without padding. The first has the wavenumber `first`.
    fn convolve_block(&self, block: MatMut<C64>, first: usize, space: &mut Workspace) {
        let [_, n1, n2] = self.shape.0;
        let [m0, m1, m2] = self.period().0;
        let size = self.plane_size();
        let planes = &mut space.planes[..block.nrows() * size];
        // Where each column of the block lies in a padded plane.
        let places = (0..n2).flat_map(|z| z * m1..z * m1 + n1);

        for line in planes.chunks_mut(m1) {
            line[n1..].fill(ZERO);
        }
        for (column, place) in block.as_ref().col_iter().zip(places.clone()) {
            column
                .iter()
                .enumerate()
                .for_each(|(i, &value)| planes[i * size + place] = value);
        }

        let second_axis = &self.transforms.axes[1];
        let held_size = self.transforms.period.held().lines();
        for (plane, wavenumber) in planes.chunks_mut(size).zip(first..) {
            let factors = held_part(&self.multiplier, wavenumber, m0, held_size);
            second_axis
                .forward
                .process_with_scratch(plane, &mut space.scratch);
            if m2 == 1 {
                vectorised!(multiply_held(plane, factors));
            } else {
                self.convolve_third_axis(plane, factors, &mut space.turned, &mut space.scratch);
            }
            second_axis
                .inverse
                .process_with_scratch(plane, &mut space.scratch);
        }

        for (column, place) in block.col_iter_mut().zip(places) {
            column
                .iter_mut()
                .enumerate()
                .for_each(|(i, value)| *value = planes[i * size + place]);
        }
    }

    /// For a plane that has been transformed along the second axis.
    fn convolve_third_axis(
        &self,
        plane: &mut [C64],
        factors: &[C64],
        turned: &mut [C64],
        scratch: &mut [C64],
    ) {
        let n2 = self.shape.0[2];
        let [_, m1, m2] = self.period().0;
        let held_length = self.transforms.period.held().0[2];
        let third_axis = &self.transforms.axes[2];
        for (j, line) in turned.chunks_mut(m2).enumerate() {
            for (to, from) in line[..n2].iter_mut().zip(plane.chunks_exact(m1)) {
                *to = from[j];
            }
            line[n2..].fill(ZERO);
            third_axis.forward.process_with_scratch(line, scratch);
            vectorised!(multiply_held(line, held_part(factors, j, m1, held_length)));
            third_axis.inverse.process_with_scratch(line, scratch);
            for (from, to) in line.iter().zip(plane.chunks_exact_mut(m1)) {
                to[j] = *from;
            }
        }
    }
}

/// The `size` factors for one wavenumber. If they are not held, those of its mirror image are.
#[inline(always)]
fn held_part(factors: &[C64], wavenumber: usize, period: usize, size: usize) -> &[C64] {
    let is_held = wavenumber * size < factors.len();
    let held = if is_held {
        wavenumber
    } else {
        period - wavenumber
    };
    &factors[held * size..][..size]
}

/// Multiplies a whole line by another, of which an even one has only its first half `held`.
#[inline(always)]
fn multiply_held(line: &mut [C64], held: &[C64]) {
    let (rising, falling) = line.split_at_mut(held.len());
    rising
        .iter_mut()
        .zip(held)
        .for_each(|(value, factor)| *value *= factor);
    falling
        .iter_mut()
        .rev()
        .zip(&held[1..])
        .for_each(|(value, factor)| *value *= factor);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{assert_close, random_vector};
    use crate::support::shape::subtract;
    use crate::support::workers::Team;

    #[test]
    fn equals_the_plain_sum_in_every_dimension_and_gives_its_kernel_back() {
        let team = Team::new(2, None);
        let workers = team.workers();
        let shapes = [[13, 1, 1], [9, 6, 1], [1, 7, 1], [5, 3, 4], [4, 1, 3]].map(Shape);
        for (shape, is_even) in shapes.into_iter().flat_map(|s| [(s, true), (s, false)]) {
            let span = Span::across(shape, is_even);
            let values = random_vector(span.shape().len());
            let value = |offset| values[span.place(offset).unwrap()];
            let taps = Taps::new(span, |offset| value(offset) + value(offset.map(|c| -c))).unwrap();
            let x = random_vector(shape.len());
            let plain_sum = |node| {
                let term = |(other, x)| taps.at(subtract(node, other)) * x;
                shape.nodes().zip(&x).map(term).sum()
            };
            let expected: Vec<C64> = shape.nodes().map(plain_sum).collect();

            let convolution = Convolution::of_taps(shape, &taps, workers).unwrap();
            let mut y = vec![ZERO; shape.len()];
            convolution
                .apply(&x, &mut y, &mut random_vector(1000), workers)
                .unwrap();
            assert_close(&y, &expected, 1e-13);
            let returned = convolution.taps(shape, workers).unwrap();
            assert_close(&returned.tensor.values, &taps.tensor.values, 1e-13);
        }
    }
}
