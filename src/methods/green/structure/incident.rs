//! The source of the field that a structure scatters, from a wave that its background carries.
//!
//! The source is minus the wave's residual in the structure's equations. Near an open or a
//! continued side that cannot be computed, and the wave is taken to satisfy the equations of the
//! lead there.

use crate::discretise::network::pressure::{beyond_grid, is_known};
use crate::discretise::network::{Network, Row};
use crate::linalg::dissection::Region;
use crate::linalg::vectors::BLOCK;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, largest_modulus, memory};

struct Incident<'a> {
    network: &'a Network,
    /// The wave with all of its unknowns, on the `region`.
    wave: Vec<C64>,
    region: Region,
    /// The largest residual that the wave may have in the equations of a lead.
    allowed_residual: f64,
}

/// The source for a `wave` on the grid, whose residual in a lead may be the share `slack` of `k^2`
/// times its peak.
pub fn source(network: &Network, wave: &[C64], slack: f64, workers: Workers) -> Result<Vec<C64>> {
    let scene = &network.scene;
    let incident = Incident {
        network,
        wave: network.completed(wave, |_| true, workers)?,
        region: network.closed_part(),
        allowed_residual: slack * scene.level().norm() * largest_modulus(wave),
    };
    let shape = scene.grid.shape;
    let mut source = memory::zeros(wave.len())?;
    workers.for_each(source.chunks_mut(BLOCK).enumerate(), |(block, values)| {
        for (value, place) in values.iter_mut().zip(block * BLOCK..) {
            *value = incident.at(shape.node(place % shape.len()), place / shape.len())?;
        }
        Ok(())
    })?;
    Ok(source)
}

impl Incident<'_> {
    /// The product with the wave of a `component`'s row, less that of an `other` row if there is
    /// one. `None` if that needs the wave outside the grid.
    fn product(&self, node: Index, component: usize, row: Row, other: Option<Row>) -> Option<C64> {
        let network = self.network;
        let other = other.filter(Row::moves);
        let term = |entry: C64, offset: Index, column: usize| {
            if entry == ZERO {
                return Some(ZERO);
            }
            let value = network.read(&self.wave, self.region, add(node, offset), column);
            Some(entry * value.filter(is_known)?)
        };
        let mut sum = ZERO;
        for column in 0..network.components.count {
            let pair = [component, column];
            let diagonal = network.diagonal(row, pair)
                - other.map_or(ZERO, |other| network.diagonal(other, pair));
            sum += term(diagonal, [0; 3], column)?;
            for (spring, &offset) in network.offsets.iter().enumerate() {
                let factor = row.factor(spring, pair)
                    - other.map_or(0.0, |other| other.factor(spring, pair));
                sum += term(network.entry(spring, pair) * factor, offset, column)?;
            }
            for (first, second, sign) in [(Some(row), other, 1.0), (other, Some(row), -1.0)] {
                for (offset, block) in first.iter().flat_map(|row| row.couplings_beyond(second)) {
                    sum += term(
                        sign * block[component * network.components.count + column],
                        offset,
                        column,
                    )?;
                }
            }
        }
        Some(sum)
    }

    /// Moves a `node` into each lead that the force at `start` comes within `cells` of depending
    /// on.
    fn in_lead(&self, start: Index, mut node: Index, cells: i64) -> Index {
        let network = self.network;
        let grid = Region::whole(network.scene.grid.shape);
        for face in network.scene.body.sides.exits() {
            let depth = (face.of(grid).low[face.axis] - start[face.axis]).abs();
            if depth < network.span(face.axis) + cells {
                node[face.axis] = network.lead(face);
            }
        }
        node
    }

    /// Whether the pressures that act on a `node` are found as in the leads that it is near.
    fn has_pressures_of_lead(&self, node: Index, cells: i64) -> bool {
        let network = self.network;
        let is_as_lead = |&offset: &Index| {
            let neighbour = add(node, offset);
            let lead = network.row(self.in_lead(node, neighbour, cells));
            network.row(neighbour).has_same_bonds(&lead)
        };
        !network.scene.has_pressure() || network.offsets.iter().all(is_as_lead)
    }

    fn at(&self, node: Index, component: usize) -> Result<C64> {
        let network = self.network;
        let row = network.row(node);
        if !row.moves() {
            return Ok(ZERO);
        }
        let shown = &node[..network.scene.grid.dim];
        if let Some(residual) = self.product(node, component, row, None) {
            let lead = self.in_lead(node, node, 1);
            let is_as_lead = || lead != node && network.identity(lead) == row.identity;
            ensure!(
                residual.norm() <= self.allowed_residual * row.m.norm().max(1.0)
                    || !is_as_lead()
                    || !self.has_pressures_of_lead(node, 1),
                Refused,
                "at node {shown:?} the incident field is no wave of what goes on beyond the grid: \
                 take it from solve_incoming or solve_mode, for the structure without its defect"
            );
            return Ok(-residual);
        }
        let lead = network.row(self.in_lead(node, node, 0));
        let change = self.product(node, component, row, Some(lead));
        let change = change.filter(|_| self.has_pressures_of_lead(node, 0));
        Ok(-change.ok_or_else(|| beyond_grid(shown))?)
    }
}
