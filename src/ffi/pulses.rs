//! Motion in time.

use super::arguments::{
    self, batch_length, delays_of, field_length, input, output, points, produce, product, size,
    source_length, text, values_at,
};
use super::guard::{guard, nlpml_problem};
use crate::Forcing;
use crate::support::memory;
use std::ffi::c_char;
use std::ptr::{null, null_mut};

/// Solves `m u_tt + L u = f(x) signal(t)` from rest, for a `signal` with `samples` values at the
/// times 0, `dt`, and so on. `f`, `signal` and `traces` are real. `traces` receives u at
/// `receivers` positions at those times: the component fastest, then the receiver, then the time.
/// No wavenumber need be set. A null `f`, or 0 `nodes`, stands for the problem's sources.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_pulse(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    signal: *const f64,
    samples: i64,
    dt: f64,
    positions: *const f64,
    receivers: i64,
    traces: *mut f64,
) -> i32 {
    let (times, snapshots) = (null(), null_mut());
    unsafe {
        nlpml_pulse_snapshots(
            problem, f, nodes, signal, samples, dt, positions, receivers, traces, times, snapshots,
            0,
        )
    }
}

/// Like `nlpml_pulse`, and `snapshots` receives the whole real field at each of `frames` `times`,
/// which lie anywhere within the signal's. `receivers` may be 0. After an error, `snapshots` may be
/// all NaN.
///
/// With h = 0 and 0 `nodes`, the library chooses a grid for the snapshots, and writes none. Read it with
/// `nlpml_get_grid`, and call again with its nodes and a null `f`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_pulse_snapshots(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    signal: *const f64,
    samples: i64,
    dt: f64,
    positions: *const f64,
    receivers: i64,
    traces: *mut f64,
    times: *const f64,
    snapshots: *mut f64,
    frames: i64,
) -> i32 {
    unsafe {
        nlpml_pulse_many(
            problem,
            f,
            nodes,
            null(),
            1,
            signal,
            samples,
            dt,
            positions,
            receivers,
            traces,
            times,
            snapshots,
            frames,
        )
    }
}

/// Like `nlpml_pulse_snapshots`, for a stack of `sources` that share the set-up and fire one at a time. `f`
/// holds their fields one after the other. With a null `f` each of the problem's sources fires alone, unless
/// `sources` is 1. Each fires after its one of the `delays`, which are not negative, or null for none.
/// The `traces` of each source follow those of the last, and so do the `snapshots`. `frames` may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_pulse_many(
    problem: *mut nlpml_problem,
    f: *const f64,
    nodes: i64,
    delays: *const f64,
    sources: i64,
    signal: *const f64,
    samples: i64,
    dt: f64,
    positions: *const f64,
    receivers: i64,
    traces: *mut f64,
    times: *const f64,
    snapshots: *mut f64,
    frames: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        // The snapshots are too large to be copied, so all that they could overlap is.
        let delays = &delays_of(delays, sources)?;
        let length = batch_length(source_length(problem, f, nodes)?, sources)?;
        let f = &memory::copy(input("f", f, length)?)?;
        let signal = &memory::copy(input("signal", signal, size("samples", samples)?)?)?;
        let positions = &memory::copy(points("positions", positions, receivers, problem.dim())?)?;
        let times = &memory::copy(input("times", times, size("frames", frames)?)?)?;
        let is_wanted = nodes != 0 && !times.is_empty();
        let frame = is_wanted
            .then(|| field_length(problem, nodes))
            .transpose()?
            .unwrap_or(0);
        let of_snapshots = batch_length(product("the snapshots", frame, times.len())?, sources)?;
        let of_traces = batch_length(values_at(problem, positions, signal.len())?, sources)?;
        let forcing = Forcing { f, signal, dt };
        produce("traces", traces, of_traces, |traces| {
            let snapshots = output("snapshots", snapshots, of_snapshots)?;
            problem.pulse_many(forcing, delays, positions, traces, times, snapshots)
        })
    })
}

/// Writes `frames` real `snapshots` at ascending `times` as a series that ParaView plays. `path`
/// should end in ".pvd". Beside it goes one VTK file for each time, named as it is with "_0000.vti"
/// and so on, with one array of this `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_write_series(
    problem: *mut nlpml_problem,
    path: *const c_char,
    name: *const c_char,
    snapshots: *const f64,
    nodes: i64,
    times: *const f64,
    frames: i64,
) -> i32 {
    guard(unsafe { problem.as_ref() }, |problem| unsafe {
        let times = input("times", times, size("frames", frames)?)?;
        let length = product("the snapshots", field_length(problem, nodes)?, times.len())?;
        let snapshots = input("snapshots", snapshots, length)?;
        let path = arguments::path(path)?;
        problem.write_series(path, &text("name", name)?, times, snapshots)
    })
}
