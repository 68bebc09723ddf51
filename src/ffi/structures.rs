//! Sides, a stiffness, fixed nodes and springs; incoming waves, their powers, and the damage.

use super::arguments::{
    array, field, field_length, field_mut, fill, input, node_count, optional, output, points,
    product, single, size,
};
use super::constants::*;
use super::guard::{guard, nlpml_problem};
use crate::support::error::has_answer;
use crate::support::error::{Result, error};
use crate::support::memory;
use crate::{End, GuideMode, Kernel, Problem, Side};

pub fn end_of(end: i32) -> Result<End> {
    match end {
        NLPML_END_LOWER => Ok(End::Lower),
        NLPML_END_UPPER => Ok(End::Upper),
        _ => Err(error!(
            InvalidArgument,
            "the end {end} is unknown: use 0 (lower) or 1 (upper)"
        )),
    }
}

fn side_of(kind: i32) -> Result<Side> {
    match kind {
        NLPML_SIDE_OPEN => Ok(Side::Open),
        NLPML_SIDE_CONTINUED => Ok(Side::Continued),
        NLPML_SIDE_FREE => Ok(Side::Free),
        NLPML_SIDE_FIXED => Ok(Side::Fixed),
        NLPML_SIDE_PERIODIC => Ok(Side::Periodic),
        _ => Err(error!(
            InvalidArgument,
            "the side's kind {kind} is unknown: use 1 (open), 2 (continued), 3 (free), 4 (fixed) \
             or 5 (periodic)"
        )),
    }
}

/// `None` for a null pointer, whatever the number of `nodes`.
unsafe fn optional_nodes<'a, T>(
    name: &str,
    pointer: *const T,
    nodes: i64,
) -> Result<Option<&'a [T]>> {
    if pointer.is_null() {
        return Ok(None);
    }
    unsafe { optional(name, pointer, size("nodes", nodes)?) }
}

/// Writes the wavenumbers and the diffraction orders of at most `capacity` of the `modes`.
unsafe fn fill_modes(
    modes: &[GuideMode],
    dim: usize,
    wavenumbers: *mut f64,
    orders: *mut i32,
    capacity: usize,
) -> Result<()> {
    let xi = modes.iter().map(|mode| mode.wavenumber);
    unsafe { fill("wavenumbers", wavenumbers.cast(), capacity, xi) }?;
    let all = modes.iter().flat_map(|mode| &mode.order[..dim]);
    let length = product("orders", capacity, dim)?;
    unsafe { fill("orders", orders, length, all.map(|&order| order as i32)) }
}

/// Says what lies beyond one side of the grid. `axis` counts from 0, `end` is an `NLPML_END_`
/// constant, and `kind` an `NLPML_SIDE_` one. Any but an open side needs the lattice method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_side(
    problem: *mut nlpml_problem,
    axis: i32,
    end: i32,
    kind: i32,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_side(size("the axis", axis)?, end_of(end)?, side_of(kind)?)
    })
}

/// Sets the Bloch wavevector: `u(x + period) = exp(i q[axis] period) u(x)` on each periodic axis.
/// `q` has `dim` real values, of which those of the other axes do not count. It is 0 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_bloch(problem: *mut nlpml_problem, q: *const f64) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        problem.set_bloch(input("q", q, problem.dim())?)
    })
}

/// Sets the stiffness, with one real value e >= 0 for each node. It multiplies each bond by
/// 2 e e' / (e + e'). 0 is a void, where u reads as 0 and a source does nothing. Null clears it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_stiffness(
    problem: *mut nlpml_problem,
    e: *const f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        problem.set_stiffness(optional_nodes("e", e, nodes)?)
    })
}

/// Holds u at 0 at the nodes where `fixed` is not 0. Null clears it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_fixed(
    problem: *mut nlpml_problem,
    fixed: *const i32,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let to_flags = |given: &[i32]| memory::collect(given.iter().map(|&flag| flag != 0));
        let flags = optional_nodes("fixed", fixed, nodes)?.map(to_flags);
        problem.set_fixed(flags.transpose()?.as_deref())
    })
}

/// Sets `count` springs as the kernel: (L u)_n is the sum of w_j (2 u_n - u_(n+j) - u_(n-j)).
/// `offsets` has `dim` values for each spring, in cells. A weight may be negative as long as no
/// wave has a negative energy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_kernel_springs(
    problem: *mut nlpml_problem,
    offsets: *const i64,
    w: *const f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        read_springs(problem, offsets, w, count)
    })
}

/// Sets the springs from arrays with the integers of C or of Fortran 77.
pub unsafe fn read_springs<T: Copy + Into<i64>>(
    problem: &mut Problem,
    offsets: *const T,
    w: *const f64,
    count: i64,
) -> Result<()> {
    let offsets = unsafe { points("offsets", offsets, count, problem.dim()) }?;
    problem.set_kernel(Kernel::Springs {
        offsets: memory::collect(offsets.iter().map(|&cells| cells.into()))?,
        weights: memory::copy(unsafe { array("w", w, count) }?)?,
    })
}

