//! The equations of a guide: `sum_j A_j u(n + j) = f(n)`, where `u(n)` is the field across it at
//! the node `n` of its axis.
//!
//! A Bloch wave `shape exp(i phase n)` solves the polynomial eigenproblem `T(phase) shape = 0`,
//! with `T(phase) = sum_j A_j exp(i phase j)`. `T'` is the derivative by `i phase`.

use crate::linalg::sparse::OrderedPattern;
use crate::linalg::vectors::{add_multiple, dot, inner, norm};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::ops::Range;
use std::sync::Arc;

/// Newton's method starts with several digits, so it needs no more steps than this.
const MOST_STEPS: usize = 4;
/// A step of more than this share of the phase leads to another wave.
const SAME_PHASE: f64 = 0.1;
/// A step that lengthens the shape by more than this factor has turned it into another wave's.
const SAME_SHAPE: f64 = 1.0001;
/// That wave is a twin, as in a square bar, if its phase is within this share. Any mix of the two
/// then serves.
const TWIN_PHASE: f64 = 1e-3;
/// After a step below this share of the phase, the next would be rounding.
const LAST_STEP: f64 = 1e-8;
/// A wave whose residual is below this share of the matrix is one of the guide's, and no noise.
const GENUINE: f64 = 1e-7;

pub struct Pencil {
    pub ordered: Arc<OrderedPattern>,
    /// The largest `j`.
    pub reach: i64,
    /// For each entry of the pattern, its value in each `A_j`, from `j = -reach` on.
    pub blocks: Vec<C64>,
    /// Its medium or its wavenumber absorbs.
    pub is_lossy: bool,
}

impl PartialEq for Pencil {
    fn eq(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|pencil| &pencil.ordered.pattern);
        self.blocks == other.blocks && own.shape == theirs.shape && own.columns == theirs.columns
    }
}

impl Pencil {
    /// The number of unknowns across the guide.
    pub fn len(&self) -> usize {
        self.ordered.pattern.rows()
    }

    fn entries(&self) -> std::slice::Chunks<'_, C64> {
        self.blocks.chunks(2 * self.reach as usize + 1)
    }

    fn shifts(&self) -> Range<i64> {
        -self.reach..self.reach + 1
    }

    /// About the largest modulus of an entry, for any real phase.
    pub fn size(&self) -> f64 {
        let sum = |blocks: &[C64]| blocks.iter().map(C64::l1_norm).sum();
        self.entries().map(sum).fold(0.0, f64::max)
    }

    /// The entry of `A_j` at a place in the pattern.
    pub fn entry(&self, shift: i64, place: usize) -> C64 {
        self.blocks[place * (2 * self.reach as usize + 1) + (shift + self.reach) as usize]
    }

    /// `exp(i phase j)` for each `j`.
    pub fn factors(&self, phase: C64) -> Vec<C64> {
        self.shifts()
            .map(|shift| (I * phase * shift as f64).exp())
            .collect()
    }

    fn summed(&self, factors: &[C64]) -> Result<Vec<C64>> {
        memory::collect(self.entries().map(|blocks| dot(blocks, factors)))
    }

    /// The entries of `T(phase)`.
    pub fn values(&self, phase: C64) -> Result<Vec<C64>> {
        self.summed(&self.factors(phase))
    }

    /// `T(phase) shape`.
    pub fn residual(&self, phase: C64, shape: &[C64]) -> Result<Vec<C64>> {
        let values = self.values(phase)?;
        self.ordered.pattern.product(|place| values[place], shape)
    }

    /// Whether a wave is one of its own, to many digits.
    pub fn has(&self, phase: C64, shape: &[C64]) -> Result<bool> {
        Ok(norm(&self.residual(phase, shape)?) < GENUINE * self.size() * norm(shape))
    }

    /// `T'(phase) shape`.
    pub fn slope(&self, phase: C64, shape: &[C64]) -> Result<Vec<C64>> {
        let factors = self.factors(phase).into_iter().zip(self.shifts());
        let slopes: Vec<C64> = factors.map(|(factor, j)| factor * j as f64).collect();
        let values = self.summed(&slopes)?;
        self.ordered.pattern.product(|place| values[place], shape)
    }

    /// Refines a wave's phase and shape by Newton's method, which here is nonlinear inverse
    /// iteration: the next shape is a multiple of `T^-1 T' shape`. `None` if it leads to another
    /// wave.
    pub fn refined(
        &self,
        mut phase: C64,
        shape: &[C64],
        workers: Workers,
    ) -> Result<Option<(C64, Vec<C64>)>> {
        let mut shape = memory::copy(shape)?;
        let size = norm(&shape);
        for _ in 0..MOST_STEPS {
            let mut next = self.slope(phase, &shape)?;
            let factors = self.ordered.factor(self.values(phase)?, false, workers)?;
            factors.solve(&mut next, workers)?;
            let scale = size * size / inner(&shape, &next);
            next.iter_mut().for_each(|value| *value *= scale);
            let stays = norm(&next) < SAME_SHAPE * size && scale.norm() < SAME_PHASE * phase.norm();
            if !stays {
                return Ok((scale.norm() < TWIN_PHASE * phase.norm()).then_some((phase, shape)));
            }
            phase += I * scale;
            shape = next;
            if scale.norm() < LAST_STEP * phase.norm() {
                break;
            }
        }
        Ok(Some((phase, shape)))
    }

    /// The nodes whose bonds can cross the plane between -1 and 0.
    pub fn around_plane(&self) -> Range<i64> {
        -self.reach..self.reach
    }

    /// For a `field` at the nodes [`Self::around_plane`], the sum at each of the terms that cross
    /// the plane, with the sign of their direction. A solution that is cut off before the plane has
    /// this as its source.
    pub fn crossing(&self, field: &[Vec<C64>]) -> Result<Vec<Vec<C64>>> {
        let at = |node: i64| {
            let mut sum = memory::zeros(self.len())?;
            let crosses = |shift: &i64| (node < 0) != (node + shift < 0);
            for shift in self.shifts().filter(crosses) {
                let other = &field[(node + shift + self.reach) as usize];
                let entry = |place| self.entry(shift, place);
                let term = self.ordered.pattern.product(entry, other)?;
                add_multiple(&mut sum, (shift.signum() as f64).into(), &term);
            }
            Ok(sum)
        };
        self.around_plane().map(at).collect()
    }

    /// The wave that is its `shape` in the plane, at the nodes [`Self::around_plane`].
    pub fn wave(&self, phase: C64, shape: &[C64]) -> Result<Vec<Vec<C64>>> {
        let at = |node: i64| {
            let factor = (I * phase * (node as f64 + 0.5)).exp();
            memory::collect(shape.iter().map(|value| value * factor))
        };
        self.around_plane().map(at).collect()
    }

    /// The form whose real part, for two equal waves, is their power upwards through the plane.
    pub fn flux(&self, phase: C64, first: &[C64], second: &[C64]) -> Result<C64> {
        let crossing = self.crossing(&self.wave(phase, second)?)?;
        let terms = self.wave(phase, first)?.into_iter().zip(crossing);
        Ok(0.5 * I * terms.fold(ZERO, |sum, (field, force)| sum + inner(&field, &force)))
    }
}
