//! A response at many wavenumbers, to a tolerance.

use super::frequency_loop::{Frequency, FrequencyLoop};
use super::sampling::{Response, Sample, Sampling};
use crate::estimate::Cause;
use crate::studies::session::{Call, Session};
use crate::support::error::{Error, ErrorKind, Result, without_answer};
use crate::support::{C64, memory};

/// The solves aim for a residual of this share of the tolerance.
pub const RESIDUAL_SHARE: f64 = 1e-2;
/// For the progress: a sweep is taken to be half done after this share of its points.
const TYPICAL_SHARE: f64 = 0.1;
/// The value at a wavenumber that has no answer.
pub const MISSING: C64 = C64::new(f64::NAN, f64::NAN);

/// What a sweep computes at each wavenumber.
pub trait Observable: Sync {
    fn sample(&self, session: &mut Session, call: Call) -> Result<Sample>;

    /// The caller's values, from sampled or interpolated outputs.
    fn results(&self, outputs: Vec<C64>) -> Vec<C64> {
        outputs
    }
}

/// How the sampling ended.
#[derive(Default)]
pub(super) struct SamplingOutcome {
    /// How many wavenumbers had no answer, and why the first had none.
    pub failures: Option<(usize, Error)>,
    pub is_cut_short: bool,
}

/// Solves at the `frequency` of each point that the `sampling` wants, at `most` so many times. If
/// it `skips_failures`, it goes on past a wavenumber that has no answer, provided that some other
/// has.
pub(super) fn sample_all(
    frequencies: &mut FrequencyLoop,
    sampling: &mut Sampling,
    frequency: impl Fn(usize) -> Frequency,
    most: usize,
    skips_failures: bool,
    sample: impl Fn(usize, &mut Session, Call) -> Result<Sample> + Sync,
) -> Result<SamplingOutcome> {
    let typical = TYPICAL_SHARE * most.min(sampling.len()) as f64;
    let fraction = |solves: usize| solves as f64 / (solves as f64 + typical);
    let mut outcome = SamplingOutcome::default();
    let mut solves = 0;
    loop {
        let mut wanted = sampling.wanted(frequencies.budget.workers)?;
        outcome.is_cut_short = solves == most && !wanted.is_empty();
        wanted.truncate(most - solves);
        if wanted.is_empty() {
            sampling.settle()?;
            return Ok(outcome);
        }
        let batch: Vec<Frequency> = wanted.iter().map(|&index| frequency(index)).collect();
        let fractions = fraction(solves)..fraction(solves + batch.len());
        let found = frequencies.visit_all(&batch, fractions, |i, session, call| {
            sample(wanted[i], session, call)
        })?;
        let is_hopeless = solves == 0 && found.iter().all(Result::is_err);
        let failure = found.iter().find_map(|result| result.as_ref().err());
        if let Some(cause) = failure.filter(|_| is_hopeless || !skips_failures) {
            return Err(without_answer(cause.clone()));
        }
        solves += batch.len();
        for (index, result) in wanted.into_iter().zip(found) {
            match result {
                Ok(sample) => sampling.record(index, sample)?,
                Err(cause) => {
                    sampling.exclude(index);
                    outcome.failures.get_or_insert((0, cause)).0 += 1;
                }
            }
        }
    }
}

/// Where a response is wanted, and how well.
#[derive(Clone, Copy, Debug)]
pub struct Sweep<'a> {
    /// Real wavenumbers, in any order.
    pub k: &'a [f64],
    /// How far a value may be from that of a solve at its wavenumber, relative to the largest
    /// value.
    pub tolerance: f64,
}

impl Sweep<'_> {
    /// The distinct wavenumbers, ascending.
    pub(crate) fn points(self) -> Result<Vec<f64>> {
        let mut points = memory::copy(self.k)?;
        points.sort_unstable_by(f64::total_cmp);
        points.dedup();
        Ok(points)
    }

    /// Fills `values` with the results at each wavenumber in turn. After a missed tolerance they
    /// are the best that were found, and not a number where there is no answer.
    pub(crate) fn run(
        self,
        frequencies: &mut FrequencyLoop,
        observable: &dyn Observable,
        values: &mut [C64],
    ) -> Result<()> {
        let points = self.points()?;
        let results = |outputs: Vec<C64>| observable.results(outputs);
        let mut sampling = Sampling::new(Response {
            points: &points,
            importance: &|_| 1.0,
            results: &results,
            tolerance: self.tolerance,
        });
        frequencies.aim_for(RESIDUAL_SHARE * self.tolerance);
        let frequency = |index: usize| Frequency {
            k: points[index].into(),
            reports_warnings: true,
        };
        let most = frequencies.options().max_solves;
        let sample = |_, session: &mut Session, call: Call| observable.sample(session, call);
        let outcome = sample_all(frequencies, &mut sampling, frequency, most, true, sample)?;
        let each = values.len() / self.k.len();
        for (step, (at_k, k)) in values.chunks_mut(each).zip(self.k).enumerate() {
            match sampling.results(points.partition_point(|point| point < k))? {
                Some(results) => at_k.copy_from_slice(&results),
                None => at_k.fill(MISSING),
            }
            frequencies.budget.workers.checkpoint_at(step)?;
        }
        frequencies
            .summary
            .estimate
            .add(Cause::Frequencies, sampling.estimate());
        let shortfall = self.shortfall(outcome.is_cut_short, sampling.estimate(), frequencies);
        let message = match (outcome.failures, shortfall) {
            (None, None) => return Ok(()),
            (None, Some(shortfall)) => shortfall,
            (Some((count, cause)), shortfall) => format!(
                "{count} of the wavenumbers have no answer, so their values are NaN. {}. The first \
                 failed {cause}",
                match shortfall {
                    Some(shortfall) => format!("Besides, {shortfall}"),
                    None => "The others meet the tolerance".into(),
                }
            ),
        };
        Err(Error::new(ErrorKind::NotConverged, message))
    }

    /// Why the values that were found may miss the tolerance.
    fn shortfall(
        self,
        is_cut_short: bool,
        estimate: f64,
        frequencies: &FrequencyLoop,
    ) -> Option<String> {
        let tolerance = self.tolerance;
        if is_cut_short {
            return Some(format!(
                "after {} solves the sweep's error is {}, and its tolerance is {tolerance:.1e}: \
                 raise the option max_solves, or loosen the tolerance. The values are the best so \
                 far",
                frequencies.options().max_solves,
                match estimate {
                    f64::INFINITY => "unknown".into(),
                    _ => format!("about {estimate:.1e}"),
                }
            ));
        }
        let residual = frequencies.summary.report().residual;
        (residual > tolerance).then(|| {
            format!(
                "the sweep's solves reach a residual of only {residual:.1e}, and its tolerance is \
                 {tolerance:.1e}: loosen that, or tighten the option tolerance. The values are kept"
            )
        })
    }
}
