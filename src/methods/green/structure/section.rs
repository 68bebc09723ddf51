//! The matrix across a background that does not vary along some axes, for waves along those.
//!
//! A spring that leads the `shift` along the invariant axes adds its entry times
//! `exp(i phases.shift)`. So each entry is held as one *term* for each shift, and is summed for any
//! phases.

use super::pencil::Pencil;
use crate::discretise::network::Network;
use crate::discretise::network::projection::Projection;
use crate::geometry::padded_domain::PaddedDomain;
use crate::linalg::components::{Block, Components};
use crate::linalg::dissection::Region;
use crate::linalg::sparse::{OrderedPattern, Pattern};
use crate::linalg::stencil::Span;
use crate::linalg::vectors::dot;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::{Index, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::array::from_fn;
use std::sync::Arc;

/// The memory is checked whenever a section has this many more cells.
const CELLS_PER_CHECK: usize = 16384;

/// For each axis along which a background does not vary, the node whose slice it repeats.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct InvariantAxes(pub [Option<i64>; 3]);

impl InvariantAxes {
    pub fn with(mut self, axis: usize, at: i64) -> Self {
        self.0[axis] = Some(at);
        self
    }

    /// The node of the section that stands for any other.
    #[inline]
    pub fn node(self, node: Index) -> Index {
        from_fn(|a| self.0[a].unwrap_or(node[a]))
    }

    /// The section of a region.
    pub fn cut(self, region: Region) -> Region {
        Region {
            low: self.node(region.low),
            high: from_fn(|a| self.0[a].map_or(region.high[a], |at| at + 1)),
        }
    }

    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&a| self.0[a].is_some())
    }
}

/// What a section is made from.
#[derive(Clone, Copy)]
pub struct Cut<'a> {
    pub network: &'a Network,
    pub domain: &'a PaddedDomain,
    pub invariant: InvariantAxes,
}

/// The matrix across the invariant axes. Its unknowns are the components of each cell in turn.
pub struct Section {
    pub region: Region,
    pub components: Components,
    pub ordered: Arc<OrderedPattern>,
    /// The offsets along the invariant axes.
    shifts: Span,
    /// For each entry, one term for each shift.
    terms: Vec<C64>,
    /// For each unknown: `m`, or 0 for a pressure and where the field is zero.
    pub mass: Vec<C64>,
    pub is_lossy: bool,
}

/// A pattern that may not be symmetric yet, with its terms.
struct RawSection {
    pattern: Pattern,
    terms: Vec<C64>,
}

impl<'a> Cut<'a> {
    pub fn new(network: &'a Network, domain: &'a PaddedDomain, invariant: InvariantAxes) -> Self {
        Self {
            network,
            domain,
            invariant,
        }
    }

    /// [`Section::pencil`], for a caller that needs nothing else of the section.
    pub fn pencil(self, axis: usize, phases: [C64; 3], budget: Budget) -> Result<Pencil> {
        Section::new(self, budget)?.pencil(axis, phases)
    }
    fn shifts(self) -> Span {
        let reach = from_fn(|a| self.invariant.0[a].map_or(0, |_| self.network.reach[a]));
        Span {
            reach,
            is_even: false,
        }
    }

