//! A network on a padded domain, and its Lippmann-Schwinger equation in one background.

use super::endless_guide::EndlessGuide;
use super::guide::Guide;
use super::pencil::Pencil;
use super::port::Port;
use super::section::{Cut, InvariantAxes, Section};
use super::separable::{Separable, SeparableOnRegion};
use crate::discretise::bonds::BondChanges;
use crate::discretise::network::Network;
use crate::geometry::padded_domain::PaddedDomain;
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::methods::green::integral::background::Radiate;
use crate::methods::green::integral::contrast::Contrast;
use crate::methods::green::integral::equation::{LippmannSchwinger, working_region};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::memory::Footprint;
use crate::support::shape::add;
use crate::support::workers::lock;
use crate::support::{C64, I, ZERO, memory};
use std::sync::{Arc, Mutex};

/// The background of a closed body absorbs this share of `k^2`, or it could resonate by itself.
const ABSORPTION: f64 = 1e-3;

pub struct PaddedNetwork {
    pub network: Arc<Network>,
    pub domain: PaddedDomain,
    /// Two waves of a guide whose phases are closer than this cannot be told apart.
    pub closeness: f64,
    /// What the layers may send back.
    pub tolerance: f64,
    /// The port of each end of each axis, built on first use.
    ports: [[Lazy<Port>; 2]; 3],
    /// Both leads and the background are often the same guide.
    guides: Mutex<Vec<Arc<Guide>>>,
}

/// A background's Green's operator on the whole domain and on a part of it, with the bytes of both.
struct GreenOperators {
    whole: Arc<dyn Radiate>,
    part: Arc<dyn Radiate>,
    bytes: f64,
}

impl PaddedNetwork {
    pub fn new(
        network: Arc<Network>,
        domain: PaddedDomain,
        closeness: f64,
        tolerance: f64,
    ) -> Self {
        Self {
            network,
            domain,
            closeness,
            tolerance,
            ports: Default::default(),
            guides: Mutex::default(),
        }
    }

    pub fn cut(&self, invariant: InvariantAxes) -> Cut<'_> {
        Cut::new(&self.network, &self.domain, invariant)
    }

    /// The guide of a `pencil`, which `find` gives unless it is known.
    pub fn guide(
        &self,
        pencil: Pencil,
        find: impl FnOnce(Pencil) -> Result<Guide>,
    ) -> Result<Arc<Guide>> {
        if let Some(known) = lock(&self.guides)
            .iter()
            .find(|guide| guide.pencil == pencil)
        {
            return Ok(known.clone());
        }
        let guide = Arc::new(find(pencil)?);
        let mut guides = lock(&self.guides);
        memory::reserve(&mut guides, 1).map(|()| guides.push(guide.clone()))?;
        Ok(guide)
    }

    /// The port of a face that is open or continued.
    pub fn port(&self, face: Face, budget: Budget) -> Result<Arc<Port>> {
        self.ports[face.axis][face.end as usize]
            .get((), || Port::new(self, face, budget).map(Arc::new))
    }

    /// An [`EndlessGuide`] if some invariant axis is open and has no layer, and otherwise a
    /// [`Separable`].
    fn background(
        &self,
        invariant: InvariantAxes,
        added: C64,
        part: Region,
        budget: Budget,
    ) -> Result<GreenOperators> {
        let cut = self.cut(invariant);
        let whole = self.domain.region();
        let mut exits = self.network.scene.body.sides.exits();
        let Some(Face { axis, .. }) =
            exits.find(|&face| invariant.0[face.axis].is_some() && !self.domain.has_layer(face))
        else {
            let background = Arc::new(Separable::new(cut, added, self.closeness, budget)?);
            let on = |region: Region| {
                SeparableOnRegion::new(background.clone(), region, budget.workers).map(Arc::new)
            };
            return Ok(GreenOperators {
                whole: on(whole)?,
                part: on(part)?,
                bytes: background.bytes,
            });
        };
        let section = Section::new(cut, budget)?;
        let pencil = section.pencil(axis, [ZERO; 3])?;
        let guide = self.guide(pencil, |pencil| Guide::new(pencil, self.closeness, budget))?;
        let on = |region: Region| {
            EndlessGuide::new(guide.clone(), axis, &section, region, budget).map(Arc::new)
        };
        let everywhere = on(whole)?;
        let on_part = if part == whole {
            everywhere.clone()
        } else {
            on(part)?
        };
        Ok(GreenOperators {
            bytes: everywhere.bytes() + on_part.bytes(),
            whole: everywhere,
            part: on_part,
        })
    }

    /// The equation in the background with these `invariant` axes, which the structure `differs`
    /// from or not.
    pub fn equation(
        &self,
        invariant: InvariantAxes,
        differs: bool,
        budget: Budget,
    ) -> Result<LippmannSchwinger> {
        let network = &*self.network;
        let scene = &network.scene;
        let whole = self.domain.region();
        let is_closed = scene.body.sides.exits().next().is_none();
        let added = -I * ABSORPTION * scene.level().norm() * f64::from(differs && is_closed);
        let other = |cell| network.identity(invariant.node(cell));
        let bonds = match differs {
            true => network.changes(&self.domain, other, budget)?,
            false => BondChanges::none(whole.shape()),
        };
        let has_potential = differs && (is_closed || scene.medium.values().is_some());
        let potential = |place: usize| match has_potential {
            true => {
                let cell = whole.node(place);
                let row = network.row(cell);
                network.potential(row, network.row_of(other(cell))) + added * f64::from(row.moves())
            }
            false => ZERO,
        };
        // The contrast holds the changed bonds a second time.
        budget.require_part(2.0 * bonds.bytes(), bonds.bytes())?;
        let contrast = Contrast::on(whole.shape(), network.components, potential, &bonds)?;
        let region = working_region(whole.shape(), contrast.bounds());
        let part = Region {
            low: add(region.low, whole.low),
            high: add(region.high, whole.low),
        };
        let background = self.background(invariant, added, part, budget)?;
        let of_contrast = bonds.bytes() + Contrast::bytes_of_nodes(contrast.len() as f64);
        Ok(LippmannSchwinger {
            grid: whole.shape(),
            green: background.whole,
            contrast,
            region,
            in_region: background.part,
            level: scene.level().norm(),
            footprint: Footprint::holding(network.bytes() + background.bytes + of_contrast),
        })
    }
}
