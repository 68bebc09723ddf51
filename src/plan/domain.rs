//! The extended box, and which of its nodes are unknowns.

use crate::grid::{Grid, Index, MOST_NODES, Shape};
use crate::layer::Layer;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use std::array::from_fn;
use std::ops::Range;

/// A ball about the centre of a box, or the whole box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub shape: Shape,
    /// Nodes at this distance from the centre or further are outside.
    pub radius: f64,
}

impl Domain {
    pub fn whole(shape: Shape) -> Self {
        Self { shape, radius: f64::INFINITY }
    }

    /// The smallest box that holds the grid and every node inside the layer's wall.
    pub fn inside_wall(grid: &Grid, layer: &Layer) -> Result<Self> {
        let margin: [f64; 3] = from_fn(|a| {
            if a < grid.dim { ((layer.ramps[a].wall() - grid.half_sides()[a]).ceil() - 1.0).max(0.0) } else { 0.0 }
        });
        let nodes: f64 = (0..3).map(|a| grid.shape.0[a] as f64 + 2.0 * margin[a]).product();
        ensure!(
            nodes <= MOST_NODES,
            OutOfMemory,
            "the problem is too large for any memory: with its layer it has {nodes:.1e} nodes; use a thinner layer"
        );
        let radius = if layer.is_polar() { layer.ramps[0].wall() } else { f64::INFINITY };
        Ok(Self { shape: grid.shape.padded(margin.map(|cells| cells as usize)), radius })
    }

    pub fn contains(&self, node: Index) -> bool {
        self.shape.contains(node)
            && (self.radius.is_infinite()
                || self.shape.position(node).iter().map(|x| x * x).sum::<f64>() < self.radius.powi(2))
    }

    /// The nodes inside, along one line of the first axis.
    pub fn span(&self, line: usize) -> Range<usize> {
        let (start, n) = (self.shape.line_start(line), self.shape.0[0]);
        let [centre, y, z] = self.shape.position(start);
        let half = (self.radius.powi(2) - y * y - z * z).max(0.0).sqrt();
        // The square root may round either way, so the last step is taken with the exact test.
        let guess = (-centre - half).max(0.0) as usize;
        let first = (guess..n.div_ceil(2)).find(|&i| self.contains([i as i64, start[1], start[2]]));
        first.map_or(0..0, |first| first..n - first)
    }
}

/// The unknowns in order, first axis fastest.
pub struct Numbering {
    domain: Domain,
    /// For a ball: the unknowns before each line.
    before: Option<Vec<usize>>,
}

impl Numbering {
    pub fn new(domain: Domain) -> Result<Self> {
        if domain.radius.is_infinite() {
            return Ok(Self { domain, before: None });
        }
        let lines = domain.shape.lines();
        ensure!(lines < 10_000_000, OutOfMemory, "the problem is too large for any memory: use fewer nodes");
        let mut before = memory::zeros(lines + 1)?;
        for line in 0..lines {
            before[line + 1] = before[line] + domain.span(line).len();
        }
        Ok(Self { domain, before: Some(before) })
    }

    pub fn len(&self) -> usize {
        self.before.as_ref().map_or(self.domain.shape.len(), |before| before[before.len() - 1])
    }

    pub fn unknown(&self, node: Index) -> usize {
        let shape = self.domain.shape;
        let Some(before) = &self.before else { return shape.flat(node) };
        let line = node[1] as usize + shape.0[1] * node[2] as usize;
        before[line] + node[0] as usize - (shape.0[0] - (before[line + 1] - before[line])) / 2
    }

    pub fn node(&self, unknown: usize) -> Index {
        let shape = self.domain.shape;
        let Some(before) = &self.before else { return shape.node(unknown) };
        let line = before.partition_point(|&count| count <= unknown) - 1;
        let [_, y, z] = shape.line_start(line);
        [(unknown - before[line] + (shape.0[0] - (before[line + 1] - before[line])) / 2) as i64, y, z]
    }
}
