//! The doubts about one source, which is on the extended box.

use crate::discretise::scene::Scene;
use crate::estimate::roughness::Roughness;
use crate::estimate::wall::largest_between;
use crate::geometry::domain::Domain;
use crate::geometry::space::Space;
use crate::linalg::dissection::Region;
use crate::support::C64;
use crate::support::warning::{Warning, warning};

/// A source is cut off if it keeps this share of its peak at the edge.
const CUT_OFF: f64 = 2e-3;
/// The advised spacing gives a source this inverse width.
const ADVISED_ROUGHNESS: f64 = 0.4;

/// `f` has the peak 1.
pub fn source_at_edge(scene: &Scene, space: &Space, f: &[C64]) -> Option<Warning> {
    let physical = space.physical();
    let sides = &scene.body.sides;
    let of_component = |f: &[C64]| match sides.are_all_open() {
        true => largest_between(&Domain::whole(space.shape()), &physical, f),
        false => {
            let grid = Region::whole(space.shape());
            let nodes = sides.exits().flat_map(|face| face.of(grid).nodes());
            nodes
                .map(|node| f[grid.flat(node)].norm())
                .fold(0.0, f64::max)
        }
    };
    let at_edge = f
        .chunks(space.shape().len())
        .map(of_component)
        .fold(0.0, f64::max);
    let edge = if physical.is_ball() {
        "outside the ball that a polar layer leaves physical"
    } else {
        "at the edge of the grid"
    };
    (at_edge > CUT_OFF).then(|| {
        warning!(
            SourceAtEdge,
            "the source still has {:.2}% of its peak {edge}, where it is cut off: use a larger \
             grid",
            100.0 * at_edge
        )
    })
}

/// The estimate leaves out the nodes near such a source.
pub fn rough_source(scene: &Scene, roughness: &Roughness) -> Option<Warning> {
    roughness.is_aliased().then(|| {
        warning!(
            RoughSource,
            "the source varies over {:.1} cells, too fast for the grid, so the field near it is \
             not accurate: unless it is a point source, which no grid resolves, use h <= {:.3e}",
            roughness.b.recip(),
            scene.grid.h * ADVISED_ROUGHNESS / roughness.b
        )
    })
}
