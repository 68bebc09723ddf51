//! The spacings of a refinement.
//!
//! `cargo test accuracy -- --include-ignored --nocapture` prints the errors against the requests, and
//! `benches/run.sh accuracy` the time against that of the cheapest grid that would have done.

use super::features::Regularity;
use super::{Features, Window};
use crate::estimate::{Cause, Estimate};
use crate::geometry::grid::Grid;
use crate::policy::options::DEFAULT_AIM;

/// The phase in a cell of a first grid: for a body with surfaces, and for one with sharp media.
const FIRST_PHASES: [f64; 2] = [0.55, 0.8];
/// A scalar's grid with up to so many nodes costs little more than any other. A first grid that has fewer is made
/// finer, by up to the second number at an accuracy of 1%, and by the fifth root of any tighter one.
const CHEAP_NODES: f64 = 1500.0;
const HEAD_START: f64 = 1.65;
/// The order that is assumed from two grids, for each [`Regularity`]: in a
/// refinement, and for a given grid, which gets no third. With the ratio 2, the orders 1.8, 1.5 and 1.25
/// make the estimate 1.2, 1.6 and 2.2 times an error of second order, and 0.4, 0.55 and 0.73 times one of
/// first order.
const ORDERS: [[f64; 2]; 3] = [[1.8, 1.5], [1.25, 1.25], [0.9, 0.8]];
/// Points between the nodes have all their digits up to this phase in a cell.
const SMOOTH_PHASE: f64 = 1.2;
/// Up to this one they have about two.
const READABLE_PHASE: f64 = 2.3;
/// The cells of a first grid: across a usual shape, across the smallest, across an axis that is closed
/// by walls, and across any other.
const FIRST_CELLS: [f64; 4] = [6.0, 1.5, 4.0, 2.0];
/// A kernel's root mean square radius has this many cells on the first grid that has its surfaces.
const FIRST_KERNEL_WIDTH: f64 = 1.15;
/// The least and the greatest ratio of one spacing to the next. Noise swamps a smaller step, and a larger
/// one may overshoot by far.
const STEPS: [f64; 2] = [1.2, 2.1];
/// The step to the second grid of a refinement, before anything is known of the error, by dimension.
const BLIND_STEPS: [f64; 3] = [2.0, 2.0, 1.6];
/// A step aims for this share of the error that is allowed, so that one more is seldom needed.
const AIMED_SHARE: f64 = 0.88;
/// A spacing may be this factor off the wanted one, to suit the body.
const LEEWAY: f64 = 1.2;
/// Grids that are nearer than this ratio tell nothing of each other.
pub const LEAST_RATIO: f64 = 1.2;

impl Window {
    pub fn around(wanted: f64) -> Self {
        Self {
            finest: wanted / LEEWAY,
            wanted,
            coarsest: wanted * LEEWAY,
        }
    }

    /// The same, unless it wants a spacing above `h`.
    pub fn at_most(self, h: f64) -> Self {
        if self.wanted > h {
            Self::around(h)
        } else {
            self
        }
    }

    pub fn exactly(h: f64) -> Self {
        Self {
            finest: h,
            wanted: h,
            coarsest: h,
        }
    }

    /// For a grid that is finer than one of the spacing `h` by about this `step`.
    pub fn finer(h: f64, step: f64) -> Self {
        let around = Self::around(h / step);
        Self {
            coarsest: around.coarsest.min(h / LEAST_RATIO),
            ..around
        }
    }

    /// For the grid on which a kernel that is local on one of the spacing `h` has its soft surfaces.
    pub fn for_horizon(h: f64, estimate: &Estimate) -> Self {
        Self::finer(h, FIRST_KERNEL_WIDTH / estimate.kernel_width)
    }

    /// For the one after a `grid`, whose error is to fall to `allowed`. The
    /// steps that are left are made equal.
    pub fn next(grid: &Grid, estimate: &Estimate, allowed: f64) -> Self {
        let [least, most] = STEPS;
        let whole = shrinking(estimate, allowed);
        let step = match whole.is_finite() {
            true => whole.powf((whole.ln() / most.ln()).ceil().max(1.0).recip()),
            false => BLIND_STEPS[grid.dim - 1],
        };
        Self::finer(grid.h, step.max(least))
    }
}

/// About the factor by which the spacing must shrink for the grid's error to fall to `allowed`. That is of
/// second order, or in a smooth problem of a far higher one.
pub fn shrinking(estimate: &Estimate, allowed: f64) -> f64 {
    let order = if estimate.needs_second_grid { 2.0 } else { 6.0 };
    (estimate.of(Cause::Grid) / (AIMED_SHARE * allowed)).powf(1.0 / order)
}

impl Regularity {
    pub(super) fn order_of_given_grid(self) -> f64 {
        ORDERS[self as usize][1]
    }
}

impl Features {
    pub fn order_of_refinement(&self) -> f64 {
        ORDERS[self.regularity as usize][0]
    }

    /// A spacing at least as fine as `h`, which saves a grid at little cost.
    fn with_head_start(&self, h: f64, aim: f64) -> f64 {
        let dim = self.sides.dim;
        let volume: f64 = (0..dim).map(|axis| self.extent.length(axis)).product();
        let cheap = (volume * self.work_a_node / CHEAP_NODES).powf(1.0 / dim as f64);
        cheap
            .max(h / HEAD_START * (aim / DEFAULT_AIM).powf(0.2))
            .min(h)
    }

    /// The spacing that the body's own sizes ask for.
    pub fn spacing_for_sizes(&self) -> f64 {
        let [usual, smallest, walled, other] = FIRST_CELLS;
        let of_axis = |axis: usize| {
            let is_closed = self.closed_lengths().any(|(closed, _)| closed == axis);
            let has_walls = is_closed && !self.sides.is_periodic(axis);
            self.extent.length(axis) / if has_walls { walled } else { other }
        };
        let of_shapes = [(self.sizes.len() / 2, usual), (0, smallest)].map(|(rank, cells)| {
            self.sizes
                .get(rank)
                .map_or(f64::INFINITY, |size| size / cells)
        });
        let all = (0..self.sides.dim).map(of_axis).chain(of_shapes);
        all.fold(f64::INFINITY, f64::min)
    }

    /// For the first grid, where the shortest wave has this `wavenumber`. That of a smooth
    /// problem is meant to meet the `aim` by itself.
    pub fn first(&self, wavenumber: f64, aim: f64) -> Window {
        let phase = match self.is_sharp() {
            true => FIRST_PHASES[usize::from(!self.has_surfaces())],
            false => SMOOTH_PHASE,
        };
        let h = self.spacing_for_sizes().min(phase / wavenumber);
        let (h, of_source) = match self.is_sharp() {
            true => (self.with_head_start(h, aim), self.source_width),
            false => (h, spacing_for_bump(self.source_width, aim)),
        };
        let around = Window::around(h.min(of_source));
        Window {
            coarsest: around.coarsest.min(of_source),
            ..around
        }
    }
}

/// A Gaussian of this `width` has the share `exp(-(xi width)^2 / 4)` of its spectrum's peak at `xi`, and
/// its field a tenth of that or less. That is to meet the `aim` at the shortest wave that can be read.
pub fn spacing_for_bump(width: f64, aim: f64) -> f64 {
    let exponent = (0.1 / aim).ln().max(2.5);
    READABLE_PHASE * width / (2.0 * exponent.sqrt())
}
