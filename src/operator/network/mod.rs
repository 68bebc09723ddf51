//! The row of every node in space, for springs in a body with sides, a stiffness, voids and cracks.
//!
//! Nodes whose bonds have the same factors are of one *kind*, and share them. Some cells beyond an
//! open or a continued side the rows stop changing, and what goes on from there is its *lead*.

pub mod changes;
mod kinds;
pub mod power;
pub mod projection;

use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::linalg::taps::Span;
use crate::physics::material::body::reach_of;
use crate::physics::material::damage::Neighbourhood;
use crate::physics::scene::Scene;
use crate::scheme::springs::Springs;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::{C64, ONE, ZERO};
use kinds::{Kinds, Tabulation};
use std::array::from_fn;
use std::sync::Arc;

/// A lead starts this many cells further out than bonds reach, since a crack may end a cell beyond
/// the grid.
const SPARE_CELLS: i64 = 2;

pub struct Network {
    pub scene: Arc<Scene>,
    /// Those of the springs.
    pub offsets: Vec<Index>,
    pub weights: Vec<C64>,
    pub reach: Index,
    /// The grid, and the nodes up to the first of each lead.
    pub domain: Region,
    /// One for each node of that.
    kind_of: Vec<u32>,
    kinds: Kinds,
}

/// Two nodes that agree in this have the same row.
#[derive(Clone, Copy, PartialEq)]
pub struct Identity {
    kind: u32,
    m: C64,
}

impl Identity {
    const EMPTY: Self = Self {
        kind: kinds::EMPTY,
        m: ONE,
    };
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// At a void or a fixed node the field is zero, and the row has only its diagonal entry.
    pub is_live: bool,
    /// For each spring the factor on it, or 0 if its other end is not live. A node that is not live
    /// itself has 1 for every other spring.
    pub factors: &'a [f64],
    pub diagonal: C64,
    pub m: C64,
    pub identity: Identity,
}

impl Network {
    pub fn new(scene: &Arc<Scene>, springs: &Springs, budget: Budget) -> Result<Self> {
        let all = Span {
            is_even: false,
            ..springs.span()
        };
        let is_present = |offset: &Index| springs.weights.at(*offset) != ZERO;
        let offsets: Vec<Index> = all.offsets().filter(is_present).collect();
        let weights: Vec<C64> = offsets
            .iter()
            .map(|&offset| springs.weights.at(offset))
            .collect();
        let reach = reach_of(&offsets);
        let body = &scene.body;
        let corrects = body.bonds.corrects_volume;
        let around = corrects
            .then(|| Neighbourhood::new(&scene.model, &scene.grid))
            .transpose()?;
        let felt = add(reach, around.as_ref().map_or([0; 3], Neighbourhood::reach));
        let mut domain = Region::whole(scene.grid.shape);
        for face in body.sides.exits() {
            domain = face.grown(domain, felt[face.axis] + SPARE_CELLS);
        }
        let damage = around.map(|around| around.damage(body, domain, budget.workers));
        let tabulation = Tabulation {
            body,
            domain,
            offsets: &offsets,
            weights: &weights,
            damage: damage.transpose()?,
        };
        let (kind_of, kinds) = tabulation.run(felt, budget)?;
        Ok(Self {
            scene: scene.clone(),
            offsets,
            weights,
            reach,
            domain,
            kind_of,
            kinds,
        })
    }

    pub fn bytes(&self) -> f64 {
        size_of_val(&self.kind_of[..]) as f64 + self.kinds.bytes()
    }

    /// The coordinate of the first node of a lead.
    pub fn lead(&self, face: Face) -> i64 {
        face.of(self.domain).low[face.axis]
    }

    /// For any node but those beyond a free or a fixed side.
    #[inline]
    pub fn identity(&self, node: Index) -> Identity {
        let own = match self.domain.contains(node) {
            true => node,
            false => nearest_in(self.domain, self.scene.body.wrapped(node)),
        };
        Identity {
            kind: self.kind_of[self.domain.flat(own)],
            m: self.scene.medium.at(own),
        }
    }

    #[inline]
    pub fn row(&self, node: Index) -> Row<'_> {
        self.row_of(self.identity(node))
    }

    #[inline]
    pub fn row_of(&self, identity: Identity) -> Row<'_> {
        let kind = self.kinds.get(identity.kind);
        Row {
            is_live: kind.is_live,
            factors: kind.factors,
            diagonal: match kind.is_live {
                true => kind.sum - self.scene.level() * identity.m,
                false => self.size().into(),
            },
            m: identity.m,
            identity,
        }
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
        self.kinds.get(kinds::EMPTY).sum.norm() + self.scene.level().norm()
    }

    /// A row's entries beside the diagonal, with their offsets.
    pub fn entries<'a>(&'a self, row: Row<'a>) -> impl Iterator<Item = (Index, C64)> + 'a {
        let springs = self.offsets.iter().zip(&self.weights).zip(row.factors);
        let present = springs.filter(move |(_, factor)| row.is_live && **factor != 0.0);
        present.map(|((&offset, weight), factor)| (offset, -weight * factor))
    }

    /// The value at any node of a field on a `region`, unless the node lies beyond an end of that.
    pub fn read(&self, field: &[C64], region: Region, node: Index) -> Option<C64> {
        if region.contains(node) {
            return Some(field[region.flat(node)]);
        }
        let body = &self.scene.body;
        let own = body.wrapped(node);
        region
            .contains(own)
            .then(|| field[region.flat(own)] * body.bloch_factor(node))
    }
}

fn nearest_in(region: Region, node: Index) -> Index {
    from_fn(|a| node[a].clamp(region.low[a], region.high[a] - 1))
}
