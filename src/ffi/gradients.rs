//! Derivatives by the medium and the stiffness.

use super::arguments::{
    array, batch_length, field, field_length, node_count, optional, points, produce, product, size,
    store, text, values_at,
};
use super::guard::{guard, nlpml_problem};
use crate::Gradient;
use crate::support::error::Result;
use std::ffi::c_char;

/// Runs `work` on a gradient of so many `nodes`, and copies out each part whose buffer is not null.
unsafe fn produce_gradient(
    by_medium: *mut f64,
    by_stiffness: *mut f64,
    nodes: usize,
    work: impl FnOnce(Gradient) -> Result<()>,
) -> Result<()> {
    let [of_m, of_e] = [by_medium, by_stiffness].map(|part| if part.is_null() { 0 } else { nodes });
    unsafe {
        produce("by_medium", by_medium.cast(), of_m, |by_m| {
            produce("by_stiffness", by_stiffness, of_e, |by_e| {
                work(Gradient {
                    by_medium: (of_m > 0).then_some(by_m),
                    by_stiffness: (of_e > 0).then_some(by_e),
                })
            })
        })
    }
}

/// For a real J with `dJ = Re sum(w du)`, summed over the total fields `u` of `sources` sources,
/// finds `dJ = Re sum(by_medium dm) + sum(by_stiffness de)`. It takes one solve for each source.
/// `w` is like `u`. `by_medium` is complex and `by_stiffness` real, with one value for each node.
/// Either may be null, and the second needs the lattice method.
///
/// The sources, the incident waves and all that lies beyond the grid are held fixed. So both are 0
/// on a continued side. For an incident wave that is no mode, and for far fields, `by_stiffness` is
/// 0 within the bonds' reach of an open or a continued side. In a cell of a mixture, `by_medium` is
/// by all parts whose m is not 1, for each unit of their share.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_gradient(
    problem: *mut nlpml_problem,
    u: *const f64,
    w: *const f64,
    nodes: i64,
    sources: i64,
    by_medium: *mut f64,
    by_stiffness: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = batch_length(field_length(problem, nodes)?, sources)?;
        let u = field("u", u, length)?;
        let w = field("w", w, length)?;
        produce_gradient(by_medium, by_stiffness, nodes as usize, |gradient| {
            problem.gradient(u, w, gradient)
        })
    })
}

/// Like `nlpml_gradient`, for `dJ = Re sum(w dF)` over the far fields F along `count` `directions`.
/// `w` is like the patterns of `nlpml_far_fields`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_far_field_gradient(
    problem: *mut nlpml_problem,
    u: *const f64,
    nodes: i64,
    sources: i64,
    directions: *const f64,
    w: *const f64,
    count: i64,
    by_medium: *mut f64,
    by_stiffness: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = batch_length(field_length(problem, nodes)?, sources)?;
        let u = field("u", u, length)?;
        let directions = points("directions", directions, count, problem.dim())?;
        let w = field("w", w, values_at(problem, directions, sources as usize)?)?;
        produce_gradient(by_medium, by_stiffness, nodes as usize, |gradient| {
            problem.far_field_gradient(u, directions, w, gradient)
        })
    })
}

/// Turns the `by_medium` of a gradient into the complex `by_parts`, which is like `m` and holds the
/// derivative by each of its values. `m`, `shares`, `nodes` and `parts` are those that
/// `nlpml_set_medium_mixture` got. Its sum over the cells of one material is the derivative by that
/// material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_mixture_gradient(
    problem: *mut nlpml_problem,
    m: *const f64,
    shares: *const f64,
    nodes: i64,
    parts: i64,
    by_medium: *const f64,
    by_parts: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let nodes = node_count(problem.grid()?, nodes)?;
        let length = product("the mixture", nodes, size("parts", parts)?)?;
        let m = field("m", m, length)?;
        let shares = optional("shares", shares, length)?;
        let by_medium = field("by_medium", by_medium, nodes)?;
        produce("by_parts", by_parts.cast(), length, |by_parts| {
            problem.mixture_gradient(m, shares, by_medium, by_parts)
        })
    })
}

/// After a gradient: its complex `derivatives` by the property with this `name`, for each of `count`
/// `materials`. For an image or a function it is the derivative by a number that is added to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_material_gradient(
    problem: *mut nlpml_problem,
    name: *const c_char,
    materials: *const i32,
    count: i64,
    derivatives: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let property = text("name", name)?.parse()?;
        let found = problem.material_gradient(property, array("materials", materials, count)?)?;
        store("derivatives", derivatives.cast(), &found)
    })
}
