//! Weakly bound modes, whose phase lies just above the `threshold` of the wave outside the guide.
//!
//! Beside the guide such a mode falls at the small rate `r = sqrt(phase^2 - threshold^2)`. In the
//! variable `t = ln r` these modes lie on the real axis, however weak they are, and the waves into
//! which the layers cut the radiation stay `pi / 3` from it. So they are found as the poles of the
//! inverse pencil `T^-1`, by integrals round small circles along that axis. This is Beyn's method
//! (*An integral method for solving nonlinear eigenvalue problems*, arXiv:1003.1580).
//!
//! With `t = centre + radius z`, each pole adds its residue to the integral of `T^-1`, and `z`
//! times that to the integral of `z T^-1`. Those two are one [`StatePair`] of a sequence whose
//! factor is the pole's `z`.

use crate::linalg::dense::view_mut;
use crate::linalg::exponentials::{self, Exponential, StatePair};
use crate::linalg::sparse::{Group, LANES};
use crate::methods::green::structure::guide::BlochWave;
use crate::methods::green::structure::pencil::Pencil;
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::memory::COMPLEX_BYTES;
use crate::support::{C64, memory};
use std::f64::consts::TAU;

/// A mode is weak up to this rate, as a share of the threshold. The search ends this many times
/// above the slowest tail that the layers hold, or at a rate whose square is about to be lost in
/// rounding.
pub const FASTEST: f64 = 0.3;
const TAIL_MARGIN: f64 = 3.0;
const LEAST_RATE: f64 = 1e-6;
/// The radius of a circle in `t`, and the distance between two centres. Neighbours overlap.
const RADIUS: f64 = 0.5;
const SPACING: f64 = 0.8;
/// The points of the trapezoidal rule on a circle. Each costs a factorisation, and the rule leaves
/// `(3 RADIUS / pi)^POINTS = 2e-8` of the radiation's poles.
const POINTS: usize = 3 * LANES;
/// The noise, as a share of the largest field: well above that error, and `ROUNDINGS` times the
/// rounding.
const NOISE: f64 = 1e-6;
const ROUNDINGS: f64 = 30.0;
/// The largest `|Im t|` of a mode, with absorption and without.
const HEIGHTS: [f64; 2] = [0.75, 0.05];
/// The random sources at first. There must be more of them than poles.
const FIRST_PROBES: usize = 4;

/// Whether a mode with this `phase` is left to this search.
pub fn is_near(phase: C64, threshold: C64) -> bool {
    (phase * phase - threshold * threshold).norm() < FASTEST.powi(2) * threshold.norm_sqr()
}

/// The rate at which a mode with this `phase` falls beside the guide.
pub fn rate(phase: C64, threshold: C64) -> C64 {
    (phase * phase - threshold * threshold).sqrt()
}

/// For the modes above a `threshold`, between layers that hold this `slowest_tail`.
pub struct Search<'a> {
    pub pencil: &'a Pencil,
    pub threshold: C64,
    pub slowest_tail: f64,
    pub is_lossless: bool,
}

struct Circle<'a> {
    pencil: &'a Pencil,
    threshold: C64,
    centre: f64,
}

