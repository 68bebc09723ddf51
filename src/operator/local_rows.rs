//! The local operator with its layer, on some nodes of a box: from one table for each axis if it separates,
//! and as stored rows otherwise.

use crate::grid::{Index, add};
use crate::layer::Layer;
use crate::linalg::line::{Line, LineRows};
use crate::plan::domain::Domain;
use crate::scheme::local::{Tensor, axis_rows, offsets, stiffness_row};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::ops::Range;

enum Storage {
    Separable([Line; 3]),
    /// The rows of the nodes between two domains, and how many of them come before each line.
    Stored {
        values: Vec<C64>,
        before: Vec<usize>,
        hole: Domain,
    },
    /// For reading a few rows of a box that may be far too large for either.
    OnDemand,
}

/// `scale (-div(K grad) - square J)`.
#[derive(Clone, Copy)]
pub struct LocalEquation {
    pub layer: Layer,
    pub domain: Domain,
    pub tensor: Tensor,
    pub matched: bool,
    pub square: C64,
    pub scale: C64,
}

pub struct LocalRows {
    equation: LocalEquation,
    offsets: Vec<Index>,
    storage: Storage,
}

impl LocalEquation {
    pub fn is_mixed(&self) -> bool {
        self.layer.is_polar() || (0..3).any(|a| (0..a).any(|b| self.tensor[a][b] != 0.0))
    }

    fn axis_rows(&self, axis: usize, node: usize) -> LineRows {
        let rows = axis_rows(
            &self.layer.ramps[axis],
            node as f64 - 0.5 * (self.domain.shape.0[axis] - 1) as f64,
            self.matched,
        );
        let factor = if axis < self.layer.dim { self.tensor[axis][axis] } else { 0.0 };
        LineRows { stiffness: rows.stiffness.map(|entry| entry * factor), ..rows }
    }

    /// The operators of the axes, if the equation is not mixed.
    pub fn lines(&self) -> Result<[Line; 3]> {
        let ends = |a: usize| self.layer.ramps[a].width as usize;
        let [x, y, z] = [0, 1, 2].map(|a| Line::new(self.domain.shape.0[a], ends(a), |node| self.axis_rows(a, node)));
        Ok([x?, y?, z?])
    }

    fn fill_row(&self, node: Index, offsets: &[Index], row: &mut [C64]) {
        let x = self.domain.shape.position(node);
        stiffness_row(&self.layer, &self.tensor, x, offsets, row);
        row[offsets.len() / 2] -= self.square * self.layer.jacobian(x);
        row.iter_mut().for_each(|entry| *entry *= self.scale);
    }

    /// The factors of the first axis's stiffness and mass, for the line of neighbours at this offset.
    #[inline(always)]
    fn line_factors(&self, y: &LineRows, z: &LineRows, offset: Index) -> [C64; 2] {
        let (j, k) = ((offset[1] + 1) as usize, (offset[2] + 1) as usize);
        let mass = self.scale * y.mass[j] * z.mass[k];
        [mass, self.scale * (y.stiffness[j] * z.mass[k] + y.mass[j] * z.stiffness[k]) - self.square * mass]
    }

    fn separable_entry(&self, [x, y, z]: [&LineRows; 3], offset: Index) -> C64 {
        if offset.iter().any(|c| c.abs() > 1) {
            return ZERO;
        }
        let ([along, across], i) = (self.line_factors(y, z, offset), (offset[0] + 1) as usize);
        along * x.stiffness[i] + across * x.mass[i]
    }
}

impl LocalRows {
    /// The bytes for `rows` rows of a mixed equation.
    pub fn memory_need(dim: usize, rows: f64) -> f64 {
        16.0 * rows * offsets(dim, 2).len() as f64
    }

    pub fn on_demand(equation: LocalEquation) -> Self {
        let storage = Storage::OnDemand;
        Self { equation, offsets: offsets(equation.layer.dim, 2), storage }
    }

    /// The rows of all unknowns outside `hole`.
    pub fn new(equation: LocalEquation, hole: Domain, workers: Workers) -> Result<Self> {
        let Self { offsets, .. } = Self::on_demand(equation);
        if !equation.is_mixed() {
            return Ok(Self { equation, offsets, storage: Storage::Separable(equation.lines()?) });
        }
        let (domain, lines) = (equation.domain, equation.domain.shape.lines());
        let mut before = memory::zeros(lines + 1)?;
        (0..lines).for_each(|line| before[line + 1] = before[line] + domain.span(line).len() - hole.span(line).len());
        let mut values = memory::zeros(before[lines] * offsets.len())?;
        let mut rest = &mut values[..];
        let tasks = (0..lines)
            .filter_map(|line| Some((line, rest.split_off_mut(..(before[line + 1] - before[line]) * offsets.len())?)));
        workers.for_each(tasks, |(line, rows)| {
            let (skipped, start) = (hole.span(line), domain.shape.line_start(line));
            for (i, row) in domain.span(line).filter(|i| !skipped.contains(i)).zip(rows.chunks_mut(offsets.len())) {
                equation.fill_row(add(start, [i as i64, 0, 0]), &offsets, row);
            }
            Ok(())
        })?;
        Ok(Self { equation, offsets, storage: Storage::Stored { values, before, hole } })
    }

