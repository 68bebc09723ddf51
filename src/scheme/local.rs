//! The local equation `-div(K grad u) - kappa^2 J u` with its layer, in units of cells.

use super::discrete_symbol::{DiscreteSymbol, extreme_directions, laplacian};
use crate::geometry::grid::Grid;
use crate::geometry::layer::{Layer, Ramp};
use crate::linalg::line::LineRows;
use crate::physics::dispersion::roots::Root;
use crate::support::shape::{Index, indices, squared_length};
use crate::support::{C64, ONE, ZERO};
use std::array::from_fn;

pub type Tensor = [[f64; 3]; 3];

pub const ISOTROPIC: Tensor = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// A wave that decays faster than this share of its wavenumber is not the one at `Re k`.
const MOST_DAMPING: f64 = 0.3;
/// The relative step of the difference that gives the symbol's slope.
const SLOPE_STEP: f64 = 1e-4;

/// Near its wave, the inverse of the nonlocal operator is `residue / (laplacian - square)`.
#[derive(Clone, Copy, Debug)]
pub struct LocalWave {
    pub square: C64,
    pub residue: C64,
}

impl LocalWave {
    /// Matched to the scheme's own wave where the grid has one, so that a joint reflects nothing.
    pub fn matched(grid: &Grid, k: C64, root: Root, discrete: &DiscreteSymbol) -> Self {
        let xi = root.wavenumber * grid.h;
        let continuous = Self {
            square: xi * xi,
            residue: xi * grid.h / (k * root.group_velocity),
        };
        let rise = discrete.continuous((1.0 + SLOPE_STEP) * xi.re)
            - discrete.continuous((1.0 - SLOPE_STEP) * xi.re);
        let slope = rise / (2.0 * SLOPE_STEP * xi.re);
        if !(xi.im < MOST_DAMPING * xi.re && slope > 0.0) {
            return continuous;
        }
        // Each is the mean over both directions of the grid's value over the continuous one.
        let mut square_ratio = 0.0;
        let mut residue_ratio = 0.0;
        for direction in extreme_directions(grid.dim) {
            let Some((own, own_slope)) = discrete.wave(direction, xi.re) else {
                return continuous;
            };
            let local_slope: f64 = direction.iter().map(|c| 2.0 * c * (c * own).sin()).sum();
            square_ratio += 0.5 * laplacian(direction.map(|c| c * own)) / (xi.re * xi.re);
            residue_ratio += 0.5 * (local_slope / own_slope) / (2.0 * xi.re / slope);
        }
        Self {
            square: continuous.square * square_ratio,
            residue: continuous.residue * residue_ratio,
        }
    }
}

/// The symbol of `-div(tensor grad)` on the grid.
pub fn local_symbol(tensor: &Tensor, phases: [f64; 3]) -> f64 {
    let term = |a: usize, b: usize| match a == b {
        true => laplacian([phases[a], 0.0, 0.0]),
        false => phases[a].sin() * phases[b].sin(),
    };
    (0..3)
        .flat_map(|a| (0..3).map(move |b| tensor[a][b] * term(a, b)))
        .sum()
}

/// The offsets of a local row that move along at most `axes` axes, in the order of the unknowns.
pub fn offsets(dim: usize, axes: usize) -> Vec<Index> {
    let reach: Index = from_fn(|a| i64::from(a < dim));
    let all = indices(reach.map(|c| -c), reach.map(|c| c + 1));
    all.filter(|&offset| squared_length(offset) <= axes as f64)
        .collect()
}

/// The rows of the stiffness and of the mass along one axis of a Cartesian layer, for the node at
/// `x`. The mass is lumped unless the cells are `matched`.
pub fn axis_rows(ramp: &Ramp, x: f64, matched: bool) -> LineRows {
    if x.abs() + 0.5 <= ramp.start {
        return LineRows {
            stiffness: [-ONE, 2.0 * ONE, -ONE],
            mass: [ZERO, ONE, ZERO],
        };
    }
    let before = ramp.alpha(x - 0.5);
    let after = ramp.alpha(x + 0.5);
    let [left, right] = [before, after].map(Ramp::matching_mass);
    LineRows {
        stiffness: [-before.inv(), before.inv() + after.inv(), -after.inv()],
        mass: if matched {
            [left, 0.5 * (before + after) - left - right, right]
        } else {
            [ZERO, ramp.alpha(x), ZERO]
        },
    }
}

/// Entry `(a, b)` of the stretched tensor `J D^-1 tensor D^-1`, for the derivative `D`.
fn stretched_tensor(layer: &Layer, tensor: &Tensor, x: [f64; 3], [a, b]: [usize; 2]) -> C64 {
    let dim = layer.dim();
    let inverse = layer.inverse_derivative(x);
    let turned = |i: usize| (0..dim).map(|j| inverse[b][j] * tensor[i][j]).sum::<C64>();
    layer.jacobian(x) * (0..dim).map(|i| inverse[a][i] * turned(i)).sum::<C64>()
}

/// The entries of `-div(K grad u)` for one node at `x`, with `K` the stretched `tensor`.
pub fn stiffness_row(
    layer: &Layer,
    tensor: &Tensor,
    x: [f64; 3],
    offsets: &[Index],
    row: &mut [C64],
) {
    let is_plain = layer.depth(x) < -1.0;
    for (entry, offset) in row.iter_mut().zip(offsets) {
        let mut axes = (0..3).filter(|&a| offset[a] != 0);
        let Some(a) = axes.next() else { continue };
        let b = axes.next().unwrap_or(a);
        let share = if a == b {
            1.0
        } else {
            0.5 * (offset[a] * offset[b]) as f64
        };
        let midpoint = from_fn(|c| x[c] + 0.5 * offset[c] as f64);
        *entry = -share
            * if is_plain {
                tensor[a][b].into()
            } else {
                stretched_tensor(layer, tensor, midpoint, [a, b])
            };
    }
    let diagonal = offsets.len() / 2;
    row[diagonal] = ZERO;
    row[diagonal] = -row.iter().sum::<C64>();
}
