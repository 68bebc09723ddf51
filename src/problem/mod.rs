//! The safe Rust interface.
//!
//! A problem is a chain of values, each built whole from the one before when it is first needed:
//! the kernel's stage, and then a session with its plan, its solver and its last solution. Each
//! owns what follows from it, so a setter that replaces one drops the rest.

mod fields;
mod kernel_stage;
mod matrix;
mod named;
mod points;
mod scattering;
mod setters;
mod solids;
mod solve;
mod structures;
mod waves;

pub use fields::Layout;

use crate::drivers::session::{Call, Session};
use crate::physics::dispersion::branch::Branch;
use crate::physics::scene::Scene;
use crate::physics::waves::{Carried, Waves, not_radial};
use crate::policy::plan::Plan;
use crate::policy::settings::Settings;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, error};
use crate::support::memory::affordable_threads;
use crate::support::workers::{Progress, Team, thread_count};
use kernel_stage::KernelStage;
use std::sync::Arc;
use std::time::Instant;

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
    session: Option<Session>,
}

impl Problem {
    /// An empty problem in `dim` dimensions.
    pub fn new(dim: usize) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(dim)?,
            threads: 0,
            progress: None,
            kernel: None,
            session: None,
        })
    }

    /// The number of axes.
    pub fn dim(&self) -> usize {
        self.settings.dim
    }

    /// The settings, to change what the matrix is made from. The session goes with the old ones.
    fn edit(&mut self) -> &mut Settings {
        self.session = None;
        &mut self.settings
    }

    fn kernel(&self) -> Result<&KernelStage> {
        self.kernel
            .as_ref()
            .ok_or_else(|| error!(Incomplete, "the kernel is not set: call set_kernel first"))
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
        let model = self.kernel()?.model()?;
        let waves = self.carried()?.branches().get(branch as usize).cloned();
        waves.ok_or_else(|| not_radial(&model))
    }

    /// For a solid they are the P waves.
    fn radial_waves(&self) -> Result<Waves> {
        self.waves_of(Branch::Pressure)
    }

    fn session(&mut self) -> Result<&mut Session> {
        let session = match self.session.take() {
            Some(session) => session,
            None => self.new_session()?,
        };
        Ok(self.session.insert(session))
    }

    fn new_session(&self) -> Result<Session> {
        let settings = &self.settings;
        let grid = settings.grid()?;
        let kernel = self.kernel()?;
        let model = kernel.model()?;
        let k = settings.k()?;
        let waves = self.carried()?;
        let start = Instant::now();
        let scene = Scene::new(
            grid,
            k,
            model,
            waves,
            &settings.material(),
            settings.options.medium_in_layer,
        )?;
        let plan = Plan::new(scene, settings, &kernel.kept)?;
        Ok(Session::new(
            plan,
            kernel.take_seconds() + start.elapsed().as_secs_f64(),
        ))
    }

    fn plan(&mut self) -> Result<&Plan> {
        Ok(&self.session()?.plan)
    }

    /// The threads of one call.
    fn team<'a>(&self, progress: Option<&'a Progress>) -> Result<Team<'a>> {
        Ok(Team::new(
            thread_count(self.threads)?.min(affordable_threads()),
            progress,
        ))
    }

    /// Runs `work` on the session, with the options, the threads and the memory of one call.
    fn call<T>(&mut self, work: impl FnOnce(&mut Session, Call) -> Result<T>) -> Result<T> {
        let progress = self.progress.clone();
        let team = self.team(progress.as_deref())?;
        let options = self.settings.options;
        let budget = Budget {
            workers: team.workers(),
            memory_limit: options.memory_limit,
        };
        work(
            self.session()?,
            Call {
                options: &options,
                budget,
            },
        )
    }
}
