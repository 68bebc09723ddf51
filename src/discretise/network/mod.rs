//! The row of every node in space, for springs in a body with sides, a stiffness, voids and cracks.
//!
//! Nodes whose bonds have the same factors are of one *kind*, and share them. Some cells beyond an
//! open or a continued side the rows stop changing, and what goes on from there is its *lead*.
//!
//! A row has a [`Block`] for each neighbour, which couples the components of the two nodes. For a
//! scalar it is one number. Near a surface, a local kernel's row also has *couplings*, whose blocks
//! are its own.

pub mod changes;
pub mod gradient;
mod kinds;
pub mod live;
pub mod power;
pub mod pressure;
pub mod projection;
pub mod sensitivity;
pub mod strided;
mod tabulation;

use super::elements::Elements;
use super::material::body::{Body, reach_of};
use super::material::damage::Neighbourhood;
use super::scene::Scene;
use super::springs::Springs;
use super::springs::compact::ElementModuli;
use super::surfaces::MARGIN;
use super::surfaces::ghosts::GHOST_REACH;
use crate::discretise::elements::corners::{self, Softenings};
use crate::geometry::sides::{Face, Side};
use crate::linalg::components::{Block, Components};
use crate::linalg::dissection::Region;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::{C64, ONE, ZERO, memory};
use kinds::{Kind, Kinds};
use live::{Live, Liveness};
use std::array::from_fn;
use std::sync::Arc;
use tabulation::Tabulation;

/// A lead starts this many cells further out than rows are felt, or a [`MARGIN`] if there are volumes.
const SPARE_CELLS: i64 = 2;

pub struct Network {
    pub scene: Arc<Scene>,
    /// The scene's, with the confines that the rows were made with.
    body: Body,
    pub components: Components,
    /// From a node to the other end of each spring, in cells.
    pub offsets: Vec<Index>,
    weights: Vec<C64>,
    /// For each spring with the factor 1: its block, and what it adds to the block on the diagonal.
    blocks: Vec<C64>,
    diagonal_blocks: Vec<C64>,
    /// Present for a local kernel.
    moduli: Option<ElementModuli>,
    softenings: Arc<Softenings>,
    /// How far any row reaches, and how far those do that repeat along each axis.
    pub widest: Index,
    pub reach: Index,
    /// The grid, the nodes up to the first of each lead, and those with a pressure beyond a fixed
    /// side.
    pub domain: Region,
    /// The kind of each node of the domain.
    kind_of: Vec<u32>,
    kinds: Kinds,
}

/// Two nodes that agree in this have the same row.
#[derive(Clone, Copy, PartialEq)]
pub struct RowKey {
    pub kind: u32,
    m: C64,
}

impl RowKey {
    const EMPTY: Self = Self {
        kind: kinds::EMPTY,
        m: ONE,
    };
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// A component that is not live is zero, and its row has only the diagonal entry.
    kind: Kind<'a>,
    pub m: C64,
    pub identity: RowKey,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn live(&self) -> Live {
        self.kind.live
    }

    /// Whether the node is neither a void nor fixed.
    #[inline]
    pub fn moves(&self) -> bool {
        self.live().has(0)
    }

    /// The factor on a `spring` between a component of this node and one of the other, or 0 unless
    /// both are live.
    #[inline]
    pub fn factor(&self, spring: usize, [row, column]: [usize; 2]) -> f64 {
        match self.live().has(row) && self.kind.ends[spring].has(column) {
            true => self.kind.factors[spring],
            false => 0.0,
        }
    }

    /// The same, whatever is live.
    #[inline]
    pub fn factor_of_spring(&self, spring: usize) -> f64 {
        self.kind.factors[spring]
    }

    #[inline]
    pub fn has_same_spring(&self, other: &Self, spring: usize) -> bool {
        let of = |kind: &Kind| (kind.live, kind.factors[spring], kind.ends[spring]);
        of(&self.kind) == of(&other.kind)
    }

