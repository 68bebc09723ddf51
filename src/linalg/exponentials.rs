//! The factors `z` in sequences of vectors that are sums of a few terms `vector z^n`.
//!
//! A *state* is any fixed view of such a sequence from some `n` on. The states span a small space,
//! in which a step of `n` is a matrix, and the terms are its eigenvectors (a matrix pencil).

use super::dense::{self, Eigenpairs};
use super::vectors::{add_multiple, inner, norm};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// A step may lead out of the states' space by this many times their noise.
const NOISE_OF_STEP: f64 = 1e4;

/// A state, and the same one step later.
pub struct Step {
    pub before: Vec<C64>,
    pub after: Vec<C64>,
}

pub struct Term {
    pub factor: C64,
    /// Of unit length.
    pub state: Vec<C64>,
    /// Its inner product with any state is the multiple of this term that the state holds.
    pub gauge: Vec<C64>,
}

/// The combination of some `vectors` with these factors.
fn combined(vectors: &[Vec<C64>], factors: impl Iterator<Item = C64>) -> Result<Vec<C64>> {
    let mut sum = memory::zeros(vectors[0].len())?;
    for (vector, factor) in vectors.iter().zip(factors) {
        add_multiple(&mut sum, factor, vector);
    }
    Ok(sum)
}

/// Steps whose first states are orthonormal, and span those of all `steps` up to the `noise`. By
/// Gram-Schmidt, taking the longest remainder each time. `None` if states that are alike have
/// unlike successors.
fn orthonormal(mut steps: Vec<Step>, noise: f64, workers: Workers) -> Result<Option<Vec<Step>>> {
    let remove = |unit: &Step, from: &mut Step| {
        let share = inner(&unit.before, &from.before);
        add_multiple(&mut from.before, -share, &unit.before);
        add_multiple(&mut from.after, -share, &unit.after);
    };
    let mut found: Vec<Step> = memory::with_capacity(steps.len())?;
    loop {
        let lengths = steps.iter().map(|step| norm(&step.before)).enumerate();
        let longest = lengths.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = longest.filter(|&(_, length)| length > noise) else {
            let is_closed = steps
                .iter()
                .all(|step| norm(&step.after) <= NOISE_OF_STEP * noise);
            return Ok(is_closed.then_some(found));
        };
        let mut unit = steps.swap_remove(index);
        // A short remainder has lost its orthogonality to rounding.
        found.iter().for_each(|earlier| remove(earlier, &mut unit));
        let scale = norm(&unit.before).recip();
        unit.before
            .iter_mut()
            .chain(&mut unit.after)
            .for_each(|value| *value *= scale);
        let is_long = steps.len() * unit.before.len() > super::vectors::LONGEST_SERIAL;
        workers
            .parallel_if(is_long)
            .for_each(steps.iter_mut(), |other| {
                remove(&unit, other);
                Ok(())
            })?;
        found.push(unit);
    }
}

/// The terms in the `steps` that are above their `noise`. `None` if the states show too little of
/// the sequences to tell the terms apart.
pub fn terms(steps: Vec<Step>, noise: f64, workers: Workers) -> Result<Option<Vec<Term>>> {
    let Some(basis) = orthonormal(steps, noise, workers)? else {
        return Ok(None);
    };
    let size = basis.len();
    let entry = |at: usize| inner(&basis[at % size].before, &basis[at / size].after);
    let matrix = memory::collect((0..size * size).map(entry))?;
    let Some(Eigenpairs {
        values,
        mut vectors,
    }) = Eigenpairs::of(matrix, size, workers)?
    else {
        return Ok(None);
    };
    for vector in vectors.chunks_mut(size.max(1)) {
        let scale = norm(vector).recip();
        vector.iter_mut().for_each(|value| *value *= scale);
    }
    let Some(inverse) =
        dense::quotient(size, dense::identity, |i, j| vectors[i + size * j], workers)?
    else {
        return Ok(None);
    };
    let states: Vec<Vec<C64>> = basis.into_iter().map(|step| step.before).collect();
    let term = |index: usize| {
        Ok(Term {
            factor: values[index],
            state: combined(&states, vectors[size * index..][..size].iter().copied())?,
            gauge: combined(&states, (0..size).map(|j| inverse[index + size * j].conj()))?,
        })
    };
    workers.map(size, term).map(Some)
}

/// Makes the gauges right again after the states have been corrected a little.
pub fn recalibrate(terms: &mut [Term], workers: Workers) -> Result<()> {
    let size = terms.len();
    let reading = |i: usize, j: usize| inner(&terms[i].gauge, &terms[j].state);
    let Some(inverse) = dense::quotient(size, dense::identity, reading, workers)? else {
        return Ok(());
    };
    let gauges: Vec<Vec<C64>> = terms
        .iter_mut()
        .map(|term| std::mem::take(&mut term.gauge))
        .collect();
    for (i, term) in terms.iter_mut().enumerate() {
        term.gauge = combined(&gauges, (0..size).map(|j| inverse[i + size * j].conj()))?;
        workers.checkpoint()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{assert_close, random_vector};
    use crate::support::workers::Team;

    #[test]
    fn the_factors_and_the_amplitudes_of_a_sum_are_found() -> Result<()> {
        let factors = [C64::cis(0.4), C64::cis(-0.4), C64::new(0.1, 0.8)];
        let amplitudes = random_vector(3);
        let term = |i: usize, n: i32| amplitudes[i] * factors[i].powi(n);
        let state = |n: i32| {
            [0, 1, 3, 7]
                .map(|mark| (0..3).map(|i| term(i, n + mark)).sum())
                .to_vec()
        };
        let steps = (0..6).map(|n| Step {
            before: state(n),
            after: state(n + 1),
        });
        let found = terms(steps.collect(), 1e-12, Team::new(1, None).workers())?.unwrap();
        assert_eq!(found.len(), 3);
        for (i, factor) in factors.into_iter().enumerate() {
            let own = found
                .iter()
                .find(|own| (own.factor - factor).norm() < 1e-11)
                .unwrap();
            assert_close(
                &[inner(&own.gauge, &state(9)) * own.state[0]],
                &[term(i, 9)],
                1e-10,
            );
        }
        Ok(())
    }
}
