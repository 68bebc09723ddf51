//! The distance from the centre of the grid stretched, in 2D or 3D.

use super::pairs::{END_SIGNS, StretchedPairs};
use super::{Ramp, Stretch};
use crate::geometry::domain::Domain;
use crate::geometry::grid::{Grid, norm, sphere_area};
use crate::geometry::space::ON_SPHERE;
use crate::quadrature::cell::{Metric, Points, Sphere};
use crate::support::shape::{Index, Shape};
use crate::support::simd::vectorised;
use crate::support::{C64, ONE, ZERO};
use std::array::from_fn;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polar {
    pub(super) dim: usize,
    pub(super) ramp: Ramp,
}

/// The stretch at a point: along its radius, and across it.
struct Frame {
    radial: [f64; 3],
    along: C64,
    across: C64,
}

impl Polar {
    fn frame(&self, x: [f64; 3]) -> Frame {
        let r = norm(x);
        if r <= self.ramp.start {
            return Frame {
                radial: [0.0; 3],
                along: ONE,
                across: ONE,
            };
        }
        Frame {
            radial: x.map(|c| c / r),
            along: self.ramp.alpha(r),
            across: self.ramp.stretched(r) / r,
        }
    }

    /// Multiplies the Jacobians in, and leaves each end's `integral` divided by its radius. An end
    /// is then stretched by the factor `1 + strength * integral`.
    #[inline(always)]
    fn stretch_radii(&self, points: &Points, batch: &mut StretchedPairs) {
        let n = points.len();
        let strength = self.ramp.strength;
        let is_solid = self.dim == 3;
        let jacobians = &mut batch.jacobians[..n];
        for (end, sign) in batch.ramps.iter_mut().zip(END_SIGNS) {
            end.at.fill(f64::MIN_POSITIVE);
            for a in 0..self.dim {
                for ((at, p), s) in end
                    .at
                    .iter_mut()
                    .zip(&points.midpoint[a])
                    .zip(&points.offset[a])
                {
                    *at += (p + sign * s) * (p + sign * s);
                }
            }
            for at in &mut end.at {
                *at = at.sqrt();
            }
            end.evaluate(&self.ramp);
            let radius = &end.at[..n];
            let sigma = &end.sigma[..n];
            let integral = &mut end.integral[..n];
            for i in 0..n {
                integral[i] /= radius[i];
                let across = strength * integral[i] + 1.0;
                jacobians[i] *=
                    (strength * sigma[i] + 1.0) * if is_solid { across * across } else { across };
            }
        }
    }

    #[inline(always)]
    fn stretch_axis(
        &self,
        axis: usize,
        points: &Points,
        keep_ends: bool,
        batch: &mut StretchedPairs,
    ) {
        let n = points.len();
        let strength = self.ramp.strength;
        let midpoint = &points.midpoint[axis][..n];
        let offset = &points.offset[axis][..n];
        let shares = [&batch.ramps[0].integral[..n], &batch.ramps[1].integral[..n]];
        if keep_ends {
            for ((kept, share), sign) in batch.pairs.ends.iter_mut().zip(shares).zip(END_SIGNS) {
                kept[axis].clear();
                kept[axis].extend(
                    (0..n).map(|i| (strength * share[i] + 1.0) * (midpoint[i] + sign * offset[i])),
                );
            }
        }
        let squared = &mut batch.pairs.squared_distance[..n];
        let [share_x, share_y] = shares;
        for i in 0..n {
            let moved = midpoint[i] * (share_y[i] - share_x[i])
                + 0.5 * offset[i] * (share_y[i] + share_x[i]);
            let difference = strength * moved + offset[i];
            squared[i] += difference * difference;
        }
    }
}

impl Stretch for Polar {
    fn dim(&self) -> usize {
        self.dim
    }

    fn ramp(&self, axis: usize) -> &Ramp {
        if axis < self.dim {
            &self.ramp
        } else {
            &Ramp::NONE
        }
    }

    fn separates(&self) -> bool {
        false
    }

    fn depth(&self, x: [f64; 3]) -> f64 {
        norm(x) - self.ramp.start
    }

    fn stretched(&self, x: [f64; 3]) -> [C64; 3] {
        let across = self.frame(x).across;
        x.map(|c| across * c)
    }

    fn jacobian(&self, x: [f64; 3]) -> C64 {
        let Frame { along, across, .. } = self.frame(x);
        along * across.powi(self.dim as i32 - 1)
    }

    fn inverse_derivative(&self, x: [f64; 3]) -> [[C64; 3]; 3] {
        let Frame {
            radial,
            along,
            across,
        } = self.frame(x);
        let isotropic = across.inv();
        let excess = along.inv() - isotropic;
        from_fn(|a| {
            from_fn(|b| excess * (radial[a] * radial[b]) + if a == b { isotropic } else { ZERO })
        })
    }

    fn stretch_pairs(&self, points: &Points, keep_ends: bool, pairs: &mut StretchedPairs) {
        pairs.reset(points.len());
        vectorised!({
            self.stretch_radii(points, pairs);
            for axis in 0..self.dim {
                self.stretch_axis(axis, points, keep_ends, pairs);
            }
        });
    }

    fn metric(&self, x: [f64; 3]) -> Metric {
        let Frame {
            radial,
            along,
            across,
        } = self.frame(x);
        let excess = (along.norm_sqr() - across.norm_sqr()).max(0.0).sqrt();
        Metric {
            axes: [across.norm_sqr().sqrt(); 3],
            radial: radial.map(|c| c * excess),
        }
    }

    fn entry_spheres(&self, midpoint: [f64; 3]) -> Option<[Sphere; 2]> {
        let radius = 2.0 * self.ramp.start;
        Some([2.0, -2.0].map(|factor| Sphere {
            centre: midpoint.map(|c| factor * c),
            radius,
        }))
    }

    fn rough_faces(&self, _: [f64; 3]) -> [f64; 3] {
        [f64::NAN; 3]
    }

    fn free_axes(&self, sides: Index) -> [bool; 3] {
        let corner = from_fn(|a| {
            if a < self.dim {
                0.5 * sides[a] as f64
            } else {
                0.0
            }
        });
        [self.depth(corner) <= 0.0; 3]
    }

    fn distinct_nodes(&self, shape: Shape, range: f64) -> f64 {
        let dim = self.dim;
        let orthant =
            |radius: f64| sphere_area(dim) / dim as f64 * (0.5 * radius.max(0.0)).powi(dim as i32);
        let alike = self.ramp.start - self.gap_for_cube(range + 1.0);
        let whole: f64 = (0..dim).map(|a| shape.0[a].div_ceil(2) as f64).product();
        (orthant(self.ramp.wall() + 1.0) - orthant(alike)).min(whole)
    }

    fn short_of(&self, domain: &Domain, gap: f64) -> Domain {
        Domain {
            radius: (self.ramp.start - gap + ON_SPHERE).max(0.0),
            ..*domain
        }
    }

    fn gap_for_cube(&self, half_side: f64) -> f64 {
        half_side * (self.dim as f64).sqrt()
    }

    fn wall_radius(&self) -> f64 {
        self.ramp.wall()
    }

    fn physical_radius(&self, grid: &Grid) -> f64 {
        grid.inner_radius()
    }
}
