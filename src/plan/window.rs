//! Which nodes a nonlocal row sums over.

use crate::grid::{Index, Shape, add, indices, subtract};
use crate::kernel::profile::sphere_area;
use crate::support::error::Result;
use crate::support::memory;
use std::array::from_fn;

/// A kernel that never ends is summed this many nodes beyond the box, and integrated from there.
const MARGIN: usize = 3;

/// The size of a window, known before anything is allocated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// Every offset whose hat function meets the ball of this radius, in cells.
    Ball(f64),
    /// The whole box and a margin.
    Everywhere,
}

impl Reach {
    /// A kernel much wider than the box is cheaper to treat as one that never ends.
    pub fn of(dim: usize, shape: Shape, cells: f64) -> Self {
        let longest = shape.0.into_iter().max().unwrap_or(1) as f64;
        if cells <= (longest * [4.0, 1.0, 0.5][dim - 1]).max(8.0) { Self::Ball(cells) } else { Self::Everywhere }
    }

    /// How far the nodes of a window stick out of the box.
    pub fn margin(self, dim: usize) -> [usize; 3] {
        let cells = if let Self::Ball(radius) = self { radius.ceil() as usize } else { MARGIN };
        from_fn(|a| if a < dim { cells } else { 0 })
    }

    /// The largest offset between two coupled nodes of the box.
    pub fn bandwidth(self, dim: usize, shape: Shape) -> Index {
        from_fn(|a| if self == Self::Everywhere { shape.0[a] } else { self.margin(dim)[a].min(shape.0[a]) } as i64)
    }

    /// At least the number of entries in a row.
    pub fn row_length(self, dim: usize, shape: Shape) -> f64 {
        match self {
            Self::Ball(radius) => {
                let ball = sphere_area(dim) / dim as f64 * (radius + 1.5 * (dim as f64).sqrt()).powi(dim as i32);
                ball.min((2.0 * radius.ceil() + 1.0).powi(dim as i32))
            }
            Self::Everywhere => shape.padded(self.margin(dim)).len() as f64,
        }
    }
}

/// Consecutive entries of a row, along the first axis.
#[derive(Clone, Copy)]
pub struct Segment {
    /// The first node, relative to the window's anchor.
    pub first: Index,
    pub length: usize,
    /// Where the entries start in the row.
    pub start: usize,
}

/// The layout of a row. Every row has the same length.
pub struct Window {
    pub reach: Reach,
    pub margin: [usize; 3],
    /// One for each line of the window's bounding box; some are empty.
    segments: Vec<Segment>,
    lines: [usize; 2],
    pub length: usize,
}

impl Window {
    pub fn new(dim: usize, shape: Shape, reach: Reach) -> Result<Self> {
        let margin = reach.margin(dim);
        let bounds = if reach == Reach::Everywhere { shape } else { Shape([1; 3]) }.padded(margin);
        memory::require((size_of::<Segment>() * bounds.lines()) as f64, None, 0)?;
        let low = margin.map(|cells| -(cells as i64));
        let (mut segments, mut length) = (memory::with_capacity(bounds.lines())?, 0);
        for line in 0..bounds.lines() {
            let mut segment = Segment { first: add(bounds.line_start(line), low), length: bounds.0[0], start: length };
            if let Reach::Ball(radius) = reach {
                let gap = |j: i64| (j.abs() - 1).max(0).pow(2) as f64;
                let room = radius * radius - gap(segment.first[1]) - gap(segment.first[2]);
                let half = room.max(0.0).sqrt().ceil().min(margin[0] as f64) as usize;
                (segment.first[0], segment.length) = (-(half as i64), if room > 0.0 { 2 * half + 1 } else { 0 });
            }
            length += segment.length;
            segments.push(segment);
        }
        Ok(Self { reach, margin, segments, lines: [bounds.0[1], bounds.0[2]], length })
    }

    /// The node from which the segments of this node's row are measured.
    pub fn anchor(&self, node: Index) -> Index {
        if self.reach == Reach::Everywhere { [0; 3] } else { node }
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> + Clone {
        self.segments.iter().filter(|segment| segment.length > 0)
    }

    /// The offsets of a node's row, in the order of its entries, which is that of the unknowns.
    pub fn offsets(&self, node: Index) -> impl Iterator<Item = Index> + '_ {
        let shift = subtract(self.anchor(node), node);
        self.segments().flat_map(move |segment| {
            let first = add(segment.first, shift);
            indices(first, add(first, [segment.length as i64, 1, 1]))
        })
    }

    /// Where an offset lies in a node's row.
    #[inline]
    pub fn position(&self, node: Index, offset: Index) -> Option<usize> {
        let at = subtract(add(node, offset), self.anchor(node));
        let (y, z) = ((at[1] + self.margin[1] as i64) as usize, (at[2] + self.margin[2] as i64) as usize);
        let segment = (y < self.lines[0] && z < self.lines[1]).then(|| &self.segments[y + self.lines[0] * z])?;
        let along = (at[0] - segment.first[0]) as usize;
        (along < segment.length).then(|| segment.start + along)
    }
}
