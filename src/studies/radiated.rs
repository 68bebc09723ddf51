//! The field of a source on the grid, at points anywhere in the empty medium.

use super::points::{Points, WIDEST};
use crate::discretise::material::body::Body;
use crate::geometry::grid::{Grid, MOST_NODES, norm};
use crate::geometry::sides::Sides;
use crate::linalg::dissection::Region;
use crate::methods::green::free_space::FreeSpace;
use crate::methods::green::free_space::far::Far;
use crate::policy::plan::Plan;
use crate::support::budget::{Budget, peak};
use crate::support::error::{Result, ensure};
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::array::from_fn;

/// Points share a table of the Green's function while their distances span at most this many of the
/// grid's diameters.
const DIAMETERS_A_TABLE: f64 = 4.0;
/// Further away than this many cells, rounding alone would turn the phase by 1e-4.
const FARTHEST_CELLS: f64 = 1e12;
/// A layer that misses a finer tolerance than this is still within what the method promises.
const USABLE_ERROR: f64 = 1e-5;

pub struct Emitter<'a> {
    pub grid: Grid,
    pub source: &'a [C64],
}

impl Emitter<'_> {
    /// The field at the `points` for a radial kernel, as the sum of the Green's function times the
    /// source. The components of each point follow each other.
    pub fn by_sum(
        &self,
        medium: &FreeSpace,
        points: &[[f64; 3]],
        budget: Budget,
    ) -> Result<Vec<C64>> {
        let grid = &self.grid;
        let workers = budget.workers;
        let distance = |i: usize| norm(from_fn(|a| points[i][a] - grid.centre()[a]));
        let mut order = memory::collect(0..points.len())?;
        order.sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let count = self.source.len() / grid.shape.len();
        let mut values = memory::zeros(count * points.len())?;
        let mut rest = &order[..];
        while let Some(&first) = rest.first() {
            let cells = distance(first) / grid.h;
            ensure!(
                cells < FARTHEST_CELLS,
                InvalidArgument,
                "position {first} is {cells:.1e} cells from the grid, where its phase is lost in \
                 rounding: use far_field"
            );
            let limit = distance(first) + DIAMETERS_A_TABLE * grid.diameter();
            let (group, later) = rest.split_at(rest.partition_point(|&i| distance(i) <= limit));
            let radius = 0.5 * grid.diameter();
            let nearest = (distance(first) - radius).max(0.0);
            let green =
                medium.at_distances(nearest, distance(group[group.len() - 1]) + radius, budget)?;
            let field_at = |i: usize| self.sum(points[group[i]], &green, workers);
            for (&i, value) in group.iter().zip(workers.map(group.len(), field_at)?) {
                values[i * count..][..count].copy_from_slice(&value[..count]);
            }
            rest = later;
        }
        Ok(values)
    }

    fn sum(&self, point: [f64; 3], green: &Far, workers: Workers) -> Result<[C64; 3]> {
        let grid = &self.grid;
        let nodes = grid.shape.len();
        let count = self.source.len() / nodes;
        let mut sums = [ZERO; 3];
        for line in 0..grid.shape.lines() {
            let start = grid.point(grid.shape.line_start(line));
            let [x, y, z]: [f64; 3] = from_fn(|a| start[a] - point[a]);
            for i in 0..grid.shape.0[0] {
                let place = line * grid.shape.0[0] + i;
                let source = || self.source[place..].iter().step_by(nodes);
                if source().all(|&value| value == ZERO) {
                    continue;
                }
                let offset = [x + grid.h * i as f64, y, z];
                let here = green.at_from(&mut None, norm(offset));
                for (row, sum) in sums.iter_mut().enumerate().take(count) {
                    let term = |(column, f): (usize, &C64)| f * here.between([row, column], offset);
                    *sum += source().enumerate().map(term).sum::<C64>();
                }
            }
            workers.checkpoint()?;
        }
        Ok(sums.map(|sum| sum * grid.cell_volume()))
    }

    /// The field at the `points` for any other kernel, solved for on a grid that has grown to hold
    /// them.
    pub fn by_growing(&self, plan: &Plan, points: &[[f64; 3]], budget: Budget) -> Result<Vec<C64>> {
        let region = self.region_around(points)?;
        let grid = Grid {
            lower: self.grid.point(region.low),
            shape: region.shape(),
            ..self.grid
        };
        let nodes = grid.shape.len();
        let bytes = 2.0 * COMPLEX_BYTES * nodes as f64;
        budget.require(bytes, 0.0)?;
        let medium = plan.lattice_on(grid)?;
        let fields = Footprint::borrowing(bytes);
        let forecast = medium.forecast(grid.shape, grid.shape, budget)?.whole;
        budget.require(peak(forecast.followed_by(fields), 1), 0.0)?;
        let green = medium.green(grid.shape, budget)?;
        ensure!(
            green.error <= plan.request.tolerance.max(USABLE_ERROR),
            Refused,
            "on a grid that reaches to the positions the layer leaves an error of {:.1e}: use \
             nearer positions, or far_field",
            green.error
        );
        let mut source = memory::zeros(nodes)?;
        for (line, values) in self.source.chunks(self.grid.shape.0[0]).enumerate() {
            source[region.flat(self.grid.shape.line_start(line))..][..values.len()]
                .copy_from_slice(values);
        }
        let mut field = memory::zeros(nodes)?;
        green
            .propagator
            .apply(&source, &mut field, &mut Vec::new(), budget.workers)?;
        let reader = Points {
            widest: WIDEST,
            grid,
            body: Some(Body::new(grid, Sides::open(grid.dim), &Default::default())?),
        };
        let mut positions = memory::with_capacity(grid.dim * points.len())?;
        positions.extend(points.iter().flat_map(|point| &point[..grid.dim]));
        reader.read(&field, &positions, budget.workers)
    }

    /// The box that holds the grid and the nodes that the points are interpolated from.
    fn region_around(&self, points: &[[f64; 3]]) -> Result<Region> {
        let grid = &self.grid;
        let mut low = [0.0f64; 3];
        let mut high = grid.shape.0.map(|nodes| nodes as f64);
        for point in points {
            for a in 0..grid.dim {
                let cells = ((point[a] - grid.lower[a]) / grid.h).floor();
                low[a] = low[a].min(cells - (WIDEST / 2) as f64);
                high[a] = high[a].max(cells + (WIDEST / 2 + 1) as f64);
            }
        }
        ensure!(
            (0..3).map(|a| high[a] - low[a]).product::<f64>() <= MOST_NODES,
            OutOfMemory,
            "a kernel that is not radial needs a grid that reaches to the positions, and that is \
             too large for any memory: use far_field"
        );
        Ok(Region {
            low: low.map(|cells| cells as i64),
            high: high.map(|cells| cells as i64),
        })
    }
}
