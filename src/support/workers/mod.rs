//! Threads, progress and cancelling for one call.
//!
//! A call makes a [`Team`] and passes its [`Workers`] down. The threads live only as long as the
//! team, so a host that forks between calls finds none of ours. The calling thread works too, and
//! only it reports progress.

mod loops;
mod pool;
mod progress;

pub use progress::{Progress, Stage};

use super::error::{Result, error};
use super::memory::{PACKING_BYTES, helper_address_space};
use super::system;
use pool::Pool;
use progress::{Listener, Reporter};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub const THREAD_NAME: &str = "nlpml-worker";

/// The stack of a helper that runs only our own code.
pub const OWN_STACK_BYTES: usize = 2 << 20;
/// A request for more threads is taken for a mistake.
pub const MOST_THREADS: usize = 1024;

/// The sleep between two checkpoints while [`Workers::abandonable`] work runs.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The number of threads that a request for `asked` means. Zero leaves it to the environment.
pub fn thread_count(asked: usize) -> Result<usize> {
    if asked > 0 {
        return Ok(asked);
    }
    let text = std::env::var_os("NLPML_THREADS").unwrap_or_default();
    let text = text.to_string_lossy();
    let count = match text.trim() {
        "" => Ok(0),
        number => number.parse(),
    };
    match count {
        Ok(0) => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
        Ok(count @ 1..=MOST_THREADS) => Ok(count),
        _ => Err(error!(
            InvalidArgument,
            "NLPML_THREADS is {text:?}: it must be a whole number up to {MOST_THREADS}"
        )),
    }
}

/// The stack that a helper needs to run the caller's code: as much as the calling thread has, on
/// top of our own. An unlimited stack counts as the share of the memory that each of the `threads`
/// could touch.
pub fn stack_for_callbacks(threads: usize) -> usize {
    let share = system::free_memory().unwrap_or(f64::INFINITY) / threads as f64;
    OWN_STACK_BYTES + system::stack_bytes().min(share as usize)
}

/// Locks also after a panic, which reaches the caller by itself and needs no second one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Owns the threads of one call.
pub struct Team<'a> {
    threads: usize,
    stack_bytes: usize,
    pool: Pool,
    reporter: Reporter<'a>,
}

impl<'a> Team<'a> {
    /// `threads` includes the calling one.
    pub fn new(threads: usize, progress: Option<Listener<'a>>) -> Self {
        Self::with_stack(threads, OWN_STACK_BYTES, progress)
    }

    /// [`Self::new`] with `stack_bytes` of stack for each helper.
    pub fn with_stack(threads: usize, stack_bytes: usize, progress: Option<Listener<'a>>) -> Self {
        Self {
            threads,
            stack_bytes,
            pool: Pool::new(threads.saturating_sub(1), stack_bytes),
            reporter: Reporter::new(progress),
        }
    }

    pub fn workers(&self) -> Workers<'_> {
        Workers {
            team: self,
            parallel: self.threads > 1,
        }
    }

    fn may_report(&self) -> bool {
        self.reporter.has_callback() && !self.pool.owns_current_thread()
    }

    fn announce(&self, stage: Stage, fraction: f64) -> Result<()> {
        self.reporter.set(stage, fraction);
        if self.may_report() {
            self.reporter.report();
        }
        self.reporter.check()
    }
}

/// Permission to use a team's threads, or only the current one.
#[derive(Clone, Copy)]
pub struct Workers<'a> {
    team: &'a Team<'a>,
    parallel: bool,
}

impl Workers<'_> {
    pub fn threads(self) -> usize {
        if self.parallel { self.team.threads } else { 1 }
    }

    /// The bytes of address space that the team's helpers may yet map.
    pub fn unmapped_bytes(self) -> f64 {
        let each = match self.team.pool.has_started() {
            true => PACKING_BYTES,
            false => helper_address_space(self.team.stack_bytes),
        };
        each * self.team.threads.saturating_sub(1) as f64
    }

    /// Only the current thread, for the work inside a parallel loop.
    pub fn serial(self) -> Self {
        self.parallel_if(false)
    }

    pub fn parallel_if(self, condition: bool) -> Self {
        Self {
            parallel: self.parallel && condition,
            ..self
        }
    }

    /// Runs `work` on a team of its own, which is cancelled with this one and whose stages are not
    /// reported.
    pub fn apart<T>(self, threads: usize, work: impl FnOnce(Workers) -> Result<T>) -> Result<T> {
        let relay = |_: Stage, _: f64| self.checkpoint().is_ok();
        let is_heard = self.team.reporter.has_callback();
        let listener = is_heard.then_some(&relay as Listener);
        work(Team::with_stack(threads, self.team.stack_bytes, listener).workers())
    }

    /// Reports that a `stage` has come to a `fraction`.
    pub fn announce(self, stage: Stage, fraction: f64) -> Result<()> {
        self.team.announce(stage, fraction)
    }

    /// Runs `work` as a stage, reported at its start and at its end.
    pub fn stage<T>(self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.team.announce(stage, 0.0)?;
        let result = work()?;
        self.team.announce(stage, 1.0)?;
        Ok(result)
    }

    /// Raises the completed fraction of the stage. It never goes back.
    pub fn advance(self, fraction: f64) -> Result<()> {
        self.team.reporter.advance(fraction);
        self.checkpoint()
    }

    /// Reports progress if that is due, and fails once the call is cancelled.
    pub fn checkpoint(self) -> Result<()> {
        let reporter = &self.team.reporter;
        if self.team.may_report() && reporter.is_due() {
            reporter.report();
        }
        reporter.check()
    }

    /// [`Self::checkpoint`] at every 256th `step`, for a loop whose steps are too short to read the
    /// clock in each.
    #[inline]
    pub fn checkpoint_at(self, step: usize) -> Result<()> {
        match step.is_multiple_of(256) {
            true => self.checkpoint(),
            false => Ok(()),
        }
    }

    /// Runs long work that cannot be interrupted. If the call can be cancelled and may use threads,
    /// the work gets a thread of its own, which a cancelled call leaves to finish alone.
    pub fn abandonable<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if !self.team.reporter.has_callback() || self.team.threads == 1 {
            return work();
        }
        let builder = std::thread::Builder::new().name(THREAD_NAME.into());
        let handle = builder.spawn(work).map_err(|cause| {
            error!(
                OutOfMemory,
                "a thread could not be started ({cause}): set one thread"
            )
        })?;
        while !handle.is_finished() {
            self.checkpoint()?;
            std::thread::sleep(POLL_INTERVAL);
        }
        handle
            .join()
            .unwrap_or_else(|payload| std::panic::resume_unwind(payload))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::error::ErrorKind;
    use std::sync::Arc;

    #[test]
    fn a_stage_reports_both_ends_and_a_cancelled_call_reports_no_more() {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let log = heard.clone();
        let callback = move |stage, fraction| {
            lock(&log).push((stage, fraction));
            stage != Stage::Solve
        };
        let team = Team::new(1, Some(&callback));
        let workers = team.workers();
        workers.stage(Stage::Factor, || Ok(())).unwrap();
        for _ in 0..2 {
            let error = workers.stage(Stage::Solve, || Ok(())).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled);
        }
        assert_eq!(
            *lock(&heard),
            [
                (Stage::Factor, 0.0),
                (Stage::Factor, 1.0),
                (Stage::Solve, 0.0)
            ]
        );
    }
}
