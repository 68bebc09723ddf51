//! A radial kernel at real distances, held as piecewise polynomials.
//!
//! A callback is sampled once, on the calling thread. Its jumps and kinks are found on the way.

use crate::quadrature::chebyshev::{POINTS, Panel, Piecewise, sample_points};
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use std::f64::consts::PI;

const MOST_EXTRA_PANELS: usize = 4096;
/// A kernel with no horizon is sampled up to this distance, and follows its power law from there.
const FARTHEST: f64 = (1u64 << 60) as f64;

/// The measure of the unit sphere.
pub fn sphere_area(dim: usize) -> f64 {
    [2.0, 2.0 * PI, 4.0 * PI][dim - 1]
}

/// What is known of a kernel before it is sampled.
#[derive(Clone, Copy)]
pub struct Outline {
    pub dim: usize,
    pub horizon: f64,
    pub singularity: f64,
    pub decay: f64,
}

#[derive(Clone)]
pub struct Profile {
    pub outline: Outline,
    /// `gamma(r) (r / end)^singularity`.
    smooth: Piecewise<f64>,
    /// The measured power of the kernel before the first panel.
    head_power: f64,
    /// The second moment of `|gamma|` from each panel outwards.
    outer_moments: Vec<f64>,
}

pub type Sampler<'a> = dyn FnMut(&[f64], &mut [f64]) -> Result<()> + 'a;

impl Profile {
    /// `knots` are known kinks.
    pub fn sample(outline: Outline, knots: &[f64], sampler: &mut Sampler) -> Result<Self> {
        let (end, octaves) = if outline.horizon.is_finite() { (outline.horizon, 40) } else { (FARTHEST, 120) };
        let mut edges = memory::copy(knots)?;
        edges.extend((0..=octaves).map(|i| end * 0.5f64.powi(i)));
        edges.retain(|&r| r >= end * 0.5f64.powi(octaves));
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup();
        let mut panels = memory::with_capacity(edges.len() + 2 * MOST_EXTRA_PANELS)?;
        let mut wanted = memory::collect(edges.windows(2).map(|pair| (pair[0], pair[1])))?;
        loop {
            for group in wanted.chunks(256) {
                // The ends are moved in a little, so that a jump exactly there is seen from inside.
                let inner = |&(low, high): &(f64, f64)| sample_points(low * (1.0 + 4e-16), high * (1.0 - 4e-16));
                let r: Vec<f64> = group.iter().flat_map(inner).collect();
                let mut values = vec![f64::NAN; r.len()];
                sampler(&r, &mut values)?;
                for (value, r) in values.iter_mut().zip(&r) {
                    ensure!(
                        value.is_finite(),
                        Callback,
                        "the kernel is {value} at r = {r:e}: every value must be set and finite"
                    );
                    *value *= (r / end).powf(outline.singularity);
                }
                panels
                    .extend(group.iter().zip(values.chunks(POINTS)).map(|(&(low, high), v)| Panel::fit(low, high, v)));
            }
            panels.sort_unstable_by(|a, b| a.low.total_cmp(&b.low));
            let errors = relative_errors(&outline, &panels);
            let unresolved = |i: usize| errors[i] > 1e-14 && panels[i].width() > 1e-14 * panels[i].high;
            let split: Vec<usize> = (0..panels.len()).filter(|&i| unresolved(i)).collect();
            if split.is_empty() || panels.len() + split.len() > edges.len() + MOST_EXTRA_PANELS {
                ensure!(
                    errors.iter().all(|&error| error < 1e-5),
                    Refused,
                    "the kernel is too rough to integrate: it is noisy or oscillates too fast; smooth it or give a table"
                );
                return Self::new(outline, panels);
            }
            let halves = |p: &Panel<f64>| [(p.low, 0.5 * (p.low + p.high)), (0.5 * (p.low + p.high), p.high)];
            wanted = split.iter().flat_map(|&i| halves(&panels[i])).collect();
            for &i in split.iter().rev() {
                panels.swap_remove(i);
            }
        }
    }

