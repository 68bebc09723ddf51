//! What a medium, bond factors and cracks add to the matrix of the empty medium. Only rows that change are stored.

use super::Operator;
use crate::grid::{Index, add, subtract};
use crate::linalg::dissection::Dissection;
use crate::linalg::multifrontal::GridMatrix;
use crate::linalg::vectors::blockwise;
use crate::material::BondFn;
use crate::material::cracks::Piece;
use crate::plan::contents::NOTICEABLE_AT_EDGE;
use crate::plan::window::Window;
use crate::plan::{Plan, Route};
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, ZERO, memory};
use sprs::CsVec;
use std::sync::{Arc, Mutex};

/// Pairs that a callback gets at once, and rows that a task takes.
const BATCH: usize = 4096;
const ROWS_A_TASK: usize = 512;

pub struct Changes {
    plan: Arc<Plan>,
    /// By place in the box, in order.
    rows: Vec<(usize, CsVec<C64>)>,
}

/// A bond between two nodes of the grid.
type Pair = (Index, Index);

/// The factors of these bonds, in either direction.
fn call(function: &BondFn, plan: &Plan, pairs: &[Pair], reversed: bool) -> Result<Vec<f64>> {
    let points = |end: fn(&Pair) -> Index| {
        pairs.iter().flat_map(|pair| plan.grid.point(end(pair)).into_iter().take(plan.grid.dim)).collect()
    };
    let (x, y, mut factors): (Vec<f64>, Vec<f64>, _) =
        (points(|pair| pair.0), points(|pair| pair.1), vec![f64::NAN; pairs.len()]);
    if !pairs.is_empty() {
        function(if reversed { &y } else { &x }, if reversed { &x } else { &y }, &mut factors)?;
    }
    for (factor, (from, to)) in factors.iter().zip(pairs) {
        ensure!(
            factor.is_finite(),
            Callback,
            "the bond factor is {factor} between the nodes {from:?} and {to:?}: it must be set and finite"
        );
    }
    Ok(factors)
}

/// The bonds whose factor is not 1, with their factors.
fn altered(plan: &Plan, pairs: &[Pair], broken: &[bool]) -> Result<Vec<(Pair, f64)>> {
    let function = plan.material.bond_factor.as_ref().map(|(function, _)| &**function);
    let factors = function.map_or_else(|| Ok(vec![1.0; pairs.len()]), |function| call(function, plan, pairs, false))?;
    let changed: Vec<usize> = (0..pairs.len()).filter(|&i| broken[i] || factors[i] != 1.0).collect();
    if let Some(function) = function {
        let backwards = call(function, plan, &changed.iter().map(|&i| pairs[i]).collect::<Vec<_>>(), true)?;
        for (&i, back) in changed.iter().zip(backwards) {
            let ((from, to), forth) = (pairs[i], factors[i]);
            ensure!(
                (forth - back).abs() <= 1e-10 * forth.abs().max(1.0),
                Callback,
                "the bond factor is not symmetric: it is {forth} from node {from:?} to node {to:?}, and {back} the other way"
            );
        }
    }
    Ok(changed.into_iter().map(|i| (pairs[i], if broken[i] { 0.0 } else { factors[i] })).collect())
}

/// The bytes of a stored row, with its place in the list of rows as that grows.
fn row_bytes(entries: f64) -> f64 {
    24.0 * entries + 200.0
}

impl Changes {
    /// At least the bytes that the changed rows will hold. A callback may change every bond.
    pub fn memory_bound(plan: &Plan) -> f64 {
        let (dim, nodes) = (plan.grid.dim, plan.grid.shape.len() as f64);
        let row = plan.reach.row_length(dim, plan.domain.shape).min(nodes);
        let thickness = 2.0 * plan.reach.bandwidth(dim, plan.domain.shape).into_iter().max().unwrap_or(1) as f64 + 2.0;
        let near = |piece: &Piece| {
            let side = |a: usize| (piece.high[a] - piece.low[a]) as f64 + thickness;
            let volume: f64 = (0..dim).map(side).product();
            (0..dim).map(|a| volume * thickness / side(a)).sum::<f64>().min(volume)
        };
        // A piece breaks at most the half of a row that lies on its other side.
        let by_cracks = plan.cracks.iter().map(near).sum::<f64>() * row_bytes(0.5 * row + 1.0);
        let every_bond = nodes * row_bytes(row);
        if plan.material.bond_factor.is_some() { every_bond } else { by_cracks.min(every_bond) }
    }