/// With one axis open or continued and the others periodic, solves for the `total` field of the
/// plane wave that comes in through `end` with the Bloch wavevector, and would be 1 at the origin.
/// `branch` is 0, or for a solid an `NLPML_BRANCH_`; S then moves in the plane of incidence. The
/// infos "reflectance" and "transmittance" then give the shares of its power.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_solve_incoming(
    problem: *mut nlpml_problem,
    end: i32,
    branch: i32,
    total: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let total = field_mut("total", total, field_length(problem, nodes)?)?;
        problem.solve_incoming(end_of(end)?, size("the branch", branch)?, total)
    })
}

/// Lists the modes that can come in through an open or a continued side, the shortest first.
/// `count` receives how many there are, and at most `capacity` are written, into those arrays that
/// are not null. `wavenumbers` are complex, and count along the way that the power goes, so a
/// backward mode's is negative. `speeds` are the real group velocities dk/dxi. `orders` has `dim`
/// values for each mode: its diffraction order along each periodic axis, and otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_guide_modes(
    problem: *mut nlpml_problem,
    axis: i32,
    end: i32,
    wavenumbers: *mut f64,
    orders: *mut i32,
    speeds: *mut f64,
    capacity: i64,
    count: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let count = single("count", count)?;
        let capacity = size("the capacity", capacity)?;
        let result = problem.find_guide_modes(size("the axis", axis)?, end_of(end)?);
        if !has_answer(&result) {
            return result;
        }
        let modes = problem.last_modes();
        fill_modes(&modes, problem.dim(), wavenumbers, orders, capacity)?;
        let velocities = modes.iter().map(|mode| mode.group_velocity);
        fill("speeds", speeds, capacity, velocities)?;
        *count = modes.len() as i64;
        result
    })
}

/// Solves for the `total` field of one mode of `nlpml_get_guide_modes`, which count from 0. It
/// would have the peak 1 in the plane through the origin. The infos "reflectance" and
/// "transmittance" then give the shares of its power.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_solve_mode(
    problem: *mut nlpml_problem,
    axis: i32,
    end: i32,
    mode: i64,
    total: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let total = field_mut("total", total, field_length(problem, nodes)?)?;
        let axis = size("the axis", axis)?;
        problem.solve_mode(axis, end_of(end)?, size("the mode", mode)?, total)
    })
}

/// After `nlpml_solve_incoming` or `nlpml_solve_mode`, lists the modes or diffraction orders that
/// leave through a side, as `nlpml_get_guide_modes` does. `amplitudes` are complex, for modes with
/// the peak 1 in the plane through the origin. `powers` are real shares of what came in.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_outgoing_waves(
    problem: *mut nlpml_problem,
    axis: i32,
    end: i32,
    wavenumbers: *mut f64,
    orders: *mut i32,
    amplitudes: *mut f64,
    powers: *mut f64,
    capacity: i64,
    count: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let count = single("count", count)?;
        let capacity = size("the capacity", capacity)?;
        let waves = problem.outgoing_waves(size("the axis", axis)?, end_of(end)?)?;
        let modes = memory::collect(waves.iter().map(|wave| wave.mode))?;
        fill_modes(&modes, problem.dim(), wavenumbers, orders, capacity)?;
        let values = waves.iter().map(|wave| wave.amplitude);
        fill("amplitudes", amplitudes.cast(), capacity, values)?;
        let shares = waves.iter().map(|wave| wave.power);
        fill("powers", powers, capacity, shares)?;
        *count = waves.len() as i64;
        Ok(())
    })
}

/// Reads the power that the complex field `u` carries towards the upper end of an `axis`, through
/// the plane at a `position` on it. What a source gives off is the integral of Im(conj(f) u).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_power_through(
    problem: *mut nlpml_problem,
    u: *const f64,
    nodes: i64,
    axis: i32,
    position: f64,
    power: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let u = field("u", u, field_length(problem, nodes)?)?;
        let found = problem.power_through(u, size("the axis", axis)?, position)?;
        *single("power", power)? = found;
        Ok(())
    })
}

/// Reads the real share of broken bonds at each node, from 0 in the bulk to 1 in a void. Cracks,
/// voids, free sides and a bond factor of 0 break bonds. It needs only the grid and the kernel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_damage(
    problem: *mut nlpml_problem,
    damage: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = node_count(problem.grid()?, nodes)?;
        problem.damage(output("damage", damage, nodes)?)
    })
}

/// Reads the real volume that each node stands for, which is its weight in an integral over the
/// body. It is that of a cell, except in a void and beside the surface of a shape or a crack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_volumes(
    problem: *mut nlpml_problem,
    volumes: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = node_count(problem.grid()?, nodes)?;
        problem.volumes(output("volumes", volumes, nodes)?)
    })
}
