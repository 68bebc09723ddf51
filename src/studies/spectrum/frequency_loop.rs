//! One problem at many wavenumbers, which are solved side by side while they fit in memory.

use crate::discretise::springs::cutoff::Cutoff;
use crate::estimate::Estimate;
use crate::methods::green::lattice;
use crate::methods::green::lattice::Tuning;
use crate::methods::pml::layer::request::LayerRequest;
use crate::policy::options::Options;
use crate::policy::plan::Plan;
use crate::policy::settings::{Method, Settings, check_wavenumber};
use crate::studies::guided::Slant;
use crate::studies::session::{Call, Report, Session};
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::COMPLEX_BYTES;
use crate::support::warning::Warning;
use crate::support::workers::{Workers, lock};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Rounding keeps a solve from getting any better than this.
const LEAST_RESIDUAL: f64 = 1e-12;
/// With this share of `k` as its imaginary part, no border or cut-off is refused.
const CLEARANCE: f64 = 1e-3;
/// A source, its field and what that radiates, or a field and those that wait to be added up.
const USUAL_FIELDS: usize = 3;
/// Whole fields are kept for this many wavenumbers for each thread, before they are added up.
const FIELDS_A_THREAD: usize = 2;

/// Plans the problem under some settings.
pub type Planner<'a> = dyn Fn(&Settings) -> Result<Session> + Sync + 'a;

/// One wavenumber to solve for.
#[derive(Clone, Copy)]
pub struct Frequency {
    pub k: C64,
    /// It counts for enough that its warnings and its error do.
    pub reports_warnings: bool,
}

/// What all solves did together.
#[derive(Clone, Default)]
pub struct Summary {
    report: Report,
    /// The method of the last solve.
    pub method: Option<Method>,
    /// The worst of those that count.
    pub estimate: Estimate,
    /// Each of their wavenumbers, with the largest modulus in its field.
    peaks: Vec<[f64; 2]>,
    /// The warning of each kind from the highest wavenumber, with that wavenumber.
    warnings: Vec<(f64, Warning)>,
}

/// What was found at one frequency.
struct Visit<T> {
    value: T,
    method: Method,
    report: Report,
    estimate: Estimate,
    peak: f64,
    warnings: Vec<Warning>,
}

pub struct FrequencyLoop<'a> {
    pub settings: Settings,
    pub budget: Budget<'a>,
    pub summary: Summary,
    /// The slant of a plane wave that comes in, which adds to the Bloch wavevector.
    pub slant: Option<Slant>,
    /// The whole fields that the work at one frequency holds, besides what its solve takes.
    pub fields: usize,
    planner: &'a Planner<'a>,
    residual: f64,
    /// No callback needs the calling thread, and the memory has sufficed so far.
    is_side_by_side: bool,
}

/// A wavenumber near `k` that lies on no border between regimes.
pub fn just_above(k: f64) -> C64 {
    C64::new(k, CLEARANCE * k)
}

impl Summary {
    fn add(&mut self, k: f64, report: Report, warnings: Vec<Warning>) {
        let all = &mut self.report;
        all.iterations = all.iterations.max(report.iterations);
        all.residual = all.residual.max(report.residual);
        all.assemble_seconds += report.assemble_seconds;
        all.factor_seconds += report.factor_seconds;
        all.solve_seconds += report.solve_seconds;
        for mut warning in warnings {
            warning.message = format!("at k = {k:.4e}: {}", warning.message);
            self.keep(k, warning);
        }
    }

    fn keep(&mut self, k: f64, warning: Warning) {
        match self
            .warnings
            .iter_mut()
            .find(|(_, kept)| kept.kind == warning.kind)
        {
            Some(earlier) if earlier.0 < k => *earlier = (k, warning),
            Some(_) => {}
            None => self.warnings.push((k, warning)),
        }
    }

    /// A warning about the whole call, which replaces any of its kind.
    pub fn warn(&mut self, warning: Warning) {
        self.keep(f64::INFINITY, warning);
    }

    /// For a run of so many `steps`, which took so many `seconds`, and whose responses have this `peak`.
    pub fn add_steps(&mut self, steps: usize, seconds: f64, peak: f64) {
        self.report.solve_seconds += seconds;
        self.report.steps += steps;
        self.peaks.push([0.0, peak]);
    }

    pub fn report(&self) -> Report {
        self.report
    }

    /// The peak of the field at a wavenumber `k`, if that was solved for.
    pub fn peak_at(&self, k: f64) -> Option<f64> {
        let solved = self.peaks.iter().find(|[at, _]| *at == k);
        solved.map(|[_, peak]| *peak)
    }

    pub fn largest_peak(&self) -> f64 {
        self.peaks.iter().map(|[_, peak]| *peak).fold(0.0, f64::max)
    }

    pub fn solves(&self) -> usize {
        self.report.solves
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings
            .iter()
            .map(|(_, warning)| warning.clone())
            .collect()
    }
}

