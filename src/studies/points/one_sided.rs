//! The weights of a point beside a surface or on it, from the nodes on its own side.
//!
//! They give the value of the polynomial that fits those nodes best (moving least squares).

use crate::discretise::material::body::Body;
use crate::discretise::surfaces::geometry::{link_along, point_of};
use crate::discretise::surfaces::links::Link;
use crate::linalg::least_squares;
use crate::model::shape::Vector;
use crate::support::error::Result;
use crate::support::shape::{Index, indices, subtract};
use std::array::from_fn;

/// The nodes are within this many cells along each axis, which holds three rows behind any surface.
const RADIUS: f64 = 3.01;
/// A point this many cells inside a void counts as on its rim.
const ON_RIM: f64 = 0.02;
/// A fit is dropped for one of a lower degree if it could magnify the field's errors by more.
const LARGEST_GAIN: f64 = 8.0;

/// Those of the `nodes` whose bond to the one nearest to the point at `cells` the caller leaves.
pub fn uncut(body: &Body, cells: [f64; 3], mut nodes: Vec<Index>) -> Result<Vec<Index>> {
    let distance = |node: Index| point_of(node).distance_squared(cells.into());
    let Some(&nearest) = nodes
        .iter()
        .rev()
        .min_by(|&&a, &&b| distance(a).total_cmp(&distance(b)))
    else {
        return Ok(nodes);
    };
    let others = nodes.iter().filter(|&&node| node != nearest);
    let mut factors = vec![1.0; nodes.len() - 1];
    body.apply_callback(
        others.map(|&node| (nearest, subtract(node, nearest))),
        &mut factors,
        |b| b,
    )?;
    let mut factors = factors.into_iter();
    nodes.retain(|&node| node == nearest || factors.next() != Some(0.0));
    Ok(nodes)
}

/// The weights that are exact for polynomials of this `degree`, as far as the nodes spread along
/// each axis, and are least in a norm that favours the nearest nodes.
fn fitted(point: Vector, nodes: &[Index], degree: i64) -> Result<Option<Vec<f64>>> {
    let spread = |axis: usize| {
        let levels = || nodes.iter().map(|node| node[axis]);
        levels()
            .max()
            .zip(levels().min())
            .map_or(0, |(most, least)| most - least)
    };
    let powers = indices([0; 3], from_fn(|axis| 1 + degree.min(spread(axis))));
    let powers: Vec<Index> = powers
        .filter(|powers| powers.iter().sum::<i64>() <= degree)
        .collect();
    let count = powers.len();
    let terms = |node: &Index| {
        let offset = point_of(*node) - point;
        let square = offset.length_squared();
        let monomial = |powers: &Index| (0..3).map(|a| offset[a].powi(powers[a] as i32)).product();
        (
            (-0.5 * square).exp() / (square + ON_RIM),
            powers.iter().map(monomial).collect::<Vec<f64>>(),
        )
    };
    let terms: Vec<_> = nodes.iter().map(terms).collect();
    let entry = |at: usize| {
        terms
            .iter()
            .map(|(weight, values)| weight * values[at / count] * values[at % count])
            .sum()
    };
    let mut moments: Vec<f64> = (0..count * count).map(entry).collect();
    let unit: Vec<f64> = (0..count).map(|term| f64::from(term == 0)).collect();
    let weights =
        least_squares::solve_in_place(&mut moments, &unit)?.map(|polynomial| -> Vec<f64> {
            let at = |values: &[f64]| {
                values
                    .iter()
                    .zip(&polynomial)
                    .map(|(value, c)| value * c)
                    .sum::<f64>()
            };
            terms
                .iter()
                .map(|(weight, values)| weight * at(values))
                .collect()
        });
    Ok(weights
        .filter(|weights| weights.iter().map(|weight| weight.abs()).sum::<f64>() <= LARGEST_GAIN))
}

/// For the point so many `cells` from the first node. There are none in a void or a fixed obstacle.
pub fn weights(body: &Body, cells: [f64; 3]) -> Result<Vec<(Index, f64)>> {
    let (point, geometry) = (Vector::from(cells), &body.surfaces.geometry);
    let matter = geometry.matter(point);
    let reach = |axis: usize| RADIUS * f64::from(axis < body.grid.dim);
    let around = indices(
        from_fn(|a| (cells[a] - reach(a)).ceil() as i64),
        from_fn(|a| (cells[a] + reach(a)).floor() as i64 + 1),
    );
    let is_known =
        |&node: &Index| body.grid.shape.contains(body.wrapped(node)) && body.site(node).is_live();
    let with_link = |node: Index| {
        let path = geometry.path(
            [point, point_of(node)],
            [matter, geometry.matter(point_of(node))],
        );
        let is_on_rim =
            matter.site.is_void() && path[0].end.at * point.distance(point_of(node)) <= ON_RIM;
        let path = &path[usize::from(is_on_rim && path.len() > 1)..];
        let is_held = path.iter().any(|stretch| stretch.matter.site.is_fixed);
        (
            node,
            if is_held {
                Link::Broken
            } else {
                link_along(path)
            },
        )
    };
    let linked: Vec<(Index, Link)> = around.filter(is_known).map(with_link).collect();
    // A side that is too thin for a slope is read together with what it is bonded to.
    for (degree, least) in [
        (3, Link::Smooth),
        (2, Link::Smooth),
        (1, Link::Smooth),
        (1, Link::Bonded),
        (0, Link::Bonded),
    ] {
        let nodes = linked
            .iter()
            .filter(|(_, link)| *link >= least)
            .map(|&(node, _)| node);
        let nodes = uncut(body, cells, nodes.collect())?;
        if let Some(weights) = fitted(point, &nodes, degree)? {
            return Ok(nodes.into_iter().zip(weights).collect());
        }
    }
    Ok(Vec::new())
}
