//! Whether a pulse is found by steps in time, or by solves at its harmonics.

use crate::discretise::network::Network;
use crate::discretise::scene::Scene;
use crate::linalg::dissection::Region;
use crate::support::error::{ErrorKind, Result};

/// No run has more steps.
pub const MOST_STEPS: f64 = 1e8;
/// In the units of a solver's [work](crate::methods::Candidate::work): that of a step's multiplication,
/// what each value of a node adds in multiplications, and the fixed work of a step.
const WORK_A_MULTIPLICATION: f64 = 0.5;
const MULTIPLICATIONS_A_VALUE: f64 = 8.0;
const WORK_A_STEP: f64 = 1e4;
/// About the share of a region that is active in a step.
const ACTIVE_SHARE: f64 = 0.4;
/// No solve takes less than the first of these, and the second for each value of its field.
const LEAST_WORK: [f64; 2] = [5e6, 2e3];
/// A further source costs at least this share of the first.
const FURTHER_SHARE: f64 = 0.2;
/// Traces take solves at about this share of the harmonics.
const SAMPLED_SHARE: f64 = 0.4;

/// A cell of several materials is averaged anew at each wavenumber, so it is no one mass unless the kernel
/// is far from saturating up to the wavenumber `top`.
pub fn may_step(scene: &Scene, top: f64, tolerance: f64) -> bool {
    let saturation = top * top * scene.statistics.densest / scene.saturation.mass;
    !scene.medium.is_mixture || saturation < tolerance
}

pub struct SolveCost<'a> {
    pub harmonics: usize,
    pub sources: usize,
    pub has_snapshots: bool,
    /// The work of one solve, and what a further source adds. They are dear to find.
    pub of_one: &'a dyn Fn() -> Result<[f64; 2]>,
}

impl SolveCost<'_> {
    /// How many steps on a `region` of a `network` cost no more than the solves. It is a lower bound if that
    /// is well above the `wanted` number.
    pub fn affordable_steps(&self, network: &Network, region: Region, wanted: f64) -> Result<f64> {
        let count = network.components.count as f64;
        let at_node = count * (count * network.offsets.len() as f64 + MULTIPLICATIONS_A_VALUE);
        let nodes: f64 = (0..3)
            .map(|a| (region.high[a] - region.low[a]) as f64)
            .product();
        let of_step = WORK_A_STEP + WORK_A_MULTIPLICATION * ACTIVE_SHARE * at_node * nodes;
        let solves = self.harmonics as f64
            * if self.has_snapshots {
                1.0
            } else {
                SAMPLED_SHARE
            };
        let sources = self.sources as f64;
        let least = LEAST_WORK[0] + LEAST_WORK[1] * sources * network.scene.field_length() as f64;
        let steps = |work: f64| (solves * work / (sources * of_step)).min(MOST_STEPS);
        if steps(least) > 4.0 * wanted {
            return Ok(steps(least));
        }
        match (self.of_one)() {
            Err(cause) if matches!(cause.kind(), ErrorKind::Refused | ErrorKind::OutOfMemory) => {
                Ok(MOST_STEPS)
            }
            Err(cause) => Err(cause),
            Ok([first, further]) => Ok(steps(
                least + first + (sources - 1.0) * further.max(FURTHER_SHARE * first),
            )),
        }
    }
}
