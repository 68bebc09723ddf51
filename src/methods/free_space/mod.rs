//! The Green's function of a radial kernel, as the multiplier of a padded Fourier transform. It
//! needs no layer, and handles backward waves.

mod bands;
mod distant;
mod near;
mod radial;

use super::integral::background::{Background, Green, GreenForecast};
use crate::geometry::domain::Domain;
use crate::geometry::grid::Grid;
use crate::linalg::fft::{Convolution, Period, Transforms, fast_length};
use crate::physics::kernel::model::Model;
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::quadrature::chebyshev::Piecewise;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{Shape, squared_length};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use bands::Bands;
use near::Near;
use radial::{BYTES_PER_RADIAN, Integrand};
use std::sync::Arc;

/// By dimension, the most cells by which a small grid is padded so that its bands can be smooth.
/// That takes a few hundredths of a second.
const MOST_PADDING: [f64; 3] = [1e5, 1024.0, 160.0];

/// What becomes of the shortest waves that a grid has.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortest {
    /// They keep their own response, up to the edge of the zone.
    Exact,
    /// They are [blended](crate::scheme::blend) with their aliases, so that a point source does
    /// not ring.
    Blended,
}

pub struct FreeSpace {
    /// Its shape is not used.
    grid: Grid,
    model: Arc<Model>,
    waves: Waves,
    shortest: Shortest,
}

impl FreeSpace {
    pub fn new(scene: &Scene, waves: &Waves, shortest: Shortest) -> Self {
        Self {
            grid: scene.grid,
            model: scene.model.clone(),
            waves: waves.clone(),
            shortest,
        }
    }

    /// For fields on a box of this shape.
    pub fn multiplier(&self, shape: Shape) -> Multiplier<'_> {
        let grid = Grid { shape, ..self.grid };
        let Grid { dim, h, .. } = grid;
        let wanted = (Bands::least_padding(&self.model, &self.waves, h) / h).ceil();
        let is_padded = self.shortest == Shortest::Blended && wanted <= MOST_PADDING[dim - 1];
        let least = |a: usize| {
            if is_padded && a < dim {
                wanted as usize
            } else {
                0
            }
        };
        let length = |a: usize| fast_length(shape.0[a] - 1 + shape.0[a].max(least(a)));
        let period = Period::even(Shape(std::array::from_fn(length)));
        let paddings = (0..dim).map(|a| (period.shape.0[a] - shape.0[a] + 1) as f64 * h);
        let padding = paddings.fold(f64::INFINITY, f64::min);
        Multiplier {
            grid,
            waves: &self.waves,
            shortest: self.shortest,
            period,
            bands: Bands::new(&self.model, &self.waves, h, padding),
        }
    }
}

impl Background for FreeSpace {
    fn forecast(&self, whole: Shape, part: Shape, budget: Budget) -> Result<GreenForecast> {
        let threads = budget.threads();
        let footprint = self.multiplier(whole).forecast(threads);
        Ok(GreenForecast::of_convolution(
            footprint, part, true, threads,
        ))
    }

    fn green(&self, shape: Shape, budget: Budget) -> Result<Green> {
        Ok(Green {
            propagator: Arc::new(self.multiplier(shape).convolution(budget.workers)?),
            error: 0.0,
        })
    }
}

pub struct Multiplier<'a> {
    grid: Grid,
    waves: &'a Waves,
    shortest: Shortest,
    period: Period,
    bands: Bands,
}

impl Multiplier<'_> {
    /// The period that the convolution needs, which may be less than the one that is sampled.
    fn least_period(&self) -> Period {
        Period::around(self.grid.shape, true)
    }

    pub fn forecast(&self, threads: usize) -> Footprint {
        let convolution = Convolution::forecast(self.grid.shape, self.least_period(), threads);
        let multiplier = COMPLEX_BYTES * self.period.held().len() as f64;
        let cropping = if self.period == self.least_period() {
            0.0
        } else {
            2.0 * multiplier
        };
        let table = BYTES_PER_RADIAN * self.bands.highest() * self.grid.diameter();
        Footprint {
            setup: convolution.held + multiplier + cropping + table,
            ..convolution
        }
    }

    pub fn convolution(&self, workers: Workers) -> Result<Convolution> {
        let Self { waves, bands, .. } = self;
        // Beyond a sharp band the response is taken as its limit, which is exact for a very rough
        // source.
        let has_limit = bands.is_sharp() && waves.symbol.limit.is_finite();
        let constant = if has_limit {
            (waves.symbol.limit - self.level()).inv()
        } else {
            ZERO
        };
        let far = Integrand {
            waves,
            bands,
            constant,
            farthest: self.grid.diameter(),
        }
        .tabulate(workers)?;
        workers.advance(0.5)?;
        let transforms = Transforms::new(self.period);
        let mut multiplier = memory::zeros(self.period.held().len())?;
        if let Some(far) = far {
            self.sample_far(&far, &mut multiplier, workers)?;
            transforms.kernel(&mut multiplier, workers)?;
        }
        if bands.is_sharp() {
            multiplier.iter_mut().for_each(|value| *value += constant);
        } else {
            let near = Near {
                grid: &self.grid,
                waves,
                bands,
                shortest: self.shortest,
            };
            near.add_to(&mut multiplier, self.period, workers)?;
        }
        let shape = self.grid.shape;
        let convolution = Convolution::new(shape, transforms, &multiplier, workers)?;
        drop(multiplier);
        if self.period == self.least_period() {
            return Ok(convolution);
        }
        Convolution::of_taps(shape, &convolution.taps(shape, workers)?, workers)
    }

    fn level(&self) -> C64 {
        self.waves.dispersion.k * self.waves.dispersion.k
    }

    /// The part that reaches far, at the offsets between the grid's nodes.
    fn sample_far(&self, far: &Piecewise<C64>, values: &mut [C64], workers: Workers) -> Result<()> {
        let grid = self.grid;
        Domain::whole(self.period.held()).for_each_piece(values, workers, |(), piece| {
            let [first, j, k] = piece.first;
            let offsets = (first..)
                .map(|i| [i, j, k])
                .take_while(|&offset| grid.shape.contains(offset));
            let distances = offsets.map(|offset| grid.h * squared_length(offset).sqrt());
            for (value, green) in piece.values.iter_mut().zip(far.at_rising(distances)) {
                *value = green * grid.cell_volume();
            }
        })
    }
}
