//! LU factorisation with partial pivoting, in a band whose width varies (envelope storage).

use super::Pattern;
use crate::linalg::vectors::add_multiple;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use smallvec::SmallVec;
use std::ops::Range;

/// A pivot that is exactly zero becomes this share of the largest entry, as rounding might make it.
const LEAST_PIVOT: f64 = 1e-17;

/// The part of a row that is held.
struct BandRow {
    /// The index of the row's diagonal entry among all entries.
    diagonal: usize,
    /// The last row that can have an entry in this row's column.
    last_below: usize,
    /// The last column that the row can reach, once rows have been swapped.
    last_right: usize,
}

pub struct Band {
    rows: Vec<BandRow>,
    entries: usize,
}

pub struct BandFactors {
    /// `L` left of the diagonal, the inverse of the pivot on it, and `U` to its right.
    values: Vec<C64>,
    swaps: Vec<usize>,
}

/// What stands for all later rows, in a solve whose right side and whose wanted values lie in some `rows`.
pub struct Shortcut {
    rows: Range<usize>,
    /// For each later row that the way forward reaches, what it gives to those that the way back reads.
    returns: Vec<C64>,
}

impl Band {
    /// The envelope of a `pattern`. It is wider if it has room to `swap` rows.
    pub fn new(pattern: &Pattern, swap: bool) -> Result<Self> {
        let mut furthest = 0;
        let last = memory::collect((0..pattern.rows()).map(|row| {
            furthest = furthest.max(*pattern.row(row).last().unwrap_or(&row));
            furthest
        }))?;
        let mut rows = memory::with_capacity(last.len())?;
        let mut entries = 0;
        for (row, &last_below) in last.iter().enumerate() {
            let first = last.partition_point(|&column| column < row);
            let last_right = if swap { last[last_below] } else { last_below };
            rows.push(BandRow {
                diagonal: entries + row - first,
                last_below,
                last_right,
            });
            entries += last_right + 1 - first;
        }
        Ok(Self { rows, entries })
    }

    pub fn multiplications(&self) -> f64 {
        let of_row = |(i, row): (usize, &BandRow)| {
            (row.last_below - i + 1) as f64 * (row.last_right - i + 1) as f64
        };
        self.rows.iter().enumerate().map(of_row).sum()
    }

    pub fn bytes(&self) -> f64 {
        COMPLEX_BYTES * self.entries as f64 + (size_of::<usize>() * self.rows.len()) as f64
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The rows below the diagonal that can have an entry in a column.
    #[inline(always)]
    pub fn below(&self, column: usize) -> Range<usize> {
        column + 1..self.rows[column].last_below + 1
    }

    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> usize {
        self.rows[row].diagonal + column - row
    }

    pub fn factor(
        &self,
        pattern: &Pattern,
        entries: &[C64],
        workers: Workers,
    ) -> Result<BandFactors> {
        let mut values: Vec<C64> = memory::zeros(self.entries)?;
        let mut largest = 0.0f64;
        for row in 0..self.rows.len() {
            for (&column, &entry) in pattern.row(row).iter().zip(&entries[pattern.entries(row)]) {
                values[self.place(row, column)] = entry;
                largest = largest.max(entry.l1_norm());
            }
        }
        let mut swaps = memory::with_capacity(self.rows.len())?;
        for (k, row) in self.rows.iter().enumerate() {
            let size = |i: &usize| values[self.place(*i, k)].l1_norm();
            let candidates = (k..row.last_below + 1).rev();
            let best = candidates
                .max_by(|a, b| size(a).total_cmp(&size(b)))
                .unwrap_or(k);
            swaps.push(best);
            for column in (k..row.last_right + 1).filter(|_| best != k) {
                values.swap(self.place(k, column), self.place(best, column));
            }
            if values[row.diagonal] == ZERO {
                values[row.diagonal] = (LEAST_PIVOT * largest).into();
            }
            self.eliminate(k, &mut values);
            workers.checkpoint_at(k)?;
        }
        Ok(BandFactors { values, swaps })
    }

    /// Takes multiples of the row `k` off those below it.
    #[inline]
    fn eliminate(&self, k: usize, values: &mut [C64]) {
        let row = &self.rows[k];
        let width = row.last_right - k;
        let end = row.diagonal + width + 1;
        let (above, below) = values.split_at_mut(end);
        let inverse = above[row.diagonal].inv();
        above[row.diagonal] = inverse;
        let upper = &above[row.diagonal + 1..];
        for i in k + 1..row.last_below + 1 {
            let target = &mut below[self.place(i, k) - end..][..width + 1];
            let factor = target[0] * inverse;
            target[0] = factor;
            for (value, upper) in target[1..].iter_mut().zip(upper) {
                *value -= factor * upper;
            }
        }
    }

    fn forward(
        &self,
        BandFactors { values, swaps }: &BandFactors,
        rows: Range<usize>,
        x: &mut [C64],
    ) {
        for k in rows {
            x.swap(k, swaps[k]);
            let pivot = x[k];
            for i in self.below(k).filter(|_| pivot != ZERO) {
                x[i] -= values[self.place(i, k)] * pivot;
            }
        }
    }

    fn backward(
        &self,
        BandFactors { values, .. }: &BandFactors,
        rows: Range<usize>,
        x: &mut [C64],
    ) {
        for (k, row) in rows.clone().zip(&self.rows[rows]).rev() {
            let known = &x[k + 1..row.last_right + 1];
            let upper = &values[row.diagonal + 1..][..known.len()];
            // The value that was found last comes last, so the sum need not wait for it.
            let sum: C64 = upper.iter().zip(known).rev().map(|(u, x)| u * x).sum();
            x[k] = (x[k] - sum) * values[row.diagonal];
        }
    }

    pub fn solve(&self, factors: &BandFactors, x: &mut [C64]) {
        self.forward(factors, 0..self.len(), x);
        self.backward(factors, 0..self.len(), x);
    }

    /// The rows from the `end` on that those before it write to on the way forward, and read on the way back.
    fn beyond(&self, end: usize) -> [Range<usize>; 2] {
        let last = &self.rows[end - 1];
        [last.last_below, last.last_right].map(|last| end..last + 1)
    }

    pub fn shortcut(&self, factors: &BandFactors, rows: Range<usize>) -> Result<Shortcut> {
        let [written, read] = self.beyond(rows.end);
        let mut returns = memory::with_capacity(written.len() * read.len())?;
        let mut x = memory::zeros(self.len())?;
        for row in written {
            x.fill(ZERO);
            x[row] = ONE;
            self.forward(factors, rows.end..self.len(), &mut x);
            self.backward(factors, rows.end..self.len(), &mut x);
            returns.extend(&x[read.clone()]);
        }
        Ok(Shortcut { rows, returns })
    }

    /// Like [`solve`](Self::solve), on the rows of a `shortcut` alone. All others of `x` must be 0.
    pub fn solve_within(&self, factors: &BandFactors, shortcut: &Shortcut, x: &mut [C64]) {
        let Range { start, end } = shortcut.rows;
        let first = self.rows.partition_point(|row| row.last_below < start);
        self.forward(factors, first..end, x);
        let [written, read] = self.beyond(end);
        let pending: SmallVec<[C64; 32]> = x[written].iter_mut().map(std::mem::take).collect();
        for (value, column) in pending
            .into_iter()
            .zip(shortcut.returns.chunks(read.len().max(1)))
        {
            add_multiple(&mut x[read.clone()], value, column);
        }
        self.backward(factors, start..end, x);
    }
}
