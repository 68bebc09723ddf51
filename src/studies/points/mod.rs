//! Sources and receivers between the nodes. Both have the same weights, so they can be swapped.

mod one_sided;

use crate::discretise::material::body::Body;
use crate::discretise::surfaces::links::Link;
use crate::geometry::grid::Grid;
use crate::geometry::interpolation::{AxisWeights, MOST_NODES};
use crate::geometry::sides::{End, Face, Side};
use crate::support::error::Result;
use crate::support::shape::{Index, Shape, add};
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// The most interpolation nodes along each axis.
pub const WIDEST: usize = MOST_NODES;
/// With room for fewer, the nodes on the point's own side do better.
const NARROWEST: usize = 4;
/// The points of one task. Fewer are read before another thread has started.
const POINTS_A_TASK: usize = 64;

pub struct Points {
    pub grid: Grid,
    /// `None` for multilinear weights on the corners of a point's cell, as the second-order methods
    /// have. Otherwise they reach further, but never across a sharp surface.
    pub body: Option<Body>,
    /// The most nodes along each axis, which is even.
    pub widest: usize,
}

/// The cells beyond the last node in which a point may lie.
fn room_beyond(side: Side) -> f64 {
    match side {
        Side::Open | Side::Continued => 0.0,
        Side::Free | Side::Fixed => 0.5,
        Side::Periodic => 1.0,
    }
}

/// The nodes and weights for a point so many `cells` from the first node, at `most` so many an
/// axis.
fn around(body: &Body, cells: [f64; 3], most: usize) -> Vec<(Index, f64)> {
    let along = |axis: usize| {
        // Only where waves leave is nothing known of the nodes beyond the grid.
        let is_known = |end: End| !body.sides.at(Face { axis, end }).is_unbounded();
        let [before, after] = End::BOTH.map(|end| WIDEST * usize::from(is_known(end)));
        let nodes = before + body.grid.shape.0[axis] + after;
        let mut weights = AxisWeights::new(cells[axis] + before as f64, most, nodes);
        weights.first -= before as i64;
        weights
    };
    let axes = [0, 1, 2].map(along);
    let first = axes.each_ref().map(|axis| axis.first);
    let weight = |i: Index| (0..3).map(|a| axes[a].weights[i[a] as usize]).product();
    let shape = Shape(axes.each_ref().map(|axis| axis.weights.len()));
    shape.nodes().map(|i| (add(i, first), weight(i))).collect()
}

/// Whether the nodes of a `rule`, which fill a box, are all live and on the side of the point at `cells`.
fn is_smooth(body: &Body, cells: [f64; 3], rule: &[(Index, f64)]) -> Result<bool> {
    let [first, last] = [0, rule.len() - 1].map(|index| rule[index].0);
    let is_joined = |node: Index| {
        let mut axes = (0..3).filter(|&axis| node[axis] < last[axis]);
        axes.all(|axis| body.surfaces.link(node, axis, 1) == Link::Smooth)
    };
    let nodes = || rule.iter().map(|&(node, _)| node);
    Ok([first, last]
        .iter()
        .all(|&corner| body.site(corner).is_live())
        && (body.bonds.surfaces.is_none() || nodes().all(is_joined))
        && (body.bonds.factor.is_none()
            || one_sided::uncut(body, cells, nodes().collect())?.len() == rule.len()))
}

impl Points {
    /// How many cells a `position` lies from the first node. One outside the body is refused.
    pub fn locate(&self, position: &[f64]) -> Result<[f64; 3]> {
        let room = |face: Face| {
            let body = self.body.as_ref();
            body.map_or(0.0, |body| room_beyond(body.sides.at(face)))
        };
        self.grid.locate_within(position, room, "the position")
    }

    /// The places in a field of the nodes that stand for a point, with their weights. A source has
    /// their conjugates, which differ only across the end of a period.
    pub fn weights(&self, position: &[f64]) -> Result<Vec<(usize, C64)>> {
        let grid = &self.grid;
        let Some(body) = &self.body else {
            let corners = grid.corners(position)?;
            return Ok(corners.map(|(place, w)| (place, w.into())).collect());
        };
        let cells = self.locate(position)?;
        let mut nodes = Vec::new();
        for most in (NARROWEST..=self.widest).rev().step_by(2) {
            let rule = around(body, cells, most);
            if is_smooth(body, cells, &rule)? {
                nodes = rule;
                break;
            }
        }
        if nodes.is_empty() {
            nodes = one_sided::weights(body, cells)?;
        }
        let total: f64 = nodes.iter().map(|(_, weight)| weight).sum();
        let in_field = |(node, weight): (Index, f64)| match grid.shape.contains(node) {
            true => (grid.shape.flat(node), (weight / total).into()),
            false => (
                grid.shape.flat(body.wrapped(node)),
                body.bloch_factor(node) * weight / total,
            ),
        };
        Ok(nodes.into_iter().map(in_field).collect())
    }

    /// The volume that the node at a `place` stands for.
    pub fn volume(&self, place: usize) -> f64 {
        let in_cells = |body: &Body| body.volume(self.grid.shape.node(place));
        self.grid.cell_volume() * self.body.as_ref().map_or(1.0, in_cells)
    }

    /// The [`volume`](Self::volume), or 0 at a node that cannot move.
    pub fn live_volume(&self, place: usize) -> f64 {
        let is_live = |body: &Body| body.site_in_grid(place).is_live();
        self.volume(place) * f64::from(self.body.as_ref().is_none_or(is_live))
    }

    /// Like [`read`](Self::read), for so many `fields` that follow each other, as their values then do.
    pub fn read_stack(
        &self,
        fields: &[C64],
        count: usize,
        positions: &[f64],
        workers: Workers,
    ) -> Result<Vec<C64>> {
        let by_point = self.read(fields, positions, workers)?;
        let components = fields.len() / (count * self.grid.shape.len());
        let of_field = |field: usize| {
            by_point
                .chunks(components)
                .skip(field)
                .step_by(count)
                .flatten()
        };
        let mut values = memory::with_capacity(by_point.len())?;
        values.extend((0..count).flat_map(of_field));
        Ok(values)
    }

    /// A field at points with `dim` coordinates each. The components of a point follow each other.
    pub fn read(&self, field: &[C64], positions: &[f64], workers: Workers) -> Result<Vec<C64>> {
        let Grid { dim, shape, .. } = self.grid;
        let count = field.len() / shape.len();
        let mut values = memory::zeros(count * (positions.len() / dim))?;
        let tasks = values
            .chunks_mut(count * POINTS_A_TASK)
            .zip(positions.chunks(POINTS_A_TASK * dim));
        let workers = workers.parallel_if(self.body.as_ref().is_none_or(Body::is_thread_safe));
        workers.for_each(tasks, |(values, positions)| {
            for (values, position) in values.chunks_mut(count).zip(positions.chunks(dim)) {
                let weights = self.weights(position)?;
                for (value, component) in values.iter_mut().zip(field.chunks(shape.len())) {
                    *value = weights.iter().map(|&(i, w)| component[i] * w).sum();
                }
            }
            Ok(())
        })?;
        Ok(values)
    }
}
