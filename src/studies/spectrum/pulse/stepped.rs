//! Whether a pulse takes [steps](crate::methods::stepping), which it does where they are possible and
//! cheaper than solves, and the run of all its sources.

use super::Pulse;
use super::band::Band;
use super::recording::BATCH;
use crate::discretise::network::Network;
use crate::discretise::scene::Scene;
use crate::linalg::dissection::Region;
use crate::methods::green::lattice::Tuning;
use crate::methods::stepping::{Cone, Stepper, Waves, steps_for};
use crate::policy::route::{self, SolveCost};
use crate::studies::session::{Call, Session};
use crate::studies::spectrum::frequency_loop::FrequencyLoop;
use crate::studies::spectrum::stack::Firing;
use crate::support::error::{ErrorKind, Result};
use crate::support::{C64, largest_modulus, memory};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// A source or a signal below this share of the tolerance, relative to its peak, is none.
const FAINT: f64 = 0.01;
/// A receiver's weight below this is rounding.
const LEAST_WEIGHT: f64 = 1e-13;

pub struct Stepped<'a> {
    pub(super) pulse: &'a Pulse<'a>,
    pub(super) band: &'a Band<'a>,
    pub(super) scene: Arc<Scene>,
    pub(super) stepper: Stepper,
    /// That of all sources together.
    cone: Cone,
    /// Each receiver as weights on the nodes.
    pub(super) receivers: Vec<Vec<(usize, C64)>>,
    /// The scene's unit of time over the caller's.
    pub(super) pace: f64,
    /// How long the signal is silent at first.
    silence: f64,
    /// Those that the steps of one source take.
    bytes: f64,
    began: Instant,
}

/// The nodes of a `grid` on which a `firing` is not faint.
fn loaded(firing: &Firing, grid: Region, tolerance: f64) -> impl Iterator<Item = [i64; 3]> {
    let (least, nodes) = (FAINT * tolerance * firing.peak(), grid.shape().len());
    let places = firing
        .values
        .iter()
        .filter(move |(_, value)| value.re.abs() > least);
    places.map(move |(place, _)| grid.node(place % nodes))
}

/// Whether a solve would meet the same `cause`, or the caller has asked for it.
fn ends_call(kind: ErrorKind) -> bool {
    !matches!(kind, ErrorKind::Refused | ErrorKind::OutOfMemory)
}

impl Pulse<'_> {
    fn weights_of_receivers(&self, dim: usize) -> Result<Vec<Vec<(usize, C64)>>> {
        let mut all = memory::with_capacity(self.receivers.positions.len() / dim + 1)?;
        for position in self.receivers.positions.chunks(dim) {
            let mut weights = self.receivers.points.weights(position)?;
            weights.retain(|(_, weight)| weight.norm() > LEAST_WEIGHT);
            all.push(weights);
        }
        Ok(all)
    }

    /// How long the signal takes to rise above a `share` of its peak.
    fn silence(&self, peak: f64, share: f64) -> f64 {
        let silent = self
            .signal
            .iter()
            .take_while(|value| value.abs() < share * peak);
        self.dt * silent.count().saturating_sub(2) as f64
    }
}

impl<'a> Stepped<'a> {
    /// `None` if solves are to be used. The session is that of a `typical` harmonic.
    pub fn plan(
        pulse: &'a Pulse,
        band: &'a Band,
        typical: &Session,
        frequencies: &mut FrequencyLoop,
    ) -> Result<Option<Self>> {
        let planned = frequencies.aside(|call| match &frequencies.settings.tuning {
            Tuning::Shared(_) if call.options.stepping != Some(false) => {
                Self::try_plan(pulse, band, typical, call)
            }
            _ => Ok(None),
        });
        let judged = planned.and_then(|stepped| match stepped {
            Some(_) => band.judge_plan(frequencies).map(|()| stepped),
            None => Ok(None),
        });
        judged.or_else(|cause| {
            if ends_call(cause.kind()) {
                Err(cause)
            } else {
                Ok(None)
            }
        })
    }

