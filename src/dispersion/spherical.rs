//! The mean of a plane wave over a sphere in `n` dimensions: `cos z`, `J_0(z)`, `sin(z) / z`, and so on.
//!
//! Its derivative is `-z / n` times the mean in `n + 2` dimensions.

use crate::support::{C64, ONE};
use std::ops::{Div, Mul, Sub};

/// `(1 - mean) / z^2` as a series, for small `z`.
fn series<T>(n: usize, square: T) -> T
where
    T: Copy + From<f64> + Sub<Output = T> + Mul<Output = T> + Div<f64, Output = T>,
{
    let step = |sum: T, i: usize| (T::from(1.0) - sum * square) / (2 * i * (2 * i + n - 2)) as f64;
    (1..=12).rev().fold(T::from(0.0), step)
}

fn bessel(order: i32, z: C64) -> C64 {
    if z.im == 0.0 {
        return libm::jn(order, z.re).into();
    }
    complex_bessel::besselj(f64::from(order), z).unwrap_or(f64::NAN.into())
}

pub fn mean(n: usize, z: C64) -> C64 {
    if n > 2 && z.norm_sqr() < 4.0 {
        return ONE - z * z * series(n, z * z);
    }
    let (sin, cos) = match n % 2 {
        0 => Default::default(),
        _ if z.im == 0.0 => (z.re.sin().into(), z.re.cos().into()),
        _ => (z.sin(), z.cos()),
    };
    match n {
        1 => cos,
        2 => bessel(0, z),
        3 => sin / z,
        4 => 2.0 * bessel(1, z) / z,
        5 => 3.0 * (sin - z * cos) / z.powu(3),
        6 => 8.0 * bessel(2, z) / (z * z),
        _ => 15.0 * ((3.0 - z * z) * sin - 3.0 * z * cos) / z.powu(5),
    }
}

/// `(1 - mean) / x^2` on the real axis for `n <= 3`, which is several times quicker than in complex numbers.
pub fn real_drop_over_square(n: usize, x: f64) -> f64 {
    let square = x * x;
    let mean = match n {
        _ if square < 4.0 => return series(n, square),
        1 => x.cos(),
        2 => libm::j0(x),
        _ => x.sin() / x,
    };
    (1.0 - mean) / square
}

/// `(1 - mean) / z^2`, without cancellation.
pub fn drop_over_square(n: usize, z: C64) -> C64 {
    if z.norm_sqr() < 4.0 { series(n, z * z) } else { (ONE - mean(n, z)) / (z * z) }
}
