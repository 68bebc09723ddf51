//! Entries of the network as shifts in a real field.

use super::layout::Layout;
use crate::discretise::network::{Network, Row};
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::{C64, memory};
use pulp::Simd;
use std::ops::Range;

/// So many vectors are summed at once, which hides the latency of a multiplication.
pub const VECTORS: usize = 4;

/// The force on a node is that of the motion and that of the pressure, which follows from the motion.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    MotionToPressure,
    MotionToForce,
    PressureToForce,
}

/// A link with the field that it reads, and the place in that of a line's first column.
pub type Input<'a> = (Link, &'a [f64], usize);

/// One weight for each component that a link writes, and zeros after those.
pub type Weights = [f64; 3];

/// Each value that is loaded serves all components that are written.
#[derive(Default)]
pub struct Terms<T> {
    pub shifts: Vec<isize>,
    /// So many for each shift.
    pub weights: Vec<T>,
}

impl Link {
    pub const ALL: [Self; 3] = [
        Self::MotionToPressure,
        Self::MotionToForce,
        Self::PressureToForce,
    ];

    /// The components that it reads, and those that it writes.
    pub fn components(self, network: &Network) -> [Range<usize>; 2] {
        let (moving, all) = (network.components.of_field(), network.components.count);
        match self {
            Self::MotionToPressure => [0..moving, moving..all],
            Self::MotionToForce => [0..moving, 0..moving],
            Self::PressureToForce => [moving..all, 0..moving],
        }
    }

    /// What multiplies all of a `row`'s entries. A pressure is solved for.
    pub fn scale(self, network: &Network, row: Row) -> f64 {
        let pressure = network.components.of_field();
        match self {
            Self::MotionToPressure if row.live().has(pressure) => {
                -network.own_stiffness(row, [pressure; 2]).re.recip()
            }
            Self::MotionToPressure => 0.0,
            _ => f64::from(row.moves()),
        }
    }

    /// The shift and the weights for each component that is read at an `offset`, of a block with this `entry`
    /// for each pair of components. Those whose weights are all 0 are left out.
    pub fn terms(
        self,
        (network, layout): (&Network, &Layout),
        offset: Index,
        entry: impl Fn([usize; 2]) -> f64,
    ) -> impl Iterator<Item = (isize, Weights)> {
        let [inputs, outputs] = self.components(network);
        let term = move |(rank, input): (usize, usize)| {
            let mut weights = Weights::default();
            weights
                .iter_mut()
                .zip(outputs.clone())
                .for_each(|(weight, output)| *weight = entry([output, input]));
            (layout.shift(offset, rank, inputs.len()), weights)
        };
        self.components(network)[0]
            .clone()
            .enumerate()
            .map(term)
            .filter(|(_, weights)| *weights != [0.0; 3])
    }

    /// The terms of a `row` that belong to no spring.
    pub fn own_terms<'a>(
        self,
        (network, layout): (&'a Network, &'a Layout),
        row: Row<'a>,
    ) -> impl Iterator<Item = (isize, Weights)> + 'a {
        let count = network.components.count;
        let of_diagonal = self.terms((network, layout), [0; 3], move |pair| {
            network.own_stiffness(row, pair).re
        });
        let of_coupling = move |(offset, block): (Index, &'a [C64])| {
            self.terms((network, layout), offset, move |[a, b]| {
                block[a * count + b].re
            })
        };
        of_diagonal.chain(row.couplings().flat_map(of_coupling))
    }
}

impl<T: Copy> Terms<T> {
    pub fn push(&mut self, shift: isize, weights: &[T]) -> Result<()> {
        memory::reserve(&mut self.shifts, 1)?;
        memory::reserve(&mut self.weights, weights.len())?;
        self.shifts.push(shift);
        self.weights.extend(weights);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.shifts.capacity() * size_of::<isize>() + self.weights.capacity() * size_of::<T>()
    }
}

/// So many `vectors` of a `field`, from a `shift` beyond the place `at` on.
#[inline(always)]
pub fn load<S: Simd>(field: &[f64], at: usize, shift: isize, vectors: usize) -> &[S::f64s] {
    S::as_simd_f64s(&field[at.wrapping_add_signed(shift)..][..vectors * S::F64_LANES]).0
}

#[inline(always)]
pub fn add_products<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f64s; N],
    weights: &[f64; N],
    value: S::f64s,
) {
    for (sum, &weight) in sums.iter_mut().zip(weights) {
        *sum = simd.mul_add_e_f64s(simd.splat_f64s(weight), value, *sum);
    }
}
