//! The convolution itself.
//!
//! The padded field is never held whole. Only the first axis is padded in memory. Each of its
//! wavenumbers then has a *plane* of the other two axes, which is padded, transformed, multiplied
//! and transformed back while it is in the cache.

use super::{GATHER, Transforms, half_shape};
use crate::linalg::dense::{row_blocks, view_mut};
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::Shape;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use faer::MatMut;

/// Short lines are grouped into tasks of about this many values, which pays for handing one out.
const VALUES_PER_TASK: usize = 4096;

pub struct Convolution {
    shape: Shape,
    transforms: Transforms,
    /// On the half shape, with the last axis fastest, and divided by the size of the period.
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
    pub fn forecast(shape: Shape, period: Shape, threads: usize) -> Footprint {
        let longest = period.0.into_iter().max().unwrap_or(1) as f64;
        let plans = 2.0 * longest;
        let held = half_shape(period).len() as f64 + plans;
        let padded_lines = period.0[0] as f64 * shape.lines() as f64;
        let workspace = (GATHER * shape.lines()) as f64 + 2.0 * period.lines() as f64 + longest;
        let borrowed = padded_lines + threads.min(shape.lines()) as f64 * workspace;
        Footprint {
            borrowed: COMPLEX_BYTES * borrowed,
            ..Footprint::holding(COMPLEX_BYTES * held)
        }
    }

    /// `multiplier` is the kernel's transform on the half shape, first axis fastest.
    pub fn new(
        shape: Shape,
        transforms: Transforms,
        multiplier: &[C64],
        workers: Workers,
    ) -> Result<Self> {
        let half = half_shape(transforms.period);
        let [h0, h1, h2] = half.0;
        let plane_size = half.lines();
        let scale = (transforms.period.len() as f64).recip();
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
        let padded = memory::scratch(scratch, self.transforms.period.0[0] * self.shape.lines())?;
        self.transform_lines(x, padded, workers)?;
        if self.shape.lines() == 1 {
            vectorised!(multiply_even(padded, &self.multiplier));
        } else {
            self.convolve_planes(padded, workers)?;
        }
        self.restore_lines(padded, y, workers)
    }

    fn lines_per_task(&self) -> usize {
        (VALUES_PER_TASK / self.transforms.period.0[0]).max(1)
    }

    /// Pads and transforms along the first axis.
    fn transform_lines(&self, x: &[C64], padded: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.shape.0[0];
        let period = self.transforms.period.0[0];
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
        let period = self.transforms.period.0[0];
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
        self.transforms.period.0[1] * self.shape.0[2]
    }

    /// For each wavenumber of the first axis, the convolution along the others.
    fn convolve_planes(&self, padded: &mut [C64], workers: Workers) -> Result<()> {
        let period = self.transforms.period;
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
        let [m0, m1, m2] = self.transforms.period.0;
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
        let half_size = half_shape(self.transforms.period).lines();
        for (plane, wavenumber) in planes.chunks_mut(size).zip(first..) {
            let factors = even_part(&self.multiplier, wavenumber, m0, half_size);
            second_axis
                .forward
                .process_with_scratch(plane, &mut space.scratch);
            if m2 == 1 {
                vectorised!(multiply_even(plane, factors));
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
        let [_, m1, m2] = self.transforms.period.0;
        let half_length = half_shape(self.transforms.period).0[2];
        let third_axis = &self.transforms.axes[2];
        for (j, line) in turned.chunks_mut(m2).enumerate() {
            for (to, from) in line[..n2].iter_mut().zip(plane.chunks_exact(m1)) {
                *to = from[j];
            }
            line[n2..].fill(ZERO);
            third_axis.forward.process_with_scratch(line, scratch);
            vectorised!(multiply_even(line, even_part(factors, j, m1, half_length)));
            third_axis.inverse.process_with_scratch(line, scratch);
            for (from, to) in line.iter().zip(plane.chunks_exact_mut(m1)) {
                to[j] = *from;
            }
        }
    }
}

/// The `size` factors for one wavenumber, from those that are held up to half the `period`.
#[inline(always)]
fn even_part(factors: &[C64], wavenumber: usize, period: usize, size: usize) -> &[C64] {
    &factors[wavenumber.min(period - wavenumber) * size..][..size]
}

/// Multiplies a whole line by an even one, of which `half` is given.
#[inline(always)]
fn multiply_even(line: &mut [C64], half: &[C64]) {
    let (rising, falling) = line.split_at_mut(half.len());
    rising
        .iter_mut()
        .zip(half)
        .for_each(|(value, factor)| *value *= factor);
    falling
        .iter_mut()
        .rev()
        .zip(&half[1..])
        .for_each(|(value, factor)| *value *= factor);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::fft::fast_length;
    use crate::linalg::testing::{assert_close, random_vector};
    use crate::support::shape::subtract;
    use crate::support::workers::Team;

    #[test]
    fn equals_the_plain_sum_in_every_dimension() {
        let team = Team::new(2, None);
        let workers = team.workers();
        for shape in [[13, 1, 1], [9, 6, 1], [5, 3, 4]].map(Shape) {
            let period = Shape(shape.0.map(|n| fast_length(2 * n - 1)));
            let half = half_shape(period);
            let kernel = random_vector(half.len());
            let x = random_vector(shape.len());
            let plain_sum = |node| {
                let weight = |other| kernel[half.flat(subtract(node, other).map(i64::abs))];
                shape
                    .nodes()
                    .zip(&x)
                    .map(|(other, x)| weight(other) * x)
                    .sum()
            };
            let expected: Vec<C64> = shape.nodes().map(plain_sum).collect();

            let transforms = Transforms::new(period);
            let mut multiplier = kernel.clone();
            transforms.even(&mut multiplier, workers).unwrap();
            let convolution = Convolution::new(shape, transforms, &multiplier, workers).unwrap();
            let mut y = vec![ZERO; shape.len()];
            convolution
                .apply(&x, &mut y, &mut random_vector(1000), workers)
                .unwrap();
            assert_close(&y, &expected, 1e-13);
        }
    }
}
