//! What is put into the empty medium: a coefficient `m`, factors on bonds, and cracks.

pub mod cracks;

use crate::grid::{Grid, Index};
use crate::support::error::{Result, ensure, length};
use crate::support::{C64, ONE};
use std::sync::Arc;

/// Fills `b` from `(x, y, b)`: `x` and `y` hold the real coordinates of each pair of nodes, axis fastest.
pub type BondFn = dyn Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Send + Sync;

#[derive(Clone, Default)]
pub struct Material {
    /// One value for each node of the grid.
    pub medium: Option<Arc<Vec<C64>>>,
    /// With whether it is thread-safe.
    pub bond_factor: Option<(Arc<BondFn>, bool)>,
    /// The coordinates of the vertices of each piece.
    pub cracks: Option<Arc<Vec<f64>>>,
}

impl Material {
    pub fn changes_bonds(&self) -> bool {
        self.bond_factor.is_some() || self.cracks.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.medium.is_none() && !self.changes_bonds()
    }

    /// The medium's values with their nodes.
    pub fn medium_nodes(&self, grid: &Grid) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        self.medium.as_deref().map_or(&[][..], Vec::as_slice).iter().zip(grid.shape.nodes()).map(|(&m, node)| (node, m))
    }

    /// The same on the edge of the grid.
    pub fn edge_nodes(&self, grid: &Grid) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        let (dim, end) = (grid.dim, grid.shape.end());
        self.medium_nodes(grid).filter(move |(node, _)| (0..dim).any(|a| node[a] == 0 || node[a] == end[a] - 1))
    }

    pub fn check_medium(&self, grid: &Grid) -> Result<()> {
        let Some(medium) = &self.medium else { return Ok(()) };
        length("the medium", medium.len(), grid.shape.len())?;
        for (node, m) in self.edge_nodes(grid) {
            // The tail of a smooth gain further inside is no gain at the edge.
            ensure!(
                m.im >= -1e-9 * m.norm(),
                Refused,
                "the medium has gain at the edge of the grid (m = {m} at node {:?}), where no outgoing wave is defined: \
                 keep Im m >= 0 there",
                &node[..grid.dim]
            );
        }
        Ok(())
    }

    /// `m - 1` at a node given by its index in the grid, which may lie outside. With `continued` the edge's values go on.
    pub fn contrast(&self, grid: &Grid, node: Index, continued: bool) -> C64 {
        let nearest = std::array::from_fn(|a| node[a].clamp(0, grid.shape.0[a] as i64 - 1));
        match &self.medium {
            Some(medium) if continued || nearest == node => medium[grid.shape.flat(nearest)] - ONE,
            _ => C64::default(),
        }
    }
}
