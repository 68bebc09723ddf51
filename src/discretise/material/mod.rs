//! What is put into the empty medium: a coefficient `m`, a stiffness, factors on bonds, cracks and
//! fixed nodes.

pub mod averaging;
pub mod body;
pub mod cracks;
pub mod damage;
pub mod edge;
pub mod factors;
pub mod medium;
pub mod reference;
pub mod saturation;
pub mod sites;
pub mod statistics;
pub mod survey;

use super::composition::RimPart;
use super::surfaces::Surfaces;
use crate::geometry::sides::Sides;
use crate::model::MediumSetting;
use crate::model::bond_factor::BondFactor;
use std::sync::Arc;

/// A model's properties on the nodes of its grid, with its cracks and its sides.
#[derive(Clone)]
pub struct GridMaterial {
    pub medium: MediumSetting,
    pub bonds: BondSettings,
    pub sides: Sides,
}

impl GridMaterial {
    pub fn empty(dim: usize) -> Self {
        Self {
            medium: MediumSetting::Empty,
            bonds: BondSettings::default(),
            sides: Sides::open(dim),
        }
    }
}

#[derive(Clone, Default)]
pub struct BondSettings {
    pub factor: Option<Arc<BondFactor>>,
    /// The coordinates of the vertices of each piece.
    pub cracks: Option<Arc<Vec<f64>>>,
    /// One value for each node of the grid.
    pub stiffness: Option<Arc<Vec<f64>>>,
    pub fixed: Option<Arc<Vec<bool>>>,
    /// Present if there is any of those three.
    pub surfaces: Option<Arc<Surfaces>>,
    /// Bonds near a surface are stiffened by the volume correction.
    pub corrects_volume: bool,
}

impl BondSettings {
    pub fn change_any(&self) -> bool {
        self.factor.is_some() || self.cracks.is_some() || self.vary_by_node()
    }

    pub fn vary_by_node(&self) -> bool {
        self.stiffness.is_some() || self.fixed.is_some()
    }

    /// A bond's factor depends on more than the bond itself, as only the lattice method allows.
    pub fn need_network(&self) -> bool {
        self.vary_by_node() || self.corrects_volume && self.change_any()
    }

    /// The factor's callback may run on several threads at once.
    pub fn is_thread_safe(&self) -> bool {
        self.factor.as_ref().is_none_or(|factor| factor.thread_safe)
    }

    /// The media of the nodes beside sharp surfaces.
    pub fn rim(&self) -> &[RimPart] {
        self.surfaces.as_ref().map_or(&[], |surfaces| &surfaces.rim)
    }

    pub fn crack_vertices(&self) -> &[f64] {
        self.cracks.as_deref().map_or(&[], Vec::as_slice)
    }
}

/// Neither the factor nor the cracks have been set again since the other was copied.
impl PartialEq for BondSettings {
    fn eq(&self, other: &Self) -> bool {
        self.factor.as_ref().map(Arc::as_ptr) == other.factor.as_ref().map(Arc::as_ptr)
            && self.cracks.as_ref().map(Arc::as_ptr) == other.cracks.as_ref().map(Arc::as_ptr)
    }
}
