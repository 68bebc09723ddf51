//! Settings that are valid one by one, but that no method can honour together.

use super::remedies::{suits_free_space, suits_layer};
use super::settings::{Method, Settings};
use super::warnings::edge::strays;
use crate::geometry::layer::Stretching;
use crate::operator::Sparsity;
use crate::physics::scene::Scene;
use crate::support::error::{Result, ensure};
use crate::support::shape::add;

/// Only a kernel that is stretched in a Cartesian layer can take a medium along.
pub fn of_continued_medium(scene: &Scene, settings: &Settings) -> Result<()> {
    if !scene.medium.is_continued {
        return Ok(());
    }
    ensure!(
        scene.model.continues()
            || settings.options.stretch_smoothed && scene.model.analytic.is_some(),
        Refused,
        "the medium cannot continue into the layer, because this kernel cannot be stretched and \
         has a local exterior: use an exponential, Gaussian, fractional, tempered or callback \
         kernel, or make m 1 at the edge"
    );
    ensure!(
        settings.method == Method::Pml,
        Refused,
        "the medium cannot continue in the free-space method: use the PML method, or make m 1 at \
         the edge"
    );
    ensure!(
        settings.frozen.is_none_or(|design| !design.is_local),
        Refused,
        "the medium cannot continue into the frozen layer, which has a local exterior: unfreeze it"
    );
    ensure!(
        scene.grid.dim == 1 || settings.stretching() == Stretching::Cartesian,
        Refused,
        "the medium cannot continue into a polar layer: use a Cartesian one, or make m 1 at the \
         edge"
    );
    Ok(())
}

pub fn of_layer(scene: &Scene) -> Result<()> {
    let remedy = if suits_free_space(scene) {
        "use the free-space method (set_method)"
    } else {
        "lower k, since the free-space method takes neither changed bonds nor a medium that \
         continues"
    };
    ensure!(
        suits_layer(scene),
        Refused,
        "at k = {} the kernel carries backward waves, which no layer absorbs: {remedy}",
        scene.k.re
    );
    Ok(())
}

pub fn of_free_space(scene: &Scene) -> Result<()> {
    ensure!(
        !scene.bonds.change_any(),
        Refused,
        "the free-space method cannot change bonds: {}use the PML method for bond factors and \
         cracks",
        if suits_layer(scene) {
            ""
        } else {
            "lower k until no wave runs backward, and "
        }
    );
    Ok(())
}

/// A local row has no medium.
pub fn of_medium_in_corners(scene: &Scene, sparsity: &Sparsity) -> Result<()> {
    let Sparsity { space, core, .. } = sparsity;
    ensure!(
        *core == space.unknowns
            || strays(scene, space).all(|node| core.contains(add(node, space.origin()))),
        Refused,
        "the medium is not 1 in the corners of the grid, where a polar local exterior cannot \
         honour it: use a Cartesian layer"
    );
    Ok(())
}
