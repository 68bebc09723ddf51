//! The complex stretchings. Positions are in cells from the centre of the grid.

pub mod pairs;

use crate::grid::Index;
use crate::quadrature::cell::{Metric, Sphere};
use crate::support::{C64, ONE, ZERO};
use std::array::from_fn;

/// How the coordinates are stretched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stretching {
    /// Each axis by itself.
    Cartesian = 1,
    /// The distance from the centre of the grid.
    Polar = 2,
}

/// The stretch of one coordinate: `alpha = 1 + strength (depth / width)^power`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp {
    pub start: f64,
    pub width: f64,
    pub strength: C64,
    pub power: f64,
}

impl Ramp {
    pub const NONE: Self = Self { start: f64::MAX, width: 1.0, strength: ZERO, power: 1.0 };

    fn sigma(&self, x: f64) -> f64 {
        let depth = x.abs() - self.start;
        if depth > 0.0 { (depth / self.width).powf(self.power) } else { 0.0 }
    }

    pub fn alpha(&self, x: f64) -> C64 {
        ONE + self.strength * self.sigma(x)
    }

    pub fn stretched(&self, x: f64) -> C64 {
        x + self.strength * (self.sigma(x) * (x.abs() - self.start).max(0.0) / (self.power + 1.0)).copysign(x)
    }

    /// The mass that couples the two nodes of a matched cell with the stretch `alpha`. It gives the cell the
    /// impedance of an unstretched one for every wavenumber, real or imaginary, so that only the wall reflects.
    pub fn matching_mass(alpha: C64) -> C64 {
        0.25 * (alpha - alpha.inv())
    }

    pub fn wall(&self) -> f64 {
        self.start + self.width
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub dim: usize,
    pub kind: Stretching,
    /// One for each axis. A polar layer repeats its radial ramp.
    pub ramps: [Ramp; 3],
}

fn norm(x: [f64; 3]) -> f64 {
    (x[0] * x[0] + x[1] * x[1] + x[2] * x[2]).sqrt()
}

impl Layer {
    pub fn none(dim: usize) -> Self {
        Self { dim, kind: Stretching::Cartesian, ramps: [Ramp::NONE; 3] }
    }

    pub fn is_polar(&self) -> bool {
        self.kind == Stretching::Polar
    }

    pub fn used_ramps(&self) -> &[Ramp] {
        &self.ramps[..self.dim]
    }

    /// Nothing is stretched in the central box with these sides, in cells.
    pub fn is_plain(&self, sides: Index) -> bool {
        self.depth(from_fn(|a| if a < self.dim { 0.5 * sides[a] as f64 } else { 0.0 })) <= 0.0
    }

    /// How far a point is into the layer; negative short of it.
    pub fn depth(&self, x: [f64; 3]) -> f64 {
        if self.is_polar() {
            return norm(x) - self.ramps[0].start;
        }
        (0..self.dim).map(|a| x[a].abs() - self.ramps[a].start).fold(f64::MIN, f64::max)
    }

    /// For a polar layer: the unit radial vector, and the stretch along it and across it.
    fn polar_frame(&self, x: [f64; 3]) -> ([f64; 3], C64, C64) {
        let r = norm(x);
        if r <= self.ramps[0].start {
            return ([0.0; 3], ONE, ONE);
        }
        (x.map(|c| c / r), self.ramps[0].alpha(r), self.ramps[0].stretched(r) / r)
    }

    pub fn stretched(&self, x: [f64; 3]) -> [C64; 3] {
        if self.is_polar() {
            let across = self.polar_frame(x).2;
            return x.map(|c| across * c);
        }
        from_fn(|a| self.ramps[a].stretched(x[a]))
    }

    pub fn jacobian(&self, x: [f64; 3]) -> C64 {
        if self.is_polar() {
            let (_, along, across) = self.polar_frame(x);
            return along * across.powi(self.dim as i32 - 1);
        }
        (0..self.dim).map(|a| self.ramps[a].alpha(x[a])).product()
    }

    /// The inverse of the derivative of the stretching, which is symmetric.
    pub fn inverse_derivative(&self, x: [f64; 3]) -> [[C64; 3]; 3] {
        if self.is_polar() {
            let (unit, along, across) = self.polar_frame(x);
            let (along, across) = (along.inv(), across.inv());
            return from_fn(|a| {
                from_fn(|b| (along - across) * (unit[a] * unit[b]) + if a == b { across } else { ZERO })
            });
        }
        from_fn(|a| from_fn(|b| if a == b { self.ramps[a].alpha(x[a]).inv() } else { ZERO }))
    }

    pub fn metric(&self, x: [f64; 3]) -> Metric {
        if self.is_polar() {
            let (unit, along, across) = self.polar_frame(x);
            let extra = (along.norm_sqr() - across.norm_sqr()).max(0.0).sqrt();
            return Metric { axes: [across.norm_sqr().sqrt(); 3], radial: unit.map(|c| c * extra) };
        }
        Metric { axes: from_fn(|a| self.ramps[a].alpha(x[a]).norm_sqr().sqrt()), ..Metric::PLAIN }
    }

    /// The offsets at which an end of a bond with this midpoint enters a polar layer.
    pub fn entry_spheres(&self, midpoint: [f64; 3]) -> impl Iterator<Item = Sphere> {
        let radius = 2.0 * self.ramps[0].start;
        let signs: &[f64] = if self.is_polar() { &[2.0, -2.0] } else { &[] };
        signs.iter().map(move |sign| Sphere { centre: midpoint.map(|c| sign * c), radius })
    }

    /// The same for a Cartesian layer with a fractional power, where these are faces of cells.
    pub fn rough_faces(&self, midpoint: [f64; 3]) -> [f64; 3] {
        let rough = !self.is_polar() && self.has_fractional_power();
        from_fn(|a| if rough { 2.0 * (midpoint[a].abs() - self.ramps[a].start).abs() } else { f64::NAN })
    }

    pub fn has_fractional_power(&self) -> bool {
        self.ramps[0].power.fract() != 0.0
    }
}
