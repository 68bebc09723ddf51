//! Which bonds a crack breaks.
//!
//! Vertices are rounded to a millionth of a cell, and all tests are then exact in integers. Ties are broken by moving
//! every node an infinitesimal step along the first axis, a far smaller one along the second, and so on. So pieces
//! that share vertices leave no gap, and a node on a crack belongs to one side.

use crate::grid::{Grid, Index};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use std::array::from_fn;

const STEPS_A_CELL: i128 = 1 << 20;

type Vector = [i128; 3];

fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[i] - b[i])
}

fn dot(a: Vector, b: Vector) -> i128 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// Whether `value + step . gradient` is positive for the infinitesimal step.
fn is_positive(value: i128, gradient: Vector) -> bool {
    (value, gradient) > (0, [0; 3])
}

/// A point in 1D, a segment in 2D, or a triangle in 3D.
pub struct Piece {
    dim: usize,
    vertices: [Vector; 3],
    normal: Vector,
    /// The nodes that bound it.
    pub low: Index,
    pub high: Index,
}

pub fn pieces(coordinates: &[f64], grid: &Grid) -> Result<Vec<Piece>> {
    let (dim, end) = (grid.dim, grid.shape.end());
    ensure!(
        dim < 3 || end.iter().all(|&n| n <= 1 << 20),
        Refused,
        "cracks in 3D need a grid of at most 2^20 nodes along each axis"
    );
    let mut pieces = memory::with_capacity(coordinates.len() / (dim * dim))?;
    for (index, piece) in coordinates.chunks(dim * dim).enumerate() {
        let mut vertices = [[0; 3]; 3];
        for (vertex, point) in vertices.iter_mut().zip(piece.chunks(dim)) {
            let cells = grid.locate(point, &format!("a vertex of crack {index}"))?;
            *vertex = cells.map(|c| (c * STEPS_A_CELL as f64).round() as i128);
        }
        let [first, second] = [1, 2].map(|i| minus(vertices[i], vertices[0]));
        let normal =
            [[1, 0, 0], [-first[1], first[0], 0], if dim == 3 { cross(first, second) } else { [0; 3] }][dim - 1];
        ensure!(normal != [0; 3], InvalidArgument, "crack {index} has no length or area: remove it");
        let along = |a: usize| vertices[..dim].iter().map(move |vertex| (vertex[a] / STEPS_A_CELL) as i64);
        let (low, high) = (from_fn(|a| along(a).min().unwrap_or(0)), from_fn(|a| along(a).max().unwrap_or(0) + 1));
        pieces.push(Piece { dim, vertices, normal, low, high });
    }
    Ok(pieces)
}

fn scaled(node: Index) -> Vector {
    node.map(|c| i128::from(c) * STEPS_A_CELL)
}

impl Piece {
    /// Whether a bond of this node that is at most `cells` long along each axis could be broken.
    pub fn is_near(&self, node: Index, cells: i64) -> bool {
        let height = || dot(self.normal, minus(scaled(node), self.vertices[0])).abs() as f64;
        (0..3).all(|a| self.low[a] - cells <= node[a] && node[a] <= self.high[a] + cells)
            && height()
                <= (cells as f64 + 0.5) * STEPS_A_CELL as f64 * self.normal.iter().map(|c| c.abs() as f64).sum::<f64>()
    }

    /// How far along a bond, from 0 to 1, it meets the piece's plane.
    pub fn crossing(&self, from: Index, to: Index) -> f64 {
        let height = |node: Index| dot(self.normal, minus(scaled(node), self.vertices[0])) as f64;
        height(from) / (height(from) - height(to))
    }

    /// The squared component of the unit normal along an axis.
    pub fn alignment(&self, axis: usize) -> f64 {
        let squares = self.normal.map(|c| (c as f64).powi(2));
        squares[axis] / squares.iter().sum::<f64>()
    }

    pub fn separates(&self, from: Index, to: Index) -> bool {
        let (p, q) = (scaled(from), scaled(to));
        let above = |point: Vector| is_positive(dot(self.normal, minus(point, self.vertices[0])), self.normal);
        if above(p) == above(q) {
            return false;
        }
        let (bond, [a, b, c]) = (minus(q, p), self.vertices.map(|vertex| minus(vertex, p)));
        let left = |vertex: Vector| is_positive(cross(bond, vertex)[2], [bond[1], -bond[0], 0]);
        let around = |a: Vector, b: Vector| is_positive(dot(bond, cross(a, b)), cross(minus(a, b), bond));
        match self.dim {
            1 => true,
            2 => left(a) != left(b),
            _ => around(a, b) == around(b, c) && around(b, c) == around(c, a),
        }
    }
}
