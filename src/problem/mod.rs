//! The safe Rust interface: the settings, and what is cached from them.

mod fields;
mod info;
mod job;
mod matrix;
mod scattering;
mod solve;
mod waves;

pub use fields::Layout;
pub(crate) use matrix::Matrix;

use crate::dispersion::roots::Dispersion;
use crate::dispersion::symbol::Symbol;
use crate::grid::Grid;
use crate::kernel::Kernel;
use crate::kernel::model::Model;
use crate::layer::Stretching;
use crate::linalg::gmres::Outcome;
use crate::methods::audit::Audit;
use crate::methods::free_space::FreeSpace;
use crate::methods::pml::System;
use crate::methods::pml::analysis::Analysis;
use crate::operator::changes::Changes;
use crate::plan::settings::{GivenLayer, LayerRequest, Method, Settings, check_wavenumber};
use crate::plan::{Plan, Waves, not_radial};
use crate::scheme::stencil::Stencil;
use crate::support::C64;
use crate::support::error::{Result, ensure, inside};
use crate::support::memory::affordable_threads;
use crate::support::warning::Warning;
use crate::support::workers::{MOST_THREADS, Progress, Team, Workers, thread_count};
use std::sync::Arc;
use std::time::Instant;

/// One problem `L u - k^2 m u = f`, with whatever has been computed for it.
///
/// Setters may come in any order, and a failed one changes nothing. A field has one value for each
/// node of the grid, first axis fastest.
pub struct Problem {
    settings: Settings,
    threads: usize,
    progress: Option<Arc<Progress>>,
    /// Kept while the kernel stays.
    model: Option<Prepared>,
    /// Kept while the kernel and k stay.
    dispersion: Option<Arc<Dispersion>>,
    /// Kept while the kernel stays, for a spacing and a quadrature tolerance.
    stencil: Option<([f64; 2], Arc<Stencil>)>,
    plan: Option<Arc<Plan>>,
    analysis: Option<Arc<Analysis>>,
    assembly: Option<Assembly>,
    /// Spent on the kernel, the plan and the analysis since the last assembly, and counted with the next.
    preparing_seconds: f64,
    last_solve: LastSolve,
}

/// A kernel, with its symbol if it is real and radial.
type Prepared = (Arc<Model>, Option<Arc<Symbol>>);

fn prepare(kernel: &Kernel, dim: usize) -> Result<Prepared> {
    let model = Model::new(kernel, dim)?;
    let symbol = Symbol::of(&model).map(Arc::new);
    Ok((Arc::new(model), symbol))
}

/// The work that all sources share.
struct Assembly {
    engine: Engine,
    audit: Audit,
    warning: Option<Warning>,
    assemble_seconds: f64,
    factor_seconds: f64,
}

enum Engine {
    Pml(System),
    FreeSpace(FreeSpace),
}

impl Engine {
    fn changes(&self) -> &Changes {
        match self {
            Self::Pml(system) => &system.operator.changes,
            Self::FreeSpace(free_space) => &free_space.changes,
        }
    }
}

#[derive(Default)]
struct LastSolve {
    outcome: Outcome,
    converged: bool,
    seconds: f64,
    warnings: Vec<Warning>,
}

impl Problem {
    /// An empty problem in `dim` dimensions.
    pub fn new(dim: usize) -> Result<Self> {
        let (progress, model, dispersion, stencil, plan, analysis, assembly, last_solve) = Default::default();
        let settings = Settings::new(dim)?;
        Ok(Self {
            settings,
            threads: 0,
            progress,
            model,
            dispersion,
            stencil,
            plan,
            analysis,
            assembly,
            preparing_seconds: 0.0,
            last_solve,
        })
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
        self.model = if calls_back { None } else { Some(self.timed(|problem| prepare(&kernel, problem.dim()))?) };
        (self.dispersion, self.stencil) = (None, None);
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

    /// Lets the library choose the layer, so that it adds an error of at most `tolerance`. Until a layer is set,
    /// it is Cartesian and automatic, with a tolerance well below the error of the grid.
    pub fn set_stretching_auto(&mut self, kind: Stretching, tolerance: f64) -> Result<()> {
        inside("the layer's tolerance", tolerance, 0.0, 1.0)?;
        self.set_layer(LayerRequest::Automatic { kind, tolerance: Some(tolerance) })
    }

    fn set_layer(&mut self, request: LayerRequest) -> Result<()> {
        self.changed(request, |settings, request| (settings.layer, settings.frozen) = (request, None))
    }

    /// Keeps the present layer and buffer, and so the numbering, while k or the kernel changes; or stops keeping them.
    pub fn freeze_layer(&mut self, frozen: bool) -> Result<()> {
        if frozen {
            self.settings.frozen = Some(self.design()?);
            return Ok(());
        }
        self.changed(None, |settings, design| settings.frozen = design)
    }

    /// Chooses between the layer and the free-space method.
    pub fn set_method(&mut self, method: Method) -> Result<()> {
        self.changed(method, |settings, method| settings.method = method)
    }

    /// Sets the number of threads. 0 means `NLPML_THREADS` if that is set, and otherwise every core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        ensure!(threads <= MOST_THREADS, InvalidArgument, "threads is {threads}: it must be from 0 to {MOST_THREADS}");
        self.threads = threads;
        Ok(())
    }

