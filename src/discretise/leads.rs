//! Where the body begins, seen from a lead: the uniform part that goes on for ever beyond a side.

use super::material::factors::Factor;
use super::scene::Scene;
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::shape::{Index, step};

/// A relative change below this reflects nothing that could be measured.
const UNCHANGED: f64 = 1e-6;
/// This many cells beyond the grid, no crack ends and no bond leads into it.
const IN_LEAD: i64 = 3;

impl Scene {
    /// The first node above the plane across a `face`'s axis at which its lead first changes, seen
    /// from outside. If the lead never does, both of its ends get the plane before node 0.
    pub fn end_of_lead(&self, face: Face) -> Result<i64> {
        let outwards = face.end.outwards();
        let side = face.of(Region::whole(self.grid.shape)).low[face.axis];
        let lead = self.slice(face, side + IN_LEAD * outwards)?;
        for depth in 0..=self.grid.shape.end()[face.axis] {
            let at = side - depth * outwards;
            let differs = |(a, b): (&C64, &C64)| (a - b).norm() > UNCHANGED * b.norm();
            if self.slice(face, at)?.iter().zip(&lead).any(differs) {
                return Ok(at + i64::from(outwards > 0));
            }
        }
        Ok(0)
    }

    /// What the nodes `at` one place on a `face`'s axis are made of, and the factors on their bonds
    /// to their neighbours across that axis and towards the face.
    fn slice(&self, face: Face, at: i64) -> Result<Vec<C64>> {
        let slab = Region::whole(self.grid.shape).slab(face.axis, at, at + 1);
        let nodes = memory::collect((0..slab.shape().len()).map(|place| slab.node(place)))?;
        let neighbour = |axis: usize| step(axis, face.end.outwards());
        let offsets: Vec<Index> = (0..self.grid.dim).map(neighbour).collect();
        let mut values = memory::with_capacity((offsets.len() + 2) * nodes.len())?;
        for &node in &nodes {
            let is_fixed = f64::from(self.body.site(node).is_fixed);
            values.extend([self.medium.at(node), is_fixed.into()]);
        }
        values.extend(
            self.body
                .factors(Factor::Full, &nodes, &offsets)?
                .iter()
                .map(C64::from),
        );
        Ok(values)
    }
}
