//! A background that is split into waves along its invariant axes, and factorised across them for
//! each wave. With no invariant axis it is the factorisation of everything.

use super::basis::FourierBasis;
use super::lead::Lead;
use super::section::{Cut, InvariantAxes, Section};
use crate::linalg::components::Components;
use crate::linalg::dissection::Region;
use crate::linalg::sparse::{Shortcut, SparseLu};
use crate::linalg::tensor::Tensor;
use crate::linalg::vectors::BLOCK;
use crate::methods::green::integral::background::Radiate;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::{Index, Shape, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::array::from_fn;
use std::sync::Arc;

pub struct Separable {
    invariant: InvariantAxes,
    section: Region,
    components: Components,
    bases: Vec<FourierBasis>,
    /// The number of waves along each axis, and of those that have a matrix of their own. The
    /// opposite waves of a symmetric ring share one.
    waves: Shape,
    distinct: Shape,
    factors: Vec<SparseLu>,
    pub bytes: f64,
}

/// The Green's operator of a background, on the cells of a region.
pub struct SeparableOnRegion {
    background: Arc<Separable>,
    region: Region,
    /// One for each of the factors, unless the region is most of their section.
    shortcuts: Vec<Option<Shortcut>>,
}

impl Separable {
    /// Factors the background with `added` on its diagonal. `closeness` is for its leads'
    /// [`Guide`](super::guide::Guide).
    pub fn new(cut: Cut, added: C64, closeness: f64, budget: Budget) -> Result<Self> {
        let workers = budget.workers;
        let sides = &cut.network.scene.body.sides;
        let unlayered = sides.exits().filter(|&face| !cut.domain.has_layer(face));
        let leads: Vec<Lead> = unlayered
            .map(|face| Lead::new(cut, face, budget))
            .collect::<Result<_>>()?;
        let slabs: Vec<Vec<usize>> = leads.iter().map(|lead| lead.slab.clone()).collect();
        let section = Section::prepared(cut, added, &slabs, budget)?;
        let basis = |axis: usize| FourierBasis::new(axis, &cut.domain.0[axis], workers);
        let bases: Vec<FourierBasis> = cut.invariant.axes().map(basis).collect::<Result<_>>()?;
        let mut waves = Shape([1; 3]);
        let mut distinct = waves;
        let mut tables = 0;
        for basis in &bases {
            let (axis, count) = (basis.axis, basis.phases.len());
            let is_even = basis.is_ring && section.is_even_along(axis);
            waves.0[axis] = count;
            distinct.0[axis] = if is_even { count / 2 } else { count };
            tables += 2 * count * count;
        }
        let each = section.ordered.footprint();

        let bytes = each.held * distinct.len() as f64 + COMPLEX_BYTES * tables as f64;
        let at_once = budget.threads().min(distinct.len()) as f64;
        let transient = at_once * (each.setup - each.held);
        budget.require_part(bytes + section.bytes() + transient, section.bytes())?;
        let is_alone = distinct.len() == 1;
        let within = Budget {
            workers: workers.parallel_if(is_alone),
            ..budget
        };
        let factor = |index: usize| {
            let mut phases = [ZERO; 3];
            for basis in &bases {
                phases[basis.axis] = basis.phases[distinct.node(index)[basis.axis] as usize];
            }
            let mut values = section.values(phases)?;
            for lead in &leads {
                let slab = &lead.slab;
                let cells = slab.iter().flat_map(|&j| slab.iter().map(move |&i| [i, j]));
                for ([row, column], entry) in cells.zip(lead.entries(phases, closeness, within)?) {
                    values[section.ordered.pattern.place(row, column)] += entry;
                }
            }
            workers.advance(index as f64 / distinct.len() as f64)?;
            section.ordered.factor(values, is_alone, within.workers)
        };
        let factors = workers.parallel_if(!is_alone).map(distinct.len(), factor)?;
        Ok(Self {
            invariant: cut.invariant,
            section: section.region,
            components: section.components,
            bases,
            waves,
            distinct,
            factors,
            bytes,
        })
    }

    /// The shape of the amplitudes of a field on a region.
    fn transformed(&self, region: Region) -> Shape {
        Shape(from_fn(|a| match self.invariant.0[a] {
            Some(_) => self.waves.0[a],
            None => region.shape().0[a],
        }))
    }

    /// For each unknown of a region's section: its place among the first wave's amplitudes, and in
    /// the whole section.
    fn places(&self, region: Region) -> Result<Vec<[usize; 2]>> {
        let slice = self.invariant.cut(region);
        let shape = self.transformed(region);
        let count = self.components.count;
        let both = |unknown: usize| {
            let [place, component] = [unknown / count, unknown % count];
            [
                component * shape.len() + shape.flat(slice.shape().node(place)),
                count * self.section.flat(slice.node(place)) + component,
            ]
        };
        memory::collect((0..count * slice.shape().len()).map(both))
    }

    /// Turns the `values` on the section into those of the `wave`'s twin, or back.
    fn mirror(&self, wave: Index, values: &mut [C64]) {
        for axis in (0..3).filter(|&a| wave[a] >= self.distinct.end()[a]) {
            self.components.mirror(values, axis);
        }
    }

    /// The amplitudes of the field on the region `to`, from those of a `source` on the region
    /// `from`.
    fn respond(
        &self,
        source: &Tensor,
        [from, to]: [Region; 2],
        shortcuts: &[Option<Shortcut>],
        workers: Workers,
    ) -> Result<Tensor> {
        let reads = self.places(from)?;
        let writes = self.places(to)?;
        let across = self.components.count * self.section.shape().len();
        let waves_per_task = BLOCK.div_ceil(across);
        let is_alone = self.waves.len() == 1;
        let mut by_wave = memory::zeros(self.waves.len() * writes.len())?;
        let tasks = by_wave
            .chunks_mut(waves_per_task * writes.len())
            .enumerate();
        let solve = |section: &mut Vec<C64>, (task, results): (usize, &mut [C64])| {
            for (result, index) in results
                .chunks_mut(writes.len())
                .zip(task * waves_per_task..)
            {
                let wave = self.waves.node(index);
                let amplitudes = &source.values[source.shape.flat(wave)..];
                section.fill(ZERO);
                for &[amplitude, place] in &reads {
                    section[place] = amplitudes[amplitude];
                }
                let twin: Index = from_fn(|a| wave[a] % self.distinct.end()[a]);
                self.mirror(wave, section);
                let own = self.distinct.flat(twin);
                let shortcut = shortcuts.get(own).and_then(Option::as_ref);
                self.factors[own].solve_by(shortcut, section, workers.parallel_if(is_alone))?;
                self.mirror(wave, section);
                for (value, &[_, place]) in result.iter_mut().zip(&writes) {
                    *value = section[place];
                }
            }
            Ok(())
        };
        workers
            .parallel_if(!is_alone)
            .for_each_with(tasks, || memory::zeros(across), solve)?;
        let mut field = Tensor::stack(self.transformed(to), self.components.count)?;
        for (wave, result) in self.waves.nodes().zip(by_wave.chunks(writes.len())) {
            let amplitudes = &mut field.values[field.shape.flat(wave)..];
            for (&value, &[amplitude, _]) in result.iter().zip(&writes) {
                amplitudes[amplitude] = value;
            }
        }
        Ok(field)
    }
}

/// The smallest box around the values of a field on a `region` that are not zero.
fn occupied(field: &[C64], region: Region) -> Option<Region> {
    let shape = region.shape();
    let lines = field.chunks(shape.0[0]).enumerate();
    let ends = lines.flat_map(|(line, values)| {
        let first = values.iter().position(|&value| value != ZERO);
        let last = values.iter().rposition(|&value| value != ZERO);
        let start = add(shape.line_start(line % shape.lines()), region.low);
        let node = move |i: usize| add(start, [i as i64, 0, 0]);
        first.into_iter().chain(last).map(node)
    });
    Region::around(ends)
}

impl SeparableOnRegion {
    pub fn new(background: Arc<Separable>, region: Region, workers: Workers) -> Result<Self> {
        let Separable {
            section,
            components,
            factors,
            ..
        } = &*background;
        let [first, last] = background
            .invariant
            .cut(region)
            .corners()
            .map(|corner| section.flat(corner));
        let is_small = 2 * (last - first) < section.shape().len();
        let rows = components.count * first..components.count * (last + 1);
        let shortcuts = workers.map(factors.len() * usize::from(is_small), |wave| {
            factors[wave].shortcut(rows.clone())
        })?;
        Ok(Self {
            background,
            region,
            shortcuts,
        })
    }
}

impl Radiate for SeparableOnRegion {
    fn apply(
        &self,
        source: &[C64],
        field: &mut [C64],
        _: &mut Vec<C64>,
        workers: Workers,
    ) -> Result<()> {
        let Self {
            background,
            region,
            shortcuts,
        } = self;
        let Some(from) = occupied(source, *region) else {
            field.fill(ZERO);
            return Ok(());
        };
        let mut values = Tensor::stack(from.shape(), background.components.count)?;
        region.copy(source, from, &mut values.values);
        for basis in &background.bases {
            values = basis.analyse(&values, from.low[basis.axis], workers)?;
        }
        values = background.respond(&values, [from, *region], shortcuts, workers)?;
        for basis in &background.bases {
            let cells = region.low[basis.axis]..region.high[basis.axis];
            values = basis.synthesise(&values, cells, workers)?;
        }
        field.copy_from_slice(&values.values[..field.len()]);
        Ok(())
    }
}