impl<'a> FrequencyLoop<'a> {
    pub fn new(
        settings: Settings,
        planner: &'a Planner<'a>,
        is_thread_safe: bool,
        workers: Workers<'a>,
    ) -> Self {
        Self {
            budget: Budget {
                workers,
                memory_limit: settings.options.memory_limit,
            },
            residual: settings.options.residual_tolerance(),
            summary: Summary::default(),
            slant: None,
            fields: USUAL_FIELDS,
            is_side_by_side: is_thread_safe,
            settings,
            planner,
        }
    }

    /// Makes room for the fields of so many `sources` at each frequency.
    pub fn hold(&mut self, sources: usize) {
        self.fields = USUAL_FIELDS * sources;
    }

    pub fn options(&self) -> &Options {
        &self.settings.options
    }

    /// Makes the solves aim for this `residual`, unless the caller has set a tolerance.
    pub fn aim_for(&mut self, residual: f64) {
        if self.options().tolerance.is_none() {
            self.residual = self.residual.min(residual.max(LEAST_RESIDUAL));
        }
    }

    /// Makes the field an analytic function of the wavenumber, up to this `error`: all of them get
    /// the same springs with this `tuning`, and a layer that leaves no more. It returns the session of
    /// a `typical` one.
    pub fn prepare(&mut self, tuning: Tuning, typical: f64, error: f64) -> Result<Session> {
        let k = just_above(typical);
        self.settings.tuning = tuning;
        let session = self.session(k).map_err(|cause| cause.at_wavenumber(k))?;
        let plan = &session.plan;
        self.aim_for(0.1 * error);
        if let LayerRequest::Automatic { tolerance, .. } = &mut self.settings.layer {
            tolerance.get_or_insert(error.max(plan.least_layer_tolerance()));
        }
        self.settings.tuning = self
            .shared_tuning(plan)
            .map_err(|cause| cause.at_wavenumber(k))?;
        Ok(session)
    }

    /// The springs of this plan, if those of each wavenumber would be a fit of their own.
    fn shared_tuning(&self, plan: &Plan) -> Result<Tuning> {
        let scene = &plan.scene;
        let is_fitted = scene.bonds.change_any() || lattice::is_structure(scene);
        let springs = match is_fitted && !Cutoff::new(scene).fades() {
            true => self.aside(|call| plan.method.springs(call.budget))?,
            false => None,
        };
        Ok(springs.map_or(Tuning::AtWavenumber, Tuning::Shared))
    }

    pub fn session(&self, k: C64) -> Result<Session> {
        check_wavenumber(k)?;
        self.budget.workers.checkpoint()?;
        let mut settings = self.settings.clone();
        settings.k = Some(k);
        if let Some(slant) = self.slant {
            let upright = (self.planner)(&settings)?;
            let added = self.on_threads(1, |call| upright.bloch_of(slant, call))?;
            let bloch = &mut settings.model.sides.bloch;
            *bloch = std::array::from_fn(|a| bloch[a] + added[a]);
        }
        (self.planner)(&settings)
    }

    fn on_threads<T>(&self, threads: usize, work: impl FnOnce(Call) -> Result<T>) -> Result<T> {
        self.budget.workers.apart(threads, |workers| {
            work(Call {
                options: self.options(),
                budget: Budget {
                    workers,
                    ..self.budget
                },
                residual: self.residual,
            })
        })
    }

    /// Runs some preparation with all threads.
    pub fn aside<T>(&self, work: impl FnOnce(Call) -> Result<T>) -> Result<T> {
        self.on_threads(self.budget.threads(), work)
    }

    /// Adds what is known of a `frequency` with no solve. No field is checked, so a second grid is needed.
    pub fn judge_plan(&mut self, frequency: Frequency) -> Result<()> {
        let plan = self.session(frequency.k)?.plan;
        let (mut estimate, warnings) = self.aside(|call| {
            Ok((
                plan.audit(call.budget)?.of_plan,
                plan.warnings(call.budget)?,
            ))
        })?;
        estimate.needs_second_grid |= !plan.scene.is_discrete();
        self.summary.method = Some(plan.kind);
        self.summary.estimate = self.summary.estimate.worst(estimate);
        self.summary
            .add(frequency.k.re, Report::default(), warnings);
        Ok(())
    }

    /// `None` if it does not fit beside the bytes that others have `claimed`.
    fn visit<T>(
        &self,
        frequency: Frequency,
        threads: usize,
        claimed: Option<&Mutex<f64>>,
        work: impl FnOnce(&mut Session, Call) -> Result<T>,
    ) -> Result<Option<Visit<T>>> {
        self.on_threads(threads, |call| {
            let mut session = self.session(frequency.k)?;
            let solver = session.solver_to_build(call)?;
            let choices = session.choices(call)?;
            let field_bytes =
                COMPLEX_BYTES * (self.fields * session.plan.scene.field_length()) as f64;
            let claim = |claimed| {
                Claim::new(
                    claimed,
                    field_bytes + choices.most_memory(solver),
                    self.budget,
                )
            };
            let _claim = match claimed.map(claim) {
                Some(None) => return Ok(None),
                Some(claim) => claim,
                None => self
                    .budget
                    .require(field_bytes + choices.need(solver), 0.0)
                    .map(|()| None)?,
            };
            let value = work(&mut session, call)?;
            let warnings = frequency
                .reports_warnings
                .then(|| session.warnings(call.budget));
            Ok(Some(Visit {
                value,
                method: session.plan.kind,
                report: session.report(),
                estimate: session.estimate(),
                peak: session.peak(),
                warnings: warnings.transpose()?.unwrap_or_default(),
            }))
        })
    }

