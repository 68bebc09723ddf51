//! The checks that need more than a look at the computed field: a further solve for a scatterer, and a convolution for a
//! layer that was set by hand.

use super::defect::{CrackDefect, Defect, Levels, SymbolError};
use super::pml::analysis::Analysis;
use super::{Forecast, free_space, reflection, trust};
use crate::linalg::fft::Convolution;
use crate::linalg::vectors::{add_multiple, inner, norm};
use crate::operator::changes::Changes;
use crate::plan::{Plan, checks};
use crate::support::error::{ErrorKind, Result};
use crate::support::warning::{Warning, warning};
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};

/// An estimated error above this is warned of. The estimate is mostly within a factor of 3 of the truth, so no error
/// of 5% passes, and one of 0.5% rarely warns.
const UNRESOLVED: f64 = 0.015;
/// The same for a measured reflection, which needs less margin.
const REFLECTED: f64 = 0.025;
/// The advised spacing is to bring an error of first order down to this.
const ADVISED_ERROR: f64 = 0.007;
/// Fields on the grid that the checks of one source hold at once.
const FIELDS: f64 = 4.0;
/// The same on the extended box, where a stiff medium takes two more.
const EXTENDED_FIELDS: f64 = 4.0;

/// Solves for a source on the plan's box, roughly.
pub type RoughSolve<'a> = dyn Fn(&[C64], &mut [C64]) -> Result<()> + 'a;

/// One source and its field on the plan's box, and the incident wave on the grid if the field is a scattered one.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub source: &'a [C64],
    pub field: &'a [C64],
    pub incident: Option<&'a [C64]>,
}

pub struct Audit {
    cracks: CrackDefect,
    symbol_error: Option<SymbolError>,
    /// The kernel's symbol over that of the local Laplacian on the grid, near the wave.
    local_scale: f64,
    green: Option<Convolution>,
}

impl Audit {
    pub fn forecast(plan: &Plan, threads: usize) -> Forecast {
        let fields = 16.0 * (FIELDS * plan.grid.shape.len() as f64 + EXTENDED_FIELDS * plan.domain.shape.len() as f64);
        let green =
            if plan.measures_reflection() { free_space::green_forecast(plan, threads) } else { Forecast::default() };
        let is_idle = plan.material.is_empty() && !plan.measures_reflection();
        Forecast { each_source: green.each_source + if is_idle { 0.0 } else { fields }, ..green }
    }

    pub fn new(plan: &Plan, analysis: Option<&Analysis>, workers: Workers) -> Result<Self> {
        let green = match plan.measures_reflection().then(|| free_space::green(plan, workers)).transpose() {
            Err(cause) if cause.kind() == ErrorKind::Refused => None,
            other => other?,
        };
        let symbols =
            |analysis: &Analysis| SymbolError::new(analysis.samples.iter().map(|sample| sample.mean_symbols()));
        Ok(Self {
            cracks: CrackDefect::new(&plan.cracks, &plan.grid, plan.extent.widths[0], workers)?,
            symbol_error: analysis.map(symbols),
            local_scale: analysis.map_or_else(|| plan.local_scale(), Analysis::local_scale),
            green,
        })
    }

    /// Estimates the error that the grid makes of the medium and the cracks.
    pub fn scatterer(
        &self,
        plan: &Plan,
        solved: Solved,
        solve: &RoughSolve,
        workers: Workers,
    ) -> Result<Option<Warning>> {
        let grid = plan.grid.shape;
        let whole = plan.domain.shape;
        let levels = Levels {
            grid: &plan.grid,
            material: &plan.material,
            continued: plan.continued,
            k: plan.k,
            saturation: plan.saturation,
        };
        let defect = Defect {
            levels,
            symbol_error: self.symbol_error.as_ref(),
            cracks: &self.cracks,
            stiffness: self.local_scale,
        };
        let mut field = memory::zeros(grid.len())?;
        grid.copy_from(&mut field, whole, solved.field);
        let size = norm(&field);
        add_multiple(&mut field, ONE, solved.incident.unwrap_or_default());
        let mut source = memory::zeros(whole.len())?;
        grid.copy_into(&defect.of(&field, solved.incident, workers)?, whole, &mut source);
        let mut error = memory::zeros(whole.len())?;
        solve(&source, &mut error)?;
        grid.copy_from(&mut field, whole, &error);
        let estimate = (norm(&field) / size).max(along_field(solved, &source));
        Ok((estimate > UNRESOLVED).then(|| unresolved(plan, estimate)))
    }

    /// Measures what the layer sent back.
    pub fn layer(
        &self,
        plan: &Plan,
        analysis: &Analysis,
        changes: &Changes,
        solved: Solved,
        workers: Workers,
    ) -> Result<Option<Warning>> {
        let Some(green) = &self.green else { return Ok(None) };
        let grid = plan.grid.shape;
        let whole = plan.domain.shape;
        let mut induced = memory::zeros(whole.len())?;
        changes.add_product(solved.field, &mut induced, workers)?;
        induced.iter_mut().zip(solved.source).for_each(|(induced, source)| *induced = source - *induced);
        let [source, computed, outgoing] =
            &mut [memory::zeros(grid.len())?, memory::zeros(grid.len())?, memory::zeros(grid.len())?];
        grid.copy_from(source, whole, &induced);
        grid.copy_from(computed, whole, solved.field);
        green.apply(source, outgoing, &mut Vec::new(), workers)?;
        let radius = if plan.layer.is_polar() { plan.grid.inner_radius() } else { f64::INFINITY };
        let excess =
            reflection::excess(computed, outgoing, source, plan.stiffness(), reflection::places_within(grid, radius));
        // The grid's own error has its own warning, and is at most about this.
        let of_grid = trust::grid_error(plan, analysis);
        Ok((excess > REFLECTED.max(of_grid)).then(|| {
            warning!(
                Reflection,
                "the field differs by {:.1}% from the outgoing field of its own sources, more than the grid explains, so the \
                 layer reflects: {}",
                100.0 * excess,
                checks::better_layer(plan)
            )
        }))
    }
}

/// The multiple of the field that is nearest to its error, by Galerkin's method. A resonance, or the opening of a crack,
/// is what a rough solve finds last, and it is then most of the field.
fn along_field(solved: Solved, defect: &[C64]) -> f64 {
    let terms = solved.field.iter().zip(solved.source);
    let without_cancelling: f64 = terms.map(|(u, f)| (u * f).norm_sqr().sqrt()).sum();
    let work = inner(solved.field, solved.source).norm().max(0.5 * without_cancelling);
    inner(solved.field, defect).norm() / work
}

fn unresolved(plan: &Plan, estimate: f64) -> Warning {
    let subject = match (plan.material.medium.is_some(), plan.cracks.is_empty()) {
        (true, true) => "the medium",
        (false, false) => "the cracks",
        _ => "the scatterer",
    };
    let averaging = if plan.material.medium.is_some() && plan.material.mixture.is_none() {
        "give any sharp interface with set_medium_mixture, and "
    } else {
        ""
    };
    let size = if estimate < 1.0 { format!("about {:.1}%", 100.0 * estimate) } else { "as much as itself".into() };
    warning!(
        UnresolvedScatterer,
        "the grid is too coarse for {subject}, and the field may be off by {size}: {averaging}use h <= {:.3e}",
        plan.grid.h * ADVISED_ERROR / estimate.min(1.0)
    )
}
