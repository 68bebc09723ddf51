//! The motion `m u_tt + L u = f(x) signal(t)` from rest, by Fourier synthesis of time-harmonic
//! fields.

mod band;
mod signal;

use super::frequency_loop::{Frequency, FrequencyLoop};
use super::observables::{Receivers, solve};
use super::sampling::{Response, Sampling};
use super::sweep::sample_all;
use crate::estimate::Cause;
use crate::methods::green::lattice;
use crate::methods::green::lattice::Tuning;
use crate::studies::job::Role;
use crate::studies::session::{Call, Session};
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, without_answer};
use crate::support::{C64, largest_modulus, memory};
use band::Limit;
use signal::Signal;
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

pub struct Pulse<'a> {
    pub receivers: Receivers<'a>,
    pub signal: &'a [f64],
    pub dt: f64,
    /// The times at which the whole field is wanted.
    pub times: &'a [f64],
}

/// The harmonics of a signal that are solved for.
struct Band<'a> {
    signal: Signal<'a>,
    amplitudes: Vec<C64>,
    /// The largest modulus among the amplitudes.
    largest: f64,
}

impl Band<'_> {
    fn relative_amplitude(&self, harmonic: usize) -> f64 {
        self.amplitudes[harmonic].norm() / self.largest
    }

    fn frequency(&self, harmonic: usize) -> Frequency {
        Frequency {
            k: self.signal.wavenumber(harmonic),
            reports_warnings: self.relative_amplitude(harmonic) >= SIGNIFICANT,
        }
    }

    fn role(&self, harmonic: usize) -> Role {
        match self.frequency(harmonic).reports_warnings {
            true => Role::Answer,
            false => Role::Probe,
        }
    }
}

/// The wavenumber above which a signal can be dropped with this relative `error`.
pub fn highest_wavenumber(samples: &[f64], dt: f64, error: f64, budget: Budget) -> Result<f64> {
    if samples.iter().all(|&value| value == 0.0) {
        return Ok((dt * samples.len() as f64).recip());
    }
    let signal = Signal::new(samples, dt, 0.0, error, budget)?;
    let loss = error.max(2.0 * signal.loss_of_integral(signal.len())?);
    let band = signal.narrowest(Signal::loss_of_integral, loss, signal.len())?;
    Ok(signal.wavenumber(band).re)
}

