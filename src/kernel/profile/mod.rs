//! A radial kernel at real distances, held as piecewise polynomials, and its integrals.
//!
//! A callback is sampled once, on the calling thread. Its jumps, kinks and narrow rings are found on the way.

mod blocks;
mod breaks;
mod roughness;
mod sampling;
mod table;

use crate::quadrature::chebyshev::{Panel, Piecewise};
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use blocks::Blocks;
use std::f64::consts::PI;
use std::sync::Arc;

/// A kernel with no horizon is sampled up to this distance, and follows its power law from there.
const FARTHEST: f64 = (1u64 << 60) as f64;
/// The octaves below a horizon that have panels. Further in, the kernel is taken for a power.
const OCTAVES: i32 = 40;
/// The same below `FARTHEST`, so that the panels reach as far below 1 as above it.
const ENDLESS_OCTAVES: i32 = 120;
/// Up to this roughness a profile is smooth: a rule may step over the rest, well within its tolerance.
const SMOOTH: f64 = 1e-12;
/// From this roughness on, a profile has features. Less may be the noise of a callback in single precision.
const FEATURED: f64 = 1e-7;
/// Gauss nodes on an interval, and on one that is shorter than `SHORT` times its distance, where less varies.
const ORDER: usize = 24;
const SHORT_ORDER: usize = 12;
const SHORT: f64 = 1e-2;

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

impl Outline {
    /// Where the panels end.
    fn end(&self) -> f64 {
        if self.horizon.is_finite() { self.horizon } else { FARTHEST }
    }

    /// The edges of the first panels: one for each octave, and the `knots` among them.
    fn edges(&self, knots: &[f64]) -> Result<Vec<f64>> {
        let octaves = if self.horizon.is_finite() { OCTAVES } else { ENDLESS_OCTAVES };
        let octave = |i: i32| self.end() * 0.5f64.powi(i);
        let mut edges = memory::with_capacity(knots.len() + octaves as usize + 1)?;
        edges.extend(knots.iter().filter(|&&r| octave(octaves) < r && r < self.end()));
        edges.extend((0..=octaves).map(octave));
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup();
        Ok(edges)
    }

    /// About the second moment of a panel whose value is 1, in units that cannot overflow.
    fn measure(&self, panel: &Panel<f64>) -> f64 {
        panel.width() / self.end() * (panel.high / self.end()).powf(self.dim as f64 + 1.0 - self.singularity)
    }

    /// A `share` of the whole second moment in those units, to divide by. It is next to 0 without a horizon.
    fn moment_floor<'a>(&self, share: f64, panels: impl Iterator<Item = &'a Panel<f64>>) -> f64 {
        let moments = panels.map(|panel| self.measure(panel) * panel.bound());
        let whole: f64 = if self.horizon.is_finite() { moments.sum() } else { 0.0 };
        (share * whole).max(f64::MIN_POSITIVE)
    }

    /// The kernel, from its value with the singularity divided out.
    fn with_singularity(&self, regular: f64, r: f64) -> f64 {
        if self.singularity == 0.0 { regular } else { regular * (r / self.end()).powf(-self.singularity) }
    }

    /// Nodes and weights for the second moment on a part of a panel.
    fn moment_terms(self, panel: &Panel<f64>, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let order = if high - low < SHORT * low { SHORT_ORDER } else { ORDER };
        let is_line = panel.is_line();
        legendre(order).on(low, high).map(move |(r, weight)| {
            let gamma = self.with_singularity(if is_line { panel.on_line(r) } else { panel.at(r) }, r);
            (r, weight * sphere_area(self.dim) * gamma * r.powi(self.dim as i32 + 1))
        })
    }

    /// The second moment of `|gamma|` on a part of a panel.
    fn absolute_moment(self, panel: &Panel<f64>, low: f64, high: f64) -> f64 {
        self.moment_terms(panel, low, high).map(|(_, term)| term.abs()).sum()
    }
}

/// Copies share their panels.
#[derive(Clone)]
pub struct Profile {
    pub outline: Outline,
    /// `gamma(r) (r / end)^singularity`.
    regular: Arc<Piecewise<f64>>,
    blocks: Arc<Blocks>,
    /// The measured power of the kernel before the first panel.
    head_power: f64,
    /// The second moment of `|gamma|` from each panel outwards.
    outer_moments: Arc<Vec<f64>>,
    /// The share of the second moment that point samples could miss. It is measured only for a caller's kernel.
    roughness: f64,
}

pub type Sampler<'a> = dyn FnMut(&[f64], &mut [f64]) -> Result<()> + 'a;

impl Profile {
    /// Of a built-in kernel, which hides nothing between its samples. `knots` are known kinks.
    pub fn sample(outline: Outline, knots: &[f64], sampler: &mut Sampler) -> Result<Self> {
        Self::new(outline, sampling::panels(outline, knots, false, sampler)?)
    }

