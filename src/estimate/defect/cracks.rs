//! The defect of a crack. Bonds break whole, so the grid moves a crack's faces to midway between
//! the nodes, and makes its length uncertain by a part of a cell. Both errors are of first order.
//! The nodes' volumes take away most of the first, and a local kernel's corners most of the second.

use super::surfaces::{LEFT_BY_VOLUMES, sideways};
use super::{Resistance, level_at};
use crate::discretise::elements::corners::softenings;
use crate::discretise::scene::Scene;
use crate::geometry::grid::Grid;
use crate::support::error::Result;
use crate::support::shape::{Index, add, indices, squared_length, step, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, I, memory};

// Both shares are fitted to the exact far fields of straight cracks in the local limit.
/// The share of a bond's force by which a tip is uncertain.
const TIP: f64 = 0.32;
/// The share of the rigidity along a slanted crack that its staircase loses.
const STAIRCASE: f64 = 0.5;
/// The cells along a crack at which its errors of second order would equal those of the first.
const SECOND_ORDER: f64 = 1.0;
/// Above this alignment, the other axes run along the crack.
const ALIGNED: f64 = 0.99;

/// The broken bond from `node` to its next neighbour along `axis`.
struct BrokenBond {
    node: Index,
    axis: usize,
    /// How far the crack lies beyond the middle of the bond, in cells.
    displacement: f64,
    /// The squared component of the crack's unit normal along the bond.
    alignment: f64,
    /// The shares of the errors of its faces and of a tip that the method leaves.
    of_faces: f64,
    of_tip: f64,
}

pub struct CrackDefect {
    /// Sorted by node and axis.
    cuts: Vec<BrokenBond>,
    /// The kernel's root mean square radius in cells. A wider kernel blunts a tip and smooths a
    /// staircase.
    width: f64,
    /// By how many cells of material each face is softer than the kernel would make it.
    softening: f64,
}

impl CrackDefect {
    pub fn new(scene: &Scene, width: f64, softening: f64, workers: Workers) -> Result<Self> {
        let grid = &scene.grid;
        let corners = scene
            .is_local
            .then(|| softenings(scene, workers))
            .transpose()?;
        let is_softened = |node: Index| {
            let mut around = indices(add(node, [-2, -2, 0]), add(node, [3, 3, 1]));
            corners
                .as_ref()
                .is_some_and(|all| around.any(|first| all.contains_key(&first)))
        };
        let mut cuts = Vec::new();
        for piece in &scene.cracks {
            // What is of second order is smaller by about the number of cells along the crack.
            let second_order =
                (SECOND_ORDER / squared_length(subtract(piece.high, piece.low)).sqrt()).min(1.0);
            let of_faces = match (scene.is_local, scene.body.has_volumes) {
                (true, _) => second_order.min(LEFT_BY_VOLUMES),
                (_, true) => LEFT_BY_VOLUMES,
                _ => 1.0,
            };
            let low = piece.low.map(|c| (c - 1).max(0));
            let high = std::array::from_fn(|a| (piece.high[a] + 1).min(grid.shape.0[a] as i64));
            for node in indices(low, high).filter(|&node| piece.is_near(node, 1)) {
                for axis in 0..grid.dim {
                    let next = add(node, step(axis, 1));
                    if let Some(at) = piece
                        .crossing(node, next)
                        .filter(|_| grid.shape.contains(next))
                    {
                        let displacement = at - 0.5;
                        memory::reserve(&mut cuts, 1)?;
                        cuts.push(BrokenBond {
                            node,
                            axis,
                            displacement,
                            alignment: piece.alignment(axis),
                            of_faces,
                            of_tip: if is_softened(node) { second_order } else { 1.0 },
                        });
                    }
                }
            }
            workers.checkpoint()?;
        }
        cuts.sort_unstable_by_key(|cut| (cut.node, cut.axis));
        cuts.dedup_by_key(|cut| (cut.node, cut.axis));
        Ok(Self {
            cuts,
            width,
            softening,
        })
    }

    /// Whether the bond between two nearest neighbours is broken.
    fn is_cut(&self, from: Index, to: Index) -> bool {
        let axis = (0..3).find(|&a| from[a] != to[a]).unwrap_or(0);
        let key = |cut: &BrokenBond| (cut.node, cut.axis);
        let found = self.cuts.binary_search_by_key(&(from.min(to), axis), key);
        found.is_ok()
    }

    /// In how many ways three whole bonds lead round this one. There is one at a tip or an edge of
    /// the crack.
    fn detours(&self, cut: &BrokenBond, dim: usize) -> usize {
        let next = add(cut.node, step(cut.axis, 1));
        let is_open = |&side: &Index| {
            let path = [cut.node, add(cut.node, side), add(next, side), next];
            path.windows(2).all(|ends| !self.is_cut(ends[0], ends[1]))
        };
        sideways(dim, cut.axis).filter(is_open).count()
    }

    /// The neighbours across `axis` that a node is still joined to.
    fn joined(&self, node: Index, axis: usize, grid: &Grid) -> impl Iterator<Item = Index> {
        let beside = sideways(grid.dim, axis).map(move |side| add(node, side));
        beside.filter(move |&other| grid.shape.contains(other) && !self.is_cut(node, other))
    }

    pub(super) fn add_defect(
        &self,
        scene: &Scene,
        resistance: Resistance,
        total: &[C64],
        defect: &mut [C64],
    ) {
        let grid = &scene.grid;
        let field = |node: Index| total[grid.shape.flat(node)];
        let mut push = |node: Index, force: C64| defect[grid.shape.flat(node)] += force;
        // The signs of these two errors are unknown. A quarter turn keeps them from cancelling the
        // others.
        let tip = I * TIP / (1.0 + self.width * self.width);
        let staircase = I * STAIRCASE / (1.0 + 2.0 * self.width * self.width);
        for cut in &self.cuts {
            let ends = [cut.node, add(cut.node, step(cut.axis, 1))];
            let pull = |node: Index, other: Index| {
                resistance.within_surface(cut.axis, subtract(other, node))
                    * (field(other) - field(node))
            };
            let opening = resistance.along(cut.axis) * (field(ends[0]) - field(ends[1]));
            let closing = tip * cut.of_tip * self.detours(cut, grid.dim) as f64 * opening;
            let roughness =
                staircase * cut.of_faces * (cut.alignment * (1.0 - cut.alignment)).sqrt()
                    + 0.5 * self.softening * cut.alignment;
            let mut along_crack = C64::default();
            for node in ends {
                for other in self.joined(node, cut.axis, grid) {
                    push(node, roughness * pull(node, other));
                    push(other, roughness * pull(other, node));
                    if cut.alignment > ALIGNED {
                        along_crack += 0.5 * pull(node, other);
                    }
                }
            }
            // One cell gains the volume that the other loses, with its mass and its rigidity along
            // the crack.
            let volume = cut.of_faces * cut.displacement * cut.alignment;
            for (node, sign) in ends.into_iter().zip([1.0, -1.0]) {
                let of_volume = level_at(scene, node) * field(node) + along_crack;
                push(node, sign * (closing + volume * of_volume));
            }
        }
    }
}
