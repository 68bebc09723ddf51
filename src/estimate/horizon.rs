//! The soft surfaces of a kernel that is too short for the grid, and is solved as the local one.

use crate::discretise::scene::Scene;
use crate::geometry::sides::Side;
use crate::linalg::dissection::Region;

/// A surface lacks the bonds that would cross it, as if it lacked material of half their mean length
/// across it. That is this share of the kernel's root mean square radius: `2 / (3 pi)` for a scalar in
/// 2D, and a little less in 3D and in a solid.
const MISSING_DEPTH: f64 = 0.2;

/// The missing depth changes a wave along a surface by its share of the wavelength over `2 pi`, or of
/// half a plate's thickness. That builds up with the phase along the longest surface.
pub fn soft_surface_error(scene: &Scene) -> f64 {
    if !(scene.is_local && (scene.has_ends() || scene.bonds.stiffness.is_some())) {
        return 0.0;
    }
    let (shape, sides) = (scene.grid.shape, &scene.body.sides);
    let ends = || {
        let faces = sides.faces();
        faces.filter(|&face| matches!(sides.at(face), Side::Free | Side::Fixed))
    };
    let changed = scene.body.reached(0, true);
    let changed = changed.and_then(|region| region.overlap(Region::whole(shape)));
    let of_flaws = changed.map_or(0, |region| {
        let lengths = (0..sides.dim).map(|axis| region.high[axis] - region.low[axis]);
        lengths.max().unwrap_or(0)
    });
    let along_sides = ends().flat_map(|face| (0..sides.dim).filter(move |&a| a != face.axis));
    let length = along_sides
        .map(|a| shape.0[a])
        .fold(of_flaws as usize, usize::max);
    let widths = ends().map(|face| shape.0[face.axis]);
    let thickness = widths
        .chain([of_flaws as usize])
        .filter(|&cells| cells > 0)
        .min();
    let phase = scene.typical_phase();
    let rate = thickness.map_or(phase, |cells| phase.max(2.0 / cells as f64));
    MISSING_DEPTH * scene.extent.widths[1] * rate * (0.7 * phase * length as f64).max(2.0)
}
