//! The integral of a kernel that has no real profile.

use super::analytic::Analytic;
use super::extent::along_ray;
use super::profile::{Outline, sphere_area};
use crate::grid::Grid;
use crate::support::error::Result;
use crate::support::{C64, ZERO};
use std::f64::consts::{LN_2, PI};

/// The radii are evenly spaced in their logarithm, where the trapezoidal rule converges fast.
const RADII_AN_OCTAVE: f64 = 8.0;
const OCTAVES: f64 = 48.0;
/// Enough for a few percent with a kernel that is five times as long as it is wide.
const DIRECTIONS: [usize; 3] = [1, 16, 64];

/// Unit vectors that cover half of the sphere evenly.
fn half_sphere(dim: usize) -> impl ExactSizeIterator<Item = [f64; 3]> {
    let count = DIRECTIONS[dim - 1];
    let golden_angle = PI * (3.0 - 5f64.sqrt());
    (0..count).map(move |i| {
        let share = (i as f64 + 0.5) / count as f64;
        let radius = (1.0 - share * share).sqrt();
        match dim {
            1 => [1.0, 0.0, 0.0],
            2 => [(PI * share).cos(), (PI * share).sin(), 0.0],
            _ => [radius * (golden_angle * i as f64).cos(), radius * (golden_angle * i as f64).sin(), share],
        }
    })
}

/// The integral of the real part of the kernel about the centre of the grid. It may be infinite.
pub fn at_centre(kernel: &Analytic, outline: &Outline, grid: &Grid) -> Result<f64> {
    let dim = grid.dim;
    if outline.singularity >= dim as f64 {
        return Ok(f64::INFINITY);
    }
    let farthest = outline.horizon.min(1e6 * grid.diameter()) / grid.h;
    let steps = 0..(OCTAVES * RADII_AN_OCTAVE) as usize;
    let radii: Vec<f64> = steps.map(|i| farthest * (-(i as f64 + 0.5) / RADII_AN_OCTAVE).exp2()).collect();
    let mut sum = 0.0;
    for direction in half_sphere(dim) {
        let values = along_ray(kernel, grid, &radii, direction.map(C64::from), [ZERO; 3])?;
        sum += values.iter().zip(&radii).map(|(value, r)| value.re * r.powi(dim as i32)).sum::<f64>();
    }
    Ok(sum * sphere_area(dim) * LN_2 / (RADII_AN_OCTAVE * half_sphere(dim).len() as f64))
}
