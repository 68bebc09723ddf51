//! Threads, progress and cancelling for one call.
//!
//! The pool lives only as long as the call, so a host that forks between
//! calls finds no pool of ours. The calling thread works too, and only it reports progress.

use super::error::{Result, ensure, error};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

pub const THREAD_NAME: &str = "nlpml-worker";
pub const MOST_THREADS: usize = 1024;
const REPORT_INTERVAL: Duration = Duration::from_millis(50);

/// What a call is busy with. The numbers are those of the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Computing the operator's coefficients.
    Assemble = 1,
    /// Factoring the matrix or setting up the preconditioner.
    Factor = 2,
    /// Solving for the sources.
    Solve = 3,
}

/// Receives the stage and its completed fraction, and returns `false` to stop the call.
pub type Progress = dyn Fn(Stage, f64) -> bool + Send + Sync;

/// The number of threads that a request for `asked` means.
pub fn thread_count(asked: usize) -> Result<usize> {
    if asked > 0 {
        return Ok(asked);
    }
    let text = std::env::var_os("NLPML_THREADS").unwrap_or_default();
    let text = text.to_string_lossy();
    match text.trim().parse::<usize>() {
        Ok(count @ 1..=MOST_THREADS) => Ok(count),
        parsed if parsed == Ok(0) || text.trim().is_empty() => {
            Ok(std::thread::available_parallelism().map_or(1, usize::from))
        }
        _ => Err(error!(InvalidArgument, "NLPML_THREADS is {text:?}: it must be a whole number up to {MOST_THREADS}")),
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Status {
    stage: Stage,
    fraction: f64,
    reported: Instant,
}

/// Owns the threads of one call.
pub struct Team<'a> {
    threads: usize,
    pool: OnceLock<Option<rayon::ThreadPool>>,
    handles: Mutex<Vec<JoinHandle<()>>>,
    progress: Option<&'a Progress>,
    status: Mutex<Status>,
    cancelled: AtomicBool,
}

impl<'a> Team<'a> {
    pub fn new(threads: usize, progress: Option<&'a Progress>) -> Self {
        let status = Mutex::new(Status { stage: Stage::Assemble, fraction: 0.0, reported: Instant::now() });
        let (pool, handles, cancelled) = Default::default();
        Self { threads, pool, handles, progress, status, cancelled }
    }

    pub fn workers(&self) -> Workers<'_> {
        Workers { team: self, parallel: self.threads > 1 }
    }

    /// `None` if the system refuses the threads, which only costs time.
    fn pool(&self) -> Option<&rayon::ThreadPool> {
        let start = || {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads - 1).spawn_handler(|thread| {
                let handle = std::thread::Builder::new().name(THREAD_NAME.into()).spawn(|| thread.run())?;
                lock(&self.handles).push(handle);
                Ok(())
            });
            builder.build().ok()
        };
        self.pool.get_or_init(start).as_ref()
    }

    fn report(&self, at_once: bool) -> Result<()> {
        let on_worker = || matches!(self.pool.get(), Some(Some(pool)) if pool.current_thread_index().is_some());
        if let Some(progress) = self.progress.filter(|_| !on_worker() && !self.cancelled.load(Relaxed)) {
            let mut status = lock(&self.status);
            if at_once || status.reported.elapsed() >= REPORT_INTERVAL {
                status.reported = Instant::now();
                let (stage, fraction) = (status.stage, status.fraction);
                drop(status);
                self.cancelled.store(!progress(stage, fraction), Relaxed);
            }
        }
        ensure!(!self.cancelled.load(Relaxed), Cancelled, "the progress callback cancelled the call");
        Ok(())
    }
}

impl Drop for Team<'_> {
    fn drop(&mut self) {
        self.pool.take();
        for handle in lock(&self.handles).drain(..) {
            // A worker's panic has already reached the caller through its scope.
            let _ = handle.join();
        }
    }
}

/// Permission to use a team's threads, or only the current one.
#[derive(Clone, Copy)]
pub struct Workers<'a> {
    team: &'a Team<'a>,
    parallel: bool,
}

/// Counts a helper out even if it panics.
struct Departure<'a>(&'a AtomicUsize);

