//! The lattice method's stencil: springs from each node to the nodes around it,
//!
//! ```text
//! (L u)_n = grounding u_n + sum over j of w_j (u_n - u_(n+j))
//! ```
//!
//! The weights are [`sampled`] from a callback so that its symbol stays as it is, or are [`fitted`]
//! to the symbol so that each keeps the kernel's sign. Those of a solid are [`central`], and those
//! of a local kernel [`compact`].

pub mod central;
pub mod compact;
pub mod cutoff;
pub mod fitted;
mod pockets;
pub mod sampled;
pub mod slowness;
pub mod target;

use crate::linalg::components::{Block, Components};
use crate::linalg::stencil::{Span, Stencil};
use crate::linalg::tensor::Tensor;
use crate::linalg::vectors::{blockwise, inner};
use crate::model::kernel::closed_form::exp_m1;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use crate::support::{C64, I, ONE, ZERO, memory};
use central::{Central, SpringBlocks};
use std::array::from_fn;
use std::iter::successors;

pub struct Springs {
    pub dim: usize,
    /// The weights `w_j`, with zero at the centre.
    pub weights: Stencil,
    /// The integral of the kernel beyond the springs, over which any wave averages to zero.
    pub grounding: C64,
    /// The symbol is the sum of these, each times one `factor` for each axis.
    terms: Tensor,
    /// The data of a solid. The symbol is then only the trace of the bonds' matrix.
    pub central: Option<Box<Central>>,
    /// Present if they come from an element.
    pub moduli: Option<compact::ElementModuli>,
}

/// The symbol at some phases, with its derivatives by them.
pub struct Jet {
    pub value: C64,
    pub gradient: [C64; 3],
    pub hessian: [[C64; 3]; 3],
}

/// How many offsets one that a `span` holds stands for, with its mirror images.
pub fn multiplicity(span: Span, offset: Index) -> f64 {
    offset.iter().map(|&cells| span.images(cells)).product()
}

/// The order along each axis of the derivative along these `axes`.
fn derivative_orders(axes: &[usize]) -> [usize; 3] {
    from_fn(|a| axes.iter().filter(|&&axis| axis == a).count())
}

/// `exp(i phase cells) - 1` and `exp(-i phase cells) - 1`, for each number of cells from 1 on.
///
/// With 1 taken off, the symbol of a long wave is no difference of large terms.
fn waves_less_one(phase: C64) -> impl Iterator<Item = [C64; 2]> {
    let first = [I, -I].map(|sign| exp_m1(sign * phase));
    successors(Some(first), move |last| {
        Some(from_fn(|i| last[i] + first[i] + last[i] * first[i]))
    })
}

/// The derivative by the phase of `forth = exp(i phase cells) - 1`, or for even weights that of
/// its mean with `back`, which is `cos(phase cells) - 1`.
fn factor(is_even: bool, [forth, back]: [C64; 2], cells: f64, order: usize) -> C64 {
    let rate = I * cells;
    match (is_even, order) {
        // The mean itself would cancel, and this product equals it.
        (true, 0) => -0.5 * forth * back,
        (true, 1) => 0.5 * rate * (forth - back),
        (true, _) => rate * rate * (1.0 - 0.5 * forth * back),
        (false, 0) => forth,
        (false, _) => rate.powu(order as u32) * (1.0 + forth),
    }
}

impl Springs {
    pub fn new(dim: usize, mut weights: Stencil, grounding: C64) -> Result<Self> {
        let span = weights.span;
        let centre = span.shape().flat(span.first().map(|c| -c));
        weights.tensor.values[centre] = ZERO;
        let term = |offset: Index| -weights.at(offset) * multiplicity(span, offset);
        let mut terms = Stencil::new(span, term)?.tensor;
        // Each wave is its factor plus 1, and those ones are collected at the offset 0.
        for axis in 0..dim {
            let stride = terms.stride(axis) as i64;
            for (place, offset) in span.offsets().enumerate() {
                if offset[axis] != 0 {
                    let term = terms.values[place];
                    terms.values[(place as i64 - stride * offset[axis]) as usize] += term;
                }
            }
        }
        terms.values[centre] = grounding;
        Ok(Self {
            dim,
            weights,
            grounding,
            terms,
            central: None,
            moduli: None,
        })
    }

    /// These weights as those of a solid, with this `coupling` of its dilatation.
    pub fn for_solid(mut self, coupling: f64) -> Result<Self> {
        self.central = Some(Box::new(Central::new(&self, coupling)?));
        Ok(self)
    }

