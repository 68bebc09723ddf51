//! Which waves are guided, in a lead that is open sideways.
//!
//! A mode is guided if walls shut it in, or if it is too short for what lies beside it. Any other
//! wave is one of those into which the layers cut the radiation. Those crowd towards the phase of
//! the wave outside, the *threshold*, so the [`weak`] modes just above it need a search of their
//! own. If a [`survey`](super::survey) allows, that search goes on to the shortest mode, and is the only one.

use super::survey::Survey;
use super::weak::{self, Search};
use crate::geometry::sides::Face;
use crate::methods::green::structure::PaddedNetwork;
use crate::methods::green::structure::guide::{BlochWave, Guide};
use crate::methods::green::structure::layers::slowest_tail;
use crate::methods::green::structure::pencil::Pencil;
use crate::methods::green::structure::section::{InvariantAxes, Section};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::{C64, ZERO, memory};

/// A wave beside a guide can carry its power off if it falls by less than this share of its phase.
const RADIATES: f64 = 0.5;
/// A mode that has this share of its peak at a layer is not shut in by walls.
const SHUT_IN: f64 = 1e-6;
/// Without absorption, a mode that falls by this share of its phase leaks, and is not guided.
const LEAKS: f64 = 1e-5;
/// Thresholds within this share of each other are one.
const SAME_THRESHOLD: f64 = 1e-11;

/// A lead along an `axis`, for waves with these `phases` across it.
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    pub setting: &'a PaddedNetwork,
    pub section: &'a Section,
    pub invariant: InvariantAxes,
    pub axis: usize,
    pub phases: [C64; 3],
}

/// Where a lead meets the layer of one side.
struct LateralSide {
    face: Face,
    unknowns: Vec<usize>,
    /// The phases of the shortest waves that travel down and up the lead beyond it, or else 0.
    thresholds: [C64; 2],
}

/// The open sides of a lead. One that is closed sideways has none.
pub struct LateralSides<'a> {
    lead: Lead<'a>,
    all: Vec<LateralSide>,
    /// The unknowns that lie in no layer.
    plain: Vec<usize>,
    slowest_tail: f64,
    is_lossless: bool,
}

fn shortest(phases: impl Iterator<Item = C64>) -> Option<C64> {
    phases.max_by(|a, b| a.re.abs().total_cmp(&b.re.abs()))
}

fn is_same(first: C64, second: C64) -> bool {
    (first - second).norm() <= SAME_THRESHOLD * first.norm()
}

impl<'a> LateralSides<'a> {
    pub fn new(lead: Lead<'a>, budget: Budget) -> Result<Self> {
        let Lead {
            setting,
            section,
            invariant,
            axis,
            phases,
        } = lead;
        let network = &setting.network;
        let plain = invariant.cut(setting.domain.plain());
        let exits = network.scene.body.sides.exits();
        let lateral = |side: Face| {
            let mut beside = invariant.with(side.axis, network.lead(side));
            if let Some(third) = exits.clone().find(|face| beside.0[face.axis].is_none()) {
                beside = beside.with(third.axis, network.lead(third));
            }
            let pencil = setting.cut(beside).pencil(axis, phases, budget)?;
            let outside = Guide::new(pencil, 0.0, budget)?;
            let waves = outside.genuine()?;
            let threshold = |sign: f64| {
                let phases = waves.iter().map(|wave| wave.phase);
                shortest(phases.filter(|phase| phase.im.abs() < RADIATES * sign * phase.re))
            };
            Ok(LateralSide {
                face: side,
                unknowns: section.unknowns_in(side.of(plain)).collect(),
                thresholds: [-1.0, 1.0].map(|sign| threshold(sign).unwrap_or(ZERO)),
            })
        };
        let sideways = exits.clone().filter(|side| side.axis != axis);
        Ok(Self {
            lead,
            all: sideways.map(lateral).collect::<Result<_>>()?,
            plain: section.unknowns_in(plain).collect(),
            slowest_tail: slowest_tail(&network.scene.body.sides),
            is_lossless: !section.is_lossy,
        })
    }

