//! Settings that are valid one by one, but that no method can honour together.

use super::remedies::{suits_free_space, suits_layer};
use super::settings::{Method, Settings};
use super::warnings::edge::strays;
use crate::discretise::material::GridMaterial;
use crate::discretise::rows::Sparsity;
use crate::discretise::scene::Scene;
use crate::discretise::springs::cutoff::Cutoff;
use crate::dispersion::branch::Branch;
use crate::dispersion::roots::Regime;
use crate::dispersion::solid::Solid;
use crate::geometry::grid::Grid;
use crate::geometry::layer::Stretching;
use crate::geometry::sides::Side;
use crate::methods::green::lattice;
use crate::model::MediumSetting;
use crate::model::kernel::extent::{Extent, place_of_change};
use crate::model::kernel::prepared::PreparedKernel;
use crate::support::C64;
use crate::support::error::Error;
use crate::support::error::{Result, ensure, error};
use crate::support::shape::add;
use std::f64::consts::TAU;

/// A body whose stiffness differs from 1 by more than this factor everywhere is in other units.
const OTHER_UNITS: f64 = 10.0;
/// By dimension, the longest springs in cells, for a radial kernel and for any other. They take a
/// few seconds and a gigabyte.
const LONGEST_RADIAL_SPRING: [f64; 3] = [1e4, 1500.0, 120.0];
const LONGEST_SPRING: [f64; 3] = [5e3, 700.0, 64.0];
/// The longest bonds in cells where sides or nodes change them, and each kind of node holds all of its own.
const LONGEST_IN_NETWORK: [f64; 3] = [1000.0, 128.0, 24.0];
/// The share of `k^2` that rounding may change, which is then about the error of the field.
const MOST_ROUNDING: f64 = 1e-3;
/// In radians over one period. Rounding then leaves the phase nine digits.
const LARGEST_BLOCH_PHASE: f64 = 1e6;
/// With fewer nodes to a wavelength the wave stands still at the edge of the zone.
pub const LEAST_NODES_TO_A_WAVE: f64 = 2.2;

pub fn of_other_method(settings: &Settings, method: Method) -> Result<()> {
    match settings
        .lattice_only()
        .filter(|_| method != Method::Lattice)
    {
        Some(setting) => Err(error!(
            Refused,
            "only the lattice method can take {setting}: choose that or the automatic method \
             (set_method)"
        )),
        None => Ok(()),
    }
}

/// Every bond is looked at by itself for this `purpose`, so the kernel must end.
pub fn of_network(scene: &Scene, purpose: &str) -> Result<()> {
    let cutoff = Cutoff::new(scene);
    let most = LONGEST_IN_NETWORK[scene.grid.dim - 1];
    ensure!(
        !cutoff.fades() && cutoff.radius <= most,
        Refused,
        "for {purpose} the kernel must end within {most} cells and about nine wavelengths, and \
         this one {}: use a shorter kernel or a coarser grid",
        match scene.extent.reach {
            f64::INFINITY => "never ends".into(),
            cells => format!("reaches {cells:.0} cells"),
        }
    );
    Ok(())
}

fn of_bloch_phase(scene: &Scene) -> Result<()> {
    let sides = &scene.body.sides;
    for axis in (0..sides.dim).filter(|&axis| sides.is_periodic(axis)) {
        let period = scene.grid.h * scene.grid.shape.0[axis] as f64;
        ensure!(
            (sides.bloch[axis] * period).abs() <= LARGEST_BLOCH_PHASE,
            Refused,
            "the Bloch wavevector {:e} is so long that its phase is lost in rounding: take a whole \
             multiple of 2 pi / period = {:e} off it",
            sides.bloch[axis],
            TAU / period
        );
    }
    Ok(())
}