impl Drop for Departure<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

impl Workers<'_> {
    pub fn threads(self) -> usize {
        if self.parallel { self.team.threads } else { 1 }
    }

    pub fn serial(self) -> Self {
        self.parallel_if(false)
    }

    pub fn parallel_if(self, condition: bool) -> Self {
        Self { parallel: self.parallel && condition, ..self }
    }

    /// Runs `work` as a stage, reported at its start and at its end.
    pub fn stage<T>(self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let announce = |fraction| {
            *lock(&self.team.status) = Status { stage, fraction, reported: Instant::now() };
            self.team.report(true)
        };
        announce(0.0)?;
        let result = work()?;
        announce(1.0).map(|()| result)
    }

    /// Raises the completed fraction of the stage. It never goes back.
    pub fn advance(self, fraction: f64) -> Result<()> {
        if self.team.progress.is_some() {
            let mut status = lock(&self.team.status);
            status.fraction = status.fraction.max(fraction).min(1.0);
        }
        self.checkpoint()
    }

    /// Fails once the call is cancelled.
    pub fn checkpoint(self) -> Result<()> {
        self.team.report(false)
    }

    /// Runs long work that cannot be interrupted. If the call can be cancelled and may use threads, the work gets a
    /// thread of its own, which a cancelled call leaves to finish alone.
    pub fn abandonable<T: Send + 'static>(self, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        if self.team.progress.is_none() || self.team.threads == 1 {
            return work();
        }
        let spawned = std::thread::Builder::new().name(THREAD_NAME.into()).spawn(work);
        let handle =
            spawned.map_err(|cause| error!(OutOfMemory, "a thread could not be started ({cause}): set one thread"))?;
        while !handle.is_finished() {
            self.checkpoint()?;
            std::thread::sleep(Duration::from_millis(2));
        }
        handle.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload))
    }

    pub fn for_each<T>(
        self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> Result<()> + Sync,
    ) -> Result<()> {
        self.for_each_with(items, || Ok(()), |(), item| work(item))
    }

    /// Hands the items out one at a time, to threads that each keep a workspace. Stops at the first error.
    pub fn for_each_with<T, S>(
        self,
        items: impl Iterator<Item = T> + Send,
        workspace: impl Fn() -> Result<S> + Sync,
        work: impl Fn(&mut S, T) -> Result<()> + Sync,
    ) -> Result<()> {
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        let items = Mutex::new(items);
        self.run(most, &|failed| {
            let mut space = None;
            while !failed.load(Relaxed) {
                let Some(item) = lock(&items).next() else { break };
                let space = match &mut space {
                    Some(space) => space,
                    empty => empty.insert(workspace()?),
                };
                work(space, item)?;
                self.checkpoint()?;
            }
            Ok(())
        })
    }

    /// `work(0), work(1), ...`, in that order.
    pub fn map<T: Send>(self, count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        let mut slots = super::memory::collect((0..count).map(|_| None))?;
        self.for_each(slots.iter_mut().enumerate(), |(i, slot)| work(i).map(|value| *slot = Some(value)))?;
        Ok(slots.into_iter().flatten().collect())
    }

    fn run(self, most: usize, task: &(dyn Fn(&AtomicBool) -> Result<()> + Sync)) -> Result<()> {
        let failed = AtomicBool::new(false);
        let helpers = self.threads().min(most).saturating_sub(1);
        let Some(pool) = (helpers > 0).then(|| self.team.pool()).flatten() else { return task(&failed) };
        let first_error = Mutex::new(Ok(()));
        let record = |result: Result<()>| {
            if result.is_err() && !failed.swap(true, Relaxed) {
                *lock(&first_error) = result;
            }
        };
        let busy = AtomicUsize::new(helpers);
        pool.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    let _departure = Departure(&busy);
                    record(task(&failed));
                });
            }
            record(task(&failed));
            let idle_since = Instant::now();
            while busy.load(Relaxed) > 0 {
                record(self.checkpoint());
                if idle_since.elapsed() < Duration::from_millis(2) {
                    std::thread::yield_now();
                } else {
                    std::thread::sleep(Duration::from_micros(200));
                }
            }
        });
        first_error.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
