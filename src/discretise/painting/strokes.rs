//! Where shapes lie on a grid, given what is beyond its sides.

use crate::geometry::grid::Grid;
use crate::geometry::sides::Side;
use crate::geometry::sides::Sides;
use crate::linalg::dissection::Region;
use crate::model::material::Fill;
use crate::model::shape::{Shape, ShapeKind, Vector, hierarchy};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::shape::indices;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::Bvh;
use std::array::from_fn;
use std::sync::Arc;

/// Each turn round a periodic axis costs as much as another shape.
const MOST_PERIODS: f64 = 16.0;
/// An end that is flat to within this share of a cell lies along a side.
const FLAT: f64 = 1e-3;

/// A shape, moved by whole periods.
pub struct Stroke {
    /// The index of its shape among those that are painted.
    pub fill: usize,
    pub shape: Arc<Shape>,
    pub shift: Vector,
    /// The cells that it may touch.
    pub cells: Region,
}

/// The last cell before a continued side goes on for ever. So a shape that comes from further
/// inside and ends within that cell is drawn out to the side: by all of a polygon's vertices there,
/// and by the flat end of any other shape.
pub fn continued(shape: &Arc<Shape>, grid: &Grid, sides: &Sides) -> Result<Arc<Shape>> {
    let edges = grid.edges();
    let bounds = [shape.bounds.maxs, shape.bounds.mins];
    let moved = |mut vertex: Vector| {
        for face in sides
            .exits()
            .filter(|&face| sides.at(face) == Side::Continued)
        {
            let edge = edges[face.end as usize][face.axis];
            let depth = |x: Vector| face.end.outwards() as f64 * (edge - x[face.axis]) / grid.h;
            let is_in_last_cell = (super::ROUNDING..1.0 - super::ROUNDING).contains(&depth(vertex));
            let [innermost, outermost] =
                [face.end as usize, 1 - face.end as usize].map(|end| depth(bounds[end]));
            let is_at_end = shape.kind == ShapeKind::Polygon || depth(vertex) < outermost + FLAT;
            if is_in_last_cell && is_at_end && innermost > 1.0 {
                vertex[face.axis] = edge;
            }
        }
        vertex
    };
    shape.moved(moved)
}

/// The periods by which a shape sticks out before and after a periodic axis. An infinite end only
/// reaches the side.
fn overhang(shape: &Shape, grid: &Grid, axis: usize) -> Result<[i64; 2]> {
    let [start, end] = grid.edges().map(|corner| corner[axis]);
    let [lower, upper] = [shape.bounds.mins[axis], shape.bounds.maxs[axis]];
    if shape.kind == ShapeKind::Box && lower <= start && end <= upper
        || upper <= start
        || end <= lower
    {
        return Ok([0; 2]);
    }
    let periods = [start - lower, upper - end].map(|length| match length.is_finite() {
        true => (length / (end - start)).ceil().max(0.0),
        false => 0.0,
    });
    ensure!(
        periods[0] + periods[1] <= MOST_PERIODS,
        InvalidArgument,
        "{shape} winds round the periodic axis {axis} over {MOST_PERIODS} times: cut it shorter"
    );
    Ok(periods.map(|count| count as i64))
}

/// The cells of the grid that a shape's bounds touch, after a `shift`.
fn cells_under(shape: &Shape, shift: Vector, grid: &Grid) -> Region {
    let start = Vector::from_array(grid.edges()[0]);
    let cell = |corner: Vector, past: f64| {
        let place = ((corner + shift - start) / grid.h).floor() + past;
        from_fn(|axis| match axis < grid.dim {
            true => (place[axis] as i64).clamp(0, grid.shape.end()[axis]),
            false => past as i64,
        })
    };
    Region {
        low: cell(shape.bounds.mins, 0.0),
        high: cell(shape.bounds.maxs, 1.0),
    }
}

/// In the order of the `fills`. What crosses a periodic side comes in through the opposite one.
fn strokes(fills: &[Fill], grid: &Grid, sides: &Sides) -> Result<Vec<Stroke>> {
    let period = grid.h * Vector::from_array(grid.shape.0.map(|cells| cells as f64));
    let mut strokes = Vec::new();
    for (fill, given) in fills.iter().enumerate() {
        let shape = continued(given.shape, grid, sides)?;
        let mut turns = [[0; 2]; 3];
        for axis in (0..grid.dim).filter(|&axis| sides.is_periodic(axis)) {
            turns[axis] = overhang(&shape, grid, axis)?;
        }
        for turn in indices(
            turns.map(|[_, after]| -after),
            turns.map(|[before, _]| before + 1),
        ) {
            let shift = period * Vector::from_array(turn.map(|count| count as f64));
            let cells = cells_under(&shape, shift, grid);
            if (0..3).all(|axis| cells.low[axis] < cells.high[axis]) {
                memory::reserve(&mut strokes, 1)?;
                strokes.push(Stroke {
                    fill,
                    shape: shape.clone(),
                    shift,
                    cells,
                });
            }
        }
    }
    Ok(strokes)
}

#[derive(Default)]
pub struct Strokes {
    /// The shapes as they were given.
    pub shapes: Vec<Arc<Shape>>,
    pub all: Vec<Stroke>,
    /// Of the strokes' cells.
    hierarchy: Bvh,
}

impl Strokes {
    pub fn new(fills: &[Fill], grid: &Grid, sides: &Sides) -> Result<Self> {
        let all = strokes(fills, grid, sides)?;
        let bounds = |index: usize| {
            let Region { low, high } = all[index].cells;
            let [low, high] = [low, high].map(|node| node.map(|cell| cell as f64 - 0.5));
            Aabb::new(low.into(), high.into())
        };
        Ok(Self {
            shapes: memory::collect(fills.iter().map(|fill| fill.shape.clone()))?,
            hierarchy: hierarchy(all.len(), bounds)?,
            all,
        })
    }

    /// Hands `visit` each stroke that may come within a `margin` of the box between two `points`.
    /// Both are in cells from the first node.
    pub fn for_each_near(&self, points: [Vector; 2], margin: f64, mut visit: impl FnMut(usize)) {
        let [first, second] = points;
        let bounds = Aabb::new(first.min(second) - margin, first.max(second) + margin);
        let near = self.hierarchy.intersect_aabb(&bounds);
        near.for_each(|stroke| visit(stroke as usize));
    }
}
