//! The grid, the kernel, the wavenumber, the layer, the method and the options.

use super::Problem;
use super::kernel_stage::KernelStage;
use crate::geometry::grid::Grid;
use crate::geometry::layer::Stretching;
use crate::methods::pml::layer::design::LayerDesign;
use crate::methods::pml::layer::request::{GivenLayer, LayerRequest};
use crate::model::GridSetting;
use crate::model::chosen::ChosenGrid;
use crate::model::extent::{self, GridExtent};
use crate::model::kernel::Kernel;
use crate::policy::options::Options;
pub(super) use crate::policy::refusals::no_layer;
use crate::policy::settings::{Method, check_wavenumber};
use crate::studies::session::Session;
use crate::support::C64;
use crate::support::error::{Result, ensure, inside};
use crate::support::workers::{MOST_THREADS, Progress};
use std::sync::Arc;

impl Problem {
    /// Puts the nodes at `lower[j] + i h`, for `0 <= i < shape[j]`.
    pub fn set_grid(&mut self, lower: &[f64], shape: &[usize], h: f64) -> Result<()> {
        let grid = Grid::new(self.dim(), lower, shape, h)?;
        self.edit().model.grid = Some(GridSetting::Nodes(grid));
        Ok(())
    }

    /// Sets the grid whose cells of the side `h` fill the box from `lower` to `upper`. If that holds
    /// no whole number of cells, it grows through its open and continued sides. With `h = 0` the
    /// library chooses the grids, for the [accuracy](Options::accuracy).
    pub fn set_extent(&mut self, lower: &[f64], upper: &[f64], h: f64) -> Result<()> {
        let edges = extent::edges(self.dim(), lower, upper)?;
        let chosen = ChosenGrid {
            edges,
            current: None,
            continues_medium: false,
        };
        let setting = match h == 0.0 {
            true => GridSetting::Chosen(chosen),
            false => GridSetting::Extent(GridExtent::new(self.dim(), edges, h)?),
        };
        self.edit().model.grid = Some(setting);
        Ok(())
    }

    /// Sets `k`, with `Re k > 0` and `Im k >= 0`.
    pub fn set_wavenumber(&mut self, k: C64) -> Result<()> {
        check_wavenumber(k)?;
        // The second grid keeps its shapes and surfaces, as this one does.
        let mut second = self.second.take();
        second
            .iter_mut()
            .for_each(|second| second.edit().k = Some(k));
        self.edit().k = Some(k);
        self.second = second;
        Ok(())
    }

    /// Sets the kernel. What a callback returns may be kept, so set it again if its data changes.
    pub fn set_kernel(&mut self, kernel: Kernel) -> Result<()> {
        let stage = KernelStage::new(kernel, self.dim())?;
        self.edit().has_springs = stage.has_springs();
        self.kernel = Some(stage);
        Ok(())
    }

    /// Sets a layer with `alpha = 1 + (z / |k|) (depth / width)^power`.
    pub fn set_stretching(
        &mut self,
        kind: Stretching,
        width: f64,
        z: C64,
        power: f64,
    ) -> Result<()> {
        let dim = self.dim();
        let given = GivenLayer::new(dim, kind, &[width; 3][..dim], &[z; 3][..dim], power)?;
        self.set_layer(LayerRequest::Given(given))
    }

    /// Sets a Cartesian layer with its own width and `z` for each axis.
    pub fn set_stretching_axes(&mut self, widths: &[f64], z: &[C64], power: f64) -> Result<()> {
        let given = GivenLayer::new(self.dim(), Stretching::Cartesian, widths, z, power)?;
        self.set_layer(LayerRequest::Given(given))
    }

    /// Lets the library choose the layer, so that it adds an error of at most `tolerance`. Until a
    /// layer is set, it is Cartesian and automatic, with a tolerance well below the grid's error.
    /// The lattice method takes only the tolerance, which is 1e-6 by default.
    pub fn set_stretching_auto(&mut self, kind: Stretching, tolerance: f64) -> Result<()> {
        inside("the layer's tolerance", tolerance, 0.0, 1.0)?;
        self.set_layer(LayerRequest::Automatic {
            kind,
            tolerance: Some(tolerance),
        })
    }

    fn set_layer(&mut self, request: LayerRequest) -> Result<()> {
        self.edit().layer = request;
        self.freeze_layer(false)
    }

    pub(super) fn design(&mut self) -> Result<LayerDesign> {
        self.asking_pml(Self::design_in_use)
    }

    fn design_in_use(&mut self) -> Result<LayerDesign> {
        let layer = self.plan()?.layer.as_ref();
        layer.map(|layer| layer.design).ok_or_else(no_layer)
    }

    /// Keeps the present layer and buffer, and so the numbering, while k or the kernel changes; or
    /// stops keeping them.
    pub fn freeze_layer(&mut self, frozen: bool) -> Result<()> {
        if frozen {
            // The session already has this layer, so it can stay.
            self.settings.frozen = Some(self.selecting_pml(Self::design_in_use)?);
        } else {
            self.edit().frozen = None;
        }
        Ok(())
    }

    /// Chooses the method. Until then it is the automatic one, but a layer that is set by hand, or
    /// a call that only the PML method has, selects the PML method.
    pub fn set_method(&mut self, method: Method) -> Result<()> {
        self.edit().method = Some(method);
        Ok(())
    }

    /// The method in use, which is never [`Method::Automatic`]. After a call with many wavenumbers
    /// it is the one that they took.
    pub fn method(&mut self) -> Result<Method> {
        match self.summary.as_ref().and_then(|summary| summary.method) {
            Some(method) => Ok(method),
            None => self.method_of_solve(),
        }
    }

    /// The method of a solve at the wavenumber that is set.
    pub(super) fn method_of_solve(&mut self) -> Result<Method> {
        match self.settings.chosen_method() {
            Some(method) => Ok(method),
            None => Ok(self.plan()?.kind),
        }
    }

    /// The tolerance of the layer, for either method that has one.
    pub(super) fn layer_tolerance(&mut self) -> Result<f64> {
        let method = self.method_of_solve()?;
        match self.settings.tolerance_without_design(method) {
            Some(tolerance) => Ok(tolerance),
            None => Ok(self.design_in_use()?.tolerance),
        }
    }

    /// Sets the number of threads. 0 means `NLPML_THREADS` if that is set, and otherwise every
    /// core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        ensure!(
            threads <= MOST_THREADS,
            InvalidArgument,
            "threads is {threads}: it must be from 0 to {MOST_THREADS}"
        );
        self.threads = threads;
        Ok(())
    }

    /// Sets a function that hears of the stage and its fraction, on the calling thread, and can
    /// stop the call.
    pub fn set_progress(&mut self, progress: Option<Arc<Progress>>) {
        self.progress = progress;
    }

    /// The options in force.
    pub fn options(&self) -> Options {
        self.settings.options
    }

    /// Sets all the options. Only what depends on those that differ is computed again.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        options.check()?;
        let before = self.settings.options;
        if options.medium_in_layer != before.medium_in_layer {
            self.forget_chosen_grid();
        } else if !options.same_matrix(&before) {
            self.edit();
        } else if (options.solver, options.memory_limit) != (before.solver, before.memory_limit) {
            self.session.iter_mut().for_each(Session::drop_solvers);
        }
        self.settings.options = options;
        Ok(())
    }
}
