//! The eigenvalues and the right eigenvectors of a matrix.

use super::{scratch, view, view_mut};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::MemStack;
use faer::linalg::evd::{ComputeEigenvectors, evd_cplx, evd_scratch};

/// An eigendecomposition up to this size takes a fraction of a second, so cancelling can wait.
const QUICK_SIZE: usize = 400;

#[derive(Default)]
pub struct Eigenpairs {
    pub values: Vec<C64>,
    /// One to a column.
    pub vectors: Vec<C64>,
}

impl Eigenpairs {
    /// `None` if they are not found.
    pub fn of(matrix: Vec<C64>, size: usize, workers: Workers) -> Result<Option<Self>> {
        let decompose = move || Self::uninterrupted(&matrix, size);
        match size {
            0 => Ok(Some(Self::default())),
            1..=QUICK_SIZE => decompose(),
            _ => workers.abandonable(decompose),
        }
    }

    fn uninterrupted(matrix: &[C64], size: usize) -> Result<Option<Self>> {
        let mut values = memory::zeros(size)?;
        let mut vectors = memory::zeros(size * size)?;
        let left = ComputeEigenvectors::No;
        let right = ComputeEigenvectors::Yes;
        let request = evd_scratch::<C64>(size, left, right, Par::Seq, Default::default());
        let mut buffer = scratch(request)?;
        let outcome = evd_cplx(
            view(matrix, size),
            DiagMut::from_slice_mut(&mut values),
            None,
            Some(view_mut(&mut vectors, size)),
            Par::Seq,
            MemStack::new(&mut buffer),
            Default::default(),
        );
        Ok(outcome.ok().map(|()| Self { values, vectors }))
    }
}
