//! Restarted GMRES with right preconditioning, judged by the true residual.

use super::vectors::{add_multiple, blockwise, blockwise_sums, inner, norm};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};

/// A linear map that overwrites its second argument.
pub type Map<'a> = dyn FnMut(&[C64], &mut [C64]) -> Result<()> + 'a;

#[derive(Clone, Copy)]
pub struct Limits {
    pub tolerance: f64,
    pub iterations: usize,
    pub restart: usize,
    /// Give up when the rate so far would not reach the tolerance within the iterations.
    pub impatient: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub iterations: usize,
    /// `|b - A x| / |b|`.
    pub residual: f64,
    /// Rounding in the product `A x`, not the iteration, is what keeps the residual up.
    pub at_rounding_floor: bool,
}

/// Vectors that a solve allocates beside those of its basis.
pub const EXTRA_VECTORS: usize = 2;

pub struct Gmres<'a, 'b> {
    pub apply: &'a mut Map<'b>,
    pub precondition: &'a mut Map<'b>,
    pub limits: Limits,
    /// A bound for the rounding error of `A x`.
    pub rounding: &'a dyn Fn(&[C64]) -> f64,
    /// Receives the completed fraction.
    pub report: &'a dyn Fn(f64) -> Result<()>,
    pub workers: Workers<'a>,
}

impl Gmres<'_, '_> {
    /// Improves `x`, which is zero unless `warm`, and leaves the best iterate in it.
    pub fn solve(&mut self, b: &[C64], x: &mut [C64], warm: bool) -> Result<Outcome> {
        let size = norm(b);
        let mut outcome = Outcome::default();
        if size == 0.0 {
            x.fill(ZERO);
            return Ok(outcome);
        }
        let (mut basis, mut spare) = (vec![memory::copy(b)?], memory::zeros(b.len())?);
        outcome.residual = if warm { self.residual(b, x, &mut basis[0])? / size } else { 1.0 };
        while outcome.residual > self.limits.tolerance && outcome.iterations < self.limits.iterations {
            let (weights, promised) = self.cycle(&mut basis, &mut spare, size, &mut outcome)?;
            // The last vector is not part of the combination, so it can hold it, and then the residual.
            let (used, rest) = basis.split_at_mut(weights.len());
            blockwise(&mut rest[0], self.workers, |sum, range| {
                sum.fill(ZERO);
                used.iter()
                    .zip(&weights)
                    .for_each(|(vector, &weight)| add_multiple(sum, weight, &vector[range.clone()]));
            })?;
            (self.precondition)(&rest[0], &mut spare)?;
            blockwise(&mut spare, self.workers, |trial, range| add_multiple(trial, ONE, &x[range]))?;
            let (before, after) = (outcome.residual, self.residual(b, &spare, &mut basis[0])? / size);
            if after < before {
                blockwise(x, self.workers, |x, range| x.copy_from_slice(&spare[range]))?;
                outcome.residual = after;
            }
            let gain = before / outcome.residual;
            outcome.at_rounding_floor =
                after > self.limits.tolerance && after > 2.0 * promised && outcome.residual * size < (self.rounding)(x);
            let cycles_left = (self.limits.iterations - outcome.iterations) as f64 / weights.len() as f64;
            let hopeless = self.limits.impatient && gain.powf(cycles_left) * self.limits.tolerance < outcome.residual;
            if gain < 1.001 || hopeless || outcome.at_rounding_floor && gain < 10.0 {
                break;
            }
        }
        Ok(outcome)
    }

    fn residual(&mut self, b: &[C64], x: &[C64], residual: &mut [C64]) -> Result<f64> {
        (self.apply)(x, residual)?;
        let squares = blockwise_sums(residual, 1, self.workers, |r, range, sum| {
            r.iter_mut().zip(&b[range]).for_each(|(r, b)| *r = b - *r);
            sum[0] = inner(r, r);
        })?;
        Ok(squares[0].re.sqrt())
    }

