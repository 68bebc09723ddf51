//! The preconditioner for strong media. Each node takes the `Response` of a uniform medium with
//! that node's values, so that the inverse becomes one factorisation of a compact stencil.

use super::matrix::{self, LocalMatrix, LocalNode};
use super::neighbours::Neighbours;
use super::response::Responses;
use super::{HARDEST, Preconditioner};
use crate::discretise::scene::Scene;
use crate::dispersion::roots::Regime;
use crate::dispersion::waves::Carried;
use crate::linalg::Work;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::Factors;
use crate::linalg::stencil::Span;
use crate::methods::green::integral::costs::plain_work;
use crate::methods::green::integral::equation::LippmannSchwinger;
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use std::sync::Arc;

/// Where `|m - 1|` is below this, GMRES needs no help.
const FAINT: f64 = 1e-4;

fn stiffness_at(neighbours: &Option<Neighbours>, node: Index) -> f64 {
    neighbours
        .as_ref()
        .map_or(1.0, |bonds| bonds.stiffness(node))
}

/// The plan of the preconditioner, which knows its cost before anything is factorised.
pub struct LocalPlan {
    /// The smallest box that holds the medium and the changed bonds.
    region: Region,
    dissection: Dissection,
    /// The empty medium's wavenumber, in radians per cell.
    phase: f64,
    responses: Responses,
    neighbours: Option<Neighbours>,
}

impl LocalPlan {
    /// `None` where it does not apply, or where plain GMRES would be done before the factorisation.
    pub fn new(scene: &Scene, neighbours: Option<Neighbours>) -> Option<Self> {
        let Carried::Scalar(waves) = &scene.carried else {
            return None;
        };
        let grid = &scene.grid;
        let wavenumber = waves.dispersion.outgoing()?.wavenumber.re;
        let has_one_wave = waves.dispersion.regime() == Regime::OneWave;
        if !has_one_wave || scene.hardness() > HARDEST {
            return None;
        }
        let is_strong = |&(_, m): &(Index, C64)| (m - ONE).l1_norm() > FAINT;
        let of_medium = scene.medium.nodes().filter(is_strong).map(|(node, _)| node);
        let of_bonds = neighbours.iter().flat_map(|bonds| bonds.region.corners());
        let region = Region::around(of_medium.chain(of_bonds))?;
        let dissection = matrix::dissection(grid.dim, region.shape());
        let bond_work = |bonds: &Neighbours| plain_work(scene, bonds.statistics(scene));
        let work = plain_work(scene, scene.statistics) + neighbours.as_ref().map_or(0.0, bond_work);
        if Factors::work(dissection).setup > work {
            return None;
        }
        let level = |node: Index| {
            (scene.level() * scene.medium.at(node)).re / stiffness_at(&neighbours, node)
        };
        let highest = region.nodes().map(level).fold(0.0, f64::max);
        let responses = Responses::new(&waves.symbol, grid.h, wavenumber, highest)?;
        Some(Self {
            region,
            dissection,
            phase: wavenumber * grid.h,
            responses,
            neighbours,
        })
    }

    pub fn forecast(&self, threads: usize) -> Footprint {
        let nodes = self.region.shape().len() as f64;
        let footprint = Preconditioner::forecast(nodes, self.dissection, threads);
        Footprint {
            setup: footprint.setup + nodes * size_of::<LocalNode>() as f64,
            ..footprint
        }
    }

    pub fn work(&self) -> Work {
        Factors::work(self.dissection)
    }

    pub fn build(
        &self,
        scene: &Scene,
        equation: Arc<LippmannSchwinger>,
        workers: Workers,
    ) -> Result<Preconditioner> {
        // With the stiffness `e`, `1 / (e mu - level)` is the response at `level / e`, over `e`.
        let local = |node: Index| {
            let stiffness = stiffness_at(&self.neighbours, node);
            let level = scene.level() * scene.medium.at(node) / stiffness;
            LocalNode {
                response: self.responses.at(level),
                stiffness,
            }
        };
        let region = self.region;
        let mut nodes = memory::with_capacity(region.shape().len())?;
        nodes.extend(region.nodes().map(local));
        let matrix = LocalMatrix {
            dim: scene.grid.dim,
            region,
            dissection: self.dissection,
            nodes: &nodes,
            neighbours: self.neighbours.as_ref(),
            empty: self.responses.at(scene.level()),
            stretches: matrix::stretches(scene.grid.dim, self.phase),
        };
        let factors = Factors::new(&matrix, workers)?;
        let terms_at = |node: Index| {
            let local = nodes[region.flat(node)];
            let response = local.response;
            [response.constant / local.stiffness, response.scale]
        };
        let outer = self.dissection.shape;
        let mut preconditioner =
            Preconditioner::new(equation.clone(), region, outer, 1, factors, terms_at)?;
        if let Some(neighbours) = self.neighbours.as_ref().filter(|_| scene.is_local) {
            // Ghosts make a row far stiffer than its bonds, and the inverse would then be indefinite.
            let unit = self.responses.at(scene.level()).scale.powi(-2);
            let matrix = &matrix;
            let changes = |node: Index| {
                let stencil = Span::cube(scene.grid.dim, 1, false).offsets();
                stencil.map(move |offset| (offset, unit * matrix.change(neighbours, node, offset)))
            };
            preconditioner.contrast =
                Some(equation.contrast.with_bonds(scene.grid.shape, changes)?);
        }
        Ok(preconditioner)
    }
}
