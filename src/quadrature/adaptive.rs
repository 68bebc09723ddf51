//! Adaptive integration of many cells at once, so that the kernel is evaluated in large batches.
//!
//! Geometry first splits a cell until no narrow kernel can hide between the nodes. After that the
//! decay of each patch's own coefficients decides whether to raise its order or to halve it.

use super::cell::{Cell, Integral, Points, Sphere};
use super::patch::{Patch, Pyramid, Samples};
use super::rule::{LOWEST_ORDER, Rule, jacobi, legendre};
use crate::support::error::{Result, ensure};
use crate::support::simd::vectorised;
use crate::support::{C64, ZERO};
use std::array::from_fn;

const BATCH: usize = 2048;
const MOST_SPHERES: usize = 4;
const TOP_ORDER: usize = 16;
/// A sphere that passes nearer than this to the origin is left to the error estimate.
const SMALLEST_CUT_BOX: f64 = 1e-4;

/// What the rules must know of a kernel. Lengths are in cells.
#[derive(Clone, Copy)]
pub struct Traits {
    pub dim: usize,
    pub singularity: f64,
    /// The least and greatest width of the kernel over all directions; infinite for a power law.
    pub widths: [f64; 2],
    /// Where the kernel ends.
    pub reach: f64,
    /// A patch is also done when its error is this share of its size.
    pub relative_tolerance: f64,
    /// The kernel has a fractional power at its spheres.
    pub rough_spheres: bool,
    /// Points for one integral, after which it fails, or with `forgiving` settles for what it has.
    pub budget: usize,
    pub forgiving: bool,
}

pub struct Scheme {
    traits: Traits,
    /// Rules for the direction away from the origin, by half their order.
    singular: Vec<Rule>,
}

/// Fills in the kernel at each point.
pub type Kernel<'a> = dyn FnMut(&Points, &mut [C64]) -> Result<()> + 'a;

#[derive(Default)]
pub struct Workspace {
    waiting: Vec<Patch>,
    /// Each sampled patch, and the end of its points.
    sampled: Vec<(Patch, usize)>,
    samples: Samples,
    points: Points,
    values: Vec<C64>,
    factors: Vec<f64>,
    spheres: Vec<Sphere>,
    spent: Vec<usize>,
}

impl Scheme {
    pub fn new(traits: Traits) -> Self {
        let exponent = traits.dim as f64 + 1.0 - traits.singularity;
        Self { traits, singular: (1..=TOP_ORDER / 2).map(|half| jacobi(2 * half, exponent)).collect() }
    }

    /// Adds each cell's part to the sum of its integral.
    pub fn integrate(
        &self,
        integrals: &[Integral],
        cells: &[Cell],
        kernel: &mut Kernel,
        space: &mut Workspace,
        sums: &mut [C64],
    ) -> Result<()> {
        space.spent.clear();
        space.spent.resize(integrals.len(), 0);
        space.waiting.clear();
        let mut fresh = cells.iter().enumerate();
        loop {
            space.sampled.clear();
            space.samples.clear();
            while space.samples.weight.len() < BATCH {
                let Some(patch) = space.waiting.pop().or_else(|| fresh.next().map(|cell| self.whole(cell))) else {
                    break;
                };
                let cell = &cells[patch.cell];
                self.sample_or_split(patch, cell, &integrals[cell.integral], space);
            }
            if space.sampled.is_empty() {
                return Ok(());
            }
            self.evaluate(integrals, cells, kernel, space)?;
            let (mut start, mut run) = (0, 0);
            for i in 0..space.sampled.len() {
                let (patch, end) = space.sampled[i];
                let cell = &cells[patch.cell];
                let runs = run..run + (end - start) / patch.order[patch.innermost];
                space.spent[cell.integral] += end - start;
                run = runs.end;
                sums[cell.integral] +=
                    self.accept_or_refine(patch, [start..end, runs], cell, &integrals[cell.integral], space)?;
                start = end;
            }
        }
    }

    fn whole(&self, (index, cell): (usize, &Cell)) -> Patch {
        let high = from_fn(|a| if a < self.traits.dim { cell.low[a] + 1.0 } else { 0.0 });
        let order = if cell.low.iter().sum::<f64>() < 3.0 { 8 } else { LOWEST_ORDER };
        Patch { cell: index, low: cell.low, high, order: [order; 3], innermost: 0, pyramid: None, rough: false }
    }

