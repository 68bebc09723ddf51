//! The harmonics of a signal that count, and the springs for them.

use super::limit::{self, Limit, RETREAT};
use super::signal::Signal;
use crate::estimate::Cause;
use crate::methods::green::lattice;
use crate::methods::green::lattice::Tuning;
use crate::studies::session::Session;
use crate::studies::spectrum::frequency_loop::{Frequency, FrequencyLoop};
use crate::studies::spectrum::stack::{Firing, lag};
use crate::support::error::{ErrorKind, Result};
use crate::support::{C64, ZERO, largest_modulus};
use std::f64::consts::TAU;

/// A band that the grid cuts short has this many harmonics, so that its taper takes little of it.
/// The period is lengthened for that, to at most [`LONGEST_PERIOD`] times the signal's duration.
const LEAST_HARMONICS: f64 = 96.0;
const LONGEST_PERIOD: f64 = 100.0;
/// The springs are fitted up to at most this share of the highest frequency that can be solved.
const HIGHEST_FITTED: f64 = 0.7;
/// The error of the fields, as a share of the pulse's tolerance. Undoing the damping magnifies it.
const FIELD_SHARE: f64 = 1e-3;
/// A harmonic below this share of the largest is not checked or warned of.
const SIGNIFICANT: f64 = 0.05;

pub struct Band<'a> {
    pub signal: Signal<'a>,
    pub amplitudes: Vec<C64>,
    /// The largest modulus among the amplitudes.
    largest: f64,
    limit: Limit,
    dt: f64,
    pub duration: f64,
}

impl<'a> Band<'a> {
    /// Chooses the harmonics of some `samples`, and tunes the springs and the layer of the `frequencies` to
    /// them. It also gives the session of a typical one.
    pub fn new(
        samples: &[f64],
        dt: f64,
        frequencies: &mut FrequencyLoop<'a>,
    ) -> Result<(Self, Session)> {
        let tolerance = frequencies.options().pulse_tolerance;
        // Undoing the damping would magnify what a loose tolerance of the solves lets through.
        frequencies.settings.options.tolerance = None;
        let signal_with =
            |period: f64| Signal::new(samples, dt, period, tolerance, frequencies.budget);
        let mut signal = signal_with(0.0)?;
        // No band can lose less than the widest.
        let wanted = |signal: &Signal| {
            let loss = tolerance.max(2.0 * signal.loss(signal.len())?);
            signal.band_for(loss, signal.len())
        };
        let mut count = wanted(&signal)?;
        let highest = signal.wavenumber(count).re;
        let main = signal.main_band();
        let limit = Limit::find(frequencies, main.start, highest)?;
        if limit.k < highest {
            let longest = LONGEST_PERIOD * dt * samples.len() as f64;
            signal = signal_with((LEAST_HARMONICS * TAU / limit.k).min(longest))?;
            count = wanted(&signal)?;
        }
        let high = main.end.min(HIGHEST_FITTED * limit.k);
        let low = main.start * high / main.end;
        let tuning = Tuning::Band(lattice::Band {
            low,
            high,
            top: limit.k,
        });
        let session = frequencies.prepare(tuning, low.midpoint(high), FIELD_SHARE * tolerance)?;
        let count = count.min((limit.k / signal.step()) as usize).max(1);
        let amplitudes = signal.within(count)?;
        let largest = largest_modulus(&amplitudes).max(f64::MIN_POSITIVE);
        Ok((
            Self {
                signal,
                amplitudes,
                largest,
                limit,
                dt,
                duration: dt * (samples.len() - 1) as f64,
            },
            session,
        ))
    }

    pub fn len(&self) -> usize {
        self.amplitudes.len()
    }

    /// Drops the harmonics whose equations cannot be assembled.
    pub fn narrow_for_solves(&mut self, frequencies: &FrequencyLoop) -> Result<()> {
        let count = self
            .limit
            .harmonics(frequencies, &self.signal, self.amplitudes.len())?;
        self.amplitudes = self.signal.within(count)?;
        Ok(())
    }

    /// Adds what the signal has lost to the estimate and the warnings.
    pub fn judge(&self, frequencies: &mut FrequencyLoop) -> Result<()> {
        let (signal, tolerance) = (&self.signal, frequencies.options().pulse_tolerance);
        let of_samples = limit::of_samples(signal, self.dt)?;
        let of_grid = self.limit.warning(frequencies, signal, self.len())?;
        for warning in of_samples.into_iter().chain(of_grid) {
            frequencies.summary.warn(warning);
        }
        // What the widest band would keep is lost to the grid.
        let of_signal = signal.loss_of_integral(signal.len())?;
        let of_band = (signal.loss_of_integral(self.len())? - of_signal).max(0.0);
        let estimate = &mut frequencies.summary.estimate;
        estimate.add(Cause::Frequencies, of_signal.max(tolerance));
        estimate.add(Cause::Grid, of_band);
        Ok(())
    }

    pub fn relative_amplitude(&self, harmonic: usize) -> f64 {
        self.amplitudes[harmonic].norm() / self.largest
    }

    pub fn frequency(&self, harmonic: usize) -> Frequency {
        Frequency {
            k: self.signal.wavenumber(harmonic),
            reports_warnings: self.relative_amplitude(harmonic) >= SIGNIFICANT,
        }
    }

    /// For a pulse with no solves: judges the highest harmonic that counts. Steps need no layer, so if that
    /// one is refused, a lower one stands in.
    pub fn judge_plan(&self, frequencies: &mut FrequencyLoop) -> Result<()> {
        let significant = (0..self.len()).rfind(|&j| self.frequency(j).reports_warnings);
        let mut harmonic = significant.unwrap_or(0);
        loop {
            match frequencies.judge_plan(self.frequency(harmonic)) {
                Err(cause) if cause.kind() == ErrorKind::Refused && harmonic > 0 => {
                    harmonic = (RETREAT * harmonic as f64) as usize
                }
                result => return result,
            }
        }
    }

    /// What multiplies a `harmonic`'s field in the motion of a `firing` at a `time`, whose real part that is.
    pub fn weight(&self, harmonic: usize, time: f64, firing: &Firing) -> C64 {
        let Some(since) = Some(time - firing.delay).filter(|&since| since >= 0.0) else {
            return ZERO;
        };
        firing.scale
            * self.signal.peak
            * self.amplitudes[harmonic]
            * self.signal.phasor(harmonic, since)
    }

    /// The motion at the signal's times, from a `firing`'s `responses` to each harmonic.
    pub fn trace(&self, responses: impl Iterator<Item = C64>, firing: &Firing) -> Result<Vec<f64>> {
        // A later firing would come round from the end of the period.
        let delay = firing.delay.min(self.duration);
        let delayed = |(j, (u, amplitude)): (usize, (C64, C64))| {
            u * amplitude * lag(self.signal.wavenumber(j), delay)
        };
        let mut trace = self.signal.sum(
            responses
                .zip(self.amplitudes.iter().copied())
                .enumerate()
                .map(delayed),
        )?;
        let silent = (firing.delay / self.dt).ceil() as usize;
        for (sample, value) in trace.iter_mut().enumerate() {
            *value *= if sample < silent {
                0.0
            } else {
                firing.scale * self.signal.peak
            };
        }
        Ok(trace)
    }
}
