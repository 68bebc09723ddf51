//! The points at which the fields of different grids are compared.

use super::points::Points;
use crate::estimate::jumps::is_rough;
use crate::geometry::grid::Grid;
use crate::support::error::Result;
use crate::support::shape::{Index, indices};
use crate::support::workers::Workers;
use crate::support::{C64, largest_modulus};
use std::array::from_fn;

/// So many points give a norm to about a tenth. More are drawn where voids or a source take them away.
const PROBES: usize = 128;
const MOST_DRAWN: usize = 16 * PROBES;
/// With fewer clear of the source, those on it count too.
const FEWEST: usize = PROBES / 8;
/// The nodes along each axis that a probe is read from. They leave 3e-3 at five nodes to a wavelength.
const WIDTH: usize = 8;
/// A point keeps this many cells of the coarser grid from the nodes that have this share of a rough
/// source's peak. The field of a point source is singular, and each grid spreads the source in its own way.
const CLEARANCE: f64 = 3.5;
const LOUD: f64 = 0.05;
/// The plastic number's relatives, whose inverse powers spread points most evenly (Roberts's sequence).
const GENERATORS: [f64; 3] = [
    1.618_033_988_749_895,
    1.324_717_957_244_746,
    1.220_744_084_605_759,
];

/// Their coordinates, axis fastest.
pub struct Probes(pub Vec<f64>);

/// Whether a `source` on a `grid` is loud within some `distance` of a point, along each axis.
pub fn is_near_source(
    grid: &Grid,
    source: &[C64],
    point: &[f64],
    distance: f64,
    least: f64,
) -> bool {
    let corner = |way: f64| -> Index {
        from_fn(|a| match point.get(a) {
            Some(x) => (((x + way * distance - grid.lower[a]) / grid.h).ceil() as i64)
                .clamp(0, grid.shape.end()[a]),
            None => i64::from(way > 0.0),
        })
    };
    source.chunks(grid.shape.len()).any(|component| {
        let mut nodes = indices(corner(-1.0), corner(1.0));
        nodes.any(|node| component[grid.shape.flat(node)].norm_sqr() > least * least)
    })
}

impl Probes {
    /// Within the box with these `edges`, in the material of the grid of the `points`. The `source` is on
    /// that grid, and may be empty. The coarsest grid that is to be read has the spacing `coarsest`.
    pub fn new(points: &Points, edges: [[f64; 3]; 2], source: &[C64], coarsest: f64) -> Self {
        let grid = &points.grid;
        let point = |index: usize| -> [f64; 3] {
            from_fn(|a| {
                let length = edges[1][a] - edges[0][a];
                let margin = (0.5 * coarsest).min(0.5 * length);
                let stride = GENERATORS[grid.dim - 1].powi(-1 - a as i32);
                edges[0][a]
                    + margin
                    + (length - 2.0 * margin) * (0.5 + stride * index as f64).fract()
            })
        };
        let is_live = |point: &[f64; 3]| {
            let node = from_fn(|a| ((point[a] - grid.lower[a]) / grid.h).round() as i64);
            points
                .body
                .as_ref()
                .is_none_or(|body| body.site(node).is_live())
        };
        let source = if is_rough(source, grid.shape) {
            source
        } else {
            &[]
        };
        let least = LOUD * largest_modulus(source);
        let is_clear = |point: &[f64; 3]| {
            !is_near_source(
                grid,
                source,
                &point[..grid.dim],
                CLEARANCE * coarsest,
                least,
            )
        };
        let live = || (0..MOST_DRAWN).map(point).filter(is_live);
        let mut chosen: Vec<_> = live().filter(is_clear).take(PROBES).collect();
        if chosen.len() < FEWEST {
            chosen = live().take(PROBES).collect();
        }
        Self(
            chosen
                .iter()
                .flat_map(|point| &point[..grid.dim])
                .copied()
                .collect(),
        )
    }

    pub fn read(&self, points: Points, field: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let narrow = Points {
            widest: WIDTH,
            ..points
        };
        narrow.read(field, &self.0, workers)
    }
}
