//! Whether a callback depends only on `x - y`.

use super::Extent;
use super::rays::{RealBond, on_bonds};
use crate::geometry::grid::{Grid, half_sphere};
use crate::geometry::layer::pairs::Pairs;
use crate::physics::kernel::analytic::Analytic;
use crate::support::error::Result;
use crate::support::largest_modulus;
use std::array::from_fn;

/// Bonds are tried at random places: this many for each node, so that a change that covers a few
/// cells is found, but no more in all than take a moment.
const BONDS_A_NODE: usize = 2;
const MOST_BONDS: usize = 1 << 21;
/// Their lengths, as shares of the kernel's width, and the number of their directions.
const LENGTHS: [f64; 3] = [0.3, 0.6, 1.0];
const DIRECTIONS: usize = 7;
/// The width in cells that is taken for a wider kernel.
const WIDEST: f64 = 16.0;
/// A batch has each of those bonds this many times, which pays for a call into an interpreter.
const REPEATS: usize = 200;
/// The kernel may vary by this share of its largest value at the same distance. It then moves the
/// phase of a wave by about as much in each radian.
const AGREEMENT: f64 = 1e-6;
/// One batch looks beyond the grid, in a box that is this many times as large.
const BEYOND: f64 = 3.0;

/// The same grid, moved to the origin of the coordinates, where `x - y` has no rounding error.
pub fn about_origin(grid: &Grid) -> Grid {
    Grid {
        lower: grid.half_sides().map(|cells| -cells * grid.h),
        ..*grid
    }
}

/// A point around which the kernel is not what it is at the centre of the grid, if one is found.
pub fn place_of_change(
    kernel: &Analytic,
    grid: &Grid,
    extent: &Extent,
) -> Result<Option<[f64; 3]>> {
    let width = extent.widths[0].min(WIDEST);
    let with_length = |share: f64| {
        half_sphere(grid.dim, DIRECTIONS).map(move |unit| unit.map(|c| c * share * width))
    };
    let offsets: Vec<[f64; 3]> = LENGTHS.into_iter().flat_map(with_length).collect();
    let central = offsets.iter().copied().map(RealBond::central);
    let pairs = &mut Pairs::default();
    let expected = on_bonds(kernel, grid, central.clone(), pairs)?;
    let sizes: Vec<f64> = expected.chunks(DIRECTIONS).map(largest_modulus).collect();
    let mut first_change = |grid: &Grid, bonds: &[RealBond]| -> Result<Option<[f64; 3]>> {
        let values = on_bonds(kernel, grid, bonds.iter().copied(), pairs)?;
        let differs = |i: &usize| {
            let kind = i % offsets.len();
            (values[*i] - expected[kind]).norm_sqr()
                > (AGREEMENT * sizes[kind / DIRECTIONS]).powi(2)
        };
        let place = |i: usize| from_fn(|a| grid.centre()[a] + grid.h * bonds[i].midpoint[a]);
        Ok((0..bonds.len()).find(differs).map(place))
    };

    let mut random = fastrand::Rng::with_seed(0);
    let batch = REPEATS * offsets.len();
    let count = grid
        .shape
        .len()
        .saturating_mul(BONDS_A_NODE)
        .min(MOST_BONDS);
    for scale in std::iter::repeat_n(1.0, count.div_ceil(batch)).chain([BEYOND]) {
        let halves = grid.half_sides().map(|half| scale * half);
        let anywhere = |&offset: &[f64; 3]| RealBond {
            midpoint: halves.map(|half| half * (2.0 * random.f64() - 1.0)),
            offset,
        };
        let bonds: Vec<RealBond> = offsets.iter().cycle().take(batch).map(anywhere).collect();
        if let Some(place) = first_change(grid, &bonds)? {
            return Ok(Some(place));
        }
    }
    first_change(&about_origin(grid), &central.collect::<Vec<_>>())
}
