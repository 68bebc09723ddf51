//! The narrowest bridge of material between cracks, voids and free sides. Grids that are too coarse for
//! one all lose it, and so agree.

use crate::geometry::sides::{Side, Sides};
use crate::model::chosen::ChosenGrid;
use crate::model::shape::{Shape, ShapeKind, Vector, vector};

/// Among more flaws than this, no one bridge matters enough to be looked for.
const MOST_FLAWS: usize = 300;
/// Flaws that are nearer than this share of the extent touch.
const TOUCHING: f64 = 1e-6;

/// All points within the `radius` of a box: a box, a ball, or a crack's tip.
#[derive(Clone, Copy)]
struct Rounded {
    corners: [Vector; 2],
    radius: f64,
}

impl Rounded {
    fn at(point: Vector, radius: f64) -> Self {
        let corners = [point; 2];
        Self { corners, radius }
    }

    fn of(shape: &Shape) -> Option<Self> {
        let corners = [shape.bounds.mins, shape.bounds.maxs];
        match shape.kind {
            ShapeKind::Box => Some(Self {
                corners,
                radius: 0.0,
            }),
            ShapeKind::Ball => Some(Self::at(
                shape.bounds.center(),
                shape.bounds.half_extents().x,
            )),
            _ => None,
        }
    }

    fn distance(self, other: Self) -> f64 {
        let gaps = (self.corners[0] - other.corners[1]).max(other.corners[0] - self.corners[1]);
        gaps.max(Vector::ZERO).length() - self.radius - other.radius
    }
}

/// From each tip of the cracks in 2D to the `voids`, and to the cracks ahead of it.
fn ahead_of_tips(cracks: &[f64], voids: &[Rounded]) -> Vec<f64> {
    let segments: Vec<[Vector; 2]> = cracks
        .chunks(4)
        .map(|ends| [vector(&ends[..2]), vector(&ends[2..])])
        .collect();
    let is_tip = |end: Vector| {
        segments
            .iter()
            .flatten()
            .filter(|&&other| other == end)
            .count()
            == 1
    };
    let ends = segments.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    let from_tip = |[tip, behind]: [Vector; 2]| {
        let towards = |&[a, b]: &[Vector; 2]| {
            a.lerp(
                b,
                ((tip - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0),
            ) - tip
        };
        let others = segments.iter().filter(|ends| !ends.contains(&tip));
        let ahead = others
            .map(towards)
            .filter(|way| way.dot(tip - behind) >= 0.0);
        let to_voids = voids
            .iter()
            .map(|void| void.distance(Rounded::at(tip, 0.0)));
        ahead
            .map(Vector::length)
            .chain(to_voids)
            .fold(f64::INFINITY, f64::min)
    };
    ends.filter(|&[end, _]| is_tip(end)).map(from_tip).collect()
}

/// Its width, which is infinite if there is none.
pub fn narrowest(voids: &[&Shape], cracks: &[f64], extent: &ChosenGrid, sides: &Sides) -> f64 {
    let dim = sides.dim;
    if dim == 1 || voids.len() + cracks.len() / (dim * dim) > MOST_FLAWS {
        return f64::INFINITY;
    }
    let rounded: Vec<Rounded> = voids
        .iter()
        .filter_map(|shape| Rounded::of(shape))
        .collect();
    let mut gaps = if dim == 2 {
        ahead_of_tips(cracks, &rounded)
    } else {
        Vec::new()
    };
    for (index, void) in rounded.iter().enumerate() {
        gaps.extend(rounded[..index].iter().map(|&other| void.distance(other)));
    }
    for face in sides.faces() {
        let bounds = voids
            .iter()
            .map(|shape| [face, face.opposite()].map(|face| shape.bound(face)));
        match sides.at(face) {
            Side::Free => {
                let of_cracks = cracks.iter().skip(face.axis).step_by(dim).copied();
                gaps.extend(
                    bounds
                        .map(|[near, _]| near)
                        .chain(of_cracks)
                        .map(|x| extent.depth(face, x)),
                );
            }
            Side::Periodic => {
                gaps.extend(bounds.map(|[a, b]| extent.length(face.axis) - (a - b).abs()))
            }
            _ => {}
        }
    }
    let least = TOUCHING * (0..dim).map(|axis| extent.length(axis)).fold(0.0, f64::max);
    gaps.into_iter()
        .filter(|&gap| gap > least)
        .fold(f64::INFINITY, f64::min)
}