    /// The highest threshold among the sides that a wave reaches. `None` if it is shut in.
    fn threshold_for(&self, phase: C64, shape: &[C64]) -> Option<C64> {
        let peak = |unknowns: &[usize]| {
            let sizes = unknowns.iter().map(|&unknown| shape[unknown].norm());
            sizes.fold(0.0, f64::max)
        };
        let least = SHUT_IN * peak(&self.plain);
        let is_reached = |lateral: &&LateralSide| peak(&lateral.unknowns) >= least;
        let reached = self.all.iter().filter(is_reached);
        shortest(reached.map(|lateral| lateral.thresholds[usize::from(phase.re > 0.0)]))
    }

    fn leaks(&self, phase: C64) -> bool {
        self.is_lossless && phase.im.abs() > LEAKS.max(self.lead.setting.tolerance) * phase.re.abs()
    }

    fn search<'b>(&self, pencil: &'b Pencil, threshold: C64) -> Search<'b> {
        Search {
            pencil,
            threshold,
            slowest_tail: self.slowest_tail,
            is_lossless: self.is_lossless,
        }
    }

    /// All guided waves that go one `way`, by the search alone, unless that could miss some.
    fn searched(
        &self,
        pencil: &Pencil,
        way: usize,
        budget: Budget,
    ) -> Result<Option<Vec<BlochWave>>> {
        let highest = shortest(self.all.iter().map(|lateral| lateral.thresholds[way]));
        let Some(threshold) = highest.filter(|&threshold| threshold != ZERO) else {
            return Ok(None);
        };
        let leakiest = self
            .all
            .iter()
            .filter(|lateral| is_same(threshold, lateral.thresholds[way]));
        let faces: Vec<Face> = leakiest.map(|lateral| lateral.face).collect();
        let Some(survey) = Survey::new(self.lead, threshold, &faces, budget)? else {
            return Ok(None);
        };
        let waves = self
            .search(pencil, threshold)
            .modes(survey.fastest, &survey.rates, budget)?;
        let mut sound = 0;
        for wave in &waves {
            sound += usize::from(pencil.has(wave.phase, &wave.shape)?);
        }
        Ok((sound >= survey.rates.len()).then_some(waves))
    }

    /// The same for both ways.
    fn all_searched(&self, pencil: &Pencil, budget: Budget) -> Result<Option<Vec<BlochWave>>> {
        let Lead { section, axis, .. } = self.lead;
        let Some(up) = self.searched(pencil, 1, budget)? else {
            return Ok(None);
        };
        let mirrored = |wave: &BlochWave| {
            let mut shape = memory::copy(&wave.shape)?;
            section.components.mirror(&mut shape, axis);
            Ok(BlochWave::forward(-wave.phase, shape))
        };
        let down = match section.is_even_along(axis) {
            true => Some(up.iter().map(mirrored).collect::<Result<_>>()?),
            false => self.searched(pencil, 0, budget)?,
        };
        Ok(down.map(|down| up.into_iter().chain(down).collect()))
    }

    /// The guide of the lead's `pencil`, with its guided waves alone.
    pub fn guide(&self, pencil: Pencil, budget: Budget) -> Result<Guide> {
        if let Some(waves) = self.all_searched(&pencil, budget)? {
            return Ok(Guide::of_waves(pencil, waves));
        }
        let is_firmly_guided = |phase: C64, shape: &[C64]| {
            self.threshold_for(phase, shape).is_none_or(|threshold| {
                phase.re.abs() > threshold.re.abs()
                    && !weak::is_near(phase, threshold)
                    && !self.leaks(phase)
            })
        };
        let mut guide = Guide::with_only(
            pencil,
            is_firmly_guided,
            self.lead.setting.closeness,
            budget,
        )?;
        let mut searched = vec![ZERO];
        for &threshold in self.all.iter().flat_map(|lateral| &lateral.thresholds) {
            if searched.iter().any(|&other| is_same(threshold, other)) {
                continue;
            }
            searched.push(threshold);
            let mut weak = self.search(&guide.pencil, threshold).modes(
                weak::FASTEST * threshold.norm(),
                &[],
                budget,
            )?;
            weak.retain(|wave| {
                self.threshold_for(wave.phase, &wave.shape)
                    .is_some_and(|reached| is_same(threshold, reached))
            });
            guide.waves.extend(weak);
        }
        Ok(guide)
    }
}
