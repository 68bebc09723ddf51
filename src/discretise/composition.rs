//! What each cell is made of, as far as one property goes.

use super::layers::{Layers, MOST_OF_A_CELL};
use super::painting::{Painting, Part, Strokes};
use crate::discretise::surfaces::geometry::point_of;
use crate::model::Model;
use crate::model::material::Property;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::collections::HashSet;
use std::sync::Arc;

/// The bytes for each node of a painting, and of the array that is made from it.
const BYTES_A_NODE: f64 = 20.0;

/// A share of a cell in which a property has one value.
#[derive(Clone, Copy)]
pub struct Portion {
    /// The material that set the value. It is not positive for what lies beneath all shapes.
    pub material: i32,
    pub value: C64,
    pub share: f64,
}

/// A part of what a node beside a surface stands for, in place of its cell.
#[derive(Clone, Copy)]
pub struct RimPart {
    pub place: usize,
    /// The stroke, and the cell from which it takes its values.
    pub stroke: Option<usize>,
    pub source: usize,
    pub share: f64,
}

pub struct Composition {
    pub layers: Arc<Layers>,
    /// Present if there are strokes.
    painting: Option<Painting>,
}

impl Composition {
    pub fn new(model: &Model, property: Property, budget: Budget) -> Result<Self> {
        let is_painted = model.materials.set_anywhere(property);
        if is_painted {
            let bytes = BYTES_A_NODE * model.grid()?.shape.len() as f64;
            budget.unlimited().require_part(bytes, 0.0)?;
        }
        let layers = Arc::new(Layers::new(model, property)?);
        let paint = || Painting::new(&layers.strokes, &layers.grid, budget.workers);
        let composition = Self {
            painting: is_painted.then(paint).transpose()?,
            layers,
        };
        if composition.has_samples() {
            composition.check_samples(budget.workers)?;
        }
        Ok(composition)
    }

    pub fn is_painted(&self) -> bool {
        self.painting.is_some()
    }

    /// Refuses a void or a fixed obstacle that covers half of no cell, unless it is among the strokes
    /// that are `felt`.
    pub fn check_none_is_lost(&self, felt: &HashSet<usize>) -> Result<()> {
        let Strokes { all, shapes, .. } = &self.layers.strokes;
        let felt: HashSet<usize> = felt.iter().map(|&stroke| all[stroke].fill).collect();
        let shares = self
            .painting
            .iter()
            .flat_map(|painting| &painting.largest_shares);
        for (fill, (shape, &share)) in shapes.iter().zip(shares).enumerate() {
            ensure!(
                share >= MOST_OF_A_CELL
                    || felt.contains(&fill)
                    || !self.layers.is_void_or_fixed(fill),
                InvalidArgument,
                "{shape} is so small that it lies between the nodes, and would be lost: use a smaller h"
            );
        }
        Ok(())
    }

    /// Some values are samples at the nodes, and no averages over the cells.
    pub fn has_samples(&self) -> bool {
        (0..self.layers.strokes.all.len()).any(|stroke| self.layers.is_sampled(stroke))
    }

    fn check_samples(&self, workers: Workers) -> Result<()> {
        let Layers { grid, property, .. } = *self.layers;
        self.for_each_cell(&[], workers, |place, portions| {
            let subject = || {
                let point = &grid.point(grid.shape.node(place))[..grid.dim];
                format!(
                    "in a cell that its shape touches, the function for {property} at {point:?}"
                )
            };
            let mut portions = portions.iter();
            portions.try_for_each(|portion| property.check(subject, portion.value))
        })
    }

    /// Hands `visit` the place of each cell in turn, with its parts.
    pub fn for_each_part(
        &self,
        workers: Workers,
        mut visit: impl FnMut(usize, &[Part]) -> Result<()>,
    ) -> Result<()> {
        let mut visit = |place: usize, parts: &[Part]| {
            workers.checkpoint_at(place)?;
            visit(place, parts)
        };
        match &self.painting {
            Some(painting) => painting.for_each_cell(visit),
            None => (0..self.layers.grid.shape.len()).try_for_each(|at| visit(at, &[(None, 1.0)])),
        }
    }

    /// The stroke in which the node of a cell with these `parts` lies.
    pub fn at_node(&self, place: usize, parts: &[Part]) -> Option<usize> {
        match parts {
            [(stroke, _)] => *stroke,
            _ => self
                .layers
                .top(point_of(self.layers.grid.shape.node(place))),
        }
    }

    /// One value for each node, from the stroke in which it lies and its place.
    pub fn at_nodes<T>(
        &self,
        workers: Workers,
        value: impl Fn(&Layers, Option<usize>, usize) -> T,
    ) -> Result<Vec<T>> {
        let mut values = memory::with_capacity(self.layers.grid.shape.len())?;
        self.for_each_part(workers, |place, parts| {
            values.push(value(&self.layers, self.at_node(place, parts), place));
            Ok(())
        })?;
        Ok(values)
    }

    /// Runs of equal pixels become one portion, so that a fine image stays small.
    fn add_portions(
        &self,
        (stroke, share): Part,
        source: usize,
        portions: &mut Vec<Portion>,
    ) -> Result<()> {
        let (material, first) = (self.layers.material(stroke), portions.len());
        let mut result = Ok(());
        self.layers.for_each_value(stroke, source, |value, part| {
            match portions[first..]
                .last_mut()
                .filter(|last| last.value == value)
            {
                Some(last) => last.share += share * part,
                None if result.is_err() => {}
                None => {
                    let portion = Portion {
                        material,
                        value,
                        share: share * part,
                    };
                    result = memory::reserve(portions, 1).map(|()| portions.push(portion));
                }
            }
        });
        result
    }

    /// Hands `visit` the place of each cell in turn, with its portions. Those of the nodes on a
    /// `rim`, which is sorted, take the place of their cells'.
    pub fn for_each_cell(
        &self,
        rim: &[RimPart],
        workers: Workers,
        mut visit: impl FnMut(usize, &[Portion]) -> Result<()>,
    ) -> Result<()> {
        let mut portions = Vec::new();
        let mut rim = rim.iter().peekable();
        self.for_each_part(workers, |place, parts| {
            portions.clear();
            while let Some(part) = rim.next_if(|part| part.place == place) {
                self.add_portions((part.stroke, part.share), part.source, &mut portions)?;
            }
            if portions.is_empty() {
                for &part in parts {
                    self.add_portions(part, place, &mut portions)?;
                }
            }
            visit(place, &portions)
        })
    }
}
