//! From C's pointers and lengths to checked slices. A pointer that is not null must be valid for
//! its length.

use super::constants::*;
use crate::geometry::grid::Grid;
use crate::support::error::{Result, ensure, error, has_answer, length};
use crate::support::{C64, memory};
use crate::{Branch, Part, Problem, Stretching};
use bytemuck::Zeroable;
use std::ffi::{CStr, c_char};
use std::path::Path;

const MOST_SOURCES: usize = 1_000_000;

/// Refuses a negative count or index.
pub fn size(name: &str, value: impl Into<i64>) -> Result<usize> {
    let value = value.into();
    usize::try_from(value).map_err(|_| {
        error!(
            InvalidArgument,
            "{name} is {value}: it must not be negative"
        )
    })
}

pub fn product(name: &str, count: usize, each: usize) -> Result<usize> {
    count.checked_mul(each).ok_or_else(|| {
        error!(
            InvalidArgument,
            "the length of {name}, {count} times {each}, overflows"
        )
    })
}

/// Refuses `nodes` unless it is the number of nodes of the `grid`.
pub fn node_count(grid: Grid, nodes: i64) -> Result<usize> {
    let nodes = size("nodes", nodes)?;
    length("a field (nodes)", nodes, grid.shape.len()).map(|()| nodes)
}

/// The values in one field on the grid, with all of its components.
pub fn field_length(problem: &Problem, nodes: i64) -> Result<usize> {
    Ok(node_count(problem.grid()?, nodes)? * problem.components())
}

/// The same for a source `f`. One that is null or has no nodes stands for the problem's sources.
pub fn source_length(problem: &Problem, f: *const f64, nodes: i64) -> Result<usize> {
    match (f.is_null() || nodes == 0) && problem.has_sources() {
        true => Ok(0),
        false => field_length(problem, nodes),
    }
}

/// The values in `sources` fields of `each` values.
pub fn batch_length(each: usize, sources: i64) -> Result<usize> {
    ensure!(
        sources > 0,
        InvalidArgument,
        "sources is {sources}: it must be at least 1"
    );
    product("the fields (nodes times sources)", each, sources as usize)
}

/// The delays of a stack of so many `sources`, which are 0 for a null pointer.
pub unsafe fn delays_of(delays: *const f64, sources: i64) -> Result<Vec<f64>> {
    let count = batch_length(1, sources)?;
    ensure!(
        count <= MOST_SOURCES,
        InvalidArgument,
        "sources is {count}: a stack may have at most {MOST_SOURCES}"
    );
    unsafe { optional("delays", delays, count) }?.map_or_else(|| memory::zeros(count), memory::copy)
}

/// The values in `count` samples of a field at the points with these `coordinates`.
pub fn values_at(problem: &Problem, coordinates: &[f64], count: usize) -> Result<usize> {
    let points = coordinates.len() / problem.dim();
    product("the values", problem.components() * points, count)
}

fn check<T>(name: &str, pointer: *const T, count: usize) -> Result<()> {
    ensure!(
        !pointer.is_null(),
        InvalidArgument,
        "{name} is a null pointer"
    );
    ensure!(
        pointer.is_aligned(),
        InvalidArgument,
        "{name} is not aligned to {} bytes",
        align_of::<T>()
    );
    ensure!(
        count <= (1 << 48) / size_of::<T>(),
        InvalidArgument,
        "the length of {name} is {count}, which overflows any memory"
    );
    Ok(())
}

pub unsafe fn input<'a, T>(name: &str, pointer: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    // SAFETY: checked above, and valid by the caller's contract.
    check(name, pointer, count).map(|()| unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// An array of as many values as the caller's argument "count" says.
pub unsafe fn array<'a, T>(name: &str, pointer: *const T, count: i64) -> Result<&'a [T]> {
    unsafe { input(name, pointer, size("count", count)?) }
}

/// The coordinates of `count` points, with `each` for a point.
pub unsafe fn points<'a, T>(
    name: &str,
    pointer: *const T,
    count: i64,
    each: usize,
) -> Result<&'a [T]> {
    let length = product(name, size("count", count)?, each)?;
    unsafe { input(name, pointer, length) }
}

/// `None` for a null pointer.
pub unsafe fn optional<'a, T>(
    name: &str,
    pointer: *const T,
    count: usize,
) -> Result<Option<&'a [T]>> {
    (!pointer.is_null())
        .then(|| unsafe { input(name, pointer, count) })
        .transpose()
}

pub unsafe fn output<'a, T>(name: &str, pointer: *mut T, count: usize) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    // SAFETY: checked above, and valid by the caller's contract.
    check(name, pointer, count).map(|()| unsafe { std::slice::from_raw_parts_mut(pointer, count) })
}

/// `None` for a null pointer.
pub unsafe fn optional_output<'a, T>(
    name: &str,
    pointer: *mut T,
    count: usize,
) -> Result<Option<&'a mut [T]>> {
    let slice = (!pointer.is_null()).then(|| unsafe { output(name, pointer, count) });
    slice.transpose()
}

pub unsafe fn single<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    unsafe { output(name, pointer, 1) }.map(|slice| &mut slice[0])
}

/// Copies the `values` to the caller's buffer.
pub unsafe fn store<T: Copy>(name: &str, pointer: *mut T, values: &[T]) -> Result<()> {
    unsafe { output(name, pointer, values.len()) }?.copy_from_slice(values);
    Ok(())
}

