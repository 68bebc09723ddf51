//! The response `1 / (symbol - k^2)` of springs at the modes of their rings, and its sum over them.

use crate::geometry::ring::{Mode, Ring};
use crate::linalg::taps::{Span, Taps};
use crate::linalg::tensor::{PANEL_ENTRIES, Tensor};
use crate::linalg::vectors::blockwise;
use crate::scheme::springs::Springs;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, I, memory};
use std::array::from_fn;
use std::sync::atomic::{AtomicBool, Ordering};

/// The values that are checked in one task.
const VALUES_A_TASK: usize = 16384;

pub struct Spectrum {
    /// By axis. Only one of each opposite pair is held for an even symbol, and for the last axis.
    modes: Vec<Vec<Mode>>,
    is_even: bool,
    response: Tensor,
}

/// The numbers of modes that are held.
fn held(rings: &[Ring], is_even: bool) -> [f64; 3] {
    let both = |axis: usize| !is_even && axis + 1 < rings.len();
    from_fn(|a| {
        rings.get(a).map_or(1.0, |ring| {
            ring.pairs() as f64 * if both(a) { 2.0 } else { 1.0 }
        })
    })
}

/// Whether the segment between two values of `symbol - k^2` passes above zero.
///
/// With absorption and real phases it never does. So if it does on the rings, their layers have
/// swept the path of the integral over a root, whose wave they then amplify.
fn passes_above_zero(from: C64, to: C64) -> bool {
    (from.re > 0.0) != (to.re > 0.0) && from.im * to.re.abs() + to.im * from.re.abs() > 0.0
}

fn sweeps_over_a_root(excess: &Tensor, dim: usize, workers: Workers) -> Result<bool> {
    let found = AtomicBool::new(false);
    for axis in 0..dim {
        let stride = excess.stride(axis);
        let slabs = excess.values.chunks(stride * excess.shape.0[axis]);
        let tasks = slabs.flat_map(|slab| {
            slab.chunks(VALUES_A_TASK)
                .zip(slab[stride..].chunks(VALUES_A_TASK))
        });
        workers.for_each(tasks, |(from, to)| {
            if from
                .iter()
                .zip(to)
                .any(|(&from, &to)| passes_above_zero(from, to))
            {
                found.store(true, Ordering::Relaxed);
            }
            Ok(())
        })?;
    }
    Ok(found.into_inner())
}

impl Spectrum {
    /// The most bytes that are held on the way to taps of this span.
    pub fn bytes(rings: &[Ring], springs: &Springs, span: Span) -> f64 {
        let modes = held(rings, span.is_even);
        let largest = |others: Shape| {
            (0..3)
                .map(|a| modes[a].max(others.0[a] as f64))
                .product::<f64>()
        };
        let tensors = largest(springs.span().shape()).max(largest(span.shape()));
        COMPLEX_BYTES * (3.0 * tensors + tensors.min(PANEL_ENTRIES as f64))
    }

    /// `None` if the layers would amplify a wave.
    pub fn new(
        springs: &Springs,
        level: C64,
        rings: &[Ring],
        workers: Workers,
    ) -> Result<Option<Self>> {
        let is_even = springs.span().is_even;
        let counts = held(rings, is_even);
        let modes = workers.map(rings.len(), |axis| {
            let positive = rings[axis].modes(workers.serial())?;
            let mirrored = positive.iter().rev().map(|&mode| Mode {
                phase: -mode.phase,
                ..mode
            });
            let mut modes = memory::with_capacity(counts[axis] as usize)?;
            modes.extend(mirrored.take(counts[axis] as usize - positive.len()));
            modes.extend(positive);
            Ok(modes)
        })?;
        let phases_of = |modes: &Vec<Mode>| memory::collect(modes.iter().map(|mode| mode.phase));
        let phases: Vec<Vec<C64>> = modes.iter().map(phases_of).collect::<Result<_>>()?;
        let mut response = springs.symbol_on(&phases, workers)?;
        blockwise(&mut response.values, workers, |block, _| {
            block.iter_mut().for_each(|value| *value -= level)
        })?;
        if sweeps_over_a_root(&response, rings.len(), workers)? {
            return Ok(None);
        }
        blockwise(&mut response.values, workers, |block, _| {
            block.iter_mut().for_each(|value| *value = value.finv())
        })?;
        Ok(Some(Self {
            modes,
            is_even,
            response,
        }))
    }

    /// The Green's function at every `steps`-th offset, within a span that counts those.
    pub fn taps(&self, span: Span, steps: [f64; 3], workers: Workers) -> Result<Taps> {
        let shape = span.shape();
        let along = |tensor: &Tensor, axis: usize| {
            let fill_row = |i: usize, row: &mut [C64]| {
                let offset = ((span.first()[axis] + i as i64) as f64 * steps[axis]).round();
                for (value, mode) in row.iter_mut().zip(&self.modes[axis]) {
                    let wave = (I * mode.phase * offset).exp();
                    *value = mode.weight
                        * if self.is_even {
                            wave + wave.inv()
                        } else {
                            wave
                        };
                }
            };
            tensor.along(axis, shape.0[axis], fill_row, workers)
        };
        // The axis that shrinks most goes first, which leaves the least work.
        let mut axes: Vec<usize> = (0..self.modes.len()).collect();
        let growth = |axis: usize| shape.0[axis] as f64 / self.modes[axis].len() as f64;
        axes.sort_by(|&a, &b| growth(a).total_cmp(&growth(b)));
        let first = along(&self.response, axes[0])?;
        let mut tensor = axes[1..]
            .iter()
            .try_fold(first, |tensor, &axis| along(&tensor, axis))?;
        if !self.is_even {
            // The modes that are not held give the same at the opposite offset.
            let last = tensor.values.len() - 1;
            for place in 0..=last / 2 {
                let sum = tensor.values[place] + tensor.values[last - place];
                tensor.values[place] = sum;
                tensor.values[last - place] = sum;
            }
        }
        Ok(Taps { span, tensor })
    }
}
