//! The extended box, and which of its nodes are unknowns.

use crate::grid::{Grid, Index, MOST_NODES, Shape};
use crate::layer::Layer;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::workers::Workers;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_4, FRAC_PI_6};
use std::ops::Range;

/// The most nodes in a piece.
pub const PIECE: usize = 2048;

/// Consecutive values of a field, within one line.
pub struct Piece<'a, T> {
    line: usize,
    pub first: Index,
    pub flat: usize,
    pub values: &'a mut [T],
}

/// A central part of a box: a smaller box, a ball, or the whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub shape: Shape,
    /// This many nodes at each end of each axis are outside.
    pub inset: [usize; 3],
    /// Nodes at this distance from the centre or further are outside.
    pub radius: f64,
}

impl Domain {
    pub fn whole(shape: Shape) -> Self {
        Self { shape, inset: [0; 3], radius: f64::INFINITY }
    }

    /// Roughly the share of the box's nodes that are inside.
    pub fn share(&self) -> f64 {
        let sides = (0..3).filter(|&a| self.shape.0[a] > 1).map(|a| (self.shape.0[a] as f64, self.inset[a] as f64));
        let ball = [1.0, 1.0, FRAC_PI_4, FRAC_PI_6][if self.radius.is_finite() { sides.clone().count() } else { 0 }];
        ball * sides.map(|(n, inset)| (n - 2.0 * inset).min(2.0 * self.radius) / n).product::<f64>()
    }

    pub fn nothing(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    /// The nodes that are at least `gap` cells short of the layer.
    pub fn short_of(&self, layer: &Layer, gap: f64) -> Self {
        if layer.is_polar() {
            return Self { radius: (layer.ramps[0].start - gap + 1e-6).max(0.0), ..*self };
        }
        let inset =
            |a: usize| (0.5 * (self.shape.0[a] - 1) as f64 - (layer.ramps[a].start - gap)).max(0.0).ceil() as usize;
        Self { inset: from_fn(inset), ..*self }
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
        Ok(Self { shape: grid.shape.padded(margin.map(|cells| cells as usize)), inset: [0; 3], radius })
    }

    pub fn contains(&self, node: Index) -> bool {
        (0..3).all(|a| self.inset[a] as i64 <= node[a] && node[a] < self.shape.0[a] as i64 - self.inset[a] as i64)
            && (self.radius.is_infinite()
                || self.shape.position(node).iter().map(|x| x * x).sum::<f64>() < self.radius.powi(2))
    }

    /// Cuts a field on the box into pieces of lines for threads to share.
    fn pieces<'a, T>(&'a self, field: &'a mut [T]) -> impl Iterator<Item = Piece<'a, T>> {
        field.chunks_mut(self.shape.0[0]).enumerate().flat_map(move |(line, values)| {
            values.chunks_mut(PIECE).zip((0..).step_by(PIECE)).map(move |(values, start)| {
                let [_, y, z] = self.shape.line_start(line);
                Piece { line, first: [start as i64, y, z], flat: line * self.shape.0[0] + start, values }
            })
        })
    }

    /// Runs `work` on every piece of a field, in parallel.
    pub fn for_each_piece<T: Send, S: Default>(
        &self,
        field: &mut [T],
        workers: Workers,
        work: impl Fn(&mut S, Piece<T>) + Sync,
    ) -> Result<()> {
        let (workers, length) = (workers.parallel_if(field.len() > 2048), self.shape.0[0]);
        let mut pieces = self.pieces(field);
        let group = (PIECE / length).clamp(1, 8);
        let groups = std::iter::from_fn(|| {
            Some(pieces.by_ref().take(group).collect::<Vec<_>>()).filter(|group| !group.is_empty())
        });
        workers.for_each_with(
            groups,
            || Ok(S::default()),
            |space, group| {
                group.into_iter().for_each(|piece| work(space, piece));
                Ok(())
            },
        )
    }

    /// The part of a piece that is inside, as places in the piece.
    pub fn within<T>(&self, piece: &Piece<T>) -> Range<usize> {
        let (span, start) = (self.span(piece.line), piece.first[0] as usize);
        let place = |i: usize| i.saturating_sub(start).min(piece.values.len());
        place(span.start)..place(span.end)
    }

    /// The parts of a piece that are inside, but before and after a smaller domain.
    pub fn around<T>(&self, hole: &Self, piece: &Piece<T>) -> [Range<usize>; 2] {
        let (outer, inner) = (self.within(piece), hole.within(piece));
        if inner.is_empty() {
            [outer.clone(), outer.end..outer.end]
        } else {
            [outer.start..inner.start, inner.end..outer.end]
        }
    }

    /// The nodes inside, along one line of the first axis.
    pub fn span(&self, line: usize) -> Range<usize> {
        let (start, n) = (self.shape.line_start(line), self.shape.0[0]);
        let [centre, y, z] = self.shape.position(start);
        let half = (self.radius.powi(2) - y * y - z * z).max(0.0).sqrt();
        // The square root may round either way, so the last step is taken with the exact test.
        let guess = ((-centre - half).max(0.0) as usize).max(self.inset[0]);
        let first = (guess..n.div_ceil(2).min(guess + 3)).find(|&i| self.contains([i as i64, start[1], start[2]]));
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
