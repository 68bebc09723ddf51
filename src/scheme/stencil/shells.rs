//! The coefficients of a rough profile, as integrals along the radius.
//!
//! What a cell gives to the node at one of its corners is `int g(r) |s|^2 gamma(s) ds`, where `g` is the mean over
//! the sphere of radius `r` that `corner_means` computes. It does not depend on the kernel, and is smooth in the
//! shells between the corners' distances. So the profile's moments are condensed onto a few radii in each shell,
//! and its jumps, kinks and rings cost nothing.

use super::sphere::{Corners, corner_means};
use crate::grid::{Grid, Index, add, squared_length};
use crate::kernel::profile::Profile;
use crate::quadrature::condensed::Condensed;
use crate::scheme::bond::weight;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::workers::Workers;
use std::array::from_fn;
use std::cmp::Reverse;

/// The cells that a thread takes at a time: milliseconds of work at most.
const CELLS_PER_TASK: usize = 8;
/// Towards a square root, each interval is this share of the one before, which a Gauss rule can still follow.
const GRADING: f64 = 0.25;
/// The innermost of so many intervals is 1e-9 of its shell, and holds about 1e-14 of a square root's integral.
const GRADED_INTERVALS: i32 = 16;

/// What each cell within reach gives to its corners. Swapping axes changes nothing, so only descending cells are held.
pub struct CellIntegrals {
    dim: usize,
    /// Low corners, with the last axis slowest.
    cells: Vec<Index>,
    /// `2^dim` for each cell.
    values: Vec<f64>,
}

/// Where a node lies in a cell along one axis.
#[derive(Clone, Copy)]
struct Side {
    low: i64,
    far: bool,
}

impl CellIntegrals {
    /// `candidates` are the descending offsets of the stencil, in order, and `reach` is in cells.
    pub fn new(
        profile: &Profile,
        grid: &Grid,
        candidates: impl Iterator<Item = Index> + Clone,
        reach: f64,
        workers: Workers,
    ) -> Result<Self> {
        let within_reach = candidates.filter(|&cell| squared_length(cell) < reach * reach);
        let mut cells = memory::with_capacity(within_reach.clone().count())?;
        cells.extend(within_reach);
        let corners = 1 << grid.dim;
        let mut values = memory::zeros(cells.len() * corners)?;
        let tasks = cells.chunks(CELLS_PER_TASK).zip(values.chunks_mut(CELLS_PER_TASK * corners));
        workers.for_each(tasks, |(cells, values)| {
            for (&cell, values) in cells.iter().zip(values.chunks_mut(corners)) {
                values.copy_from_slice(&integrate_cell(profile, grid, cell)[..corners]);
            }
            Ok(())
        })?;
        Ok(Self { dim: grid.dim, cells, values })
    }

    /// `-a_nm` for a descending offset, from the cells around it.
    pub fn coefficient(&self, offset: Index) -> f64 {
        let from_cell = |bits: usize| {
            // Below 0 lies the mirror image of the cell above.
            let far = |a: usize| bits >> a & 1 == 1 && offset[a] > 0;
            let mut sides: [Side; 3] = from_fn(|a| Side { low: offset[a] - i64::from(far(a)), far: far(a) });
            sides.sort_by_key(|side| Reverse(side.low));
            let corner: usize = (0..3).map(|a| usize::from(sides[a].far) << a).sum();
            let key = [sides[2].low, sides[1].low, sides[0].low];
            let found = self.cells.binary_search_by_key(&key, |cell| [cell[2], cell[1], cell[0]]);
            found.map_or(0.0, |index| self.values[(index << self.dim) + corner])
        };
        (0..1 << self.dim).map(from_cell).sum::<f64>() / weight(offset)
    }
}

fn integrate_cell(profile: &Profile, grid: &Grid, cell: Index) -> Corners {
    let mut corners: [Index; 8] = from_fn(|bits| add(cell, from_fn(|a| (bits >> a & 1) as i64)));
    let corners = &mut corners[..1 << grid.dim];
    corners.sort_by(|&a, &b| squared_length(a).total_cmp(&squared_length(b)));
    let mut sums = [0.0; 8];
    let mut add_sphere = |radius: f64, moment: f64| {
        if moment != 0.0 {
            let means = corner_means(grid.dim, cell, radius);
            sums.iter_mut().zip(means).for_each(|(sum, mean)| *sum += moment * mean);
        }
    };
    for pair in corners.windows(2) {
        let inner = squared_length(pair[0]).sqrt();
        let outer = squared_length(pair[1]).sqrt();
        if inner == outer {
            continue;
        }
        // At a corner on a coordinate plane, the sphere is tangent to an edge of the cell.
        let on_plane = |&corner: &Index| corner[..grid.dim].contains(&0) && corner != [0; 3];
        if corners.iter().any(|corner| on_plane(corner) && squared_length(*corner) == squared_length(pair[0])) {
            let moments = condense_by_root(profile, grid.h, inner, outer);
            moments.terms().for_each(|(t, moment)| add_sphere(inner + t * t, moment));
        } else {
            let moments = Condensed::new(inner, outer, moment_rule(profile, grid.h, inner, outer));
            moments.terms().for_each(|(radius, moment)| add_sphere(radius, moment));
        }
    }
    sums
}

/// The profile's rule for the second moment, with lengths in cells.
fn moment_rule(profile: &Profile, h: f64, inner: f64, outer: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
    profile.moment_rule(inner * h, outer * h, f64::INFINITY).map(move |(r, moment)| (r / h, moment / (h * h)))
}

/// The moments of a shell in the variable `t = sqrt(r - inner)`, in which `g` is smooth beyond a point of tangency.
fn condense_by_root(profile: &Profile, h: f64, inner: f64, outer: f64) -> Condensed {
    let edge = |i: i32| if i < GRADED_INTERVALS { inner + (outer - inner) * GRADING.powi(i) } else { inner };
    let terms = (0..GRADED_INTERVALS).flat_map(|i| moment_rule(profile, h, edge(i + 1), edge(i)));
    Condensed::new(0.0, (outer - inner).sqrt(), terms.map(|(r, moment)| ((r - inner).max(0.0).sqrt(), moment)))
}
