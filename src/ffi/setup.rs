//! The setters.

use super::arguments::{self, array, field, input, size, stretching, text};
use super::callbacks::{self, nlpml_kernel_fn, nlpml_profile_fn, nlpml_progress_fn};
use super::constants::*;
use super::guard::{guard, nlpml_problem};
use crate::model::kernel::catalogue;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::{C64, Kernel, Method, Problem};
use std::ffi::{c_char, c_void};

/// Puts the nodes at `lower[j] + i*h`, for `0 <= i < shape[j]`. Both arrays have `dim` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_grid(
    problem: *mut nlpml_problem,
    lower: *const f64,
    shape: *const i64,
    h: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        read_grid(problem, lower, shape, h, Problem::set_grid)
    })
}

/// Hands a `setter` a grid from arrays with the integers of C or of Fortran 77.
pub(super) unsafe fn read_grid<T: Copy + Into<i64>>(
    problem: &mut Problem,
    lower: *const f64,
    shape: *const T,
    h: f64,
    setter: fn(&mut Problem, &[f64], &[usize], f64) -> Result<()>,
) -> Result<()> {
    let shape = unsafe { input("shape", shape, problem.dim()) }?;
    let sizes = shape.iter().map(|&n| size("the grid's shape", n));
    let shape = sizes.collect::<Result<Vec<_>>>()?;
    let lower = unsafe { input("lower", lower, problem.dim()) }?;
    setter(problem, lower, &shape, h)
}

/// Sets the grid whose cells of the side `h` fill the box from `lower` to `upper`, so that free
/// surfaces and periods end on its faces. If it holds no whole number of cells, it grows through its
/// open and continued sides. `nlpml_get_grid` tells where the nodes are.
///
/// With `h` = 0 the library chooses the grids, to meet the option "accuracy". Fields then come from
/// `nlpml_find_field`. Calls with arrays on the nodes use the last grid that was chosen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_extent(
    problem: *mut nlpml_problem,
    lower: *const f64,
    upper: *const f64,
    h: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let dim = problem.dim();
        problem.set_extent(input("lower", lower, dim)?, input("upper", upper, dim)?, h)
    })
}

/// Sets k, with `re > 0` and `im >= 0`. The equation is `L u - k^2 m u = f` for every kernel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_wavenumber(
    problem: *mut nlpml_problem,
    re: f64,
    im: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_wavenumber(C64::new(re, im))
    })
}

/// Sets a built-in kernel. Each `NLPML_KERNEL_` constant lists its `count` parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_kernel(
    problem: *mut nlpml_problem,
    kind: i32,
    parameters: *const f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let count = catalogue::checked_count(kind, count)?;
        let parameters = input("parameters", parameters, count)?.to_vec();
        problem.set_kernel(Kernel::BuiltIn { kind, parameters })
    })
}

/// Sets a kernel that `kernel` computes. Near 0 it grows at most as `r^-singularity`, and beyond
/// `horizon` it is negligible. The horizon may be `INFINITY`, and only then `decay` is read: far
/// out the kernel goes as `r^-decay`. `flags` combines `NLPML_FLAG_THREAD_SAFE` and
/// `NLPML_FLAG_RADIAL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_kernel_callback(
    problem: *mut nlpml_problem,
    kernel: nlpml_kernel_fn,
    user: *mut c_void,
    horizon: f64,
    singularity: f64,
    decay: f64,
    flags: i32,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        let [thread_safe, radial] = arguments::kernel_flags(flags)?;
        let function = callbacks::kernel(kernel, user)?;
        problem.set_kernel(Kernel::Callback {
            function,
            horizon,
            singularity,
            decay,
            thread_safe,
            radial,
        })
    })
}

/// Sets a radial kernel that `profile` computes at real distances, cut off at the finite `horizon`.
/// Near 0 it grows at most as `r^-singularity`. It may jump or have kinks. The flags are those of
/// `nlpml_set_kernel_callback`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_kernel_profile(
    problem: *mut nlpml_problem,
    profile: nlpml_profile_fn,
    user: *mut c_void,
    horizon: f64,
    singularity: f64,
    flags: i32,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        arguments::kernel_flags(flags)?;
        problem.set_kernel(Kernel::Profile {
            function: callbacks::profile(profile, user)?,
            horizon,
            singularity,
        })
    })
}

/// Sets a radial kernel from `count` real values at increasing distances. It is linear between
/// them, constant before the first, and zero after the last. It is not rescaled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_kernel_table(
    problem: *mut nlpml_problem,
    r: *const f64,
    gamma: *const f64,
    count: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let r = memory::copy(array("r", r, count)?)?;
        let gamma = memory::copy(array("gamma", gamma, count)?)?;
        problem.set_kernel(Kernel::Table { r, gamma })
    })
}