    fn try_plan(
        pulse: &'a Pulse,
        band: &'a Band,
        typical: &Session,
        call: Call,
    ) -> Result<Option<Self>> {
        let began = Instant::now();
        let (plan, budget, tolerance) = (&typical.plan, call.budget, call.options.pulse_tolerance);
        let (scene, top) = (&plan.scene, band.signal.wavenumber(band.len()).re);
        let pace = (scene.k / scene.given_k).re;
        let Some(springs) = plan
            .method
            .springs(budget)?
            .filter(|_| route::may_step(scene, pace * top, tolerance))
        else {
            return Ok(None);
        };
        budget.unlimited().require(plan.method.least_bytes(), 0.0)?;
        let network = Network::new(scene, &springs, budget)?;
        let (grid, firings) = (
            Region::whole(scene.grid.shape),
            &pulse.receivers.stack.firings,
        );
        let receivers = pulse.weights_of_receivers(scene.grid.dim)?;
        let loaded = firings
            .iter()
            .flat_map(|firing| loaded(firing, grid, tolerance));
        let read = receivers
            .iter()
            .flatten()
            .map(|&(place, _)| grid.node(place));
        let (Some(waves), Some(sources), Some(listeners)) = (
            Waves::of(&network, &springs),
            Region::around(loaded),
            if pulse.times.is_empty() {
                Region::around(read)
            } else {
                Some(grid)
            },
        ) else {
            return Ok(None);
        };
        let cone = Cone {
            ends: [sources, listeners],
            waves,
            reach: (0..3).map(|axis| network.span(axis)).fold(1, i64::max) as f64,
            tolerance,
        };
        let silence = pulse.silence(band.signal.peak, FAINT * tolerance);
        let duration = (band.duration - silence) / pace;
        let steps = steps_for(duration, waves.highest);
        let region = cone.region(
            2.0 * steps / waves.highest,
            network.domain,
            &scene.body.sides,
        );
        let frames = pulse.times.len().min(1) * BATCH * scene.field_length();
        let bytes = Stepper::bytes_of_state(&network, region) + (size_of::<f64>() * frames) as f64;
        let solves = SolveCost {
            harmonics: band.len(),
            sources: firings.len(),
            has_snapshots: !pulse.times.is_empty(),
            of_one: &|| {
                let choices = typical.choices(call)?;
                let first = choices.candidate(choices.first(firings.len()));
                Ok([first.work, first.further_work])
            },
        };
        let most = match call.options.stepping {
            Some(_) => route::MOST_STEPS,
            None => solves.affordable_steps(&network, region, steps)?,
        };
        if steps > most {
            return Ok(None);
        }
        budget.require(network.bytes() + bytes, network.bytes())?;
        let mut stepper = Stepper::new(&network, region, waves.highest, budget)?;
        budget.require(stepper.bytes() + bytes, stepper.bytes())?;
        let is_covered =
            stepper.cover_spectrum(network.domain, waves.highest * most / steps, budget.workers)?;
        let scene = scene.clone();
        Ok(is_covered.then_some(Self {
            pulse,
            band,
            scene,
            stepper,
            cone,
            receivers,
            pace,
            silence,
            bytes,
            began,
        }))
    }

    /// The terms that a `firing`'s motion at a `time` needs.
    pub(super) fn steps_until(&self, time: f64, firing: &Firing) -> usize {
        let heard = (time - firing.delay - self.silence).max(0.0);
        steps_for(heard / self.pace, self.stepper.highest) as usize
    }

    pub(super) fn cone_of(&self, firing: &Firing) -> Cone {
        let [all, listeners] = self.cone.ends;
        let own = Region::around(loaded(
            firing,
            Region::whole(self.scene.grid.shape),
            self.cone.tolerance,
        ));
        Cone {
            ends: [own.unwrap_or(all), listeners],
            ..self.cone
        }
    }

    /// For each harmonic in turn, the values at the receivers for each source.
    pub fn run(&self, frequencies: &mut FrequencyLoop, snapshots: &mut [f64]) -> Result<Vec<C64>> {
        let (budget, band, firings) = (
            frequencies.budget,
            self.band,
            &self.pulse.receivers.stack.firings,
        );
        let steps = firings
            .iter()
            .map(|firing| self.steps_until(band.duration, firing));
        let (all, done) = (steps.clone().sum::<usize>() as f64, AtomicUsize::new(0));
        let advance = || {
            budget
                .workers
                .advance((done.fetch_add(1, Relaxed) + 1) as f64 / all)
        };
        let mut found = memory::collect(firings.iter().map(|_| Vec::new()))?;
        let mut frames = snapshots.chunks_mut((snapshots.len() / firings.len()).max(1));
        let tasks = firings
            .iter()
            .zip(&mut found)
            .map(|task| (task, frames.next().unwrap_or_default()));
        let mut tasks = memory::collect(tasks)?;
        // A thread for each source needs no synchronising. Those that are left over get all threads.
        let (threads, held) = (budget.threads(), self.stepper.bytes());
        let fits = self.scene.body.is_thread_safe()
            && budget
                .require(held + threads as f64 * self.bytes, held)
                .is_ok();
        let (side_by_side, left_over) =
            tasks.split_at_mut(usize::from(fits) * firings.len() / threads * threads);
        for (tasks, is_apart) in [(side_by_side, true), (left_over, false)] {
            let [across, within] =
                [is_apart, !is_apart].map(|is_parallel| budget.workers.parallel_if(is_parallel));
            across.for_each(tasks.iter_mut(), |((firing, found), frames)| {
                self.fire(firing, frames, &advance, within)
                    .map(|responses| **found = responses)
            })?;
        }
        let (each, mut peak) = (self.pulse.receivers.each(), 0.0f64);
        let mut outputs = memory::with_capacity(band.len() * self.pulse.outputs())?;
        for harmonic in 0..band.len() {
            for responses in &found {
                let count = responses.len() / band.len();
                let values = &responses[harmonic * count..][..count];
                outputs.extend(&values[..each]);
                if band.frequency(harmonic).reports_warnings {
                    peak = peak.max(largest_modulus(values));
                }
            }
        }
        frequencies.summary.add_steps(
            steps.max().unwrap_or(0),
            self.began.elapsed().as_secs_f64(),
            peak,
        );
        Ok(outputs)
    }
}
