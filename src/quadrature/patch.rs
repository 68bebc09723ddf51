//! A part of a cell with its product rule: plain, cut by spheres, or a pyramid at the origin.

use super::cell::Sphere;
use super::rule::{Rule, legendre};

/// The points of many patches, in the mirrored offset.
#[derive(Default)]
pub struct Samples {
    pub offset: [Vec<f64>; 3],
    pub weight: Vec<f64>,
    /// For each run of points along the innermost rule, its nodes in the other axes' rules.
    pub runs: Vec<[u8; 3]>,
}

impl Samples {
    pub fn clear(&mut self) {
        self.offset.iter_mut().for_each(Vec::clear);
        self.weight.clear();
        self.runs.clear();
    }

    fn push(&mut self, offset: [f64; 3], weight: f64) {
        for (list, value) in self.offset.iter_mut().zip(offset) {
            list.push(value);
        }
        self.weight.push(weight);
    }
}

/// Duffy's map of the unit cube onto the part of the box `[0, extent]` in which `axis` leads.
#[derive(Clone, Copy)]
pub struct Pyramid {
    pub axis: usize,
    pub extent: [f64; 3],
}

#[derive(Clone, Copy)]
pub struct Patch {
    pub cell: usize,
    /// The box in the mirrored offset, or in the unit cube for a pyramid.
    pub low: [f64; 3],
    pub high: [f64; 3],
    pub order: [usize; 3],
    /// The axis along which consecutive points run.
    pub innermost: usize,
    pub pyramid: Option<Pyramid>,
    /// The integrand may be less than smooth here, so its coefficients may stop decaying.
    pub rough: bool,
}

impl Patch {
    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let (mut near, mut far) = (*self, *self);
        near.high[axis] = 0.5 * (self.low[axis] + self.high[axis]);
        far.low[axis] = near.high[axis];
        [near, far]
    }

    /// The decay rate along an axis that the pole of `w` allows. A smooth kernel can mask it in the first coefficients.
    pub fn weight_decay(&self, dim: usize, axis: usize) -> f64 {
        let distance = match self.pyramid {
            _ if dim == 1 => return 0.0,
            Some(pyramid) if pyramid.axis == axis => return 0.0,
            Some(Pyramid { axis: leading, extent }) => self.low[axis] + extent[leading] / extent[axis],
            None => self.low.iter().sum(),
        };
        let z = 1.0 + 2.0 * distance / (self.high[axis] - self.low[axis]);
        z - (z * z - 1.0).sqrt()
    }

    pub fn is_cut_by(&self, sphere: &Sphere) -> bool {
        let (mut nearest, mut farthest) = (0.0, 0.0);
        for a in 0..3 {
            let (low, high) = (self.low[a] - sphere.centre[a], self.high[a] - sphere.centre[a]);
            nearest += low.max(-high).max(0.0).powi(2);
            farthest += high.max(-low).powi(2);
        }
        nearest < sphere.radius.powi(2) && sphere.radius.powi(2) < farthest
    }

    /// `rules` has one entry for each axis in use.
    pub fn sample_product(&self, rules: &[&Rule], samples: &mut Samples) {
        let axis = |a: usize| rules.get(a).map_or((&[0.0][..], &[1.0][..]), |rule| (&rule.nodes, &rule.weights));
        let width: [f64; 3] = std::array::from_fn(|a| self.high[a] - self.low[a]);
        let volume: f64 = width[..rules.len()].iter().product();
        let ((nodes, weights), (nodes1, weights1), (nodes2, weights2)) = (axis(0), axis(1), axis(2));
        let start = samples.weight.len();
        let end = start + nodes.len() * nodes1.len() * nodes2.len();
        samples.offset.iter_mut().for_each(|list| list.resize(end, 0.0));
        samples.weight.resize(end, 0.0);
        let [xs, ys, zs] = samples.offset.each_mut().map(|list| &mut list[start..end]);
        let ws = &mut samples.weight[start..end];
        let (n, mut at) = (nodes.len(), 0);
        for (k, (z, wz)) in nodes2.iter().zip(weights2).enumerate() {
            for (j, (y, wy)) in nodes1.iter().zip(weights1).enumerate() {
                let (y, z, outer) = (self.low[1] + width[1] * y, self.low[2] + width[2] * z, volume * wy * wz);
                let (xs, ys, zs, ws) =
                    (&mut xs[at..at + n], &mut ys[at..at + n], &mut zs[at..at + n], &mut ws[at..at + n]);
                for i in 0..n {
                    (xs[i], ys[i], zs[i], ws[i]) = (self.low[0] + width[0] * nodes[i], y, z, outer * weights[i]);
                }
                samples.runs.push([0, j as u8, k as u8]);
                at += n;
            }
        }
        if let Some(Pyramid { axis, extent }) = self.pyramid {
            let volume: f64 = extent[..rules.len()].iter().product();
            for at in 0..end - start {
                let u = [xs[at], ys[at], zs[at]];
                [xs[at], ys[at], zs[at]] =
                    std::array::from_fn(|a| extent[a] * u[axis] * if a == axis { 1.0 } else { u[a] });
                ws[at] *= volume * u[axis].powi(rules.len() as i32 - 1);
            }
        }
    }

    /// Iterated rules, each split where a sphere meets an edge or a line of the remaining axes.
    pub fn sample_cut(&mut self, dim: usize, spheres: &[Sphere], clustered: bool, samples: &mut Samples) {
        // The innermost axis is the one most nearly normal to the sphere, which avoids tangent lines.
        let mut axes = [0, 1, 2];
        let normal = |a: usize| (0.5 * (self.low[a] + self.high[a]) - spheres[0].centre[a]).abs();
        axes[..dim].sort_by(|&a, &b| normal(a).total_cmp(&normal(b)));
        self.innermost = axes[dim - 1];
        CutSampler { patch: self, spheres, clustered, samples }.descend(&axes[..dim], [0.0; 3], 1.0, [0; 3]);
    }
}

