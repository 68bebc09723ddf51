//! Where the problem differs from the empty medium, and by how much.
//!
//! The *support* is the list of nodes with a medium or a changed bond. On it the *contrast*
//! `V = k^2 (m - 1) - (L - L_empty)` maps the total field to the source that stands for them. With
//! several components it lists their values, with a pressure only where bonds change.

use crate::discretise::bonds::BondChanges;
use crate::discretise::scene::Scene;
use crate::linalg::components::Components;
use crate::linalg::dissection::Region;
use crate::linalg::vectors::blockwise;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::{Index, Shape, add};
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use sprs::{CsMat, CsVecView};
use std::ops::Range;

/// Enough changed rows to make a task worth its locking.
const ROWS_A_TASK: usize = 256;

/// Consecutive nodes of the support along the first axis.
#[derive(Clone)]
struct SupportRun {
    component: usize,
    first: Index,
    /// Their places in the support.
    places: Range<usize>,
}

pub struct Contrast {
    runs: Vec<SupportRun>,
    /// `k^2 (m - 1)`.
    potential: Vec<C64>,
    /// `L - L_empty` on the support, if any bond changes.
    bonds: Option<CsMat<C64>>,
}

/// The places of the nodes with a potential or a changed bond, which ascend.
fn support(
    nodes: usize,
    potential: impl Fn(usize) -> C64,
    bonds: &BondChanges,
) -> Result<Vec<usize>> {
    let mut is_bonded: Vec<bool> = memory::zeros(if bonds.rows().len() > 0 { nodes } else { 0 })?;
    for (place, row) in bonds.rows() {
        is_bonded[place] = true;
        for &column in row.indices() {
            is_bonded[column] = true;
        }
    }
    let belongs = |&place: &usize| is_bonded.get(place) == Some(&true) || potential(place) != ZERO;
    let mut places = Vec::new();
    for place in (0..nodes).filter(belongs) {
        memory::reserve(&mut places, 1)?;
        places.push(place);
    }
    Ok(places)
}

/// The changed rows, with rows and columns renumbered by their places in the `support`.
fn bond_matrix(bonds: &BondChanges, support: &[usize]) -> Result<CsMat<C64>> {
    let entries = bonds.rows().map(|(_, row)| row.nnz()).sum();
    let mut starts = memory::with_capacity(support.len() + 1)?;
    let mut columns = memory::with_capacity(entries)?;
    let mut values = memory::with_capacity(entries)?;
    let in_support = |column: &usize| support.partition_point(|place| place < column);
    let mut changed = bonds.rows().peekable();
    starts.push(0);
    for &place in support {
        if let Some((_, row)) = changed.next_if(|(next, _)| *next == place) {
            columns.extend(row.indices().iter().map(in_support));
            values.extend(row.data());
        }
        starts.push(columns.len());
    }
    let size = support.len();
    Ok(CsMat::new((size, size), starts, columns, values))
}

impl Contrast {
    /// The contrast of a scene, whose `bonds` are on the grid itself.
    pub fn new(scene: &Scene, bonds: &BondChanges) -> Result<Self> {
        let medium = scene.medium.values();
        let potential = |place: usize| medium.map_or(ZERO, |m| scene.level() * (m[place] - ONE));
        Self::on(scene.grid.shape, scene.unknowns(), potential, bonds)
    }

    /// The contrast on any box, with the `potential` at each of its nodes.
    pub fn on(
        shape: Shape,
        components: Components,
        potential: impl Fn(usize) -> C64,
        bonds: &BondChanges,
    ) -> Result<Self> {
        let nodes = shape.len();
        let potential = |place: usize| match place < nodes {
            true => potential(place),
            false if place < components.of_field() * nodes => potential(place % nodes),
            false => ZERO,
        };
        let places = support(components.count * nodes, potential, bonds)?;
        let mut runs = Vec::new();
        let mut start = 0;
        for run in places.chunk_by(|a, b| a + 1 == *b && b % shape.0[0] != 0) {
            memory::reserve(&mut runs, 1)?;
            runs.push(SupportRun {
                component: run[0] / nodes,
                first: shape.node(run[0] % nodes),
                places: start..start + run.len(),
            });
            start += run.len();
        }
        let bonds = (bonds.rows().len() > 0).then(|| bond_matrix(bonds, &places));
        Ok(Self {
            runs,
            potential: memory::collect(places.iter().map(|&place| potential(place)))?,
            bonds: bonds.transpose()?,
        })
    }

