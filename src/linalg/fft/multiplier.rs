//! A kernel's transform, and its product with one line of a transformed field.

use super::{GATHER, Period};
use crate::linalg::components::Components;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// About the values that are turned in one task.
const VALUES_A_TASK: usize = 4096;

pub struct Multiplier {
    period: Period,
    /// On the held part of the period, with the last axis fastest, and divided by its whole size.
    values: Vec<C64>,
}

/// One line of each component of a transformed field, along the last axis that is used.
pub struct Lines<'a> {
    /// The first starts here, and each other one a `stride` later.
    pub values: &'a mut [C64],
    pub stride: usize,
    pub axis: usize,
    /// Their wavenumbers along the axes before that one, and 0 along the others.
    pub first: Index,
}

/// The components that a source has and those that are wanted of its field, from the first on.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub inputs: usize,
    pub outputs: usize,
}

impl Multiplier {
    /// From the `transform` on the held part of the period, first axis fastest.
    pub fn new(period: Period, transform: &[C64], workers: Workers) -> Result<Self> {
        let held = period.held();
        let [h0, h1, h2] = held.0;
        let plane_size = held.lines();
        let scale = (period.shape.len() as f64).recip();
        let planes_per_task = (VALUES_A_TASK / plane_size).max(GATHER);
        let mut values = memory::zeros(transform.len())?;
        for (turned, transform) in values
            .chunks_mut(held.len())
            .zip(transform.chunks(held.len()))
        {
            let tasks = turned.chunks_mut(planes_per_task * plane_size).enumerate();
            workers.for_each(tasks, |(task, planes)| {
                for line in 0..plane_size {
                    let source = &transform[task * planes_per_task + line * h0..];
                    let place = line / h1 + line % h1 * h2;
                    for (plane, value) in planes.chunks_exact_mut(plane_size).zip(source) {
                        plane[place] = value * scale;
                    }
                }
                Ok(())
            })?;
        }
        Ok(Self { period, values })
    }

    /// At the opposite wavenumbers, first axis fastest. Its transform is the kernel.
    pub fn reversed(&self, workers: Workers) -> Result<Vec<C64>> {
        let held = self.period.held();
        let [length, h1, h2] = held.0;
        let components = self.period.components;
        let mut reversed = memory::zeros(self.values.len())?;
        let boxes = reversed
            .chunks_mut(held.len())
            .zip(self.values.chunks(held.len()));
        for ((lines, values), pair) in boxes.zip(components.pairs()) {
            let sign = components.sign(pair, [true; 3]);
            workers.for_each(lines.chunks_mut(length).enumerate(), |(i, line)| {
                let turned = values[i / h1 + i % h1 * h2..].iter();
                for (value, factor) in line.iter_mut().zip(turned.step_by(held.lines())) {
                    *value = factor * sign;
                }
                Ok(())
            })?;
        }
        Ok(reversed)
    }

    /// Multiplies the `lines` in place. `spare` has room for one line of each component.
    #[inline]
    pub fn apply(&self, lines: Lines, wanted: Wanted, spare: &mut [C64]) {
        let Period {
            shape, components, ..
        } = self.period;
        let held = self.period.held();
        let [_, h1, h2] = held.0;
        // A wavenumber that is not held has the factors of its mirror image.
        let mut mirrored: [bool; 3] = std::array::from_fn(|a| lines.first[a] >= held.end()[a]);
        let [i, j] = [0, 1].map(|a| match mirrored[a] {
            true => shape.0[a] - lines.first[a] as usize,
            false => lines.first[a] as usize,
        });
        let factors = |pair: [usize; 2]| {
            let start = Components::pair(pair) * held.len() + (i * h1 + j) * h2;
            &self.values[start..][..held.0[lines.axis]]
        };
        let length = shape.0[lines.axis];
        if components.count == 1 {
            return vectorised!(multiply_held(&mut lines.values[..length], factors([0, 0])));
        }
        let sums = &mut spare[..wanted.outputs * length];
        sums.fill(ZERO);
        for (row, sum) in sums.chunks_mut(length).enumerate() {
            for column in 0..wanted.inputs {
                let signs = [false, true].map(|is_falling| {
                    mirrored[lines.axis] = is_falling;
                    components.sign([row, column], mirrored)
                });
                let line = &lines.values[column * lines.stride..][..length];
                vectorised!(add_held(sum, line, factors([row, column]), signs));
            }
        }
        for (line, sum) in lines
            .values
            .chunks_mut(lines.stride)
            .zip(sums.chunks(length))
        {
            line[..length].copy_from_slice(sum);
        }
    }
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

/// Adds such a product to a `sum`, with one of the `signs` for each half.
#[inline(always)]
fn add_held(sum: &mut [C64], line: &[C64], held: &[C64], signs: [f64; 2]) {
    let (rising, falling) = sum.split_at_mut(held.len());
    for ((sum, value), factor) in rising.iter_mut().zip(line).zip(held) {
        *sum += value * factor * signs[0];
    }
    let backwards = held[1..=falling.len()].iter().rev();
    for ((sum, value), factor) in falling.iter_mut().zip(&line[held.len()..]).zip(backwards) {
        *sum += value * factor * signs[1];
    }
}
