//! The scheme on the extended box: its operator, an inverse for it, and the solve.

pub mod analysis;
pub mod preconditioner;
mod rational;
pub mod strategy;

use crate::grid::Index;
use crate::linalg::gmres::{Gmres, Limits, Outcome};
use crate::linalg::multifrontal::{Factors, GridMatrix};
use crate::linalg::vectors::{add_multiple, norm};
use crate::methods::stiff;
use crate::operator::Operator;
use crate::operator::changes::{Changed, Changes};
use crate::operator::exterior::{Exterior, ExteriorRows};
use crate::operator::kronecker::Kronecker;
use crate::operator::shared_rows::SharedRows;
use crate::operator::stretched::StretchedOperator;
use crate::plan::domain::Domain;
use crate::plan::settings::{Options, Solver};
use crate::plan::{Plan, Route};
use crate::scheme::Stretched;
use crate::scheme::stencil::Stencil;
use crate::support::error::{Result, error};
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, ONE, ZERO, memory};
use analysis::Analysis;
use preconditioner::{Blueprint, Preconditioner};
use std::cell::RefCell;
use std::sync::Arc;
use std::time::Instant;
use strategy::Strategy;

/// The error of a compressed product, in units of the quadrature tolerance times the diagonal's part. Against the plain
/// matrix of the fractional kernel it is from 0.2 to 0.6, for orders from 0.2 to 0.9 and tolerances down to 1e-13.
const COMPRESSION_ERROR: f64 = 0.7;

enum Inverse {
    Exact(Factors),
    Approximate(Box<Preconditioner>),
}

pub struct System {
    pub operator: Changed<Box<dyn Operator>>,
    inverse: Inverse,
    pub strategy: Strategy,
    /// The time that the inverse took.
    pub factor_seconds: f64,
}

pub fn choose(plan: &Plan, options: &Options, analysis: &Analysis, workers: Workers) -> Result<Strategy> {
    Ok(Strategy::choose(plan, options, &Blueprint::new(plan, analysis, workers)?, workers.threads()))
}

fn exterior_parts(plan: &Plan, analysis: &Analysis) -> Result<(Domain, Arc<Stencil>)> {
    match (&plan.route, &analysis.stencil) {
        (Route::Exterior { core, .. }, Some(stencil)) => Ok((*core, stencil.clone())),
        _ => Err(error!(Internal, "the local exterior has no stencil")),
    }
}

/// The entries of the rows of `nodes`, without the rest of the system.
pub fn some_rows(
    plan: &Arc<Plan>,
    analysis: impl FnOnce() -> Result<Arc<Analysis>>,
    nodes: impl ExactSizeIterator<Item = Index> + Clone + Send,
    limit: Option<f64>,
    workers: Workers,
) -> Result<Box<dyn GridMatrix>> {
    let changes = |base: &dyn GridMatrix| Changes::new(plan, base, nodes.clone(), limit, workers).map(Arc::new);
    if let Some(stretched) = Stretched::of(plan) {
        memory::require(SharedRows::memory_need(stretched, nodes.len()), limit, workers.threads())?;
        let base = SharedRows::new(stretched, nodes.clone(), nodes.len(), workers)?;
        return Ok(Box::new(Changed { changes: changes(&base)?, base }));
    }
    let analysis = analysis()?;
    let (core, stencil) = exterior_parts(plan, &analysis)?;
    let base = ExteriorRows::new(plan, core, stencil, analysis.wave);
    Ok(Box::new(Changed { changes: changes(&base)?, base }))
}

/// `None` if the operator was to be compressed and cannot be.
fn operator(plan: &Plan, analysis: &Analysis, compressed: bool, workers: Workers) -> Result<Option<Box<dyn Operator>>> {
    Ok(match Stretched::of(plan) {
        Some(stretched) if compressed => Kronecker::new(stretched, workers)?.map(|operator| Box::new(operator) as _),
        Some(stretched) => Some(Box::new(StretchedOperator::new(stretched, workers)?)),
        None => {
            let (core, stencil) = exterior_parts(plan, analysis)?;
            Some(Box::new(Exterior::new(plan, core, stencil, analysis.wave, workers)?))
        }
    })
}

