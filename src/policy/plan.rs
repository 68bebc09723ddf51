//! From a scene and the settings to a method. A plan is cheap, and refuses early.

use super::audit::Audit;
use super::settings::{Method, Settings};
use super::{choice, refusals, warnings};
use crate::discretise::analysis::Analysis;
use crate::discretise::material::GridMaterial;
use crate::discretise::scene::Scene;
use crate::estimate::Estimate;
use crate::geometry::grid::Grid;
use crate::geometry::numbering::Numbering;
use crate::geometry::space::Space;
use crate::methods::Candidate;
use crate::methods::Discretisation;
use crate::methods::green::free_space::{FreeSpace, Shortest};
use crate::methods::green::integral::Integral;
use crate::methods::green::integral::background::Background;
use crate::methods::green::lattice;
use crate::methods::green::structure::Structure;
use crate::methods::pml::layer::LayerPlan;
use crate::methods::pml::{Pml, PmlCache};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::warning::Warning;
use crate::support::workers::lock;
use std::sync::{Arc, Mutex};
use std::time::Instant;

pub struct Plan {
    pub scene: Arc<Scene>,
    /// Never `Automatic`.
    pub kind: Method,
    pub method: Box<dyn Discretisation>,
    /// Present for the PML method.
    pub layer: Option<LayerPlan>,
    /// For the lattice method.
    pub request: lattice::Request,
    /// The warnings that follow from the settings alone.
    warnings: Vec<Warning>,
    numbering: Lazy<Numbering>,
    audit: Lazy<Audit>,
    /// The candidates as they were before anything was built, by which the first solver is chosen.
    pub forecast: Lazy<Vec<Candidate>>,
    /// All that has been spent on the way to the operator.
    seconds: Mutex<f64>,
}

fn lattice_method(scene: &Arc<Scene>, request: &lattice::Request) -> Box<dyn Discretisation> {
    match lattice::is_structure(scene) {
        true => Box::new(Structure::new(scene, request)),
        false => Box::new(lattice::discretise(scene, request)),
    }
}

impl Plan {
    /// The lattice method, for a scene that is a step on the way and so is not warned of.
    pub fn auxiliary(scene: Arc<Scene>, request: lattice::Request) -> Self {
        Self {
            kind: Method::Lattice,
            method: lattice_method(&scene, &request),
            layer: None,
            warnings: Vec::new(),
            numbering: Lazy::default(),
            audit: Lazy::default(),
            forecast: Lazy::default(),
            seconds: Mutex::default(),
            scene,
            request,
        }
    }

    pub fn new(scene: Scene, settings: &Settings, kept: &Arc<PmlCache>) -> Result<Self> {
        let mut border = None;
        for waves in scene.carried.branches() {
            border = border.or(waves.dispersion.check_border()?);
        }
        let kind = choice::method(&scene, settings)?;
        let scene = Arc::new(match kind {
            Method::Lattice => scene,
            _ => scene.on_whole_cells(),
        });
        let request = lattice::Request {
            tolerance: settings.lattice_tolerance(),
            tuning: settings.tuning.clone(),
            resolves_modes: settings.has_layers_for_modes(),
        };
        let (method, layer): (Box<dyn Discretisation>, _) = match kind {
            Method::Pml | Method::Automatic => {
                let (layer, layout) = LayerPlan::new(&scene, settings.pml_request())?;
                refusals::of_medium_in_corners(&scene, &layout.sparsity)?;
                (
                    Box::new(Pml::new(scene.clone(), layout, kept.clone())?),
                    Some(layer),
                )
            }
            Method::FreeSpace => {
                let medium = FreeSpace::new(&scene, Shortest::Exact);
                (
                    Box::new(Integral::new(scene.clone(), Box::new(medium), None)),
                    None,
                )
            }
            Method::Lattice => (lattice_method(&scene, &request), None),
        };
        if layer.is_none() {
            kept.release();
        }
        let mut found = Vec::from_iter(scene.extent.warning.clone());
        found.extend(border);
        found.extend(
            layer
                .iter()
                .flat_map(|layer| warnings::layer::of_settings(&scene, layer)),
        );
        found.extend(warnings::layer::unused(settings));
        found.extend(warnings::edge::of_settings(&scene, method.space(), kind));
        if method.leads().is_some() || scene.solid().is_some() {
            found.extend(warnings::edge::of_callback(&scene)?);
        }
        found.extend(warnings::grid::of_settings(&scene, kind));
        found.extend(warnings::grid::of_thin_material(&scene));
        Ok(Self {
            scene,
            kind,
            method,
            layer,
            request,
            warnings: found,
            numbering: Lazy::default(),
            audit: Lazy::default(),
            forecast: Lazy::default(),
            seconds: Mutex::default(),
        })
    }

    pub fn space(&self) -> &Space {
        self.method.space()
    }

    /// The lattice method has springs for any kernel, and a stiffness to go with them.
    pub fn is_on_lattice(&self) -> bool {
        self.kind == Method::Lattice
    }

    /// Rounding keeps the layer from getting any better than this.
    pub fn least_layer_tolerance(&self) -> f64 {
        if self.kind == Method::Pml { 1e-7 } else { 0.0 }
    }

    /// The lattice method's empty medium on another grid.
    pub fn lattice_on(&self, grid: Grid) -> Result<Box<dyn Background>> {
        let Scene {
            k, kernel, carried, ..
        } = &*self.scene;
        let scene = Scene::new(
            grid,
            *k,
            kernel.clone(),
            carried.clone(),
            &GridMaterial::empty(grid.dim),
            false,
        )?;
        refusals::of_lattice(&scene)?;
        Ok(lattice::background(&Arc::new(scene), &self.request))
    }

    pub fn numbering(&self) -> Result<Arc<Numbering>> {
        self.numbering
            .get((), || Numbering::new(self.space().unknowns).map(Arc::new))
    }

    /// Runs a step on the way to the operator, and counts its time.
    pub fn timed<T>(&self, step: impl FnOnce(&dyn Discretisation) -> T) -> T {
        let start = Instant::now();
        let result = step(&*self.method);
        *lock(&self.seconds) += start.elapsed().as_secs_f64();
        result
    }

    pub fn seconds(&self) -> f64 {
        *lock(&self.seconds)
    }

    pub fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>> {
        self.timed(|method| method.analysis(budget))
    }

    /// The error in the phase of the scheme's own waves, as a share of that phase.
    pub fn relative_drift(&self, budget: Budget) -> Result<f64> {
        let analysis = self.analysis(budget)?;
        Ok(analysis.map_or(0.0, |analysis| {
            analysis.drift.phase / self.scene.typical_phase()
        }))
    }

    pub fn audit(&self, budget: Budget) -> Result<Arc<Audit>> {
        let analysis = self.analysis(budget)?;
        self.timed(|_| {
            self.audit.get((), || {
                Audit::new(self, analysis, budget.workers).map(Arc::new)
            })
        })
    }

    /// What holds for every field, once a solver has been built.
    pub fn estimate(&self) -> Estimate {
        let audit = self.audit.latest();
        audit.map(|audit| audit.of_plan).unwrap_or_default()
    }

    /// The reasons not to trust the settings, with those that the scheme's plane waves give.
    pub fn warnings(&self, budget: Budget) -> Result<Vec<Warning>> {
        let mut found = self.warnings.clone();
        if let Some(analysis) = self.analysis(budget)?.filter(|_| !self.scene.is_discrete()) {
            found.extend(warnings::grid::of_plane_waves(self, &analysis));
        }
        Ok(found)
    }
}