/// Sets a layer with `alpha = 1 + (z/|k|) (depth/width)^power`. `kind` is an `NLPML_STRETCHING_`
/// constant. The width is rounded up to whole cells. Neither part of z may be negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_stretching(
    problem: *mut nlpml_problem,
    kind: i32,
    width: f64,
    z_re: f64,
    z_im: f64,
    power: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_stretching(stretching(kind)?, width, C64::new(z_re, z_im), power)
    })
}

/// Sets a Cartesian layer with `dim` widths and `dim` complex values of z, one for each axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_stretching_axes(
    problem: *mut nlpml_problem,
    widths: *const f64,
    z: *const f64,
    power: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let widths = input("widths", widths, problem.dim())?;
        problem.set_stretching_axes(widths, field("z", z, problem.dim())?, power)
    })
}

/// Lets the library choose the layer's width, z, power and buffer, so that it adds an error of at
/// most `tolerance`. Until a layer is set, it is Cartesian and automatic, with a tolerance well
/// below the error of the grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_stretching_auto(
    problem: *mut nlpml_problem,
    kind: i32,
    tolerance: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_stretching_auto(stretching(kind)?, tolerance)
    })
}

/// With `frozen` 1, keeps the present layer and buffer, and so the numbering, while k or the kernel
/// changes. That ends with `frozen` 0, or when a stretching is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_freeze_layer(problem: *mut nlpml_problem, frozen: i32) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        ensure!(
            frozen == 0 || frozen == 1,
            InvalidArgument,
            "frozen is {frozen}: it must be 0 or 1"
        );
        problem.freeze_layer(frozen == 1)
    })
}

/// Chooses the method, an `NLPML_METHOD_` constant. Until then it is the automatic one, unless the
/// PML method is selected by a layer that is set by hand, polar or frozen, by one of the paper's
/// options, or by a call that uses the matrix or the extended box. Calls that only read their sizes
/// give those of the PML method, and select nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_method(problem: *mut nlpml_problem, method: i32) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| match method {
        NLPML_METHOD_AUTO => problem.set_method(Method::Automatic),
        NLPML_METHOD_LATTICE => problem.set_method(Method::Lattice),
        NLPML_METHOD_PML => problem.set_method(Method::Pml),
        NLPML_METHOD_FREE_SPACE => problem.set_method(Method::FreeSpace),
        _ => Err(error!(
            InvalidArgument,
            "the method {method} is unknown: use 0 (automatic), 1 (PML), 2 (free space) or 3 \
                 (lattice)"
        )),
    })
}

/// Sets the number of threads. 0, the default, means `NLPML_THREADS` if that is set, and otherwise
/// every core that the process may use. Threads live only during a call, and with 1 none is
/// started.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_threads(problem: *mut nlpml_problem, threads: i32) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_threads(size("threads", threads)?)
    })
}

/// Sets a callback that is called on the calling thread at the start and end of each stage, and up
/// to 20 times a second in between. If it cancels, the call returns `NLPML_ERROR_CANCELLED`. Null
/// clears it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_progress(
    problem: *mut nlpml_problem,
    progress: nlpml_progress_fn,
    user: *mut c_void,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| {
        problem.set_progress(callbacks::progress(progress, user));
        Ok(())
    })
}

/// Sets an option by name. An unknown name is an error.
///
/// - "tolerance": the relative residual of a solve. Unless set, 1e-8 or what rounding allows.
/// - "max_iterations": the most GMRES iterations for one source (1000).
/// - "memory_limit": in bytes; 0, the default, means what the machine has free.
/// - "solver": an `NLPML_SOLVER_` constant.
/// - "max_solves": the most wavenumbers that a sweep or a search for resonances solves for (1000).
/// - "pulse_tolerance": the error that a pulse aims for, relative to its largest value (1e-5).
/// - "stepping": 1 has a pulse take steps in time wherever it can, and 2 has it solve at its
///   frequencies. 0, the default, takes whichever is quicker.
/// - "quadrature_tolerance": the relative accuracy of the coefficients (1e-9).
/// - "medium_in_layer": 1 continues the medium's values at the edge of the grid into the layer (0).
/// - "volume_correction": 1 multiplies each bond by 2 / (v + v'), where v is 1 less a node's
///   damage, so that a surface is about as stiff as the bulk (0).
/// - "moment_correction": 0 gives the paper's literal scheme, with a warning (1).
/// - "stretch_smoothed": 1 stretches the smoothed constant kernel as the paper does, with a warning
///   (0).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_set_option(
    problem: *mut nlpml_problem,
    name: *const c_char,
    value: f64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        problem.set_option(&text("name", name)?, value)
    })
}
