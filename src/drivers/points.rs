//! Sources and receivers between the nodes. Both have the same weights, so they can be swapped.

use crate::geometry::grid::Grid;
use crate::geometry::interpolation::AxisWeights;
use crate::physics::material::BondFactor;
use crate::physics::material::cracks::Piece;
use crate::support::error::Result;
use crate::support::shape::{Index, Shape, add, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::sync::Arc;

/// The nodes along each axis that keep the lattice method's accuracy.
pub const WIDEST: usize = 16;
/// Fewer points than this are read before another thread has started.
const FEW_POINTS: usize = 64;

pub struct Points {
    pub grid: Grid,
    /// `None` for the corners of a point's cell, as the second-order methods have it. Otherwise the
    /// weights reach further, but never across these.
    pub walls: Option<Walls>,
}

/// Whatever breaks bonds.
#[derive(Default)]
pub struct Walls {
    pub cracks: Vec<Piece>,
    pub factor: Option<Arc<BondFactor>>,
}

impl Walls {
    /// Drops the nodes that are cut off from `centre`.
    fn keep_joined(&self, grid: &Grid, centre: Index, nodes: &mut Vec<(Index, f64)>) -> Result<()> {
        for piece in self
            .cracks
            .iter()
            .filter(|piece| piece.is_near(centre, WIDEST as i64))
        {
            nodes.retain(|&(node, _)| !piece.separates(centre, node));
        }
        let others = nodes
            .iter()
            .map(|&(node, _)| node)
            .filter(|&node| node != centre);
        let Some(factor) = self.factor.as_ref().filter(|_| nodes.len() > 1) else {
            return Ok(());
        };
        let to: Vec<f64> = others
            .flat_map(|node| grid.point(node).into_iter().take(grid.dim))
            .collect();
        let from = grid.point(centre)[..grid.dim].repeat(nodes.len() - 1);
        let mut factors = vec![f64::NAN; nodes.len() - 1];
        (factor.function)(&from, &to, &mut factors)?;
        let mut factors = factors.into_iter();
        nodes.retain(|&(node, _)| node == centre || factors.next() != Some(0.0));
        Ok(())
    }
}

impl Points {
    /// The places in a field of the nodes that stand for a point, with their weights.
    pub fn weights(&self, position: &[f64]) -> Result<Vec<(usize, f64)>> {
        let Some(walls) = &self.walls else {
            return Ok(self.grid.corners(position)?.collect());
        };
        let cells = self.grid.locate(position, "the position")?;
        let nearest = cells.map(|c| c.round() as i64);
        let mut nodes = Vec::new();
        // The last rule is the cell's corners, of which those on the point's own side remain.
        for most in (2..=WIDEST).rev().step_by(2) {
            nodes = self.around(cells, most)?;
            let count = nodes.len();
            walls.keep_joined(&self.grid, nearest, &mut nodes)?;
            if nodes.len() == count {
                break;
            }
        }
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

    /// A field at points with `dim` coordinates each.
    pub fn read(&self, field: &[C64], positions: &[f64], workers: Workers) -> Result<Vec<C64>> {
        let factor = self.walls.as_ref().and_then(|walls| walls.factor.as_ref());
        let mut values = memory::zeros(positions.len() / self.grid.dim)?;
        let tasks = values
            .chunks_mut(FEW_POINTS)
            .zip(positions.chunks(FEW_POINTS * self.grid.dim));
        let workers = workers.parallel_if(factor.is_none_or(|factor| factor.thread_safe));
        workers.for_each(tasks, |(values, positions)| {
            for (value, position) in values.iter_mut().zip(positions.chunks(self.grid.dim)) {
                let weights = self.weights(position)?;
                *value = weights
                    .iter()
                    .map(|&(place, weight)| field[place] * weight)
                    .sum();
            }
            Ok(())
        })?;
        Ok(values)
    }
}
