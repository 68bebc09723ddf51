//! Disks, balls and cylinders. A cell's share is an integral over slices, in each of which a disk
//! meets a polygon.

use super::convex::{Convex, area_in_disk, within_slab};
use super::{Covered, Row, Vector};
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure, positive};
use parry3d_f64::bounding_volume::Aabb;

/// The slices of a cell, which leave an error of 1e-4 of it for a ball, and up to 1e-3 for a thin
/// cylinder.
const SLICES: usize = 12;
/// At a cylinder's end they are spread over seven stretches, each of which gets so many.
const SLICES_A_STRETCH: usize = 4;

/// The corners of a square with the side 2, anticlockwise.
const SQUARE: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// Walks along a `row`, in steps as long as the distance to the surface allows. Both functions get
/// a cell's centre, in cells from the `origin`. `depth` is positive inside, and never further from 0
/// than the surface is. `share` is asked only about the cells that the surface may cut.
fn trace(
    dim: usize,
    row: Row,
    origin: Vector,
    depth: impl Fn(Vector) -> f64,
    share: impl Fn(Vector) -> f64,
    covered: &mut Covered,
) {
    let half_diagonal = 0.5 * (dim as f64).sqrt();
    let first = (row.corner - origin) / row.h + Vector::new(0.5, 0.5, 0.5 * (dim - 2) as f64);
    let mut cell = 0;
    while cell < row.count {
        let centre = first + cell as f64 * Vector::X;
        let depth = depth(centre);
        let clearance = depth.abs() - half_diagonal;
        let end = row.count.min((cell + 1).saturating_add(clearance as usize));
        if clearance < 0.0 {
            covered(cell..end, share(centre).clamp(0.0, 1.0));
        } else if depth > 0.0 {
            covered(cell..end, 1.0);
        }
        cell = end;
    }
}

pub struct Ball {
    pub centre: Vector,
    pub radius: f64,
}

/// The area of a disk around the origin within the unit square around `(x, y)`.
fn disk_in_square(x: f64, y: f64, radius: f64) -> f64 {
    let square = SQUARE.map(|[dx, dy]| Vector::new(x + 0.5 * dx, y + 0.5 * dy, 0.0));
    area_in_disk(&square, radius)
}

/// The volume of a ball around the origin within the unit cube around `centre`. The slices lie
/// across the axis along which the surface changes least.
fn ball_in_cube(centre: Vector, radius: f64) -> f64 {
    let mut distances = centre.abs().to_array();
    distances.sort_by(f64::total_cmp);
    let [z, x, y] = distances;
    let [bottom, top] = [z - 0.5, z + 0.5].map(|level| level.clamp(-radius, radius));
    let slice = |level: f64| disk_in_square(x, y, ((radius - level) * (radius + level)).sqrt());
    let slices = legendre(SLICES).on(bottom, top);
    slices.map(|(level, weight)| weight * slice(level)).sum()
}

impl Ball {
    /// In 2D or 3D.
    pub fn cover(&self, dim: usize, row: Row, covered: &mut Covered) {
        let radius = self.radius / row.h;
        let depth = |centre: Vector| radius - centre.length();
        let share = |centre: Vector| match dim {
            2 => disk_in_square(centre.x, centre.y, radius),
            _ => ball_in_cube(centre, radius),
        };
        trace(dim, row, self.centre, depth, share, covered);
    }
}

pub struct Cylinder {
    pub ends: [Vector; 2],
    pub radius: f64,
    /// The unit vector from the first end to the second.
    pub axis: Vector,
}

impl Cylinder {
    pub fn new(ends: [Vector; 2], radius: f64) -> Result<Self> {
        positive("the radius", radius)?;
        let axis = (ends[1] - ends[0]).normalize_or_zero();
        ensure!(
            axis != Vector::ZERO,
            InvalidArgument,
            "both ends of the cylinder are at {}: move one of them",
            ends[0]
        );
        Ok(Self { ends, radius, axis })
    }

    pub fn bounds(&self) -> Aabb {
        let sines = (Vector::ONE - self.axis * self.axis).abs().map(f64::sqrt);
        let [start, end] = self.ends;
        let rim = self.radius * sines;
        Aabb::new(start.min(end) - rim, start.max(end) + rim)
    }

    pub fn cover(&self, row: Row, covered: &mut Covered) {
        let radius = self.radius / row.h;
        let length = self.ends[0].distance(self.ends[1]) / row.h;
        let depth = |centre: Vector| {
            let along = centre.dot(self.axis);
            let to_mantle = radius - centre.cross(self.axis).length();
            to_mantle.min(along).min(length - along)
        };
        let across = self.axis.any_orthonormal_pair();
        let reach = 0.5 * self.axis.abs().element_sum();
        let share = |centre: Vector| match (reach..length - reach).contains(&centre.dot(self.axis))
        {
            true => self.volume_between_ends(centre, across, radius),
            false => self.volume_at_end(centre, across, radius, length),
        };
        trace(3, row, self.ends[0], depth, share, covered);
    }

    /// The volume in a unit cube around `centre` that no end cuts, with lengths in cells from the
    /// first end. Each slice is a square, which is projected on the plane of `u` and `v` across the axis.
    fn volume_between_ends(&self, centre: Vector, (u, v): (Vector, Vector), radius: f64) -> f64 {
        let steepest = self.axis.abs().max_position();
        let project = |point: Vector| Vector::new(point.dot(u), point.dot(v), 0.0);
        let [normal, x, y] = [0, 1, 2].map(|turn| project(Vector::AXES[(steepest + turn) % 3]));
        let square = SQUARE.map(|[a, b]| project(centre) + 0.5 * (a * x + b * y));
        let slice = |level: f64| area_in_disk(&square.map(|point| point + level * normal), radius);
        let slices = legendre(SLICES).on(-0.5, 0.5);
        slices
            .map(|(level, weight)| weight * slice(level))
            .sum::<f64>()
            / self.axis[steepest]
    }

    /// The volume in any such cube. The slices lie across the axis, and their area has a kink at
    /// each of the cube's corners.
    fn volume_at_end(
        &self,
        centre: Vector,
        (u, v): (Vector, Vector),
        radius: f64,
        length: f64,
    ) -> f64 {
        let along = centre.dot(self.axis);
        let slice = |level: f64| {
            let square = SQUARE.map(|[a, b]| level * self.axis + a * u + b * v);
            let mut section = (0..3).fold(Convex::from_slice(&square), |polygon, axis| {
                within_slab(&polygon, axis, 0.0)
            });
            for point in &mut section {
                *point = Vector::new((*point + centre).dot(u), (*point + centre).dot(v), 0.0);
            }
            area_in_disk(&section, radius)
        };
        let corners = Aabb::from_half_extents(Vector::ZERO, Vector::splat(0.5)).vertices();
        let mut kinks = corners.map(|corner| corner.dot(self.axis).clamp(-along, length - along));
        kinks.sort_by(f64::total_cmp);
        let stretches = kinks.windows(2).filter(|ends| ends[0] < ends[1]);
        let slices = stretches.flat_map(|ends| legendre(SLICES_A_STRETCH).on(ends[0], ends[1]));
        slices.map(|(level, weight)| weight * slice(level)).sum()
    }
}
