//! The one error type, and the argument checks that produce it.

use super::C64;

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
}

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Makes an error, for a callback to return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

macro_rules! error {
    ($kind:ident, $($text:tt)+) => {
        $crate::support::error::Error::new($crate::support::error::ErrorKind::$kind, format!($($text)+))
    };
}

macro_rules! ensure {
    ($condition:expr, $kind:ident, $($text:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::support::error::error!($kind, $($text)+));
        }
    };
}

pub(crate) use {ensure, error};

pub fn positive(name: &str, value: f64) -> Result<()> {
    ensure!(value > 0.0 && value.is_finite(), InvalidArgument, "{name} is {value:?}: it must be positive and finite");
    Ok(())
}

pub fn inside(name: &str, value: f64, low: f64, high: f64) -> Result<()> {
    ensure!(
        low < value && value < high,
        InvalidArgument,
        "{name} is {value:?}: it must lie strictly between {low:?} and {high:?}"
    );
    Ok(())
}

pub fn length(name: &str, given: usize, expected: usize) -> Result<()> {
    ensure!(given == expected, InvalidArgument, "the length of {name} is {given}: it must be {expected}");
    Ok(())
}

pub fn finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|v| !v.is_finite()) {
        Some(i) => Err(error!(InvalidArgument, "{name}[{i}] is {}: every value must be finite", values[i])),
        None => Ok(()),
    }
}

pub fn finite_field(name: &str, values: &[C64]) -> Result<()> {
    match values.iter().position(|v| !v.is_finite()) {
        Some(i) => Err(error!(InvalidArgument, "{name}[{i}] is {}: every value must be finite", values[i])),
        None => Ok(()),
    }
}
