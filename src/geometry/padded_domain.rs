//! The grid with plain cells and layers beyond its open ends: the tensor product of three [`Axis`].

use super::axis::Axis;
use super::sides::Face;
use crate::linalg::dissection::Region;
use crate::support::shape::Index;
use crate::support::{C64, ONE};

#[derive(Clone)]
pub struct PaddedDomain(pub [Axis; 3]);

impl PaddedDomain {
    /// All cells, the layers' included.
    pub fn region(&self) -> Region {
        Region {
            low: self.0.each_ref().map(|axis| axis.cells().start),
            high: self.0.each_ref().map(|axis| axis.cells().end),
        }
    }

    /// The cells that are in no layer.
    pub fn plain(&self) -> Region {
        Region {
            low: self.0.each_ref().map(|axis| axis.plain.start),
            high: self.0.each_ref().map(|axis| axis.plain.end),
        }
    }

    /// With walls in the place of the layers.
    pub fn walled(&self) -> Self {
        let walled = |axis: &Axis| match axis.cells() == axis.plain {
            true => axis.clone(),
            false => Axis::cut(axis.plain.clone()),
        };
        Self(self.0.each_ref().map(walled))
    }

    pub fn has_layer(&self, face: Face) -> bool {
        self.0[face.axis].layer(face.end).is_some()
    }

    /// Gives `term` each cell and factor of the sum that is the field at an `offset` from `cell`.
    #[inline]
    pub fn shifted(&self, cell: Index, offset: Index, mut term: impl FnMut(Index, C64)) {
        let [along, across, beyond] = &self.0;
        let times = |a: C64, b: C64| if a == ONE { b } else { a * b };
        beyond.shifted(cell[2], offset[2], |k, of_beyond| {
            across.shifted(cell[1], offset[1], |j, of_across| {
                let outer = times(of_beyond, of_across);
                along.shifted(cell[0], offset[0], |i, of_along| {
                    term([i, j, k], times(outer, of_along))
                });
            });
        });
    }
}
