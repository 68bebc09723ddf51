//! The symbol `mu(xi) = int (1 - cos xi.s) gamma(s) ds` of a radial kernel, and its derivative.
//! For a solid it is that of one [`branch`](super::branch).

use super::branch::{Branch, BranchIntegrals, Strengths};
use super::radial_rule::{FADE_PHASE, LARGEST_PHASE, RadialRule};
use super::real_roots::Walk;
use super::sweep::Sweep;
use crate::model::kernel::closed_form::ClosedForm;
use crate::model::kernel::prepared::{LOST_MOMENT, PreparedKernel};
use crate::model::kernel::profile::Profile;
use crate::quadrature::chebyshev::{Panel, Piecewise, sample_points};
use crate::support::error::{Result, ensure};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, ZERO, memory};
use std::collections::HashMap;
use std::iter::successors;
use std::sync::{Arc, Mutex, OnceLock};

/// Below this phase across the kernel, the symbol is a parabola to within rounding.
const PARABOLIC_PHASE: f64 = 1e-9;
/// A fading rule holds up to this `Im xi / Re xi`. Beyond it the wave outgrows the fade.
const NEARLY_REAL: f64 = 0.02;
/// The last coefficients of `ln mu` below this are noise, which its continuation would magnify.
const NOISE: f64 = 1e-11;
/// The step in `ln xi` for the slope of that continuation, which balances truncation and rounding.
const SLOPE_STEP: f64 = 1e-4;
/// A panel of a table spans this share of its wavenumber, so that it follows a power to rounding.
const TABLE_GROWTH: f64 = 0.25;
/// A panel spans at most this phase at the horizon of an abrupt kernel, whose symbol oscillates.
const TABLE_PHASE: f64 = 4.0;

pub struct Symbol {
    pub dim: usize,
    pub profile: Profile,
    /// The kernel is analytic, with no edge that would make the symbol oscillate.
    pub smooth: bool,
    /// The distance beyond which the kernel is dropped.
    pub reach: f64,
    /// The root mean square radius of the second moment.
    pub width: f64,
    /// `mu` at infinity: the integral of the kernel, if it has one.
    pub limit: f64,
    pub(super) closed_form: Option<Arc<dyn ClosedForm>>,
    pub branch: Option<(Branch, Strengths)>,
    /// Without a closed form, a rule for each octave that has been asked for.
    rules: Mutex<HashMap<i32, Arc<RadialRule>>>,
    curvature: OnceLock<f64>,
    pub(super) walk: Walk,
}

impl Symbol {
    /// The symbol of a kernel, or `None` unless that is radial and real.
    pub fn of(kernel: &PreparedKernel) -> Option<Self> {
        let profile = kernel.profile.clone()?;
        // A ring in a callback makes the symbol oscillate as an edge does, however analytic it is.
        let ringed = profile.has_located_features();
        Some(Self {
            closed_form: kernel.closed_form.clone(),
            ..Self::sampled(profile, kernel.continues() && !ringed)
        })
    }

    /// The symbol of a profile, by quadrature.
    pub fn sampled(profile: Profile, smooth: bool) -> Self {
        let reach = profile.reach(LOST_MOMENT);
        let mut second = 0.0;
        let mut fourth = 0.0;
        // The rule is nested iterators, which run faster when they drive the loop.
        profile.absolute_rule(0.0, reach).for_each(|(r, moment)| {
            second += moment;
            fourth += moment * (r * r);
        });
        Self {
            dim: profile.outline.dim,
            smooth,
            reach,
            width: (fourth / second).sqrt(),
            limit: profile.mass_beyond(0.0),
            profile,
            closed_form: None,
            branch: None,
            rules: Mutex::default(),
            curvature: OnceLock::new(),
            walk: Walk::default(),
        }
    }

    /// The symbol of one branch of a solid with this kernel.
    pub fn of_branch(&self, branch: Branch, strengths: Strengths) -> Self {
        let d = self.dim as f64;
        Self {
            profile: self.profile.clone(),
            limit: self.limit * strengths.of_bonds * (d + 2.0) / d,
            closed_form: None,
            branch: Some((branch, strengths)),
            rules: Mutex::default(),
            curvature: OnceLock::new(),
            walk: Walk::default(),
            ..*self
        }
    }

    /// The integrals that both branches of a solid are made of, on the real axis.
    pub fn parts(&self, xi: f64) -> BranchIntegrals {
        BranchIntegrals::new(&self.rule(xi), self.dim, xi.into())
    }

    /// Refuses wavenumbers up to `xi` if the symbol cannot be computed there.
    pub fn check_range(&self, xi: f64) -> Result<()> {
        ensure!(
            !self.has_growing_rules() || xi * self.reach <= LARGEST_PHASE,
            Refused,
            "the wavenumber {xi:e} is too large for a kernel of reach {:e}: their product may be \
             {LARGEST_PHASE:e} at most",
            self.reach
        );
        Ok(())
    }

    /// The `c` in `mu = c xi^2`, if that holds for waves with this wavenumber.
    pub(super) fn parabola(&self, xi: f64) -> Option<f64> {
        let highest = PARABOLIC_PHASE / self.reach;
        let curvature = || self.real(2.0 * highest).0 / (2.0 * highest).powi(2);
        (xi <= highest).then(|| *self.curvature.get_or_init(curvature))
    }

