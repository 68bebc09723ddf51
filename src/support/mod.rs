//! Errors, warnings, memory limits, threads and vector instructions.

pub mod error;
pub mod memory;
pub mod simd;
pub mod warning;
pub mod workers;

/// The scalar of every field and matrix.
pub type C64 = num_complex::Complex64;

pub const ZERO: C64 = C64::new(0.0, 0.0);
pub const ONE: C64 = C64::new(1.0, 0.0);
pub const I: C64 = C64::new(0.0, 1.0);

/// NaN if any value is.
pub fn largest_modulus(values: &[C64]) -> f64 {
    if values.iter().any(|value| value.is_nan()) {
        return f64::NAN;
    }
    let part = values.iter().fold(0.0, |m: f64, v| m.max(v.re.abs()).max(v.im.abs()));
    if !part.is_normal() {
        return part;
    }
    // Squares of the scaled values cannot overflow, and are cheaper than `hypot`.
    let scale = part.recip();
    part * values.iter().fold(0.0, |m: f64, v| m.max((v * scale).norm_sqr())).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_modulus_neither_overflows_nor_hides_a_nan() {
        assert!((largest_modulus(&[ONE, C64::new(3e300, -4e300)]) / 5e300 - 1.0).abs() < 1e-15);
        assert!(largest_modulus(&[ONE, C64::new(0.0, f64::NAN), I]).is_nan());
    }
}