    /// Assembles the rows of a `region`, with `added` on the diagonal of the field's components.
    fn raw(self, region: Region, added: C64, budget: Budget) -> Result<RawSection> {
        let network = self.network;
        let count = network.components.count;
        let shifts = self.shifts();
        let term = |shift: Index| {
            count * count * shifts.place(shift).expect("a spring is within the reach")
        };
        let mut projection =
            Projection::new(self.domain, region, count * count * shifts.shape().len())?;
        let mut offsets = memory::with_capacity(count * region.shape().len() + 1)?;
        let mut columns = Vec::new();
        let mut terms = Vec::new();
        let mut block = Block::default();
        offsets.push(0);
        for (place, cell) in region.nodes().enumerate() {
            let row = network.row(cell);
            let diagonal = |[i, j]: [usize; 2]| {
                let is_massive = i == j && i < network.components.of_field();
                network.diagonal(row, [i, j]) + added * f64::from(is_massive)
            };
            let on_diagonal = network.filled(&mut block, diagonal).unwrap_or_default();
            projection.add(cell, [0; 3], term([0; 3]), on_diagonal);
            let mut add = |offset: Index, entries: &[C64]| {
                let shift = from_fn(|a| self.invariant.0[a].map_or(0, |_| offset[a]));
                projection.add(cell, subtract(offset, shift), term(shift), entries);
            };
            row.couplings()
                .for_each(|(offset, entries)| add(offset, entries));
            for (spring, &offset) in network.offsets.iter().enumerate() {
                let entry =
                    |pair: [usize; 2]| network.entry(spring, pair) * row.factor(spring, pair);
                if let Some(entries) = network.filled(&mut block, entry) {
                    add(offset, entries);
                }
            }
            let blocks = projection.finished();
            for component in 0..count {
                for (at, all) in blocks.clone() {
                    for other in 0..count {
                        let by_shift = all[component * count + other..]
                            .iter()
                            .step_by(count * count);
                        let is_diagonal = at == place && other == component;
                        if is_diagonal || by_shift.clone().any(|&term| term != ZERO) {
                            memory::reserve(&mut columns, 1)?;
                            memory::reserve(&mut terms, by_shift.len())?;
                            columns.push(at * count + other);
                            terms.extend(by_shift);
                        }
                    }
                }
                offsets.push(columns.len());
            }
            drop(blocks);
            projection.clear();
            if (place + 1) % CELLS_PER_CHECK == 0 {
                let bytes = COMPLEX_BYTES * (terms.len() + columns.len()) as f64;
                budget.require(2.0 * bytes, bytes)?;
            }
            budget.workers.checkpoint_at(place)?;
        }
        let shape = region.shape();
        Ok(RawSection {
            pattern: Pattern {
                shape,
                components: count,
                offsets,
                columns,
            },
            terms,
        })
    }
}

impl RawSection {
    /// Adds zeros for the missing mirror images of the entries, and between all unknowns of each of
    /// the `groups`.
    fn completed(self, groups: &[Vec<usize>], workers: Workers) -> Result<Self> {
        let old = &self.pattern;
        let has = |row: usize, column: usize| old.row(row).binary_search(&column).is_ok();
        let mirrored = old.coordinates().map(|[row, column]| [column, row]);
        let grouped = groups.iter().flat_map(|all| {
            all.iter()
                .flat_map(move |&a| all.iter().map(move |&b| [a, b]))
        });
        let mut missing = Vec::new();
        for (step, [row, column]) in mirrored.chain(grouped).enumerate() {
            if !has(row, column) {
                memory::reserve(&mut missing, 1)?;
                missing.push([row, column]);
            }
            workers.checkpoint_at(step)?;
        }
        if missing.is_empty() {
            return Ok(self);
        }
        missing.sort_unstable();
        missing.dedup();
        let count = self.terms.len() / old.columns.len();
        let mut offsets = memory::with_capacity(old.offsets.len())?;
        let mut columns = memory::with_capacity(old.columns.len() + missing.len())?;
        let mut missing = missing.into_iter().peekable();
        for row in 0..old.rows() {
            offsets.push(columns.len());
            columns.extend(old.row(row));
            while let Some([_, column]) = missing.next_if(|entry| entry[0] == row) {
                columns.push(column);
            }
            columns[offsets[row]..].sort_unstable();
        }
        offsets.push(columns.len());
        let pattern = Pattern {
            offsets,
            columns,
            ..*old
        };
        let mut terms = memory::zeros(count * pattern.columns.len())?;
        for (place, [row, column]) in old.coordinates().enumerate() {
            let new = pattern.place(row, column);
            terms[count * new..][..count].copy_from_slice(&self.terms[count * place..][..count]);
            workers.checkpoint_at(place)?;
        }
        Ok(Self { pattern, terms })
    }
}

impl Section {
    pub fn new(cut: Cut, budget: Budget) -> Result<Self> {
        Self::prepared(cut, ZERO, &[], budget)
    }

