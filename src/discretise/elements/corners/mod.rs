//! The tips of cracks and the inward corners of a body, in 2D.
//!
//! The field is singular at such a [`wedge`], so elements give it too much energy, and that is an
//! error of first order everywhere. The nearest nodes are therefore softened until each singular
//! field has its exact energy, much as in the energy-corrected method of Egger, Rüde and Wohlmuth (SIAM J.
//! Numer. Anal. 52, 2014). The softening is found on a [`patch`] with the same place among the nodes.

mod patch;
mod wedge;

use super::Elements;
use crate::discretise::scene::Scene;
use crate::discretise::surfaces::Surfaces;
use crate::discretise::surfaces::element::corner_offset;
use crate::discretise::surfaces::geometry::{link_along, point_of};
use crate::discretise::surfaces::links::Link;
use crate::model::shape::Vector;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::shape::{Index, add, indices, subtract};
use crate::support::workers::Workers;
use patch::CENTRE;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use wedge::{Wedge, direction};

/// Beyond this `lambda / mu` the singular fields hardly change, and a patch's edge would spoil their energy.
const LARGEST_RATIO: f64 = 4.0;
/// Apexes that are nearer than this many cells are one.
const COINCIDENT: f64 = 0.5;
/// A step in cells that is small, but far above rounding.
const NUDGE: f64 = 1e-4;
/// A way round an apex keeps this many cells from it.
const DETOUR: f64 = 0.1;
/// Wedges whose places among the nodes and whose angles agree to this are alike.
const ALIKE: f64 = 1e-7;

/// What a corner adds to the elements' matrix, for the stiffness and the shear modulus 1.
#[derive(Clone)]
pub struct Softening {
    /// From the first node of the corner's element.
    pub nodes: Vec<Index>,
    /// By nodes, and within those by components.
    pub matrix: Arc<[f64]>,
}

/// By the first node of a cut element, on the caller's grid.
pub type Softenings = BTreeMap<Index, Softening>;

fn wedges(surfaces: &Surfaces, workers: Workers) -> Result<Vec<Wedge>> {
    let geometry = &surfaces.geometry;
    let end = point_of(geometry.sites.grid.shape.end());
    let of_cracks = geometry.cracks.pieces.iter().flat_map(|piece| piece.ends());
    let mut wedges = BTreeMap::<Index, Wedge>::new();
    let is_near = |vertex: &Vector| vertex.abs().cmplt(2.0 * end).all();
    let vertices = of_cracks
        .chain(geometry.layers[1].vertices())
        .filter(is_near);
    for (step, vertex) in vertices.enumerate() {
        workers.checkpoint_at(step)?;
        let first = vertex.floor().to_array().map(|c| c as i64);
        let home = geometry.sites.wrapped(first);
        let apex = vertex + point_of(subtract(home, first));
        if apex.cmplt(Vector::ZERO).any() || apex.cmpge(end).any() {
            continue;
        }
        let beside = [-1, 0, 1].map(|x| [x, -1, 0]).into_iter();
        let mut near =
            beside.flat_map(|low| wedges.range(add(home, low)..=add(home, [low[0], 1, 0])));
        if near.all(|(_, other)| other.apex.distance(apex) > COINCIDENT) {
            wedges.extend(Wedge::at(geometry, apex).map(|wedge| (home, wedge)));
        }
    }
    memory::collect(wedges.into_values())
}

/// The node at which a `wedge`'s patch starts.
fn origin_of(wedge: &Wedge) -> Index {
    [
        wedge.apex.x as i64 - CENTRE,
        wedge.apex.y as i64 - CENTRE,
        0,
    ]
}

/// The softening of each of the `wedges`, on its patch. Those of a regular array share theirs.
fn on_patches(
    wedges: &[Wedge],
    ratio: Option<f64>,
    workers: Workers,
) -> Result<Vec<Option<Softening>>> {
    let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
    let number_of = |wedge: &Wedge| {
        let apex = wedge.apex - point_of(origin_of(wedge));
        let key =
            [apex.x, apex.y, wedge.start, wedge.opening].map(|own| (own / ALIKE).round() as i64);
        *numbers.entry(key).or_insert_with(|| {
            distinct.push(Wedge { apex, ..*wedge });
            distinct.len() - 1
        })
    };
    let numbers = memory::collect(wedges.iter().map(number_of))?;
    let found = workers.map(distinct.len(), |index| {
        patch::softening(&distinct[index], ratio)
    })?;
    memory::collect(numbers.into_iter().map(|number| found[number].clone()))
}

