//! The modes that travel in one lead: how to send one in, and how much of each a field holds.
//!
//! A lead that does not vary along a periodic axis is split into that axis' diffraction orders, and
//! each order is a guide of its own.

use super::Setting;
use super::guide::{Guide, Wave};
use super::section::{Cut, Pins, Section};
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::linalg::least_squares;
use crate::linalg::vectors::{add_multiple, dot, norm};
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::shape::{Index, Shape};
use crate::support::{C64, I, ZERO, largest_modulus, memory};
use std::array::from_fn;
use std::f64::consts::TAU;

/// Phases that differ by less than this are those of one mode with several shapes.
const SAME_PHASE: f64 = 1e-8;
/// The matrix is factorised this far from a mode's phase, to find the mode of its transpose.
const NEAR_ROOT: C64 = C64::new(0.0, 1e-11);
/// A wave travels if it carries this share of the power that it would without absorption.
const TRAVELS: f64 = 0.5;
/// A mode that has this share of its peak at a layer is not shut in by walls.
const SHUT_IN: f64 = 1e-6;
/// Without absorption, a mode that falls by this share of its phase leaks, and is not guided.
const LEAKS: f64 = 1e-5;
/// A value within this share of a mode's peak counts as the peak, so rounding does not pick it.
const AT_PEAK: f64 = 1e-6;

pub struct Mode {
    channel: usize,
    /// Along each periodic axis.
    pub order: Index,
    /// In a cell, towards the upper end of the axis.
    pub phase: C64,
    pub comes_in: bool,
    /// Across the lead, with the peak 1.
    shape: Vec<C64>,
    /// The mode of the transposed equations that measures it, and the slope that the two share.
    dual: Vec<C64>,
    slope: Vec<C64>,
    /// What it carries across a plane in which it has that shape.
    power: f64,
    pub group_velocity: f64,
}

/// One order of a lead.
struct Channel {
    order: Index,
    phases: [C64; 3],
    guide: Guide,
}

pub struct Port {
    pub face: Face,
    pins: Pins,
    section: Section,
    /// The first node above the plane at which waves are sent in and measured.
    plane: i64,
    channels: Vec<Channel>,
    /// The shortest first.
    pub modes: Vec<Mode>,
}

impl Port {
    pub fn new(setting: &Setting, face: Face, budget: Budget) -> Result<Self> {
        let Setting { network, frame, .. } = setting;
        let scene = &network.scene;
        let sides = &scene.body.sides;
        let lead = network.lead(face);
        let mut pins = Pins::default().with(face.axis, lead);
        let mut orders = Shape([1; 3]);
        let across = pins.cut(network.domain);
        for axis in (0..sides.dim).filter(|&axis| sides.is_periodic(axis)) {
            let first = Pins::default().with(axis, 0);
            if across
                .nodes()
                .all(|node| network.identity(node) == network.identity(first.node(node)))
            {
                pins = pins.with(axis, 0);
                orders.0[axis] = scene.grid.shape.0[axis];
            }
        }
        let section = Section::new(
            Cut {
                network,
                frame,
                pins,
            },
            budget,
        )?;
        let within = Budget {
            workers: budget.workers.parallel_if(orders.len() == 1),
            ..budget
        };
        let channel = |index: usize| {
            let bloch = |a: usize| sides.bloch[a] * scene.grid.h * f64::from(orders.0[a] > 1);
            let nodes = orders.0.map(|nodes| nodes as f64);
            // The orders whose phases lie in the grid's zone.
            let lowest = |a: usize| (-nodes[a] * (0.5 + bloch(a) / TAU)).floor() as i64 + 1;
            let order: Index = from_fn(|a| lowest(a) + orders.node(index)[a]);
            let phases = from_fn(|a| C64::from(bloch(a) + TAU * order[a] as f64 / nodes[a]));
            let guide = Guide::new(
                section.pencil(face.axis, phases)?,
                setting.closeness,
                within,
            )?;
            Ok(Channel {
                order,
                phases,
                guide,
            })
        };
        let channels = budget
            .workers
            .parallel_if(orders.len() > 1)
            .map(orders.len(), channel)?;
        let outwards = face.end.outwards();
        let plane = lead + outwards * network.reach[face.axis] + i64::from(outwards < 0);
        let mut port = Self {
            face,
            pins,
            section,
            plane,
            channels,
            modes: Vec::new(),
        };
        let mut modes = Vec::new();
        for channel in 0..port.channels.len() {
            port.add_modes(channel, setting, &mut modes, budget)?;
        }
        let rounded = |mode: &Mode| (mode.phase.re.abs() / SAME_PHASE).round();
        modes.sort_by(|a, b| {
            rounded(b)
                .total_cmp(&rounded(a))
                .then(a.order.cmp(&b.order))
        });
        port.modes = modes;
        Ok(port)
    }

