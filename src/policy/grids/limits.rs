//! What ends a refinement before its aim is met.

use super::spacing::{LEAST_RATIO, shrinking};
use super::{Features, Window};
use crate::estimate::Estimate;
use crate::geometry::grid::{Grid, sphere_area};
use crate::policy::options::Options;

/// Near a surface each bond is looked at by itself, so a chosen grid has at most so many at a node.
const MOST_BONDS: f64 = 8000.0;
/// A refinement gives up once its aim is this factor in the spacing beyond the finest grid allowed.
const HOPELESS: f64 = 3.0;

/// The finest spacing that may be chosen, with the reason as the end of a sentence.
pub struct WorkLimit {
    pub finest: f64,
    pub reason: String,
}

impl Features {
    /// For fields with so many `components`, judged from any `grid` of the body.
    pub fn work_limit(&self, grid: &Grid, components: usize, options: &Options) -> WorkLimit {
        let dim = grid.dim as f64;
        let unknowns = (components * grid.shape.len()) as f64;
        let by_unknowns = grid.h * (unknowns / options.max_unknowns as f64).powf(dim.recip());
        let cells = (MOST_BONDS * dim / sphere_area(grid.dim)).powf(dim.recip());
        match self.kernel_reach / cells {
            finest if self.has_surfaces() && finest.is_finite() && finest > by_unknowns => {
                WorkLimit {
                    finest,
                    reason: format!("a node would have more than {MOST_BONDS} bonds"),
                }
            }
            _ => WorkLimit {
                finest: by_unknowns,
                reason: format!(
                    "a field would have more than {} values, which is the option max_unknowns",
                    options.max_unknowns
                ),
            },
        }
    }
}

/// What the grid's error may be, if all errors together are to meet the `aim`. Where the others miss it
/// by themselves, the grid is made good enough not to matter.
pub fn allowed_for_grid(estimate: &Estimate, aim: f64) -> f64 {
    let rest = estimate.besides_grid().total();
    match rest < aim {
        true => (aim * aim - rest * rest).sqrt().max(0.25 * aim),
        false => 0.5 * rest,
    }
}

impl WorkLimit {
    /// The `window`, or else the finest that is allowed, if that is worth a step from the spacing `h`.
    pub fn within(&self, window: Window, h: f64) -> Option<Window> {
        let finest = window.finest.max(self.finest);
        let coarsest = window
            .coarsest
            .max((LEAST_RATIO * finest).min(h / LEAST_RATIO));
        (finest <= coarsest).then_some(Window {
            finest,
            wanted: window.wanted.max(finest),
            coarsest,
        })
    }

    /// Whether no grid that is allowed could change the status of a result with the spacing `h`, or come
    /// near the aim.
    pub fn is_hopeless(&self, h: f64, estimate: &Estimate, options: &Options) -> bool {
        let is_beyond = |error: f64| h / shrinking(estimate, error) < self.finest / HOPELESS;
        is_beyond(options.aim())
            && (estimate.total() <= options.limit() || is_beyond(options.limit()))
    }
}
