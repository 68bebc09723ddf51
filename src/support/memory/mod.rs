//! How much memory there is, and the refusal of a problem that needs more.
//!
//! A failed allocation aborts the host, and one that succeeds may still get it killed when the
//! pages are touched. So a need is first forecast as a [`Footprint`], then checked by [`require`],
//! and at last allocated by the fallible functions here.

mod allocation;
mod footprint;

pub use allocation::{collect, copy, reserve, scratch, with_capacity, zeros};
pub use footprint::{COMPLEX_BYTES, Footprint};

use super::error::{Result, ensure};
use super::system::{self, Resource};

/// Address space that one thread maps but barely touches: its stack, its `malloc` arena (twice the
/// size while it is aligned) and faer's packing buffers (twice the last-level cache).
const ADDRESS_SPACE_PER_THREAD: f64 = 256e6;

/// The share of a limited address space that threads may take. The rest is for the problem.
const THREADS_SHARE: f64 = 0.5;

/// Rounded up, so that a limit that is set from a message is enough.
pub fn readable(bytes: f64) -> String {
    let rounded_up = |unit: f64| (10.0 * bytes / unit).ceil() / 10.0;
    match bytes {
        ..1e9 => format!("{:.1} MB", rounded_up(1e6)),
        ..1e15 => format!("{:.1} GB", rounded_up(1e9)),
        _ => format!("{bytes:.1e} bytes"),
    }
}

/// Refuses if the first `bytes` of a need whose end is not yet known are already above the caller's
/// `limit`.
pub fn require_at_least(bytes: f64, limit: Option<f64>) -> Result<()> {
    if let Some(limit) = limit {
        ensure!(
            bytes <= limit,
            OutOfMemory,
            "the problem needs more than {} of memory and memory_limit is {}: set the limit to 0, \
             which allows all that is free, or use fewer nodes",
            readable(bytes),
            readable(limit)
        );
    }
    Ok(())
}

/// Refuses a need for `bytes` that the machine or the caller's `limit` cannot meet.
pub fn require(bytes: f64, limit: Option<f64>, threads: usize) -> Result<()> {
    let need = readable(bytes);
    if let Some(limit) = limit {
        ensure!(
            bytes <= limit,
            OutOfMemory,
            "the problem needs {need} of memory and memory_limit is {}: raise the limit to {need}, \
             or use fewer nodes",
            readable(limit)
        );
    }
    let free = system::free_memory().unwrap_or(isize::MAX as f64);
    ensure!(
        bytes <= free,
        OutOfMemory,
        "the problem is too large: it needs {need} of memory and {} is available; use fewer nodes \
         or a thinner layer",
        readable(free)
    );
    let mapped = bytes + ADDRESS_SPACE_PER_THREAD * threads as f64;
    ensure!(
        mapped <= address_space(),
        OutOfMemory,
        "the problem needs {} of memory address space with {threads} threads, which the process's \
         limit does not leave: raise the limit, or use fewer threads or nodes",
        readable(mapped)
    );
    Ok(())
}

/// How many threads can start and still leave address space for the problem.
pub fn affordable_threads() -> usize {
    (THREADS_SHARE * address_space() / ADDRESS_SPACE_PER_THREAD).max(1.0) as usize
}

/// What `ulimit -v` and `ulimit -d` leave.
fn address_space() -> f64 {
    let room = |resource| system::room(resource).unwrap_or(f64::INFINITY);
    room(Resource::AddressSpace).min(room(Resource::Data))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_need_is_never_understated() {
        assert_eq!(readable(33.21e6), "33.3 MB");
    }

    #[test]
    fn a_need_must_fit_both_the_limit_and_the_machine() {
        assert!(require(1e3, Some(1e3), 1).is_ok());
        assert!(require(2e3, Some(1e3), 1).is_err());
        assert!(require(1e20, None, 1).is_err());
    }
}