/// Only a kernel that is stretched in a Cartesian layer can take a medium along.
pub fn of_continued_medium(scene: &Scene, settings: &Settings, method: Method) -> Result<()> {
    if !scene.medium.is_continued {
        return Ok(());
    }
    ensure!(
        scene.solid().is_none(),
        Refused,
        "with medium_in_layer the medium of a solid cannot continue: unset it, and make the sides \
         continued (set_side)"
    );
    ensure!(
        scene.kernel.continues()
            || settings.options.stretch_smoothed && scene.kernel.analytic.is_some(),
        Refused,
        "the medium cannot continue into the layer, because this kernel cannot be stretched and \
         has a local exterior: use an exponential, Gaussian, fractional, tempered or callback \
         kernel, or make m 1 at the edge"
    );
    ensure!(
        method == Method::Pml,
        Refused,
        "with medium_in_layer the medium cannot continue in the free-space or the lattice method: \
         use the PML method, or unset it and make the sides continued (set_side)"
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

fn of_backward_branch(solid: &Solid) -> Result<()> {
    let is_backward = |&branch: &Branch| solid.of(branch).dispersion.regime() == Regime::Backward;
    let letters: Vec<&str> = Branch::BOTH
        .into_iter()
        .filter(is_backward)
        .map(Branch::letter)
        .collect();
    ensure!(
        letters.is_empty(),
        Refused,
        "at this k the solid carries backward {} waves, which no layer absorbs: lower k, or use a \
         shorter horizon",
        letters.join(" and ")
    );
    Ok(())
}

pub fn of_layer(scene: &Scene) -> Result<()> {
    scene.solid().map_or(Ok(()), of_backward_branch)?;
    let remedy = if suits_free_space(scene) {
        "use the free-space method (set_method)"
    } else {
        "lower k, since the free-space method takes neither changed bonds nor a medium that \
         continues, and only open sides"
    };
    ensure!(
        suits_layer(scene),
        Refused,
        "the kernel carries backward waves at k = {}, which no layer absorbs: {remedy}",
        scene.k.re
    );
    Ok(())
}

/// An open side does not share units of the caller's own.
fn of_units(scene: &Scene) -> Result<()> {
    let values = scene
        .bonds
        .stiffness
        .iter()
        .flat_map(|values| values.iter());
    let mut of_material = values.filter(|&&e| e > 0.0);
    let Some(first) = of_material
        .clone()
        .next()
        .filter(|_| scene.body.sides.any(Side::Open))
    else {
        return Ok(());
    };
    ensure!(
        of_material.any(|e| e.max(e.recip()) <= OTHER_UNITS),
        Refused,
        "the stiffness is {first:.3e} and nowhere near 1, but beyond an open side lies the empty medium \
         with the stiffness 1: if the material is to go on, make the open sides continued (set_side); if it is \
         a block in the empty medium, enlarge the grid past it"
    );
    Ok(())
}

pub fn of_lattice(scene: &Scene) -> Result<()> {
    ensure!(
        !scene.medium.is_continued,
        Refused,
        "the medium cannot continue in the lattice method: use the PML method"
    );
    of_layer(scene)?;
    of_units(scene)?;
    if !lattice::needs_springs(scene) {
        return Ok(());
    }
    if scene.solid().is_some() {
        of_network(
            scene,
            "a solid with changed bonds or with sides that are not open",
        )?;
    } else if scene.bonds.need_network() || lattice::is_structure(scene) {
        of_network(
            scene,
            "sides that are not open, a stiffness, fixed nodes or the volume correction",
        )?;
    }
    ensure!(
        !lattice::is_structure(scene) || scene.rounding() <= MOST_ROUNDING,
        Refused,
        "the wave is so long that k^2 is lost in the rounding of the bonds: multiply k, or h and \
         the horizon, by at least {:.1e}",
        (scene.rounding() / MOST_ROUNDING).sqrt()
    );
    of_bloch_phase(scene)?;
    let Scene { grid, kernel, .. } = scene;
    if let Some(analytic) = kernel.analytic.as_ref().filter(|_| scene.waves.is_none())
        && let Some(place) = place_of_change(analytic, grid, &scene.extent)?
    {
        return Err(error!(
            Refused,
            "the lattice method needs a kernel that depends only on x - y, and around {:.3?} the \
             callback is not what it is at the centre of the grid: use the PML method, with a \
             layer set by hand",
            &place[..grid.dim]
        ));
    }
    let roots = scene.travelling_roots();
    for xi in roots.map(|root| root.wavenumber).filter(|xi| xi.im < xi.re) {
        let nodes = TAU / (xi.re * grid.h);
        ensure!(
            nodes >= LEAST_NODES_TO_A_WAVE,
            Refused,
            "the grid has only {nodes:.2} nodes to the wavelength, and no bonds can carry that \
             wave: use h <= {:.3e}",
            0.5 * grid.h * nodes / LEAST_NODES_TO_A_WAVE
        );
    }
    let cells = Cutoff::new(scene).radius;
    let most = if scene.waves.is_some() {
        LONGEST_RADIAL_SPRING
    } else {
        LONGEST_SPRING
    }[grid.dim - 1];
    ensure!(
        cells <= most,
        Refused,
        "the lattice method would need bonds {cells:.0} cells long for this kernel and its wave, \
         and allows {most}: use a coarser grid, or the PML method"
    );
    Ok(())
}

pub fn of_free_space(scene: &Scene) -> Result<()> {
    scene.radial_waves()?;
    ensure!(
        !scene.bonds.change_any(),
        Refused,
        "the free-space method cannot change bonds: {}use the lattice or the PML method for bond \
         factors and cracks",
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

/// A body whose motion would not be real, or would not start from rest.
pub fn of_pulse(grid: &Grid, material: &GridMaterial, kernel: &PreparedKernel) -> Result<()> {
    ensure!(
        Extent::new(kernel, grid)?.is_real,
        Refused,
        "the kernel callback is complex at real distances, and a body with that at every frequency \
         would move before it is struck: for a pulse make it real"
    );
    let GridMaterial { medium, sides, .. } = material;
    let is_unfit = |m: &C64| m.im != 0.0 || m.re < 0.0;
    let unfit = match medium {
        MediumSetting::Empty => None,
        MediumSetting::Values(values) => values.iter().copied().find(is_unfit),
        MediumSetting::Mixture(mixture) => mixture.materials().find(is_unfit),
    };
    if let Some(m) = unfit {
        return Err(error!(
            Refused,
            "the medium has the value {m}, and a body with that at every frequency would move \
             before it is struck, or blow up: for a pulse make m real and not negative, and use \
             fixed nodes for a hard obstacle"
        ));
    }
    ensure!(
        !sides.has_bloch_phase(),
        Refused,
        "with the Bloch wavevector {:?} the motion would not be real: make it 0 for a pulse",
        &sides.bloch[..sides.dim]
    );
    Ok(())
}

/// For a call on the extended box or on the matrix.
pub fn no_layer() -> Error {
    error!(
        Refused,
        "the free-space and the lattice method have no layer on the grid and no matrix: use the \
         PML method"
    )
}

/// The free-space method has no choice of solver.
pub fn of_solver_info(method: Method) -> Result<()> {
    if method == Method::FreeSpace {
        Err(no_layer())
    } else {
        Ok(())
    }
}
