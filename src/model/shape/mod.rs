//! Regions of space, each of which knows how much of a cell it covers.
//!
//! Points have three coordinates in every dimension, and a shape has no end along the unused axes.

mod convex;
mod facets;
mod polygon;
mod probe;
mod round;
mod surface;

pub use facets::hierarchy;
pub use parry3d_f64::math::Vector;

use crate::support::error::{Result, ensure, error, finite, length, positive};
use crate::support::workers::Workers;
use facets::Facets;
use parry3d_f64::bounding_volume::Aabb;
use round::{Ball, Cylinder};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Within this distance of the origin, no product of three coordinates overflows.
const FARTHEST: f64 = 1e100;

/// A kind of shape, which says what its parameters are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShapeKind {
    /// The lower corner, then the upper one. Infinite coordinates make a layer or a strip.
    Box = 1,
    /// The centre, then the radius. In 2D it is a disk.
    Ball = 2,
    /// In 2D: the vertices, in either direction.
    Polygon = 3,
    /// In 3D: the centres of both ends, then the radius.
    Cylinder = 4,
    /// In 3D: the three vertices of each triangle of a closed surface.
    Mesh = 5,
}

/// Cubic cells of the side `h`, one after the other along the first axis.
#[derive(Clone, Copy)]
pub struct Row {
    /// The lower corner of the first cell.
    pub corner: Vector,
    pub h: f64,
    pub count: usize,
}

/// Receives cells of a row, and the share of each of them that a shape covers.
pub type Covered<'a> = dyn FnMut(Range<usize>, f64) + 'a;

enum Form {
    Box,
    Ball(Ball),
    Cylinder(Cylinder),
    Facets(Facets),
}

pub struct Shape {
    pub kind: ShapeKind,
    dim: usize,
    form: Form,
    /// A box that holds it. The unused axes have no meaning.
    pub bounds: Aabb,
}

/// The point with these first coordinates, and zeros after them.
pub fn vector(coordinates: &[f64]) -> Vector {
    Vector::from_array(std::array::from_fn(|axis| {
        coordinates.get(axis).copied().unwrap_or(0.0)
    }))
}

impl ShapeKind {
    fn name(self, dim: usize) -> &'static str {
        match self {
            Self::Box => "box",
            Self::Ball if dim == 2 => "disk",
            Self::Ball => "ball",
            Self::Polygon => "polygon",
            Self::Cylinder => "cylinder",
            Self::Mesh => "mesh",
        }
    }
}

impl Shape {
    pub fn new(dim: usize, kind: ShapeKind, parameters: &[f64], workers: Workers) -> Result<Self> {
        let name = format!("the {}'s parameters", kind.name(dim));
        let needed = match kind {
            ShapeKind::Box | ShapeKind::Ball => dim,
            ShapeKind::Polygon => 2,
            ShapeKind::Cylinder | ShapeKind::Mesh => 3,
        };
        ensure!(
            dim == needed,
            InvalidArgument,
            "a {} is {needed}D, and the problem is {dim}D",
            kind.name(dim)
        );
        if kind != ShapeKind::Box {
            finite(&name, parameters)?;
            if let Some(value) = parameters.iter().find(|value| value.abs() > FARTHEST) {
                return Err(error!(
                    InvalidArgument,
                    "{name} hold {value:e}: keep them within {FARTHEST:e}"
                ));
            }
        }
        let form = match kind {
            ShapeKind::Box => {
                length(&name, parameters.len(), 2 * dim)?;
                return Self::between(&parameters[..dim], &parameters[dim..]);
            }
            ShapeKind::Ball => {
                length(&name, parameters.len(), dim + 1)?;
                positive("the radius", parameters[dim])?;
                Form::Ball(Ball {
                    centre: vector(&parameters[..dim]),
                    radius: parameters[dim],
                })
            }
            ShapeKind::Cylinder => {
                length(&name, parameters.len(), 7)?;
                let ends = [0, 3].map(|first| vector(&parameters[first..][..3]));
                Form::Cylinder(Cylinder::new(ends, parameters[6])?)
            }
            ShapeKind::Polygon => Form::Facets(polygon::facets(parameters, workers)?),
            ShapeKind::Mesh => Form::Facets(surface::facets(parameters, workers)?),
        };
        Ok(Self::of(kind, dim, form, Aabb::new_invalid()))
    }

