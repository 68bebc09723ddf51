//! The stretched nonlocal operator as explicit rows, each stored once for all the nodes that share it.

use crate::grid::{Index, Shape, add};
use crate::linalg::dissection::Dissection;
use crate::linalg::multifrontal::GridMatrix;
use crate::plan::domain::Domain;
use crate::plan::window::Window;
use crate::scheme::bond::{self, Bond, Bonds};
use crate::scheme::symmetry::Symmetry;
use crate::scheme::{Stretched, tail};
use crate::support::error::Result;
use crate::support::simd::accumulate_products;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::array::from_fn;
use std::collections::HashMap;

/// Entries that are filled in from their twins before the results are written back.
const COPY_BATCH: usize = 1 << 18;

pub struct SharedRows {
    dissection: Dissection,
    pub domain: Domain,
    pub window: Window,
    symmetry: Symmetry,
    slots: Slots,
    /// The nodes whose rows are stored.
    originals: Vec<Index>,
    values: Vec<C64>,
}

/// Where the row of an original node is stored.
enum Slots {
    /// One more than the slot, for every node of the box.
    Table(Vec<u32>),
    /// For a few rows of a box that may be far too large for a table.
    Few(HashMap<usize, u32>),
}

impl Slots {
    #[inline]
    fn get(&self, flat: usize) -> Option<usize> {
        match self {
            Self::Table(table) => (table[flat] as usize).checked_sub(1),
            Self::Few(map) => map.get(&flat).map(|&slot| slot as usize),
        }
    }

    fn insert(&mut self, flat: usize, slot: u32) {
        match self {
            Self::Table(table) => table[flat] = slot + 1,
            Self::Few(map) => drop(map.insert(flat, slot)),
        }
    }
}

impl SharedRows {
    /// The bytes that the rows of `count` nodes hold.
    pub fn memory_need(stretched: Stretched, count: usize) -> f64 {
        let plan = stretched.plan;
        let (shape, dim) = (plan.domain.shape, plan.grid.dim);
        let rows = Symmetry::new(&stretched.recipe(), shape, plan.reach).distinct_rows().min(count as f64);
        let length = plan.reach.row_length(dim, shape);
        16.0 * (rows * (length + 4.0) + length * 12.0 + (COPY_BATCH as f64).min(rows * length))
            + 4.0 * (shape.len() as f64).min(16.0 * count as f64)
    }

    /// The rows of `nodes`, of which there are at most `count`. Only all the rows make an operator.
    pub fn new(
        stretched: Stretched,
        nodes: impl Iterator<Item = Index>,
        count: usize,
        workers: Workers,
    ) -> Result<Self> {
        let plan = stretched.plan;
        let (dim, domain, bonds) = (plan.grid.dim, plan.domain, Bonds::new(stretched.recipe()));
        let (shape, window) = (domain.shape, Window::new(dim, domain.shape, plan.reach)?);
        let symmetry = Symmetry::new(&bonds.recipe, shape, plan.reach);
        let mut slots = if count >= shape.len() / 16 {
            Slots::Table(memory::zeros(shape.len())?)
        } else {
            Slots::Few(HashMap::new())
        };
        let mut originals = Vec::new();
        for original in nodes.map(|node| symmetry.image(node).original) {
            if slots.get(shape.flat(original)).is_none() {
                slots.insert(shape.flat(original), originals.len() as u32);
                memory::reserve(&mut originals, 1)?;
                originals.push(original);
            }
        }
        let rows = Self {
            dissection: super::dissection(plan),
            domain,
            window,
            symmetry,
            slots,
            originals,
            values: Vec::new(),
        };
        let mut values = memory::zeros(rows.originals.len().saturating_mul(rows.window.length))?;
        rows.integrate(&bonds, &mut values, workers)?;
        rows.copy_twins(&mut values, workers)?;
        rows.sum_diagonals(stretched, &mut values, bonds.recipe.workers(workers))?;
        Ok(Self { values, ..rows })
    }

    /// Where the entry of a node's row is stored, if it is.
    #[inline]
    fn locate(&self, node: Index, offset: Index) -> Option<usize> {
        let image = self.symmetry.image(node);
        let slot = self.slots.get(self.domain.shape.flat(image.original))?;
        Some(slot * self.window.length + self.window.position(image.original, image.offset(offset))?)
    }

    /// The canonical bond of a stored entry, and the other entry that holds its value, if any.
    fn source(&self, node: Index, offset: Index, own: usize) -> (Bond, Option<usize>) {
        let bond = self.symmetry.canonical(Bond::new(self.domain.shape, node, offset));
        let inside = self.symmetry.ends(bond).into_iter().filter(|&(node, _)| self.domain.shape.contains(node));
        (bond, inside.filter_map(|(node, offset)| self.locate(node, offset)).next().filter(|&place| place != own))
    }

