//! Which of a signal's harmonics are solved for, and the warnings about those that are not.

use super::signal::Signal;
use crate::policy::warnings::grid;
use crate::studies::session::Call;
use crate::studies::spectrum::frequency_loop::{FrequencyLoop, just_above};
use crate::support::error::{ErrorKind, Result, error};
use crate::support::warning::{Warning, WarningKind, warning};

/// A signal that loses more than this share of its peak is warned of.
const NOTICEABLE: f64 = 1e-3;
/// The limit is sought upwards from this share of the typical frequency, by this factor in a step.
/// A regime of backward waves is wider than that.
const FIRST_SHARE: f64 = 0.25;
const STEP: f64 = 1.04;
/// If that first frequency is already too high, it is halved down to this share of it.
const LAST_SHARE: f64 = 1e-6;
/// Some refusals come only with the operator. The band then shrinks by this, at most this often.
pub const RETREAT: f64 = 0.9;
const MOST_RETREATS: usize = 16;
/// The advised spacing is this share of the one that would just do.
const ADVISED_SHARE: f64 = 0.85;
/// The advice divides `dt` by at least and at most these.
const REFINEMENTS: [f64; 2] = [2.0, 8.0];

/// Why a wavenumber cannot be solved for.
enum Obstacle {
    /// With the spacing that would do.
    CoarseGrid(String),
    Refusal(String),
}

/// The frequency up to which the problem can be solved.
pub struct Limit {
    pub k: f64,
    /// What lies just above it, unless it is as high as was wanted.
    obstacle: Option<Obstacle>,
}

impl Obstacle {
    fn at(frequencies: &FrequencyLoop, k: f64) -> Result<Option<Self>> {
        let warnings = |call: Call| {
            let session = frequencies.session(just_above(k))?;
            let plan = &session.plan;
            // A radial kernel's waves are known without any springs.
            match plan.scene.waves {
                Some(_) => Ok(Vec::from_iter(grid::of_settings(&plan.scene, plan.kind))),
                None => session.warnings(call.budget),
            }
        };
        match frequencies.aside(warnings) {
            Ok(found) => {
                let coarse = found
                    .into_iter()
                    .find(|warning| warning.kind == WarningKind::CoarseGrid);
                Ok(coarse.map(|warning| Self::CoarseGrid(warning.message)))
            }
            Err(cause) if cause.kind() == ErrorKind::Refused => {
                Ok(Some(Self::Refusal(cause.to_string())))
            }
            Err(cause) => Err(cause),
        }
    }

    fn message(&self) -> &str {
        let (Self::CoarseGrid(text) | Self::Refusal(text)) = self;
        text
    }
}

/// Whether `k` is known to be clear of any obstacle, with all wavenumbers below it.
fn is_clear_up_to(frequencies: &FrequencyLoop, k: f64) -> Result<bool> {
    let plan = match frequencies.session(just_above(k)) {
        Err(cause) if cause.kind() == ErrorKind::Refused => return Ok(false),
        session => session?.plan,
    };
    let mut branches = plan.scene.carried.branches().iter();
    Ok(plan.scene.waves.is_some()
        && branches.all(|waves| waves.dispersion.is_below_turns)
        && grid::of_settings(&plan.scene, plan.kind).is_none())
}

/// By bisection, the last step from the `first` wavenumber that is clear with all below it, or the `wanted` one.
fn last_clear(frequencies: &FrequencyLoop, first: f64, wanted: f64) -> Result<Option<f64>> {
    if is_clear_up_to(frequencies, wanted)? {
        return Ok(Some(wanted));
    }
    let [mut clear, mut unknown] = [-1, (wanted / first).log(STEP).ceil() as i32];
    while unknown - clear > 1 {
        let middle = clear.midpoint(unknown);
        match is_clear_up_to(frequencies, first * STEP.powi(middle))? {
            true => clear = middle,
            false => unknown = middle,
        }
    }
    Ok((clear >= 0).then(|| first * STEP.powi(clear)))
}

