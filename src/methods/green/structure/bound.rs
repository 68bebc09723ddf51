//! The waves that are bound to the surfaces and the guides in a lead that is open sideways.
//!
//! In a scalar field they run backward only if they are as short as the bonds. In a solid they can
//! however fine the grid is, as a plate's Lamb waves do, and beside those lie waves that a layer
//! amplifies.

use super::guide::{BlochWave, Guide};
use super::section::{Cut, InvariantAxes, Section};
use crate::discretise::network::{Network, Row};
use crate::discretise::scene::Scene;
use crate::geometry::padded_domain::PaddedDomain;
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::{C64, I, ZERO};

/// A node can carry short waves once `k^2 m` is this share of the sum of its bonds. At a plain free
/// surface they begin at 0.7.
const SHORT_WAVES: f64 = 0.4;
/// A strip that stands for a lead may be at a cut-off, so only rounding counts as close.
const CLOSENESS: f64 = 1e-9;
/// The layers beside a guide can make a wave fall or grow by this share of its phase, so within it
/// only the power says which way the wave goes.
const LAYER_NOISE: f64 = 1e-2;
/// A wave whose power moves at less than this share of the usual speed could go either way.
const STANDING: f64 = 0.02;

/// The lead beyond one face, which may carry bound waves.
pub struct GuidingLead<'a> {
    network: &'a Network,
    face: Face,
    invariant: InvariantAxes,
}

impl<'a> GuidingLead<'a> {
    /// The lead beyond a `face`, or `None` if none of its bound waves can run backward. The `cells`
    /// are the plain ones.
    pub fn suspect(network: &'a Network, face: Face, cells: Region) -> Option<Self> {
        let scene = &network.scene;
        let open = scene.body.sides.open_axes();
        let mut invariant = InvariantAxes::default().with(face.axis, network.lead(face));
        // In 3D a thin strip will do for a flat surface, and has far fewer waves.
        for &axis in &open {
            if axis != face.axis && network.repeats_along(axis, invariant.cut(cells)) {
                invariant = invariant.with(axis, 0);
            }
        }
        let lead = Self {
            network,
            face,
            invariant,
        };
        let has_long_springs = scene.is_discrete() && network.reach[face.axis] > 1;
        let may_guide = scene.solid().is_some() && !lead.is_one_piece();
        // A lead that repeats along every open axis is a corner, whose waves are all looked at.
        let is_corner = open.iter().all(|&axis| invariant.0[axis].is_some());
        (!is_corner && (has_long_springs || may_guide || lead.is_soft(cells))).then_some(lead)
    }

    /// Whether some node is heavy enough for its bonds to carry waves as short as those.
    fn is_soft(&self, cells: Region) -> bool {
        let network = self.network;
        let nodes = self.invariant.cut(cells).nodes();
        nodes
            .map(|node| network.row(node))
            .filter(Row::moves)
            .any(|row| {
                let mass = network.scene.level() * row.mass();
                let bonds = |component: usize| network.diagonal(row, [component; 2]) + mass;
                (0..network.components.of_field()).any(|c| mass.re > SHORT_WAVES * bonds(c).re)
            })
    }

    /// Whether the lead is of one material and has no crack, so that only its surfaces guide waves.
    fn is_one_piece(&self) -> bool {
        let Scene { body, medium, .. } = &*self.network.scene;
        let section = self.invariant.cut(self.network.domain);
        let is_within = |node: &Index| !body.sides.place(body.grid.shape, *node).is_fixed;
        let nodes = section.nodes().filter(is_within);
        let mut materials = nodes.map(|node| (body.site(node), medium.at(node)));
        let first = materials.next();
        materials.all(|other| Some(other) == first) && body.cracks_near(section, 0).is_empty()
    }

    /// Whether two leads have the same rows.
    pub fn is_like(&self, other: &Self) -> bool {
        let identities = |lead: &Self| {
            let nodes = lead.invariant.cut(self.network.domain).nodes();
            nodes.map(|node| self.network.identity(node))
        };
        self.face.axis == other.face.axis
            && self.invariant.axes().eq(other.invariant.axes())
            && identities(self).eq(identities(other))
    }

    pub fn axis(&self) -> usize {
        self.face.axis
    }

    /// The phases of the waves that go up the lead's axis, in the strip that a `domain` cuts out. A
    /// solid's strip needs layers, or its walls would make it a plate.
    pub fn phases(&self, domain: &PaddedDomain, budget: Budget) -> Result<Vec<C64>> {
        let section = Section::new(Cut::new(self.network, domain, self.invariant), budget)?;
        let pencil = section.pencil(self.face.axis, [ZERO; 3])?;
        let strip = Guide::new(pencil, CLOSENESS, budget)?;
        let mut phases = Vec::new();
        for wave in strip.genuine()? {
            let is_unsure = domain.plain() != domain.region()
                && wave.phase.im.abs() < LAYER_NOISE * wave.phase.re.abs();
            let goes_up = match is_unsure {
                true => self.speed(wave, &strip, &section, domain)? > -STANDING,
                false => wave.goes_up,
            };
            phases.extend(goes_up.then_some(wave.phase));
        }
        Ok(phases)
    }

    /// A `wave`'s energy velocity in the plain cells, over that of the empty medium's waves.
    fn speed(
        &self,
        wave: &BlochWave,
        strip: &Guide,
        section: &Section,
        domain: &PaddedDomain,
    ) -> Result<f64> {
        let scene = &self.network.scene;
        let slope = strip.pencil.slope(wave.phase, &wave.shape)?;
        let plain = section.unknowns_in(self.invariant.cut(domain.plain()));
        let (mut flux, mut mass) = (ZERO, 0.0);
        for i in plain {
            flux += I * wave.shape[i].conj() * slope[i];
            mass += section.mass[i].norm() * wave.shape[i].norm_sqr();
        }
        Ok(flux.re * scene.typical_phase() / (2.0 * scene.level().norm() * mass))
    }
}
