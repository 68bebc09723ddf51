//! The coefficient of one pair of nodes: the plain way to any off-diagonal entry.

use crate::grid::{Grid, Index, Shape, add, indices, squared_length};
use crate::kernel::analytic::Analytic;
use crate::kernel::extent::Extent;
use crate::kernel::profile::Profile;
use crate::layer::Layer;
use crate::layer::pairs::StretchedPairs;
use crate::quadrature::adaptive::{self, Traits};
use crate::quadrature::cell::{Cell, Integral, Points, Sphere};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};
use std::array::from_fn;

/// The moment correction is summed over this many cells each way.
const CORRECTION_CELLS: f64 = 6.0;

/// A pair of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bond {
    /// Twice the midpoint, in cells from the centre.
    pub midpoint: Index,
    pub offset: Index,
}

impl Bond {
    pub fn new(shape: Shape, node: Index, offset: Index) -> Self {
        Self { midpoint: add(shape.centred(node), offset), offset }
    }

    /// The axes of the moment that this bond carries the correction for.
    pub fn corrected_axes(&self) -> Option<[usize; 2]> {
        let mut axes = (0..3).filter(|&a| self.offset[a] != 0);
        let first = axes.next().filter(|_| squared_length(self.offset) <= 2.0)?;
        Some([first, axes.next().unwrap_or(first)])
    }
}

#[derive(Clone, Copy)]
pub enum Integrand<'a> {
    Stretched(&'a Analytic),
    /// Only without a layer, and not for a rough profile.
    Real(&'a Profile),
}

/// Everything that fixes the coefficients.
#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    pub grid: Grid,
    pub layer: Layer,
    pub integrand: Integrand<'a>,
    pub extent: &'a Extent,
    pub singularity: f64,
    pub radial: bool,
    /// Where the kernel is cut, in cells.
    pub reach: f64,
    pub corrected: bool,
    pub tolerance: f64,
}

pub struct Bonds<'a> {
    pub recipe: Recipe<'a>,
    quadrature: adaptive::Scheme,
    breaks: Vec<Sphere>,
}

#[derive(Default)]
pub struct Workspace {
    quadrature: adaptive::Workspace,
    stretched: StretchedPairs,
    integrals: Vec<Integral>,
    cells: Vec<Cell>,
}

/// The scheme's weight `w = |s|_2^2 / |s|_1`.
pub fn weight(offset: Index) -> f64 {
    squared_length(offset) / offset.iter().map(|c| c.abs()).sum::<i64>() as f64
}

impl Recipe<'_> {
    /// How far the correction looks from a bond's midpoint, in half cells.
    pub fn correction_cells(&self) -> i64 {
        if self.corrected && self.grid.dim > 1 { self.reach.min(CORRECTION_CELLS).ceil() as i64 } else { 0 }
    }

    /// The stretched kernel is even in each component of the offset.
    pub fn is_even(&self) -> bool {
        self.radial && !self.layer.is_polar()
    }

    /// The threads that may evaluate this kernel.
    pub fn workers<'w>(&self, workers: Workers<'w>) -> Workers<'w> {
        workers.parallel_if(!matches!(self.integrand, Integrand::Stretched(kernel) if !kernel.is_thread_safe()))
    }
}

impl<'a> Bonds<'a> {
    pub fn new(recipe: Recipe<'a>) -> Self {
        let literal = matches!(recipe.integrand, Integrand::Stretched(Analytic::SmoothStep(_)));
        let breaks = match recipe.integrand {
            Integrand::Real(profile) => profile.breaks(),
            Integrand::Stretched(_) => Vec::new(),
        };
        let quadrature = adaptive::Scheme::new(Traits {
            dim: recipe.grid.dim,
            singularity: recipe.singularity,
            widths: recipe.extent.widths,
            reach: recipe.reach,
            // A decaying kernel oscillates in the layer, so its integral can be far below its size.
            relative_tolerance: if recipe.reach.is_finite() { 1e-13 } else { recipe.tolerance.max(1e-13) },
            rough_spheres: recipe.layer.has_fractional_power(),
            budget: if literal { 20_000 } else { 200_000_000 },
            forgiving: literal,
        });
        let breaks = breaks.iter().map(|r| Sphere { centre: [0.0; 3], radius: r / recipe.grid.h }).collect();
        Self { recipe, quadrature, breaks }
    }

    /// `-a_nm` for each bond, and 0 for a node with itself.
    pub fn compute(&self, bonds: &[Bond], values: &mut [C64], space: &mut Workspace, workers: Workers) -> Result<()> {
        let Recipe { grid, layer, integrand, .. } = &self.recipe;
        values.fill(ZERO);
        for (bonds, values) in bonds.chunks(256).zip(values.chunks_mut(256)) {
            let Workspace { quadrature, stretched, integrals, cells } = space;
            integrals.clear();
            cells.clear();
            for bond in bonds {
                if bond.offset != [0; 3] {
                    self.add_cells(bond, integrals.len(), cells);
                }
                integrals.push(self.integral(bond));
            }
            let mut kernel = |points: &Points, values: &mut [C64]| {
                match integrand {
                    Integrand::Stretched(kernel) => {
                        stretched.fill(layer, points, kernel.needs_ends());
                        kernel.evaluate(grid, &mut stretched.pairs, values)?;
                        values.iter_mut().zip(&stretched.jacobians).for_each(|(value, factor)| *value *= factor);
                    }
                    Integrand::Real(profile) => {
                        for (i, value) in values.iter_mut().enumerate() {
                            let squared: f64 = points.offset[..grid.dim].iter().map(|s| s[i] * s[i]).sum();
                            *value = (profile.at(squared.sqrt() * grid.h) * grid.cell_volume()).into();
                        }
                    }
                }
                workers.checkpoint()
            };
            self.quadrature.integrate(integrals, cells, &mut kernel, quadrature, values)?;
        }
        Ok(())
    }