    fn rule(&self, patch: &Patch, axis: usize) -> &Rule {
        match patch.pyramid {
            Some(pyramid) if pyramid.axis == axis && patch.low[axis] == 0.0 => {
                &self.singular[patch.order[axis] / 2 - 1]
            }
            _ => legendre(patch.order[axis]),
        }
    }

    fn sample_or_split(&self, mut patch: Patch, cell: &Cell, integral: &Integral, space: &mut Workspace) {
        let dim = self.traits.dim;
        space.spheres.clear();
        patch.innermost = 0;
        if patch.pyramid.is_none() {
            if patch.low.iter().map(|t| t * t).sum::<f64>() >= self.traits.reach.powi(2) {
                return;
            }
            let mirrored =
                |sphere: &Sphere| Sphere { centre: from_fn(|a| sphere.centre[a] * cell.signs[a]), ..*sphere };
            let cutting = integral.spheres.iter().map(mirrored).filter(|sphere| patch.is_cut_by(sphere));
            space.spheres.extend(cutting.take(MOST_SPHERES + 1));
            let on_rough_face = |a: usize| [patch.low[a], patch.high[a]].contains(&integral.rough_faces[a]);
            patch.rough = space.spheres.len() > MOST_SPHERES || (0..dim).any(on_rough_face);
            space.spheres.truncate(MOST_SPHERES);
            if let Some(axis) = self.axis_to_split(&patch, cell, integral, !space.spheres.is_empty()) {
                return space.waiting.extend(patch.halves(axis));
            }
            if patch.low == [0.0; 3] {
                let high = from_fn(|a| if a < dim { 1.0 } else { 0.0 });
                let pyramid = |axis| Patch { high, pyramid: Some(Pyramid { axis, extent: patch.high }), ..patch };
                return space.waiting.extend((0..dim).map(pyramid));
            }
        }
        if space.spheres.is_empty() {
            let rules: [&Rule; 3] = from_fn(|a| self.rule(&patch, a.min(dim - 1)));
            patch.sample_product(&rules[..dim], &mut space.samples);
        } else {
            patch.sample_cut(dim, &space.spheres, self.traits.rough_spheres, &mut space.samples);
        }
        space.sampled.push((patch, space.samples.weight.len()));
    }

    /// The longest axis, as the stretched kernel sees it, of a box that is unfit for a rule.
    fn axis_to_split(&self, patch: &Patch, cell: &Cell, integral: &Integral, cut: bool) -> Option<usize> {
        let (dim, [narrowest, widest]) = (self.traits.dim, self.traits.widths);
        let at_origin = patch.low == [0.0; 3];
        if !at_origin && narrowest.is_infinite() {
            return None;
        }
        let sides: [f64; 3] = from_fn(|a| (patch.high[a] - patch.low[a]) * integral.metric.step(a));
        let longest = (1..dim).fold(0, |best, a| if sides[a] > sides[best] { a } else { best });
        let radius = 0.5 * sides.iter().sum::<f64>();
        let centre = || integral.metric.length(from_fn(|a| 0.5 * cell.signs[a] * (patch.low[a] + patch.high[a])));
        let hides_kernel = sides[longest] > 2.0 * narrowest && centre() - radius < 5.0 * widest;
        let lopsided = || sides[..dim].iter().any(|side| sides[longest] > 2.0 * side);
        let cut_near_origin = || cut && patch.high[longest] > SMALLEST_CUT_BOX * narrowest.min(1.0);
        (hides_kernel || at_origin && (lopsided() || cut_near_origin())).then_some(longest)
    }

