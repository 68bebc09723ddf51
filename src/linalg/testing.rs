//! What the tests of this folder share.

use crate::support::{C64, largest_modulus};

/// The same values for the same length, with parts between -1/2 and 1/2.
pub fn random_vector(length: usize) -> Vec<C64> {
    let mut random = fastrand::Rng::with_seed(length as u64);
    (0..length)
        .map(|_| C64::new(random.f64() - 0.5, random.f64() - 0.5))
        .collect()
}

/// `tolerance` is relative to the largest expected value.
#[track_caller]
pub fn assert_close(found: &[C64], expected: &[C64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let differences: Vec<C64> = found.iter().zip(expected).map(|(a, b)| a - b).collect();
    let error = largest_modulus(&differences);
    assert!(
        error <= tolerance * largest_modulus(expected),
        "the error is {error:e}"
    );
}
