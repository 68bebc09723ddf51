//! An *element* is the cube between neighbouring nodes. Surfaces cut it into *pieces*, which are
//! found from the paths along its edges, as marching cubes finds them.
//!
//! An element has three axes in every dimension, and does not vary along the unused ones. Its
//! points run from 0 to 1, and the bits of a corner's number are its coordinates.

use super::geometry::{Cause, Crossing, Geometry, Matter, Path, Stretch, point_of};
use super::links::Link;
use super::measure;
use crate::model::shape::Vector;
use crate::support::shape::{Index, add};
use std::array::from_fn;

/// Two crossings may lie on one smooth surface if the cosine between their normals is above this.
const SAME_SIDE: f64 = 0.1;

pub fn corner_offset(corner: usize) -> Index {
    from_fn(|axis| (corner >> axis & 1) as i64)
}

/// The corners whose bits are set in a `mask`.
pub fn corners_in(mask: u8) -> impl Iterator<Item = usize> + Clone {
    (0..8).filter(move |corner| mask >> corner & 1 == 1)
}

/// The multilinear function that is 1 at one `corner` and 0 at the others, at a `point`. It is
/// differentiated along the axes whose bits are set in `derivative`.
pub fn hat(dim: usize, corner: usize, point: Vector, derivative: usize) -> f64 {
    let along = |axis: usize| match [corner, derivative].map(|bits| bits >> axis & 1 == 1) {
        [true, true] => 1.0,
        [false, true] => -1.0,
        [true, false] => point[axis],
        [false, false] => 1.0 - point[axis],
    };
    (0..dim).map(along).product()
}

/// Sets that are merged, each known by its least member.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn of(&self, member: usize) -> usize {
        self.0[member]
    }

    pub fn merge(&mut self, first: usize, second: usize) {
        let [a, b] = [self.0[first], self.0[second]];
        if a != b {
            let later = self.0.iter_mut().filter(|set| **set == a.max(b));
            later.for_each(|set| *set = a.min(b));
        }
    }
}

/// The part of an edge that lies in one piece.
pub(super) struct Segment {
    /// The corner at which its edge starts, and that edge's axis.
    pub corner: usize,
    pub axis: usize,
    pub start: f64,
    /// The next segment follows it, unless its cause is `None`.
    pub end: Crossing,
    pub link: Link,
    pub matter: Matter,
    pub piece: usize,
}

impl Segment {
    pub fn point(&self, at: f64) -> Vector {
        point_of(corner_offset(self.corner)) + at * Vector::AXES[self.axis]
    }

    pub fn is_last(&self) -> bool {
        self.end.at == 1.0
    }

    fn corners(&self) -> u8 {
        u8::from(self.start == 0.0) << self.corner
            | u8::from(self.is_last()) << (self.corner | 1 << self.axis)
    }
}

pub struct Piece {
    pub matter: Matter,
    pub volume: f64,
    pub centroid: Vector,
    /// A bit for each corner that lies in it, along the used axes.
    pub corners: u8,
    /// The first piece that it hangs together with: smoothly, and by any material.
    pub side: usize,
    pub host: usize,
}

/// Where a piece is bonded to another.
pub struct Facet {
    pub pieces: [usize; 2],
    /// The integral of the normal that points out of the first.
    pub area: Vector,
    pub centre: Vector,
}

/// A crack or a thin void that ends within a piece.
#[derive(Clone, Copy)]
pub struct Tip {
    pub piece: usize,
    pub point: Vector,
    pub normal: Vector,
}

pub struct Element {
    pub pieces: Vec<Piece>,
    pub facets: Vec<Facet>,
    pub tip: Option<Tip>,
    /// More than the medium changes within it.
    pub changes_bonds: bool,
    /// A shape or a crack puts a sharp surface into it.
    pub is_sharp: bool,
}

/// The segments of all twelve edges, unless each edge is a single one.
fn segments(geometry: &Geometry, first: Index) -> Option<Vec<Segment>> {
    let corners = 1 << geometry.dim();
    let point = |corner: usize| point_of(add(first, corner_offset(corner)));
    let matters: [Option<Matter>; 8] =
        from_fn(|corner| (corner < corners).then(|| geometry.matter(point(corner))));
    let mut paths: Vec<(usize, usize, Path)> = Vec::with_capacity(12);
    for (corner, axis) in (0..24)
        .map(|edge| (edge / 3, edge % 3))
        .filter(|(corner, axis)| corner >> axis & 1 == 0)
    {
        let ends = [corner, corner | 1 << axis].map(|end| end % corners);
        let twin = paths
            .iter()
            .find(|(other, along, _)| (*other, *along) == (ends[0], axis));
        let path = match twin {
            Some((.., path)) => path.clone(),
            None => geometry.path(ends.map(point), [matters[ends[0]]?, matters[ends[1]]?]),
        };
        paths.push((corner, axis, path));
    }
    if paths.iter().all(|(.., path)| path.len() == 1) {
        return None;
    }
    let mut segments = Vec::with_capacity(24);
    for (corner, axis, path) in paths {
        let mut start = 0.0;
        for stretch in path {
            let Stretch { end, matter, link } = stretch;
            segments.push(Segment {
                corner,
                axis,
                start,
                end,
                link,
                matter,
                piece: 0,
            });
            start = end.at;
        }
    }
    Some(segments)
}

