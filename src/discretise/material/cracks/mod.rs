//! Which bonds a crack breaks.
//!
//! Vertices are rounded to a millionth of a cell, and all orientation tests are then exact in
//! integers. Ties are broken by symbolic perturbation ("simulation of simplicity", as described in
//! <https://arxiv.org/abs/2212.08226>): every node moves an infinitesimal step along the first
//! axis, a far smaller one along the second, and so on. So pieces that share vertices leave no gap,
//! and a node on a crack belongs to one side.

mod images;

pub use images::{Cracks, Image};

use crate::discretise::surfaces::geometry::point_of;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Face, Side, Sides};
use crate::model::shape::Vector as Point;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::shape::{Index, subtract};
use std::array::from_fn;

/// All vectors here count in steps of a cell divided by this, far finer than the grid can see.
const STEPS_A_CELL: i128 = 1 << 20;
/// In 3D the tests multiply three coordinates. With 40 bits in each, that fits an `i128`.
const MOST_NODES_IN_3D: i64 = 1 << 20;

/// A crack that goes on for ever is given this many cells, more than any bond reaches across.
const ENDLESS: i128 = 1 << 17;
/// A vertex within this share of a cell past the last node, or short of a side, is meant to be on that.
const NEARLY_ON: f64 = 0.02;

type Vector = [i128; 3];

fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[i] - b[i])
}

#[inline]
fn dot(a: Vector, b: Vector) -> i128 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// Whether `value + step . gradient` is positive for the infinitesimal step.
fn is_positive(value: i128, gradient: Vector) -> bool {
    // Tuples and arrays compare by their first entry that differs.
    (value, gradient) > (0, [0; 3])
}

/// A plane in floating point, for the quick tests that come before the exact ones.
#[derive(Clone, Copy, Default)]
struct Plane {
    point: Point,
    /// Scaled so that a step of a cell along every axis climbs by 1 at most.
    normal: Point,
}

impl Plane {
    fn new(point: Point, normal: Point) -> Self {
        Self {
            point,
            normal: normal / normal.abs().element_sum(),
        }
    }

    fn height(&self, node: Index) -> f64 {
        self.normal.dot(point_of(node) - self.point)
    }
}

fn in_cells(vector: Vector) -> Point {
    Point::from_array(vector.map(|steps| steps as f64 / STEPS_A_CELL as f64))
}

/// A point in 1D, a segment in 2D, or a triangle in 3D.
#[derive(Clone)]
pub struct Piece {
    dim: usize,
    vertices: [Vector; 3],
    normal: Vector,
    plane: Plane,
    /// They stand upright on its tips or edges, and face outwards. Those that it lacks are 0.
    walls: [Plane; 3],
    /// The first and the last node of its bounding box.
    pub low: Index,
    pub high: Index,
}

/// `coordinates` holds `dim` vertices for each piece.
pub fn pieces(coordinates: &[f64], grid: &Grid, sides: &Sides) -> Result<Vec<Piece>> {
    let dim = grid.dim;
    ensure!(
        dim < 3 || grid.shape.end().iter().all(|&n| n <= MOST_NODES_IN_3D),
        Refused,
        "cracks in 3D need a grid of at most 2^20 nodes along each axis"
    );
    let mut pieces = memory::with_capacity(coordinates.len() / (dim * dim))?;
    for (index, piece) in coordinates.chunks(dim * dim).enumerate() {
        pieces.push(Piece::new(index, piece, grid, sides)?);
    }
    Ok(pieces)
}

/// Whether a vertex that lies so many `cells` beyond the last node is on a `side` or past it. One on the
/// last node is meant to be.
pub fn meets_side(side: Side, cells: f64) -> bool {
    let is_beyond = cells * STEPS_A_CELL as f64 >= -1.5;
    match side {
        Side::Open | Side::Periodic => false,
        Side::Continued => is_beyond,
        Side::Free | Side::Fixed => is_beyond && !(NEARLY_ON..0.5 - NEARLY_ON).contains(&cells),
    }
}

/// A tip between the last node and a side would cut the body through. So it goes just inside that node,
/// where it leaves the narrowest bridge that the grid can have.
fn hold_back_tips(vertices: &mut [Vector], face: Face, grid: &Grid, side: Side) {
    let last = (face.end as usize * (grid.shape.0[face.axis] - 1)) as f64;
    let outwards = face.end.outwards() as f64;
    let beyond = |vertex: &Vector| outwards * (in_cells(*vertex)[face.axis] - last);
    let comes_from_inside = vertices.iter().any(|vertex| beyond(vertex) < -0.5);
    for vertex in vertices.iter_mut().filter(|_| comes_from_inside) {
        let cells = beyond(vertex);
        if matches!(side, Side::Free | Side::Fixed) && cells > 0.0 && !meets_side(side, cells) {
            vertex[face.axis] = ((last - outwards * NEARLY_ON) * STEPS_A_CELL as f64) as i128;
        }
    }
}

