//! Convolution with the Green's function of a radial kernel. It needs no layer, and handles backward waves.

mod bands;
mod radial;

use crate::grid::{Shape, add, squared_length};
use crate::linalg::fft::{Convolution, Transforms, fast_length, half_shape};
use crate::methods::Forecast;
use crate::plan::Plan;
use crate::plan::domain::Domain;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{ZERO, memory};
use bands::Bands;
use std::f64::consts::PI;

fn period(plan: &Plan) -> Shape {
    Shape(plan.grid.shape.0.map(|n| fast_length(2 * n - 1)))
}

pub fn forecast(plan: &Plan, threads: usize) -> Forecast {
    let [held, borrowed] = Convolution::memory_need(plan.grid.shape, period(plan), threads);
    let table = 80.0 * plan.grid.diameter() / plan.grid.h;
    let setup = held + 16.0 * half_shape(period(plan)).len() as f64 + table;
    Forecast { setup, held, each_source: borrowed + 32.0 * plan.grid.shape.len() as f64 }
}

/// The map from a source to its outgoing field.
pub fn green(plan: &Plan, workers: Workers) -> Result<Convolution> {
    let (waves, grid, period, k2) = (plan.waves()?, plan.grid, period(plan), plan.k * plan.k);
    let padding =
        (0..grid.dim).map(|a| (period.0[a] - grid.shape.0[a] + 1) as f64 * grid.h).fold(f64::INFINITY, f64::min);
    let bands = Bands::new(plan, waves, padding);
    // Beyond a sharp band the response is taken as its limit, which is exact for a very rough source.
    let constant =
        if bands.is_sharp() && waves.symbol.limit.is_finite() { (waves.symbol.limit - k2).inv() } else { ZERO };
    let far = radial::Integrand { waves, bands: &bands, constant, farthest: grid.diameter() }.tabulate(workers)?;
    workers.advance(0.5)?;
    let (transforms, half) = (Transforms::new(period), Domain::whole(half_shape(period)));
    let mut multiplier = memory::zeros(half.shape.len())?;
    if let Some(far) = far {
        half.for_each_piece(&mut multiplier, workers, |(), piece| {
            let offsets = (0..).map(|i| add(piece.first, [i, 0, 0])).take_while(|&offset| grid.shape.contains(offset));
            let distances = offsets.map(|offset| grid.h * squared_length(offset).sqrt());
            piece
                .values
                .iter_mut()
                .zip(far.at_rising(distances))
                .for_each(|(value, green)| *value = green * grid.cell_volume());
        })?;
        transforms.even(&mut multiplier, workers)?;
    }
    if bands.is_sharp() {
        multiplier.iter_mut().for_each(|value| *value += constant);
    } else {
        let steps = period.0.map(|n| 2.0 * PI / (n as f64 * grid.h));
        let least = steps.into_iter().fold(f64::INFINITY, f64::min);
        let table = waves.symbol.table(least, PI * (grid.dim as f64).sqrt() / grid.h, workers)?;
        half.for_each_piece(&mut multiplier, workers, |(), piece| {
            let across: f64 = (1..3).map(|a| (steps[a] * piece.first[a] as f64).powi(2)).sum();
            let wavenumbers = (piece.first[0]..).map(|i| ((steps[0] * i as f64).powi(2) + across).sqrt());
            for ((value, xi), symbol) in
                piece.values.iter_mut().zip(wavenumbers.clone()).zip(table.at_rising(wavenumbers))
            {
                let share = bands.outside(xi);
                *value += if share > 0.0 { share * (if xi > 0.0 { symbol } else { 0.0 } - k2).inv() } else { ZERO };
            }
        })?;
    }
    Convolution::new(grid.shape, transforms, &multiplier, workers)
}
