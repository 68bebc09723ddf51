//! What is put into the empty medium: a coefficient `m`, factors on bonds, and cracks.

pub mod cracks;
pub mod edge;
pub mod medium;
pub mod mixture;
pub mod saturation;
pub mod slowing;

use crate::support::C64;
use crate::support::error::Result;
use mixture::Mixture;
use std::sync::Arc;

/// Fills `b` from `(x, y, b)`: `x` and `y` hold the real coordinates of each pair of nodes, axis
/// fastest.
pub type BondFn = dyn Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Send + Sync;

/// As the caller set it.
#[derive(Clone, Default)]
pub struct Material {
    pub medium: MediumSetting,
    pub bonds: BondSettings,
}

#[derive(Clone, Default)]
pub enum MediumSetting {
    #[default]
    Empty,
    /// One value for each node of the grid.
    Values(Arc<Vec<C64>>),
    /// To be averaged once the kernel and k are known.
    Mixture(Arc<Mixture>),
}

pub struct BondFactor {
    pub function: Arc<BondFn>,
    pub thread_safe: bool,
}

#[derive(Clone, Default)]
pub struct BondSettings {
    pub factor: Option<Arc<BondFactor>>,
    /// The coordinates of the vertices of each piece.
    pub cracks: Option<Arc<Vec<f64>>>,
}

impl BondSettings {
    pub fn change_any(&self) -> bool {
        self.factor.is_some() || self.cracks.is_some()
    }

    pub fn crack_vertices(&self) -> &[f64] {
        self.cracks.as_deref().map_or(&[], Vec::as_slice)
    }
}

/// Neither has been set again since the other was copied from it.
impl PartialEq for BondSettings {
    fn eq(&self, other: &Self) -> bool {
        self.factor.as_ref().map(Arc::as_ptr) == other.factor.as_ref().map(Arc::as_ptr)
            && self.cracks.as_ref().map(Arc::as_ptr) == other.cracks.as_ref().map(Arc::as_ptr)
    }
}
