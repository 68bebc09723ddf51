//! Values on pixels that belong to no grid.

use super::mixture::Mixture;
use super::shape::Vector;
use crate::geometry::grid::Grid;
use crate::support::C64;
use crate::support::error::{Result, ensure, finite, length};
use crate::support::memory;
use crate::support::shape::{Shape, indices};
use std::array::from_fn;
use std::sync::Arc;

/// A pixel with less than this share of a cell's side meets the cell only by rounding.
const SLIVER: f64 = 1e-9;

/// Pixels that fill a box. Beyond the box the nearest pixel holds.
pub struct Image {
    dim: usize,
    lower: [f64; 3],
    /// The sides of one pixel.
    pitch: [f64; 3],
    pixels: Shape,
    /// Only a pixel that was a cell of a mixture holds several.
    pub(super) values: Arc<Mixture>,
}

impl Image {
    /// The `values` have the first axis fastest.
    pub fn new(lower: &[f64], upper: &[f64], pixels: &[usize], values: &[C64]) -> Result<Self> {
        let dim = lower.len();
        length("the image's upper corner", upper.len(), dim)?;
        length("the image's numbers of pixels", pixels.len(), dim)?;
        let pitch: Vec<f64> = (0..dim)
            .map(|axis| (upper[axis] - lower[axis]) / pixels[axis] as f64)
            .collect();
        finite("the image's lower corner", lower)?;
        ensure!(
            dim <= 3 && pitch.iter().all(|side| *side > 0.0 && side.is_finite()),
            InvalidArgument,
            "the image has {pixels:?} pixels from {lower:?} to {upper:?}: each axis needs a pixel, \
             and must be finite and ascending"
        );
        let count = pixels
            .iter()
            .fold(1, |all: usize, n| all.saturating_mul(*n));
        length("the image's values", values.len(), count)?;
        Ok(Self {
            dim,
            lower: from_fn(|axis| lower.get(axis).copied().unwrap_or(0.0)),
            pitch: from_fn(|axis| pitch.get(axis).copied().unwrap_or(1.0)),
            pixels: Shape(from_fn(|axis| pixels.get(axis).copied().unwrap_or(1))),
            values: Arc::new(Mixture::of_pure(memory::copy(values)?)),
        })
    }

    /// Its pixels are the cells of a `grid`.
    pub(crate) fn of_cells(grid: &Grid, values: Arc<Mixture>) -> Self {
        Self {
            dim: grid.dim,
            lower: grid.edges()[0],
            pitch: [grid.h; 3],
            pixels: grid.shape,
            values,
        }
    }

    /// The lower corner of its box, and then the upper one.
    pub(super) fn corners(&self) -> [Vec<f64>; 2] {
        let upper = |axis: usize| self.lower[axis] + self.pitch[axis] * self.pixels.0[axis] as f64;
        [
            self.lower[..self.dim].into(),
            (0..self.dim).map(upper).collect(),
        ]
    }

    pub(super) fn dim(&self) -> usize {
        self.dim
    }

    /// Where a cell starts and ends along an axis, in pixels and within the image.
    fn span(&self, axis: usize, corner: f64, h: f64) -> [f64; 2] {
        let count = self.pixels.0[axis] as f64;
        let [start, end] = [corner, corner + h]
            .map(|x| ((x - self.lower[axis]) / self.pitch[axis]).clamp(0.0, count));
        let nearest = start.floor().min(count - 1.0);
        match axis < self.dim && start < end {
            true => [start, end],
            false => [nearest, nearest + 1.0],
        }
    }

    /// The values of the pixels in the cell with this lower `corner`, each with its share of the
    /// part of the cell that lies in the image.
    pub(crate) fn pixels_in(&self, corner: Vector, h: f64) -> impl Iterator<Item = (C64, f64)> {
        let spans: [[f64; 2]; 3] = from_fn(|axis| self.span(axis, corner[axis], h));
        let first = spans.map(|[start, end]| (start + SLIVER * (end - start)) as i64);
        let past = spans.map(|[start, end]| (end - SLIVER * (end - start)).ceil() as i64);
        indices(first, past).flat_map(move |pixel| {
            let share = |axis: usize| {
                let [start, end] = spans[axis];
                let edge = pixel[axis] as f64;
                (end.min(edge + 1.0) - start.max(edge)) / (end - start)
            };
            let share: f64 = (0..3).map(share).product();
            let parts = self.values.parts_at(self.pixels.flat(pixel));
            parts.map(move |(value, part)| (value, part * share))
        })
    }
}
