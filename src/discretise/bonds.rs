//! What bond factors and cracks add to the stiffness. Only the rows that change are stored.

use super::material::cracks::Piece;
use super::material::factors::Factor;
use super::rows::{Entries, Sparsity};
use super::scene::Scene;
use crate::geometry::window::Window;
use crate::linalg::dissection::Region;
use crate::linalg::vectors::blockwise;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::error::ensure;
use crate::support::shape::{Index, Shape, add, subtract};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, ZERO, memory};
use sprs::CsVec;
use std::sync::Mutex;

/// Enough rows to make a task worth its locking, and few enough to share the work evenly.
const ROWS_A_TASK: usize = 512;
/// The bonds that a callback gets at once: enough to pay for a call into an interpreter.
const BONDS_A_BATCH: usize = 4096;
/// A smaller change of a factor is dropped where no nonlocal row could take it.
const NEGLIGIBLE: f64 = 1e-3;
/// The bytes of an entry with its column, and those of a row in a list that grows by doubling.
const ENTRY_BYTES: f64 = 24.0;
const ROW_BYTES: f64 = 200.0;
/// The machine is first asked for more once this many bytes are found, and then for this share.
const FIRST_CHECK: f64 = 1e7;
const CHECK_GROWTH: f64 = 0.25;

fn row_bytes(entries: f64) -> f64 {
    ENTRY_BYTES * entries + ROW_BYTES
}

struct Row {
    /// The node's place in the box.
    place: usize,
    entries: CsVec<C64>,
}

impl Row {
    /// For a `node` of the grid, from the offsets and the factors of its `changed` bonds. The changes
    /// of a row sum to what its volume adds to its `inertia`.
    fn new(
        node: Index,
        changed: impl Iterator<Item = (Index, f64)>,
        inertia: C64,
        sparsity: &Sparsity,
        matrix: &dyn Entries,
    ) -> Result<Option<Self>> {
        let space = &sparsity.space;
        let from = add(node, space.origin());
        let mut entries = Vec::new();
        for (offset, factor) in changed {
            if sparsity.core.contains(from) {
                let entry = matrix.entry(from, offset);
                memory::reserve(&mut entries, 2)?;
                entries
                    .extend((entry != ZERO).then(|| (add(from, offset), entry * (factor - 1.0))));
            } else {
                ensure!(
                    (factor - 1.0).abs() < NEGLIGIBLE,
                    Refused,
                    "a bond changes at node {node:?}, outside the ball of a polar local exterior: \
                     use a Cartesian layer"
                );
            }
        }
        if entries.is_empty() {
            return Ok(None);
        }
        entries.push((
            from,
            inertia - entries.iter().map(|(_, entry)| entry).sum::<C64>(),
        ));
        entries.retain(|&(other, _)| space.unknowns.contains(other));
        let shape = space.shape();
        entries.sort_unstable_by_key(|&(other, _)| shape.flat(other));
        let columns = memory::collect(entries.iter().map(|&(other, _)| shape.flat(other)))?;
        let values = memory::collect(entries.iter().map(|&(_, entry)| entry))?;
        Ok(Some(Self {
            place: shape.flat(from),
            entries: CsVec::new(shape.len(), columns, values),
        }))
    }
}

pub struct BondChanges {
    shape: Shape,
    /// In the order of their places.
    rows: Vec<Row>,
}

/// How many bonds change is known only as they are found, so memory is checked on the way.
#[derive(Default)]
pub struct RowCollector {
    rows: Vec<Row>,
    bytes: f64,
    cleared_bytes: f64,
}

impl RowCollector {
    fn add(&mut self, rows: Vec<Row>, limit: Option<f64>) -> Result<()> {
        self.bytes += bytes_of(&rows);
        memory::require_at_least(self.bytes, limit)?;
        if self.bytes > self.cleared_bytes.max(FIRST_CHECK) {
            memory::require(CHECK_GROWTH * self.bytes, None, 0.0)?;
            self.cleared_bytes = (1.0 + CHECK_GROWTH) * self.bytes;
        }
        memory::reserve(&mut self.rows, rows.len())?;
        self.rows.extend(rows);
        Ok(())
    }

