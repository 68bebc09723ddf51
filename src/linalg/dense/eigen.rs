//! The eigenvalues and the right eigenvectors of a matrix.

use super::{scratch, try_inverse, view, view_mut};
use crate::linalg::vectors::{add_multiple, norm};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use faer::diag::DiagMut;
use faer::dyn_stack::MemStack;
use faer::linalg::evd::{ComputeEigenvectors, evd_cplx, evd_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, Par};

/// An eigendecomposition up to this size takes a fraction of a second, so cancelling can wait.
const QUICK_SIZE: usize = 400;
/// The largest `|A v - value v|` over `|A| |v|`. An iteration that has converged leaves only
/// rounding.
const LARGEST_RESIDUAL: f64 = 1e-9;

#[derive(Default)]
pub struct Eigenpairs {
    pub values: Vec<C64>,
    /// The right eigenvectors, one to a column.
    pub vectors: Vec<C64>,
}

impl Eigenpairs {
    /// The eigenpairs of a square matrix, or `None` if the QR iteration fails.
    pub fn of(matrix: Vec<C64>, size: usize, workers: Workers) -> Result<Option<Self>> {
        let decompose = move || Self::uninterrupted(&matrix, size);
        match size {
            0 => Ok(Some(Self::default())),
            1..=QUICK_SIZE => decompose(),
            _ => workers.abandonable(decompose),
        }
    }

    /// The inverse of the matrix of eigenvectors, whose rows are the left ones. `None` if the
    /// eigenvectors are dependent.
    pub fn left_vectors(&self, workers: Workers) -> Result<Option<Vec<C64>>> {
        let size = self.values.len();
        try_inverse(size, |i, j| self.vectors[i + size * j], workers)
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
        let found = Self { values, vectors };
        Ok((outcome.is_ok() && found.belong_to(matrix)?).then_some(found))
    }

    /// faer reports success even if its QR iteration has not converged, so `A V = V diag(values)`
    /// is checked.
    fn belong_to(&self, matrix: &[C64]) -> Result<bool> {
        let size = self.values.len();
        let mut residuals = memory::zeros(size * size)?;
        let [left, right] = [matrix, &self.vectors].map(|values| view(values, size));
        let product = view_mut(&mut residuals, size);
        matmul(product, Accum::Replace, left, right, ONE, Par::Seq);
        let most = LARGEST_RESIDUAL * left.norm_l2();
        let columns = residuals
            .chunks_mut(size.max(1))
            .zip(self.vectors.chunks(size.max(1)));
        let mut pairs = columns.zip(&self.values);
        Ok(pairs.all(|((residual, vector), value)| {
            add_multiple(residual, -value, vector);
            let length = norm(vector);
            length > 0.0 && norm(residual) <= most * length
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_true_pairs_pass_the_check() {
        let matrix = [2.0, 1.0, 3.0, 4.0].map(C64::from);
        let mut pairs = Eigenpairs::uninterrupted(&matrix, 2).unwrap().unwrap();
        assert!((pairs.values[0] * pairs.values[1] - 5.0).norm() < 1e-12);
        for wrong in [1e-6, f64::NAN] {
            pairs.values[1] += wrong;
            assert!(!pairs.belong_to(&matrix).unwrap());
        }
    }
}
