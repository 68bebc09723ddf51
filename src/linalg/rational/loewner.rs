//! The poles of a matrix function `H`, with their multiplicities, from its values at two sets of
//! points.
//!
//! With `a` from the left set and `b` from the right one, the blocks `(H(a) - H(b)) / (a - b)` form
//! the Loewner matrix, and the same for `z H(z)` form the shifted one. The poles are the
//! eigenvalues of that pencil, once the directions that hold only noise are left out.

use crate::linalg::dense::{self, Eigenpairs, Singular};
use crate::linalg::vectors::{add_multiple, inner, norm};
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// The singular value this far down the list tells what is left unexplained.
const PLACE_OF_FLOOR: f64 = 0.85;
/// Directions count as noise up to this many times that, and always below this share of the first.
const ABOVE_FLOOR: f64 = 3.0;
const LEAST_NOISE: f64 = 1e-10;
/// The Loewner matrix, its left vectors, and the decomposition's own copies take at most this many
/// times its size. Then come this many square matrices with a row for each of its columns.
const TALL_MATRICES: usize = 4;
const SQUARE_MATRICES: usize = 6;
/// With up to this many columns it is decomposed in a fraction of a second, so cancelling can wait.
const QUICK_COLUMNS: usize = 400;

/// `H` at one point, column by column.
pub struct Snapshot<'a> {
    pub point: C64,
    pub columns: Vec<&'a [C64]>,
}

pub struct Pole {
    pub place: C64,
    /// A factor for each column of each right snapshot. Their sum is the pole's own vector.
    pub mixture: Vec<C64>,
    /// Its part of the Loewner matrix, over the noise.
    pub loudness: f64,
}

pub struct Poles {
    pub found: Vec<Pole>,
    /// About the share of the data that they do not explain.
    pub floor: f64,
}

/// The rows or the columns of the Loewner matrix.
fn rows(left: &[Snapshot]) -> usize {
    left.len() * left[0].columns[0].len()
}

fn columns(right: &[Snapshot]) -> usize {
    right.len() * right[0].columns.len()
}

/// The most bytes that [`poles`] takes.
pub fn memory_of_poles(left: &[Snapshot], right: &[Snapshot]) -> f64 {
    let columns = columns(right);
    COMPLEX_BYTES * (columns * (TALL_MATRICES * rows(left) + SQUARE_MATRICES * columns)) as f64
}

/// The Loewner matrix of `factor(z) H(z)`.
fn quotients(
    left: &[Snapshot],
    right: &[Snapshot],
    factor: impl Fn(C64) -> C64,
) -> Result<Vec<C64>> {
    let mut matrix = memory::with_capacity(rows(left) * columns(right))?;
    for b in right {
        for (index, column) in b.columns.iter().enumerate() {
            for a in left {
                let [of_a, of_b] = [a, b].map(|own| factor(own.point) / (a.point - b.point));
                let pairs = a.columns[index].iter().zip(*column);
                matrix.extend(pairs.map(|(at_a, at_b)| of_a * at_a - of_b * at_b));
            }
        }
    }
    Ok(matrix)
}

/// `matrix` times `factors`.
fn product(matrix: &[C64], rows: usize, factors: impl Iterator<Item = C64>) -> Result<Vec<C64>> {
    let mut sum = memory::zeros(rows)?;
    for (column, factor) in matrix.chunks(rows).zip(factors) {
        add_multiple(&mut sum, factor, column);
    }
    Ok(sum)
}

/// The points should be of about unit size, and the `left` snapshots must have at least as many
/// rows in all as the `right` ones have columns.
pub fn poles(left: &[Snapshot], right: &[Snapshot], workers: Workers) -> Result<Poles> {
    let rows = rows(left);
    let columns = columns(right);
    let matrix = quotients(left, right, |_| 1.0.into())?;
    let decompose = move || Singular::of(&matrix, rows);
    let plain = match columns {
        0..=QUICK_COLUMNS => decompose()?,
        _ => workers.abandonable(decompose)?,
    };
    let shifted = quotients(left, right, |z| z)?;
    let largest = plain.values[0].max(f64::MIN_POSITIVE);
    let floor = plain.values[(PLACE_OF_FLOOR * columns as f64) as usize] / largest;
    let noise = largest * LEAST_NOISE.max(ABOVE_FLOOR * floor);
    let rank = plain.values.partition_point(|&value| value > noise);

    let mut projected = memory::with_capacity(rank * rank)?;
    for (vector, value) in plain.right.chunks(columns).zip(&plain.values).take(rank) {
        let image = product(&shifted, rows, vector.iter().map(|own| own / value))?;
        projected.extend(
            plain
                .left
                .chunks(rows)
                .take(rank)
                .map(|unit| inner(unit, &image)),
        );
        workers.checkpoint()?;
    }
    let failure = Poles {
        found: Vec::new(),
        floor: 1.0,
    };
    let Some(Eigenpairs { values, vectors }) = Eigenpairs::of(projected, rank, workers)? else {
        return Ok(failure);
    };
    let Some(inverse) =
        dense::quotient(rank, dense::identity, |i, j| vectors[i + rank * j], workers)?
    else {
        return Ok(failure);
    };
    let pole = |index: usize| {
        let vector = &vectors[rank * index..][..rank];
        let factors = vector
            .iter()
            .zip(&plain.values)
            .map(|(own, value)| own / value);
        let row: Vec<C64> = (0..rank)
            .map(|j| inverse[index + rank * j] * plain.values[j])
            .collect();
        Ok(Pole {
            place: values[index],
            mixture: product(&plain.right, columns, factors)?,
            loudness: norm(vector) * norm(&row) / noise,
        })
    };
    Ok(Poles {
        found: (0..rank).map(pole).collect::<Result<_>>()?,
        floor,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::random_vector;
    use crate::support::workers::Team;

    #[test]
    fn a_double_pole_is_found_twice_beside_an_entire_function() -> Result<()> {
        let places = [
            C64::new(0.3, -0.2),
            C64::new(0.3, -0.2),
            C64::new(-0.6, -0.01),
        ];
        let random = random_vector(64);
        let column = |z: C64, source: usize| -> Vec<C64> {
            let entry = |row: usize| {
                let term =
                    |p: usize| random[8 * p + row] * random[30 + 3 * p + source] / (z - places[p]);
                (0..3).map(term).sum::<C64>() + random[40 + row + 8 * source] * z.exp()
            };
            (0..8).map(entry).collect()
        };
        let points: Vec<C64> = (0..17)
            .map(|i| C64::new((0.19 * f64::from(i)).cos(), 0.1))
            .collect();
        let values: Vec<[Vec<C64>; 3]> = points
            .iter()
            .map(|&z| [0, 1, 2].map(|own| column(z, own)))
            .collect();
        let [left, right] = [true, false].map(|is_left| {
            let own = (0..17).filter(|i| (i % 3 == 1) == is_left);
            let snapshot = |i: usize| Snapshot {
                point: points[i],
                columns: values[i].iter().map(Vec::as_slice).collect(),
            };
            own.map(snapshot).collect::<Vec<_>>()
        });
        let found = poles(&left, &right, Team::new(1, None).workers())?.found;
        let near = |place: C64, radius: f64| {
            found
                .iter()
                .filter(|own| (own.place - place).norm() < radius)
                .count()
        };
        assert_eq!(
            [
                near(places[0], 1e-7),
                near(places[2], 1e-7),
                near(0.0.into(), 1.5)
            ],
            [2, 1, 3]
        );
        Ok(())
    }
}
