//! The safe Rust interface: the settings, and what is cached from them.

mod fields;
mod info;
mod matrix;
mod solve;

pub use fields::Layout;

use crate::grid::Grid;
use crate::kernel::Kernel;
use crate::kernel::model::Model;
use crate::layer::Stretching;
use crate::linalg::gmres::Outcome;
use crate::methods::pml::System;
use crate::plan::Plan;
use crate::plan::settings::{GivenLayer, LayerRequest, Settings, check_wavenumber};
use crate::support::C64;
use crate::support::error::{Result, ensure};
use crate::support::warning::Warning;
use crate::support::workers::{MOST_THREADS, Progress, Team, Workers, thread_count};
use std::sync::Arc;

/// One problem `L u - k^2 m u = f`, with whatever has been computed for it.
///
/// Setters may come in any order, and a failed one changes nothing. A field has one value for each
/// node of the grid, first axis fastest.
pub struct Problem {
    settings: Settings,
    threads: usize,
    progress: Option<Arc<Progress>>,
    model: Option<Arc<Model>>,
    plan: Option<Arc<Plan>>,
    system: Option<System>,
    last_solve: LastSolve,
}

#[derive(Default)]
struct LastSolve {
    outcome: Outcome,
    seconds: f64,
    warnings: Vec<Warning>,
}

impl Problem {
    /// An empty problem in `dim` dimensions.
    pub fn new(dim: usize) -> Result<Self> {
        let (progress, model, plan, system, last_solve) = Default::default();
        Ok(Self { settings: Settings::new(dim)?, threads: 0, progress, model, plan, system, last_solve })
    }

    /// The number of axes.
    pub fn dim(&self) -> usize {
        self.settings.dim
    }

    /// Puts the nodes at `lower[j] + i h`, for `0 <= i < shape[j]`.
    pub fn set_grid(&mut self, lower: &[f64], shape: &[usize], h: f64) -> Result<()> {
        self.changed(Grid::new(self.dim(), lower, shape, h)?, |settings, grid| settings.grid = Some(grid))
    }

    /// Sets `k`, with `Re k > 0` and `Im k >= 0`.
    pub fn set_wavenumber(&mut self, k: C64) -> Result<()> {
        check_wavenumber(k)?;
        self.changed(k, |settings, k| settings.k = Some(k))
    }

    /// Sets the kernel. What a callback returns may be kept, so set it again if its data changes.
    pub fn set_kernel(&mut self, kernel: Kernel) -> Result<()> {
        kernel.check(self.dim())?;
        let calls_back = matches!(kernel, Kernel::Callback { .. } | Kernel::Profile { .. });
        self.model = if calls_back { None } else { Some(Arc::new(Model::new(&kernel, self.dim())?)) };
        self.changed(kernel, |settings, kernel| settings.kernel = Some(kernel))
    }

    /// Sets a layer with `alpha = 1 + (z / |k|) (depth / width)^power`.
    pub fn set_stretching(&mut self, kind: Stretching, width: f64, z: C64, power: f64) -> Result<()> {
        let dim = self.dim();
        self.set_layer(LayerRequest::Given(GivenLayer::new(dim, kind, &[width; 3][..dim], &[z; 3][..dim], power)?))
    }

    /// Sets a Cartesian layer with its own width and `z` for each axis.
    pub fn set_stretching_axes(&mut self, widths: &[f64], z: &[C64], power: f64) -> Result<()> {
        self.set_layer(LayerRequest::Given(GivenLayer::new(self.dim(), Stretching::Cartesian, widths, z, power)?))
    }

    fn set_layer(&mut self, request: LayerRequest) -> Result<()> {
        self.changed(request, |settings, request| settings.layer = request)
    }

    /// Sets the number of threads. 0 means `NLPML_THREADS` if that is set, and otherwise every core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        ensure!(threads <= MOST_THREADS, InvalidArgument, "threads is {threads}: it must be from 0 to {MOST_THREADS}");
        self.threads = threads;
        Ok(())
    }

    /// Sets an option by name. `docs/c-interface.md` lists them.
    pub fn set_option(&mut self, name: &str, value: f64) -> Result<()> {
        let (mut options, before) = (self.settings.options, self.settings.options);
        options.set(name, value)?;
        if !options.same_operator(&before) {
            return self.changed(options, |settings, options| settings.options = options);
        }
        if (options.solver, options.memory_limit) != (before.solver, before.memory_limit) {
            self.system = None;
        }
        self.settings.options = options;
        Ok(())
    }

    /// Applies a change of the operator, and drops what depends on it.
    fn changed<T>(&mut self, value: T, apply: impl FnOnce(&mut Settings, T)) -> Result<()> {
        apply(&mut self.settings, value);
        (self.plan, self.system, self.last_solve) = Default::default();
        Ok(())
    }

    fn model(&mut self) -> Result<Arc<Model>> {
        let model = match self.model.take() {
            Some(model) => model,
            None => Arc::new(Model::new(self.settings.kernel()?, self.dim())?),
        };
        Ok(self.model.insert(model).clone())
    }

    fn plan(&mut self) -> Result<Arc<Plan>> {
        let plan = match self.plan.take() {
            Some(plan) => plan,
            None => {
                self.settings.grid()?;
                let model = self.model()?;
                Arc::new(Plan::new(&self.settings, model)?)
            }
        };
        Ok(self.plan.insert(plan).clone())
    }

    /// Runs `work` with the threads of one call.
    fn with_workers<T>(&mut self, work: impl FnOnce(&mut Self, Workers) -> Result<T>) -> Result<T> {
        let progress = self.progress.clone();
        let team = Team::new(thread_count(self.threads)?, progress.as_deref());
        work(self, team.workers())
    }
}
