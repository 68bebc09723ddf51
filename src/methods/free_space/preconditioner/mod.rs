//! An approximate inverse of `1 - G q` for strong media.
//!
//! The exact one is `1 + (L - k^2 m)^-1 q`. Here each node takes the `Response` of a uniform medium
//! like its own, so that the inverse in it becomes one sparse factorisation.

mod blueprint;
mod matrix;
mod response;
mod shell;

pub use blueprint::Blueprint;

use crate::linalg::dissection::Region;
use crate::linalg::multifrontal::Factors;
use crate::linalg::operator::{Inverse, Workspace};
use crate::support::error::Result;
use crate::support::shape::{Shape, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// What a node does to a residual `r`: it keeps `kept r`, sends `sent r` through the factors, and
/// adds `received` times the result.
#[derive(Clone, Copy)]
struct Weights {
    kept: C64,
    sent: C64,
    received: C64,
}

pub struct Preconditioner {
    grid: Shape,
    /// The part of the grid that has `weights`. Elsewhere the residual is kept as it is.
    region: Region,
    weights: Vec<Weights>,
    /// The region with its layer, on which the `factors` act.
    outer: Shape,
    factors: Factors,
}

/// A line of the region, and where it starts in a field on the grid and in one on the outer box.
struct Line<'a> {
    weights: &'a [Weights],
    on_grid: usize,
    on_outer: usize,
}

impl Preconditioner {
    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let inner = self.region.shape();
        let lines = self
            .weights
            .chunks(inner.0[0])
            .zip(inner.lines_in(self.outer));
        lines
            .enumerate()
            .map(move |(line, (weights, places))| Line {
                weights,
                on_grid: self.grid.flat(add(self.region.low, inner.line_start(line))),
                on_outer: places.start,
            })
    }
}

impl Inverse for Preconditioner {
    fn solve(
        &self,
        r: &[C64],
        z: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        let field = memory::scratch(&mut scratch.own, self.outer.len())?;
        field.fill(ZERO);
        for line in self.lines() {
            for (i, weights) in line.weights.iter().enumerate() {
                field[line.on_outer + i] = weights.sent * r[line.on_grid + i];
            }
        }
        self.factors.solve_in_place(field, workers)?;
        z.copy_from_slice(r);
        for line in self.lines() {
            for (i, weights) in line.weights.iter().enumerate() {
                let value = &mut z[line.on_grid + i];
                *value = weights.kept * *value + weights.received * field[line.on_outer + i];
            }
        }
        Ok(())
    }
}
