//! The gradient of a solid's displacement, as its bonds see it.
//!
//! At each node it is the weighted least-squares fit `(sum w du j^T) (sum w j j^T)^-1 / h` over the
//! whole bonds `j`: peridynamics' nonlocal deformation gradient, less the identity. So nothing is
//! read across a crack, a rigid motion is found exactly, and in the bulk the trace is the
//! dilatation.

use super::Network;
use crate::discretise::material::factors::Factor;
use crate::linalg::dissection::Region;
use crate::linalg::small::Symmetric;
use crate::linalg::vectors::in_step;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};

const NODES_A_TASK: usize = 512;
/// This share of the bonds' second moment is added along each axis, for a node whose bonds span
/// no volume.
const REGULARISATION: f64 = 1e-13;

/// The derivative of each component along each axis.
pub type Gradient = [[C64; 3]; 3];

impl Network {
    fn gradient(&self, field: &[C64], node: Index) -> Result<Gradient> {
        let grid = &self.scene.grid;
        let dim = grid.dim;
        let row = self.row(node);
        let read = |node: Index, moves: bool| {
            let mut values = [ZERO; 3];
            for (component, value) in values.iter_mut().enumerate().take(dim * usize::from(moves)) {
                *value = self.read(field, Region::whole(grid.shape), node, component)?;
            }
            Some(values)
        };
        let here = read(node, row.moves()).unwrap_or_default();
        let of_bonds = || {
            self.scene
                .body
                .factors(Factor::Full, &[node], &self.offsets)
        };
        let of_bonds = row.couplings().next().map(|_| of_bonds()).transpose()?;
        let factors = of_bonds.as_deref().unwrap_or(row.kind.factors);
        let mut moments = [[0.0; 3]; 3];
        let mut sums = Gradient::default();
        for (spring, &offset) in self.offsets.iter().enumerate() {
            let weight = self.weights[spring].re * factors[spring];
            let other = read(add(node, offset), row.kind.ends[spring].has(0));
            let Some(other) = other.filter(|_| weight != 0.0) else {
                continue;
            };
            for [a, b] in self.scene.components().entries() {
                moments[a][b] += weight * (offset[a] * offset[b]) as f64;
                sums[a][b] += (other[a] - here[a]) * (weight * offset[b] as f64);
            }
        }
        let trace: f64 = (0..dim).map(|a| moments[a][a]).sum();
        if trace == 0.0 || !row.moves() {
            return Ok(Gradient::default());
        }
        let shape = Symmetric::new(dim, |a, b| moments[a][b].into());
        let inverse = shape.less((-REGULARISATION * trace).into()).inverse();
        Ok(sums.map(|sum| inverse.times(sum).map(|slope| slope / grid.h)))
    }

    /// Fills each of the whole fields in `values` with a `part` of the gradient of a `field`.
    pub fn differentiate(
        &self,
        field: &[C64],
        part: impl Fn(&Gradient, usize) -> C64 + Sync,
        values: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        let shape = self.scene.grid.shape;
        let tasks = in_step(values.chunks_mut(shape.len()), NODES_A_TASK).enumerate();
        let workers = workers.parallel_if(self.scene.body.is_thread_safe());
        workers.for_each(tasks, |(task, mut blocks)| {
            for i in 0..blocks[0].len() {
                let gradient = self.gradient(field, shape.node(task * NODES_A_TASK + i))?;
                for (index, block) in blocks.iter_mut().enumerate() {
                    block[i] = part(&gradient, index);
                }
            }
            Ok(())
        })
    }
}
