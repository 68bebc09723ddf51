//! The rows of all nodes in a box, as runs of nodes that share a stencil or make up a patch.

use super::layout::Layout;
use super::patch::{NODES, Patch, SpringTerms};
use super::stencil::Stencil;
use crate::discretise::network::{Network, Row};
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::memory;
use smallvec::SmallVec;
use std::collections::HashMap;
use std::ops::Range;

/// The memory is checked whenever the rows have grown by so many bytes.
const BYTES_A_CHECK: usize = 32 << 20;

pub enum Rule {
    Shared(Stencil),
    Own(Patch),
}

/// The kind of each node of a patch, or of a stencil's one.
type Kinds = SmallVec<[u32; NODES]>;

#[derive(PartialEq)]
pub struct Run {
    pub columns: Range<usize>,
    pub rule: usize,
}

#[derive(Default, PartialEq)]
pub struct Line {
    pub runs: Vec<Run>,
    /// At each column, the inverse of the mass, or 0 where nothing moves.
    pub mobilities: Vec<f64>,
}

pub struct Rows {
    pub rules: Vec<Rule>,
    pub springs: SpringTerms,
    /// A line that is like the one before it is held once, and the first is that of the halo.
    lines: Vec<Line>,
    line_of: Vec<u32>,
    pub bytes: usize,
}

impl Rows {
    pub fn new(network: &Network, layout: &Layout, budget: Budget) -> Result<Self> {
        let mut rows = Self {
            rules: Vec::new(),
            springs: SpringTerms::new(network, layout)?,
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
        by_kind: &mut HashMap<Kinds, usize>,
        budget: Budget,
    ) -> Result<Line> {
        let rows = memory::collect(
            (0..layout.region.shape().0[0]).map(|i| network.row([first + i as i64, y, z])),
        )?;
        let (mut runs, mut mobilities) = (Vec::new(), memory::zeros(layout.width)?);
        let mut column = layout.column(first);
        for (mobility, row) in mobilities[column..]
            .iter_mut()
            .zip(&rows)
            .filter(|(_, row)| row.moves())
        {
            *mobility = row.mass().re.recip();
        }
        let mut rest = &rows[..];
        while let Some(next) = rest.first() {
            let alike = rest
                .iter()
                .take_while(|row| row.identity.kind == next.identity.kind)
                .count();
            let (length, differing) = match alike >= NODES.min(rest.len()) {
                true => (alike, &rest[..1]),
                false => (NODES.min(rest.len()), &rest[..NODES.min(rest.len())]),
            };
            let kinds: Kinds = differing.iter().map(|row| row.identity.kind).collect();
            if !by_kind.contains_key(&kinds) {
                remember(by_kind, kinds.clone(), self.rules.len())?;
                self.add_rule(differing, network, layout, budget)?;
            }
            push(
                &mut runs,
                Run {
                    columns: column..column + length,
                    rule: by_kind[&kinds],
                },
            )?;
            (rest, column) = (&rest[length..], column + length);
        }
        Ok(Line { runs, mobilities })
    }

    fn add_rule(
        &mut self,
        rows: &[Row],
        network: &Network,
        layout: &Layout,
        budget: Budget,
    ) -> Result<()> {
        let (bytes, rule) = match rows {
            &[row] => Stencil::new(network, row, layout)
                .map(|stencil| (stencil.bytes(), Rule::Shared(stencil)))?,
            _ => {
                Patch::new(network, rows, layout).map(|patch| (patch.bytes(), Rule::Own(patch)))?
            }
        };
        self.count(bytes, budget)?;
        push(&mut self.rules, rule)
    }

    pub fn line(&self, line: usize) -> &Line {
        &self.lines[self.line_of[line] as usize]
    }

    /// Those of one product on the whole box.
    pub fn multiplications(&self) -> f64 {
        let of_run = |run: &Run| match &self.rules[run.rule] {
            Rule::Shared(stencil) => run.columns.len() * stencil.multiplications(),
            Rule::Own(patch) => patch.multiplications(&self.springs),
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