    /// Sets a function that hears of the stage and its fraction, on the calling thread, and can stop the call.
    pub fn set_progress(&mut self, progress: Option<Arc<Progress>>) {
        self.progress = progress;
    }

    /// Sets an option by name. `docs/c-interface.md` lists them.
    pub fn set_option(&mut self, name: &str, value: f64) -> Result<()> {
        let (mut options, before) = (self.settings.options, self.settings.options);
        options.set(name, value)?;
        if options.scheme != before.scheme {
            return self.changed(options, |settings, options| settings.options = options);
        }
        if (options.solver, options.memory_limit) != (before.solver, before.memory_limit) {
            self.assembly = None;
        }
        self.settings.options = options;
        Ok(())
    }

    /// Applies a change of the operator, and drops what depends on it.
    fn changed<T>(&mut self, value: T, apply: impl FnOnce(&mut Settings, T)) -> Result<()> {
        apply(&mut self.settings, value);
        (self.plan, self.analysis, self.assembly, self.last_solve) = Default::default();
        Ok(())
    }

    /// Runs a step of the preparation, and counts its time.
    fn timed<T>(&mut self, step: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = step(self);
        self.preparing_seconds += start.elapsed().as_secs_f64();
        result
    }

    fn model(&mut self) -> Result<Prepared> {
        let known = self.model.take();
        let model =
            known.map_or_else(|| self.timed(|problem| prepare(problem.settings.kernel()?, problem.dim())), Ok)?;
        Ok(self.model.insert(model).clone())
    }

    fn waves(&mut self) -> Result<Option<Waves>> {
        let (Some(symbol), k) = (self.model()?.1, self.settings.k()?) else { return Ok(None) };
        let known = self.dispersion.take().filter(|dispersion| dispersion.k == k);
        let dispersion = known.map_or_else(|| self.timed(|_| Dispersion::new(&symbol, k)).map(Arc::new), Ok)?;
        Ok(Some(Waves { symbol, dispersion: self.dispersion.insert(dispersion).clone() }))
    }

    fn radial_waves(&mut self) -> Result<Waves> {
        let model = self.model()?.0;
        self.waves()?.ok_or_else(|| not_radial(&model))
    }

    fn plan(&mut self) -> Result<Arc<Plan>> {
        if let Some(plan) = &self.plan {
            return Ok(plan.clone());
        }
        self.settings.grid()?;
        let (model, waves) = (self.model()?.0, self.waves()?);
        let plan = self.timed(|problem| Plan::new(&problem.settings, model, waves))?;
        Ok(self.plan.insert(Arc::new(plan)).clone())
    }

    fn analysis(&mut self, workers: Workers) -> Result<Arc<Analysis>> {
        if let Some(analysis) = &self.analysis {
            return Ok(analysis.clone());
        }
        let plan = self.plan()?;
        let key = [plan.grid.h, plan.options.quadrature_tolerance];
        let known = self.stencil.take().filter(|known| known.0 == key).map(|known| known.1);
        let analysis =
            self.timed(|problem| Analysis::new(&plan, known, problem.settings.options.memory_limit, workers))?;
        self.stencil = analysis.stencil.clone().map(|stencil| (key, stencil));
        Ok(self.analysis.insert(Arc::new(analysis)).clone())
    }

    /// Runs `work` with the threads of one call.
    fn with_workers<T>(&mut self, work: impl FnOnce(&mut Self, Workers) -> Result<T>) -> Result<T> {
        let progress = self.progress.clone();
        let team = Team::new(thread_count(self.threads)?.min(affordable_threads()), progress.as_deref());
        work(self, team.workers())
    }
}
