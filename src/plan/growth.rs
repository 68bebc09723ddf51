//! How far a kernel reaches once it is stretched, and whether it still decays at all.

use crate::grid::{Grid, Shape};
use crate::kernel::Kernel;
use crate::kernel::analytic::Analytic;
use crate::kernel::extent::{Extent, along_ray};
use crate::kernel::model::{LOST_MOMENT, Model};
use crate::layer::Layer;
use crate::support::error::{Result, ensure};
use crate::support::{C64, ZERO};
use std::f64::consts::{FRAC_PI_4, PI};

/// Multiples of the plain reach. More would only help next to the wall, where the field is gone.
const INFLATIONS: [f64; 8] = [1.0, 1.1, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0];
const ANGLES: usize = 24;

/// The radius in cells beyond which the stretched kernel is negligible.
pub fn stretched_reach(model: &Model, kernel: &Analytic, grid: &Grid, extent: &Extent, layer: &Layer) -> Result<f64> {
    if extent.reach.is_infinite() || !model.continues() {
        return Ok(extent.reach);
    }
    // Bonds of the outermost unknowns end beyond the wall, where the stretch is larger still.
    let alphas = layer.ramps.map(|ramp| ramp.alpha(ramp.wall() + (0.5 * extent.reach).min(ramp.width)));
    let steepest = alphas.iter().map(|alpha| alpha.arg()).fold(0.0, f64::max);
    ensure!(
        !matches!(model.kernel, Kernel::Gaussian { .. }) || steepest < FRAC_PI_4,
        Refused,
        "the layer turns the Gaussian kernel by {:.1} degrees, and past 45 degrees it grows without bound: choose z \
         with Im z at most half of Re z",
        steepest.to_degrees()
    );
    let radii = INFLATIONS.map(|factor| factor * extent.reach);
    let unit = extent.moment_within(extent.reach) / extent.reach.powi(grid.dim as i32 + 2);
    let (mut plain, mut stretched) = (100.0 * LOST_MOMENT * unit, [0.0f64; INFLATIONS.len()]);
    for node in Shape([grid.dim, grid.dim, ANGLES]).nodes() {
        let [a, b, turn] = node.map(|c| c as usize);
        if a == b && turn > 0 {
            continue;
        }
        let (sin, cos) = (PI * turn as f64 / ANGLES as f64).sin_cos();
        let along = |alpha: C64| {
            let mut direction = [ZERO; 3];
            (direction[b], direction[a]) = (sin.into(), alpha * cos);
            along_ray(kernel, grid, &radii, direction, [ZERO; 3])
        };
        plain = plain.max(along(1.0.into())?[0].norm());
        stretched.iter_mut().zip(along(alphas[a])?).for_each(|(largest, value)| *largest = largest.max(value.norm()));
    }
    ensure!(
        stretched[INFLATIONS.len() - 1] <= stretched[0].max(unit) && stretched[0].is_finite(),
        Refused,
        "the kernel grows without bound when the layer turns it by {:.1} degrees (a Gaussian does past 45 degrees): \
         choose z with a smaller Im z / Re z",
        steepest.to_degrees()
    );
    Ok(radii[stretched.iter().position(|&value| value <= 1.001 * plain).unwrap_or(INFLATIONS.len() - 1)])
}
