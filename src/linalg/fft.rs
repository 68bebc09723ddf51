//! Convolution with a kernel that is even along each axis, by zero-padded Fourier transforms.

use super::dense::{row_blocks, view_mut};
use crate::grid::Shape;
use crate::support::error::Result;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// Lines that are gathered across the first axis at once, so that whole cache lines are used.
const GATHER: usize = 8;

/// The least even length from `length` on that transforms quickly, or 1 for an unused axis.
pub fn fast_length(length: usize) -> usize {
    if length <= 1 {
        return 1;
    }
    let odd_parts = [1usize, 3, 5, 9, 15, 27, 45, 81];
    odd_parts.iter().map(|odd| odd * length.div_ceil(*odd).max(2).next_power_of_two()).min().unwrap_or(length)
}

/// The shape of the wavenumbers, or offsets, from 0 to half the period.
pub fn half_shape(period: Shape) -> Shape {
    Shape(period.0.map(|n| n / 2 + 1))
}

struct Transform {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

pub struct Transforms {
    pub period: Shape,
    axes: [Transform; 3],
}

impl Transforms {
    pub fn new(period: Shape) -> Self {
        let mut planner = FftPlanner::new();
        Self {
            period,
            axes: period
                .0
                .map(|n| Transform { forward: planner.plan_fft_forward(n), inverse: planner.plan_fft_inverse(n) }),
        }
    }

    fn scratch(&self) -> Result<Vec<C64>> {
        let each = self.axes.iter().flat_map(|axis| [&axis.forward, &axis.inverse]);
        memory::zeros(each.map(|fft| fft.get_inplace_scratch_len()).max().unwrap_or(0))
    }