    /// The stored rows from a node on.
    fn rows_from<'a>(&self, values: &'a [C64], before: &[usize], hole: &Domain, node: Index) -> &'a [C64] {
        let (shape, i) = (self.equation.domain.shape, node[0] as usize);
        let line = node[1] as usize + shape.0[1] * node[2] as usize;
        let (rows, skipped) =
            (before[line + 1] - before[line], if hole.radius > 0.0 { hole.span(line).len() } else { 0 });
        let first = (shape.0[0] - rows - skipped) / 2;
        &values[(before[line] + i - first - if 2 * i >= shape.0[0] { skipped } else { 0 }) * self.offsets.len()..]
    }

    pub fn entry(&self, node: Index, offset: Index) -> C64 {
        let place = || self.offsets.iter().position(|&other| other == offset);
        match &self.storage {
            Storage::Separable(lines) => {
                self.equation.separable_entry([0, 1, 2].map(|a| lines[a].row(node[a] as usize)), offset)
            }
            Storage::Stored { values, before, hole } => {
                place().map_or(ZERO, |i| self.rows_from(values, before, hole, node)[i])
            }
            Storage::OnDemand if self.equation.is_mixed() => {
                let mut row = [ZERO; 19];
                self.equation.fill_row(node, &self.offsets, &mut row[..self.offsets.len()]);
                place().map_or(ZERO, |i| row[i])
            }
            Storage::OnDemand => self
                .equation
                .separable_entry([0, 1, 2].map(|a| self.equation.axis_rows(a, node[a] as usize)).each_ref(), offset),
        }
    }

    /// The products of the rows `range` of a piece that starts at the node `first`.
    #[inline(always)]
    pub fn apply(&self, x: &[C64], first: Index, range: Range<usize>, results: &mut [C64]) {
        let (shape, equation) = (self.equation.domain.shape, &self.equation);
        let (node, results) = (add(first, [range.start as i64, 0, 0]), &mut results[range]);
        if results.is_empty() {
            return;
        }
        let (start, count) = (node[0] as usize, results.len());
        // The neighbours at an offset, and the results that have one.
        let neighbours = |offset: Index| {
            let skip = usize::from(offset[0] < 0 && start == 0);
            let at = add(add(node, offset), [skip as i64, 0, 0]);
            let length = (count - skip).min(shape.0[0].saturating_sub(at[0] as usize));
            if shape.contains(at) { (skip, &x[shape.flat(at)..][..length]) } else { (0, &x[..0]) }
        };
        results.fill(ZERO);
        match &self.storage {
            Storage::Separable(lines) => {
                let ([y, z], middle) = ([1, 2].map(|a| lines[a].row(node[a] as usize)), lines[0].middle());
                let shared =
                    middle.start.clamp(start, start + count) - start..middle.end.clamp(start, start + count) - start;
                for offset in
                    (0..9).map(|i| [0, i % 3 - 1, i / 3 - 1]).filter(|&offset| shape.contains(add(node, offset)))
                {
                    let [along, across] = equation.line_factors(y, z, offset);
                    if along == ZERO && across == ZERO {
                        continue;
                    }
                    let line = &x[shape.flat(add(node, offset)) - start..][..shape.0[0]];
                    for i in (0..shared.start).chain(shared.end..count) {
                        let (row, at) = (lines[0].row(start + i), start + i);
                        let values = [at.wrapping_sub(1), at, at + 1].map(|at| line.get(at).copied().unwrap_or(ZERO));
                        let times = |entries: [C64; 3]| {
                            entries[0] * values[0] + entries[1] * values[1] + entries[2] * values[2]
                        };
                        results[i] += along * times(row.stiffness) + across * times(row.mass);
                    }
                    let row = lines[0].row(middle.start);
                    let (side, centre) = (along * row.stiffness[0], along * row.stiffness[1] + across);
                    for (result, near) in
                        results[shared.clone()].iter_mut().zip(line[(start + shared.start).max(1) - 1..].windows(3))
                    {
                        *result += side * (near[0] + near[2]) + centre * near[1];
                    }
                }
            }
            Storage::Stored { values, before, hole } => {
                let rows = self.rows_from(values, before, hole, node);
                for (place, &offset) in self.offsets.iter().enumerate() {
                    let (skip, values) = neighbours(offset);
                    let terms = values.iter().zip(rows.chunks_exact(self.offsets.len()).skip(skip));
                    results[skip..]
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(result, (value, row))| *result += row[place] * value);
                }
            }
            Storage::OnDemand => unreachable!("rows on demand are only read"),
        }
    }
}
