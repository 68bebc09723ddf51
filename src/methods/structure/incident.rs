//! The source of the field that a structure scatters, from a wave that its background carries.
//!
//! It is what that wave leaves of the structure's equations. Near an open or a continued side that
//! cannot be computed, and the wave is taken to satisfy the equations of the lead there.

use crate::linalg::dissection::Region;
use crate::linalg::vectors::BLOCK;
use crate::operator::network::{Network, Row};
use crate::support::error::{Result, ensure, error};
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, largest_modulus, memory};

pub struct Incident<'a> {
    pub network: &'a Network,
    /// On the grid.
    pub wave: &'a [C64],
    /// It may leave this share of `k^2` times its peak in the equations of a lead.
    pub slack: f64,
}

impl Incident<'_> {
    /// A row's product with the wave, less that of an `other` row if there is one. `None` if that
    /// needs the wave outside the grid.
    fn product(&self, node: Index, row: Row, other: Option<Row>) -> Option<C64> {
        let network = self.network;
        let grid = Region::whole(network.scene.grid.shape);
        let other = other.filter(|other| other.is_live);
        let diagonal = row.diagonal - other.map_or(ZERO, |other| other.diagonal);
        let mut sum = diagonal * self.wave[grid.flat(node)];
        for (i, (&offset, weight)) in network.offsets.iter().zip(&network.weights).enumerate() {
            let factor = row.factors[i] - other.map_or(0.0, |other| other.factors[i]);
            if factor != 0.0 {
                sum -= weight * factor * network.read(self.wave, grid, add(node, offset))?;
            }
        }
        Some(sum)
    }

    /// The node in the leads that goes with one whose bonds come within `cells` of leaving the
    /// grid.
    fn in_lead(&self, mut node: Index, cells: i64) -> Index {
        let network = self.network;
        let grid = Region::whole(network.scene.grid.shape);
        let start = node;
        for face in network.scene.body.sides.exits() {
            let depth = (face.of(grid).low[face.axis] - start[face.axis]).abs();
            if depth < network.reach[face.axis] + cells {
                node[face.axis] = network.lead(face);
            }
        }
        node
    }

    fn at(&self, node: Index, least: f64) -> Result<C64> {
        let network = self.network;
        let row = network.row(node);
        if !row.is_live {
            return Ok(ZERO);
        }
        let shown = &node[..network.scene.grid.dim];
        if let Some(residual) = self.product(node, row, None) {
            let lead = self.in_lead(node, 1);
            let is_as_lead = lead != node && network.identity(lead) == row.identity;
            ensure!(
                !is_as_lead || residual.norm() <= least * row.m.norm().max(1.0),
                Refused,
                "at node {shown:?} the incident field is no wave of what goes on beyond the grid: \
                 take it from solve_incoming or solve_mode, for the structure without its defect"
            );
            return Ok(-residual);
        }
        let change = self.product(node, row, Some(network.row(self.in_lead(node, 0))));
        change.map(|change| -change).ok_or_else(|| {
            error!(
                Refused,
                "the bonds of node {shown:?} scatter and reach beyond the grid, where the incident \
                 field is unknown: enlarge the grid"
            )
        })
    }

    pub fn source(&self, workers: Workers) -> Result<Vec<C64>> {
        let scene = &self.network.scene;
        let least = self.slack * scene.level().norm() * largest_modulus(self.wave);
        let mut source = memory::zeros(self.wave.len())?;
        workers.for_each(source.chunks_mut(BLOCK).enumerate(), |(block, values)| {
            for (value, place) in values.iter_mut().zip(block * BLOCK..) {
                *value = self.at(scene.grid.shape.node(place), least)?;
            }
            Ok(())
        })?;
        Ok(source)
    }
}