/// Which segments lie in one piece: those that share a corner, and those of one matter that bound
/// another piece on the same side.
fn joined(geometry: &Geometry, first: Index, segments: &[Segment]) -> Sets {
    let mut sets = Sets::new(segments.len());
    let mut at_corner = [None; 8];
    // A segment, the next one along its edge in either direction, and the crossing from one to that.
    let mut steps = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        for corner in corners_in(segment.corners()) {
            sets.merge(*at_corner[corner].get_or_insert(index), index);
        }
        if !segment.is_last() {
            let (normal, link) = (segment.end.normal, segment.link);
            steps.extend([
                (index, index + 1, normal, link),
                (index + 1, index, -normal, link),
            ]);
        }
    }
    let used = geometry.used_axes();
    let middle = |index: usize| {
        let segment = &segments[index];
        point_of(first) + used * segment.point(0.5 * (segment.start + segment.end.at))
    };
    let mut is_changing = true;
    while std::mem::take(&mut is_changing) {
        for (i, &(from, to, normal, link)) in steps.iter().enumerate() {
            for &(other_from, other_to, other_normal, other_link) in &steps[..i] {
                let is_candidate = sets.of(from) == sets.of(other_from)
                    && sets.of(to) != sets.of(other_to)
                    && normal.dot(other_normal) > SAME_SIDE
                    && geometry.are_same([to, other_to].map(|index| segments[index].matter));
                // Along a void, a crack or a slot may part the two.
                if is_candidate
                    && (link.min(other_link) > Link::Broken
                        || segments[to].matter.site.is_void()
                        || geometry.between([to, other_to].map(middle)).len() == 1)
                {
                    sets.merge(to, other_to);
                    is_changing = true;
                }
            }
        }
    }
    sets
}

impl Element {
    /// The element whose lowest corner is the node `first`, if a surface crosses one of its edges.
    pub fn new(geometry: &Geometry, first: Index) -> Option<Self> {
        let first = geometry.sites.wrapped(first);
        let mut segments = segments(geometry, first)?;
        let sets = joined(geometry, first, &segments);
        let mut pieces: Vec<Piece> = Vec::new();
        for index in 0..segments.len() {
            if sets.of(index) == index {
                segments[index].piece = pieces.len();
                pieces.push(Piece {
                    matter: segments[index].matter,
                    volume: 0.0,
                    centroid: Vector::ZERO,
                    corners: 0,
                    side: 0,
                    host: 0,
                });
            }
            segments[index].piece = segments[sets.of(index)].piece;
            let used = ((1u16 << (1 << geometry.dim())) - 1) as u8;
            pieces[segments[index].piece].corners |= segments[index].corners() & used;
        }
        let facets = measure::pieces(&segments, &mut pieces);
        let mut element = Self {
            pieces,
            facets,
            tip: None,
            changes_bonds: false,
            is_sharp: false,
        };
        element.relate(&segments);
        Some(element)
    }

    /// Finds how the pieces hang together.
    fn relate(&mut self, segments: &[Segment]) {
        let [mut sides, mut hosts] = [0; 2].map(|_| Sets::new(self.pieces.len()));
        for (index, here) in segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| !segment.is_last())
        {
            let next = &segments[index + 1];
            let link = here.link;
            if link == Link::Smooth {
                sides.merge(here.piece, next.piece);
            }
            if link > Link::Broken {
                hosts.merge(here.piece, next.piece);
            }
            let materials = [here, next].map(|segment| segment.matter.of_stiffness.material);
            self.changes_bonds |= link < Link::Smooth || materials[0] != materials[1];
            self.is_sharp |= link < Link::Smooth && here.end.cause != Cause::Cell;
            let beyond = match next.matter.site.is_void() && !next.is_last() {
                true => &segments[index + 2],
                false => next,
            };
            if link == Link::Broken && beyond.piece == here.piece && here.matter.site.is_live() {
                self.tip = Some(Tip {
                    piece: here.piece,
                    point: here.point(0.5 * (here.end.at + beyond.start)),
                    normal: here.end.normal,
                });
            }
        }
        for (index, piece) in self.pieces.iter_mut().enumerate() {
            (piece.side, piece.host) = (sides.of(index), hosts.of(index));
        }
    }

    /// The corners of the pieces that are `chosen`.
    pub fn corners(&self, chosen: impl Fn(&Piece) -> bool) -> u8 {
        let pieces = self.pieces.iter().filter(|piece| chosen(piece));
        pieces.fold(0, |corners, piece| corners | piece.corners)
    }

    /// The volume and the centroid of the pieces on one `side`.
    pub fn measure(&self, side: usize) -> (f64, Vector) {
        let pieces = || self.pieces.iter().filter(|piece| piece.side == side);
        let volume: f64 = pieces().map(|piece| piece.volume).sum();
        let centroid = pieces()
            .map(|piece| piece.volume / volume * piece.centroid)
            .sum();
        (volume, centroid)
    }

    /// The sides that are no voids.
    pub fn sides(&self) -> impl Iterator<Item = usize> + '_ {
        let is_first = |&index: &usize| {
            self.pieces[index].side == index && !self.pieces[index].matter.site.is_void()
        };
        (0..self.pieces.len()).filter(is_first)
    }
}
