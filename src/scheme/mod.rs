//! The coefficients of the discrete operator.

pub mod bond;
pub mod discrete_symbol;
pub mod local;
pub mod stencil;
pub mod symmetry;
pub mod tail;

use crate::grid::Shape;
use crate::kernel::analytic::Analytic;
use crate::plan::Plan;
use crate::plan::window::Reach;
use crate::support::error::Result;
use bond::{Integrand, Recipe};
use tail::Tail;

/// A plan whose kernel is stretched.
#[derive(Clone, Copy)]
pub struct Stretched<'a> {
    pub plan: &'a Plan,
    pub kernel: &'a Analytic,
    pub cutoff: f64,
}

impl<'a> Stretched<'a> {
    pub fn of(plan: &'a Plan) -> Option<Self> {
        let crate::plan::Route::Stretched { kernel, cutoff } = &plan.route else { return None };
        Some(Self { plan, kernel, cutoff: *cutoff })
    }

    pub fn recipe(self) -> Recipe<'a> {
        let plan = self.plan;
        Recipe {
            grid: plan.grid,
            layer: plan.layer,
            integrand: Integrand::Stretched(self.kernel),
            extent: &plan.extent,
            singularity: plan.model.outline.singularity,
            radial: plan.model.is_radial(),
            reach: self.cutoff,
            corrected: plan.options.moment_correction,
            tolerance: plan.options.quadrature_tolerance,
        }
    }

    /// The box of the nodes that rows sum over.
    pub fn summed(self) -> Shape {
        self.plan.domain.shape.padded(self.plan.reach.margin(self.plan.grid.dim))
    }

    /// `None` if the kernel ends within the summed nodes.
    pub fn tail(self) -> Result<Option<Tail<'a>>> {
        let build = || Tail::new(self.recipe(), self.kernel, self.plan.model.outline.decay, self.summed());
        (self.plan.reach == Reach::Everywhere).then(build).transpose()
    }
}