/// The pieces with their straight extensions through each side that is continued, free or fixed.
/// Beyond the last two kinds, that only makes sure that no bond slips round their ends.
fn continued(pieces: &[Piece], grid: &Grid, sides: &Sides) -> Result<Vec<Piece>> {
    let mut all = memory::collect(pieces.iter().cloned())?;
    let leads_on = |face: &Face| !matches!(sides.at(*face), Side::Open | Side::Periodic);
    let mut corners_taken = Vec::new();
    for face in sides.faces().filter(leads_on) {
        let last = (grid.shape.0[face.axis] as i128 - 1) * STEPS_A_CELL;
        let outwards = i128::from(face.end.outwards());
        // A vertex that was meant to be on the face may have been rounded a step inwards.
        let meets =
            |vertex: &Vector| (vertex[face.axis] - face.end as i128 * last) * outwards >= -1;
        let far = |vertex: Vector| {
            from_fn(|a| vertex[a] + i128::from(a == face.axis) * outwards * ENDLESS * STEPS_A_CELL)
        };
        for index in 0..all.len() {
            let vertices = all[index].vertices[..grid.dim].iter().copied();
            let trace: Vec<Vector> = vertices.filter(meets).collect();
            let more = match (grid.dim, &trace[..]) {
                (2, &[a]) if !corners_taken.contains(&(index, a)) => {
                    corners_taken.push((index, a));
                    vec![[a, far(a), a]]
                }
                (3, &[a, b]) => vec![[a, b, far(b)], [a, far(b), far(a)]],
                _ => Vec::new(),
            };
            memory::reserve(&mut all, more.len())?;
            all.extend(more.into_iter().filter_map(|v| Piece::of(grid.dim, v)));
        }
    }
    Ok(all)
}

#[inline]
fn scaled(node: Index) -> Vector {
    from_fn(|a| i128::from(node[a]) * STEPS_A_CELL)
}

/// In 2D, whether a vertex lies to the left of a bond. Both are measured from the bond's start.
fn is_left(bond: Vector, vertex: Vector) -> bool {
    is_positive(cross(bond, vertex)[2], [bond[1], -bond[0], 0])
}

/// In 3D, which way the edge from `a` to `b` turns around a bond that starts at the origin.
fn turns_left(bond: Vector, a: Vector, b: Vector) -> bool {
    match dot(bond, cross(a, b)) {
        0 => is_positive(0, cross(minus(a, b), bond)),
        volume => volume > 0,
    }
}

impl Piece {
    /// `index` names the piece in a refusal.
    fn new(index: usize, coordinates: &[f64], grid: &Grid, sides: &Sides) -> Result<Self> {
        // The body ends half a cell beyond a free side, and a period a whole cell.
        let beyond = |face: Face| f64::from(sides.at(face) != Side::Open);
        let mut vertices = [[0; 3]; 3];
        for (vertex, point) in vertices.iter_mut().zip(coordinates.chunks(grid.dim)) {
            let cells = grid.locate_within(point, beyond, &format!("a vertex of crack {index}"))?;
            *vertex = cells.map(|c| (c * STEPS_A_CELL as f64).round() as i128);
        }
        for face in sides.faces() {
            hold_back_tips(&mut vertices[..grid.dim], face, grid, sides.at(face));
        }
        Self::of(grid.dim, vertices).ok_or_else(|| {
            error!(
                InvalidArgument,
                "crack {index} has no length or area: remove it"
            )
        })
    }

    /// `None` if it has no length or area.
    fn of(dim: usize, vertices: [Vector; 3]) -> Option<Self> {
        let edge = minus(vertices[1], vertices[0]);
        let normal = match dim {
            1 => [1, 0, 0],
            2 => [-edge[1], edge[0], 0],
            _ => cross(edge, minus(vertices[2], vertices[0])),
        };
        let mut low = [i64::MAX; 3];
        let mut high = [i64::MIN; 3];
        for vertex in &vertices[..dim] {
            let cell = vertex.map(|c| c.div_euclid(STEPS_A_CELL) as i64);
            low = from_fn(|a| low[a].min(cell[a]));
            high = from_fn(|a| high[a].max(cell[a] + 1));
        }
        let corners = vertices.map(in_cells);
        let wall = |index: usize| {
            let along = corners[(index + 1) % dim] - corners[index % dim];
            match dim {
                2 if index < 2 => Plane::new(corners[index], -along),
                3 => Plane::new(corners[index], along.cross(in_cells(normal))),
                _ => Plane::default(),
            }
        };
        (normal != [0; 3]).then(|| Self {
            plane: Plane::new(corners[0], in_cells(normal)),
            walls: from_fn(wall),
            dim,
            vertices,
            normal,
            low,
            high,
        })
    }

