//! The sources of one call, from the caller's fields to the solutions and the doubts about them.

use super::engine::Engine;
use super::solution::Solution;
use crate::estimate::wall::physical_norm;
use crate::estimate::{Cause, Solved};
use crate::linalg::vectors::{self, blockwise};
use crate::methods::green::structure::outflow::Inlet;
use crate::methods::{Advance, Batch, Goal, Solve};
use crate::policy::convergence::Magnification;
use crate::policy::options::Options;
use crate::policy::plan::Plan;
use crate::policy::warnings::field;
use crate::support::budget::{Budget, peak};
use crate::support::error::{Result, ensure};
use crate::support::memory::Footprint;
use crate::support::shape::Shape;
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, ZERO, memory};

/// About the part of the time that goes to the work that sources share, if there is any.
const SHARED_PART: f64 = 0.8;

/// Whole fields, one after the other.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub values: &'a [C64],
    /// The grid's, or the extended box's.
    pub shape: Shape,
    pub components: usize,
    pub drive: Drive,
    pub role: Role,
}

/// What the fields are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The caller gets them, so they are checked.
    Answer,
    /// They are a step on the way, and their sources are not the caller's.
    Probe,
    /// They are such a step, and solve the transposed equation.
    Adjoint,
}

/// What makes the fields.
#[derive(Clone, Copy, PartialEq)]
pub enum Drive {
    /// The values are sources.
    Sources,
    /// They are forces on the nodes, which no volume multiplies.
    Forces,
    /// They are incident waves on the grid, and the fields that they scatter are wanted.
    Incident,
    /// They are one field of zeros, and a wave comes in through a side.
    Wave(Inlet),
}

impl Sources<'_> {
    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// The length of one field.
    fn length(self) -> usize {
        self.components * self.shape.len()
    }

    pub fn count(self) -> usize {
        self.values.len() / self.length()
    }
}

/// What the sources of one call share.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub engine: &'a Engine,
    pub goal: Goal,
    pub magnification: Magnification,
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

fn map_into(
    from: &[C64],
    to: &mut [C64],
    map: impl Fn(C64) -> C64 + Sync,
    workers: Workers,
) -> Result<()> {
    blockwise(to, workers, |block, places| {
        for (to, &from) in block.iter_mut().zip(&from[places]) {
            *to = map(from);
        }
    })
}

