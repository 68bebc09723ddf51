//! The local equation `-div(K grad u) - kappa^2 J u` with its layer, in units of cells.

use super::discrete_symbol::{DiscreteSymbol, extreme_directions, laplacian};
use crate::dispersion::roots::Root;
use crate::grid::{Index, indices, squared_length};
use crate::layer::{Layer, Ramp};
use crate::linalg::line::LineRows;
use crate::plan::Plan;
use crate::support::{C64, ONE, ZERO};
use std::array::from_fn;

pub type Tensor = [[f64; 3]; 3];

pub const ISOTROPIC: Tensor = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// Near its wave, the inverse of the nonlocal operator is `residue / (laplacian - square)`.
#[derive(Clone, Copy, Debug)]
pub struct LocalWave {
    pub square: C64,
    pub residue: C64,
}

impl LocalWave {
    /// Matched to the scheme's own wave where the grid has one, so that nothing reflects at a joint.
    pub fn matched(plan: &Plan, root: Root, discrete: &DiscreteSymbol) -> Self {
        let (xi, h) = (root.wavenumber * plan.grid.h, plan.grid.h);
        let continuous = Self { square: xi * xi, residue: xi * h / (plan.k * root.group_velocity) };
        let slope = (discrete.continuous(1.0001 * xi.re) - discrete.continuous(0.9999 * xi.re)) / (2e-4 * xi.re);
        let mut factors = [0.0; 2];
        for direction in extreme_directions(plan.grid.dim) {
            let Some((own, own_slope)) = discrete.wave(direction, xi.re).filter(|_| xi.im < 0.3 * xi.re && slope > 0.0)
            else {
                return continuous;
            };
            let local_slope: f64 = direction.iter().map(|c| 2.0 * c * (c * own).sin()).sum();
            factors[0] += 0.5 * laplacian(direction.map(|c| c * own)) / (xi.re * xi.re);
            factors[1] += 0.5 * (local_slope / own_slope) / (2.0 * xi.re / slope);
        }
        Self { square: continuous.square * factors[0], residue: continuous.residue * factors[1] }
    }
}

/// The offsets of a local row that move along at most `axes` axes, in the order of the unknowns.
pub fn offsets(dim: usize, axes: usize) -> Vec<Index> {
    let range = |used: i64, unused: i64| from_fn(|a| if a < dim { used } else { unused });
    indices(range(-1, 0), range(2, 1)).filter(|&offset| squared_length(offset) <= axes as f64).collect()
}

/// Whether a local row at `x` has an entry at this offset. The mass of a `matched` layer couples along its axes for free.
pub fn couples(matched: Option<&Layer>, mixed: bool, x: [f64; 3], offset: Index) -> bool {
    let by_mass = |a: usize| matched.is_some_and(|layer| (x[a] + 0.5 * offset[a] as f64).abs() > layer.ramps[a].start);
    (0..3).filter(|&a| offset[a] != 0 && !by_mass(a)).count() <= 1 + usize::from(mixed)
}

/// The rows of the stiffness and of the mass along one axis of a Cartesian layer, for the node at `x`.
pub fn axis_rows(ramp: &Ramp, x: f64, matched: bool) -> LineRows {
    if x.abs() + 0.5 <= ramp.start {
        return LineRows { stiffness: [-ONE, 2.0 * ONE, -ONE], mass: [ZERO, ONE, ZERO] };
    }
    let (before, after) = (ramp.alpha(x - 0.5), ramp.alpha(x + 0.5));
    let [left, right] = [before, after].map(Ramp::matching_mass);
    let mass = if matched { [left, 0.5 * (before + after) - left - right, right] } else { [ZERO, ramp.alpha(x), ZERO] };
    LineRows { stiffness: [-before.inv(), before.inv() + after.inv(), -after.inv()], mass }
}

/// The entries of `-div(K grad u)` for one node at `x`, with `K` the stretched `tensor`.
pub fn stiffness_row(layer: &Layer, tensor: &Tensor, x: [f64; 3], offsets: &[Index], row: &mut [C64]) {
    let plain = layer.depth(x) < -1.0;
    for (entry, offset) in row.iter_mut().zip(offsets) {
        let mut axes = (0..3).filter(|&a| offset[a] != 0);
        let Some(a) = axes.next() else { continue };
        let b = axes.next().unwrap_or(a);
        let share = if a == b { 1.0 } else { 0.5 * (offset[a] * offset[b]) as f64 };
        *entry = -share
            * if plain {
                ONE * tensor[a][b]
            } else {
                let midpoint = from_fn(|c| x[c] + 0.5 * offset[c] as f64);
                let inverse = layer.inverse_derivative(midpoint);
                let turned = |i: usize| (0..layer.dim).map(|j| inverse[b][j] * tensor[i][j]).sum::<C64>();
                layer.jacobian(midpoint) * (0..layer.dim).map(|i| inverse[a][i] * turned(i)).sum::<C64>()
            };
    }
    row[offsets.len() / 2] = ZERO;
    row[offsets.len() / 2] = -row.iter().sum::<C64>();
}
