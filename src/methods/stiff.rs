//! Nodes where the medium is so strong that it alone decides the row, as in a hard obstacle.
//!
//! A source on such nodes can dwarf everything that radiates, so that a small relative residual would say nothing about
//! the field outside. Its own response is therefore taken off first, and the solver gets only what remains.

use crate::plan::Plan;
use crate::support::error::Result;
use crate::support::{C64, ZERO, largest_modulus, memory};

/// A potential of this many times the kernel's own stiffness makes a node stiff. Below it, at most two digits are lost.
const STIFF: f64 = 100.0;

pub fn is_present(plan: &Plan) -> bool {
    plan.slowing.contrast * plan.k.norm_sqr() > STIFF * plan.stiffness()
}

/// A source without its part on the stiff nodes, and their response to that part. `None` if there is no such part.
pub fn split(plan: &Plan, source: &[C64]) -> Result<Option<(Vec<C64>, Vec<C64>)>> {
    if !is_present(plan) {
        return Ok(None);
    }
    let least = STIFF * plan.stiffness();
    let mut rest = memory::copy(source)?;
    let mut response = memory::zeros(source.len())?;
    for (place, value) in rest.iter_mut().enumerate().filter(|(_, value)| **value != ZERO) {
        let potential = plan.potential(plan.domain.shape.node(place));
        if potential.l1_norm() > least {
            response[place] = -std::mem::take(value).fdiv(potential);
        }
    }
    Ok((largest_modulus(&response) > 0.0).then_some((rest, response)))
}
