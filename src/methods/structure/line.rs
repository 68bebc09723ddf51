//! The outgoing field in a guide that has no end, with no layer and so no error.
//!
//! On a [`Circuit`] that is a gap longer than the sources, the field differs from it only by the
//! guide's lasting waves. Those that run towards the sources are measured in the gap and taken off.
//! They are told by where their power goes, so backward waves are right too.

use super::circuit::Circuit;
use super::guide::Guide;
use crate::linalg::dissection::Region;
use crate::linalg::vectors::{add_multiple, inner};
use crate::methods::integral::background::Radiate;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{add, step};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::sync::Arc;

/// A wave is followed until it has fallen by this exponent.
const DEAD: f64 = 40.0;
/// It is computed afresh after this many nodes, so that rounding does not build up.
const NODES_A_RUN: usize = 256;

pub struct Line {
    guide: Arc<Guide>,
    circuit: Circuit,
    nodes: usize,
}

/// A line as the background of the cells of a region.
pub struct LineOnRegion {
    line: Line,
    /// The distance in a field on the region between two nodes along the guide.
    stride: usize,
    /// For each of its lines along the guide: where it starts, and which unknown it is.
    starts: Vec<[usize; 2]>,
}

impl Line {
    /// For sources and fields on so many `nodes`.
    pub fn new(guide: Arc<Guide>, nodes: usize, budget: Budget) -> Result<Self> {
        let circuit = Circuit::new(&guide.pencil, nodes + guide.gap, budget)?;
        Ok(Self {
            guide,
            circuit,
            nodes,
        })
    }

    /// The values in each of the lines that `solve` takes. Only the first `nodes` count.
    pub fn length(&self) -> usize {
        self.circuit.len()
    }

    /// Replaces a source by its field. It has one line along the guide for each unknown.
    pub fn solve(&self, lines: &mut [C64], workers: Workers) -> Result<()> {
        self.circuit.solve(lines, workers)?;
        let length = self.length();
        let above = (self.nodes + length - self.guide.width()) / 2;
        let state = self.guide.state(lines, length, above)?;
        let mut along = memory::zeros(self.nodes)?;
        for wave in &self.guide.waves {
            // Below the sources the same nodes are a whole turn earlier.
            let turns = i64::from(wave.goes_up);
            let origin = above as i64 - turns * length as i64;
            let amplitude = inner(&wave.gauge, &state) * self.circuit.turn().powi(-turns as i32);
            let alive = (DEAD / wave.phase.im.abs()).min(2.0 * length as f64) as i64;
            let first = (origin - alive).clamp(0, self.nodes as i64) as usize;
            let end = (origin + alive).clamp(0, self.nodes as i64) as usize;
            let factor = (I * wave.phase).exp();
            for (run, values) in along[first..end].chunks_mut(NODES_A_RUN).enumerate() {
                let start = (first + run * NODES_A_RUN) as i64 - origin;
                let mut next = amplitude * (I * wave.phase * start as f64).exp();
                for value in values {
                    *value = next;
                    next *= factor;
                }
            }
            for (line, shape) in lines.chunks_mut(length).zip(&wave.shape) {
                add_multiple(&mut line[first..end], -shape, &along[first..end]);
            }
            workers.checkpoint()?;
        }
        Ok(())
    }
}

impl LineOnRegion {
    /// The guide runs along an `axis`, and its unknowns are the cells of a `section`.
    pub fn new(
        guide: Arc<Guide>,
        axis: usize,
        section: Region,
        region: Region,
        budget: Budget,
    ) -> Result<Self> {
        let first = region.low[axis];
        let to_section = step(axis, section.low[axis] - first);
        let face = region.slab(axis, first, first + 1);
        let start = |place: usize| {
            let cell = face.node(place);
            [region.flat(cell), section.flat(add(cell, to_section))]
        };
        Ok(Self {
            line: Line::new(guide, region.shape().0[axis], budget)?,
            stride: region.shape().0[..axis].iter().product(),
            starts: memory::collect((0..face.shape().len()).map(start))?,
        })
    }

    pub fn bytes(&self) -> f64 {
        Circuit::bytes(&self.line.guide.pencil, self.line.length())
    }
}

impl Radiate for LineOnRegion {
    fn apply(
        &self,
        source: &[C64],
        field: &mut [C64],
        scratch: &mut Vec<C64>,
        workers: Workers,
    ) -> Result<()> {
        let length = self.line.length();
        let lines = memory::scratch(scratch, length * self.line.guide.pencil.len())?;
        lines.fill(ZERO);
        for &[start, unknown] in &self.starts {
            let values = source[start..].iter().step_by(self.stride);
            for (value, &own) in lines[unknown * length..][..self.line.nodes]
                .iter_mut()
                .zip(values)
            {
                *value = own;
            }
        }
        self.line.solve(lines, workers)?;
        for &[start, unknown] in &self.starts {
            let values = field[start..].iter_mut().step_by(self.stride);
            for (value, &own) in values.zip(&lines[unknown * length..][..self.line.nodes]) {
                *value = own;
            }
        }
        Ok(())
    }
}
