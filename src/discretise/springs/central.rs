//! The springs of a solid. Each pulls along itself, so a rotation costs nothing anywhere.
//!
//! With the weight `w` and the factor `b` on the spring at the offset `j`, whose unit vector is
//! `e`, a node's share of the energy is
//!
//! ```text
//! 1/4 sum b w (e . du)^2  +  coupling/2 (sum b w j . du)^2 / v,     v = sum b w j^2 / sum w j^2
//! ```
//!
//! The first term is bond-based peridynamics, and the second the dilatation of a state-based linear
//! solid. The same weights serve both, so the body is stable however many bonds break. The second
//! term reaches twice as far as a spring. With the *pressure* `sum b w j . du / v` as a further
//! unknown, suitably scaled, no row does.

use super::{Springs, derivative_orders, multiplicity};
use crate::linalg::components::{Block, Components};
use crate::linalg::small::Symmetric;
use crate::linalg::stencil::Stencil;
use crate::linalg::tensor::Tensor;
use crate::support::error::Result;
use crate::support::shape::{Index, squared_length};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO};
use std::array::from_fn;

pub struct Central {
    pub components: Components,
    pub coupling: f64,
    /// The weights `w j_a^2 / j^2`, whose symbols are the diagonal of the bonds' matrix.
    diagonal: Vec<Springs>,
    /// The weights `w / j^2`, whose symbol's mixed derivatives are the rest of that matrix.
    shortened: Springs,
    /// The pressure's diagonal entry in the bulk, which is as large as the displacement's.
    compliance: f64,
    /// `sum w j^2`.
    moment: f64,
}

/// What a spring with the factor 1 adds to the rows of one of its nodes.
#[derive(Default)]
pub struct SpringBlocks {
    /// The blocks in the columns of that node, and in those of the other.
    pub diagonal: Block,
    pub across: Block,
}

impl Central {
    pub fn new(springs: &Springs, coupling: f64) -> Result<Self> {
        let dim = springs.dim;
        let span = springs.span();
        let weighted = |factor: &dyn Fn(Index) -> f64, grounding: C64| {
            let weight = |j: Index| springs.weights.at(j) * factor(j) / squared_length(j).max(1.0);
            Springs::new(dim, Stencil::new(span, weight)?, grounding)
        };
        let along = |a: usize| weighted(&|j| (j[a] * j[a]) as f64, springs.grounding / dim as f64);
        let sum = |power: i32| -> f64 {
            let weight = |j: Index| springs.weights.at(j).re * multiplicity(span, j);
            let term = |j: Index| weight(j) * squared_length(j).powi(power);
            span.offsets().map(term).sum()
        };
        let mut components = Components::vector(dim);
        if coupling != 0.0 {
            components = components.and_scalar();
        }
        Ok(Self {
            components,
            coupling,
            diagonal: (0..dim).map(along).collect::<Result<_>>()?,
            shortened: weighted(&|_| 1.0, ZERO)?,
            compliance: -(sum(0) / dim as f64).abs().copysign(coupling),
            moment: sum(1),
        })
    }

    /// A solid with no pressure, whose springs need not be central.
    pub fn of_parts(diagonal: Vec<Springs>, shortened: Springs) -> Self {
        Self {
            components: Components::vector(shortened.dim),
            coupling: 0.0,
            diagonal,
            shortened,
            compliance: 0.0,
            moment: 0.0,
        }
    }

    /// What multiplies `w j` between the pressure and the displacement.
    fn leverage(&self) -> f64 {
        self.coupling.abs().sqrt() * self.compliance.abs().sqrt()
    }