impl Job<'_> {
    pub fn solve_all(
        &self,
        sources: Sources,
        u: &mut [C64],
        footprint: Footprint,
        budget: Budget,
    ) -> Result<Solution> {
        let length = sources.length();
        let count = sources.count();
        let side_by_side = run_side_by_side(count, footprint, budget);
        let workers = budget.workers;
        let mut solutions = memory::collect((0..count).map(|_| Solution::default()))?;
        let fields = sources.values.chunks(length).zip(u.chunks_mut(length));
        let tasks = fields.zip(&mut solutions).enumerate();
        let across_sources = workers.parallel_if(side_by_side);
        let within_source = workers.parallel_if(!side_by_side);
        let at_once = if side_by_side { budget.threads() } else { 1 };
        let batch = Batch {
            count,
            source: &|index| {
                let values = &sources.values[index * length..][..length];
                Ok(self
                    .right_side(Sources { values, ..sources }, within_source)?
                    .0)
            },
            fits: &|bytes| {
                budget
                    .require(peak(footprint, at_once) + bytes, footprint.held)
                    .is_ok()
            },
            advance: &|fraction| workers.advance(SHARED_PART * fraction),
            workers,
            across: across_sources,
            within: within_source,
        };
        workers.stage(Stage::Solve, || {
            let shared = match sources.drive {
                Drive::Wave(inlet) => self.engine.solve.with_wave(inlet, budget)?,
                _ => self.engine.solve.for_batch(&batch, self.goal)?,
            };
            let done = SHARED_PART * f64::from(shared.is_some() && count > 1);
            let main = shared.as_deref().unwrap_or(&*self.engine.solve);
            across_sources.for_each(tasks, |(index, ((values, u), solution))| {
                let advance = |fraction: f64| {
                    let share = (index as f64 + fraction.clamp(0.0, 1.0)) / count as f64;
                    workers.advance(done + (1.0 - done) * share)
                };
                let source = Sources { values, ..sources };
                *solution = self.solve_one(main, source, u, &advance, within_source)?;
                Ok(())
            })
        })?;
        let worst = Solution::default();
        Ok(solutions.into_iter().fold(worst, Solution::with))
    }

    /// The right-hand side on the extended box, divided by its peak, and that peak. The scaling
    /// keeps every norm in range, whatever the caller's units.
    fn right_side(&self, source: Sources, workers: Workers) -> Result<(Vec<C64>, f64)> {
        let shape = self.plan.space().shape();
        let scale_of =
            |values: &[C64]| Ok(vectors::peak(values, workers)?.clamp(f64::MIN_POSITIVE, f64::MAX));
        let scene = &self.plan.scene;
        let mut b = memory::zeros(source.components * shape.len())?;
        match source.drive {
            Drive::Wave(_) => return Ok((b, 1.0)),
            Drive::Sources if source.shape == shape && !scene.bonds.change_any() => {
                let scale = scale_of(source.values)?;
                map_into(source.values, &mut b, |value| value / scale, workers)?;
                return Ok((b, scale));
            }
            _ => source.shape.copy_into(source.values, shape, &mut b),
        }
        if source.drive == Drive::Sources {
            scene.body.weigh(&mut b);
        }
        if source.drive == Drive::Incident {
            let budget = Budget {
                workers,
                memory_limit: self.options.memory_limit,
            };
            b = match self.plan.method.leads() {
                Some(leads) => leads.scattering_source(&b, budget)?,
                None => self.engine.scatterer.induced_source(&b, workers)?,
            };
        }
        scene.dead_places().for_each(|place| b[place] = ZERO);
        let scale = scale_of(&b)?;
        blockwise(&mut b, workers, |b, _| {
            b.iter_mut().for_each(|b| *b /= scale)
        })?;
        Ok((b, scale))
    }

    fn solve_one(
        &self,
        solver: &dyn Solve,
        source: Sources,
        u: &mut [C64],
        advance: &Advance,
        workers: Workers,
    ) -> Result<Solution> {
        let space = self.plan.space();
        let (mut b, mut scale) = self.right_side(source, workers)?;
        if matches!(source.drive, Drive::Sources | Drive::Forces) {
            scale /= self.plan.scene.unit_stiffness;
        }
        let at_edge = field::source_at_edge(&self.plan.scene, space, &b);
        space.clear_outside(&mut b, workers)?;
        let mut x = memory::zeros(b.len())?;
        let (outcome, leaving) = solver.solve(&b, &mut x, self.goal, advance, workers)?;
        let peak = vectors::peak(&x, workers)? * scale;
        ensure!(
            peak.is_finite(),
            Refused,
            "the field is not finite: scale the source down, or rescale the lengths and the kernel \
             towards 1"
        );
        let has_stalled = !self.magnification.has_converged(&outcome, self.options);
        let incident = (source.drive == Drive::Incident)
            .then(|| memory::collect(source.values.iter().map(|value| value / scale)));
        let incident = incident.transpose()?;
        for place in self.plan.scene.dead_places() {
            // It is the total field that vanishes.
            x[place] = incident.as_ref().map_or(ZERO, |wave| -wave[place]);
        }
        let mut solution = Solution {
            outcome,
            has_stalled,
            peak,
            compression_error: solver.compression_error(&b, &x),
            leaving,
            ..Solution::default()
        };
        if source.role == Role::Answer {
            let solved = Solved {
                source: &b,
                field: &x,
                norm: physical_norm(space, &x, workers)?,
                incident: incident.as_deref(),
                is_outgoing: at_edge.is_none(),
            };
            let Engine {
                audit, scatterer, ..
            } = self.engine;
            let (mut estimate, of_source) = audit.check(self.plan, solved, scatterer, workers)?;
            estimate.add(
                Cause::Solver,
                outcome.residual * self.magnification.factor(),
            );
            estimate.add(Cause::Layer, solution.leaving.layer_error);
            solution.estimate = Some(estimate);
            let is_callers = incident.is_none() && !self.plan.scene.is_discrete();
            let at_edge = at_edge.filter(|_| is_callers);
            solution.warnings = at_edge.into_iter().chain(of_source).collect();
        }
        if source.shape == space.shape() {
            map_into(&x, u, |value| value * scale, workers)?;
        } else {
            source.shape.copy_from(u, space.shape(), &x);
            blockwise(u, workers, |u, _| u.iter_mut().for_each(|u| *u *= scale))?;
        }
        if source.drive == Drive::Incident {
            // The scaling has rounded the values that must cancel the incident wave.
            let dead = self.plan.scene.dead_places();
            dead.for_each(|place| u[place] = -source.values[place]);
        }
        Ok(solution)
    }
}
