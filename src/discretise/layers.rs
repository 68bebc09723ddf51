//! One property at every point of the grid's box: the shapes that set it, over its array.
//!
//! Points are in cells from the first node. A value that varies has one value in each cell.

use super::painting::{ROUNDING, Strokes, corner_of};
use crate::geometry::grid::Grid;
use crate::model::material::{Property, Value};
use crate::model::shape::Vector;
use crate::model::{Model, NodalArrays};
use crate::support::error::Result;
use crate::support::{C64, ZERO, memory};
use std::sync::Arc;

/// A point within this many cells of a shape lies in it, so that rounding does not decide where a
/// node on its surface belongs.
const ON_SURFACE: f64 = 1e-7;
/// Void or fixed pixels take a cell of which they cover this much. Rounding must not decide a tie.
pub const MOST_OF_A_CELL: f64 = 0.5 - ROUNDING;

/// What one shape is filled with.
struct Filling {
    material: i32,
    value: Value,
    /// The values of a function at the nodes.
    samples: Arc<Vec<C64>>,
}

pub struct Layers {
    pub grid: Grid,
    pub property: Property,
    pub strokes: Strokes,
    fillings: Vec<Filling>,
    arrays: NodalArrays,
}

/// The exponent `p` of the mean `(sum share e^p)^(1/p)` over a cell's pixels, where 0 is the
/// geometric mean.
///
/// Across an interface the harmonic mean is right, and along it the plain one. To second order in
/// the contrast, the mean of those over the `dim` axes is the power mean with `p = 1 - 2 / dim`.
fn exponent(dim: usize) -> f64 {
    1.0 - 2.0 / dim as f64
}

impl Layers {
    pub fn new(model: &Model, property: Property) -> Result<Self> {
        let grid = model.grid()?;
        model.arrays.check_length(property, &grid)?;
        let value = |material: i32| model.materials.value(material, property);
        let fills = model.materials.fills(|number| value(number).is_some())?;
        let strokes = Strokes::new(&fills, &grid, &model.sides)?;
        let mut fillings = memory::with_capacity(fills.len())?;
        for (material, value) in fills
            .iter()
            .filter_map(|fill| Some(fill.material).zip(value(fill.material)))
        {
            fillings.push(Filling {
                material,
                value: value.clone(),
                samples: match value {
                    Value::Function(function) => function.on(&grid)?,
                    _ => Arc::default(),
                },
            });
        }
        Ok(Self {
            strokes,
            fillings,
            ..Self::of_arrays(grid, property, model.arrays.only(property))
        })
    }

    pub fn of_arrays(grid: Grid, property: Property, arrays: NodalArrays) -> Self {
        Self {
            grid,
            property,
            strokes: Strokes::default(),
            fillings: Vec::new(),
            arrays,
        }
    }

    fn filling(&self, stroke: usize) -> &Filling {
        &self.fillings[self.strokes.all[stroke].fill]
    }

    /// It is not positive for what lies beneath all shapes.
    pub fn material(&self, stroke: Option<usize>) -> i32 {
        stroke.map_or(0, |stroke| self.filling(stroke).material)
    }

    /// Whether a stroke's values are samples at the nodes, and no averages over the cells.
    pub fn is_sampled(&self, stroke: usize) -> bool {
        matches!(self.filling(stroke).value, Value::Function(_))
    }

    /// Whether all of the shape with this index is a void, or is fixed.
    pub fn is_void_or_fixed(&self, fill: usize) -> bool {
        matches!(self.fillings[fill].value, Value::Constant(value) if (value == ZERO) == (self.property == Property::Stiffness))
    }

    /// Whether the caller added a shape that sets the property.
    pub fn has_shapes(&self) -> bool {
        self.fillings.iter().any(|filling| filling.material > 0)
    }

    /// Whether the property can change at the face of a cell that no shape cuts.
    pub fn varies_by_cell(&self) -> bool {
        let varies = |filling: &Filling| !matches!(filling.value, Value::Constant(_));
        self.arrays.length(self.property).is_some() || self.fillings.iter().any(varies)
    }

    fn in_shape(&self, stroke: usize, point: Vector) -> Vector {
        Vector::from_array(self.grid.lower) + self.grid.h * point - self.strokes.all[stroke].shift
    }

