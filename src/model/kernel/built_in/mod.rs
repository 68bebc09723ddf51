//! The built-in kernels. Each has one file, named as its `NLPML_KERNEL_` constant is.

mod constant;
mod exponential;
mod fractional;
mod gaussian;
mod local;
mod power;
mod smoothed_constant;
mod tempered;

use super::catalogue::Entry;

/// Every built-in kernel, in the order of their numbers.
pub(super) const ALL: &[Entry] = &[
    exponential::ENTRY,
    gaussian::ENTRY,
    constant::ENTRY,
    smoothed_constant::ENTRY,
    power::ENTRY,
    fractional::ENTRY,
    tempered::ENTRY,
    local::ENTRY,
];
