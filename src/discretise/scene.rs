//! The continuous problem on the caller's grid, before any method is chosen.

use super::material::averaging::Averaging;
use super::material::body::Body;
use super::material::edge::Edge;
use super::material::medium::Medium;
use super::material::reference::{ReferenceMaterial, lead_ratios};
use super::material::saturation::Saturation;
use super::material::statistics::ContrastStatistics;
use super::material::{BondSettings, GridMaterial, cracks};
use super::springs::cutoff::Cutoff;
use crate::dispersion::roots::{Root, bracketed_root};
use crate::dispersion::solid::Solid;
use crate::dispersion::waves::{Carried, Waves, not_radial};
use crate::geometry::grid::Grid;
use crate::geometry::sides::Side;
use crate::linalg::components::Components;
use crate::linalg::dissection::Region;
use crate::model::kernel::extent::Extent;
use crate::model::kernel::mass;
use crate::model::kernel::prepared::PreparedKernel;
use crate::support::C64;
use crate::support::error::Result;
use std::f64::consts::PI;
use std::sync::Arc;

/// No kernel reaches further than this many octaves of cells.
const OCTAVES: i32 = 40;
/// A wave with a smaller `xi h` than this is as good as constant on any grid.
const LEAST_PHASE: f64 = 1e-12;

pub struct Scene {
    pub grid: Grid,
    /// With no open side, `k` is rescaled to the body's [`ReferenceMaterial`] and differs from the
    /// `given_k`. The whole equation is then divided by that material's `unit_stiffness`.
    pub k: C64,
    pub given_k: C64,
    pub unit_stiffness: f64,
    pub kernel: Arc<PreparedKernel>,
    pub carried: Carried,
    /// Present if the kernel is real and radial. For a solid they are the S waves.
    pub waves: Option<Waves>,
    pub extent: Extent,
    pub saturation: Saturation,
    pub medium: Medium,
    pub statistics: ContrastStatistics,
    /// Present if the medium goes on beyond the grid.
    pub edge: Option<Edge>,
    pub bonds: BondSettings,
    pub cracks: Vec<cracks::Piece>,
    pub body: Body,
    /// The kernel is too short for bonds between nodes, so the rows come from
    /// [`elements`](super::elements).
    pub is_local: bool,
}

impl Scene {
    /// With `continued`, the medium's values at the edge of the grid go on for ever.
    pub fn new(
        grid: Grid,
        k: C64,
        kernel: Arc<PreparedKernel>,
        mut carried: Carried,
        material: &GridMaterial,
        continued: bool,
    ) -> Result<Self> {
        let mut extent = Extent::new(&kernel, &grid)?;
        if let Some(solid) = carried.solid() {
            let d = grid.dim as f64;
            extent = extent.times(solid.branches.strengths.of_bonds * (d + 2.0) / d);
        }
        let saturation = Saturation::new(match carried.shortest() {
            Some(waves) => waves.symbol.limit,
            None => mass::at_centre(&kernel, &grid)?,
        });
        let mut body = Body::new(grid, material.sides, &material.bonds)?;
        body.has_volumes = kernel.springs.is_none();
        let mut medium = Medium::new(&material.medium, &body, k, saturation, continued)?;
        let cracks = cracks::pieces(material.bonds.crack_vertices(), &grid, &body.sides)?;
        let given_k = k;
        let reference = ReferenceMaterial::of(&medium, &body)?;
        let k = k * reference.ratio.sqrt();
        if reference != ReferenceMaterial::EMPTY {
            medium = medium.divided(reference.ratio * reference.stiffness, &body)?;
            body.divide_stiffness(reference.stiffness)?;
            carried = carried.at(k)?;
        }
        let waves = carried.shortest().cloned();
        // Only a kernel that can be stretched takes a medium along, so no other needs its waves.
        let edge_waves = waves.as_ref().filter(|_| kernel.analytic.is_some());
        let edge = medium
            .is_continued
            .then(|| Edge::new(&medium, k, saturation, edge_waves));
        let mut scene = Self {
            is_local: waves.is_some() && extent.is_local(),
            statistics: ContrastStatistics::new(&medium, &body, waves.as_ref()),
            edge: edge.transpose()?,
            bonds: body.bonds.clone(),
            unit_stiffness: reference.stiffness,
            grid,
            k,
            given_k,
            body,
            kernel,
            carried,
            waves,
            extent,
            saturation,
            medium,
            cracks,
        };
        scene.body.confines = scene.holds_changes().then_some(Region::whole(grid.shape));
        Ok(scene)
    }

    /// The scene for a method in which each node stands for its cell.
    pub fn on_whole_cells(mut self) -> Self {
        (self.body.has_volumes, self.is_local) = (false, false);
        self
    }

    /// Whether the grid holds a `region` with so many `cells` around it.
    pub fn holds(&self, region: Region, cells: i64) -> bool {
        let faces = self.body.sides.faces();
        let grown = faces.fold(region, |region, face| face.grown(region, cells));
        grown.overlap(Region::whole(self.grid.shape)) == Some(grown)
    }

    /// Whether both ends of every changed bond lie in the grid. A scalar's cracks leave the bonds that
    /// lead out of it whole.
    fn holds_changes(&self) -> bool {
        let cells = || Cutoff::new(self).radius.ceil() as i64;
        let reached = || self.body.reached(cells(), self.solid().is_some());
        self.body.sides.are_all_open()
            && (!self.bonds.change_any() || reached().is_none_or(|region| self.holds(region, 0)))
    }

    /// All that differs from the empty medium lies within the grid.
    pub fn is_bounded(&self) -> bool {
        self.body.confines.is_some()
    }

