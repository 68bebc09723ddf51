//! The part of a diagonal entry that comes from beyond the summed nodes.
//!
//! By analyticity the outside of the box can be swept by straight rays from the stretched node through
//! the box's stretched faces. That leaves a surface integral of one integral along each ray.

use super::bond::Recipe;
use crate::grid::Shape;
use crate::kernel::analytic::{Analytic, Pairs};
use crate::quadrature::rule::{jacobi, legendre};
use crate::support::error::Result;
use crate::support::simd::{upper_sqrt, vectorised};
use crate::support::{C64, ZERO, memory};
use std::array::from_fn;

const BATCH: usize = 1024;

pub struct Tail<'a> {
    recipe: Recipe<'a>,
    kernel: &'a Analytic,
    /// The stretched points of the faces and their outward area vectors, by axis.
    points: [Vec<C64>; 3],
    areas: [Vec<C64>; 3],
    /// Distances beyond the face, in units of the distance to it, and their weights.
    ray: Vec<(f64, f64)>,
    /// The integral along a ray is this multiple of the kernel at the face.
    homogeneous: Option<f64>,
}

#[derive(Default)]
pub struct Workspace {
    pairs: Pairs,
    values: Vec<C64>,
    fluxes: Vec<C64>,
    squared: Vec<C64>,
    turns: Vec<C64>,
    weights: Vec<C64>,
}

impl<'a> Tail<'a> {
    /// `summed` is the box of the nodes that rows sum over.
    pub fn new(recipe: Recipe<'a>, kernel: &'a Analytic, decay: f64, summed: Shape) -> Result<Self> {
        let (dim, layer) = (recipe.grid.dim, recipe.layer);
        let half = summed.0.map(|n| 0.5 * n as f64);
        let along = |a: usize| -> Vec<(f64, f64)> {
            let kink = if layer.is_polar() { 0.0 } else { layer.ramps[a].start };
            let panels = [-half[a], -kink, kink, half[a]];
            let pieces = panels.windows(2).flat_map(|edge| {
                let count = ((edge[1] - edge[0]) / if dim == 2 { 3.0 } else { 5.0 }).ceil();
                let width = (edge[1] - edge[0]) / count;
                (0..count as usize).map(move |i| (edge[0] + width * i as f64, width))
            });
            pieces.flat_map(|(low, width)| legendre(4).on(low, low + width)).collect()
        };
        let (mut points, mut areas): ([Vec<C64>; 3], [Vec<C64>; 3]) = Default::default();
        for (normal, side) in (0..dim).flat_map(|a| [(a, -1.0), (a, 1.0)]) {
            let rules: [Vec<(f64, f64)>; 3] = from_fn(|a| {
                if a == normal {
                    vec![(side * half[a], side)]
                } else if a < dim {
                    along(a)
                } else {
                    vec![(0.0, 1.0)]
                }
            });
            let face = Shape(rules.each_ref().map(Vec::len));
            points.iter_mut().chain(&mut areas).try_for_each(|list| memory::reserve(list, face.len()))?;
            for node in face.nodes() {
                let factors: [(f64, f64); 3] = from_fn(|a| rules[a][node[a] as usize]);
                let y = factors.map(|factor| factor.0);
                let scale = layer.jacobian(y) * factors.iter().map(|factor| factor.1).product::<f64>();
                let (stretched, inverse) = (layer.stretched(y), layer.inverse_derivative(y));
                for a in 0..dim {
                    points[a].push(stretched[a]);
                    areas[a].push(scale * inverse[a][normal]);
                }
            }
        }
        let pure_power =
            matches!(kernel, Analytic::Formula(formula) if formula.rate == 0.0 && formula.curvature == 0.0);
        let homogeneous = pure_power.then(|| (decay - dim as f64).recip());
        Ok(Self { recipe, kernel, points, areas, ray: ray_rule(recipe.reach, decay, dim), homogeneous })
    }

    /// `J(x)` times the integral of the kernel over the outside, for `x` in cells from the centre.
    pub fn at(&self, x: [f64; 3], space: &mut Workspace) -> Result<C64> {
        let (grid, origin) = (&self.recipe.grid, self.recipe.layer.stretched(x));
        let Workspace { pairs, values, fluxes, squared, turns, weights } = space;
        let mut sum = ZERO;
        for start in (0..self.points[0].len()).step_by(BATCH) {
            let range = start..(start + BATCH).min(self.points[0].len());
            for list in [&mut *values, fluxes, squared] {
                list.clear();
                list.resize(range.len(), ZERO);
            }
            vectorised!(for (a, origin) in origin.iter().enumerate().take(grid.dim) {
                let face = self.points[a][range.clone()].iter().zip(&self.areas[a][range.clone()]);
                for (((point, area), flux), squared) in face.zip(fluxes.iter_mut()).zip(squared.iter_mut()) {
                    *flux += (point - origin) * area;
                    *squared += (point - origin) * (point - origin);
                }
            });
            if let Some(factor) = self.homogeneous {
                std::mem::swap(&mut pairs.squared_distance, squared);
                self.kernel.evaluate(grid, pairs, values)?;
                sum += values.iter().zip(&*fluxes).map(|(value, flux)| value * flux).sum::<C64>() * factor;
                continue;
            }
            // Each ray is turned so that the distance grows along the real axis, where the kernel decays fastest.
            turns.clear();
            turns.extend(squared.iter().map(|&r2| upper_sqrt(r2).conj() / r2.norm_sqr().sqrt().sqrt()));
            for &(beyond, weight) in &self.ray {
                let scales = turns.iter().map(|turn| turn * beyond + 1.0);
                pairs.squared_distance.clear();
                pairs.squared_distance.extend(scales.clone().zip(&*squared).map(|(t, r2)| t * t * r2));
                weights.clear();
                weights
                    .extend(scales.clone().zip(&*turns).map(|(t, turn)| t.powu(grid.dim as u32 - 1) * turn * weight));
                for a in (0..grid.dim).filter(|_| self.kernel.needs_ends()) {
                    let [near, far] = &mut pairs.ends;
                    near[a].clear();
                    near[a].resize(range.len(), origin[a]);
                    far[a].clear();
                    far[a].extend(
                        scales
                            .clone()
                            .zip(&self.points[a][range.clone()])
                            .map(|(t, y)| origin[a] + t * (y - origin[a])),
                    );
                }
                self.kernel.evaluate(grid, pairs, values)?;
                sum += values.iter().zip(&*fluxes).zip(&*weights).map(|((v, flux), w)| v * flux * w).sum::<C64>();
            }
        }
        Ok(sum * self.recipe.layer.jacobian(x))
    }
}

/// A rule on `[0, infinity)`. The nearest face is more than a cell away, which bounds the length of a finite ray.
fn ray_rule(reach: f64, decay: f64, dim: usize) -> Vec<(f64, f64)> {
    let last = if reach.is_finite() { reach.min(1e12) } else { 250.0 };
    let (mut rule, mut low, mut high) = (Vec::new(), 0.0, 0.25);
    while low < last {
        rule.extend(legendre(8).on(low, high));
        (low, high) = (high, 4.0 * high);
    }
    if reach > last {
        let exponent = (decay - dim as f64 - 1.0).clamp(-1.0 + 1e-12, 10.0);
        rule.extend(jacobi(6, exponent).on(0.0, 1.0).map(|(u, w)| (low / u, w * low / (u * u))));
    }
    rule
}
