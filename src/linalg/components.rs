//! The unknowns that each node has, and their signs under reflections.
//!
//! A field with several components holds one whole box for each, one after the other. A function of
//! the offset then couples each pair of components. It is symmetric, so only the pairs with
//! `row <= column` are held, again one whole box for each.

use crate::support::C64;

/// A vector in 3D, and one scalar.
pub const MOST_COMPONENTS: usize = 4;

/// A value for each pair of components, row by row, with as many columns as there are components.
pub type Block = [crate::support::C64; MOST_COMPONENTS * MOST_COMPONENTS];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Components {
    pub count: usize,
    /// The number of leading components that form a vector. Any other is a scalar.
    pub directed: usize,
}

impl Components {
    pub const SCALAR: Self = Self {
        count: 1,
        directed: 0,
    };

    pub fn vector(dim: usize) -> Self {
        Self {
            count: dim,
            directed: dim,
        }
    }

    /// Appends one scalar component.
    pub fn and_scalar(self) -> Self {
        Self {
            count: self.count + 1,
            ..self
        }
    }

    /// The number of components of the caller's field, which leaves out a solid's pressure.
    pub fn of_field(self) -> usize {
        self.directed.max(1)
    }

    /// The row and the column of each pair that is held, in their order.
    pub fn pairs(self) -> impl Iterator<Item = [usize; 2]> + Clone {
        (0..self.count).flat_map(|column| (0..=column).map(move |row| [row, column]))
    }

    pub fn pair_count(self) -> usize {
        self.count * (self.count + 1) / 2
    }

    /// Every row with every column, in the order of a [`Block`].
    pub fn entries(self) -> impl Iterator<Item = [usize; 2]> + Clone {
        (0..self.count).flat_map(move |row| (0..self.count).map(move |column| [row, column]))
    }

    /// The index in [`Self::pairs`] of this pair, or of its transpose.
    #[inline]
    pub fn pair([row, column]: [usize; 2]) -> usize {
        let last = row.max(column);
        last * (last + 1) / 2 + row.min(column)
    }

    /// Turns `values` whose components follow each other into their mirror image along an `axis`.
    pub fn mirror(self, values: &mut [C64], axis: usize) {
        if axis < self.directed {
            values[axis..]
                .iter_mut()
                .step_by(self.count)
                .for_each(|value| *value = -*value);
        }
    }

    /// 1 if the function that couples a pair is even along an `axis`, and -1 if it is odd. A mirror
    /// across that axis flips only the vector's component along it.
    #[inline]
    pub fn parity(self, [row, column]: [usize; 2], axis: usize) -> f64 {
        let is_odd = axis < self.directed && (row == axis) != (column == axis);
        if is_odd { -1.0 } else { 1.0 }
    }

    /// The sign that turns the held value into a pair's value, at an offset or a wavevector that is
    /// negative along the `mirrored` axes. Swapping the row and the column mirrors all axes.
    #[inline]
    pub fn sign(self, pair: [usize; 2], mirrored: [bool; 3]) -> f64 {
        let is_swapped = pair[0] > pair[1];
        (0..3)
            .filter(|&axis| mirrored[axis] != is_swapped)
            .map(|axis| self.parity(pair, axis))
            .product()
    }
}