    /// Each of its modes is one plane wave.
    pub fn is_uniform(&self) -> bool {
        self.section.len() == 1
    }

    /// Part of the field can leave it sideways.
    pub fn is_open(&self, setting: &Setting) -> bool {
        self.pins.cut(setting.frame.plain()) != self.section.region
    }

    /// A mode of an open lead is guided if walls shut it in, or if it is too short for what lies
    /// beside it. Any other wave is one of those into which the layers cut the radiation.
    fn is_guided(
        &self,
        wave: &Wave,
        channel: &Channel,
        setting: &Setting,
        budget: Budget,
    ) -> Result<bool> {
        let Setting { network, frame, .. } = setting;
        let region = self.section.region;
        let least = SHUT_IN * largest_modulus(&wave.shape);
        let is_lossless =
            network.scene.k.im == 0.0 && self.section.mass.iter().all(|m| m.im == 0.0);
        for face in network
            .scene
            .body
            .sides
            .exits()
            .filter(|own| own.axis != self.face.axis)
        {
            let rim = face.of(self.pins.cut(frame.plain()));
            if rim
                .nodes()
                .all(|cell| wave.shape[region.flat(cell)].norm() < least)
            {
                continue;
            }
            if is_lossless && wave.phase.im.abs() > LEAKS * wave.phase.re.abs() {
                return Ok(false);
            }
            let mut beside = self.pins.with(face.axis, network.lead(face));
            for other in network
                .scene
                .body
                .sides
                .exits()
                .filter(|own| beside.0[own.axis].is_none())
                .take(1)
                .collect::<Vec<_>>()
            {
                beside = beside.with(other.axis, network.lead(other));
            }
            let section = Section::new(
                Cut {
                    network,
                    frame,
                    pins: beside,
                },
                budget,
            )?;
            let outside = Guide::new(section.pencil(self.face.axis, channel.phases)?, 0.0, budget)?;
            let travelling = outside
                .genuine()?
                .into_iter()
                .filter(|own| own.phase.im.abs() < TRAVELS * own.phase.re.abs());
            if travelling
                .map(|own| own.phase.re.abs())
                .any(|own| own >= wave.phase.re.abs())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_modes(
        &self,
        index: usize,
        setting: &Setting,
        modes: &mut Vec<Mode>,
        budget: Budget,
    ) -> Result<()> {
        let channel = &self.channels[index];
        let first = modes.len();
        for wave in channel.guide.genuine()? {
            if wave.phase.im.abs() >= wave.phase.re.abs()
                || !self.is_guided(wave, channel, setting, budget)?
            {
                continue;
            }
            // Modes with one phase are made to carry their power independently.
            let mut shape = memory::copy(&wave.shape)?;
            for twin in modes[first..]
                .iter()
                .filter(|own| (own.phase - wave.phase).norm() < SAME_PHASE)
            {
                let flux =
                    |other: &[C64]| channel.guide.pencil.flux(twin.phase, &twin.shape, other);
                let share = flux(&shape)? / flux(&twin.shape)?;
                add_multiple(&mut shape, -share, &twin.shape);
            }
            modes.extend(self.mode(index, wave, shape, setting, budget)?);
        }
        Ok(())
    }

    /// `None` if the wave does not travel.
    fn mode(
        &self,
        channel: usize,
        wave: &Wave,
        mut shape: Vec<C64>,
        setting: &Setting,
        budget: Budget,
    ) -> Result<Option<Mode>> {
        let scene = &setting.network.scene;
        let Channel { order, guide, .. } = &self.channels[channel];
        let pencil = &guide.pencil;
        let plain = self.pins.cut(setting.frame.plain());
        let on_nodes = |values: &[C64]| -> Result<Vec<C64>> {
            let mut own = memory::zeros(plain.shape().len())?;
            self.section.region.copy(values, plain, &mut own);
            Ok(own)
        };
        let values = on_nodes(&shape)?;
        let least = (1.0 - AT_PEAK) * largest_modulus(&values);
        let peak = values
            .into_iter()
            .find(|value| value.norm() >= least)
            .unwrap_or(ZERO);
        shape.iter_mut().for_each(|value| *value /= peak);

        let transposed = pencil
            .ordered
            .pattern
            .transposed(&pencil.values(wave.phase + NEAR_ROOT)?)?;
        let mut dual = memory::collect(shape.iter().map(|value| value.conj()))?;
        pencil
            .ordered
            .factor(transposed, false, budget.workers)?
            .solve(&mut dual, budget.workers)?;
        // Without absorption it is then the conjugate of the mode, as far as the nodes go.
        let scale = norm(&on_nodes(&shape)?) / norm(&on_nodes(&dual)?);
        dual.iter_mut().for_each(|value| *value *= scale);

        let slope = pencil.slope(wave.phase, &shape)?;
        let lossless = 0.5 * dot(&dual, &slope).norm();
        let flux = match self.is_open(setting) {
            true => lossless,
            false => pencil.flux(wave.phase, &shape, &shape)?.re.abs(),
        };
        let weighted = memory::collect(
            shape
                .iter()
                .zip(&self.section.mass)
                .map(|(value, m)| value * m),
        )?;
        let by_phase = I * dot(&dual, &slope) / (2.0 * scene.level() * dot(&dual, &weighted));
        let copies = self
            .pins
            .axes()
            .filter(|&a| a != self.face.axis)
            .map(|a| scene.grid.shape.0[a]);
        Ok((flux > TRAVELS * lossless).then(|| Mode {
            channel,
            order: *order,
            phase: wave.phase,
            comes_in: wave.goes_up == (self.face.end.outwards() < 0),
            power: flux * copies.product::<usize>() as f64 * scene.grid.cell_volume(),
            group_velocity: (by_phase * scene.given_k * scene.grid.h).re.abs(),
            shape,
            dual,
            slope,
        }))
    }

    /// Those that come in, or else those that go out.
    pub fn modes(&self, come_in: bool) -> impl Iterator<Item = &Mode> {
        self.modes
            .iter()
            .filter(move |mode| mode.comes_in == come_in)
    }

    /// The cells of a frame whose bonds can cross the plane, each with its node along the lead from
    /// the plane on, its unknown across it, and the factor of an order there.
    fn cells<'a>(
        &'a self,
        channel: &'a Channel,
        setting: &'a Setting,
    ) -> impl Iterator<Item = Cell> + 'a {
        let axis = self.face.axis;
        let grid = &setting.network.scene.grid;
        let whole: Region = setting.frame.region();
        let nodes = channel.guide.pencil.around_plane();
        whole
            .slab(axis, self.plane + nodes.start, self.plane + nodes.end)
            .nodes()
            .map(move |cell| {
                let angle =
                    |a: usize| channel.phases[a] * (cell[a] as f64 + grid.lower[a] / grid.h);
                Cell {
                    place: whole.flat(cell),
                    along: (cell[axis] - self.plane - nodes.start) as usize,
                    across: self.section.region.flat(self.pins.node(cell)),
                    is_outside: (cell[axis] < self.plane) == (self.face.end.outwards() < 0),
                    factor: (I * (0..3).map(angle).sum::<C64>()).exp(),
                }
            })
    }

