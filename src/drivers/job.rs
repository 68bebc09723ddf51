//! The sources of one call, from the caller's fields to the solutions and the doubts about them.

use super::engine::Engine;
use crate::linalg::gmres::Outcome;
use crate::linalg::vectors::blockwise;
use crate::methods::{Advance, Goal};
use crate::policy::audit::{Means, Solved};
use crate::policy::options::Options;
use crate::policy::plan::Plan;
use crate::policy::solver::has_converged;
use crate::policy::warnings::field;
use crate::scheme::analysis::Analysis;
use crate::support::budget::{Budget, peak};
use crate::support::error::{Result, ensure};
use crate::support::memory::Footprint;
use crate::support::shape::Shape;
use crate::support::warning::Warning;
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, largest_modulus, memory};
use std::sync::Arc;

/// Whole fields, one after the other.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub values: &'a [C64],
    /// The grid's, or the extended box's.
    pub shape: Shape,
    /// They are incident waves on the grid, and the fields that they scatter are wanted.
    pub are_incident: bool,
}

/// How a solve went, for the worst of its sources.
#[derive(Default)]
pub struct Solution {
    pub outcome: Outcome,
    pub has_stalled: bool,
    /// What the matrix's residual may have beyond that of the operator that was solved.
    pub compression_error: f64,
    /// The first of each kind.
    pub warnings: Vec<Warning>,
}

impl Solution {
    fn with(mut self, next: Self) -> Self {
        let residual = if next.outcome.residual.is_nan() {
            f64::INFINITY
        } else {
            next.outcome.residual
        };
        self.outcome.residual = self.outcome.residual.max(residual);
        self.outcome.iterations = self.outcome.iterations.max(next.outcome.iterations);
        self.outcome.at_rounding_floor |= next.outcome.at_rounding_floor;
        self.has_stalled |= next.has_stalled;
        self.compression_error = self.compression_error.max(next.compression_error);
        for warning in next.warnings {
            let is_same_kind = |earlier: &Warning| earlier.kind == warning.kind;
            if !self.warnings.iter().any(is_same_kind) {
                self.warnings.push(warning);
            }
        }
        self
    }
}

/// What the sources of one call share.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub analysis: Option<Arc<Analysis>>,
    pub engine: &'a Engine,
    pub goal: Goal,
    pub options: &'a Options,
}

/// A thread for each source needs no synchronising, but it needs a set of vectors for each, and
/// enough sources to keep the threads busy.
fn run_side_by_side(sources: usize, footprint: Footprint, budget: Budget) -> bool {
    let threads = budget.threads();
    let bytes = peak(footprint, threads);
    threads > 1
        && (sources >= 2 * threads || sources == threads)
        && budget
            .require(bytes, bytes - footprint.borrowed * threads as f64)
            .is_ok()
}

impl Job<'_> {
    pub fn solve_all(
        &self,
        sources: Sources,
        u: &mut [C64],
        footprint: Footprint,
        budget: Budget,
    ) -> Result<Solution> {
        let length = sources.shape.len();
        let count = sources.values.len() / length;
        let side_by_side = run_side_by_side(count, footprint, budget);
        let workers = budget.workers;
        let mut solutions = memory::collect((0..count).map(|_| Solution::default()))?;
        let fields = sources.values.chunks(length).zip(u.chunks_mut(length));
        let tasks = fields.zip(&mut solutions).enumerate();
        let across_sources = workers.parallel_if(side_by_side);
        let within_source = workers.parallel_if(!side_by_side);
        workers.stage(Stage::Solve, || {
            across_sources.for_each(tasks, |(index, ((values, u), solution))| {
                let advance = |fraction: f64| {
                    workers.advance((index as f64 + fraction.clamp(0.0, 1.0)) / count as f64)
                };
                let source = Sources { values, ..sources };
                *solution = self.solve_one(source, u, &advance, within_source)?;
                Ok(())
            })
        })?;
        let worst = Solution::default();
        Ok(solutions.into_iter().fold(worst, Solution::with))
    }

    /// The right-hand side on the extended box.
    fn right_side(&self, source: Sources, workers: Workers) -> Result<Vec<C64>> {
        let shape = self.plan.space().shape();
        let mut extended = memory::zeros(shape.len())?;
        source.shape.copy_into(source.values, shape, &mut extended);
        if source.are_incident {
            self.engine.scatterer.induced_source(&extended, workers)
        } else {
            Ok(extended)
        }
    }

    fn solve_one(
        &self,
        source: Sources,
        u: &mut [C64],
        advance: &Advance,
        workers: Workers,
    ) -> Result<Solution> {
        let space = self.plan.space();
        let solve = &*self.engine.solve;
        let scatterer = &self.engine.scatterer;
        let mut b = self.right_side(source, workers)?;
        // Scaling keeps every norm in range, whatever the caller's units.
        let scale = largest_modulus(&b).clamp(f64::MIN_POSITIVE, f64::MAX);
        blockwise(&mut b, workers, |b, _| {
            b.iter_mut().for_each(|b| *b /= scale)
        })?;
        let at_edge = field::source_at_edge(space, &b);
        let unknowns = space.unknowns;
        unknowns.for_each_piece(&mut b, workers, |(), mut piece| {
            unknowns.clear_outside(&mut piece)
        })?;
        let mut x = memory::zeros(b.len())?;
        let outcome = solve.solve(&b, &mut x, self.goal, advance, workers)?;
        ensure!(
            (largest_modulus(&x) * scale).is_finite(),
            Refused,
            "the field is not finite: scale the source down, or rescale the lengths and the kernel \
             towards 1"
        );
        let has_stalled = !has_converged(&outcome, self.options);
        let incident = source
            .are_incident
            .then(|| memory::collect(source.values.iter().map(|value| value / scale)));
        let incident = incident.transpose()?;
        let solved = Solved {
            source: &b,
            field: &x,
            incident: incident.as_deref(),
            is_outgoing: at_edge.is_none(),
        };
        let mut warnings = self.look_at(solved, at_edge);
        if !has_stalled {
            let means = Means {
                solve,
                scatterer,
                most_iterations: self.goal.iterations,
                workers,
            };
            warnings.extend(self.engine.audit.check(self.plan, solved, means)?);
        }
        source.shape.copy_from(u, space.shape(), &x);
        blockwise(u, workers, |u, _| u.iter_mut().for_each(|u| *u *= scale))?;
        Ok(Solution {
            outcome,
            has_stalled,
            compression_error: solve.compression_error(&b, &x),
            warnings,
        })
    }

    fn look_at(&self, solved: Solved, at_edge: Option<Warning>) -> Vec<Warning> {
        let plan = self.plan;
        let analysis = self.analysis.as_deref();
        let size = field::Size::of(plan.space(), solved.field);
        let mut warnings = Vec::new();
        // A sharp scatterer is meant to be sharp, and its source is not the caller's.
        if solved.incident.is_none() {
            warnings.extend(at_edge);
            warnings.extend(field::rough_source(plan, analysis, solved.source, &size));
        }
        if let (Some(layer), Some(analysis)) = (&plan.layer, analysis) {
            warnings.extend(field::at_wall(
                &plan.scene,
                layer,
                analysis,
                solved.field,
                &size,
            ));
        }
        warnings
    }
}
