//! The one way into the library: no panic, print or floating-point trap gets past it.

use super::constants::*;
use crate::Problem;
use crate::support::error::{Error, ErrorKind, Result, error};
use crate::support::system;
use crate::support::workers::{THREAD_NAME, lock};
use std::cell::{Cell, UnsafeCell};
use std::ffi::{CStr, CString, c_char, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once};

const BUSY_MESSAGE: &CStr =
    c"the handle is busy inside another call: a callback or a second thread must not use the same \
      handle";
/// The bytes kept of the message of a call that has no handle, with its final zero.
const ORPHAN_CAPACITY: usize = 256;

/// A problem and everything that has been computed for it.
pub struct nlpml_problem {
    problem: UnsafeCell<Problem>,
    busy: AtomicBool,
    /// The last error was a refused second entry, which must not touch `message`.
    turned_away: AtomicBool,
    message: Mutex<CString>,
}

thread_local! {
    // Plain data, so that no destructor is registered on the host's threads.
    static ORPHAN_MESSAGE: Cell<[u8; ORPHAN_CAPACITY]> = const { Cell::new([0; ORPHAN_CAPACITY]) };
    static INSIDE: Cell<bool> = const { Cell::new(false) };
}

unsafe extern "C" {
    fn nlpml_private_in_default_environment(call: extern "C" fn(*mut c_void), data: *mut c_void);
}

fn status(error: &Error) -> i32 {
    match error.kind() {
        ErrorKind::InvalidArgument => NLPML_ERROR_ARGUMENT,
        ErrorKind::Incomplete => NLPML_ERROR_INCOMPLETE,
        ErrorKind::Refused => NLPML_ERROR_REFUSED,
        ErrorKind::OutOfMemory => NLPML_ERROR_MEMORY,
        ErrorKind::Callback => NLPML_ERROR_CALLBACK,
        ErrorKind::NotConverged => NLPML_ERROR_NOT_CONVERGED,
        ErrorKind::Inaccurate => NLPML_ERROR_INACCURATE,
        ErrorKind::Cancelled => NLPML_ERROR_CANCELLED,
        ErrorKind::Busy => NLPML_ERROR_BUSY,
        ErrorKind::Io => NLPML_ERROR_IO,
        ErrorKind::Internal => NLPML_ERROR_INTERNAL,
    }
}

/// Keeps our own panics quiet. A Rust host that shares this hook still sees its own.
fn silence_panics() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !INSIDE.get() && std::thread::current().name() != Some(THREAD_NAME) {
            previous(info);
        }
    }));
}

/// Runs `work` in the default floating-point environment, and turns a panic into an error.
fn shielded(work: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    extern "C" fn run(data: *mut c_void) {
        // SAFETY: `data` points at the closure below, which outlives this call.
        unsafe { (*data.cast::<&mut dyn FnMut()>())() }
    }
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        silence_panics();
        system::stay_loaded();
    });
    let outer = INSIDE.replace(true);
    let mut result = Ok(());
    let mut call: &mut dyn FnMut() = &mut || {
        result = panic::catch_unwind(AssertUnwindSafe(&mut *work)).unwrap_or_else(|payload| {
            let text = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref().copied());
            Err(error!(
                Internal,
                "internal error, please report it: {}",
                text.unwrap_or("unknown cause")
            ))
        });
    };
    // SAFETY: the C function only calls `run` with this pointer, and `call` does not unwind.
    unsafe { nlpml_private_in_default_environment(run, (&raw mut call).cast()) };
    INSIDE.set(outer);
    result
}

/// Runs a call that has no handle, and returns its status.
pub fn guard_without_handle(mut work: impl FnMut() -> Result<()>) -> i32 {
    let Err(error) = shielded(&mut work) else {
        return NLPML_OK;
    };
    let mut buffer = [0; ORPHAN_CAPACITY];
    let message = error.to_string();
    let count = message.len().min(ORPHAN_CAPACITY - 1);
    buffer[..count].copy_from_slice(&message.as_bytes()[..count]);
    ORPHAN_MESSAGE.set(buffer);
    status(&error)
}

/// Runs a call on a handle, and returns its status.
pub fn guard(
    handle: Option<&nlpml_problem>,
    mut work: impl FnMut(&mut Problem) -> Result<()>,
) -> i32 {
    let Some(handle) = handle else {
        return guard_without_handle(|| {
            Err(error!(
                InvalidArgument,
                "the problem handle is null: call nlpml_create first"
            ))
        });
    };
    if !handle.enter() {
        return NLPML_ERROR_BUSY;
    }
    // SAFETY: `enter` gives this call the only access to the problem.
    let result = shielded(&mut || work(unsafe { &mut *handle.problem.get() }));
    if let Err(error) = &result {
        *lock(&handle.message) =
            CString::new(error.to_string().replace('\0', " ")).unwrap_or_default();
        handle.turned_away.store(false, Ordering::Relaxed);
    }
    handle.busy.store(false, Ordering::Release);
    result.map_or_else(|error| status(&error), |()| NLPML_OK)
}

impl nlpml_problem {
    pub(super) fn new(problem: Problem) -> Self {
        Self {
            problem: UnsafeCell::new(problem),
            busy: AtomicBool::new(false),
            turned_away: AtomicBool::new(false),
            message: Mutex::default(),
        }
    }

    /// Claims the handle, unless a call is in progress.
    pub(super) fn enter(&self) -> bool {
        let was_busy = self.busy.swap(true, Ordering::Acquire);
        self.turned_away.fetch_or(was_busy, Ordering::Relaxed);
        !was_busy
    }
}

pub fn last_message(handle: Option<&nlpml_problem>) -> *const c_char {
    match handle {
        Some(handle) if handle.turned_away.load(Ordering::Relaxed) => BUSY_MESSAGE.as_ptr(),
        Some(handle) => lock(&handle.message).as_ptr(),
        None => ORPHAN_MESSAGE.with(|buffer| buffer.as_ptr().cast()),
    }
}
