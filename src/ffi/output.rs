//! Files. Each is written whole or not at all.

use super::arguments::{self, product, size};
use super::guard::{guard, nlpml_problem};
use crate::C64;
use crate::support::error::length;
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

/// Writes `count` complex fields, one after the other, into one such file. `names` has one name for
/// each, with commas between them, as in "incident, total, damage".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_vti_fields(
    problem: *mut nlpml_problem,
    path: *const c_char,
    names: *const c_char,
    fields: *const f64,
    nodes: i64,
    count: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let nodes = size("nodes", nodes)?;
            let count = size("count", count)?;
            let names = arguments::text("names", names)?;
            let names: Vec<&str> = names.split(',').map(str::trim).collect();
            length("the list of names", names.len(), count)?;
            problem.grid_with(nodes)?;
            let fields = arguments::field("fields", fields, product("fields", nodes, count)?)?;
            let named: Vec<(&str, &[C64])> = names.into_iter().zip(fields.chunks(nodes)).collect();
            problem.write_vti_fields(arguments::path(path)?, &named)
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