    /// Of a caller's kernel, which is searched for narrow features.
    pub fn search(outline: Outline, sampler: &mut Sampler) -> Result<Self> {
        Self::new(outline, sampling::panels(outline, &[], true, sampler)?).map(Self::with_roughness)
    }

    /// Of a table that has been checked.
    pub fn of_table(dim: usize, r: &[f64], gamma: &[f64]) -> Result<Self> {
        let outline = Outline { dim, horizon: r[r.len() - 1], singularity: 0.0, decay: 0.0 };
        Self::new(outline, table::panels(outline, r, gamma)?).map(Self::with_roughness)
    }

    /// This profile times a smooth `window`, which is negligible at the new `horizon`.
    pub fn windowed(&self, horizon: f64, window: impl Fn(f64) -> f64) -> Result<Self> {
        let kept = if self.has_features() { &self.regular.0[..] } else { &[] };
        let knots = memory::collect(kept.iter().map(|panel| panel.high))?;
        let windowed = Self::sample(Outline { horizon, ..self.outline }, &knots, &mut |r, values| {
            values.iter_mut().zip(r).for_each(|(value, &r)| *value = self.at(r) * window(r));
            Ok(())
        })?;
        Ok(if self.is_rough() { windowed.with_roughness() } else { windowed })
    }

    fn with_roughness(self) -> Self {
        Self { roughness: roughness::roughness(&self.outline, &self.regular), ..self }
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
        let blocks = Arc::new(Blocks::new(&panels, |panel| outline.moment_terms(panel, panel.low, panel.high))?);
        let regular = Arc::new(Piecewise(panels));
        let mut profile = Self { outline, regular, blocks, head_power, outer_moments: Arc::default(), roughness: 0.0 };
        profile.outer_moments = Arc::new(profile.sum_outer_moments()?);
        let absolute = profile.outer_moments[0];
        let signed: f64 = profile.moment_rule(0.0, outline.end(), f64::INFINITY).map(|(_, term)| term).sum();
        ensure!(
            signed > 0.0 && (signed > 1e-10 * absolute || absolute.is_infinite()) && signed.is_finite(),
            InvalidArgument,
            "the kernel's second moment is {:e}: it must be positive and finite, or no outgoing wave exists",
            signed / outline.dim as f64
        );
        Ok(profile)
    }

    fn sum_outer_moments(&self) -> Result<Vec<f64>> {
        let Outline { dim, decay, .. } = self.outline;
        let end = self.outline.end();
        let far = self.at(end).abs() * end.powi(dim as i32 + 2) * sphere_area(dim);
        let mut sum = if self.has_power_tail() { far / (decay - dim as f64 - 2.0).max(0.0) } else { 0.0 };
        let mut outer = memory::collect(self.regular.0.iter().rev().map(|panel| {
            sum += self.outline.absolute_moment(panel, panel.low, panel.high);
            sum
        }))?;
        outer.reverse();
        Ok(outer)
    }

    fn start(&self) -> f64 {
        self.regular.0[0].low
    }

    /// The kernel decays as a power, and so never ends.
    pub fn has_power_tail(&self) -> bool {
        self.outline.horizon.is_infinite() && self.regular.at(self.outline.end()) != 0.0
    }

    /// A caller's kernel does not vary only on the scale of `r`, so point samples cannot integrate it to rounding.
    pub fn is_rough(&self) -> bool {
        self.roughness > SMOOTH
    }

    /// A caller's kernel has a jump, a kink or a narrow ring that is more than noise.
    pub fn has_features(&self) -> bool {
        self.roughness >= FEATURED
    }

    pub fn at(&self, r: f64) -> f64 {
        let start = self.start();
        let end = self.outline.end();
        if r < start {
            self.at(start) * (r / start).powf(-self.head_power)
        } else if r <= end {
            self.outline.with_singularity(self.regular.at(r), r)
        } else if self.outline.horizon.is_infinite() {
            self.at(end) * (r / end).powf(-self.outline.decay)
        } else {
            0.0
        }
    }

    /// One node for the second moment before the first panel, as far as it lies in `low < |s| < high`.
    fn head_term(&self, low: f64, high: f64) -> Option<(f64, f64)> {
        let dim = self.outline.dim;
        let r = self.start().min(high);
        let moment = || sphere_area(dim) * self.at(r) * r.powi(dim as i32 + 2) / (dim as f64 + 2.0 - self.head_power);
        (low == 0.0).then(|| (0.5 * r, moment()))
    }

