//! Which grids a given one is compared with.
//!
//! A coarser grid costs little, and mostly settles the matter. Its error can be small by luck, so a
//! result that only just passes meets another. Its error can also be far larger than the order makes it,
//! so a finer grid has the last word before a result fails.

use super::features::Regularity;
use super::spacing::LEAST_RATIO;
use super::{Features, Window};
use crate::estimate::jumps::is_rough;
use crate::estimate::{Cause, Estimate};
use crate::geometry::grid::Grid;
use crate::model::MediumSetting;
use crate::model::kernel::extent::LOCAL_WIDTH;
use crate::model::material::Property;
use crate::policy::options::DEFAULT_LIMIT;
use crate::policy::settings::Settings;
use crate::support::error::{Result, ensure};

/// The first grid is as much coarser as keeps a wave's phase in a cell below this, but by a ratio between
/// the two that follow. The next is coarser by the last.
const LARGEST_PHASE: f64 = 1.0;
const RATIOS: [f64; 2] = [1.4, 2.0];
const NEXT_RATIO: f64 = 1.4;
/// A finer grid is so by this ratio. The cells of a voxel body are halved, which leaves it as it is.
const FINER: f64 = 1.5;
/// A result only just passes if it is within this factor of the accuracy. On a line, whose few surfaces
/// leave most to luck and whose grids are cheap, the second counts.
const NEAR_MISS: f64 = 2.2;
const NEAR_MISS_ON_LINE: f64 = 25.0;
/// A miss by this factor stands, if it is small enough for the coarser grid to have been a sound one.
const CLEAR_MISS: f64 = 4.0;
/// A finer grid lowers an estimate by at most this factor, since two grids may agree by luck. It does so by
/// the second for an array of the medium: no grid learns where in a cell of that an interface lies.
const MOST_RELIEF: [f64; 2] = [25.0, 2.0];

/// Gives the estimate against a grid, for an error of some order, unless that grid is of no use.
type Compare<'a> = dyn FnMut(Result<Grid>, f64) -> Result<Option<Estimate>> + 'a;

pub struct Check {
    settings: Settings,
    features: Features,
    grid: Grid,
    /// What is known without another grid.
    own: Estimate,
}

impl Check {
    pub fn new(settings: &Settings, features: Features, own: Estimate) -> Result<Self> {
        let grid = settings.grid()?;
        Ok(Self {
            own: own.raised_to(Cause::Grid, features.hidden_error(&grid, own.phase)),
            features: features.like(grid),
            settings: settings.clone(),
            grid,
        })
    }

    fn coarser(&self, window: Window) -> Result<Grid> {
        let finest = window.finest.max(LEAST_RATIO * self.grid.h);
        let grid = self.features.grid(Window { finest, ..window })?;
        ensure!(
            grid.h > 0.999 * finest,
            Refused,
            "no coarser grid fits the sides"
        );
        Ok(grid)
    }

    fn finer(&self) -> Result<Grid> {
        let arrays = &self.settings.model.arrays;
        let window = match arrays.stiffness.is_some() || arrays.fixed.is_some() {
            true => Window::exactly(0.5 * self.grid.h),
            false => Window::finer(self.grid.h, FINER),
        };
        let grid = self.features.grid(window)?;
        let limit =
            self.features
                .work_limit(&grid, self.settings.components(), &self.settings.options);
        ensure!(grid.h >= limit.finest, Refused, "{}", limit.reason);
        Ok(grid)
    }

    /// The plain mean of a cell on a jump is of first order, unless the kernel is local.
    fn order(&self) -> f64 {
        match &self.settings.model.arrays.medium {
            MediumSetting::Values(m)
                if self.own.kernel_width > LOCAL_WIDTH && is_rough(m, self.grid.shape) =>
            {
                Regularity::Staircase
            }
            _ => self.features.regularity,
        }
        .order_of_given_grid()
    }

    pub fn run(&self, compare: &mut Compare) -> Result<Estimate> {
        let (limit, order) = (self.settings.options.limit(), self.order());
        let mut error_by = |grid: Result<Grid>| -> Result<Option<f64>> {
            Ok(compare(grid, order)?.map(|estimate| estimate.of(Cause::Grid)))
        };
        let with = |error: f64| self.own.raised_to(Cause::Grid, error);
        let ratio = (LARGEST_PHASE / self.own.phase).clamp(RATIOS[0], RATIOS[1]);
        let first = self.coarser(Window::around(ratio * self.grid.h));
        let first_h = first.as_ref().map_or(0.0, |grid| grid.h);
        let Some(mut error) = error_by(first)? else {
            return Ok(with(error_by(self.finer())?.unwrap_or(f64::INFINITY)));
        };
        let is_line = self.grid.dim == 1;
        let near_miss = if is_line {
            NEAR_MISS_ON_LINE
        } else {
            NEAR_MISS
        };
        let only_just_passes =
            |error: f64| with(error).total() <= limit && error > limit / near_miss;
        if only_just_passes(error) {
            let next = self.coarser(Window::around(NEXT_RATIO * self.grid.h));
            if next.as_ref().is_ok_and(|grid| grid.h != first_h) {
                error = error.max(error_by(next)?.unwrap_or(0.0));
            }
        }
        let is_clear_miss = (CLEAR_MISS * limit..DEFAULT_LIMIT).contains(&error);
        if with(error).total() > limit && self.own.total() <= limit && !is_clear_miss {
            let of_medium = self.settings.model.arrays.length(Property::Medium);
            let least = error.min(1.0) / MOST_RELIEF[usize::from(of_medium.is_some())];
            error = error_by(self.finer())?.map_or(error, |found| found.max(least).min(error));
        } else if is_line && only_just_passes(error) {
            error = error.max(error_by(self.finer())?.unwrap_or(0.0));
        }
        Ok(with(error))
    }
}
