//! The error from what the grid cannot tell from its alias.

use super::Solved;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::scene::Scene;
use crate::geometry::sides::{End, Face, Side};
use crate::linalg::vectors::{add_multiple, inner, norm};
use crate::support::error::Result;
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::borrow::Cow;
use std::f64::consts::PI;

/// The shortest waves are picked out by an alternating Gaussian of this width in cells, which is as
/// selective as the blend. It ends at this many cells, and moves by its width.
const FILTER_WIDTH: usize = 5;
const FILTER_REACH: usize = 4 * FILTER_WIDTH;
/// About the filtered values that make one task.
const VALUES_A_TASK: usize = 4096;

/// The field of the shortest waves in all that radiates, relative to the whole field.
/// The source counts only if it `is_sampled` from a function.
pub fn aliasing_error(
    scene: &Scene,
    solved: Solved,
    is_sampled: bool,
    scatterer: &Scatterer,
    workers: Workers,
) -> Result<f64> {
    let mut radiating = match [is_sampled, scatterer.mass.has_medium()] {
        [false, false] => return Ok(0.0),
        [false, true] => Cow::Owned(memory::zeros(solved.source.len())?),
        [true, true] => Cow::Owned(memory::copy(solved.source)?),
        [true, false] => Cow::Borrowed(solved.source),
    };
    if let Cow::Owned(sum) = &mut radiating {
        for field in solved.incident.into_iter().chain([solved.field]) {
            scatterer.mass.add_potential(field, sum, workers)?;
        }
    }
    let grid = &scene.grid;
    let mut squares = 0.0;
    for axis in 0..grid.dim {
        let is_open = |end: End| scene.body.sides.at(Face { axis, end }) == Side::Open;
        let ends_in_zeros = End::BOTH.into_iter().all(is_open);
        squares += shortest_waves(&radiating, grid.shape, axis, ends_in_zeros, workers)?;
    }
    Ok(squares.sqrt() / (scene.diagonal_size() * solved.norm).max(f64::MIN_POSITIVE))
}

/// The squared norm of the part of a field that nearly alternates along an axis. Unless the field
/// `ends_in_zeros`, the nodes near its ends are left out.
fn shortest_waves(
    field: &[C64],
    shape: Shape,
    axis: usize,
    ends_in_zeros: bool,
    workers: Workers,
) -> Result<f64> {
    let tap = |i: usize| {
        let cells = i.abs_diff(FILTER_REACH) as f64 / FILTER_WIDTH as f64;
        C64::from(
            (-1f64).powi(i as i32) * (-cells * cells).exp() / (FILTER_WIDTH as f64 * PI.sqrt()),
        )
    };
    let filter: Vec<C64> = (0..=2 * FILTER_REACH).map(tap).collect();
    let length = shape.0[axis];
    let stride: usize = shape.0[..axis].iter().product();
    let positions = length.div_ceil(FILTER_WIDTH);
    let count = positions * field.len() / (stride * length);
    let group = (VALUES_A_TASK / stride).max(1);
    let sums = workers.map(count.div_ceil(group), |task| {
        let mut filtered = memory::zeros(stride)?;
        let mut sum = 0.0;
        for item in task * group..count.min((task + 1) * group) {
            let centre = item % positions * FILTER_WIDTH;
            let first = centre.saturating_sub(FILTER_REACH);
            let end = length.min(centre + FILTER_REACH + 1);
            if end - first < filter.len() && !ends_in_zeros {
                continue;
            }
            let taps = &filter[first + FILTER_REACH - centre..][..end - first];
            let values = &field[(item / positions * length + first) * stride..];
            if stride == 1 {
                sum += inner(taps, values).norm_sqr();
                continue;
            }
            filtered.fill(ZERO);
            for (&tap, plane) in taps.iter().zip(values.chunks(stride)) {
                add_multiple(&mut filtered, tap, plane);
            }
            sum += norm(&filtered).powi(2);
        }
        Ok(sum)
    })?;
    Ok(FILTER_WIDTH as f64 * sums.iter().sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::workers::Team;

    #[test]
    fn only_an_alternating_wave_is_picked_out() {
        let team = Team::new(1, None);
        let shape = Shape([130, 120, 1]);
        for axis in 0..2 {
            let packet = |phase: f64| -> Vec<C64> {
                let value = |node| {
                    let x: [f64; 3] = shape.position(node);
                    C64::cis(phase * x[axis]) * (-(x[0] * x[0] + x[1] * x[1]) / 200.0).exp()
                };
                shape.nodes().map(value).collect()
            };
            let share = |field: Vec<C64>| {
                shortest_waves(&field, shape, axis, true, team.workers())
                    .unwrap()
                    .sqrt()
                    / norm(&field)
            };
            assert!((share(packet(PI)) - 1.0).abs() < 0.05 && share(packet(1.0)) < 1e-7);
        }
    }
}
