//! A few neighbours on a line whose rows differ, as they do near a surface. Each takes one lane of a vector.
//!
//! They share the springs, and each has its own factors on those. A node that is not live has no field and
//! no mobility, so the factors need not be 0 for it.

use super::layout::Layout;
use super::terms::{Input, Link, Terms, VECTORS, add_products, load};
use crate::discretise::network::{Network, Row};
use crate::support::error::Result;
use crate::support::memory;
use pulp::Simd;

/// The nodes of a patch, which fill the widest vector.
pub const NODES: usize = 8;
/// A patch's multiplication takes about this many times as long as a stencil's.
const SLOWNESS: usize = 2;

type Lanes = [f64; NODES];

/// For each link, the terms of all springs with the factor 1, and the number of each term's spring.
#[derive(Default)]
pub struct SpringTerms([(Terms<f64>, Vec<u32>); 3]);

pub struct Patch {
    /// For each spring.
    factors: Vec<Lanes>,
    /// For each link, the terms that belong to no spring.
    own: [Terms<Lanes>; 3],
    /// That of the link to the pressure.
    scale: Lanes,
}

impl SpringTerms {
    pub fn new(network: &Network, layout: &Layout) -> Result<Self> {
        let mut all = Self::default();
        for ((terms, springs), link) in all.0.iter_mut().zip(Link::ALL) {
            let outputs = link.components(network)[1].len();
            for (spring, &offset) in network.offsets.iter().enumerate() {
                for (shift, weights) in link.terms((network, layout), offset, |pair| {
                    network.entry(spring, pair).re
                }) {
                    terms.push(shift, &weights[..outputs])?;
                    memory::reserve(springs, 1).map(|()| springs.push(spring as u32))?;
                }
            }
        }
        Ok(all)
    }
}

impl Patch {
    /// With at most [`NODES`] `rows`.
    pub fn new(network: &Network, rows: &[Row], layout: &Layout) -> Result<Self> {
        let lanes = |value: &dyn Fn(Row) -> f64| {
            std::array::from_fn(|lane| rows.get(lane).map_or(0.0, |&row| value(row)))
        };
        let factors =
            (0..network.offsets.len()).map(|spring| lanes(&|row| row.factor_of_spring(spring)));
        let mut own: [Terms<Lanes>; 3] = Default::default();
        for (terms, link) in own.iter_mut().zip(Link::ALL) {
            let of_lane = |(lane, &row)| {
                link.own_terms((network, layout), row)
                    .map(move |term| (term, lane))
            };
            let mut all: Vec<_> = rows.iter().enumerate().flat_map(of_lane).collect();
            all.sort_by_key(|((shift, _), _)| *shift);
            for same in all.chunk_by(|a, b| a.0.0 == b.0.0) {
                let mut merged = [Lanes::default(); 3];
                for &((_, weights), lane) in same {
                    merged
                        .iter_mut()
                        .zip(weights)
                        .for_each(|(lanes, weight)| lanes[lane] += weight);
                }
                terms.push(same[0].0.0, &merged[..link.components(network)[1].len()])?;
            }
        }
        let scale = lanes(&|row| Link::MotionToPressure.scale(network, row));
        Ok(Self {
            factors: memory::collect(factors)?,
            own,
            scale,
        })
    }

    /// As many of a stencil's as would take the same time.
    pub fn multiplications(&self, springs: &SpringTerms) -> usize {
        let of_springs = springs.0.iter().map(|(terms, _)| terms.weights.len());
        SLOWNESS
            * NODES
            * of_springs
                .chain(self.own.iter().map(|terms| terms.weights.len()))
                .sum::<usize>()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.factors[..])
            + self.own.iter().map(Terms::bytes).sum::<usize>()
    }

    /// The sum of the `inputs` for the vector of nodes from the one with the number `first` on.
    #[inline(always)]
    fn sum<S: Simd, const OUTPUTS: usize>(
        &self,
        simd: S,
        (springs, inputs): (&SpringTerms, &[Input]),
        column: usize,
        first: usize,
    ) -> [S::f64s; OUTPUTS] {
        let mut sums = [[simd.splat_f64s(0.0); OUTPUTS]; VECTORS];
        for &(link, field, start) in inputs {
            let at = start + column + first;
            let (Terms { shifts, weights }, springs) = &springs.0[link as usize];
            let weights = weights.as_chunks::<OUTPUTS>().0;
            let whole = shifts.len() - shifts.len() % VECTORS;
            let chunks = shifts
                .as_chunks::<VECTORS>()
                .0
                .iter()
                .zip(springs.as_chunks::<VECTORS>().0);
            for ((shifts, springs), weights) in chunks.zip(weights.as_chunks::<VECTORS>().0) {
                for turn in 0..VECTORS {
                    let value = self.pulled(
                        simd,
                        springs[turn],
                        first,
                        load::<S>(field, at, shifts[turn], 1)[0],
                    );
                    add_products(simd, &mut sums[turn], &weights[turn], value);
                }
            }
            for term in whole..shifts.len() {
                let value = self.pulled(
                    simd,
                    springs[term],
                    first,
                    load::<S>(field, at, shifts[term], 1)[0],
                );
                add_products(simd, &mut sums[0], &weights[term], value);
            }
            let Terms { shifts, weights } = &self.own[link as usize];
            for (&shift, weights) in shifts.iter().zip(weights.as_chunks::<OUTPUTS>().0) {
                let value = load::<S>(field, at, shift, 1)[0];
                for (sum, lanes) in sums[1].iter_mut().zip(weights) {
                    *sum = simd.mul_add_e_f64s(load::<S>(lanes, first, 0, 1)[0], value, *sum);
                }
            }
        }
        let mut total = sums[0];
        for others in &sums[1..] {
            for (total, &other) in total.iter_mut().zip(others) {
                *total = simd.add_f64s(*total, other);
            }
        }
        total
    }

    #[inline(always)]
    fn pulled<S: Simd>(&self, simd: S, spring: u32, first: usize, value: S::f64s) -> S::f64s {
        simd.mul_f64s(
            load::<S>(&self.factors[spring as usize], first, 0, 1)[0],
            value,
        )
    }

    /// Writes the sum of the `inputs` to the `outputs`, from its first `column` on.
    #[inline(always)]
    pub fn fill<S: Simd, const OUTPUTS: usize>(
        &self,
        simd: S,
        (springs, inputs): (&SpringTerms, &[Input]),
        column: usize,
        outputs: &mut [&mut [f64]; OUTPUTS],
    ) {
        for first in (0..NODES).step_by(S::F64_LANES) {
            let mut sums = self.sum::<S, OUTPUTS>(simd, (springs, inputs), column, first);
            if inputs[0].0 == Link::MotionToPressure {
                sums[0] = simd.mul_f64s(load::<S>(&self.scale, first, 0, 1)[0], sums[0]);
            }
            for (output, sum) in outputs.iter_mut().zip(sums) {
                S::as_mut_simd_f64s(&mut output[column + first..][..S::F64_LANES]).0[0] = sum;
            }
        }
    }
}
