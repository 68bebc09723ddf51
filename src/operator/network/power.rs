//! The power that the bonds across a plane carry.

use super::Network;
use crate::linalg::dissection::Region;
use crate::support::C64;
use crate::support::shape::add;

impl Network {
    /// Towards the upper end of an `axis`, through the plane just before the nodes at `plane`, for
    /// a `field` on a `region`. `None` if a bond across it leads out of that region.
    ///
    /// The power out of a closed surface is the imaginary part of the integral of `conj(f) u`.
    pub fn power(&self, field: &[C64], region: Region, axis: usize, plane: i64) -> Option<f64> {
        let sides = &self.scene.body.sides;
        let mut first = plane - self.reach[axis];
        if !sides.is_periodic(axis) && self.domain.low[axis] == 0 {
            first = first.max(0);
        }
        let mut sum = C64::default();
        for node in region.slab(axis, first, plane.max(first)).nodes() {
            for (offset, entry) in self.entries(self.row(node)) {
                let other = add(node, offset);
                let across = |a: usize| a != axis && !sides.is_periodic(a);
                let is_beside = (0..3)
                    .any(|a| across(a) && !(region.low[a]..region.high[a]).contains(&other[a]));
                if other[axis] >= plane && !is_beside {
                    sum -= self.read(field, region, node)?.conj()
                        * entry
                        * self.read(field, region, other)?;
                }
            }
        }
        Some(sum.im * self.scene.grid.cell_volume())
    }
}
