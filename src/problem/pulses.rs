//! Motion in time.

use super::Problem;
use super::scattering::groups_of;
use super::stack::{AT_ONCE, Loads};
use crate::estimate::grids::{Part, Reading};
use crate::output::arrays;
use crate::policy::refusals;
use crate::studies::probes::Probes;
use crate::studies::spectrum::observables::Receivers;
use crate::studies::spectrum::pulse::{Pulse, highest_wavenumber};
use crate::support::error::{Result, ensure, error, finite, inside, length};
use crate::support::{C64, memory};
use std::path::Path;

/// With `dt` within this factor of 1, every frequency of a signal is a wavenumber that can be set.
const STEP_RANGE: f64 = 1e30;
/// A time may lie this share of the duration beyond it, as a rounded multiple of `dt` does.
const ROUNDING: f64 = 1e-12;

/// What is dropped of a signal on a chosen grid is at most this share of the accuracy, but no less than
/// the second number, which rounding allows.
const SIGNAL_SHARE: f64 = 0.1;
const LEAST_TOLERANCE: f64 = 1e-8;
/// Traces that are all below this share of the motion at the source are judged against that.
const FAINTEST: f64 = 1e-3;
/// So many snapshots are compared between grids.
const COMPARED_FRAMES: usize = 6;

/// A source `f(x) signal(t)`.
#[derive(Clone, Copy, Debug)]
pub struct Forcing<'a> {
    /// One real field for each source, or nothing for the problem's sources.
    pub f: &'a [f64],
    /// The signal's values at the times 0, `dt`, and so on.
    pub signal: &'a [f64],
    /// The time from one sample to the next.
    pub dt: f64,
}

impl Problem {
    /// Solves `m u_tt + L u = f(x) signal(t)` from rest. The `traces` have `u` at the `positions`
    /// at each of the signal's times: the component fastest, then the receiver, and then the time.
    /// No wavenumber need be set.
    pub fn pulse(&mut self, forcing: Forcing, positions: &[f64], traces: &mut [f64]) -> Result<()> {
        ensure!(
            !positions.is_empty(),
            InvalidArgument,
            "there are 0 receivers: give at least one"
        );
        self.pulse_snapshots(forcing, positions, traces, &[], &mut [])
    }

    /// Like [`pulse`](Self::pulse), and the `snapshots` get the whole field at each of the `times`,
    /// which lie within the signal's. There need be no positions.
    ///
    /// With no h and no room for the `snapshots`, the library chooses a grid for them, on which the same
    /// call can then fill them.
    pub fn pulse_snapshots(
        &mut self,
        forcing: Forcing,
        positions: &[f64],
        traces: &mut [f64],
        times: &[f64],
        snapshots: &mut [f64],
    ) -> Result<()> {
        self.pulse_many(forcing, AT_ONCE, positions, traces, times, snapshots)
    }

