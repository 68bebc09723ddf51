//! The adjoint method's derivative of `-Re v^T A u` by each node's stiffness.
//!
//! With the pressure among the unknowns, `A` is a sum over the bonds that is linear in each bond's
//! factor `2 e e' / (e + e')`. The logarithm of that factor has the derivative `e' / (e (e + e'))`
//! by the stiffness `e` at one end. A local kernel's `A` is a sum over the pieces of elements, and
//! linear in the stiffness of each. An internal variable adds nothing, since its equation holds.

use super::Network;
use super::strided::{ROWS_A_TASK, Strided, product, with_components};
use crate::discretise::elements::cut::{Source, Term};
use crate::discretise::elements::stiffness::work_of;
use crate::discretise::elements::{Elements, Ingredient};
use crate::discretise::material::factors::{Constituent, joined};
use crate::discretise::scene::Scene;
use crate::discretise::springs::cutoff::Cutoff;
use crate::discretise::surfaces::geometry::Matter;
use crate::discretise::surfaces::ghosts::GHOST_REACH;
use crate::geometry::sides::{End, Side};
use crate::linalg::dissection::Region;
use crate::linalg::vectors::dot;
use crate::model::material::Property;
use crate::support::error::Result;
use crate::support::shape::{Index, add, subtract};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::collections::BTreeMap;

/// The derivatives by what holds no node: by a node beside it, the property, and the material. That by
/// the medium is only the part that the nodes' masses lack.
pub type ByRiders = BTreeMap<(Index, Property, i32), C64>;

pub struct Sensitivity<'a> {
    strided: Strided<'a>,
    /// The stiffness, whether there are riders, and the derivative so far, on the padded region.
    stiffness: Vec<f64>,
    has_riders: Vec<bool>,
    sums: Vec<f64>,
    pub by_riders: ByRiders,
}

/// What one task adds.
struct Part {
    padded: Region,
    /// The place at which the `sums` begin.
    start: usize,
    sums: Vec<f64>,
    by_riders: ByRiders,
}

impl Part {
    fn add(&mut self, node: Index, material: Option<i32>, term: f64) {
        match material {
            Some(material) => {
                *self
                    .by_riders
                    .entry((node, Property::Stiffness, material))
                    .or_default() += term
            }
            None => self.sums[self.padded.flat(node) - self.start] += term,
        }
    }
}

