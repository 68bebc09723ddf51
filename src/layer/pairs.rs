//! The stretching of both ends of many bonds at once.

use super::{Layer, Ramp};
use crate::kernel::analytic::Pairs;
use crate::quadrature::cell::Points;
use crate::support::simd::{ramp_power, vectorised};
use crate::support::{C64, ONE, ZERO};

#[derive(Default)]
pub struct StretchedPairs {
    pub pairs: Pairs,
    /// The product of the Jacobians at both ends.
    pub jacobians: Vec<C64>,
    /// For each end: the radius or the coordinate, `sigma` there, and its integral.
    ends: [[Vec<f64>; 3]; 2],
}

const END_SIGNS: [f64; 2] = [-0.5, 0.5];

#[inline(always)]
fn fill_ramp(ramp: &Ramp, [at, sigma, integral]: &mut [Vec<f64>; 3]) {
    #[inline(always)]
    fn fill(ramp: &Ramp, at: &[f64], sigma: &mut [f64], integral: &mut [f64], power: impl Fn(f64) -> f64) {
        let (start, scale, share) = (ramp.start, ramp.width.recip(), (ramp.power + 1.0).recip());
        for ((x, sigma), integral) in at.iter().zip(sigma).zip(integral) {
            let depth = if x.abs() > start { x.abs() - start } else { 0.0 };
            *sigma = power(depth * scale);
            *integral = (*sigma * depth * share).copysign(*x);
        }
    }
    match ramp.power {
        1.0 => fill(ramp, at, sigma, integral, |t| t),
        2.0 => fill(ramp, at, sigma, integral, |t| t * t),
        3.0 => fill(ramp, at, sigma, integral, |t| t * t * t),
        4.0 => fill(ramp, at, sigma, integral, |t| (t * t) * (t * t)),
        power => fill(
            ramp,
            at,
            sigma,
            integral,
            #[inline(always)]
            |t| ramp_power(t, power),
        ),
    }
}

impl StretchedPairs {
    /// Stretches the ends `midpoint -+ offset / 2`, and keeps them if `keep_ends`.
    pub fn fill(&mut self, layer: &Layer, points: &Points, keep_ends: bool) {
        let count = points.len();
        for (list, value) in [(&mut self.pairs.squared_distance, ZERO), (&mut self.jacobians, ONE)] {
            list.clear();
            list.resize(count, value);
        }
        self.ends.iter_mut().flatten().for_each(|list| list.resize(count, 0.0));
        if layer.is_polar() {
            vectorised!(self.polar(layer, points, keep_ends));
        } else {
            vectorised!(self.cartesian(layer, points, keep_ends));
        }
    }

    #[inline(always)]
    fn cartesian(&mut self, layer: &Layer, points: &Points, keep_ends: bool) {
        let n = points.len();
        let (squared, jacobians) = (&mut self.pairs.squared_distance[..n], &mut self.jacobians[..n]);
        for (a, ramp) in layer.used_ramps().iter().enumerate() {
            let (midpoint, offset, strength) = (&points.midpoint[a][..n], &points.offset[a][..n], ramp.strength);
            for (end, sign) in self.ends.iter_mut().zip(END_SIGNS) {
                for ((at, p), s) in end[0].iter_mut().zip(midpoint).zip(offset) {
                    *at = p + sign * s;
                }
                fill_ramp(ramp, end);
            }
            for (end, [at, _, integral]) in self.pairs.ends.iter_mut().zip(&self.ends).filter(|_| keep_ends) {
                end[a].clear();
                end[a].extend(at.iter().zip(integral).map(|(x, integral)| strength * integral + x));
            }
            let [[_, sigma_x, integral_x], [_, sigma_y, integral_y]] = &self.ends;
            let (sigma_x, integral_x, sigma_y, integral_y) =
                (&sigma_x[..n], &integral_x[..n], &sigma_y[..n], &integral_y[..n]);
            for i in 0..n {
                let difference = strength * (integral_y[i] - integral_x[i]) + offset[i];
                squared[i] += difference * difference;
                jacobians[i] *= (strength * sigma_x[i] + 1.0) * (strength * sigma_y[i] + 1.0);
            }
        }
    }

    #[inline(always)]
    fn polar(&mut self, layer: &Layer, points: &Points, keep_ends: bool) {
        let (n, strength, solid) = (points.len(), layer.ramps[0].strength, layer.dim == 3);
        let (squared, jacobians) = (&mut self.pairs.squared_distance[..n], &mut self.jacobians[..n]);
        for (end, sign) in self.ends.iter_mut().zip(END_SIGNS) {
            end[0].fill(f64::MIN_POSITIVE);
            for a in 0..layer.dim {
                for ((at, p), s) in end[0].iter_mut().zip(&points.midpoint[a]).zip(&points.offset[a]) {
                    *at += (p + sign * s) * (p + sign * s);
                }
            }
            for at in &mut end[0] {
                *at = at.sqrt();
            }
            fill_ramp(&layer.ramps[0], end);
            let [radius, sigma, integral] = end;
            let (radius, sigma, integral) = (&radius[..n], &sigma[..n], &mut integral[..n]);
            for i in 0..n {
                integral[i] /= radius[i];
                let across = strength * integral[i] + 1.0;
                jacobians[i] *= (strength * sigma[i] + 1.0) * if solid { across * across } else { across };
            }
        }
        let (share_x, share_y) = (&self.ends[0][2][..n], &self.ends[1][2][..n]);
        for a in 0..layer.dim {
            let (midpoint, offset) = (&points.midpoint[a][..n], &points.offset[a][..n]);
            let ends = self.pairs.ends.iter_mut().zip([share_x, share_y]).zip(END_SIGNS);
            for ((end, share), sign) in ends.filter(|_| keep_ends) {
                end[a].clear();
                end[a].extend((0..n).map(|i| (strength * share[i] + 1.0) * (midpoint[i] + sign * offset[i])));
            }
            for i in 0..n {
                let moved = midpoint[i] * (share_y[i] - share_x[i]) + 0.5 * offset[i] * (share_y[i] + share_x[i]);
                let difference = strength * moved + offset[i];
                squared[i] += difference * difference;
            }
        }
    }
}