struct CutSampler<'a> {
    patch: &'a Patch,
    spheres: &'a [Sphere],
    /// Crowd the innermost nodes towards the cuts, where the kernel has a fractional power.
    clustered: bool,
    samples: &'a mut Samples,
}

impl CutSampler<'_> {
    fn descend(&mut self, axes: &[usize], mut point: [f64; 3], weight: f64, mut node: [u8; 3]) {
        let Some((&axis, inner)) = axes.split_first() else { return self.samples.push(point, weight) };
        let (low, high) = (self.patch.low, self.patch.high);
        let (mut edges, mut count) = ([low[axis]; 64], 1);
        for Sphere { centre, radius } in self.spheres {
            let fixed: f64 = (0..3).filter(|a| !axes.contains(a)).map(|a| (point[a] - centre[a]).powi(2)).sum();
            for corner in 0..1 << inner.len() {
                let side =
                    |(bit, &a): (usize, &usize)| if corner >> bit & 1 == 0 { low[a] } else { high[a] } - centre[a];
                let half =
                    (radius * radius - fixed - inner.iter().enumerate().map(|a| side(a).powi(2)).sum::<f64>()).sqrt();
                for edge in [centre[axis] - half, centre[axis] + half] {
                    if low[axis] < edge && edge < high[axis] {
                        edges[count] = edge;
                        count += 1;
                    }
                }
            }
        }
        edges[count] = high[axis];
        edges[1..count].sort_by(f64::total_cmp);
        let clustered = self.clustered && inner.is_empty();
        for piece in edges[..=count].windows(2).filter(|piece| piece[0] < piece[1]) {
            self.samples.runs.extend(inner.is_empty().then_some(node));
            for (i, (t, w)) in legendre(self.patch.order[axis]).on(0.0, 1.0).enumerate() {
                let (t, w) = if clustered { (t * t * (3.0 - 2.0 * t), w * 6.0 * t * (1.0 - t)) } else { (t, w) };
                point[axis] = piece[0] + (piece[1] - piece[0]) * t;
                node[axis] = i as u8;
                self.descend(inner, point, weight * w * (piece[1] - piece[0]), node);
            }
        }
    }
}
