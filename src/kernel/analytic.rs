//! Kernels at complex points, in batches.

use super::KernelFn;
use crate::grid::Grid;
use crate::support::C64;
use crate::support::error::{Result, error};
use crate::support::simd::{complex_exp, upper_ln, upper_sqrt, vectorised};
use std::sync::Arc;

/// `scale r^-power exp(-rate r - curvature r^2)`, which covers the built-in analytic kernels.
#[derive(Clone, Copy, Default)]
pub struct Formula {
    pub scale: f64,
    pub power: f64,
    pub rate: f64,
    pub curvature: f64,
}

/// `scale / (1 + exp(steepness (r / radius - 1)))`.
#[derive(Clone, Copy)]
pub struct SmoothStep {
    pub scale: f64,
    pub radius: f64,
    pub steepness: f64,
}

#[derive(Clone)]
pub enum Analytic {
    Formula(Formula),
    /// It has poles beside the real axis, so this is not the continuation that a layer needs.
    SmoothStep(SmoothStep),
    Callback {
        function: Arc<KernelFn>,
        thread_safe: bool,
    },
}

/// Pairs of complex points, in cells from the centre of the grid.
#[derive(Default)]
pub struct Pairs {
    pub squared_distance: Vec<C64>,
    /// Both ends, by axis. Filled only for kernels that `need_ends`.
    pub ends: [[Vec<C64>; 3]; 2],
    arguments: [Vec<C64>; 3],
}

impl Formula {
    pub fn at(&self, r: f64) -> f64 {
        self.scale * r.powf(-self.power) * (-r * (self.rate + self.curvature * r)).exp()
    }

    #[inline(always)]
    fn fill(&self, grid: &Grid, squared: &[C64], values: &mut [C64]) {
        let h = grid.h;
        for (value, r2) in values.iter_mut().zip(squared) {
            *value = r2 * (-self.curvature * h * h);
        }
        if self.rate != 0.0 {
            for (value, &r2) in values.iter_mut().zip(squared) {
                *value -= upper_sqrt(r2) * (self.rate * h);
            }
        }
        if self.power != 0.0 {
            for (value, &r2) in values.iter_mut().zip(squared) {
                *value -= upper_ln(r2) * (0.5 * self.power);
            }
        }
        let scale = self.scale * h.powf(grid.dim as f64 - self.power);
        for value in values {
            *value = complex_exp(*value) * scale;
        }
    }
}

impl SmoothStep {
    pub fn at(&self, r: C64) -> C64 {
        let x = (r / self.radius - 1.0) * self.steepness;
        self.scale * if x.re > 0.0 { (-x).exp() / (1.0 + (-x).exp()) } else { (1.0 + x.exp()).inv() }
    }
}

/// Calls the caller's kernel, and refuses values that are missing or not finite.
pub fn call(function: &KernelFn, [x, y, r]: [&[C64]; 3], gamma: &mut [C64]) -> Result<()> {
    gamma.fill(C64::new(f64::NAN, 0.0));
    function(x, y, r, gamma)?;
    match gamma.iter().position(|value| !value.is_finite()) {
        Some(i) => Err(error!(
            Callback,
            "the kernel callback returned {} at the distance {:e}: every value must be set and finite", gamma[i], r[i]
        )),
        None => Ok(()),
    }
}

impl Analytic {
    pub fn needs_ends(&self) -> bool {
        matches!(self, Self::Callback { .. })
    }

    pub fn is_thread_safe(&self) -> bool {
        !matches!(self, Self::Callback { thread_safe: false, .. })
    }

    /// The kernel times the volume of a cell.
    pub fn evaluate(&self, grid: &Grid, pairs: &mut Pairs, values: &mut [C64]) -> Result<()> {
        let (squared, volume) = (&pairs.squared_distance, grid.cell_volume());
        match self {
            Self::Formula(formula) => vectorised!(formula.fill(grid, squared, values)),
            Self::SmoothStep(step) => {
                values.iter_mut().zip(squared).for_each(|(v, &r2)| *v = step.at(upper_sqrt(r2) * grid.h) * volume);
            }
            Self::Callback { function, .. } => {
                let [x, y, r] = &mut pairs.arguments;
                for (list, end) in [&mut *x, &mut *y].into_iter().zip(&pairs.ends) {
                    list.resize(values.len() * grid.dim, C64::default());
                    for (a, centre) in grid.centre()[..grid.dim].iter().enumerate() {
                        list.chunks_exact_mut(grid.dim).zip(&end[a]).for_each(|(p, c)| p[a] = c * grid.h + centre);
                    }
                }
                r.resize(values.len(), C64::default());
                vectorised!(for (r, &r2) in r.iter_mut().zip(squared) {
                    *r = upper_sqrt(r2) * grid.h;
                });
                call(&**function, [x, y, r], values)?;
                values.iter_mut().for_each(|value| *value *= volume);
            }
        }
        Ok(())
    }
}
