//! The modes that travel in one lead: how to send one in, and how much of each a field holds.
//!
//! A lead that does not vary along a periodic axis is split into that axis' diffraction orders, and
//! each order is a guide of its own.

mod degenerate;
mod modes;
mod open;
mod plane;
mod polarised;
mod survey;
mod weak;

pub use modes::PortMode;
pub use plane::Launch;

use super::PaddedNetwork;
use super::guide::Guide;
use super::section::{InvariantAxes, Section};
use crate::geometry::sides::Face;
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, Shape};
use open::{LateralSides, Lead};
use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::Arc;

/// Phases that differ by less than this are those of one mode with several shapes.
const SAME_PHASE: f64 = 1e-8;

/// One diffraction order of a lead.
struct Channel {
    order: Index,
    phases: [C64; 3],
    guide: Arc<Guide>,
}

pub struct Port {
    pub face: Face,
    invariant: InvariantAxes,
    section: Section,
    /// The first node above the plane at which waves are sent in and measured.
    plane: i64,
    /// The first node above the plane at which powers are given.
    end_of_lead: i64,
    channels: Vec<Channel>,
    /// The travelling modes, the shortest first.
    pub modes: Vec<PortMode>,
}

impl Channel {
    /// A channel for each of this many `orders` along each axis, in the lead beyond a `face`.
    fn all(
        (section, invariant): (&Section, InvariantAxes),
        face: Face,
        orders: Shape,
        setting: &PaddedNetwork,
        budget: Budget,
    ) -> Result<Vec<Self>> {
        let scene = &setting.network.scene;
        let within = Budget {
            workers: budget.workers.parallel_if(orders.len() == 1),
            ..budget
        };
        let bloch =
            |a: usize| scene.body.sides.bloch[a] * scene.grid.h * f64::from(orders.0[a] > 1);
        let nodes = orders.0.map(|nodes| nodes as f64);
        // The orders whose phases lie in the grid's Brillouin zone.
        let lowest = |a: usize| (-nodes[a] * (0.5 + bloch(a) / TAU)).floor() as i64 + 1;
        let workers = budget.workers.parallel_if(orders.len() > 1);
        workers.map(orders.len(), |index| {
            let order: Index = from_fn(|a| lowest(a) + orders.node(index)[a]);
            let phases = from_fn(|a| C64::from(bloch(a) + TAU * order[a] as f64 / nodes[a]));
            let lead = Lead {
                setting,
                section,
                invariant,
                axis: face.axis,
                phases,
            };
            let pencil = section.pencil(face.axis, phases)?;
            let guide = setting.guide(pencil, |pencil| {
                LateralSides::new(lead, within)?.guide(pencil, within)
            })?;
            Ok(Self {
                order,
                phases,
                guide,
            })
        })
    }
}

impl Port {
    pub fn new(setting: &PaddedNetwork, face: Face, budget: Budget) -> Result<Self> {
        let network = &setting.network;
        let scene = &network.scene;
        let sides = &scene.body.sides;
        let lead = network.lead(face);
        let mut invariant = InvariantAxes::default().with(face.axis, lead);
        let mut orders = Shape([1; 3]);
        let across = invariant.cut(network.domain);
        for axis in (0..sides.dim).filter(|&axis| sides.is_periodic(axis)) {
            if network.repeats_along(axis, across) {
                invariant = invariant.with(axis, 0);
                orders.0[axis] = scene.grid.shape.0[axis];
            }
        }
        let section = Section::new(setting.cut(invariant), budget)?;
        let channels = Channel::all((&section, invariant), face, orders, setting, budget)?;
        let outwards = face.end.outwards();
        let plane = lead + outwards * network.reach[face.axis] + i64::from(outwards < 0);
        let mut port = Self {
            face,
            invariant,
            section,
            plane,
            end_of_lead: scene.end_of_lead(face)?,
            channels,
            modes: Vec::new(),
        };
        let mut modes = Vec::new();
        for channel in 0..port.channels.len() {
            port.add_modes(channel, setting, &mut modes, budget)?;
        }
        let rounded = |mode: &PortMode| (mode.phase.re.abs() / SAME_PHASE).round();
        modes.sort_by(|a, b| {
            let by_phase = rounded(b).total_cmp(&rounded(a));
            by_phase.then(a.order.cmp(&b.order))
        });
        port.modes = modes;
        Ok(port)
    }

    /// Whether nothing varies across the lead, so that each mode is one plane wave.
    pub fn is_uniform(&self) -> bool {
        self.section.region.shape().len() == 1
    }

    /// Whether part of the field can leave the lead sideways.
    pub fn is_open(&self, setting: &PaddedNetwork) -> bool {
        self.invariant.cut(setting.domain.plain()) != self.section.region
    }

    /// The modes that come in, or else those that go out.
    pub fn modes(&self, come_in: bool) -> impl Iterator<Item = &PortMode> {
        self.modes.iter().filter(move |m| m.comes_in == come_in)
    }
}
