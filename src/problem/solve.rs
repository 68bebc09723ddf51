//! Assembling and solving.

use super::{Engine, LastSolve, Problem};
use crate::grid::Shape;
use crate::linalg::gmres::{Limits, Outcome};
use crate::linalg::vectors::blockwise;
use crate::methods::pml::analysis::Analysis;
use crate::methods::pml::strategy::{self, Strategy};
use crate::methods::pml::{self, System};
use crate::methods::{Forecast, free_space, trust};
use crate::plan::settings::{Options, Solver};
use crate::plan::{Plan, Route};
use crate::support::error::{ErrorKind, Result, ensure, finite_field, length};
use crate::support::warning::Warning;
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, ZERO, largest_modulus, memory};
use std::time::Instant;

/// With no tolerance set, a residual up to this is accepted if rounding is what prevents a smaller one.
const ROUNDING_LIMIT: f64 = 1e-5;

/// What the sources of one call share.
struct Job<'a> {
    plan: &'a Plan,
    analysis: Option<&'a Analysis>,
    engine: &'a Engine,
    limits: Limits,
    /// The box of the caller's fields.
    shape: Shape,
}

fn has_converged(outcome: &Outcome, options: &Options) -> bool {
    outcome.residual <= options.residual_tolerance()
        || options.tolerance.is_none() && outcome.at_rounding_floor && outcome.residual <= ROUNDING_LIMIT
}

impl Problem {
    /// Does the work that all sources share. A solve calls this if it is due.
    pub fn assemble(&mut self) -> Result<()> {
        self.with_workers(|problem, workers| problem.engine(workers).map(drop))
    }

    pub(super) fn forecast(&mut self, workers: Workers) -> Result<Forecast> {
        let plan = self.plan()?;
        Ok(match (&self.engine, &plan.route) {
            (_, Route::FreeSpace) => free_space::forecast(&plan, workers.threads()),
            (Some(Engine::Pml(system)), _) => system.strategy.forecast,
            _ => self.strategy(workers)?.forecast,
        })
    }

    pub(super) fn strategy(&mut self, workers: Workers) -> Result<Strategy> {
        let (plan, analysis) = (self.plan()?, self.analysis(workers)?);
        pml::choose(&plan, &self.settings.options, &analysis, workers)
    }

