//! Each node's compact stencil as a sparse matrix, with a short absorbing layer around the medium.
//!
//! In the layer the second difference along an axis is `M^-1 K`. With the cell difference `D`, the
//! cell mean `S` and the stretch `alpha` of each cell, `K = D' D / alpha` and
//! `M = S' alpha S + K / 4`. `K - s M` is then a multiple of linear elements with the midpoint rule
//! for the mass, whose cells have the same impedance for any `alpha`, and so reflect nothing. Each
//! row is multiplied through by the `M` of every axis, which is 1 where nothing is stretched.

use super::compact::CompactStencil;
use super::neighbours::{Neighbours, offsets};
use super::response::Response;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::GridMatrix;
use crate::support::shape::{Index, Shape, add, subtract};
use crate::support::{C64, ONE, ZERO};
use std::f64::consts::FRAC_PI_4;

/// The stretched cells at each end, by dimension. In 3D each costs far more than the iteration that
/// it saves.
const LAYER_CELLS: [usize; 3] = [4, 8, 4];
/// The plain cells between the medium and the layer.
const BUFFER_CELLS: usize = 2;
/// A cell damps most the wave with `|alpha| tan(phase / 2) = 1`. The last one does so for a wave
/// that grazes the layer, with a phase across it this many times smaller.
const GRAZING: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct LocalNode {
    pub response: Response,
    pub stiffness: f64,
}

pub struct LocalMatrix<'a> {
    pub dim: usize,
    /// The part of the grid that has `nodes`, and its box with the layer.
    pub region: Region,
    pub dissection: Dissection,
    pub nodes: &'a [LocalNode],
    pub neighbours: Option<&'a Neighbours>,
    pub empty: Response,
    pub stretches: Vec<C64>,
}

/// The box with the buffer and the layer. The walls are no unknowns.
pub fn dissection(dim: usize, inner: Shape) -> Dissection {
    let along = |a: usize, value: usize| if a < dim { value } else { 0 };
    let margin = LAYER_CELLS[dim - 1] + BUFFER_CELLS - 1;
    Dissection {
        shape: inner.padded(std::array::from_fn(|a| along(a, margin))),
        bandwidth: std::array::from_fn(|a| along(a, 1) as i64),
    }
}

/// `alpha` of the layer's cells from a wall inwards, for a wave with this `phase` per cell. Its
/// argument of 45 degrees damps travelling and evanescent waves alike.
pub fn stretches(dim: usize, phase: f64) -> Vec<C64> {
    let cells = LAYER_CELLS[dim - 1];
    let stretch = |from_wall: usize| {
        let depth = 1.0 - from_wall as f64 / (cells - 1) as f64;
        // On a line no wave grazes.
        let grading = if dim == 1 { 1.0 } else { GRAZING.powf(depth) };
        C64::from_polar(grading / (0.5 * phase).tan(), FRAC_PI_4)
    };
    (0..cells).map(stretch).collect()
}

impl LocalMatrix<'_> {
    /// Where the grid's first node lies in the box.
    fn origin(&self) -> Index {
        subtract(
            self.region.shape().offset_in(self.dissection.shape),
            self.region.low,
        )
    }

    fn local(&self, node: Index) -> LocalNode {
        match self.region.contains(node) {
            true => self.nodes[self.region.flat(node)],
            false => LocalNode {
                response: self.empty,
                stiffness: 1.0,
            },
        }
    }

    /// What the factors on the bonds to the `neighbours` add to an entry of a `node` of the grid.
    pub fn change(&self, neighbours: &Neighbours, node: Index, offset: Index) -> C64 {
        let stencil = self.local(node).response.stencil;
        let of_bond = |offset: Index| match neighbours.factor(node, offset) {
            1.0 => ZERO,
            factor => (factor - 1.0) * self.unchanged(stencil, add(node, self.origin()), offset)[0],
        };
        match offset {
            [0, 0, 0] => -offsets(self.dim).map(of_bond).sum::<C64>(),
            _ => of_bond(offset),
        }
    }

    /// One entry of `K` and of `M` along an axis. Cell `i` lies below node `i`.
    fn along(&self, axis: usize, node: i64, offset: i64) -> [C64; 2] {
        let [below, above] = [node, node + 1].map(|cell| {
            let from_wall = cell.min(self.dissection.shape.end()[axis] - cell);
            *self.stretches.get(from_wall as usize).unwrap_or(&ONE)
        });
        let (difference, mean) = match offset {
            -1 => (-below.inv(), below),
            0 => (below.inv() + above.inv(), below + above),
            _ => (-above.inv(), above),
        };
        [difference, 0.25 * (mean + difference)]
    }

    /// One entry of the compact stencil and of the mass, with no bond changed.
    fn unchanged(&self, stencil: CompactStencil, node: Index, offset: Index) -> [C64; 2] {
        // The sums of all products with `K` along no axis, along one, along two and along three.
        let mut sums = [ONE, ZERO, ZERO, ZERO];
        for axis in 0..self.dim {
            let [difference, mass] = self.along(axis, node[axis], offset[axis]);
            for count in (1..=axis + 1).rev() {
                sums[count] = sums[count] * mass + sums[count - 1] * difference;
            }
            sums[0] *= mass;
        }
        let lambda = sums[1] + stencil.pairs * sums[2] + stencil.triple * sums[3];
        [lambda, sums[0]]
    }
}

impl GridMatrix for LocalMatrix<'_> {
    fn dissection(&self) -> Dissection {
        self.dissection
    }

    fn is_unknown(&self, _: Index) -> bool {
        true
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        let in_grid = subtract(node, self.origin());
        let local = self.local(in_grid);
        let [lambda, mass] = self.unchanged(local.response.stencil, node, offset);
        let change = self
            .neighbours
            .map_or(ZERO, |neighbours| self.change(neighbours, in_grid, offset));
        lambda - local.response.pole * mass * local.stiffness + change
    }
}
