//! The cells beyond the open and the continued sides.
//!
//! With one open axis there is no layer, since its leads are solved exactly. With more, each gets
//! plain cells and a layer that are made for the waves that its leads can carry.

use super::backward::{self, TRAVELS};
use super::bound::GuidingLead;
use super::guide::Guide;
use super::section::{Cut, InvariantAxes};
use crate::discretise::network::Network;
use crate::discretise::springs::Springs;
use crate::discretise::springs::slowness::Slowness;
use crate::dispersion::waves::Carried;
use crate::geometry::axis::{Axis, Closure, RationalLayer};
use crate::geometry::padded_domain::PaddedDomain;
use crate::geometry::ring::{Cells, Ring};
use crate::geometry::sides::{End, Face, Sides};
use crate::methods::green::lattice::design::{
    Absorber, GRAZING_MARGIN, SPARE_DAMPING, gap_for_rounding,
};
use crate::methods::green::lattice::weights::unless_absorbed;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, error};
use crate::support::{C64, ZERO};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

/// Each further effort is for waves that are this many times longer along the axis, has this many
/// times the plain cells, and damps by this exponent more.
const LONGER: f64 = 4.0;
const WIDER: f64 = 1.3;
const STRONGER: f64 = 2.0;
/// A wave's phase is bracketed from below, to within this factor.
const BRACKET: f64 = 1.3;

/// Where the rate at which evanescent waves fall is only a guess, layers are checked against ones
/// with this many times the plain cells. They may differ by this many times the tolerance, and
/// always by the last figure, which rounding can cause.
const CHECK_WIDTH: f64 = 1.2;
const CHECK_SLACK: f64 = 10.0;
const CHECK_ROUNDING: f64 = 1e-7;
/// After a failed check the guessed rate is divided by this, at most `MOST_GUESSES` times.
const SLOWER: f64 = 1.6;
const MOST_GUESSES: i32 = 6;
/// The tolerance of layers that only shut a guide in while its waves are looked for.
const GUIDE_TOLERANCE: f64 = 1e-4;

/// The slowest sideways decay of a guided mode that the layers hold, as a share of the outside
/// wave's phase. With three open axes a lead's unknowns grow as the square of their cells, so they
/// hold less.
pub fn slowest_tail(sides: &Sides) -> f64 {
    match sides.open_axes().len() {
        3 => 3e-2,
        _ => 1e-4,
    }
}

/// What the layers are made from.
#[derive(Clone, Copy)]
pub struct ExteriorDesigner<'a> {
    pub network: &'a Network,
    pub springs: &'a Springs,
    /// About the least rate, for each cell, at which an evanescent wave falls.
    pub decay: f64,
    pub tolerance: f64,
    /// Two waves whose phases are closer than this cannot be told apart.
    pub closeness: f64,
    /// The layers are also for the tails of guided modes.
    pub resolves_modes: bool,
    /// How many layers have proved too weak.
    pub effort: i32,
}

/// The waves along one axis, far from the grid.
#[derive(Clone)]
struct AxisWaves {
    /// The least and the greatest phase, in radians for each cell.
    range: [f64; 2],
    /// The phases of the waves that fall against the way that their crests move. A layer amplifies
    /// them.
    contrary: Vec<C64>,
}

/// What lies beyond each open end of an axis.
#[derive(Clone)]
struct Padding {
    /// The number of plain cells beyond the grid.
    cells: i64,
    layer: Option<Arc<RationalLayer>>,
    /// The largest exponent by which two such layers damp a wave.
    strongest: f64,
}

pub struct Layers {
    /// The padding of each axis that has an open end.
    paddings: [Option<Padding>; 3],
    pub tolerance: f64,
}

/// The number of plain cells beyond the grid that a wave is sent in from, and measured in.
fn least_cells(network: &Network, axis: usize) -> i64 {
    let beyond = (network.domain.high[axis] - network.scene.grid.shape.end()[axis])
        .max(-network.domain.low[axis]);
    beyond + 2 * network.reach[axis]
}

