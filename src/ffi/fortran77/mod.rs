//! Entry points for Fortran 77, which passes everything by reference and appends an underscore.
//!
//! They take the C arguments and then the status. Integers are default `INTEGER`, except for the
//! handle and for arrays of matrix indices, which are `INTEGER*8`. Strings come with hidden
//! lengths, and lose trailing blanks. `twins.rs` has those that only pass their arguments on, and is
//! written from the header for every call that has no entry here.

mod routines;
mod strings;

use super::arguments::{self, single};
use super::constants::{NLPML_ERROR_ARGUMENT, NLPML_FLAG_THREAD_SAFE, NLPML_OK};
use super::guard::{guard, nlpml_problem};
use super::{
    accuracy::*, gradients::*, handle::*, inspect::*, materials::*, matrix::*, output::*,
    pulses::*, resonances::*, scattering::*, setup::*, solids::*, solve::*, structures::*,
    sweeps::*, waves::*,
};
use crate::Problem;
use crate::{Function, Kernel, Value};
use routines::{BondRoutine, FieldRoutine, KernelRoutine, ProfileRoutine, ProgressRoutine};
use std::ffi::{c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::Arc;
use strings::{padded, trimmed};

type Handle = *mut *mut nlpml_problem;
type In = *const f64;
type Out = *mut f64;
type Integer = *const i32;
type Text = *const c_char;
type User = *mut c_void;

/// The header promises that this many bytes hold any warning.
const LONGEST_WARNING: usize = 512;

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

include!("twins.rs");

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
        guard((*problem).as_ref(), |problem| read_grid(problem, lower, shape, *h, Problem::set_grid))
    }
    nlpml_use_grid_(problem: Handle, lower: In, shape: Integer, h: In) {
        guard((*problem).as_ref(), |problem| read_grid(problem, lower, shape, *h, Problem::use_grid))
    }
    nlpml_get_layout_(problem: Handle, lower: Out, shape: *mut i32, offset: *mut i32) {
        guard((*problem).as_ref(), |problem| {
            write_layout(&problem.layout()?, lower, &[shape, offset])
        })
    }
    nlpml_get_grid_(problem: Handle, lower: Out, shape: *mut i32) {
        guard((*problem).as_ref(), |problem| write_layout(&problem.grid_layout()?, lower, &[shape]))
    }
    nlpml_set_kernel_springs_(problem: Handle, offsets: Integer, w: In, count: Integer) {
        guard((*problem).as_ref(), |problem| read_springs(problem, offsets, w, (*count).into()))
    }
    nlpml_get_warning_(problem: Handle, index: Integer, kind: *mut i32, text: *mut c_char; length) {
        let mut buffer = [0; LONGEST_WARNING];
        let room = LONGEST_WARNING as i64;
        let status = nlpml_get_warning(*problem, (*index).into(), kind, buffer.as_mut_ptr(), room);
        status.max(padded(buffer.as_ptr(), text, length))
    }
    nlpml_set_kernel_callback_(
        problem: Handle, routine: KernelRoutine, user: User,
        horizon: In, singularity: In, decay: In, flags: Integer
    ) {
        guard((*problem).as_ref(), |problem| {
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
        guard((*problem).as_ref(), |problem| {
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
        guard((*problem).as_ref(), |problem| {
            let function = routines::bond(routine, user)?;
            let thread_safe = arguments::flags(*flags, NLPML_FLAG_THREAD_SAFE)? != 0;
            problem.set_bond_factor(Some(function), thread_safe)
        })
    }
    nlpml_set_material_function_(
        problem: Handle, material: Integer, name: Text, routine: FieldRoutine, user: User; length
    ) {
        guard((*problem).as_ref(), |problem| {
            let property = arguments::text("name", trimmed(name, length).as_ptr())?.parse()?;
            let function = Function::new(routines::field(routine, user)?, 1);
            problem.set_material(*material, property, Value::Function(Arc::new(function)))
        })
    }
    nlpml_add_source_function_(
        problem: Handle, routine: FieldRoutine, user: User, components: Integer
    ) {
        guard((*problem).as_ref(), |problem| {
            let components = arguments::size("components", *components)?;
            problem.add_source_function(Function::new(routines::field(routine, user)?, components))
        })
    }
    nlpml_set_progress_(problem: Handle, routine: ProgressRoutine, user: User) {
        guard((*problem).as_ref(), |problem| {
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
