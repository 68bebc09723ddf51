//! The safe Rust interface.
//!
//! A problem is a chain of values, each built whole from the one before when it is first needed:
//! the kernel's stage, and then a session with its plan, its solver and its last solution. Each
//! owns what follows from it, so a setter that replaces one drops the rest.

mod accuracy;
mod excitation;
mod fields;
mod gradients;
mod kernel_stage;
mod loads;
mod materials;
mod matrix;
mod named;
mod points;
mod pulses;
mod resonances;
mod scattering;
mod selection;
mod setters;
mod solids;
mod solve;
mod stack;
mod structures;
mod sweeps;
mod waves;

pub use excitation::Excitation;
pub use fields::Layout;
pub use pulses::Forcing;
pub use sweeps::Incident;

use crate::discretise::material::GridMaterial;
use crate::discretise::nodal::NodalProperties;
use crate::discretise::scene::Scene;
use crate::discretise::surfaces::links::SharpRatio;
use crate::dispersion::branch::Branch;
use crate::dispersion::waves::{Carried, Waves, not_radial};
use crate::model::kernel::analytic::Analytic;
use crate::model::kernel::extent::Extent;
use crate::model::material::Property;
use crate::policy::grids::verdict::Verdict;
use crate::policy::plan::Plan;
use crate::policy::settings::Settings;
use crate::studies::gradient::materials::ByMaterials;
use crate::studies::session::{Call, Session};
use crate::studies::spectrum::frequency_loop::{FrequencyLoop, Summary};
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result, ensure, error, has_answer};
use crate::support::memory::affordable_threads;
use crate::support::workers::{
    OWN_STACK_BYTES, Progress, Stage, Team, stack_for_callbacks, thread_count,
};
use kernel_stage::KernelStage;
use resonances::LastSearch;
use std::sync::Arc;
use std::time::Instant;
use structures::LastModes;

/// One problem `L u - k^2 m u = f`, with whatever has been computed for it.
///
/// Setters may come in any order, and a failed one changes nothing. A field has one value for each
/// node of the grid, first axis fastest. That of a [solid](Self::set_elastic) is one such field for
/// each component, one after the other.
pub struct Problem {
    settings: Settings,
    threads: usize,
    progress: Option<Arc<Progress>>,
    kernel: Option<KernelStage>,
    nodal: NodalProperties,
    session: Option<Session>,
    /// The summary of the last call with many wavenumbers, until a solve with one follows.
    summary: Option<Summary>,
    resonances: Option<Arc<LastSearch>>,
    /// Of the last gradient.
    by_materials: ByMaterials,
    /// Of the last result.
    verdict: Option<Verdict>,
    /// The same body on the grid that results are compared with.
    second: Option<Box<Self>>,
    /// What [`find_field`](Self::find_field) found.
    field: Option<Vec<C64>>,
    modes: Option<LastModes>,
}

fn no_kernel() -> Error {
    error!(Incomplete, "the kernel is not set: call set_kernel first")
}

/// The `material` is that of the settings' model, but for its Bloch wavevector.
fn new_session(
    settings: &Settings,
    kernel: Option<&KernelStage>,
    material: &GridMaterial,
) -> Result<Session> {
    let grid = settings.grid()?;
    let kernel = kernel.ok_or_else(no_kernel)?;
    let prepared = kernel.prepared()?;
    let k = settings.k()?;
    let waves = kernel.waves(k, settings.moduli)?;
    let start = Instant::now();
    let material = GridMaterial {
        sides: settings.model.sides,
        ..material.clone()
    };
    let is_continued = settings.options.medium_in_layer;
    let scene = Scene::new(grid, k, prepared, waves, &material, is_continued)?;
    let plan = Plan::new(scene, settings, &kernel.kept)?;
    Ok(Session::new(
        plan,
        kernel.take_seconds() + start.elapsed().as_secs_f64(),
    ))
}

impl Problem {
    /// An empty problem in `dim` dimensions.
    pub fn new(dim: usize) -> Result<Self> {
        Settings::new(dim).map(Self::with_settings)
    }

    fn with_settings(settings: Settings) -> Self {
        Self {
            settings,
            threads: 0,
            progress: None,
            kernel: None,
            nodal: NodalProperties::default(),
            session: None,
            summary: None,
            resonances: None,
            by_materials: ByMaterials::default(),
            verdict: None,
            second: None,
            field: None,
            modes: None,
        }
    }

    /// The number of axes.
    pub fn dim(&self) -> usize {
        self.settings.dim
    }

    /// The settings, to change what the matrix is made from. The session goes with the old ones.
    fn edit(&mut self) -> &mut Settings {
        self.session = None;
        self.summary = None;
        self.resonances = None;
        self.by_materials.clear();
        (self.verdict, self.second, self.field, self.modes) = (None, None, None, None);
        &mut self.settings
    }

    fn kernel(&self) -> Result<&KernelStage> {
        self.kernel.as_ref().ok_or_else(no_kernel)
    }

    fn carried(&self) -> Result<Carried> {
        self.kernel()?
            .waves(self.settings.k()?, self.settings.moduli)
    }

    /// Refuses the S branch of a scalar.
    fn check_branch(&self, branch: Branch) -> Result<()> {
        ensure!(
            branch == Branch::Pressure || self.settings.moduli.is_some(),
            InvalidArgument,
            "the branch is 1, and it must be 0 for a scalar field: only a solid has S waves \
             (set_elastic)"
        );
        Ok(())
    }