    /// One run of Arnoldi from the residual in `basis[0]`. Returns the weights of the basis, and the relative
    /// residual that they promise. The vectors are kept unnormalised, which saves a pass over each.
    fn cycle(
        &mut self,
        basis: &mut Vec<Vec<C64>>,
        spare: &mut [C64],
        size: f64,
        outcome: &mut Outcome,
    ) -> Result<(Vec<C64>, f64)> {
        let mut norms = vec![outcome.residual * size];
        let mut problem = LeastSquares { columns: Vec::new(), rotations: Vec::new(), right: vec![norms[0].into()] };
        loop {
            let j = problem.columns.len();
            if basis.len() == j + 1 {
                basis.push(memory::zeros(spare.len())?);
            }
            let (known, next) = basis.split_at_mut(j + 1);
            (self.precondition)(&known[j], spare)?;
            (self.apply)(spare, &mut next[0])?;
            let column = orthogonalise(known, &norms, &mut next[0], self.workers)?;
            norms.push(column[j + 1].re);
            let promised = problem.add(column) / size;
            outcome.iterations += 1;
            (self.report)(promised.ln() / self.limits.tolerance.ln())?;
            let unfinished = promised > 0.9 * self.limits.tolerance && norms[j + 1] > 0.0;
            if !unfinished || j + 1 == self.limits.restart || outcome.iterations == self.limits.iterations {
                return Ok((problem.solve().iter().zip(norms).map(|(weight, norm)| weight / norm).collect(), promised));
            }
        }
    }
}

/// Scales `vector`, the image of the last known one, as if that had been normalised, and makes it orthogonal
/// to them all. Returns the column of the Hessenberg matrix.
fn orthogonalise(known: &[Vec<C64>], norms: &[f64], vector: &mut [C64], workers: Workers) -> Result<Vec<C64>> {
    let (count, scale) = (known.len(), norms[known.len() - 1].recip());
    let mut column = vec![ZERO; count + 1];
    // A good preconditioner leaves nearly the same vector. Taking that off first avoids the cancellation
    // that would call for a second pass of Gram-Schmidt.
    column[count - 1] = ONE;
    for pass in 0..2 {
        let products = blockwise_sums(vector, count + 1, workers, |block, range, sums| {
            if pass == 0 {
                block.iter_mut().zip(&known[count - 1][range.clone()]).for_each(|(w, v)| *w = (*w - v) * scale);
            }
            sums.iter_mut().zip(known).for_each(|(sum, other)| *sum = inner(&other[range.clone()], block));
            sums[count] = inner(block, block);
        })?;
        let squares = blockwise_sums(vector, 1, workers, |block, range, sum| {
            for ((other, product), norm) in known.iter().zip(&products).zip(norms) {
                add_multiple(block, -product / (norm * norm), &other[range.clone()]);
            }
            sum[0] = inner(block, block);
        })?;
        column.iter_mut().zip(&products).zip(norms).for_each(|((entry, product), norm)| *entry += product / norm);
        column[count] = squares[0].re.sqrt().into();
        if squares[0].re > 0.04 * products[count].re {
            break;
        }
    }
    Ok(column)
}

/// The Hessenberg least-squares problem, kept triangular by Givens rotations.
struct LeastSquares {
    columns: Vec<Vec<C64>>,
    rotations: Vec<(C64, C64)>,
    right: Vec<C64>,
}

impl LeastSquares {
    /// Returns the new least residual.
    fn add(&mut self, mut column: Vec<C64>) -> f64 {
        let rotate = |values: &mut [C64], i: usize, (c, s): (C64, C64)| {
            (values[i], values[i + 1]) =
                (c.conj() * values[i] + s.conj() * values[i + 1], c * values[i + 1] - s * values[i]);
        };
        let j = self.columns.len();
        self.rotations.iter().enumerate().for_each(|(i, &rotation)| rotate(&mut column, i, rotation));
        let length = column[j].norm().hypot(column[j + 1].norm());
        self.rotations.push((column[j] / length, column[j + 1] / length));
        self.right.push(ZERO);
        rotate(&mut column, j, self.rotations[j]);
        rotate(&mut self.right, j, self.rotations[j]);
        self.columns.push(column);
        self.right[j + 1].norm()
    }

    fn solve(mut self) -> Vec<C64> {
        self.right.pop();
        for (j, column) in self.columns.iter().enumerate().rev() {
            let (rest, done) = self.right.split_at_mut(j);
            done[0] /= column[j];
            add_multiple(rest, -done[0], column);
        }
        self.right
    }
}
