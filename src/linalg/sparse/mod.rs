//! LU factorisations of many matrices that share a pattern, whose unknowns are the nodes of a box.
//!
//! A narrow pattern is eliminated as a [`band`], and any other by nested dissection, in a [`tree`].
//! A [`Group`] of them is solved at once.

mod band;
mod group;
mod lockstep;
mod tree;

pub use band::Shortcut;
pub use group::Group;
pub use lockstep::LANES;

use super::dissection::LEAF_NODES;
use super::multifrontal::{Factors, WORK_PER_FRONT};
use super::vectors::{add_multiple, norm};
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use band::{Band, BandFactors};
use std::ops::Range;
use std::sync::Arc;
use tree::{Separators, SparseTree};

/// The time of a multiplication in a band, over that of one in a matrix product.
pub const BAND_SLOWNESS: f64 = 8.0;
/// Fronts swap few rows, so iterative refinement runs until the residual is this share of its
/// terms.
const REFINED: f64 = 1e-14;
/// The most steps of iterative refinement. Each costs a product and a solve.
const MOST_REFINEMENTS: usize = 4;

/// A symmetric sparsity pattern with its diagonal, as compressed rows with ascending columns.
pub struct Pattern {
    pub shape: Shape,
    /// The number of unknowns at each node, which follow each other.
    pub components: usize,
    pub offsets: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Pattern {
    pub fn rows(&self) -> usize {
        self.components * self.shape.len()
    }

    /// The places of a row's entries.
    #[inline]
    pub fn entries(&self, row: usize) -> Range<usize> {
        self.offsets[row]..self.offsets[row + 1]
    }

    pub fn row(&self, row: usize) -> &[usize] {
        &self.columns[self.entries(row)]
    }

    /// The row and the column of each entry, in their order.
    pub fn coordinates(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.rows()).flat_map(|row| self.row(row).iter().map(move |&column| [row, column]))
    }

    /// The index of an entry, which must be in the pattern.
    pub fn place(&self, row: usize, column: usize) -> usize {
        self.offsets[row] + self.row(row).partition_point(|&other| other < column)
    }

    /// `A x`, where `value` gives the entry of `A` at each index.
    pub fn product(&self, value: impl Fn(usize) -> C64, x: &[C64]) -> Result<Vec<C64>> {
        let term = |place: usize| value(place) * x[self.columns[place]];
        memory::collect((0..self.rows()).map(|row| self.entries(row).map(term).sum()))
    }

    pub fn transposed(&self, values: &[C64]) -> Result<Vec<C64>> {
        let mut result = memory::with_capacity(values.len())?;
        result.extend(self.coordinates().map(|[i, j]| values[self.place(j, i)]));
        Ok(result)
    }
}

enum Order {
    /// The envelope with room for row swaps, and the one without.
    Band(Band, Band),
    Tree(Separators),
}

/// A pattern, and the order in which it is eliminated.
pub struct OrderedPattern {
    pub pattern: Pattern,
    order: Order,
}

enum LuFactors {
    Band(BandFactors),
    /// The factors, and the matrix itself for iterative refinement.
    Fronts(Factors, Vec<C64>),
}

pub struct SparseLu {
    ordered: Arc<OrderedPattern>,
    factors: LuFactors,
}

impl Order {
    fn quickest(pattern: &Pattern, workers: Workers) -> Result<Self> {
        let band = Band::new(pattern, true)?;
        let by_band = BAND_SLOWNESS * band.multiplications();
        // A narrow band costs less than a tree's leaves alone, so no tree need be tried.
        if by_band > WORK_PER_FRONT * pattern.rows() as f64 / LEAF_NODES {
            let separators = Separators::new(pattern, workers)?;
            let cost = separators.cost;
            if cost.multiplications + WORK_PER_FRONT * cost.fronts <= by_band {
                return Ok(Self::Tree(separators));
            }
        }
        Ok(Self::Band(band, Band::new(pattern, false)?))
    }
}

impl OrderedPattern {
    pub fn new(pattern: Pattern, workers: Workers) -> Result<Self> {
        let order = Order::quickest(&pattern, workers)?;
        Ok(Self { pattern, order })
    }

    /// The memory of one factorisation.
    pub fn footprint(&self) -> Footprint {
        let values = COMPLEX_BYTES * self.pattern.columns.len() as f64;
        match &self.order {
            Order::Band(band, _) => Footprint {
                setup: band.bytes() + values,
                ..Footprint::holding(band.bytes())
            },
            Order::Tree(Separators { cost, .. }) => {
                let held = COMPLEX_BYTES * cost.factors + values;
                Footprint {
                    setup: held + COMPLEX_BYTES * cost.transient,
                    ..Footprint::holding(held)
                }
            }
        }
    }

    /// Factors the matrix with these entries. With `reports_progress`, its progress is the stage's.
    pub fn factor(
        self: &Arc<Self>,
        values: Vec<C64>,
        reports_progress: bool,
        workers: Workers,
    ) -> Result<SparseLu> {
        let factors = match &self.order {
            Order::Band(band, _) => {
                LuFactors::Band(band.factor(&self.pattern, &values, workers)?)
            }
            Order::Tree(separators) => {
                let tree = SparseTree {
                    separators,
                    pattern: &self.pattern,
                    values: &values,
                    reports_progress,
                };
                let fronts = Factors::of_tree(&tree, self.pattern.rows(), workers)?;
                LuFactors::Fronts(fronts, values)
            }
        };
        let ordered = self.clone();
        Ok(SparseLu { ordered, factors })
    }
}

