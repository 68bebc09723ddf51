//! Entry points for Fortran 77, which passes everything by reference and appends an underscore.
//!
//! They take the C arguments and then the status. Integers are default `INTEGER`, except for the
//! handle and for arrays of matrix indices, which are `INTEGER*8`. Strings come with hidden
//! lengths, and lose trailing blanks.

mod routines;
mod strings;

use super::arguments::{self, single};
use super::constants::{NLPML_ERROR_ARGUMENT, NLPML_FLAG_THREAD_SAFE, NLPML_OK};
use super::guard::{guard, nlpml_problem};
use super::{
    gradients::*, handle::*, inspect::*, matrix::*, output::*, pulses::*, resonances::*,
    scattering::*, setup::*, solids::*, solve::*, structures::*, sweeps::*, waves::*,
};
use crate::Kernel;
use routines::{BondRoutine, KernelRoutine, ProfileRoutine, ProgressRoutine};
use std::ffi::{c_char, c_void};
use std::ptr::{null, null_mut};
use strings::{padded, trimmed};

type Handle = *mut *mut nlpml_problem;
type In = *const f64;
type Out = *mut f64;
type Indices = *mut i64;
type Integer = *const i32;
type Text = *const c_char;
type User = *mut c_void;

/// The header promises that this many bytes hold any warning.
const LONGEST_WARNING: usize = 512;

/// How Fortran passes what C takes as `Self`.
pub trait Passed {
    type As;
    unsafe fn from(argument: Self::As) -> Self;
}

macro_rules! passed {
    ($($own:ty as $foreign:ty: |$argument:ident| $value:expr;)*) => {$(
        impl Passed for $own {
            type As = $foreign;
            #[allow(unused_unsafe)]
            unsafe fn from($argument: $foreign) -> Self {
                unsafe { $value }
            }
        }
    )*};
}

passed! {
    f64 as *const f64: |argument| *argument;
    i32 as *const i32: |argument| *argument;
    i64 as *const i32: |argument| (*argument).into();
    In as In: |argument| argument;
    Out as Out: |argument| argument;
    Indices as Indices: |argument| argument;
}

macro_rules! by_reference {
    ($($call:ident($($argument:ident: $kind:ty),*);)*) => {$(
        const _: () = {
            #[unsafe(export_name = concat!(stringify!($call), "_"))]
            unsafe extern "C" fn entry(
                problem: Handle,
                $($argument: <$kind as Passed>::As,)*
                status: *mut i32,
            ) {
                unsafe { *status = $call(*problem, $(<$kind as Passed>::from($argument)),*) }
            }
        };
    )*};
}

