//! How a solve went, for the worst of its sources.

use crate::estimate::Estimate;
use crate::linalg::gmres::Outcome;
use crate::methods::Leaving;
use crate::support::warning::Warning;

#[derive(Default)]
pub struct Solution {
    pub outcome: Outcome,
    pub has_stalled: bool,
    /// The largest modulus in a field.
    pub peak: f64,
    /// What the matrix's residual may have beyond that of the operator that was solved.
    pub compression_error: f64,
    /// `None` if the fields were only a step on the way.
    pub estimate: Option<Estimate>,
    /// The first of each kind.
    pub warnings: Vec<Warning>,
    pub leaving: Leaving,
}

impl Solution {
    pub fn with(mut self, next: Self) -> Self {
        let residual = if next.outcome.residual.is_nan() {
            f64::INFINITY
        } else {
            next.outcome.residual
        };
        self.outcome.residual = self.outcome.residual.max(residual);
        self.outcome.iterations = self.outcome.iterations.max(next.outcome.iterations);
        self.outcome.at_rounding_floor |= next.outcome.at_rounding_floor;
        self.leaving.outflow = next.leaving.outflow;
        self.leaving.layer_error = self.leaving.layer_error.max(next.leaving.layer_error);
        self.peak = self.peak.max(next.peak);
        self.has_stalled |= next.has_stalled;
        self.compression_error = self.compression_error.max(next.compression_error);
        let estimates = self.estimate.into_iter().chain(next.estimate);
        self.estimate = estimates.reduce(Estimate::worst);
        for warning in next.warnings {
            let is_same_kind = |earlier: &Warning| earlier.kind == warning.kind;
            if !self.warnings.iter().any(is_same_kind) {
                self.warnings.push(warning);
            }
        }
        self
    }
}
