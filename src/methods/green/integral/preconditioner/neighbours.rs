//! What cracks and bond factors do to the bonds between neighbours, which stand for all bonds in a
//! compact stencil.

use crate::discretise::bonds::BondChanges;
use crate::discretise::material::factors::Factor;
use crate::discretise::material::sites::Site;
use crate::discretise::material::statistics::ContrastStatistics;
use crate::discretise::rows::{Entries, Sparsity};
use crate::discretise::scene::Scene;
use crate::geometry::window::Reach;
use crate::linalg::dissection::Region;
use crate::linalg::stencil::Span;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::{C64, ONE, ZERO};
use std::sync::Arc;

pub struct Neighbours {
    scene: Arc<Scene>,
    /// Each entry is its bond's factor less 1, before the caller's stiffness is applied.
    changes: BondChanges,
    /// A box that holds every changed bond, also the longer ones.
    pub region: Region,
}

struct UnitBonds;

impl Entries for UnitBonds {
    fn entry(&self, _node: Index, _offset: Index) -> C64 {
        ONE
    }
}

/// The offsets of a node's neighbours.
pub fn offsets(dim: usize) -> impl Iterator<Item = Index> {
    let cube = Span::cube(dim, 1, false);
    cube.offsets().filter(|&offset| offset != [0; 3])
}

impl Neighbours {
    /// `None` if there are no changes among `all` the bonds.
    pub fn new(
        scene: &Arc<Scene>,
        sparsity: &Sparsity,
        all: &BondChanges,
        budget: Budget,
    ) -> Result<Option<Self>> {
        let nodes = || all.rows().map(|(place, _)| scene.grid.shape.node(place));
        let Some(region) = Region::around(nodes()) else {
            return Ok(None);
        };
        let compact = Sparsity {
            // The hat of a node reaches a cell further, so this tiny ball holds the neighbours.
            reach: Reach::Ball(0.01),
            ..*sparsity
        };
        Ok(Some(Self {
            scene: scene.clone(),
            changes: BondChanges::new(
                scene,
                &compact,
                (&UnitBonds, Factor::Unweighted),
                nodes(),
                budget,
            )?,
            region,
        }))
    }

    pub fn factor(&self, node: Index, offset: Index) -> f64 {
        let other = add(node, offset);
        match self.region.contains(node) && self.region.contains(other) {
            true => (1.0 + self.changes.entry(node, offset).re) * self.of_stiffness(node, other),
            false => 1.0,
        }
    }

    /// A bond's factor from the stiffness at its ends. Voids and fixed nodes are cut loose from the
    /// others, and are the empty medium among themselves.
    fn of_stiffness(&self, node: Index, other: Index) -> f64 {
        let [site, other] = [node, other].map(|node| self.scene.body.site(node));
        match [site.is_live(), other.is_live()] {
            [true, true] => site.joined_to(other),
            [first, second] => f64::from(first == second),
        }
    }

    /// The mean factor of a node's whole bonds. A broken one makes a surface, and softens nothing.
    pub fn stiffness(&self, node: Index) -> f64 {
        if !self.region.contains(node) {
            return 1.0;
        }
        let whole = offsets(self.scene.grid.dim)
            .map(|offset| self.factor(node, offset))
            .filter(|&b| b > 0.0);
        let [count, sum] = whole.fold([0.0; 2], |[count, sum], b| [count + 1.0, sum + b]);
        if count > 0.0 { sum / count } else { 1.0 }
    }

    /// The contrast statistics of the medium `1 / stiffness`, which has the same waves.
    pub fn statistics(&self, scene: &Scene) -> ContrastStatistics {
        let is_changed = |&node: &Index| {
            self.changes.entry(node, [0; 3]) != ZERO || scene.body.site(node) != Site::EMPTY
        };
        let changed = self.region.nodes().filter(is_changed);
        let media = changed.map(|node| C64::from(self.stiffness(node).recip()));
        ContrastStatistics::of_values(scene.grid.dim, media, scene.waves.as_ref())
    }
}
