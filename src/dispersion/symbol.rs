//! The symbol `mu(xi) = int (1 - cos xi.s) gamma(s) ds` of a radial kernel, and its derivative.

use super::spherical::{drop_over_square, mean, real_drop_over_square};
use super::sweep::Sweep;
use crate::kernel::Kernel;
use crate::kernel::model::{LOST_MOMENT, Model};
use crate::kernel::profile::Profile;
use crate::quadrature::chebyshev::{Panel, Piecewise, sample_points};
use crate::quadrature::condensed::Condensed;
use crate::support::error::{Result, ensure};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, ONE, ZERO, memory};
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// The phase that one panel of 24 nodes spans.
const PANEL_PHASE: f64 = 12.0;
/// A smooth kernel's oscillating part is faded out over this phase, which changes nothing above rounding.
const FADE_PHASE: f64 = 256.0;
/// Beyond this phase at the horizon, the quadrature for an abrupt kernel would be too long.
const LARGEST_PHASE: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Exponential(f64),
    Gaussian(f64),
    Constant(f64),
    Fractional(f64),
    Sampled,
}

/// `mu(xi) = constant + xi^2 sum weight (1 - mean(xi r)) / (xi r)^2` for one octave of `xi`.
pub(super) struct RadialRule {
    /// Pairs of `r` and its weight, a panel at a time from 0 outwards.
    pub terms: Vec<(f64, f64)>,
    pub constant: f64,
}

impl RadialRule {
    pub fn value(&self, dim: usize, xi: f64) -> f64 {
        let sum: f64 = self.terms.iter().map(|(r, weight)| weight * real_drop_over_square(dim, xi * r)).sum();
        self.constant + xi * xi * sum
    }
}

pub struct Symbol {
    pub dim: usize,
    pub form: Form,
    pub profile: Profile,
    /// The kernel is analytic, with no edge that would make the symbol oscillate.
    pub smooth: bool,
    pub reach: f64,
    /// The root mean square radius of the second moment.
    pub width: f64,
    /// `mu` at infinity: the integral of the kernel, if it has one.
    pub limit: f64,
    rules: Mutex<HashMap<i32, Arc<RadialRule>>>,
}

fn exp_m1(z: C64) -> C64 {
    if z.norm_sqr() < 1.0 { 2.0 * (0.5 * z).exp() * (0.5 * z).sinh() } else { z.exp() - 1.0 }
}

fn ln_1p(z: C64) -> C64 {
    let sum = ONE + z;
    if sum == ONE { z } else { sum.ln() * z.fdiv(sum - 1.0) }
}

impl Symbol {
    pub fn of(model: &Model) -> Option<Self> {
        let form = match model.kernel {
            Kernel::Exponential { c } => Form::Exponential(c),
            Kernel::Gaussian { delta } => Form::Gaussian(delta),
            Kernel::Constant { delta } => Form::Constant(delta),
            Kernel::Fractional { s } => Form::Fractional(s),
            _ => Form::Sampled,
        };
        let profile = model.profile.clone()?;
        // A ring in a callback makes the symbol oscillate as an edge does, however analytic it is.
        let ringed = profile.has_features() && profile.outline.horizon.is_finite();
        Some(Self { form, ..Self::sampled(profile, model.continues() && !ringed) })
    }

    pub fn sampled(profile: Profile, smooth: bool) -> Self {
        let reach = profile.reach(LOST_MOMENT);
        let mut second = 0.0;
        let mut fourth = 0.0;
        profile.absolute_rule(0.0, reach).for_each(|(r, moment)| {
            second += moment;
            fourth += moment * (r * r);
        });
        let width = (fourth / second).sqrt();
        let (dim, limit) = (profile.outline.dim, profile.mass_beyond(0.0));
        Self { dim, form: Form::Sampled, smooth, reach, width, limit, profile, rules: Mutex::default() }
    }

    /// Refuses wavenumbers up to `xi` if the symbol cannot be computed there.
    pub fn check_range(&self, xi: f64) -> Result<()> {
        ensure!(
            self.smooth || self.form != Form::Sampled || xi * self.reach <= LARGEST_PHASE,
            Refused,
            "the wavenumber {xi:e} is too large for a kernel of reach {:e}: their product may be {LARGEST_PHASE:e} at most",
            self.reach
        );
        Ok(())
    }

    pub fn real(&self, xi: f64) -> (f64, f64) {
        let (value, slope) = self.at(xi.into());
        (value.re, slope.re)
    }

    /// `mu` alone, on the real axis. For a sampled kernel that is much quicker than `real`.
    pub fn value(&self, xi: f64) -> f64 {
        if self.form != Form::Sampled || xi <= 0.0 {
            return self.real(xi).0;
        }
        self.rule(xi).value(self.dim, xi)
    }

