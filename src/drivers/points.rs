//! Sources and receivers between the nodes. Both have the same weights, so they can be swapped.

use crate::geometry::grid::Grid;
use crate::geometry::interpolation::AxisWeights;
use crate::physics::material::cracks::Piece;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::shape::{Index, Shape, add, subtract};

/// The nodes along each axis that keep the lattice method's accuracy.
pub const WIDEST: usize = 16;

pub struct Points {
    pub grid: Grid,
    /// `None` for the corners of a point's cell, as the second-order methods have it. Otherwise the
    /// weights reach further, but never across these cracks.
    pub cracks: Option<Vec<Piece>>,
}

impl Points {
    /// The places in a field of the nodes that stand for a point, with their weights.
    pub fn weights(&self, position: &[f64]) -> Result<Vec<(usize, f64)>> {
        let Some(cracks) = &self.cracks else {
            return Ok(self.grid.corners(position)?.collect());
        };
        let cells = self.grid.locate(position, "the position")?;
        let nearest = cells.map(|c| c.round() as i64);
        let near: Vec<&Piece> = cracks
            .iter()
            .filter(|piece| piece.is_near(nearest, WIDEST as i64))
            .collect();
        let is_joined = |node: Index| !near.iter().any(|piece| piece.separates(nearest, node));
        let mut most = WIDEST;
        let mut nodes = self.around(cells, most)?;
        while most > 2 && !nodes.iter().all(|&(node, _)| is_joined(node)) {
            most -= 2;
            nodes = self.around(cells, most)?;
        }
        // In a cell that a crack cuts, the corners on the point's own side share its weight.
        nodes.retain(|&(node, _)| is_joined(node));
        let total: f64 = nodes.iter().map(|(_, weight)| weight).sum();
        let in_field = |(node, weight): (Index, f64)| (self.grid.shape.flat(node), weight / total);
        Ok(nodes.into_iter().map(in_field).collect())
    }

    /// With at `most` so many nodes along each axis.
    fn around(&self, cells: [f64; 3], most: usize) -> Result<Vec<(Index, f64)>> {
        let along = |a: usize| AxisWeights::new(cells[a], most, self.grid.shape.0[a]);
        let axes = [along(0)?, along(1)?, along(2)?];
        let first = axes.each_ref().map(|axis| axis.first);
        let weight = |node: Index| {
            let own = subtract(node, first);
            (
                node,
                (0..3).map(|a| axes[a].weights[own[a] as usize]).product(),
            )
        };
        let shape = Shape(axes.each_ref().map(|axis| axis.weights.len()));
        Ok(shape
            .nodes()
            .map(|node| add(node, first))
            .map(weight)
            .collect())
    }

    pub fn read(&self, field: &[C64], position: &[f64]) -> Result<C64> {
        let weights = self.weights(position)?;
        Ok(weights
            .iter()
            .map(|&(place, weight)| field[place] * weight)
            .sum())
    }
}
