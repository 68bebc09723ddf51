//! The choice between a factorisation and GMRES, from forecasts of their memory and their time.

use super::preconditioner::Blueprint;
use crate::linalg::gmres::EXTRA_VECTORS;
use crate::linalg::multifrontal;
use crate::methods::Forecast;
use crate::methods::audit::Audit;
use crate::operator::dissection;
use crate::operator::kronecker::Kronecker;
use crate::operator::local_rows::LocalRows;
use crate::operator::stencil_product::StencilProduct;
use crate::operator::stretched::StretchedOperator;
use crate::plan::settings::{Options, Solver};
use crate::plan::{Plan, Route};
use crate::scheme::Stretched;
use crate::scheme::stencil::Stencil;
use crate::support::memory;

/// A factorisation gives the residual of rounding, so it is preferred while it takes no time worth saving.
const NEGLIGIBLE_WORK: f64 = 5e7;
const TYPICAL_ITERATIONS: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Strategy {
    pub solver: Solver,
    /// The operator is a sum of Kronecker products.
    pub compressed: bool,
    pub restart: usize,
    pub forecast: Forecast,
}

/// The bytes that an operator holds, and those that each product borrows.
pub fn operator_memory(plan: &Plan, compressed: bool, threads: usize) -> [f64; 2] {
    let (dim, shape) = (plan.grid.dim, plan.domain.shape);
    match (Stretched::of(plan), &plan.route) {
        (Some(_), _) if compressed => Kronecker::memory_need(shape, threads),
        (Some(stretched), _) => StretchedOperator::memory_need(stretched, threads),
        (_, route) => {
            let core = if let Route::Exterior { core, .. } = route { core.share() } else { 0.0 };
            let rows = (1.02 * plan.domain.share() - core) * shape.len() as f64;
            let [held, borrowed] = StencilProduct::memory_need(dim, shape, plan.extent.reach, threads);
            let local = if plan.layer.is_polar() { LocalRows::memory_need(dim, rows) } else { 0.0 };
            [2.0 * held + local + Stencil::memory_need(dim, plan.extent.reach), borrowed]
        }
    }
}

pub fn can_compress(plan: &Plan) -> bool {
    Stretched::of(plan).is_some_and(Kronecker::suits)
}

/// The bytes of the right-hand side, the solution and the vectors of GMRES.
fn vectors(plan: &Plan, restart: usize) -> f64 {
    16.0 * (plan.domain.shape.len() * (2 + EXTRA_VECTORS + restart)) as f64
}

/// What every strategy needs at least. It is known at once, also for a problem that is far too large.
pub fn least_memory(plan: &Plan) -> f64 {
    operator_memory(plan, can_compress(plan), 1)[0].min(operator_memory(plan, false, 1)[0]) + vectors(plan, 2)
}

impl Strategy {
    pub fn direct(plan: &Plan, threads: usize) -> Self {
        let ([held, borrowed], restart) = (operator_memory(plan, false, threads), 4);
        let [factors, peak] = multifrontal::memory_need(dissection(plan), threads, plan.domain.share());
        let forecast =
            Forecast { setup: held + peak, held: held + factors, each_source: borrowed + vectors(plan, restart) }
                .followed_by(Audit::forecast(plan, threads));
        Self { solver: Solver::Direct, compressed: false, restart, forecast }
    }

    pub fn iterative(plan: &Plan, blueprint: &Blueprint, compressed: bool, threads: usize) -> Self {
        let ([held, borrowed], [kept, peak, lent]) =
            (operator_memory(plan, compressed, threads), blueprint.memory_need(plan, threads));
        // A short basis keeps the memory low where vectors are what costs. A small problem can afford to converge slowly.
        let restart = if plan.grid.dim == 1 && plan.domain.shape.len() > 20_000 { 10 } else { 18 };
        let restart = if plan.material.is_empty() { restart } else { 2 * restart };
        let restart = (0.25 * (held + kept + 8e6) / vectors(plan, 0) * (2 + EXTRA_VECTORS) as f64)
            .clamp(restart as f64, 100.0) as usize;
        let forecast =
            Forecast { setup: held + peak, held: held + kept, each_source: borrowed + lent + vectors(plan, restart) }
                .followed_by(Audit::forecast(plan, threads));
        Self { solver: Solver::Iterative, compressed, restart, forecast }
    }

    /// The factorisation that a stalled GMRES gives way to, if it may and if that fits.
    ///
    /// An empty medium in the automatic local layer always converges, so its forecast need not allow for one.
    pub fn fallback(&self, plan: &Plan, options: &Options, threads: usize) -> Option<Self> {
        let is_benign = plan.material.is_empty() && plan.is_matched() && !plan.given_layer && options.is_lenient();
        let is_allowed = self.solver == Solver::Iterative && options.solver.is_none() && !is_benign;
        is_allowed.then(|| Self::direct(plan, threads)).filter(|direct| direct.fits(options, threads))
    }

    pub fn fits(&self, options: &Options, threads: usize) -> bool {
        memory::require(self.forecast.peak(1), options.memory_limit, threads).is_ok()
    }

    /// The choice does not depend on the number of threads, so neither does the answer, unless memory runs short.
    pub fn choose(plan: &Plan, options: &Options, blueprint: &Blueprint, threads: usize) -> Self {
        let (direct, iterative) =
            (Self::direct(plan, threads), Self::iterative(plan, blueprint, can_compress(plan), threads));
        let (shape, cost) = (plan.domain.shape, dissection(plan).cost());
        let entries = shape.len() as f64 * plan.reach.row_length(plan.grid.dim, shape).min(shape.len() as f64);
        let product = if iterative.compressed {
            0.5 * Kronecker::typical_terms(shape) * (shape.len() * (shape.0[0] + shape.0[1])) as f64
        } else {
            4.0 * entries
        };
        let [setup, each] = blueprint.work();
        let direct_work = cost.multiplications + 200.0 * entries + 1e5 * cost.fronts;
        let faster = direct_work < NEGLIGIBLE_WORK.max(setup + TYPICAL_ITERATIONS * (each + product));
        let [first, second] = if faster { [direct, iterative] } else { [iterative, direct] };
        match options.solver {
            Some(Solver::Direct) => direct,
            Some(Solver::Iterative) => iterative,
            None if first.fits(options, threads) || first.forecast.peak(1) < second.forecast.peak(1) => first,
            None => second,
        }
    }
}
