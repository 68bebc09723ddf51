//! The finest feature of a source, and the error that the scheme makes near it.

use crate::discretise::analysis::Analysis;
use crate::discretise::scene::Scene;
use crate::dispersion::roots::bracketed_root;
use crate::linalg::vectors::map_blocks;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::shape::{Shape, add, step};
use crate::support::workers::Workers;
use std::f64::consts::PI;
use std::ops::Range;

/// The inverse widths that are told apart: from 5,000 cells down to a single node.
const SMOOTHEST: f64 = 2e-4;
const ROUGHEST: f64 = 3.0;
/// Within this share of `k^2` of the wave, the error is the wave's, which has its own estimate.
const NEAR_WAVE: f64 = 0.3;

/// Gaussians narrower than this many inverse cells are aliased by more than a percent.
const ALIASED: f64 = 1.05;

/// As those of a Gaussian `exp(-(b r)^2)`, with `r` in cells.
pub struct Roughness {
    pub b: f64,
    /// The squared norm of that Gaussian.
    energy: f64,
    is_bump: bool,
}

/// The `b` of the Gaussian through the peak of `f` and its neighbours, if `f` falls off there as one does.
/// A point's weights end at once, or change their sign.
fn at_peak(dim: usize, shape: Shape, f: &[C64]) -> Option<f64> {
    let sizes = f.iter().map(C64::norm_sqr).enumerate();
    let (peak, _) = sizes.fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
    let (first, node) = (peak - peak % shape.len(), shape.node(peak % shape.len()));
    let share = |axis: usize, cells: i64| {
        let other = Some(add(node, step(axis, cells))).filter(|&other| shape.contains(other));
        other.map_or(0.0, |other| (f[first + shape.flat(other)] / f[peak]).re)
    };
    let along = |axis: usize| {
        let [near, far] = [1, 2].map(|cells| [share(axis, -cells), share(axis, cells)]);
        let falls = |way: usize| 0.0 < far[way].min(near[way]) && far[way] < near[way] * near[way];
        (falls(0) && falls(1)).then(|| (-0.5 * (near[0] * near[1]).ln()).sqrt())
    };
    (0..dim).filter_map(along).reduce(f64::max)
}

/// The squared norms of the first and of the second differences along an axis.
#[derive(Default)]
struct Differences {
    first: f64,
    second: f64,
}

impl Differences {
    /// For a Gaussian of unit norm, if the grid did not alias it.
    fn of_gaussian(b: f64) -> Self {
        let lost_overlap = |cells: f64| -(-0.5 * (cells * b).powi(2)).exp_m1();
        Self {
            first: 2.0 * lost_overlap(1.0),
            second: 8.0 * lost_overlap(1.0) - 2.0 * lost_overlap(2.0),
        }
    }

    fn along(axis: usize, shape: Shape, f: &[C64], workers: Workers) -> Result<Self> {
        let stride: usize = shape.0[..axis].iter().product();
        let slab = stride * shape.0[axis];
        let of_block = |block: Range<usize>| {
            let mut sums = Self::default();
            for start in (block.start / slab * slab..block.end).step_by(slab) {
                let places = block.start.max(start)..block.end.min(start + slab - 2 * stride);
                let [before, at, after] =
                    [0, 1, 2].map(|i| f.get(places.start + i * stride..).unwrap_or_default());
                for ((before, at), after) in before.iter().zip(at).zip(after).take(places.len()) {
                    sums.first += (at - before).norm_sqr();
                    sums.second += (before + after - 2.0 * at).norm_sqr();
                }
            }
            sums
        };
        let blocks = map_blocks(f.len(), workers, of_block)?;
        Ok(Self {
            first: blocks.iter().map(|sums| sums.first).sum(),
            second: blocks.iter().map(|sums| sums.second).sum(),
        })
    }

    fn ratio(&self) -> f64 {
        self.second / self.first
    }
}

impl Roughness {
    /// Along the roughest axis.
    pub fn of(dim: usize, shape: Shape, f: &[C64], workers: Workers) -> Result<Self> {
        let mut worst = Self {
            b: 0.0,
            energy: 0.0,
            is_bump: false,
        };
        for axis in 0..dim {
            let measured = Differences::along(axis, shape, f, workers)?;
            let excess = |b: f64| Differences::of_gaussian(b).ratio() - measured.ratio();
            let b = match (excess(SMOOTHEST) < 0.0, excess(ROUGHEST) < 0.0) {
                (_, true) => ROUGHEST,
                (true, false) => bracketed_root(excess, SMOOTHEST, ROUGHEST),
                (false, false) => SMOOTHEST,
            };
            if b > worst.b {
                let energy = measured.first / Differences::of_gaussian(b).first;
                worst = Self { b, energy, ..worst };
            }
        }
        // The differences of a bump between two nodes make it seem wider than it is.
        let of_peak = (worst.b > 0.7 * ALIASED).then(|| at_peak(dim, shape, f));
        if let Some(b) = of_peak.flatten().filter(|&b| b > ALIASED) {
            (worst.b, worst.is_bump) = (worst.b.max(b.min(ROUGHEST)), true);
        }
        Ok(worst)
    }

    pub fn is_aliased(&self) -> bool {
        self.b > ALIASED
    }

    /// Whether the source stands for a function. One that is aliased does only if it is a narrow bump. Any
    /// other is made of loads on single nodes, which radiate as they should.
    pub fn is_sampled(&self) -> bool {
        self.is_bump || !self.is_aliased()
    }

    /// The share of the wave that comes from its aliases in the source.
    pub fn aliasing(&self, scene: &Scene) -> f64 {
        let roots = scene.travelling_roots();
        let phases = roots.map(|root| root.wavenumber.re * scene.grid.h);
        let phase = phases.fold(0.0, f64::max).min(PI);
        2.0 * (-PI * (PI - phase) / (self.b * self.b)).exp()
    }

    /// The norm of the error near the source, apart from the wave.
    pub fn near_error(&self, scene: &Scene, analysis: &Analysis) -> f64 {
        let level = scene.level();
        let least_distance = if analysis.wave.is_some() {
            NEAR_WAVE * level.norm()
        } else {
            0.0
        };
        let response = |symbol: f64| (symbol - level).norm().max(least_distance).recip();
        let mut error = 0.0;
        let mut total = 0.0;
        for pair in analysis.samples.windows(2).filter(|pair| pair[1].xi < PI) {
            let sample = &pair[1];
            let shell = (sample.xi - pair[0].xi) * sample.xi.powi(scene.grid.dim as i32 - 1);
            let weight = shell * (-0.5 * (sample.xi / self.b).powi(2)).exp();
            for discrete in sample.discrete {
                let exact = sample.exact(discrete);
                error +=
                    weight * ((discrete - exact) * response(discrete) * response(exact)).powi(2);
                total += weight;
            }
        }
        (self.energy * error / total.max(f64::MIN_POSITIVE)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::workers::Team;

    #[test]
    fn measures_a_gaussian_along_its_narrow_axis() {
        let shape = Shape([80, 40, 1]);
        let gaussian =
            |[x, y, _]: [f64; 3]| C64::from((-(0.15 * x).powi(2) - (0.4 * y).powi(2)).exp());
        let f: Vec<C64> = shape
            .nodes()
            .map(|node| gaussian(shape.position(node)))
            .collect();
        let roughness = Roughness::of(2, shape, &f, Team::new(1, None).workers()).unwrap();
        assert!((roughness.b - 0.4).abs() < 1e-6);
        assert!((roughness.energy * 2.0 * 0.15 * 0.4 / PI - 1.0).abs() < 1e-6);
    }
}