    fn new(outline: Outline, panels: Vec<Panel<f64>>) -> Result<Self> {
        let first = &panels[0];
        let drift = (first.at(first.high) / first.at(first.low)).ln() / (first.high / first.low).ln();
        let head_power = outline.singularity - if drift.is_finite() { drift } else { 0.0 };
        ensure!(
            head_power < (outline.singularity + 0.2).min(outline.dim as f64 + 2.0),
            InvalidArgument,
            "the kernel grows as r^-{head_power:.2} near 0, but its singularity is given as {}: raise that",
            outline.singularity
        );
        let mut profile = Self { outline, smooth: Piecewise(panels), head_power, outer_moments: Vec::new() };
        let excess = outline.decay - outline.dim as f64 - 2.0;
        let far =
            profile.at(profile.end()).abs() * profile.end().powi(outline.dim as i32 + 2) * sphere_area(outline.dim);
        let mut sum = if profile.has_power_tail() { far / excess.max(0.0) } else { 0.0 };
        let mut outer = memory::with_capacity(profile.smooth.0.len())?;
        for panel in profile.smooth.0.iter().rev() {
            sum += profile.moment_terms(panel.low, panel.high).map(|(_, term)| term.abs()).sum::<f64>();
            outer.push(sum);
        }
        outer.reverse();
        profile.outer_moments = outer;
        let signed: f64 = profile.moment_rule(0.0, profile.end(), f64::INFINITY).map(|(_, term)| term).sum();
        ensure!(
            signed > 0.0 && (signed > 1e-10 * sum || sum.is_infinite()) && signed.is_finite(),
            InvalidArgument,
            "the kernel's second moment is {:e}: it must be positive and finite, or no outgoing wave exists",
            signed / outline.dim as f64
        );
        Ok(profile)
    }

    fn start(&self) -> f64 {
        self.smooth.0[0].low
    }

    fn end(&self) -> f64 {
        self.smooth.0[self.smooth.0.len() - 1].high
    }

    /// The kernel decays as a power, and so never ends.
    pub fn has_power_tail(&self) -> bool {
        self.outline.horizon.is_infinite() && self.smooth.at(self.end()) != 0.0
    }

    pub fn at(&self, r: f64) -> f64 {
        let (start, end) = (self.start(), self.end());
        if r < start {
            self.at(start) * (r / start).powf(-self.head_power)
        } else if r <= end {
            self.smooth.at(r)
                * if self.outline.singularity == 0.0 { 1.0 } else { (r / end).powf(-self.outline.singularity) }
        } else if self.outline.horizon.is_infinite() {
            self.at(end) * (r / end).powf(-self.outline.decay)
        } else {
            0.0
        }
    }

    fn moment_terms(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let dim = self.outline.dim;
        let order = if high - low < 1e-2 * low { 12 } else { 24 };
        legendre(order).on(low, high).map(move |(r, w)| (r, w * sphere_area(dim) * self.at(r) * r.powi(dim as i32 + 1)))
    }

    /// Nodes and weights for `int g(|s|) |s|^2 gamma(s) ds` over `low < |s| < high`, for any `g` that is smooth
    /// over the length `step`.
    pub fn moment_rule(&self, low: f64, high: f64, step: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let (start, dim) = (self.start().min(high), self.outline.dim);
        let head =
            sphere_area(dim) * self.at(start) * start.powi(dim as i32 + 2) / (dim as f64 + 2.0 - self.head_power);
        let first = self.smooth.0.partition_point(|panel| panel.high <= low);
        let pieces = self.smooth.0[first..].iter().take_while(move |panel| panel.low < high).flat_map(move |panel| {
            let (from, to) = (panel.low.max(low), panel.high.min(high));
            let count = ((to - from) / step).ceil().max(1.0);
            (0..count as usize).map(move |i| (from + (to - from) * i as f64 / count, (to - from) / count))
        });
        let head = (low == 0.0).then_some((0.5 * start, head));
        head.into_iter().chain(pieces.flat_map(|(from, width)| self.moment_terms(from, from + width)))
    }

