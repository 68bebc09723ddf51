//! What the tests of this folder share.

use super::operator::{Inverse, Operator, Workspace};
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::workers::Workers;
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

pub struct Diagonal(pub Vec<C64>);

impl Diagonal {
    /// With only `distinct` different entries.
    pub fn repeating(distinct: usize, size: usize) -> Self {
        Self(
            (0..size)
                .map(|i| C64::new(3.0, (i % distinct) as f64))
                .collect(),
        )
    }

    pub fn divide(&self, b: &[C64]) -> Vec<C64> {
        b.iter().zip(&self.0).map(|(b, entry)| b / entry).collect()
    }
}

impl Operator for Diagonal {
    fn apply(&self, x: &[C64], y: &mut [C64], _: &mut Workspace, _: Workers) -> Result<()> {
        for (i, entry) in self.0.iter().enumerate() {
            y[i] = entry * x[i];
        }
        Ok(())
    }

    fn apply_transpose(
        &self,
        x: &[C64],
        y: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        self.apply(x, y, scratch, workers)
    }

    fn footprint(&self) -> Footprint {
        Footprint::default()
    }
}

impl Inverse for Diagonal {
    fn solve(&self, r: &[C64], z: &mut [C64], _: &mut Workspace, _: Workers) -> Result<()> {
        z.copy_from_slice(&self.divide(r));
        Ok(())
    }

    fn is_exact(&self) -> bool {
        true
    }
}