by_reference! {
    nlpml_set_elastic(lambda: f64, mu: f64);
    nlpml_point_force(position: In, force: In, f: Out, nodes: i64);
    nlpml_get_branch_symbol(branch: i32, xi: In, mu: Out, slope: Out, count: i64);
    nlpml_branch_far_field(
        branch: i32, f: In, total: In, nodes: i64, directions: In, pattern: Out, count: i64
    );
    nlpml_cross_sections(incident: i32, f: In, total: In, nodes: i64, sections: Out);
    nlpml_get_dilatation(u: In, dilatation: Out, nodes: i64);
    nlpml_get_rotation(u: In, rotation: Out, nodes: i64);
    nlpml_branch_wave(branch: i32, direction: In, polarisation: In, u: Out, nodes: i64);
    nlpml_set_wavenumber(re: f64, im: f64);
    nlpml_set_kernel(kind: i32, parameters: In, count: i64);
    nlpml_set_kernel_table(r: In, gamma: In, count: i64);
    nlpml_set_stretching(kind: i32, width: f64, re: f64, im: f64, power: f64);
    nlpml_set_stretching_axes(widths: In, z: In, power: f64);
    nlpml_set_stretching_auto(kind: i32, tolerance: f64);
    nlpml_freeze_layer(frozen: i32);
    nlpml_set_method(method: i32);
    nlpml_set_threads(threads: i32);
    nlpml_set_medium_mixture(m: In, shares: In, nodes: i64, parts: i64);
    nlpml_set_cracks(vertices: In, count: i64);
    nlpml_set_side(axis: i32, end: i32, kind: i32);
    nlpml_set_bloch(q: In);
    nlpml_assemble();
    nlpml_solve_incoming(end: i32, branch: i32, total: Out, nodes: i64);
    nlpml_solve_mode(axis: i32, end: i32, mode: i64, total: Out, nodes: i64);
    nlpml_power_through(u: In, nodes: i64, axis: i32, position: f64, power: Out);
    nlpml_get_damage(damage: Out, nodes: i64);
    nlpml_solve(f: In, u: Out, nodes: i64, sources: i64);
    nlpml_solve_extended(f: In, u: Out, nodes: i64, sources: i64);
    nlpml_solve_scattered(incident: In, scattered: Out, nodes: i64, sources: i64);
    nlpml_extend(field: In, nodes: i64, extended: Out, all: i64);
    nlpml_restrict(extended: In, all: i64, field: Out, nodes: i64);
    nlpml_apply(x: In, y: Out, unknowns: i64);
    nlpml_apply_transpose(x: In, y: Out, unknowns: i64);
    nlpml_plane_wave(direction: In, u: Out, nodes: i64);
    nlpml_far_field(f: In, total: In, nodes: i64, directions: In, pattern: Out, count: i64);
    nlpml_radiated_field(f: In, total: In, nodes: i64, positions: In, values: Out, count: i64);
    nlpml_scattered_power(f: In, total: In, nodes: i64, power: Out);
    nlpml_point_source(position: In, f: Out, nodes: i64);
    nlpml_interpolate(u: In, nodes: i64, positions: In, values: Out, count: i64);
    nlpml_get_nodes(x: Out, nodes: i64);
    nlpml_get_unknown_nodes(first: i64, count: i64, places: Indices);
    nlpml_get_matrix(
        first: i64, rows: i64, offsets: Indices, columns: Indices, values: Out, capacity: i64
    );
    nlpml_get_local_matrix(
        first: i64, rows: i64, offsets: Indices, columns: Indices, values: Out, capacity: i64
    );
    nlpml_get_local_diagonal(first: i64, rows: i64, diagonal: Out);
    nlpml_get_symbol(xi: In, mu: Out, slope: Out, count: i64);
    nlpml_green_function(kind: i32, x: In, values: Out, count: i64, delta: Out);
    nlpml_weighted_average(u: In, average: Out, nodes: i64);
    nlpml_decay_bound(kind: i32, f: In, nodes: i64, bound: Out, all: i64);
    nlpml_far_fields(
        f: In, total: In, nodes: i64, sources: i64, directions: In, patterns: Out, count: i64
    );
    nlpml_sweep(
        f: In, nodes: i64, positions: In, receivers: i64, k: In, count: i64, tolerance: f64,
        values: Out
    );
    nlpml_sweep_far_field(
        f: In, nodes: i64, directions: In, rays: i64, k: In, count: i64, tolerance: f64,
        patterns: Out
    );
    nlpml_sweep_scattered(
        branch: i32, direction: In, polarisation: In, directions: In, rays: i64, k: In, count: i64,
        tolerance: f64, patterns: Out
    );
    nlpml_sweep_cross_sections(
        branch: i32, direction: In, polarisation: In, k: In, count: i64, tolerance: f64,
        sections: Out
    );
    nlpml_sweep_incoming(
        end: i32, branch: i32, slant: In, k: In, count: i64, tolerance: f64, shares: Out
    );
    nlpml_sweep_mode(
        axis: i32, end: i32, mode: i64, k: In, count: i64, tolerance: f64, shares: Out
    );
    nlpml_resonance_field(index: i64, u: Out, nodes: i64);
    nlpml_bands(corners: In, count: i64, steps: i64, high: f64, k: Out, bands: i64);
    nlpml_pulse(
        f: In, nodes: i64, signal: In, samples: i64, dt: f64, positions: In, receivers: i64,
        traces: Out
    );
    nlpml_pulse_snapshots(
        f: In, nodes: i64, signal: In, samples: i64, dt: f64, positions: In, receivers: i64,
        traces: Out, times: In, snapshots: Out, frames: i64
    );
    nlpml_gradient(u: In, w: In, nodes: i64, sources: i64, by_medium: Out, by_stiffness: Out);
    nlpml_far_field_gradient(
        u: In, nodes: i64, sources: i64, directions: In, w: In, count: i64, by_medium: Out,
        by_stiffness: Out
    );
    nlpml_mixture_gradient(m: In, shares: In, nodes: i64, parts: i64, by_medium: In, by_parts: Out);
}

/// Makes a call that counts something, and passes the count on as a default `INTEGER`.
unsafe fn counted(count: *mut i32, call: impl FnOnce(&mut i64) -> i32) -> i32 {
    let mut found = 0;
    let status = call(&mut found);
    unsafe { single("count", count) }.map_or(NLPML_ERROR_ARGUMENT, |count| {
        *count = found as i32;
        status
    })
}

