//! Whether values on the nodes are samples of something smooth.

use crate::support::C64;
use crate::support::shape::Shape;

/// The weights of the eighth difference.
const EIGHTH: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];
/// The eighth difference is 35 times the step at a jump, and 14 times each step if a node lies half way.
/// For a wave it is below this many times the largest step from four nodes to a wavelength on.
const LEAST_OF_JUMP: f64 = 12.0;
/// A step below this share of the largest changes nothing that could be asked for.
const NEGLIGIBLE: f64 = 1e-4;

/// The steps beside a jump are below this share of it.
const BESIDE_STEP: f64 = 0.15;

/// Whether the `values`, which are one or more fields of this `shape`, change too fast for the grid.
pub fn is_rough(values: &[C64], shape: Shape) -> bool {
    (0..3).any(|axis| windows(values, shape, axis).any(has_eighth_difference))
}

/// How often they jump along each axis, which the samples of a narrow bump do not.
pub fn count_jumps(values: &[C64], shape: Shape) -> [usize; 3] {
    let is_jump = |window: &[C64; 10]| {
        let step = |i: usize| (window[i + 1] - window[i]).l1_norm();
        step(3).max(step(5)) < BESIDE_STEP * step(4) && has_eighth_difference(*window)
    };
    [0, 1, 2].map(|axis| windows(values, shape, axis).filter(is_jump).count())
}

/// Each ten values along an `axis` whose fifth differs from the sixth. Beyond the grid the last value holds.
fn windows(values: &[C64], shape: Shape, axis: usize) -> impl Iterator<Item = [C64; 10]> {
    let (stride, length) = (shape.0[..axis].iter().product::<usize>(), shape.0[axis]);
    let steps = move || {
        let slabs = values.chunks(stride * length).filter(move |_| length > 1);
        slabs.flat_map(move |slab| {
            let pairs = slab.iter().zip(&slab[stride..]).enumerate();
            pairs.map(move |(place, (here, next))| (slab, place, (next - here).l1_norm()))
        })
    };
    let least = NEGLIGIBLE * steps().fold(0.0, |most, (.., step)| step.max(most));
    steps()
        .filter(move |&(.., step)| step > least)
        .map(move |(slab, place, _)| {
            let at = |i: usize| (place / stride + i).saturating_sub(4).min(length - 1);
            std::array::from_fn(|i| slab[place % stride + stride * at(i)])
        })
}

fn has_eighth_difference(window: [C64; 10]) -> bool {
    let difference = |nine: &[C64]| {
        nine.iter()
            .zip(EIGHTH)
            .map(|(value, c)| value * c)
            .sum::<C64>()
    };
    let steps = window.windows(2).map(|pair| (pair[1] - pair[0]).l1_norm());
    let least = LEAST_OF_JUMP * steps.fold(0.0, f64::max);
    window
        .windows(9)
        .any(|nine| difference(nine).l1_norm() > least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_a_small_jump_from_a_narrow_bump() {
        let shape = Shape([30, 41, 1]);
        let sampled = |square: f64, jump: f64| -> Vec<C64> {
            let value = |[x, y, _]: [f64; 3]| {
                (-(x * x + (y - 0.3).powi(2)) / square).exp() + jump * f64::from(y > 13.2)
            };
            let nodes = shape.nodes();
            nodes
                .map(|node| value(shape.position(node)).into())
                .collect()
        };
        let judged = |values: Vec<C64>| {
            [
                is_rough(&values, shape),
                count_jumps(&values, shape) != [0; 3],
            ]
        };
        assert_eq!(judged(sampled(6.0, 0.0)), [false, false]);
        assert_eq!(judged(sampled(1.0, 0.0)), [true, false]);
        assert_eq!(judged(sampled(6.0, 1e-3)), [true, true]);
    }

    #[test]
    fn a_jump_is_rough_wherever_it_cuts_a_cell() {
        for percent in 0..100 {
            let mut values = [C64::ONE; 21];
            values[..10].fill(C64::ZERO);
            values[10] *= 0.01 * f64::from(percent);
            assert!(is_rough(&values, Shape([21, 1, 1])), "{percent}");
        }
    }
}
