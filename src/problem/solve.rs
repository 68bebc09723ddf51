//! Assembling and solving.

use super::job::{Finding, Job};
use super::{Assembly, Engine, LastSolve, Problem};
use crate::grid::Shape;
use crate::linalg::gmres::{Limits, Outcome};
use crate::methods::audit::Audit;
use crate::methods::pml::strategy::{self, Strategy};
use crate::methods::pml::{self, System};
use crate::methods::{Forecast, free_space};
use crate::operator::changes::Changes;
use crate::plan::settings::{Options, Solver};
use crate::plan::{Plan, Route};
use crate::support::error::{Error, ErrorKind, Result, ensure, error, finite_field, length};
use crate::support::warning::{Warning, either};
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, memory};
use std::time::Instant;

/// With no tolerance set, a residual up to this is accepted if rounding is what prevents a smaller one.
const ROUNDING_LIMIT: f64 = 1e-5;

/// The sources of one call, on a box of this shape, and the incident waves that they stand for, if any.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub shape: Shape,
    pub f: &'a [C64],
    pub incident: Option<&'a [C64]>,
}

fn has_converged(outcome: &Outcome, options: &Options) -> bool {
    outcome.residual <= options.residual_tolerance()
        || options.tolerance.is_none() && outcome.at_rounding_floor && outcome.residual <= ROUNDING_LIMIT
}

impl Problem {
    /// Does the work that all sources share. A solve calls this if it is due.
    pub fn assemble(&mut self) -> Result<()> {
        self.with_workers(|problem, workers| problem.assembly(workers).map(drop))
    }

    pub(super) fn system(&self) -> Option<&System> {
        match &self.assembly.as_ref()?.engine {
            Engine::Pml(system) => Some(system),
            Engine::FreeSpace(_) => None,
        }
    }

    fn forecast(&mut self, workers: Workers) -> Result<Forecast> {
        let plan = self.plan()?;
        match plan.route {
            Route::FreeSpace => Ok(free_space::forecast(&plan, workers.threads())),
            _ => Ok(self.strategy(workers)?.forecast),
        }
    }

    /// For the solver that is tried first. Changed bonds count once they have been found.
    pub(super) fn needed_memory(&mut self, workers: Workers) -> Result<f64> {
        let bonds = self.system().map_or(0.0, |system| system.operator.changes.bytes());
        Ok(self.forecast(workers)?.peak(1) + bonds)
    }

    /// With the factorisation that GMRES may fall back on, and with as many changed bonds as there can be.
    pub(super) fn most_memory(&mut self, workers: Workers) -> Result<f64> {
        let plan = self.plan()?;
        let first = self.forecast(workers)?.peak(1);
        let second = self.fallback(workers)?.map_or(0.0, |direct| direct.forecast.peak(1));
        let bonds =
            self.system().map_or_else(|| Changes::memory_bound(&plan), |system| system.operator.changes.bytes());
        Ok(first.max(second) + bonds)
    }

    pub(super) fn strategy(&mut self, workers: Workers) -> Result<Strategy> {
        if let Some(system) = self.system() {
            return Ok(system.strategy);
        }
        let (plan, analysis) = (self.plan()?, self.analysis(workers)?);
        self.timed(|problem| pml::choose(&plan, &problem.settings.options, &analysis, workers))
    }

    fn fallback(&mut self, workers: Workers) -> Result<Option<Strategy>> {
        let plan = self.plan()?;
        if let Route::FreeSpace = plan.route {
            return Ok(None);
        }
        Ok(self.strategy(workers)?.fallback(&plan, &self.settings.options, workers.threads()))
    }

    pub(super) fn assembly(&mut self, workers: Workers) -> Result<&Assembly> {
        let assembly = match self.assembly.take() {
            Some(assembly) => assembly,
            None => self.first_assembly(workers)?,
        };
        Ok(self.assembly.insert(assembly))
    }

    fn first_assembly(&mut self, workers: Workers) -> Result<Assembly> {
        let (plan, options) = (self.plan()?, self.settings.options);
        if let Route::FreeSpace = plan.route {
            memory::require(self.forecast(workers)?.peak(1), options.memory_limit, workers.threads())?;
            let start = Instant::now();
            let free_space = workers.stage(Stage::Assemble, || free_space::FreeSpace::new(&plan, workers))?;
            return Ok(Assembly {
                engine: Engine::FreeSpace(free_space),
                audit: Audit::new(&plan, None, workers)?,
                warning: None,
                assemble_seconds: std::mem::take(&mut self.preparing_seconds) + start.elapsed().as_secs_f64(),
                factor_seconds: 0.0,
            });
        }
        memory::require(strategy::least_memory(&plan), None, workers.threads())?;
        let strategy = self.strategy(workers)?;
        match self.assembly_for(strategy, workers) {
            // No preconditioner could be built, so there is no iterate to go with that status.
            Err(cause) if cause.kind() == ErrorKind::NotConverged => {
                let direct = strategy.fallback(&plan, &options, workers.threads());
                self.assembly_for(direct.ok_or_else(|| error!(Refused, "{cause}"))?, workers)
            }
            other => other,
        }
    }

