//! A kernel's values along straight lines.

use crate::geometry::grid::Grid;
use crate::geometry::layer::pairs::Pairs;
use crate::physics::kernel::analytic::Analytic;
use crate::support::error::Result;
use crate::support::shape::{indices, squared_length};
use crate::support::{C64, ZERO};
use std::array::from_fn;

/// Unit vectors along the axes and the diagonals, one of each opposite pair.
pub fn directions(dim: usize) -> Vec<[f64; 3]> {
    let low = from_fn(|axis| if axis < dim { -1 } else { 0 });
    let end = from_fn(|axis| if axis < dim { 2 } else { 1 });
    let steps = indices(low, end).filter(|&step| step > [0; 3]);
    steps
        .map(|step| step.map(|c| c as f64 / squared_length(step).sqrt()))
        .collect()
}

/// The kernel between the points `centre -+ r direction / 2`.
pub fn along_ray(
    kernel: &Analytic,
    grid: &Grid,
    radii: &[f64],
    direction: [C64; 3],
    centre: [C64; 3],
) -> Result<Vec<C64>> {
    let mut pairs = Pairs::default();
    let squared: C64 = direction.iter().map(|c| c * c).sum();
    for &r in radii {
        pairs.squared_distance.push(squared * (r * r));
        for (end, half) in pairs.ends.iter_mut().zip([-0.5, 0.5]) {
            for axis in 0..3 {
                end[axis].push(centre[axis] + direction[axis] * (half * r));
            }
        }
    }
    let mut values = vec![ZERO; radii.len()];
    kernel.evaluate(grid, &mut pairs, &mut values)?;
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_has_thirteen_lines_through_its_centre() {
        assert_eq!([1, 2, 3].map(|dim| directions(dim).len()), [1, 4, 13]);
    }
}
