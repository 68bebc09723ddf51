//! The rows of some nodes, summed over the elements that touch them.

use super::Elements;
use super::corners::Corner;
use crate::discretise::surfaces::ghosts::GHOST_REACH;
use crate::linalg::components::Block;
use crate::linalg::dissection::Region;
use crate::support::error::Result;
use crate::support::shape::{Index, add, indices, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::array::from_fn;

pub enum Assembled {
    /// All of the node's elements are plain, and have this stiffness.
    Uniform(f64),
    /// The block for each offset, with that of the diagonal.
    Blocks(Vec<(Index, Block)>),
}

/// What is known of the element that starts at a node.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unknown,
    Plain,
    Cut,
}

fn add_block(
    row: &mut Vec<(Index, Block)>,
    offset: Index,
    components: usize,
    entry: impl Fn([usize; 2]) -> C64,
) {
    let place = row
        .iter()
        .position(|(other, _)| *other == offset)
        .unwrap_or_else(|| {
            row.push((offset, Block::default()));
            row.len() - 1
        });
    for (index, sum) in row[place].1[..components * components]
        .iter_mut()
        .enumerate()
    {
        *sum += entry([index / components, index % components]);
    }
}

impl Elements<'_> {
    /// The first nodes of the elements that reach a `region` if they have ghosts so many `cells` away.
    fn around(&self, region: Region, cells: i64) -> Region {
        let used = |cells: i64| from_fn(|axis| cells * i64::from(axis < self.body.grid.dim));
        Region {
            low: subtract(region.low, used(cells + 1)),
            high: add(region.high, used(cells)),
        }
    }

    fn around_node(&self, node: Index, cells: i64) -> impl Iterator<Item = Index> + use<> {
        let Region { low, high } = self.around(
            Region {
                low: node,
                high: add(node, [1; 3]),
            },
            cells,
        );
        indices(low, high)
    }

    /// Adds to the `row` of a `node` what its plain elements give, with these `stiffnesses`.
    fn add_plain(&self, node: Index, stiffnesses: &[f64], row: &mut Vec<(Index, Block)>) {
        let (components, corners) = (self.components(), stiffnesses.len());
        for (index, (first, &stiffness)) in self.around_node(node, 0).zip(stiffnesses).enumerate() {
            let own = corners - 1 - index;
            for (corner, other) in self.corners(first).enumerate().filter(|_| stiffness != 0.0) {
                add_block(row, subtract(other, node), components, |[a, b]| {
                    stiffness
                        * self.plain[((own * components + a) * corners + corner) * components + b]
                });
            }
        }
    }

    /// The rows of some `nodes`, which are in the order of a field.
    pub fn rows(&self, nodes: &[Index], workers: Workers) -> Result<Vec<Assembled>> {
        let Some(region) =
            Region::around(nodes.iter().copied()).map(|all| self.around(all, GHOST_REACH))
        else {
            return Ok(Vec::new());
        };
        let mut states = memory::collect((0..region.shape().len()).map(|_| State::Unknown))?;
        let mut cut = Vec::new();
        for first in nodes
            .iter()
            .filter(|&&node| self.body.site(node).is_live())
            .flat_map(|&node| self.around_node(node, GHOST_REACH))
        {
            let state = &mut states[region.flat(first)];
            if *state == State::Unknown {
                *state = if self.is_cut(first) {
                    State::Cut
                } else {
                    State::Plain
                };
                cut.extend((*state == State::Cut).then_some(first));
            }
        }
        cut.sort_unstable();
        let mut rows = vec![Vec::new(); nodes.len()];
        let count = self.components();
        let mut add_matrix = |own: &[Index], entry: &dyn Fn([usize; 2], [usize; 2]) -> C64| {
            for (i, &node) in own
                .iter()
                .enumerate()
                .filter(|(_, node)| region.contains(**node))
            {
                let found =
                    nodes.binary_search_by_key(&region.flat(node), |&other| region.flat(other));
                if let Ok(index) = found {
                    for (j, &other) in own.iter().enumerate() {
                        add_block(&mut rows[index], subtract(other, node), count, |pair| {
                            entry([i, j], pair)
                        });
                    }
                }
            }
        };
        for (&first, factor) in cut.iter().zip(self.factors(&cut)?) {
            workers.checkpoint()?;
            if let Some(element) = self.cut(first) {
                add_matrix(&element.nodes, &|ends, pair| {
                    factor * element.entry(ends, pair)
                });
            }
            if let Some(Corner {
                nodes,
                matrix,
                stiffness,
                factor,
            }) = self.corner(first)?
            {
                let entry = |[i, j]: [usize; 2], [a, b]: [usize; 2]| {
                    matrix[((i * count + a) * nodes.len() + j) * count + b]
                };
                add_matrix(&nodes, &|ends, pair| {
                    (factor * stiffness * entry(ends, pair)).into()
                });
            }
        }
        let firsts: Vec<Index> = nodes
            .iter()
            .flat_map(|&node| self.around_node(node, 0))
            .collect();
        let mut stiffnesses = self.factors(&firsts)?;
        for (stiffness, &first) in stiffnesses.iter_mut().zip(&firsts) {
            *stiffness *= if states[region.flat(first)] == State::Plain {
                self.stiffness(first)
            } else {
                0.0
            };
        }
        let of_nodes = nodes
            .iter()
            .zip(stiffnesses.chunks(1 << self.body.grid.dim));
        let finished = |(mut row, (&node, stiffnesses)): (Vec<_>, (&Index, &[f64]))| {
            if row.is_empty()
                && stiffnesses
                    .iter()
                    .all(|&stiffness| stiffness == stiffnesses[0])
            {
                return Assembled::Uniform(stiffnesses[0]);
            }
            self.add_plain(node, stiffnesses, &mut row);
            Assembled::Blocks(row)
        };
        Ok(rows.into_iter().zip(of_nodes).map(finished).collect())
    }
}
