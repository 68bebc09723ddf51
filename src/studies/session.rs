//! A plan, with the solvers that have been built for it and the report of its last solve.
//!
//! Every solve starts with the solver and the layers that a fresh problem would take, and moves on
//! to others only for its own sources. So no field depends on earlier solves. The solvers are kept
//! while they fit in memory, which only saves time.

use super::engine::Engine;
use super::job::{Drive, Job, Role, Sources};
use super::solution::Solution;
use crate::discretise::scatterer::Scatterer;
use crate::estimate::Estimate;
use crate::linalg::operator::Operator;
use crate::methods::green::structure::outflow::Outflow;
use crate::methods::{Goal, Solver};
use crate::policy::convergence::Magnification;
use crate::policy::options::Options;
use crate::policy::plan::Plan;
use crate::policy::solver::Choices;
use crate::policy::warnings::layer;
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::{ErrorKind, Result, error};
use crate::support::warning::Warning;
use std::sync::Arc;
use std::time::Instant;

/// What the last solve did, for its worst source, and where the time went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The iterations of GMRES.
    pub iterations: usize,
    /// The relative residual, with an estimate of what compressing the matrix adds.
    pub residual: f64,
    /// About the relative error of what the call returned.
    pub error_estimate: Option<f64>,
    /// For preparing the kernel and the operator.
    pub assemble_seconds: f64,
    /// For the factorisation or the preconditioner.
    pub factor_seconds: f64,
    /// For solving, and for checking the field.
    pub solve_seconds: f64,
    /// After a sweep, a search for resonances or a pulse: how many wavenumbers it solved for. The
    /// other figures are then the worst or the sum of theirs.
    pub solves: usize,
    /// After a pulse: how many steps in time it took in place of those.
    pub steps: usize,
}

/// The options, threads and memory of one call.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub options: &'a Options,
    pub budget: Budget<'a>,
    /// The residual to aim for. A solve has converged once it meets that of the options.
    pub residual: f64,
}

pub struct Session {
    pub plan: Plan,
    /// The engine in use comes last.
    engines: Vec<Engine>,
    /// The solver for one source, once it has been built.
    first_solver: Option<Solver>,
    last: Solution,
    /// Spent before the plan existed, and on engines that were given up.
    other_seconds: f64,
    solve_seconds: f64,
}

impl Session {
    /// `seconds` were spent on the kernel and on the plan.
    pub fn new(plan: Plan, seconds: f64) -> Self {
        Self {
            plan,
            engines: Vec::new(),
            first_solver: None,
            last: Solution::default(),
            other_seconds: seconds,
            solve_seconds: 0.0,
        }
    }

    /// Drops the solvers, for options under which others may be chosen.
    pub fn drop_solvers(&mut self) {
        self.engines.clear();
        self.first_solver = None;
    }

    /// The candidates before any layer is strengthened.
    pub fn choices<'a>(&'a self, call: Call<'a>) -> Result<Choices<'a>> {
        Choices::new(&self.plan, 0, call.options, call.budget)
    }

    /// The solver that one source is tried with first.
    pub fn first_solver(&self, call: Call) -> Result<Solver> {
        self.first_solver
            .map_or_else(|| Ok(self.choices(call)?.first(1)), Ok)
    }

    /// The solver in use, or the one that will be tried first.
    pub fn solver(&self, call: Call) -> Result<Solver> {
        let in_use = self.engines.last().map(|engine| engine.solver);
        in_use.map_or_else(|| self.first_solver(call), Ok)
    }

    /// The first solver, for which something is about to be built. A problem that is far too large is
    /// refused before any time is spent on it.
    pub fn solver_to_build(&self, call: Call) -> Result<Solver> {
        if self.engines.is_empty() {
            call.budget
                .unlimited()
                .require(self.plan.method.least_bytes(), 0.0)?;
        }
        self.first_solver(call)
    }

    /// The operator, without an inverse.
    pub fn operator(&self, call: Call) -> Result<Arc<dyn Operator>> {
        let solver = self.solver_to_build(call)?;
        let choices = self.choices(call)?;
        if self.engines.is_empty() {
            choices.require_operator(solver)?;
        }
        self.plan
            .timed(|method| method.operator(choices.candidate(solver), call.budget))
    }

    /// A medium needs nothing assembled for this, and changed bonds only the operator.
    pub fn scatterer(&self, call: Call) -> Result<Scatterer> {
        if !self.plan.scene.bonds.change_any() {
            return self.plan.method.scatterer(Solver::Iterative, call.budget);
        }
        self.operator(call)?;
        self.plan
            .method
            .scatterer(self.first_solver(call)?, call.budget)
    }

    /// Puts the first solver in use.
    pub fn assemble(&mut self, call: Call) -> Result<()> {
        let mut solver = self.solver_to_build(call)?;
        match self.switch_to(solver, 0, call) {
            // No preconditioner could be built, so there is no iterate to go with that status.
            Err(cause) if cause.kind() == ErrorKind::NotConverged => {
                let fallback = self.choices(call)?.fallback(solver);
                solver = fallback.ok_or(error!(Refused, "{cause}"))?;
                self.switch_to(solver, 0, call)?;
            }
            other => other?,
        }
        self.first_solver = Some(solver);
        Ok(())
    }

