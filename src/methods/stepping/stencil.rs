//! The row that a long run of nodes share, and the inner loop that applies it along a line.

use super::layout::Layout;
use super::terms::{Input, Link, Terms, VECTORS, add_products, load};
use crate::discretise::network::{Network, Row};
use crate::support::error::Result;
use pulp::Simd;
use std::ops::Range;

/// The terms of each link.
#[derive(Default)]
pub struct Stencil([Terms<f64>; 3]);

impl Stencil {
    pub fn new(network: &Network, row: Row, layout: &Layout) -> Result<Self> {
        let mut stencil = Self::default();
        for (terms, link) in stencil.0.iter_mut().zip(Link::ALL) {
            let (scale, outputs) = (link.scale(network, row), link.components(network)[1].len());
            let of_spring = |(spring, &offset)| {
                link.terms((network, layout), offset, move |pair| {
                    network.entry(spring, pair).re * row.factor(spring, pair)
                })
            };
            let all = link
                .own_terms((network, layout), row)
                .chain(network.offsets.iter().enumerate().flat_map(of_spring));
            for (shift, weights) in all.filter(|_| scale != 0.0) {
                terms.push(shift, &weights.map(|weight| scale * weight)[..outputs])?;
            }
        }
        Ok(stencil)
    }

    /// Those at one node.
    pub fn multiplications(&self) -> usize {
        self.0.iter().map(|terms| terms.weights.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.iter().map(Terms::bytes).sum::<usize>()
    }

    /// Writes so many vectors of nodes, from a `column` on.
    #[inline(always)]
    fn fill_block<S: Simd, const OUTPUTS: usize, const COUNT: usize>(
        &self,
        simd: S,
        inputs: &[Input],
        column: usize,
        outputs: &mut [&mut [f64]; OUTPUTS],
    ) {
        let mut sums = [[simd.splat_f64s(0.0); OUTPUTS]; COUNT];
        for &(link, field, start) in inputs {
            let Terms { shifts, weights } = &self.0[link as usize];
            for (&shift, weights) in shifts.iter().zip(weights.as_chunks::<OUTPUTS>().0) {
                for (sums, &value) in
                    sums.iter_mut()
                        .zip(load::<S>(field, start + column, shift, COUNT))
                {
                    add_products(simd, sums, weights, value);
                }
            }
        }
        for (component, output) in outputs.iter_mut().enumerate() {
            let (output, _) = S::as_mut_simd_f64s(&mut output[column..][..COUNT * S::F64_LANES]);
            output
                .iter_mut()
                .zip(&sums)
                .for_each(|(vector, sums)| *vector = sums[component]);
        }
    }

    /// Writes the sum of the `inputs` at some `columns` of the `outputs`, and nonsense at a few after those.
    #[inline(always)]
    pub fn fill<S: Simd, const OUTPUTS: usize>(
        &self,
        simd: S,
        inputs: &[Input],
        mut columns: Range<usize>,
        outputs: &mut [&mut [f64]; OUTPUTS],
    ) {
        while columns.len() > 2 * S::F64_LANES {
            self.fill_block::<S, OUTPUTS, VECTORS>(simd, inputs, columns.start, outputs);
            columns.start += VECTORS * S::F64_LANES;
        }
        if !columns.is_empty() {
            self.fill_block::<S, OUTPUTS, 2>(simd, inputs, columns.start, outputs);
        }
    }
}
