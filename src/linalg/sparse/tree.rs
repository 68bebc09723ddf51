//! Nested dissection by planes across the axes, with separators that are read off the pattern. So
//! it does not matter whether an axis is periodic, or some nodes are coupled far beyond the others.

use super::Pattern;
use crate::linalg::dense::Front;
use crate::linalg::dissection::{Cost, LEAF_NODES};
use crate::linalg::multifrontal::{Complement, Tree, Unknowns};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::ops::Range;

struct Part {
    /// The places of its pivots in the order of elimination.
    pivots: Range<usize>,
    /// The same for its border, ascending.
    border: Vec<usize>,
    halves: Option<[usize; 2]>,
}

pub struct Separators {
    /// The unknowns in the order of elimination, and each unknown's place in that.
    order: Vec<usize>,
    ranks: Vec<usize>,
    /// Halves come before their whole, so the root is the last.
    parts: Vec<Part>,
    pub cost: Cost,
}

/// A plane that separates the nodes before it from those that none of them is coupled to.
struct Cut {
    axis: usize,
    at: u32,
    /// The separator's size over that of the halves.
    price: f64,
}

struct Dissector<'a> {
    pattern: &'a Pattern,
    coordinates: Vec<[u32; 3]>,
    /// Whether an unknown is in a separator that has been found.
    is_taken: Vec<bool>,
    order: Vec<usize>,
    parts: Vec<Part>,
    workers: Workers<'a>,
}

impl Dissector<'_> {
    /// The least coordinates of a node's neighbours, and its own.
    fn lowest_around(&self, node: usize) -> [u32; 3] {
        let others = self
            .pattern
            .row(node)
            .iter()
            .filter(|&&own| !self.is_taken[own]);
        others.fold(self.coordinates[node], |lowest, &other| {
            std::array::from_fn(|a| lowest[a].min(self.coordinates[other][a]))
        })
    }

    fn best_cut(&self, nodes: &[usize], lowest: &[[u32; 3]], axis: usize) -> Result<Option<Cut>> {
        let own = || nodes.iter().map(|&node| self.coordinates[node][axis]);
        let first = own().min().unwrap_or(0);
        let length = (own().max().unwrap_or(0) - first) as usize + 1;
        let mut lying: Vec<f64> = memory::zeros(length)?;
        let mut reaching: Vec<f64> = memory::zeros(length)?;
        for (own, lowest) in own().zip(lowest) {
            lying[(own - first) as usize] += 1.0;
            reaching[(lowest[axis] - first) as usize] += 1.0;
        }
        let mut before = 0.0;
        let mut after = nodes.len() as f64;
        let cuts = (0..length).map(|i| {
            before += lying[i];
            after -= reaching[i];
            let separator = nodes.len() as f64 - before - after;
            let price = (separator + 1.0) * (before.recip() + after.recip());
            let at = first + i as u32 + 1;
            Cut { axis, at, price }
        });
        Ok(cuts
            .filter(|cut| cut.price.is_finite())
            .min_by(|a, b| a.price.total_cmp(&b.price)))
    }

    /// Orders these nodes, which are coupled to no others but those of separators.
    fn dissect(&mut self, mut nodes: Vec<usize>) -> Result<usize> {
        self.workers.checkpoint()?;
        let mut halves = None;
        if nodes.len() as f64 > LEAF_NODES {
            let lowest = memory::collect(nodes.iter().map(|&node| self.lowest_around(node)))?;
            let mut cuts = Vec::new();
            for axis in 0..3 {
                cuts.extend(self.best_cut(&nodes, &lowest, axis)?);
            }
            if let Some(Cut { axis, at, .. }) =
                cuts.into_iter().min_by(|a, b| a.price.total_cmp(&b.price))
            {
                let mut groups = [Vec::new(), Vec::new(), Vec::new()];
                for (&node, lowest) in nodes.iter().zip(lowest) {
                    let group = usize::from(self.coordinates[node][axis] >= at)
                        + usize::from(lowest[axis] >= at);
                    memory::reserve(&mut groups[group], 1)?;
                    groups[group].push(node);
                }
                let [before, separator, after] = groups;
                separator
                    .iter()
                    .for_each(|&node| self.is_taken[node] = true);
                nodes = separator;
                halves = Some([self.dissect(before)?, self.dissect(after)?]);
            }
        }
        let start = self.order.len();
        self.order.extend(nodes);
        memory::reserve(&mut self.parts, 1)?;
        self.parts.push(Part {
            pivots: start..self.order.len(),
            border: Vec::new(),
            halves,
        });
        Ok(self.parts.len() - 1)
    }
}

