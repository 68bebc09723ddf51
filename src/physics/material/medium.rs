//! The coefficient `m`, at every node inside the grid and beyond it.

use super::MediumSetting;
use super::saturation::Saturation;
use crate::geometry::grid::Grid;
use crate::support::error::{Result, ensure, length};
use crate::support::shape::Index;
use crate::support::{C64, ONE, largest_modulus};
use std::sync::Arc;

/// Above this modulus, the squares in a norm could overflow.
const LARGEST: f64 = 1e100;
/// A contrast or a relative gain below this is the tail of something smooth further inside.
pub const VANISHING: f64 = 1e-9;

#[derive(Clone)]
pub struct Medium {
    pub grid: Grid,
    values: Option<Arc<Vec<C64>>>,
    /// The values are the right averages over the cells.
    pub is_mixture: bool,
    /// It differs from 1 at the edge of the grid, and goes on from there.
    pub is_continued: bool,
}

impl Medium {
    pub fn new(
        setting: &MediumSetting,
        grid: Grid,
        k: C64,
        saturation: Saturation,
        continued: bool,
    ) -> Result<Self> {
        let values = match setting {
            MediumSetting::Empty => None,
            MediumSetting::Values(values) => Some(values.clone()),
            MediumSetting::Mixture(mixture) => Some(Arc::new(mixture.averaged(k, saturation)?)),
        };
        let is_mixture = matches!(setting, MediumSetting::Mixture(_));
        let ending = Self {
            grid,
            values,
            is_mixture,
            is_continued: false,
        };
        ending.check()?;
        let is_continued = continued
            && ending
                .edge_nodes()
                .any(|(_, m)| (m - 1.0).norm() > VANISHING);
        Ok(Self {
            is_continued,
            ..ending
        })
    }

    fn check(&self) -> Result<()> {
        let Some(values) = self.values() else {
            return Ok(());
        };
        length("the medium", values.len(), self.grid.shape.len())?;
        let largest = largest_modulus(values);
        ensure!(
            largest <= LARGEST,
            Refused,
            "the medium's modulus reaches {largest:e}, whose square would overflow: for a hard \
             obstacle use m = -1e10"
        );
        for (node, m) in self.edge_nodes() {
            ensure!(
                m.im >= -VANISHING * m.norm(),
                Refused,
                "the medium has gain at the edge of the grid (m = {m} at node {:?}), where no \
                 outgoing wave is defined: keep Im m >= 0 there",
                &node[..self.grid.dim]
            );
        }
        Ok(())
    }

    /// One for each node of the grid, unless the medium is empty.
    pub fn values(&self) -> Option<&[C64]> {
        self.values.as_deref().map(Vec::as_slice)
    }

    /// The values with their nodes.
    pub fn nodes(&self) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        self.grid
            .shape
            .nodes()
            .zip(self.values().unwrap_or_default().iter().copied())
    }

    /// The same on the edge of the grid.
    pub fn edge_nodes(&self) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        self.nodes().filter(|&(node, _)| self.grid.is_edge(node))
    }

    /// `m` at a node given by its index in the grid, which may lie outside.
    #[inline]
    pub fn at(&self, node: Index) -> C64 {
        let shape = self.grid.shape;
        let nearest = std::array::from_fn(|a| node[a].clamp(0, shape.0[a] as i64 - 1));
        match &self.values {
            Some(values) if self.is_continued || nearest == node => values[shape.flat(nearest)],
            _ => ONE,
        }
    }
}