    /// Those of all boxes and polygons in 2D.
    pub fn vertices(&self) -> impl Iterator<Item = Vector> {
        self.strokes.all.iter().flat_map(move |stroke| {
            let origin = Vector::from_array(self.grid.lower) - stroke.shift;
            let in_cells = move |vertex: Vector| ((vertex - origin) / self.grid.h).with_z(0.0);
            stroke.shape.vertices().into_iter().map(in_cells)
        })
    }

    /// The last stroke that holds a point.
    pub fn top(&self, point: Vector) -> Option<usize> {
        let mut top = None;
        self.strokes
            .for_each_near([point; 2], ON_SURFACE, |stroke| {
                let (shape, slack) = (&self.strokes.all[stroke].shape, ON_SURFACE * self.grid.h);
                if Some(stroke) > top && shape.contains(self.in_shape(stroke, point), slack) {
                    top = Some(stroke);
                }
            });
        top
    }

    /// Hands `met` the share of the way between two `ends` at which each surface may lie, with a
    /// normal of it.
    pub fn meet(&self, ends: [Vector; 2], met: &mut dyn FnMut(f64, Vector)) {
        let along = self.grid.h * (ends[1] - ends[0]);
        self.strokes.for_each_near(ends, ON_SURFACE, |stroke| {
            let from = self.in_shape(stroke, ends[0]);
            self.strokes.all[stroke].shape.meet(from, along, met);
        });
    }

    /// Hands `visit` each value that a stroke has in the cell at a `place`, with its share of that.
    pub fn for_each_value(
        &self,
        stroke: Option<usize>,
        place: usize,
        mut visit: impl FnMut(C64, f64),
    ) {
        let Some(stroke) = stroke else {
            return self.arrays.for_each_part(self.property, place, visit);
        };
        let Filling { value, samples, .. } = self.filling(stroke);
        match value {
            Value::Constant(value) => visit(*value, 1.0),
            Value::Function(_) => visit(samples[place], 1.0),
            Value::Image(image) => {
                let corner = corner_of(&self.grid, self.grid.shape.node(place));
                let pixels = image.pixels_in(corner - self.strokes.all[stroke].shift, self.grid.h);
                pixels.for_each(|(value, share)| visit(value, share));
            }
        }
    }

    /// The mean of a `function` over the values that are not 0, or `None` if most of them are.
    fn mean(
        &self,
        stroke: Option<usize>,
        place: usize,
        function: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        let [mut sum, mut total] = [0.0; 2];
        self.for_each_value(stroke, place, |value, share| {
            if value != ZERO {
                sum += share * function(value.re);
                total += share;
            }
        });
        (1.0 - total < MOST_OF_A_CELL).then(|| sum / total)
    }

    pub fn is_fixed(&self, stroke: Option<usize>, place: usize) -> bool {
        let mut held = 0.0;
        self.for_each_value(stroke, place, |flag, share| {
            held += share * f64::from(flag != ZERO)
        });
        held >= MOST_OF_A_CELL
    }

    /// The one stiffness that a stroke has in a cell.
    pub fn stiffness(&self, stroke: Option<usize>, place: usize) -> f64 {
        let [mut least, mut most] = [f64::INFINITY, 0.0f64];
        self.for_each_value(stroke, place, |e, _| {
            [least, most] = [least.min(e.re), most.max(e.re)]
        });
        let mean = match exponent(self.grid.dim) {
            _ if least == most => return most,
            0.0 => self.mean(stroke, place, f64::ln).map(f64::exp),
            p => self
                .mean(stroke, place, |e| e.powf(p))
                .map(|mean| mean.powf(p.recip())),
        };
        mean.unwrap_or(0.0)
    }

    /// The derivative of that by a number that is added to the stroke's values: the mean of
    /// `(e / stiffness)^(p - 1)`.
    pub fn stiffness_slope(&self, stroke: Option<usize>, place: usize) -> f64 {
        let (stiffness, p) = (self.stiffness(stroke, place), exponent(self.grid.dim));
        let slope = self.mean(stroke, place, |e| (e / stiffness).powf(p - 1.0));
        slope.unwrap_or(0.0)
    }
}
