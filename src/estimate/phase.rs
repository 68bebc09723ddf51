//! How far the discrete waves stray from the kernel's own, across the grid.

use crate::discretise::analysis::Analysis;
use crate::discretise::blend::share_of_alias;
use crate::discretise::scene::Scene;
use crate::geometry::space::Space;
use std::f64::consts::PI;

/// The phase that the wave gains or loses from one side of the grid to the other, in radians.
pub fn phase_error(scene: &Scene, space: &Space, analysis: &Analysis) -> f64 {
    let Scene {
        grid, statistics, ..
    } = scene;
    let across = (2.0 * space.layer.physical_radius(grid)).min(grid.diameter() / grid.h);
    let in_medium = if scene.medium.is_continued {
        across
    } else {
        statistics.size
    };
    // The error for each cell grows as the cube of the wavenumber, which a medium raises.
    let cells = across + (statistics.index.powi(3) - 1.0) * in_medium;
    analysis.drift.phase * cells.min(analysis.drift.damping.recip().abs())
}

/// The phase and the amplitude error together.
pub fn total_error(scene: &Scene, space: &Space, analysis: &Analysis) -> f64 {
    phase_error(scene, space, analysis).hypot(analysis.drift.amplitude)
}

/// The error of a symbol that is blended with its alias, which a medium's shorter waves feel.
pub fn blend_error(scene: &Scene) -> f64 {
    let statistics = &scene.statistics;
    let roots = scene.travelling_roots();
    let phases = roots.map(|root| root.wavenumber.re * scene.grid.h * statistics.index);
    phases
        .map(|phase| share_of_alias(phase.min(PI)) * (1.0 + phase * statistics.size))
        .sum()
}

/// With fewer nodes to a wavelength than `2 pi` over this, no method carries the wave.
const LARGEST_PHASE: f64 = 2.85;

/// The phase in a cell of the shortest wave that lasts for a wavelength, or else the rate at which the
/// field falls.
pub fn shortest_phase(scene: &Scene) -> f64 {
    let roots = scene.travelling_roots().map(|root| root.wavenumber);
    let lasting = roots
        .filter(|xi| xi.im < xi.re)
        .map(|xi| xi.re * scene.grid.h);
    let of_empty = lasting.reduce(f64::max);
    scene.statistics.index * of_empty.unwrap_or_else(|| scene.typical_phase().min(1.0))
}

/// A medium whose waves are too short for the grid acts as a wall, on a second grid too. What it should
/// let through is about twice the inverse of its index.
pub fn unresolved_error(scene: &Scene) -> f64 {
    match shortest_phase(scene) > LARGEST_PHASE {
        true => (2.0 / scene.statistics.index).min(1.0),
        false => 0.0,
    }
}
