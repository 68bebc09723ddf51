//! Which estimates a plan and its fields get on their own grid, and whether those are enough.

use super::plan::Plan;
use super::settings::Method;
use super::warnings::{field, layer};
use crate::discretise::analysis::Analysis;
use crate::discretise::scatterer::Scatterer;
use crate::estimate::aliasing::aliasing_error;
use crate::estimate::horizon::soft_surface_error;
use crate::estimate::jumps::is_rough;
use crate::estimate::phase::{blend_error, shortest_phase, total_error, unresolved_error};
use crate::estimate::reflection::Reflection;
use crate::estimate::roughness::Roughness;
use crate::estimate::wall::returning_share;
use crate::estimate::{Cause, Estimate, Solved};
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::warning::Warning;
use crate::support::workers::Workers;
use std::sync::Arc;

/// The most fields on the extended box that a check holds at once, the incident wave included.
const FIELDS: f64 = 5.0;
/// The Green's function and the symbol are good to about this.
const LEAST_ERROR: f64 = 1e-8;

pub struct Audit {
    /// What holds for every field.
    pub of_plan: Estimate,
    analysis: Option<Arc<Analysis>>,
    /// Present for a layer that was set by hand.
    reflection: Option<Reflection>,
}

fn measures_layer(plan: &Plan) -> bool {
    plan.layer
        .as_ref()
        .is_some_and(|layer| layer.is_measured(&plan.scene))
}

/// Only the exact symbol in a smooth medium has no error of low order. Fitted weights have an
/// `analysis`, which knows the empty medium alone.
fn needs_second_grid(plan: &Plan, analysis: Option<&Analysis>) -> bool {
    let scene = &plan.scene;
    let is_sharp =
        |m| analysis.is_some() || scene.medium.is_mixture || is_rough(m, scene.grid.shape);
    plan.kind == Method::Pml || scene.has_surfaces() || scene.medium.values().is_some_and(is_sharp)
}

fn of_plan(plan: &Plan, analysis: Option<&Analysis>) -> Estimate {
    let scene = &plan.scene;
    let mut estimate = Estimate::default();
    let of_rounding = f64::from(plan.method.leads().is_some()) * scene.rounding();
    estimate.add(Cause::Solver, LEAST_ERROR + of_rounding);
    estimate.drift = match analysis {
        Some(analysis) => total_error(scene, plan.space(), analysis),
        None if plan.kind == Method::Lattice => blend_error(scene),
        None => 0.0,
    };
    if !scene.is_discrete() {
        estimate.needs_second_grid = needs_second_grid(plan, analysis);
        estimate.phase = shortest_phase(scene);
        estimate.kernel_width = scene.extent.widths[1];
        let lost = scene.body.surfaces.too_thin.lost * f64::from(scene.body.has_volumes);
        estimate.lost_volume = lost * scene.grid.cell_volume();
        estimate.loses_material = lost > 1.0;
        estimate.add(Cause::Grid, unresolved_error(scene));
        estimate.is_aliased = estimate.of(Cause::Grid) > 0.0;
        estimate.add(Cause::Horizon, soft_surface_error(scene));
    }
    if !estimate.needs_second_grid {
        estimate.add(Cause::Grid, estimate.drift);
    }
    let of_design = plan
        .layer
        .as_ref()
        .map(|pml| layer::expected_error(scene, pml));
    estimate.add(Cause::Layer, of_design.unwrap_or(0.0));
    estimate
}

impl Audit {
    pub fn forecast(plan: &Plan, threads: usize) -> Footprint {
        let green = measures_layer(plan).then(|| Reflection::forecast(&plan.scene, threads));
        if green.is_none() && plan.scene.is_empty() {
            return Footprint::default();
        }
        let values = plan.scene.components().count * plan.space().shape().len();
        let fields = Footprint::borrowing(FIELDS * COMPLEX_BYTES * values as f64);
        green.unwrap_or_default().followed_by(fields)
    }

    pub fn new(plan: &Plan, analysis: Option<Arc<Analysis>>, workers: Workers) -> Result<Self> {
        let reflection = measures_layer(plan).then(|| Reflection::new(&plan.scene, workers));
        Ok(Self {
            of_plan: of_plan(plan, analysis.as_deref()),
            reflection: reflection.transpose()?.flatten(),
            analysis,
        })
    }

    /// What the PML method's layer has sent back into a field.
    fn of_layer(
        &self,
        plan: &Plan,
        solved: Solved,
        scatterer: &Scatterer,
        workers: Workers,
    ) -> Result<f64> {
        let Some((layer, analysis)) = plan.layer.as_ref().zip(self.analysis.as_deref()) else {
            return Ok(0.0);
        };
        Ok(match &self.reflection {
            Some(reflection) if solved.is_outgoing => {
                reflection.measure(plan.space(), solved, scatterer, workers)?
            }
            _ => returning_share(&plan.scene, layer, analysis, solved.field, solved.norm)
                .max(layer::modelled_error(&plan.scene, layer, analysis)),
        })
    }

    /// The estimate for one field, but for its solver's error, and the doubt about its source.
    pub fn check(
        &self,
        plan: &Plan,
        solved: Solved,
        scatterer: &Scatterer,
        workers: Workers,
    ) -> Result<(Estimate, Option<Warning>)> {
        let (scene, mut estimate) = (&plan.scene, self.of_plan);
        let of_layer = self.of_layer(plan, solved, scatterer, workers)?;
        estimate.add(Cause::Layer, of_layer + plan.method.layer_error());
        if scene.is_discrete() {
            return Ok((estimate, None));
        }
        let (mut is_sampled, mut warning) = (false, None);
        // A sharp scatterer is meant to be sharp, and its source is not the caller's.
        if solved.incident.is_none() {
            let (dim, shape) = (scene.grid.dim, plan.space().shape());
            let roughness = Roughness::of(dim, shape, solved.source, workers)?;
            is_sampled = roughness.is_sampled();
            warning = field::rough_source(scene, &roughness);
            if is_sampled {
                let analysis = self.analysis.as_deref();
                estimate.is_aliased |= roughness.is_aliased();
                let near = analysis.map_or(0.0, |analysis| roughness.near_error(scene, analysis));
                estimate.add(Cause::Grid, near / solved.norm);
                estimate.add(Cause::Grid, roughness.aliasing(scene));
            }
        }
        if !estimate.needs_second_grid {
            let error = aliasing_error(scene, solved, is_sampled, scatterer, workers)?;
            estimate.add(Cause::Grid, error);
        }
        Ok((estimate, warning))
    }
}
