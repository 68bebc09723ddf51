//! A response at many real wavenumbers, from few solves.

use super::Problem;
use super::accuracy::{Answer, Demand};
use super::scattering::groups_of;
use super::stack::{AT_ONCE, Loads, check_delays};
use crate::dispersion::branch::Branch;
use crate::estimate::grids::{Part, Reading};
use crate::geometry::grid::norm;
use crate::geometry::sides::End;
use crate::policy::settings::check_wavenumber;
use crate::studies::guided::Slant;
use crate::studies::scattering::PlaneWave;
use crate::studies::spectrum::frequency_loop::{FrequencyLoop, Summary};
use crate::studies::spectrum::observables::{
    CrossSections, Excitation, FarField, PowerShares, Receivers,
};
use crate::studies::spectrum::stack::{Firing, Stack, lag};
use crate::studies::spectrum::sweep::{MISSING, RESIDUAL_SHARE, Sweep};
use crate::support::error::{Result, ensure, finite, inside, length};
use crate::support::{C64, memory};

/// Receivers that are all below this share of the field's peak are judged against that.
const FAINTEST: f64 = 1e-4;
/// On a chosen grid a sweep's own error is at most this share of the accuracy.
const SAMPLING_SHARE: f64 = 0.05;

/// A plane wave of the empty medium, as for [`Problem::branch_wave`].
#[derive(Clone, Copy, Debug)]
pub struct Incident<'a> {
    /// A scalar field has only [`Branch::Pressure`].
    pub branch: Branch,
    /// The direction of travel, which need not be a unit vector. A stack of waves has one after the other.
    pub direction: &'a [f64],
    /// The direction in which an S wave moves the material, if it is not the default one. A stack has one
    /// for each wave.
    pub polarisation: Option<&'a [f64]>,
}

/// What multiplies one source's values in a sweep: its scale, and its delay.
type Factor = (f64, f64);

const UNCHANGED: Factor = (1.0, 0.0);

fn factors_of(stack: &Stack) -> Vec<Factor> {
    stack
        .firings
        .iter()
        .map(|firing| (firing.scale, firing.delay))
        .collect()
}

impl Sweep<'_> {
    fn demand<'a>(self, others: Demand<'a>) -> Demand<'a> {
        let k = self.k.iter().copied().reduce(f64::max);
        Demand { k, ..others }
    }

    /// Refuses a bad sweep, or a buffer whose `given` length is not `each` for every wavenumber.
    fn check(self, each: usize, given: usize) -> Result<()> {
        ensure!(
            !self.k.is_empty() && each > 0,
            InvalidArgument,
            "the sweep has {} wavenumbers and {each} values for each: neither may be 0",
            self.k.len()
        );
        for &k in self.k {
            check_wavenumber(k.into())?;
        }
        inside("the sweep's tolerance", self.tolerance, 0.0, 1.0)?;
        length("the sweep's values", given, each * self.k.len())
    }
}

impl Problem {
    /// The field of `f` at the `positions`, for each wavenumber of the `sweep`. The `values` have
    /// the component fastest, then the receiver, and then the wavenumber. An empty `f` stands for the
    /// problem's sources.
    ///
    /// No wavenumber need be set. A missed tolerance is
    /// [`NotConverged`](crate::ErrorKind::NotConverged), and the values are then the best that were
    /// found, and NaN at a wavenumber that has no answer.
    pub fn sweep(
        &mut self,
        f: &[C64],
        positions: &[f64],
        sweep: Sweep,
        values: &mut [C64],
    ) -> Result<()> {
        self.sweep_many(f, AT_ONCE, positions, sweep, values)
    }

