//! An approximate inverse of `1 - G q` for strong media.
//!
//! The exact one is `1 + (L - k^2 m)^-1 q`. Here each node takes the `Response` of a uniform medium
//! like its own, so that the inverse in it becomes one sparse factorisation.

mod blueprint;
mod matrix;
mod response;
mod shell;

pub use blueprint::Blueprint;

use crate::linalg::multifrontal::Factors;
use crate::linalg::operator::{Inverse, Workspace};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// What a node does to a residual `r`: it keeps `kept r`, sends `sent r` through the factors, and
/// adds `received` times the result.
#[derive(Clone, Copy)]
struct Node {
    /// Its places in the support, and in the box that the factors act on.
    in_support: usize,
    in_box: usize,
    kept: C64,
    sent: C64,
    received: C64,
}

pub struct Preconditioner {
    /// Those of the support that lie in the medium's box. Any other keeps its residual as it is.
    nodes: Vec<Node>,
    box_size: usize,
    factors: Factors,
}

impl Inverse for Preconditioner {
    fn solve(
        &self,
        r: &[C64],
        z: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        let field = memory::scratch(&mut scratch.own, self.box_size)?;
        field.fill(ZERO);
        for node in &self.nodes {
            field[node.in_box] = node.sent * r[node.in_support];
        }
        self.factors.solve_in_place(field, workers)?;
        z.copy_from_slice(r);
        for node in &self.nodes {
            let value = &mut z[node.in_support];
            *value = node.kept * *value + node.received * field[node.in_box];
        }
        Ok(())
    }
}
