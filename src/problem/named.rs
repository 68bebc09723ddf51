//! Options and infos by name, as the C interface has them. Each is a thin wrapper of a typed form.

use super::Problem;
use crate::dispersion::branch::Branch;
use crate::methods::Solver;
use crate::policy::options::MOST_ITERATIONS;
use crate::support::error::{Result, ensure, error};

fn whole(name: &str, value: f64, least: usize, most: usize) -> Result<usize> {
    ensure!(
        value.fract() == 0.0 && (least as f64..=most as f64).contains(&value),
        InvalidArgument,
        "the option {name} is {value:?}: it must be a whole number from {least} to {most}"
    );
    Ok(value as usize)
}

/// Fortran 77 has no infinity.
const AS_GOOD_AS_INFINITE: f64 = 1e30;

impl Problem {
    /// Sets one of the [`Options`](crate::Options) by name. `docs/c-interface.md` lists them.
    pub fn set_option(&mut self, name: &str, value: f64) -> Result<()> {
        let mut options = self.options();
        let flag = || whole(name, value, 0, 1).map(|flag| flag == 1);
        match name {
            "accuracy" if value >= AS_GOOD_AS_INFINITE => options.accuracy = Some(f64::INFINITY),
            "accuracy" => options.accuracy = Some(value),
            "max_unknowns" => options.max_unknowns = whole(name, value, 1, MOST_ITERATIONS)?,
            "tolerance" => options.tolerance = Some(value),
            "max_iterations" => options.max_iterations = whole(name, value, 1, MOST_ITERATIONS)?,
            "max_solves" => options.max_solves = whole(name, value, 1, MOST_ITERATIONS)?,
            "pulse_tolerance" => options.pulse_tolerance = value,
            "stepping" => {
                options.stepping = [None, Some(true), Some(false)][whole(name, value, 0, 2)?]
            }
            "memory_limit" => options.memory_limit = (value != 0.0).then_some(value),
            "solver" => {
                options.solver =
                    [None, Some(Solver::Direct), Some(Solver::Iterative)][whole(name, value, 0, 2)?]
            }
            "quadrature_tolerance" => options.quadrature_tolerance = value,
            "moment_correction" => options.moment_correction = flag()?,
            "stretch_smoothed" => options.stretch_smoothed = flag()?,
            "medium_in_layer" => options.medium_in_layer = flag()?,
            "volume_correction" => options.volume_correction = flag()?,
            _ => {
                return Err(error!(
                    InvalidArgument,
                    "the option {name:?} is unknown: nlpml.h lists the names"
                ));
            }
        }
        self.set_options(options)
    }

    /// A number by name. `include/nlpml.h` lists them.
    pub fn info(&mut self, name: &str) -> Result<f64> {
        Ok(match name {
            "dim" => self.dim() as f64,
            "components" => self.components() as f64,
            "chooses_grids" => self.settings.model.chosen().is_some().into(),
            "spacing" => self.settings.grid()?.h,
            "k_re" => self.settings.k()?.re,
            "k_im" => self.settings.k()?.im,
            "method" => f64::from(self.method()? as i32),
            "stretching" => f64::from(self.design()?.kind as i32),
            "nodes" => self.settings.grid()?.shape.len() as f64,
            "extended_nodes" => self.extended_grid()?.shape.len() as f64,
            "unknowns" => (self.components() * self.numbering()?.len()) as f64,
            "waves" => self.radial_waves()?.dispersion.waves as f64,
            "wavenumber_re" => self.radial_waves()?.dispersion.wavenumber().re,
            "wavenumber_im" => self.radial_waves()?.dispersion.wavenumber().im,
            "group_velocity" => self.group_velocity()?,
            "regime" => f64::from(self.regime()? as i32),
            "phase_error" => self.phase_error()?,
            "layer_width" => self.design()?.widths[0] * self.settings.grid()?.h,
            "layer_buffer" => self.design()?.buffer * self.settings.grid()?.h,
            "layer_z_re" => self.design()?.z[0].re,
            "layer_z_im" => self.design()?.z[0].im,
            "layer_power" => self.design()?.power,
            "layer_tolerance" => self.layer_tolerance()?,
            "local_exterior" => self.design()?.is_local.into(),
            "memory_forecast" => self.most_memory()?,
            "memory_needed" => self.needed_memory()?,
            "solver" => f64::from(self.solver()? as i32),
            "warnings" => self.warnings()?.len() as f64,
            "iterations" => self.report().iterations as f64,
            "solves" => self.report().solves as f64,
            "steps" => self.report().steps as f64,
            "residual" => self.report().residual,
            "error_estimate" => self.error_estimate()?,
            "reflectance" => self.reflectance()?,
            "transmittance" => self.transmittance()?,
            "reflectance_p" => self.branch_reflectance(Branch::Pressure)?,
            "reflectance_s" => self.branch_reflectance(Branch::Shear)?,
            "transmittance_p" => self.branch_transmittance(Branch::Pressure)?,
            "transmittance_s" => self.branch_transmittance(Branch::Shear)?,
            "assemble_seconds" => self.report().assemble_seconds,
            "factor_seconds" => self.report().factor_seconds,
            "solve_seconds" => self.report().solve_seconds,
            _ => {
                return Err(error!(
                    InvalidArgument,
                    "the name {name:?} is unknown: nlpml.h lists the names"
                ));
            }
        })
    }
}