    /// A [`sweep`](Self::sweep) of a stack of sources, each with one of the `delays`, which multiplies its
    /// values by `exp(i k delay)`. Those of each source follow those of the last.
    pub fn sweep_many(
        &mut self,
        f: &[C64],
        delays: &[f64],
        positions: &[f64],
        sweep: Sweep,
        values: &mut [C64],
    ) -> Result<()> {
        let loads = Loads { f, delays };
        loads.check(self)?;
        groups_of("the positions", positions.len(), self.dim())?;
        let count = values.len();
        sweep.check(
            loads.len() * self.components() * positions.len() / self.dim(),
            count,
        )?;
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            let points = &problem.receivers(&problem.settings, positions)?;
            let stack = &loads.on(problem, given)?;
            let receivers = Receivers {
                stack,
                points,
                positions,
            };
            let mut reading = problem.study_sweep(
                sweep,
                count,
                &factors_of(stack),
                |frequencies, sweep, values| sweep.run(frequencies, &receivers, values),
            )?;
            loads.judge(problem, stack, positions, &mut reading.estimate)?;
            let least = FAINTEST * problem.largest_peak();
            let received = |(part, firing): (Part, &Firing)| Part::Received {
                values: part.into_values(),
                least: least * firing.scale,
            };
            reading.parts = reading
                .parts
                .into_iter()
                .zip(&stack.firings)
                .map(received)
                .collect();
            Ok(reading)
        };
        let answer = self.answer(sweep.demand(loads.demand(positions)), &mut study)?;
        answer.store(values, |value| value)
    }

    /// A [`sweep`](Self::sweep) of the [far field](Self::far_field) of `f` along some `directions`.
    pub fn sweep_far_field(
        &mut self,
        f: &[C64],
        directions: &[f64],
        sweep: Sweep,
        patterns: &mut [C64],
    ) -> Result<()> {
        self.sweep_far_field_many(f, AT_ONCE, directions, sweep, patterns)
    }

    /// The same for a [stack](Self::sweep_many) of sources.
    pub fn sweep_far_field_many(
        &mut self,
        f: &[C64],
        delays: &[f64],
        directions: &[f64],
        sweep: Sweep,
        patterns: &mut [C64],
    ) -> Result<()> {
        let loads = Loads { f, delays };
        loads.check(self)?;
        let (directions, count) = (&self.unit_vectors(directions)?, patterns.len());
        sweep.check(loads.len() * self.components() * directions.len(), count)?;
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            let stack = &loads.on(problem, given)?;
            let far_field = FarField {
                excitation: Excitation::Sources(stack),
                directions,
            };
            let mut reading = problem.study_sweep(
                sweep,
                count,
                &factors_of(stack),
                |frequencies, sweep, values| sweep.run(frequencies, &far_field, values),
            )?;
            loads.judge(problem, stack, &[], &mut reading.estimate)?;
            Ok(reading)
        };
        let answer = self.answer(sweep.demand(loads.demand(&[])), &mut study)?;
        answer.store(patterns, |value| value)
    }

    /// Each of so many `incident` waves.
    fn waves_in(&self, incident: Incident, count: usize) -> Result<Vec<PlaneWave>> {
        let dim = self.dim();
        length("the direction", incident.direction.len(), count * dim)?;
        if let Some(given) = incident.polarisation {
            length("the polarisation", given.len(), count * dim)?;
        }
        let wave = |(number, direction): (usize, &[f64])| {
            let polarisation = incident
                .polarisation
                .map(|given| &given[number * dim..][..dim]);
            self.wave(incident.branch, direction, polarisation)
        };
        incident
            .direction
            .chunks(dim)
            .enumerate()
            .map(wave)
            .collect()
    }

    /// A [`sweep`](Self::sweep) of the far field that is scattered from an `incident` wave.
    pub fn sweep_scattered(
        &mut self,
        incident: Incident,
        directions: &[f64],
        sweep: Sweep,
        patterns: &mut [C64],
    ) -> Result<()> {
        self.sweep_scattered_many(incident, AT_ONCE, directions, sweep, patterns)
    }

    /// The same for a [stack](Self::sweep_many) of waves.
    pub fn sweep_scattered_many(
        &mut self,
        incident: Incident,
        delays: &[f64],
        directions: &[f64],
        sweep: Sweep,
        patterns: &mut [C64],
    ) -> Result<()> {
        check_delays(delays)?;
        let waves = &self.waves_in(incident, delays.len())?;
        let directions = &self.unit_vectors(directions)?;
        sweep.check(
            waves.len() * self.components() * directions.len(),
            patterns.len(),
        )?;
        let far_field = FarField {
            excitation: Excitation::Waves(waves),
            directions,
        };
        let factors = memory::collect(delays.iter().map(|&delay| (1.0, delay)))?;
        let answer = self.answer_sweep(
            sweep,
            patterns.len(),
            &factors,
            |frequencies, sweep, values| sweep.run(frequencies, &far_field, values),
        )?;
        answer.store(patterns, |value| value)
    }

    /// A [`sweep`](Self::sweep) of the cross section of an `incident` wave. A solid has two at each
    /// wavenumber, into P and into S. For a stack of waves, those of each follow those of the last.
    pub fn sweep_cross_sections(
        &mut self,
        incident: Incident,
        sweep: Sweep,
        sections: &mut [f64],
    ) -> Result<()> {
        let waves = &self.waves_in(incident, (incident.direction.len() / self.dim()).max(1))?;
        sweep.check(waves.len() * self.branches(), sections.len())?;
        self.sweep_powers(
            sweep,
            sections,
            waves.len(),
            |frequencies, sweep, values| {
                let observable = CrossSections::new(waves, &sweep.points()?, frequencies)?;
                sweep.run(frequencies, &observable, values)
            },
        )
    }

    /// A [`sweep`](Self::sweep) of [`solve_incoming`](Self::solve_incoming). The `slant` has the
    /// sines of the wave's angles along the periodic axes, in the medium that it comes from. The
    /// `shares` of a wavenumber are its reflectance and its transmittance. In a solid each is a
    /// pair, of P and S.
    pub fn sweep_incoming(
        &mut self,
        end: End,
        branch: Branch,
        slant: Option<&[f64]>,
        sweep: Sweep,
        shares: &mut [f64],
    ) -> Result<()> {
        self.check_branch(branch)?;
        let slant = slant.unwrap_or(&[0.0; 3][..self.dim()]);
        length("the slant", slant.len(), self.dim())?;
        finite("the slant", slant)?;
        let sides = self.settings.model.sides;
        let sines = std::array::from_fn(|a| if sides.is_periodic(a) { slant[a] } else { 0.0 });
        ensure!(
            norm(sines) < 1.0,
            InvalidArgument,
            "the slant is {slant:?}: it holds the sines of the wave's angles, so its length must be \
             below 1"
        );
        sweep.check(2 * self.branches(), shares.len())?;
        self.sweep_powers(sweep, shares, 1, |frequencies, sweep, values| {
            frequencies.slant = (sines != [0.0; 3]).then_some(Slant { end, branch, sines });
            sweep.run(frequencies, &PowerShares::OfPlaneWave(end, branch), values)
        })
    }

    /// A [`sweep`](Self::sweep) of [`solve_mode`](Self::solve_mode): two `shares` for each
    /// wavenumber.
    pub fn sweep_mode(
        &mut self,
        axis: usize,
        end: End,
        mode: usize,
        sweep: Sweep,
        shares: &mut [f64],
    ) -> Result<()> {
        sweep.check(2, shares.len())?;
        let observable = PowerShares::OfMode(self.inlet(axis, end, mode)?);
        self.sweep_powers(sweep, shares, 1, |frequencies, sweep, values| {
            frequencies.settings.resolves_modes = true;
            sweep.run(frequencies, &observable, values)
        })
    }

    /// The number of branches: 2 for a solid, and otherwise 1.
    pub(crate) fn branches(&self) -> usize {
        self.components().min(Branch::BOTH.len())
    }

    /// That of all fields of the last call with many wavenumbers.
    pub(super) fn largest_peak(&self) -> f64 {
        self.summary.as_ref().map_or(0.0, Summary::largest_peak)
    }

    /// Has `run` find so many values on the present grid. They become a part for each source, with its
    /// one of the `factors`.
    fn study_sweep(
        &mut self,
        sweep: Sweep,
        count: usize,
        factors: &[Factor],
        run: impl Fn(&mut FrequencyLoop, Sweep, &mut [C64]) -> Result<()>,
    ) -> Result<Reading> {
        let (mut settings, mut tolerance) = (self.settings.clone(), sweep.tolerance);
        if settings.model.chosen().is_some() {
            tolerance = tolerance.min(SAMPLING_SHARE * settings.options.aim());
            settings.options.loosen_residual(RESIDUAL_SHARE * tolerance);
        }
        let mut values = memory::zeros(count)?;
        let result = self.over_frequencies(settings, |frequencies| {
            frequencies.hold(factors.len());
            run(frequencies, Sweep { tolerance, ..sweep }, &mut values)
        });
        let mut reading = self.reading(result)?;
        let each = count / (sweep.k.len() * factors.len());
        for (source, &(scale, delay)) in factors.iter().enumerate() {
            let mut own = memory::with_capacity(each * sweep.k.len())?;
            for (at_k, &k) in values
                .chunks(each)
                .skip(source)
                .step_by(factors.len())
                .zip(sweep.k)
            {
                let factor = scale * lag(k.into(), delay);
                own.extend(at_k.iter().map(|value| factor * value));
            }
            reading.parts.push(Part::Values(own));
        }
        Ok(reading)
    }

    fn answer_sweep(
        &mut self,
        sweep: Sweep,
        count: usize,
        factors: &[Factor],
        run: impl Fn(&mut FrequencyLoop, Sweep, &mut [C64]) -> Result<()>,
    ) -> Result<Answer> {
        let mut study = |problem: &mut Self, _: Option<&Self>| {
            let mut reading = problem.study_sweep(sweep, count, factors, &run)?;
            let peak = |&k: &f64| {
                problem
                    .summary
                    .as_ref()
                    .and_then(|summary| summary.peak_at(k))
            };
            let peaks = sweep.k.iter().map(|k| peak(k).map_or(MISSING, C64::from));
            reading.parts.push(Part::Peaks(memory::collect(peaks)?));
            Ok(reading)
        };
        self.answer(sweep.demand(Demand::default()), &mut study)
    }

    /// An extrapolated power can fall just below zero, and is cut off there.
    fn sweep_powers(
        &mut self,
        sweep: Sweep,
        powers: &mut [f64],
        waves: usize,
        run: impl Fn(&mut FrequencyLoop, Sweep, &mut [C64]) -> Result<()>,
    ) -> Result<()> {
        let answer = self.answer_sweep(sweep, powers.len(), &vec![UNCHANGED; waves], run)?;
        answer.store(powers, |power| if power.re < 0.0 { 0.0 } else { power.re })
    }
}