impl Circle<'_> {
    fn phase(&self, z: C64) -> C64 {
        let rate = (self.centre + RADIUS * z).exp();
        self.threshold * (1.0 + (rate / self.threshold).powu(2)).sqrt()
    }

    /// The poles that so many `probes` show, unless those are too few.
    fn poles(&self, probes: usize, budget: Budget) -> Result<Option<Vec<Exponential>>> {
        let (pencil, workers) = (self.pencil, budget.workers);
        let fields = COMPLEX_BYTES * ((POINTS + 2) * probes * pencil.len()) as f64;
        let at_once = pencil.ordered.group_size();
        let factors = pencil.ordered.footprint().setup * (at_once * budget.threads()) as f64;
        budget.require_part(fields + factors, 0.0)?;
        // No point lies on the axis, where the poles are.
        let point = |index: usize| C64::cis(TAU * (index as f64 + 0.5) / POINTS as f64);
        let fields = workers.map(POINTS / at_once, |group| {
            let points = (group * at_once..).take(at_once);
            let members =
                Vec::from_iter(points.map(|index| pencil.factors(self.phase(point(index)))));
            let group = Group::new(&pencil.ordered, &pencil.blocks, &members, workers.serial())?;
            let of_probe = |probe: usize| {
                // The seeds are fixed, so the bits are too.
                let mut random = fastrand::Rng::with_seed(probe as u64);
                let mut fields = memory::zeros(at_once * pencil.len())?;
                fields
                    .chunks_mut(at_once)
                    .for_each(|values| values.fill(C64::cis(TAU * random.f64())));
                group
                    .solve(view_mut(&mut fields, at_once), workers.serial())
                    .map(|()| fields)
            };
            (0..probes).map(of_probe).collect::<Result<Vec<_>>>()
        })?;
        let field = |index: usize, probe: usize| {
            fields[index / at_once][probe][index % at_once..]
                .iter()
                .step_by(at_once)
        };
        let integral = |probe: usize, power: u32| -> Result<Vec<C64>> {
            let mut sum: Vec<C64> = memory::zeros(pencil.len())?;
            for index in 0..POINTS {
                let weight = point(index).powu(power + 1) / POINTS as f64;
                sum.iter_mut()
                    .zip(field(index, probe))
                    .for_each(|(sum, value)| *sum += weight * value);
            }
            Ok(sum)
        };
        let pair = |probe: usize| {
            Ok(StatePair {
                before: integral(probe, 0)?,
                after: integral(probe, 1)?,
            })
        };
        let squares =
            (0..POINTS * probes).map(|at| field(at / probes, at % probes).map(C64::norm_sqr).sum());
        let size = squares.fold(0.0, f64::max).sqrt();
        let noise = size * NOISE.max(ROUNDINGS * f64::EPSILON * (-2.0 * self.centre).exp());
        let pairs = (0..probes).map(pair).collect::<Result<_>>()?;
        let terms = exponentials::fit(pairs, noise, workers)?;
        Ok(terms.filter(|terms| terms.len() < probes || probes >= pencil.len()))
    }

    /// Doubles the probes until they show every pole.
    fn all_poles(&self, expected: usize, budget: Budget) -> Result<Vec<Exponential>> {
        let mut probes = FIRST_PROBES + expected;
        while probes < 2 * self.pencil.len().max(FIRST_PROBES + expected) {
            if let Some(terms) = self.poles(probes, budget)? {
                return Ok(terms);
            }
            probes *= 2;
        }
        Err(error!(
            Refused,
            "the weakly bound modes could not be told apart: change k a little"
        ))
    }
}

impl Search<'_> {
    /// The modes up to the `fastest` rate. Some of their rates may be `expected`.
    pub fn modes(&self, fastest: f64, expected: &[f64], budget: Budget) -> Result<Vec<BlochWave>> {
        let Self {
            pencil, threshold, ..
        } = *self;
        let slowest = LEAST_RATE.max(TAIL_MARGIN * self.slowest_tail * threshold.norm());
        let centres = (0..).map(|index| fastest.ln() - SPACING * (f64::from(index) + 0.5));
        let mut found = Vec::new();
        for centre in centres.take_while(|centre| (centre + 0.5 * SPACING).exp() > slowest) {
            let circle = Circle {
                pencil,
                threshold,
                centre,
            };
            let seen = expected
                .iter()
                .filter(|rate| (rate.ln() - centre).abs() < 2.0 * RADIUS);
            for Exponential { factor, state, .. } in circle.all_poles(seen.count(), budget)? {
                let phase = circle.phase(factor);
                if (RADIUS * factor.im).abs() > HEIGHTS[usize::from(self.is_lossless)]
                    || RADIUS * factor.re.abs() > SPACING
                {
                    continue;
                }
                let refined = pencil.refined(phase, &state, budget.workers)?;
                let (phase, shape) = refined.unwrap_or((phase, state));
                // Only the refined phase decides between two circles, which both see the mode.
                let rate = rate(phase, threshold).norm();
                if (-0.5 * SPACING..0.5 * SPACING).contains(&(rate.ln() - centre))
                    && rate > slowest
                    && phase.re.abs() > threshold.re.abs()
                {
                    // With several open axes no wave runs backward.
                    found.push(BlochWave::forward(phase, shape));
                }
            }
        }
        Ok(found)
    }
}
