//! From what the caller asked to what will be done.

pub mod checks;
pub mod contents;
pub mod design;
pub mod domain;
pub mod edge;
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
use crate::material::saturation::Saturation;
use crate::support::C64;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::warning::{Warning, warning};
use contents::Slowing;
use design::{Design, Designer};
use domain::Domain;
use edge::EdgeMedium;
use settings::{Method, SchemeOptions, Settings};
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
    pub options: SchemeOptions,
    pub saturation: Saturation,
    pub material: Material,
    pub cracks: Vec<Piece>,
    /// The medium goes on into the layer.
    pub continued: bool,
    /// What it is there.
    pub edge: Option<EdgeMedium>,
    /// The longest and the shortest wave that it carries, if the kernel has a dispersion relation.
    pub edge_waves: Option<[C64; 2]>,
    /// The layer was not chosen for this wavenumber and kernel.
    pub given_layer: bool,
    pub slowing: Slowing,
    pub route: Route,
    pub design: Option<Design>,
    pub layer: Layer,
    pub domain: Domain,
    pub reach: Reach,
    pub warnings: Vec<Warning>,
}

pub fn not_radial(model: &Model) -> Error {
    if model.is_radial() {
        return error!(Refused, "this needs a real radial kernel, and the callback is complex at real distances");
    }
    error!(
        Refused,
        "this needs a real radial kernel, and the callback is not one: flag it as radial if it depends on r alone"
    )
}

impl Plan {
    pub fn new(settings: &Settings, model: Arc<Model>, waves: Option<Waves>) -> Result<Self> {
        let (grid, k, options) = (settings.grid()?, settings.k()?, settings.options.scheme);
        let extent = Extent::new(&model, &grid)?;
        let mass = match (&waves, &model.analytic) {
            (Some(waves), _) => waves.symbol.limit,
            (None, Some(kernel)) => crate::kernel::mass::at_centre(kernel, &model.outline, &grid)?,
            (None, None) => unreachable!("a kernel has a continuation or a profile"),
        };
        // A kernel that changes sign may have any integral, and then saturates at none.
        let saturation = Saturation { mass: if mass > 0.0 { mass } else { f64::INFINITY } };
        let material = settings.material.averaged(k, saturation)?;
        material.check_medium(&grid)?;
        let cracks = cracks::pieces(material.cracks.as_deref().map_or(&[], Vec::as_slice), &grid)?;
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
            saturation,
            continued: false,
            edge: None,
            edge_waves: None,
            given_layer: false,
            slowing: Slowing { index: 1.0, densest: 1.0, contrast: 0.0, size: 0.0 },
            route: Route::FreeSpace,
            design: None,
            layer,
            domain,
            reach,
            warnings,
        };
        (plan.continued, plan.slowing) = (plan.continues_medium(), plan.slowing_of_medium());
        plan.edge = plan.continued.then(|| EdgeMedium::new(&plan.material, &grid, k, saturation));
        plan.check_continuation(settings)?;
        match settings.method {
            Method::Pml => plan.add_layer(settings)?,
            Method::FreeSpace => plan.waves().map(drop)?,
        }
        plan.warnings.extend(plan.check_contents()?);
        plan.warnings.extend(checks::resolution_of_radial(&plan));
        Ok(plan)
    }

    pub fn waves(&self) -> Result<&Waves> {
        self.waves.as_ref().ok_or_else(|| not_radial(&self.model))
    }

    /// Whether the free-space method could solve this problem.
    pub fn suits_free_space(&self) -> bool {
        self.waves.is_some() && !self.material.changes_bonds() && !self.continued
    }

    /// Whether the PML method could.
    pub fn suits_layer(&self) -> bool {
        self.waves.as_ref().is_none_or(|waves| waves.dispersion.regime() != Regime::Backward)
    }

    /// The layer is checked against the Green's function, which only a radial kernel in an empty exterior has.
    pub fn measures_reflection(&self) -> bool {
        self.given_layer && self.waves.is_some() && !self.continued
    }

    /// About the size of the empty medium's diagonal entries.
    pub fn stiffness(&self) -> f64 {
        // Each octave of distances adds its second moment over the squared distance, and none acts over less than a cell.
        let moment = |octave: i32| if octave < 0 { 0.0 } else { self.extent.moment_within(f64::from(octave).exp2()) };
        let octaves = (0..40)
            .map(|octave| (moment(octave) - moment(octave - 1)) / f64::from(octave).exp2().mul_add(0.7, 0.3).powi(2));
        octaves.sum::<f64>() + self.k.norm_sqr()
    }

    /// The kernel's symbol over that of the grid's local Laplacian, for a method with no discrete symbol.
    pub fn local_scale(&self) -> f64 {
        let root = self.waves.as_ref().and_then(|waves| waves.dispersion.travelling.first());
        let of_wave = root.map(|root| (self.k * root.group_velocity / root.wavenumber).norm() / self.grid.h.powi(2));
        of_wave.unwrap_or(self.stiffness())
    }

    /// The cells of the local layer are matched, so that they reflect nothing.
    pub fn is_matched(&self) -> bool {
        matches!(self.route, Route::Exterior { .. }) && !self.layer.is_polar()
    }

    fn add_layer(&mut self, settings: &Settings) -> Result<()> {
        let (grid, k) = (self.grid, self.k);
        ensure!(
            self.suits_layer(),
            Refused,
            "at k = {} the kernel carries backward waves, which no layer absorbs: {}",
            k.re,
            if self.suits_free_space() {
                "use the free-space method (set_method)"
            } else {
                "lower k, since the free-space method takes neither changed bonds nor a medium that continues"
            }
        );
        if let (Some(edge), Some(waves)) = (&self.edge, &self.waves) {
            self.edge_waves = Some(edge.wavenumbers(waves, self.saturation)?);
        }
        let waves = self.waves.as_ref().map(|waves| (&*waves.symbol, &*waves.dispersion));
        let literal = self.options.stretch_smoothed && matches!(self.model.kernel, Kernel::SmoothedConstant { .. });
        let designer = Designer {
            grid,
            k,
            model: &self.model,
            waves,
            must_stretch: literal || self.continued && self.model.continues(),
            edge_waves: self.edge_waves,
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
        self.given_layer = settings.frozen.is_some() || !design.automatic;
        self.warnings.extend(checks::layer(self, &design));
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
