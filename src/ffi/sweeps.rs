//! A response at many real wavenumbers.

use super::arguments::{
    array, batch_length, branch_of, delays_of, field, input, optional, points, produce, size,
    source_length, values_at,
};
use super::guard::{guard, nlpml_problem};
use super::structures::end_of;
use crate::support::error::Result;
use crate::{Incident, Sweep};
use std::ptr::null;

unsafe fn sweep_of<'a>(k: *const f64, count: i64, tolerance: f64) -> Result<Sweep<'a>> {
    let k = unsafe { array("k", k, count) }?;
    Ok(Sweep { k, tolerance })
}

/// Each of the two vectors has this `length`, for all waves together.
unsafe fn incident_of<'a>(
    length: usize,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
) -> Result<Incident<'a>> {
    Ok(Incident {
        branch: branch_of(branch)?,
        direction: unsafe { input("direction", direction, length) }?,
        polarisation: unsafe { optional("polarisation", polarisation, length) }?,
    })
}

/// Reads the field of `f` at `receivers` positions for `count` real wavenumbers `k`, from few
/// solves. `values` is complex: the component fastest, then the receiver, then k. Each is within
/// the `tolerance` of what a solve would give, relative to the largest value. The info "solves"
/// gives how many it took. No wavenumber need be set, and the one that is stays. A null `f`, or 0 `nodes`,
/// stands for the problem's sources.
///
/// After `NLPML_ERROR_NOT_CONVERGED` the values are the best that were found, and NaN at a
/// wavenumber that has no answer, such as a cut-off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    positions: *const f64,
    receivers: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    values: *mut f64,
) -> i32 {
    unsafe {
        nlpml_sweep_many(
            problem,
            f,
            nodes,
            null(),
            1,
            positions,
            receivers,
            k,
            count,
            tolerance,
            values,
        )
    }
}

/// Like `nlpml_sweep`, for a stack of `sources` that share the set-up. `f` holds their fields one after
/// the other. With a null `f` each of the problem's sources acts alone, unless `sources` is 1. The `values`
/// of each follow those of the last, and are multiplied by exp(i k delay). `delays` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_many(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    delays: *const f64,
    sources: i64,
    positions: *const f64,
    receivers: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    values: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let delays = &delays_of(delays, sources)?;
        let f = field(
            "f",
            f,
            batch_length(source_length(problem, f, nodes)?, sources)?,
        )?;
        let positions = points("positions", positions, receivers, problem.dim())?;
        let sweep = sweep_of(k, count, tolerance)?;
        let length = batch_length(values_at(problem, positions, sweep.k.len())?, sources)?;
        produce("values", values.cast(), length, |values| {
            problem.sweep_many(f, delays, positions, sweep, values)
        })
    })
}

/// Like `nlpml_sweep`, for the far field of `f` along `rays` directions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_far_field(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    directions: *const f64,
    rays: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    patterns: *mut f64,
) -> i32 {
    unsafe {
        nlpml_sweep_far_field_many(
            problem,
            f,
            nodes,
            null(),
            1,
            directions,
            rays,
            k,
            count,
            tolerance,
            patterns,
        )
    }
}

/// Like `nlpml_sweep_far_field`, for a stack as in `nlpml_sweep_many`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_far_field_many(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    delays: *const f64,
    sources: i64,
    directions: *const f64,
    rays: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    patterns: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let delays = &delays_of(delays, sources)?;
        let f = field(
            "f",
            f,
            batch_length(source_length(problem, f, nodes)?, sources)?,
        )?;
        let directions = points("directions", directions, rays, problem.dim())?;
        let sweep = sweep_of(k, count, tolerance)?;
        let length = batch_length(values_at(problem, directions, sweep.k.len())?, sources)?;
        produce("patterns", patterns.cast(), length, |patterns| {
            problem.sweep_far_field_many(f, delays, directions, sweep, patterns)
        })
    })
}

