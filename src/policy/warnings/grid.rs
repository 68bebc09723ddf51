//! Whether the grid can carry the wave, and hold the body's thinnest walls.

use super::layer;
use crate::discretise::analysis::Analysis;
use crate::discretise::scene::Scene;
use crate::discretise::surfaces::TooThin;
use crate::policy::plan::Plan;
use crate::policy::settings::Method;
use crate::support::warning::{Warning, warning};
use std::f64::consts::PI;

/// The fewest nodes to a wavelength at which a second-order scheme means anything, and the fewest
/// that a spectral method needs: a little above the limit of aliasing.
const LEAST_NODES: f64 = 6.0;
const LEAST_SPECTRAL_NODES: f64 = 2.2;
/// With fewer, the lattice method blends a wave with its alias by more than 1e-4.
const LEAST_BLENDED_NODES: f64 = 3.0;
/// Where the wavelength is unknown but below two cells, the advice is to divide them by this.
const BLIND_REFINEMENT: f64 = 4.0;
/// With more absorption than this share, a spurious wave dies before it matters.
const ABSORBED: f64 = 0.1;

/// For a radial kernel. Any other has a wavenumber only once the scheme's waves are known.
pub fn of_settings(scene: &Scene, method: Method) -> Option<Warning> {
    let roots = scene.travelling_roots();
    // A wave that dies within a wavelength does not need to be resolved as one.
    let lasting = roots.map(|root| root.wavenumber).filter(|xi| xi.im < xi.re);
    resolution(scene, lasting.map(|xi| xi.re).reduce(f64::max)?, method)
}

/// Material between voids or cracks that holds no node is left out, and elements cannot bend or follow
/// a wall with one row of nodes. Each sharp corner has a little of both.
pub fn of_thin_material(scene: &Scene) -> Option<Warning> {
    let TooThin { lost, walls } = scene.body.surfaces.too_thin;
    let (volume, fault) = match lost > 1.0 {
        true => (lost, "lies between the nodes, and is left out"),
        false => (
            walls * f64::from(scene.is_local),
            "has only one row of nodes, and is too soft",
        ),
    };
    (scene.body.has_volumes && volume > 1.0).then(|| {
        warning!(
            UnresolvedScatterer,
            "material of the volume of {volume:.1} cells is so thin that it {fault}: use an h below \
             half of its thickness"
        )
    })
}

/// `shortest` is the largest wavenumber of the empty medium.
fn resolution(scene: &Scene, shortest: f64, method: Method) -> Option<Warning> {
    let least_nodes = match method {
        Method::Pml => LEAST_NODES,
        Method::Lattice => LEAST_BLENDED_NODES,
        _ => LEAST_SPECTRAL_NODES,
    };
    let wavelength = 2.0 * PI / (scene.statistics.index * shortest);
    let nodes = wavelength / scene.grid.h;
    (nodes < least_nodes).then(|| {
        warning!(
            CoarseGrid,
            "the grid has only {nodes:.2} nodes to the wavelength {wavelength:.3e}: use h <= \
             {:.3e}",
            wavelength / (2.0 * least_nodes)
        )
    })
}

pub fn of_plane_waves(plan: &Plan, analysis: &Analysis) -> Vec<Warning> {
    let scene = &*plan.scene;
    let mut warnings = if scene.waves.is_none() {
        without_dispersion(plan, analysis)
    } else {
        Vec::new()
    };
    // The lattice method refuses such a wave.
    warnings.extend(spurious_wave(scene, analysis).filter(|_| plan.layer.is_some()));
    warnings
}

/// What a radial kernel is warned of from its settings.
fn without_dispersion(plan: &Plan, analysis: &Analysis) -> Vec<Warning> {
    let scene = &*plan.scene;
    let Some(empty) = analysis.extremes else {
        let has_wave = scene.k.norm_sqr() < scene.saturation.mass && scene.k.im < scene.k.re;
        return Vec::from_iter(has_wave.then(|| {
            warning!(
                CoarseGrid,
                "the kernel carries a wave at this k, and it is too short for the grid: use h <= \
                 {:.3e}",
                scene.grid.h / BLIND_REFINEMENT
            )
        }));
    };
    let in_layer = scene.edge.map_or(empty, |edge| edge.scaled_from(empty));
    let coarse = resolution(scene, empty.shortest.re / scene.grid.h, plan.kind);
    let layers = plan.layer.iter();
    let weak = layers.flat_map(|layer| layer::absorption(scene, layer, in_layer));
    coarse.into_iter().chain(weak).collect()
}

fn spurious_wave(scene: &Scene, analysis: &Analysis) -> Option<Warning> {
    let level = scene.k.re * scene.k.re;
    let crossings = |direction: usize| {
        let is_above = analysis
            .samples
            .iter()
            .map(|sample| sample.discrete[direction] > level);
        is_above
            .clone()
            .zip(is_above.skip(1))
            .filter(|(before, after)| before != after)
            .count()
    };
    let expected = scene
        .waves
        .as_ref()
        .map_or(1, |waves| waves.dispersion.waves);
    (crossings(0).max(crossings(1)) > expected && scene.k.im < ABSORBED * scene.k.re).then(|| {
        warning!(
            CoarseGrid,
            "on this grid the kernel carries a further wave, which may run backward, and which the \
             layer is not made for: use a finer grid or a lower k"
        )
    })
}
