//! The field of one side of a surface, carried on to a node beyond it.
//!
//! Such a *ghost* value is extrapolated along lines from the two nearest nodes of that side, as in the
//! aggregated finite element method (Badia, Verdugo and Martín, arXiv:1709.09122). So a surface adds
//! no unknown, however it cuts the grid, and each face of a crack has ghosts of its own.

use super::Surfaces;
use super::element::{corner_offset, corners_in};
use super::links::Link;
use crate::linalg::stencil::Span;
use crate::support::shape::{Index, add, squared_length, step, subtract};
use smallvec::{SmallVec, smallvec};

/// A ghost lies at most this many cells from the nodes that give its value.
pub const GHOST_REACH: i64 = 2;

/// Nodes with their weights.
pub type Combination = SmallVec<[(Index, f64); 6]>;

impl Surfaces {
    /// Whether steps along the axes lead straight from a `node` by an `offset`, over such links.
    fn leads(&self, node: Index, offset: Index, link: Link) -> bool {
        let by = |axis: usize| {
            let step = step(axis, offset[axis]);
            self.link(node, axis, offset[axis]) >= link
                && self.leads(add(node, step), subtract(offset, step), link)
        };
        offset == [0; 3] || (0..3).filter(|&axis| offset[axis] != 0).any(by)
    }

    /// The offsets of those neighbours of a `ghost` that such links join to some of them, the
    /// `seeds`. No way leads through the ghost's own side, as one would round the tip of a crack.
    fn neighbours(
        &self,
        ghost: Index,
        seeds: impl Iterator<Item = Index>,
        link: Link,
    ) -> SmallVec<[Index; 26]> {
        let mut found: SmallVec<[Index; 26]> = seeds.collect();
        let mut visited = 0;
        while let Some(&offset) = found.get(visited) {
            visited += 1;
            for (axis, sign) in (0..self.geometry.dim()).flat_map(|axis| [(axis, -1), (axis, 1)]) {
                let next = add(offset, step(axis, sign));
                let is_new = next[axis].abs() <= 1 && next != [0; 3] && !found.contains(&next);
                if is_new
                    && self.link(add(ghost, offset), axis, sign) >= link
                    && !(squared_length(next) == 1.0 && self.leads(ghost, next, link))
                {
                    found.push(next);
                }
            }
        }
        found
    }

    /// The value at a `corner` of the element from the node `first`, for the side that such links
    /// join to the corners `seeds`. It is exact for linear fields. `None` if that side is too thin.
    pub fn ghost(&self, first: Index, corner: usize, seeds: u8, link: Link) -> Option<Combination> {
        let ghost = add(first, corner_offset(corner));
        if seeds >> corner & 1 == 1 {
            return Some(smallvec![(ghost, 1.0)]);
        }
        let seeds =
            corners_in(seeds).map(|seed| subtract(corner_offset(seed), corner_offset(corner)));
        let neighbours = self.neighbours(ghost, seeds, link);
        let line =
            |offset: Index| [1, GHOST_REACH].map(|cells| add(ghost, offset.map(|c| c * cells)));
        let is_usable = |offset: &Index| {
            // A body within the grid must change no row beyond it.
            let [near, far] =
                line(*offset).map(|node| self.geometry.sites.is_beyond_open_side(node));
            neighbours.contains(offset)
                && (near || !far)
                && self.leads(line(*offset)[0], *offset, link)
        };
        (1..=3).find_map(|length| {
            let offsets = Span::cube(self.geometry.dim(), 1, false).offsets();
            let shortest = offsets.filter(|&offset| squared_length(offset) == f64::from(length));
            let lines: SmallVec<[[Index; 2]; 4]> = shortest.filter(is_usable).map(line).collect();
            let share = (lines.len() as f64).recip();
            let terms = lines
                .iter()
                .flat_map(|&[near, far]| [(near, 2.0 * share), (far, -share)]);
            (!lines.is_empty()).then(|| terms.collect())
        })
    }
}
