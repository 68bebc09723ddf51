//! The symbol of the unstretched scheme, which tells how the grid bends the waves. Wavenumbers are per cell.

use super::stencil::Stencil;
use crate::dispersion::roots::bracketed_root;
use crate::dispersion::symbol::Symbol;
use crate::grid::Grid;
use crate::kernel::extent::Extent;
use crate::kernel::model::Model;
use crate::support::error::Result;
use crate::support::workers::Workers;
use std::f64::consts::PI;
use std::sync::Arc;

/// The widest stencil that is computed only to estimate an error, by dimension.
const MOST_CELLS: [f64; 3] = [512.0, 32.0, 12.0];

/// A unit vector along an axis, and one along the main diagonal: the extremes of the grid's anisotropy.
pub fn extreme_directions(dim: usize) -> [[f64; 3]; 2] {
    [[1.0, 0.0, 0.0], std::array::from_fn(|a| if a < dim { (dim as f64).sqrt().recip() } else { 0.0 })]
}

/// The symbol of the local Laplacian on the grid.
pub fn laplacian(phases: [f64; 3]) -> f64 {
    phases.iter().map(|phase| (2.0 * (0.5 * phase).sin()).powi(2)).sum()
}

/// Where `symbol` rises through `level` along `direction`, within a factor of `spread` of `guess`, and its slope there.
pub fn rising_root(
    symbol: &dyn Fn([f64; 3]) -> f64,
    direction: [f64; 3],
    level: f64,
    guess: f64,
    spread: f64,
) -> Option<(f64, f64)> {
    let excess = |xi: f64| symbol(direction.map(|c| c * xi)) - level;
    let last = (guess * spread).min(PI / direction.iter().fold(0.0, |m: f64, c| m.max(c.abs())));
    let steps = std::iter::successors(Some(guess / spread), |xi| Some(xi * spread.powf(0.25).min(1.2)));
    let (low, high) = steps
        .clone()
        .zip(steps.skip(1))
        .take_while(|&(low, _)| low < last)
        .find(|&(_, high)| excess(high.min(last)) > 0.0)?;
    let root = (excess(low) <= 0.0).then(|| bracketed_root(excess, low, high.min(last)))?;
    let slope = (excess(1.0001 * root) - excess(0.9999 * root)) / (2e-4 * root);
    (slope > 0.0).then_some((root, slope))
}

/// The scheme's error on the near part of a long kernel, perhaps measured on a coarser grid.
struct Proxy {
    stencil: Stencil,
    continuous: Symbol,
    h: f64,
}

impl Proxy {
    fn new(symbol: &Symbol, grid: &Grid, h: f64, workers: Workers) -> Result<Self> {
        let end = MOST_CELLS[grid.dim - 1] * h;
        let profile = if symbol.reach <= end * (1.0 + 1e-9) {
            symbol.profile.clone()
        } else {
            symbol.profile.windowed(end, |r| 0.5 * libm::erfc(9.0 * (r / end - 0.55)))?
        };
        let grid = Grid { h, ..*grid };
        let stencil = Stencil::new(&profile, &grid, &Extent::of_profile(&profile, &grid)?, 1e-9, workers)?;
        Ok(Self { stencil, continuous: Symbol::sampled(profile, false), h })
    }

    fn error(&self, phases: [f64; 3], h: f64) -> f64 {
        let xi = phases.iter().map(|phase| phase * phase).sum::<f64>().sqrt() / h;
        (self.stencil.symbol(phases.map(|phase| phase * self.h / h)) - self.continuous.real(xi).0)
            * (h / self.h).powi(2)
    }
}

enum Source {
    Exact(Arc<Stencil>),
    /// For short waves, and if they differ, for waves as long as the physical one.
    Estimated(Box<Proxy>, Option<Box<Proxy>>),
}

pub struct DiscreteSymbol {
    symbol: Arc<Symbol>,
    h: f64,
    source: Source,
}

impl DiscreteSymbol {
    /// Whether the whole stencil is cheap enough to be computed for its symbol alone.
    pub fn is_narrow(model: &Model, grid: &Grid) -> bool {
        model.reach() <= MOST_CELLS[grid.dim - 1] * grid.h
    }

    pub fn exact(symbol: Arc<Symbol>, grid: &Grid, stencil: Arc<Stencil>) -> Self {
        Self { symbol, h: grid.h, source: Source::Exact(stencil) }
    }

    /// Accurate enough for an error estimate, near `wavenumber` and at the scale of the grid.
    pub fn estimated(symbol: Arc<Symbol>, grid: &Grid, wavenumber: f64, workers: Workers) -> Result<Self> {
        let coarse = symbol.reach.min(3.0 * PI / wavenumber).min(1e3 * grid.diameter()) / MOST_CELLS[grid.dim - 1];
        let long = (coarse > grid.h).then(|| Proxy::new(&symbol, grid, coarse, workers)).transpose()?;
        let source = Source::Estimated(Box::new(Proxy::new(&symbol, grid, grid.h, workers)?), long.map(Box::new));
        Ok(Self { symbol, h: grid.h, source })
    }

    pub fn continuous(&self, xi: f64) -> f64 {
        self.symbol.real(xi / self.h).0
    }

    pub fn at(&self, phases: [f64; 3]) -> f64 {
        let xi = phases.iter().map(|phase| phase * phase).sum::<f64>().sqrt();
        match &self.source {
            Source::Exact(stencil) => stencil.symbol(phases),
            Source::Estimated(short, long) => {
                let proxy = long.as_ref().filter(|long| xi * long.h < 1.5 * self.h).unwrap_or(short);
                self.continuous(xi) + proxy.error(phases, self.h)
            }
        }
    }

    /// The grid's wavenumber and the symbol's slope for the continuous wavenumber `xi`, if the grid has such a wave.
    pub fn wave(&self, direction: [f64; 3], xi: f64) -> Option<(f64, f64)> {
        rising_root(&|phases| self.at(phases), direction, self.continuous(xi), xi, 1.5)
    }
}
