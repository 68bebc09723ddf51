//! Where the nodes of a box lie in a real field.
//!
//! A *line* runs along the first axis, and its components follow each other. Around the box lies a *halo*,
//! which is zero, or repeats the box along a periodic axis. So no stencil needs a test for the edge.

use crate::geometry::sides::Sides;
use crate::linalg::dissection::Region;
use crate::support::shape::{Index, Shape, add, subtract};

/// A vector may be read or written this many values past the node that it is meant for.
pub const OVERSHOOT: usize = 32;

pub struct Layout {
    pub region: Region,
    /// With the halo.
    outer: Region,
    /// The values of one component of a line.
    pub width: usize,
    pub is_periodic: [bool; 3],
}

impl Layout {
    pub fn new(region: Region, halo: Index, sides: &Sides) -> Self {
        let outer = Region {
            low: subtract(region.low, halo),
            high: add(region.high, halo),
        };
        Self {
            // An odd number of cache lines keeps neighbouring lines out of each other's sets.
            width: outer.shape().0[0].next_multiple_of(16) + 8,
            is_periodic: std::array::from_fn(|axis| sides.is_periodic(axis)),
            region,
            outer,
        }
    }

    fn across(&self) -> Shape {
        let [_, rows, planes] = self.outer.shape().0;
        Shape([1, rows, planes])
    }

    pub fn lines(&self) -> usize {
        self.across().len()
    }

    /// Of a field with so many `components`.
    pub fn length(&self, components: usize) -> usize {
        self.lines() * components * self.width + OVERSHOOT
    }

    pub fn line(&self, [_, y, z]: Index) -> usize {
        let [_, first_y, first_z] = self.outer.low;
        self.across().flat([0, y - first_y, z - first_z])
    }

    /// The first node of a `line`, which is one of the halo.
    pub fn line_start(&self, line: usize) -> Index {
        add(self.outer.low, self.across().node(line))
    }

    pub fn column(&self, x: i64) -> usize {
        (x - self.outer.low[0]) as usize
    }

    /// Of a `component` among so many.
    pub fn place(&self, node: Index, component: usize, components: usize) -> usize {
        (self.line(node) * components + component) * self.width + self.column(node[0])
    }

    /// From a node's first component to a `component` of the node at an `offset`.
    pub fn shift(&self, offset: Index, component: usize, components: usize) -> isize {
        let lines = offset[1] + offset[2] * self.across().0[1] as i64;
        ((lines * components as i64 + component as i64) * self.width as i64 + offset[0]) as isize
    }

    fn wrapped(&self, axis: usize, x: i64) -> i64 {
        let (low, high) = (self.region.low[axis], self.region.high[axis]);
        match self.is_periodic[axis] {
            true => low + (x - low).rem_euclid(high - low),
            false => x,
        }
    }

    /// Fills the halo of a `field` along the periodic axes.
    pub fn wrap(&self, field: &mut [f64], components: usize) {
        if self.is_periodic[0] {
            let before = self.outer.low[0]..self.region.low[0];
            for x in before.chain(self.region.high[0]..self.outer.high[0]) {
                let (to, from) = (self.column(x), self.column(self.wrapped(0, x)));
                for line in field.chunks_exact_mut(self.width) {
                    line[to] = line[from];
                }
            }
        }
        let length = components * self.width;
        let lines = self.lines() * usize::from(self.is_periodic[1] || self.is_periodic[2]);
        for line in 0..lines {
            let [x, y, z] = self.line_start(line);
            let from = self.line([x, self.wrapped(1, y), self.wrapped(2, z)]);
            if from != line {
                field.copy_within(from * length..(from + 1) * length, line * length);
            }
        }
    }
}
