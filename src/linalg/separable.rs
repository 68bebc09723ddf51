//! The inverse of a sum of tridiagonal operators, one along each axis of a box.
//!
//! All axes but one are diagonalised, and what is left is a tridiagonal system for each mode.

use super::dense::{lines_along, row_blocks, view, view_mut};
use super::line::{Line, Modes};
use super::parity::PARITIES;
use crate::grid::Shape;
use crate::support::error::Result;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par};
use std::sync::Arc;

/// Lines that are transformed, or swept, together.
const TRANSFORM_LINES: usize = 192;
const SWEEP_LINES: usize = 256;

/// `sum weight (K - shift M)^-1` over some shifts, for the sum `K` over the axes and the product `M`.
pub struct Separable {
    shape: Shape,
    /// The axis that is not diagonalised, and its operator.
    swept: usize,
    line: Line,
    modes: [Option<Arc<[Modes; 2]>>; 3],
    terms: Vec<Term>,
}

struct Term {
    weight: C64,
    /// For each tridiagonal system, the sum of its eigenvalues less the shift.
    shifted: Vec<C64>,
    inverse_pivots: Vec<C64>,
}

/// The last axis is the quickest to sweep, and the longest is the dearest to diagonalise.
fn swept_axis(shape: Shape) -> usize {
    (0..3).max_by_key(|&a| shape.0[a] * (8 + a)).unwrap_or(0)
}

impl Separable {
    /// The bytes that are held, the most that the set-up holds, and those that each solve borrows.
    pub fn memory_need(shape: Shape, shifts: usize, threads: usize) -> [f64; 3] {
        let sides = (0..3).filter(|&a| a != swept_axis(shape)).map(|a| shape.0[a] as f64);
        let (squares, nodes) = (sides.clone().map(|n| n * n).sum::<f64>(), shape.len() as f64);
        let held = squares + nodes * shifts as f64;
        let blocks = threads as f64 * TRANSFORM_LINES as f64 * sides.fold(0.0, f64::max);
        [held, held + 2.0 * squares, blocks + if shifts > 1 { 2.0 * nodes } else { 0.0 }].map(|count| 16.0 * count)
    }

    /// The multiplications of the set-up and of one solve.
    pub fn work(shape: Shape) -> [f64; 2] {
        let sides = (0..3).filter(|&a| a != swept_axis(shape)).map(|a| shape.0[a] as f64);
        [sides.clone().map(|n| 10.0 * n.powi(3)).sum(), shape.len() as f64 * (sides.sum::<f64>() + 50.0)]
    }

    /// `lines` has a single unit mass for an unused axis. `noise` is the error allowed in an operator.
    pub fn new(lines: [Line; 3], shifts: &[(C64, C64)], noise: f64, workers: Workers) -> Result<Self> {
        let shape = Shape(lines.each_ref().map(|line| line.nodes));
        let (swept, mut modes): (_, [Option<Arc<[Modes; 2]>>; 3]) = (swept_axis(shape), Default::default());
        for a in (0..3).filter(|&a| a != swept && shape.0[a] > 1) {
            modes[a] = (0..a).filter(|&b| lines[b] == lines[a]).find_map(|b| modes[b].clone());
            if modes[a].is_none() {
                let halves = workers.map(2, |i| Modes::new(&lines[a], PARITIES[i], noise, workers.serial()))?;
                modes[a] = halves.try_into().ok().map(Arc::new);
            }
        }
        let values: [Vec<C64>; 3] = modes.each_ref().map(|modes| match modes {
            Some(halves) => halves.iter().flat_map(|half| half.values.iter().copied()).collect(),
            None => Vec::new(),
        });
        let line = lines.into_iter().nth(swept).expect("there are three lines");
        let mut separable = Self { shape, swept, line, modes, terms: Vec::new() };
        for &(shift, weight) in shifts {
            separable.terms.push(separable.term(&values, shift, weight, workers)?);
        }
        Ok(separable)
    }

    fn inner(&self, axis: usize) -> usize {
        self.shape.0[..axis].iter().product()
    }

