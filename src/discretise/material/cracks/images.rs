//! The pieces of cracks near a place, with their periodic images.

use super::{Piece, STEPS_A_CELL, continued, pieces, scaled};
use crate::discretise::surfaces::geometry::point_of;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Sides;
use crate::linalg::dissection::Region;
use crate::model::shape::{Vector as Point, hierarchy};
use crate::support::error::Result;
use crate::support::shape::{Index, add, indices, subtract};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::Bvh;
use std::array::from_fn;

/// A piece of a crack, moved by whole periods.
#[derive(Clone, Copy)]
pub struct Image<'a> {
    piece: &'a Piece,
    shift: Index,
}

impl Image<'_> {
    /// The same on a grid whose first node is the node `origin` of this one.
    pub fn seen_from(self, origin: Index) -> Self {
        Self {
            shift: subtract(self.shift, origin),
            ..self
        }
    }

    pub fn is_near(self, node: Index, cells: i64) -> bool {
        self.piece.is_near(subtract(node, self.shift), cells)
    }

    /// Whether it could cross the bond between two `ends`, if that is moved by less than half a cell.
    pub fn may_cross(self, ends: [Index; 2]) -> bool {
        let Piece { plane, walls, .. } = self.piece;
        let [from, to] = ends.map(|end| subtract(end, self.shift));
        let [first, last] = [plane.height(from), plane.height(to)];
        first.min(last) <= 0.5
            && first.max(last) >= -0.5
            && walls
                .iter()
                .all(|wall| wall.height(from).min(wall.height(to)) <= 0.5)
    }

    /// Whether a tip or an edge of it could meet such a bond.
    pub fn may_end_near(self, ends: [Index; 2]) -> bool {
        let [from, to] = ends.map(|end| subtract(end, self.shift));
        let Piece { dim, walls, .. } = self.piece;
        *dim > 1
            && walls[..*dim]
                .iter()
                .any(|wall| wall.height(from).max(wall.height(to)) >= -0.5)
    }

    /// Whether it crosses the bond between two `ends`.
    pub fn crosses(self, ends: [Index; 2]) -> bool {
        let [from, to] = ends.map(|end| subtract(end, self.shift));
        self.piece.crossing(from, to).is_some()
    }

    /// How far along the segment between two `ends`, which are in cells from the first node, it
    /// crosses.
    pub fn crossing(self, ends: [Point; 2]) -> Option<f64> {
        let shift = scaled(self.shift);
        let steps = |end: Point| {
            let own = |a: usize| i128::from((end[a] * STEPS_A_CELL as f64) as i64) - shift[a];
            [own(0), own(1), own(2)]
        };
        self.piece.crossing_between(steps(ends[0]), steps(ends[1]))
    }

    pub fn normal(self) -> Point {
        Point::from_array(self.piece.normal.map(|c| c as f64))
    }

    /// The nodes within so many cells of it along each axis.
    pub fn surroundings(self, cells: i64) -> Region {
        Region {
            low: add(self.piece.low, self.shift).map(|c| c - cells),
            high: add(self.piece.high, self.shift).map(|c| c + cells + 1),
        }
    }
}

/// The cracks of all space.
pub struct Cracks {
    /// With what leads on from them beyond the grid.
    pub pieces: Vec<Piece>,
    hierarchy: Bvh,
    /// The nodes in a period along each axis that has one.
    periods: [Option<i64>; 3],
}

fn bounds_between(corners: [Index; 2]) -> Aabb {
    let [low, high] = corners.map(point_of);
    Aabb::new(low, high)
}

impl Cracks {
    pub fn new(coordinates: &[f64], grid: &Grid, sides: &Sides) -> Result<Self> {
        let pieces = continued(&pieces(coordinates, grid, sides)?, grid, sides)?;
        let bounds = |index: usize| bounds_between([pieces[index].low, pieces[index].high]);
        Ok(Self {
            hierarchy: hierarchy(pieces.len(), bounds)?,
            periods: from_fn(|a| sides.is_periodic(a).then(|| grid.shape.end()[a])),
            pieces,
        })
    }

    /// The pieces that come within so many cells of a region, along each axis.
    pub fn near(&self, region: Region, cells: i64) -> Vec<Image<'_>> {
        let mut images = Vec::new();
        if self.pieces.is_empty() {
            return images;
        }
        let [low, high] = [
            region.low.map(|c| c - cells),
            region.high.map(|c| c + cells - 1),
        ];
        let all = self.hierarchy.root_aabb();
        let turns = |a: usize, gap: i64| self.periods[a].map_or(0, |period| gap.div_euclid(period));
        let first = from_fn(|a| turns(a, low[a] - all.maxs[a] as i64));
        let end = from_fn(|a| turns(a, high[a] - all.mins[a] as i64) + 1);
        for turns in indices(first, end) {
            let shift = from_fn(|a| turns[a] * self.periods[a].unwrap_or(0));
            let bounds = bounds_between([low, high].map(|corner| subtract(corner, shift)));
            images.extend(self.hierarchy.intersect_aabb(&bounds).map(|index| Image {
                piece: &self.pieces[index as usize],
                shift,
            }));
        }
        images
    }
}
