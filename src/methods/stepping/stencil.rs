//! A row of the network as shifts in a real field, and the inner loop that applies it along a line.

use super::layout::Layout;
use crate::discretise::network::{Network, Row};
use crate::support::error::Result;
use crate::support::memory;
use pulp::Simd;
use std::ops::Range;

/// So many vectors of nodes are summed at once, which hides the latency of a multiplication.
const VECTORS: usize = 4;

/// What some components of a row read from one field. Each value that is loaded serves all of them.
#[derive(Default)]
pub struct Terms {
    shifts: Vec<isize>,
    /// For each shift, a weight for each of those components.
    weights: Vec<f64>,
}

/// The force on a node is that of the motion and that of the pressure, which follows from the motion.
#[derive(Default)]
pub struct Stencil {
    pub pressure: Terms,
    pub force: [Terms; 2],
}

impl Terms {
    /// The entries of a `row` between these components, times a `factor`.
    fn new(
        network: &Network,
        row: Row,
        [outputs, inputs]: [Range<usize>; 2],
        factor: f64,
        layout: &Layout,
    ) -> Result<Self> {
        let mut terms = Self::default();
        let most = inputs.len() * (1 + network.offsets.len() + row.couplings().count());
        memory::reserve(&mut terms.shifts, most)?;
        memory::reserve(&mut terms.weights, most * outputs.len())?;
        for input in inputs.clone() {
            let mut add = |offset, entry: &dyn Fn([usize; 2]) -> f64| {
                let weights = outputs
                    .clone()
                    .map(|output| factor * entry([output, input]));
                if weights.clone().any(|weight| weight != 0.0) {
                    let shift = layout.shift(offset, input - inputs.start, inputs.len());
                    terms.shifts.push(shift);
                    terms.weights.extend(weights);
                }
            };
            add([0; 3], &|pair| network.own_stiffness(row, pair).re);
            for (spring, &offset) in network.offsets.iter().enumerate() {
                add(offset, &|pair| {
                    network.entry(spring, pair).re * row.factor(spring, pair)
                });
            }
            for (offset, block) in row.couplings() {
                add(offset, &|[a, b]| block[a * network.components.count + b].re);
            }
        }
        terms.shifts.shrink_to_fit();
        terms.weights.shrink_to_fit();
        Ok(terms)
    }

    /// Adds them for the nodes from the place `at` on, in a `field`. The vectors of the `sums` follow each
    /// other along the line if they are `APART`. Otherwise all are of the same nodes, and take turns.
    #[inline(always)]
    fn add<S: Simd, const OUTPUTS: usize, const APART: bool>(
        &self,
        simd: S,
        (field, at): (&[f64], usize),
        sums: &mut [[S::f64s; OUTPUTS]; VECTORS],
    ) {
        let load = |shift: isize, vectors: usize| {
            S::as_simd_f64s(&field[at.wrapping_add_signed(shift)..][..vectors * S::F64_LANES]).0
        };
        let (weights, _) = self.weights.as_chunks::<OUTPUTS>();
        if APART {
            for (&shift, weights) in self.shifts.iter().zip(weights) {
                for (sums, &value) in sums.iter_mut().zip(load(shift, VECTORS)) {
                    add_products(simd, sums, weights, value);
                }
            }
            return;
        }
        let (shifts, last_shifts) = self.shifts.as_chunks::<VECTORS>();
        let (weights, last_weights) = weights.as_chunks::<VECTORS>();
        for (shifts, weights) in shifts.iter().zip(weights) {
            for turn in 0..VECTORS {
                add_products(
                    simd,
                    &mut sums[turn],
                    &weights[turn],
                    load(shifts[turn], 1)[0],
                );
            }
        }
        for (&shift, weights) in last_shifts.iter().zip(last_weights) {
            add_products(simd, &mut sums[0], weights, load(shift, 1)[0]);
        }
    }
}

#[inline(always)]
fn add_products<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f64s; N],
    weights: &[f64; N],
    value: S::f64s,
) {
    for (sum, &weight) in sums.iter_mut().zip(weights) {
        *sum = simd.mul_add_e_f64s(simd.splat_f64s(weight), value, *sum);
    }
}

impl Stencil {
    pub fn new(network: &Network, row: Row, layout: &Layout) -> Result<Self> {
        let (moving, all) = (network.components.of_field(), network.components.count);
        let terms = |between, factor| Terms::new(network, row, between, factor, layout);
        let mut stencil = Self::default();
        if row.live().has(moving) {
            let compliance = network.own_stiffness(row, [moving; 2]).re;
            stencil.pressure = terms([moving..all, 0..moving], -compliance.recip())?;
        }
        if row.moves() {
            stencil.force = [
                terms([0..moving, 0..moving], 1.0)?,
                terms([0..moving, moving..all], 1.0)?,
            ];
        }
        Ok(stencil)
    }

    fn all(&self) -> impl Iterator<Item = &Terms> {
        self.force.iter().chain([&self.pressure])
    }

    pub fn multiplications(&self) -> usize {
        self.all().map(|terms| terms.weights.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        let of = |terms: &Terms| size_of_val(&terms.shifts[..]) + size_of_val(&terms.weights[..]);
        size_of::<Self>() + self.all().map(of).sum::<usize>()
    }
}

/// Some terms, with the field that they read and the place in it of the line's first column.
pub type Input<'a> = (&'a Terms, &'a [f64], usize);

#[inline(always)]
fn fill_block<S: Simd, const OUTPUTS: usize, const APART: bool>(
    simd: S,
    inputs: &[Input],
    column: usize,
    outputs: &mut [&mut [f64]; OUTPUTS],
) {
    let mut sums = [[simd.splat_f64s(0.0); OUTPUTS]; VECTORS];
    for &(terms, field, start) in inputs {
        terms.add::<S, OUTPUTS, APART>(simd, (field, start + column), &mut sums);
    }
    for (component, output) in outputs.iter_mut().enumerate() {
        let (output, _) = S::as_mut_simd_f64s(&mut output[column..][..VECTORS * S::F64_LANES]);
        for (vector, sums) in sums.iter().enumerate() {
            match APART || vector == 0 {
                true => output[vector] = sums[component],
                false => output[0] = simd.add_f64s(output[0], sums[component]),
            }
        }
    }
}

/// Writes the sum of the `inputs` at some `columns` of the `outputs`, and nonsense at a few after those.
#[inline(always)]
pub fn fill<S: Simd, const OUTPUTS: usize>(
    simd: S,
    inputs: &[Input],
    mut columns: Range<usize>,
    outputs: &mut [&mut [f64]; OUTPUTS],
) {
    while columns.len() > 2 * S::F64_LANES {
        fill_block::<S, OUTPUTS, true>(simd, inputs, columns.start, outputs);
        columns.start += VECTORS * S::F64_LANES;
    }
    while !columns.is_empty() {
        fill_block::<S, OUTPUTS, false>(simd, inputs, columns.start, outputs);
        columns.start += S::F64_LANES;
    }
}