impl System {
    pub fn new(
        plan: &Arc<Plan>,
        options: &Options,
        analysis: &Analysis,
        strategy: Strategy,
        workers: Workers,
    ) -> Result<Self> {
        memory::require(strategy.forecast.peak(1), options.memory_limit, workers.threads())?;
        let blueprint = Blueprint::new(plan, analysis, workers)?;
        let Some(operator) =
            workers.stage(Stage::Assemble, || operator(plan, analysis, strategy.compressed, workers))?
        else {
            return Self::new(
                plan,
                options,
                analysis,
                Strategy::iterative(plan, &blueprint, false, workers.threads()),
                workers,
            );
        };
        let unknowns = plan.domain.shape.nodes().filter(|&node| plan.domain.contains(node));
        let room = options.memory_limit.map(|limit| limit - strategy.forecast.peak(1));
        let changes = Changes::new(plan, operator.entries(), unknowns, options.memory_limit, workers)?;
        if room.is_some_and(|room| changes.bytes() > room) {
            memory::require(strategy.forecast.peak(1) + changes.bytes(), options.memory_limit, workers.threads())?;
        }
        let operator = Changed { base: operator, changes: Arc::new(changes) };
        let start = Instant::now();
        let inverse = workers.stage(Stage::Factor, || match strategy.solver {
            Solver::Direct => Factors::new(operator.entries(), workers).map(Inverse::Exact),
            Solver::Iterative => Ok(Inverse::Approximate(Box::new(blueprint.build(plan, analysis, workers)?))),
        })?;
        Ok(Self { operator, inverse, strategy, factor_seconds: start.elapsed().as_secs_f64() })
    }

    /// `x` is zero on entry.
    pub fn solve(
        &self,
        plan: &Plan,
        limits: Limits,
        b: &[C64],
        x: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<Outcome> {
        let Some((mut rest, response)) = stiff::split(plan, b)? else {
            return self.iterate(plan, limits, b, x, report, workers);
        };
        self.operator.base.apply(&response, x, &mut Vec::new(), workers)?;
        self.operator.changes.add_bond_product(&response, x, workers)?;
        add_multiple(&mut rest, -ONE, x);
        x.fill(ZERO);
        let outcome = self.iterate(plan, limits, &rest, x, report, workers)?;
        add_multiple(x, ONE, &response);
        Ok(outcome)
    }

    /// How far the residual of the matrix may lie above that of a compressed operator, for the solution `x` of `b`.
    pub fn compression_error(&self, plan: &Plan, b: &[C64], x: &[C64]) -> f64 {
        if !self.strategy.compressed || norm(b) == 0.0 {
            return 0.0;
        }
        let centre = plan.domain.shape.end().map(|n| n / 2);
        let diagonal = (self.operator.base.entry(centre, [0; 3]) + plan.k * plan.k).norm();
        COMPRESSION_ERROR * plan.options.quadrature_tolerance * diagonal * norm(x) / norm(b)
    }

    fn iterate(
        &self,
        plan: &Plan,
        limits: Limits,
        b: &[C64],
        x: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<Outcome> {
        let (scratch, mut space, entries) =
            (RefCell::new(Vec::new()), preconditioner::Workspace::default(), self.operator.entries());
        let mut precondition = |r: &[C64], z: &mut [C64]| match &self.inverse {
            Inverse::Exact(factors) => {
                z.copy_from_slice(r);
                factors.solve(z, workers)
            }
            Inverse::Approximate(preconditioner) => preconditioner.apply(r, z, &mut space, workers),
        };
        let warm = matches!(self.inverse, Inverse::Exact(_));
        if warm {
            precondition(b, x)?;
        }
        let rounding = |x: &[C64]| {
            let unknowns = plan.domain.shape.nodes().zip(x).filter(|&(node, _)| plan.domain.contains(node));
            let terms = unknowns.map(|(node, x)| (entries.entry(node, [0; 3]).norm() + plan.k.norm_sqr()) * x.norm());
            64.0 * f64::EPSILON * terms.map(|term| term * term).sum::<f64>().sqrt()
        };
        let apply = &mut |x: &[C64], y: &mut [C64]| self.operator.apply(x, y, &mut scratch.borrow_mut(), workers);
        Gmres { apply, precondition: &mut precondition, limits, rounding: &rounding, report, workers }.solve(b, x, warm)
    }
}
