//! The grid that suits a body best, among those of about some spacing.

use super::Features;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{End, Face};
use crate::support::error::Result;

/// The cells, beyond the kernel's reach, between a changed bond and an open side; and between the end of
/// a shape and a continued side, whose last cell goes on for ever.
const ROOM_FOR_BONDS: f64 = 3.0;
const ROOM_FOR_LEADS: f64 = 1.5;
/// What a spacing is marked down by: for each cell by which a closed axis is off its length, for each
/// cell that the marks miss the faces of cells by on average, and for the logarithm of its ratio to the
/// wanted one.
const PENALTIES: [f64; 3] = [6.0, 1.0, 0.5];
/// The most numbers of cells that are tried on each side of the wanted one.
const MOST_TRIALS: f64 = 200.0;
/// A bridge of fewer cells than the first of these is too soft, by much the same on any such grid. The
/// resonance of a plate that hangs by one is off by about the second, over those cells.
const NARROW_BRIDGE: [f64; 2] = [2.0, 0.045];
/// On a line no other steps average out that of a function, which may lie this many cells off.
const STEP_ON_LINE: f64 = 1.0;
/// A length that misses a whole number of cells by less than this is whole.
const ROUNDING: f64 = 1e-4;

/// The spacings that would do, and the best of them.
#[derive(Clone, Copy)]
pub struct Window {
    pub finest: f64,
    pub wanted: f64,
    pub coarsest: f64,
}

/// How far a number is from a whole one.
fn miss(cells: f64) -> f64 {
    (cells - cells.round()).abs()
}

impl Features {
    fn may_grow(&self, axis: usize) -> [bool; 2] {
        End::BOTH.map(|end| self.sides.at(Face { axis, end }).is_unbounded())
    }

    /// The lengths of the axes that cannot grow.
    pub(super) fn closed_lengths(&self) -> impl Iterator<Item = (usize, f64)> {
        let axes = (0..self.sides.dim).filter(|&axis| self.may_grow(axis) == [false; 2]);
        axes.map(|axis| (axis, self.extent.length(axis)))
    }

    /// How far into its cell a coordinate `x` on an `axis` should lie.
    fn share_of_cell(&self, axis: usize, x: f64) -> f64 {
        let of = |grid: Grid| ((x - grid.edges()[0][axis]) / grid.h).rem_euclid(1.0);
        self.like.map_or(0.0, of)
    }

    /// A coordinate at which two cells of the spacing `h` meet.
    fn anchor(&self, axis: usize, h: f64) -> f64 {
        let [lower, upper] = self.extent.edges.map(|corner| corner[axis]);
        match (self.may_grow(axis), self.marks[axis].first()) {
            ([false, _], _) => lower,
            ([true, false], _) => upper,
            (_, Some(&mark)) => mark - h * self.share_of_cell(axis, mark),
            (_, None) => lower.midpoint(upper),
        }
    }

    /// A length that should hold whole cells of about the spacing `h`.
    fn measure(&self, h: f64) -> Option<f64> {
        let closed = self.closed_lengths().map(|(_, length)| length);
        let spans = (0..self.sides.dim).flat_map(|axis| {
            let marks = self.marks[axis].iter();
            marks.map(move |mark| (mark - self.anchor(axis, 0.0)).abs())
        });
        let longest = || spans.reduce(f64::max).filter(|&span| span > 2.0 * h);
        closed.reduce(f64::min).or_else(longest)
    }

    fn penalty(&self, h: f64, wanted: f64) -> f64 {
        let of_sides = self
            .closed_lengths()
            .map(|(_, length)| miss(length / h))
            .sum();
        let misses = (0..self.sides.dim).flat_map(|axis| {
            let marks = self.marks[axis].iter();
            marks.map(move |&mark| {
                miss((mark - self.anchor(axis, h)) / h - self.share_of_cell(axis, mark))
            })
        });
        let count = self.marks.iter().map(Vec::len).sum::<usize>().max(1);
        let of_marks = misses.sum::<f64>() / count as f64;
        let terms = [of_sides, of_marks, (h / wanted).ln().abs()];
        terms
            .iter()
            .zip(PENALTIES)
            .map(|(term, weight)| term * weight)
            .sum()
    }

