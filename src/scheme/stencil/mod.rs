//! The one row that all unstretched nodes of a real radial kernel share.

mod shells;
mod sphere;

use super::bond::{Bond, Bonds, Integrand, Recipe};
use crate::grid::{Grid, Index, Shape};
use crate::kernel::extent::Extent;
use crate::kernel::profile::Profile;
use crate::layer::Layer;
use crate::plan::window::Reach;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::workers::Workers;
use shells::CellIntegrals;

/// The entries of `L`, which are even along each axis, for the offsets of the positive orthant.
pub struct Stencil {
    pub dim: usize,
    pub shape: Shape,
    pub values: Vec<f64>,
}

/// How many offsets one of the positive orthant stands for.
fn images(offset: Index) -> f64 {
    f64::from(1 << offset.iter().filter(|&&c| c != 0).count())
}

/// Swapping axes changes no entry, so each offset stands for the one with its coordinates in descending order.
fn descending(mut offset: Index) -> Index {
    offset.sort_unstable_by(|a, b| b.cmp(a));
    offset
}

impl Stencil {
    fn orthant(dim: usize, reach: f64) -> Shape {
        Shape(Reach::Ball(reach).margin(dim).map(|cells| cells + 1))
    }

    /// The most bytes that are held while a stencil is computed.
    pub fn memory_need(dim: usize, reach: f64) -> f64 {
        (8.0 + 64.0 / [1.0, 2.0, 4.0][dim - 1]) * (reach + 2.0).powi(dim as i32)
    }

    /// From the off-diagonal entries. The row sums to zero.
    pub fn from_entries(dim: usize, reach: f64, entry: impl Fn(Index) -> f64) -> Result<Self> {
        let shape = Self::orthant(dim, reach);
        let mut values = memory::zeros(shape.len())?;
        values.iter_mut().zip(shape.nodes()).skip(1).for_each(|(value, offset)| *value = entry(offset));
        values[0] = -values.iter().zip(shape.nodes()).map(|(value, offset)| value * images(offset)).sum::<f64>();
        Ok(Self { dim, shape, values })
    }

    pub fn new(profile: &Profile, grid: &Grid, extent: &Extent, tolerance: f64, workers: Workers) -> Result<Self> {
        if profile.is_rough() {
            Self::by_shells(profile, grid, extent.reach, workers)
        } else {
            Self::by_bonds(profile, grid, extent, tolerance, workers)
        }
    }

    /// The descending offsets, with the last axis slowest.
    fn distinct_offsets(dim: usize, reach: f64) -> impl Iterator<Item = Index> + Clone {
        Self::orthant(dim, reach).nodes().filter(|j| j[0] >= j[1] && j[1] >= j[2])
    }

    /// Exact up to rounding for any profile, at a fixed cost for each cell.
    fn by_shells(profile: &Profile, grid: &Grid, reach: f64, workers: Workers) -> Result<Self> {
        let cells = CellIntegrals::new(profile, grid, Self::distinct_offsets(grid.dim, reach), reach, workers)?;
        Self::from_entries(grid.dim, reach, |offset| -cells.coefficient(descending(offset)))
    }

    /// Adaptive, and quicker for a smooth profile.
    fn by_bonds(profile: &Profile, grid: &Grid, extent: &Extent, tolerance: f64, workers: Workers) -> Result<Self> {
        let dim = grid.dim;
        let reach = extent.reach;
        let bonds = Bonds::new(Recipe {
            grid: *grid,
            layer: Layer::none(dim),
            integrand: Integrand::Real(profile),
            extent,
            singularity: profile.outline.singularity,
            radial: true,
            reach,
            corrected: false,
            tolerance,
        });
        let offsets = Self::distinct_offsets(dim, reach).skip(1);
        let mut wanted = memory::with_capacity(offsets.clone().count())?;
        wanted.extend(offsets.map(|offset| Bond { midpoint: [0; 3], offset }));
        let coefficients = bonds.compute_all(&wanted, workers)?;
        Self::from_entries(dim, reach, |mut offset| {
            offset.sort_unstable();
            let found = wanted.binary_search_by_key(&offset, |bond| [bond.offset[2], bond.offset[1], bond.offset[0]]);
            found.map_or(0.0, |i| -coefficients[i].re)
        })
    }

    #[inline]
    pub fn entry(&self, offset: Index) -> f64 {
        let offset = offset.map(i64::abs);
        if self.shape.contains(offset) { self.values[self.shape.flat(offset)] } else { 0.0 }
    }

    /// The eigenvalue for a wave with these phases per cell.
    pub fn symbol(&self, phases: [f64; 3]) -> f64 {
        // Working with 1 - cos keeps the digits of a long wave.
        let drops: [Vec<f64>; 3] = std::array::from_fn(|a| {
            (0..self.shape.0[a]).map(|j| 2.0 * (0.5 * phases[a] * j as f64).sin().powi(2)).collect()
        });
        let drop =
            |offset: Index| (0..3).map(|a| drops[a][offset[a] as usize]).fold(0.0, |sum, drop| sum + drop - sum * drop);
        -self
            .values
            .iter()
            .zip(self.shape.nodes())
            .map(|(value, offset)| value * images(offset) * drop(offset))
            .sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::squared_length;
    use crate::kernel::Kernel;
    use crate::kernel::model::Model;
    use crate::support::workers::Team;

    #[test]
    fn shells_and_bonds_agree_on_smooth_kernels() {
        let team = Team::new(1, None);
        for (dim, delta) in [(1, 0.4), (1, 70.3), (2, 0.4), (2, 1.2), (2, 5.0), (2, 30.3), (3, 0.4), (3, 1.6), (3, 4.3)]
        {
            let grid = Grid::new(dim, &[0.0; 3][..dim], &[9; 3][..dim], 0.1).unwrap();
            let delta = delta * grid.h;
            for kernel in [Kernel::Constant { delta }, Kernel::Power { delta, beta: dim as f64 + 1.5 }] {
                let profile = Model::new(&kernel, dim).unwrap().profile.unwrap();
                let extent = Extent::of_profile(&profile, &grid).unwrap();
                let bonds = Stencil::by_bonds(&profile, &grid, &extent, 1e-14, team.workers()).unwrap();
                let shells = Stencil::by_shells(&profile, &grid, extent.reach, team.workers()).unwrap();
                let difference: f64 = bonds.values.iter().zip(&shells.values).map(|(a, b)| (a - b).abs()).sum();
                let error = difference / bonds.values[0];
                assert!(error < 1e-9, "{dim}D, delta = {delta}: {error:e}");
                // The scheme keeps the second moment, which is that of the Laplacian.
                let moment = |(value, offset): (&f64, Index)| -value * images(offset) * squared_length(offset);
                let sum: f64 = shells.values.iter().zip(shells.shape.nodes()).map(moment).sum();
                let error = sum * grid.h * grid.h / (2 * dim) as f64 - 1.0;
                assert!(error.abs() < 1e-12, "{dim}D, delta = {delta}: {error:e}");
            }
        }
    }
}
