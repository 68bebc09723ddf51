//! The sparse factorisation of positive springs, with the medium and the changed bonds, in a box
//! with a sponge layer: a margin whose absorption grows as the square of the depth. It is dear, but
//! leaves only that margin's echo to GMRES, whatever the box holds.

use super::{HARDEST, Preconditioner};
use crate::discretise::bonds::BondChanges;
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::discretise::surfaces::ghosts::GHOST_REACH;
use crate::linalg::Work;
use crate::linalg::components::Block;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::multifrontal::{Factors, GridMatrix};
use crate::linalg::stencil::Span;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::integral::equation::LippmannSchwinger;
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::shape::{Index, add, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, I, ONE, ZERO, memory};
use std::array::from_fn;
use std::sync::Arc;

/// Longer springs than this, in cells, would make the matrix nearly dense.
const LONGEST_SPRING: f64 = 64.0;
/// The wave turns by this phase across the margin, which then sends back about a hundredth of it.
const MARGIN_PHASE: f64 = 8.0;
/// The margin is at least this many springs wide, and at most this share of the box. A box that is
/// small beside the wave has few ways to ring, and GMRES soon finds them.
const LEAST_SPRINGS: f64 = 2.0;
const MOST_SHARE: f64 = 0.3;
/// At the wall, the absorption is this many times the level of the wave that the margin is for.
const ABSORPTION: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Sponge {
    region: Region,
    /// The width of the margin, in cells.
    margin: usize,
    /// The box of nodes with the margin, each of which has so many `unknowns`.
    dissection: Dissection,
    unknowns: usize,
}

struct SpongeMatrix<'a> {
    sponge: Sponge,
    scene: &'a Scene,
    /// The springs' blocks, at each offset within the band.
    band: Span,
    blocks: Vec<Block>,
    bonds: &'a BondChanges,
    /// The empty medium's block on the diagonal, and what the wall adds to it.
    diagonal: Block,
    absorption: C64,
}

impl Sponge {
    /// Around a `region`, for springs of this `reach`. `None` where it does not apply.
    pub fn new(scene: &Scene, region: Region, reach: f64) -> Option<Self> {
        if reach > LONGEST_SPRING || scene.hardness() > HARDEST {
            return None;
        }
        let dim = scene.grid.dim;
        let ghosts = GHOST_REACH * i64::from(scene.is_local && scene.bonds.surfaces.is_some());
        let side = region.shape().0.into_iter().max().unwrap_or(1) as f64;
        let for_wave = (MARGIN_PHASE / scene.typical_phase()).min(MOST_SHARE * side);
        let margin = for_wave.max(LEAST_SPRINGS * reach.ceil()) as usize;
        let margins = from_fn(|a| if a < dim { margin } else { 0 });
        let dissection = Dissection {
            shape: region.shape().padded(margins),
            bandwidth: Span::cube(dim, reach.ceil() as i64 + ghosts, true).reach,
        };
        Some(Self {
            region,
            margin,
            dissection,
            unknowns: scene.unknowns().count,
        })
    }

    fn of_unknowns(&self) -> Dissection {
        self.dissection.with_components(self.unknowns)
    }

    pub fn forecast(&self, threads: usize) -> Footprint {
        let unknowns = self.unknowns * self.region.shape().len();
        Preconditioner::forecast(unknowns as f64, self.of_unknowns(), threads)
    }

    pub fn work(&self) -> Work {
        Factors::work(self.of_unknowns())
    }

    pub fn build(
        mut self,
        scene: &Scene,
        springs: &Springs,
        bonds: &BondChanges,
        equation: Arc<LippmannSchwinger>,
        workers: Workers,
    ) -> Result<Preconditioner> {
        // A fit often leaves the longest springs at zero, which narrows the band.
        let shape = scene.grid.shape;
        let node = |place: usize| shape.node(place % shape.len());
        let changed = bonds
            .rows()
            .filter(|_| scene.is_local)
            .flat_map(|(place, row)| {
                row.indices()
                    .iter()
                    .map(move |&column| subtract(node(column), node(place)))
            });
        self.dissection.bandwidth = Region::around(springs.offsets().chain(changed))
            .map_or([0; 3], |box_of| box_of.high.map(|c| c - 1));
        let band = Span {
            reach: self.dissection.bandwidth,
            is_even: false,
        };
        let mut blocks = memory::with_capacity(band.shape().len())?;
        let mut diagonal = Block::default();
        for offset in band.offsets() {
            let element = (offset != [0; 3]).then(|| springs.blocks(offset));
            let element = element.unwrap_or_default();
            add_multiple(&mut diagonal, ONE, &element.diagonal);
            blocks.push(element.across);
        }
        let massive = scene.components().count;
        for component in 0..massive {
            diagonal[component * (self.unknowns + 1)] += springs.grounding / massive as f64;
        }
        let phase = scene.typical_phase().max(MARGIN_PHASE / self.margin as f64);
        let level = springs.softest([phase.min(1.0), 0.0, 0.0]).norm();
        let matrix = SpongeMatrix {
            sponge: self,
            scene,
            band,
            blocks,
            bonds,
            diagonal,
            absorption: I * ABSORPTION * level.max(scene.level().norm()),
        };
        let factors = Factors::new(&matrix, workers)?;
        let (outer, plain) = (self.dissection.shape, |_| [ZERO, ONE]);
        Preconditioner::new(equation, self.region, outer, self.unknowns, factors, plain)
    }
}

impl GridMatrix for SpongeMatrix<'_> {
    fn dissection(&self) -> Dissection {
        self.sponge.of_unknowns()
    }

    fn is_unknown(&self, _: Index) -> bool {
        true
    }

    fn entry(&self, unknown: Index, step: Index) -> C64 {
        let count = self.sponge.unknowns as i64;
        if count == 1 {
            return self.between([0, 0], unknown, step);
        }
        let ends = [unknown[0], unknown[0] + step[0]];
        let [from, to] = ends.map(|end| end / count);
        let pair = ends.map(|end| (end % count) as usize);
        let node = [from, unknown[1], unknown[2]];
        self.between(pair, node, [to - from, step[1], step[2]])
    }
}

impl SpongeMatrix<'_> {
    /// The entry between a `pair` of components, of a `node` and of the one at an `offset`.
    #[inline]
    fn between(&self, [row, column]: [usize; 2], node: Index, offset: Index) -> C64 {
        let Sponge { region, margin, .. } = self.sponge;
        let grid = self.scene.grid.shape;
        let origin = region.shape().offset_in(self.sponge.dissection.shape);
        let in_grid = add(subtract(node, origin), region.low);
        let other = add(in_grid, offset);
        let change = match region.contains(in_grid) && region.contains(other) {
            true => self.bonds.between(
                row * grid.len() + grid.flat(in_grid),
                column * grid.len() + grid.flat(other),
            ),
            false => ZERO,
        };
        let in_block = row * self.sponge.unknowns + column;
        if offset != [0; 3] {
            let place = self.band.place(offset);
            return change + place.map_or(ZERO, |place| self.blocks[place][in_block]);
        }
        if row != column || row >= self.scene.components().count {
            return change + self.diagonal[in_block];
        }
        let depth = |a: usize| (region.low[a] - in_grid[a]).max(in_grid[a] + 1 - region.high[a]);
        let squared_share = |a: usize| (depth(a).max(0) as f64 / margin as f64).powi(2);
        let ramp: f64 = (0..3).map(squared_share).sum();
        change + self.diagonal[in_block]
            - self.scene.level() * self.scene.medium.at(in_grid)
            - self.absorption * ramp
    }
}
