//! The Green's function at any distance from a node, for points that are not nodes themselves.

use super::FreeSpace;
use super::bands::Bands;
use super::radial::{BYTES_PER_RADIAN, Integrand};
use crate::quadrature::chebyshev::Piecewise;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::{C64, ZERO, memory};

impl FreeSpace {
    /// The field of a unit source at the distances from `nearest` to `farthest`, without the waves
    /// that are too short for the grid.
    ///
    /// Each octave of distances feels only narrow bands, so the cost does not grow with them.
    pub fn at_distances(
        &self,
        nearest: f64,
        farthest: f64,
        budget: Budget,
    ) -> Result<Piecewise<C64>> {
        let Self { model, waves, .. } = self;
        let h = self.grid.h;
        let table = |bands: &Bands, low: f64, high: f64| {
            let integrand = Integrand {
                waves,
                bands,
                constant: ZERO,
                farthest: high,
            };
            // The tables of the nearer octaves are held too.
            budget.require(BYTES_PER_RADIAN * bands.highest() * (high - nearest), 0.0)?;
            integrand.tabulate_from(low, budget.workers)
        };
        let mut panels = Vec::new();
        let mut low = nearest;
        while low < farthest {
            let narrow = (low > 0.0).then(|| Bands::new(model, waves, h, low));
            let (bands, reach) = match narrow.filter(|bands| !bands.is_sharp()) {
                Some(bands) => (bands, 2.0 * low),
                None => (
                    Bands::resolved(waves, h),
                    (2.0 * low).max(Bands::least_padding(model, waves, h)),
                ),
            };
            let high = reach.min(farthest);
            let Piecewise(own) = table(&bands, low, high)?;
            memory::reserve(&mut panels, own.len())?;
            panels.extend(own);
            low = high;
        }
        Ok(Piecewise(panels))
    }
}