impl<'a> Sensitivity<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let strided = Strided::new(network)?;
        let body = &network.scene.body;
        let nodes = || (0..strided.padded.shape().len()).map(|place| strided.padded.node(place));
        Ok(Self {
            stiffness: memory::collect(nodes().map(|node| body.site(node).stiffness))?,
            has_riders: memory::collect(nodes().map(|node| !body.riders(node).is_empty()))?,
            sums: memory::zeros(nodes().len())?,
            by_riders: ByRiders::new(),
            strided,
        })
    }

    /// Adds the part of one field `u` on the grid, with its adjoint field `v`.
    pub fn add(&mut self, u: &[C64], v: &[C64], workers: Workers) -> Result<()> {
        let Strided {
            network,
            padded,
            mut rows,
            ..
        } = self.strided;
        // The adjoint field has the opposite Bloch wavevector, and its conjugate has that of `u`.
        let mut v = self
            .strided
            .pad(&memory::collect(v.iter().map(C64::conj))?, workers)?;
        v.iter_mut().for_each(|value| *value = value.conj());
        let u = self.strided.pad(u, workers)?;
        let (body, elements) = (&network.scene.body, network.elements());
        for face in body
            .sides
            .faces()
            .filter(|face| !body.sides.is_periodic(face.axis))
        {
            // An element starts before the first node.
            rows = face.grown(
                rows,
                i64::from(elements.is_some() && face.end == End::Lower),
            );
        }
        let (count, halo) = (rows.shape().len(), padded.flat(rows.low));
        let length = ROWS_A_TASK.max(halo);
        let workers = workers.parallel_if(elements.is_none() || body.is_thread_safe());
        let parts = workers.map(count.div_ceil(length), |task| {
            let nodes: Vec<Index> = (task * length..count.min((task + 1) * length))
                .map(|row| rows.node(row))
                .collect();
            let [first, last] = [0, nodes.len() - 1].map(|index| padded.flat(nodes[index]));
            let sums = memory::zeros(last + 1 - first + 2 * halo)?;
            let mut part = Part {
                padded,
                start: first - halo,
                sums,
                by_riders: ByRiders::new(),
            };
            let factors = elements
                .as_ref()
                .map(|elements| elements.factors(&nodes))
                .transpose()?;
            for (step, &node) in nodes.iter().enumerate() {
                match elements.as_ref().zip(factors.as_ref()) {
                    Some((elements, factors)) => {
                        self.add_element(elements, (node, factors[step]), [&u, &v], &mut part)?
                    }
                    None => with_components!(network, self.add_row(node, [&u, &v], &mut part)),
                }
                workers.checkpoint_at(step)?;
            }
            Ok(part)
        })?;
        for part in parts {
            for (sum, term) in self.sums[part.start..].iter_mut().zip(part.sums) {
                *sum += term;
            }
            for (key, term) in part.by_riders {
                *self.by_riders.entry(key).or_default() += term;
            }
        }
        Ok(())
    }

    /// Adds what the element gives that starts at the node `first`, and has the caller's `factor`.
    fn add_element(
        &self,
        elements: &Elements,
        (first, factor): (Index, f64),
        fields: [&[C64]; 2],
        part: &mut Part,
    ) -> Result<()> {
        let count = elements.components();
        let on = |nodes: &[Index]| {
            let at = |field: &'_ [C64], node: Index| {
                field[count * self.strided.padded.flat(node)..][..count].to_vec()
            };
            fields.map(|field| -> Vec<C64> {
                nodes.iter().flat_map(|&node| at(field, node)).collect()
            })
        };
        if !elements.is_cut(first) {
            let [u, v] = on(&elements.corners(first).collect::<Vec<Index>>());
            let work: C64 = elements
                .plain
                .chunks(u.len())
                .zip(v)
                .map(|(row, v)| v * dot(row, &u))
                .sum();
            let energy = factor * elements.stiffness(first) * work.re;
            elements.for_each_ingredient(
                first,
                |Ingredient {
                     node,
                     material,
                     stiffness,
                     share,
                 }| {
                    if energy != 0.0 {
                        part.add(node, material, -energy * share / stiffness);
                    }
                },
            );
        } else if let Some(element) = elements.cut(first) {
            let mut values = on(&element.nodes);
            values
                .iter_mut()
                .for_each(|values| element.complete(values));
            let values = [&values[0][..], &values[1]];
            let of_term = |term: &Term| term.volume * term.energy.work(values, elements.moduli);
            let mut slopes: Vec<C64> = element.terms.iter().map(of_term).collect();
            for inertia in &element.inertias {
                let work = work_of(&inertia.form, values);
                slopes[inertia.term] += work * inertia.by_stiffness;
                let (
                    Matter {
                        of_medium, place, ..
                    },
                    body,
                ) = (inertia.matter, elements.body);
                let node = subtract(
                    body.surfaces.geometry.sites.grid.shape.node(place),
                    body.origin,
                );
                *part
                    .by_riders
                    .entry((node, Property::Medium, of_medium.material))
                    .or_default() -= factor * work * inertia.by_medium;
            }
            for (term, slope) in element.terms.iter().zip(slopes) {
                let slope = -factor * slope.re;
                match &term.source {
                    Source::Material(origin) => part.add(first, Some(origin.material), slope),
                    Source::Nodes(nodes) => nodes
                        .iter()
                        .for_each(|&node| part.add(node, None, slope / nodes.len() as f64)),
                }
            }
            if let Some(corner) = elements.corner(first)? {
                let [u, v] = on(&corner.nodes);
                let rows = corner.matrix.chunks(u.len()).zip(v);
                let work: C64 = rows
                    .map(|(row, v)| v * row.iter().zip(&u).map(|(entry, u)| entry * u).sum::<C64>())
                    .sum();
                for &node in &corner.nodes {
                    let slope = (corner.stiffness / elements.body.site(node).stiffness).powi(2)
                        / corner.nodes.len() as f64;
                    part.add(node, None, -corner.factor * slope * work.re);
                }
            }
        }
        Ok(())
    }

    /// Adds what a bond with riders at its `ends` gives. `works` is its factor times what it would
    /// give with the factor 1, and the same if its other end were held.
    fn add_riders(&self, ends: [Index; 2], works: [f64; 2], part: &mut Part) {
        let [here, there] = ends.map(|end| self.strided.network.scene.body.constituents(end));
        let whole = joined([&here, &there], false);
        for own in here.iter().filter(|own| !own.is_held()) {
            for other in &there {
                let energy = works[usize::from(other.is_held())] * own.joined_to(other) / whole;
                let mut add = |node: Index, [at, across]: [&Constituent; 2]| {
                    let [e, other_e] = [at, across].map(|end| end.site.stiffness);
                    part.add(
                        node,
                        at.rider.map(|rider| rider.origin.material),
                        -energy * other_e / (e * (e + other_e)),
                    );
                };
                add(ends[0], [own, other]);
                add(ends[1], [other, own]);
            }
        }
    }

    /// Adds what the bonds of one node's row give at each of their ends.
    fn add_row<const N: usize>(&self, node: Index, [u, v]: [&[C64]; 2], part: &mut Part) {
        let network = self.strided.network;
        let place = self.strided.padded.flat(node);
        let [here_u, here_v] = [u, v].map(|field| &field[N * place..][..N]);
        let e = self.stiffness[place];
        let slope_of_equals = 0.5 / e;
        let mut sum = 0.0;
        let on_diagonal = network.diagonal_blocks.chunks_exact(N * N);
        let blocks = on_diagonal.zip(network.blocks.chunks_exact(N * N));
        let springs = self
            .strided
            .steps
            .iter()
            .zip(network.row(node).kind.factors);
        for (spring, ((&step, &factor), (diagonal, across))) in springs.zip(blocks).enumerate() {
            if factor == 0.0 {
                continue;
            }
            let other = place.wrapping_add_signed(step);
            let work_of =
                |force: [C64; N]| factor * (0..N).map(|a| (here_v[a] * force[a]).re).sum::<f64>();
            let held = work_of(product::<N>(diagonal, here_u));
            let work = held + work_of(product::<N>(across, &u[N * other..][..N]));
            if self.has_riders[place] || self.has_riders[other] {
                let ends = [node, add(node, network.offsets[spring])];
                if !network.body.leaves_confines(ends) {
                    self.add_riders(ends, [work, held], part);
                    continue;
                }
            }
            let other_e = self.stiffness[other];
            let [here, there] = match other_e == e {
                true => [slope_of_equals; 2],
                false => [other_e / e, e / other_e].map(|ratio| ratio / (e + other_e)),
            };
            sum -= work * here;
            part.sums[other - part.start] -= work * there;
        }
        part.sums[place - part.start] += sum;
    }

    /// The derivative at each node of the grid. It is right only beyond the [`reach`] from an open
    /// or a continued side, since the fields are not known outside.
    pub fn write(&self, values: &mut [f64]) {
        let scene = &self.strided.network.scene;
        let shape = scene.grid.shape;
        values.fill(0.0);
        for (node, sum) in self.strided.padded.nodes().zip(&self.sums) {
            let place = scene.body.sides.place(shape, node);
            if !place.is_open {
                values[shape.flat(place.nearest)] += sum;
            }
        }
    }
}

/// The cells over which a node's derivative depends on the fields.
pub fn reach(scene: &Scene) -> i64 {
    // A pressure and the volume correction both pass a change on by one more horizon.
    let is_doubled = scene.has_pressure() || scene.bonds.corrects_volume;
    if scene.is_local {
        return 1 + GHOST_REACH * i64::from(scene.body.sides.any(Side::Continued));
    }
    (Cutoff::new(scene).radius.ceil() as i64) << usize::from(is_doubled)
}
