//! A rational function of the local operator that is close to the inverse of the nonlocal one.

use super::analysis::Analysis;
use crate::linalg::dense;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO};

const MOST_POLES: usize = 5;

/// `1 / (mu - k^2)` is about the wave's pole, plus `constant`, plus `weight / (lambda - shift)` for each of `poles`.
/// Those lie on the negative axis. They follow a symbol that keeps growing, and so keep the iterations flat as h shrinks.
pub struct Rational {
    pub constant: C64,
    /// Shifts and weights.
    pub poles: Vec<(C64, C64)>,
}

impl Rational {
    /// Poles are added until the preconditioned symbol is within `good_enough` of 1.
    pub fn fit(analysis: &Analysis, k: C64, good_enough: f64, workers: Workers) -> Result<Self> {
        let (square, residue) = analysis.wave.map_or((ZERO, ZERO), |wave| (wave.square, wave.residue));
        let points =
            analysis.samples.iter().flat_map(|sample| [0, 1].map(|i| (sample.local[i], sample.discrete[i] - k * k)));
        let points: Vec<(f64, C64)> =
            points.filter(|(lambda, _)| (lambda - square).norm() > 0.4 * square.norm()).collect();
        let target = |&(lambda, symbol): &(f64, C64)| ONE - symbol * residue / (lambda - square);
        let highest = points.iter().map(|point| point.0).fold(1.0, f64::max);
        let lowest = points.iter().map(|point| point.0).fold(highest, f64::min).max(0.3 * square.norm());
        let mut best = (f64::INFINITY, Self { constant: ZERO, poles: Vec::new() });
        for count in 0..=MOST_POLES {
            let shifts: Vec<f64> =
                (0..count).map(|i| lowest * (highest / lowest).powf((i as f64 + 0.5) / count as f64)).collect();
            let basis = |i: usize, &(lambda, symbol): &(f64, C64)| {
                if i == 0 { symbol } else { symbol / (lambda + shifts[i - 1]) }
            };
            let product = |i: usize, other: &dyn Fn(&(f64, C64)) -> C64| {
                points.iter().map(|p| basis(i, p).conj() * other(p)).sum::<C64>()
            };
            let scales: Vec<f64> = (0..=count).map(|i| product(i, &|p| basis(i, p)).re.sqrt().recip()).collect();
            let Ok(inverse) = dense::inverse(
                count + 1,
                |i, j| product(i, &|p| basis(j, p)) * scales[i] * scales[j],
                workers.serial(),
            ) else {
                break;
            };
            let weight = |i: usize| {
                (0..=count).map(|j| inverse[i + (count + 1) * j] * product(j, &target) * scales[i] * scales[j]).sum()
            };
            let weights: Vec<C64> = (0..=count).map(weight).collect();
            let miss = |p: &(f64, C64)| {
                (weights.iter().enumerate().map(|(i, w)| w * basis(i, p)).sum::<C64>() - target(p)).norm()
            };
            let spread = points.iter().map(miss).fold(0.0, f64::max);
            if spread < 0.75 * best.0 {
                best = (
                    spread,
                    Self {
                        constant: weights[0],
                        poles: shifts.iter().zip(&weights[1..]).map(|(shift, &w)| ((-shift).into(), w)).collect(),
                    },
                );
            }
            if best.0 < good_enough {
                break;
            }
        }
        Ok(best.1)
    }

    /// The constant that, beside the wave's pole, also puts the wave of the medium `m` where the scheme has it.
    /// Without such a wave, it is all the rest of this function at the pole.
    pub fn constant_for(&self, analysis: &Analysis, k: C64, m: f64) -> C64 {
        let Some(wave) = analysis.wave else { return self.constant };
        let level = k.re * k.re * m;
        let local_at_root = |i: usize| {
            let pair =
                analysis.samples.windows(2).find(|pair| pair[0].discrete[i] <= level && level < pair[1].discrete[i])?;
            let share = (level - pair[0].discrete[i]) / (pair[1].discrete[i] - pair[0].discrete[i]);
            Some(pair[0].local[i] + share * (pair[1].local[i] - pair[0].local[i]))
        };
        match local_at_root(0).zip(local_at_root(1)).filter(|_| m > 1.3 && k.im < 0.05 * k.re) {
            Some((a, b)) => (1.0 / (level - k.re * k.re) - wave.residue.re / (0.5 * (a + b) - wave.square.re)).into(),
            None => {
                self.constant + self.poles.iter().map(|(shift, weight)| weight / (wave.square - shift)).sum::<C64>()
            }
        }
    }
}
