//! Springs whose weights keep the kernel's sign, so that a body stays stable when bonds break.
//!
//! The weights start from the kernel. Their change solves a least-squares problem with bounds and a
//! Tikhonov (ridge) term, which matches their symbol to the exact one. Each mismatch counts by what
//! it would do to a field, so the wave's own wavenumber counts most: its error builds up.

use super::Springs;
use super::slowness::Slowness;
use super::target::{SymbolEntry, Target};
use crate::discretise::discrete_symbol::edge_of_zone;
use crate::dispersion::branch::Branch;
use crate::geometry::grid::norm;
use crate::linalg::bounded::Bounded;
use crate::linalg::stencil::{Span, Stencil};
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, Shape, squared_length};
use crate::support::workers::Workers;
use crate::support::{C64, I, ONE, memory};
use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// The symbol is matched at these multiples of a wave's phases, and on to the edge of the zone.
const MULTIPLES: [f64; 8] = [0.3, 0.6, 0.8, 0.97, 1.0, 1.03, 1.25, 1.5];
/// Beyond the multiples, the steps in the phase are at most this across the longest spring that
/// changes, and at most this per cell. All directions together have at most this many.
const STEP_A_SPRING: f64 = 1.2;
const STEP_A_CELL: f64 = 0.3;
const MOST_STEPS: f64 = 600.0;
/// However short a wave is, its mismatch counts for one of these shares. The first is taken that
/// keeps the symbol clear of the level, or a crack would excite a wave that the kernel lacks.
const LEAST_SHARES: [f64; 4] = [5e-5, 1e-3, 3e-2, 1.0];
/// Clear means this share of the exact symbol's distance from the level, or of the level itself.
const CLEARANCE: f64 = 0.15;
/// At the corners of the zone the symbol keeps this share of its height above the level. Otherwise
/// a fit can all but cut the nodes into sets that are not coupled, like the colours of a
/// chessboard.
const CORNER_CLEARANCE: f64 = 0.25;
/// The relative step of the central difference for the symbol's slope.
const SLOPE_STEP: f64 = 0.01;
/// Changing all weights by their own size counts as much as this error in a field.
const RIDGE: f64 = 3e-5;
/// Only springs across which the wave turns by at most this phase change. Longer ones could bend
/// the symbol between the directions in which it is matched.
const LONGEST_PHASE: f64 = 6.0;
/// By dimension, the longest spring that changes, in cells, which bounds the work.
const LONGEST_SPRING: [f64; 3] = [4096.0, 64.0, 16.0];
/// A spring of the [`core()`] changes as freely as if it held this share of the second moment.
const CORE_SHARE: f64 = 1e-2;

/// A wave that the fit is for.
pub struct TargetWave {
    pub branch: Branch,
    pub slowness: Slowness,
    pub level: C64,
    /// The phase in radians that it gains on its way, over which its error builds up.
    pub radians: f64,
}

pub struct Fit<'a> {
    pub target: Target<'a>,
    /// The empty medium's shortest wave comes first.
    pub waves: &'a [TargetWave],
    pub is_radial: bool,
    /// The material ends somewhere.
    pub has_ends: bool,
    /// The springs will also be used at levels up to this one, where they must carry no wave that
    /// the kernel lacks. It is 0 if they will not.
    pub ceiling: f64,
}

/// One row of the least-squares problem.
struct Condition {
    phases: [f64; 3],
    /// The entry of the symbol that is matched, for the weights at the start.
    entry: SymbolEntry,
    /// The entry is that of the softest branch.
    is_softest: bool,
    /// How much of a source lies at these phases, from 0 to 1.
    share: f64,
    /// About the error in that source's field, per unit of mismatch.
    response: f64,
}

/// The spectrum of a typical source, from 0 to 1, at `phases` that are this `multiple` of a wave's.
fn share_of_source(multiple: f64, phases: [f64; 3]) -> f64 {
    // A smooth source fades beyond 1.25 times the wave. The narrowest Gaussian that the grid
    // resolves, of 0.35 inverse cells, counts by half.
    let of_smooth = (1.25 / multiple).min(1.0).powi(8);
    let of_narrow = 0.5 * (-(0.5 * norm(phases) / 0.35).powi(2)).exp();
    of_smooth.max(of_narrow)
}

/// The offsets that a symmetry of the kernel maps onto each other.
type Orbit = Vec<Index>;

/// The cells along each axis within which springs may appear where the kernel has none. Neighbours
/// are enough for a radial kernel, but a turned one needs springs along its long axis.
pub fn core(is_radial: bool) -> i64 {
    if is_radial { 1 } else { 3 }
}

