//! What a caller can read about a problem and its last solve.

use super::Problem;
use crate::methods::pml::analysis::Analysis;
use crate::methods::trust;
use crate::plan::design::Design;
use crate::plan::domain::Numbering;
use crate::plan::{Plan, Route};
use crate::support::error::{Result, error};
use crate::support::warning::Warning;

impl Problem {
    /// The reasons not to trust the settings or the last solve.
    pub fn warnings(&mut self) -> Result<Vec<Warning>> {
        let (plan, of_grid) = (self.plan()?, self.judge_grid(trust::grid)?);
        let of_assembly = self.assembly.iter().flat_map(|assembly| &assembly.warning);
        Ok(plan.warnings.iter().chain(&of_grid).chain(of_assembly).chain(&self.last_solve.warnings).cloned().collect())
    }

    /// The free-space method has no error of the grid, which the default stands for.
    fn judge_grid<T: Default>(&mut self, judge: fn(&Plan, &Analysis) -> T) -> Result<T> {
        let plan = self.plan()?;
        if let Route::FreeSpace = plan.route {
            return Ok(T::default());
        }
        self.with_workers(|problem, workers| Ok(judge(&plan, &*problem.analysis(workers)?)))
    }

    pub(super) fn design(&mut self) -> Result<Design> {
        self.plan()?
            .design
            .ok_or_else(|| error!(Refused, "the free-space method has no layer and no matrix: use the PML method"))
    }

    /// A number by name. `include/nlpml.h` lists them.
    pub fn info(&mut self, name: &str) -> Result<f64> {
        Ok(match name {
            "dim" => self.dim() as f64,
            "spacing" => self.settings.grid()?.h,
            "k_re" => self.settings.k()?.re,
            "k_im" => self.settings.k()?.im,
            "stretching" => f64::from(self.design()?.kind as i32),
            "nodes" => self.nodes_of(false)? as f64,
            "extended_nodes" => self.nodes_of(true)? as f64,
            "unknowns" => Numbering::new(self.plan()?.domain)?.len() as f64,
            "waves" => self.radial_waves()?.dispersion.waves as f64,
            "wavenumber_re" => self.radial_waves()?.dispersion.wavenumber().re,
            "wavenumber_im" => self.radial_waves()?.dispersion.wavenumber().im,
            "group_velocity" => {
                self.radial_waves()?.dispersion.travelling.first().map_or(0.0, |root| root.group_velocity.re)
            }
            "regime" => f64::from(self.regime()? as i32),
            "phase_error" => self.judge_grid(trust::phase_error)?,
            "layer_width" => self.design()?.widths[0] * self.settings.grid()?.h,
            "layer_buffer" => self.design()?.buffer * self.settings.grid()?.h,
            "layer_z_re" => self.design()?.z[0].re,
            "layer_z_im" => self.design()?.z[0].im,
            "layer_power" => self.design()?.power,
            "layer_tolerance" => self.design()?.tolerance,
            "local_exterior" => self.design()?.exterior.into(),
            "memory_forecast" => self.with_workers(Self::most_memory)?,
            "memory_needed" => self.with_workers(Self::needed_memory)?,
            "solver" => {
                self.design()?;
                f64::from(self.with_workers(Self::strategy)?.solver as i32)
            }
            "warnings" => self.warnings()?.len() as f64,
            "iterations" => self.last_solve.outcome.iterations as f64,
            "residual" => self.last_solve.outcome.residual,
            "assemble_seconds" => self.assembly.as_ref().map_or(0.0, |assembly| assembly.assemble_seconds),
            "factor_seconds" => self.assembly.as_ref().map_or(0.0, |assembly| assembly.factor_seconds),
            "solve_seconds" => self.last_solve.seconds,
            _ => return Err(error!(InvalidArgument, "the name {name:?} is unknown: nlpml.h lists the names")),
        })
    }
}
