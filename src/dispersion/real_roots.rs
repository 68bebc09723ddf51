//! A walk along the real axis, which finds the symbol's real roots and its extrema.

use super::bracket::bracketed_root;
use super::roots::ON_BORDER;
use super::symbol::Symbol;
use crate::support::error::{Result, ensure};
use crate::support::workers::lock;
use std::collections::HashMap;
use std::sync::Mutex;

/// Below this phase across the kernel's width, the symbol is still a parabola.
const PARABOLIC_PHASE: f64 = 0.1;
/// The walk goes at least to this phase across the kernel, which passes the largest extrema.
const LEAST_PHASE: f64 = 30.0;
/// The walk ends at this phase across the width of a smooth kernel, where its steps keep growing.
const LAST_SMOOTH_PHASE: f64 = 1e12;
/// The walk ends at this phase at the horizon of an abrupt kernel, where its steps cannot grow.
const LAST_ABRUPT_PHASE: f64 = 600.0;

/// A step as a share of the wavenumber: where the symbol is nearly a power, and where it may turn.
const LONG_STEP: f64 = 0.3;
const SHORT_STEP: f64 = 0.08;
/// The most phase of a step at the horizon of an abrupt kernel, so that it holds one turn at most.
const STEP_PHASE: f64 = 0.5;
/// A turn whose relative change of slope is below this is the rounding of a flat symbol.
const FLAT: f64 = 1e-9;
/// A symbol with no limit has left the level behind once it is this many times as high.
const CLEAR_ABOVE: f64 = 1.05;
/// So has that of a kernel whose singularity is within this of the dimension.
const CREEPING: f64 = 0.5;
/// A symbol with a limit is clear once it is within this share of the way from there to the level.
const CLEAR_SHARE: f64 = 0.5;
/// The walk ends when the symbol has stayed clear while the wavenumber grew by this factor.
const CLEAR_SPAN: f64 = 1.5;

/// The wavenumbers of the real roots and of the extrema, each ascending.
#[derive(Default)]
pub struct RealAxis {
    pub roots: Vec<f64>,
    pub extrema: Vec<f64>,
}

/// The steps that have been taken, by the bits of the wavenumber that each starts from. They are the same
/// for every level. Each has its end, and the turn on its way.
#[derive(Default)]
pub struct Walk(Mutex<HashMap<u64, (SymbolPoint, Option<SymbolPoint>)>>);

#[derive(Clone, Copy)]
struct SymbolPoint {
    xi: f64,
    value: f64,
    slope: f64,
}

/// The roots of `mu = level` and the extrema of the symbol, as far out as they can matter.
pub fn scan(symbol: &Symbol, level: f64) -> Result<RealAxis> {
    let [first, least, last] = range(symbol);
    let mut here = SymbolPoint::at(symbol, first);
    // The start moves below the first root, but not so far that its square underflows.
    while here.value >= level && here.xi > 1e-100 {
        here = SymbolPoint::at(symbol, 0.25 * here.xi);
    }
    let mut found = RealAxis::default();
    let mut clear_from = here.xi;
    while here.xi < last && (here.xi < least || here.xi < CLEAR_SPAN * clear_from) {
        let (next, turn) = here.stepped(symbol);
        if let Some(turn) = turn {
            found.extrema.push(turn.xi);
            found.roots.extend(root_between(symbol, level, here, turn));
            here = turn;
        }
        found.roots.extend(root_between(symbol, level, here, next));
        if !is_clear(symbol, level, next.value) {
            clear_from = next.xi;
        }
        here = next;
    }
    ensure!(
        !found.roots.is_empty() || level >= symbol.limit * (1.0 - ON_BORDER),
        Refused,
        "this kernel's wave at k = {} is too short to find, with a wavenumber above {last:.1e}: \
         lower k",
        level.sqrt()
    );
    Ok(found)
}

/// Three wavenumbers: the walk starts at the first or below, and ends between the other two.
fn range(symbol: &Symbol) -> [f64; 3] {
    let Symbol { width, reach, .. } = *symbol;
    let first = PARABOLIC_PHASE / width;
    if symbol.profile.has_power_tail() {
        // The kernel has no length of its own, so the walk covers all usual units.
        [1e-14, 1e14, 1e14]
    } else if symbol.smooth {
        [first, LEAST_PHASE / width, LAST_SMOOTH_PHASE / width]
    } else {
        [first, LEAST_PHASE / reach, LAST_ABRUPT_PHASE / reach]
    }
}

impl SymbolPoint {
    fn at(symbol: &Symbol, xi: f64) -> Self {
        let (value, slope) = symbol.real(xi);
        Self { xi, value, slope }
    }

    fn stepped(self, symbol: &Symbol) -> (Self, Option<Self>) {
        if let Some(&taken) = lock(&symbol.walk.0).get(&self.xi.to_bits()) {
            return taken;
        }
        let next = Self::at(symbol, self.xi + step(symbol, self.xi));
        let taken = (next, turn_between(symbol, self, next));
        lock(&symbol.walk.0).insert(self.xi.to_bits(), taken);
        taken
    }
}

fn step(symbol: &Symbol, xi: f64) -> f64 {
    let like_a_power = symbol.profile.has_power_tail() || xi * symbol.width < PARABOLIC_PHASE;
    let step = xi * if like_a_power { LONG_STEP } else { SHORT_STEP };
    if symbol.smooth {
        step
    } else {
        step.min(STEP_PHASE / symbol.reach)
    }
}

fn turn_between(symbol: &Symbol, low: SymbolPoint, high: SymbolPoint) -> Option<SymbolPoint> {
    let turns = low.slope * high.slope < 0.0
        && (low.slope - high.slope).abs() * low.xi > FLAT * low.value.abs();
    let slope = |xi: f64| symbol.real(xi).1;
    turns.then(|| SymbolPoint::at(symbol, bracketed_root(slope, low.xi, high.xi)))
}

fn root_between(symbol: &Symbol, level: f64, low: SymbolPoint, high: SymbolPoint) -> Option<f64> {
    let crosses = (low.value > level) != (high.value > level);
    let excess = |xi: f64| symbol.real(xi).0 - level;
    crosses.then(|| bracketed_root(excess, low.xi, high.xi))
}

/// Whether the symbol's `value` is well on its way from the level to its limit.
fn is_clear(symbol: &Symbol, level: f64, value: f64) -> bool {
    let Symbol { limit, dim, .. } = *symbol;
    // With such a singularity the symbol creeps up to its limit, and its ripples are small.
    let keeps_rising =
        limit == f64::INFINITY || symbol.profile.outline.singularity > dim as f64 - CREEPING;
    keeps_rising && value > CLEAR_ABOVE * level
        || (value - limit).abs() < CLEAR_SHARE * (level - limit).abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::kernel::Kernel;
    use crate::model::kernel::prepared::PreparedKernel;

    /// The symbol is `6 (1 - sin(xi) / xi)`, whose first maximum is 7.3, where `tan xi = xi`.
    #[test]
    fn both_roots_beside_a_maximum_are_found() {
        let kernel = PreparedKernel::new(&Kernel::Constant { delta: 1.0 }, 1).unwrap();
        let found = scan(&Symbol::of(&kernel).unwrap(), 7.3).unwrap();
        assert!((found.extrema[0] - 4.493_409_457_909_064).abs() < 1e-12);
        assert_eq!(found.roots.len(), 2);
        for xi in found.roots {
            assert!((6.0 * (1.0 - xi.sin() / xi) - 7.3).abs() < 1e-13);
        }
    }
}
