//! Fields whose grid the library chooses, and the grids that it took.

use super::arguments::{array, branch_of, field_length, field_mut, fill, single, size};
use super::constants::{
    NLPML_EXCITATION_INCOMING, NLPML_EXCITATION_MODE, NLPML_EXCITATION_PLANE_WAVE,
    NLPML_EXCITATION_SOURCES,
};
use super::guard::{guard, nlpml_problem};
use super::setup::read_grid;
use super::structures::end_of;
use crate::support::error::{Result, ensure, error, length};
use crate::{Excitation, Incident, Problem};

fn whole(name: &str, value: f64) -> Result<i32> {
    ensure!(
        f64::from(value as i32) == value,
        InvalidArgument,
        "{name} is {value:?}: it must be a whole number"
    );
    Ok(value as i32)
}

fn excitation_of(dim: usize, kind: i32, parameters: &[f64]) -> Result<Excitation<'_>> {
    let count = |expected: usize| length("the excitation's parameters", parameters.len(), expected);
    let at = |name: &str, index: usize| whole(name, parameters[index]);
    Ok(match kind {
        NLPML_EXCITATION_SOURCES => count(0).map(|()| Excitation::Sources)?,
        NLPML_EXCITATION_PLANE_WAVE => {
            let is_polarised = parameters.len() > 1 + dim;
            count(1 + dim + dim * usize::from(is_polarised))?;
            Excitation::PlaneWave(Incident {
                branch: branch_of(at("the branch", 0)?)?,
                direction: &parameters[1..=dim],
                polarisation: is_polarised.then(|| &parameters[1 + dim..]),
            })
        }
        NLPML_EXCITATION_INCOMING => {
            count(2)?;
            Excitation::Incoming(end_of(at("the end", 0)?)?, branch_of(at("the branch", 1)?)?)
        }
        NLPML_EXCITATION_MODE => {
            count(3)?;
            let (axis, mode) = (at("the axis", 0)?, at("the mode", 2)?);
            Excitation::Mode(
                size("the axis", axis)?,
                end_of(at("the end", 1)?)?,
                size("the mode", mode)?,
            )
        }
        _ => {
            return Err(error!(
                InvalidArgument,
                "the excitation {kind} is unknown: use an NLPML_EXCITATION_ constant"
            ));
        }
    })
}

/// Solves for one field, and keeps it for `nlpml_get_field`. Each `NLPML_EXCITATION_` constant lists
/// its `count` parameters. With h = 0 the library refines until the field meets the option "accuracy",
/// and `nlpml_get_grid` then tells how much to allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_find_field(
    problem: *mut nlpml_problem,
    kind: i32,
    parameters: *const f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let parameters = array("parameters", parameters, count)?;
        problem.find_field(excitation_of(problem.dim(), kind, parameters)?)
    })
}

/// Reads the complex field `u` of the last `nlpml_find_field`, also if that was inaccurate. No setter may
/// have changed the problem since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_field(
    problem: *mut nlpml_problem,
    u: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let found = problem.field()?;
        field_mut("u", u, field_length(problem, nodes)?)?.copy_from_slice(found);
        Ok(())
    })
}

/// Lists the `spacings` of all grids that the last result took, in their order. `count` receives how many
/// there are, and at most `capacity` are written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_grids(
    problem: *mut nlpml_problem,
    spacings: *mut f64,
    capacity: i64,
    count: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let (count, grids) = (single("count", count)?, problem.grids());
        fill(
            "spacings",
            spacings,
            size("the capacity", capacity)?,
            grids.iter().copied(),
        )?;
        *count = grids.len() as i64;
        Ok(())
    })
}

/// With h = 0, goes back to a grid that the library chose earlier, so that a field on it can be used
/// again. The arguments are what `nlpml_get_grid` and the info "spacing" gave then.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_use_grid(
    problem: *mut nlpml_problem,
    lower: *const f64,
    shape: *const i64,
    h: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        read_grid(problem, lower, shape, h, Problem::use_grid)
    })
}
