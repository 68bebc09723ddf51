//! The springs of a local kernel, which come from one element and so reach only the next nodes.
//!
//! Let `G` be the field's mean gradient in an element, and `H` its mean mixed differences of the
//! orders 2 and 3. Twice the element's energy is
//!
//! ```text
//! shear (|G|^2 + |H_2|^2 / 3 + 23 |H_3|^2 / 240)  +  shear G : G^T + lame (trace G)^2
//! ```
//!
//! of which a scalar has the first part. With `D = 4 sin^2(phase / 2)` along each axis, that part has
//! the symbol `sum D - sum D D' / 6 + D D' D'' / 30`, which is isotropic up to the sixth order. It is
//! also that of S waves, since the second part adds only `(shear + lame) g g^T`, where `g` is the
//! symbol of `G`. One trace for each element keeps a nearly incompressible solid from locking.

use super::Springs;
use super::central::Central;
use super::target::Target;
use crate::dispersion::branch::Branch;
use crate::linalg::stencil::{Span, Stencil};
use crate::support::ZERO;
use crate::support::error::Result;
use crate::support::shape::Index;
use std::array::from_fn;

/// The weight of a squared mean difference in the energy, by its order.
pub const BY_ORDER: [f64; 4] = [0.0, 1.0, 1.0 / 3.0, 23.0 / 240.0];
/// A wave with this phase in a cell is as long as any.
pub const LONG_WAVE: f64 = 1e-9;

/// The moduli of an element, over `h^2`.
#[derive(Clone, Copy)]
pub struct ElementModuli {
    pub shear: f64,
    /// Present for a solid.
    pub lame: Option<f64>,
}

impl ElementModuli {
    pub fn components(self, dim: usize) -> usize {
        self.lame.map_or(1, |_| dim)
    }
}

/// The stencil's entry at an `offset` for the squared mean difference along the axes whose bits are
/// set. Along each it is a second difference, and along any other the mean of two means.
fn squared_difference(dim: usize, axes: usize, offset: Index) -> f64 {
    let along = |a: usize| [[0.5, 0.25], [2.0, -1.0]][axes >> a & 1][usize::from(offset[a] != 0)];
    (0..dim).map(along).product()
}

/// The symbol of the terms of the `orders`, as a mean over the directions of waves with this `phase`.
/// Two directions make that mean exact to the fourth order.
fn mean_symbol(dim: usize, orders: [f64; 4], phase: f64) -> f64 {
    let along = |used: usize| -> f64 {
        let squared_sine =
            |a: usize| f64::from(a < used) * (0.5 * phase / (used as f64).sqrt()).sin().powi(2);
        let term = |axes: usize| {
            let factor = |a: usize| [1.0 - squared_sine(a), 4.0 * squared_sine(a)][axes >> a & 1];
            orders[axes.count_ones() as usize] * (0..dim).map(factor).product::<f64>()
        };
        (1..1 << dim).map(term).sum()
    };
    (2.0 * along(1) + dim as f64 * along(dim)) / (2.0 + dim as f64)
}

/// The springs that have the `target`'s symbol at the phase of each branch.
pub fn springs(dim: usize, target: Target, phases: impl Fn(Branch) -> f64) -> Result<Springs> {
    let exact = |branch: Branch, phase: f64| target.symbol(branch, [phase, 0.0, 0.0]).re;
    let [of_pressure, of_shear] = Branch::BOTH.map(phases);
    let shear = exact(Branch::Shear, of_shear) / mean_symbol(dim, BY_ORDER, of_shear);
    let lame = match target {
        Target::Scalar(_) => None,
        Target::Solid { branches, .. } => {
            let rest = exact(Branch::Pressure, of_pressure)
                - shear * mean_symbol(dim, BY_ORDER, of_pressure);
            let lame = rest / mean_symbol(dim, [0.0, 1.0, 0.0, 0.0], of_pressure) - shear;
            // It must stay as stable as the caller's.
            Some(lame.max(shear * branches.moduli.ratio().min(0.0)))
        }
    };
    let with = |weight: &dyn Fn(Index) -> f64| {
        Springs::new(
            dim,
            Stencil::new(Span::cube(dim, 1, true), |j| weight(j).into())?,
            ZERO,
        )
    };
    let scalar = |j: Index| {
        let term =
            |axes: usize| BY_ORDER[axes.count_ones() as usize] * squared_difference(dim, axes, j);
        -shear * (1..1 << dim).map(term).sum::<f64>()
    };
    let mut springs = with(&scalar)?;
    if let Some(lame) = lame {
        let along =
            |a: usize| with(&|j| scalar(j) - (shear + lame) * squared_difference(dim, 1 << a, j));
        // Between two components `g g^T` is a product of two central differences.
        let between = with(&|j| {
            let means: [f64; 3] = from_fn(|a| squared_difference(1, 0, [j[a], 0, 0]));
            4.0 * (shear + lame) * means[..dim].iter().product::<f64>()
        })?;
        let diagonal = (0..dim).map(along).collect::<Result<_>>()?;
        springs.central = Some(Box::new(Central::of_parts(diagonal, between)));
    }
    springs.moduli = Some(ElementModuli { shear, lame });
    Ok(springs)
}
