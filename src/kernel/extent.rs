//! How wide and how strong a kernel is on a grid, and whether a callback is what it claims to be.

use super::analytic::{Analytic, Pairs};
use super::model::{LOST_MOMENT, Model};
use super::profile::{Profile, sphere_area};
use crate::grid::{Grid, indices, squared_length};
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::{C64, ZERO};
use std::f64::consts::LN_2;

const PER_OCTAVE: f64 = 16.0;
/// A callback must be negligible in this many of the outermost sampled shells, which are the last 8% of its horizon.
const EDGE_SHELLS: usize = 2;

/// Lengths are in cells, and the kernel is multiplied by a cell's volume.
#[derive(Clone)]
pub struct Extent {
    pub reach: f64,
    /// The least and greatest root mean square radius of the second moment over the directions.
    pub widths: [f64; 2],
    pub warning: Option<Warning>,
    radii: Vec<f64>,
    /// The second moment of `|gamma|` inside each radius.
    moments: Vec<f64>,
}

/// Unit vectors along the axes and the diagonals, one of each opposite pair.
pub fn directions(dim: usize) -> Vec<[f64; 3]> {
    let range = |value: i64, unused: i64| std::array::from_fn(|a| if a < dim { value } else { unused });
    let steps = indices(range(-1, 0), range(2, 1)).filter(|&step| step > [0; 3]);
    steps.map(|step| step.map(|c| c as f64 / squared_length(step).sqrt())).collect()
}

/// The kernel between the points `centre -+ r direction / 2`.
pub fn along_ray(
    kernel: &Analytic,
    grid: &Grid,
    radii: &[f64],
    direction: [C64; 3],
    centre: [C64; 3],
) -> Result<Vec<C64>> {
    let mut pairs = Pairs::default();
    let squared: C64 = direction.iter().map(|c| c * c).sum();
    pairs.squared_distance = radii.iter().map(|r| squared * (r * r)).collect();
    for (end, sign) in pairs.ends.iter_mut().zip([-0.5, 0.5]) {
        *end = std::array::from_fn(|a| radii.iter().map(|r| centre[a] + direction[a] * (sign * r)).collect());
    }
    let mut values = vec![ZERO; radii.len()];
    kernel.evaluate(grid, &mut pairs, &mut values)?;
    Ok(values)
}

/// Distances up to `reach`, evenly spaced in their logarithm.
fn sample_radii(reach: f64, grid: &Grid) -> Vec<f64> {
    let largest = reach.min(1e6 * grid.diameter() / grid.h);
    let count = (PER_OCTAVE * (1e4 * largest.max(1.0)).log2()) as usize;
    (0..count).rev().map(|i| largest * (-(i as f64 + 0.5) / PER_OCTAVE).exp2()).collect()
}

/// The weight of one of those distances in the second moment.
fn measure(dim: usize, r: f64) -> f64 {
    sphere_area(dim) * r.powi(dim as i32 + 2) * LN_2 / PER_OCTAVE
}

/// The second moment of a profile's modulus in the shell around each of those distances.
fn shell_moments(profile: &Profile, grid: &Grid, radii: &[f64]) -> Vec<f64> {
    let half_shell = (0.5 / PER_OCTAVE).exp2();
    let sampled = |&r: &f64| profile.at(r * grid.h).abs() * grid.cell_volume() * measure(grid.dim, r);
    let integrated =
        |&r: &f64| absolute_moment(profile, r * grid.h / half_shell, r * grid.h * half_shell) / (grid.h * grid.h);
    if needs_integrals(profile) { radii.iter().map(integrated).collect() } else { radii.iter().map(sampled).collect() }
}

/// Point samples could miss a narrow feature, or take it for a wide one. None is sought without a horizon.
fn needs_integrals(profile: &Profile) -> bool {
    profile.has_features() && profile.outline.horizon.is_finite()
}

fn absolute_moment(profile: &Profile, low: f64, high: f64) -> f64 {
    profile.absolute_rule(low, high).map(|(_, moment)| moment).sum()
}

