//! Band-limited interpolation: weights for a point between the nodes of a line, which are right for
//! every wave that the grid resolves.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The most nodes of a rule. So many keep the lattice method's accuracy.
pub const MOST_NODES: usize = 16;
/// The weights are exact for some waves up to this phase in a cell, about five cells to a
/// wavelength. With 16 nodes they are then within 1e-8 for all such waves, and within 2e-6 when the
/// point is in the outermost cell.
const LARGEST_PHASE: f64 = 1.2;
/// A point this near to a node, in cells, is on it.
const ON_NODE: f64 = 1e-12;

/// The weights of the nodes from `first` on.
pub struct AxisWeights {
    pub first: i64,
    pub weights: Vec<f64>,
}

impl AxisWeights {
    /// The weights for the point `x`, in cells, from up to `most` nodes around it on a line of
    /// `nodes`.
    pub fn new(x: f64, most: usize, nodes: usize) -> Self {
        if (x - x.round()).abs() < ON_NODE {
            return Self {
                first: x.round() as i64,
                weights: vec![1.0],
            };
        }
        let count = most.min(nodes - nodes % 2);
        let first = (x.ceil() as i64 - count as i64 / 2).clamp(0, (nodes - count) as i64);
        let from_first = x - first as f64;
        let weights = match count {
            2 => vec![1.0 - from_first, from_first],
            _ => exact_for_waves(from_first, count),
        };
        Self { first, weights }
    }
}

/// The real or the imaginary part of one of the waves that a rule with `count` nodes is exact for, at a place
/// `x`. Their phases are the Chebyshev points of the band, which spreads the error evenly over it. A short
/// rule has a narrower band, or it would be poor for all waves.
fn wave(count: usize, row: usize, x: f64) -> f64 {
    let band = LARGEST_PHASE * (count as f64 / MOST_NODES as f64).min(1.0);
    let phase = band * (PI * ((row / 2) as f64 + 0.5) / count as f64).cos();
    (phase * (x - 0.5 * (count - 1) as f64) - 0.5 * PI * (row % 2) as f64).cos()
}

/// Solves `sum_n w_n wave(n) = wave(x)`, whose matrix is the same for all points.
fn exact_for_waves(x: f64, count: usize) -> Vec<f64> {
    static FACTORS: [OnceLock<PartialPivLu<f64>>; MOST_NODES + 1] = [const { OnceLock::new() }; _];
    let factors = FACTORS[count].get_or_init(|| {
        Mat::from_fn(count, count, |row, node| wave(count, row, node as f64)).partial_piv_lu()
    });
    let mut weights: Vec<f64> = (0..count).map(|row| wave(count, row, x)).collect();
    factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut weights, count, 1));
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::C64;

    #[test]
    fn resolved_waves_are_reproduced_anywhere_on_the_line() {
        let cases = [
            (20.3, 16, 1.2, 1e-8),
            (0.3, 16, 1.2, 4e-6),
            (39.5, 16, 1.2, 4e-6),
            (7.0, 16, 3.0, 1e-15),
            (9.5, 4, 0.3, 3e-4),
        ];
        for (x, most, highest, tolerance) in cases {
            let AxisWeights { first, weights } = AxisWeights::new(x, most, 41);
            assert!(first >= 0 && first as usize + weights.len() <= 41);
            for phase in (0..=40).map(|i| highest * f64::from(i) / 40.0) {
                let terms = weights.iter().zip(first..);
                let sum: C64 = terms
                    .map(|(w, node)| w * C64::cis(phase * (node as f64 - x)))
                    .sum();
                assert!((sum - 1.0).norm() < tolerance, "{x}, {phase}: {sum}");
            }
        }
    }
}