    /// The unknowns at each node.
    pub fn components(&self) -> Components {
        let central = self.central.as_ref();
        central.map_or(Components::SCALAR, |central| central.components)
    }

    /// The offsets of the springs that are present.
    pub fn offsets(&self) -> impl Iterator<Item = Index> + '_ {
        let all = Span {
            is_even: false,
            ..self.span()
        };
        all.offsets()
            .filter(|&offset| self.weights.at(offset) != ZERO)
    }

    pub fn blocks(&self, offset: Index) -> SpringBlocks {
        let weight = self.weights.at(offset);
        let single =
            |value: C64| -> Block { from_fn(|place| if place == 0 { value } else { ZERO }) };
        match &self.central {
            Some(central) => central.blocks(offset, weight),
            None => SpringBlocks {
                diagonal: single(weight),
                across: single(-weight),
            },
        }
    }

    pub fn span(&self) -> Span {
        self.weights.span
    }

    /// The `factor` for each offset that is held along an axis. For the offset 0 it is 1.
    fn fill_factors(&self, axis: usize, phase: C64, order: usize, row: &mut [C64]) {
        let span = self.span();
        let (negative, rest) = row.split_at_mut(span.first()[axis].unsigned_abs() as usize);
        rest[0] = if order == 0 { ONE } else { ZERO };
        let mut opposite = negative.iter_mut().rev();
        let waves = waves_less_one(phase).zip(1..);
        for (value, ([forth, back], cells)) in rest[1..].iter_mut().zip(waves) {
            *value = factor(span.is_even, [forth, back], f64::from(cells), order);
            if let Some(value) = opposite.next() {
                *value = factor(false, [back, forth], -f64::from(cells), order);
            }
        }
    }

    /// The symbol on the tensor grid of the `phases` along each axis, by sum factorisation.
    pub fn symbol_on(&self, phases: &[Vec<C64>], workers: Workers) -> Result<Tensor> {
        self.derivative_on(phases, [0; 3], 1.0, workers)
    }

    /// `factor` times the symbol's derivative of these `orders`, on such a tensor grid.
    fn derivative_on(
        &self,
        phases: &[Vec<C64>],
        orders: [usize; 3],
        factor: f64,
        workers: Workers,
    ) -> Result<Tensor> {
        let along = |terms: Tensor, axis: usize| {
            let fill_row = |i: usize, row: &mut [C64]| {
                self.fill_factors(axis, phases[axis][i], orders[axis], row)
            };
            terms.along(axis, phases[axis].len(), fill_row, workers)
        };
        let terms = Tensor {
            shape: self.terms.shape,
            values: memory::collect(self.terms.values.iter().map(|term| term * factor))?,
        };
        (0..self.dim).rev().try_fold(terms, along)
    }

    /// Sums the lines of `terms` along an axis, which is their first.
    fn summed(&self, terms: &[C64], axis: usize, phase: C64, order: usize) -> Vec<C64> {
        let mut conjugates = vec![ZERO; self.terms.shape.0[axis]];
        self.fill_factors(axis, phase, order, &mut conjugates);
        conjugates.iter_mut().for_each(|c| *c = c.conj());
        let lines = terms.chunks(conjugates.len());
        lines.map(|line| inner(&conjugates, line)).collect()
    }

    /// The eigenvalue for a wave with these phases in a cell.
    pub fn symbol(&self, phases: [f64; 3]) -> C64 {
        self.derivative(phases, [0; 3])
    }

    fn derivative(&self, phases: [f64; 3], orders: [usize; 3]) -> C64 {
        let lines = self.summed(&self.terms.values, 0, phases[0].into(), orders[0]);
        let planes = self.summed(&lines, 1, phases[1].into(), orders[1]);
        self.summed(&planes, 2, phases[2].into(), orders[2])[0]
    }

    /// Those of the softest and the stiffest wave with these phases, which for a scalar are one.
    fn extremes(&self, phases: [f64; 3]) -> [C64; 2] {
        let Some(central) = &self.central else {
            return [self.symbol(phases); 2];
        };
        let symbols = central.symbols(self, phases);
        let mut eigenvalues = central.matrix(|pair| symbols[pair]).eigenvalues();
        let softest = eigenvalues.next().unwrap_or_default();
        [softest, eigenvalues.last().unwrap_or(softest)]
    }

    pub fn softest(&self, phases: [f64; 3]) -> C64 {
        self.extremes(phases)[0]
    }

    pub fn stiffest(&self, phases: [f64; 3]) -> f64 {
        self.extremes(phases)[1].re
    }

    /// The softest wave's eigenvalue on the tensor grid of the `phases` along each axis.
    pub fn softest_on(&self, phases: &[Vec<C64>], workers: Workers) -> Result<Vec<C64>> {
        let Some(central) = &self.central else {
            return Ok(self.symbol_on(phases, workers)?.values);
        };
        let symbols = central.symbols_on(self, phases, workers)?;
        let mut softest = memory::zeros(symbols[0].values.len())?;
        blockwise(&mut softest, workers, |block, places| {
            for (value, place) in block.iter_mut().zip(places) {
                let matrix = central.matrix(|pair| symbols[pair].values[place]);
                *value = matrix.eigenvalues().next().unwrap_or_default();
            }
        })?;
        Ok(softest)
    }

    pub fn jet(&self, phases: [C64; 3]) -> Jet {
        let lines = [0, 1, 2].map(|order| self.summed(&self.terms.values, 0, phases[0], order));
        let derivative = |axes: &[usize]| {
            let [x, y, z] = derivative_orders(axes);
            let planes = self.summed(&lines[x], 1, phases[1], y);
            self.summed(&planes, 2, phases[2], z)[0]
        };
        Jet {
            value: derivative(&[]),
            gradient: from_fn(|a| derivative(&[a])),
            hessian: from_fn(|a| from_fn(|b| derivative(&[a, b]))),
        }
    }

    /// The phase at which a wave along the unit vector `direction` has this `level`, by Newton's
    /// method from a `guess` that is close to it.
    pub fn root_along(&self, direction: [f64; 3], guess: C64, level: C64) -> Option<C64> {
        let mut phase = guess;
        for _ in 0..30 {
            let jet = self.jet(direction.map(|c| c * phase));
            let slope: C64 = (0..3).map(|a| jet.gradient[a] * direction[a]).sum();
            let step = (jet.value - level) / slope;
            phase -= step;
            // The next step would be about the square of this one, and so lost in rounding.
            if step.norm() < 1e-9 * phase.norm() {
                return Some(phase);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{assert_close, random_vector};
    use crate::support::workers::Team;

    fn random_springs(is_even: bool) -> Springs {
        let span = Span {
            reach: [3, 1, 2],
            is_even,
        };
        let values = random_vector(span.shape().len());
        let value = |offset: Index| values[span.place(offset).unwrap()];
        let weights = Stencil::new(span, |offset| value(offset) + value(offset.map(|c| -c)));
        Springs::new(3, weights.unwrap(), ZERO).unwrap()
    }

    /// The derivative of the symbol along the `axes`.
    fn plain_sum(springs: &Springs, phases: [C64; 3], axes: &[usize]) -> C64 {
        let term = |offset: Index| {
            let angle: C64 = (0..3).map(|a| phases[a] * offset[a] as f64).sum();
            let shape = match *axes {
                [] => 2.0 * (0.5 * angle).sin().powu(2),
                [a] => angle.sin() * offset[a] as f64,
                _ => angle.cos() * (offset[axes[0]] * offset[axes[1]]) as f64,
            };
            springs.weights.at(offset) * shape
        };
        Span::cube(3, 3, false).offsets().map(term).sum()
    }

    #[test]
    fn every_form_of_the_symbol_equals_the_plain_sum_also_for_long_waves() {
        for (is_even, size) in [(true, 1.0), (false, 1.0), (true, 1e-7), (false, 1e-5)] {
            let springs = random_springs(is_even);
            let phases = [(0.3, -0.1), (-1.1, 0.2), (2.0, 0.0)].map(|(x, y)| C64::new(x, y) * size);
            let jet = springs.jet(phases);
            let lists = phases.map(|phase| vec![ZERO, phase]);
            let tensor = springs.symbol_on(&lists, Team::new(1, None).workers());
            let found = [jet.value, tensor.unwrap().values[7]];
            assert_close(&found, &[plain_sum(&springs, phases, &[]); 2], 1e-9);
            for a in 0..3 {
                let slope = plain_sum(&springs, phases, &[a]);
                assert_close(&[jet.gradient[a]], &[slope], 1e-9);
                let row = [0, 1, 2].map(|b| plain_sum(&springs, phases, &[a, b]));
                assert_close(&jet.hessian[a], &row, 1e-9);
            }
            let real = phases.map(|phase| phase.re);
            let expected = plain_sum(&springs, real.map(C64::from), &[]);
            assert_close(&[springs.symbol(real)], &[expected], 1e-9);
        }
    }
}