    /// Runs `work` at each of the `batch`, with its index among them, while the progress goes
    /// through the given `fractions`. What fails at one wavenumber only is its result.
    pub fn visit_all<T: Send>(
        &mut self,
        batch: &[Frequency],
        fractions: Range<f64>,
        work: impl Fn(usize, &mut Session, Call) -> Result<T> + Sync,
    ) -> Result<Vec<Result<T>>> {
        let workers = self.budget.workers;
        let done = AtomicUsize::new(0);
        let visit = |index: usize, threads: usize, claimed: Option<&Mutex<f64>>| {
            let frequency = batch[index];
            let at_index = |session: &mut Session, call: Call| work(index, session, call);
            let result = match self
                .visit(frequency, threads, claimed, at_index)
                .transpose()
            {
                None => return Ok(None),
                Some(Ok(visit)) => Ok(visit),
                Some(Err(cause)) => match cause.kind() {
                    ErrorKind::OutOfMemory if claimed.is_some() => return Ok(None),
                    ErrorKind::Refused | ErrorKind::NotConverged | ErrorKind::InvalidArgument => {
                        Err(cause.at_wavenumber(frequency.k))
                    }
                    _ => return Err(cause.at_wavenumber(frequency.k)),
                },
            };
            let share = (done.fetch_add(1, Relaxed) + 1) as f64 / batch.len() as f64;
            workers.advance(fractions.start + share * (fractions.end - fractions.start))?;
            Ok(Some(result))
        };
        let lanes = workers.threads().min(batch.len());
        let is_tried = self.is_side_by_side && lanes > 1;
        let claimed = Mutex::new(0.0);
        let mut visits =
            workers
                .parallel_if(is_tried)
                .map(batch.len(), |index| match is_tried {
                    true => visit(index, workers.threads() / lanes, Some(&claimed)),
                    false => Ok(None),
                })?;
        let is_crowded = is_tried && visits.iter().any(Option::is_none);
        for (index, slot) in visits
            .iter_mut()
            .enumerate()
            .filter(|(_, slot)| slot.is_none())
        {
            *slot = visit(index, workers.threads(), None)?;
        }
        self.is_side_by_side &= !is_crowded;
        self.summary.report.solves += batch.len();
        let record = |(result, frequency): (Result<Visit<T>>, &Frequency)| {
            let visit = result?;
            self.summary.method = Some(visit.method);
            if frequency.reports_warnings {
                self.summary.estimate = self.summary.estimate.worst(visit.estimate);
                self.summary.peaks.push([frequency.k.re, visit.peak]);
            }
            self.summary
                .add(frequency.k.re, visit.report, visit.warnings);
            Ok(visit.value)
        };
        Ok(visits
            .into_iter()
            .flatten()
            .zip(batch)
            .map(record)
            .collect())
    }

    /// Runs `work` at all frequencies of a call whose results are large. Each result goes to `add`
    /// with its index, in their order.
    pub fn fold<T: Send>(
        &mut self,
        batch: &[Frequency],
        work: impl Fn(usize, &mut Session, Call) -> Result<T> + Sync,
        mut add: impl FnMut(usize, Result<T>) -> Result<()>,
    ) -> Result<()> {
        let fraction = |done: usize| done as f64 / batch.len() as f64;
        let mut first = 0;
        while first < batch.len() {
            let at_once = if self.is_side_by_side {
                FIELDS_A_THREAD * self.budget.threads()
            } else {
                1
            };
            let end = batch.len().min(first + at_once);
            let shifted = |index: usize, session: &mut Session, call: Call| {
                work(first + index, session, call)
            };
            let results =
                self.visit_all(&batch[first..end], fraction(first)..fraction(end), shifted)?;
            (first..)
                .zip(results)
                .try_for_each(|(index, result)| add(index, result))?;
            first = end;
        }
        Ok(())
    }
}

/// A share of the memory, which is given back when this is dropped.
struct Claim<'a> {
    claimed: &'a Mutex<f64>,
    bytes: f64,
}

impl<'a> Claim<'a> {
    fn new(claimed: &'a Mutex<f64>, bytes: f64, budget: Budget) -> Option<Self> {
        let mut total = lock(claimed);
        budget.require(*total + bytes, 0.0).ok()?;
        *total += bytes;
        Some(Self { claimed, bytes })
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        *lock(self.claimed) -= self.bytes;
    }
}
