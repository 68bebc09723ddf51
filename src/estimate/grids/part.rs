//! The kinds of results, and how far apart two of one kind are.

use crate::support::error::Result;
use crate::support::{C64, ONE, ZERO, memory};
use std::ops::Range;

/// A few samples of a field may lie on different sides of a surface on two grids. So no sample counts
/// for more than the one with this rank among all.
const TRUSTED_RANK: f64 = 0.95;
/// A resonance that only one grid has is taken to lie this many times as far from its twin as from the
/// edge of the search.
const BEYOND_EDGE: f64 = 2.0;
/// Peaks differ grossly by more than this share of the larger.
const GROSS: f64 = 0.3;
/// A wavenumber counts as no less than this share of the highest that was sought.
const LOWEST: f64 = 1e-3;

const MISSING: C64 = C64::new(f64::NAN, f64::NAN);

/// Resonances are sought with `low <= Re k <= high` and `Q >= least_q`.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
    pub least_q: f64,
}

/// Values that are judged together. One that is not a number has no answer.
pub enum Part {
    /// Their errors count against the largest, and together against their norm. A list that is shorter
    /// on one grid goes on with zeros.
    Values(Vec<C64>),
    /// The same for receivers, whose values count as no smaller than `least`. They may rightly be 0.
    Received { values: Vec<C64>, least: f64 },
    /// The peaks of fields, which count only if they differ grossly. A sharp resonance shows in them long
    /// before the grids are near enough to it to show in anything else.
    Peaks(Vec<C64>),
    /// A field at some points. If it `is_scalable`, its factor is a matter of convention.
    Samples { values: Vec<C64>, is_scalable: bool },
    /// Resonances, each of which counts against itself. Those near the edge of the `bounds` may be
    /// missing on one grid, and any may be unless the list `is_whole`.
    Resonances {
        values: Vec<C64>,
        bounds: Bounds,
        is_whole: bool,
    },
}

impl Bounds {
    /// How far a resonance would have to move to leave the range, relative to itself.
    fn room(self, k: C64) -> f64 {
        let deepest = 0.5 * k.re / self.least_q;
        let edges = [k.re - self.low, self.high - k.re, deepest - k.im.abs()];
        edges.into_iter().fold(f64::INFINITY, f64::min).max(0.0) / self.size(k)
    }

    fn size(self, k: C64) -> f64 {
        k.norm().max(LOWEST * self.high)
    }

    /// For each of the `values`, its twin among the `others`; and the error that those without one
    /// show. Both lists ascend, so the pairing that moves them least keeps their order, and is found
    /// as an edit distance is.
    fn pair(self, values: &[C64], others: &[C64]) -> Result<(Vec<C64>, f64)> {
        let found = |list: &[C64]| list.iter().take_while(|k| !k.is_nan()).count();
        let (rows, columns) = (found(values), found(others));
        let alone = |k: C64| BEYOND_EDGE * self.room(k);
        let apart = |i: usize, j: usize| (values[i] - others[j]).norm() / self.size(values[i]);
        let at = |i: usize, j: usize| i * (columns + 1) + j;
        let mut costs: Vec<f64> = memory::zeros(at(rows, columns) + 1)?;
        let steps = |costs: &[f64], i: usize, j: usize| {
            let both = (i > 0 && j > 0).then(|| ([i - 1, j - 1], apart(i - 1, j - 1)));
            let only_value = (i > 0).then(|| ([i - 1, j], alone(values[i - 1])));
            let only_other = (j > 0).then(|| ([i, j - 1], alone(others[j - 1])));
            let all = [both, only_value, only_other].into_iter().flatten();
            all.map(|(from, cost)| (from, cost, costs[at(from[0], from[1])] + cost))
                .min_by(|a, b| a.2.total_cmp(&b.2))
        };
        for place in 1..costs.len() {
            let (i, j) = (place / (columns + 1), place % (columns + 1));
            costs[place] = steps(&costs, i, j).map_or(0.0, |(.., total)| total);
        }
        let mut twins = memory::collect(values.iter().map(|_| MISSING))?;
        let (mut unmatched, mut place) = (0.0f64, [rows, columns]);
        while let Some((from, cost, _)) = steps(&costs, place[0], place[1]) {
            match from[0] < place[0] && from[1] < place[1] {
                true => twins[from[0]] = others[from[1]],
                false => unmatched = unmatched.max(cost),
            }
            place = from;
        }
        Ok((twins, unmatched))
    }
}

impl Part {
    pub fn values(&self) -> &[C64] {
        match self {
            Self::Values(values) | Self::Peaks(values) => values,
            Self::Received { values, .. }
            | Self::Samples { values, .. }
            | Self::Resonances { values, .. } => values,
        }
    }

