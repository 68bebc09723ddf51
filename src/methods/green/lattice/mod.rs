//! The lattice method's empty medium, which keeps the kernel's own waves on a coarse grid.
//!
//! Each axis is closed into a [`Ring`](crate::geometry::ring), whose modes turn any stencil into
//! its symbol. Summing the response over them gives the Green's function. A radial kernel with no
//! changed bonds needs no stencil, and the free-space integral gives the limit of that sum sooner.

mod broadband;
mod condensed;
pub mod design;
mod line;
pub mod rings;
pub mod spectrum;
pub mod weights;

use super::free_space::{FreeSpace, Shortest};
use super::integral::Integral;
use super::integral::background::Background;
use super::integral::size::bounds_of_support;
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use condensed::Condensed;
use line::LongLine;
use rings::SpringLattice;
use std::sync::Arc;

/// What the method is asked for, besides the scene.
#[derive(Clone)]
pub struct Request {
    /// The relative error that its layer may leave.
    pub tolerance: f64,
    pub tuning: Tuning,
    /// The layers are also to hold guided modes that reach far beyond the grid.
    pub resolves_modes: bool,
}

/// Wavenumbers that springs are to serve.
#[derive(Clone, Copy)]
pub struct Band {
    /// From `low` to `high` they are to be accurate.
    pub low: f64,
    pub high: f64,
    /// Up to `top` they are to carry no wave that the kernel lacks.
    pub top: f64,
}

/// Which waves the springs are fitted to, where they are fitted.
#[derive(Clone, Default)]
pub enum Tuning {
    /// The waves at the scene's `k`.
    #[default]
    AtWavenumber,
    /// All that the grid resolves well. The springs then depend on the kernel and on `h` alone, and
    /// not on which wavenumbers a call happens to ask for.
    Broadband,
    /// The waves of one band, which few weights follow more closely. That is for a body without
    /// surfaces, where only their symbol counts. Any other gets the broadband springs.
    Band(Band),
    /// These springs are taken as they are. With the same springs at every `k`, the field is an
    /// analytic function of it.
    Shared(Arc<Springs>),
}

/// The kernel is given springs, because it is not radial, bonds change, or a side is not open.
pub fn needs_springs(scene: &Scene) -> bool {
    scene.waves.is_none() || scene.bonds.change_any() || !scene.body.sides.are_all_open()
}

/// Whether the scene is solved as a [`structure`](super::structure), and not in the empty medium. A
/// line of the caller's springs always is, since it may have backward waves.
pub fn is_structure(scene: &Scene) -> bool {
    !scene.is_bounded() || scene.grid.dim == 1 && scene.kernel.springs.is_some()
}

/// The empty medium.
pub fn background(scene: &Arc<Scene>, request: &Request) -> Box<dyn Background> {
    let scene = scene.clone();
    let is_fitted = scene.bonds.change_any();
    let medium: Box<dyn Background> = match needs_springs(&scene) {
        false => Box::new(FreeSpace::new(&scene, Shortest::Blended)),
        true => Box::new(SpringLattice::new(scene.clone(), is_fitted, request)),
    };
    match scene.grid.dim == 1 && scene.extent.reach.is_finite() {
        true => Box::new(LongLine { scene, medium }),
        false => medium,
    }
}

/// The empty medium of a state-based solid, if its changed bonds lie well within the grid.
fn condensed(scene: &Arc<Scene>, request: &Request) -> Option<Box<dyn Background>> {
    if !scene.has_pressure() || !scene.bonds.change_any() {
        return None;
    }
    let medium = SpringLattice::new(scene.clone(), true, request);
    let cells = medium.reach().ceil() as i64;
    let region = bounds_of_support(scene, cells);
    scene
        .holds(region, cells)
        .then(|| Box::new(Condensed { medium, region }) as Box<dyn Background>)
}

pub fn discretise(scene: &Arc<Scene>, request: &Request) -> Integral {
    let positive = Box::new(SpringLattice::new(scene.clone(), true, request));
    let medium = condensed(scene, request).unwrap_or_else(|| background(scene, request));
    Integral::new(scene.clone(), medium, Some(positive))
}
