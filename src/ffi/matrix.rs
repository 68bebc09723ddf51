//! Matrices, for callers with solvers of their own.

use super::arguments::{field_mut, output, size};
use super::guard::{guard, nlpml_problem};
use crate::Problem;
use crate::problem::Matrix;
use crate::support::error::{Result, ensure};

unsafe fn read_rows(
    problem: &mut Problem,
    which: Matrix,
    [first, rows, capacity]: [i64; 3],
    [offsets, columns]: [*mut i64; 2],
    values: *mut f64,
) -> Result<()> {
    let (first, rows, capacity) = (size("first", first)?, size("rows", rows)?, size("the capacity", capacity)?);
    ensure!(values.is_null() || !columns.is_null(), InvalidArgument, "columns is a null pointer, but values is not");
    problem.check_rows(first, rows)?;
    unsafe {
        let columns = (!columns.is_null()).then(|| output("columns", columns, capacity)).transpose()?;
        let values = (!values.is_null()).then(|| field_mut("values", values, capacity)).transpose()?;
        problem.fill_matrix(which, first, output("offsets", offsets, rows + 1)?, columns, values)
    }
}

/// Reads rows `[first, first + rows)` of the system matrix as CSR, without assembling the others. `offsets` has
/// `rows + 1` entries and starts at 0, columns are global and ascend, values are complex, and `capacity` counts
/// entries. With `columns` and `values` null only `offsets` is filled, which sizes the second call. With
/// `values` alone null, the pattern is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_matrix(
    problem: *mut nlpml_problem,
    first: i64,
    rows: i64,
    offsets: *mut i64,
    columns: *mut i64,
    values: *mut f64,
    capacity: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            read_rows(problem, Matrix::System, [first, rows, capacity], [offsets, columns], values)
        })
    }
}

/// Reads rows of a narrow local operator P, like `nlpml_get_matrix`. With the diagonal d of `nlpml_get_local_diagonal`,
/// `r -> d r + P^-1 r` preconditions the system matrix. Both are those of the empty medium.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_local_matrix(
    problem: *mut nlpml_problem,
    first: i64,
    rows: i64,
    offsets: *mut i64,
    columns: *mut i64,
    values: *mut f64,
    capacity: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| read_rows(problem, Matrix::Local, [first, rows, capacity], [offsets, columns], values))
    }
}

/// Reads the complex diagonal that goes with `nlpml_get_local_matrix`, for the rows `[first, first + rows)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_local_diagonal(
    problem: *mut nlpml_problem,
    first: i64,
    rows: i64,
    diagonal: *mut f64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            problem.local_diagonal(size("first", first)?, field_mut("diagonal", diagonal, size("rows", rows)?)?)
        })
    }
}