    /// A scalar's contrast on a `grid`, with these `changes` of the bonds from each node to others in
    /// place of its own. Each has an offset, and they ascend as the places in a field do.
    pub fn with_bonds<Changes: Iterator<Item = (Index, C64)>>(
        &self,
        grid: Shape,
        changes: impl Fn(Index) -> Changes,
    ) -> Result<Self> {
        let mut places = memory::with_capacity(self.len())?;
        places.extend(self.unknowns().map(|(_, node)| grid.flat(node)));
        let mut starts = memory::with_capacity(self.len() + 1)?;
        let (mut columns, mut values) = (Vec::new(), Vec::new());
        starts.push(0);
        for (_, node) in self.unknowns() {
            for (offset, value) in changes(node)
                .filter(|&(offset, value)| value != ZERO && grid.contains(add(node, offset)))
            {
                if let Ok(column) = places.binary_search(&grid.flat(add(node, offset))) {
                    memory::reserve(&mut columns, 1).map(|()| columns.push(column))?;
                    memory::reserve(&mut values, 1).map(|()| values.push(value))?;
                }
            }
            starts.push(columns.len());
        }
        Ok(Self {
            runs: self.runs.clone(),
            potential: memory::copy(&self.potential)?,
            bonds: Some(CsMat::new(
                (self.len(), self.len()),
                starts,
                columns,
                values,
            )),
        })
    }

    /// The bytes for this many nodes, without the changed bonds, which it holds a second time.
    pub fn bytes_of_nodes(nodes: f64) -> f64 {
        nodes * (COMPLEX_BYTES + size_of::<usize>() as f64)
    }

    /// The number of values on the support.
    pub fn len(&self) -> usize {
        self.potential.len()
    }

    /// The component and the node of each value on the support.
    pub fn unknowns(&self) -> impl Iterator<Item = (usize, Index)> + '_ {
        self.runs.iter().flat_map(|run| {
            let [first, j, k] = run.first;
            (first..first + run.places.len() as i64).map(move |i| (run.component, [i, j, k]))
        })
    }

    /// A field with this many components holds all of the support.
    pub fn components(&self) -> usize {
        self.runs.last().map_or(0, |run| run.component + 1)
    }

    /// The smallest box that holds the support, unless that is empty.
    pub fn bounds(&self) -> Option<Region> {
        let ends = |run: &SupportRun| {
            let [i, j, k] = run.first;
            [run.first, [i + run.places.len() as i64 - 1, j, k]]
        };
        Region::around(self.runs.iter().flat_map(ends))
    }

    /// For each run that a field of this `length` on the `region` has, its places in the support
    /// and in that field.
    fn runs_in(
        &self,
        region: Region,
        length: usize,
    ) -> impl Iterator<Item = [Range<usize>; 2]> + '_ {
        let both = self.runs.iter().map(move |run| {
            let start = run.component * region.shape().len() + region.flat(run.first);
            [run.places.clone(), start..start + run.places.len()]
        });
        both.take_while(move |[_, places]| places.start < length)
    }

    /// Copies the support's values out of a field on a `region` that holds it.
    pub fn gather(&self, region: Region, field: &[C64], values: &mut [C64]) {
        for [in_support, places] in self.runs_in(region, field.len()) {
            values[in_support].copy_from_slice(&field[places]);
        }
    }

    /// Copies the support's values into a field on a `region` that holds it.
    pub fn scatter(&self, values: &[C64], region: Region, field: &mut [C64]) {
        for [in_support, places] in self.runs_in(region, field.len()) {
            field[places].copy_from_slice(&values[in_support]);
        }
    }

    /// The values of a field on the whole grid, with zeros for a pressure that it lacks.
    pub fn gathered(&self, grid: Shape, field: &[C64]) -> Result<Vec<C64>> {
        let mut values = memory::zeros(self.len())?;
        self.gather(Region::whole(grid), field, &mut values);
        Ok(values)
    }

    /// The terms of one row of `(L - L_empty) field`.
    #[inline]
    fn bond_terms<'a>(&'a self, row: usize, field: &'a [C64]) -> impl Iterator<Item = C64> {
        let entries = self.bonds.as_ref().and_then(|bonds| bonds.outer_view(row));
        let (columns, values) = entries.map_or((&[][..], &[][..]), CsVecView::into_raw_storage);
        let terms = columns.iter().zip(values);
        terms.map(|(&column, value)| value * field[column])
    }

    /// The norm that `V field` would have if the terms of a row could not cancel.
    pub fn size_of_terms(&self, field: &[C64]) -> f64 {
        let of_row = |row: usize| {
            let of_bonds: f64 = self.bond_terms(row, field).map(|term| term.l1_norm()).sum();
            ((self.potential[row] * field[row]).l1_norm() + of_bonds).powi(2)
        };
        (0..self.len()).map(of_row).sum::<f64>().sqrt()
    }

    /// `source = V field`, on the support.
    pub fn induce(&self, field: &[C64], source: &mut [C64], workers: Workers) -> Result<()> {
        if self.bonds.is_none() {
            return blockwise(source, workers, |block, places| {
                let factors = self.potential[places.clone()].iter().zip(&field[places]);
                for (value, (potential, field)) in block.iter_mut().zip(factors) {
                    *value = potential * field;
                }
            });
        }
        let tasks = source.chunks_mut(ROWS_A_TASK).enumerate();
        workers.for_each(tasks, |(task, block)| {
            for (value, row) in block.iter_mut().zip(task * ROWS_A_TASK..) {
                let of_bonds: C64 = self.bond_terms(row, field).sum();
                *value = self.potential[row] * field[row] - of_bonds;
            }
            Ok(())
        })
    }
}
