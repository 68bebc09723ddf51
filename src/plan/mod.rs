//! From what the caller asked to what will be done.

pub mod checks;
mod contents;
pub mod design;
pub mod domain;
mod growth;
mod reflection;
pub mod settings;
pub mod window;

use crate::dispersion::roots::{Dispersion, Regime};
use crate::dispersion::symbol::Symbol;
use crate::grid::Grid;
use crate::kernel::Kernel;
use crate::kernel::analytic::Analytic;
use crate::kernel::extent::Extent;
use crate::kernel::model::Model;
use crate::layer::Layer;
use crate::material::Material;
use crate::material::cracks::{self, Piece};
use crate::support::C64;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::warning::{Warning, warning};
use contents::Slowing;
use design::{Design, Designer};
use domain::Domain;
use settings::{Method, Options, Settings};
use std::sync::Arc;
use window::Reach;

/// What is known of a real radial kernel's waves.
#[derive(Clone)]
pub struct Waves {
    pub symbol: Arc<Symbol>,
    pub dispersion: Arc<Dispersion>,
}

pub enum Route {
    /// The kernel is continued into the layer, and cut at `cutoff` cells.
    Stretched {
        kernel: Analytic,
        cutoff: f64,
    },
    /// The nonlocal rows of the `core` are not stretched. If a wave travels, local rows surround them, and
    /// the layer starts `gap` cells further out.
    Exterior {
        core: Domain,
        gap: Option<f64>,
    },
    FreeSpace,
}

pub struct Plan {
    pub grid: Grid,
    pub k: C64,
    pub model: Arc<Model>,
    pub waves: Option<Waves>,
    pub extent: Extent,
    pub options: Options,
    pub material: Material,
    pub cracks: Vec<Piece>,
    /// The medium goes on into the layer.
    pub continued: bool,
    pub slowing: Slowing,
    pub route: Route,
    pub design: Option<Design>,
    pub layer: Layer,
    pub domain: Domain,
    pub reach: Reach,
    pub warnings: Vec<Warning>,
}

pub fn not_radial() -> Error {
    error!(
        Refused,
        "this needs a real radial kernel, and the callback is not one: flag it as radial if it depends on r alone"
    )
}

impl Plan {
    pub fn new(settings: &Settings, model: Arc<Model>, waves: Option<Waves>) -> Result<Self> {
        let (grid, k, options) = (settings.grid()?, settings.k()?, settings.options);
        let material = settings.material.clone();
        material.check_medium(&grid)?;
        let cracks = cracks::pieces(material.cracks.as_deref().map_or(&[], Vec::as_slice), &grid)?;
        let extent = Extent::new(&model, &grid)?;
        let border = waves.as_ref().map(|waves| waves.dispersion.check_border()).transpose()?;
        let warnings = extent.warning.iter().cloned().chain(border.flatten()).collect();
        let (layer, domain, reach) = (Layer::none(grid.dim), Domain::whole(grid.shape), Reach::Everywhere);
        let mut plan = Self {
            grid,
            k,
            model,
            waves,
            extent,
            options,
            material,
            cracks,
            continued: false,
            slowing: Slowing { index: 1.0, densest: 1.0, contrast: 0.0, size: 0.0 },
            route: Route::FreeSpace,
            design: None,
            layer,
            domain,
            reach,
            warnings,
        };
        (plan.continued, plan.slowing) = (plan.continues_medium(), plan.slowing_of_medium());
        match settings.method {
            Method::Pml => plan.add_layer(settings)?,
            Method::FreeSpace => plan.waves().map(drop)?,
        }
        plan.warnings.extend(plan.check_contents()?);
        plan.warnings.extend(checks::resolution(&plan));
        Ok(plan)
    }

    pub fn waves(&self) -> Result<&Waves> {
        self.waves.as_ref().ok_or_else(not_radial)
    }

    /// The cells of the local layer are matched, so that they reflect nothing.
    pub fn is_matched(&self) -> bool {
        matches!(self.route, Route::Exterior { .. }) && !self.layer.is_polar()
    }

    fn add_layer(&mut self, settings: &Settings) -> Result<()> {
        let (grid, k) = (self.grid, self.k);
        let waves = self.waves.as_ref().map(|waves| (&*waves.symbol, &*waves.dispersion));
        ensure!(
            waves.is_none_or(|(_, dispersion)| dispersion.regime() != Regime::Backward),
            Refused,
            "at k = {} the kernel carries backward waves, which no layer absorbs: use the free-space method (set_method)",
            k.re
        );
        let literal = self.options.stretch_smoothed && matches!(self.model.kernel, Kernel::SmoothedConstant { .. });
        let designer = Designer {
            grid,
            k,
            model: &self.model,
            waves,
            must_stretch: literal || self.continued && self.model.continues(),
            indices: self.edge_indices()?,
        };
        let design = settings.frozen.map_or_else(|| designer.design(settings.layer), Ok)?;
        self.layer = design.layer(&grid, k);
        self.domain = Domain::inside_wall(&grid, &self.layer)?;
        let unfit = || error!(Refused, "the frozen layer does not suit this kernel: unfreeze it");
        if design.exterior {
            let (symbol, dispersion) =
                waves.filter(|(symbol, _)| !symbol.profile.has_power_tail()).ok_or_else(unfit)?;
            let gap = dispersion.outgoing().map(|_| design::gap(symbol, design.tolerance, grid.h).min(design.buffer));
            let core = gap.map_or(self.domain, |gap| self.domain.short_of(&self.layer, gap));
            (self.route, self.reach) = (Route::Exterior { core, gap }, Reach::Ball(self.extent.reach));
        } else {
            let kernel = self.model.analytic.clone().filter(|_| self.model.continues() || literal).ok_or_else(unfit)?;
            let cutoff = growth::stretched_reach(&self.model, &kernel, &grid, &self.extent, &self.layer)?;
            let reach = if literal { Reach::Ball(cutoff) } else { Reach::of(grid.dim, self.domain.shape, cutoff) };
            (self.route, self.reach) = (Route::Stretched { kernel, cutoff }, reach);
        }
        self.design = Some(design);
        self.warnings.extend(checks::layer(
            self,
            &design,
            designer.indices,
            settings.frozen.is_some() || !design.automatic,
        ));
        self.warnings.extend(literal.then(|| {
            warning!(PaperMethod, "the smoothed kernel is stretched as in the paper, which can return the incoming wave: unset stretch_smoothed")
        }));
        self.warnings.extend((!self.options.moment_correction).then(|| {
            warning!(
                PaperMethod,
                "the paper's scheme has no moment correction, and may converge to a wrong field: set moment_correction"
            )
        }));
        Ok(())
    }
}
