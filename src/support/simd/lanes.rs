//! Loops over complex vectors, for code that has already chosen its instructions.

use crate::support::C64;
use pulp::Simd;

/// Adds `sum a[i] b[i]` to `sum`, in lanes.
#[inline(always)]
pub fn accumulate_products<S: Simd>(simd: S, mut sum: S::c64s, a: &[C64], b: &[C64]) -> S::c64s {
    let (a, a_rest) = S::as_simd_c64s(a);
    let (b, b_rest) = S::as_simd_c64s(b);
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_c64s(a, b, sum);
    }
    simd.mul_add_c64s(
        simd.partial_load_c64s(a_rest),
        simd.partial_load_c64s(b_rest),
        sum,
    )
}

/// `target += factor source`, as far as both go.
#[inline(always)]
pub fn add_multiple_with<S: Simd>(simd: S, target: &mut [C64], factor: C64, source: &[C64]) {
    let length = target.len().min(source.len());
    let factors = simd.splat_c64s(factor);
    let (target, target_rest) = S::as_mut_simd_c64s(&mut target[..length]);
    let (source, source_rest) = S::as_simd_c64s(&source[..length]);
    for (target, &source) in target.iter_mut().zip(source) {
        *target = simd.mul_add_c64s(source, factors, *target);
    }
    for (target, source) in target_rest.iter_mut().zip(source_rest) {
        *target += factor * source;
    }
}
