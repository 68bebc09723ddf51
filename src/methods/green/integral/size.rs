//! How large the support is.

use super::background::GreenForecast;
use super::contrast::Contrast;
use super::equation::working_region;
use crate::discretise::bonds::BondChanges;
use crate::discretise::rows::Sparsity;
use crate::discretise::scene::Scene;
use crate::linalg::dissection::Region;
use crate::support::ONE;
use crate::support::memory::Footprint;
use crate::support::shape::{Shape, add};

#[derive(Clone, Copy)]
pub struct SupportSize {
    /// The unknowns on the support, so a node counts once for each of its components.
    pub nodes: f64,
    /// The box that GMRES works on.
    pub region: Region,
    /// The bytes of the changed bonds.
    pub bonds: f64,
}

/// The unknowns at each node of the support. Only changed bonds need a pressure.
pub fn unknowns_on_support(scene: &Scene) -> usize {
    match scene.bonds.change_any() {
        true => scene.unknowns().count,
        false => scene.components().count,
    }
}

/// A box to iterate on that holds the support, for bonds that are so many `cells` long.
pub fn bounds_of_support(scene: &Scene, cells: i64) -> Region {
    let (grid, cells) = (scene.grid.shape, cells + scene.body.spread());
    let confines = scene.body.confines.unwrap_or(Region::whole(grid));
    let medium = scene.medium.values().unwrap_or_default();
    let lines = medium.chunks(grid.0[0]).enumerate();
    let ends_of_medium = lines.flat_map(|(line, values)| {
        let first = values.iter().position(|&m| m != ONE);
        let last = values.iter().rposition(|&m| m != ONE);
        let node = move |i: usize| add(grid.line_start(line), [i as i64, 0, 0]);
        first.into_iter().chain(last).map(node)
    });
    let ends_of_cracks = scene.cracks.iter().flat_map(|piece| {
        let ends = [piece.low.map(|c| c - cells), piece.high.map(|c| c + cells)];
        ends.map(|end| std::array::from_fn(|a| end[a].clamp(confines.low[a], confines.high[a] - 1)))
    });
    let reached = scene.body.reached_by_nodes(cells);
    let in_grid = reached.and_then(|region| region.overlap(confines));
    let ends_of_nodes = in_grid.iter().flat_map(Region::corners);
    let bounds = Region::around(ends_of_medium.chain(ends_of_cracks).chain(ends_of_nodes));
    working_region(grid, bounds.filter(|_| scene.bonds.factor.is_none()))
}

impl SupportSize {
    /// An upper bound, from before any bond has been looked at.
    pub fn at_most(scene: &Scene, sparsity: &Sparsity) -> Self {
        let region = bounds_of_support(scene, sparsity.longest_offset());
        let medium = scene.medium.values().unwrap_or_default();
        let of_medium = medium.iter().filter(|&&m| m != ONE).count() as f64;
        let nodes = of_medium + BondChanges::most_rows(scene, sparsity);
        Self {
            nodes: nodes.min(region.shape().len() as f64) * unknowns_on_support(scene) as f64,
            region,
            bonds: BondChanges::most_bytes(scene, sparsity),
        }
    }

    /// The memory of the operator on a `grid`, without the changed bonds.
    pub fn footprint(self, grid: Shape, green: GreenForecast) -> Footprint {
        let contrast = Footprint::holding(Contrast::bytes_of_nodes(self.nodes));
        let both = green.whole.followed_by(contrast);
        match self.region.shape() == grid {
            true => both,
            false => Footprint {
                // The two convolutions never run at once.
                borrowed: both.borrowed,
                ..both.followed_by(green.part)
            },
        }
    }
}
