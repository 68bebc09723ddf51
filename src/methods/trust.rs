//! Error estimates for the grid, the source and the computed field, and the warnings that follow from them.

use super::pml::analysis::{Analysis, Sample};
use crate::dispersion::roots::bracketed_root;
use crate::grid::Shape;
use crate::layer::Layer;
use crate::plan::domain::Domain;
use crate::plan::{Plan, Route, checks};
use crate::support::C64;
use crate::support::warning::{Warning, warning};
use std::f64::consts::PI;

/// An estimated error above this is warned of. The estimates are near the worst case, so the true error is
/// usually a third of them.
const DOUBTFUL: f64 = 0.04;
/// A source is cut off if it keeps this share of its peak at the edge.
const CUT_OFF: f64 = 2e-3;

/// The phase that the wave gains or loses from one side of the grid to the other, in radians.
pub fn phase_error(plan: &Plan, analysis: &Analysis) -> f64 {
    let across =
        if plan.layer.is_polar() { 2.0 * plan.grid.inner_radius() } else { plan.grid.diameter() / plan.grid.h };
    // The error for each cell grows as the cube of the wavenumber, which a medium raises.
    let denser = (plan.slowing.index.powi(3) - 1.0) * if plan.continued { across } else { plan.slowing.size };
    analysis.drift.phase * (across + denser).min(analysis.drift.damping.recip().abs())
}

/// The phase and the amplitude error together.
pub fn grid_error(plan: &Plan, analysis: &Analysis) -> f64 {
    phase_error(plan, analysis).hypot(analysis.drift.amplitude)
}

/// What a radial kernel is warned of in its plan. Any other has a wavenumber only once the scheme's waves are known.
fn without_dispersion(plan: &Plan, analysis: &Analysis) -> Vec<Warning> {
    let Some(empty) = analysis.wavenumbers else {
        let has_wave = plan.k.norm_sqr() < plan.saturation.mass && plan.k.im < plan.k.re;
        return Vec::from_iter(has_wave.then(|| {
            warning!(
                CoarseGrid,
                "the kernel carries a wave at this k, and it is too short for the grid: use h <= {:.3e}",
                0.25 * plan.grid.h
            )
        }));
    };
    let in_layer = plan.edge.map_or(empty, |edge| [empty[0] * edge.weakest.sqrt(), empty[1] * edge.densest.sqrt()]);
    checks::resolution(plan, empty[1].re / plan.grid.h).into_iter().chain(checks::absorption(plan, in_layer)).collect()
}

pub fn grid(plan: &Plan, analysis: &Analysis) -> Vec<Warning> {
    let (phase, level) = (phase_error(plan, analysis), plan.k.re * plan.k.re);
    let total = grid_error(plan, analysis);
    let drift = (total > DOUBTFUL).then(|| {
        warning!(
            PhaseError,
            "the phase error builds up to {phase:.2} radians across the grid, and the amplitude is off by {:.1}%: use h <= {:.3e}",
            100.0 * analysis.drift.amplitude,
            plan.grid.h * (0.35 * DOUBTFUL / total).sqrt()
        )
    });
    let crossings = |i: usize| {
        analysis
            .samples
            .windows(2)
            .filter(|pair| (pair[0].discrete[i] > level) != (pair[1].discrete[i] > level))
            .count()
    };
    let expected = plan.waves.as_ref().map_or(1, |waves| waves.dispersion.waves);
    let spurious = (crossings(0).max(crossings(1)) > expected && plan.k.im < 0.1 * plan.k.re).then(|| {
        warning!(
            CoarseGrid,
            "on this grid the kernel carries a further wave, which may run backward, and which the layer is not made for: \
             use a finer grid or a lower k"
        )
    });
    let mut warnings = if plan.waves.is_none() { without_dispersion(plan, analysis) } else { Vec::new() };
    warnings.extend(drift.into_iter().chain(spurious));
    warnings
}