/// Like `nlpml_sweep`, for the far field that is scattered from the plane wave of
/// `nlpml_branch_wave`. For a scalar field `branch` is 0, and `polarisation` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_scattered(
    problem: *mut nlpml_problem,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
    directions: *const f64,
    rays: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    patterns: *mut f64,
) -> i32 {
    unsafe {
        nlpml_sweep_scattered_many(
            problem,
            branch,
            direction,
            polarisation,
            null(),
            1,
            directions,
            rays,
            k,
            count,
            tolerance,
            patterns,
        )
    }
}

/// Like `nlpml_sweep_scattered`, for a stack of so many waves as there are `sources`. Each has its own
/// `direction`, and its own `polarisation` unless that is null. The rest is as in `nlpml_sweep_many`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_scattered_many(
    problem: *mut nlpml_problem,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
    delays: *const f64,
    sources: i64,
    directions: *const f64,
    rays: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    patterns: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let delays = &delays_of(delays, sources)?;
        let incident = incident_of(
            batch_length(problem.dim(), sources)?,
            branch,
            direction,
            polarisation,
        )?;
        let directions = points("directions", directions, rays, problem.dim())?;
        let sweep = sweep_of(k, count, tolerance)?;
        let length = batch_length(values_at(problem, directions, sweep.k.len())?, sources)?;
        produce("patterns", patterns.cast(), length, |patterns| {
            problem.sweep_scattered_many(incident, delays, directions, sweep, patterns)
        })
    })
}

/// Like `nlpml_sweep_scattered`, for the wave's real cross section. A solid has two `sections` for
/// each wavenumber, into P and into S.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_cross_sections(
    problem: *mut nlpml_problem,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    sections: *mut f64,
) -> i32 {
    unsafe {
        nlpml_sweep_cross_sections_many(
            problem,
            branch,
            direction,
            polarisation,
            1,
            k,
            count,
            tolerance,
            sections,
        )
    }
}

/// Like `nlpml_sweep_cross_sections`, for a stack of waves as in `nlpml_sweep_scattered_many`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_cross_sections_many(
    problem: *mut nlpml_problem,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
    sources: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    sections: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let incident = incident_of(
            batch_length(problem.dim(), sources)?,
            branch,
            direction,
            polarisation,
        )?;
        let sweep = sweep_of(k, count, tolerance)?;
        let length = batch_length(problem.branches() * sweep.k.len(), sources)?;
        produce("sections", sections, length, |sections| {
            problem.sweep_cross_sections(incident, sweep, sections)
        })
    })
}

/// Like `nlpml_sweep`, for the wave of `nlpml_solve_incoming`. `slant` has `dim` values, or is null
/// for none. Along each periodic axis it is the sine of the wave's angle, in the medium that the
/// wave comes from. The wave's own wavenumber times it is added to the Bloch wavevector. Each
/// wavenumber has two real `shares`, the reflectance and the transmittance. A solid has four: those
/// reflected into P and into S, and then those transmitted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_incoming(
    problem: *mut nlpml_problem,
    end: i32,
    branch: i32,
    slant: *const f64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    shares: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let end = end_of(end)?;
        let branch = branch_of(branch)?;
        let sweep = sweep_of(k, count, tolerance)?;
        let slant = optional("slant", slant, problem.dim())?;
        let length = 2 * problem.branches() * sweep.k.len();
        produce("shares", shares, length, |shares| {
            problem.sweep_incoming(end, branch, slant, sweep, shares)
        })
    })
}

/// Like `nlpml_sweep_incoming`, for the wave of `nlpml_solve_mode`: two `shares` for each
/// wavenumber.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_sweep_mode(
    problem: *mut nlpml_problem,
    axis: i32,
    end: i32,
    mode: i64,
    k: *const f64,
    count: i64,
    tolerance: f64,
    shares: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let axis = size("the axis", axis)?;
        let end = end_of(end)?;
        let mode = size("the mode", mode)?;
        let sweep = sweep_of(k, count, tolerance)?;
        produce("shares", shares, 2 * sweep.k.len(), |shares| {
            problem.sweep_mode(axis, end, mode, sweep, shares)
        })
    })
}