    pub fn into_values(self) -> Vec<C64> {
        match self {
            Self::Values(values) | Self::Peaks(values) => values,
            Self::Received { values, .. }
            | Self::Samples { values, .. }
            | Self::Resonances { values, .. } => values,
        }
    }

    /// The places of the values that share one error and one order of convergence.
    pub(super) fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        let count = self.values().len();
        let each = match self {
            Self::Resonances { .. } => 1,
            _ => count.max(1),
        };
        (0..count)
            .step_by(each)
            .map(move |first| first..first + each)
    }

    /// What an `other` grid has in the place of each value, and the relative size of what only one of
    /// them has.
    pub(super) fn align(&self, other: &Self) -> Result<(Vec<C64>, f64)> {
        let (values, others) = (self.values(), other.values());
        match (self, other) {
            (
                Self::Resonances {
                    bounds, is_whole, ..
                },
                Self::Resonances { is_whole: both, .. },
            ) => {
                let (twins, unmatched) = bounds.pair(values, others)?;
                Ok((twins, unmatched * f64::from(*is_whole && *both)))
            }
            (Self::Samples { is_scalable, .. }, _) => {
                let pairs = || values.iter().zip(others);
                let shared = || pairs().filter(|(a, b)| **a != ZERO && **b != ZERO);
                let overlap: C64 = shared().map(|(a, b)| a * b.conj()).sum();
                let factor = match is_scalable {
                    true => overlap / shared().map(|(_, b)| b.norm_sqr()).sum::<f64>(),
                    false => ONE,
                };
                let twins = pairs().map(|(_, b)| factor * b);
                Ok((memory::collect(twins)?, 0.0))
            }
            _ => {
                let twins = (0..values.len()).map(|i| others.get(i).copied().unwrap_or(ZERO));
                let extra = largest(others.iter().skip(values.len()).copied());
                Ok((
                    memory::collect(twins)?,
                    ratio(extra, largest(others.iter().copied())),
                ))
            }
        }
    }

    /// Between two versions of one group, relative to the first.
    pub(super) fn distance(&self, values: &[C64], others: &[C64]) -> Result<f64> {
        let scale = largest(values.iter().chain(others).copied()).max(f64::MIN_POSITIVE);
        let pairs = values.iter().zip(others);
        let known = || pairs.clone().filter(|(a, b)| !(*a - *b).is_nan());
        let differences = || known().map(|(a, b)| (a - b) / scale);
        let sizes = || known().map(|(a, _)| a / scale);
        let energy: f64 = sizes().map(|size| size.norm_sqr()).sum();
        let mut squares = memory::with_capacity(values.len())?;
        squares.extend(differences().map(|difference| difference.norm_sqr()));
        let total: f64 = squares.iter().sum();
        let against = |least: f64| {
            let by_norm = ratio(total, energy.max(least * least * values.len() as f64)).sqrt();
            by_norm.max(ratio(largest(differences()), largest(sizes()).max(least)))
        };
        Ok(match self {
            Self::Values(_) => against(0.0),
            Self::Received { least, .. } => against(least / scale),
            Self::Peaks(_) => {
                let each = known().map(|(a, b)| ratio((a - b).norm(), a.norm().max(b.norm())));
                each.filter(|&share| share > GROSS).fold(0.0, f64::max)
            }
            Self::Samples { .. } => {
                // Voids and fixed obstacles read as 0 on both grids.
                squares.retain(|&square| square > 0.0);
                squares.sort_unstable_by(f64::total_cmp);
                let rank = (TRUSTED_RANK * squares.len() as f64) as usize;
                let most = squares.get(rank).copied().unwrap_or(0.0);
                ratio(squares.iter().map(|square| square.min(most)).sum(), energy).sqrt()
            }
            Self::Resonances { bounds, .. } => {
                let each = known().map(|(a, b)| (a - b).norm() / bounds.size(*a));
                each.fold(0.0, f64::max)
            }
        })
    }
}

fn largest(values: impl Iterator<Item = C64>) -> f64 {
    values.map(|value| value.norm()).fold(0.0, f64::max)
}

/// Nothing is no share of nothing.
fn ratio(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { part / whole }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resonances_are_paired_in_order_and_a_missing_one_counts_by_its_room() {
        let bounds = Bounds {
            low: 1.0,
            high: 3.0,
            least_q: 1.0,
        };
        let list = |values: &[f64]| Vec::from_iter(values.iter().map(C64::from));
        let (twins, unmatched) = bounds
            .pair(
                &list(&[1.5, 2.0, 2.01, 2.99]),
                &list(&[1.001, 1.52, 2.02, 2.03]),
            )
            .unwrap();
        assert_eq!(twins[..3], list(&[1.52, 2.02, 2.03]));
        assert!(twins[3].is_nan() && (unmatched - 0.02 / 2.99).abs() < 1e-12);
        assert!(bounds.pair(&[], &list(&[2.0])).unwrap().1 >= 1.0);
    }
}