    /// Leaves each point's term as `values[i] * factors[i]`, where the factor is nearly a polynomial.
    fn evaluate(
        &self,
        integrals: &[Integral],
        cells: &[Cell],
        kernel: &mut Kernel,
        space: &mut Workspace,
    ) -> Result<()> {
        let Workspace { sampled, samples, points, values, factors, .. } = space;
        let count = samples.weight.len();
        points
            .midpoint
            .iter_mut()
            .chain(&mut points.offset)
            .chain([&mut *factors])
            .for_each(|list| list.resize(count, 0.0));
        values.resize(count, ZERO);
        let mut start = 0;
        vectorised!(for &(patch, end) in sampled.iter() {
            let cell = &cells[patch.cell];
            for a in 0..self.traits.dim {
                points.midpoint[a][start..end].fill(integrals[cell.integral].midpoint[a]);
                for (s, t) in points.offset[a][start..end].iter_mut().zip(&samples.offset[a][start..end]) {
                    *s = cell.signs[a] * t;
                }
            }
            let [xs, ys, zs] = samples.offset.each_ref().map(|list| &list[start..end]);
            let (weights, factors) = (&mut samples.weight[start..end], &mut factors[start..end]);
            for i in 0..end - start {
                let t = [xs[i], ys[i], zs[i]];
                let (sum, squares) = (t[0] + t[1] + t[2], t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
                // In a pyramid the factor vanishes at the tip, and the singular rule counts on that power.
                let moved = if patch.pyramid.is_some() { sum } else { 1.0 };
                let inverse = 1.0 / (sum * squares);
                weights[i] *= squares * squares * inverse * moved;
                factors[i] =
                    cell.factor(t, sum * sum * inverse) * if patch.pyramid.is_some() { squares * inverse } else { 1.0 };
            }
            start = end;
        });
        kernel(points, values)?;
        values.iter_mut().zip(&samples.weight).for_each(|(value, weight)| *value *= weight);
        Ok(())
    }

    /// The patch's integral, or zero after queueing finer patches in its place.
    fn accept_or_refine(
        &self,
        patch: Patch,
        [range, runs]: [std::ops::Range<usize>; 2],
        cell: &Cell,
        integral: &Integral,
        space: &mut Workspace,
    ) -> Result<C64> {
        let dim = self.traits.dim;
        let mut marginals = [[ZERO; TOP_ORDER]; 3];
        let (mut sum, mut size, mut bound) = (ZERO, 0.0, 0.0);
        // The points come in runs along the innermost rule, which share their nodes on the other axes.
        let (values, factors, nodes) = (&space.values[range.clone()], &space.factors[range], &space.samples.runs[runs]);
        let length = patch.order[patch.innermost];
        for ((values, factors), node) in values.chunks_exact(length).zip(factors.chunks_exact(length)).zip(nodes) {
            let (mut plain, mut weighted, mut sizes, mut largest) = (ZERO, ZERO, ZERO, 0.0);
            for ((value, &factor), marginal) in values.iter().zip(factors).zip(&mut marginals[patch.innermost]) {
                *marginal += value;
                (plain, weighted) = (plain + value, weighted + value * factor);
                sizes += C64::new(value.re.abs(), value.im.abs());
                largest = if factor.abs() > largest { factor.abs() } else { largest };
            }
            (sum, size, bound) =
                (sum + weighted, size + sizes.re + sizes.im, if largest > bound { largest } else { bound });
            (0..dim).filter(|&a| a != patch.innermost).for_each(|a| marginals[a][usize::from(node[a])] += plain);
        }
        ensure!(
            (size * bound).is_finite(),
            Refused,
            "the kernel overflows: it grows under this stretching, or its scale is extreme; use a smaller Im z / Re z"
        );
        let allowed = integral.tolerance.max(self.traits.relative_tolerance * size * bound);
        let (mut finer, mut worst) = (patch, None);
        for (a, marginal) in marginals.iter().enumerate().take(dim) {
            let (last, rate) = self.rule(&patch, a).decay(marginal);
            let rate = if patch.rough { 0.9 } else { rate.max(patch.weight_decay(dim, a)) };
            let excess = bound * last * rate.powi(patch.order[a] as i32) / allowed;
            if excess > 1.0 {
                // Each further node gains two degrees.
                let wanted = patch.order[a] as f64 + 0.5 * excess.ln() / -rate.min(0.99).ln();
                finer.order[a] = (wanted.min(2.0 * patch.order[a] as f64).ceil() as usize).next_multiple_of(2);
                if wanted > 2.0 * TOP_ORDER as f64 || finer.order[a] > TOP_ORDER {
                    finer.order[a] = patch.order[a].max(8);
                    worst = worst.filter(|&(_, other)| other > excess).or(Some((a, excess)));
                }
            }
        }
        if worst.is_none() && finer.order == patch.order {
            return Ok(sum);
        }
        if space.spent[cell.integral] > self.traits.budget {
            ensure!(
                self.traits.forgiving,
                Refused,
                "the quadrature does not converge: the stretched kernel oscillates too fast or is not smooth; use a \
                 gentler layer with Re z >= Im z, and check a callback's singularity"
            );
            return Ok(sum);
        }
        match worst {
            Some((axis, _)) => space.waiting.extend(finer.halves(axis)),
            None => space.waiting.push(finer),
        }
        Ok(ZERO)
    }
}