    /// `mu` and `mu'`.
    pub fn at(&self, xi: C64) -> (C64, C64) {
        let (dim, d) = (self.dim, self.dim as f64);
        match self.form {
            _ if xi == ZERO => (ZERO, ZERO),
            _ if xi.re < 0.0 => (self.at(-xi).0, -self.at(-xi).1),
            Form::Exponential(c) => {
                let (log, power) = (ln_1p(xi * xi * (c * c)), 0.5 * (d + 1.0));
                (-exp_m1(-power * log) / (power * c * c), 2.0 * xi * (-(power + 1.0) * log).exp())
            }
            Form::Gaussian(delta) => {
                let exponent = xi * xi * (-0.25 * delta * delta);
                (exp_m1(exponent) * (-4.0 / (delta * delta)), 2.0 * xi * exponent.exp())
            }
            Form::Constant(delta) => (
                xi * xi * drop_over_square(dim + 2, xi * delta) * (2.0 * d + 4.0),
                2.0 * xi * mean(dim + 4, xi * delta),
            ),
            Form::Fractional(s) => (xi.powf(2.0 * s), 2.0 * s * xi.powf(2.0 * s - 1.0)),
            Form::Sampled if self.fades(xi.norm()) && xi.im.abs() > 0.02 * xi.re => self.continued(xi),
            Form::Sampled => {
                let rule = self.rule(xi.norm());
                let term = |&(r, weight): &(f64, f64)| {
                    [drop_over_square(dim, xi * r), mean(dim + 2, xi * r)].map(|v| v * weight)
                };
                let [value, slope] =
                    rule.terms.iter().map(term).fold([ZERO; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
                (rule.constant + xi * xi * value, xi * slope / d)
            }
        }
    }

    fn fades(&self, xi: f64) -> bool {
        self.smooth && xi * self.reach > FADE_PHASE
    }

    /// Off the real axis a long kernel's integral diverges, so `ln mu` is continued as a polynomial in `ln xi`.
    fn continued(&self, xi: C64) -> (C64, C64) {
        let (centre, t) = (xi.norm(), C64::new(0.0, xi.arg()));
        let mut series =
            Panel::fit(-1.0, 1.0, &sample_points(-1.0, 1.0).map(|t| self.value(centre * t.exp()).ln())).coefficients;
        series.iter_mut().rev().take_while(|c| c.abs() < 1e-11).for_each(|c| *c = 0.0);
        let at = |t: C64| series.iter().zip(0..).map(|(c, n)| c * (t.acos() * f64::from(n)).cos()).sum::<C64>();
        let value = at(t).exp();
        (value, value * (at(t + 1e-4) - at(t - 1e-4)) / (2e-4 * xi))
    }

    /// The rule for the octave that holds `xi`.
    pub(super) fn rule(&self, xi: f64) -> Arc<RadialRule> {
        let octave = xi.log2().ceil() as i32;
        if let Some(rule) = lock(&self.rules).get(&octave) {
            return rule.clone();
        }
        let rule = Arc::new(self.rule_up_to(f64::from(octave).exp2()));
        lock(&self.rules).entry(octave).or_insert(rule).clone()
    }

    /// The kernel's moments on each panel are moved onto Gauss nodes, so its kinks and its singularity cost nothing later.
    fn rule_up_to(&self, xi: f64) -> RadialRule {
        let fading = self.fades(0.5 * xi) || self.profile.has_power_tail();
        let end = if fading { FADE_PHASE / xi } else { self.profile.reach(1e-16) };
        let kept = |r: f64| if fading { 0.5 * libm::erfc(11.0 * (r / end - 0.5)) } else { 1.0 };
        let panels = (xi * end / PANEL_PHASE).ceil().clamp(1.0, LARGEST_PHASE);
        let width = end / panels;
        let mut terms = Vec::new();
        let mut constant = if fading { self.profile.mass_beyond(end) } else { 0.0 };
        for panel in 0..panels as usize {
            let low = panel as f64 * width;
            let high = (panel + 1) as f64 * width;
            let moments = self.profile.moment_rule(low, high, f64::INFINITY).map(|(r, moment)| {
                let share = kept(r);
                constant += if r > 0.01 * end { moment * (1.0 - share) / (r * r) } else { 0.0 };
                (r, moment * share)
            });
            terms.extend(Condensed::new(low, high, moments).terms());
        }
        RadialRule { terms, constant }
    }

    /// `mu` on `[low, high]`, for many evaluations.
    pub fn table(&self, low: f64, high: f64, workers: Workers) -> Result<Piecewise<f64>> {
        let sweep = Sweep::new(self, low, high, workers)?;
        let step =
            |&xi: &f64| (xi < high).then(|| xi + (0.25 * xi).min(if self.smooth { xi } else { 4.0 / self.reach }));
        let edges = || std::iter::successors(Some(low), step);
        let mut listed = memory::with_capacity(edges().count())?;
        listed.extend(edges());
        Piecewise::tabulate(&listed, workers, |xi| sweep.value(xi))
    }
}
