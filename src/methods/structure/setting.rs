//! A network on a frame, and its equation in one background.

use super::guide::Guide;
use super::line::Line;
use super::port::Port;
use super::section::{Cut, Pins, Section};
use super::separable::{Separable, SeparableOnRegion};
use crate::geometry::frame::Frame;
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::methods::integral::background::Radiate;
use crate::methods::integral::contrast::Contrast;
use crate::methods::integral::equation::{LippmannSchwinger, working_region};
use crate::operator::bonds::BondChanges;
use crate::operator::network::Network;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::memory::Footprint;
use crate::support::shape::add;
use crate::support::{C64, I, ZERO};
use std::sync::{Arc, Mutex};

/// The background of a closed body absorbs this share of `k^2`, or it could resonate by itself.
const ABSORPTION: f64 = 1e-3;

pub struct Setting {
    pub network: Arc<Network>,
    pub frame: Frame,
    /// Two waves of a guide whose phases are closer than this cannot be told apart.
    pub closeness: f64,
    /// The most that the layers were seen to leave in a field.
    pub layer_error: Mutex<f64>,
    /// By axis and end.
    ports: [[Lazy<Port>; 2]; 3],
}

/// A background on the whole frame and on a part of it, with the bytes of both.
struct Background {
    whole: Arc<dyn Radiate>,
    part: Arc<dyn Radiate>,
    bytes: f64,
}

impl Setting {
    pub fn new(network: Arc<Network>, frame: Frame, closeness: f64) -> Self {
        Self {
            network,
            frame,
            closeness,
            layer_error: Mutex::default(),
            ports: Default::default(),
        }
    }

    pub fn cut(&self, pins: Pins) -> Cut<'_> {
        Cut {
            network: &self.network,
            frame: &self.frame,
            pins,
        }
    }

    /// For a face that is open or continued.
    pub fn port(&self, face: Face, budget: Budget) -> Result<Arc<Port>> {
        self.ports[face.axis][face.end as usize]
            .get((), || Port::new(self, face, budget).map(Arc::new))
    }

    fn background(
        &self,
        pins: Pins,
        added: C64,
        part: Region,
        budget: Budget,
    ) -> Result<Background> {
        let cut = self.cut(pins);
        let whole = self.frame.region();
        let mut exits = self.network.scene.body.sides.exits();
        let Some(Face { axis, .. }) =
            exits.find(|&face| pins.0[face.axis].is_some() && !self.frame.has_layer(face))
        else {
            let background = Arc::new(Separable::new(cut, added, self.closeness, budget)?);
            let on = |region: Region| {
                Arc::new(SeparableOnRegion {
                    background: background.clone(),
                    region,
                })
            };
            return Ok(Background {
                whole: on(whole),
                part: on(part),
                bytes: background.bytes,
            });
        };
        let section = Section::new(cut, budget)?;
        let guide = Arc::new(Guide::new(
            section.pencil(axis, [ZERO; 3])?,
            self.closeness,
            budget,
        )?);
        let on =
            |region: Region| Line::new(guide.clone(), axis, &section, region, budget).map(Arc::new);
        let everywhere = on(whole)?;
        let on_part = if part == whole {
            everywhere.clone()
        } else {
            on(part)?
        };
        Ok(Background {
            bytes: everywhere.bytes() + on_part.bytes(),
            whole: everywhere,
            part: on_part,
        })
    }

    /// In the background of these `pins`, which the structure `differs` from or not.
    pub fn equation(&self, pins: Pins, differs: bool, budget: Budget) -> Result<LippmannSchwinger> {
        let network = &*self.network;
        let scene = &network.scene;
        let whole = self.frame.region();
        let is_closed = scene.body.sides.exits().next().is_none();
        let added = -I * ABSORPTION * scene.level().norm() * f64::from(differs && is_closed);
        let other = |cell| network.identity(pins.node(cell));
        let bonds = match differs {
            true => network.changes(&self.frame, other, budget)?,
            false => BondChanges::none(whole.shape()),
        };
        let has_potential = differs && (is_closed || scene.medium.values().is_some());
        let potential = |place: usize| match has_potential {
            true => {
                let cell = whole.node(place);
                let own = network.row(cell);
                network.potential(own, network.row_of(other(cell))) + added * f64::from(own.moves())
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
        let background = self.background(pins, added, part, budget)?;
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