    /// Runs `work` on blocks of tridiagonal systems, one a row, with the first one's index and its place in a field.
    fn for_systems(
        &self,
        field: &mut [C64],
        workers: Workers,
        work: impl Fn(MatMut<C64>, usize, usize) + Sync,
    ) -> Result<()> {
        let (inner, length) = (self.inner(self.swept), self.line.nodes);
        let lines = inner.div_ceil(2 * workers.threads()).clamp(16, SWEEP_LINES);
        let slabs = field.chunks_mut(inner * length).enumerate();
        let blocks = slabs.flat_map(|(slab, values)| {
            row_blocks(view_mut(values, inner), lines).zip((0..).step_by(lines)).map(move |block| (slab, block))
        });
        workers.for_each(blocks, |(slab, (block, first))| {
            work(block, slab * inner + first, slab * inner * length + first);
            Ok(())
        })
    }

    /// The layer at the start of each line keeps every pivot away from zero, so no rows are swapped.
    fn term(&self, values: &[Vec<C64>; 3], shift: C64, weight: C64, workers: Workers) -> Result<Term> {
        let systems = Shape(std::array::from_fn(|a| if a == self.swept { 1 } else { self.shape.0[a] }));
        let eigenvalue =
            |flat: usize| (0..3).filter_map(|a| values[a].get(systems.node(flat)[a] as usize)).sum::<C64>();
        let shifted = memory::collect((0..systems.len()).map(|flat| eigenvalue(flat) - shift))?;
        let mut inverse_pivots = memory::zeros(self.shape.len())?;
        self.for_systems(&mut inverse_pivots, workers, |mut block, system, _| {
            let mut last = vec![ZERO; block.nrows()];
            vectorised!(for t in 0..self.line.nodes {
                let row = *self.line.row(t);
                for ((pivot, last), &shift) in column(&mut block, t).iter_mut().zip(&mut last).zip(&shifted[system..]) {
                    *last = (row.shifted(1, shift) - row.shifted(0, shift) * row.shifted(0, shift) * *last).inv();
                    *pivot = *last;
                }
            });
        })?;
        Ok(Term { weight, shifted, inverse_pivots })
    }

    /// Replaces a right-hand side with the solution.
    pub fn solve(&self, field: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()> {
        (0..3).try_for_each(|axis| self.transform(axis, field, true, workers))?;
        if let [term] = &self.terms[..] {
            self.sweep(field, term, workers)?;
        } else {
            let (right, part) = memory::scratch(scratch, 2 * field.len())?.split_at_mut(field.len());
            right.copy_from_slice(field);
            field.fill(ZERO);
            for term in &self.terms {
                part.copy_from_slice(right);
                self.sweep(part, term, workers)?;
                super::vectors::add_multiple(field, ONE, part);
            }
        }
        (0..3).try_for_each(|axis| self.transform(axis, field, false, workers))
    }

    fn sweep(
        &self,
        field: &mut [C64],
        Term { weight, shifted, inverse_pivots }: &Term,
        workers: Workers,
    ) -> Result<()> {
        let (inner, length) = (self.inner(self.swept), self.line.nodes);
        self.for_systems(field, workers, |mut block, system, place| {
            if inner == 1 {
                let (values, pivots) = (
                    block.row_mut(0).try_as_row_major_mut().expect("a lone line is contiguous").as_slice_mut(),
                    &inverse_pivots[place..],
                );
                let (coupling, mut last) =
                    (|t: usize, side: usize| pivots[t] * self.line.row(t).shifted(side, shifted[system]), ZERO);
                for (t, value) in values.iter_mut().enumerate() {
                    last = pivots[t] * weight * *value - coupling(t, 0) * last;
                    *value = last;
                }
                for (t, value) in values.iter_mut().enumerate().rev().skip(1) {
                    last = *value - coupling(t, 2) * last;
                    *value = last;
                }
                return;
            }
            let mut last = vec![ZERO; block.nrows()];
            vectorised!(
                for (t, down) in (0..length).map(|t| (t, true)).chain((0..length - 1).rev().map(|t| (t, false))) {
                    let (row, factors) =
                        (*self.line.row(t), inverse_pivots[place + t * inner..].iter().zip(&shifted[system..]));
                    let terms = column(&mut block, t).iter_mut().zip(&mut last).zip(factors);
                    if down {
                        for ((value, last), (pivot, &shift)) in terms {
                            *last = pivot * (weight * *value - row.shifted(0, shift) * *last);
                            *value = *last;
                        }
                    } else {
                        for ((value, last), (pivot, &shift)) in terms {
                            *last = *value - pivot * (row.shifted(2, shift) * *last);
                            *value = *last;
                        }
                    }
                }
            );
        })
    }

    /// To the modes along an axis, even ones first, or back.
    fn transform(&self, axis: usize, field: &mut [C64], to_modes: bool, workers: Workers) -> Result<()> {
        let Some(modes) = &self.modes[axis] else { return Ok(()) };
        let (n, inner) = (self.shape.0[axis], self.inner(axis));
        let count = if inner == 1 { field.len() / n } else { inner };
        let group = count.div_ceil(count.div_ceil(TRANSFORM_LINES).next_multiple_of(2));
        workers.for_each_with(
            lines_along(field, inner, n, group),
            || memory::zeros::<C64>(group * n),
            |buffer, mut lines| {
                let buffer = &mut buffer[..lines.nrows() * n];
                let mut folded =
                    if inner == 1 { view_mut(buffer, n).transpose_mut() } else { view_mut(buffer, lines.nrows()) };
                if to_modes {
                    fold(lines.as_mut(), folded.as_mut(), true);
                }
                let mut start = 0;
                for half in modes.iter() {
                    let size = half.values.len();
                    let (own, other) =
                        (lines.as_mut().subcols_mut(start, size), folded.as_mut().subcols_mut(start, size));
                    let (target, source, matrix) =
                        if to_modes { (own, other, &half.analysis) } else { (other, own, &half.vectors) };
                    matmul(target, Accum::Replace, source.as_ref(), view(matrix, size).transpose(), ONE, Par::Seq);
                    start += size;
                }
                if !to_modes {
                    fold(lines.as_mut(), folded.as_mut(), false);
                }
                Ok(())
            },
        )
    }
}

#[inline(always)]
fn column<'a>(matrix: &'a mut MatMut<C64>, index: usize) -> &'a mut [C64] {
    matrix.as_mut().col_mut(index).try_as_col_major_mut().expect("the columns are contiguous").as_slice_mut()
}

