//! What a caller can read about a problem and its last solve.

use super::Problem;
use crate::plan::domain::Numbering;
use crate::support::error::{Result, error};
use crate::support::warning::Warning;

impl Problem {
    /// The reasons not to trust the settings or the last solve.
    pub fn warnings(&mut self) -> Result<Vec<Warning>> {
        Ok(self.plan()?.warnings.iter().chain(&self.last_solve.warnings).cloned().collect())
    }

    /// A number by name. `docs/c-interface.md` lists them.
    pub fn info(&mut self, name: &str) -> Result<f64> {
        let seconds = self.system.as_ref().map_or([0.0; 2], |system| system.seconds);
        Ok(match name {
            "dim" => self.dim() as f64,
            "spacing" => self.settings.grid()?.h,
            "nodes" => self.nodes_of(false)? as f64,
            "extended_nodes" => self.nodes_of(true)? as f64,
            "unknowns" => Numbering::new(self.plan()?.domain)?.len() as f64,
            "warnings" => self.warnings()?.len() as f64,
            "iterations" => self.last_solve.outcome.iterations as f64,
            "residual" => self.last_solve.outcome.residual,
            "assemble_seconds" => seconds[0],
            "factor_seconds" => seconds[1],
            "solve_seconds" => self.last_solve.seconds,
            _ => return Err(error!(InvalidArgument, "the name {name:?} is unknown: nlpml.h lists the names")),
        })
    }
}
