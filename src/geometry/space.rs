//! The extended box: the caller's grid with its buffer and its layer.

use super::domain::Domain;
use super::grid::{Grid, MOST_NODES};
use super::layer::Layer;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, Shape};
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// Lets a node that lies exactly on a sphere count as inside it, whatever the rounding.
pub const ON_SPHERE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Space {
    pub grid: Grid,
    pub layer: Layer,
    /// The nodes inside the layer's wall. The field is zero at the others.
    pub unknowns: Domain,
}

impl Space {
    /// The grid alone, for a method that needs no layer.
    pub fn plain(grid: Grid) -> Self {
        Self {
            grid,
            layer: Layer::none(grid.dim),
            unknowns: Domain::whole(grid.shape),
        }
    }

    /// The smallest box that holds the grid and every node inside the layer's wall.
    pub fn new(grid: Grid, layer: Layer) -> Result<Self> {
        let beyond_grid = |a: usize| (layer.ramp(a).wall() - grid.half_sides()[a]).ceil() - 1.0;
        let mut margin = [0.0; 3];
        (0..grid.dim).for_each(|a| margin[a] = beyond_grid(a).max(0.0));
        let nodes: f64 = (0..3)
            .map(|a| grid.shape.0[a] as f64 + 2.0 * margin[a])
            .product();
        ensure!(
            nodes <= MOST_NODES,
            OutOfMemory,
            "the problem is too large for any memory: with its layer it has {nodes:.1e} nodes; use \
             a thinner layer"
        );
        let shape = grid.shape.padded(margin.map(|cells| cells as usize));
        let unknowns = Domain {
            radius: layer.wall_radius(),
            ..Domain::whole(shape)
        };
        Ok(Self {
            grid,
            layer,
            unknowns,
        })
    }

    pub fn shape(&self) -> Shape {
        self.unknowns.shape
    }

    /// The index in the box of the grid's first node.
    pub fn origin(&self) -> Index {
        self.grid.shape.offset_in(self.shape())
    }

    pub fn grid_nodes(&self) -> Domain {
        Domain {
            inset: self.origin().map(|c| c as usize),
            ..Domain::whole(self.shape())
        }
    }

    /// The grid's nodes that the layer leaves as they are.
    pub fn physical(&self) -> Domain {
        Domain {
            radius: self.layer.physical_radius(&self.grid) + ON_SPHERE,
            ..self.grid_nodes()
        }
    }

    /// Sets a `field` on the box to zero wherever it is no unknown.
    pub fn clear_outside(&self, field: &mut [C64], workers: Workers) -> Result<()> {
        let unknowns = self.unknowns;
        for component in field.chunks_mut(self.shape().len()) {
            unknowns.for_each_piece(component, workers, |(), mut piece| {
                unknowns.clear_outside(&mut piece)
            })?;
        }
        Ok(())
    }

    /// A field on the box, from one on the grid with zeros around it.
    pub fn extend(&self, field: &[C64]) -> Result<Vec<C64>> {
        let (inner, outer) = (self.grid.shape, self.shape());
        let mut extended = memory::zeros(field.len() / inner.len() * outer.len())?;
        inner.copy_into(field, outer, &mut extended);
        Ok(extended)
    }

    /// [`Self::restrict`] by value, which saves the copy if the box is the grid.
    pub fn restricted(&self, extended: Vec<C64>) -> Result<Vec<C64>> {
        if self.shape() == self.grid.shape {
            Ok(extended)
        } else {
            self.restrict(&extended)
        }
    }

    /// The grid's part of a field on the box.
    pub fn restrict(&self, extended: &[C64]) -> Result<Vec<C64>> {
        let (inner, outer) = (self.grid.shape, self.shape());
        let mut field = memory::zeros(extended.len() / outer.len() * inner.len())?;
        inner.copy_from(&mut field, outer, extended);
        Ok(field)
    }
}
