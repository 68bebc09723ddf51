//! Ways to hold and apply the system matrix. Vectors are fields on the extended box, and are zero
//! at the nodes that are not unknowns.

pub mod changes;
pub mod export;
pub mod exterior;
pub mod kronecker;
pub mod local_rows;
pub mod shared_rows;
pub mod stencil_product;
pub mod stretched;

use crate::linalg::dissection::Dissection;
use crate::linalg::multifrontal::GridMatrix;
use crate::plan::Plan;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::workers::Workers;

pub trait Operator: Send + Sync {
    fn entries(&self) -> &dyn GridMatrix;

    /// `y = A x`. `scratch` is kept between calls to save allocations, and its content means nothing.
    fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()>;
}

/// The sparsity of a plan's matrix.
pub fn dissection(plan: &Plan) -> Dissection {
    Dissection { shape: plan.domain.shape, bandwidth: plan.reach.bandwidth(plan.grid.dim, plan.domain.shape) }
}