    pub fn blocks(&self, offset: Index, weight: C64) -> SpringBlocks {
        let Components { count, directed } = self.components;
        let (square, lever) = (squared_length(offset), weight * self.leverage());
        let j = offset.map(|cells| cells as f64);
        let mut blocks = SpringBlocks::default();
        for [row, column] in self.components.entries() {
            let [at_node, across] = match [row < directed, column < directed] {
                [true, true] => [1.0, -1.0].map(|sign| match row == column {
                    true => sign * self.diagonal[row].weights.at(offset),
                    false => sign * j[row] * j[column] * self.shortened.weights.at(offset),
                }),
                [true, false] => [-lever * j[row]; 2],
                [false, true] => [-1.0, 1.0].map(|sign| sign * lever * j[column]),
                [false, false] => [weight * self.compliance * square / self.moment, ZERO],
            };
            blocks.diagonal[row * count + column] = at_node;
            blocks.across[row * count + column] = across;
        }
        blocks
    }

    /// For each pair of components that makes up the matrix: the springs and the orders of the
    /// derivative that give its symbol, and its sign. The pairs of the pressure with the
    /// displacement stand for the gradient of the weights' symbol.
    fn sources<'a>(
        &'a self,
        springs: &'a Springs,
    ) -> impl Iterator<Item = (&'a Springs, [usize; 3], f64)> {
        let is_needed = |&[row, _]: &[usize; 2]| row < springs.dim;
        let pairs = self.components.pairs().filter(is_needed);
        pairs.map(move |[row, column]| match column {
            _ if column == springs.dim => (springs, derivative_orders(&[row]), 1.0),
            _ if column == row => (&self.diagonal[row], [0; 3], 1.0),
            _ => (&self.shortened, derivative_orders(&[row, column]), -1.0),
        })
    }

    /// The symbol of each pair of components, for a wave with these phases per cell.
    pub fn symbols(&self, springs: &Springs, phases: [f64; 3]) -> Vec<C64> {
        self.sources(springs)
            .map(|(source, orders, sign)| source.derivative(phases, orders) * sign)
            .collect()
    }

    /// The symbol of each pair of components, on the tensor grid of the `phases` along each axis.
    pub fn symbols_on(
        &self,
        springs: &Springs,
        phases: &[Vec<C64>],
        workers: Workers,
    ) -> Result<Vec<Tensor>> {
        self.sources(springs)
            .map(|(source, orders, sign)| source.derivative_on(phases, orders, sign, workers))
            .collect()
    }

    /// The gradient of the weights' symbol, from the `symbols` at one wave. Zero with no pressure.
    #[inline]
    pub fn gradient(&self, symbols: impl Fn(usize) -> C64) -> [C64; 3] {
        let Components { count, directed } = self.components;
        from_fn(|a| match a < directed && directed < count {
            true => symbols(Components::pair([a, directed])),
            false => ZERO,
        })
    }

    /// The matrix by which the operator multiplies a wave, from the `symbols` at that wave.
    #[inline]
    pub fn matrix(&self, symbols: impl Fn(usize) -> C64) -> Symmetric {
        let gradient = self.gradient(&symbols);
        Symmetric::new(self.components.directed, |a, b| {
            symbols(Components::pair([a, b])) + self.coupling * gradient[a] * gradient[b]
        })
    }

    /// Replaces the symbols at one wave by `(matrix - level)^-1`, for each pair of the `wanted`
    /// components. The pressure's entries follow by block elimination (a Schur complement).
    #[inline]
    pub fn respond(&self, values: &mut [C64], wanted: Components, level: C64) {
        let Components { count, directed } = wanted;
        let gradient = self.gradient(|pair| values[pair]);
        let inverse = self.matrix(|pair| values[pair]).less(level).inverse();
        for [row, column] in Components::vector(directed).pairs() {
            values[Components::pair([row, column])] = inverse.entries[row][column];
        }
        if count > directed {
            let lever = gradient.map(|slope| I * slope * (self.leverage() / self.compliance));
            let moved = inverse.times(lever);
            let last = Components::pair([directed; 2]);
            values[last - directed..last].copy_from_slice(&moved[..directed]);
            values[last] =
                self.compliance.recip() - (0..directed).map(|a| lever[a] * moved[a]).sum::<C64>();
        }
    }
}
