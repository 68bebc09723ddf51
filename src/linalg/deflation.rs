//! A preconditioner that is made exact on the modes that hold GMRES back.
//!
//! Those are what a Krylov space finds first, whichever vector it grows from. Finding them once
//! saves every further right-hand side its first, slow iterations.

use super::operator::{Inverse, Operator, Workspace};
use super::vectors::{add_multiple, inner, norm};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// A new image with less than this share outside the space has lost its digits.
const LEAST_SHARE: f64 = 1e-4;

/// The operator maps the `vector` to the `image`. The images are orthonormal.
struct Pair {
    vector: Vec<C64>,
    image: Vec<C64>,
}

pub struct Deflated<'a> {
    inverse: &'a dyn Inverse,
    pairs: Vec<Pair>,
}

impl<'a> Deflated<'a> {
    /// With a space of at most this `size`, grown from `start`.
    pub fn new(
        operator: &dyn Operator,
        inverse: &'a dyn Inverse,
        start: &[C64],
        size: usize,
        workers: Workers,
    ) -> Result<Self> {
        let mut pairs: Vec<Pair> = memory::with_capacity(size)?;
        let mut scratch = [Workspace::default(), Workspace::default()];
        while pairs.len() < size {
            let mut vector = memory::zeros(start.len())?;
            let mut image = memory::zeros(start.len())?;
            let last = pairs.last().map_or(start, |pair| &pair.image);
            inverse.solve(last, &mut vector, &mut scratch[0], workers)?;
            operator.apply(&vector, &mut image, &mut scratch[1], workers)?;
            let whole = norm(&image);
            // The second pass takes off what rounding left in the first.
            for earlier in pairs.iter().chain(&pairs) {
                let part = inner(&earlier.image, &image);
                add_multiple(&mut image, -part, &earlier.image);
                add_multiple(&mut vector, -part, &earlier.vector);
            }
            let length = norm(&image);
            if length.is_nan() || length <= LEAST_SHARE * whole {
                break;
            }
            vector
                .iter_mut()
                .chain(&mut image)
                .for_each(|value| *value /= length);
            pairs.push(Pair { vector, image });
        }
        Ok(Self { inverse, pairs })
    }
}

impl Inverse for Deflated<'_> {
    fn solve(
        &self,
        r: &[C64],
        z: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        let mut rest = memory::copy(r)?;
        let mut take_off = |pair: &Pair| {
            let part = inner(&pair.image, r);
            add_multiple(&mut rest, -part, &pair.image);
            part
        };
        let parts: Vec<C64> = self.pairs.iter().map(&mut take_off).collect();
        self.inverse.solve(&rest, z, scratch, workers)?;
        for (pair, part) in self.pairs.iter().zip(parts) {
            add_multiple(z, part, &pair.vector);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::operator::Identity;
    use crate::linalg::testing::{Diagonal, assert_close, random_vector};
    use crate::support::workers::Team;

    #[test]
    fn it_is_exact_once_the_space_has_every_mode() {
        let team = Team::new(1, None);
        let workers = team.workers();
        let operator = Diagonal::repeating(6, 6);
        let inverse = Deflated::new(&operator, &Identity, &random_vector(6), 9, workers).unwrap();
        assert_eq!(inverse.pairs.len(), 6);
        let r = &random_vector(7)[..6];
        let mut z = r.to_vec();
        inverse
            .solve(r, &mut z, &mut Workspace::default(), workers)
            .unwrap();
        assert_close(&z, &operator.divide(r), 1e-10);
    }
}
