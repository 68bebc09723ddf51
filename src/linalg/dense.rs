//! Dense products, and the partial LU factorisation of one front.
//!
//! faer supplies the sequential kernels. The loops around them are ours, so that they run on our
//! threads, give the same bits on any number of them, and can be cancelled.

use crate::support::error::{Result, error};
use crate::support::simd::add_multiple_with;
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

/// Cuts a matrix into blocks of `rows` rows.
pub fn row_blocks(matrix: MatMut<'_, C64>, rows: usize) -> impl Iterator<Item = MatMut<'_, C64>> + Send {
    let (count, mut rest) = (matrix.nrows().div_ceil(rows), Some(matrix));
    (0..count).filter_map(move |_| {
        let matrix = rest.take()?;
        let at = rows.min(matrix.nrows());
        let (block, after) = matrix.split_at_row_mut(at);
        rest = Some(after);
        Some(block)
    })
}

/// The lines along one axis of a field, as the rows of matrices with at most `group` rows. The axis has `length`
/// nodes, and the axes before it have `inner` together.
pub fn lines_along(
    field: &mut [C64],
    inner: usize,
    length: usize,
    group: usize,
) -> impl Iterator<Item = MatMut<'_, C64>> + Send {
    let slab = length * if inner == 1 { group } else { inner };
    field.chunks_mut(slab).flat_map(move |slab| {
        row_blocks(if inner == 1 { view_mut(slab, length).transpose_mut() } else { view_mut(slab, inner) }, group)
    })
}

pub fn scratch(request: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(request).map_err(|_| error!(OutOfMemory, "out of memory for a factorisation: use fewer nodes"))
}

/// The inverse of the matrix with these entries, column by column.
pub fn inverse(size: usize, entry: impl Fn(usize, usize) -> C64, workers: Workers) -> Result<Vec<C64>> {
    // Eliminating A from [A, I; -I, 0] leaves its inverse.
    let mut front = Front::zeros(size, size)?;
    for j in 0..size {
        (0..size).for_each(|i| front.add(i, j, entry(i, j)));
        front.add(j, size + j, ONE);
        front.add(size + j, j, -ONE);
    }
    let regular = front.eliminate(workers, &|_| workers.checkpoint())?;
    regular
        .then_some(front.update)
        .ok_or_else(|| error!(NotConverged, "the layer's modes are not independent: use a gentler layer"))
}

fn subtract_product(target: MatMut<C64>, left: MatRef<C64>, right: MatRef<C64>) {
    matmul(target, Accum::Add, left, right, -ONE, Par::Seq);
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
        pulp::Arch::new().dispatch(Substitution { front: self, x, forward: true });
    }

    pub fn backward(&self, x: &mut [C64]) {
        pulp::Arch::new().dispatch(Substitution { front: self, x, forward: false });
    }
}

struct Substitution<'a> {
    front: &'a Front,
    x: &'a mut [C64],
    forward: bool,
}

impl pulp::WithSimd for Substitution<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { front, x, forward } = self;
        let columns = front.left.chunks_exact(x.len()).enumerate();
        if forward {
            for (k, column) in columns {
                if k % BLOCK == 0 {
                    (k..front.pivots.min(k + BLOCK)).for_each(|i| x.swap(i, front.swaps[i]));
                }
                let (done, rest) = x.split_at_mut(k + 1);
                add_multiple_with(simd, rest, -done[k], &column[k + 1..]);
            }
            return;
        }
        let (own, border) = x.split_at_mut(front.pivots);
        for (column, value) in front.upper.chunks_exact(front.pivots).zip(&*border) {
            add_multiple_with(simd, own, -value, column);
        }
        for (k, column) in columns.rev() {
            let (rest, done) = own.split_at_mut(k);
            done[0] *= column[k].inv();
            add_multiple_with(simd, rest, -done[0], column);
        }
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