    /// The same, shared out among the threads.
    pub fn compute_all(&self, bonds: &[Bond], workers: Workers) -> Result<Vec<C64>> {
        let mut values = crate::support::memory::zeros(bonds.len())?;
        let size = (bonds.len() / 32).clamp(1, 256);
        let groups = bonds.chunks(size).zip(values.chunks_mut(size));
        self.recipe.workers(workers).for_each_with(
            groups,
            || Ok(Workspace::default()),
            |space, (bonds, values)| self.compute(bonds, values, space, workers),
        )?;
        Ok(values)
    }

    fn integral(&self, bond: &Bond) -> Integral {
        let Recipe { grid, layer, extent, tolerance, .. } = &self.recipe;
        let (midpoint, length) = (bond.midpoint.map(|c| 0.5 * c as f64), squared_length(bond.offset).sqrt());
        // Summed over a row, these errors stay near `tolerance` times the second moment.
        let tolerance = tolerance * extent.moment_within(length + 1.0) / length.powi(grid.dim as i32 + 2);
        let within_reach = |sphere: &Sphere| {
            let distance = sphere.centre.iter().map(|c| c * c).sum::<f64>().sqrt();
            (distance - sphere.radius).abs() < (length + 2.0).max(2.0 * self.correction_range(bond) as f64)
        };
        let spheres = self.breaks.iter().copied().chain(layer.entry_spheres(midpoint)).filter(within_reach).collect();
        Integral {
            midpoint,
            tolerance,
            metric: layer.metric(midpoint),
            spheres,
            rough_faces: layer.rough_faces(midpoint),
        }
    }

    /// The cells each way over which this bond's correction is summed: 0 where it is known to vanish.
    fn correction_range(&self, bond: &Bond) -> i64 {
        let (recipe, cells) = (&self.recipe, self.recipe.correction_cells());
        let Some([a, b]) = bond.corrected_axes() else { return 0 };
        let unstretched = recipe.radial && recipe.layer.is_plain(bond.midpoint.map(|c| c.abs() + cells));
        if unstretched || a != b && recipe.is_even() { 0 } else { cells }
    }

    /// The weight is even in the offset, so half the cells stand for all, or an orthant if the kernel is even.
    fn add_cells(&self, bond: &Bond, integral: usize, cells: &mut Vec<Cell>) {
        let (dim, even, range) = (self.recipe.grid.dim, self.recipe.is_even(), self.correction_range(bond));
        let hat = if even { bond.offset.map(i64::abs) } else { bond.offset.max(bond.offset.map(|c| -c)) };
        let folded = |a: usize| even || a == 0;
        let images = |count: usize| f64::from(1 << count);
        let hat_height = if even { images((0..dim).filter(|&a| hat[a] == 0).count()) } else { 1.0 } / weight(hat);
        let [a, b] = bond.corrected_axes().unwrap_or([0, 0]);
        let share = if a == b { 0.5 } else { 0.25 * (hat[a] * hat[b]) as f64 };
        let share = if range > 0 { share * images(if even { dim } else { 1 }) } else { 0.0 };
        let corner = |node: Index| {
            let own = if node == hat || !even && node == hat.map(|c| -c) { hat_height } else { 0.0 };
            if share == 0.0 || node == [0; 3] { own } else { own - share * (node[a] * node[b]) as f64 / weight(node) }
        };
        let mut push_box = |low: Index, high: Index| {
            let low = from_fn(|a| {
                if a >= dim {
                    0
                } else if folded(a) {
                    low[a].max(0)
                } else {
                    low[a]
                }
            });
            for cell in indices(low, from_fn(|a| if a < dim { high[a] } else { 1 })) {
                let (near, signs): (Index, Index) =
                    (cell.map(|c| c + i64::from(c < 0)), cell.map(|c| if c < 0 { -1 } else { 1 }));
                let at = |bits: usize| corner(from_fn(|a| near[a] + signs[a] * (bits >> a & 1) as i64));
                cells.push(Cell {
                    integral,
                    low: near.map(|c| c.abs() as f64),
                    signs: signs.map(|c| c as f64),
                    corners: from_fn(|bits| if bits < 1 << dim { at(bits) } else { 0.0 }),
                    quadratic: share * (signs[a] * signs[b]) as f64,
                    quadratic_axes: [a, b],
                });
            }
        };
        if range > 0 {
            return push_box([-range; 3], [range; 3]);
        }
        if !even && hat[0] == 0 {
            // The half of the hat that is folded away comes back as a half of the opposite hat.
            push_box(hat.map(|c| -c - 1), hat.map(|c| 1 - c));
        }
        push_box(hat.map(|c| c - 1), hat.map(|c| c + 1));
    }
}