    /// It is finer than the `window` if no spacing in that gives a closed axis whole cells.
    fn spacing(&self, window: Window) -> f64 {
        let is_closed = self.closed_lengths().next().is_some();
        let spacings: Vec<f64> = match self.measure(window.wanted) {
            Some(length) if is_closed || self.like.is_none() => {
                let middle = (length / window.wanted).round();
                let fewest = (length / window.coarsest - ROUNDING)
                    .ceil()
                    .max(2.0)
                    .max(middle - MOST_TRIALS);
                let most = (length / window.finest + ROUNDING)
                    .floor()
                    .min(middle + MOST_TRIALS);
                (fewest as u64..=most.max(fewest) as u64)
                    .map(|cells| length / cells as f64)
                    .collect()
            }
            _ => {
                let at = |i: u64| {
                    window.finest + (window.coarsest - window.finest) * i as f64 / MOST_TRIALS
                };
                (0..=MOST_TRIALS as u64)
                    .map(at)
                    .chain([window.wanted])
                    .collect()
            }
        };
        let penalties = spacings
            .into_iter()
            .map(|h| (h, self.penalty(h, window.wanted)));
        let best = penalties.min_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(window.wanted, |(h, _)| h)
    }

    /// How far beyond a `face` of the extent the cells must go. The nodes then span the extent, where
    /// that changes nothing.
    fn margin(&self, face: Face, h: f64) -> f64 {
        let approach = self.approach(face);
        let for_points = 0.5 * h - approach.of_points;
        let margin = match self.extent.ends_at(self.sides.at(face)) {
            _ if approach.is_crossed => 0.0,
            true if self.changes_bonds => {
                let reach = if self.reach.is_finite() {
                    self.reach
                } else {
                    0.0
                };
                (reach + ROOM_FOR_BONDS * h - approach.of_flaws).max(0.5 * h)
            }
            true => 0.5 * h,
            false => ROOM_FOR_LEADS * h - approach.of_flaws,
        };
        margin.max(for_points).max(0.0)
    }

    /// Where no spacing gives all closed axes whole cells, their upper sides move a little.
    pub fn grid(&self, window: Window) -> Result<Grid> {
        let h = self.spacing(window);
        let nodes = |axis: usize| {
            let anchor = self.anchor(axis, h);
            let [below, above] = End::BOTH.map(|end| {
                let face = Face { axis, end };
                let length = end.outwards() as f64 * (self.extent.edge(face) - anchor);
                match self.sides.at(face).is_unbounded() {
                    true => ((length + self.margin(face, h)) / h - ROUNDING).ceil(),
                    false => (length / h).round(),
                }
            });
            (
                anchor + (0.5 - below) * h,
                ((below + above) as usize).max(2),
            )
        };
        let (lower, shape): (Vec<f64>, Vec<usize>) = (0..self.sides.dim).map(nodes).unzip();
        Grid::new(self.sides.dim, &lower, &shape, h)
    }

    /// The error of a `grid` that a second one may share, for waves with this `phase` in a cell: from the
    /// sides that it has moved, from a bridge that is too narrow for it, and from a step on a line.
    pub fn hidden_error(&self, grid: &Grid, phase: f64) -> f64 {
        let of_side = |(axis, length): (usize, f64)| {
            let cells = grid.shape.0[axis] as f64;
            (cells - length / grid.h).abs() * phase.max(cells.recip())
        };
        let cells = self.bridge.max(self.kernel_reach) / grid.h;
        let of_bridge = if cells < NARROW_BRIDGE[0] {
            (NARROW_BRIDGE[1] / cells).min(0.5)
        } else {
            0.0
        };
        // Of many flaws, each bridge carries only a part.
        let of_bridge = of_bridge * 2.0 / self.sizes.len().max(2) as f64;
        let is_stepped_line = grid.dim == 1 && self.has_stepped_function;
        let of_step =
            f64::from(is_stepped_line) * STEP_ON_LINE * phase.max(2.0 / grid.shape.len() as f64);
        self.closed_lengths().map(of_side).sum::<f64>() + of_bridge + of_step
    }
}