    /// Adds the row at a `place` in a box of this `shape`. Its `columns` ascend.
    pub fn push(
        &mut self,
        place: usize,
        shape: Shape,
        columns: Vec<usize>,
        values: Vec<C64>,
        limit: Option<f64>,
    ) -> Result<()> {
        let entries = CsVec::new(shape.len(), columns, values);
        self.add(vec![Row { place, entries }], limit)
    }

    pub fn into_changes(self, shape: Shape) -> BondChanges {
        let mut rows = self.rows;
        rows.sort_unstable_by_key(|row| row.place);
        BondChanges { shape, rows }
    }
}

fn bytes_of(rows: &[Row]) -> f64 {
    rows.iter()
        .map(|row| row_bytes(row.entries.nnz() as f64))
        .sum()
}

/// A row counts once for each piece that is near it.
fn rows_near_cracks(scene: &Scene, sparsity: &Sparsity) -> f64 {
    let dim = scene.grid.dim;
    let thickness = 2.0 * (sparsity.longest_offset() + scene.body.spread().max(1)) as f64;
    // A flat piece that is swept by a cube fills no more than that cube adds to the piece's box.
    let nodes_near = |piece: &Piece| {
        let volume = |more: f64| -> f64 {
            (0..dim)
                .map(|a| (piece.high[a] - piece.low[a]) as f64 + more)
                .product()
        };
        volume(thickness) - volume(0.0)
    };
    scene.cracks.iter().map(nodes_near).sum()
}

/// The number of rows that a stiffness, fixed nodes or the volume correction may change.
fn rows_near_nodes(scene: &Scene, sparsity: &Sparsity) -> f64 {
    let reached = scene
        .body
        .reached_by_nodes(sparsity.longest_offset() + scene.body.spread());
    reached.map_or(0.0, |region| region.shape().len() as f64)
}

impl BondChanges {
    pub fn none(shape: Shape) -> Self {
        Self {
            shape,
            rows: Vec::new(),
        }
    }

    /// At least the number of rows that change. A callback may change every one.
    pub fn most_rows(scene: &Scene, sparsity: &Sparsity) -> f64 {
        let nodes = scene.grid.shape.len() as f64;
        match scene.bonds.factor {
            Some(_) => nodes,
            None => {
                (rows_near_cracks(scene, sparsity) + rows_near_nodes(scene, sparsity)).min(nodes)
            }
        }
    }

    /// At least the bytes that they will hold.
    pub fn most_bytes(scene: &Scene, sparsity: &Sparsity) -> f64 {
        let nodes = scene.grid.shape.len() as f64;
        let row_length = sparsity.row_length().min(nodes);
        let unknowns = scene.unknowns().count as f64;
        let row_bytes = |bonds: f64| unknowns * row_bytes(unknowns * bonds);
        let every_bond = nodes * row_bytes(row_length);
        if scene.bonds.factor.is_some() {
            return every_bond;
        }
        // A piece breaks at most the half of a row that lies on its other side.
        let by_cracks = rows_near_cracks(scene, sparsity) * row_bytes(0.5 * row_length + 1.0);
        let by_nodes = rows_near_nodes(scene, sparsity) * row_bytes(row_length);
        (by_cracks + by_nodes).min(every_bond)
    }

    /// About the number of entries in this many bytes.
    pub fn entries_in(bytes: f64) -> f64 {
        bytes / ENTRY_BYTES
    }