    pub fn bytes(&self) -> f64 {
        self.rows.iter().map(|row| row_bytes(row.1.nnz() as f64)).sum()
    }

    /// A bond factor that reaches the edge of the grid ends there. Cracks are checked by their geometry.
    pub fn factor_at_edge(&self, base: &dyn GridMatrix) -> Option<Warning> {
        let plan = &self.plan;
        let shape = plan.domain.shape;
        let in_grid = |place: usize| subtract(shape.node(place), plan.grid.shape.offset_in(shape));
        let cells = plan.reach.bandwidth(plan.grid.dim, shape).into_iter().max().unwrap_or(1);
        let is_changed = |(place, row): &&(usize, CsVec<C64>)| {
            let stiffness = base.entry(shape.node(*place), [0; 3]) + plan.k * plan.k;
            plan.grid.is_edge(in_grid(*place))
                && row.get(*place).is_some_and(|change| change.norm() > 0.5 * NOTICEABLE_AT_EDGE * stiffness.norm())
                && !plan.cracks.iter().any(|piece| piece.is_near(in_grid(*place), cells))
        };
        plan.material.bond_factor.as_ref()?;
        let (place, _) = self.rows.iter().find(is_changed)?;
        Some(warning!(
            ContentAtEdge,
            "the bond factor is not 1 at node {:?} on the edge of the grid, and bonds beyond the edge are never changed, so \
             it ends there and reflects: make it 1 near the edge, or enlarge the grid past its end",
            &in_grid(*place)[..plan.grid.dim]
        ))
    }

    /// The changes of the rows of `nodes`, which ascend. `base` has those rows of the empty medium.
    pub fn new(
        plan: &Arc<Plan>,
        base: &dyn GridMatrix,
        mut nodes: impl Iterator<Item = Index> + Send,
        limit: Option<f64>,
        workers: Workers,
    ) -> Result<Self> {
        if !plan.material.changes_bonds() {
            return Ok(Self::of_medium(plan));
        }
        let (window, found) =
            (Window::new(plan.grid.dim, plan.domain.shape, plan.reach)?, Mutex::new((Vec::new(), 0.0, 1e7)));
        let origin = plan.grid.shape.offset_in(plan.domain.shape);
        let mut in_grid =
            nodes.by_ref().map(|node| subtract(node, origin)).filter(|&node| plan.grid.shape.contains(node));
        let tasks = std::iter::from_fn(|| {
            Some(in_grid.by_ref().take(ROWS_A_TASK).collect::<Vec<_>>()).filter(|task| !task.is_empty())
        });
        let thread_safe = plan.material.bond_factor.as_ref().is_none_or(|factor| factor.1);
        workers.parallel_if(thread_safe).for_each(tasks, |task| {
            let rows = Self::rows_of(plan, base, &window, &task, workers)?;
            let (all, bytes, checked) = &mut *lock(&found);
            // How many bonds change is known only as they are found, so memory is checked on the way.
            *bytes += rows.iter().map(|row| row_bytes(row.1.nnz() as f64)).sum::<f64>();
            memory::require_at_least(*bytes, limit)?;
            if *bytes > *checked {
                *checked *= 1.25;
                memory::require(0.25 * *bytes, None, 0)?;
            }
            memory::reserve(all, rows.len()).map(|()| all.extend(rows))
        })?;
        let mut rows = std::mem::take(&mut lock(&found).0);
        rows.sort_unstable_by_key(|row| row.0);
        Ok(Self { plan: plan.clone(), rows })
    }

    pub fn of_medium(plan: &Arc<Plan>) -> Self {
        Self { plan: plan.clone(), rows: Vec::new() }
    }