    fn assembly_for(&mut self, strategy: Strategy, workers: Workers) -> Result<Assembly> {
        let plan = self.plan()?;
        let analysis = self.analysis(workers)?;
        let start = Instant::now();
        let system = System::new(&plan, &self.settings.options, &analysis, strategy, workers)?;
        let audit = Audit::new(&plan, Some(&analysis), workers)?;
        let preparing_seconds = std::mem::take(&mut self.preparing_seconds);
        Ok(Assembly {
            warning: system.operator.changes.factor_at_edge(system.operator.base.entries()),
            assemble_seconds: preparing_seconds + start.elapsed().as_secs_f64() - system.factor_seconds,
            factor_seconds: system.factor_seconds,
            engine: Engine::Pml(system),
            audit,
        })
    }

    /// Solves for each source in `f`, which holds whole fields one after the other.
    pub fn solve(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        self.solve_on(Sources { shape: self.settings.grid()?.shape, f, incident: None }, u)
    }

    /// The same with fields on the extended box, which show the layer.
    pub fn solve_extended(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        let shape = self.extended_grid()?.shape;
        self.solve_on(Sources { shape, f, incident: None }, u)
    }

    pub(crate) fn nodes_of(&mut self, extended: bool) -> Result<usize> {
        Ok(if extended { self.extended_grid()? } else { self.settings.grid()? }.shape.len())
    }

    pub(super) fn solve_on(&mut self, sources: Sources, u: &mut [C64]) -> Result<()> {
        let Sources { shape, f, .. } = sources;
        ensure!(
            !f.is_empty() && f.len().is_multiple_of(shape.len()),
            InvalidArgument,
            "the length of f is {}: it must be a multiple of the {} nodes",
            f.len(),
            shape.len()
        );
        length("u", u.len(), f.len())?;
        finite_field("the source f", f)?;
        self.with_workers(|problem, workers| {
            problem.assembly(workers)?;
            let fallback = problem.fallback(workers)?;
            problem.solve_sources(sources, u, fallback.is_some(), workers)?;
            if let Some(direct) = fallback.filter(|_| !problem.last_solve.converged) {
                let stalled_seconds = problem.last_solve.seconds;
                let first = problem.assembly.take();
                problem.preparing_seconds += first.map_or(0.0, |first| first.assemble_seconds + first.factor_seconds);
                problem.assembly = Some(problem.assembly_for(direct, workers)?);
                problem.solve_sources(sources, u, false, workers)?;
                problem.last_solve.seconds += stalled_seconds;
            }
            let plan = problem.plan()?;
            if problem.last_solve.converged { Ok(()) } else { Err(problem.not_converged(&plan, workers)) }
        })
    }

    /// Names only the remedies that are open to this problem.
    fn not_converged(&self, plan: &Plan, workers: Workers) -> Error {
        let Outcome { residual, iterations, at_rounding_floor } = self.last_solve.outcome;
        let options = &self.settings.options;
        let iterates = self.system().is_some_and(|system| system.strategy.solver == Solver::Iterative);
        let direct = (iterates && !at_rounding_floor).then(|| Strategy::direct(plan, workers.threads()));
        let unlimited = Options { memory_limit: None, ..*options };
        let use_direct = |direct: Strategy| match direct.fits(options, workers.threads()) {
            true => "set the option solver to direct".to_owned(),
            false => format!("set solver to direct and memory_limit to {}", memory::readable(direct.forecast.peak(1))),
        };
        let remedies = either([
            (iterations >= options.max_iterations).then(|| "raise max_iterations".into()),
            direct.filter(|direct| direct.fits(&unlimited, workers.threads())).map(use_direct),
            (matches!(plan.route, Route::FreeSpace) && plan.suits_layer()).then(|| "use the PML method".into()),
            Some(if residual < 0.1 {
                format!("accept a tolerance of {:.0e}", 3.0 * residual)
            } else {
                "add absorption".into()
            }),
        ]);
        error!(
            NotConverged,
            "the residual is {residual:.1e} after {iterations} iterations, above the tolerance {:.1e}: {remedies}",
            options.residual_tolerance()
        )
    }

    fn solve_sources(&mut self, sources: Sources, u: &mut [C64], impatient: bool, workers: Workers) -> Result<()> {
        let Sources { shape, f, incident } = sources;
        let (plan, options, forecast, start) =
            (self.plan()?, self.settings.options, self.forecast(workers)?, Instant::now());
        let analysis = if let Route::FreeSpace = plan.route { None } else { Some(self.analysis(workers)?) };
        let assembly = self.assembly(workers)?;
        let restart = if let Engine::Pml(system) = &assembly.engine { system.strategy.restart } else { 1 };
        let limits =
            Limits { tolerance: options.residual_tolerance(), iterations: options.max_iterations, restart, impatient };
        let job = Job { plan: &plan, analysis: analysis.as_deref(), assembly, limits, shape };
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
                let incident = incident.map(|waves| &waves[index * shape.len()..][..shape.len()]);
                job.solve(f, incident, u, &report, workers.parallel_if(!apart)).map(|done| *result = done)
            })
        })?;
        let mut last = LastSolve { converged: true, seconds: start.elapsed().as_secs_f64(), ..LastSolve::default() };
        for Finding { outcome, compression_error, warnings } in results {
            last.converged &= has_converged(&outcome, &options);
            last.outcome.at_rounding_floor |= outcome.at_rounding_floor;
            last.outcome.iterations = last.outcome.iterations.max(outcome.iterations);
            last.outcome.residual = if outcome.residual.is_nan() {
                f64::INFINITY
            } else {
                last.outcome.residual.max(outcome.residual + compression_error)
            };
            let new: Vec<Warning> =
                warnings.into_iter().filter(|new| last.warnings.iter().all(|old| old.kind != new.kind)).collect();
            last.warnings.extend(new);
        }
        self.last_solve = last;
        Ok(())
    }
}