    /// Transforms, in place, an even function that is given on the half shape.
    pub fn even(&self, values: &mut [C64], workers: Workers) -> Result<()> {
        let half = half_shape(self.period).0;
        for axis in (0..3).filter(|&a| self.period.0[a] > 1) {
            let (inner, length) = (half[..axis].iter().product::<usize>(), self.period.0[axis]);
            let blocks = super::dense::lines_along(values, inner, half[axis], GATHER);
            let space = || {
                Ok((
                    memory::zeros::<C64>(GATHER.min(half.iter().product::<usize>() / half[axis]) * length)?,
                    self.scratch()?,
                ))
            };
            workers.for_each_with(blocks, space, |(lines, scratch), mut block| {
                let lines = &mut lines[..block.nrows() * length];
                for (j, i) in (0..half[axis]).flat_map(|j| (0..block.nrows()).map(move |i| (j, i))) {
                    (lines[i * length + j], lines[i * length + (length - j) % length]) = (block[(i, j)], block[(i, j)]);
                }
                self.axes[axis].forward.process_with_scratch(lines, scratch);
                for j in 0..half[axis] {
                    (0..block.nrows()).for_each(|i| block[(i, j)] = lines[i * length + j]);
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

pub struct Convolution {
    shape: Shape,
    transforms: Transforms,
    /// On the half shape, with the last axis fastest, and divided by the size of the period.
    multiplier: Vec<C64>,
}

#[inline(always)]
fn multiply_even(line: &mut [C64], half: &[C64]) {
    let (rising, falling) = line.split_at_mut(half.len());
    rising.iter_mut().zip(half).for_each(|(value, factor)| *value *= factor);
    falling.iter_mut().rev().zip(&half[1..]).for_each(|(value, factor)| *value *= factor);
}

impl Convolution {
    /// The bytes that a convolution holds, and those that each call borrows.
    pub fn memory_need(shape: Shape, period: Shape, threads: usize) -> [f64; 2] {
        let (plane, longest) = (period.lines() as f64, period.0.into_iter().max().unwrap_or(1) as f64);
        let each_thread = (GATHER * shape.lines()) as f64 + 2.0 * plane + longest;
        let held = half_shape(period).len() as f64 + 2.0 * longest;
        [
            16.0 * held,
            16.0 * (period.0[0] as f64 * shape.lines() as f64 + threads.min(shape.lines()) as f64 * each_thread),
        ]
    }

    /// `multiplier` is on the half shape, first axis fastest.
    pub fn new(shape: Shape, transforms: Transforms, multiplier: &[C64], workers: Workers) -> Result<Self> {
        let (half, scale) = (half_shape(transforms.period), (transforms.period.len() as f64).recip());
        let mut turned = memory::zeros(multiplier.len())?;
        let group = (4096 / half.lines()).max(GATHER);
        workers.for_each(turned.chunks_mut(group * half.lines()).enumerate(), |(task, planes)| {
            for line in 0..half.lines() {
                let source = &multiplier[task * group + line * half.0[0]..];
                let place = line / half.0[1] + line % half.0[1] * half.0[2];
                planes
                    .chunks_exact_mut(half.lines())
                    .zip(source)
                    .for_each(|(plane, value)| plane[place] = value * scale);
            }
            Ok(())
        })?;
        Ok(Self { shape, transforms, multiplier: turned })
    }

    pub fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()> {
        let (n, m, first) = (self.shape.0[0], self.transforms.period.0[0], &self.transforms.axes[0]);
        let work = memory::scratch(scratch, m * self.shape.lines())?;
        let (group, space) = ((4096 / m).max(1), || self.transforms.scratch());
        workers.for_each_with(work.chunks_mut(group * m).zip(x.chunks(group * n)), space, |scratch, (lines, x)| {
            for (line, x) in lines.chunks_mut(m).zip(x.chunks(n)) {
                line[..n].copy_from_slice(x);
                line[n..].fill(ZERO);
            }
            first.forward.process_with_scratch(lines, scratch);
            Ok(())
        })?;
        if self.shape.lines() == 1 {
            vectorised!(multiply_even(work, &self.multiplier));
        } else {
            self.across(work, workers)?;
        }
        workers.for_each_with(work.chunks_mut(group * m).zip(y.chunks_mut(group * n)), space, |scratch, (lines, y)| {
            first.inverse.process_with_scratch(lines, scratch);
            y.chunks_mut(n).zip(lines.chunks(m)).for_each(|(y, line)| y.copy_from_slice(&line[..n]));
            Ok(())
        })
    }

    /// For each wavenumber of the first axis, the convolution along the others.
    fn across(&self, work: &mut [C64], workers: Workers) -> Result<()> {
        let ([_, n1, n2], [m0, m1, m2]) = (self.shape.0, self.transforms.period.0);
        let (half, [_, second, third], plane) = (half_shape(self.transforms.period), &self.transforms.axes, m1 * n2);
        let space =
            || Ok((memory::zeros::<C64>(GATHER * plane)?, memory::zeros::<C64>(m1 * m2)?, self.transforms.scratch()?));
        let blocks = row_blocks(view_mut(work, m0), GATHER).enumerate();
        workers.for_each_with(blocks, space, |(planes, turned, scratch), (task, mut block)| {
            let planes = &mut planes[..block.nrows() * plane];
            let places = (0..n2).flat_map(|z| z * m1..z * m1 + n1);
            planes.chunks_mut(m1).for_each(|line| line[n1..].fill(ZERO));
            for (column, place) in block.as_ref().col_iter().zip(places.clone()) {
                column.iter().enumerate().for_each(|(i, &value)| planes[i * plane + place] = value);
            }
            for (values, i) in planes.chunks_mut(plane).zip(task * GATHER..) {
                let factors = &self.multiplier[i.min(m0 - i) * half.lines()..][..half.lines()];
                second.forward.process_with_scratch(values, scratch);
                if m2 == 1 {
                    vectorised!(multiply_even(values, factors));
                } else {
                    for (j, line) in turned.chunks_mut(m2).enumerate() {
                        line[..n2].iter_mut().zip(values.chunks_exact(m1)).for_each(|(to, from)| *to = from[j]);
                        line[n2..].fill(ZERO);
                        third.forward.process_with_scratch(line, scratch);
                        vectorised!(multiply_even(line, &factors[j.min(m1 - j) * half.0[2]..][..half.0[2]]));
                        third.inverse.process_with_scratch(line, scratch);
                        line.iter().zip(values.chunks_exact_mut(m1)).for_each(|(from, to)| to[j] = *from);
                    }
                }
                second.inverse.process_with_scratch(values, scratch);
            }
            for (column, place) in block.as_mut().col_iter_mut().zip(places) {
                column.iter_mut().enumerate().for_each(|(i, value)| *value = planes[i * plane + place]);
            }
            Ok(())
        })
    }
}
