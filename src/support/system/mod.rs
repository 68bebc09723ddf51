//! What the operating system allows this process. These are the only `unsafe` calls outside `ffi`.
//!
//! Each system's module has the same functions:
//!
//! - `free_memory` gives the bytes that can still be touched, which no allocation would report.
//! - `room` gives the bytes that a [`Resource`]'s limit leaves, if it has one.
//! - `stack_bytes` gives the size to which the current thread's stack can grow.
//! - `lacks_sync` tells whether an error only says that a file system cannot flush to its disk.
//! - `prefer_large_pages` makes the first use of a new buffer quicker, where the system can.
//! - `stay_loaded` keeps this code mapped when the host unloads it, since a cancelled call's last
//!   thread and the destructors of thread-local values may still need it.

#[cfg(target_os = "linux")]
mod control_group;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(all(unix, not(target_os = "linux")))]
mod macos;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(all(unix, not(target_os = "linux")))]
pub use macos::*;
#[cfg(windows)]
pub use windows::*;

/// Something that `ulimit` can restrict.
#[derive(Clone, Copy)]
pub enum Resource {
    /// `ulimit -v`.
    AddressSpace,
    /// `ulimit -d`.
    Data,
    /// `ulimit -f`.
    FileSize,
    /// `ulimit -s`.
    #[cfg(target_os = "linux")]
    Stack,
}
