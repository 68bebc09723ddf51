//! A study on ever finer grids, until its result is good enough.

use super::{Demand, Problem, Study, as_part_of_solve};
use crate::estimate::grids::{Conclusion, Reading, conclude};
use crate::estimate::{Cause, Estimate};
use crate::geometry::grid::Grid;
use crate::model::material::Property;
use crate::policy::grids::limits::allowed_for_grid;
use crate::policy::grids::verdict::Verdict;
use crate::policy::grids::{Features, Window};
use crate::support::C64;
use crate::support::error::{Error, ErrorKind, Result, ensure};
use crate::support::workers::Stage;
use std::time::Instant;

/// A grid may be refused for its coarseness alone. So many finer ones are tried, each by this step.
const RETRIES: usize = 2;
const RETRY_STEP: f64 = 1.6;
/// Each grid is shown as this share of the progress that is left.
const PROGRESS_SHARE: f64 = 0.4;
/// The soft surfaces of a short kernel are resolved only if that leaves this ratio of spacings to refine by.
const ROOM_TO_REFINE: f64 = 2.5;

/// The grids so far, with their readings.
#[derive(Default)]
struct Ladder {
    readings: Vec<Reading>,
    /// That of the last reading.
    grid: Option<Grid>,
    spacings: Vec<f64>,
    last_seconds: f64,
    refusals: Vec<Error>,
    /// What the readings give, and why the last was not all that was asked for.
    conclusion: Option<Conclusion>,
    shortfall: Option<Error>,
    obstacle: Option<String>,
}

impl Ladder {
    /// Whether a finer grid might not meet this `cause`.
    fn may_retry(&self, cause: &Error) -> bool {
        let is_repeated = |earlier: &Error| earlier.to_string() == cause.to_string();
        matches!(
            cause.kind(),
            ErrorKind::Refused | ErrorKind::InvalidArgument
        ) && self.refusals.len() < RETRIES
            && !self.refusals.iter().any(is_repeated)
    }
}

impl Problem {
    fn check_untied(&self) -> Result<()> {
        let arrays = &self.settings.model.arrays;
        for property in Property::ALL {
            ensure!(
                arrays.length(property).is_none(),
                Refused,
                "the array for {property} ties the problem to one grid, so the library cannot \
                 choose grids for an accuracy: give it as shapes, an image or a function, or set h"
            );
        }
        ensure!(
            !self.settings.has_springs,
            Refused,
            "the array of springs ties the problem to one grid, so the library cannot choose grids \
             for an accuracy: set h"
        );
        Ok(())
    }

    /// The grid after the last of a `ladder`, whose result has this `estimate`, unless that is the end.
    fn next_window(
        &self,
        ladder: &mut Ladder,
        features: &Features,
        grid: &Grid,
        estimate: &Estimate,
    ) -> Option<Window> {
        let options = &self.settings.options;
        let limit = features.work_limit(grid, self.components(), options);
        let for_horizon = Window::for_horizon(grid.h, estimate);
        if estimate.of(Cause::Horizon) > 0.7 * options.aim()
            && for_horizon.wanted > ROOM_TO_REFINE * limit.finest
        {
            // The grids so far were of another body.
            ladder.readings.clear();
            return Some(for_horizon);
        }
        let allowed = allowed_for_grid(estimate, options.aim());
        if estimate.of(Cause::Grid) <= allowed {
            return None;
        }
        let is_hopeless = ladder.readings.len() > 2 && limit.is_hopeless(grid.h, estimate, options);
        let window = limit.within(Window::next(grid, estimate, allowed), grid.h);
        let window = window.filter(|_| !is_hopeless);
        ladder.obstacle = window.is_none().then_some(limit.reason);
        window
    }

    /// Leaves the problem on the grid of the last reading.
    fn climb(&mut self, demand: Demand, study: &mut Study) -> Result<Ladder> {
        let listener = self.progress.clone();
        let mut ladder = Ladder::default();
        self.progress = as_part_of_solve(&listener, 0.0..0.0);
        let (features, first) = self.first_window(demand)?;
        let mut window = Some(first);
        let mut done = 0.0;
        while let Some(next) = window {
            let (grid, start) = (features.grid(next)?, Instant::now());
            let fractions = done..done + PROGRESS_SHARE * (1.0 - done);
            done = fractions.end;
            self.progress = as_part_of_solve(&listener, fractions);
            self.move_to(grid)?;
            let mut reading = match (study(self, None), ladder.grid) {
                (Ok(reading), _) => reading,
                (Err(cause), _) if ladder.may_retry(&cause) => {
                    ladder.refusals.push(cause);
                    window = Some(Window::finer(grid.h, RETRY_STEP));
                    continue;
                }
                (Err(cause), Some(last)) if cause.kind() == ErrorKind::OutOfMemory => {
                    ladder.obstacle = Some(format!("at h = {:.3e} {cause}", grid.h));
                    self.progress = as_part_of_solve(&listener, done..done);
                    self.move_to(last)?;
                    study(self, None)?;
                    break;
                }
                (Err(cause), _) => return Err(cause),
            };
            let hidden = features.hidden_error(&grid, reading.estimate.phase);
            reading.estimate = reading.estimate.raised_to(Cause::Grid, hidden);
            reading.estimate.needs_second_grid |= features.has_stepped_function;
            let is_stalled = reading.shortfall.is_some() && reading.parts.is_empty();
            (ladder.grid, ladder.last_seconds) = (Some(grid), start.elapsed().as_secs_f64());
            ladder.spacings.push(grid.h);
            ladder.readings.push(reading);
            let conclusion = conclude(
                &ladder.readings,
                !demand.is_field,
                features.order_of_refinement(),
            )?;
            let estimate = ladder.conclusion.insert(conclusion).estimate;
            ladder.shortfall = ladder
                .readings
                .last()
                .and_then(|last| last.shortfall.clone());
            window = self
                .next_window(&mut ladder, &features, &grid, &estimate)
                .filter(|_| !is_stalled);
        }
        Ok(ladder)
    }

    /// The best values of a `study`, why they are not all that was asked for, and the verdict on them.
    pub(super) fn refine(
        &mut self,
        demand: Demand,
        study: &mut Study,
    ) -> Result<(Vec<Vec<C64>>, Option<Error>, Verdict)> {
        self.check_untied()?;
        let (listener, start) = (self.progress.clone(), Instant::now());
        let ladder = self.climb(demand, study);
        self.progress = listener;
        let ladder = ladder?;
        self.with_budget(|budget| budget.workers.announce(Stage::Solve, 1.0))?;
        let conclusion = ladder.conclusion.expect("a ladder ends after a reading");
        let verdict = Verdict {
            spacings: ladder.spacings,
            seconds: start.elapsed().as_secs_f64() - ladder.last_seconds,
            obstacle: ladder.obstacle,
            ..Verdict::new(self.grid()?.h, conclusion.estimate)
        };
        Ok((conclusion.values, ladder.shortfall, verdict))
    }
}
