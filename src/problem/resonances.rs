//! Resonances, their fields, and the bands of a periodic body.

use super::Problem;
use super::accuracy::Demand;
use crate::estimate::grids::{Part, Reading};
use crate::policy::grids::verdict::Verdict;
use crate::policy::settings::{Settings, check_wavenumber};
use crate::studies::spectrum::frequency_loop::{FrequencyLoop, Summary};
use crate::studies::spectrum::resonances::{Bounds, Resonance, Search};
use crate::studies::spectrum::sweep::MISSING;
use crate::support::error::{Result, ensure, error, finite, length};
use crate::support::warning::{Warning, WarningKind};
use crate::support::{C64, memory};
use std::sync::Arc;

/// A band with a lower Q than this dies within a period.
const LEAST_Q_OF_BAND: f64 = 1.0;

/// With no h, a range is searched over at least this share of its top.
const NARROWEST: f64 = 0.08;

/// What the last search found.
pub struct LastSearch {
    bounds: Bounds,
    /// The settings as the search tuned them.
    settings: Settings,
    /// On the grid; and the best wavenumber of each, which may be extrapolated.
    resonances: Vec<Resonance>,
    wavenumbers: Vec<C64>,
    /// Present if the search came to its end.
    outcome: Option<(Summary, Verdict)>,
}

fn bounds(low: f64, high: f64, least_q: f64) -> Result<Bounds> {
    ensure!(
        0.0 <= low && low < high,
        InvalidArgument,
        "the range is from {low:?} to {high:?}: it must start at 0 or above, and end higher"
    );
    check_wavenumber(high.into())?;
    ensure!(
        least_q >= 0.0,
        InvalidArgument,
        "least_q is {least_q:?}: it must not be negative"
    );
    Ok(Bounds { low, high, least_q })
}

impl Bounds {
    /// A first grid may move a resonance by some percent, and so out of a narrow range.
    fn widened(self) -> Self {
        let half = (0.5 * (NARROWEST * self.high - (self.high - self.low))).max(0.0);
        Self {
            low: self.low - half,
            high: self.high + half,
            ..self
        }
    }

    fn demand(self) -> Demand<'static> {
        Demand {
            k: Some(self.high),
            ..Demand::default()
        }
    }
}

/// Fills the list of each point on a path, which has so many `steps` between its `corners`.
fn follow_path(
    frequencies: &mut FrequencyLoop,
    bounds: Bounds,
    (corners, steps): (&[f64], usize),
    lists: &mut [Vec<C64>],
) -> Result<()> {
    let (dim, points) = (frequencies.settings.dim, lists.len());
    let search = Search::new(bounds, frequencies)?;
    for (point, bands) in lists.iter_mut().enumerate() {
        let share = (point % steps) as f64 / steps as f64;
        let [from, to] =
            [point / steps, point.div_ceil(steps)].map(|corner| &corners[dim * corner..]);
        let bloch = &mut frequencies.settings.model.sides.bloch[..dim];
        for (axis, q) in bloch.iter_mut().enumerate() {
            *q = from[axis] + share * (to[axis] - from[axis]);
        }
        let mut found = Vec::new();
        let [start, end] = [point, point + 1].map(|done| done as f64 / points as f64);
        let result = search.run(frequencies, Some(bands.len()), start..end, &mut found);
        for (band, resonance) in bands.iter_mut().zip(found) {
            *band = resonance.k;
        }
        result?;
    }
    Ok(())
}

