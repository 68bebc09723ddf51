//! How far the tip of a crack or of a slot has come into an element.

use crate::discretise::surfaces::element::Tip;
use crate::discretise::surfaces::geometry::{Geometry, link_along, point_of};
use crate::discretise::surfaces::links::Link;
use crate::model::shape::Vector;
use crate::support::shape::{Index, Shape};
use std::array::from_fn;

/// By dimension, the probes along each axis of the crack's plane.
const PROBES: [usize; 3] = [1, 64, 8];
/// A probe reaches so many cells to each side of that plane.
const HALF_LENGTH: f64 = 0.6;

/// The share of the element that starts at the node `first` which still holds across the crack.
pub fn holding_share(geometry: &Geometry, first: Index, tip: Tip) -> f64 {
    let (dim, steepest) = (geometry.dim(), tip.normal.abs().max_position());
    let probes = Shape(from_fn(|axis| {
        if axis < dim && axis != steepest {
            PROBES[dim - 1]
        } else {
            1
        }
    }));
    let [mut broken, mut all] = [0.0; 2];
    for probe in probes.nodes() {
        let mut point = Vector::from_array(from_fn(|a| {
            f64::from(a < dim) * (probe[a] as f64 + 0.5) / probes.0[a] as f64
        }));
        point[steepest] -= tip.normal.dot(point - tip.point) / tip.normal[steepest];
        if (0.0..=1.0).contains(&point[steepest]) {
            let path = geometry.between(
                [-HALF_LENGTH, HALF_LENGTH].map(|way| point_of(first) + point + way * tip.normal),
            );
            if [0, path.len() - 1]
                .iter()
                .all(|&end| !path[end].matter.site.is_void())
            {
                all += 1.0;
                broken += f64::from(link_along(&path) == Link::Broken);
            }
        }
    }
    let cut = if all > 0.0 { broken / all } else { 0.0 };
    // The rest holds the crack shut for less than its share, since the first springs at a tip carry
    // most of the load. This makes the energy that a tip sets free grow evenly as it moves.
    (1.0 - cut) / (1.0 + cut)
}
