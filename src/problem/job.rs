//! One source, from the caller's field to the solution and the doubts about it.

use super::{Assembly, Engine};
use crate::grid::Shape;
use crate::linalg::gmres::{Limits, Outcome};
use crate::linalg::vectors::blockwise;
use crate::methods::audit::Solved;
use crate::methods::pml::analysis::Analysis;
use crate::methods::trust;
use crate::plan::Plan;
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, WarningKind};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, largest_modulus, memory};

/// The residual to which the field of the defect is solved. Only its size is wanted.
const ROUGH_TOLERANCE: f64 = 0.1;

#[derive(Default)]
pub struct Finding {
    pub outcome: Outcome,
    /// What the residual of the matrix may have beyond that of the operator that was solved.
    pub compression_error: f64,
    pub warnings: Vec<Warning>,
}

/// What the sources of one call share.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub analysis: Option<&'a Analysis>,
    pub assembly: &'a Assembly,
    pub limits: Limits,
    /// The box of the caller's fields.
    pub shape: Shape,
}

impl Job<'_> {
    pub fn solve(
        &self,
        f: &[C64],
        incident: Option<&[C64]>,
        u: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<Finding> {
        let domain = self.plan.domain;
        // Scaling keeps every norm in range, whatever the caller's units.
        let scale = largest_modulus(f).clamp(f64::MIN_POSITIVE, f64::MAX);
        let mut b = memory::zeros(domain.shape.len())?;
        self.shape.copy_into(f, domain.shape, &mut b);
        blockwise(&mut b, workers, |b, _| b.iter_mut().for_each(|b| *b /= scale))?;
        let at_edge = trust::source_at_edge(self.plan, &b);
        domain.for_each_piece(&mut b, workers, |(), piece| {
            let inside = domain.within(&piece);
            piece.values[..inside.start].fill(ZERO);
            piece.values[inside.end..].fill(ZERO);
        })?;
        let mut x = memory::zeros(domain.shape.len())?;
        let outcome = self.invert(self.limits, &b, &mut x, report, workers)?;
        ensure!(
            (largest_modulus(&x) * scale).is_finite(),
            Refused,
            "the field is not finite: scale the source down, or rescale the lengths and the kernel towards 1"
        );
        let mut warnings = Vec::from_iter(at_edge);
        warnings.extend(trust::solution(self.plan, self.analysis, &b, &x));
        let is_outgoing = warnings.iter().all(|warning| warning.kind != WarningKind::SourceAtEdge);
        if incident.is_some() {
            // A sharp scatterer is meant to be sharp, and its source is not the caller's.
            warnings.retain(|warning| !matches!(warning.kind, WarningKind::RoughSource | WarningKind::SourceAtEdge));
        }
        if outcome.residual <= self.limits.tolerance || outcome.at_rounding_floor {
            let incident = incident.map(|wave| memory::collect(wave.iter().map(|value| value / scale))).transpose()?;
            let solved = Solved { source: &b, field: &x, incident: incident.as_deref() };
            warnings.extend(self.audit(solved, is_outgoing, workers)?);
        }
        self.shape.copy_from(u, domain.shape, &x);
        blockwise(u, workers, |u, _| u.iter_mut().for_each(|u| *u *= scale))?;
        let compression_error = match &self.assembly.engine {
            Engine::Pml(system) => system.compression_error(self.plan, &b, &x),
            Engine::FreeSpace(_) => 0.0,
        };
        Ok(Finding { outcome, compression_error, warnings })
    }

    fn invert(
        &self,
        limits: Limits,
        b: &[C64],
        x: &mut [C64],
        report: &dyn Fn(f64) -> Result<()>,
        workers: Workers,
    ) -> Result<Outcome> {
        match &self.assembly.engine {
            Engine::Pml(system) => system.solve(self.plan, limits, b, x, report, workers),
            Engine::FreeSpace(free_space) => free_space.solve(self.plan, limits, b, x, report, workers),
        }
    }

    /// The field `is_outgoing` in all of the physical region if no source lies beyond it.
    fn audit(&self, solved: Solved, is_outgoing: bool, workers: Workers) -> Result<Vec<Warning>> {
        let Assembly { audit, engine, .. } = self.assembly;
        let mut warnings = Vec::new();
        if !self.plan.material.is_empty() {
            let limits = Limits { tolerance: ROUGH_TOLERANCE, impatient: false, ..self.limits };
            let roughly =
                |b: &[C64], x: &mut [C64]| self.invert(limits, b, x, &|_| workers.checkpoint(), workers).map(drop);
            warnings.extend(audit.scatterer(self.plan, solved, &roughly, workers)?);
        }
        if let Some(analysis) = self.analysis.filter(|_| is_outgoing) {
            warnings.extend(audit.layer(self.plan, analysis, engine.changes(), solved, workers)?);
        }
        Ok(warnings)
    }
}
