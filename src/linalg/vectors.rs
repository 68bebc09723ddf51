//! Operations on long vectors. Sums are taken in fixed blocks, so they do not depend on the threads.

use crate::support::error::Result;
use crate::support::simd::add_multiple_with;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use pulp::{Arch, Simd, WithSimd};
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

struct Inner<'a>(&'a [C64], &'a [C64]);

impl WithSimd for Inner<'_> {
    type Output = C64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> C64 {
        let ((a, a_rest), (b, b_rest)) = (S::as_simd_c64s(self.0), S::as_simd_c64s(&self.1[..self.0.len()]));
        let mut sums = [simd.splat_c64s(ZERO); 8];
        for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
            for lane in 0..8 {
                sums[lane] = simd.conj_mul_add_c64s(a[lane], b[lane], sums[lane]);
            }
        }
        let mut sum = simd.conj_mul_c64s(simd.partial_load_c64s(a_rest), simd.partial_load_c64s(b_rest));
        for (&a, &b) in a.as_chunks::<8>().1.iter().zip(b.as_chunks::<8>().1) {
            sum = simd.conj_mul_add_c64s(a, b, sum);
        }
        for part in sums {
            sum = simd.add_c64s(sum, part);
        }
        simd.reduce_sum_c64s(sum)
    }
}

/// `sum conj(a[i]) b[i]`.
pub fn inner(a: &[C64], b: &[C64]) -> C64 {
    Arch::new().dispatch(Inner(a, b))
}

pub fn norm(a: &[C64]) -> f64 {
    inner(a, a).re.sqrt()
}

struct AddMultiple<'a>(&'a mut [C64], C64, &'a [C64]);

impl WithSimd for AddMultiple<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        add_multiple_with(simd, self.0, self.1, self.2);
    }
}

/// `target += factor source`, as far as both go.
pub fn add_multiple(target: &mut [C64], factor: C64, source: &[C64]) {
    Arch::new().dispatch(AddMultiple(target, factor, source));
}
