//! Convolution with the Green's function of a radial kernel. It needs no layer, and handles backward waves.

mod bands;
mod radial;

use crate::grid::{Shape, add, squared_length};
use crate::linalg::fft::{Convolution, Transforms, fast_length, half_shape};
use crate::linalg::gmres::{EXTRA_VECTORS, Gmres, Limits, Outcome};
use crate::linalg::vectors::{add_multiple, blockwise};
use crate::methods::audit::Audit;
use crate::methods::{Forecast, stiff};
use crate::operator::changes::Changes;
use crate::plan::domain::Domain;
use crate::plan::{Plan, Waves};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use bands::Bands;
use std::f64::consts::PI;
use std::sync::Arc;

const RESTART: usize = 40;

pub struct FreeSpace {
    green: Convolution,
    pub changes: Arc<Changes>,
    has_medium: bool,
}

impl FreeSpace {
    pub fn new(plan: &Arc<Plan>, workers: Workers) -> Result<Self> {
        Ok(Self {
            green: green(plan, workers)?,
            changes: Arc::new(Changes::of_medium(plan)),
            has_medium: !plan.material.is_empty(),
        })
    }

    /// With a medium this is the Lippmann-Schwinger equation `u - G k^2 (m - 1) u = G f`. `u` is zero on entry.
    pub fn solve(
        &self,
        plan: &Plan,
        limits: Limits,
        f: &[C64],
        u: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<Outcome> {
        let mut scratch = Vec::new();
        if !self.has_medium {
            return self.green.apply(f, u, &mut scratch, workers).map(|()| Outcome::default());
        }
        let (mut free, mut induced) = (memory::zeros(f.len())?, memory::zeros(f.len())?);
        let stiff = stiff::split(plan, f)?;
        let (rest, response) = stiff.as_ref().map_or((f, &[][..]), |(rest, response)| (rest, response));
        self.green.apply(rest, &mut free, &mut scratch, workers)?;
        add_multiple(&mut free, -ONE, response);
        let apply = &mut |x: &[C64], y: &mut [C64]| {
            induced.fill(ZERO);
            self.changes.add_product(x, &mut induced, workers)?;
            self.green.apply(&induced, y, &mut scratch, workers).map(|()| add_multiple(y, ONE, x))
        };
        let precondition =
            &mut |r: &[C64], z: &mut [C64]| blockwise(z, workers, |z, range| z.copy_from_slice(&r[range]));
        let limits = Limits { restart: RESTART, ..limits };
        let outcome =
            Gmres { apply, precondition, limits, rounding: &|_| 0.0, report, workers }.solve(&free, u, false)?;
        add_multiple(u, ONE, response);
        Ok(outcome)
    }
}

fn period(plan: &Plan) -> Shape {
    Shape(plan.grid.shape.0.map(|n| fast_length(2 * n - 1)))
}

fn bands(plan: &Plan, waves: &Waves) -> Bands {
    let grid = plan.grid;
    let padding = |a: usize| (period(plan).0[a] - grid.shape.0[a] + 1) as f64 * grid.h;
    Bands::new(plan, waves, (0..grid.dim).map(padding).fold(f64::INFINITY, f64::min))
}

/// For the Green's function alone.
pub fn green_forecast(plan: &Plan, threads: usize) -> Forecast {
    let [held, borrowed] = Convolution::memory_need(plan.grid.shape, period(plan), threads);
    let highest = plan.waves.as_ref().map_or(0.0, |waves| bands(plan, waves).highest());
    let table = radial::BYTES_PER_RADIAN * highest * plan.grid.diameter();
    Forecast { setup: held + 16.0 * half_shape(period(plan)).len() as f64 + table, held, each_source: borrowed }
}

pub fn forecast(plan: &Plan, threads: usize) -> Forecast {
    let vectors = if plan.material.is_empty() { 2 } else { 4 + EXTRA_VECTORS + RESTART };
    let solver = Forecast { each_source: 16.0 * (plan.grid.shape.len() * vectors) as f64, ..Forecast::default() };
    green_forecast(plan, threads).followed_by(solver).followed_by(Audit::forecast(plan, threads))
}

/// The map from a source to its outgoing field.
pub fn green(plan: &Plan, workers: Workers) -> Result<Convolution> {
    let (waves, grid, period, k2) = (plan.waves()?, plan.grid, period(plan), plan.k * plan.k);
    let bands = bands(plan, waves);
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
