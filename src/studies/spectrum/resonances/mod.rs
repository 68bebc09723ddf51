//! Resonances: the poles of the field as a function of `k`.
//!
//! A few random sources are solved for along a line just above the real axis. The range is covered
//! by *windows*, each with its own samples, whose poles are the eigenvalues of their
//! [Loewner pencil](crate::linalg::rational::poles). A pole counts only if a second fit, to other
//! random combinations of the same fields, has it too.

mod estimate;
mod line;
mod range;
mod sources;
mod variable;
mod window;

use super::frequency_loop::FrequencyLoop;
pub use crate::estimate::grids::Bounds;
use crate::methods::green::lattice::Tuning;
use crate::support::C64;
use crate::support::error::{Result, error};
use crate::support::warning::warning;
use range::Scales;
use sources::{ModeExpansion, RandomSources};
use std::ops::Range;
use std::sync::Arc;
use variable::SpectralVariable;
use window::{MOST_SOURCES, Verdict, Window};

/// The relative error of the fields. A pole as deep as its window is wide magnifies it 1e5 times.
const FIELD_ERROR: f64 = 1e-10;

pub struct Resonance {
    pub k: C64,
    mode: ModeExpansion,
}

pub struct Search {
    bounds: Bounds,
    scales: Scales,
    variable: SpectralVariable,
    random: Arc<RandomSources>,
}

/// The quality factor `Q = Re k / (2 |Im k|)`.
pub fn quality(k: C64) -> f64 {
    match k.im == 0.0 {
        true => f64::INFINITY,
        false => k.re / (2.0 * k.im.abs()),
    }
}

impl Resonance {
    /// The mode on the grid, with 1 as its largest value. The loop must have the search's settings.
    pub fn field(&self, frequencies: &mut FrequencyLoop, u: &mut [C64]) -> Result<()> {
        frequencies.aim_for(0.1 * FIELD_ERROR);
        self.mode.field(frequencies, u)
    }
}

impl Search {
    /// Also tunes the `frequencies`, so that their field is analytic in `k`.
    pub fn new(bounds: Bounds, frequencies: &mut FrequencyLoop) -> Result<Self> {
        let scales = Scales::find(frequencies, bounds.high)?;
        let typical = 0.5 * bounds.high.min(scales.one_wave);
        let typical = typical.max(bounds.low);
        let session = frequencies.prepare(Tuning::Broadband, typical, FIELD_ERROR)?;
        Ok(Self {
            bounds,
            scales,
            variable: SpectralVariable::new(&session.plan.scene, bounds.least_q),
            random: Arc::new(RandomSources::new(&session.plan.scene)?),
        })
    }

    /// Adds the resonances to `found` by ascending `Re k`, while the progress goes through the
    /// `fractions`. It may stop once it has the `lowest` so many. If it runs out of solves, it has
    /// added all below the wavenumber that the error names.
    pub fn run(
        &self,
        frequencies: &mut FrequencyLoop,
        lowest: Option<usize>,
        fractions: Range<f64>,
        found: &mut Vec<Resonance>,
    ) -> Result<()> {
        let Bounds { low, high, .. } = self.bounds;
        let most_solves = frequencies.summary.solves() + frequencies.options().max_solves;
        let fraction =
            |k: f64| fractions.start + (fractions.end - fractions.start) * (k - low) / (high - low);
        if lowest.is_none() {
            self.scales.check(low, high)?;
        }
        let mut waiting = self.scales.intervals(low, high, lowest.is_some());
        while let Some(interval) = waiting.pop() {
            if lowest.is_some_and(|count| found.len() >= count) {
                break;
            }
            self.scales.check(interval.low, interval.high)?;
            let progress = fraction(interval.low)..fraction(interval.high);
            let verdict =
                Window::new(self, interval).examine(frequencies, most_solves, progress)?;
            let (mut resonances, doubt) = match verdict {
                Verdict::Done { resonances, doubt } => (resonances, doubt),
                Verdict::Cut([lower, upper]) => {
                    waiting.extend([upper, lower]);
                    continue;
                }
                Verdict::OutOfSolves => {
                    return Err(error!(
                        NotConverged,
                        "within {} solves the search came only to k = {:.7e}, and keeps the \
                         resonances below that: raise the option max_solves, or go on from there",
                        frequencies.options().max_solves,
                        interval.low
                    ));
                }
            };
            resonances.sort_by(|a, b| a.k.re.total_cmp(&b.k.re));
            found.extend(resonances);
            if let Some(k) = doubt {
                frequencies.summary.warn(warning!(
                    UnconfirmedResonance,
                    "poles near k = {:.4e} with Q up to {:.1e} could not be confirmed, so a \
                     resonance there may be missing. A cut-off or a border between regimes has \
                     such poles, and so does a low Q or a resonance with {MOST_SOURCES} fields or \
                     more: keep the range clear of that k, or raise least_q",
                    k.re,
                    quality(k)
                ));
            }
        }
        Ok(())
    }
}