    pub(super) fn engine(&mut self, workers: Workers) -> Result<&Engine> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => self.build_engine(workers)?,
        };
        Ok(self.engine.insert(engine))
    }

    fn build_engine(&mut self, workers: Workers) -> Result<Engine> {
        let (plan, options) = (self.plan()?, self.settings.options);
        if let Route::FreeSpace = plan.route {
            memory::require(self.forecast(workers)?.peak(1), options.memory_limit, workers.threads())?;
            return workers
                .stage(Stage::Assemble, || free_space::FreeSpace::new(&plan, workers))
                .map(Engine::FreeSpace);
        }
        memory::require(strategy::least_memory(&plan), options.memory_limit, workers.threads())?;
        let (strategy, analysis) = (self.strategy(workers)?, self.analysis(workers)?);
        match System::new(&plan, &options, &analysis, strategy, workers) {
            // No preconditioner could be built, so there is no iterate to go with that status.
            Err(cause) if cause.kind() == ErrorKind::NotConverged => {
                let direct = Strategy::direct(&plan, workers.threads());
                ensure!(options.solver.is_none() && direct.fits(&options, workers.threads()), Refused, "{cause}");
                System::new(&plan, &options, &analysis, direct, workers)
            }
            other => other,
        }
        .map(Engine::Pml)
    }

    /// Solves for each source in `f`, which holds whole fields one after the other.
    pub fn solve(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        self.solve_on(self.settings.grid()?.shape, f, u)
    }

    /// The same with fields on the extended box, which show the layer.
    pub fn solve_extended(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        let shape = self.extended_grid()?.shape;
        self.solve_on(shape, f, u)
    }

    pub(crate) fn nodes_of(&mut self, extended: bool) -> Result<usize> {
        Ok(if extended { self.extended_grid()? } else { self.settings.grid()? }.shape.len())
    }

    fn solve_on(&mut self, shape: Shape, f: &[C64], u: &mut [C64]) -> Result<()> {
        ensure!(
            !f.is_empty() && f.len().is_multiple_of(shape.len()),
            InvalidArgument,
            "the length of f is {}: it must be a multiple of the {} nodes",
            f.len(),
            shape.len()
        );
        length("u", u.len(), f.len())?;
        finite_field("the source f", f)?;
        let options = self.settings.options;
        self.with_workers(|problem, workers| {
            let plan = problem.plan()?;
            let iterative =
                matches!(problem.engine(workers)?, Engine::Pml(system) if system.strategy.solver == Solver::Iterative);
            let direct = (iterative && options.solver.is_none()).then(|| Strategy::direct(&plan, workers.threads()));
            let fallback = direct.filter(|direct| direct.fits(&options, workers.threads()));
            problem.solve_sources(shape, f, u, fallback.is_some(), workers)?;
            if let Some(direct) = fallback.filter(|_| !problem.last_solve.converged) {
                problem.engine = None;
                let analysis = problem.analysis(workers)?;
                problem.engine = Some(Engine::Pml(System::new(&plan, &options, &analysis, direct, workers)?));
                problem.solve_sources(shape, f, u, false, workers)?;
            }
            Ok(())
        })?;
        let Outcome { residual, iterations, .. } = self.last_solve.outcome;
        ensure!(
            self.last_solve.converged,
            NotConverged,
            "the residual is {residual:.1e} after {iterations} iterations, above the tolerance {:.1e}: raise \
             max_iterations or the tolerance, use a gentler layer, or allow the direct solver",
            options.residual_tolerance()
        );
        Ok(())
    }

    fn solve_sources(
        &mut self,
        shape: Shape,
        f: &[C64],
        u: &mut [C64],
        impatient: bool,
        workers: Workers,
    ) -> Result<()> {
        let (plan, options, forecast, start) =
            (self.plan()?, self.settings.options, self.forecast(workers)?, Instant::now());
        let analysis = if let Route::FreeSpace = plan.route { None } else { Some(self.analysis(workers)?) };
        let engine = self.engine(workers)?;
        let restart = if let Engine::Pml(system) = engine { system.strategy.restart } else { 1 };
        let limits =
            Limits { tolerance: options.residual_tolerance(), iterations: options.max_iterations, restart, impatient };
        let job = Job { plan: &plan, analysis: analysis.as_deref(), engine, limits, shape };
        // A thread for each source needs no synchronising, but it needs a set of vectors for each.
        let (sources, threads) = (f.len() / shape.len(), workers.threads());
        let apart = (sources >= 2 * threads || sources == threads)
            && threads > 1
            && options.memory_limit.is_none_or(|limit| forecast.peak(threads) <= limit)
            && memory::require(forecast.each_source * threads as f64, None, threads).is_ok();
        let mut results = memory::collect((0..sources).map(|_| Default::default()))?;
        let tasks = f.chunks(shape.len()).zip(u.chunks_mut(shape.len())).zip(&mut results).enumerate();
        workers.stage(Stage::Solve, || {
            workers.parallel_if(apart).for_each(tasks, |(index, ((f, u), result))| {
                let report =
                    |fraction: f64| workers.advance((index as f64 + fraction.clamp(0.0, 1.0)) / sources as f64);
                job.solve(f, u, &report, workers.parallel_if(!apart)).map(|done| *result = done)
            })
        })?;
        let mut last = LastSolve { converged: true, seconds: start.elapsed().as_secs_f64(), ..LastSolve::default() };
        for (outcome, warnings) in results {
            last.converged &= has_converged(&outcome, &options);
            last.outcome.iterations = last.outcome.iterations.max(outcome.iterations);
            last.outcome.residual =
                if outcome.residual.is_nan() { f64::INFINITY } else { last.outcome.residual.max(outcome.residual) };
            let new: Vec<Warning> =
                warnings.into_iter().filter(|new| last.warnings.iter().all(|old| old.kind != new.kind)).collect();
            last.warnings.extend(new);
        }
        self.last_solve = last;
        Ok(())
    }
}

impl Job<'_> {
    fn solve(
        &self,
        f: &[C64],
        u: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<(Outcome, Vec<Warning>)> {
        let (domain, scale) = (self.plan.domain, largest_modulus(f).clamp(f64::MIN_POSITIVE, f64::MAX));
        let (mut b, mut x) = (memory::zeros(domain.shape.len())?, memory::zeros(domain.shape.len())?);
        self.shape.copy_into(f, domain.shape, &mut b);
        // Scaling keeps every norm in range, whatever the caller's units.
        blockwise(&mut b, workers, |b, _| b.iter_mut().for_each(|b| *b /= scale))?;
        let mut warnings = Vec::from_iter(trust::source_at_edge(self.plan, &b));
        domain.for_each_piece(&mut b, workers, |(), piece| {
            let inside = domain.within(&piece);
            piece.values[..inside.start].fill(ZERO);
            piece.values[inside.end..].fill(ZERO);
        })?;
        let outcome = match self.engine {
            Engine::Pml(system) => system.solve(self.plan, self.limits, &b, &mut x, report, workers)?,
            Engine::FreeSpace(free_space) => free_space.solve(self.limits, &b, &mut x, report, workers)?,
        };
        warnings.extend(trust::solution(self.plan, self.analysis, &b, &x));
        ensure!((largest_modulus(&x) * scale).is_finite(), Refused, "the field overflows: scale the source down");
        self.shape.copy_from(u, domain.shape, &x);
        blockwise(u, workers, |u, _| u.iter_mut().for_each(|u| *u *= scale))?;
        Ok((outcome, warnings))
    }
}