/// Defines entry points whose body gives the status. The hidden lengths of strings follow it.
macro_rules! entries {
    ($($name:ident($($argument:ident: $kind:ty),* $(; $($length:ident),*)?) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            $($argument: $kind,)*
            status: *mut i32,
            $($($length: usize),*)?
        ) {
            unsafe { *status = $body }
        }
    )*};
}

entries! {
    nlpml_create_(dim: Integer, problem: Handle) {
        nlpml_create(*dim, problem)
    }
    nlpml_destroy_(problem: Handle) {
        nlpml_destroy(problem);
        NLPML_OK
    }
    nlpml_message_(problem: Handle, text: *mut c_char; length) {
        padded(nlpml_message(*problem), text, length)
    }
    nlpml_copy_message_(problem: Handle, text: *mut c_char; length) {
        padded(nlpml_message(*problem), text, length)
    }
    nlpml_version_(text: *mut c_char; length) {
        padded(nlpml_version(), text, length)
    }
    nlpml_set_grid_(problem: Handle, lower: In, shape: Integer, h: In) {
        guard(*problem, |problem| read_grid(problem, lower, shape, *h))
    }
    nlpml_get_layout_(problem: Handle, lower: Out, shape: *mut i32, offset: *mut i32) {
        guard(*problem, |problem| write_layout(problem, lower, [shape, offset]))
    }
    nlpml_set_medium_(problem: Handle, m: In, nodes: Integer) {
        nlpml_set_medium(*problem, if *nodes == 0 { null() } else { m }, (*nodes).into())
    }
    nlpml_get_roots_(
        problem: Handle, roots: Out, velocities: Out, capacity: Integer, count: *mut i32
    ) {
        counted(count, |found| {
            nlpml_get_roots(*problem, roots, velocities, (*capacity).into(), found)
        })
    }
    nlpml_get_branch_roots_(
        problem: Handle, branch: Integer, roots: Out, velocities: Out, capacity: Integer,
        count: *mut i32
    ) {
        counted(count, |found| {
            nlpml_get_branch_roots(*problem, *branch, roots, velocities, (*capacity).into(), found)
        })
    }
    nlpml_resonances_(
        problem: Handle, low: In, high: In, least_q: In, k: Out, capacity: Integer, count: *mut i32
    ) {
        counted(count, |found| {
            nlpml_resonances(*problem, *low, *high, *least_q, k, (*capacity).into(), found)
        })
    }
    nlpml_write_series_(
        problem: Handle, path: Text, name: Text, snapshots: In, nodes: Integer, times: In,
        frames: Integer; path_length, name_length
    ) {
        let path = trimmed(path, path_length);
        let name = trimmed(name, name_length);
        let [nodes, frames] = [*nodes, *frames].map(Into::into);
        nlpml_write_series(*problem, path.as_ptr(), name.as_ptr(), snapshots, nodes, times, frames)
    }
    nlpml_set_stiffness_(problem: Handle, e: In, nodes: Integer) {
        nlpml_set_stiffness(*problem, if *nodes == 0 { null() } else { e }, (*nodes).into())
    }
    nlpml_set_fixed_(problem: Handle, fixed: Integer, nodes: Integer) {
        nlpml_set_fixed(*problem, if *nodes == 0 { null() } else { fixed }, (*nodes).into())
    }
    nlpml_set_kernel_springs_(problem: Handle, offsets: Integer, w: In, count: Integer) {
        guard(*problem, |problem| read_springs(problem, offsets, w, (*count).into()))
    }
    nlpml_get_guide_modes_(
        problem: Handle, axis: Integer, end: Integer, wavenumbers: Out, orders: *mut i32,
        speeds: Out, capacity: Integer, count: *mut i32
    ) {
        let room = (*capacity).into();
        counted(count, |found| {
            nlpml_get_guide_modes(*problem, *axis, *end, wavenumbers, orders, speeds, room, found)
        })
    }
    nlpml_get_outgoing_waves_(
        problem: Handle, axis: Integer, end: Integer, wavenumbers: Out, orders: *mut i32,
        amplitudes: Out, powers: Out, capacity: Integer, count: *mut i32
    ) {
        let room = (*capacity).into();
        counted(count, |found| {
            nlpml_get_outgoing_waves(
                *problem, *axis, *end, wavenumbers, orders, amplitudes, powers, room, found
            )
        })
    }
    nlpml_set_option_(problem: Handle, name: Text, value: In; length) {
        nlpml_set_option(*problem, trimmed(name, length).as_ptr(), *value)
    }
    nlpml_get_info_(problem: Handle, name: Text, value: Out; length) {
        nlpml_get_info(*problem, trimmed(name, length).as_ptr(), value)
    }
    nlpml_get_warning_(problem: Handle, index: Integer, kind: *mut i32, text: *mut c_char; length) {
        let mut buffer = [0; LONGEST_WARNING];
        let room = LONGEST_WARNING as i64;
        let status = nlpml_get_warning(*problem, (*index).into(), kind, buffer.as_mut_ptr(), room);
        status.max(padded(buffer.as_ptr(), text, length))
    }
    nlpml_write_png_(
        problem: Handle, path: Text, field: In, nodes: Integer, part: Integer; length
    ) {
        nlpml_write_png(*problem, trimmed(path, length).as_ptr(), field, (*nodes).into(), *part)
    }
    nlpml_write_npy_(problem: Handle, path: Text, field: In, nodes: Integer; length) {
        nlpml_write_npy(*problem, trimmed(path, length).as_ptr(), field, (*nodes).into())
    }
    nlpml_write_vti_(
        problem: Handle, path: Text, name: Text, field: In, nodes: Integer; path_length, name_length
    ) {
        let path = trimmed(path, path_length);
        let name = trimmed(name, name_length);
        nlpml_write_vti(*problem, path.as_ptr(), name.as_ptr(), field, (*nodes).into())
    }
    nlpml_write_vti_fields_(
        problem: Handle, path: Text, names: Text, fields: In, nodes: Integer, count: Integer;
        path_length, names_length
    ) {
        let path = trimmed(path, path_length);
        let names = trimmed(names, names_length);
        let [nodes, count] = [*nodes, *count].map(Into::into);
        nlpml_write_vti_fields(*problem, path.as_ptr(), names.as_ptr(), fields, nodes, count)
    }
    nlpml_write_vti_arrays_(
        problem: Handle, path: Text, names: Text, fields: In, nodes: Integer, components: Integer,
        count: Integer; path_length, names_length
    ) {
        let path = trimmed(path, path_length);
        let names = trimmed(names, names_length);
        let [nodes, count] = [*nodes, *count].map(Into::into);
        nlpml_write_vti_arrays(
            *problem, path.as_ptr(), names.as_ptr(), fields, nodes, components, count
        )
    }
    nlpml_set_kernel_callback_(
        problem: Handle, routine: KernelRoutine, user: User,
        horizon: In, singularity: In, decay: In, flags: Integer
    ) {
        guard(*problem, |problem| {
            let function = routines::kernel(routine, user)?;
            let [thread_safe, radial] = arguments::kernel_flags(*flags)?;
            problem.set_kernel(Kernel::Callback {
                function,
                horizon: *horizon,
                singularity: *singularity,
                decay: *decay,
                thread_safe,
                radial,
            })
        })
    }
    nlpml_set_kernel_profile_(
        problem: Handle, routine: ProfileRoutine, user: User,
        horizon: In, singularity: In, flags: Integer
    ) {
        guard(*problem, |problem| {
            let function = routines::profile(routine, user)?;
            arguments::kernel_flags(*flags)?;
            problem.set_kernel(Kernel::Profile {
                function,
                horizon: *horizon,
                singularity: *singularity,
            })
        })
    }
    nlpml_set_bond_factor_(problem: Handle, routine: BondRoutine, user: User, flags: Integer) {
        guard(*problem, |problem| {
            let function = routines::bond(routine, user)?;
            let thread_safe = arguments::flags(*flags, NLPML_FLAG_THREAD_SAFE)? != 0;
            problem.set_bond_factor(Some(function), thread_safe)
        })
    }
    nlpml_set_progress_(problem: Handle, routine: ProgressRoutine, user: User) {
        guard(*problem, |problem| {
            problem.set_progress(Some(routines::progress(routine, user)?));
            Ok(())
        })
    }
    // Fortran 77 has no null, so clearing a callback is a call of its own.
    nlpml_clear_bond_factor_(problem: Handle) {
        nlpml_set_bond_factor(*problem, None, null_mut(), 0)
    }
    nlpml_clear_progress_(problem: Handle) {
        nlpml_set_progress(*problem, None, null_mut())
    }
}
