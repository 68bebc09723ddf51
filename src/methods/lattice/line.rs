//! The Green's function on a long line, in a time that is in proportion to its nodes.
//!
//! Beyond some distance it is only the wave `amplitude exp(i phase |n|)`, whose sum over the
//! sources is a recurrence each way. The rest is a short convolution, which is done block by block.

use crate::linalg::fft::{Convolution, Period};
use crate::linalg::taps::{Span, Taps};
use crate::methods::integral::background::{Background, Green, GreenForecast, Propagator};
use crate::physics::scene::Scene;
use crate::scheme::analysis::Analysis;
use crate::scheme::springs::Springs;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, largest_modulus, memory};
use std::sync::Arc;

/// The rest is first taken to reach this many cells, or this many times as far as the kernel.
const LEAST_REACH: usize = 512;
const KERNEL_REACHES: f64 = 16.0;
/// A block with its margins is this many times as long, so that they cost little.
const REACHES_A_WINDOW: usize = 16;
/// A line is long if it has this many windows.
const LEAST_WINDOWS: usize = 2;
/// The rest has ended once it is below this share of the wave, or this many times what the layer
/// leaves. The wave counts as at least this share of the peak.
const NEGLIGIBLE: f64 = 1e-8;
const LAYER_ERRORS: f64 = 4.0;
const LEAST_WAVE: f64 = 1e-2;
/// A wave that falls by this exponent within the reach is part of the rest.
const DEAD: f64 = 20.0;
/// A smaller sum is dropped, since numbers near underflow are slow.
const FAINTEST: f64 = 1e-200;

pub struct LongLine {
    scene: Arc<Scene>,
    medium: Box<dyn Background>,
}

fn line(nodes: usize) -> Shape {
    Shape([nodes, 1, 1])
}

impl LongLine {
    pub fn new(scene: Arc<Scene>, medium: Box<dyn Background>) -> Self {
        Self { scene, medium }
    }

    /// The reaches to try on a line of this shape, which may be none.
    fn reaches(&self, shape: Shape) -> impl Iterator<Item = usize> + use<> {
        let of_kernel = (KERNEL_REACHES * self.scene.extent.reach).min(shape.len() as f64);
        let first = (of_kernel as usize).max(LEAST_REACH).next_power_of_two();
        let reaches = std::iter::successors(Some(first), |reach| Some(2 * reach));
        reaches.take_while(move |reach| reach * REACHES_A_WINDOW * LEAST_WINDOWS <= shape.len())
    }

    /// That of the travelling wave in a cell, if there is one.
    fn phase(&self, budget: Budget) -> Result<Option<C64>> {
        let scene = &self.scene;
        let Some(springs) = self.medium.springs(budget)? else {
            let root = scene
                .waves
                .as_ref()
                .and_then(|waves| waves.dispersion.travelling.first());
            return Ok(root.map(|root| root.wavenumber * scene.grid.h));
        };
        let extremes = self
            .medium
            .analysis(budget)?
            .and_then(|analysis| analysis.extremes);
        Ok(extremes
            .and_then(|waves| springs.root_along([1.0, 0.0, 0.0], waves.shortest, scene.level())))
    }
}

impl Background for LongLine {
    fn forecast(&self, whole: Shape, part: Shape, budget: Budget) -> Result<GreenForecast> {
        let Some(reach) = self.reaches(whole).next() else {
            return self.medium.forecast(whole, part, budget);
        };
        let short = line(2 * reach + 1);
        let window = COMPLEX_BYTES * (REACHES_A_WINDOW * reach) as f64;
        let blocks = Footprint {
            borrowed: 4.0 * window * budget.threads() as f64,
            ..Footprint::holding(4.0 * window)
        };
        Ok(GreenForecast {
            whole: self
                .medium
                .forecast(short, short, budget)?
                .whole
                .followed_by(blocks),
            part: Footprint::default(),
        })
    }

    fn green(&self, shape: Shape, budget: Budget) -> Result<Green> {
        for reach in self.reaches(shape) {
            let short = line(2 * reach + 1);
            let Green { propagator, error } = self.medium.green(short, budget)?;
            let taps = propagator.taps(short, budget.workers)?;
            let wave = Wave::of(&taps.tensor.values, self.phase(budget)?);
            let rest = Taps::new(taps.span, |offset| taps.at(offset) - wave.at(offset[0]))?;
            let size = wave
                .amplitude
                .norm()
                .max(LEAST_WAVE * largest_modulus(&taps.tensor.values));
            if largest_modulus(&rest.tensor.values[reach..])
                <= size * NEGLIGIBLE.max(LAYER_ERRORS * error)
            {
                let propagator = Arc::new(Blocks::new(wave, &rest, reach, budget.workers)?);
                return Ok(Green { propagator, error });
            }
        }
        if self.reaches(shape).next().is_some() {
            budget.require(self.medium.forecast(shape, shape, budget)?.whole.setup, 0.0)?;
        }
        self.medium.green(shape, budget)
    }

    fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>> {
        self.medium.analysis(budget)
    }