    /// The offset and the block of each entry that belongs to no spring.
    #[inline]
    pub fn couplings(&self) -> impl Iterator<Item = (Index, &'a [C64])> + use<'a> {
        let Kind {
            offsets,
            blocks,
            sums,
            ..
        } = self.kind;
        offsets.iter().copied().zip(blocks.chunks_exact(sums.len()))
    }

    /// Those that an `other` row lacks, or has with another block.
    pub fn couplings_beyond(
        &self,
        other: Option<Self>,
    ) -> impl Iterator<Item = (Index, &'a [C64])> + use<'a> {
        let is_shared = move |own: &(Index, &[C64])| {
            other
                .iter()
                .flat_map(Row::couplings)
                .any(|twin| twin == *own)
        };
        self.couplings().filter(move |own| !is_shared(own))
    }

    /// What `k^2` multiplies.
    #[inline]
    pub fn mass(&self) -> C64 {
        self.m * self.kind.volume
    }

    pub fn has_same_bonds(&self, other: &Self) -> bool {
        self.identity.kind == other.identity.kind
    }
}

impl Network {
    pub fn new(scene: &Arc<Scene>, springs: &Springs, budget: Budget) -> Result<Self> {
        let components = springs.components();
        let entries = components.count.pow(2);
        let offsets: Vec<Index> = springs.offsets().collect();
        let mut diagonal_blocks = memory::with_capacity(entries * offsets.len())?;
        let mut blocks = memory::with_capacity(entries * offsets.len())?;
        for element in offsets.iter().map(|&offset| springs.blocks(offset)) {
            diagonal_blocks.extend(&element.diagonal[..entries]);
            blocks.extend(&element.across[..entries]);
        }
        let reach = reach_of(&offsets);
        // An incident wave gives a pressure only to nodes whose bonds all lie in the grid.
        let body = &scene
            .body
            .confined_by(reach[0] * i64::from(scene.has_pressure()));
        let corrects = body.bonds.corrects_volume && !scene.is_local;
        let around = corrects
            .then(|| Neighbourhood::new(&scene.kernel, &scene.grid))
            .transpose()?;
        let mut felt = add(reach, around.as_ref().map_or([0; 3], Neighbourhood::reach));
        if scene.is_local {
            // Which nodes give a ghost depends on those on its far side too.
            let cells = GHOST_REACH << usize::from(body.bonds.surfaces.is_some());
            felt = add(felt, reach.map(|one| one * cells));
        }
        let spare = if body.has_uneven_volumes() {
            MARGIN
        } else {
            SPARE_CELLS
        };
        let mut domain = Region::whole(scene.grid.shape);
        if scene.has_pressure() && body.has_fixed_nodes() {
            felt = add(felt, reach);
            let is_fixed = |&face: &Face| body.sides.at(face) == Side::Fixed;
            for face in body.sides.faces().filter(is_fixed) {
                domain = face.grown(domain, reach[face.axis]);
            }
        }
        for face in body.sides.exits() {
            domain = face.grown(domain, felt[face.axis] + spare);
        }
        let damage = around.map(|around| around.damage(body, domain, budget.workers));
        let softenings = match springs.moduli {
            Some(_) => corners::softenings(scene, budget.workers)?,
            None => Arc::default(),
        };
        let tabulation = Tabulation {
            body,
            domain,
            offsets: &offsets,
            components,
            blocks: &blocks,
            diagonal_blocks: &diagonal_blocks,
            elements: springs
                .moduli
                .map(|moduli| Elements::new(scene, moduli, &softenings)),
            liveness: Liveness::new(body, components, domain, reach, budget.workers)?,
            damage: damage.transpose()?,
        };
        let (kind_of, kinds) = tabulation.run(felt, budget)?;
        let widest = reach_of(&[reach, reach_of(kinds.offsets())]);
        let mut network = Self {
            body: body.clone(),
            moduli: springs.moduli,
            softenings,
            widest,
            scene: scene.clone(),
            components,
            weights: offsets.iter().map(|&j| springs.weights.at(j)).collect(),
            offsets,
            blocks,
            diagonal_blocks,
            reach,
            domain,
            kind_of,
            kinds,
        };
        network.reach = from_fn(|axis| network.reach_of_leads(axis));
        Ok(network)
    }

    /// Along an open axis only the leads repeat, and those are seldom as wide as the body.
    fn reach_of_leads(&self, axis: usize) -> i64 {
        let faces = self
            .scene
            .body
            .sides
            .exits()
            .filter(|face| face.axis == axis);
        if self.widest[axis] == self.reach[axis] || faces.clone().next().is_none() {
            return self.widest[axis];
        }
        let rows = faces
            .flat_map(|face| face.of(self.domain).nodes())
            .map(|node| self.row(node));
        let offsets = rows.flat_map(|row| row.couplings().map(|(offset, _)| offset[axis].abs()));
        offsets.fold(self.reach[axis], i64::max)
    }

    /// Present for a local kernel.
    pub fn elements(&self) -> Option<Elements<'_>> {
        let scene = &self.scene;
        self.moduli
            .map(|moduli| Elements::new(scene, moduli, &self.softenings))
    }

    pub fn bytes(&self) -> f64 {
        size_of_val(&self.kind_of[..]) as f64 + self.kinds.bytes()
    }

    /// The coordinate of the first node of a lead.
    pub fn lead(&self, face: Face) -> i64 {
        face.of(self.domain).low[face.axis]
    }

    /// The node of the domain whose row this one repeats.
    #[inline]
    pub fn repeated(&self, node: Index) -> Index {
        match self.domain.contains(node) {
            true => node,
            false => nearest_in(self.domain, self.scene.body.wrapped(node)),
        }
    }

    /// The node must not be one of those beyond the domain at a free or a fixed side.
    #[inline]
    pub fn identity(&self, node: Index) -> RowKey {
        let nearest = self.repeated(node);
        RowKey {
            kind: self.kind_of[self.domain.flat(nearest)],
            m: self.scene.medium.at(nearest),
        }
    }

    #[inline]
    pub fn row(&self, node: Index) -> Row<'_> {
        self.row_of(self.identity(node))
    }

