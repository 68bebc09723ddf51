//! The C interface: one guard, argument checks, no mathematics, and nearly all of the `unsafe`.
//!
//! The doc comments here become those of `include/nlpml.h`. The safety rules are the same for every
//! call and stand once, at the top of that header (see `cbindgen.toml`).

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod accuracy;
mod arguments;
mod callbacks;
// Only the header uses the kernels' constants: each kernel's own file holds its number.
#[allow(dead_code)]
pub mod constants;
/// cbindgen:ignore
mod fortran77;
mod gradients;
mod guard;
mod handle;
mod inspect;
mod materials;
mod matrix;
mod output;
mod pulses;
mod resonances;
mod scattering;
mod setup;
mod solids;
mod solve;
mod structures;
mod sweeps;
mod waves;
