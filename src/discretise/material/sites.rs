//! The stiffness and the fixed nodes of all space, as the grid and its sides make them.

use super::BondSettings;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Sides;
use crate::support::error::{Result, length};
use crate::support::shape::Index;
use std::array::from_fn;
use std::sync::Arc;

/// What a node is made of, as far as its bonds care.
#[derive(Clone, Copy, PartialEq)]
pub struct Site {
    /// 0 is a void.
    pub stiffness: f64,
    pub is_fixed: bool,
}

impl Site {
    pub const EMPTY: Self = Self {
        stiffness: 1.0,
        is_fixed: false,
    };

    pub fn is_void(self) -> bool {
        self.stiffness == 0.0
    }

    /// The field is an unknown here. At any other node it is zero.
    pub fn is_live(self) -> bool {
        !self.is_void() && !self.is_fixed
    }

    /// The factor on the bond to another, as for two springs in series.
    pub fn joined_to(self, other: Self) -> f64 {
        match self.stiffness == other.stiffness {
            true => self.stiffness,
            false => 2.0 / (self.stiffness.recip() + other.stiffness.recip()),
        }
    }
}

#[derive(Clone)]
pub struct Sites {
    pub grid: Grid,
    pub sides: Sides,
    pub stiffness: Option<Arc<Vec<f64>>>,
    pub fixed: Option<Arc<Vec<bool>>>,
}

impl Sites {
    pub fn new(grid: Grid, sides: Sides, bonds: &BondSettings) -> Result<Self> {
        sides.check()?;
        let nodes = grid.shape.len();
        if let Some(stiffness) = &bonds.stiffness {
            length("the stiffness", stiffness.len(), nodes)?;
        }
        if let Some(fixed) = &bonds.fixed {
            length("the fixed nodes' flags", fixed.len(), nodes)?;
        }
        Ok(Self {
            grid,
            sides,
            stiffness: bonds.stiffness.clone(),
            fixed: bonds.fixed.clone(),
        })
    }

    /// At a place in a field on the grid.
    #[inline]
    pub fn in_grid(&self, place: usize) -> Site {
        Site {
            stiffness: self.stiffness.as_ref().map_or(1.0, |values| values[place]),
            is_fixed: self.fixed.as_ref().is_some_and(|flags| flags[place]),
        }
    }

    /// At any node.
    #[inline]
    pub fn at(&self, node: Index) -> Site {
        let shape = self.grid.shape;
        if shape.contains(node) {
            return self.in_grid(shape.flat(node));
        }
        let place = self.sides.place(shape, node);
        let site = match place.is_open {
            true => Site::EMPTY,
            false => self.in_grid(shape.flat(place.nearest)),
        };
        Site {
            stiffness: if place.is_free { 0.0 } else { site.stiffness },
            is_fixed: site.is_fixed || place.is_fixed,
        }
    }

    /// The same node in the grid's own period.
    #[inline]
    pub fn wrapped(&self, node: Index) -> Index {
        let periods = self.grid.shape.end();
        from_fn(
            |a| match !(0..periods[a]).contains(&node[a]) && self.sides.is_periodic(a) {
                true => node[a].rem_euclid(periods[a]),
                false => node[a],
            },
        )
    }

    pub fn is_beyond_open_side(&self, node: Index) -> bool {
        self.sides.place(self.grid.shape, node).is_open
    }
}
