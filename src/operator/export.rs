//! Rows of the system matrix in compressed sparse form, in the numbering of the unknowns.

use crate::grid::{Index, add};
use crate::linalg::multifrontal::GridMatrix;
use crate::plan::domain::Numbering;
use crate::plan::window::Window;
use crate::plan::{Plan, Route};
use crate::scheme::local;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::workers::Workers;
use std::ops::Range;

const ROWS_A_TASK: usize = 64;

/// The pattern of some rows, which needs no coefficient.
pub struct Pattern<'a> {
    plan: &'a Plan,
    numbering: &'a Numbering,
    window: Window,
    local: Vec<Index>,
    /// Set for the local operator alone: whether it has mixed derivatives.
    pub all_local: Option<bool>,
    rows: Range<usize>,
}

/// Cuts `entries` into the parts of the tasks, each with the place of its first row.
fn parts<'e, T>(offsets: &[i64], mut entries: &'e mut [T]) -> impl Iterator<Item = (usize, &'e mut [T])> {
    (0..offsets.len() - 1).step_by(ROWS_A_TASK).map(move |first| {
        let count = offsets[(first + ROWS_A_TASK).min(offsets.len() - 1)] - offsets[first];
        let part;
        (part, entries) = std::mem::take(&mut entries).split_at_mut(count as usize);
        (first, part)
    })
}

impl<'a> Pattern<'a> {
    pub fn new(plan: &'a Plan, numbering: &'a Numbering, rows: Range<usize>) -> Result<Self> {
        let local = local::offsets(plan.grid.dim, 3);
        Ok(Self {
            plan,
            numbering,
            window: Window::new(plan.grid.dim, plan.domain.shape, plan.reach)?,
            local,
            all_local: None,
            rows,
        })
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Index> + Clone + Send + '_ {
        self.rows.clone().map(|row| self.numbering.node(row))
    }

    /// Calls `visit` with the node and the offset of each entry of a row, in order.
    fn visit_row(&self, row: usize, mut visit: impl FnMut(Index, Index)) {
        let node = self.numbering.node(self.rows.start + row);
        let coupled = |offset: Index| {
            if self.plan.domain.contains(add(node, offset)) {
                visit(node, offset);
            }
        };
        let x = self.plan.domain.shape.position(node);
        if self.all_local.is_some() || matches!(self.plan.route, Route::Exterior { core, .. } if !core.contains(node)) {
            let (mixed, matched) = (self.all_local.unwrap_or(self.plan.layer.is_polar()), self.plan.is_matched());
            let layer = matched.then_some(&self.plan.layer);
            self.local.iter().copied().filter(|&offset| local::couples(layer, mixed, x, offset)).for_each(coupled);
        } else {
            self.window.offsets(node).for_each(coupled);
        }
    }

    pub fn fill_offsets(&self, offsets: &mut [i64], workers: Workers) -> Result<()> {
        offsets.fill(0);
        workers.for_each(offsets[1..].chunks_mut(ROWS_A_TASK).enumerate(), |(task, counts)| {
            for (count, row) in counts.iter_mut().zip(task * ROWS_A_TASK..) {
                self.visit_row(row, |_, _| *count += 1);
            }
            Ok(())
        })?;
        (1..offsets.len()).for_each(|row| offsets[row] += offsets[row - 1]);
        Ok(())
    }

    fn fill<T: Send>(
        &self,
        offsets: &[i64],
        entries: &mut [T],
        workers: Workers,
        entry: impl Fn(Index, Index) -> T + Sync,
    ) -> Result<()> {
        workers.for_each(parts(offsets, entries), |(first, part)| {
            let mut at = 0;
            for row in first..(first + ROWS_A_TASK).min(self.rows.len()) {
                self.visit_row(row, |node, offset| {
                    part[at] = entry(node, offset);
                    at += 1;
                });
            }
            Ok(())
        })
    }

    pub fn fill_columns(&self, offsets: &[i64], columns: &mut [i64], workers: Workers) -> Result<()> {
        self.fill(offsets, columns, workers, |node, offset| self.numbering.unknown(add(node, offset)) as i64)
    }

    pub fn fill_values(
        &self,
        matrix: &dyn GridMatrix,
        offsets: &[i64],
        values: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        self.fill(offsets, values, workers, |node, offset| matrix.entry(node, offset))
    }
}