/// Between lines and the sums and differences of their mirror images. Both have the same layout.
fn fold<'a>(lines: MatMut<'a, C64>, folded: MatMut<'a, C64>, forward: bool) {
    let (n, evens) = (lines.ncols(), lines.ncols().div_ceil(2));
    let butterfly = |from: &[C64], to: &mut [C64], other: &[C64], sign: f64| {
        to.iter_mut().zip(from).zip(other).for_each(|((to, a), b)| *to = a + sign * b);
    };
    if lines.row_stride() != 1 {
        let (mut lines, mut folded) = (lines.transpose_mut(), folded.transpose_mut());
        for index in 0..lines.ncols() {
            let ((head, tail), (even, odd)) =
                (column(&mut lines, index).split_at_mut(evens), column(&mut folded, index).split_at_mut(evens));
            if n % 2 == 1 {
                (head[n / 2], even[n / 2]) = if forward { (ZERO, 2.0 * head[n / 2]) } else { (even[n / 2], ZERO) };
            }
            for (((near, far), even), odd) in head.iter_mut().zip(tail.iter_mut().rev()).zip(even).zip(odd) {
                if forward {
                    (*even, *odd) = (*near + *far, *near - *far);
                } else {
                    (*near, *far) = (*even + *odd, *even - *odd);
                }
            }
        }
        return;
    }
    let (from, mut to) = if forward { (lines, folded) } else { (folded, lines) };
    let read =
        |index: usize| from.as_ref().col(index).try_as_col_major().expect("the columns are contiguous").as_slice();
    for k in 0..n / 2 {
        let (inputs, outputs) =
            if forward { ([k, n - 1 - k], [k, evens + k]) } else { ([k, evens + k], [k, n - 1 - k]) };
        for (output, sign) in outputs.into_iter().zip([1.0, -1.0]) {
            butterfly(read(inputs[0]), column(&mut to, output), read(inputs[1]), sign);
        }
    }
    if n % 2 == 1 {
        butterfly(read(n / 2), column(&mut to, n / 2), read(n / 2), f64::from(u8::from(forward)));
    }
}
