//! The map from a source to its outgoing field, as the multiplier of a padded Fourier transform.

use super::bands::Bands;
use super::radial::{BYTES_PER_RADIAN, Integrand};
use crate::geometry::domain::Domain;
use crate::geometry::grid::Grid;
use crate::linalg::fft::{Convolution, Transforms, fast_length, half_shape};
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::quadrature::chebyshev::Piecewise;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{Shape, squared_length};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::f64::consts::PI;

pub struct Green<'a> {
    grid: Grid,
    waves: &'a Waves,
    period: Shape,
    bands: Bands,
}

impl<'a> Green<'a> {
    pub fn new(scene: &Scene, waves: &'a Waves) -> Self {
        let grid = scene.grid;
        let period = Shape(grid.shape.0.map(|n| fast_length(2 * n - 1)));
        let paddings = (0..grid.dim).map(|a| (period.0[a] - grid.shape.0[a] + 1) as f64 * grid.h);
        let bands = Bands::new(
            &scene.model,
            waves,
            grid.h,
            paddings.fold(f64::INFINITY, f64::min),
        );
        Self {
            grid,
            waves,
            period,
            bands,
        }
    }

    pub fn forecast(&self, threads: usize) -> Footprint {
        let convolution = Convolution::forecast(self.grid.shape, self.period, threads);
        let multiplier = COMPLEX_BYTES * half_shape(self.period).len() as f64;
        let table = BYTES_PER_RADIAN * self.bands.highest() * self.grid.diameter();
        Footprint {
            setup: convolution.held + multiplier + table,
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
        let mut multiplier = memory::zeros(half_shape(self.period).len())?;
        if let Some(far) = far {
            self.sample_far(&far, &mut multiplier, workers)?;
            transforms.even(&mut multiplier, workers)?;
        }
        if bands.is_sharp() {
            multiplier.iter_mut().for_each(|value| *value += constant);
        } else {
            self.add_near(&mut multiplier, workers)?;
        }
        Convolution::new(self.grid.shape, transforms, &multiplier, workers)
    }

    fn level(&self) -> C64 {
        self.waves.dispersion.k * self.waves.dispersion.k
    }

    /// The part that reaches far, at the offsets between the grid's nodes.
    fn sample_far(&self, far: &Piecewise<C64>, values: &mut [C64], workers: Workers) -> Result<()> {
        let grid = self.grid;
        Domain::whole(half_shape(self.period)).for_each_piece(values, workers, |(), piece| {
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

    /// The part outside the bands, at the transform's own wavenumbers.
    fn add_near(&self, multiplier: &mut [C64], workers: Workers) -> Result<()> {
        let Grid { dim, h, .. } = self.grid;
        let steps = self.period.0.map(|n| 2.0 * PI / (n as f64 * h));
        let least = steps.into_iter().fold(f64::INFINITY, f64::min);
        let table = self
            .waves
            .symbol
            .table(least, PI * (dim as f64).sqrt() / h, workers)?;
        let level = self.level();
        Domain::whole(half_shape(self.period)).for_each_piece(multiplier, workers, |(), piece| {
            let across: f64 = (1..3)
                .map(|a| (steps[a] * piece.first[a] as f64).powi(2))
                .sum();
            let wavenumbers =
                (piece.first[0]..).map(|i| ((steps[0] * i as f64).powi(2) + across).sqrt());
            let symbols = table.at_rising(wavenumbers.clone());
            for ((value, xi), symbol) in piece.values.iter_mut().zip(wavenumbers).zip(symbols) {
                let share = self.bands.outside(xi);
                let symbol = if xi > 0.0 { symbol } else { 0.0 };
                *value += if share > 0.0 {
                    share * (symbol - level).inv()
                } else {
                    ZERO
                };
            }
        })
    }
}