    /// Each stored entry of a row but the diagonal: its position, its canonical bond and its twin.
    fn sources(&self, slot: usize) -> impl Iterator<Item = (usize, (Bond, Option<usize>))> + '_ {
        let (node, start) = (self.originals[slot], slot * self.window.length);
        let entries = self.window.offsets(node).enumerate().filter(|&(_, offset)| offset != [0; 3]);
        entries.map(move |(i, offset)| (i, self.source(node, offset, start + i)))
    }

    fn integrate(&self, bonds: &Bonds, values: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.window.length;
        let rows_a_task = (512 / length).max(1);
        type Space = (bond::Workspace, Vec<Bond>, Vec<usize>, Vec<C64>);
        let tasks = values.chunks_mut(rows_a_task * length).enumerate();
        bonds.recipe.workers(workers).for_each_with(
            tasks,
            || Ok(Space::default()),
            |space, (task, rows)| {
                let (quadrature, wanted, places, results) = space;
                wanted.clear();
                places.clear();
                for row in 0..rows.len() / length {
                    for (i, (bond, _)) in self.sources(task * rows_a_task + row).filter(|(_, (_, twin))| twin.is_none())
                    {
                        wanted.push(bond);
                        places.push(row * length + i);
                    }
                }
                results.resize(wanted.len(), ZERO);
                bonds.compute(wanted, results, quadrature, workers)?;
                places.iter().zip(&*results).for_each(|(&place, value)| rows[place] = -value);
                workers.advance(0.9 * (task * rows_a_task) as f64 / self.originals.len() as f64)
            },
        )
    }

    fn copy_twins(&self, values: &mut [C64], workers: Workers) -> Result<()> {
        let length = self.window.length;
        let rows_a_batch = (COPY_BATCH / length).max(1);
        for first in (0..self.originals.len()).step_by(rows_a_batch) {
            let range = first * length..values.len().min((first + rows_a_batch) * length);
            let mut batch = memory::copy(&values[range.clone()])?;
            workers.for_each(batch.chunks_mut(length).zip(first..self.originals.len()), |(row, slot)| {
                for (i, (_, twin)) in self.sources(slot) {
                    row[i] = twin.map_or(row[i], |twin| values[twin]);
                }
                Ok(())
            })?;
            values[range].copy_from_slice(&batch);
        }
        Ok(())
    }

    fn sum_diagonals(&self, stretched: Stretched, values: &mut [C64], workers: Workers) -> Result<()> {
        let (plan, tail) = (stretched.plan, stretched.tail()?);
        let rows = values.chunks_mut(self.window.length).zip(&self.originals);
        workers.for_each_with(
            rows,
            || Ok(tail::Workspace::default()),
            |space, (row, &node)| {
                let x = self.domain.shape.position(node);
                let beyond = tail.as_ref().map_or(Ok(ZERO), |tail| tail.at(x, space))?;
                let diagonal = beyond - row.iter().sum::<C64>() - plan.k * plan.k * plan.layer.jacobian(x);
                row[self.window.position(node, [0; 3]).expect("a window holds its own node")] = diagonal;
                Ok(())
            },
        )
    }

    /// One row times a field that is given with its margin, and again with its first axis reversed.
    #[inline(always)]
    pub fn product<S: pulp::Simd>(&self, simd: S, node: Index, padded: Shape, fields: [&[C64]; 2]) -> C64 {
        let (image, shape) = (self.symmetry.image(node), self.domain.shape);
        let slot = self.slots.get(shape.flat(image.original)).expect("an operator has every row");
        let row = &self.values[slot * self.window.length..][..self.window.length];
        let upright = from_fn(|a| if image.mirrored[a] { shape.0[a] as i64 - 1 - node[a] } else { node[a] });
        let anchor = add(self.window.anchor(upright), shape.offset_in(padded));
        let (field, mut sum) = (fields[usize::from(image.mirrored[0])], simd.splat_c64s(ZERO));
        for segment in self.window.segments() {
            let at = add(anchor, segment.first);
            let at = from_fn(|a| if a > 0 && image.mirrored[a] { padded.0[a] as i64 - 1 - at[a] } else { at[a] });
            let (entries, values) =
                (&row[segment.start..][..segment.length], &field[padded.flat(at)..][..segment.length]);
            sum = simd.add_c64s(sum, accumulate_products(simd, simd.splat_c64s(ZERO), entries, values));
        }
        simd.reduce_sum_c64s(sum)
    }
}

impl GridMatrix for SharedRows {
    fn dissection(&self) -> Dissection {
        self.dissection
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.domain.contains(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        self.locate(node, offset).map_or(ZERO, |place| self.values[place])
    }
}