    fn springs(&self, budget: Budget) -> Result<Option<Arc<Springs>>> {
        self.medium.springs(budget)
    }

    fn reach(&self) -> f64 {
        self.medium.reach()
    }
}

#[derive(Clone, Copy, Default)]
struct Wave {
    amplitude: C64,
    phase: C64,
}

impl Wave {
    /// The one that a Green's function ends with.
    fn of(green: &[C64], phase: Option<C64>) -> Self {
        let last = green.len() - 1;
        let lasting = phase.filter(|phase| 0.5 * phase.im * (last as f64) < DEAD);
        lasting.map_or(Self::default(), |phase| Self {
            // Rounding hides a wave that has fallen far, so it is read where it is still clear.
            amplitude: green[last / 2] * (-I * phase * (last / 2) as f64).exp(),
            phase,
        })
    }

    fn factor(self, cells: usize) -> C64 {
        (I * self.phase * cells as f64).exp()
    }

    fn at(self, offset: i64) -> C64 {
        self.amplitude * self.factor(offset.unsigned_abs() as usize)
    }
}

/// The waves that cross a block's ends: rightwards at its first node, and leftwards at its last.
type Crossing = [C64; 2];

#[derive(Clone)]
struct Blocks {
    wave: Wave,
    rest: Arc<Taps>,
    /// On a window: a block, with the rest's reach on both sides.
    convolution: Arc<Convolution>,
    reach: usize,
}

impl Blocks {
    fn new(wave: Wave, rest: &Taps, reach: usize, workers: Workers) -> Result<Self> {
        let window = line(REACHES_A_WINDOW * reach);
        let rest = Taps::new(Span::cube(1, reach as i64, true), |offset| rest.at(offset))?;
        let convolution = Convolution::with_period(window, Period::even(window), &rest, workers)?;
        Ok(Self {
            wave,
            rest: Arc::new(rest),
            convolution: Arc::new(convolution),
            reach,
        })
    }

    fn block_length(&self) -> usize {
        (REACHES_A_WINDOW - 2) * self.reach
    }

    /// What enters each block from the sources in the others.
    fn entering(&self, source: &[C64], workers: Workers) -> Result<Vec<Crossing>> {
        let step = self.wave.factor(1);
        let blocks = memory::collect(source.chunks(self.block_length()))?;
        let leaving = workers.map(blocks.len(), |i| {
            let both_ways = blocks[i].iter().zip(blocks[i].iter().rev());
            let carry = |[right, left]: Crossing, (next, previous)| {
                [(right + next) * step, (left + previous) * step]
            };
            Ok(both_ways.fold([ZERO; 2], carry))
        })?;
        let mut entering: Vec<Crossing> = memory::zeros(blocks.len())?;
        let mut pass = |from: usize, to: usize, way: usize| {
            let sum =
                entering[from][way] * self.wave.factor(blocks[from].len()) + leaving[from][way];
            entering[to][way] = if sum.l1_norm() < FAINTEST { ZERO } else { sum };
        };
        for i in 1..blocks.len() {
            pass(i - 1, i, 0);
            pass(blocks.len() - i, blocks.len() - i - 1, 1);
        }
        Ok(entering)
    }

    fn add_wave(&self, source: &[C64], [mut right, mut left]: Crossing, field: &mut [C64]) {
        let step = self.wave.factor(1);
        for (i, j) in (0..source.len()).zip((0..source.len()).rev()) {
            right += source[i];
            field[i] += self.wave.amplitude * right;
            field[j] += self.wave.amplitude * left;
            right *= step;
            left = (left + source[j]) * step;
        }
    }
}

impl Propagator for Blocks {
    fn apply(
        &self,
        source: &[C64],
        field: &mut [C64],
        _: &mut Vec<C64>,
        workers: Workers,
    ) -> Result<()> {
        let entering = self.entering(source, workers)?;
        let window = REACHES_A_WINDOW * self.reach;
        let blocks = field.chunks_mut(self.block_length()).enumerate();
        let workspace = || Ok([memory::zeros(window)?, memory::zeros(window)?, Vec::new()]);
        workers.for_each_with(
            blocks,
            workspace,
            |[input, output, scratch], (index, block)| {
                let start = index * self.block_length();
                let near = &source[start.saturating_sub(self.reach)
                    ..source.len().min(start + window - self.reach)];
                input.fill(ZERO);
                input[self.reach.saturating_sub(start)..][..near.len()].copy_from_slice(near);
                self.convolution
                    .apply(input, output, scratch, workers.serial())?;
                block.copy_from_slice(&output[self.reach..][..block.len()]);
                self.add_wave(&source[start..][..block.len()], entering[index], block);
                Ok(())
            },
        )
    }

    fn taps(&self, shape: Shape, _: Workers) -> Result<Taps> {
        Taps::new(Span::across(shape, true), |offset| {
            self.rest.at(offset) + self.wave.at(offset[0])
        })
    }

    fn within(&self, _: Shape, _: Workers) -> Result<Arc<dyn Propagator>> {
        Ok(Arc::new(self.clone()))
    }
}
