//! A wide or dense Cartesian operator in 2D, as a diagonal and a short sum of Kronecker products.
//!
//! A coefficient depends on one pair of nodes along each axis. As a matrix over those two pairs it has low rank.

use super::Operator;
use crate::grid::{Index, Shape};
use crate::linalg::cross::{Cross, Factors};
use crate::linalg::dense::{view, view_mut};
use crate::linalg::dissection::Dissection;
use crate::linalg::multifrontal::GridMatrix;
use crate::linalg::parity::{PARITIES, Parity};
use crate::plan::window::Reach;
use crate::scheme::bond::{Bond, Bonds};
use crate::scheme::symmetry::Symmetry;
use crate::scheme::{Stretched, tail};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use faer::linalg::matmul::matmul;
use faer::{Accum, Par};
use std::collections::HashMap;

const MOST_TERMS: usize = 400;
/// Rows of the result that one task computes.
const ROWS_A_TASK: usize = 64;
const NO_PAIR: u32 = u32::MAX;

/// The different pairs of nodes along one axis.
struct Pairs {
    nodes: usize,
    margin: usize,
    /// The doubled midpoint and the offset of each.
    kinds: Vec<[i64; 2]>,
    /// For each node of the first half and each summed node, the kind of their pair.
    table: Vec<u32>,
}

impl Pairs {
    fn new(stretched: Stretched, symmetry: &Symmetry, axis: usize) -> Result<Self> {
        let (nodes, margin) = (stretched.plan.domain.shape.0[axis], stretched.plan.reach.margin(2)[axis]);
        let longest = if stretched.plan.reach == Reach::Everywhere { i64::MAX } else { margin as i64 };
        let (mut kinds, mut known) = (Vec::new(), HashMap::new());
        let mut kind_of = |at: usize| {
            let (node, other) =
                ((at / (nodes + 2 * margin)) as i64, (at % (nodes + 2 * margin)) as i64 - margin as i64);
            let kind = symmetry.along_axis(axis, node + other + 1 - nodes as i64, other - node);
            if kind[1] > longest {
                return NO_PAIR;
            }
            *known.entry(kind).or_insert_with(|| (kinds.len() as u32, kinds.push(kind)).0)
        };
        let table = memory::collect((0..nodes.div_ceil(2) * (nodes + 2 * margin)).map(&mut kind_of))?;
        Ok(Self { nodes, margin, kinds, table })
    }

    fn kinds_of(&self, node: usize) -> &[u32] {
        &self.table[node * (self.nodes + 2 * self.margin)..][..self.nodes + 2 * self.margin]
    }

    /// A factor's entry for two nodes of the box.
    fn entry(&self, factor: &[C64], node: usize, other: usize) -> C64 {
        let (node, other) =
            if 2 * node < self.nodes { (node, other) } else { (self.nodes - 1 - node, self.nodes - 1 - other) };
        factor.get(self.kinds_of(node)[other + self.margin] as usize).copied().unwrap_or(ZERO)
    }

    fn row_sums(&self, factor: &[C64]) -> Vec<C64> {
        let sum = |node: usize| self.kinds_of(node).iter().filter_map(|&kind| factor.get(kind as usize)).sum();
        (0..self.nodes.div_ceil(2)).map(sum).collect()
    }

    /// Pairs of every length, from the wall to the centre.
    fn probes(&self) -> Vec<usize> {
        let (half, all) = (self.nodes.div_ceil(2), self.nodes + 2 * self.margin);
        let nodes = [0, 2, half / 6, half / 3, half / 2, 2 * half / 3, half - 1].map(|node| node.min(half - 1));
        let pairs = nodes.into_iter().flat_map(|node| {
            [0, 1, 2, 4, 9, 23, half, all].map(|step| (node, (node + self.margin + step).min(all - 1)))
        });
        let mut kinds: Vec<usize> = pairs
            .map(|(node, other)| self.kinds_of(node)[other])
            .filter(|&kind| kind != NO_PAIR)
            .map(|kind| kind as usize)
            .collect();
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }
}