    /// `mu` and `mu'`.
    pub fn at(&self, xi: C64) -> (C64, C64) {
        if xi == ZERO {
            return (ZERO, ZERO);
        }
        if xi.re < 0.0 {
            let (value, slope) = self.at(-xi);
            return (value, -slope);
        }
        if let Some(closed_form) = &self.closed_form {
            closed_form.symbol(self.dim, xi)
        } else if let Some(c) = self.parabola(xi.norm()) {
            (c * xi * xi, 2.0 * c * xi)
        } else if self.fades(xi.norm()) && xi.im.abs() > NEARLY_REAL * xi.re {
            self.continued(xi)
        } else if let Some((branch, strengths)) = self.branch {
            BranchIntegrals::new(&self.rule(xi.norm()), self.dim, xi)
                .of(branch, strengths, self.dim)
        } else {
            self.rule(xi.norm()).at(self.dim, xi)
        }
    }

    /// `mu` and `mu'` on the real axis.
    pub fn real(&self, xi: f64) -> (f64, f64) {
        let (value, slope) = self.at(xi.into());
        (value.re, slope.re)
    }

    /// `mu` alone, on the real axis. For a sampled kernel that is much quicker than `real`.
    pub fn value(&self, xi: f64) -> f64 {
        if self.closed_form.is_some() || self.branch.is_some() || xi <= 0.0 {
            return self.real(xi).0;
        }
        self.rule(xi).value(self.dim, xi)
    }

    /// `mu` on `[low, high]`, for many evaluations.
    pub fn table(&self, low: f64, high: f64, workers: Workers) -> Result<Piecewise<f64>> {
        let sweep = Sweep::new(self, low, high, workers)?;
        let widest = if self.smooth {
            f64::INFINITY
        } else {
            TABLE_PHASE / self.reach
        };
        let next = |&xi: &f64| (xi < high).then(|| xi + (TABLE_GROWTH * xi).min(widest));
        let mut edges = memory::with_capacity(successors(Some(low), next).count())?;
        edges.extend(successors(Some(low), next));
        Piecewise::tabulate(&edges, workers, |xi| sweep.value(xi))
    }

    /// The symbol costs more as the wavenumber rises, because the kernel cannot be faded out.
    pub(super) fn has_growing_rules(&self) -> bool {
        self.closed_form.is_none() && !self.smooth
    }

    /// The rule for the octave that holds `xi`.
    pub(super) fn rule(&self, xi: f64) -> Arc<RadialRule> {
        let octave = xi.log2().ceil() as i32;
        if let Some(rule) = lock(&self.rules).get(&octave) {
            return rule.clone();
        }
        let top = f64::from(octave).exp2();
        let fading = self.fades(0.5 * top) || self.profile.has_power_tail();
        let rule = Arc::new(RadialRule::new(&self.profile, top, fading));
        lock(&self.rules).entry(octave).or_insert(rule).clone()
    }

    fn fades(&self, xi: f64) -> bool {
        self.smooth && xi * self.reach > FADE_PHASE
    }

    /// Off the real axis a long kernel's integral diverges, so `ln mu` is continued as a polynomial
    /// in `t = ln(xi / |xi|)`.
    fn continued(&self, xi: C64) -> (C64, C64) {
        let samples = sample_points(-1.0, 1.0).map(|t| self.value(xi.norm() * t.exp()).ln());
        let mut series = Panel::fit(-1.0, 1.0, &samples).coefficients;
        for coefficient in series.iter_mut().rev().take_while(|c| c.abs() < NOISE) {
            *coefficient = 0.0;
        }
        let t = C64::new(0.0, xi.arg());
        let value = chebyshev_sum(&series, t).exp();
        let rise = chebyshev_sum(&series, t + SLOPE_STEP) - chebyshev_sum(&series, t - SLOPE_STEP);
        (value, value * rise / (2.0 * SLOPE_STEP * xi))
    }
}

/// `sum series[n] T_n(t)`, with `T_n(t) = cos(n acos t)`.
fn chebyshev_sum(series: &[f64], t: C64) -> C64 {
    let angle = t.acos();
    let term = |(c, n): (&f64, i32)| c * (angle * f64::from(n)).cos();
    series.iter().zip(0..).map(term).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::kernel::Kernel;

    #[test]
    fn closed_forms_equal_the_quadrature_of_their_profiles() {
        let kernels = [
            Kernel::Exponential { c: 0.1 },
            Kernel::Gaussian { delta: 0.3 },
            Kernel::Constant { delta: 0.3 },
            Kernel::Fractional { s: 0.4 },
        ];
        for (index, kernel) in kernels.iter().enumerate() {
            for dim in 1..=3 {
                let closed = Symbol::of(&PreparedKernel::new(kernel, dim).unwrap()).unwrap();
                let sampled = Symbol::sampled(closed.profile.clone(), closed.smooth);
                for xi in [C64::from(0.01), C64::from(500.0), C64::new(-5.0, 1.0)] {
                    let (value, slope) = closed.at(xi);
                    let (summed_value, summed_slope) = sampled.at(xi);
                    let error =
                        (summed_value - value).norm() + ((summed_slope - slope) * xi).norm();
                    assert!(
                        error < 1e-7 * value.norm(),
                        "{index} in {dim}D at {xi}: {error:e}"
                    );
                }
            }
        }
    }
}