impl Fit<'_> {
    pub fn springs(&self, start: &Springs, workers: Workers) -> Result<Springs> {
        let conditions = self.conditions(start, workers)?;
        ensure!(
            !conditions.is_empty(),
            Refused,
            "the wave is far too short for the grid: use a finer grid or a lower k"
        );
        let orbits = self.orbits(start);
        let fitted = |least_share: f64| {
            let mut weights = Stencil::new(start.span(), |offset| start.weights.at(offset))?;
            for unit in [ONE, I] {
                let changes =
                    self.changes(start, unit, &conditions, least_share, &orbits, workers)?;
                for (orbit, change) in orbits.iter().zip(changes) {
                    let changed = weights.at(orbit[0]) + unit * change;
                    for place in orbit.iter().filter_map(|&j| weights.span.place(j)) {
                        weights.tensor.values[place] = changed;
                    }
                }
            }
            self.target
                .adopt(Springs::new(start.dim, weights, start.grounding)?)
        };
        let [gentler @ .., strongest] = LEAST_SHARES;
        for least_share in gentler {
            let springs = fitted(least_share)?;
            if self.keeps_corners(start, &springs)
                && self.is_clear(&springs, &conditions, workers)?
            {
                return Ok(springs);
            }
        }
        fitted(strongest)
    }

    /// No direction of a condition leads into the corners off the axes, so they are checked here. So are
    /// the others where the material ends, since their waves would make an end ring.
    fn keeps_corners(&self, start: &Springs, fitted: &Springs) -> bool {
        let corners = Shape(from_fn(|a| if a < start.dim { 2 } else { 1 }));
        let is_checked = |corner: &Index| squared_length(*corner) > f64::from(!self.has_ends);
        corners.nodes().filter(is_checked).all(|corner| {
            let phases = corner.map(|half_turns| PI * half_turns as f64);
            // No springs reach the exact symbol of a kernel that is shorter than a cell.
            let height = start.softest(phases).re.min(self.target.softest(phases).re);
            let found = fitted.softest(phases).re;
            let is_clear = |level: f64| {
                height <= level || found - level >= CORNER_CLEARANCE * (height - level)
            };
            self.waves.iter().all(|wave| is_clear(wave.level.re))
                && self.keeps_ceiling(found, height)
        })
    }

    /// A `fitted` symbol does not sag far below the `exact` one, unless it stays above the ceiling.
    fn keeps_ceiling(&self, fitted: f64, exact: f64) -> bool {
        self.ceiling == 0.0
            || fitted >= ((1.0 - CLEARANCE) * exact).min((1.0 + CLEARANCE) * self.ceiling)
    }

    /// The waves that count for little stay away from the level of every medium.
    fn is_clear(
        &self,
        springs: &Springs,
        conditions: &[Condition],
        workers: Workers,
    ) -> Result<bool> {
        let is_clear = |condition: &Condition| {
            let fitted = springs.softest(condition.phases);
            let exact = self.target.softest(condition.phases);
            self.keeps_ceiling(fitted.re, exact.re)
                && self.waves.iter().all(|&TargetWave { level, .. }| {
                    let distance = exact - level;
                    ((fitted - level) / distance).re
                        >= CLEARANCE * (level.norm() / distance.norm()).min(1.0)
                })
        };
        let counts_little = |i: usize| conditions[i].is_softest && conditions[i].share < 1.0;
        let fails = |i: usize| Ok(counts_little(i) && !is_clear(&conditions[i]));
        Ok(!workers.map(conditions.len(), fails)?.contains(&true))
    }

    /// Every second direction is left out, so that it can check the fit.
    fn conditions(&self, start: &Springs, workers: Workers) -> Result<Vec<Condition>> {
        let mut conditions = Vec::new();
        for (index, wave) in self.waves.iter().enumerate() {
            let count = wave.slowness.0.len().div_ceil(2);
            let longest = self.longest(start.dim).min(start.span().reach[0] as f64);
            let fine_step = (STEP_A_SPRING / longest).min(STEP_A_CELL);
            let step = fine_step.max(PI * count as f64 / MOST_STEPS);
            let by_direction = workers.map(count, |i| {
                let point = wave.slowness.0[2 * i];
                // Each direction has its steps at other places, which covers the zone evenly.
                let beyond =
                    |n: u32| (f64::from(n) + (i + 1) as f64 / count as f64) * step / norm(point);
                let shorter = (0..).map(|n| MULTIPLES[MULTIPLES.len() - 1] + beyond(n));
                let shorter = shorter.take_while(|_| index == 0);
                let multiples = MULTIPLES.into_iter().chain(shorter);
                Ok(self.conditions_along(start, wave, point, multiples))
            })?;
            conditions.extend(by_direction.into_iter().flatten());
        }
        Ok(conditions)
    }

    /// The conditions at those ascending `multiples` of a point of a wave that lie within the zone.
    fn conditions_along(
        &self,
        start: &Springs,
        wave: &TargetWave,
        point: [f64; 3],
        multiples: impl Iterator<Item = f64>,
    ) -> Vec<Condition> {
        let times = |multiple: f64| point.map(|c| c * multiple);
        let symbol = |multiple: f64| self.target.symbol(wave.branch, times(multiple));
        let rise = symbol(1.0 + SLOPE_STEP) - symbol(1.0 - SLOPE_STEP);
        let width_of_pole = rise.norm() / (2.0 * SLOPE_STEP * wave.radians);
        let directions = wave.slowness.0.len().div_ceil(2) as f64;
        let mut conditions = Vec::new();
        for multiple in multiples.take_while(|&multiple| multiple < edge_of_zone(point)) {
            let phases = times(multiple);
            for (index, entry) in self.target.entries(start, phases).into_iter().enumerate() {
                // What couples two branches does not build up, since only one is at its pole.
                let [first, second] = entry.symbols.map(|symbol| (symbol - wave.level).norm());
                let distance = first.max(second) + width_of_pole;
                conditions.push(Condition {
                    phases,
                    entry,
                    is_softest: index == 0,
                    share: share_of_source(multiple, phases),
                    response: (distance * directions.sqrt()).recip(),
                });
            }
        }
        conditions
    }

    /// The length in cells of the longest spring that changes.
    fn longest(&self, dim: usize) -> f64 {
        (LONGEST_PHASE / self.waves[0].slowness.greatest()).min(LONGEST_SPRING[dim - 1])
    }

    fn orbits(&self, start: &Springs) -> Vec<Orbit> {
        let dim = start.dim;
        let longest = self.longest(dim);
        let cells = (longest as i64)
            .max(core(self.is_radial))
            .min(start.span().reach[0]);
        let mut orbits = BTreeMap::<Index, Orbit>::new();
        let span = Span::cube(dim, cells, false);
        for offset in span.offsets().filter(|&offset| offset != [0; 3]) {
            let is_short = squared_length(offset) <= longest * longest;
            if self.is_in_core(offset) || is_short && start.weights.at(offset) != C64::default() {
                let mut key = match start.span().is_even {
                    true => offset.map(i64::abs),
                    false => offset.max(offset.map(|c| -c)),
                };
                if self.is_radial {
                    key.sort_unstable();
                }
                orbits.entry(key).or_default().push(offset);
            }
        }
        orbits.into_values().collect()
    }

    fn is_in_core(&self, offset: Index) -> bool {
        let cells = core(self.is_radial);
        offset.iter().all(|c| c.abs() <= cells)
    }

    /// The change of each orbit's weight along `unit`, which picks the real or the imaginary part.
    fn changes(
        &self,
        start: &Springs,
        unit: C64,
        conditions: &[Condition],
        least_share: f64,
        orbits: &[Orbit],
        workers: Workers,
    ) -> Result<Vec<f64>> {
        let part = |value: C64| (value * unit.conj()).re;
        let moment = part(self.target.moment(start.dim, conditions[0].phases));
        if moment == 0.0 {
            return Ok(Vec::new());
        }
        // A unit of an unknown is the geometric mean of its orbit's moment and the whole, and leads
        // away from zero.
        let scale = |orbit: &Orbit| {
            let weight = part(start.weights.at(orbit[0]));
            let of_unit_weight = orbit.len() as f64 * squared_length(orbit[0]);
            let least = match self.is_in_core(orbit[0]) {
                true => CORE_SHARE,
                false => f64::MIN_POSITIVE,
            };
            let share = (weight * of_unit_weight / moment).abs().max(least);
            let sign = if weight == 0.0 { moment } else { weight };
            (share.sqrt() * moment / of_unit_weight).copysign(sign)
        };
        let scales = memory::collect(orbits.iter().map(scale))?;
        let bound = |(orbit, scale): (&Orbit, &f64)| -part(start.weights.at(orbit[0])) / scale;
        let least = memory::collect(orbits.iter().zip(&scales).map(bound))?;
        let importance = |row: &Condition| row.share.max(least_share) * row.response;
        let mut matrix = memory::zeros(conditions.len() * orbits.len())?;
        let columns = matrix
            .chunks_mut(conditions.len())
            .zip(orbits.iter().zip(&scales));
        workers.for_each(columns, |(column, (orbit, scale))| {
            for (value, row) in column.iter_mut().zip(conditions) {
                *value = scale * importance(row) * row.entry.of_unit_springs(orbit, row.phases);
            }
            Ok(())
        })?;
        let mismatch = |row: &Condition| importance(row) * part(row.entry.exact - row.entry.found);
        let right = memory::collect(conditions.iter().map(mismatch))?;
        let problem = Bounded {
            matrix: &matrix,
            right: &right,
            least: &least,
        };
        let values = problem.solve(RIDGE, workers)?;
        // A weight on its bound is exactly zero, so that its bond is never stored.
        let change = |i: usize| match values[i] > least[i] {
            true => values[i] * scales[i],
            false => -part(start.weights.at(orbits[i][0])),
        };
        memory::collect((0..orbits.len()).map(change))
    }
}