/// A `softening` from a `wedge`'s patch, with the first node of its element. `None` if another surface
/// parts its nodes from the apex.
fn placed(surfaces: &Surfaces, wedge: &Wedge, softening: Softening) -> Option<(Index, Softening)> {
    let (Softening { nodes, matrix }, origin) = (softening, origin_of(wedge));
    let nodes = nodes.into_iter().map(|node| add(node, origin));
    // The way to each node goes round the apex, as it must at the blunt end of a slot.
    let ahead = direction(wedge.bisector());
    let inside = wedge.apex + DETOUR * ahead;
    let is_joined = |node: Index| {
        let beside = inside + (point_of(node) - inside).reject_from_normalized(ahead);
        let is_smooth =
            |ends: [Vector; 2]| link_along(&surfaces.geometry.between(ends)) == Link::Smooth;
        is_smooth([inside, beside])
            && is_smooth([beside, point_of(node)])
            && surfaces.geometry.sites.at(node).is_live()
    };
    let around = (0..4)
        .map(|corner| (wedge.apex + NUDGE * (2.0 * point_of(corner_offset(corner)) - 1.0)).floor());
    let first = around
        .map(|first| [first.x as i64, first.y as i64, 0])
        .find(|&first| surfaces.is_cut(first));
    first.filter(|_| nodes.clone().all(is_joined)).map(|first| {
        let nodes = nodes.map(|node| subtract(node, first)).collect();
        (
            surfaces.geometry.sites.wrapped(first),
            Softening { nodes, matrix },
        )
    })
}

/// They are kept with the surfaces, since they depend neither on k nor on any stiffness.
pub fn softenings(scene: &Scene, workers: Workers) -> Result<Arc<Softenings>> {
    let surfaces = &scene.body.surfaces;
    if scene.grid.dim != 2 || surfaces.are_on_cells() {
        return Ok(Arc::default());
    }
    let ratio = scene
        .solid()
        .map(|solid| solid.branches.moduli.ratio().min(LARGEST_RATIO));
    surfaces.softenings.get(ratio, || {
        let wedges = wedges(surfaces, workers)?;
        let all = wedges.iter().zip(on_patches(&wedges, ratio, workers)?);
        let in_place =
            |(wedge, softening): (_, Option<Softening>)| placed(surfaces, wedge, softening?);
        Ok(Arc::new(all.filter_map(in_place).collect()))
    })
}

/// A softening in its place.
pub struct Corner<'a> {
    pub nodes: Vec<Index>,
    pub matrix: &'a [f64],
    /// The harmonic mean of the nodes', so that it never takes more than they have.
    pub stiffness: f64,
    /// The shear modulus, times the least of the caller's factors on the elements around.
    pub factor: f64,
}

impl<'a> Elements<'a> {
    /// The corner in the element that starts at the node `first`, if there is one.
    pub fn corner(&self, first: Index) -> Result<Option<Corner<'a>>> {
        let body = self.body;
        let home = body
            .surfaces
            .geometry
            .sites
            .wrapped(add(first, body.origin));
        let Some(Softening { nodes, matrix }) = self.softenings.and_then(|all| all.get(&home))
        else {
            return Ok(None);
        };
        let nodes: Vec<Index> = nodes.iter().map(|&node| add(node, first)).collect();
        let around: Vec<Index> = indices(add(first, [-1, -1, 0]), add(first, [2, 2, 1])).collect();
        let compliance: f64 = nodes
            .iter()
            .map(|&node| body.site(node).stiffness.recip())
            .sum();
        let is_whole = nodes
            .iter()
            .all(|&node| body.site(node).is_live() && !body.leaves_confines([node; 2]));
        let factor = self.moduli.shear
            * self
                .factors(&around)?
                .into_iter()
                .fold(f64::INFINITY, f64::min);
        Ok(is_whole.then(|| Corner {
            stiffness: nodes.len() as f64 / compliance,
            nodes,
            matrix,
            factor,
        }))
    }
}