impl Limit {
    /// The limit is sought from below a `typical` frequency, and up to the `wanted` one.
    pub fn find(frequencies: &FrequencyLoop, typical: f64, wanted: f64) -> Result<Self> {
        let first = FIRST_SHARE * typical.min(wanted);
        let clear = last_clear(frequencies, first, wanted)?;
        let mut limit = Self {
            k: clear.unwrap_or(first),
            obstacle: None,
        };
        while clear.is_none()
            && let Some(obstacle) = Obstacle::at(frequencies, limit.k)?
        {
            let highest = limit.obstacle.get_or_insert(obstacle);
            if limit.k <= LAST_SHARE * first {
                return Err(error!(Refused, "{}", highest.message()).at_wavenumber(first.into()));
            }
            limit.k *= 0.5;
        }
        limit.obstacle = None;
        while limit.k < wanted && limit.obstacle.is_none() {
            let next = wanted.min(STEP * limit.k);
            limit.obstacle = Obstacle::at(frequencies, next)?;
            if limit.obstacle.is_none() {
                limit.k = next;
            }
        }
        Ok(limit)
    }

    /// At most the `wanted` number of harmonics, and so few that the highest can be assembled.
    pub fn harmonics(
        &mut self,
        frequencies: &FrequencyLoop,
        signal: &Signal,
        wanted: usize,
    ) -> Result<usize> {
        let mut harmonics = wanted;
        for _ in 0..MOST_RETREATS {
            let k = signal.wavenumber(harmonics - 1);
            match frequencies.aside(|call| frequencies.session(k)?.assemble(call)) {
                Ok(()) => break,
                Err(cause) if cause.kind() == ErrorKind::Refused => {
                    self.obstacle = Some(Obstacle::Refusal(cause.to_string()))
                }
                Err(cause) => return Err(cause.at_wavenumber(k)),
            }
            harmonics = (RETREAT * harmonics as f64).ceil() as usize;
        }
        Ok(harmonics)
    }

    /// For a signal that loses more with so many `harmonics` than by its own samples.
    pub fn warning(
        &self,
        frequencies: &FrequencyLoop,
        signal: &Signal,
        harmonics: usize,
    ) -> Result<Option<Warning>> {
        let loss = signal.loss(harmonics)?;
        let bearable = NOTICEABLE.max(2.0 * signal.loss(signal.len())?);
        let Some(obstacle) = self.obstacle.as_ref().filter(|_| loss > bearable) else {
            return Ok(None);
        };
        let needed = signal
            .wavenumber(signal.band_for(bearable, signal.len())?)
            .re;
        let remedy = match (Obstacle::at(frequencies, needed)?, obstacle) {
            (Some(Obstacle::CoarseGrid(text)), Obstacle::CoarseGrid(_)) => format!("there {text}"),
            _ => format!(
                "use h <= {:.3e} with the same cells to a horizon, since above the cut: {}",
                ADVISED_SHARE * frequencies.settings.grid()?.h * signal.wavenumber(harmonics).re
                    / needed,
                obstacle.message()
            ),
        };
        Ok(Some(warning!(
            CoarseGrid,
            "the signal is cut off at k = {:.3e}, which changes it by {:.2}% of its peak, and it \
             reaches {needed:.3e}: {remedy}",
            signal.wavenumber(harmonics).re,
            100.0 * loss
        )))
    }
}

/// For a signal that even the widest band cannot hold.
pub fn of_samples(signal: &Signal, dt: f64) -> Result<Option<Warning>> {
    let loss = signal.loss(signal.len())?;
    if loss <= NOTICEABLE {
        return Ok(None);
    }
    // The spectrum is taken to go on falling as a Gaussian does.
    let level = signal.level_at_top().min(1.0 - f64::EPSILON);
    let refinement = ((0.1 * NOTICEABLE).ln() / level.ln()).sqrt() * REFINEMENTS[0];
    let remedy = match signal.start() > NOTICEABLE {
        true => "start it from 0, since the body is at rest before, and ",
        false => "smooth any jump in it, and ",
    };
    Ok(Some(warning!(
        RoughSignal,
        "the signal varies faster than its samples can follow, and is smoothed by {:.2}% of its \
         peak: {remedy}use dt <= {:.3e}",
        100.0 * loss,
        dt / refinement.clamp(REFINEMENTS[0], REFINEMENTS[1])
    )))
}