impl Separators {
    /// The unknowns that are coupled to no other are left out.
    pub fn new(pattern: &Pattern, workers: Workers) -> Result<Self> {
        let size = pattern.rows();
        let coordinates = (0..size).map(|row| {
            pattern
                .shape
                .node(row / pattern.components)
                .map(|c| c as u32)
        });
        let mut dissector = Dissector {
            pattern,
            coordinates: memory::collect(coordinates)?,
            is_taken: memory::zeros(size)?,
            order: memory::with_capacity(size)?,
            parts: Vec::new(),
            workers,
        };
        let mut coupled = memory::with_capacity(size)?;
        coupled.extend((0..size).filter(|&row| pattern.entries(row).len() > 1));
        dissector.dissect(coupled)?;
        let Dissector { order, parts, .. } = dissector;
        let mut ranks = memory::zeros(size)?;
        order
            .iter()
            .zip(0..)
            .for_each(|(&node, rank)| ranks[node] = rank);
        let mut separators = Self {
            order,
            ranks,
            parts,
            cost: Cost::default(),
        };
        separators.find_borders(pattern, workers)?;
        Ok(separators)
    }

    fn find_borders(&mut self, pattern: &Pattern, workers: Workers) -> Result<()> {
        let mut costs: Vec<Cost> = memory::with_capacity(self.parts.len())?;
        let mut seen_by: Vec<usize> = memory::zeros(self.order.len())?;
        for index in 0..self.parts.len() {
            let Part { pivots, halves, .. } = &self.parts[index];
            let coupled = self.order[pivots.clone()]
                .iter()
                .flat_map(|&node| pattern.row(node));
            let inherited = halves
                .iter()
                .flatten()
                .flat_map(|&half| &self.parts[half].border);
            let mut border = Vec::new();
            for &rank in coupled.map(|&node| &self.ranks[node]).chain(inherited) {
                if rank >= pivots.end && std::mem::replace(&mut seen_by[rank], index + 1) <= index {
                    memory::reserve(&mut border, 1)?;
                    border.push(rank);
                }
            }
            border.sort_unstable();
            let of_halves = halves.map(|halves| halves.map(|half| costs[half]));
            self.cost = Cost::with_front(
                of_halves.unwrap_or_default(),
                pivots.len() as f64,
                border.len() as f64,
            );
            costs.push(self.cost);
            self.parts[index].border = border;
            workers.checkpoint()?;
        }
        Ok(())
    }

    /// The tree of one matrix. With `is_alone`, its progress is that of the stage.
    pub fn with<'a>(
        &'a self,
        pattern: &'a Pattern,
        values: &'a [C64],
        is_alone: bool,
    ) -> Matrix<'a> {
        Matrix {
            separators: self,
            pattern,
            values,
            is_alone,
        }
    }
}

pub struct Matrix<'a> {
    separators: &'a Separators,
    pattern: &'a Pattern,
    values: &'a [C64],
    is_alone: bool,
}

/// A node is a place in the order of elimination.
impl Tree for Matrix<'_> {
    type Part = usize;
    type Node = usize;

    fn root(&self) -> usize {
        self.separators.parts.len() - 1
    }

    fn halves(&self, part: usize) -> Option<[usize; 2]> {
        self.separators.parts[part].halves
    }

    fn unknowns(&self, part: usize) -> Result<Unknowns<usize>> {
        let Part { pivots, border, .. } = &self.separators.parts[part];
        let mut nodes = memory::with_capacity(pivots.len() + border.len())?;
        nodes.extend(pivots.clone().chain(border.iter().copied()));
        Ok(Unknowns {
            nodes,
            pivots: pivots.len(),
        })
    }

    fn assemble(
        &self,
        part: usize,
        _: &Unknowns<usize>,
        children: &[Complement<usize>],
        workers: Workers,
    ) -> Result<Front> {
        let Separators {
            order,
            ranks,
            parts,
            ..
        } = self.separators;
        let Part { pivots, border, .. } = &parts[part];
        let row_of = |rank: usize| match rank < pivots.end {
            true => rank.checked_sub(pivots.start),
            false => border.binary_search(&rank).ok().map(|i| pivots.len() + i),
        };
        let mut front = Front::zeros(pivots.len(), border.len())?;
        for (row, &node) in order[pivots.clone()].iter().enumerate() {
            for place in self.pattern.entries(node) {
                let other = self.pattern.columns[place];
                let Some(column) = row_of(ranks[other]) else {
                    continue;
                };
                front.add(row, column, self.values[place]);
                if column >= pivots.len() {
                    front.add(column, row, self.values[self.pattern.place(other, node)]);
                }
            }
        }
        for child in children {
            child.add_to(&mut front, row_of, workers)?;
        }
        Ok(front)
    }

    fn place(&self, rank: usize) -> usize {
        self.separators.order[rank]
    }

    fn multiplications(&self) -> f64 {
        match self.is_alone {
            true => self.separators.cost.multiplications,
            false => f64::INFINITY,
        }
    }
}
