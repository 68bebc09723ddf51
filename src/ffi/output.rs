//! Files. Each is written whole or not at all.

use super::arguments::{self, size};
use super::guard::{guard, nlpml_problem};
use std::ffi::c_char;

/// Draws a complex field on the grid or on the extended box, whichever has `nodes` nodes; there the
/// layer is shaded and outlined. `part` is an `NLPML_PART_` constant. 1D gives a curve, and 3D the
/// middle slice of the last axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_png(
    problem: *mut nlpml_problem,
    path: *const c_char,
    field: *const f64,
    nodes: i64,
    part: i32,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let field = arguments::field("field", field, size("nodes", nodes)?)?;
            problem.write_png(arguments::path(path)?, field, arguments::part(part)?)
        })
    }
}

/// Writes a complex field on the grid or on the extended box as VTK image data, with three arrays:
/// the UTF-8 `name` followed by "_re", "_im" and "_abs".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_vti(
    problem: *mut nlpml_problem,
    path: *const c_char,
    name: *const c_char,
    field: *const f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let field = arguments::field("field", field, size("nodes", nodes)?)?;
            problem.write_vti(
                arguments::path(path)?,
                &arguments::text("name", name)?,
                field,
            )
        })
    }
}

/// Writes a complex field on the grid or on the extended box as a NumPy array that is indexed
/// `[i, j, k]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_npy(
    problem: *mut nlpml_problem,
    path: *const c_char,
    field: *const f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            problem.write_npy(
                arguments::path(path)?,
                arguments::field("field", field, size("nodes", nodes)?)?,
            )
        })
    }
}
