//! The running sums that turn a stepper's fields into responses and snapshots.

use crate::linalg::dissection::Region;
use crate::methods::stepping::Stepper;
use crate::support::error::Result;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, memory};

/// So many fields are gathered before they are added up, so that each sum is fetched once for all of them.
pub const BATCH: usize = 8;
/// The values of one task, which stay in the cache with those of a batch.
const VALUES_A_TASK: usize = 4096;

/// Sums of a series of fields, each with its own weights.
pub struct Sums<'a> {
    /// They follow each other, and each is as long as a field.
    totals: &'a mut [f64],
    length: usize,
    fields: Vec<f64>,
    /// For each sum, the weights of the gathered fields.
    weights: Vec<[f64; BATCH]>,
    gathered: usize,
}

impl<'a> Sums<'a> {
    pub fn new(totals: &'a mut [f64], length: usize) -> Result<Self> {
        let count = totals.len().checked_div(length).unwrap_or(0);
        Ok(Self {
            fields: memory::zeros(BATCH * length * usize::from(count > 0))?,
            weights: memory::zeros(count)?,
            gathered: 0,
            totals,
            length,
        })
    }

    /// Adds the field that `fill` writes, with the `weight` for each sum.
    pub fn add(
        &mut self,
        weight: impl Fn(usize) -> f64,
        fill: impl FnOnce(&mut [f64]),
        workers: Workers,
    ) -> Result<()> {
        if self.weights.is_empty() {
            return Ok(());
        }
        fill(&mut self.fields[self.gathered * self.length..][..self.length]);
        for (sum, weights) in self.weights.iter_mut().enumerate() {
            weights[self.gathered] = weight(sum);
        }
        self.gathered += 1;
        if self.gathered == BATCH {
            self.flush(workers)
        } else {
            Ok(())
        }
    }

    /// Adds what has been gathered.
    pub fn flush(&mut self, workers: Workers) -> Result<()> {
        let Self {
            length,
            ref fields,
            ref weights,
            ..
        } = *self;
        let is_large = self.totals.len() > 64 * VALUES_A_TASK;
        let sums = self.totals.chunks_mut(length.max(1)).zip(weights);
        let tasks = sums.filter(|(_, weights)| **weights != [0.0; BATCH]);
        workers
            .parallel_if(is_large)
            .for_each(tasks, |(total, weights)| {
                let fields: [&[f64]; BATCH] =
                    std::array::from_fn(|i| &fields[i * length..][..total.len()]);
                vectorised!(for (place, sum) in total.iter_mut().enumerate() {
                    *sum = fields
                        .iter()
                        .zip(weights)
                        .fold(*sum, |sum, (field, weight)| sum + weight * field[place]);
                });
                Ok(())
            })?;
        self.weights.fill([0.0; BATCH]);
        self.gathered = 0;
        Ok(())
    }
}

/// The places in a stepper's fields that each of some values is read from, with their weights.
pub struct Gauges(Vec<Vec<(usize, f64)>>);

impl Gauges {
    /// For each of so many `components` at some `points`, each of which is weights on the nodes of a `grid`.
    pub fn new<'a>(
        stepper: &Stepper,
        grid: Region,
        points: impl Iterator<Item = &'a Vec<(usize, C64)>>,
        components: usize,
    ) -> Result<Self> {
        let mut all = memory::with_capacity(points.size_hint().0 * components)?;
        for weights in points {
            for component in 0..components {
                let term = |&(place, weight): &(usize, C64)| {
                    (stepper.place(grid.node(place), component), weight.re)
                };
                all.push(memory::collect(weights.iter().map(term))?);
            }
        }
        Ok(Self(all))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn read(&self, field: &[f64], values: &mut [f64]) {
        for (value, terms) in values.iter_mut().zip(&self.0) {
            *value = terms
                .iter()
                .map(|&(place, weight)| weight * field[place])
                .sum();
        }
    }
}