    fn waves_of(&self, branch: Branch) -> Result<Waves> {
        self.check_branch(branch)?;
        let prepared = self.kernel()?.prepared()?;
        let waves = self.carried()?.branches().get(branch as usize).cloned();
        waves.ok_or_else(|| not_radial(&prepared))
    }

    /// For a solid they are the P waves.
    fn radial_waves(&self) -> Result<Waves> {
        self.waves_of(Branch::Pressure)
    }

    /// The model on its grid.
    fn material(&self) -> Result<GridMaterial> {
        let Settings { model, options, .. } = &self.settings;
        let has_interfaces = model.materials.set_anywhere(Property::Stiffness);
        let sharp = match self.kernel.as_ref().filter(|_| has_interfaces) {
            Some(kernel) => {
                SharpRatio::for_kernel(&Extent::new(&*kernel.prepared()?, &model.grid()?)?)
            }
            None => SharpRatio::default(),
        };
        let sharp = self.settings.may_use_lattice().then_some(sharp);
        self.with_budget(|budget| {
            self.nodal
                .material(model, options.volume_correction, sharp, budget)
        })
    }

    fn session_under(&self, settings: &Settings) -> Result<Session> {
        new_session(settings, self.kernel.as_ref(), &self.material()?)
    }

    fn take_session(&mut self) -> Result<Session> {
        let kept = self.session.take();
        kept.map_or_else(|| self.session_under(&self.settings), Ok)
    }

    fn session(&mut self) -> Result<&mut Session> {
        let session = self.take_session()?;
        Ok(self.session.insert(session))
    }

    fn plan(&mut self) -> Result<&Plan> {
        Ok(&self.session()?.plan)
    }

    /// The threads of one call.
    fn team<'a>(&self, progress: Option<&'a Progress>) -> Result<Team<'a>> {
        let threads = thread_count(self.threads)?;
        let calls_back = self.kernel.as_ref().is_some_and(KernelStage::calls_back)
            || self.settings.model.bond_factor.is_some();
        let stack = match calls_back {
            true => stack_for_callbacks(threads),
            false => OWN_STACK_BYTES,
        };
        let threads = threads.min(affordable_threads(stack));
        Ok(Team::with_stack(
            threads,
            stack,
            progress.map(|listener| listener as _),
        ))
    }

    /// Runs `work` with the threads and the memory of one call.
    fn with_budget<T>(&self, work: impl FnOnce(Budget) -> Result<T>) -> Result<T> {
        work(Budget {
            workers: self.team(self.progress.as_deref())?.workers(),
            memory_limit: self.settings.options.memory_limit,
        })
    }

    /// Runs `work` with the options, the threads and the memory of one call.
    fn with_call<T>(&self, work: impl FnOnce(Call) -> Result<T>) -> Result<T> {
        let options = &self.settings.options;
        self.with_budget(|budget| {
            work(Call {
                options,
                budget,
                residual: options.residual_tolerance(),
            })
        })
    }

    /// The same on the session.
    fn call<T>(&mut self, work: impl FnOnce(&mut Session, Call) -> Result<T>) -> Result<T> {
        let mut session = self.take_session()?;
        let result = self.with_call(|call| work(&mut session, call));
        self.session = Some(session);
        result
    }

    /// Runs `work` as a solve, whose report then counts.
    fn solving<T>(&mut self, work: impl FnOnce(&mut Session, Call) -> Result<T>) -> Result<T> {
        self.solving_with(false, work)
    }

    /// Runs `work` as a solve, with layers that are made for guided modes or not.
    fn solving_with<T>(
        &mut self,
        resolves_modes: bool,
        work: impl FnOnce(&mut Session, Call) -> Result<T>,
    ) -> Result<T> {
        (self.summary, self.verdict) = (None, None);
        if let Some(session) = self.other_session(resolves_modes)? {
            self.session = Some(session);
        }
        self.call(work)
    }

    /// A new session, unless the present one has the layers that are wanted. Those for guided modes
    /// are thicker, so other solves do without them.
    fn other_session(&mut self, resolves_modes: bool) -> Result<Option<Session>> {
        let settings = Settings {
            resolves_modes,
            ..self.settings.clone()
        };
        let differs = self.plan()?.request.resolves_modes != settings.has_layers_for_modes();
        let session = differs.then(|| self.session_under(&settings));
        session.transpose()
    }

    /// Runs `work` with these `settings` at wavenumbers of its own. The session gives up its memory
    /// for that.
    fn over_frequencies<T>(
        &mut self,
        settings: Settings,
        work: impl FnOnce(&mut FrequencyLoop) -> Result<T>,
    ) -> Result<T> {
        settings.grid()?;
        let prepared = self.kernel()?.prepared()?;
        let material = self.material()?;
        self.session = None;
        let is_thread_safe = prepared
            .analytic
            .as_ref()
            .is_none_or(Analytic::is_thread_safe)
            && material.bonds.is_thread_safe();
        let kernel = self.kernel.as_ref();
        let planner = |settings: &Settings| new_session(settings, kernel, &material);
        let team = self.team(self.progress.as_deref())?;
        let workers = team.workers();
        let mut frequencies = FrequencyLoop::new(settings, &planner, is_thread_safe, workers);
        let result = workers.stage(Stage::Solve, || work(&mut frequencies));
        if has_answer(&result) {
            self.summary = Some(frequencies.summary);
        }
        result
    }
}