    #[inline]
    pub fn row_of(&self, identity: RowKey) -> Row<'_> {
        Row {
            kind: self.kinds.get(identity.kind),
            m: identity.m,
            identity,
        }
    }

    /// Whether the row of a component has the term `k^2 m`. A pressure has no mass.
    #[inline]
    pub fn has_mass(&self, row: Row, component: usize) -> bool {
        row.moves() && component < self.components.of_field()
    }

    /// An entry of a row's block on the diagonal, without the mass.
    #[inline]
    pub fn own_stiffness(&self, row: Row, [a, b]: [usize; 2]) -> C64 {
        row.kind.sums[a * self.components.count + b]
    }

    /// The same with the mass.
    #[inline]
    pub fn diagonal(&self, row: Row, [a, b]: [usize; 2]) -> C64 {
        let sum = self.own_stiffness(row, [a, b]);
        match a == b {
            true if self.has_mass(row, a) => sum - self.scene.level() * row.mass(),
            true if !row.live().has(a) => self.size().into(),
            _ => sum,
        }
    }

    /// A `spring`'s block, with the factor 1.
    #[inline]
    fn block(&self, spring: usize) -> &[C64] {
        let entries = self.components.count.pow(2);
        &self.blocks[spring * entries..][..entries]
    }

    /// An entry of that.
    #[inline]
    pub fn entry(&self, spring: usize, [row, column]: [usize; 2]) -> C64 {
        let count = self.components.count;
        self.blocks[(spring * count + row) * count + column]
    }

    /// Fills a `block` with the `entry` for each pair of components. `None` if all are zero.
    #[inline]
    pub fn filled<'b>(
        &self,
        block: &'b mut Block,
        entry: impl Fn([usize; 2]) -> C64,
    ) -> Option<&'b [C64]> {
        let count = self.components.count;
        let block = &mut block[..count * count];
        for (row, values) in block.chunks_mut(count).enumerate() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = entry([row, column]);
            }
        }
        block.iter().any(|&value| value != ZERO).then_some(block)
    }

    /// How far the force on a node depends on the field: a pressure doubles the springs' reach.
    pub fn span(&self, axis: usize) -> i64 {
        self.reach[axis] << usize::from(self.scene.has_pressure())
    }

    /// The domain without what lies beyond the open and the continued sides.
    pub fn closed_part(&self) -> Region {
        let grid = Region::whole(self.scene.grid.shape);
        let cut_back = |region: Region, face: Face| {
            let beyond = face.of(region).low[face.axis] - face.of(grid).low[face.axis];
            face.grown(region, -beyond.abs())
        };
        self.scene.body.sides.exits().fold(self.domain, cut_back)
    }

    /// Whether every node of a `region` has the row of the node 0 along an `axis`.
    pub fn repeats_along(&self, axis: usize, region: Region) -> bool {
        region.nodes().all(|node| {
            let mut first = node;
            first[axis] = 0;
            self.identity(node) == self.identity(first)
        })
    }

    /// About the modulus of the empty medium's diagonal entry.
    pub fn size(&self) -> f64 {
        self.kinds.get(kinds::EMPTY).sums[0].norm() + self.scene.level().norm()
    }

    /// The entries of one `component`'s row beside the block on the diagonal, each with its offset
    /// and its column's component.
    pub fn entries<'a>(
        &'a self,
        row: Row<'a>,
        component: usize,
    ) -> impl Iterator<Item = (Index, usize, C64)> + 'a {
        let of_spring = move |(spring, &offset): (usize, &Index)| {
            (0..self.components.count).map(move |column| {
                let pair = [component, column];
                let entry = self.entry(spring, pair) * row.factor(spring, pair);
                (offset, column, entry)
            })
        };
        let all = self.offsets.iter().enumerate().flat_map(of_spring);
        let count = self.components.count;
        let coupled = row.couplings().flat_map(move |(offset, block)| {
            (0..count).map(move |column| (offset, column, block[component * count + column]))
        });
        all.chain(coupled).filter(|&(_, _, entry)| entry != ZERO)
    }

    /// A `component` of a field on a `region`, also at a periodic image. `None` beyond the region.
    #[inline]
    pub fn read(
        &self,
        field: &[C64],
        region: Region,
        node: Index,
        component: usize,
    ) -> Option<C64> {
        let at = |node: Index| field[component * region.shape().len() + region.flat(node)];
        if region.contains(node) {
            return Some(at(node));
        }
        let body = &self.scene.body;
        let image = body.wrapped(node);
        let value = || at(image) * body.bloch_factor(node);
        region.contains(image).then(value)
    }
}

fn nearest_in(region: Region, node: Index) -> Index {
    from_fn(|a| node[a].clamp(region.low[a], region.high[a] - 1))
}
