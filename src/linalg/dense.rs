//! Dense products, and the partial LU factorisation of one front.
//!
//! faer supplies the sequential kernels. The loops around them are ours, so that they run on our
//! threads, give the same bits on any number of them, and can be cancelled.

use crate::support::error::{Result, error};
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

const BLOCK: usize = 128;
const COLUMNS_A_TASK: usize = 192;

/// A column-major matrix with `rows` rows.
pub fn view(values: &[C64], rows: usize) -> MatRef<'_, C64> {
    MatRef::from_column_major_slice(values, rows, values.len().checked_div(rows).unwrap_or(0))
}

pub fn view_mut(values: &mut [C64], rows: usize) -> MatMut<'_, C64> {
    let columns = values.len().checked_div(rows).unwrap_or(0);
    MatMut::from_column_major_slice_mut(values, rows, columns)
}

pub fn scratch(request: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(request).map_err(|_| error!(OutOfMemory, "out of memory for a factorisation: use fewer nodes"))
}

fn subtract_product(target: MatMut<C64>, left: MatRef<C64>, right: MatRef<C64>) {
    matmul(target, Accum::Add, left, right, -ONE, Par::Seq);
}

#[inline(always)]
fn subtract_multiple(target: &mut [C64], column: &[C64], factor: C64) {
    for (target, entry) in target.iter_mut().zip(column) {
        *target -= entry * factor;
    }
}

/// A square matrix whose first `pivots` unknowns are to be eliminated, leaving the `border`.
pub struct Front {
    pub pivots: usize,
    pub border: usize,
    /// The pivot columns.
    left: Vec<C64>,
    /// The pivot rows of the border columns.
    upper: Vec<C64>,
    /// The border block, which becomes the Schur complement.
    pub update: Vec<C64>,
    swaps: Vec<usize>,
}

impl Front {
    pub fn zeros(pivots: usize, border: usize) -> Result<Self> {
        let [left, upper, update] = [(pivots + border) * pivots, pivots * border, border * border].map(memory::zeros);
        Ok(Self { pivots, border, left: left?, upper: upper?, update: update?, swaps: memory::with_capacity(pivots)? })
    }

    /// One column, split after the pivot rows.
    #[inline]
    pub fn column(&mut self, column: usize) -> (&mut [C64], &mut [C64]) {
        let (p, b) = (self.pivots, self.border);
        match column.checked_sub(p) {
            None => self.left[column * (p + b)..][..p + b].split_at_mut(p),
            Some(column) => (&mut self.upper[column * p..][..p], &mut self.update[column * b..][..b]),
        }
    }

    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: C64) {
        let (top, bottom) = self.column(column);
        *if row < top.len() { &mut top[row] } else { &mut bottom[row - top.len()] } += value;
    }

    /// Moves a singular pivot block off its singularity. Iterative refinement takes the change back.
    pub fn perturb(&mut self) {
        for i in 0..self.pivots {
            let (top, bottom) = self.column(i);
            let size = top.iter().chain(&*bottom).map(|entry| entry.norm()).fold(0.0, f64::max);
            top[i] += C64::new(0.0, -1e-8 * size);
        }
    }

    /// Eliminates the pivots, swapping rows among them only. Returns whether all were usable.
    /// `report` receives the multiplications done since its last call.
    pub fn eliminate(&mut self, workers: Workers, report: &dyn Fn(f64) -> Result<()>) -> Result<bool> {
        let (p, b, rows) = (self.pivots, self.border, self.pivots + self.border);
        for k in (0..p).step_by(BLOCK) {
            let width = BLOCK.min(p - k);
            let (panel, later) = self.left[k * rows..].split_at_mut(width * rows);
            let (mut candidates, mut below) = view_mut(panel, rows).subrows_mut(k, rows - k).split_at_row_mut(p - k);
            self.swaps.extend(factor_panel(candidates.rb_mut())?.into_iter().map(|row| row + k));
            let sizes = (0..width).map(|i| candidates[(i, i)].l1_norm());
            let largest = sizes.clone().fold(0.0, f64::max);
            if !sizes.into_iter().all(|size| size > 1e-14 * largest && size.is_finite()) {
                return Ok(false);
            }
            let (diagonal, lower) = candidates.rb().split_at_row(width);
            solve_lower_triangular_in_place(diagonal.transpose(), below.rb_mut().transpose_mut(), Par::Seq);
            let (below, swaps) = (below.rb(), &self.swaps[k..]);
            let in_left =
                later.chunks_mut(COLUMNS_A_TASK * rows).map(|columns| view_mut(columns, rows).split_at_row_mut(p));
            let in_border =
                self.upper.chunks_mut(COLUMNS_A_TASK * p).zip(self.update.chunks_mut(COLUMNS_A_TASK * b.max(1)));
            let in_border = in_border.map(|(top, bottom)| (view_mut(top, p), view_mut(bottom, b)));
            workers.for_each(in_left.chain(in_border), |(mut top, bottom)| {
                for mut column in top.rb_mut().col_iter_mut() {
                    for (i, &other) in swaps.iter().enumerate().filter(|&(i, &other)| other != k + i) {
                        (column[k + i], column[other]) = (column[other], column[k + i]);
                    }
                }
                let (mut head, rest) = top.subrows_mut(k, p - k).split_at_row_mut(width);
                solve_unit_lower_triangular_in_place(diagonal, head.rb_mut(), Par::Seq);
                subtract_product(rest, lower, head.rb());
                subtract_product(bottom, below, head.rb());
                Ok(())
            })?;
            report(width as f64 * ((rows - k) as f64 - 0.5 * width as f64).powi(2))?;
        }
        Ok(true)
    }

    /// Forward substitution on the pivots' and then the border's values.
    pub fn forward(&self, x: &mut [C64]) {
        vectorised!(for (k, column) in self.left.chunks_exact(x.len()).enumerate() {
            if k % BLOCK == 0 {
                (k..self.pivots.min(k + BLOCK)).for_each(|i| x.swap(i, self.swaps[i]));
            }
            let (done, rest) = x.split_at_mut(k + 1);
            subtract_multiple(rest, &column[k + 1..], done[k]);
        });
    }

    pub fn backward(&self, x: &mut [C64]) {
        let rows = x.len();
        let (own, border) = x.split_at_mut(self.pivots);
        vectorised!({
            for (column, &value) in self.upper.chunks_exact(self.pivots).zip(&*border) {
                subtract_multiple(own, column, value);
            }
            for (k, column) in self.left.chunks_exact(rows).enumerate().rev() {
                let (rest, done) = own.split_at_mut(k);
                done[0] = done[0].fdiv(column[k]);
                subtract_multiple(rest, column, done[0]);
            }
        });
    }
}

/// LU of a tall panel. Returns the row that each leading row was swapped with, in order.
fn factor_panel(panel: MatMut<C64>) -> Result<Vec<usize>> {
    let (rows, width) = panel.shape();
    let (mut order, mut place): (Vec<usize>, Vec<usize>) = (memory::zeros(rows)?, memory::zeros(rows)?);
    let mut buffer = scratch(lu_in_place_scratch::<usize, C64>(rows, width, Par::Seq, Default::default()))?;
    lu_in_place(panel, &mut order, &mut place, Par::Seq, MemStack::new(&mut buffer), Default::default());
    let mut swaps: Vec<usize> = Vec::with_capacity(width);
    for (i, &original) in order.iter().enumerate().take(width) {
        // A row that an earlier swap displaced went where that swap's partner was.
        let mut row = original;
        while row < i {
            row = swaps[row];
        }
        swaps.push(row);
    }
    Ok(swaps)
}