    fn rows_of(
        plan: &Plan,
        base: &dyn GridMatrix,
        window: &Window,
        nodes: &[Index],
        workers: Workers,
    ) -> Result<Vec<(usize, CsVec<C64>)>> {
        let (shape, origin) = (plan.domain.shape, plan.grid.shape.offset_in(plan.domain.shape));
        let cells = plan.reach.bandwidth(plan.grid.dim, shape).into_iter().max().unwrap_or(1);
        let (first, last) = (nodes[0], nodes[nodes.len() - 1]);
        let slowest = plan.grid.dim - 1;
        let beside: Vec<&Piece> = plan
            .cracks
            .iter()
            .filter(|piece| {
                piece.low[slowest] - cells <= last[slowest] && first[slowest] <= piece.high[slowest] + cells
            })
            .collect();
        let (mut pairs, mut broken, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for &node in nodes {
            let near: Vec<&&Piece> = beside.iter().filter(|piece| piece.is_near(node, cells)).collect();
            if plan.material.bond_factor.is_some() || !near.is_empty() {
                let others = window.offsets(add(node, origin)).map(|offset| add(node, offset));
                for other in others.filter(|&other| other != node && plan.grid.shape.contains(other)) {
                    pairs.push((node, other));
                    broken.push(near.iter().any(|piece| piece.separates(node, other)));
                }
            }
            if pairs.len() >= BATCH || node == last {
                rows.extend(Self::rows_from(plan, base, &altered(plan, &pairs, &broken)?)?);
                pairs.clear();
                broken.clear();
                workers.checkpoint()?;
            }
        }
        Ok(rows)
    }

    fn rows_from(plan: &Plan, base: &dyn GridMatrix, bonds: &[(Pair, f64)]) -> Result<Vec<(usize, CsVec<C64>)>> {
        let shape = plan.domain.shape;
        let origin = plan.grid.shape.offset_in(shape);
        let mut rows = Vec::new();
        for row in bonds.chunk_by(|a, b| a.0.0 == b.0.0) {
            let node = add(row[0].0.0, origin);
            if matches!(plan.route, Route::Exterior { core, .. } if !core.contains(node)) {
                let negligible = row.iter().all(|bond| (bond.1 - 1.0).abs() < 1e-3);
                ensure!(
                    negligible,
                    Refused,
                    "a bond changes at node {:?}, outside the ball of a polar local exterior: use a Cartesian layer",
                    row[0].0.0
                );
                continue;
            }
            let change = |&((from, to), factor): &(Pair, f64)| {
                (add(to, origin), base.entry(node, subtract(to, from)) * (factor - 1.0))
            };
            let mut entries = memory::with_capacity(row.len() + 1)?;
            entries.extend(row.iter().map(change));
            entries.push((node, -entries.iter().map(|entry| entry.1).sum::<C64>()));
            entries.retain(|entry| plan.domain.contains(entry.0));
            entries.sort_unstable_by_key(|entry| shape.flat(entry.0));
            let (columns, values) = (
                memory::collect(entries.iter().map(|e| shape.flat(e.0)))?,
                memory::collect(entries.iter().map(|e| e.1))?,
            );
            rows.push((shape.flat(node), CsVec::new(shape.len(), columns, values)));
        }
        Ok(rows)
    }

    /// `y += changes x`.
    pub fn add_product(&self, x: &[C64], y: &mut [C64], workers: Workers) -> Result<()> {
        if self.plan.material.medium.is_some() {
            self.plan.domain.for_each_piece(y, workers, |(), piece| {
                let inside = self.plan.medium_support().within(&piece);
                for i in inside {
                    piece.values[i] -= self.plan.potential(add(piece.first, [i as i64, 0, 0])) * x[piece.flat + i];
                }
            })?;
        }
        self.add_bond_product(x, y, workers)
    }

    /// The same without the medium.
    pub fn add_bond_product(&self, x: &[C64], y: &mut [C64], workers: Workers) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        blockwise(y, workers, |block, range| {
            let rows = self.rows[self.rows.partition_point(|row| row.0 < range.start)..]
                .iter()
                .take_while(|row| row.0 < range.end);
            for (place, row) in rows {
                block[place - range.start] += row.iter().map(|(column, value)| value * x[column]).sum::<C64>();
            }
        })
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        let shape = self.plan.domain.shape;
        let row = self.rows.binary_search_by_key(&shape.flat(node), |row| row.0).ok();
        let bond = row.and_then(|row| self.rows[row].1.get(shape.flat(add(node, offset)))).copied().unwrap_or(ZERO);
        if offset == [0; 3] { bond - self.plan.potential(node) } else { bond }
    }
}

/// A matrix or an operator of the empty medium, with its changes.
pub struct Changed<Base> {
    pub base: Base,
    pub changes: Arc<Changes>,
}

impl<Base: GridMatrix> GridMatrix for Changed<Base> {
    fn dissection(&self) -> Dissection {
        self.base.dissection()
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.base.is_unknown(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        self.base.entry(node, offset) + self.changes.entry(node, offset)
    }
}

impl GridMatrix for Box<dyn Operator> {
    fn dissection(&self) -> Dissection {
        self.entries().dissection()
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.entries().is_unknown(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        self.entries().entry(node, offset)
    }
}

impl Operator for Changed<Box<dyn Operator>> {
    fn entries(&self) -> &dyn GridMatrix {
        self
    }

    fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()> {
        self.base.apply(x, y, scratch, workers)?;
        self.changes.add_product(x, y, workers)
    }
}
