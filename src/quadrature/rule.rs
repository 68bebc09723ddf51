//! Gauss rules on [0, 1] that can estimate their own error.

use crate::support::{C64, ZERO};
use gauss_quad::{FiniteAboveNegOneF64, GaussJacobi, GaussLegendre};
use std::num::NonZeroUsize;
use std::sync::OnceLock;

pub const LOWEST_ORDER: usize = 4;
pub const HIGHEST_ORDER: usize = 24;

pub struct Rule {
    pub nodes: Vec<f64>,
    /// They apply to the whole integrand, its singular factor included.
    pub weights: Vec<f64>,
    /// The four orthonormal polynomials of highest degree at each node, highest first.
    top_polynomials: Vec<[f64; 4]>,
}

/// The Gauss-Legendre rule with `order` nodes.
pub fn legendre(order: usize) -> &'static Rule {
    static RULES: [OnceLock<Rule>; HIGHEST_ORDER + 1] = [const { OnceLock::new() }; HIGHEST_ORDER + 1];
    RULES[order].get_or_init(|| Rule::new(GaussLegendre::new(degree(order)).as_node_weight_pairs(), 0.0))
}

/// The rule for `t^exponent` times a smooth function, for `exponent > -1` and an even `order`.
pub fn jacobi(order: usize, exponent: f64) -> Rule {
    // For odd orders the crate moves the middle node to 0, which is right only for a symmetric weight.
    assert!(order.is_multiple_of(2));
    let parameter = |value| FiniteAboveNegOneF64::new(value).expect("the singularity is integrable");
    Rule::new(GaussJacobi::new(degree(order), parameter(0.0), parameter(exponent)).as_node_weight_pairs(), exponent)
}

fn degree(order: usize) -> NonZeroUsize {
    NonZeroUsize::new(order).expect("a rule has nodes")
}

impl Rule {
    fn new(pairs: &[(f64, f64)], exponent: f64) -> Self {
        let nodes: Vec<f64> = pairs.iter().map(|pair| 0.5 * (pair.0 + 1.0)).collect();
        let total: f64 = pairs.iter().map(|pair| pair.1).sum();
        let measure: Vec<f64> = pairs.iter().map(|pair| pair.1 / total).collect();
        let weights = nodes.iter().zip(&measure).map(|(t, m)| m / ((exponent + 1.0) * t.powf(exponent))).collect();
        // Stieltjes' recurrence.
        let mut top_polynomials = vec![[1.0f64, 0.0, 0.0, 0.0]; nodes.len()];
        let mut norm = 0.0;
        for _ in 1..nodes.len() {
            let mean: f64 = (0..nodes.len()).map(|i| measure[i] * nodes[i] * top_polynomials[i][0].powi(2)).sum();
            for (p, t) in top_polynomials.iter_mut().zip(&nodes) {
                *p = [(t - mean) * p[0] - norm * p[1], p[0], p[1], p[2]];
            }
            norm = top_polynomials.iter().zip(&measure).map(|(p, m)| m * p[0] * p[0]).sum::<f64>().sqrt();
            top_polynomials.iter_mut().for_each(|p| p[0] /= norm);
        }
        Self { nodes, weights, top_polynomials }
    }

    /// The nodes and weights on `[low, high]`.
    pub fn on(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.nodes.iter().zip(&self.weights).map(move |(t, w)| (low + (high - low) * t, (high - low) * w))
    }

    /// From the terms of the rule's sum: the size of the integrand's last resolved coefficient, and
    /// the factor by which the coefficients shrink from one degree to the next.
    pub fn decay(&self, terms: &[C64]) -> (f64, f64) {
        let mut coefficients = [ZERO; 4];
        for (term, polynomials) in terms.iter().zip(&self.top_polynomials) {
            for (c, p) in coefficients.iter_mut().zip(polynomials) {
                *c += term * p;
            }
        }
        // Pairs of degrees are compared, since an even or odd integrand lacks every other one.
        let [c0, c1, c2, c3] = coefficients.map(|c| c.l1_norm());
        let rate = ((c0 + c1) / (c2 + c3 + f64::MIN_POSITIVE)).sqrt().min(1.0);
        (c0.max(rate * c1), rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jacobi_rules_integrate_singular_powers() {
        for exponent in [-0.98, -0.5, 0.0, 0.2, 4.0] {
            let sum: f64 = jacobi(6, exponent).on(0.0, 2.0).map(|(t, w)| w * t.powf(exponent + 11.0)).sum();
            assert!((sum * (exponent + 12.0) / 2f64.powf(exponent + 12.0) - 1.0).abs() < 1e-12);
        }
    }
}
