//! The coefficient `m`, at every node inside the grid and beyond it.

use super::averaging::Averaging;
use super::body::Body;
use super::saturation::Saturation;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Side, Sides};
use crate::model::MediumSetting;
use crate::support::error::{Result, ensure, length};
use crate::support::shape::Index;
use crate::support::{C64, ONE, largest_modulus, memory};
use std::sync::Arc;

/// Above this modulus, the squares in a norm could overflow.
const LARGEST: f64 = 1e100;
/// A contrast or a relative gain below this is the tail of something smooth further inside.
pub const VANISHING: f64 = 1e-9;

#[derive(Clone)]
pub struct Medium {
    pub grid: Grid,
    sides: Sides,
    values: Option<Arc<Vec<C64>>>,
    /// The values are averages over the cells' parts, and not samples at the nodes.
    pub is_mixture: bool,
    /// It differs from 1 at the edge of the grid, and goes on from there.
    pub is_continued: bool,
}

impl Medium {
    pub fn new(
        setting: &MediumSetting,
        body: &Body,
        k: C64,
        saturation: Saturation,
        continued: bool,
    ) -> Result<Self> {
        let values = match setting {
            MediumSetting::Empty => None,
            MediumSetting::Values(values) => Some(values.clone()),
            MediumSetting::Mixture(mixture) => {
                // A mixture of the wrong length is refused below.
                let averaging = Averaging {
                    k,
                    saturation,
                    stiffness: body.bonds.stiffness.as_deref().map(Vec::as_slice),
                    unit: 1.0,
                };
                Some(Arc::new(mixture.averaged(averaging)?))
            }
        };
        let medium = Self {
            grid: body.grid,
            sides: body.sides,
            values,
            is_mixture: matches!(setting, MediumSetting::Mixture(all) if !all.parts.is_empty()),
            is_continued: false,
        };
        let mut medium = medium.without_dead_nodes(body)?;
        medium.check()?;
        let differs = |(_, m): (Index, C64)| (m - 1.0).norm() > VANISHING;
        medium.is_continued = continued && medium.edge_nodes().any(differs);
        Ok(medium)
    }

    /// Where the field is zero the medium has no meaning, and the empty one costs nothing.
    fn without_dead_nodes(self, body: &Body) -> Result<Self> {
        let Some(values) = self.values() else {
            return Ok(self);
        };
        length("the medium", values.len(), self.grid.shape.len())?;
        if body.dead_places().all(|place| values[place] == ONE) {
            return Ok(self);
        }
        let mut values = memory::copy(values)?;
        body.dead_places().for_each(|place| values[place] = ONE);
        Ok(self.with_values(values))
    }

    fn with_values(self, values: Vec<C64>) -> Self {
        let values = Some(Arc::new(values));
        Self { values, ..self }
    }

    /// `m / divisor` at the live nodes, and 1 at the others.
    pub fn divided(self, divisor: f64, body: &Body) -> Result<Self> {
        let values = self.values();
        let at = |place: usize| match body.site_in_grid(place).is_live() {
            true => values.map_or(ONE, |m| m[place]) / divisor,
            false => ONE,
        };
        let values = memory::collect((0..self.grid.shape.len()).map(at))?;
        Ok(self.with_values(values))
    }

    fn check(&self) -> Result<()> {
        let Some(values) = self.values() else {
            return Ok(());
        };
        let largest = largest_modulus(values);
        ensure!(
            largest <= LARGEST,
            Refused,
            "the medium's modulus reaches {largest:e}, whose square would overflow: for a hard \
             obstacle use m = -1e10"
        );
        let shape = self.grid.shape;
        let is_at_exit = |node: Index| self.sides.touches(shape, node, Side::is_unbounded);
        for (node, m) in self.edge_nodes().filter(|&(node, _)| is_at_exit(node)) {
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

    /// `m` at each node of the grid, unless the medium is empty.
    pub fn values(&self) -> Option<&[C64]> {
        self.values.as_deref().map(Vec::as_slice)
    }

    /// Each node with its `m`, unless the medium is empty.
    pub fn nodes(&self) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        let values = self.values().unwrap_or_default().iter().copied();
        self.grid.shape.nodes().zip(values)
    }

    /// The [`nodes`](Self::nodes) on the edge of the grid.
    pub fn edge_nodes(&self) -> impl Iterator<Item = (Index, C64)> + Clone + '_ {
        self.nodes().filter(|&(node, _)| self.grid.is_edge(node))
    }

    /// `m` at a node given by its index in the grid, which may lie outside.
    #[inline]
    pub fn at(&self, node: Index) -> C64 {
        let shape = self.grid.shape;
        let Some(values) = &self.values else {
            return ONE;
        };
        let place = self.sides.place(shape, node);
        match place.is_open && !self.is_continued {
            true => ONE,
            false => values[shape.flat(place.nearest)],
        }
    }
}
