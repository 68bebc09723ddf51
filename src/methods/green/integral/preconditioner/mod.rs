//! Approximate inverses of `1 - G V`.
//!
//! With the operator `A = G^-1 - V` of the whole problem, `1 - G V` is `G A`, so its exact inverse
//! is `A^-1 (A + V) = 1 + A^-1 V`. Both preconditioners replace `A^-1` by a sparse factorisation in
//! a box: a cheap [`local`] one, or a sure one in a [`sponge`].

mod compact;
mod local;
mod matrix;
mod neighbours;
mod response;
mod sponge;

pub use local::LocalPlan;
pub use neighbours::Neighbours;
pub use sponge::Sponge;

use super::contrast::Contrast;
use super::equation::LippmannSchwinger;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::Factors;
use crate::linalg::operator::{Inverse, Workspace};
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::{Index, Shape, add, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::sync::Arc;

/// In a harder medium the inverse is a difference of two nearly equal terms, and rounding in it
/// would be magnified by the hardness.
const HARDEST: f64 = 1e6;

/// An unknown of the support, at which `A^-1` is taken as `constant + scale factors^-1 scale`.
struct Unknown {
    constant: C64,
    scale: C64,
    /// Its places in the support, and in the box that the factors act on.
    in_support: usize,
    in_box: usize,
}

pub struct Preconditioner {
    equation: Arc<LippmannSchwinger>,
    /// An unknown of the support that is not among these keeps its residual as it is.
    unknowns: Vec<Unknown>,
    /// The contrast of what was factorised, if that is too far from the equation's to stand for it.
    contrast: Option<Contrast>,
    box_size: usize,
    factors: Factors,
}

impl Preconditioner {
    fn forecast(nodes: f64, dissection: Dissection, threads: usize) -> Footprint {
        let lists = Footprint {
            borrowed: COMPLEX_BYTES * (dissection.shape.len() as f64 + nodes),
            ..Footprint::holding(nodes * size_of::<Unknown>() as f64)
        };
        Factors::forecast(dissection, threads, 1.0).followed_by(lists)
    }

    /// The `factors` act on the box `outer`, which has the grid's `region` in its middle and
    /// `count` unknowns at each node. `terms_at` gives a node's constant and scale.
    fn new(
        equation: Arc<LippmannSchwinger>,
        region: Region,
        outer: Shape,
        count: usize,
        factors: Factors,
        terms_at: impl Fn(Index) -> [C64; 2],
    ) -> Result<Self> {
        let contrast = &equation.contrast;
        let shift = subtract(region.shape().offset_in(outer), region.low);
        let mut unknowns = memory::with_capacity(contrast.len().min(count * region.shape().len()))?;
        for (in_support, (component, node)) in contrast.unknowns().enumerate() {
            if region.contains(node) {
                let [constant, scale] = terms_at(node);
                unknowns.push(Unknown {
                    constant,
                    scale,
                    in_support,
                    in_box: count * outer.flat(add(node, shift)) + component,
                });
            }
        }
        Ok(Self {
            equation,
            unknowns,
            contrast: None,
            box_size: count * outer.len(),
            factors,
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
        let induced = memory::scratch(&mut scratch.lent, r.len())?;
        let contrast = self.contrast.as_ref().unwrap_or(&self.equation.contrast);
        contrast.induce(r, induced, workers)?;
        let field = memory::scratch(&mut scratch.buffer, self.box_size)?;
        field.fill(ZERO);
        for at in &self.unknowns {
            field[at.in_box] = at.scale * induced[at.in_support];
        }
        self.factors.solve_in_place(field, workers)?;
        z.copy_from_slice(r);
        for at in &self.unknowns {
            z[at.in_support] += at.constant * induced[at.in_support] + at.scale * field[at.in_box];
        }
        Ok(())
    }
}
