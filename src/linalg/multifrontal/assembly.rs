//! Filling a front with the matrix's entries and with what its children left.

use super::GridMatrix;
use crate::linalg::dense::Front;
use crate::linalg::dissection::{Dissection, Region};
use crate::support::error::Result;
use crate::support::shape::{Index, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// What the table of rows takes for each node around a front.
pub const BYTES_PER_NODE: f64 = size_of::<u32>() as f64;

/// Columns of the matrix between two checkpoints. Those of a dense one take milliseconds together.
const MATRIX_COLUMNS_PER_CHECKPOINT: usize = 64;

/// The same for a child's columns, which are only added and so are quicker.
const CHILD_COLUMNS_PER_CHECKPOINT: usize = 256;

/// The Schur complement that the elimination of a region leaves on the unknowns around it.
pub struct Complement {
    pub border: Vec<Index>,
    pub values: Vec<C64>,
}

/// The unknowns of one front.
pub struct Numbering {
    dissection: Dissection,
    /// A region that holds them all.
    around: Region,
    /// The pivots, and then the border.
    pub nodes: Vec<Index>,
    pivots: usize,
}

impl Numbering {
    /// The pivots are the unknowns of `own`, and the border has those that surround `region`.
    pub fn new(
        matrix: &dyn GridMatrix,
        dissection: Dissection,
        region: Region,
        own: Region,
    ) -> Result<Self> {
        let around = dissection.surroundings(region);
        let most = own.shape().len() + around.shape().len() - region.shape().len();
        let mut nodes = memory::with_capacity(most)?;
        nodes.extend(own.nodes().filter(|&node| matrix.is_unknown(node)));
        let pivots = nodes.len();
        let outside = around.nodes().filter(|&node| !region.contains(node));
        nodes.extend(outside.filter(|&node| matrix.is_unknown(node)));
        Ok(Self {
            dissection,
            around,
            nodes,
            pivots,
        })
    }

    pub fn border(&self) -> &[Index] {
        &self.nodes[self.pivots..]
    }

    pub fn assemble(
        &self,
        matrix: &dyn GridMatrix,
        children: &[Complement],
        workers: Workers,
    ) -> Result<Front> {
        let mut front = Front::zeros(self.pivots, self.border().len())?;
        let rows = Rows::new(self.around, &self.nodes)?;
        for column in 0..self.pivots {
            self.add_entries(&mut front, column, matrix, &rows);
            if (column + 1) % MATRIX_COLUMNS_PER_CHECKPOINT == 0 {
                workers.checkpoint()?;
            }
        }
        for child in children.iter().filter(|child| !child.border.is_empty()) {
            child.add_to(&mut front, &rows, workers)?;
        }
        Ok(front)
    }

    /// Adds one pivot's column of the matrix, and the part of its row that lies in the border.
    /// Entries between two nodes of the border belong to a later front.
    fn add_entries(&self, front: &mut Front, column: usize, matrix: &dyn GridMatrix, rows: &Rows) {
        let pivot = self.nodes[column];
        for node in self.dissection.neighbourhood(pivot).nodes() {
            let Some(row) = rows.of(node) else { continue };
            front.add(row, column, matrix.entry(node, subtract(pivot, node)));
            if row >= self.pivots {
                let value = matrix.entry(pivot, subtract(node, pivot));
                // A row is strided, so each zero that is skipped saves a cache miss.
                if value != ZERO {
                    front.add(column, row, value);
                }
            }
        }
    }
}

impl Complement {
    fn add_to(&self, front: &mut Front, rows: &Rows, workers: Workers) -> Result<()> {
        let place = |&node: &Index| rows.of(node).expect("a child's border lies in its parent");
        let places = memory::collect(self.border.iter().map(place))?;
        for (j, values) in self.values.chunks(places.len()).enumerate() {
            front.add_to_column(places[j], &places, values);
            if (j + 1) % CHILD_COLUMNS_PER_CHECKPOINT == 0 {
                workers.checkpoint()?;
            }
        }
        Ok(())
    }
}

/// For each node of a region, its row in a front.
struct Rows {
    region: Region,
    /// One more than the row, and 0 for a node that has none, so the table starts as untouched
    /// zeros.
    table: Vec<u32>,
}

impl Rows {
    fn new(region: Region, nodes: &[Index]) -> Result<Self> {
        let mut table = memory::zeros(region.shape().len())?;
        for (&node, number) in nodes.iter().zip(1..) {
            table[region.flat(node)] = number;
        }
        Ok(Self { region, table })
    }

    #[inline]
    fn of(&self, node: Index) -> Option<usize> {
        (self.table[self.region.flat(node)] as usize).checked_sub(1)
    }
}
