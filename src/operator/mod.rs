//! Ways to hold and apply the system matrix `stiffness + changed bonds - mass`.
//!
//! The parts are held apart, so that a new wavenumber or medium changes only the mass. Vectors are
//! fields on the extended box, and are zero at the nodes that are not unknowns.

pub mod bonds;
pub mod export;
pub mod kronecker;
pub mod local;
pub mod mass;
pub mod network;
pub mod scatterer;
pub mod shared_rows;
pub mod stencil_product;
pub mod stretched;
pub mod system;

use crate::geometry::domain::{Domain, Piece};
use crate::geometry::space::Space;
use crate::geometry::window::Reach;
use crate::linalg::dissection::Dissection;
use crate::scheme::springs::Springs;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::shape::Index;
use crate::support::workers::Workers;

/// The plain way to a matrix, which every fast product is tested against.
pub trait Entries: Send + Sync {
    /// The entry in the row of `node` and the column of `node + offset`.
    fn entry(&self, node: Index, offset: Index) -> C64;
}

impl Entries for Springs {
    /// Off the diagonal only, which is all that changed bonds ask for.
    fn entry(&self, _node: Index, offset: Index) -> C64 {
        -self.weights.at(offset)
    }
}

/// Completes a piece of a product while it is still in the cache.
pub type Finish<'a> = dyn Fn(Piece<C64>) + Sync + 'a;

/// The discrete `L` of the empty medium. It is symmetric, and knows nothing of the wavenumber.
pub trait Stiffness: Entries {
    /// `y = L x` on at least these `rows`, and then `finish` on every piece of `y`.
    fn multiply(
        &self,
        x: &[C64],
        y: &mut [C64],
        rows: &Domain,
        scratch: &mut Vec<C64>,
        workers: Workers,
        finish: &Finish,
    ) -> Result<()>;

    fn footprint(&self) -> Footprint;

    /// The error of a product relative to its diagonal's part, if it is only approximate.
    fn compression_error(&self) -> f64 {
        0.0
    }
}

/// Which nodes have rows, and how far those reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sparsity {
    pub space: Space,
    /// The unknowns whose rows are nonlocal. The others have the local equation's rows.
    pub core: Domain,
    pub reach: Reach,
}

impl Sparsity {
    pub fn dissection(&self) -> Dissection {
        let shape = self.space.shape();
        Dissection {
            shape,
            bandwidth: self.reach.bandwidth(self.space.grid.dim, shape),
        }
    }

    /// The largest offset of a bond along any axis.
    pub fn longest_offset(&self) -> i64 {
        self.dissection().bandwidth.into_iter().max().unwrap_or(1)
    }

    /// At least the number of entries in a nonlocal row.
    pub fn row_length(&self) -> f64 {
        self.reach
            .row_length(self.space.grid.dim, self.space.shape())
    }
}