impl SparseLu {
    /// Overwrites `x` with the solution, which is huge or not finite if the matrix is singular.
    pub fn solve(&self, x: &mut [C64], workers: Workers) -> Result<()> {
        self.solve_by(None, x, workers)
    }

    /// For many solves on these `rows` alone. Only a band has one.
    pub fn shortcut(&self, rows: Range<usize>) -> Result<Option<Shortcut>> {
        self.as_band()
            .map(|(band, factors)| band.shortcut(factors, rows))
            .transpose()
    }

    fn as_band(&self) -> Option<(&Band, &BandFactors)> {
        match (&self.factors, &self.ordered.order) {
            (LuFactors::Band(factors), Order::Band(band, _)) => Some((band, factors)),
            _ => None,
        }
    }

    /// With a `shortcut`, `x` must be 0 beyond its rows, and becomes nonsense there.
    pub fn solve_by(
        &self,
        shortcut: Option<&Shortcut>,
        x: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        match (&self.factors, self.as_band(), shortcut) {
            (_, Some((band, factors)), Some(shortcut)) => band.solve_within(factors, shortcut, x),
            (_, Some((band, factors)), None) => band.solve(factors, x),
            (LuFactors::Fronts(factors, values), ..) => {
                self.refined(factors, values, x, workers)?
            }
            (LuFactors::Band(_), ..) => unreachable!("the factors follow the order"),
        }
        Ok(())
    }

    fn refined(
        &self,
        factors: &Factors,
        values: &[C64],
        x: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        let pattern = &self.ordered.pattern;
        let diagonal = |row: usize| values[pattern.place(row, row)];
        let solve = |x: &mut [C64]| {
            // An unknown that is coupled to no other is in no front.
            for row in (0..x.len()).filter(|&row| pattern.entries(row).len() == 1) {
                x[row] = x[row].fdiv(diagonal(row));
            }
            factors.solve_in_place(x, workers)
        };
        let right = memory::copy(x)?;
        solve(x)?;
        for _ in 0..MOST_REFINEMENTS {
            let mut residual = pattern.product(|place| -values[place], x)?;
            add_multiple(&mut residual, ONE, &right);
            let squares = (0..x.len()).map(|row| (diagonal(row) * x[row]).norm_sqr());
            if norm(&residual) <= REFINED * (squares.sum::<f64>().sqrt() + norm(&right)) {
                break;
            }
            solve(&mut residual)?;
            add_multiple(x, ONE, &residual);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{assert_close, random_vector};
    use crate::support::workers::Team;

    /// Periodic along the first axis, with some nodes that are coupled to none.
    fn pattern(shape: Shape) -> Pattern {
        let is_isolated = |place: usize| place % 11 == 5;
        let are_coupled = |a: usize, b: usize| {
            let [from, to] = [a, b].map(|place| shape.node(place));
            let along = (from[0] - to[0]).abs();
            let is_near = along.min(shape.end()[0] - along) <= 2 && (from[1] - to[1]).abs() <= 1;
            a == b || is_near && !is_isolated(a) && !is_isolated(b)
        };
        let mut offsets = vec![0];
        let mut columns = Vec::new();
        for row in 0..shape.len() {
            columns.extend((0..shape.len()).filter(|&column| are_coupled(row, column)));
            offsets.push(columns.len());
        }
        Pattern {
            shape,
            components: 1,
            offsets,
            columns,
        }
    }

    #[test]
    fn both_orders_undo_the_product_and_its_transpose() -> Result<()> {
        let team = Team::new(2, None);
        let workers = team.workers();
        for (shape, is_band) in [(Shape([5, 30, 1]), true), (Shape([90, 50, 1]), false)] {
            let ordered = Arc::new(OrderedPattern::new(pattern(shape), workers)?);
            assert_eq!(matches!(ordered.order, Order::Band(..)), is_band);
            let pattern = &ordered.pattern;
            let values = random_vector(pattern.columns.len());
            let x = random_vector(shape.len());
            let image = pattern.product(|place| values[place], &x)?;
            let mut found = image.clone();
            ordered
                .factor(values.clone(), true, workers)?
                .solve(&mut found, workers)?;
            assert_close(&found, &x, 1e-9);
            let (lu, rows) = (ordered.factor(values.clone(), false, workers)?, 40..71);
            let mut whole: Vec<C64> = (0..x.len())
                .map(|i| x[i] * f64::from(rows.contains(&i)))
                .collect();
            let mut part = whole.clone();
            lu.solve(&mut whole, workers)?;
            lu.solve_by(lu.shortcut(rows.clone())?.as_ref(), &mut part, workers)?;
            assert_close(&part[rows.clone()], &whole[rows], 1e-9);
            let mut dual = x.clone();
            let transposed = ordered.factor(pattern.transposed(&values)?, true, workers)?;
            transposed.solve(&mut dual, workers)?;
            let dot = |a: &[C64], b: &[C64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<C64>();
            assert_close(&[dot(&dual, &image)], &[dot(&x, &x)], 1e-8);
        }
        Ok(())
    }
}
