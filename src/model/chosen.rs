//! A body whose grids the library chooses. Their edges need not be those of its extent.

use super::Model;
use super::material::Value;
use super::shape::{Shape, ShapeKind, Vector};
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Face, Side};
use crate::support::error::{Result, error};
use crate::support::memory;
use std::sync::Arc;

/// A point within this share of the extent's size from its edge is on it, which allows for single
/// precision.
const ON_EDGE: f64 = 1e-6;
/// An end that is flat to within this share of a cell lies along a side.
const FLAT: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub struct ChosenGrid {
    /// The lower and the upper corner of the extent.
    pub edges: [[f64; 3]; 2],
    /// The one that fields are on now.
    pub current: Option<Grid>,
    /// The medium goes on through the open sides.
    pub continues_medium: bool,
}

impl ChosenGrid {
    pub fn grid(&self) -> Result<Grid> {
        self.current.ok_or_else(|| {
            error!(
                Incomplete,
                "this needs the nodes, and with no h the library has yet to choose them: first \
                 find a field (find_field, radiate or scatter), give sources by add_source and not as \
                 the array f, or set h"
            )
        })
    }

    pub fn edge(&self, face: Face) -> f64 {
        self.edges[face.end as usize][face.axis]
    }

    pub fn length(&self, axis: usize) -> f64 {
        self.edges[1][axis] - self.edges[0][axis]
    }

    /// How far a `coordinate` lies inside a `face`. It is exactly 0 on that.
    pub fn depth(&self, face: Face, coordinate: f64) -> f64 {
        let depth = face.end.outwards() as f64 * (self.edge(face) - coordinate);
        let size = self.edges[0][face.axis].abs() + self.edges[1][face.axis].abs();
        let slack = ON_EDGE * size.min(1e3 * self.length(face.axis));
        if depth.abs() <= slack { 0.0 } else { depth }
    }

    /// Whether all that reaches a `side` ends there.
    pub fn ends_at(&self, side: Side) -> bool {
        side == Side::Open && !self.continues_medium
    }

    /// A `coordinate` that reaches a `face` of the extent reaches that of the `grid`.
    fn drawn_out(&self, face: Face, grid: &Grid, coordinate: f64) -> f64 {
        let edge = grid.edges()[face.end as usize][face.axis];
        let is_short = face.end.outwards() as f64 * (edge - coordinate) > 0.0;
        match self.depth(face, coordinate) {
            0.0 => edge,
            ..0.0 if is_short => edge,
            _ => coordinate,
        }
    }
}

impl Shape {
    /// Its outermost coordinate towards a `face`.
    pub fn bound(&self, face: Face) -> f64 {
        [self.bounds.mins, self.bounds.maxs][face.end as usize][face.axis]
    }
}

impl Model {
    /// The model as its grid must see it. What meets a side of the extent meets that of the grid, and a
    /// box ends at an open side of the extent, though the grid goes on.
    pub fn fitted_to_grid(&self) -> Result<Self> {
        let (Some(chosen), grid) = (self.chosen(), self.grid()?) else {
            return Ok(self.clone());
        };
        let fit_shape = |shape: &Arc<Shape>, values: &[Option<Value>]| {
            let is_smooth = values.iter().flatten().all(Value::is_function);
            let moved = |mut vertex: Vector| {
                for face in self.sides.faces() {
                    let x = &mut vertex[face.axis];
                    let is_cut = chosen.depth(face, *x) < 0.0
                        && chosen.depth(face, shape.bound(face.opposite())) > 0.0;
                    if !chosen.ends_at(self.sides.at(face)) {
                        let is_end = shape.kind != ShapeKind::Cylinder
                            || (*x - shape.bound(face)).abs() < FLAT * grid.h;
                        *x = if is_end {
                            chosen.drawn_out(face, &grid, *x)
                        } else {
                            *x
                        };
                    } else if shape.kind == ShapeKind::Box && is_cut && !is_smooth {
                        *x = chosen.edge(face);
                    }
                }
                vertex
            };
            shape.moved(moved)
        };
        let fit_crack = |face: Face, x: f64| match self.sides.at(face) {
            Side::Open => x,
            _ => chosen.drawn_out(face, &grid, x),
        };
        Ok(Self {
            materials: Arc::new(self.materials.with_shapes(fit_shape)?),
            cracks: self.cracks_moved(fit_crack)?,
            ..self.clone()
        })
    }

    /// The cracks, with each coordinate `moved` for both faces of its axis.
    pub fn cracks_moved(&self, moved: impl Fn(Face, f64) -> f64) -> Result<Option<Arc<Vec<f64>>>> {
        let coordinate = |(index, &x): (usize, &f64)| {
            let faces = self.sides.faces();
            let of_axis = faces.filter(|face| face.axis == index % self.sides.dim);
            of_axis.fold(x, |x, face| moved(face, x))
        };
        let cracks = self.cracks.iter();
        let mut all = cracks.map(|all| memory::collect(all.iter().enumerate().map(coordinate)));
        Ok(all.next().transpose()?.map(Arc::new))
    }
}
