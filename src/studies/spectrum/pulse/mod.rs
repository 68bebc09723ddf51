//! The motion `m u_tt + L u = f(x) signal(t)` from rest, as a sum over the signal's harmonics.
//!
//! The response at each comes from a solve, or all of them from one run of [steps](stepped).

mod band;
mod firing;
mod harmonic;
mod limit;
mod recording;
mod signal;
mod stepped;

use super::frequency_loop::FrequencyLoop;
use super::observables::Receivers;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use band::Band;
use signal::Signal;
use stepped::Stepped;

pub struct Pulse<'a> {
    pub receivers: Receivers<'a>,
    pub signal: &'a [f64],
    pub dt: f64,
    /// The times at which the whole field is wanted.
    pub times: &'a [f64],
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
    /// The values at the receivers, for all sources.
    fn outputs(&self) -> usize {
        self.receivers.each() * self.receivers.stack.len()
    }

    /// For each source in turn, the `traces` have the receivers' values at each sample's time, and the
    /// `snapshots` a field for each of the times.
    pub fn run(
        &self,
        frequencies: &mut FrequencyLoop,
        traces: &mut [f64],
        snapshots: &mut [f64],
    ) -> Result<()> {
        traces.fill(0.0);
        snapshots.fill(0.0);
        if self.signal.iter().all(|&value| value == 0.0) {
            return Ok(());
        }
        frequencies.hold(self.receivers.stack.len());
        let (mut band, typical) = Band::new(self.signal, self.dt, frequencies)?;
        let stepped = Stepped::plan(self, &band, &typical, frequencies)?;
        drop(typical);
        let outputs = match stepped {
            Some(stepped) => stepped.run(frequencies, snapshots),
            None => {
                band.narrow_for_solves(frequencies)
                    .and_then(|()| match self.times.is_empty() {
                        true => self.sample(frequencies, &band),
                        false => self.solve_all(frequencies, &band, snapshots),
                    })
            }
        };
        let outputs = outputs.inspect_err(|_| snapshots.fill(f64::NAN))?;
        band.judge(frequencies)?;
        let (each, firings) = (self.receivers.each(), &self.receivers.stack.firings);
        let records = traces
            .chunks_mut((each * self.signal.len()).max(1))
            .enumerate();
        frequencies
            .budget
            .workers
            .for_each(records, |(source, record)| {
                for index in 0..each {
                    let responses = outputs[source * each + index..]
                        .iter()
                        .step_by(self.outputs());
                    let trace = band.trace(responses.copied(), &firings[source])?;
                    record[index..]
                        .iter_mut()
                        .step_by(each)
                        .zip(trace)
                        .for_each(|(value, u)| *value = u);
                    frequencies.budget.workers.checkpoint_at(index)?;
                }
                Ok(())
            })?;
        let mut motion = traces.iter().chain(&*snapshots);
        ensure!(
            motion.all(|value| value.is_finite()),
            Refused,
            "the motion overflows: scale the source or the signal down"
        );
        Ok(())
    }
}
