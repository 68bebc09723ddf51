//! The volume that each node stands for, in cells.
//!
//! A node belongs to the one side of a surface on which it lies. In a cut element, each side has more
//! or less than the cells of its corners would give it. That surplus goes to the side's nodes with
//! the weights of its multilinear field, ghosts included. So the nodes of each side integrate linear
//! functions over it exactly, and a surface between two cells changes nothing.
//!
//! A piece with no field of its own, such as a thin layer, *rides* on the nodes around it.

use super::Surfaces;
use super::element::{Element, Piece, corner_offset, corners_in, hat};
use super::geometry::{Matter, point_of};
use super::links::Link;
use crate::discretise::material::sites::Sites;
use crate::model::shape::Vector;
use crate::support::shape::{Index, add};

/// A volume that a node gains.
pub enum Gain {
    /// On its own side.
    Own(f64),
    /// By so much the node's own matter falls short of its part of the element.
    Shortfall(f64),
    /// Of other matter, which on the node's side takes the place of as much of its own.
    Rider {
        matter: Matter,
        volume: f64,
        is_on_side: bool,
    },
}

/// Volumes of material between voids or cracks, in cells.
#[derive(Clone, Copy, Default)]
pub struct TooThin {
    /// No node can stand for it.
    pub lost: f64,
    /// It has nodes, but no two across itself.
    pub walls: f64,
}

impl std::ops::AddAssign for TooThin {
    fn add_assign(&mut self, other: Self) {
        self.lost += other.lost;
        self.walls += other.walls;
    }
}

impl Surfaces {
    /// Returns whether the side has all of its ghosts.
    fn add_surplus(
        &self,
        first: Index,
        element: &Element,
        side: usize,
        gain: &mut dyn FnMut(Index, Gain),
    ) -> bool {
        let mut has_ghosts = true;
        let (dim, centre) = (self.geometry.dim(), Vector::splat(0.5));
        let seeds = element.corners(|piece| piece.side == side);
        let (mut surplus, centroid) = element.measure(side);
        let mut moment = surplus * (centroid - centre);
        let quarter = 0.5f64.powi(dim as i32);
        for corner in corners_in(seeds) {
            surplus -= quarter;
            moment -= quarter * 0.5 * (point_of(corner_offset(corner)) - centre);
        }
        for corner in 0..1 << dim {
            let by_slope = (0..dim).map(|axis| moment[axis] * hat(dim, corner, centre, 1 << axis));
            let volume = quarter * surplus + by_slope.sum::<f64>();
            let evenly = || {
                has_ghosts = false;
                let share = f64::from(seeds.count_ones()).recip();
                corners_in(seeds)
                    .map(|seed| (add(first, corner_offset(seed)), share))
                    .collect()
            };
            for (node, weight) in self
                .ghost(first, corner, seeds, Link::Smooth)
                .unwrap_or_else(evenly)
            {
                gain(node, Gain::Own(weight * volume));
            }
        }
        has_ghosts
    }

    /// Whether a `side` with nodes is too thin for ghosts, even with all that it is bonded to.
    fn is_wall(&self, first: Index, element: &Element, side: usize) -> bool {
        let Piece { host, matter, .. } = element.pieces[side];
        let seeds = element.corners(|piece| piece.host == host);
        let lacks_ghost = |corner: usize| self.ghost(first, corner, seeds, Link::Bonded).is_none();
        matter.site.is_live() && (0..1 << self.geometry.dim()).any(lacks_ghost)
    }

    /// Hands `gain` what the nodes get from the `element` that starts at the node `first`. Returns what
    /// is too thin for them.
    pub(super) fn share_out(
        &self,
        first: Index,
        element: &Element,
        gain: &mut dyn FnMut(Index, Gain),
    ) -> TooThin {
        let mut thin = TooThin::default();
        let dim = self.geometry.dim();
        let Sites { grid, sides, .. } = &self.geometry.sites;
        let last = add(first, corner_offset((1 << dim) - 1));
        if sides.are_all_open()
            && ![first, last]
                .iter()
                .all(|&corner| grid.shape.contains(corner))
        {
            return thin;
        }
        let of_side = |side: usize| element.corners(|piece| piece.side == side);
        for side in element
            .sides()
            .filter(|&side| element.is_sharp && of_side(side) != 0)
        {
            if !self.add_surplus(first, element, side, gain) && self.is_wall(first, element, side) {
                thin.walls += element.measure(side).0;
            }
        }
        for piece in element
            .pieces
            .iter()
            .filter(|piece| !piece.matter.site.is_void())
        {
            let is_on_side = of_side(piece.side) != 0;
            let is_carrier = |other: &Piece| match is_on_side {
                true => other.side == piece.side,
                false => other.host == piece.host && other.matter.site.is_live(),
            };
            let carriers = corners_in(element.corners(is_carrier) & !piece.corners);
            let volume =
                piece.volume - f64::from(piece.corners.count_ones()) * 0.5f64.powi(dim as i32);
            let weight = |corner: usize| hat(dim, corner, piece.centroid, 0).max(f64::EPSILON);
            let total: f64 = carriers.clone().map(weight).sum();
            thin.lost +=
                volume * f64::from(!is_on_side && total == 0.0 && piece.matter.site.is_live());
            for corner in corners_in(piece.corners).filter(|_| volume < 0.0) {
                let share = -volume / f64::from(piece.corners.count_ones());
                gain(add(first, corner_offset(corner)), Gain::Shortfall(share));
            }
            for corner in carriers.filter(|_| volume > 0.0) {
                let (matter, volume) = (piece.matter, volume * weight(corner) / total);
                gain(
                    add(first, corner_offset(corner)),
                    Gain::Rider {
                        matter,
                        volume,
                        is_on_side,
                    },
                );
            }
        }
        thin
    }
}