pub struct Kronecker {
    dissection: Dissection,
    pairs: [Pairs; 2],
    factors: Factors,
    /// On the first half of each axis.
    diagonal: Vec<C64>,
    /// By parity and by block of rows: the first axis's factors, stacked with the row fastest and then the term.
    stacked_rows: [Vec<Vec<C64>>; 2],
    /// By parity: the second axis's factors, transposed, and stacked with the term fastest.
    stacked_columns: [Vec<C64>; 2],
}

impl Kronecker {
    /// Fitted from above to the ranks of the fractional kernel.
    pub fn typical_terms(shape: Shape) -> f64 {
        10.5 * (shape.0[0].max(shape.0[1]).max(100) as f64).sqrt()
    }

    /// Whether this form applies, and is cheaper than rows.
    pub fn suits(stretched: Stretched) -> bool {
        let (plan, shape) = (stretched.plan, stretched.plan.domain.shape);
        let (row, sides) = (plan.reach.row_length(2, shape), (shape.0[0] + shape.0[1]) as f64);
        plan.grid.dim == 2
            && stretched.recipe().is_even()
            && plan.model.continues()
            && row > 1500.0
            && row > 5.0 * sides
    }

    /// The bytes that the operator holds, and those that each product borrows.
    pub fn memory_need(shape: Shape, threads: usize) -> [f64; 2] {
        let squares: f64 = shape.0[..2].iter().map(|&n| (n as f64 + 6.0).powi(2)).sum();
        let each_thread =
            Self::typical_terms(shape) * (ROWS_A_TASK.min(shape.0[0].div_ceil(2)) * shape.0[1].div_ceil(2)) as f64;
        [
            16.0 * squares * (0.75 * Self::typical_terms(shape) + 4.0),
            16.0 * (2.0 * shape.len() as f64 + threads as f64 * each_thread),
        ]
    }

    /// `None` if the rank turns out too high.
    pub fn new(stretched: Stretched, workers: Workers) -> Result<Option<Self>> {
        let (plan, bonds) = (stretched.plan, Bonds::new(stretched.recipe()));
        let symmetry = Symmetry::new(&bonds.recipe, plan.domain.shape, plan.reach);
        let pairs = [Pairs::new(stretched, &symmetry, 0)?, Pairs::new(stretched, &symmetry, 1)?];
        // Long bonds are many, and a layer's rows are large, so errors are weighed by both.
        let weights = [0, 1].map(|a| {
            let alpha = |doubled: i64| plan.layer.ramps[a].alpha(0.5 * doubled as f64).norm();
            let weight = |&[midpoint, offset]: &[i64; 2]| {
                ((1 + offset) as f64 / (alpha(midpoint - offset) * alpha(midpoint + offset))).sqrt()
            };
            pairs[a].kinds.iter().map(weight).collect::<Vec<f64>>()
        });
        let entries = |places: &[[usize; 2]]| {
            let bond = |&[i, j]: &[usize; 2]| {
                let ([p, j0], [q, j1]) = (pairs[0].kinds[i], pairs[1].kinds[j]);
                Bond { midpoint: [p, q, 0], offset: [j0, j1, 0] }
            };
            let mut values = bonds.compute_all(&memory::collect(places.iter().map(bond))?, workers)?;
            values.iter_mut().zip(places).for_each(|(value, &[i, j])| *value *= weights[0][i] * weights[1][j]);
            Ok(values)
        };
        let (sizes, probes) = (pairs.each_ref().map(|pairs| pairs.kinds.len()), pairs.each_ref().map(Pairs::probes));
        let cross = Cross {
            sizes,
            entries: &entries,
            probes,
            tolerance: 0.2 * plan.options.quadrature_tolerance,
            most_terms: MOST_TERMS,
        };
        let Some(mut factors) = cross.approximate(workers)? else { return Ok(None) };
        for (factors, weights) in factors.iter_mut().zip(&weights) {
            factors
                .iter_mut()
                .for_each(|factor| factor.iter_mut().zip(weights).for_each(|(value, weight)| *value /= weight));
        }
        let [even, odd] = PARITIES.map(|parity| stack_rows(&pairs[0], &factors[0], parity, workers));
        let [even_columns, odd_columns] = PARITIES.map(|parity| stack_columns(&pairs[1], &factors[1], parity, workers));
        let (stacked_rows, stacked_columns) = ([even?, odd?], [even_columns?, odd_columns?]);
        let diagonal = diagonal(stretched, &pairs, &factors, bonds.recipe.workers(workers))?;
        Ok(Some(Self { dissection: super::dissection(plan), pairs, factors, diagonal, stacked_rows, stacked_columns }))
    }

