//! The coefficients of the discrete operator.

pub mod bond;
pub mod symmetry;
pub mod tail;

use crate::plan::Plan;
use crate::support::error::Result;
use bond::{Integrand, Recipe};
use tail::Tail;

/// The coefficients of the stretched kernel.
pub fn stretched_recipe(plan: &Plan) -> Recipe<'_> {
    Recipe {
        grid: plan.grid,
        layer: plan.layer,
        integrand: Integrand::Stretched(&plan.analytic),
        extent: &plan.extent,
        singularity: plan.model.outline.singularity,
        radial: plan.model.is_radial(),
        reach: plan.cutoff,
        corrected: plan.options.moment_correction,
        tolerance: plan.options.quadrature_tolerance,
    }
}

pub fn tail(plan: &Plan) -> Result<Tail<'_>> {
    let summed = plan.domain.shape.padded(plan.reach.margin(plan.grid.dim));
    Tail::new(stretched_recipe(plan), &plan.analytic, plan.model.outline.decay, summed)
}
