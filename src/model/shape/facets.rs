//! A body that flat facets bound: the edges of a polygon, or the triangles of a surface.
//!
//! Its volume in a cell is exact, by the divergence theorem along the first axis. Let `n` be the
//! outward normal. A piece of a facet within the row's cell `i` adds `int n_x (x - i - 1) dA` to
//! that cell, and `-int n_x dA` to every cell after it.

use super::convex::{Convex, below, edges, within_slab};
use super::{Covered, Row, Vector};
use crate::support::error::Result;
use crate::support::memory;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::{Ray, RayCast};

/// More than the bytes that parry takes for each leaf while it builds a hierarchy.
const BYTES_A_LEAF: f64 = 512.0;
/// A smaller hierarchy is built without asking the machine, which would take longer.
const FEW_LEAVES: usize = 1000;

/// A hierarchy of `count` boxes, whose leaves have their indices. parry cannot fail to allocate, so
/// the memory is checked first.
pub fn hierarchy(count: usize, bounds: impl Fn(usize) -> Aabb) -> Result<Bvh> {
    if count > FEW_LEAVES {
        memory::require(BYTES_A_LEAF * count as f64, None, 0.0)?;
    }
    let leaves = (0..count).map(|index| (index, bounds(index)));
    Ok(Bvh::from_iter(BvhBuildStrategy::Binned, leaves))
}

pub struct Facets {
    pub dim: usize,
    pub vertices: Vec<Vector>,
    /// Triangles that go anticlockwise as seen from outside. In 2D they are edges that go
    /// anticlockwise round the body, with their second vertex twice.
    pub faces: Vec<[u32; 3]>,
    hierarchy: Bvh,
}

/// What a piece of a facet adds to the cell that it lies in, and to each cell after it.
struct Crossing {
    /// -1 stands for all that lies before the row.
    cell: i64,
    within: f64,
    beyond: f64,
}

impl Crossing {
    /// Sums over a fan of triangles, on each of which the mean of `x` is that of its vertices.
    fn new(piece: &[Vector], cell: i64) -> Self {
        let [mut within, mut beyond] = [0.0; 2];
        for (from, to) in edges(piece).skip(1) {
            let area = 0.5 * (from - piece[0]).cross(to - piece[0]).x;
            within += area * ((piece[0].x + from.x + to.x) / 3.0 - (cell + 1) as f64);
            beyond -= area;
        }
        Self {
            cell,
            within,
            beyond,
        }
    }
}

impl Facets {
    pub fn new(dim: usize, vertices: Vec<Vector>, faces: Vec<[u32; 3]>) -> Result<Self> {
        let bounds = |face: usize| Aabb::from_points(faces[face].map(|i| vertices[i as usize]));
        Ok(Self {
            hierarchy: hierarchy(faces.len(), bounds)?,
            dim,
            vertices,
            faces,
        })
    }

    pub fn bounds(&self) -> Aabb {
        self.hierarchy.root_aabb()
    }

    pub fn corners(&self, face: u32) -> [Vector; 3] {
        self.faces[face as usize].map(|vertex| self.vertices[vertex as usize])
    }

    /// The faces whose bounds a `ray` meets, within so many of its lengths.
    pub fn faces_along<'a>(&'a self, ray: &'a Ray, lengths: f64) -> impl Iterator<Item = u32> + 'a {
        self.hierarchy
            .leaves(move |node| node.aabb().intersects_local_ray(ray, lengths))
    }

    /// The faces whose bounds meet a box.
    pub fn faces_in<'a>(&'a self, bounds: &'a Aabb) -> impl Iterator<Item = u32> + 'a {
        self.hierarchy.intersect_aabb(bounds)
    }

    pub fn moved(&self, moved: impl Fn(Vector) -> Vector) -> Result<Self> {
        let vertices = memory::collect(self.vertices.iter().map(|&vertex| moved(vertex)))?;
        Self::new(self.dim, vertices, memory::copy(&self.faces)?)
    }

    /// The part of a face that lies in a row's line, in cells from the row's corner. An edge in 2D
    /// is a wall of the height 1.
    fn piece_in_line(&self, face: u32, row: Row) -> Convex {
        let [a, b, c] = self.corners(face).map(|point| (point - row.corner) / row.h);
        match self.dim {
            2 => within_slab(&[a, b, b + Vector::Z, a + Vector::Z], 1, 0.5),
            _ => within_slab(&within_slab(&[a, b, c], 1, 0.5), 2, 0.5),
        }
    }

    /// The crossings up to the end of a row, by ascending cells.
    fn crossings(&self, row: Row) -> Vec<Crossing> {
        let end = row.corner + row.h * Vector::new(row.count as f64, 1.0, 1.0);
        let line = Aabb::new(row.corner.with_x(f64::MIN), end);
        let mut crossings = Vec::new();
        for face in self.faces_in(&line) {
            let mut rest = self.piece_in_line(face, row);
            if Crossing::new(&rest, 0).beyond == 0.0 {
                continue;
            }
            let Aabb { mins, maxs } = Aabb::from_points(rest.iter().copied());
            for cell in (mins.x.floor() as i64).max(-1)..row.count as i64 {
                let wall = (cell + 1) as f64;
                if maxs.x <= wall {
                    crossings.push(Crossing::new(&rest, cell));
                    break;
                }
                crossings.push(Crossing::new(&below(&rest, |point| point.x - wall), cell));
                rest = below(&rest, |point| wall - point.x);
            }
        }
        crossings.sort_by_key(|crossing| crossing.cell);
        crossings
    }

    pub fn cover(&self, row: Row, covered: &mut Covered) {
        let mut section = 0.0;
        let mut next = 0;
        for crossings in self.crossings(row).chunk_by(|a, b| a.cell == b.cell) {
            if let Ok(cell) = usize::try_from(crossings[0].cell) {
                let within: f64 = crossings.iter().map(|crossing| crossing.within).sum();
                covered(next..cell, section);
                covered(cell..cell + 1, section + within);
                next = cell + 1;
            }
            section += crossings
                .iter()
                .map(|crossing| crossing.beyond)
                .sum::<f64>();
        }
        covered(next..row.count, section);
    }
}