impl Extent {
    pub fn new(model: &Model, grid: &Grid) -> Result<Self> {
        let kernel = match (&model.analytic, &model.profile) {
            (Some(kernel @ Analytic::Callback { .. }), _) | (Some(kernel), None) => kernel,
            (_, Some(profile)) => return Self::of_profile(profile, grid),
            (None, None) => unreachable!("a kernel has a continuation or a profile"),
        };
        let horizon = model.outline.horizon;
        let reach = model.reach() / grid.h;
        let radii = sample_radii(reach, grid);
        let rays = probe(kernel, model.is_radial(), grid, &radii)?;
        if let Some(profile) = model.profile.as_ref().filter(|profile| needs_integrals(profile)) {
            let edge = horizon * (-(EDGE_SHELLS as f64) / PER_OCTAVE).exp2();
            let share = absolute_moment(profile, edge, horizon) / absolute_moment(profile, 0.0, horizon);
            return Ok(Self { warning: check_horizon(share)?, ..Self::of_profile(profile, grid)? });
        }
        ensure!(
            rays.iter().all(|ray| ray.iter().map(|value| value.re).sum::<f64>() >= 0.0),
            InvalidArgument,
            "the kernel callback's second moment is negative: it must be positive, or no outgoing wave exists"
        );
        let moduli: Vec<Vec<f64>> = rays.iter().map(|ray| ray.iter().map(|value| value.norm()).collect()).collect();
        let mut extent = Self::of_rays(reach, &moduli, radii)?;
        if horizon.is_finite() {
            let last = extent.moments.len() - 1;
            extent.warning = check_horizon(1.0 - extent.moments[last - EDGE_SHELLS] / extent.moments[last])?;
        }
        Ok(extent)
    }

    pub fn of_profile(profile: &Profile, grid: &Grid) -> Result<Self> {
        let reach = profile.reach(LOST_MOMENT) / grid.h;
        let radii = sample_radii(reach, grid);
        Self::of_rays(reach, &[shell_moments(profile, grid, &radii)], radii)
    }

    fn of_rays(reach: f64, rays: &[Vec<f64>], radii: Vec<f64>) -> Result<Self> {
        let shells = (0..radii.len()).map(|i| rays.iter().map(|ray| ray[i]).sum::<f64>() / rays.len() as f64);
        let moments: Vec<f64> =
            shells.scan(0.0, |sum, shell| Some(*sum + shell).inspect(|&next| *sum = next)).collect();
        let total = moments[radii.len() - 1];
        ensure!(
            total > 0.0 && total.is_finite(),
            InvalidArgument,
            "the kernel's second moment is {total:e} at the centre of the grid: it must be positive and finite"
        );
        let width = |ray: &Vec<f64>| {
            (ray.iter().zip(&radii).map(|(m, r)| m * r * r).sum::<f64>() / ray.iter().sum::<f64>()).sqrt()
        };
        let widths = rays.iter().map(width).fold([f64::INFINITY, 0.0], |[low, high], w| [low.min(w), w.max(high)]);
        let widths = if widths[0] > 1e3 { [f64::INFINITY; 2] } else { widths };
        Ok(Self { reach, widths, warning: None, radii, moments })
    }

    pub fn moment_within(&self, radius: f64) -> f64 {
        self.moments[self.radii.partition_point(|&r| r < radius).min(self.radii.len() - 1)]
    }
}

/// Each direction's share of the second moment at each radius.
fn probe(kernel: &Analytic, radial: bool, grid: &Grid, radii: &[f64]) -> Result<Vec<Vec<C64>>> {
    let ray = |direction: [f64; 3], sign: f64, centre: f64| -> Result<Vec<C64>> {
        let centre = grid.half_sides().map(|side| C64::from(centre * side));
        let values = along_ray(kernel, grid, radii, direction.map(|c| (sign * c).into()), centre)?;
        Ok(values.iter().zip(radii).map(|(value, &r)| value * measure(grid.dim, r)).collect())
    };
    let agree = |a: &[C64], b: &[C64]| {
        a.iter().zip(b).map(|(a, b)| (a - b).norm()).sum::<f64>() <= 1e-5 * a.iter().map(|a| a.norm()).sum::<f64>()
    };
    let mut rays: Vec<Vec<C64>> = Vec::new();
    for direction in directions(grid.dim) {
        let (central, aside) = (ray(direction, 1.0, 0.0)?, ray(direction, 1.0, 0.37)?);
        ensure!(
            agree(&aside, &ray(direction, -1.0, 0.37)?),
            Callback,
            "the kernel callback is not symmetric: gamma(x, y) must equal gamma(y, x)"
        );
        ensure!(
            !radial || agree(&aside, rays.first().unwrap_or(&central)),
            Callback,
            "the kernel callback is flagged radial, but depends on more than the distance: clear the flag"
        );
        rays.push(central);
    }
    Ok(rays)
}

/// `share` of the second moment lies in the last 8% of the horizon.
fn check_horizon(share: f64) -> Result<Option<Warning>> {
    let finding = format!(
        "the kernel callback is not negligible at its horizon: {:.2}% of its second moment lies just inside; widen \
         the horizon, or give a kernel that ends abruptly as a profile",
        100.0 * share
    );
    ensure!(share < 0.03, Refused, "{finding}");
    Ok((share > 1e-3).then(|| warning!(KernelAtHorizon, "{finding}")))
}
