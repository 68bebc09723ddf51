//! Shapes on a grid: which of them lie in each cell, and how much of it they fill. A later shape
//! covers an earlier one.

mod overlap;
mod strokes;

use crate::geometry::grid::Grid;
use crate::model::shape::{Row, Vector};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
pub use strokes::{Stroke, Strokes, continued};

/// A share this close to 0 or 1 is rounded, so that a shape that ends between two cells cuts neither.
pub const ROUNDING: f64 = 1e-9;
/// A share that is further than this outside 0 and 1 is no rounding.
const CROSSED: f64 = 1e-6;
/// About the cells that make one task.
const CELLS_A_TASK: usize = 2048;

/// What one stroke fills of a cell that it does not fill whole.
#[derive(Clone, Copy)]
struct Cut {
    place: usize,
    stroke: usize,
    share: f64,
}

/// A stroke with its share of a cell. `None` stands for what lies beneath all strokes.
pub type Part = (Option<usize>, f64);

pub struct Painting {
    /// For each cell: the last stroke that fills it whole, counted from 1, or else 0.
    whole: Vec<u32>,
    /// The cuts that lie over that stroke, in lists that ascend by their places.
    cuts: Vec<Vec<Cut>>,
    /// For each shape, the most that it covers of any cell, before later shapes cover it.
    pub largest_shares: Vec<f64>,
}

/// The lower corner of a node's cell.
pub fn corner_of(grid: &Grid, node: Index) -> Vector {
    let cells = Vector::from_array(node.map(|index| index as f64));
    Vector::from_array(grid.edges()[0]) + grid.h * cells
}

struct Painter<'a> {
    grid: &'a Grid,
    strokes: &'a Strokes,
    /// The bits of each shape's largest share, which order as the shares do.
    largest_shares: Vec<AtomicU64>,
    workers: Workers<'a>,
}

impl Painter<'_> {
    /// Paints one stroke on the `line` of cells that starts at a node.
    fn stroke(
        &self,
        index: usize,
        start: Index,
        line: &mut [u32],
        cuts: &mut Vec<Cut>,
    ) -> Result<()> {
        let Stroke {
            shape,
            cells,
            shift,
            fill,
        } = &self.strokes.all[index];
        let first = [cells.low[0], start[1], start[2]];
        let row = Row {
            corner: corner_of(self.grid, first) - *shift,
            h: self.grid.h,
            count: (cells.high[0] - first[0]) as usize,
        };
        let line = &mut line[first[0] as usize..];
        let offset = self.grid.shape.flat(first);
        let [mut least, mut most] = [0.0f64; 2];
        memory::reserve(cuts, row.count)?;
        shape.cover(row, &mut |cells, share| {
            if !cells.is_empty() {
                [least, most] = [least.min(share), most.max(share)];
            }
            if share > 1.0 - ROUNDING {
                line[cells].fill(index as u32 + 1);
            } else if share > ROUNDING {
                cuts.extend(cells.map(|cell| Cut {
                    place: offset + cell,
                    stroke: index,
                    share,
                }));
            }
        });
        ensure!(
            -CROSSED < least && most < 1.0 + CROSSED,
            InvalidArgument,
            "the boundary of {shape} crosses itself: give a polygon's vertices in their order round it, \
             and bodies that overlap as separate shapes"
        );
        self.largest_shares[*fill].fetch_max(most.abs().to_bits(), Relaxed);
        Ok(())
    }

    /// Paints whole `lines`, from the one with the index `first` on.
    fn lines(&self, first: usize, lines: &mut [u32]) -> Result<Vec<Cut>> {
        let shape = self.grid.shape;
        let mut cuts = Vec::new();
        let mut near = Vec::new();
        for (index, line) in (first..).zip(lines.chunks_mut(shape.0[0])) {
            let start = shape.line_start(index);
            let [y, z] = [start[1], start[2]].map(|cell| cell as f64);
            let ends = [0.0, line.len() as f64].map(|x| Vector::new(x, y, z));
            near.clear();
            self.strokes
                .for_each_near(ends, 0.0, |stroke| near.push(stroke));
            near.sort_unstable();
            for (step, &stroke) in (1..).zip(&near) {
                self.workers.checkpoint_at(step)?;
                self.stroke(stroke, start, line, &mut cuts)?;
            }
        }
        cuts.retain(|cut| cut.stroke as u32 >= lines[cut.place - first * shape.0[0]]);
        cuts.sort_unstable_by_key(|cut| (cut.place, cut.stroke));
        for cell in cuts
            .chunk_by_mut(|a, b| a.place == b.place)
            .filter(|cell| cell.len() > 1)
        {
            self.workers.checkpoint()?;
            let corner = corner_of(self.grid, shape.node(cell[0].place));
            let strokes = cell.iter().map(|cut| &self.strokes.all[cut.stroke]);
            let shares = overlap::visible_shares(self.grid.dim, corner, self.grid.h, strokes)?;
            for (cut, share) in cell.iter_mut().zip(shares.into_iter().flatten()) {
                cut.share = share;
            }
        }
        cuts.retain(|cut| cut.share > ROUNDING);
        memory::copy(&cuts)
    }
}

impl Painting {
    /// A shape that misses the grid is refused.
    pub fn new(strokes: &Strokes, grid: &Grid, workers: Workers) -> Result<Self> {
        let painter = Painter {
            grid,
            strokes,
            largest_shares: memory::collect(strokes.shapes.iter().map(|_| AtomicU64::new(0)))?,
            workers,
        };
        let mut whole = memory::zeros(grid.shape.len())?;
        let lines = CELLS_A_TASK.div_ceil(grid.shape.0[0]);
        let mut cuts = memory::collect((0..grid.shape.lines()).step_by(lines).map(|_| Vec::new()))?;
        let tasks = whole.chunks_mut(lines * grid.shape.0[0]).zip(&mut cuts);
        workers.for_each(tasks.enumerate(), |(task, (whole, cuts))| {
            painter
                .lines(task * lines, whole)
                .map(|found| *cuts = found)
        })?;
        let shares = painter.largest_shares.iter();
        let largest_shares =
            memory::collect(shares.map(|bits| f64::from_bits(bits.load(Relaxed))))?;
        for (shape, &share) in strokes.shapes.iter().zip(&largest_shares) {
            ensure!(
                share > ROUNDING,
                InvalidArgument,
                "{shape} lies outside the grid, or covers next to nothing of it"
            );
        }
        Ok(Self {
            whole,
            cuts,
            largest_shares,
        })
    }

    /// Hands `visit` the place of each cell in turn, with the parts that show in it.
    pub fn for_each_cell(&self, mut visit: impl FnMut(usize, &[Part]) -> Result<()>) -> Result<()> {
        let mut cuts = self.cuts.iter().flatten().peekable();
        let mut parts = Vec::new();
        for (place, &whole) in self.whole.iter().enumerate() {
            parts.clear();
            let mut rest = 1.0;
            while let Some(cut) = cuts.next_if(|cut| cut.place == place) {
                parts.push((Some(cut.stroke), cut.share));
                rest -= cut.share;
            }
            if rest > ROUNDING {
                parts.push(((whole as usize).checked_sub(1), rest));
            }
            visit(place, &parts)?;
        }
        Ok(())
    }
}
