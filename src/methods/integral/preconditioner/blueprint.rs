//! Whether a medium gets the preconditioner, what that costs, and how it is built.

use super::matrix::{self, LocalMatrix};
use super::response::{Response, Responses};
use super::{Node, Preconditioner};
use crate::linalg::Work;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::Factors;
use crate::methods::integral::contrast::Contrast;
use crate::methods::integral::costs::plain_work;
use crate::physics::dispersion::roots::Regime;
use crate::physics::scene::Scene;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{add, subtract};
use crate::support::workers::Workers;
use crate::support::{ONE, memory};

/// Where `|m - 1|` is below this, GMRES needs no help.
const FAINT: f64 = 1e-4;
/// In a harder medium the inverse is a difference of two nearly equal terms, and rounding in it
/// would be magnified by the hardness.
const HARDEST: f64 = 1e6;

pub struct Blueprint {
    /// The smallest box that holds the medium.
    region: Region,
    dissection: Dissection,
    /// That of the empty medium's wave in a cell.
    phase: f64,
    responses: Responses,
}

impl Blueprint {
    /// `None` where it does not apply, or where plain GMRES would be done before the factorisation.
    pub fn new(scene: &Scene) -> Option<Self> {
        let waves = scene.waves.as_ref()?;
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
        let region = Region::around(changed.map(|(node, _)| node))?;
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
        let weights = Footprint::holding(nodes * size_of::<Node>() as f64);
        let factors = Factors::forecast(self.dissection, threads, 1.0);
        weights.followed_by(Footprint {
            setup: factors.setup + nodes * size_of::<Response>() as f64,
            borrowed: factors.borrowed + COMPLEX_BYTES * self.dissection.shape.len() as f64,
            ..factors
        })
    }

    pub fn work(&self) -> Work {
        Factors::work(self.dissection)
    }

    pub fn build(
        &self,
        scene: &Scene,
        contrast: &Contrast,
        workers: Workers,
    ) -> Result<Preconditioner> {
        let empty_level = scene.level();
        let inner = self.region.shape();
        let outer = self.dissection.shape;
        let mut responses = memory::with_capacity(inner.len())?;
        let levels = self
            .region
            .nodes()
            .map(|node| empty_level * scene.medium.at(node));
        responses.extend(levels.map(|level| self.responses.at(level)));
        let shift = subtract(inner.offset_in(outer), self.region.low);
        let mut nodes = memory::with_capacity(contrast.len().min(inner.len()))?;
        let in_region = contrast
            .nodes()
            .enumerate()
            .filter(|(_, node)| self.region.contains(*node));
        for (in_support, node) in in_region {
            let response: Response = responses[self.region.flat(node)];
            let potential = empty_level * (scene.medium.at(node) - ONE);
            nodes.push(Node {
                in_support,
                in_box: outer.flat(add(node, shift)),
                kept: ONE + response.constant * potential,
                sent: response.scale * potential,
                received: response.scale,
            });
        }
        let empty = self.responses.at(empty_level);
        let matrix = LocalMatrix::new(scene.grid.dim, inner, &responses, empty, self.phase);
        Ok(Preconditioner {
            nodes,
            box_size: outer.len(),
            factors: Factors::new(&matrix, workers)?,
        })
    }
}
