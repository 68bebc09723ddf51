//! Operations on long vectors. Sums are taken in fixed blocks, so they do not depend on the threads.

use crate::support::error::Result;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::ops::Range;

/// Entries to a task: a few such blocks fit the second-level cache.
pub const BLOCK: usize = 4096;

/// Runs `work` on each block of `target`, with the block's range.
pub fn blockwise<T: Send>(
    target: &mut [T],
    workers: Workers,
    work: impl Fn(&mut [T], Range<usize>) + Sync,
) -> Result<()> {
    workers.parallel_if(target.len() > 4 * BLOCK).for_each(target.chunks_mut(BLOCK).enumerate(), |(i, block)| {
        work(block, i * BLOCK..i * BLOCK + block.len());
        Ok(())
    })
}

/// The same, where each block also gives `count` numbers, which are summed.
pub fn blockwise_sums(
    target: &mut [C64],
    count: usize,
    workers: Workers,
    work: impl Fn(&mut [C64], Range<usize>, &mut [C64]) + Sync,
) -> Result<Vec<C64>> {
    let mut partial = memory::zeros::<C64>(count * target.len().div_ceil(BLOCK))?;
    let workers = workers.parallel_if(target.len() > 4 * BLOCK);
    workers.for_each(target.chunks_mut(BLOCK).zip(partial.chunks_mut(count)).enumerate(), |(i, (block, sums))| {
        work(block, i * BLOCK..i * BLOCK + block.len(), sums);
        Ok(())
    })?;
    Ok((0..count).map(|i| partial.iter().skip(i).step_by(count).sum()).collect())
}

/// `sum conj(a[i]) b[i]`.
pub fn inner(a: &[C64], b: &[C64]) -> C64 {
    vectorised!({
        let (mut direct, mut crossed) = ([0.0; 8], [0.0; 8]);
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
        for (a, b) in a.iter().zip(b) {
            let (a, b): (&[f64; 8], &[f64; 8]) = (bytemuck::cast_ref(a), bytemuck::cast_ref(b));
            for lane in 0..8 {
                direct[lane] += a[lane] * b[lane];
                crossed[lane] += a[lane] * b[lane ^ 1];
            }
        }
        let lanes = (0..4).map(|i| C64::new(direct[2 * i] + direct[2 * i + 1], crossed[2 * i] - crossed[2 * i + 1]));
        lanes.chain(a_rest.iter().zip(b_rest).map(|(a, b)| a.conj() * b)).fold(ZERO, |sum, term| sum + term)
    })
}

pub fn norm(a: &[C64]) -> f64 {
    inner(a, a).re.sqrt()
}

/// `target += factor source`.
pub fn add_multiple(target: &mut [C64], factor: C64, source: &[C64]) {
    vectorised!(for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    });
}