/// `count` complex values, as pairs of doubles.
pub unsafe fn field<'a>(name: &str, pointer: *const f64, count: usize) -> Result<&'a [C64]> {
    unsafe { input(name, pointer.cast(), count) }
}

pub unsafe fn field_mut<'a>(name: &str, pointer: *mut f64, count: usize) -> Result<&'a mut [C64]> {
    unsafe { output(name, pointer.cast(), count) }
}

/// Runs `work` from one complex buffer to another. If they overlap it writes to a copy, so that a
/// failure leaves the input whole.
pub unsafe fn transform(
    (from_name, from, from_count): (&str, *const f64, usize),
    (to_name, to, to_count): (&str, *mut f64, usize),
    work: impl FnOnce(&[C64], &mut [C64]) -> Result<()>,
) -> Result<()> {
    let source = unsafe { field(from_name, from, from_count) }?;
    check(to_name, to.cast::<C64>(), to_count)?;
    if from.addr() >= to.addr() + 16 * to_count || to.addr() >= from.addr() + 16 * from_count {
        return work(source, unsafe { field_mut(to_name, to, to_count) }?);
    }
    unsafe { produce(to_name, to.cast(), to_count, |copy| work(source, copy)) }
}

/// Runs `work` on a temporary buffer, which cannot overlap its inputs, and copies that out if it
/// holds an answer.
pub unsafe fn produce<T: Zeroable + Copy>(
    name: &str,
    pointer: *mut T,
    count: usize,
    work: impl FnOnce(&mut [T]) -> Result<()>,
) -> Result<()> {
    unsafe { output(name, pointer, count) }?;
    let mut copy = memory::zeros(count)?;
    let result = work(&mut copy);
    if has_answer(&result) {
        unsafe { output(name, pointer, count) }?.copy_from_slice(&copy);
    }
    result
}

/// Writes as many of the `values` as the `capacity` allows, unless the pointer is null.
pub unsafe fn fill<T>(
    name: &str,
    pointer: *mut T,
    capacity: usize,
    values: impl Iterator<Item = T>,
) -> Result<()> {
    let places = unsafe { optional_output(name, pointer, capacity) }?;
    for (place, value) in places.into_iter().flatten().zip(values) {
        *place = value;
    }
    Ok(())
}

unsafe fn bytes<'a>(name: &str, pointer: *const c_char) -> Result<&'a [u8]> {
    // SAFETY: a C string, by the caller's contract.
    check(name, pointer, 1).map(|()| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

pub unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<std::borrow::Cow<'a, str>> {
    unsafe { bytes(name, pointer) }.map(String::from_utf8_lossy)
}

#[cfg(unix)]
pub unsafe fn path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    use std::os::unix::ffi::OsStrExt;
    unsafe { bytes("path", pointer) }.map(|bytes| Path::new(std::ffi::OsStr::from_bytes(bytes)))
}

/// A guess at another encoding could write to a file that the caller never named.
#[cfg(not(unix))]
pub unsafe fn path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    let text = str::from_utf8(unsafe { bytes("path", pointer) }?);
    text.map(Path::new).map_err(|_| {
        error!(
            InvalidArgument,
            "the path is not in UTF-8, which it must be on Windows"
        )
    })
}

/// Copies as much of `text` as fits, and ends it with a zero byte.
pub unsafe fn copy_text(text: &[u8], buffer: *mut c_char, capacity: i64) -> Result<()> {
    ensure!(
        capacity > 0,
        InvalidArgument,
        "the capacity is {capacity}: it must be at least 1"
    );
    let count = text.len().min(capacity as usize - 1);
    let buffer = unsafe { output("buffer", buffer.cast::<u8>(), count + 1) }?;
    buffer[..count].copy_from_slice(&text[..count]);
    buffer[count] = 0;
    Ok(())
}

pub fn flags(flags: i32, known: i32) -> Result<i32> {
    ensure!(
        flags & !known == 0,
        InvalidArgument,
        "flags is {flags}, which has an unknown flag bit: use NLPML_FLAG_ values"
    );
    Ok(flags)
}

/// Whether a kernel is thread-safe, and whether it is radial.
pub fn kernel_flags(given: i32) -> Result<[bool; 2]> {
    flags(given, NLPML_FLAG_THREAD_SAFE | NLPML_FLAG_RADIAL)
        .map(|_| [NLPML_FLAG_THREAD_SAFE, NLPML_FLAG_RADIAL].map(|bit| given & bit != 0))
}

pub fn stretching(kind: i32) -> Result<Stretching> {
    match kind {
        NLPML_STRETCHING_CARTESIAN => Ok(Stretching::Cartesian),
        NLPML_STRETCHING_POLAR => Ok(Stretching::Polar),
        _ => Err(error!(
            InvalidArgument,
            "the stretching kind {kind} is unknown: use 1 (Cartesian) or 2 (polar)"
        )),
    }
}

pub fn part(part: i32) -> Result<Part> {
    match part {
        NLPML_PART_REAL => Ok(Part::Real),
        NLPML_PART_IMAGINARY => Ok(Part::Imaginary),
        NLPML_PART_MODULUS => Ok(Part::Modulus),
        _ => Err(error!(
            InvalidArgument,
            "the part {part} is unknown: use 1 (real), 2 (imaginary) or 3 (modulus)"
        )),
    }
}

pub fn branch_of(branch: i32) -> Result<Branch> {
    Branch::numbered(size("the branch", branch)?)
}