    /// What a mixture was averaged with, in the caller's units.
    pub fn averaging(&self) -> Averaging<'_> {
        Averaging {
            k: self.given_k,
            saturation: self.saturation,
            stiffness: self.bonds.stiffness.as_deref().map(Vec::as_slice),
            unit: self.unit_stiffness,
        }
    }

    pub fn solid(&self) -> Option<&Solid> {
        self.carried.solid()
    }

    /// The components of a source and of its field.
    pub fn components(&self) -> Components {
        self.solid()
            .map_or(Components::SCALAR, |_| Components::vector(self.grid.dim))
    }

    /// The unknowns at each node where bonds are looked at one by one. A state-based solid also
    /// has its pressure, so that no row reaches further than a bond.
    pub fn unknowns(&self) -> Components {
        match self.has_pressure() {
            true => self.components().and_scalar(),
            false => self.components(),
        }
    }

    pub fn has_pressure(&self) -> bool {
        !self.is_local && self.solid().is_some_and(Solid::is_state_based)
    }

    /// The number of values in a field on the grid.
    pub fn field_length(&self) -> usize {
        self.components().count * self.grid.shape.len()
    }

    /// The places in such a field of the voids and the fixed nodes.
    pub fn dead_places(&self) -> impl Iterator<Item = usize> + '_ {
        let starts = (0..self.field_length()).step_by(self.grid.shape.len());
        starts.flat_map(|start| self.body.dead_places().map(move |place| start + place))
    }

    /// Whether changed bonds must be looked at together with all others of their nodes.
    pub fn needs_network(&self) -> bool {
        self.bonds.need_network()
            || (self.is_local || self.solid().is_some()) && self.bonds.change_any()
    }

    /// Whether some node has other bonds than in the unbounded medium.
    pub fn has_surfaces(&self) -> bool {
        let sides = &self.body.sides;
        self.bonds.change_any() || sides.any(Side::Free) || sides.any(Side::Fixed)
    }

    /// Whether the material ends at a side, a crack, a void or a fixed node.
    pub fn has_ends(&self) -> bool {
        let sides = &self.body.sides;
        sides.any(Side::Free)
            || sides.any(Side::Fixed)
            || !self.cracks.is_empty()
            || self.dead_places().next().is_some()
    }

    /// The empty medium's real roots on every branch, if the kernel has a dispersion relation.
    pub fn travelling_roots(&self) -> impl Iterator<Item = &Root> {
        let branches = self.carried.branches().iter();
        branches.flat_map(|waves| &waves.dispersion.travelling)
    }

    pub fn radial_waves(&self) -> Result<&Waves> {
        self.waves.as_ref().ok_or_else(|| not_radial(&self.kernel))
    }

    /// The least and the greatest `Re m` over the stiffness that go on for ever and carry waves.
    pub fn lead_ratios(&self) -> Option<[f64; 2]> {
        lead_ratios(&self.medium, &self.body)
    }

    /// Whether the kernel is springs, so that the grid is the model itself and resolves everything.
    pub fn is_discrete(&self) -> bool {
        self.kernel.springs.is_some()
    }

    /// The least stiffness that is no void and the greatest, or 1 if that is further out.
    pub fn stiffness_range(&self) -> [f64; 2] {
        let at_nodes = self
            .bonds
            .stiffness
            .iter()
            .flat_map(|values| values.iter().copied());
        let riders = self.body.surfaces.all_riders().iter();
        let values = at_nodes.chain(riders.map(|rider| rider.site.stiffness / self.body.unit));
        let widen = |[least, most]: [f64; 2], e: f64| [least.min(e), most.max(e)];
        values.filter(|&e| e > 0.0).fold([1.0; 2], widen)
    }

    /// Whether nothing scatters.
    pub fn is_empty(&self) -> bool {
        self.medium.values().is_none() && !self.bonds.change_any() && self.body.sides.are_all_open()
    }

    /// `k^2`, the level of the symbol at which the empty medium's waves lie.
    pub fn level(&self) -> C64 {
        self.k * self.k
    }

    /// About the phase in a cell of the empty medium's wave, or the rate at which its field falls.
    pub fn typical_phase(&self) -> f64 {
        if let Some(waves) = &self.waves
            && let Some(xi) = waves.dispersion.wavenumbers().next()
        {
            return xi.norm() * self.grid.h;
        }
        let excess = |logarithm: f64| {
            self.extent.rough_symbol(self.grid.dim, logarithm.exp()) - self.k.norm_sqr()
        };
        let [low, high] = [LEAST_PHASE.ln(), PI.ln()];
        match [excess(low) < 0.0, excess(high) > 0.0] {
            [true, true] => bracketed_root(excess, low, high).exp(),
            [true, false] => PI,
            [false, _] => LEAST_PHASE,
        }
    }

    /// About the size of the empty medium's diagonal entries.
    pub fn diagonal_size(&self) -> f64 {
        // Each octave of distances adds its second moment over its typical squared distance, and
        // none acts over less than a cell.
        let moment = |octave: i32| self.extent.moment_within(f64::from(octave).exp2());
        let of_octave =
            |octave: i32| (moment(octave) - moment(octave - 1)) * f64::from(1 - 2 * octave).exp2();
        moment(0) + (1..OCTAVES).map(of_octave).sum::<f64>() + self.k.norm_sqr()
    }

    /// The share of `k^2` that rounding may change in a row of springs.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * self.diagonal_size() / self.k.norm_sqr()
    }

    /// The ratio of the medium's largest potential `k^2 |m - 1|` to the diagonal entries.
    pub fn hardness(&self) -> f64 {
        self.statistics.contrast * self.k.norm_sqr() / self.diagonal_size()
    }
}