    /// The section with `added` on its diagonal, and room for entries between all unknowns of each
    /// of the `groups`.
    pub fn prepared(cut: Cut, added: C64, groups: &[Vec<usize>], budget: Budget) -> Result<Self> {
        let region = cut.invariant.cut(cut.domain.region());
        let raw = cut.raw(region, added, budget)?;
        let RawSection { pattern, terms } = raw.completed(groups, budget.workers)?;
        let components = cut.network.components;
        let mass = |unknown: usize| {
            let row = cut.network.row(region.node(unknown / components.count));
            row.mass() * f64::from(cut.network.has_mass(row, unknown % components.count))
        };
        let (scene, mass) = (
            &cut.network.scene,
            memory::collect((0..pattern.rows()).map(mass))?,
        );
        Ok(Self {
            region,
            components,
            is_lossy: scene.k.im != 0.0
                || !scene.extent.is_real
                || mass.iter().any(|m| m.im != 0.0),
            mass,
            ordered: Arc::new(OrderedPattern::new(pattern, budget.workers)?),
            shifts: cut.shifts(),
            terms,
        })
    }

    pub fn len(&self) -> usize {
        self.mass.len()
    }

    /// The unknown for a `component` of a `cell`.
    #[inline]
    pub fn unknown(&self, cell: Index, component: usize) -> usize {
        self.components.count * self.region.flat(cell) + component
    }

    /// The cell and the component of an `unknown`.
    pub fn cell(&self, unknown: usize) -> (Index, usize) {
        let count = self.components.count;
        (self.region.node(unknown / count), unknown % count)
    }

    /// The unknowns of the cells in a `region`.
    pub fn unknowns_in(&self, region: Region) -> impl Iterator<Item = usize> + Clone {
        let of_cell = |cell| self.unknown(cell, 0)..self.unknown(cell, self.components.count);
        region.nodes().flat_map(of_cell)
    }

    pub fn bytes(&self) -> f64 {
        (size_of_val(&self.terms[..]) + size_of_val(&self.ordered.pattern.columns[..])) as f64
    }

    fn entries(&self) -> std::slice::Chunks<'_, C64> {
        self.terms.chunks(self.shifts.shape().len())
    }

    /// For each shift, its factor for a wave with these phases.
    fn factors(&self, phases: [C64; 3]) -> Vec<C64> {
        let angle = |shift: Index| (0..3).map(|a| phases[a] * shift[a] as f64).sum::<C64>();
        let shifts = self.shifts.offsets();
        shifts.map(|shift| (I * angle(shift)).exp()).collect()
    }

    /// The entries for a wave with these `phases` along the invariant axes.
    pub fn values(&self, phases: [C64; 3]) -> Result<Vec<C64>> {
        let factors = self.factors(phases);
        memory::collect(self.entries().map(|terms| dot(terms, &factors)))
    }

    /// Whether opposite phases along an invariant `axis` give the same matrix, once the components
    /// are mirrored.
    pub fn is_even_along(&self, axis: usize) -> bool {
        let Self {
            shifts, components, ..
        } = *self;
        let mirrored = |shift: Index| from_fn(|a| if a == axis { -shift[a] } else { shift[a] });
        let twin = |shift| shifts.place(mirrored(shift));
        let twins: Vec<usize> = shifts.offsets().filter_map(twin).collect();
        let mut entries = self.entries().zip(self.ordered.pattern.coordinates());
        entries.all(|(terms, pair)| {
            let parity = components.parity(pair.map(|i| i % components.count), axis);
            (0..terms.len()).all(|i| terms[i] == terms[twins[i]] * parity)
        })
    }

    /// The matrices that couple the section to its copies along one invariant `axis`, with these
    /// `phases` along the others.
    pub fn pencil(&self, axis: usize, mut phases: [C64; 3]) -> Result<Pencil> {
        phases[axis] = ZERO;
        let factors = self.factors(phases);
        let reach = self.shifts.reach[axis];
        let count = 2 * reach as usize + 1;
        let target = |shift: Index| (shift[axis] + reach) as usize;
        let targets: Vec<usize> = self.shifts.offsets().map(target).collect();
        let mut blocks = memory::zeros(count * self.entries().len())?;
        for (terms, sums) in self.entries().zip(blocks.chunks_mut(count)) {
            for ((term, factor), &target) in terms.iter().zip(&factors).zip(&targets) {
                sums[target] += term * factor;
            }
        }
        Ok(Pencil {
            ordered: self.ordered.clone(),
            is_lossy: self.is_lossy,
            reach,
            blocks,
        })
    }
}
