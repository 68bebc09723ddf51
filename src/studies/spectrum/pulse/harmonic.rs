//! A pulse from solves at its harmonics.

use super::Pulse;
use super::band::Band;
use crate::studies::job::Role;
use crate::studies::session::{Call, Session};
use crate::studies::spectrum::frequency_loop::FrequencyLoop;
use crate::studies::spectrum::sampling::{Response, Sampling};
use crate::studies::spectrum::sweep::sample_all;
use crate::support::error::{Result, without_answer};
use crate::support::{C64, memory};

fn role(band: &Band, harmonic: usize) -> Role {
    match band.frequency(harmonic).reports_warnings {
        true => Role::Answer,
        false => Role::Probe,
    }
}

impl Pulse<'_> {
    /// For each harmonic in turn, the values at the receivers for each source, by rational interpolation.
    pub(super) fn sample(&self, frequencies: &mut FrequencyLoop, band: &Band) -> Result<Vec<C64>> {
        let count = band.len();
        let points = memory::collect((0..count).map(|j| band.signal.wavenumber(j).re))?;
        let importance = |j: usize| band.relative_amplitude(j);
        let mut sampling = Sampling::new(Response {
            points: &points,
            importance: &importance,
            results: &|outputs| outputs,
            tolerance: frequencies.options().pulse_tolerance / band.signal.magnification(),
        });
        let sample = |j: usize, session: &mut Session, call: Call| {
            Ok(self.receivers.listen(role(band, j), session, call)?.0)
        };
        let frequency = |j: usize| band.frequency(j);
        sample_all(frequencies, &mut sampling, frequency, count, false, sample)?;
        let mut outputs = memory::with_capacity(count * self.outputs())?;
        for j in 0..count {
            outputs.extend(sampling.results(j)?.expect("no harmonic has failed"));
        }
        Ok(outputs)
    }

    /// Like [`sample`](Self::sample), with a solve for every harmonic. The fields sum to the
    /// `snapshots`.
    pub(super) fn solve_all(
        &self,
        frequencies: &mut FrequencyLoop,
        band: &Band,
        snapshots: &mut [f64],
    ) -> Result<Vec<C64>> {
        let workers = frequencies.budget.workers;
        let batch = memory::collect((0..band.len()).map(|j| band.frequency(j)))?;
        let mut outputs = memory::with_capacity(batch.len() * self.outputs())?;
        let field = |j: usize, session: &mut Session, call: Call| {
            self.receivers.listen(role(band, j), session, call)
        };
        let (stack, times) = (self.receivers.stack, self.times);
        frequencies.fold(&batch, field, |j, found| {
            let (sample, u) = found.map_err(without_answer)?;
            outputs.extend(sample.outputs);
            workers.for_each(
                snapshots.chunks_mut(stack.length).enumerate(),
                |(frame, snapshot)| {
                    let (source, time) = (frame / times.len(), times[frame % times.len()]);
                    let factor = band.weight(j, time, &stack.firings[source]);
                    let u = &u[source * stack.length..];
                    for (sum, u) in snapshot.iter_mut().zip(u) {
                        *sum += (factor * u).re;
                    }
                    Ok(())
                },
            )
        })?;
        Ok(outputs)
    }
}
