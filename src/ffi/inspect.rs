//! Reading numbers, warnings and the layout.

use super::arguments::{copy_text, output, product, single, size, store, text};
use super::constants::*;
use super::guard::{guard, nlpml_problem};
use crate::support::error::{Result, ensure, error};
use crate::{Layout, WarningKind};
use std::ffi::c_char;

/// Reads a number by name. An unknown name is an error. None of them assembles anything.
///
/// - Settings and sizes: "dim", "chooses_grids" (1 if h is 0), "spacing", "k_re",
///   "k_im", "stretching", "nodes", "extended_nodes",
///   "components" (of a field), "unknowns", and "method" (the `NLPML_METHOD_` in use, which is
///   never the automatic one).
/// - A radial kernel's waves: "waves" (real roots of the dispersion relation), "wavenumber_re" and
///   "wavenumber_im" (the smallest real root, else the complex one nearest the real axis),
///   "group_velocity", and "regime" (an `NLPML_REGIME_` constant). For a solid they are those of P,
///   but the regime is the later of the two branches'.
/// - "phase_error": what the grid adds to the wave's phase from one side to the other, in radians.
/// - The layer of the first axis: "layer_width", "layer_buffer", "layer_z_re", "layer_z_im",
///   "layer_power", "layer_tolerance", and "local_exterior" (1 if the kernel is not stretched). The
///   lattice method has only "layer_tolerance".
/// - "memory_forecast": the most bytes that assembling and one solve will take, also if GMRES falls
///   back on a factorisation. "memory_needed": the bytes for the solver that is tried first,
///   without changed bonds until they have been assembled. "solver": the `NLPML_SOLVER_` in use.
/// - The last solve, for its worst source: "iterations", and "residual", which is relative, and
///   includes an estimate of what compressing the matrix adds. Also "warnings" (how many).
/// - "error_estimate": about the relative error of the last result. Above the option "accuracy" the
///   call that gave it returned `NLPML_ERROR_INACCURATE`.
/// - "solves": how many wavenumbers the last sweep, search for resonances or pulse solved for.
///   Until the next solve, the warnings and the figures of the last solve are those of all of them.
/// - "steps": how many steps in time the last pulse took for each source, or 0 if it solved.
/// - After a wave has been sent in: "reflectance" and "transmittance", the shares of its power that
///   leave through the same side and through the opposite one. For a solid, "reflectance_p",
///   "reflectance_s", "transmittance_p" and "transmittance_s" are those in each branch.
/// - "assemble_seconds" (with preparing the kernel), "factor_seconds" and "solve_seconds" (with
///   checking the field, and with all other grids).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_info(
    problem: *mut nlpml_problem,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let value = single("value", value)?;
        *value = problem.info(&text("name", name)?)?;
        Ok(())
    })
}

/// Reads warning `index`, below the count "warnings". `kind` receives an `NLPML_WARNING_` constant,
/// and `buffer` at most `capacity - 1` bytes of text and a zero. 512 bytes hold any warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_warning(
    problem: *mut nlpml_problem,
    index: i64,
    kind: *mut i32,
    buffer: *mut c_char,
    capacity: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let kind = single("kind", kind)?;
        let warnings = problem.warnings()?;
        let count = warnings.len();
        ensure!(
            size("the index", index)? < count,
            InvalidArgument,
            "the index is {index}, but there are {count} warnings"
        );
        let warning = &warnings[index as usize];
        copy_text(warning.message.as_bytes(), buffer, capacity)?;
        *kind = warning_kind(warning.kind);
        Ok(())
    })
}

/// Reads where the extended box lies, which holds the grid and its layer: its first node, its
/// numbers of nodes, and the index in it of the grid's first node. Each array has `dim` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_layout(
    problem: *mut nlpml_problem,
    lower: *mut f64,
    shape: *mut i64,
    offset: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        write_layout(&problem.layout()?, lower, &[shape, offset])
    })
}

/// Reads the grid's first node and its shape, which have `dim` entries each. The info "spacing" is
/// its h.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_grid(
    problem: *mut nlpml_problem,
    lower: *mut f64,
    shape: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        write_layout(&problem.grid_layout()?, lower, &[shape])
    })
}

/// Writes the first node, then the shape and perhaps the offset as `integers` of C or Fortran 77.
pub(super) unsafe fn write_layout<T: TryFrom<usize>>(
    layout: &Layout,
    lower: *mut f64,
    integers: &[*mut T],
) -> Result<()> {
    unsafe { store("lower", lower, &layout.lower) }?;
    let arrays = [("shape", &layout.shape), ("offset", &layout.offset)];
    for ((name, values), &pointer) in arrays.into_iter().zip(integers) {
        let places = unsafe { output(name, pointer, layout.lower.len()) }?;
        for (place, &value) in places.iter_mut().zip(values) {
            *place = T::try_from(value)
                .map_err(|_| error!(InvalidArgument, "the {name} {value} overflows its integer"))?;
        }
    }
    Ok(())
}

/// Reads the coordinates of the nodes of the grid or of the extended box, whichever has `nodes`
/// nodes. Coordinate `j` of node `i` is `x[i*dim + j]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_nodes(
    problem: *mut nlpml_problem,
    x: *mut f64,
    nodes: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let length = product("x", size("nodes", nodes)?, problem.dim())?;
        problem.nodes(output("x", x, length)?)
    })
}

/// Reads, for the unknowns `[first, first + count)`, their places in a field on the extended box.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_get_unknown_nodes(
    problem: *mut nlpml_problem,
    first: i64,
    count: i64,
    places: *mut i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let first = size("first", first)?;
        problem.unknown_nodes(first, output("places", places, size("count", count)?)?)
    })
}

fn warning_kind(kind: WarningKind) -> i32 {
    match kind {
        WarningKind::CoarseGrid => NLPML_WARNING_COARSE_GRID,
        WarningKind::WeakLayer => NLPML_WARNING_WEAK_LAYER,
        WarningKind::SteepLayer => NLPML_WARNING_STEEP_LAYER,
        WarningKind::SourceAtEdge => NLPML_WARNING_SOURCE_AT_EDGE,
        WarningKind::RoughSource => NLPML_WARNING_ROUGH_SOURCE,
        WarningKind::NearBorder => NLPML_WARNING_NEAR_BORDER,
        WarningKind::ToleranceMissed => NLPML_WARNING_TOLERANCE,
        WarningKind::PaperMethod => NLPML_WARNING_PAPER_METHOD,
        WarningKind::ContentAtEdge => NLPML_WARNING_CONTENT_AT_EDGE,
        WarningKind::UnresolvedScatterer => NLPML_WARNING_UNRESOLVED_SCATTERER,
        WarningKind::UnusedSetting => NLPML_WARNING_UNUSED_SETTING,
        WarningKind::RoughSignal => NLPML_WARNING_ROUGH_SIGNAL,
        WarningKind::UnconfirmedResonance => NLPML_WARNING_UNCONFIRMED_RESONANCE,
        WarningKind::KernelAtHorizon => NLPML_WARNING_HORIZON,
    }
}
