//! Convolution with a kernel that is even along each axis, by zero-padded Fourier transforms.
//!
//! The padded box is the *period*. An even function on it, and its transform too, is held only from
//! 0 to half the period, which is the *half shape*.

mod convolution;
mod transforms;

pub use convolution::Convolution;
pub use transforms::Transforms;

use crate::support::shape::Shape;

/// Lines that are gathered across the first axis at once, so that whole cache lines are used.
const GATHER: usize = 8;

/// A power of two times one of these transforms quickly, and together they leave only small gaps.
const FAST_ODD_PARTS: [usize; 8] = [1, 3, 5, 9, 15, 27, 45, 81];

/// The least even length from `length` on that transforms quickly, or 1 for an unused axis.
pub fn fast_length(length: usize) -> usize {
    if length <= 1 {
        return 1;
    }
    let least_with = |odd: usize| odd * length.div_ceil(odd).max(2).next_power_of_two();
    FAST_ODD_PARTS
        .into_iter()
        .map(least_with)
        .min()
        .unwrap_or(length)
}

/// The shape of the wavenumbers, or offsets, from 0 to half the period.
pub fn half_shape(period: Shape) -> Shape {
    Shape(period.0.map(|n| n / 2 + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_length_is_even_and_has_only_small_factors() {
        assert_eq!(
            [1, 2, 3, 7, 13, 97, 128].map(fast_length),
            [1, 2, 4, 8, 16, 108, 128]
        );
    }
}
