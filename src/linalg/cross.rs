//! Adaptive cross approximation: a matrix of low rank from a few of its rows and columns.

use super::vectors::{add_multiple, blockwise};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// The entries at the given places.
pub type Entries<'a> = dyn Fn(&[[usize; 2]]) -> Result<Vec<C64>> + 'a;

/// The matrix is the sum of `factors[0][r] factors[1][r]^T`.
pub type Factors = [Vec<Vec<C64>>; 2];

pub struct Cross<'a> {
    pub sizes: [usize; 2],
    pub entries: &'a Entries<'a>,
    /// Rows and columns whose crossings are watched, so that a part that the pivots never visit is still found.
    pub probes: [Vec<usize>; 2],
    /// The largest error allowed, relative to the largest entry.
    pub tolerance: f64,
    pub most_terms: usize,
}

fn largest(values: &[C64]) -> (usize, f64) {
    let (place, square) = values
        .iter()
        .map(C64::norm_sqr)
        .enumerate()
        .fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
    (place, square.sqrt())
}

impl Cross<'_> {
    /// `None` if the rank is too high.
    pub fn approximate(&self, workers: Workers) -> Result<Option<Factors>> {
        let places: Vec<[usize; 2]> =
            self.probes[0].iter().flat_map(|&i| self.probes[1].iter().map(move |&j| [i, j])).collect();
        let mut watched = (self.entries)(&places)?;
        let (mut factors, first): (Factors, _) = (Default::default(), largest(&watched));
        let (mut scale, mut next) = (first.1, places[first.0][1]);
        while factors[0].len() < self.most_terms {
            let column = self.residual(&factors, 0, next, workers)?;
            let (pivot, size) = largest(&column);
            scale = scale.max(size);
            workers.advance(0.9 * (size / scale).ln() / self.tolerance.ln())?;
            if size > self.tolerance * scale {
                let mut row = self.residual(&factors, 1, pivot, workers)?;
                let inverse = column[pivot].finv();
                row.iter_mut().for_each(|value| *value *= inverse);
                watched.iter_mut().zip(&places).for_each(|(value, &[i, j])| *value -= column[i] * row[j]);
                let own = std::mem::take(&mut row[next]);
                let following = largest(&row).0;
                (row[next], next) = (own, following);
                factors[0].push(column);
                factors[1].push(row);
                continue;
            }
            let (place, worst) = largest(&watched);
            if worst <= 2.0 * self.tolerance * scale {
                return Ok(Some(factors));
            }
            // Its column is about to be examined in full, so this probe has done its work.
            (next, watched[place]) = (places[place][1], C64::default());
        }
        Ok(None)
    }

    /// What the factors leave of a column (`side` 0) or of a row (`side` 1).
    fn residual(&self, factors: &Factors, side: usize, index: usize, workers: Workers) -> Result<Vec<C64>> {
        let mut values = (self.entries)(&memory::collect(
            (0..self.sizes[side]).map(|i| if side == 0 { [i, index] } else { [index, i] }),
        )?)?;
        blockwise(&mut values, workers, |block, range| {
            for (along, across) in factors[side].iter().zip(&factors[1 - side]) {
                add_multiple(block, -across[index], &along[range.clone()]);
            }
        })?;
        Ok(values)
    }
}
