//! Media, bond factors and cracks, the waves that they scatter, and points.

use super::arguments::{
    self, batch_length, field, field_length, field_mut, input, optional, points, product, single,
    size, store, transform,
};
use super::callbacks::{self, nlpml_bond_fn};
use super::constants::NLPML_FLAG_THREAD_SAFE;
use super::guard::{guard, nlpml_problem};
use std::ffi::c_void;

/// Sets the complex medium m, with one value for each node. Beyond an open side it is 1, unless the
/// option "medium_in_layer" continues it. Null clears it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_medium(
    problem: *mut nlpml_problem,
    m: *const f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        problem.set_medium(optional("m", m.cast(), size("nodes", nodes)?)?)
    })
}

/// Sets a medium whose cells each hold several materials, in place of `nlpml_set_medium`. The
/// library averages them as the kernel and k require, which keeps a sharp interface second order.
/// `m` holds `parts` complex fields, one after the other, and `shares` as many real ones: how much
/// of each cell that part fills. A cell's shares are divided by their sum. With `shares` null all
/// are equal, as for samples of m within the cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_medium_mixture(
    problem: *mut nlpml_problem,
    m: *const f64,
    shares: *const f64,
    nodes: i64,
    parts: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = size("nodes", nodes)?;
        let count = product("m (nodes times parts)", nodes, size("parts", parts)?)?;
        let shares = optional("shares", shares, count)?;
        problem.set_medium_mixture(field("m", m, count)?, shares, nodes)
    })
}

/// Sets a real symmetric factor on the coefficient of each pair of the grid's nodes, applied before
/// the diagonal is summed; 0 breaks the bond. Along a periodic axis the second node may lie beyond
/// the grid, and the factor must be periodic. `flags` may be `NLPML_FLAG_THREAD_SAFE`. Null clears
/// it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_bond_factor(
    problem: *mut nlpml_problem,
    factor: nlpml_bond_fn,
    user: *mut c_void,
    flags: i32,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        let thread_safe = arguments::flags(flags, NLPML_FLAG_THREAD_SAFE)? != 0;
        problem.set_bond_factor(callbacks::bond(factor, user), thread_safe)
    })
}

/// Breaks the bonds between nodes of the grid that cross `count` pieces: points in 1D, segments in
/// 2D and triangles in 3D. Coordinate `j` of vertex `v` of piece `i` is
/// `vertices[(i*dim + v)*dim + j]`. A node on a crack counts as lying on the side of larger x, or
/// else y, or else z. A crack that meets a continued side goes straight on, and vertices may lie up
/// to a cell beyond any side that is not open. A count of 0 clears them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_cracks(
    problem: *mut nlpml_problem,
    vertices: *const f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        problem.set_cracks(points("vertices", vertices, count, problem.dim().pow(2))?)
    })
}

/// Fills `u` with the empty medium's plane wave that travels along `direction` (`dim` values) and
/// is 1 at the origin. In a solid it is the P wave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_plane_wave(
    problem: *mut nlpml_problem,
    direction: *const f64,
    u: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = field_length(problem, nodes)?;
        let direction = input("direction", direction, problem.dim())?.to_vec();
        problem.plane_wave(&direction, field_mut("u", u, length)?)
    })
}

/// Solves for the fields that the medium and the bonds scatter from `sources` incident fields,
/// which must be waves of the empty medium where those are. The total field is the sum of both.
/// `incident` may be `scattered`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_solve_scattered(
    problem: *mut nlpml_problem,
    incident: *const f64,
    scattered: *mut f64,
    nodes: i64,
    sources: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let count = batch_length(field_length(problem, nodes)?, sources)?;
        let from = ("incident", incident, count);
        let to = ("scattered", scattered, count);
        transform(from, to, |from, to| problem.solve_scattered(from, to))
    })
}

/// Reads the complex pattern F in `u ~ F exp(i xi r) / r^((dim-1)/2)` of all that the source `f`
/// and the scatterers radiate, along `count` directions of `dim` values each. `f` may be null, and
/// `total` includes any incident wave. A solid has `dim` values for each direction, which are the
/// sum of those of `nlpml_branch_far_field`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_far_field(
    problem: *mut nlpml_problem,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    directions: *const f64,
    pattern: *mut f64,
    count: i64,
) -> i32 {
    unsafe { nlpml_far_fields(problem, f, total, nodes, 1, directions, pattern, count) }
}

/// Like `nlpml_far_field`, for a stack of `sources` fields in `total`, and in `f` unless that is
/// null. `patterns` receives the patterns of each field in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_far_fields(
    problem: *mut nlpml_problem,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    sources: i64,
    directions: *const f64,
    patterns: *mut f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = batch_length(field_length(problem, nodes)?, sources)?;
        let directions = points("directions", directions, count, problem.dim())?;
        let f = optional("f", f.cast(), length)?;
        let values = problem.far_field(f, field("total", total, length)?, directions)?;
        store("pattern", patterns.cast(), &values)
    })
}

/// Reads the integral of |F|^2 over all directions, for the arguments of `nlpml_far_field`. For a
/// plane wave of unit amplitude it is the scattering cross section. For a solid it is the sum of
/// `nlpml_cross_sections` for an incident P wave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_scattered_power(
    problem: *mut nlpml_problem,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    power: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = field_length(problem, nodes)?;
        let power = single("power", power)?;
        let f = optional("f", f.cast(), length)?;
        *power = problem.scattered_power(f, field("total", total, length)?)?;
        Ok(())
    })
}

/// Reads the complex field that the source `f` and the scatterers radiate, at `count` positions of
/// `dim` values each, which may lie anywhere outside the grid. `f` may be null. `total` includes
/// any incident wave, and the result does not. A solid has `dim` values for each position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_radiated_field(
    problem: *mut nlpml_problem,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    positions: *const f64,
    values: *mut f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = field_length(problem, nodes)?;
        let positions = points("positions", positions, count, problem.dim())?;
        let f = optional("f", f.cast(), nodes)?;
        let found = problem.radiated_field(f, field("total", total, nodes)?, positions)?;
        store("values", values.cast(), &found)
    })
}

/// Overwrites `f` with a source of unit strength at `position` (`dim` values). It is spread over
/// the corners of its cell, or with the lattice or the automatic method over up to 16 nodes along
/// each axis, so set the method, the cracks and the bond factor first. A solid needs
/// `nlpml_point_force`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_point_source(
    problem: *mut nlpml_problem,
    position: *const f64,
    f: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = field_length(problem, nodes)?;
        let position = input("position", position, problem.dim())?.to_vec();
        problem.point_source(&position, field_mut("f", f, length)?)
    })
}

/// Reads the complex field `u` at `count` positions of `dim` values each, with the weights of
/// `nlpml_point_source`. A solid has `dim` values for each position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_interpolate(
    problem: *mut nlpml_problem,
    u: *const f64,
    nodes: i64,
    positions: *const f64,
    values: *mut f64,
    count: i64,
) -> i32 {
    unsafe { nlpml_interpolate_many(problem, u, nodes, 1, positions, values, count) }
}

/// Like `nlpml_interpolate`, for the fields of so many `sources`. They follow each other, as their values then do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_interpolate_many(
    problem: *mut nlpml_problem,
    u: *const f64,
    nodes: i64,
    sources: i64,
    positions: *const f64,
    values: *mut f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = batch_length(field_length(problem, nodes)?, sources)?;
        let positions = points("positions", positions, count, problem.dim())?;
        let found = problem.interpolate(field("u", u, nodes)?, positions)?;
        store("values", values.cast(), &found)
    })
}
