//! The peridynamic solid: its moduli, the waves of its two branches, and what to look at.

use super::arguments::{branch_of, field, field_mut, input, output, transform};
use super::guard::{guard, nlpml_problem};
use super::scattering::{optional_field, points};
use super::solve::{field_length, node_count};
use crate::support::memory;

/// Makes the problem a solid with these Lame moduli, in 2D (plane strain) or 3D. The kernel is
/// rescaled to them, and k^2 is the density times the squared angular frequency. A field is then
/// `dim` whole fields, one for each component, one after the other, and `nodes` still counts nodes.
/// Two zeros make the problem scalar again. A fluid, with `mu` = 0 alone, is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_elastic(
    problem: *mut nlpml_problem,
    lambda: f64,
    mu: f64,
) -> i32 {
    unsafe { guard(problem, |problem| problem.set_elastic(lambda, mu)) }
}

/// Overwrites a solid's source `f` with a `force` at a `position`, both with `dim` real values. It
/// is spread as by `nlpml_point_source`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_point_force(
    problem: *mut nlpml_problem,
    position: *const f64,
    force: *const f64,
    f: *mut f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let length = field_length(problem, nodes)?;
            let position = memory::copy(input("position", position, problem.dim())?)?;
            let force = memory::copy(input("force", force, problem.dim())?)?;
            problem.point_force(&position, &force, field_mut("f", f, length)?)
        })
    }
}

/// Fills `u` with the plane wave of an `NLPML_BRANCH_` that travels along `direction`, and at the
/// origin is a unit vector. An S wave moves along the part of `polarisation` that lies across its
/// direction. If that is null or zero it moves in the plane of the direction and the x axis, which
/// in 2D is to the left of the direction. Both have `dim` real values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_branch_wave(
    problem: *mut nlpml_problem,
    branch: i32,
    direction: *const f64,
    polarisation: *const f64,
    u: *mut f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let length = field_length(problem, nodes)?;
            let vector = |name: &str, pointer: *const f64| {
                memory::copy(input(name, pointer, problem.dim())?)
            };
            let direction = vector("direction", direction)?;
            let polarisation = (!polarisation.is_null())
                .then(|| vector("polarisation", polarisation))
                .transpose()?;
            problem.branch_wave(
                branch_of(branch)?,
                &direction,
                polarisation.as_deref(),
                field_mut("u", u, length)?,
            )
        })
    }
}

/// Like `nlpml_far_field`, for the waves of one `NLPML_BRANCH_`. Each direction has `dim` complex
/// values: a vector along it for P, and across it for S.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_branch_far_field(
    problem: *mut nlpml_problem,
    branch: i32,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    directions: *const f64,
    pattern: *mut f64,
    count: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let length = field_length(problem, nodes)?;
            let directions = points("directions", directions, count, problem.dim())?;
            let f = optional_field("f", f, length)?;
            let total = field("total", total, length)?;
            let values = problem.branch_far_field(branch_of(branch)?, f, total, directions)?;
            field_mut("pattern", pattern, values.len()).map(|own| own.copy_from_slice(&values))
        })
    }
}

/// Reads two real `sections`: the powers that `f` and the scatterers send into P and into S waves,
/// over what a plane wave of the `incident` branch with the amplitude 1 carries through a unit of
/// area. That is Re(k c), where c is its group velocity. `f` and `total` are as for
/// `nlpml_far_field`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_cross_sections(
    problem: *mut nlpml_problem,
    incident: i32,
    f: *const f64,
    total: *const f64,
    nodes: i64,
    sections: *mut f64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let length = field_length(problem, nodes)?;
            let f = optional_field("f", f, length)?;
            let total = field("total", total, length)?;
            let found = problem.cross_sections(branch_of(incident)?, f, total)?;
            output("sections", sections, found.len()).map(|own| own.copy_from_slice(&found))
        })
    }
}

/// Reads the divergence of a solid's field `u` as its whole bonds see it, with one complex value
/// for each node. Only P waves have one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_dilatation(
    problem: *mut nlpml_problem,
    u: *const f64,
    dilatation: *mut f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let from = ("u", u, field_length(problem, nodes)?);
            let to = (
                "dilatation",
                dilatation,
                node_count(problem.grid()?, nodes)?,
            );
            transform(from, to, |u, values| problem.dilatation(u, values))
        })
    }
}

/// The same for half of its curl, which only S waves have. In 2D it is one complex value for each
/// node, the angle of a left turn. In 3D it is three whole fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_rotation(
    problem: *mut nlpml_problem,
    u: *const f64,
    rotation: *mut f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            problem.check_solid("a rotation")?;
            let from = ("u", u, field_length(problem, nodes)?);
            let length = problem.rotations() * node_count(problem.grid()?, nodes)?;
            transform(from, ("rotation", rotation, length), |u, values| {
                problem.rotation(u, values)
            })
        })
    }
}
