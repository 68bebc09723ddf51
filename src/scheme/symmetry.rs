//! Which rows and which bonds are equal, by translation, mirrors and swaps of axes.

use super::bond::{Bond, Recipe};
use crate::grid::{Index, Shape};
use crate::layer::Layer;
use crate::plan::window::Reach;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_4, FRAC_PI_6};

#[derive(Clone, Copy)]
pub struct Symmetry {
    shape: Shape,
    layer: Layer,
    radial: bool,
    correction_cells: i64,
    /// How far a row looks from its node, in half cells, if that is bounded.
    row_range: Option<i64>,
    /// Pairs of axes that can be swapped, in an order that sorts.
    swaps: [Option<[usize; 2]>; 4],
}

/// A node, as the image of one in the positive orthant.
#[derive(Clone, Copy)]
pub struct Image {
    pub mirrored: [bool; 3],
    /// The node whose row this one shares.
    pub original: Index,
}

impl Image {
    pub fn offset(&self, offset: Index) -> Index {
        from_fn(|a| if self.mirrored[a] { -offset[a] } else { offset[a] })
    }
}

impl Symmetry {
    pub fn new(recipe: &Recipe, shape: Shape, reach: Reach) -> Self {
        let (layer, correction_cells) = (recipe.layer, recipe.correction_cells());
        let alike = |[a, b]: [usize; 2]| {
            (b < layer.dim && shape.0[a] == shape.0[b] && layer.ramps[a] == layer.ramps[b]).then_some([a, b])
        };
        let row_range = (reach != Reach::Everywhere).then(|| (2 * reach.margin(1)[0] as i64).max(correction_cells) + 1);
        let swaps = [[0, 1], [0, 2], [1, 2], [0, 1]].map(alike);
        Self { shape, layer, radial: recipe.radial, correction_cells, row_range, swaps }
    }

    /// Moves a doubled position to the centre along each axis on which the stretching is out of `range`.
    /// Also returns whether the kernel is even along each axis there.
    fn recentred(&self, position: Index, range: Index) -> (Index, bool) {
        let sides: Index = from_fn(|a| position[a].abs() + range[a]);
        let plain = self.layer.is_polar() && self.layer.is_plain(sides);
        let free = |a: usize| plain || !self.layer.is_polar() && 0.5 * sides[a] as f64 <= self.layer.ramps[a].start;
        (from_fn(|a| if free(a) { position[a] & 1 } else { position[a] }), plain || !self.layer.is_polar())
    }

    #[inline]
    pub fn image(&self, node: Index) -> Image {
        if !self.radial {
            return Image { mirrored: [false; 3], original: node };
        }
        let centred = self.shape.centred(node);
        let positive = centred.map(i64::abs);
        let original = self.row_range.map_or(positive, |range| self.recentred(positive, [range; 3]).0);
        Image { mirrored: centred.map(|c| c < 0), original: self.shape.uncentred(original) }
    }

    /// The bond that stands for all with the same coefficient.
    pub fn canonical(&self, bond: Bond) -> Bond {
        let reversed = Bond { offset: bond.offset.map(|c| -c), ..bond };
        if !self.radial {
            return bond.max(reversed);
        }
        let least = if bond.corrected_axes().is_some() { self.correction_cells } else { 0 };
        let (midpoint, even) = self.recentred(bond.midpoint, bond.offset.map(|c| (c.abs() + 1).max(least)));
        let upright = |offset: Index| {
            let mut axes: [(i64, i64); 3] = from_fn(|a| match midpoint[a] {
                _ if even || midpoint[a] == 0 => (midpoint[a].abs(), offset[a].abs()),
                position => (position.abs(), offset[a] * position.signum()),
            });
            for [a, b] in self.swaps.into_iter().flatten() {
                if axes[a] < axes[b] {
                    axes.swap(a, b);
                }
            }
            Bond { midpoint: axes.map(|axis| axis.0), offset: axes.map(|axis| axis.1) }
        };
        if even { upright(bond.offset) } else { upright(bond.offset).max(upright(reversed.offset)) }
    }

    /// For a Cartesian layer: the doubled midpoint and the offset that stand for all equal ones along an axis.
    pub fn along_axis(&self, axis: usize, midpoint: i64, offset: i64) -> [i64; 2] {
        let range = (offset.abs() + 1).max(if offset.abs() <= 1 { self.correction_cells } else { 0 });
        [self.recentred([midpoint; 3], [range; 3]).0[axis].abs(), offset.abs()]
    }

    /// A bond as seen from each of its ends: the node, and the offset to the other end.
    pub fn ends(&self, bond: Bond) -> [(Index, Index); 2] {
        [1, -1].map(|sign| {
            let offset = bond.offset.map(|c| sign * c);
            (self.shape.uncentred(from_fn(|a| bond.midpoint[a] - offset[a])), offset)
        })
    }

    /// At least the number of different rows, without visiting the nodes.
    pub fn distinct_rows(&self) -> f64 {
        let nodes = self.shape.len() as f64;
        if !self.radial {
            return nodes;
        }
        let half = |a: usize| self.shape.0[a].div_ceil(2) as f64;
        let plain = |a: usize| {
            self.row_range.map_or(0.0, |range| (self.layer.ramps[a].start - 0.5 * range as f64 - 1.0).max(0.0))
        };
        let dim = self.layer.dim;
        if self.layer.is_polar() {
            let orthant = |radius: f64| [1.0, FRAC_PI_4, FRAC_PI_6][dim - 1] * radius.max(0.0).powi(dim as i32);
            let inner = plain(0) - self.row_range.map_or(0.0, |range| 0.4 * range as f64);
            return (orthant(self.layer.ramps[0].wall() + 1.0) - orthant(inner)).min((0..dim).map(half).product());
        }
        (0..dim).map(|a| (half(a) - plain(a)).max(1.0)).product()
    }
}
