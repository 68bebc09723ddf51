//! What the caller asked for. Each value is checked by itself here, and with the others in the plan.

use super::design::Design;
use crate::grid::Grid;
use crate::kernel::Kernel;
use crate::layer::Stretching;
use crate::material::Material;
use crate::support::C64;
use crate::support::error::{Result, ensure, error, inside, length, positive};

/// A layer as the caller describes it, with one width and one `z` for each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GivenLayer {
    pub kind: Stretching,
    pub widths: [f64; 3],
    pub z: [C64; 3],
    pub power: f64,
}

impl GivenLayer {
    pub fn new(dim: usize, kind: Stretching, widths: &[f64], z: &[C64], power: f64) -> Result<Self> {
        length("widths", widths.len(), dim)?;
        length("z", z.len(), dim)?;
        for (&width, z) in widths.iter().zip(z) {
            positive("the layer's width", width)?;
            ensure!(z.is_finite(), InvalidArgument, "z is {z}: it must be finite");
            ensure!(
                z.im >= 0.0,
                InvalidArgument,
                "Im z is {:?}: a negative value amplifies the wave; make it positive",
                z.im
            );
            ensure!(z.re >= 0.0, InvalidArgument, "Re z is {:?}: it must not be negative", z.re);
        }
        ensure!(
            (0.0..=32.0).contains(&power),
            InvalidArgument,
            "the layer's power is {power:?}: it must be from 0 to 32"
        );
        let axis = |a: usize| a.min(dim - 1);
        Ok(Self { kind, widths: [0, 1, 2].map(|a| widths[axis(a)]), z: [0, 1, 2].map(|a| z[axis(a)]), power })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LayerRequest {
    Given(GivenLayer),
    /// Without a tolerance, the layer is kept well below the error of the grid.
    Automatic {
        kind: Stretching,
        tolerance: Option<f64>,
    },
}

/// How the problem is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The scheme on the grid, with an absorbing layer around it.
    Pml = 1,
    /// Convolution with the Green's function of a radial kernel.
    FreeSpace = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    Direct = 1,
    Iterative = 2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The relative residual. If unset it is 1e-8, or what rounding allows.
    pub tolerance: Option<f64>,
    pub max_iterations: usize,
    /// In bytes.
    pub memory_limit: Option<f64>,
    /// Chosen from a cost estimate if unset.
    pub solver: Option<Solver>,
    pub scheme: SchemeOptions,
}

/// The options that shape the matrix. A plan holds only these, so it cannot keep a stale copy of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SchemeOptions {
    pub quadrature_tolerance: f64,
    pub moment_correction: bool,
    /// Stretch the smoothed constant kernel, as the paper does.
    pub stretch_smoothed: bool,
    pub medium_in_layer: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: None,
            max_iterations: 1000,
            memory_limit: None,
            solver: None,
            scheme: SchemeOptions {
                quadrature_tolerance: 1e-9,
                moment_correction: true,
                stretch_smoothed: false,
                medium_in_layer: false,
            },
        }
    }
}

impl Options {
    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        let whole = |least: f64, most: f64| -> Result<usize> {
            ensure!(
                value.fract() == 0.0 && (least..=most).contains(&value),
                InvalidArgument,
                "the option {name} is {value:?}: it must be a whole number from {least} to {most}"
            );
            Ok(value as usize)
        };
        match name {
            "tolerance" => self.tolerance = inside(name, value, 0.0, 1.0).map(|()| Some(value))?,
            "max_iterations" => self.max_iterations = whole(1.0, 1e9)?,
            "memory_limit" => {
                self.memory_limit = if value == 0.0 { None } else { positive(name, value).map(|()| Some(value))? }
            }
            "solver" => self.solver = [None, Some(Solver::Direct), Some(Solver::Iterative)][whole(0.0, 2.0)?],
            "quadrature_tolerance" => {
                self.scheme.quadrature_tolerance = inside(name, value, 1e-15, 1e-2).map(|()| value)?
            }
            "moment_correction" => self.scheme.moment_correction = whole(0.0, 1.0)? == 1,
            "stretch_smoothed" => self.scheme.stretch_smoothed = whole(0.0, 1.0)? == 1,
            "medium_in_layer" => self.scheme.medium_in_layer = whole(0.0, 1.0)? == 1,
            _ => return Err(error!(InvalidArgument, "the option {name:?} is unknown: nlpml.h lists the names")),
        }
        Ok(())
    }

    pub fn residual_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(1e-8)
    }

    /// GMRES has at least the iterations of the defaults, to reach at most their tolerance.
    pub fn is_lenient(&self) -> bool {
        let defaults = Self::default();
        self.max_iterations >= defaults.max_iterations && self.residual_tolerance() >= defaults.residual_tolerance()
    }
}

#[derive(Clone)]
pub struct Settings {
    pub dim: usize,
    pub grid: Option<Grid>,
    pub k: Option<C64>,
    pub kernel: Option<Kernel>,
    pub layer: LayerRequest,
    /// Overrides `layer`.
    pub frozen: Option<Design>,
    pub material: Material,
    pub method: Method,
    pub options: Options,
}

impl Settings {
    pub fn new(dim: usize) -> Result<Self> {
        ensure!((1..=3).contains(&dim), InvalidArgument, "the dimension dim is {dim}: it must be 1, 2 or 3");
        let layer = LayerRequest::Automatic { kind: Stretching::Cartesian, tolerance: None };
        Ok(Self {
            dim,
            grid: None,
            k: None,
            kernel: None,
            layer,
            frozen: None,
            material: Material::default(),
            method: Method::Pml,
            options: Options::default(),
        })
    }

    pub fn grid(&self) -> Result<Grid> {
        self.grid.ok_or_else(|| error!(Incomplete, "the grid is not set: call set_grid first"))
    }

    pub fn k(&self) -> Result<C64> {
        self.k.ok_or_else(|| error!(Incomplete, "the wavenumber is not set: call set_wavenumber first"))
    }

    pub fn kernel(&self) -> Result<&Kernel> {
        self.kernel.as_ref().ok_or_else(|| error!(Incomplete, "the kernel is not set: call set_kernel first"))
    }
}

pub fn check_wavenumber(k: C64) -> Result<()> {
    positive("the wavenumber's real part Re k", k.re)?;
    ensure!(
        k.im >= 0.0 && k.im.is_finite(),
        InvalidArgument,
        "the wavenumber's imaginary part Im k is {:?}: it must be finite and not negative, since time goes as exp(-i w t)",
        k.im
    );
    inside("the wavenumber's modulus |k|", k.norm(), 1e-50, 1e50)
}
