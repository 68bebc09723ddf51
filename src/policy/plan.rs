//! From a scene and the settings to a method. A plan is cheap, and refuses early.

use super::audit::Audit;
use super::layer::LayerPlan;
use super::settings::{Method, Settings};
use super::{refusals, warnings};
use crate::geometry::numbering::Numbering;
use crate::geometry::space::Space;
use crate::methods::Discretisation;
use crate::methods::free_space::FreeSpace;
use crate::methods::pml::{Kept, Pml};
use crate::physics::scene::Scene;
use crate::scheme::analysis::Analysis;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::warning::Warning;
use crate::support::workers::lock;
use std::sync::{Arc, Mutex};
use std::time::Instant;

pub struct Plan {
    pub scene: Arc<Scene>,
    pub method: Box<dyn Discretisation>,
    /// `None` for a method that has no layer.
    pub layer: Option<LayerPlan>,
    /// Those that follow from the settings alone.
    warnings: Vec<Warning>,
    numbering: Lazy<Numbering>,
    audit: Lazy<Audit>,
    /// All that has been spent on the way to the operator.
    seconds: Mutex<f64>,
}

impl Plan {
    pub fn new(scene: Scene, settings: &Settings, kept: &Arc<Kept>) -> Result<Self> {
        let scene = Arc::new(scene);
        let border = scene
            .waves
            .as_ref()
            .map(|waves| waves.dispersion.check_border())
            .transpose()?;
        refusals::of_continued_medium(&scene, settings)?;
        let (method, layer): (Box<dyn Discretisation>, _) = match settings.method {
            Method::Pml => {
                refusals::of_layer(&scene)?;
                let (layer, layout) = LayerPlan::new(&scene, settings)?;
                refusals::of_medium_in_corners(&scene, &layout.sparsity)?;
                (
                    Box::new(Pml::new(scene.clone(), layout, kept.clone())?),
                    Some(layer),
                )
            }
            Method::FreeSpace => {
                let method = FreeSpace::new(scene.clone(), Audit::fields(scene.grid.shape))?;
                refusals::of_free_space(&scene)?;
                kept.release();
                (Box::new(method), None)
            }
        };
        let mut found = Vec::from_iter(scene.extent.warning.clone());
        found.extend(border.flatten());
        found.extend(
            layer
                .iter()
                .flat_map(|layer| warnings::layer::of_settings(&scene, layer)),
        );
        found.extend(warnings::edge::of_settings(
            &scene,
            method.space(),
            settings.method,
        ));
        found.extend(warnings::grid::of_settings(&scene, settings.method));
        Ok(Self {
            scene,
            method,
            layer,
            warnings: found,
            numbering: Lazy::default(),
            audit: Lazy::default(),
            seconds: Mutex::default(),
        })
    }

    pub fn space(&self) -> &Space {
        self.method.space()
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

    pub fn audit(&self, budget: Budget) -> Result<Arc<Audit>> {
        let analysis = self.analysis(budget)?;
        self.timed(|_| {
            self.audit.get((), || {
                Audit::new(self, analysis, budget.workers).map(Arc::new)
            })
        })
    }

    /// The reasons not to trust the settings, with those that the scheme's plane waves give.
    pub fn warnings(&self, budget: Budget) -> Result<Vec<Warning>> {
        let mut found = self.warnings.clone();
        if let (Some(analysis), Some(layer)) = (self.analysis(budget)?, &self.layer) {
            found.extend(warnings::grid::of_plane_waves(
                &self.scene,
                layer,
                &analysis,
            ));
        }
        Ok(found)
    }
}
