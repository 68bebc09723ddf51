//! The bands of wavenumbers that make the Green's function reach far.
//!
//! Smooth windows cut them out of `1 / (mu - k^2)`. They are integrated along `|xi|`, and the rest has so short a
//! kernel that the padded transform can sample it directly. On a large grid the bands are narrow, so the cost does
//! not grow with the square of its side.

use crate::kernel::Kernel;
use crate::plan::{Plan, Waves};
use std::f64::consts::PI;

/// A window goes from 0 to 1, up to rounding, within this many of its widths each way.
const EDGE: f64 = 5.2;
/// A singularity this far from the real axis, in units of the inverse padding, is not felt across it.
const FELT: f64 = 30.0;

pub struct Bands {
    /// Where the windows are 1.
    cores: Vec<(f64, f64)>,
    /// The width of their edges. With 0 there is one sharp band, the whole ball that the grid resolves.
    width: f64,
}

impl Bands {
    /// `padding` is the least distance from a node to a periodic image of another.
    pub fn new(plan: &Plan, Waves { symbol, dispersion }: &Waves, padding: f64) -> Self {
        let (width, nyquist) = (10.0 / padding, PI / plan.grid.h);
        let roots = dispersion.travelling.iter().chain(&dispersion.evanescent).map(|root| root.wavenumber);
        let mut centres: Vec<f64> = roots.filter(|xi| xi.im.abs() * padding < FELT).map(|xi| xi.re.abs()).collect();
        let long = 8.0 * symbol.reach > padding;
        centres.extend(long.then_some(0.0));
        centres.sort_by(f64::total_cmp);
        let mut cores: Vec<(f64, f64)> = Vec::new();
        for centre in centres {
            match cores.last_mut() {
                Some(core) if centre - core.1 < 4.0 * EDGE * width => core.1 = centre,
                _ => cores.push((if centre < 2.0 * EDGE * width { -centre } else { centre }, centre)),
            }
        }
        // Other long kernels have more roots near the axis than have been found.
        let known = symbol.profile.has_power_tail()
            || matches!(plan.model.kernel, Kernel::Exponential { .. } | Kernel::Tempered { .. });
        let lost_a_root = dispersion.travelling.len() < dispersion.waves;
        if long && !known || lost_a_root || cores.last().map_or(0.0, |core| core.1) + 2.0 * EDGE * width > nyquist {
            return Self { cores: vec![(0.0, nyquist)], width: 0.0 };
        }
        Self { cores, width }
    }

    pub fn is_sharp(&self) -> bool {
        self.width == 0.0
    }

    /// The intervals outside which the windows vanish.
    pub fn supports(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let margin = 2.0 * EDGE * self.width;
        self.cores.iter().map(move |core| ((core.0 - margin).max(0.0), core.1 + margin))
    }

    /// The largest wavenumber in any band.
    pub fn highest(&self) -> f64 {
        self.supports().map(|(_, high)| high).fold(0.0, f64::max)
    }

    /// One minus the sum of the windows. It is exactly 0 at and beside every pole.
    pub fn outside(&self, xi: f64) -> f64 {
        let distance = self.cores.iter().map(|core| (core.0 - xi).max(xi - core.1)).fold(f64::INFINITY, f64::min);
        match distance / self.width {
            _ if self.is_sharp() => 0.0,
            ..0.01 => 0.0,
            steps if steps > 2.0 * EDGE => 1.0,
            steps => 0.5 * libm::erfc(EDGE - steps),
        }
    }
}