    fn diagonal_at(&self, i: usize, j: usize) -> C64 {
        let [n0, n1, _] = self.dissection.shape.0;
        self.diagonal[i.min(n0 - 1 - i) + n0.div_ceil(2) * j.min(n1 - 1 - j)]
    }
}

fn folded(pairs: &Pairs, factor: &[C64], parity: Parity, row: usize, column: usize) -> C64 {
    parity.fold_row(pairs.nodes, column, |other| pairs.entry(factor, row, other))
}

fn stack_rows(pairs: &Pairs, factors: &[Vec<C64>], parity: Parity, workers: Workers) -> Result<Vec<Vec<C64>>> {
    let size = parity.size(pairs.nodes);
    workers.map(size.div_ceil(ROWS_A_TASK), |task| {
        let rows = task * ROWS_A_TASK..size.min((task + 1) * ROWS_A_TASK);
        let mut block = memory::with_capacity(rows.len() * factors.len() * size)?;
        for (column, factor) in (0..size).flat_map(|column| factors.iter().map(move |factor| (column, factor))) {
            block.extend(rows.clone().map(|row| folded(pairs, factor, parity, row, column)));
        }
        Ok(block)
    })
}

fn stack_columns(pairs: &Pairs, factors: &[Vec<C64>], parity: Parity, workers: Workers) -> Result<Vec<C64>> {
    let size = parity.size(pairs.nodes);
    let mut stack = memory::zeros(factors.len() * size * size)?;
    workers.for_each(stack.chunks_mut(factors.len() * size).enumerate(), |(row, values)| {
        for (term, factor) in factors.iter().enumerate() {
            (0..size)
                .for_each(|column| values[term + factors.len() * column] = folded(pairs, factor, parity, row, column));
        }
        Ok(())
    })?;
    Ok(stack)
}

/// The rows are summed from the factors themselves, so that their errors vanish on a constant field.
fn diagonal(stretched: Stretched, pairs: &[Pairs; 2], factors: &Factors, workers: Workers) -> Result<Vec<C64>> {
    let (plan, tail, half) = (stretched.plan, stretched.tail()?, pairs.each_ref().map(|pairs| pairs.nodes.div_ceil(2)));
    let [first, second] =
        [0, 1].map(|a| workers.map(factors[a].len(), |term| Ok(pairs[a].row_sums(&factors[a][term]))));
    let (sums, mut diagonal) = ([first?, second?], memory::zeros(half[0] * half[1])?);
    workers.for_each_with(
        diagonal.chunks_mut(half[0]).enumerate(),
        || Ok(tail::Workspace::default()),
        |space, (j, line)| {
            for (i, value) in line.iter_mut().enumerate() {
                let x = plan.domain.shape.position([i as i64, j as i64, 0]);
                let summed: C64 = sums[0].iter().zip(&sums[1]).map(|(a, b)| a[i] * b[j]).sum();
                *value = summed + tail.as_ref().map_or(Ok(ZERO), |tail| tail.at(x, space))?
                    - plan.k * plan.k * plan.layer.jacobian(x);
                workers.checkpoint()?;
            }
            Ok(())
        },
    )?;
    Ok(diagonal)
}