    /// What a mode that is its shape at the origin is multiplied by, in the plane before a `node`.
    fn factor_before(&self, mode: &Mode, node: i64, setting: &Setting) -> C64 {
        let grid = &setting.network.scene.grid;
        (I * mode.phase * (node as f64 - 0.5 + grid.lower[self.face.axis] / grid.h)).exp()
    }

    /// What a mode of unit amplitude carries across the grid's side.
    pub fn power(&self, mode: &Mode, setting: &Setting) -> f64 {
        let side = self.face.end as i64 * setting.network.scene.grid.shape.end()[self.face.axis];
        mode.power * self.factor_before(mode, side, setting).norm_sqr()
    }

    /// The source on the frame that sends in a mode of unit amplitude, and nothing outwards.
    pub fn launch(&self, mode: &Mode, setting: &Setting) -> Result<Launch> {
        let channel = &self.channels[mode.channel];
        let wave = channel.guide.pencil.wave(mode.phase, &mode.shape)?;
        let crossing = channel.guide.pencil.crossing(&wave)?;
        let amplitude = self.factor_before(mode, self.plane, setting);
        let inwards = -self.face.end.outwards() as f64;
        let mut launch = Launch::default();
        for Cell {
            place,
            along,
            across,
            is_outside,
            factor,
        } in self.cells(channel, setting)
        {
            launch.source.push((
                place,
                inwards * amplitude * factor * crossing[along][across],
            ));
            launch
                .left_out
                .extend(is_outside.then(|| (place, amplitude * factor * wave[along][across])));
        }
        Ok(launch)
    }

