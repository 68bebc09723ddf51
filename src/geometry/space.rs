//! The extended box: the caller's grid with its buffer and its layer.

use super::domain::Domain;
use super::grid::{Grid, MOST_NODES};
use super::layer::Layer;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, Shape};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::array::from_fn;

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
    /// For a method that needs no layer.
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
        let margin: [f64; 3] = from_fn(|a| {
            if a < grid.dim {
                beyond_grid(a).max(0.0)
            } else {
                0.0
            }
        });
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
        field
            .chunks_mut(self.shape().len())
            .try_for_each(|component| {
                unknowns.for_each_piece(component, workers, |(), mut piece| {
                    unknowns.clear_outside(&mut piece)
                })
            })
    }

    /// A field on the grid, with zeros around it.
    pub fn extend(&self, field: &[C64]) -> Result<Vec<C64>> {
        let mut extended = memory::zeros(field.len() / self.grid.shape.len() * self.shape().len())?;
        self.grid
            .shape
            .copy_into(field, self.shape(), &mut extended);
        Ok(extended)
    }

    /// The same in place of the field, which is not copied if the box is the grid.
    pub fn extended(&self, field: Vec<C64>) -> Result<Vec<C64>> {
        if self.shape() == self.grid.shape {
            Ok(field)
        } else {
            self.extend(&field)
        }
    }

    /// The grid's part in place of a field on the box.
    pub fn restricted(&self, extended: Vec<C64>) -> Result<Vec<C64>> {
        if self.shape() == self.grid.shape {
            Ok(extended)
        } else {
            self.restrict(&extended)
        }
    }

    /// The grid's part of a field on the box.
    pub fn restrict(&self, extended: &[C64]) -> Result<Vec<C64>> {
        let mut field = memory::zeros(extended.len() / self.shape().len() * self.grid.shape.len())?;
        self.grid
            .shape
            .copy_from(&mut field, self.shape(), extended);
        Ok(field)
    }
}