    /// The integral of the kernel beyond the distance `r`, which may be infinite for `r = 0`.
    pub fn mass_beyond(&self, r: f64) -> f64 {
        let (dim, start, end) = (self.outline.dim as f64, self.start(), self.end().max(r));
        let shell = |r: f64| sphere_area(self.outline.dim) * self.at(r) * r.powf(dim);
        let head = match dim - self.head_power {
            _ if r > 0.0 => 0.0,
            ..1e-9 => return f64::INFINITY,
            power => shell(start) / power,
        };
        let tail = if self.has_power_tail() { shell(end) / (self.outline.decay - dim) } else { 0.0 };
        head + self.moment_rule(r.max(start), end, f64::INFINITY).map(|(r, moment)| moment / (r * r)).sum::<f64>()
            + tail
    }

    /// The distance beyond which only `share` of the second moment lies.
    pub fn reach(&self, share: f64) -> f64 {
        let head = self.moment_rule(0.0, self.start(), f64::INFINITY).map(|(_, term)| term.abs()).sum::<f64>();
        let allowed = share * (self.outer_moments[0] + head);
        let index = self.outer_moments.partition_point(|&moment| moment > allowed).saturating_sub(1);
        let beyond = self.outer_moments.get(index + 1).copied();
        if allowed.is_infinite() || beyond.is_none() && self.has_power_tail() {
            return f64::INFINITY;
        }
        let panel = &self.smooth.0[index];
        let lost = |r| beyond.unwrap_or(0.0) + self.moment_terms(r, panel.high).map(|(_, t)| t.abs()).sum::<f64>();
        let steps = (0..32).map(|i| panel.low + panel.width() * f64::from(i) / 32.0);
        steps.into_iter().find(|&r| lost(r) <= allowed).unwrap_or(panel.high)
    }

    /// The distances at which the kernel jumps or has a kink, strongest first.
    pub fn breaks(&self) -> Vec<f64> {
        let (panels, power) = (&self.smooth.0, self.outline.dim as f64 + 2.0 - self.outline.singularity);
        let end = self.end();
        let weight = |r: f64| (r / end).powf(power) * end.powi(self.outline.dim as i32 + 2) / self.outer_moments[0];
        // Halving homes in on a break, so it lies at the narrowest of the slivers between two real panels.
        let wide: Vec<usize> = (0..panels.len()).filter(|&i| panels[i].width() > 1e-4 * panels[i].high).collect();
        let mut found: Vec<(f64, f64)> = Vec::new();
        for pair in wide.windows(2) {
            let (left, right) = (&panels[pair[0]], &panels[pair[1]]);
            let sliver = panels[pair[0] + 1..pair[1]].iter().min_by(|a, b| a.width().total_cmp(&b.width()));
            let step = 1e-4 * left.width().min(right.width());
            let (inner, outer) = (left.at(left.high), right.at(right.low));
            let bend = (right.at(right.low + step) - outer - inner + left.at(left.high - step)) / step;
            let strength = ((outer - inner).abs() + 0.01 * bend.abs() * left.high) * weight(left.high);
            if strength > 1e-4 {
                found.push((strength, sliver.map_or(left.high, |panel| panel.low)));
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        std::iter::once(end).chain(found.into_iter().take(256).map(|(_, r)| r)).collect()
    }
}

/// Each panel's error in the symbol, relative to the symbol at the wavenumber `1 / r`.
fn relative_errors(outline: &Outline, panels: &[Panel<f64>]) -> Vec<f64> {
    let end = panels[panels.len() - 1].high;
    let measure =
        |p: &Panel<f64>| p.width() / end * (p.high / end).powf(outline.dim as f64 + 1.0 - outline.singularity);
    let moment = |p: &Panel<f64>| measure(p) * p.coefficients.iter().map(|c| c.abs()).sum::<f64>();
    let floor = if outline.horizon.is_finite() { 1e-6 * panels.iter().map(moment).sum::<f64>() } else { 0.0 };
    let mut inner = floor.max(f64::MIN_POSITIVE);
    let error = |panel: &Panel<f64>| {
        inner += moment(panel);
        measure(panel) * panel.coefficients[POINTS - 2..].iter().map(|c| c.abs()).sum::<f64>() / inner
    };
    panels.iter().map(error).collect()
}
