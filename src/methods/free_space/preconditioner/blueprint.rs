//! Whether a medium gets the preconditioner, what that costs, and how it is built.

use super::matrix::{self, LocalMatrix};
use super::response::{Response, Responses};
use super::{Preconditioner, Weights};
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::Factors;
use crate::physics::dispersion::roots::Regime;
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{ONE, memory};
use std::array::from_fn;

/// Where `|m - 1|` is below this, GMRES needs no help.
const FAINT: f64 = 1e-4;
/// In a harder medium the inverse is a difference of two nearly equal terms, and rounding in it
/// would be magnified by the hardness.
const HARDEST: f64 = 1e6;
/// Plain GMRES takes about this many iterations for each radian or e-fold across the medium. A
/// dense medium traps waves, which adds this many times the square of the phase that it adds.
const ITERATIONS_A_RADIAN: f64 = 1.5;
const ITERATIONS_A_SQUARED_RADIAN: f64 = 0.5;
/// The cost of one plain iteration for each node, by dimension, in multiplications of a matrix
/// product.
const WORK_A_NODE: [f64; 3] = [600.0, 1000.0, 2000.0];

pub struct Blueprint {
    /// The smallest box that holds the medium.
    region: Region,
    dissection: Dissection,
    /// That of the empty medium's wave in a cell.
    phase: f64,
    responses: Responses,
}

fn bounding_box(mut nodes: impl Iterator<Item = Index>) -> Option<Region> {
    let mut low = nodes.next()?;
    let mut last = low;
    for node in nodes {
        low = from_fn(|a| low[a].min(node[a]));
        last = from_fn(|a| last[a].max(node[a]));
    }
    Some(Region {
        low,
        high: add(last, [1; 3]),
    })
}

/// About the work of GMRES with no preconditioner.
fn plain_work(scene: &Scene, phase: f64) -> f64 {
    let slowing = scene.slowing;
    let across = phase * slowing.size;
    let added = across * (slowing.densest.max(slowing.index) - 1.0);
    let iterations = ITERATIONS_A_RADIAN * across * slowing.contrast.sqrt()
        + ITERATIONS_A_SQUARED_RADIAN * added * added;
    iterations * WORK_A_NODE[scene.grid.dim - 1] * scene.grid.shape.len() as f64
}

impl Blueprint {
    /// `None` where it does not apply, or where plain GMRES would be done before the factorisation.
    pub fn new(scene: &Scene, waves: &Waves) -> Option<Self> {
        let grid = &scene.grid;
        let wavenumber = waves.dispersion.outgoing()?.wavenumber.re;
        let phase = wavenumber * grid.h;
        let has_one_wave = waves.dispersion.regime() == Regime::OneWave;
        if !has_one_wave || scene.hardness() > HARDEST {
            return None;
        }
        let changed = scene
            .medium
            .nodes()
            .filter(|(_, m)| (m - ONE).l1_norm() > FAINT);
        let region = bounding_box(changed.map(|(node, _)| node))?;
        let dissection = matrix::dissection(grid.dim, region.shape());
        if Factors::work(dissection).setup > plain_work(scene, phase) {
            return None;
        }
        let levels = scene.medium.values()?.iter().map(|m| scene.level() * m);
        let highest = levels.map(|level| level.re).fold(0.0, f64::max);
        let responses = Responses::new(&waves.symbol, grid.h, wavenumber, highest)?;
        Some(Self {
            region,
            dissection,
            phase,
            responses,
        })
    }

    pub fn forecast(&self, threads: usize) -> Footprint {
        let nodes = self.region.shape().len() as f64;
        let weights = Footprint::holding(nodes * size_of::<Weights>() as f64);
        let factors = Factors::forecast(self.dissection, threads, 1.0);
        weights.followed_by(Footprint {
            setup: factors.setup + nodes * size_of::<Response>() as f64,
            borrowed: factors.borrowed + COMPLEX_BYTES * self.dissection.shape.len() as f64,
            ..factors
        })
    }

    pub fn build(&self, scene: &Scene, workers: Workers) -> Result<Preconditioner> {
        let empty_level = scene.level();
        let inner = self.region.shape();
        let mut responses = memory::with_capacity(inner.len())?;
        let mut weights = memory::with_capacity(inner.len())?;
        for node in self.region.nodes() {
            let level = empty_level * scene.medium.at(node);
            let response = self.responses.at(level);
            let potential = level - empty_level;
            weights.push(Weights {
                kept: ONE + response.constant * potential,
                sent: response.scale * potential,
                received: response.scale,
            });
            responses.push(response);
        }
        let empty = self.responses.at(empty_level);
        let matrix = LocalMatrix::new(scene.grid.dim, inner, &responses, empty, self.phase);
        Ok(Preconditioner {
            grid: scene.grid.shape,
            region: self.region,
            weights,
            outer: self.dissection.shape,
            factors: Factors::new(&matrix, workers)?,
        })
    }
}
