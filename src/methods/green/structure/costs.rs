//! The work and the memory to factorise one of a structure's backgrounds, and to solve with it.

use super::arrangement::BackgroundChoice;
use super::endless_guide::EndlessGuide;
use super::guide::Guide;
use super::lead::Lead;
use crate::discretise::network::Network;
use crate::geometry::padded_domain::PaddedDomain;
use crate::geometry::sides::{End, Face};
use crate::linalg::Work;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::Factors;
use crate::linalg::sparse::BAND_SLOWNESS;
use crate::methods::tuned::{self, PROBING_SOLVES, WORK_A_SECTION, WORK_A_STORED_ENTRY};
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use std::array::from_fn;

/// The factor on the entries of the factors for each periodic axis, which needs a second separator.
const PERIODIC_FILL: f64 = 1.7;
/// The bytes of a sparse entry with its column, in a list that grows by doubling.
pub const ENTRY_BYTES: f64 = 48.0;

pub struct RouteCosts<'a> {
    pub network: &'a Network,
    pub domain: &'a PaddedDomain,
    pub arrangement: BackgroundChoice,
    pub threads: usize,
}

impl RouteCosts<'_> {
    /// The mean number of cells along an axis that one cell is coupled to.
    pub fn coupled(&self, axis: usize) -> f64 {
        let along = &self.domain.0[axis];
        let cells = along.cells().count() as f64;
        let band = (2 * self.network.reach[axis] + 1) as f64;
        let layers = End::BOTH.into_iter().filter_map(|end| along.layer(end));
        (band + layers.map(|layer| layer.len().pow(2) as f64).sum::<f64>() / cells).min(cells)
    }

    /// The unknowns in one cell.
    pub fn unknowns(&self) -> f64 {
        self.network.components.count as f64
    }

    /// The cost of factorising the matrix on a `section`, for one wave.
    fn factorising(&self, section: Region) -> (Footprint, Work) {
        let shape = section.shape();
        let spanned = (0..3).filter(|&a| shape.0[a] > 1);
        let row = self.unknowns() * spanned.clone().map(|a| self.coupled(a)).product::<f64>();
        let entries = self.unknowns() * shape.len() as f64 * row;
        let matrix = Footprint::holding(2.0 * COMPLEX_BYTES * entries);
        let sides = &self.network.scene.body.sides;
        let periodic = spanned.clone().filter(|&a| sides.is_periodic(a)).count() as i32;
        if spanned.clone().count() < 2 && periodic == 0 {
            let [setup, each] = [row, 1.5].map(|factor| factor * BAND_SLOWNESS * entries);
            return (matrix, Work { setup, each });
        }
        let bandwidth = from_fn(|a| self.network.reach[a] * i64::from(shape.0[a] > 1));
        let dissection =
            Dissection { shape, bandwidth }.with_components(self.network.components.count);
        let fill = PERIODIC_FILL.powi(periodic);
        let mut work = Factors::work(dissection);
        // Where the layers of all its axes meet, every cell is coupled to every other.
        let layers = |a: usize| End::BOTH.map(|end| self.domain.0[a].layer(end));
        let cubed = |a: usize| {
            layers(a)
                .into_iter()
                .flatten()
                .map(|layer| (layer.len() as f64).powi(3))
        };
        let corners: f64 = spanned.map(|a| cubed(a).sum::<f64>()).product();
        work.setup *= tuned::PERIODIC_WORK.powi(periodic);
        work.setup += corners * self.unknowns().powi(3);
        work.each = work.each * fill + WORK_A_STORED_ENTRY * entries;
        let factors = Factors::forecast(dissection, self.threads, fill);
        (factors.followed_by(matrix), work)
    }

    /// The cost of a closed circuit of so many `nodes` with this `section`, and of that many
    /// `solves`.
    fn circuit(&self, section: Region, nodes: f64, solves: f64) -> (Footprint, Work) {
        let (footprint, work) = self.factorising(section);
        let values = self.unknowns() * section.shape().len() as f64;
        let each = nodes * (work.each + tuned::WORK_TO_TRANSFORM * values);
        let setup = nodes * (work.setup + WORK_A_SECTION) + solves * each;
        let held = nodes * footprint.held;
        (Footprint::holding(held), Work { setup, each })
    }

    /// The cost of the exact end at a `face` of a `section`, for one wave.
    fn lead(&self, section: Region, face: Face) -> (Footprint, Work) {
        let across = self.unknowns() * face.of(section).shape().len() as f64;
        let reach = self.network.reach[face.axis];
        let (gap, solves) = (
            Guide::gap_for(reach, face.of(section).shape()),
            across + across.min(PROBING_SOLVES),
        );
        let (circuit, work) = self.circuit(face.of(section), gap as f64, solves);
        let slab = across * reach as f64;
        let mut footprint = Footprint::holding(2.0 * COMPLEX_BYTES * slab * slab);
        footprint.setup = circuit.held + Lead::bytes(slab);
        let setup = 2.0 * work.setup + 3.0 * slab.powi(3);
        let each = WORK_A_STORED_ENTRY * slab * slab;
        (footprint, Work { setup, each })
    }

    /// The cost of a guide that is endless along an `axis`, with one product on a `region`.
    fn endless_guide(&self, axis: usize, region: Region) -> (Footprint, Work) {
        let whole = self.domain.region();
        let section = self.arrangement.invariant.cut(whole);
        let gap = Guide::gap_for(self.network.reach[axis], section.shape());
        let nodes_for = |part: Region| EndlessGuide::circuit_for(part.shape().0[axis], gap) as f64;
        let nodes = nodes_for(region);
        let blocks = region.shape().0[axis] as f64 / (nodes - gap as f64);
        let (footprint, mut work) = self.circuit(section, nodes_for(whole) + nodes, 0.0);
        work.setup += self.circuit(section, gap as f64, PROBING_SOLVES).1.setup;
        work.each = blocks * self.circuit(section, nodes, 0.0).1.each;
        (footprint, work)
    }

    /// The cost of the background, with one product on a `region`.
    pub fn background(&self, region: Region) -> (Footprint, Work) {
        let invariant = self.arrangement.invariant;
        let is_invariant = |axis: usize| invariant.0[axis].is_some();
        let sides = &self.network.scene.body.sides;
        let unlayered = sides.exits().filter(|&face| !self.domain.has_layer(face));
        if let Some(face) = unlayered.clone().find(|face| is_invariant(face.axis)) {
            return self.endless_guide(face.axis, region);
        }
        // One section is factorised for each wave along the invariant axes.
        let whole = self.domain.region();
        let section = invariant.cut(whole);
        let waves = (whole.shape().len() / section.shape().len()) as f64;
        let (mut footprint, mut work) = self.factorising(section);
        for (bytes, of_lead) in unlayered.map(|face| self.lead(section, face)) {
            footprint = bytes.followed_by(footprint);
            work.setup += of_lead.setup;
            work.each += of_lead.each;
        }
        // The terms of its matrix, and the tables that transform along those axes.
        let coupled = |a: usize| match is_invariant(a) {
            true => (2 * self.network.reach[a] + 1) as f64,
            false => self.coupled(a),
        };
        let row = self.unknowns() * (0..3).map(coupled).product::<f64>();
        let terms = self.unknowns() * section.shape().len() as f64 * row;
        let lengths = |part: Region| invariant.axes().map(move |a| part.shape().0[a] as f64);
        let tables: f64 = lengths(whole).map(|nodes| 2.0 * nodes * nodes).sum();
        let values = self.unknowns() * invariant.cut(region).shape().len() as f64;
        let transforms = 2.0 * values * lengths(region).sum::<f64>();
        let work = Work {
            setup: waves * (work.setup + WORK_A_SECTION)
                + tuned::WORK_TO_ASSEMBLE * (terms + tables),
            each: waves * (work.each + transforms) + WORK_A_STORED_ENTRY * tables,
        };
        let mut all = Footprint::holding(waves * footprint.held + COMPLEX_BYTES * tables);
        all.setup += (footprint.setup - footprint.held) * waves.min(self.threads as f64);
        all.setup += ENTRY_BYTES * terms;
        (all, work)
    }
}
