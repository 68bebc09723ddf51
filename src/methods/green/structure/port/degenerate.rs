//! Modes that share a wavenumber. Any mixture of them is a mode, so a rule must say which are listed, or
//! two grids would list others.

use super::{Port, SAME_PHASE};
use crate::linalg::dense::Eigenpairs;
use crate::linalg::least_squares;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::structure::guide::BlochWave;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// The weights of the squared distances from the middle along the three axes, and that of a component's
/// number. They differ, so that no symmetry of a cross-section leaves the sum as it is.
const WEIGHTS: [f64; 4] = [1.0, 0.41, 0.13, 0.29];

impl Port {
    fn weight(&self, unknown: usize) -> f64 {
        let (shape, components) = (self.section.region.shape(), self.section.components);
        let (position, component) = (
            shape.position(shape.node(unknown / components.count)),
            unknown % components.count,
        );
        let of_axes = (0..3).map(|a| WEIGHTS[a] * (position[a] / shape.0[a] as f64).powi(2));
        of_axes.sum::<f64>() + WEIGHTS[3] * component as f64
    }

    /// The shape of the wave with this `index`, if others of the `waves` have its phase. Those that are
    /// listed make the mean of a weight stationary. So a square duct's vary along one axis each, and a
    /// square bar's bend along one.
    pub(super) fn pure_shape(
        &self,
        waves: &[&BlochWave],
        index: usize,
        workers: Workers,
    ) -> Result<Option<Vec<C64>>> {
        let is_twin = |wave: &&&BlochWave| (wave.phase - waves[index].phase).norm() < SAME_PHASE;
        let shapes: Vec<&[C64]> = waves
            .iter()
            .filter(is_twin)
            .map(|wave| &wave.shape[..])
            .collect();
        let (count, rank) = (shapes.len(), waves[..index].iter().filter(is_twin).count());
        if count == 1 || self.is_uniform() {
            return Ok(None);
        }
        let components = self.section.components;
        let product = |i: usize, j: usize, weight: &dyn Fn(usize) -> f64| -> C64 {
            let terms = shapes[i].iter().zip(shapes[j]).enumerate();
            let of_field =
                terms.filter(|(unknown, _)| unknown % components.count < components.of_field());
            of_field
                .map(|(unknown, (a, b))| a.conj() * b * weight(unknown))
                .sum()
        };
        let mut matrix = Vec::new();
        for j in 0..count {
            let weighted: Vec<C64> = (0..count)
                .map(|i| product(i, j, &|unknown| self.weight(unknown)))
                .collect();
            let column =
                least_squares::solve(count, count, |i, j| product(i, j, &|_| 1.0), &weighted)?;
            matrix.extend(column.unwrap_or(weighted));
        }
        let Some(Eigenpairs { values, vectors }) = Eigenpairs::of(matrix, count, workers)? else {
            return Ok(None);
        };
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| values[a].re.total_cmp(&values[b].re));
        let mut pure = memory::zeros(shapes[0].len())?;
        for (&share, shape) in vectors[order[rank] * count..].iter().zip(&shapes) {
            add_multiple(&mut pure, share, shape);
        }
        Ok(Some(pure))
    }
}
