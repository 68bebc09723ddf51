//! The lattice method's empty medium, which keeps the kernel's own waves on a coarse grid.
//!
//! Each axis is closed into a [`Ring`](crate::geometry::ring), whose modes turn any stencil into
//! its symbol. Summing the response over them gives the Green's function. A radial kernel with no
//! changed bonds needs no stencil, and the free-space integral gives the limit of that sum sooner.

mod design;
mod line;
mod rings;
mod spectrum;
mod weights;

use super::free_space::{FreeSpace, Shortest};
use super::integral::Integral;
use super::integral::background::Background;
use crate::physics::scene::Scene;
use line::LongLine;
use rings::SpringLattice;
use std::sync::Arc;

/// The kernel is given springs, because it is not radial or because bonds change.
pub fn needs_springs(scene: &Scene) -> bool {
    scene.waves.is_none() || scene.bonds.change_any()
}

/// With a layer that leaves an error of at most `tolerance`.
pub fn background(scene: &Arc<Scene>, tolerance: f64) -> Box<dyn Background> {
    let medium: Box<dyn Background> = match &scene.waves {
        Some(waves) if !needs_springs(scene) => {
            Box::new(FreeSpace::new(scene, waves, Shortest::Blended))
        }
        _ => Box::new(SpringLattice::new(
            scene.clone(),
            scene.bonds.change_any(),
            tolerance,
        )),
    };
    match scene.grid.dim == 1 && scene.extent.reach.is_finite() {
        true => Box::new(LongLine::new(scene.clone(), medium)),
        false => medium,
    }
}

pub fn discretise(scene: &Arc<Scene>, tolerance: f64) -> Integral {
    let positive = Box::new(SpringLattice::new(scene.clone(), true, tolerance));
    Integral::new(scene.clone(), background(scene, tolerance), Some(positive))
}
