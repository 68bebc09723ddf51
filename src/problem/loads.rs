//! A call's source, on whichever grid a study has come to.

use super::Problem;
use crate::estimate::jumps::{count_jumps, is_rough};
use crate::estimate::roughness::Roughness;
use crate::estimate::{Cause, Estimate};
use crate::model::source::Source;
use crate::studies::probes::is_near_source;
use crate::studies::transfer;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, finite_field};
use crate::support::{C64, memory};
use std::borrow::Cow;

/// Within this many cells of a point source, its field on the grid is not that of a point.
const NEAR_FIELD: f64 = 12.0;
/// Receivers between the nodes lose their digits above this phase in a cell.
const READABLE_PHASE: f64 = 1.6;

/// Two grids may drift apart by whole turns, which a single receiver does not show. So this share of the
/// drift across the whole grid always counts.
const SURE_DRIFT: f64 = 0.125;

#[derive(Clone, Copy)]
pub(super) struct Load<'a> {
    /// One field on the caller's grid, or else nothing, which stands for the problem's sources.
    pub f: &'a [C64],
    /// The number of the one source that fires, unless all do.
    pub only: Option<usize>,
}

impl<'a> Load<'a> {
    pub fn new(f: &'a [C64]) -> Self {
        Self { f, only: None }
    }

    pub fn is_array(self) -> bool {
        !self.f.is_empty()
    }

    fn sources(self, problem: &Problem) -> &[Source] {
        let all = &problem.settings.model.sources[..];
        match self.only {
            _ if self.is_array() => &[],
            Some(number) => &all[number..=number],
            None => all,
        }
    }

    fn sum_of_sources(self, problem: &Problem) -> Result<Vec<C64>> {
        let mut f = memory::zeros(problem.settings.field_length()?)?;
        problem.add_up(self.sources(problem), &mut f).map(|()| f)
    }

    pub fn check(self, problem: &Problem) -> Result<()> {
        ensure!(
            self.is_array() || problem.has_sources(),
            Incomplete,
            "there is no f, and the problem has no source: call add_source first"
        );
        if self.is_array() {
            problem.check_field("f", self.f.len())?;
        }
        finite_field("the source f", self.f)
    }

    /// On the grid of a `problem`, which is a second one if the `given` one is another.
    pub fn on(self, problem: &mut Problem, given: Option<&Problem>) -> Result<Cow<'a, [C64]>> {
        let h = problem.grid()?.h;
        let is_sampled = self.sources(problem).iter().all(|source| source.suits(h));
        let values = match (self.is_array(), given) {
            (true, None) => return Ok(Cow::Borrowed(self.f)),
            (true, Some(given)) => given.transferred(self.f, problem)?,
            (false, Some(given)) if !is_sampled => {
                given.transferred(&self.sum_of_sources(given)?, problem)?
            }
            (false, _) => self.sum_of_sources(problem)?,
        };
        Ok(Cow::Owned(values))
    }

    /// Marks an `estimate` if the values `f` on a `problem`'s grid have an error that only a second grid
    /// shows, in the field or at some `receivers`.
    pub fn judge(
        self,
        problem: &Problem,
        f: &[C64],
        receivers: &[f64],
        estimate: &mut Estimate,
    ) -> Result<()> {
        let (grid, model) = (problem.grid()?, &problem.settings.model);
        if !receivers.is_empty() {
            *estimate = estimate.raised_to(Cause::Grid, SURE_DRIFT * estimate.drift);
        }
        if problem.settings.has_springs || estimate.needs_second_grid {
            return Ok(());
        }
        let sources = || self.sources(problem).iter();
        let is_unresolved = || -> Result<bool> {
            let of = |budget: Budget| Roughness::of(grid.dim, grid.shape, f, budget.workers);
            Ok(count_jumps(f, grid.shape) != [0; 3] || problem.with_budget(of)?.is_aliased())
        };
        let is_near = || {
            let mut points = receivers.chunks(grid.dim);
            points.any(|point| is_near_source(&grid, f, point, NEAR_FIELD * grid.h, 0.0))
        };
        estimate.needs_second_grid = !receivers.is_empty() && estimate.phase > READABLE_PHASE
            || model.chosen().is_some() && sources().any(Source::is_point)
            || sources().any(|source| source.function().is_some()) && is_unresolved()?
            || is_near() && is_rough(f, grid.shape);
        Ok(())
    }
}

impl Problem {
    pub(crate) fn has_sources(&self) -> bool {
        !self.settings.model.sources.is_empty()
    }

    /// The source on a `second` problem's grid that stands for `f` on this one.
    fn transferred(&self, f: &[C64], second: &Self) -> Result<Vec<C64>> {
        let (from, to) = (self.grid()?, second.grid()?);
        // Spread as forces, a smooth source would be a comb on a finer grid.
        if to.h < from.h && !is_rough(f, from.shape) {
            return self.interpolated(f, second);
        }
        let (points, nodes) = (self.points()?, from.shape.len());
        let force = |(place, f): (usize, &C64)| match *f == C64::ZERO {
            true => *f,
            false => f * points.live_volume(place % nodes),
        };
        self.spread_forces(&memory::collect(f.iter().enumerate().map(force))?, second)
    }

    /// A smooth `field` of this grid on that of a `second` problem.
    pub(super) fn interpolated(&self, field: &[C64], second: &Self) -> Result<Vec<C64>> {
        let (from, to) = (self.grid()?, second.grid()?);
        second.with_budget(|budget| transfer::interpolated(field, &from, &to, budget.workers))
    }

    /// The source on a `second` problem's grid that stands for these `forces` on this one's nodes.
    pub(super) fn spread_forces(&self, forces: &[C64], second: &Self) -> Result<Vec<C64>> {
        let (grid, points) = (self.grid()?, second.points()?);
        second.with_budget(|budget| transfer::spread(forces, &grid, points, budget.workers))
    }
}