    /// The piece on a grid whose first node is the node `origin` of this one.
    pub fn seen_from(&self, origin: Index) -> Self {
        let moved = |plane: Plane| Plane {
            point: plane.point - in_cells(scaled(origin)),
            ..plane
        };
        Self {
            vertices: self.vertices.map(|vertex| minus(vertex, scaled(origin))),
            plane: moved(self.plane),
            walls: self.walls.map(moved),
            low: subtract(self.low, origin),
            high: subtract(self.high, origin),
            ..*self
        }
    }

    /// Those of a segment, in cells.
    pub fn ends(&self) -> [Point; 2] {
        [0, 1].map(|end| in_cells(self.vertices[end]))
    }

    /// The signed distance of a point from the piece's plane, times the length of the normal.
    fn height(&self, point: Vector) -> i128 {
        dot(self.normal, minus(point, self.vertices[0]))
    }

    /// Whether a bond of this node that is at most `cells` long along each axis could be broken.
    pub fn is_near(&self, node: Index, cells: i64) -> bool {
        let is_beside =
            |a: usize| self.low[a] - cells <= node[a] && node[a] <= self.high[a] + cells;
        // The most that such a bond can climb, with half a cell to spare for rounding.
        let climb = cells as f64 + 0.5;
        (0..3).all(is_beside)
            && self.plane.height(node).abs() <= climb
            && self.walls.iter().all(|wall| wall.height(node) <= climb)
    }

    /// How far along a bond, from 0 to 1, it crosses the piece, if it does.
    pub fn crossing(&self, from: Index, to: Index) -> Option<f64> {
        self.crossing_between(scaled(from), scaled(to))
    }

    /// A segment crosses if its ends lie on both sides of the plane, and its line passes between
    /// the vertices.
    fn crossing_between(&self, start: Vector, end: Vector) -> Option<f64> {
        let (first, last) = (self.height(start), self.height(end));
        if is_positive(first, self.normal) == is_positive(last, self.normal) {
            return None;
        }
        let bond = minus(end, start);
        let from_start = |index: usize| minus(self.vertices[index], start);
        let (a, b, c) = (from_start(0), from_start(1), from_start(2));
        let is_between = match self.dim {
            1 => true,
            2 => is_left(bond, a) != is_left(bond, b),
            _ => {
                let turn = turns_left(bond, a, b);
                turns_left(bond, b, c) == turn && turns_left(bond, c, a) == turn
            }
        };
        is_between.then(|| first as f64 / (first - last) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_unit_grid(dim: usize, coordinates: &[f64]) -> Vec<Piece> {
        let grid = Grid::new(dim, &[0.0; 3][..dim], &[9; 3][..dim], 1.0).unwrap();
        pieces(coordinates, &grid, &Sides::open(dim)).unwrap()
    }

    #[test]
    fn a_segment_breaks_the_bonds_that_cross_it() {
        let segment = &on_unit_grid(2, &[2.25, 1.5, 2.25, 4.5])[0];
        for y in 0..9 {
            assert_eq!(
                segment.crossing([2, y, 0], [3, y, 0]).is_some(),
                (2..=4).contains(&y)
            );
            assert!(segment.crossing([3, y, 0], [4, y, 0]).is_none());
        }
        assert_eq!(segment.crossing([2, 3, 0], [3, 3, 0]), Some(0.25));
        assert!(segment.is_near([3, 3, 0], 1) && !segment.is_near([4, 3, 0], 1));
    }

    #[test]
    fn a_bond_through_a_shared_edge_is_broken_once() {
        let lower = [[1.0, 1.0, 4.0], [7.0, 1.0, 4.0], [7.0, 7.0, 4.0]];
        let upper = [[1.0, 1.0, 4.0], [7.0, 7.0, 4.0], [1.0, 7.0, 4.0]];
        let square = on_unit_grid(3, [lower, upper].as_flattened().as_flattened());
        for (from, to) in [([3, 3, 3], [3, 3, 5]), ([2, 4, 5], [4, 2, 3])] {
            let breaking = square.iter().filter_map(|piece| piece.crossing(from, to));
            assert_eq!(breaking.count(), 1);
        }
    }
}
