//! The lattice method's empty medium, which keeps the kernel's own waves on a coarse grid.
//!
//! Each axis is closed into a [`Ring`](crate::geometry::ring), whose modes turn any stencil into
//! its symbol. Summing the response over them gives the Green's function. A radial kernel with no
//! changed bonds needs no stencil, and the free-space integral gives the limit of that sum sooner.

pub mod design;
mod line;
pub mod rings;
pub mod spectrum;
pub mod weights;

use super::free_space::{FreeSpace, Shortest};
use super::integral::Integral;
use super::integral::background::Background;
use crate::linalg::dissection::Region;
use crate::physics::material::cracks::Piece;
use crate::physics::scene::Scene;
use crate::scheme::springs::cutoff::Cutoff;
use line::LongLine;
use rings::SpringLattice;
use std::array::from_fn;
use std::sync::Arc;

/// The kernel is given springs, because it is not radial, bonds change, or a side is not open.
pub fn needs_springs(scene: &Scene) -> bool {
    scene.waves.is_none() || scene.bonds.change_any() || !scene.body.sides.are_all_open()
}

/// All that differs from the empty medium lies within the grid, with both ends of every bond.
pub fn is_bounded(scene: &Scene) -> bool {
    let whole = Region::whole(scene.grid.shape);
    let cells = Cutoff::new(scene).radius.ceil() as i64;
    // A scalar's cracks leave the bonds to nodes outside the grid as they are.
    let around = |piece: &Piece| {
        let own = Region {
            low: piece.low,
            high: from_fn(|a| {
                if a < scene.grid.dim {
                    piece.high[a] + 1
                } else {
                    1
                }
            }),
        };
        scene
            .body
            .sides
            .faces()
            .fold(own, |region, face| face.grown(region, cells))
    };
    let of_cracks = scene
        .solid()
        .into_iter()
        .flat_map(|_| scene.cracks.iter().map(around));
    let mut reached = scene
        .body
        .reached_by_nodes(cells)
        .into_iter()
        .chain(of_cracks);
    scene.body.sides.are_all_open() && reached.all(|own| own.overlap(whole) == Some(own))
}

/// It is solved as a [`structure`](super::structure), and not in the empty medium. A chain of the
/// caller's springs always is, since it may have backward waves.
pub fn is_structure(scene: &Scene) -> bool {
    !is_bounded(scene) || scene.grid.dim == 1 && scene.model.springs.is_some()
}

/// With a layer that leaves an error of at most `tolerance`.
pub fn background(scene: &Arc<Scene>, tolerance: f64) -> Box<dyn Background> {
    let medium: Box<dyn Background> = match needs_springs(scene) {
        false => Box::new(FreeSpace::new(scene, Shortest::Blended)),
        true => Box::new(SpringLattice::new(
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