impl Problem {
    /// Looks for the complex `k` with `low <= Re k <= high` and `Q = Re k / (2 |Im k|) >= least_q`
    /// at which the body rings by itself. [`resonances`](Self::resonances) then lists them, also
    /// after [`NotConverged`](crate::ErrorKind::NotConverged). No wavenumber need be set.
    pub fn find_resonances(&mut self, low: f64, high: f64, least_q: f64) -> Result<()> {
        let bounds = bounds(low, high, least_q)?;
        if let Some(found) = &self.resonances
            && let Some(outcome) = &found.outcome
            && found.bounds == bounds
            && found.settings.options == self.settings.options
        {
            (self.summary, self.verdict) = Some(outcome.clone()).unzip();
            return self.status();
        }
        let chooses = self.settings.model.chosen().is_some();
        let sought = if chooses { bounds.widened() } else { bounds };
        let (mut resonances, mut settings, mut is_whole) =
            (Vec::new(), self.settings.clone(), false);
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            let (mut found, mut tuned) = (Vec::new(), problem.settings.clone());
            let result = problem.over_frequencies(tuned.clone(), |frequencies| {
                let search = Search::new(sought, frequencies)?;
                tuned = frequencies.settings.clone();
                search.run(frequencies, None, 0.0..1.0, &mut found)
            });
            let values = found.iter().map(|resonance| resonance.k).collect();
            let reading = problem.read_resonances(result, sought, vec![values])?;
            if given.is_none() {
                (resonances, settings, is_whole) = (found, tuned, reading.shortfall.is_none());
            }
            Ok(reading)
        };
        let mut answer = self.answer(bounds.demand(), &mut study)?;
        let wavenumbers = answer.values.swap_remove(0);
        let mut both: Vec<_> = resonances.into_iter().zip(wavenumbers).collect();
        let slack = 1.0 + f64::from(sought != bounds) * self.report().error_estimate.unwrap_or(0.0);
        both.retain(|(_, k)| sought == bounds || (low / slack..=high * slack).contains(&k.re));
        both.sort_by(|a, b| a.1.re.total_cmp(&b.1.re));
        let (resonances, wavenumbers) = both.into_iter().unzip();
        self.resonances = Some(Arc::new(LastSearch {
            bounds,
            settings,
            resonances,
            wavenumbers,
            outcome: self
                .summary
                .clone()
                .zip(self.verdict.clone())
                .filter(|_| is_whole),
        }));
        answer.status
    }

    /// Of a search with this `result`, which found these `lists` of resonances.
    fn read_resonances(
        &mut self,
        result: Result<()>,
        bounds: Bounds,
        lists: Vec<Vec<C64>>,
    ) -> Result<Reading> {
        let mut reading = self.reading(result)?;
        let is_doubt = |warning: &Warning| warning.kind == WarningKind::UnconfirmedResonance;
        let is_whole = reading.shortfall.is_none() && !self.warnings()?.iter().any(is_doubt);
        let part = |values| Part::Resonances {
            values,
            bounds,
            is_whole,
        };
        reading.parts = lists.into_iter().map(part).collect();
        // The fields of a search are not checked, so no grid knows its own error.
        reading.estimate.needs_second_grid = !self.settings.has_springs;
        Ok(reading)
    }

    /// The resonances of the last search, by ascending `Re k`, until a setter changes the problem.
    /// Each is listed once for each of its independent fields.
    pub fn resonances(&self) -> Vec<C64> {
        let found = self.resonances.as_ref();
        found.map_or(Vec::new(), |found| found.wavenumbers.clone())
    }

    /// The field of one of the [`resonances`](Self::resonances), whose largest value is 1. It takes
    /// about a dozen solves.
    pub fn resonance_field(&mut self, index: usize, u: &mut [C64]) -> Result<()> {
        let found = self.resonances.clone().ok_or_else(|| {
            error!(
                Incomplete,
                "no resonances have been found since the last change: call resonances first"
            )
        })?;
        self.check_field("u", u.len())?;
        let resonance = found.resonances.get(index).ok_or_else(|| {
            let count = found.resonances.len();
            error!(
                InvalidArgument,
                "the index is {index}, but there are {count} resonances, which count from 0"
            )
        })?;
        let settings = Settings {
            options: self.settings.options,
            ..found.settings.clone()
        };
        // The warnings stay those of the search.
        let summary = self.summary.take();
        let result = self.over_frequencies(settings, |frequencies| resonance.field(frequencies, u));
        self.summary = summary;
        result
    }

    /// The bands of a periodic body along a path of Bloch wavevectors, which goes straight from
    /// each of the `corners` to the next in so many `steps`.
    ///
    /// Each of its `(corners - 1) steps + 1` points gets an equal part of `k`. That holds its
    /// lowest resonances up to `high`, and then NaN.
    pub fn bands(&mut self, corners: &[f64], steps: usize, high: f64, k: &mut [C64]) -> Result<()> {
        let bounds = bounds(0.0, high, LEAST_Q_OF_BAND)?;
        let points = self.points_on_path(corners.len(), steps)?;
        finite("the path's corners", corners)?;
        length("k", k.len(), k.len().max(1).next_multiple_of(points))?;
        let sides = self.settings.model.sides;
        ensure!(
            sides.exits().next().is_none() && (0..sides.dim).any(|axis| sides.is_periodic(axis)),
            Refused,
            "bands need a periodic axis, and no side that is open or continued: set the sides, or \
             call resonances for each Bloch wavevector"
        );
        let (corners, each) = (memory::copy(corners)?, k.len() / points);
        let mut study = |problem: &mut Self, _: Option<&Self>| {
            let mut lists = memory::collect((0..points).map(|_| vec![MISSING; each]))?;
            let result = problem.over_frequencies(problem.settings.clone(), |frequencies| {
                follow_path(frequencies, bounds, (&corners, steps), &mut lists)
            });
            problem.read_resonances(result, bounds, lists)
        };
        self.answer(bounds.demand(), &mut study)?.store(k, |k| k)
    }

    /// The number of points on a path whose corners have so many `coordinates` in all.
    pub(crate) fn points_on_path(&self, coordinates: usize, steps: usize) -> Result<usize> {
        let whole = coordinates.max(1).next_multiple_of(self.dim());
        length("the path's corners", coordinates, whole)?;
        let gaps = (coordinates / self.dim() - 1).checked_mul(steps);
        let points = gaps.and_then(|gaps| gaps.checked_add(1));
        points.filter(|_| steps > 0).ok_or_else(|| {
            error!(
                InvalidArgument,
                "the path has {steps} steps between corners: use from 1 to a few thousand"
            )
        })
    }
}
