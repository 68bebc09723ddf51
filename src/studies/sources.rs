//! The model's sources on the nodes.

use super::points::Points;
use crate::discretise::material::body::Body;
use crate::geometry::grid::{Grid, norm};
use crate::model::source::Source;
use crate::support::C64;
use crate::support::error::{Result, ensure, finite_field};
use crate::support::shape::{Index, indices};
use crate::support::workers::Workers;
use std::array::from_fn;
use std::f64::consts::PI;

/// A Gaussian has fallen below rounding at this many widths.
const REACH: f64 = 6.0;

/// Adds a value to each component of `f` at a `place`, in proportion to the `amplitudes`.
fn add_at(f: &mut [C64], place: usize, value: C64, amplitudes: &[C64]) {
    let nodes = f.len() / amplitudes.len();
    for (component, amplitude) in f.chunks_mut(nodes).zip(amplitudes) {
        component[place] += value * amplitude;
    }
}

/// Adds a point source with one amplitude for each component.
pub fn add_point(
    points: &Points,
    position: &[f64],
    amplitudes: &[C64],
    f: &mut [C64],
) -> Result<()> {
    for (place, weight) in points.weights(position)? {
        add_at(f, place, weight.conj() / points.volume(place), amplitudes);
    }
    Ok(())
}

/// The nodes that a Gaussian reaches, which along a periodic axis may lie in other periods.
fn reached(body: &Body, centre: [f64; 3], width: f64) -> Result<[Index; 2]> {
    let Grid { dim, shape, h, .. } = body.grid;
    ensure!(
        width >= h,
        Refused,
        "a Gaussian source has the width {width:?}, which is less than h = {h:?}: use a point \
         source, or a smaller h"
    );
    let is_periodic = |axis: usize| axis < dim && body.sides.is_periodic(axis);
    ensure!(
        (0..dim).all(|axis| !is_periodic(axis) || width <= h * shape.0[axis] as f64),
        Refused,
        "a Gaussian source has the width {width:?}, which is more than a period: give it as a \
         function"
    );
    Ok([-1.0, 1.0].map(|side| {
        from_fn(
            |axis| match (centre[axis] + side * REACH * width / h).ceil() as i64 {
                cell if is_periodic(axis) => cell,
                cell => cell.clamp(0, shape.end()[axis]),
            },
        )
    }))
}

/// Adds the `sources` to `f`, which has all components of a field.
pub fn add_all(
    sources: &[Source],
    points: &Points,
    body: &Body,
    f: &mut [C64],
    workers: Workers,
) -> Result<()> {
    let grid = &body.grid;
    for (index, source) in sources.iter().enumerate() {
        workers.checkpoint()?;
        ensure!(
            source.components() * grid.shape.len() == f.len(),
            Refused,
            "source {index} has {} components, and the field {}: give it one for each",
            source.components(),
            f.len() / grid.shape.len()
        );
        if let Source::Gaussian { centre, .. } = source {
            ensure!(
                !points.weights(centre)?.is_empty(),
                Refused,
                "source {index} is at {centre:?}, in a void or a fixed obstacle, where it does \
                 nothing: move it into the material"
            );
        }
        match source {
            Source::Function(function) => {
                let samples = function.on(grid)?;
                finite_field("the source function's values", &samples)?;
                f.iter_mut()
                    .zip(&*samples)
                    .for_each(|(f, value)| *f += value);
            }
            Source::Gaussian {
                centre,
                width: 0.0,
                amplitudes,
            } => add_point(points, centre, amplitudes, f)?,
            Source::Gaussian {
                centre,
                width,
                amplitudes,
            } => {
                let centre = points.locate(centre)?;
                let [low, high] = reached(body, centre, *width)?;
                let peak = (PI.sqrt() * width).powi(-(grid.dim as i32));
                for (step, node) in indices(low, high).enumerate() {
                    workers.checkpoint_at(step)?;
                    let widths = norm(from_fn(|a| node[a] as f64 - centre[a])) * grid.h / width;
                    let value = peak * (-widths * widths).exp() / body.bloch_factor(node);
                    add_at(f, grid.shape.flat(body.wrapped(node)), value, amplitudes);
                }
            }
        }
    }
    Ok(())
}
