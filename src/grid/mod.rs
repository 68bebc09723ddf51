//! Nodes, indices and fields in one, two or three dimensions. Unused axes have one node.

use crate::support::error::{Result, ensure, finite, length, positive};
use std::array::from_fn;

/// A node of a box, or the offset between two.
pub type Index = [i64; 3];

pub fn add(a: Index, b: Index) -> Index {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub fn subtract(a: Index, b: Index) -> Index {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn squared_length(a: Index) -> f64 {
    a.iter().map(|&c| (c as f64).powi(2)).sum()
}

/// Every index with `low <= index < high`, first axis fastest.
pub fn indices(low: Index, high: Index) -> impl Iterator<Item = Index> + Clone {
    std::iter::successors((0..3).all(|a| low[a] < high[a]).then_some(low), move |&[i, j, k]| {
        if i + 1 < high[0] {
            Some([i + 1, j, k])
        } else if j + 1 < high[1] {
            Some([low[0], j + 1, k])
        } else {
            (k + 1 < high[2]).then_some([low[0], low[1], k + 1])
        }
    })
}

/// The numbers of nodes along the axes of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub [usize; 3]);

impl Shape {
    pub fn len(self) -> usize {
        self.0.iter().product()
    }

    pub fn end(self) -> Index {
        self.0.map(|n| n as i64)
    }

    pub fn nodes(self) -> impl Iterator<Item = Index> + Clone {
        indices([0; 3], self.end())
    }

    /// The number of lines along the first axis.
    pub fn lines(self) -> usize {
        self.0[1] * self.0[2]
    }

    pub fn line_start(self, line: usize) -> Index {
        [0, (line % self.0[1]) as i64, (line / self.0[1]) as i64]
    }

    pub fn contains(self, node: Index) -> bool {
        (0..3).all(|a| (node[a] as usize) < self.0[a])
    }

    pub fn flat(self, node: Index) -> usize {
        node[0] as usize + self.0[0] * (node[1] as usize + self.0[1] * node[2] as usize)
    }

    pub fn node(self, flat: usize) -> Index {
        add(self.line_start(flat / self.0[0]), [(flat % self.0[0]) as i64, 0, 0])
    }

    /// Twice the position relative to the centre, which is whole and changes sign in a mirror.
    pub fn centred(self, node: Index) -> Index {
        from_fn(|a| 2 * node[a] - (self.0[a] as i64 - 1))
    }

    pub fn uncentred(self, doubled: Index) -> Index {
        from_fn(|a| (doubled[a] + self.0[a] as i64 - 1) >> 1)
    }

    /// The position in cells from the centre.
    pub fn position(self, node: Index) -> [f64; 3] {
        self.centred(node).map(|q| 0.5 * q as f64)
    }

    pub fn padded(self, margin: [usize; 3]) -> Self {
        Self(from_fn(|a| self.0[a] + 2 * margin[a]))
    }

    /// Where this box starts inside a concentric `outer` one.
    pub fn offset_in(self, outer: Self) -> Index {
        from_fn(|a| (outer.0[a] - self.0[a]) as i64 / 2)
    }

    /// For each line of this box, its range in a field on the concentric `outer` one.
    pub fn lines_in(self, outer: Self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let offset = self.offset_in(outer);
        (0..self.lines())
            .map(move |line| outer.flat(add(self.line_start(line), offset)))
            .map(move |at| at..at + self.0[0])
    }

    pub fn copy_into<T: Copy>(self, field: &[T], outer: Self, extended: &mut [T]) {
        for (line, range) in field.chunks(self.0[0]).zip(self.lines_in(outer)) {
            extended[range].copy_from_slice(line);
        }
    }

    pub fn copy_from<T: Copy>(self, field: &mut [T], outer: Self, extended: &[T]) {
        for (line, range) in field.chunks_mut(self.0[0]).zip(self.lines_in(outer)) {
            line.copy_from_slice(&extended[range]);
        }
    }
}

/// More nodes than this cannot be indexed safely, and fit no machine.
pub const MOST_NODES: f64 = 1e15;

/// Nodes at `lower + i h`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub dim: usize,
    pub lower: [f64; 3],
    pub shape: Shape,
    pub h: f64,
}

impl Grid {
    pub fn new(dim: usize, lower: &[f64], shape: &[usize], h: f64) -> Result<Self> {
        length("lower", lower.len(), dim)?;
        length("shape", shape.len(), dim)?;
        finite("lower", lower)?;
        positive("the grid spacing h", h)?;
        ensure!(
            (1e-50..1e50).contains(&h),
            InvalidArgument,
            "the grid spacing h is {h:?}: rescale it into [1e-50, 1e50]"
        );
        ensure!(
            shape.iter().all(|&n| n >= 2),
            InvalidArgument,
            "the grid's shape is {shape:?}: each axis needs at least 2 nodes"
        );
        ensure!(
            shape.iter().map(|&n| n as f64).product::<f64>() <= MOST_NODES,
            InvalidArgument,
            "the grid's shape {shape:?} is too large: its size would overflow; use fewer nodes"
        );
        ensure!(
            lower.iter().all(|x| x.abs() < 1e14 * h),
            InvalidArgument,
            "lower is {lower:?} and h is {h:?}, so the nodes cannot be told apart: move the grid towards the origin"
        );
        let lower = from_fn(|a| lower.get(a).copied().unwrap_or(0.0));
        Ok(Self { dim, lower, shape: Shape(from_fn(|a| shape.get(a).copied().unwrap_or(1))), h })
    }

    pub fn point(&self, node: Index) -> [f64; 3] {
        from_fn(|a| self.lower[a] + self.h * node[a] as f64)
    }

    /// The node is on one of the grid's faces.
    pub fn is_edge(&self, node: Index) -> bool {
        self.shape.contains(node) && (0..self.dim).any(|a| node[a] == 0 || node[a] + 1 == self.shape.0[a] as i64)
    }

    /// A point in cells from the first node. `what` names it if it is outside.
    pub fn locate(&self, point: &[f64], what: &str) -> Result<[f64; 3]> {
        let cells: [f64; 3] = from_fn(|a| point.get(a).map_or(0.0, |x| (x - self.lower[a]) / self.h));
        let last = self.shape.0.map(|n| (n - 1) as f64);
        ensure!(
            (0..3).all(|a| -1e-6 < cells[a] && cells[a] < last[a] + 1e-6),
            InvalidArgument,
            "{what}, {point:?}, is outside the grid"
        );
        Ok(from_fn(|a| cells[a].clamp(0.0, last[a])))
    }

    /// The places and the multilinear weights of the corners of a point's cell.
    pub fn corners(&self, point: &[f64]) -> Result<impl Iterator<Item = (usize, f64)> + use<>> {
        let (cells, shape) = (self.locate(point, "the position")?, self.shape);
        let corners = indices(cells.map(|c| c.floor() as i64), cells.map(|c| c.ceil() as i64 + 1));
        Ok(corners
            .map(move |node| (shape.flat(node), (0..3).map(|a| 1.0 - (cells[a] - node[a] as f64).abs()).product())))
    }

    /// Half of each side, in cells.
    pub fn half_sides(&self) -> [f64; 3] {
        self.shape.0.map(|n| 0.5 * (n - 1) as f64)
    }

    pub fn centre(&self) -> [f64; 3] {
        from_fn(|a| self.lower[a] + self.h * self.half_sides()[a])
    }

    /// The radius of the largest ball inside the grid, in cells.
    pub fn inner_radius(&self) -> f64 {
        self.half_sides()[..self.dim].iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn diameter(&self) -> f64 {
        2.0 * self.h * self.half_sides().iter().map(|side| side * side).sum::<f64>().sqrt()
    }

    pub fn cell_volume(&self) -> f64 {
        self.h.powi(self.dim as i32)
    }

    /// The concentric grid of another shape.
    pub fn grown_to(&self, shape: Shape) -> Self {
        Self { lower: self.point(self.shape.offset_in(shape).map(|c| -c)), shape, ..*self }
    }
}
