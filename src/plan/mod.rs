//! From what the caller asked to what will be done.

pub mod domain;
mod growth;
pub mod settings;
pub mod window;

use crate::grid::Grid;
use crate::kernel::analytic::Analytic;
use crate::kernel::extent::Extent;
use crate::kernel::model::Model;
use crate::layer::{Layer, Ramp, Stretching};
use crate::support::C64;
use crate::support::error::{Result, error};
use crate::support::warning::Warning;
use domain::Domain;
use settings::{LayerRequest, Options, Settings};
use std::sync::Arc;
use window::Reach;

pub struct Plan {
    pub grid: Grid,
    pub k: C64,
    pub model: Arc<Model>,
    pub analytic: Analytic,
    pub extent: Extent,
    pub options: Options,
    pub layer: Layer,
    pub domain: Domain,
    /// Where the kernel is cut, in cells.
    pub cutoff: f64,
    pub reach: Reach,
    pub warnings: Vec<Warning>,
}

impl Plan {
    pub fn new(settings: &Settings, model: Arc<Model>) -> Result<Self> {
        let (grid, k) = (settings.grid()?, settings.k()?);
        let LayerRequest::Given(given) = settings.layer else {
            return Err(error!(Incomplete, "the layer is not set: call set_stretching first"));
        };
        let analytic = model.analytic.clone().filter(|_| model.continues());
        let analytic = analytic.ok_or_else(|| error!(Refused, "this kernel cannot be stretched"))?;
        let mut layer = Layer::none(grid.dim);
        layer.kind = if grid.dim > 1 { given.kind } else { Stretching::Cartesian };
        for a in 0..grid.dim {
            let start = if layer.is_polar() { grid.inner_radius() } else { grid.half_sides()[a] };
            let width = (given.widths[a] / grid.h * (1.0 - 1e-9)).ceil();
            layer.ramps[a] = Ramp { start, width, strength: given.z[a] / k.norm(), power: given.power };
        }
        let domain = Domain::inside_wall(&grid, &layer)?;
        let extent = Extent::new(&model, &grid)?;
        let cutoff = growth::stretched_reach(&model, &analytic, &grid, &extent, &layer)?;
        let reach = Reach::of(grid.dim, domain.shape, cutoff);
        let warnings = extent.warning.iter().cloned().collect();
        Ok(Self { grid, k, model, analytic, extent, options: settings.options, layer, domain, cutoff, reach, warnings })
    }
}
