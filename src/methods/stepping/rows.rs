//! The rows of all nodes in a box, as runs of nodes that share a stencil.

use super::layout::Layout;
use super::stencil::Stencil;
use crate::discretise::network::Network;
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::memory;
use std::collections::HashMap;
use std::ops::Range;

/// The memory is checked whenever the stencils have grown by so many bytes.
const BYTES_A_CHECK: usize = 32 << 20;
/// A run costs no less than one of this many nodes.
const SHORTEST_RUN: usize = 12;

#[derive(PartialEq)]
pub struct Run {
    pub columns: Range<usize>,
    pub stencil: usize,
}

#[derive(Default, PartialEq)]
pub struct Line {
    pub runs: Vec<Run>,
    /// At each column, the inverse of the mass, or 0 where nothing moves.
    pub mobilities: Vec<f64>,
}

pub struct Rows {
    pub stencils: Vec<Stencil>,
    /// A line that is like the one before it is held once, and the first is that of the halo.
    lines: Vec<Line>,
    line_of: Vec<u32>,
    pub bytes: usize,
}

impl Rows {
    pub fn new(network: &Network, layout: &Layout, budget: Budget) -> Result<Self> {
        let mut rows = Self {
            stencils: Vec::new(),
            lines: vec![Line::default()],
            line_of: memory::zeros(layout.lines())?,
            bytes: 0,
        };
        let (mut by_kind, mut by_slice) = (HashMap::new(), HashMap::new());
        let [first, _, _] = layout.region.low;
        for start in layout.region.slab(0, first, first + 1).nodes() {
            let slice = network.repeated([0, start[1], start[2]]);
            if !by_slice.contains_key(&slice) {
                let line = rows.line_from(start, network, layout, &mut by_kind, budget)?;
                if rows.lines.last() != Some(&line) {
                    rows.count(
                        size_of_val(&line.runs[..]) + size_of_val(&line.mobilities[..]),
                        budget,
                    )?;
                    push(&mut rows.lines, line)?;
                }
                remember(&mut by_slice, slice, rows.lines.len() - 1)?;
            }
            rows.line_of[layout.line(start)] = by_slice[&slice] as u32;
            budget.workers.checkpoint()?;
        }
        Ok(rows)
    }

    fn count(&mut self, bytes: usize, budget: Budget) -> Result<()> {
        let checks = self.bytes / BYTES_A_CHECK;
        self.bytes += bytes;
        match self.bytes / BYTES_A_CHECK > checks {
            true => budget.require((self.bytes + BYTES_A_CHECK) as f64, self.bytes as f64),
            false => Ok(()),
        }
    }

    fn line_from(
        &mut self,
        [first, y, z]: [i64; 3],
        network: &Network,
        layout: &Layout,
        by_kind: &mut HashMap<u32, usize>,
        budget: Budget,
    ) -> Result<Line> {
        let (mut runs, mut mobilities) = (Vec::<Run>::new(), memory::zeros(layout.width)?);
        let mut last_kind = None;
        for x in first..layout.region.high[0] {
            let (row, column) = (network.row([x, y, z]), layout.column(x));
            if row.moves() {
                mobilities[column] = row.mass().re.recip();
            }
            let kind = row.identity.kind;
            if last_kind.replace(kind) != Some(kind) {
                if !by_kind.contains_key(&kind) {
                    let stencil = Stencil::new(network, row, layout)?;
                    self.count(stencil.bytes(), budget)?;
                    remember(by_kind, kind, self.stencils.len())?;
                    push(&mut self.stencils, stencil)?;
                }
                let (columns, stencil) = (column..column, by_kind[&kind]);
                push(&mut runs, Run { columns, stencil })?;
            }
            if let Some(run) = runs.last_mut() {
                run.columns.end += 1;
            }
        }
        Ok(Line { runs, mobilities })
    }

    pub fn line(&self, line: usize) -> &Line {
        &self.lines[self.line_of[line] as usize]
    }

    /// Those of one product on the whole box, with the lanes that short runs waste.
    pub fn multiplications(&self) -> f64 {
        let of_run = |run: &Run| {
            run.columns.len().max(SHORTEST_RUN) * self.stencils[run.stencil].multiplications()
        };
        let of_line = |line: &Line| line.runs.iter().map(of_run).sum::<usize>() as f64;
        let each: Vec<f64> = self.lines.iter().map(of_line).collect();
        self.line_of.iter().map(|&line| each[line as usize]).sum()
    }
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    memory::reserve(list, 1).map(|()| list.push(item))
}

fn remember<K: Eq + std::hash::Hash>(
    table: &mut HashMap<K, usize>,
    key: K,
    number: usize,
) -> Result<()> {
    let room = table.try_reserve(1);
    room.map_err(|_| {
        error!(
            OutOfMemory,
            "out of memory for the rows of a pulse: use a smaller grid"
        )
    })?;
    table.insert(key, number);
    Ok(())
}
