//! How much memory there is, and allocation that fails without aborting.

use super::error::{Error, Result, ensure, error};
use bytemuck::Zeroable;
use std::fs::read_to_string;
use std::path::Path;

/// Address space that one thread maps but barely touches: its stack, its `malloc` arena (twice the
/// size while it is aligned) and faer's packing buffers (twice the last-level cache).
const ADDRESS_SPACE_PER_THREAD: f64 = 256e6;

pub fn zeros<T: Zeroable>(count: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| exhausted::<T>(count))
}

pub fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    reserve(&mut values, count)?;
    Ok(values)
}

pub fn reserve<T>(values: &mut Vec<T>, more: usize) -> Result<()> {
    values.try_reserve(more).map_err(|_| exhausted::<T>(values.len().saturating_add(more)))
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut values = with_capacity(items.len())?;
    values.extend(items);
    Ok(values)
}

pub fn copy<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    collect(values.iter().copied())
}

/// The first `length` values of a scratch vector, which is replaced if it is shorter.
pub fn scratch<T: Zeroable>(scratch: &mut Vec<T>, length: usize) -> Result<&mut [T]> {
    if scratch.len() < length {
        *scratch = Vec::new();
        *scratch = zeros(length)?;
    }
    Ok(&mut scratch[..length])
}

fn exhausted<T>(count: usize) -> Error {
    let size = readable(count as f64 * size_of::<T>() as f64);
    error!(OutOfMemory, "out of memory: {size} could not be allocated; use a smaller problem or free some memory")
}

/// Rounded up, so that a limit that is set from a message is enough.
pub fn readable(bytes: f64) -> String {
    let tenths = |unit: f64| (10.0 * bytes / unit).ceil() / 10.0;
    match bytes {
        ..1e9 => format!("{:.1} MB", tenths(1e6)),
        ..1e15 => format!("{:.1} GB", tenths(1e9)),
        _ => format!("{bytes:.1e} bytes"),
    }
}

/// Refuses if the first `bytes` of a need whose end is not yet known are already above the caller's `limit`.
pub fn require_at_least(bytes: f64, limit: Option<f64>) -> Result<()> {
    ensure!(
        limit.is_none_or(|limit| bytes <= limit),
        OutOfMemory,
        "the problem needs more than {} of memory and memory_limit is {}: set the limit to 0, which allows all that is \
         free, or use fewer nodes",
        readable(bytes),
        readable(limit.unwrap_or_default())
    );
    Ok(())
}

/// Refuses a need for `bytes` that the machine or the caller's `limit` cannot meet.
pub fn require(bytes: f64, limit: Option<f64>, threads: usize) -> Result<()> {
    let need = readable(bytes);
    if let Some(limit) = limit {
        ensure!(
            bytes <= limit,
            OutOfMemory,
            "the problem needs {need} of memory and memory_limit is {}: raise the limit to {need}, or use fewer nodes",
            readable(limit)
        );
    }
    let free = available();
    ensure!(
        bytes <= free,
        OutOfMemory,
        "the problem is too large: it needs {need} of memory and {} is available; use fewer nodes or a thinner layer",
        readable(free)
    );
    let mapped = bytes + ADDRESS_SPACE_PER_THREAD * threads as f64;
    ensure!(
        mapped <= address_space(),
        OutOfMemory,
        "the problem needs {} of memory address space with {threads} threads, which the process's limit does not \
         leave: raise the limit, or use fewer threads or nodes",
        readable(mapped)
    );
    Ok(())
}

/// The first number after `key` in a text file.
pub fn number_after(path: impl AsRef<Path>, key: &str) -> Option<f64> {
    read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
}

/// The sum of some counters in a control group's statistics. Private and shared memory count as used, since neither
/// can be dropped as the file cache can.
fn sum_of(statistics: &str, names: [&str; 2]) -> f64 {
    let counters = statistics.lines().filter_map(|line| line.split_once(' '));
    counters.filter(|(name, _)| names.contains(name)).filter_map(|(_, value)| value.parse::<f64>().ok()).sum()
}

/// What can be touched before the kernel kills the process, which no allocation would report.
fn available() -> f64 {
    let machine = number_after("/proc/meminfo", "MemAvailable:").map_or(isize::MAX as f64, |kb| kb * 1024.0);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let mut free = machine;
    for line in groups.lines() {
        let (root, limit, used) = match line.split(':').nth(1) {
            Some("") => ("/sys/fs/cgroup", "memory.max", ["anon", "shmem"]),
            Some("memory") => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", ["total_rss", "total_shmem"]),
            _ => continue,
        };
        for group in Path::new(line.splitn(3, ':').nth(2).unwrap_or("").trim_start_matches('/')).ancestors() {
            let folder = Path::new(root).join(group);
            if let Some(limit) = number_after(folder.join(limit), "") {
                free = free.min(limit - sum_of(&read_to_string(folder.join("memory.stat")).unwrap_or_default(), used));
            }
        }
    }
    free
}

/// How many threads can start and still leave half of a limited address space for the problem.
pub fn affordable_threads() -> usize {
    (0.5 * address_space() / ADDRESS_SPACE_PER_THREAD).max(1.0) as usize
}

/// What `ulimit -v` and `ulimit -d` leave.
fn address_space() -> f64 {
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .iter()
        .filter_map(|(limit, used)| {
            Some(number_after("/proc/self/limits", limit)? - 1024.0 * number_after("/proc/self/status", used)?)
        })
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_memory_counts_as_used() {
        let statistics = "anon 1000\nfile 70000\nshmem 200\nanon_thp 30\nshmem_thp 4\ninactive_anon 5\n";
        assert_eq!(sum_of(statistics, ["anon", "shmem"]), 1200.0);
    }

    #[test]
    fn a_need_is_never_understated() {
        assert_eq!(readable(33.21e6), "33.3 MB");
    }
}
