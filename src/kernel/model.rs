//! A kernel made ready for use: its scale, its continuation, and its real profile.

use super::analytic::{Analytic, Formula, SmoothStep, call};
use super::profile::{Outline, Profile, sphere_area};
use super::{Kernel, KernelFn};
use crate::support::error::Result;
use crate::support::{C64, ZERO, memory};
use std::f64::consts::PI;

/// The share of the second moment that is lost where a decaying kernel is cut.
pub const LOST_MOMENT: f64 = 1e-8;

pub struct Model {
    pub kernel: Kernel,
    pub outline: Outline,
    pub analytic: Option<Analytic>,
    /// Present if the kernel is radial and real.
    pub profile: Option<Profile>,
}

impl Model {
    pub fn new(kernel: &Kernel, dim: usize) -> Result<Self> {
        let d = dim as f64;
        let outline = |horizon, singularity| Outline { dim, horizon, singularity, decay: singularity };
        let model = |outline, analytic, profile| Ok(Self { kernel: kernel.clone(), outline, analytic, profile });
        let sampled = |outline, analytic, gamma: &dyn Fn(f64) -> f64| {
            let mut sampler = |r: &[f64], values: &mut [f64]| {
                values.iter_mut().zip(r).for_each(|(value, &r)| *value = gamma(r));
                Ok(())
            };
            model(outline, analytic, Some(Profile::sample(outline, &[], &mut sampler)?))
        };
        let formula = |horizon, formula: Formula| {
            sampled(outline(horizon, formula.power), Some(Analytic::Formula(formula)), &|r| formula.at(r))
        };
        // The height at its horizon that gives a power law the second moment of the Laplacian.
        let height = |delta: f64, beta: f64| 2.0 * d * (d + 2.0 - beta) / (sphere_area(dim) * delta.powf(d + 2.0));
        let fractional = |s: f64| Formula {
            scale: 4f64.powf(s) * s * libm::tgamma(s + 0.5 * d) / (PI.powf(0.5 * d) * libm::tgamma(1.0 - s)),
            power: d + 2.0 * s,
            ..Formula::default()
        };
        match *kernel {
            Kernel::Exponential { c } => {
                let scale = 2.0 * d / (sphere_area(dim) * libm::tgamma(d + 2.0) * c.powf(d + 2.0));
                formula(50.0 * c, Formula { scale, rate: c.recip(), ..Formula::default() })
            }
            Kernel::Gaussian { delta } => {
                let scale = 4.0 / (PI.powf(0.5 * d) * delta.powf(d + 2.0));
                formula(7.0 * delta, Formula { scale, curvature: delta.powi(-2), ..Formula::default() })
            }
            Kernel::Fractional { s } => formula(f64::INFINITY, fractional(s)),
            Kernel::Tempered { s, lambda } => formula(40.0 / lambda, Formula { rate: lambda, ..fractional(s) }),
            Kernel::Constant { delta } => sampled(outline(delta, 0.0), None, &|_| height(delta, 0.0)),
            Kernel::Power { delta, beta } => {
                sampled(outline(delta, beta.max(0.0)), None, &|r| height(delta, beta) * (r / delta).powf(-beta))
            }
            Kernel::SmoothedConstant { delta, tol, epsilon } => {
                let step = SmoothStep { scale: height(delta, 0.0), radius: delta, steepness: -tol.ln() / epsilon };
                let outline = outline(delta * (1.0 + 45.0 / step.steepness), 0.0);
                sampled(outline, Some(Analytic::SmoothStep(step)), &|r| step.at(r.into()).re)
            }
            Kernel::Table { ref r, ref gamma } => {
                let profile = Profile::of_table(dim, r, gamma)?;
                let kernel = Kernel::Table { r: memory::copy(r)?, gamma: memory::copy(gamma)? };
                Ok(Self { kernel, outline: profile.outline, analytic: None, profile: Some(profile) })
            }
            Kernel::Profile { ref function, horizon, singularity } => {
                let outline = outline(horizon, singularity);
                model(outline, None, Some(Profile::search(outline, &mut |r, gamma| function(r, gamma))?))
            }
            Kernel::Callback { ref function, horizon, singularity, decay, thread_safe, radial } => {
                let outline = Outline { dim, horizon, singularity, decay };
                let profile = if radial { real_profile(&**function, outline)? } else { None };
                model(outline, Some(Analytic::Callback { function: function.clone(), thread_safe }), profile)
            }
        }
    }

    /// The kernel depends on the distance alone.
    pub fn is_radial(&self) -> bool {
        !matches!(self.kernel, Kernel::Callback { radial: false, .. })
    }

    /// Stretching the kernel gives a true layer.
    pub fn continues(&self) -> bool {
        matches!(self.analytic, Some(Analytic::Formula(_) | Analytic::Callback { .. }))
    }

    /// Where the kernel is cut, when it is not stretched.
    pub fn reach(&self) -> f64 {
        self.profile.as_ref().map_or(self.outline.horizon, |profile| profile.reach(LOST_MOMENT))
    }
}

/// `None` if the kernel is complex at real distances.
fn real_profile(function: &KernelFn, outline: Outline) -> Result<Option<Profile>> {
    let mut complex = false;
    let profile = Profile::search(outline, &mut |r, values| {
        let r: Vec<C64> = r.iter().map(C64::from).collect();
        let (x, mut gamma) = (vec![ZERO; r.len() * outline.dim], vec![ZERO; r.len()]);
        let mut y = x.clone();
        y.chunks_mut(outline.dim).zip(&r).for_each(|(point, &r)| point[0] = r);
        call(function, [&x, &y, &r], &mut gamma)?;
        complex |= gamma.iter().any(|value| value.im.abs() > 1e-12 * value.re.abs());
        values.iter_mut().zip(gamma).for_each(|(value, gamma)| *value = gamma.re);
        Ok(())
    })?;
    Ok((!complex).then_some(profile))
}
