//! The power that the bonds across a plane carry.

use super::Network;
use super::pressure::is_known;
use crate::linalg::dissection::Region;
use crate::support::C64;
use crate::support::shape::{Index, add};

impl Network {
    /// The power `-Im sum conj(u_i) A_ij u_j h^dim` over the bonds from below the nodes at `plane`
    /// on an `axis` to those nodes or beyond. Out of a closed surface it is `Im` of the integral of
    /// `conj(f) u`. The `field` has all unknowns on a `region`, and bonds out of that are left out.
    pub fn power(&self, field: &[C64], region: Region, axis: usize, plane: i64) -> f64 {
        let mut first = plane - self.widest[axis];
        if !self.scene.body.sides.is_periodic(axis) {
            first = first.max(region.low[axis]);
        }
        let read = |node: Index, component: usize| {
            let value = self.read(field, region, node, component);
            value.filter(is_known).unwrap_or_default()
        };
        let mut sum = C64::default();
        for node in region.slab(axis, first, plane.max(first)).nodes() {
            for component in 0..self.components.count {
                let here = read(node, component).conj();
                for (offset, column, entry) in self.entries(self.row(node), component) {
                    if node[axis] + offset[axis] >= plane {
                        sum -= here * entry * read(add(node, offset), column);
                    }
                }
            }
        }
        sum.im * self.scene.grid.cell_volume()
    }
}