/// The largest modulus on the rim of a domain, or with `and_beyond` on and outside it.
fn largest_at_rim(domain: &Domain, dim: usize, field: &[C64], and_beyond: bool) -> f64 {
    let (shape, mut largest) = (domain.shape, 0.0f64);
    let inner = Domain {
        inset: std::array::from_fn(|a| domain.inset[a] + usize::from(a < dim)),
        radius: (domain.radius - 1.0).max(0.0),
        shape,
    };
    for (line, values) in field.chunks(shape.0[0]).enumerate() {
        let (outer, inner) = (if and_beyond { 0..values.len() } else { domain.span(line) }, inner.span(line));
        let parts = if inner.is_empty() { [outer, 0..0] } else { [outer.start..inner.start, inner.end..outer.end] };
        largest = parts
            .into_iter()
            .flat_map(|part| &values[part])
            .fold(largest, |largest, value| largest.max(value.norm_sqr()));
    }
    largest.sqrt()
}

/// The physical region, within the plan's box.
fn physical(plan: &Plan) -> Domain {
    let shape = plan.domain.shape;
    let radius = if plan.layer.is_polar() { plan.grid.inner_radius() + 1e-6 } else { f64::INFINITY };
    Domain { shape, inset: plan.grid.shape.offset_in(shape).map(|c| c as usize), radius }
}

/// The width and the weight of the finest feature of a source, as those of a Gaussian `exp(-(b r)^2)` with `r` in cells.
struct Roughness {
    b: f64,
    energy: f64,
}

/// The squared norms of the first and second differences of a Gaussian of unit norm, if the grid did not alias it.
fn gaussian_differences(b: f64) -> [f64; 2] {
    let [near, far] = [0.5, 2.0].map(|factor: f64| -(-factor * b * b).exp_m1());
    [2.0 * near, 8.0 * near - 2.0 * far]
}

impl Roughness {
    fn of(dim: usize, shape: Shape, f: &[C64]) -> Self {
        let along = |axis: usize| {
            let (stride, mut sums) = (shape.0[..axis].iter().product::<usize>(), [0.0; 2]);
            for slab in f.chunks(stride * shape.0[axis]).filter(|slab| slab.len() > 2 * stride) {
                for ((before, at), after) in slab.iter().zip(&slab[stride..]).zip(&slab[2 * stride..]) {
                    sums[0] += (at - before).norm_sqr();
                    sums[1] += (before + after - 2.0 * at).norm_sqr();
                }
            }
            let excess = |b: f64| gaussian_differences(b)[1] / gaussian_differences(b)[0] - sums[1] / sums[0];
            let b = if excess(3.0) < 0.0 {
                3.0
            } else if excess(1e-3) < 0.0 {
                bracketed_root(excess, 1e-3, 3.0)
            } else {
                1e-3
            };
            Self { b, energy: sums[0] / gaussian_differences(b)[0] }
        };
        (0..dim)
            .map(along)
            .fold(Self { b: 0.0, energy: 0.0 }, |worst, next| if next.b > worst.b { next } else { worst })
    }

    /// The norm of the error that the scheme makes near the source, apart from the wave.
    fn near_error(&self, plan: &Plan, analysis: &Analysis) -> f64 {
        let k2 = plan.k * plan.k;
        let response =
            |symbol: f64| (symbol - k2).norm().max(if analysis.wave.is_some() { 0.3 * k2.norm() } else { 0.0 }).recip();
        let (mut error, mut total) = (0.0, 0.0);
        for pair in analysis.samples.windows(2).filter(|pair| pair[1].xi < PI) {
            let Sample { xi, discrete, .. } = pair[1];
            let weight = (xi - pair[0].xi) * xi.powi(plan.grid.dim as i32 - 1) * (-0.5 * (xi / self.b).powi(2)).exp();
            for own in discrete {
                let exact = pair[1].exact(own);
                error += weight * ((own - exact) * response(own) * response(exact)).powi(2);
                total += weight;
            }
        }
        (self.energy * error / total.max(f64::MIN_POSITIVE)).sqrt()
    }
}

