//! The one row that all unstretched nodes of a real radial kernel share.

use super::bond::{Bond, Bonds, Integrand, Recipe};
use crate::grid::{Grid, Index, Shape};
use crate::kernel::extent::Extent;
use crate::kernel::profile::Profile;
use crate::layer::Layer;
use crate::plan::window::Reach;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::workers::Workers;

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
        let (dim, reach) = (grid.dim, extent.reach);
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
        // Swapping axes changes nothing, so only descending offsets are integrated. They come in sorted order.
        let descending = Self::orthant(dim, reach).nodes().skip(1).filter(|j| j[0] >= j[1] && j[1] >= j[2]);
        let mut wanted = memory::with_capacity(descending.clone().count())?;
        wanted.extend(descending.map(|offset| Bond { midpoint: [0; 3], offset }));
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