    /// The changes of the rows of `nodes`, which ascend. `stiffness` has those rows, whose
    /// entries get the factors that are `wanted`.
    pub fn new(
        scene: &Scene,
        sparsity: &Sparsity,
        (stiffness, wanted): (&dyn Entries, Factor),
        nodes: impl Iterator<Item = Index> + Send,
        budget: Budget,
    ) -> Result<Self> {
        let shape = sparsity.space.shape();
        if scene.bonds.factor.is_none() && scene.cracks.is_empty() {
            return Ok(Self::none(shape));
        }
        let window = Window::new(scene.grid.dim, shape, sparsity.reach)?;
        let origin = sparsity.space.origin();
        let mut in_grid = nodes
            .map(|node| subtract(node, origin))
            .filter(|&node| scene.grid.shape.contains(node));
        let tasks = std::iter::from_fn(|| {
            let task: Vec<Index> = in_grid.by_ref().take(ROWS_A_TASK).collect();
            (!task.is_empty()).then_some(task)
        });
        let found = Mutex::new(RowCollector::default());
        let cells = sparsity.longest_offset();
        let offsets = |node: Index| {
            let is_in_grid = move |offset: &Index| {
                *offset != [0; 3] && scene.grid.shape.contains(add(node, *offset))
            };
            window.offsets(add(node, origin)).filter(is_in_grid)
        };
        let workers = budget.workers.parallel_if(scene.body.is_thread_safe());
        workers.for_each(tasks, |mut nodes| {
            let (region, near) = (
                Region::around(nodes.iter().copied()),
                cells + scene.body.spread(),
            );
            let cracks = region.map_or(Vec::new(), |region| scene.body.cracks_near(region, near));
            let is_near = |node: Index| cracks.iter().any(|crack| crack.is_near(node, near));
            nodes.retain(|&node| scene.bonds.factor.is_some() || is_near(node));
            let mut rows = Vec::new();
            for batch in nodes.chunks(BONDS_A_BATCH.div_ceil(window.length)) {
                let factors = scene.body.factors_within(wanted, cells, batch, offsets)?;
                let mut factors = factors.into_iter();
                for &node in batch {
                    let changed = offsets(node)
                        .zip(&mut factors)
                        .filter(|&(_, factor)| factor != 1.0);
                    let surplus =
                        (scene.body.volume(node) - 1.0) * f64::from(wanted == Factor::Full);
                    let inertia = -scene.level() * scene.medium.at(node) * surplus;
                    rows.extend(Row::new(node, changed, inertia, sparsity, stiffness)?);
                }
                workers.checkpoint()?;
            }
            lock(&found).add(rows, budget.memory_limit)
        })?;
        Ok(std::mem::take(&mut *lock(&found)).into_changes(shape))
    }

    pub fn bytes(&self) -> f64 {
        bytes_of(&self.rows)
    }

    /// Each changed row with its place in the box, in ascending order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (usize, &CsVec<C64>)> {
        self.rows.iter().map(|row| (row.place, &row.entries))
    }

    /// The nodes whose rows change, with the change of their diagonal entry.
    pub fn diagonal(&self) -> impl Iterator<Item = (Index, C64)> + '_ {
        self.rows.iter().map(|row| {
            (
                self.shape.node(row.place),
                row.entries.get(row.place).copied().unwrap_or(ZERO),
            )
        })
    }

    #[inline]
    pub fn entry(&self, node: Index, offset: Index) -> C64 {
        match self.rows.is_empty() {
            true => ZERO,
            false => self.between(self.shape.flat(node), self.shape.flat(add(node, offset))),
        }
    }

    /// The change of the entry between two places in a field.
    #[inline]
    pub fn between(&self, row: usize, column: usize) -> C64 {
        let found = self
            .rows
            .binary_search_by_key(&row, |changed| changed.place)
            .ok();
        let entry = found.and_then(|index| self.rows[index].entries.get(column));
        entry.copied().unwrap_or(ZERO)
    }

    /// `y += factor changes x`.
    pub fn add_product(
        &self,
        factor: f64,
        x: &[C64],
        y: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        blockwise(y, workers, |block, places| {
            let first = self.rows.partition_point(|row| row.place < places.start);
            for row in self.rows[first..]
                .iter()
                .take_while(|row| row.place < places.end)
            {
                let sum: C64 = row
                    .entries
                    .iter()
                    .map(|(column, entry)| entry * x[column])
                    .sum();
                block[row.place - places.start] += factor * sum;
            }
        })
    }

    /// `y += changes^T x`. A callback need be symmetric only up to rounding.
    pub fn add_transposed(&self, x: &[C64], y: &mut [C64]) {
        for row in &self.rows {
            row.entries
                .iter()
                .for_each(|(column, entry)| y[column] += entry * x[row.place]);
        }
    }
}
