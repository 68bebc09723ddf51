//! Complex numbers.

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
    let largest_part = values.iter().fold(0.0, |largest: f64, value| {
        largest.max(value.re.abs()).max(value.im.abs())
    });
    if !largest_part.is_normal() {
        return largest_part;
    }
    // Squares of the scaled values cannot overflow, and are cheaper than `hypot`.
    let scale = largest_part.recip();
    let squares = values.iter().map(|value| (value * scale).norm_sqr());
    largest_part * squares.fold(0.0, f64::max).sqrt()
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
