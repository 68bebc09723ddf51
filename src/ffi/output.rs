//! Files. Each is written whole or not at all.

use super::arguments::{self, size};
use super::guard::{guard, nlpml_problem};
use crate::Problem;
use crate::support::error::{Result, ensure, length};
use std::ffi::c_char;

/// That of a field with all of its components, on the grid or on the extended box.
fn whole_length(problem: &mut Problem, nodes: i64) -> Result<usize> {
    Ok(problem.components() * problem.grid_with(size("nodes", nodes)?)?.shape.len())
}

/// Those of arrays with so many `components` each.
fn lengths_of(problem: &Problem, components: &[i32], nodes: usize) -> Result<Vec<usize>> {
    let most = problem.components();
    let length = |&own: &i32| {
        ensure!(
            own == 1 || own as usize == most,
            InvalidArgument,
            "an array has {own} components: it must have 1, or the {most} of the problem's field"
        );
        Ok(own as usize * nodes)
    };
    components.iter().map(length).collect()
}

/// Draws a complex field on the grid or on the extended box, whichever has `nodes` nodes; there the
/// layer is shaded and outlined. `part` is an `NLPML_PART_` constant. 1D gives a curve, and 3D the
/// middle slice of the last axis. It reads one value for each node, so for a solid give one
/// component, or the dilatation.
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
/// the UTF-8 `name` followed by "_re", "_im" and "_abs". For a solid the first two are vectors.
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
            let field = arguments::field("field", field, whole_length(problem, nodes)?)?;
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
    unsafe { nlpml_write_vti_arrays(problem, path, names, fields, nodes, std::ptr::null(), count) }
}

/// The same for a solid's vectors together with scalars, such as its dilatation. Each of the
/// `count` arrays has as many whole fields as `components` says, which is 1 or `dim`. If that is
/// null, each has those of the problem's field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_vti_arrays(
    problem: *mut nlpml_problem,
    path: *const c_char,
    names: *const c_char,
    fields: *const f64,
    nodes: i64,
    components: *const i32,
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
            let lengths = match components.is_null() {
                true => vec![problem.components() * nodes; count],
                false => lengths_of(
                    problem,
                    arguments::input("components", components, count)?,
                    nodes,
                )?,
            };
            let total = lengths
                .iter()
                .fold(0, |sum: usize, &own| sum.saturating_add(own));
            let mut rest = arguments::field("fields", fields, total)?;
            let named = names
                .into_iter()
                .zip(lengths)
                .map(|(name, length)| (name, rest.split_off(..length).unwrap_or_default()));
            problem.write_vti_fields(arguments::path(path)?, &named.collect::<Vec<_>>())
        })
    }
}

/// Writes a complex field on the grid or on the extended box as a NumPy array that is indexed
/// `[i, j, k]`, and for a solid then by the component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_npy(
    problem: *mut nlpml_problem,
    path: *const c_char,
    field: *const f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let length = whole_length(problem, nodes)?;
            problem.write_npy(
                arguments::path(path)?,
                arguments::field("field", field, length)?,
            )
        })
    }
}
