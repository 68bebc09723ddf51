//! Vector instructions chosen at run time, and elementary functions that the compiler can vectorise.
//!
//! The system's `exp` and `sin` are opaque calls, which keep a loop scalar. These have no branches.

use super::C64;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

/// The `FnOnce` bound matters: a closure of another kind is called through a shim that is not inlined, and
/// then stays compiled for the oldest processors.
pub fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Compiles `$body` for each instruction set, and runs the best that the processor has.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::support::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}

pub(crate) use vectorised;

/// Adding this rounds to a whole number, which the low bits of the sum then hold.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Coefficients `sign^i / (first + step i)!`.
const fn factorial_series<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let (mut series, mut term, mut n, mut i) = ([0.0; N], 1.0, 0, 0);
    while i < N {
        while n < first + step * i {
            n += 1;
            term /= n as f64;
        }
        series[i] = term;
        term *= sign;
        i += 1;
    }
    series
}

/// Coefficients `1 / (2i + 1)`.
const fn odd_reciprocals<const N: usize>() -> [f64; N] {
    let (mut series, mut i) = ([0.0; N], 0);
    while i < N {
        series[i] = 1.0 / (2 * i + 1) as f64;
        i += 1;
    }
    series
}

/// Even and odd terms are summed apart, which halves the chain of dependent operations.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    let (square, mut even, mut odd) = (x * x, coefficients[N - 2], coefficients[N - 1]);
    for i in (0..N / 2 - 1).rev() {
        even = even * square + coefficients[2 * i];
        odd = odd * square + coefficients[2 * i + 1];
    }
    even + odd * x
}

#[inline(always)]
fn exp(x: f64) -> f64 {
    const LN_2_HEAD: f64 = 0.693_147_180_369_123_8;
    const LN_2_REST: f64 = 1.908_214_929_270_587_7e-10;
    let shifted = x * LOG2_E + ROUNDER;
    let n = shifted - ROUNDER;
    let mantissa = polynomial((x - n * LN_2_HEAD) - n * LN_2_REST, const { factorial_series::<14>(0, 1, 1.0) });
    let value = mantissa * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    // Flushing early keeps later products clear of the slow subnormal range.
    let value = if x < -600.0 { 0.0 } else { value };
    if x > 709.0 { f64::INFINITY } else { value }
}

#[inline(always)]
fn sin_cos(x: f64) -> (f64, f64) {
    const QUARTER_HEAD: f64 = 1.570_796_326_734_125_6;
    const QUARTER_REST: f64 = 6.077_100_506_506_192e-11;
    let shifted = x * FRAC_2_PI + ROUNDER;
    let (n, quadrant) = (shifted - ROUNDER, shifted.to_bits());
    let r = (x - n * QUARTER_HEAD) - n * QUARTER_REST;
    let sin = r * polynomial(r * r, const { factorial_series::<8>(1, 2, -1.0) });
    let cos = polynomial(r * r, const { factorial_series::<10>(0, 2, -1.0) });
    let (sin, cos) = if quadrant & 1 == 0 { (sin, cos) } else { (cos, -sin) };
    if quadrant & 2 == 0 { (sin, cos) } else { (-sin, -cos) }
}

#[inline(always)]
fn ln(x: f64) -> f64 {
    const TWO_52: f64 = (1u64 << 52) as f64;
    let bits = x.to_bits();
    let exponent = f64::from_bits((bits >> 52) | TWO_52.to_bits()) - (TWO_52 + 1023.0);
    let mantissa = f64::from_bits((bits & ((1 << 52) - 1)) | 1f64.to_bits());
    let (mantissa, exponent) = if mantissa > SQRT_2 { (0.5 * mantissa, exponent + 1.0) } else { (mantissa, exponent) };
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * LN_2 + 2.0 * t * polynomial(t * t, const { odd_reciprocals::<10>() })
}

#[inline(always)]
pub fn complex_exp(z: C64) -> C64 {
    let (modulus, (sin, cos)) = (exp(z.re), sin_cos(z.im));
    C64::new(modulus * cos, modulus * sin)
}

/// The logarithm of `z` or of its conjugate, whichever is in the upper half plane.
#[inline(always)]
pub fn upper_ln(z: C64) -> C64 {
    let (x, y) = (z.re.abs(), z.im.abs());
    let (small, large) = if y > x { (x, y) } else { (y, x) };
    let turned = small > (SQRT_2 - 1.0) * large;
    let t = if turned { small - large } else { small } / if turned { small + large } else { large };
    let angle = t * polynomial(-t * t, const { odd_reciprocals::<18>() }) + if turned { FRAC_PI_4 } else { 0.0 };
    let angle = if y > x { FRAC_PI_2 - angle } else { angle };
    C64::new(0.5 * ln(z.norm_sqr()), if z.re < 0.0 { PI - angle } else { angle })
}

/// The root in the closed first quadrant, whatever the sign of a vanishing imaginary part.
#[inline(always)]
pub fn upper_sqrt(z: C64) -> C64 {
    let large = (0.5 * (z.norm_sqr().sqrt() + z.re.abs())).sqrt();
    let small = 0.5 * z.im.abs() / (large + f64::MIN_POSITIVE);
    if z.re >= 0.0 { C64::new(large, small) } else { C64::new(small, large) }
}

/// `base^exponent` for `base >= 0`, with `0^0 = 0` so that a ramp starts at its foot.
#[inline(always)]
pub fn ramp_power(base: f64, exponent: f64) -> f64 {
    if base > 0.0 { exp(exponent * ln(base)) } else { 0.0 }
}

/// `sum a[i] b[i]`, in lanes.
#[inline(always)]
pub fn accumulate_products<S: pulp::Simd>(simd: S, mut sum: S::c64s, a: &[C64], b: &[C64]) -> S::c64s {
    let ((a, a_rest), (b, b_rest)) = (S::as_simd_c64s(a), S::as_simd_c64s(b));
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_c64s(a, b, sum);
    }
    simd.mul_add_c64s(simd.partial_load_c64s(a_rest), simd.partial_load_c64s(b_rest), sum)
}

/// `target += factor source`, as far as both go.
#[inline(always)]
pub fn add_multiple_with<S: pulp::Simd>(simd: S, target: &mut [C64], factor: C64, source: &[C64]) {
    let (length, lanes) = (target.len().min(source.len()), simd.splat_c64s(factor));
    let ((target, target_rest), (source, source_rest)) =
        (S::as_mut_simd_c64s(&mut target[..length]), S::as_simd_c64s(&source[..length]));
    for (target, &source) in target.iter_mut().zip(source) {
        *target = simd.mul_add_c64s(source, lanes, *target);
    }
    for (target, source) in target_rest.iter_mut().zip(source_rest) {
        *target += factor * source;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_the_system_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let z = C64::from_polar(10f64.powf(8.7 * random.f64() - 6.0), PI * random.f64());
            assert!((complex_exp(z) / z.exp() - 1.0).norm() < 1e-14 || z.re.abs() > 300.0, "exp {z}");
            assert!((upper_ln(z) - z.ln()).norm() < 1e-14, "ln {z}");
            assert!((upper_sqrt(z) / z.sqrt() - 1.0).norm() < 1e-14, "sqrt {z}");
        }
        assert_eq!(upper_sqrt(C64::new(-4.0, -0.0)), C64::new(0.0, 2.0));
        assert_eq!(complex_exp(C64::new(-1e9, 3.0)).norm(), 0.0);
    }
}