    /// The amplitude of a mode in a `field` on the frame.
    pub fn amplitude(&self, mode: &Mode, field: &[C64], setting: &Setting) -> Result<C64> {
        let channel = &self.channels[mode.channel];
        let pencil = &channel.guide.pencil;
        let copies = (self.face.of(setting.frame.region()).shape().len() / pencil.len()) as f64;
        let mut own = pencil.wave(ZERO, &memory::zeros(pencil.len())?)?;
        for Cell {
            place,
            along,
            across,
            factor,
            ..
        } in self.cells(channel, setting)
        {
            own[along][across] += field[place] / (factor * copies);
        }
        let crossing = pencil.crossing(&own)?;
        let is_twin = |own: &&Mode| {
            own.channel == mode.channel && (own.phase - mode.phase).norm() < SAME_PHASE
        };
        let twins: Vec<&Mode> = self.modes.iter().filter(is_twin).collect();
        let measure = |twin: &&Mode| -> Result<C64> {
            let dual = pencil.wave(-twin.phase, &twin.dual)?;
            Ok(dual
                .iter()
                .zip(&crossing)
                .map(|(dual, force)| dot(dual, force))
                .sum())
        };
        let measured: Vec<C64> = twins.iter().map(measure).collect::<Result<_>>()?;
        let entry = |i: usize, j: usize| dot(&twins[i].dual, &twins[j].slope);
        let amplitudes = least_squares::solve(twins.len(), twins.len(), entry, &measured)?;
        let index = twins.iter().position(|&twin| std::ptr::eq(twin, mode));
        let found = amplitudes.zip(index).map(|(all, index)| all[index]);
        let at_plane = found
            .ok_or_else(|| error!(Internal, "the modes of {} are not independent", self.face))?;
        Ok(at_plane / self.factor_before(mode, self.plane, setting))
    }
}

/// A cell of the frame near a port's plane.
struct Cell {
    place: usize,
    along: usize,
    across: usize,
    /// It lies beyond the plane.
    is_outside: bool,
    factor: C64,
}

/// Values at some places in a field on the frame.
#[derive(Default)]
pub struct Launch {
    pub source: Vec<(usize, C64)>,
    /// The incoming mode just beyond the plane, which the field of that source lacks.
    pub left_out: Vec<(usize, C64)>,
}
