//! Assembling, solving, and what can be read about both.

use super::Problem;
use super::excitation::Origin;
use super::loads::Load;
use crate::estimate::phase::phase_error;
use crate::linalg::vectors::norm;
use crate::methods::Solver;
use crate::policy::refusals;
use crate::studies::job::{Drive, Role, Sources};
use crate::studies::session::{Report, Session};
use crate::studies::spectrum::frequency_loop::Summary;
use crate::support::C64;
use crate::support::error::{Result, ensure, error, finite_field, has_answer, length};
use crate::support::memory;
use crate::support::shape::Shape;
use crate::support::warning::Warning;

/// A source whose norm grows by less than this share beyond the grid has nothing in the layer.
const IN_LAYER: f64 = 1e-8;

impl Problem {
    /// Does the work that all sources share. A solve calls this if it is due.
    pub fn assemble(&mut self) -> Result<()> {
        self.call(|session, call| session.assemble(call))
    }

    /// Solves for each source in `f`, which holds whole fields one after the other.
    pub fn solve(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        self.solve_on(self.settings.grid()?.shape, f, u)
    }

    /// Solves with fields on the extended box, which show the layer.
    pub fn solve_extended(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        self.selecting_pml(|problem| {
            let shape = problem.extended_grid()?.shape;
            problem.solve_on(shape, f, u)
        })
    }

    fn solve_on(&mut self, shape: Shape, f: &[C64], u: &mut [C64]) -> Result<()> {
        let components = self.components();
        ensure!(
            !f.is_empty() && f.len().is_multiple_of(components * shape.len()),
            InvalidArgument,
            "the length of f is {}: it must be a multiple of the {} nodes{}",
            f.len(),
            shape.len(),
            if components > 1 {
                " times the components"
            } else {
                ""
            }
        );
        length("u", u.len(), f.len())?;
        finite_field("the source f", f)?;
        let result = self.solving(|session, call| {
            session.solve(
                Sources {
                    values: f,
                    shape,
                    components,
                    drive: Drive::Sources,
                    role: Role::Answer,
                },
                u,
                call,
            )
        });
        let grid = self.grid()?.shape;
        if shape == grid || !has_answer(&result) {
            let each = components * shape.len();
            return self.judge_fields(result, u, |index| {
                Origin::Load(Load::new(&f[index * each..][..each]))
            });
        }
        self.judge_extended(result, shape, [f, u])
    }

    /// Judges the grid's part of some sources and their fields on the extended box of this `shape`. No
    /// other grid has the same layer, so a source in that leaves only this grid's own estimate.
    fn judge_extended(
        &mut self,
        result: Result<()>,
        shape: Shape,
        fields: [&[C64]; 2],
    ) -> Result<()> {
        let grid = self.grid()?.shape;
        let [f, u] = fields.map(|extended| -> Result<Vec<C64>> {
            let mut part = memory::zeros(extended.len() / shape.len() * grid.len())?;
            grid.copy_from(&mut part, shape, extended);
            Ok(part)
        });
        let (f, u, each) = (f?, u?, self.settings.field_length()?);
        let is_within = norm(fields[0]) <= (1.0 + IN_LAYER) * norm(&f);
        let checked = if is_within { &u[..] } else { &[] };
        self.judge_fields(result, checked, |index| {
            Origin::Load(Load::new(&f[index * each..][..each]))
        })
    }

    /// The solver in use, or the one that will be tried first. The free-space method has no choice.
    pub fn solver(&mut self) -> Result<Solver> {
        refusals::of_solver_info(self.method_of_solve()?)?;
        self.call(|session, call| session.solver(call))
    }

    /// What the last solve did. It is all zeros once a setter has changed the matrix.
    pub fn report(&self) -> Report {
        let of_session = || self.session.as_ref().map(Session::report);
        let of_summary = self.summary.as_ref().map(Summary::report);
        let mut report = of_summary.or_else(of_session).unwrap_or_default();
        if let Some(verdict) = &self.verdict {
            report.error_estimate = Some(verdict.estimate.total());
            report.solve_seconds += verdict.seconds;
        }
        report
    }

    /// The reasons not to trust the settings or the last solve.
    pub fn warnings(&mut self) -> Result<Vec<Warning>> {
        match &self.summary {
            Some(summary) => Ok(summary.warnings()),
            None => self.call(|session, call| session.warnings(call.budget)),
        }
    }

    pub(super) fn error_estimate(&mut self) -> Result<f64> {
        self.report().error_estimate.ok_or_else(|| {
            error!(
                Incomplete,
                "there is no error estimate without a result: call solve first"
            )
        })
    }

    pub(super) fn most_memory(&mut self) -> Result<f64> {
        self.call(|session, call| {
            Ok(session
                .choices(call)?
                .most_memory(session.first_solver(call)?))
        })
    }

    pub(super) fn needed_memory(&mut self) -> Result<f64> {
        self.call(|session, call| Ok(session.choices(call)?.need(session.solver(call)?)))
    }

    pub(super) fn phase_error(&mut self) -> Result<f64> {
        self.call(|Session { plan, .. }, call| {
            Ok(plan.analysis(call.budget)?.map_or(0.0, |analysis| {
                phase_error(&plan.scene, plan.space(), &analysis)
            }))
        })
    }
}
