//! Integrals of a profile. Its rules give pairs of a distance and a part of the second moment.

use super::Profile;
use crate::geometry::grid::sphere_area;
use crate::quadrature::chebyshev::Panel;
use crate::quadrature::condensed::Condensed;

/// The power at 0 is measured, so a mass that converges there by less than this is taken to
/// diverge.
const LEAST_CONVERGENCE: f64 = 1e-9;
/// A reach is rounded up to one of this many steps across its panel, so by 3% at most.
const REACH_STEPS: u32 = 32;

impl Profile {
    /// One node for the second moment before the first panel, as far as it lies in
    /// `low < |s| < high`.
    fn head_term(&self, low: f64, high: f64) -> Option<(f64, f64)> {
        if low != 0.0 {
            return None;
        }
        let dim = self.outline.dim;
        let r = self.start().min(high);
        let power = dim as f64 + 2.0 - self.head_power;
        let moment = sphere_area(dim) * self.at(r) * r.powi(dim as i32 + 2) / power;
        Some((0.5 * r, moment))
    }

    /// Nodes and weights for `int g(|s|) |s|^2 gamma(s) ds` over `low < |s| < high`, for any `g`
    /// that is smooth over the length `step`. A weight can stand for many panels, so its sign says
    /// nothing of the kernel's.
    pub fn moment_rule(
        &self,
        low: f64,
        high: f64,
        step: f64,
    ) -> impl Iterator<Item = (f64, f64)> + '_ {
        let mut left = self.regular.meeting(low, high);
        let fits =
            move |block: &Condensed| low <= block.low && block.high <= high.min(block.low + step);
        // Each piece is the longest block that fits, or else one panel.
        let pieces = std::iter::from_fn(move || {
            let panel = self.regular.0[left.clone()].first()?;
            let block = self.blocks.longest(left.start, fits);
            left.start += block.as_ref().map_or(1, |block| block.panels);
            let of_panel = block
                .is_none()
                .then(|| self.panel_rule(panel, low, high, step));
            let of_block = block.map(|block| block.moments.terms());
            let of_block = of_block.into_iter().flatten();
            Some(of_block.chain(of_panel.into_iter().flatten()))
        });
        let head = self.head_term(low, high).into_iter();
        head.chain(pieces.flatten())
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
        (0..count as usize)
            .flat_map(move |i| self.outline.moment_terms(panel, edge(i), edge(i + 1)))
    }

    /// Nodes and weights for `int g(|s|) |s|^2 |gamma(s)| ds` over `low < |s| < high`, for a `g`
    /// such as a power.
    pub fn absolute_rule(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let panels = self.regular.0[self.regular.meeting(low, high)].iter();
        let terms = panels.flat_map(move |panel| self.panel_rule(panel, low, high, f64::INFINITY));
        let head = self.head_term(low, high).into_iter();
        head.chain(terms).map(|(r, moment)| (r, moment.abs()))
    }

    /// The second moment of `|gamma|` over `low < |s| < high`.
    pub fn absolute_moment(&self, low: f64, high: f64) -> f64 {
        self.absolute_rule(low, high)
            .map(|(_, moment)| moment)
            .sum()
    }

    /// `1/2 int s_1^2 gamma`, which is 1 for the Laplacian and may be infinite.
    pub fn second_moment(&self) -> f64 {
        let dim = self.outline.dim as f64;
        let end = self.outline.end();
        let rule = self.moment_rule(0.0, end, f64::INFINITY);
        let mut sum: f64 = rule.map(|(_, moment)| moment).sum();
        if self.has_power_tail() {
            let shell = sphere_area(self.outline.dim) * self.at(end) * end.powf(dim + 2.0);
            sum += shell / (self.outline.decay - dim - 2.0).max(0.0);
        }
        sum / (2.0 * dim)
    }

    /// The integral of the kernel beyond the distance `r`, which may be infinite for `r = 0`.
    pub fn mass_beyond(&self, r: f64) -> f64 {
        let dim = self.outline.dim as f64;
        let start = self.start();
        let end = self.outline.end().max(r);
        // Before and after the panels the kernel is a power, whose mass is this over an exponent.
        let shell = |r: f64| sphere_area(self.outline.dim) * self.at(r) * r.powf(dim);
        let head = match dim - self.head_power {
            _ if r > 0.0 => 0.0,
            ..LEAST_CONVERGENCE => return f64::INFINITY,
            power => shell(start) / power,
        };
        let rule = self.moment_rule(r.max(start), end, f64::INFINITY);
        let body: f64 = rule.map(|(r, moment)| moment / (r * r)).sum();
        let tail = if self.has_power_tail() {
            shell(end) / (self.outline.decay - dim)
        } else {
            0.0
        };
        head + body + tail
    }

    /// The distance beyond which only `share` of the second moment lies.
    pub fn reach(&self, share: f64) -> f64 {
        let allowed = share * (self.outer_moments[0] + self.absolute_moment(0.0, self.start()));
        let needed = self
            .outer_moments
            .partition_point(|&moment| moment > allowed);
        let last = needed.saturating_sub(1);
        let beyond = self.outer_moments.get(last + 1).copied();
        if allowed.is_infinite() || beyond.is_none() && self.has_power_tail() {
            return f64::INFINITY;
        }
        let panel = &self.regular.0[last];
        let lost = |r| beyond.unwrap_or(0.0) + self.outline.absolute_moment(panel, r, panel.high);
        let step = |i| panel.low + panel.width() * f64::from(i) / f64::from(REACH_STEPS);
        let radii: Vec<f64> = (0..REACH_STEPS).map(step).collect();
        let enough = radii.get(radii.partition_point(|&r| lost(r) > allowed));
        enough.copied().unwrap_or(panel.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cone_has_its_mass() {
        let cone = Profile::of_table(2, &[0.0, 1.0], &[3.0, 0.0]).unwrap();
        assert!((cone.mass_beyond(0.0) - std::f64::consts::PI).abs() < 1e-13);
        assert!((cone.mass_beyond(0.5) - std::f64::consts::FRAC_PI_2).abs() < 1e-13);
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