impl ExteriorDesigner<'_> {
    fn sides(&self) -> &Sides {
        &self.network.scene.body.sides
    }

    /// `m` over the stiffness in the empty medium, and in the lightest and the densest lead,
    /// ascending.
    fn ratios(&self) -> Vec<f64> {
        let mut ratios = vec![1.0];
        ratios.extend(self.network.scene.lead_ratios().into_iter().flatten());
        ratios.sort_by(f64::total_cmp);
        ratios.dedup();
        ratios
    }

    /// The slowness surface at each of the [`Self::ratios`], unless the kernel is radial.
    fn surfaces(&self, budget: Budget) -> Result<Vec<Slowness>> {
        let scene = &self.network.scene;
        let mut surfaces = Vec::new();
        for ratio in self.ratios().into_iter().filter(|_| scene.waves.is_none()) {
            let found = Slowness::of(self.springs, ratio * scene.level().norm(), budget.workers);
            surfaces.extend(unless_absorbed(scene.k, found)?);
        }
        Ok(surfaces)
    }

    /// Whether the medium of each ratio has the right Green's function between the `layers`. The
    /// evanescent waves of a scalar with a radial kernel are known, so its layers need no check.
    fn are_sound(&self, layers: &Layers, budget: Budget) -> Result<bool> {
        let scene = &self.network.scene;
        let [rings, longer] = [1.0, CHECK_WIDTH].map(|width| layers.rings(self.network, width));
        let both = [&rings[..], &longer[..]];
        let most = (CHECK_SLACK * self.tolerance).max(CHECK_ROUNDING);
        let is_known = matches!(scene.carried, Carried::Scalar(_));
        for ratio in self.ratios().into_iter().filter(|_| !is_known) {
            let level = ratio * scene.level();
            let error = backward::ring_error(self.springs, level, both, scene.grid.shape, budget)?;
            if error > most {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Refuses a wave that goes up an `axis` and runs backward, and notes one that is contrary.
    fn admit(&self, phase: C64, axis: usize, contrary: &mut Vec<C64>) -> Result<()> {
        contrary.extend((phase.re < 0.0 && phase.im > -TRAVELS * phase.re).then_some(phase));
        // The plain cells take care of a wave that falls at half of the evanescent rate.
        backward::check_wave(phase, axis, 0.5 * self.decay)
    }

    /// The waves along an `axis` in the corners, where nothing varies along any open axis. The
    /// `domain` has no layers.
    fn corner_waves(
        &self,
        axis: usize,
        domain: &PaddedDomain,
        budget: Budget,
    ) -> Result<AxisWaves> {
        let network = self.network;
        let densest = self.ratios().into_iter().fold(0.0, f64::max);
        let level = network.scene.level().norm() * densest;
        let shortest = Slowness::only_wave(self.springs, level, budget.workers);
        let shortest = unless_absorbed(network.scene.k, shortest)?;
        let mut range = shortest.map_or([1.0; 2], |phase| [phase, (BRACKET * phase).min(PI)]);
        let mut corners = vec![InvariantAxes::default()];
        for open in self.sides().open_axes() {
            let further = |invariant: InvariantAxes| {
                let leads = self.sides().exits().filter(move |face| face.axis == open);
                leads.map(move |face| invariant.with(open, network.lead(face)))
            };
            corners = corners.into_iter().flat_map(further).collect();
        }
        let mut contrary = Vec::new();
        for invariant in corners {
            let pencil = Cut::new(network, domain, invariant).pencil(axis, [ZERO; 3], budget)?;
            let guide = Guide::new(pencil, self.closeness, budget)?;
            for wave in guide.genuine()?.into_iter().filter(|wave| wave.goes_up) {
                let C64 { re, im } = wave.phase;
                self.admit(wave.phase, axis, &mut contrary)?;
                let travels = im.abs() < TRAVELS * re.abs() && im < self.closeness;
                range[0] = range[0].min(wave.phase.norm());
                range[1] = range[1].max(re * f64::from(travels));
            }
        }
        Ok(AxisWaves { range, contrary })
    }

    /// Adds the waves that are bound to the leads to those `along` each open axis. The `bare`
    /// domain has no layers.
    fn add_bound(
        &self,
        along: &mut [AxisWaves],
        bare: &PaddedDomain,
        budget: Budget,
    ) -> Result<()> {
        let network = self.network;
        let is_solid = network.scene.solid().is_some();
        let suspect = |face| GuidingLead::suspect(network, face, bare.region());
        let mut leads: Vec<GuidingLead> = self.sides().exits().filter_map(suspect).collect();
        leads.dedup_by(|lead, before| lead.is_like(before));
        let mut domain = bare.clone();
        if is_solid && !leads.is_empty() {
            let gentle = Self {
                tolerance: GUIDE_TOLERANCE,
                resolves_modes: false,
                effort: 0,
                ..*self
            };
            let layers = gentle.for_waves(along, None)?;
            domain = layers.domain(network, InvariantAxes::default());
        }
        let open = self.sides().open_axes();
        for lead in leads {
            let index = open.partition_point(|&axis| axis < lead.axis());
            let mut contrary = Vec::new();
            for phase in lead.phases(&domain, budget)? {
                self.admit(phase, lead.axis(), &mut contrary)?;
            }
            // A scalar's strip lies between walls, and has contrary waves that the lead lacks.
            if is_solid {
                along[index].contrary.extend(contrary);
            }
        }
        Ok(())
    }

    /// Whether the lead of some other axis varies along this `axis`.
    fn may_guide_across(&self, axis: usize) -> bool {
        let network = self.network;
        let mut exits = network.scene.body.sides.exits();
        exits.any(|face| face.axis != axis && !network.repeats_along(axis, face.of(network.domain)))
    }

    /// The plain cells and the layer for the waves `along` an `axis`. The slowness surface of a
    /// kernel that is not even along each axis has a `thinness`.
    fn padding(&self, axis: usize, along: &AxisWaves, thinness: Option<f64>) -> Result<Padding> {
        let scene = &self.network.scene;
        let exponent = SPARE_DAMPING + STRONGER * f64::from(self.effort) - self.tolerance.ln();
        let [longest, shortest] = along.range;
        let least = least_cells(self.network, axis) as f64;
        let others = self.sides().open_axes().into_iter().filter(|&a| a != axis);
        let across = others.fold(0.0, |sum: f64, a| sum.hypot(scene.grid.shape.0[a] as f64));
        // A wave to an image crosses the plain cells twice, and spreads however wide the grid is.
        let gap = (exponent / self.decay).max(2.0 * least);
        let cosine = (gap / gap.hypot(across)).max((exponent / (across * longest)).sqrt());
        let grazing = longest * GRAZING_MARGIN * cosine.min(1.0) / LONGER.powi(self.effort);
        // A wave passes a layer on its way out and on its way back.
        let half = 0.5 * exponent;
        let mut absorber = match thinness {
            None => Absorber::of_waves([grazing, shortest], half, self.decay),
            Some(thinness) => {
                let phases = [longest / LONGER.powi(self.effort), shortest];
                let half_side = 0.5 * scene.grid.longest_side();
                Absorber::of_turned(phases, thinness, half_side, half, self.decay)
            }
        };
        let to_die = |&phase: &C64| (half - absorber.cells.damping(phase)) / phase.im;
        let gaps = along.contrary.iter().map(to_die);
        let gap = gaps.fold(absorber.gap, f64::max);
        let cells = (gap * WIDER.powi(self.effort)).max(least);
        absorber.bridge(cells);
        if self.resolves_modes && self.may_guide_across(axis) {
            absorber.hold_tails([slowest_tail(self.sides()) * longest, grazing]);
        }
        let mut stretches = absorber.cells;
        stretches.0.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        let layer = RationalLayer::new(stretches, self.network.reach[axis] as usize)?;
        Ok(Padding {
            cells: cells.ceil() as i64,
            strongest: 2.0 * absorber.strongest,
            layer: Some(Arc::new(layer)),
        })
    }

    /// The layers for the waves `along` each open axis.
    fn for_waves(&self, along: &[AxisWaves], thinness: Option<f64>) -> Result<Layers> {
        let mut layers = Layers::bare(self.network, self.tolerance);
        for (axis, along) in self.sides().open_axes().into_iter().zip(along) {
            layers.paddings[axis] = Some(self.padding(axis, along, thinness)?);
        }
        Ok(layers)
    }

    pub fn layers(&self, budget: Budget) -> Result<Layers> {
        let layers = Layers::bare(self.network, self.tolerance);
        let open = self.network.scene.body.sides.open_axes();
        for &axis in &open {
            ensure!(
                self.network.reach[axis] > 0,
                Refused,
                "no spring leads along axis {axis}, so no wave can leave through its sides: add \
                 one, or make those sides free"
            );
        }
        if open.len() < 2 {
            return Ok(layers);
        }
        let bare = layers.domain(self.network, InvariantAxes::default());
        let surfaces = self.surfaces(budget)?;
        let of_axes = open
            .iter()
            .map(|&axis| self.corner_waves(axis, &bare, budget));
        let mut along = of_axes.collect::<Result<Vec<_>>>()?;
        self.add_bound(&mut along, &bare, budget)?;
        for surface in surfaces.iter().filter(|_| self.springs.span().is_even) {
            backward::check_bulk(self.springs, surface)?;
        }
        let thinnest = surfaces.iter().map(Slowness::thinness).reduce(f64::min);
        let thinness = thinnest.filter(|_| !self.springs.span().is_even);
        if thinness.is_some() {
            // A turned kernel's waves must be damped in the same proportion along all axes.
            let longest = along.iter().map(|waves| waves.range[0]).fold(PI, f64::min);
            let along_axes = along.iter().map(|waves| waves.range[1]);
            let extents = surfaces.iter().flat_map(Slowness::extents);
            let shortest = along_axes.chain(extents).fold(0.0, f64::max);
            for waves in &mut along {
                waves.range = [longest, shortest];
            }
        }
        for guess in 0..MOST_GUESSES {
            let design = Self {
                decay: self.decay / SLOWER.powi(guess),
                ..*self
            };
            let layers = design.for_waves(&along, thinness)?;
            if self.are_sound(&layers, budget)? {
                return Ok(layers);
            }
        }
        Err(error!(
            Refused,
            "every layer that was tried amplifies a wave of this kernel, which is near to having \
             backward waves: lower k, or leave one axis open and make the others periodic"
        ))
    }
}

impl Layers {
    /// Plain cells alone, with no layer.
    fn bare(network: &Network, tolerance: f64) -> Self {
        let open = network.scene.body.sides.open_axes();
        let padding = |axis: usize| Padding {
            cells: least_cells(network, axis),
            layer: None,
            strongest: 0.0,
        };
        Self {
            paddings: from_fn(|axis| open.contains(&axis).then(|| padding(axis))),
            tolerance,
        }
    }

    /// A ring for each axis, of its two layers and `width` times its plain cells. An axis with no
    /// layer takes the ring of the first that has one.
    fn rings(&self, network: &Network, width: f64) -> Vec<Ring> {
        let grid = &network.scene.grid;
        let ring = |axis: usize| {
            let padding = self.paddings[axis].as_ref()?;
            let plain = grid.shape.end()[axis] + 2 * padding.cells;
            let stretches = Cells(padding.layer.as_ref()?.stretches.0.repeat(2));
            Some(Ring::new((width * plain as f64) as usize, stretches))
        };
        let ring_or_first = |axis: usize| ring(axis).or_else(|| (0..grid.dim).find_map(ring));
        (0..grid.dim).filter_map(ring_or_first).collect()
    }

    /// The cells for a background that is split into waves along the `invariant` axes.
    pub fn domain(&self, network: &Network, invariant: InvariantAxes) -> PaddedDomain {
        let grid = &network.scene.grid;
        let sides = &network.scene.body.sides;
        let rings = invariant.axes().filter_map(|a| self.paddings[a].as_ref());
        let growth: f64 = rings.map(|padding| padding.strongest).sum();
        let closed = network.closed_part();
        PaddedDomain(from_fn(|axis| {
            let nodes = grid.shape.end()[axis];
            let body = closed.low[axis]..closed.high[axis];
            let Some(padding) = &self.paddings[axis] else {
                return match sides.is_periodic(axis) {
                    true => Axis {
                        plain: 0..nodes,
                        closure: Closure::Period(sides.bloch[axis] * grid.h),
                    },
                    false => Axis::cut(body),
                };
            };
            let is_ring = padding.layer.is_some() && invariant.0[axis].is_some();
            let for_rounding = 0.5 * gap_for_rounding(nodes as f64, growth, self.tolerance);
            let cells = padding.cells.max(i64::from(is_ring) * for_rounding as i64);
            let is_open = End::BOTH.map(|end| sides.at(Face { axis, end }).is_unbounded());
            let [before, after] = is_open.map(|is_open| cells * i64::from(is_open));
            Axis {
                // A ring's modes come in pairs.
                plain: body.start - before..body.end + after + i64::from(is_ring) * (nodes % 2),
                closure: Closure::Ends(
                    is_open.map(|is_open| padding.layer.clone().filter(|_| is_open)),
                ),
            }
        }))
    }
}
