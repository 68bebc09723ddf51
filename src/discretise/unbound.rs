//! The body that a given grid stands for, as a model that any other grid can take.

use super::material::cracks::meets_side;
use super::painting::continued;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Face, Sides};
use crate::model::bond_factor::BondFactor;
use crate::model::chosen::ChosenGrid;
use crate::model::image::Image;
use crate::model::material::{BASE, Property, Value};
use crate::model::mixture::Mixture;
use crate::model::{GridSetting, MediumSetting, Model, NodalArrays};
use crate::support::error::Result;
use crate::support::shape::{Shape, add, step};
use crate::support::{C64, memory};
use std::sync::Arc;

/// Values that differ by this share of a jump differ only by rounding.
const ROUNDING: f64 = 1e-6;

/// The values on both sides of a cell that lies on a jump, and the share of the second in its mean.
fn across_jump(values: &[C64], shape: Shape, place: usize) -> Option<([C64; 2], f64)> {
    let node = shape.node(place);
    (0..3)
        .filter(|&axis| (2..shape.end()[axis] - 2).contains(&node[axis]))
        .find_map(|axis| {
            let [far_before, before, here, after, far_after] =
                [-2, -1, 0, 1, 2].map(|cells| values[shape.flat(add(node, step(axis, cells)))]);
            let unevenness = (far_before - before).l1_norm() + (far_after - after).l1_norm();
            let is_jump = unevenness < ROUNDING * (after - before).l1_norm();
            let share = is_jump.then(|| (here - before) / (after - before))?;
            (ROUNDING < share.re && share.re < 1.0 - ROUNDING && share.im.abs() < ROUNDING)
                .then_some(([before, after], share.re))
        })
}

/// A value between two even media is taken for their plain mean. A second grid averages the two as the
/// kernel asks, and so shows what that mean has lost.
fn unmixed(values: &[C64], shape: Shape) -> Result<Mixture> {
    let mut mixture = Mixture::with_capacity(values.len())?;
    for (place, &value) in values.iter().enumerate() {
        match across_jump(values, shape, place) {
            Some(([first, second], share)) => {
                mixture.add_cell([(first, 1.0 - share), (second, share)].into_iter())?
            }
            None => mixture.pure.push(value),
        }
    }
    Ok(mixture)
}

fn cells(arrays: &NodalArrays, property: Property, shape: Shape) -> Result<Option<Arc<Mixture>>> {
    match (property, &arrays.medium) {
        (Property::Medium, MediumSetting::Mixture(mixture)) => return Ok(Some(mixture.clone())),
        (Property::Medium, MediumSetting::Values(values)) => {
            return Ok(Some(Arc::new(unmixed(values, shape)?)));
        }
        _ => {}
    }
    let value = |place: usize| {
        let mut found = C64::default();
        arrays.for_each_part(property, place, |value, _| found = value);
        found
    };
    let values = arrays
        .length(property)
        .map(|nodes| memory::collect((0..nodes).map(value)));
    Ok(values.transpose()?.map(Mixture::of_pure).map(Arc::new))
}

/// The caller's `factor` may look its values up by the nodes of its `grid`, so it is asked about no point
/// beyond those.
fn within_nodes(factor: Arc<BondFactor>, grid: Grid, sides: Sides) -> BondFactor {
    let thread_safe = factor.thread_safe;
    let last = grid.point(grid.shape.end().map(|nodes| nodes - 1));
    let function = move |x: &[f64], y: &[f64], factors: &mut [f64]| {
        let held = |(index, &coordinate): (usize, &f64)| match index % grid.dim {
            axis if sides.is_periodic(axis) => coordinate,
            axis => coordinate.clamp(grid.lower[axis], last[axis]),
        };
        let [x, y] = [x, y].map(|points| memory::collect(points.iter().enumerate().map(held)));
        (factor.function)(&x?, &y?, factors)
    };
    BondFactor {
        function: Arc::new(function),
        thread_safe,
    }
}

/// What the last nodes of a given `grid` carry through a side is made to reach that side.
fn reaching_sides(model: &Model, grid: Grid, continues_medium: bool) -> Result<Model> {
    let sides = model.sides;
    let chosen = ChosenGrid {
        edges: grid.edges(),
        current: None,
        continues_medium,
    };
    let through_side = |face: Face, x: f64| {
        let meets = meets_side(sides.at(face), 0.5 - chosen.depth(face, x) / grid.h);
        if meets { chosen.edge(face) } else { x }
    };
    let (materials, factor) = (&model.materials, model.bond_factor.clone());
    Ok(Model {
        grid: Some(GridSetting::Chosen(chosen)),
        materials: Arc::new(materials.with_shapes(|shape, _| continued(shape, &grid, &sides))?),
        cracks: model.cracks_moved(through_side)?,
        bond_factor: factor.map(|factor| Arc::new(within_nodes(factor, grid, sides))),
        ..model.clone()
    })
}

/// Arrays become images whose pixels are the cells.
pub fn unbound(model: &Model, continues_medium: bool) -> Result<Model> {
    let grid = model.grid()?;
    let mut unbound = match model.chosen() {
        Some(_) => model.clone(),
        None => reaching_sides(model, grid, continues_medium)?,
    };
    let arrays = std::mem::take(&mut unbound.arrays);
    for property in Property::ALL {
        if let Some(cells) = cells(&arrays, property, grid.shape)? {
            let image = Value::Image(Arc::new(Image::of_cells(&grid, cells)));
            Arc::make_mut(&mut unbound.materials).set(grid.dim, BASE, property, image)?;
        }
    }
    Ok(unbound)
}
