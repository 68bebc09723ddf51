//! Every result gets an estimate of its error, and a status by that.
//!
//! A *study* is a call's work on whatever grid a problem has. A given grid is checked against a
//! [second one](second_grid), and with no h the study is repeated on [ever finer ones](refinement).

mod first_grid;
mod refinement;
mod second_grid;

use super::Problem;
use super::kernel_stage::KernelStage;
use crate::estimate::grids::{Part, Reading};
use crate::geometry::grid::Grid;
use crate::model::chosen::ChosenGrid;
use crate::model::{GridSetting, Model};
use crate::policy::grids::Features;
use crate::policy::settings::Settings;
use crate::studies::session::Session;
use crate::support::C64;
use crate::support::error::{Result, ensure, error, has_answer};
use crate::support::workers::{Progress, Stage, lock};
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// It gets the problem to work on. If that is a second grid, it also gets the problem whose grid the
/// caller's arrays are on.
pub(super) type Study<'a> = dyn FnMut(&mut Problem, Option<&Problem>) -> Result<Reading> + 'a;

/// What a study asks of its grids.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand<'a> {
    /// The highest that it solves for, if that is not the problem's own.
    pub k: Option<f64>,
    /// Its receivers.
    pub points: &'a [f64],
    /// It solves for the problem's sources.
    pub has_sources: bool,
    /// It has an array on the nodes, so the grid must stay.
    pub is_tied: bool,
    /// What it returns is on the nodes of the last grid, and so cannot be extrapolated.
    pub is_field: bool,
}

/// The values of each part of a study's result, and what the call is to return with them.
pub(super) struct Answer {
    pub values: Vec<Vec<C64>>,
    pub status: Result<()>,
}

impl Answer {
    /// For a result of one part, whose values each become a `place`.
    pub fn store<T>(self, places: &mut [T], converted: fn(C64) -> T) -> Result<()> {
        for (place, value) in places.iter_mut().zip(self.values.into_iter().flatten()) {
            *place = converted(value);
        }
        self.status
    }
}

impl Problem {
    /// Runs a `study`, and judges what it finds.
    pub(super) fn answer(&mut self, demand: Demand, study: &mut Study) -> Result<Answer> {
        self.verdict = None;
        let chooses = self.settings.model.chosen().is_some() && !demand.is_tied;
        let (values, shortfall, verdict) = match chooses {
            true => self.refine(demand, study)?,
            false => {
                let reading = study(self, None)?;
                let verdict = self.check_on_second_grid(&reading, demand, study)?;
                let values = reading.parts.into_iter().map(Part::into_values).collect();
                (values, reading.shortfall, verdict)
            }
        };
        self.verdict = Some(verdict);
        let status = shortfall.map_or_else(|| self.status(), Err);
        Ok(Answer { values, status })
    }

    /// Whether the last result meets the accuracy.
    pub(super) fn status(&self) -> Result<()> {
        let verdict = self.verdict.as_ref();
        verdict.map_or(Ok(()), |verdict| verdict.status(&self.settings.options))
    }

    /// What the last solve, or the last call with many wavenumbers, has left with this `result`. It has
    /// no parts yet.
    pub(super) fn reading(&self, result: Result<()>) -> Result<Reading> {
        if !has_answer(&result) {
            result.clone()?;
        }
        let of_summary = self.summary.as_ref().map(|summary| summary.estimate);
        let of_session = || self.session.as_ref().map(Session::estimate);
        let estimate = of_summary.or_else(of_session).unwrap_or_default();
        Ok(Reading {
            h: self.grid()?.h,
            parts: Vec::<Part>::new(),
            estimate: match self.settings.model.chosen() {
                Some(_) => estimate,
                None => estimate.or_second_grid(self.settings.options.limit()),
            },
            shortfall: result.err(),
        })
    }

    /// The spacings of all grids that the last result took, in the order in which it took them. The info
    /// "spacing" is that of the result itself.
    pub fn grids(&self) -> Vec<f64> {
        let verdict = self.verdict.as_ref();
        verdict.map_or(Vec::new(), |verdict| verdict.spacings.clone())
    }

    fn chosen(&self) -> Result<ChosenGrid> {
        let chosen = self.settings.model.chosen().copied();
        chosen.ok_or_else(|| {
            error!(
                Refused,
                "the library does not choose this problem's grids: call set_extent with h = 0, or set_grid"
            )
        })
    }

    /// While the library chooses the grids, goes back to one that it chose earlier, so that fields on
    /// that can be used again. The arguments are those of [`set_grid`](Self::set_grid).
    pub fn use_grid(&mut self, lower: &[f64], shape: &[usize], h: f64) -> Result<()> {
        let (chosen, grid) = (self.chosen()?, Grid::new(self.dim(), lower, shape, h)?);
        let sides = self.settings.model.sides;
        for face in sides.faces() {
            let depth = chosen.depth(face, grid.edges()[face.end as usize][face.axis]) / h;
            ensure!(
                depth <= 0.5 && (sides.at(face).is_unbounded() || depth >= -0.5),
                InvalidArgument,
                "at {face} this grid is {:.2} cells off the extent, so the library did not choose \
                 it: use set_grid for a grid of your own",
                depth.abs()
            );
        }
        let verdict = self.verdict.take();
        self.move_to(grid).map(|()| self.verdict = verdict)
    }

    fn move_to(&mut self, grid: Grid) -> Result<()> {
        let before = self.chosen()?;
        let after = ChosenGrid {
            current: Some(grid),
            continues_medium: self.settings.options.medium_in_layer,
            ..before
        };
        if after != before {
            let settings = self.edit();
            settings.model.grid = Some(GridSetting::Chosen(after));
            settings.frozen = None;
        }
        Ok(())
    }

    /// For a setter after which the chosen grid may no longer be one of the body.
    pub(super) fn forget_chosen_grid(&mut self) {
        if let Some(GridSetting::Chosen(chosen)) = &mut self.edit().model.grid {
            chosen.current = None;
        }
    }

    /// A problem with the same kernel and options, for another `model`.
    pub(super) fn sibling(&self, model: Model) -> Self {
        Self {
            threads: self.threads,
            progress: self.progress.clone(),
            kernel: self.kernel.as_ref().map(KernelStage::for_other_grid),
            ..Self::with_settings(Settings {
                model,
                ..self.settings.clone()
            })
        }
    }

    fn features(&self, demand: Demand) -> Result<Features> {
        let extent = ChosenGrid {
            continues_medium: self.settings.options.medium_in_layer,
            ..self.chosen()?
        };
        let reach = self.kernel()?.prepared()?.reach();
        Features::new(
            &self.settings,
            extent,
            reach,
            demand.points,
            demand.has_sources,
        )
    }
}

/// Passes all stages of one grid on to a `listener` as these `fractions` of one solve.
fn as_part_of_solve(
    listener: &Option<Arc<Progress>>,
    fractions: Range<f64>,
) -> Option<Arc<Progress>> {
    let (listener, reached) = (listener.clone()?, Mutex::new(0.0f64));
    Some(Arc::new(move |stage: Stage, fraction: f64| {
        let share = (f64::from(stage as i32 - 1) + fraction) / f64::from(Stage::Solve as i32);
        let share = {
            let mut reached = lock(&reached);
            *reached = reached.max(share);
            *reached
        };
        listener(
            Stage::Solve,
            fractions.start + share * (fractions.end - fractions.start),
        )
    }))
}
