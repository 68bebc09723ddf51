//! Ways to hold and apply the system matrix. Vectors are fields on the extended box, and are zero
//! at the nodes that are not unknowns.

pub mod export;
pub mod shared_rows;

use crate::linalg::multifrontal::GridMatrix;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

pub trait Operator: GridMatrix + Send {
    /// `y = A x`. `scratch` is kept between calls to save allocations, and its content means nothing.
    fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()>;
}

/// The first `length` values of a scratch vector, which is replaced if it is shorter.
pub fn scratch(scratch: &mut Vec<C64>, length: usize) -> Result<&mut [C64]> {
    if scratch.len() < length {
        *scratch = Vec::new();
        *scratch = memory::zeros(length)?;
    }
    Ok(&mut scratch[..length])
}