impl Pulse<'_> {
    /// The `traces` have the receivers' values at each sample's time, and the `snapshots` a field
    /// for each of the times.
    pub fn run(
        &self,
        frequencies: &mut FrequencyLoop,
        traces: &mut [f64],
        snapshots: &mut [f64],
    ) -> Result<()> {
        if self.signal.iter().all(|&value| value == 0.0) {
            traces.fill(0.0);
            snapshots.fill(0.0);
            return Ok(());
        }
        let band = self.band(frequencies)?;
        let each = traces.len() / self.signal.len();
        let outputs = match self.times.is_empty() {
            true => self.sample(frequencies, &band, each)?,
            false => self
                .solve_all(frequencies, &band, each, snapshots)
                .inspect_err(|_| snapshots.fill(f64::NAN))?,
        };
        for index in 0..each {
            let transfer = outputs[index..].iter().step_by(each);
            let spectrum = transfer.zip(&band.amplitudes).map(|(u, a)| u * a);
            let trace = band.signal.sum(spectrum)?;
            for (value, u) in traces[index..].iter_mut().step_by(each).zip(trace) {
                *value = band.signal.peak * u;
            }
        }
        let mut motion = traces.iter().chain(&*snapshots);
        ensure!(
            motion.all(|value| value.is_finite()),
            Refused,
            "the motion overflows: scale the source or the signal down"
        );
        Ok(())
    }

    /// Chooses the harmonics, and tunes the springs and the layer of the `frequencies` to them.
    fn band<'a>(&self, frequencies: &mut FrequencyLoop<'a>) -> Result<Band<'a>> {
        let tolerance = frequencies.options().pulse_tolerance;
        // Undoing the damping would magnify what a loose tolerance of the solves lets through.
        frequencies.settings.options.tolerance = None;
        let signal_with =
            |period: f64| Signal::new(self.signal, self.dt, period, tolerance, frequencies.budget);
        let mut signal = signal_with(0.0)?;
        // No band can lose less than the widest.
        let wanted = |signal: &Signal| {
            let loss = tolerance.max(2.0 * signal.loss(signal.len())?);
            signal.band_for(loss, signal.len())
        };
        let highest = signal.wavenumber(wanted(&signal)?).re;
        let main = signal.main_band();
        let mut limit = Limit::find(frequencies, main.start, highest)?;
        if limit.k < highest {
            let longest = LONGEST_PERIOD * self.dt * self.signal.len() as f64;
            signal = signal_with((LEAST_HARMONICS * TAU / limit.k).min(longest))?;
        }
        let high = main.end.min(HIGHEST_FITTED * limit.k);
        let low = main.start * high / main.end;
        let top = limit.k;
        let tuning = Tuning::Band(lattice::Band { low, high, top });
        frequencies.prepare(tuning, low.midpoint(high), FIELD_SHARE * tolerance)?;
        let count = limit.harmonics(frequencies, &signal, wanted(&signal)?)?;
        let of_samples = band::of_samples(&signal, self.dt)?;
        let of_grid = limit.warning(frequencies, &signal, count)?;
        for warning in of_samples.into_iter().chain(of_grid) {
            frequencies.summary.warn(warning);
        }
        // What the widest band would keep is lost to the grid.
        let of_signal = signal.loss_of_integral(signal.len())?;
        let estimate = &mut frequencies.summary.estimate;
        estimate.add(Cause::Frequencies, of_signal.max(tolerance));
        estimate.add(
            Cause::Grid,
            (signal.loss_of_integral(count)? - of_signal).max(0.0),
        );
        let amplitudes = signal.within(count)?;
        Ok(Band {
            largest: largest_modulus(&amplitudes).max(f64::MIN_POSITIVE),
            signal,
            amplitudes,
        })
    }

    /// The `each` values at the receivers for each harmonic in turn, by rational interpolation.
    fn sample(
        &self,
        frequencies: &mut FrequencyLoop,
        band: &Band,
        each: usize,
    ) -> Result<Vec<C64>> {
        let count = band.amplitudes.len();
        let points = memory::collect((0..count).map(|j| band.signal.wavenumber(j).re))?;
        let importance = |j: usize| band.relative_amplitude(j);
        let mut sampling = Sampling::new(Response {
            points: &points,
            importance: &importance,
            results: &|outputs| outputs,
            tolerance: frequencies.options().pulse_tolerance / band.signal.magnification(),
        });
        let sample = |j: usize, session: &mut Session, call: Call| {
            let u = solve(self.receivers.f, band.role(j), session, call)?;
            self.receivers.read(&u, call)
        };
        let frequency = |j: usize| band.frequency(j);
        sample_all(frequencies, &mut sampling, frequency, count, false, sample)?;
        let mut outputs = memory::with_capacity(count * each)?;
        for j in 0..count {
            outputs.extend(sampling.results(j)?.expect("no harmonic has failed"));
        }
        Ok(outputs)
    }

    /// Like [`sample`](Self::sample), with a solve for every harmonic. The fields sum to the
    /// `snapshots`.
    fn solve_all(
        &self,
        frequencies: &mut FrequencyLoop,
        band: &Band,
        each: usize,
        snapshots: &mut [f64],
    ) -> Result<Vec<C64>> {
        let workers = frequencies.budget.workers;
        let batch = memory::collect((0..band.amplitudes.len()).map(|j| band.frequency(j)))?;
        let mut outputs = memory::with_capacity(batch.len() * each)?;
        let field = |j: usize, session: &mut Session, call: Call| {
            let u = solve(self.receivers.f, band.role(j), session, call)?;
            Ok((self.receivers.read(&u, call)?.outputs, u))
        };
        snapshots.fill(0.0);
        frequencies.fold(&batch, field, |j, found| {
            let (at_receivers, u) = found.map_err(without_answer)?;
            outputs.extend(at_receivers);
            let frames = snapshots.chunks_mut(u.len()).zip(self.times);
            workers.for_each(frames, |(snapshot, &time)| {
                let factor = band.signal.peak * band.amplitudes[j] * band.signal.phasor(j, time);
                for (sum, u) in snapshot.iter_mut().zip(&u) {
                    *sum += (factor * u).re;
                }
                Ok(())
            })
        })?;
        Ok(outputs)
    }
}