    /// Nodes and weights for `int g(|s|) |s|^2 gamma(s) ds` over `low < |s| < high`, for any `g` that is smooth
    /// over the length `step`. A weight can stand for many panels, so its sign says nothing of the kernel's.
    pub fn moment_rule(&self, low: f64, high: f64, step: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let mut left = self.regular.meeting(low, high);
        let pieces = std::iter::from_fn(move || {
            let panel = self.regular.0[left.clone()].first()?;
            let block =
                self.blocks.longest(left.start, |block| low <= block.low && block.high <= high.min(block.low + step));
            left.start += block.as_ref().map_or(1, |block| block.panels);
            let of_panel = block.is_none().then(|| self.panel_rule(panel, low, high, step));
            let of_block = block.map(|block| block.moments.terms());
            Some(of_block.into_iter().flatten().chain(of_panel.into_iter().flatten()))
        });
        self.head_term(low, high).into_iter().chain(pieces.flatten())
    }

    /// The part of `moment_rule` that lies in one panel.
    fn panel_rule<'a>(
        &'a self,
        panel: &'a Panel<f64>,
        low: f64,
        high: f64,
        step: f64,
    ) -> impl Iterator<Item = (f64, f64)> + 'a {
        let from = panel.low.max(low);
        let length = panel.high.min(high) - from;
        let count = (length / step).ceil().max(1.0);
        let edge = move |i: usize| from + length * i as f64 / count;
        (0..count as usize).flat_map(move |i| self.outline.moment_terms(panel, edge(i), edge(i + 1)))
    }

    /// Nodes and weights for `int g(|s|) |s|^2 |gamma(s)| ds` over `low < |s| < high`, for a `g` such as a power.
    pub fn absolute_rule(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let panels = self.regular.0[self.regular.meeting(low, high)].iter();
        let terms = panels.flat_map(move |panel| self.panel_rule(panel, low, high, f64::INFINITY));
        self.head_term(low, high).into_iter().chain(terms).map(|(r, moment)| (r, moment.abs()))
    }

    /// The integral of the kernel beyond the distance `r`, which may be infinite for `r = 0`.
    pub fn mass_beyond(&self, r: f64) -> f64 {
        let dim = self.outline.dim as f64;
        let start = self.start();
        let end = self.outline.end().max(r);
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
        let head: f64 = self.absolute_rule(0.0, self.start()).map(|(_, term)| term).sum();
        let allowed = share * (self.outer_moments[0] + head);
        let index = self.outer_moments.partition_point(|&moment| moment > allowed).saturating_sub(1);
        let beyond = self.outer_moments.get(index + 1).copied();
        if allowed.is_infinite() || beyond.is_none() && self.has_power_tail() {
            return f64::INFINITY;
        }
        let panel = &self.regular.0[index];
        let lost = |r| beyond.unwrap_or(0.0) + self.outline.absolute_moment(panel, r, panel.high);
        let steps = (0..32).map(|i| panel.low + panel.width() * f64::from(i) / 32.0);
        steps.into_iter().find(|&r| lost(r) <= allowed).unwrap_or(panel.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Kernel;
    use crate::kernel::model::Model;

    #[test]
    fn smooth_formulas_are_not_rough() {
        for dim in 1..=3 {
            for kernel in [
                Kernel::Exponential { c: 0.3 },
                Kernel::Gaussian { delta: 0.3 },
                Kernel::Constant { delta: 0.3 },
                Kernel::Power { delta: 0.3, beta: -15.5 },
                Kernel::Power { delta: 0.3, beta: dim as f64 + 1.99 },
                Kernel::Fractional { s: 0.02 },
                Kernel::Fractional { s: 0.98 },
                Kernel::Tempered { s: 0.4, lambda: 3.0 },
            ] {
                let profile = Model::new(&kernel, dim).unwrap().profile.unwrap().with_roughness();
                assert!(profile.roughness < 0.1 * SMOOTH, "{:e}", profile.roughness);
            }
        }
    }

    #[test]
    fn a_kink_is_a_feature_wherever_it_lies() {
        for i in 100..1000 {
            let profile = Profile::of_table(1, &[0.0, f64::from(i) / 1000.0, 1.0], &[1.0, 1.0, 0.0]).unwrap();
            assert!(profile.has_features(), "{i}: {:e}", profile.roughness);
        }
    }

    #[test]
    fn blocks_integrate_as_their_panels_do() {
        let mut random = fastrand::Rng::with_seed(1);
        let r: Vec<f64> = (0..5000).map(|i| f64::from(i) / 5000.0).collect();
        let gamma: Vec<f64> = r.iter().map(|_| random.f64()).collect();
        let profile = Profile::of_table(2, &r, &gamma).unwrap();
        for (low, high) in [(0.0, 2.0), (0.1234, 0.8765), (0.5, 0.5001)] {
            let term = |(r, moment): (f64, f64)| moment * (2.0 + (100.0 * r).cos()) / (r * r);
            let by_blocks: f64 = profile.moment_rule(low, high, 0.1).map(term).sum();
            let by_panels: f64 = profile.absolute_rule(low, high).map(term).sum();
            assert!((by_blocks / by_panels - 1.0).abs() < 1e-12);
        }
        assert!(profile.moment_rule(0.0, 1.0, 0.1).count() < r.len());
    }
}