    /// Like [`pulse_snapshots`](Self::pulse_snapshots), for a stack of sources that fire one at a time,
    /// each after one of the `delays`. The traces of each follow those of the last, and so do the snapshots.
    pub fn pulse_many(
        &mut self,
        forcing: Forcing,
        delays: &[f64],
        positions: &[f64],
        traces: &mut [f64],
        times: &[f64],
        snapshots: &mut [f64],
    ) -> Result<()> {
        let Forcing { f, signal, dt } = forcing;
        let loads = Loads { f, delays };
        loads.check(self)?;
        if let Some(index) = delays.iter().position(|&delay| delay < 0.0) {
            return Err(error!(
                InvalidArgument,
                "delays[{index}] is {:?}: the body is at rest before the time 0, so take the least delay off all",
                delays[index]
            ));
        }
        finite("the signal", signal)?;
        inside("the time step dt", dt, STEP_RANGE.recip(), STEP_RANGE)?;
        ensure!(
            signal.len() > 1,
            InvalidArgument,
            "the signal has {} samples: it needs at least 2",
            signal.len()
        );
        ensure!(
            !(positions.is_empty() && times.is_empty()),
            InvalidArgument,
            "there are no receivers and no snapshots: ask for at least one"
        );
        let duration = dt * (signal.len() - 1) as f64;
        for (index, time) in times.iter().enumerate() {
            ensure!(
                (0.0..=duration * (1.0 + ROUNDING)).contains(time),
                InvalidArgument,
                "times[{index}] is {time:?}: it must be from 0 to the signal's end at {duration:?}"
            );
        }
        groups_of("the positions", positions.len(), self.dim())?;
        let each = self.components() * (positions.len() / self.dim());
        length(
            "the traces",
            traces.len(),
            each * signal.len() * loads.len(),
        )?;
        let mut demand = loads.demand(positions);
        demand.is_field = !times.is_empty();
        demand.is_tied |= !snapshots.is_empty() || self.settings.model.chosen().is_none();
        if demand.is_tied {
            length(
                "the snapshots",
                snapshots.len(),
                self.settings.field_length()? * times.len() * loads.len(),
            )?;
        } else {
            let error = self.settings.options.aim();
            demand.k =
                Some(self.with_budget(|budget| highest_wavenumber(signal, dt, error, budget))?);
        }
        let stride = times.len().div_ceil(COMPARED_FRAMES).max(1);
        let compared: Vec<f64> = times.iter().step_by(stride).copied().collect();
        let mut probes = Vec::new();
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            let stack = &loads.on(problem, given)?;
            let is_callers = demand.is_tied && given.is_none();
            let mut spare = memory::zeros(
                stack.length * compared.len() * stack.len() * usize::from(!is_callers),
            )?;
            let (times, frames, stride) = match is_callers {
                true => (times, &mut *snapshots, stride),
                false => (&compared[..], &mut spare[..], 1),
            };
            let points = &problem.receivers(&problem.settings, positions)?;
            let receivers = Receivers {
                stack,
                points,
                positions,
            };
            let mut reading = problem.study_pulse(
                &Pulse {
                    receivers,
                    signal,
                    dt,
                    times,
                },
                frames,
            )?;
            loads.judge(problem, stack, positions, &mut reading.estimate)?;
            for (source, frames) in frames
                .chunks((stack.length * times.len()).max(1))
                .enumerate()
            {
                if probes.len() == source {
                    let f = stack.fields(&stack.firings[source..=source])?;
                    probes.push(problem.probes(&f, !demand.is_tied)?);
                }
                let frames = frames.chunks(stack.length).step_by(stride);
                reading
                    .parts
                    .push(problem.frames_at(&probes[source], frames)?);
            }
            Ok(reading)
        };
        self.answer(demand, &mut study)?
            .store(traces, |value| value.re)
    }

    /// Runs a `pulse` on the present grid.
    fn study_pulse(&mut self, pulse: &Pulse, snapshots: &mut [f64]) -> Result<Reading> {
        let firings = &pulse.receivers.stack.firings;
        let mut settings = self.settings.clone();
        refusals::of_pulse(
            &self.grid()?,
            &self.material()?,
            &*self.kernel()?.prepared()?,
        )?;
        ensure!(
            firings
                .iter()
                .flat_map(|firing| &firing.values)
                .all(|(_, value)| value.im == 0.0),
            Refused,
            "a pulse needs a real source, and the problem's sources are complex: give them real amplitudes"
        );
        if settings.model.chosen().is_some() {
            let wanted = (SIGNAL_SHARE * settings.options.aim()).max(LEAST_TOLERANCE);
            settings.options.pulse_tolerance = settings.options.pulse_tolerance.min(wanted);
        }
        let each = pulse.receivers.each() * pulse.signal.len();
        let mut traces = memory::zeros(each * firings.len())?;
        let result = self.over_frequencies(settings, |frequencies| {
            pulse.run(frequencies, &mut traces, snapshots)
        });
        let mut reading = self.reading(result)?;
        let loudest = pulse
            .signal
            .iter()
            .fold(0.0, |most, value| value.abs().max(most));
        let least = FAINTEST * loudest * self.largest_peak();
        for (source, firing) in firings.iter().enumerate() {
            reading.parts.push(Part::Received {
                values: memory::collect(traces[source * each..][..each].iter().map(C64::from))?,
                least: least * firing.scale,
            });
        }
        Ok(reading)
    }

    fn frames_at<'a>(
        &self,
        probes: &Probes,
        frames: impl Iterator<Item = &'a [f64]>,
    ) -> Result<Part> {
        let mut values = Vec::new();
        for frame in frames {
            let (field, points) = (
                memory::collect(frame.iter().map(C64::from))?,
                self.points()?,
            );
            values.extend(self.with_budget(|budget| probes.read(points, &field, budget.workers))?);
        }
        Ok(Part::Samples {
            values,
            is_scalable: false,
        })
    }

    /// Writes real `snapshots` at ascending `times` as a series that ParaView plays. The `path`
    /// should end in `.pvd`. Beside it goes one VTK file for each time, with one array of this
    /// `name`.
    pub fn write_series(
        &mut self,
        path: &Path,
        name: &str,
        times: &[f64],
        snapshots: &[f64],
    ) -> Result<()> {
        let each = self.settings.field_length()?;
        finite("the times", times)?;
        ensure!(
            !times.is_empty() && times.is_sorted_by(|a, b| a < b),
            InvalidArgument,
            "the {} times do not ascend: give at least one, and each later than the last",
            times.len()
        );
        length("the snapshots", snapshots.len(), each * times.len())?;
        arrays::write_series(path, &self.settings.grid()?, name, times, snapshots)
    }
}
