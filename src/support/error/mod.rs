//! The one error type, and the argument checks that produce it.

mod checks;

use super::C64;
pub use checks::{finite, finite_field, inside, length, positive};

/// What went wrong, coarsely. The message has the detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is wrong in itself.
    InvalidArgument,
    /// The grid, the kernel or the wavenumber is not set.
    Incomplete,
    /// The settings are valid one by one, but together they would give a wrong answer or none.
    Refused,
    /// The problem needs more memory than is available or allowed.
    OutOfMemory,
    /// A callback failed, or returned a value that cannot be used.
    Callback,
    /// The solve missed its tolerance. The field holds the best iterate.
    NotConverged,
    /// The result's estimated error is above the accuracy. The result is kept.
    Inaccurate,
    /// The progress callback stopped the call.
    Cancelled,
    /// The handle is already inside a call.
    Busy,
    /// A file could not be written.
    Io,
    /// A fault in the library.
    Internal,
}

/// An error whose message names the cause, the value and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The wavenumber that met it, in a call with many. The message then starts with that.
    wavenumber: Option<f64>,
}

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Makes an error, for a callback to return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            wavenumber: None,
        }
    }

    /// The same error as met at a wavenumber `k`, unless it names one already or concerns none.
    pub(crate) fn at_wavenumber(self, k: C64) -> Self {
        let concerns_k = !matches!(self.kind, ErrorKind::Cancelled | ErrorKind::Incomplete);
        match concerns_k && self.wavenumber.is_none() {
            true => Self {
                message: format!("at k = {:.7e}: {}", k.re, self.message),
                wavenumber: Some(k.re),
                ..self
            },
            false => self,
        }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Whether the call has left an answer in its buffers: it succeeded, or only missed its tolerance or
/// the accuracy.
pub fn has_answer<T>(result: &Result<T>) -> bool {
    let has_values =
        |cause: &Error| matches!(cause.kind, ErrorKind::NotConverged | ErrorKind::Inaccurate);
    result.as_ref().err().is_none_or(has_values)
}

/// Turns `NotConverged`, which promises a best iterate, into `Refused`, for a call that has none.
pub fn without_answer(cause: Error) -> Error {
    match cause.kind {
        ErrorKind::NotConverged => Error {
            kind: ErrorKind::Refused,
            ..cause
        },
        _ => cause,
    }
}

/// An [`Error`] of a kind, with a message as for `format!`.
macro_rules! error {
    ($kind:ident, $($text:tt)+) => {
        $crate::support::error::Error::new(
            $crate::support::error::ErrorKind::$kind,
            format!($($text)+),
        )
    };
}

/// Returns an [`error!`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($text:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::support::error::error!($kind, $($text)+));
        }
    };
}

pub(crate) use {ensure, error};
