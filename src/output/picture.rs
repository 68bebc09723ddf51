//! A field as a PNG: a curve in 1D, a colour map in 2D, and the middle slice of the last axis in 3D.

use super::atomic;
use crate::grid::Grid;
use crate::layer::Layer;
use crate::support::C64;
use crate::support::error::{Result, finite_field};
use std::path::Path;

/// The longer side of a picture, in pixels.
const SIDE: f64 = 720.0;
const CURVE_HEIGHT: usize = 300;
const INK: [f64; 3] = [30.0, 30.0, 30.0];
const PAPER: [f64; 3] = [250.0, 250.0, 250.0];
const BLUE_TO_RED: [[f64; 3]; 5] =
    [[20.0, 60.0, 130.0], [95.0, 160.0, 210.0], PAPER, [235.0, 135.0, 95.0], [145.0, 15.0, 35.0]];

/// What a picture shows of a complex field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The real part.
    Real = 1,
    /// The imaginary part.
    Imaginary = 2,
    /// The modulus.
    Modulus = 3,
}

fn blend(from: [f64; 3], to: [f64; 3], share: f64) -> [f64; 3] {
    std::array::from_fn(|i| from[i] + (to[i] - from[i]) * share)
}

/// `value` runs from -1 to 1.
fn colour(value: f64) -> [f64; 3] {
    let place = 2.0 * (value.clamp(-1.0, 1.0) + 1.0);
    let stop = (place as usize).min(3);
    blend(BLUE_TO_RED[stop], BLUE_TO_RED[stop + 1], place - stop as f64)
}

pub fn write(path: &Path, grid: &Grid, layer: Option<&Layer>, field: &[C64], part: Part) -> Result<()> {
    finite_field("the field", field)?;
    let ([nx, ny, nz], half) = (grid.shape.0, grid.half_sides());
    let slice = &field[nz / 2 * nx * ny..][..nx * ny];
    let value = |i: usize, j: usize| match (part, slice[i.min(nx - 1) + nx * j.min(ny - 1)]) {
        (Part::Real, u) => u.re,
        (Part::Imaginary, u) => u.im,
        (Part::Modulus, u) => u.norm(),
    };
    let largest = (0..nx * ny).map(|i| value(i % nx, i / nx).abs()).fold(f64::MIN_POSITIVE, f64::max);
    let cells_a_pixel = 2.0 * half[0].max(half[1]) / SIDE;
    let pixels = |a: usize| ((2.0 * half[a] / cells_a_pixel).round() as usize).max(1);
    let (width, height) = (pixels(0), if grid.dim == 1 { CURVE_HEIGHT } else { pixels(1) });
    let sample = |x: f64, y: f64| {
        let (i, j) = (x as usize, y as usize);
        let along = |j: usize| (value(i, j) / largest) * (1.0 - x.fract()) + (value(i + 1, j) / largest) * x.fract();
        along(j) * (1.0 - y.fract()) + along(j + 1) * y.fract()
    };
    let mut image = Vec::with_capacity(3 * width * height);
    for (row, column) in
        (0..height).rev().flat_map(|row| (0..width).map(move |column| (row as f64 + 0.5, column as f64 + 0.5)))
    {
        let (x, y) = (column * cells_a_pixel, if grid.dim == 1 { 0.0 } else { row * cells_a_pixel });
        let mut pixel = if grid.dim == 1 {
            let heights = [-0.5, 0.5].map(|side| (0.5 + 0.47 * sample(x + side * cells_a_pixel, 0.0)) * height as f64);
            let on_curve = heights[0].min(heights[1]) - 1.0 <= row && row <= heights[0].max(heights[1]) + 1.0;
            if on_curve { BLUE_TO_RED[0] } else { PAPER }
        } else {
            // A mild compression keeps the far field visible beside the source.
            let value = sample(x, y);
            colour((2.5 * value).tanh() / 2.5f64.tanh())
        };
        let depth = layer.map_or(f64::MIN, |layer| layer.depth([x - half[0], y - half[1], 0.0])) / cells_a_pixel;
        pixel = blend(
            pixel,
            INK,
            if depth.abs() < 0.8 {
                0.9
            } else if depth > 0.0 {
                0.12
            } else {
                0.0
            },
        );
        image.extend(pixel.map(|channel| channel.round() as u8));
    }
    atomic::write(path, |file| {
        let mut encoder = png::Encoder::new(file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&image)?;
        Ok(writer.finish()?)
    })
}