/// `f` is on the plan's box, and has the peak 1.
pub fn source_at_edge(plan: &Plan, f: &[C64]) -> Option<Warning> {
    let at_edge = largest_at_rim(&physical(plan), plan.grid.dim, f, true);
    let edge = if plan.layer.is_polar() {
        "outside the ball that a polar layer leaves physical"
    } else {
        "at the edge of the grid"
    };
    (at_edge > CUT_OFF).then(|| {
        warning!(
            SourceAtEdge,
            "the source still has {:.2}% of its peak {edge}, where it is cut off: use a larger grid",
            100.0 * at_edge
        )
    })
}

/// Warnings about a source and its field, both on the plan's box.
pub fn solution(plan: &Plan, analysis: Option<&Analysis>, f: &[C64], u: &[C64]) -> Vec<Warning> {
    let (dim, shape, region, mut warnings) = (plan.grid.dim, plan.domain.shape, physical(plan), Vec::new());
    let inside = u.chunks(shape.0[0]).enumerate().map(|(line, values)| &values[region.span(line)]);
    let (squares, count) = inside.fold((0.0, 0.0), |(squares, count), values| {
        (squares + crate::linalg::vectors::norm(values).powi(2), count + values.len() as f64)
    });
    let roughness = Roughness::of(dim, shape, f);
    let near = analysis.map_or(0.0, |analysis| roughness.near_error(plan, analysis) / squares.sqrt());
    if roughness.b > ALIASED || near > 0.5 * DOUBTFUL {
        warnings.push(warning!(
            RoughSource,
            "the source varies over {:.1} cells, too fast for the grid, so the field near it is not accurate: unless it \
             is a point source, which no grid resolves, use h <= {:.3e}",
            roughness.b.recip(),
            plan.grid.h * (0.4 / roughness.b).min((0.2 * DOUBTFUL / near).sqrt())
        ));
    }
    if let Some(analysis) = analysis {
        let returning = wall_amplitude(plan, analysis, u).powi(2)
            / (largest_at_rim(&region, dim, u, false) * (squares / count).sqrt());
        warnings.extend((returning > 0.5 * DOUBTFUL).then(|| {
            warning!(
                FieldAtWall,
                "the field has not decayed at the outer wall, and about {:.1}% of it comes back: use a wider or stronger layer",
                100.0 * returning.min(1.0)
            )
        }));
    }
    warnings
}

/// Gaussians narrower than this many inverse cells are aliased by more than a percent.
const ALIASED: f64 = 1.05;

/// The amplitude that reaches the wall, from the slope with which the field falls to zero there.
fn wall_amplitude(plan: &Plan, analysis: &Analysis, u: &[C64]) -> f64 {
    let decay = plan.waves.as_ref().map_or(1.0, |waves| waves.dispersion.decay_rate * plan.grid.h);
    let (xi, side) =
        (analysis.wave.map_or(decay, |wave| wave.square.norm().sqrt()), plan.grid.diameter() / plan.grid.h);
    let in_edge_medium = plan.edge.map(|edge| xi * edge.weakest.norm().sqrt());
    let xi = plan.edge_waves.map(|[longest, _]| longest.norm() * plan.grid.h).or(in_edge_medium).unwrap_or(xi);
    let stretches = !matches!(plan.route, Route::Exterior { gap: None, .. });
    let alpha = |layer: &Layer| {
        layer.used_ramps().iter().map(|ramp| ramp.alpha(ramp.wall() - 0.5).norm()).fold(f64::INFINITY, f64::min)
    };
    let step = xi.max(0.5 / side * f64::from(u8::from(analysis.wave.is_none())))
        * if stretches { alpha(&plan.layer) } else { 1.0 };
    largest_at_rim(&plan.domain, plan.grid.dim, u, false) / (2.0 * step).min(1.0)
}
