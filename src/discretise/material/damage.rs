//! The peridynamic damage: the share of a node's neighbourhood that it is no longer joined to.
//!
//! Each neighbour counts by the kernel's value there, so that for the constant kernel it is a share
//! of the nodes within the horizon. It depends on neither the method nor the wavenumber.

use super::body::{Body, reach_of};
use super::factors::Factor;
use super::survey::{Survey, nodes_with_bonds};
use crate::geometry::grid::{Grid, norm};
use crate::linalg::dissection::Region;
use crate::linalg::stencil::Span;
use crate::model::kernel::extent::{RealBond, on_bonds};
use crate::model::kernel::prepared::PreparedKernel;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::shape::{Index, squared_length};
use crate::support::workers::Workers;

/// A neighbourhood ends where a decaying kernel has this share of its second moment left.
const NEGLIGIBLE: f64 = 1e-3;
/// The radius in cells for a kernel that never ends. There a bond is a hundred times weaker than
/// the nearest in 2D.
const ENDLESS_RADIUS: f64 = 10.0;
/// A node this near to the horizon, as a share of it, is within it whatever the rounding.
const ON_HORIZON: f64 = 1e-9;
/// More neighbours than this would take hours.
const MOST_NEIGHBOURS: f64 = 1e7;

pub struct Neighbourhood {
    offsets: Vec<Index>,
    /// One for each offset. They sum to 1.
    weights: Vec<f64>,
}

/// The neighbourhood's radius, in cells.
fn radius(kernel: &PreparedKernel, grid: &Grid) -> f64 {
    let horizon = kernel.outline.horizon;
    let of_tail = kernel.profile.as_ref().map(|gamma| gamma.reach(NEGLIGIBLE));
    match kernel.reach().is_finite() {
        false => ENDLESS_RADIUS,
        true if kernel.continues() => of_tail.unwrap_or(horizon) / grid.h,
        true => kernel.reach() / grid.h,
    }
}

impl Neighbourhood {
    pub fn new(kernel: &PreparedKernel, grid: &Grid) -> Result<Self> {
        if let Some(springs) = &kernel.springs {
            let neighbours = springs.both_ways().map(|(offset, w)| (offset, w.abs()));
            return Ok(Self::of(neighbours));
        }
        let radius = radius(kernel, grid);
        ensure!(
            (2.0 * radius).powi(grid.dim as i32) <= MOST_NEIGHBOURS,
            Refused,
            "the kernel reaches over {radius:.0} cells, too many to count its bonds: use a coarser \
             grid"
        );
        // The offsets, their weights and both together, in lists that grow by doubling.
        memory::require(128.0 * (2.0 * radius).powi(grid.dim as i32), None, 0.0)?;
        let within = |radius: f64| -> Vec<Index> {
            let cube = Span::cube(grid.dim, radius as i64, false).offsets();
            cube.filter(|&offset| (1.0..=radius * radius).contains(&squared_length(offset)))
                .collect()
        };
        let offsets = within(radius * (1.0 + ON_HORIZON));
        let points = offsets.iter().map(|offset| offset.map(|c| c as f64));
        let weights: Vec<f64> = match (&kernel.profile, &kernel.analytic) {
            (None, Some(kernel)) => {
                let bonds = points.map(RealBond::central);
                let values = on_bonds(kernel, grid, bonds, &mut Default::default())?;
                values.iter().map(|value| value.norm()).collect()
            }
            (profile, _) => {
                let distance = |point| norm(point) * grid.h * (1.0 - 2.0 * ON_HORIZON);
                let profile = profile.as_ref();
                let at = |point| profile.map_or(0.0, |gamma| gamma.at(distance(point)));
                points.map(|point| at(point).abs()).collect()
            }
        };
        Ok(match weights.iter().any(|&weight| weight > 0.0) {
            true => Self::of(offsets.into_iter().zip(weights)),
            // The kernel ends within a cell, where the nearest neighbours stand for it.
            false => Self::of(within(1.0).into_iter().map(|offset| (offset, 1.0))),
        })
    }

    fn of(neighbours: impl Iterator<Item = (Index, f64)>) -> Self {
        let (offsets, weights): (Vec<Index>, Vec<f64>) =
            neighbours.filter(|(_, w)| *w > 0.0).unzip();
        let total: f64 = weights.iter().sum();
        Self {
            offsets,
            weights: weights.iter().map(|weight| weight / total).collect(),
        }
    }

    pub fn reach(&self) -> Index {
        reach_of(&self.offsets)
    }

    /// The share of broken bonds at each node of a region.
    pub fn damage(&self, body: &Body, region: Region, workers: Workers) -> Result<Vec<f64>> {
        let of_node = |shares: &[f64]| match shares.iter().all(|&share| share == 0.0) {
            true => 1.0,
            false => self
                .weights
                .iter()
                .zip(shares)
                .fold(0.0, |sum, (weight, share)| sum + weight * (1.0 - share)),
        };
        let look = |nodes: &[Index]| {
            let factors = body.factors(Factor::WholeShare, nodes, &self.offsets)?;
            Ok(factors.chunks(self.offsets.len()).map(of_node).collect())
        };
        let survey = Survey::new(body, region, self.reach(), workers)?;
        survey.tabulate(
            nodes_with_bonds(self.offsets.len()),
            look,
            |_, shares| Ok(shares),
            workers,
        )
    }
}
