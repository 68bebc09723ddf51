//! The grid whose cells fill a box.

use super::shape::vector;
use crate::geometry::grid::{Grid, MOST_NODES};
use crate::geometry::sides::{End, Face, Sides};
use crate::support::error::{Result, ensure, length, positive};

/// Lengths are taken as known to this share, which is a few roundings in single precision.
const ROUNDING: f64 = 4e-7;
/// The least and the greatest share of a cell that this may come to.
const SLACK: [f64; 2] = [1e-6, 0.01];
/// The most numbers of cells that are tried for a spacing that fits several axes.
const MOST_TRIALS: usize = 10_000;

/// The box along one axis.
#[derive(Clone, Copy)]
struct Interval {
    lower: f64,
    upper: f64,
}

impl Interval {
    fn length(self) -> f64 {
        self.upper - self.lower
    }

    /// The nearest number of cells.
    fn cells(self, h: f64) -> f64 {
        (self.length() / h).round().max(1.0)
    }

    fn holds_whole_cells(self, h: f64) -> bool {
        let slack = ROUNDING * (self.lower.abs() + self.upper.abs()) / h;
        (self.length() / h - self.cells(h)).abs() <= slack.clamp(SLACK[0], SLACK[1])
    }

    /// The spacing that was meant by an `h` that was rounded, as to single precision.
    fn spacing_near(self, h: f64) -> f64 {
        let exact = self.length() / self.cells(h);
        let rounding = 4.0 * f64::EPSILON * self.lower.abs().max(self.upper.abs());
        match (exact - h).abs() * self.cells(h) > rounding {
            true => exact,
            false => h,
        }
    }
}

/// How to fit whole cells into `intervals` that cannot grow. A spacing is sought down to `h / 2`.
fn advice(intervals: &[Interval], h: f64) -> String {
    let lengths: Vec<f64> = intervals.iter().map(|axis| axis.length()).collect();
    let shortest = lengths.iter().copied().fold(f64::INFINITY, f64::min);
    let least = (shortest / h).ceil() as usize;
    let mut spacings = (least..=least + least.min(MOST_TRIALS)).map(|n| shortest / n as f64);
    match spacings.find(|&h| intervals.iter().all(|axis| axis.holds_whole_cells(h))) {
        Some(spacing) => format!("h = {spacing:?} would do"),
        None => {
            let fitting: Vec<f64> = intervals.iter().map(|axis| h * axis.cells(h)).collect();
            format!(
                "no h near this one fits the lengths {lengths:?} together, so make those \
                 {fitting:?}"
            )
        }
    }
}

#[derive(Clone)]
pub struct GridExtent {
    intervals: Vec<Interval>,
    h: f64,
}

/// The corners of the box from `lower` to `upper`, with zeros along the unused axes.
pub fn edges(dim: usize, lower: &[f64], upper: &[f64]) -> Result<[[f64; 3]; 2]> {
    length("lower", lower.len(), dim)?;
    length("upper", upper.len(), dim)?;
    let is_ascending = |(lower, upper): (&f64, &f64)| lower < upper && (upper - lower).is_finite();
    ensure!(
        lower.iter().zip(upper).all(is_ascending),
        InvalidArgument,
        "the extent is from {lower:?} to {upper:?}: each axis must be finite and ascending"
    );
    Ok([lower, upper].map(|corner| vector(corner).to_array()))
}

impl GridExtent {
    pub fn new(dim: usize, [lower, upper]: [[f64; 3]; 2], h: f64) -> Result<Self> {
        positive("the grid spacing h", h)?;
        let interval = |(lower, upper)| Interval { lower, upper };
        let intervals: Vec<Interval> = lower
            .into_iter()
            .zip(upper)
            .take(dim)
            .map(interval)
            .collect();
        for axis in &intervals {
            ensure!(
                axis.length() / h < MOST_NODES,
                InvalidArgument,
                "the extent is {:.3e} times h, which is too many cells",
                axis.length() / h
            );
        }
        let extent = Self { intervals, h };
        extent.grid(&Sides::open(dim))?;
        Ok(extent)
    }

    /// To hold whole cells the box grows, but only through the sides that lead on.
    pub fn grid(&self, sides: &Sides) -> Result<Grid> {
        let axes = || self.intervals.iter().copied().enumerate();
        let may_grow = |axis| End::BOTH.map(|end| sides.at(Face { axis, end }).is_unbounded());
        let rigid = || axes().filter(|&(axis, _)| may_grow(axis) == [false; 2]);
        for (axis, interval) in rigid() {
            ensure!(
                interval.holds_whole_cells(self.h),
                InvalidArgument,
                "along axis {axis} the extent is {:.9} times h, and its sides need a whole number \
                 of cells: {}",
                interval.length() / self.h,
                advice(&Vec::from_iter(rigid().map(|(_, axis)| axis)), self.h)
            );
        }
        let first_whole = axes().find(|(_, interval)| interval.holds_whole_cells(self.h));
        let h = first_whole.map_or(self.h, |(_, interval)| interval.spacing_near(self.h));
        let nodes = |(axis, interval): (usize, Interval)| {
            let cells = match interval.holds_whole_cells(self.h) {
                true => interval.cells(self.h),
                false => (interval.length() / self.h).ceil(),
            };
            let [down, up] = may_grow(axis).map(f64::from);
            let growth = (cells - interval.length() / h) * down / (down + up).max(1.0);
            (interval.lower + h / 2.0 - growth * h, cells as usize)
        };
        let (lower, shape): (Vec<f64>, Vec<usize>) = axes().map(nodes).unzip();
        Grid::new(sides.dim, &lower, &shape, h)
    }
}