    pub fn between(lower: &[f64], upper: &[f64]) -> Result<Self> {
        ensure!(
            lower.iter().zip(upper).all(|(low, high)| low < high),
            InvalidArgument,
            "from {lower:?} to {upper:?} there is no box: each coordinate of the upper corner must \
             exceed that of the lower, and none may be NaN"
        );
        let corners = Aabb::new(vector(lower), vector(upper));
        Ok(Self::of(ShapeKind::Box, lower.len(), Form::Box, corners))
    }

    /// Only a box has `corners`.
    fn of(kind: ShapeKind, dim: usize, form: Form, corners: Aabb) -> Self {
        let bounds = match &form {
            Form::Box => corners,
            Form::Ball(ball) => Aabb::from_half_extents(ball.centre, Vector::splat(ball.radius)),
            Form::Cylinder(cylinder) => cylinder.bounds(),
            Form::Facets(facets) => facets.bounds(),
        };
        Self {
            kind,
            dim,
            form,
            bounds,
        }
    }

    /// The same shape with its vertices, or a cylinder's ends, `moved`.
    pub fn moved(self: &Arc<Self>, moved: impl Fn(Vector) -> Vector) -> Result<Arc<Self>> {
        let corners = [self.bounds.mins, self.bounds.maxs];
        let any_moves = |points: &[Vector]| points.iter().any(|&point| moved(point) != point);
        let form = match &self.form {
            Form::Box if any_moves(&corners) => Form::Box,
            Form::Cylinder(cylinder) if any_moves(&cylinder.ends) => {
                Form::Cylinder(Cylinder::new(cylinder.ends.map(&moved), cylinder.radius)?)
            }
            Form::Facets(facets) if any_moves(&facets.vertices) => {
                Form::Facets(facets.moved(&moved)?)
            }
            _ => return Ok(self.clone()),
        };
        let corners = Aabb::new(moved(corners[0]), moved(corners[1]));
        Ok(Arc::new(Self::of(self.kind, self.dim, form, corners)))
    }

    /// Tells of the cells of a `row` that it touches. A share lies outside 0 and 1 by more than
    /// rounding only where its boundary crosses itself at a vertex.
    pub fn cover(&self, row: Row, covered: &mut Covered) {
        match &self.form {
            Form::Ball(ball) if self.dim > 1 => ball.cover(self.dim, row, covered),
            Form::Box | Form::Ball(_) => self.cover_by_bounds(row, covered),
            Form::Cylinder(cylinder) => cylinder.cover(row, covered),
            Form::Facets(facets) => facets.cover(row, covered),
        }
    }

    fn cover_by_bounds(&self, row: Row, covered: &mut Covered) {
        let size = Vector::new(row.count as f64, 1.0, 1.0);
        let [start, end] = [self.bounds.mins, self.bounds.maxs]
            .map(|corner| ((corner - row.corner) / row.h).clamp(Vector::ZERO, size));
        let section: f64 = (1..self.dim).map(|axis| end[axis] - start[axis]).product();
        let first = start.x as usize;
        match end.x.ceil() as usize - first {
            0 => {}
            1 => covered(first..first + 1, section * (end.x - start.x)),
            cells => {
                let last = first + cells - 1;
                covered(first..first + 1, section * ((first + 1) as f64 - start.x));
                covered(first + 1..last, section);
                covered(last..last + 1, section * (end.x - last as f64));
            }
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = self.kind.name(self.dim);
        let text = |point: Vector| format!("{:?}", &point.to_array()[..self.dim]);
        match &self.form {
            Form::Ball(Ball { centre, radius }) => {
                let centre = text(*centre);
                write!(formatter, "the {name} at {centre} with the radius {radius}")
            }
            _ => {
                let [lower, upper] = [self.bounds.mins, self.bounds.maxs].map(text);
                write!(formatter, "the {name} between {lower} and {upper}")
            }
        }
    }
}