impl GridMatrix for Kronecker {
    fn dissection(&self) -> Dissection {
        self.dissection
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.dissection.shape.contains(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        let along = |a: usize, term: usize| {
            self.pairs[a].entry(&self.factors[a][term], node[a] as usize, (node[a] + offset[a]) as usize)
        };
        let own = if offset == [0; 3] { self.diagonal_at(node[0] as usize, node[1] as usize) } else { ZERO };
        own - (0..self.factors[0].len()).map(|term| along(0, term) * along(1, term)).sum::<C64>()
    }
}

impl Operator for Kronecker {
    fn entries(&self) -> &dyn GridMatrix {
        self
    }

    fn apply(&self, x: &[C64], y: &mut [C64], _: &mut Vec<C64>, workers: Workers) -> Result<()> {
        let ([n0, n1, _], terms) = (self.dissection.shape.0, self.factors[0].len());
        let quarters: Vec<[usize; 2]> = vec![[0, 0], [0, 1], [1, 0], [1, 1]];
        let sizes = |[a, b]: [usize; 2]| (PARITIES[a].size(n0), PARITIES[b].size(n1));
        let inputs = workers.map(4, |quarter| {
            let ([a, b], (rows, columns)) = (quarters[quarter].map(|p| PARITIES[p].sign()), sizes(quarters[quarter]));
            let line = |i: usize, j: usize| x[i + n0 * j] + a * x[n0 - 1 - i + n0 * j];
            memory::collect(
                (0..rows * columns)
                    .map(|at| (at % rows, at / rows))
                    .map(|(i, j)| 0.25 * (line(i, j) + b * line(i, n1 - 1 - j))),
            )
        })?;
        let tasks: Vec<[usize; 2]> =
            (0..4).flat_map(|q| (0..self.stacked_rows[quarters[q][0]].len()).map(move |block| [q, block])).collect();
        let mut results = vec![Vec::new(); tasks.len()];
        workers.for_each_with(
            tasks.iter().zip(&mut results),
            || Ok(Vec::new()),
            |buffer, (&[quarter, block], result)| {
                let ([a, b], (size, columns)) = (quarters[quarter], sizes(quarters[quarter]));
                let rows = self.stacked_rows[a][block].len() / (terms * size);
                let partial = memory::scratch(buffer, rows * terms * columns)?;
                let (left, input) = (view(&self.stacked_rows[a][block], rows * terms), view(&inputs[quarter], size));
                matmul(view_mut(partial, rows * terms), Accum::Replace, left, input, ONE, Par::Seq);
                *result = memory::zeros(rows * columns)?;
                matmul(
                    view_mut(result, rows),
                    Accum::Replace,
                    view(partial, rows),
                    view(&self.stacked_columns[b], terms * columns),
                    ONE,
                    Par::Seq,
                );
                Ok(())
            },
        )?;
        y.iter_mut().zip(x).enumerate().for_each(|(at, (y, x))| *y = self.diagonal_at(at % n0, at / n0) * x);
        for (&[quarter, block], result) in tasks.iter().zip(&results) {
            let ([a, b], rows) =
                (quarters[quarter].map(|p| PARITIES[p].sign()), result.len() / sizes(quarters[quarter]).1);
            let images = |i: usize, n: usize, sign: f64| {
                [(i, 1.0), (n - 1 - i, sign)].into_iter().take(if 2 * i + 1 == n { 1 } else { 2 })
            };
            for (at, value) in result.iter().enumerate() {
                for (j, across) in images(at / rows, n1, b) {
                    images(block * ROWS_A_TASK + at % rows, n0, a)
                        .for_each(|(i, along)| y[i + n0 * j] -= along * across * value);
                }
            }
        }
        Ok(())
    }
}
