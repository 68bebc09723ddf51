//! What the caller describes, at no wavenumber. Only arrays on the nodes tie it to a grid.

pub mod bond_factor;
pub mod chosen;
pub mod extent;
pub mod function;
pub mod image;
pub mod kernel;
pub mod material;
pub mod mixture;
pub mod shape;
pub mod source;

use crate::geometry::grid::Grid;
use crate::geometry::sides::Sides;
use crate::support::error::{Result, error, length};
use crate::support::{C64, ONE};
use bond_factor::BondFactor;
use chosen::ChosenGrid;
use extent::GridExtent;
use material::{Materials, Property};
use mixture::Mixture;
use source::Source;
use std::sync::Arc;

/// How the caller gave the grid.
#[derive(Clone)]
pub enum GridSetting {
    Nodes(Grid),
    Extent(GridExtent),
    Chosen(ChosenGrid),
}

/// The medium `m` on the nodes of one grid.
#[derive(Clone, Default)]
pub enum MediumSetting {
    #[default]
    Empty,
    Values(Arc<Vec<C64>>),
    /// To be averaged once the kernel and k are known.
    Mixture(Arc<Mixture>),
}

/// The properties on the nodes of one grid. One that is missing is that of the empty medium.
#[derive(Clone, Default)]
pub struct NodalArrays {
    pub medium: MediumSetting,
    pub stiffness: Option<Arc<Vec<f64>>>,
    pub fixed: Option<Arc<Vec<bool>>>,
}

impl NodalArrays {
    pub fn length(&self, property: Property) -> Option<usize> {
        match (property, &self.medium) {
            (Property::Medium, MediumSetting::Empty) => None,
            (Property::Medium, MediumSetting::Values(m)) => Some(m.len()),
            (Property::Medium, MediumSetting::Mixture(mixture)) => Some(mixture.pure.len()),
            (Property::Stiffness, _) => self.stiffness.as_deref().map(Vec::len),
            (Property::Fixed, _) => self.fixed.as_deref().map(Vec::len),
        }
    }

    pub fn clear(&mut self, property: Property) {
        match property {
            Property::Medium => self.medium = MediumSetting::Empty,
            Property::Stiffness => self.stiffness = None,
            Property::Fixed => self.fixed = None,
        }
    }

    /// These arrays with all but one property cleared.
    pub fn only(&self, property: Property) -> Self {
        let mut arrays = self.clone();
        let others = Property::ALL.into_iter().filter(|&other| other != property);
        others.for_each(|other| arrays.clear(other));
        arrays
    }

    pub fn check_length(&self, property: Property, grid: &Grid) -> Result<()> {
        let nodes = grid.shape.len();
        length(
            &format!("the array for {property}"),
            self.length(property).unwrap_or(nodes),
            nodes,
        )
    }

    /// Hands `visit` each value that a property has in one cell, with its share of that cell.
    #[inline]
    pub fn for_each_part(&self, property: Property, place: usize, mut visit: impl FnMut(C64, f64)) {
        let value = match (property, &self.medium) {
            (Property::Medium, MediumSetting::Empty) => ONE,
            (Property::Medium, MediumSetting::Values(m)) => m[place],
            (Property::Medium, MediumSetting::Mixture(mixture)) => {
                return mixture
                    .parts_at(place)
                    .for_each(|(m, share)| visit(m, share));
            }
            (Property::Stiffness, _) => self.stiffness.as_ref().map_or(ONE, |e| e[place].into()),
            (Property::Fixed, _) => {
                f64::from(self.fixed.as_ref().is_some_and(|flags| flags[place])).into()
            }
        };
        visit(value, 1.0);
    }
}

#[derive(Clone)]
pub struct Model {
    pub grid: Option<GridSetting>,
    pub sides: Sides,
    /// They lie beneath all shapes.
    pub arrays: NodalArrays,
    pub materials: Arc<Materials>,
    /// The coordinates of the vertices of each piece.
    pub cracks: Option<Arc<Vec<f64>>>,
    pub bond_factor: Option<Arc<BondFactor>>,
    pub sources: Arc<Vec<Source>>,
}

impl Model {
    pub fn new(dim: usize) -> Self {
        Self {
            grid: None,
            sides: Sides::open(dim),
            arrays: NodalArrays::default(),
            materials: Arc::default(),
            cracks: None,
            bond_factor: None,
            sources: Arc::default(),
        }
    }

    pub fn grid(&self) -> Result<Grid> {
        match &self.grid {
            Some(GridSetting::Nodes(grid)) => Ok(*grid),
            Some(GridSetting::Extent(extent)) => extent.grid(&self.sides),
            Some(GridSetting::Chosen(chosen)) => chosen.grid(),
            None => Err(error!(
                Incomplete,
                "the grid is not set: call set_grid or set_extent first"
            )),
        }
    }

    /// Present if the library chooses the grids.
    pub fn chosen(&self) -> Option<&ChosenGrid> {
        match &self.grid {
            Some(GridSetting::Chosen(chosen)) => Some(chosen),
            _ => None,
        }
    }

    /// Whether an array or a shape sets a property.
    pub fn has(&self, property: Property) -> bool {
        self.materials.set_anywhere(property) || self.arrays.length(property).is_some()
    }

    /// The arrays, with neither an array nor a base value for one property.
    pub fn cleared(&mut self, property: Property) -> &mut NodalArrays {
        Arc::make_mut(&mut self.materials).clear_base(property);
        self.arrays.clear(property);
        &mut self.arrays
    }
}
