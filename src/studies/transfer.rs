//! The caller's arrays, on another grid than their own.

use super::points::Points;
use crate::discretise::material::survey::widen;
use crate::discretise::surfaces::links::Link;
use crate::geometry::grid::Grid;
use crate::geometry::interpolation::AxisWeights;
use crate::support::error::Result;
use crate::support::shape::{Shape, add, step};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, largest_modulus, memory};
use std::array::from_fn;
use std::borrow::Cow;

/// The nodes along each axis that a force is spread over.
const WIDTH: usize = 6;
/// A force below this share of the largest is dropped.
const NEGLIGIBLE: f64 = 1e-7;
/// The nodes along each axis that a smooth field is read from.
const SMOOTH_WIDTH: usize = 12;

/// Whether each node is within the reach of a spread force from a surface.
fn near_surfaces(to: &Points, workers: Workers) -> Result<Vec<bool>> {
    let shape = to.grid.shape;
    let Some(body) = to
        .body
        .as_ref()
        .filter(|body| body.bonds.surfaces.is_some())
    else {
        return memory::zeros(shape.len());
    };
    let is_on_surface = |place: usize| {
        let node = shape.node(place);
        let mut axes = (0..to.grid.dim).filter(|&axis| shape.contains(add(node, step(axis, 1))));
        !body.site(node).is_live()
            || axes.any(|axis| body.surfaces.link(node, axis, 1) != Link::Smooth)
    };
    let mut marks = memory::collect((0..shape.len()).map(is_on_surface))?;
    widen(
        &mut marks,
        shape,
        [WIDTH as i64 / 2 + 1; 3],
        &body.sides,
        workers,
    )?;
    Ok(marks)
}

/// The source `to` another grid that has the same `forces` as the nodes that they come `from`. Each is a
/// point force there, so a load on a surface stays on its side of that.
pub fn spread(forces: &[C64], from: &Grid, to: Points, workers: Workers) -> Result<Vec<C64>> {
    let to = Points {
        widest: WIDTH,
        ..to
    };
    let Grid {
        shape,
        lower,
        h,
        dim,
    } = to.grid;
    let cells =
        |axis: usize, index: usize| (from.lower[axis] + from.h * index as f64 - lower[axis]) / h;
    let along = |axis: usize| -> Result<Vec<AxisWeights>> {
        let mut all = memory::with_capacity(from.shape.0[axis])?;
        for index in 0..from.shape.0[axis] {
            all.push(AxisWeights::new(cells(axis, index), WIDTH, shape.0[axis]));
        }
        Ok(all)
    };
    let axes = [along(0)?, along(1)?, along(2)?];
    let is_near_surface = near_surfaces(&to, workers)?;
    let least = (NEGLIGIBLE * largest_modulus(forces)).max(f64::MIN_POSITIVE);
    let mut f = memory::zeros(forces.len() / from.shape.len() * shape.len())?;
    for (forces, f) in forces
        .chunks(from.shape.len())
        .zip(f.chunks_mut(shape.len()))
    {
        let loaded = forces
            .iter()
            .enumerate()
            .filter(|(_, force)| force.l1_norm() > least);
        for (count, (place, force)) in loaded.enumerate() {
            workers.checkpoint_at(count)?;
            let node = from.shape.node(place).map(|index| index as usize);
            let nearest =
                from_fn(|a| (cells(a, node[a]).round() as i64).clamp(0, shape.end()[a] - 1));
            if is_near_surface[shape.flat(nearest)] {
                let point = from.point(from.shape.node(place));
                for (place, weight) in to.weights(&point[..dim])? {
                    f[place] += force * weight.conj();
                }
            } else {
                add_product(f, shape, from_fn(|a| &axes[a][node[a]]), *force);
            }
        }
        for (place, value) in f
            .iter_mut()
            .enumerate()
            .filter(|(_, value)| **value != ZERO)
        {
            *value /= to.volume(place);
        }
    }
    Ok(f)
}

fn add_product(f: &mut [C64], shape: Shape, [x, y, z]: [&AxisWeights; 3], force: C64) {
    for (k, of_z) in (z.first..).zip(&z.weights) {
        for (j, of_y) in (y.first..).zip(&y.weights) {
            let line = &mut f[shape.flat([x.first, j, k])..];
            for (value, of_x) in line.iter_mut().zip(&x.weights) {
                *value += force * (of_x * of_y * of_z);
            }
        }
    }
}

/// A smooth `field` at the nodes that it goes `to`. Beyond the nodes that it comes `from`, the last holds.
pub fn interpolated(field: &[C64], from: &Grid, to: &Grid, workers: Workers) -> Result<Vec<C64>> {
    let (mut values, mut shape) = (Cow::Borrowed(field), from.shape);
    for axis in 0..from.dim {
        let (count, stride) = (
            from.shape.0[axis],
            shape.0[..axis].iter().product::<usize>(),
        );
        let mut rules = memory::with_capacity(to.shape.0[axis])?;
        for index in 0..to.shape.0[axis] {
            let cells = (to.lower[axis] + to.h * index as f64 - from.lower[axis]) / from.h;
            rules.push(AxisWeights::new(
                cells.clamp(0.0, (count - 1) as f64),
                SMOOTH_WIDTH,
                count,
            ));
        }
        let mut next = memory::zeros(values.len() / count * rules.len())?;
        let slabs = values
            .chunks(stride * count)
            .zip(next.chunks_mut(stride * rules.len()));
        workers.for_each(slabs, |(slab, planes)| {
            for (plane, rule) in planes.chunks_mut(stride).zip(&rules) {
                for (&weight, given) in rule
                    .weights
                    .iter()
                    .zip(slab[stride * rule.first as usize..].chunks(stride))
                {
                    plane
                        .iter_mut()
                        .zip(given)
                        .for_each(|(sum, value)| *sum += value * weight);
                }
            }
            Ok(())
        })?;
        (values, shape.0[axis]) = (Cow::Owned(next), rules.len());
    }
    Ok(values.into_owned())
}
