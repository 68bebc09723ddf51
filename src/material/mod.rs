//! What is put into the empty medium: a coefficient `m`, factors on bonds, and cracks.

pub mod cracks;
pub mod mixture;
pub mod saturation;

use crate::grid::{Grid, Index};
use crate::support::error::{Result, ensure, length};
use crate::support::{C64, ONE, largest_modulus};
use mixture::Mixture;
use saturation::Saturation;
use std::sync::Arc;

const LARGEST_MEDIUM: f64 = 1e100;

/// Fills `b` from `(x, y, b)`: `x` and `y` hold the real coordinates of each pair of nodes, axis fastest.
pub type BondFn = dyn Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Send + Sync;

#[derive(Clone, Default)]
pub struct Material {
    /// One value for each node of the grid.
    pub medium: Option<Arc<Vec<C64>>>,
    /// What the medium is to be averaged from, once the kernel and k are known.
    pub mixture: Option<Arc<Mixture>>,
    /// With whether it is thread-safe.
    pub bond_factor: Option<(Arc<BondFn>, bool)>,
    /// The coordinates of the vertices of each piece.
    pub cracks: Option<Arc<Vec<f64>>>,
}

impl Material {
    /// The same, with the medium that a mixture has at this wavenumber.
    pub fn averaged(&self, k: C64, saturation: Saturation) -> Result<Self> {
        let Some(mixture) = &self.mixture else { return Ok(self.clone()) };
        Ok(Self { medium: Some(Arc::new(mixture.averaged(k, saturation)?)), ..self.clone() })
    }

    pub fn changes_bonds(&self) -> bool {
        self.bond_factor.is_some() || self.cracks.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.medium.is_none() && !self.changes_bonds()
    }

    /// The medium's values with their nodes.
    pub fn medium_nodes(&self, grid: &Grid) -> impl Iterator<Item = (Index, C64)> + Clone + use<'_> {
        self.medium.as_deref().map_or(&[][..], Vec::as_slice).iter().zip(grid.shape.nodes()).map(|(&m, node)| (node, m))
    }

    /// The same on the edge of the grid.
    pub fn edge_nodes(&self, grid: &Grid) -> impl Iterator<Item = (Index, C64)> + Clone + use<'_> {
        let grid = *grid;
        self.medium_nodes(&grid).filter(move |&(node, _)| grid.is_edge(node))
    }

    pub fn check_medium(&self, grid: &Grid) -> Result<()> {
        let Some(medium) = &self.medium else { return Ok(()) };
        length("the medium", medium.len(), grid.shape.len())?;
        let largest = largest_modulus(medium);
        ensure!(
            largest <= LARGEST_MEDIUM,
            Refused,
            "the medium's modulus reaches {largest:e}, whose square would overflow: for a hard obstacle use m = -1e10"
        );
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
