//! A network's rows on fields with a margin, in which each spring is one step in memory.

use super::Network;
use crate::discretise::surfaces::ghosts::GHOST_REACH;
use crate::linalg::dissection::Region;
use crate::linalg::vectors::blockwise;
use crate::support::error::Result;
use crate::support::shape::{Index, add, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::array::from_fn;
use std::ops::Range;

pub const ROWS_A_TASK: usize = 2048;

pub struct Strided<'a> {
    pub network: &'a Network,
    /// The nodes that have rows, and those with all that their bonds reach.
    pub rows: Region,
    pub padded: Region,
    /// For each spring, the step from a node to its other end in a field on the padded region.
    pub steps: Vec<isize>,
}

/// Calls a method whose constant parameter is the number of components, so that its loops unroll.
macro_rules! with_components {
    ($network:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        match $network.components.count {
            1 => $receiver.$method::<1>($($argument),*),
            2 => $receiver.$method::<2>($($argument),*),
            3 => $receiver.$method::<3>($($argument),*),
            _ => $receiver.$method::<4>($($argument),*),
        }
    };
}
pub(super) use with_components;

/// A `block` of `N` rows and columns times the components of one node.
#[inline]
pub fn product<const N: usize>(block: &[C64], values: &[C64]) -> [C64; N] {
    from_fn(|row| {
        (0..N)
            .map(|column| block[row * N + column] * values[column])
            .sum()
    })
}

impl<'a> Strided<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let rows = network.closed_part();
        // An element beside a side reaches as far as its ghosts, though a row need not.
        let margin = network
            .widest
            .map(|cells| cells + GHOST_REACH * i64::from(cells > 0 && network.scene.is_local));
        let padded = Region {
            low: subtract(rows.low, margin),
            high: add(rows.high, margin),
        };
        let first = padded.flat(rows.low) as isize;
        let step = |&offset| padded.flat(add(rows.low, offset)) as isize - first;
        Ok(Self {
            steps: memory::collect(network.offsets.iter().map(step))?,
            network,
            rows,
            padded,
        })
    }

    /// Copies some `components` into a `padded` field, from one on a `region` that has only those.
    fn gather(
        &self,
        field: &[C64],
        region: Region,
        components: Range<usize>,
        padded: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        let network = self.network;
        let count = network.components.count;
        let tasks = padded.chunks_mut(count * ROWS_A_TASK).enumerate();
        workers.for_each(tasks, |(task, block)| {
            for (values, place) in block.chunks_mut(count).zip(task * ROWS_A_TASK..) {
                let node = self.padded.node(place);
                if network.domain.contains(network.scene.body.wrapped(node)) {
                    let live = network.row(node).live();
                    for component in components.clone().filter(|&component| live.has(component)) {
                        let found = network.read(field, region, node, component - components.start);
                        values[component] = found.unwrap_or(ZERO);
                    }
                }
            }
            Ok(())
        })
    }

    /// All unknowns of a `field` on the grid, node by node on the padded region. The field counts as 0
    /// beyond an open or a continued side.
    pub fn pad(&self, field: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let network = self.network;
        let (given, count) = (network.components.of_field(), network.components.count);
        let mut padded = memory::zeros(count * self.padded.shape().len())?;
        self.gather(
            field,
            Region::whole(network.scene.grid.shape),
            0..given,
            &mut padded,
            workers,
        )?;
        if given < count {
            // A pressure's row holds no other pressure, so it can be solved by itself.
            let mut pressures = memory::zeros(self.rows.shape().len())?;
            blockwise(&mut pressures, workers, |values, places| {
                for (value, node) in values
                    .iter_mut()
                    .zip(places.map(|place| self.rows.node(place)))
                {
                    let force = with_components!(network, self.force(node, given, &padded));
                    *value = -force / network.diagonal(network.row(node), [given; 2]).re;
                }
            })?;
            self.gather(&pressures, self.rows, given..count, &mut padded, workers)?;
        }
        Ok(padded)
    }

    /// What one `component` of a node's row makes of a `padded` field.
    fn force<const N: usize>(&self, node: Index, component: usize, padded: &[C64]) -> C64 {
        let network = self.network;
        let row = network.row(node);
        if !row.live().has(component) {
            return ZERO;
        }
        let place = self.padded.flat(node);
        let on_diagonal =
            |column| network.diagonal(row, [component, column]) * padded[N * place + column];
        let mut sum: C64 = (0..N).map(on_diagonal).sum();
        let springs = self.steps.iter().zip(row.kind.factors);
        for ((&step, factor), block) in springs.zip(network.blocks.chunks_exact(N * N)) {
            let other = &padded[N * place.wrapping_add_signed(step)..][..N];
            let entries = &block[N * component..][..N];
            sum += factor
                * (0..N)
                    .map(|column| entries[column] * other[column])
                    .sum::<C64>();
        }
        for (offset, block) in row.couplings() {
            sum +=
                product::<N>(block, &padded[N * self.padded.flat(add(node, offset))..])[component];
        }
        sum
    }

    /// The source on the grid that gives a `field` which is zero beyond it.
    pub fn source_of(&self, field: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let padded = self.pad(field, workers)?;
        let shape = self.network.scene.grid.shape;
        let mut source = memory::zeros(field.len())?;
        blockwise(&mut source, workers, |values, places| {
            for (value, place) in values.iter_mut().zip(places) {
                let (node, component) = (shape.node(place % shape.len()), place / shape.len());
                *value = with_components!(self.network, self.force(node, component, &padded));
            }
        })?;
        Ok(source)
    }
}