    /// Many sources can pay for a factorisation that one would not.
    fn assemble_for(&mut self, sources: usize, call: Call) -> Result<()> {
        if sources > 1 {
            self.solver_to_build(call)?;
            if self.plan.method.shares_operator() {
                self.operator(call)?;
            }
            if self.choices(call)?.first(sources) == Solver::Direct {
                return self.switch_to(Solver::Direct, 0, call);
            }
        }
        self.assemble(call)
    }

    fn switch_to(&mut self, solver: Solver, effort: usize, call: Call) -> Result<()> {
        let is_wanted = |engine: &Engine| (engine.solver, engine.effort) == (solver, effort);
        if let Some(index) = self.engines.iter().position(is_wanted) {
            self.engines[index..].rotate_left(1);
            return Ok(());
        }
        let bytes = self.engines.iter().map(|engine| engine.bytes).sum();
        let choices = || Choices::new(&self.plan, effort, call.options, call.budget);
        if !self.engines.is_empty() && !choices()?.fits_beside(solver, bytes) {
            let dropped = self.engines.drain(..);
            self.other_seconds += dropped.map(|engine| engine.factor_seconds).sum::<f64>();
        }
        let engine = Engine::new(&self.plan, solver, effort, call.options, call.budget)?;
        self.engines.push(engine);
        Ok(())
    }

    /// On failure to converge, `u` holds the best iterates.
    pub fn solve(&mut self, sources: Sources, u: &mut [C64], call: Call) -> Result<()> {
        self.assemble_for(sources.count(), call)?;
        self.solve_seconds = 0.0;
        while let Some(engine) = self.engines.last() {
            let start = Instant::now();
            let Engine { solver, effort, .. } = *engine;
            let choices = Choices::new(&self.plan, effort, call.options, call.budget)?;
            let fallback = choices.fallback(solver);
            let is_scattered = sources.drive == Drive::Incident;
            let magnification =
                Magnification::new(&self.plan.scene, &engine.scatterer, is_scattered);
            let goal = Goal {
                tolerance: magnification.residual_for(call.residual),
                iterations: call.options.max_iterations,
                impatient: fallback.is_some(),
                is_transposed: sources.role == Role::Adjoint,
            };
            let job = Job {
                plan: &self.plan,
                engine,
                goal,
                magnification,
                options: call.options,
            };
            self.last = job.solve_all(sources, u, choices.footprint(solver), call.budget)?;
            self.solve_seconds += start.elapsed().as_secs_f64();
            if self.last.has_stalled {
                let failure = || choices.not_converged(solver, &self.last.outcome, magnification);
                self.switch_to(fallback.ok_or_else(failure)?, effort, call)?;
            } else if self
                .plan
                .method
                .needs_more_effort(effort, self.last.leaving.layer_error)
            {
                self.switch_to(solver, effort + 1, call)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Solves, and leaves the last solve's report as it is.
    pub fn solve_aside(&mut self, sources: Sources, u: &mut [C64], call: Call) -> Result<()> {
        let last = std::mem::take(&mut self.last);
        let seconds = self.solve_seconds;
        let result = self.solve(sources, u, call);
        self.last = last;
        self.solve_seconds = seconds;
        result
    }

    /// What left with the last field, if a wave was sent in for that.
    pub fn outflow(&self) -> Option<&dyn Outflow> {
        self.last.leaving.outflow.as_deref()
    }

    /// For a wave that came in as the incident field of the last solve.
    pub(super) fn set_outflow(&mut self, outflow: Arc<dyn Outflow>) {
        self.last.leaving.outflow = Some(outflow);
    }

    /// The largest modulus in the last solve's fields.
    pub fn peak(&self) -> f64 {
        self.last.peak
    }

    /// What the last solve knows of its error.
    pub fn estimate(&self) -> Estimate {
        self.last.estimate.unwrap_or_else(|| self.plan.estimate())
    }

    /// Takes over the outcome of the last solve of an `earlier` session with the same settings, whose
    /// memory is freed.
    pub fn succeed(&mut self, earlier: Self) {
        (self.last, self.solve_seconds) = (earlier.last, earlier.solve_seconds);
    }

    /// The bytes that its solvers hold.
    pub fn held_bytes(&self, call: Call) -> Result<f64> {
        let in_use = self.engines.last().map(|engine| engine.solver);
        let choices = self.choices(call)?;
        Ok(in_use.map_or(0.0, |solver| choices.footprint(solver).held))
    }

    pub fn report(&self) -> Report {
        let engine = self.engines.last();
        let spare = self.engines.iter().rev().skip(1);
        let other_seconds =
            self.other_seconds + spare.map(|engine| engine.factor_seconds).sum::<f64>();
        Report {
            iterations: self.last.outcome.iterations,
            residual: self
                .last
                .outcome
                .residual
                .hypot(self.last.compression_error),
            error_estimate: None,
            assemble_seconds: engine.map_or(0.0, |_| other_seconds + self.plan.seconds()),
            factor_seconds: engine.map_or(0.0, |engine| engine.factor_seconds),
            solve_seconds: self.solve_seconds,
            solves: 0,
            steps: 0,
        }
    }

    /// The reasons not to trust the settings or the last solve.
    pub fn warnings(&self, budget: Budget) -> Result<Vec<Warning>> {
        let mut warnings = self.plan.warnings(budget)?;
        warnings.extend(layer::of_lattice(&self.plan, self.last.leaving.layer_error));
        warnings.extend(
            self.engines
                .last()
                .and_then(|engine| engine.warning.clone()),
        );
        warnings.extend_from_slice(&self.last.warnings);
        Ok(warnings)
    }
}
