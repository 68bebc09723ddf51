//! From a node's row to that of a frame's cell, in which periods wrap round and layers spread out.

use crate::geometry::frame::Frame;
use crate::linalg::dissection::Region;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::{C64, ZERO, memory};

/// Sums the entries of one row at a time. Each has a fixed number of terms.
pub struct Projection<'a> {
    frame: &'a Frame,
    /// The cells that are columns.
    region: Region,
    terms: usize,
    /// For each of them, one more than its place among the row's, or 0.
    slots: Vec<u32>,
    columns: Vec<usize>,
    values: Vec<C64>,
}

impl<'a> Projection<'a> {
    pub fn new(frame: &'a Frame, region: Region, terms: usize) -> Result<Self> {
        Ok(Self {
            frame,
            region,
            terms,
            slots: memory::zeros(region.shape().len())?,
            columns: Vec::new(),
            values: Vec::new(),
        })
    }

    /// Adds to a `term` the `value` times the field at an `offset` from the row's `cell`.
    #[inline]
    pub fn add(&mut self, cell: Index, offset: Index, term: usize, value: C64) {
        self.frame.shifted(cell, offset, |other, factor| {
            let column = self.region.flat(other);
            if self.slots[column] == 0 {
                self.columns.push(column);
                self.slots[column] = self.columns.len() as u32;
                self.values.resize(self.terms * self.columns.len(), ZERO);
            }
            self.values[self.terms * (self.slots[column] as usize - 1) + term] += factor * value;
        });
    }

    /// Appends the row's columns, ascending, and their terms. The next row starts empty.
    pub fn finish(&mut self, columns: &mut Vec<usize>, values: &mut Vec<C64>) -> Result<()> {
        memory::reserve(columns, self.columns.len())?;
        memory::reserve(values, self.values.len())?;
        self.columns.sort_unstable();
        for column in self.columns.drain(..) {
            let slot = std::mem::take(&mut self.slots[column]) as usize - 1;
            columns.push(column);
            values.extend(&self.values[self.terms * slot..][..self.terms]);
        }
        self.values.clear();
        Ok(())
    }
}
