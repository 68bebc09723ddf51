//! The error on a given grid, from the same study on others.

use super::{Demand, Problem, Study, as_part_of_solve};
use crate::discretise::unbound::unbound;
use crate::estimate::grids::Reading;
use crate::geometry::grid::Grid;
use crate::policy::grids::check::Check;
use crate::policy::grids::verdict::Verdict;
use crate::policy::options::Options;
use crate::support::error::{ErrorKind, Result};
use std::time::Instant;

/// Whether an error of a second grid is that grid's own affair.
fn is_of_grid(kind: ErrorKind) -> bool {
    use ErrorKind::{InvalidArgument, NotConverged, OutOfMemory, Refused};
    matches!(kind, InvalidArgument | NotConverged | OutOfMemory | Refused)
}

impl Problem {
    /// The same body for other grids, with the present options and sources.
    fn second_problem(&mut self) -> Result<Box<Self>> {
        let options = self.settings.options;
        let mut second = match self.second.take() {
            Some(second) => second,
            None => Box::new(self.sibling(unbound(&self.settings.model, options.medium_in_layer)?)),
        };
        let method = Some(self.method()?);
        if second.settings.method != method {
            second.edit().method = method;
        }
        second.settings.model.sources = self.settings.model.sources.clone();
        (second.threads, second.progress) =
            (self.threads, as_part_of_solve(&self.progress, 1.0..1.0));
        Ok(second)
    }

    /// Runs a `study` on the `second` problem, in the memory that this one's solvers leave.
    fn beside(&mut self, second: &mut Self, study: &mut Study) -> Result<Reading> {
        let options = self.settings.options;
        let held = match (options.memory_limit, &self.session) {
            (Some(_), Some(_)) => self.call(|session, call| session.held_bytes(call))?,
            _ => 0.0,
        };
        second.set_options(Options {
            memory_limit: options.memory_limit.map(|limit| (limit - held).max(1.0)),
            max_iterations: options
                .max_iterations
                .max(Options::default().max_iterations),
            ..options
        })?;
        let reading = study(second, Some(self))?;
        match &reading.shortfall {
            Some(cause) if reading.parts.is_empty() => Err(cause.clone()),
            _ => Ok(reading),
        }
    }

    /// If there is no room for both, the solvers of this problem give way.
    fn read_on(&mut self, second: &mut Self, grid: Grid, study: &mut Study) -> Result<Reading> {
        second.move_to(grid)?;
        let result = self.beside(second, study);
        let is_crowded = matches!(&result, Err(cause) if cause.kind() == ErrorKind::OutOfMemory);
        if !is_crowded || grid.h < self.grid()?.h || !self.release_solvers()? {
            return result;
        }
        self.beside(second, study)
    }

    /// Frees all that was built for the solves, and says whether there was any.
    fn release_solvers(&mut self) -> Result<bool> {
        let Some(earlier) = self.session.take() else {
            return Ok(false);
        };
        self.session()?.succeed(earlier);
        Ok(true)
    }

    /// The verdict on the `reading` of a `study` on this problem's grid.
    pub(super) fn check_on_second_grid(
        &mut self,
        reading: &Reading,
        demand: Demand,
        study: &mut Study,
    ) -> Result<Verdict> {
        let mut verdict = Verdict::new(reading.h, reading.estimate);
        if !reading.estimate.needs_second_grid || reading.parts.is_empty() {
            return Ok(verdict);
        }
        let (start, mut second) = (Instant::now(), self.second_problem()?);
        let check = Check::new(&self.settings, second.features(demand)?, reading.estimate)?;
        let mut obstacle = None;
        let mut compare = |grid: Result<Grid>, order: f64| match grid
            .and_then(|grid| self.read_on(&mut second, grid, study))
        {
            Ok(other) => {
                verdict.spacings.push(other.h);
                reading.compared_with(&other, order).map(Some)
            }
            Err(cause) if is_of_grid(cause.kind()) => {
                obstacle = Some(cause.to_string());
                Ok(None)
            }
            Err(cause) => Err(cause),
        };
        verdict.estimate = check.run(&mut compare)?;
        verdict.obstacle = obstacle.filter(|_| verdict.estimate.total().is_infinite());
        verdict.seconds = start.elapsed().as_secs_f64();
        let is_kept = verdict.spacings.len() == 2 && verdict.spacings[1] > reading.h;
        self.second = (is_kept && self.settings.options.memory_limit.is_none()).then_some(second);
        Ok(verdict)
    }
}
