//! Whether a shape holds a point, and where a segment meets its surface.

use super::facets::Facets;
use super::round::{Ball, Cylinder};
use super::{Form, Shape, Vector};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::query::{PointQuery, Ray};
use parry3d_f64::shape::{Segment, Triangle};

/// A direction in which a ray is unlikely to meet an edge.
pub(super) const SKEW: Vector = Vector::new(0.780_243_1, 0.512_987_3, 0.357_861_7);
/// A line that passes a facet within this share of its size meets it, so that none slips between two.
const BESIDE: f64 = 1e-9;

/// Receives the `t` at which the line `from + t along` may meet a surface, and a normal there.
pub type Met<'a> = dyn FnMut(f64, Vector) + 'a;

/// Where a line is at this `radius` from the origin.
fn at_radius(from: Vector, along: Vector, radius: f64, met: &mut Met) {
    let nearest = -from.dot(along) / along.length_squared();
    let within = radius * radius - (from + nearest * along).length_squared();
    if within > 0.0 {
        let half = (within / along.length_squared()).sqrt();
        for t in [nearest - half, nearest + half] {
            met(t, from + t * along);
        }
    }
}

impl Facets {
    /// The `t` and the normal where a line meets a face, or passes within the share `beside` of it.
    fn meeting(
        &self,
        face: u32,
        from: Vector,
        along: Vector,
        beside: f64,
    ) -> Option<(f64, Vector)> {
        let [a, b, c] = self.corners(face);
        let sides = [b - a, if self.dim == 2 { Vector::Z } else { c - a }];
        let normal = sides[0].cross(sides[1]);
        // Cramer's rule for `from + t along = a + u sides[0] + v sides[1]`.
        let turn = (from - a).cross(along) / normal.dot(along);
        let [u, v] = [-turn.dot(sides[1]), turn.dot(sides[0])];
        let t = normal.dot(a - from) / normal.dot(along);
        (u >= -beside && v >= -beside && u + v <= 1.0 + beside).then_some((t, normal))
    }

    fn contains(&self, point: Vector, slack: f64) -> bool {
        let distance = |face: u32| match self.corners(face) {
            [a, b, _] if self.dim == 2 => Segment::new(a, b).distance_to_local_point(point, true),
            corners => Triangle::from(corners).distance_to_local_point(point, true),
        };
        let around = Aabb::from_half_extents(point, Vector::splat(slack));
        let ray = Ray::new(point, SKEW.with_z(SKEW.z * f64::from(self.dim == 3)));
        let is_ahead = |&face: &u32| {
            self.meeting(face, point, ray.dir, 0.0)
                .is_some_and(|(t, _)| t > 0.0)
        };
        self.faces_in(&around).any(|face| distance(face) <= slack)
            || self.faces_along(&ray, f64::MAX).filter(is_ahead).count() % 2 == 1
    }
}

impl Shape {
    /// Those of a box or a polygon in 2D.
    pub fn vertices(&self) -> Vec<Vector> {
        let Aabb { mins, maxs } = self.bounds;
        match &self.form {
            Form::Box => vec![mins, mins.with_x(maxs.x), maxs, mins.with_y(maxs.y)],
            Form::Facets(facets) => facets.vertices.clone(),
            _ => Vec::new(),
        }
    }

    /// A point within the `slack` of its surface is inside.
    pub fn contains(&self, point: Vector, slack: f64) -> bool {
        let Aabb { mins, maxs } = self.bounds;
        let is_between = |a: usize| mins[a] - slack <= point[a] && point[a] <= maxs[a] + slack;
        (0..self.dim).all(is_between)
            && match &self.form {
                Form::Box => true,
                Form::Ball(Ball { centre, radius }) => point.distance(*centre) <= radius + slack,
                Form::Cylinder(Cylinder { ends, radius, axis }) => {
                    let [start, end] = ends.map(|end| axis.dot(point - end));
                    start >= -slack
                        && end <= slack
                        && axis.cross(point - ends[0]).length() <= radius + slack
                }
                Form::Facets(facets) => facets.contains(point, slack),
            }
    }

    /// Tells of every place where the segment from a point `along` a vector meets its surface. It may
    /// tell of others too, at which nothing changes.
    pub fn meet(&self, from: Vector, along: Vector, met: &mut Met) {
        let mut plane = |point: Vector, normal: Vector| {
            met(normal.dot(point - from) / normal.dot(along), normal);
        };
        match &self.form {
            Form::Box => {
                for (axis, normal) in Vector::AXES.into_iter().enumerate().take(self.dim) {
                    for corner in [self.bounds.mins, self.bounds.maxs] {
                        met((corner[axis] - from[axis]) / along[axis], normal);
                    }
                }
            }
            Form::Ball(ball) => at_radius(from - ball.centre, along, ball.radius, met),
            Form::Cylinder(Cylinder { ends, radius, axis }) => {
                ends.iter().for_each(|&end| plane(end, *axis));
                let [from, along] =
                    [from - ends[0], along].map(|x| x.reject_from_normalized(*axis));
                at_radius(from, along, *radius, met);
            }
            Form::Facets(facets) => {
                let ray = Ray::new(from - BESIDE * along, along);
                let near = facets.faces_along(&ray, 1.0 + 2.0 * BESIDE);
                near.filter_map(|face| facets.meeting(face, from, along, BESIDE))
                    .for_each(|(t, normal)| met(t, normal));
            }
        }
    }
}
