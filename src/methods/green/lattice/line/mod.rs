//! The Green's function on a long line, in a time that is in proportion to its nodes.
//!
//! Beyond some distance it is only the wave `amplitude exp(i phase |n|)`, whose sum over the
//! sources is a recurrence each way. The rest is a short convolution, which is done block by block.

mod blocks;

use crate::discretise::scene::Scene;
use crate::linalg::stencil::Stencil;
use crate::methods::green::integral::background::{Background, Green, GreenForecast};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::Shape;
use crate::support::{C64, largest_modulus};
use blocks::{LineGreen, REACHES_A_WINDOW, TravellingWave};
use std::sync::Arc;

/// The rest is first taken to reach this many cells, or this many times as far as the kernel.
const LEAST_REACH: usize = 512;
const KERNEL_REACHES: f64 = 16.0;
/// A line is long if it is this many times the reach. A ring's sums cost the square of its length.
const LEAST_REACHES: usize = 4;
/// The rest has ended once it is below this share of the wave, or this many times what the layer
/// leaves. The wave counts as at least this share of the peak.
const NEGLIGIBLE: f64 = 1e-8;
const LAYER_ERRORS: f64 = 4.0;
const LEAST_WAVE: f64 = 1e-2;

pub struct LongLine {
    pub scene: Arc<Scene>,
    pub medium: Box<dyn Background>,
}

fn line(nodes: usize) -> Shape {
    Shape([nodes, 1, 1])
}

impl LongLine {
    /// The reaches to try on a line of this shape, which may be none.
    fn reaches(&self, shape: Shape) -> impl Iterator<Item = usize> + use<> {
        let of_kernel = (KERNEL_REACHES * self.scene.extent.reach).min(shape.len() as f64);
        let first = (of_kernel as usize).max(LEAST_REACH).next_power_of_two();
        let reaches = std::iter::successors(Some(first), |reach| Some(2 * reach));
        reaches.take_while(move |reach| reach * LEAST_REACHES <= shape.len())
    }

    /// The travelling wave's phase per cell, if there is one.
    fn phase(&self, budget: Budget) -> Result<Option<C64>> {
        let scene = &self.scene;
        let Some(springs) = self.springs(budget)? else {
            let waves = scene.waves.as_ref();
            let root = waves.and_then(|waves| waves.dispersion.travelling.first());
            return Ok(root.map(|root| root.wavenumber * scene.grid.h));
        };
        let guess = self
            .analysis(budget)?
            .and_then(|analysis| analysis.extremes);
        let axis = [1.0, 0.0, 0.0];
        Ok(guess.and_then(|waves| springs.root_along(axis, waves.shortest, scene.level())))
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
        let of_short = self.medium.forecast(short, short, budget)?.whole;
        Ok(GreenForecast {
            whole: of_short.followed_by(blocks),
            part: Footprint::default(),
        })
    }

    fn green(&self, shape: Shape, budget: Budget) -> Result<Green> {
        for reach in self.reaches(shape) {
            let short = line(2 * reach + 1);
            let Green { propagator, error } = self.medium.green(short, budget)?;
            let stencil = propagator.stencil(short, budget.workers)?;
            let wave = TravellingWave::of(&stencil.tensor.values, self.phase(budget)?);
            let rest = Stencil::new(stencil.span, |j| stencil.at(j) - wave.at(j[0]))?;
            let peak = largest_modulus(&stencil.tensor.values);
            let size = wave.amplitude.norm().max(LEAST_WAVE * peak);
            let negligible = size * NEGLIGIBLE.max(LAYER_ERRORS * error);
            if largest_modulus(&rest.tensor.values[reach..]) <= negligible {
                let propagator = Arc::new(LineGreen::new(wave, &rest, reach, budget.workers)?);
                return Ok(Green { propagator, error });
            }
        }
        if self.reaches(shape).next().is_some() {
            budget.require(self.medium.forecast(shape, shape, budget)?.whole.setup, 0.0)?;
        }
        self.medium.green(shape, budget)
    }

    fn wrapped(&self) -> Option<&dyn Background> {
        Some(&*self.medium)
    }
}
