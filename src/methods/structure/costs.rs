//! What it would cost to solve a structure in each of its backgrounds.

use super::arrangement::Arrangement;
use super::guide::Guide;
use super::lead::Lead;
use super::line::Line;
use crate::geometry::frame::Frame;
use crate::geometry::sides::{End, Face};
use crate::linalg::Work;
use crate::linalg::dissection::{Dissection, Region};
use crate::linalg::gmres::EXTRA_VECTORS;
use crate::linalg::multifrontal::Factors;
use crate::linalg::sparse::BAND_SLOWNESS;
use crate::methods::integral::costs::{
    ITERATIONS_FOR_BONDS, MOST_DENSE_NODES, UNSHARED, WORK_AN_ENTRY, longest_restart,
    plain_iterations,
};
use crate::methods::integral::solver::VECTORS_ON_SUPPORT;
use crate::methods::{Offer, Solver};
use crate::operator::network::Network;
use crate::physics::material::slowing::Slowing;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use std::array::from_fn;

// In multiplications of a matrix product.

/// The bookkeeping of one section's factorisation, and one entry on its way into a pattern.
const WORK_A_SECTION: f64 = 5e3;
const WORK_TO_ASSEMBLE: f64 = 300.0;
/// The bookkeeping of one product with the background.
const WORK_A_PRODUCT: f64 = 1e5;
/// A fast Fourier transform each way, for each value.
const WORK_TO_TRANSFORM: f64 = 150.0;
/// A periodic axis needs two separators where another needs one.
const PERIODIC_WORK: f64 = 3.0;
const PERIODIC_MEMORY: f64 = 1.7;
/// The solves with a guide's circuit that find its waves.
const PROBES: f64 = 30.0;
/// The fields on the frame that one solve holds.
const FIELDS: f64 = 7.0;
/// The bytes of a sparse entry with its column, in a list that grows by doubling.
const ENTRY_BYTES: f64 = 48.0;

/// One way to solve a structure.
#[derive(Clone, Copy)]
pub struct Route {
    pub arrangement: Arrangement,
    /// What differs from the background is factorised, and not iterated on.
    pub is_dense: bool,
    pub offer: Offer,
}

pub struct Costs<'a> {
    pub network: &'a Network,
    pub frame: &'a Frame,
    pub arrangement: Arrangement,
    pub threads: usize,
}

/// Of a factorisation.
struct Price {
    work: Work,
    footprint: Footprint,
}

impl Costs<'_> {
    /// The mean number of cells along an axis that one of them is coupled to.
    fn coupled(&self, axis: usize) -> f64 {
        let chain = &self.frame.0[axis];
        let cells = chain.cells().count() as f64;
        let band = (2 * self.network.reach[axis] + 1) as f64;
        let layers = End::BOTH.into_iter().filter_map(|end| chain.layer(end));
        (band + layers.map(|layer| layer.len().pow(2) as f64).sum::<f64>() / cells).min(cells)
    }

    /// Of the matrix on a `section`, for one wave.
    fn factorising(&self, section: Region) -> Price {
        let shape = section.shape();
        let spanned: Vec<usize> = (0..3).filter(|&a| shape.0[a] > 1).collect();
        let cells = shape.len() as f64;
        let entries = cells * spanned.iter().map(|&a| self.coupled(a)).product::<f64>();
        let sides = &self.network.scene.body.sides;
        let periodic = spanned.iter().filter(|&&a| sides.is_periodic(a)).count() as i32;
        if spanned.len() < 2 && periodic == 0 {
            let width = entries / cells;
            let work = Work {
                setup: BAND_SLOWNESS * entries * width,
                each: 1.5 * BAND_SLOWNESS * entries,
            };
            return Price {
                work,
                footprint: Footprint::holding(2.0 * COMPLEX_BYTES * entries),
            };
        }
        let bandwidth = from_fn(|a| self.network.reach[a] * i64::from(shape.0[a] > 1));
        let dissection = Dissection { shape, bandwidth };
        let Work { setup, each } = Factors::work(dissection);
        let footprint = Factors::forecast(dissection, self.threads, PERIODIC_MEMORY.powi(periodic));
        // Where the layers of all its axes meet, every cell is coupled to every other.
        let depth = |&a: &usize| {
            End::BOTH.map(|end| {
                self.frame.0[a]
                    .layer(end)
                    .map_or(0.0, |own| own.len() as f64)
            })
        };
        let corners: f64 = spanned
            .iter()
            .map(|a| depth(a).iter().map(|cells| cells.powi(3)).sum::<f64>())
            .product();
        let work = Work {
            setup: setup * PERIODIC_WORK.powi(periodic) + corners,
            each: each * PERIODIC_MEMORY.powi(periodic) + WORK_AN_ENTRY * entries,
        };
        Price {
            work,
            footprint: footprint.followed_by(Footprint::holding(2.0 * COMPLEX_BYTES * entries)),
        }
    }

    /// Of a circuit with so many `nodes` and this `section`, with that many `solves`.
    fn circuit(&self, section: Region, nodes: f64, solves: f64) -> Price {
        let Price { work, footprint } = self.factorising(section);
        let each = nodes * (work.each + WORK_TO_TRANSFORM * section.shape().len() as f64);
        Price {
            work: Work {
                setup: nodes * (work.setup + WORK_A_SECTION) + solves * each,
                each,
            },
            footprint: Footprint::holding(nodes * footprint.held),
        }
    }

    /// Of the exact end at a `face` of a `section`, for one wave.
    fn lead(&self, section: Region, face: Face) -> Price {
        let across = face.of(section).shape().len() as f64;
        let reach = self.network.reach[face.axis];
        let gap = Guide::gap_for(reach) as f64;
        let Price { work, footprint } =
            self.circuit(face.of(section), gap, across + across.min(PROBES));
        let slab = across * reach as f64;
        Price {
            work: Work {
                setup: 2.0 * work.setup + 3.0 * slab.powi(3),
                each: WORK_AN_ENTRY * slab * slab,
            },
            footprint: Footprint {
                setup: footprint.held + Lead::bytes(slab),
                ..Footprint::holding(2.0 * COMPLEX_BYTES * slab * slab)
            },
        }
    }

    /// Of the background, with the work of one product on a `region`.
    fn background(&self, region: Region) -> Price {
        let pins = self.arrangement.pins;
        let whole = self.frame.region();
        let section = pins.cut(whole);
        let sides = &self.network.scene.body.sides;
        let unlayered = sides.exits().filter(|&face| !self.frame.has_layer(face));
        if let Some(axis) = unlayered
            .clone()
            .map(|face| face.axis)
            .find(|&a| pins.0[a].is_some())
        {
            let gap = Guide::gap_for(self.network.reach[axis]);
            let [all, own] =
                [whole, region].map(|own| Line::circuit_for(own.shape().0[axis], gap) as f64);
            let blocks = region.shape().0[axis] as f64 / (own - gap as f64);
            let probing = self.circuit(section, gap as f64, PROBES).work.setup;
            let Price { work, footprint } = self.circuit(section, all + own, 0.0);
            let each = blocks * self.circuit(section, own, 0.0).work.each;
            return Price {
                work: Work {
                    setup: work.setup + probing,
                    each,
                },
                footprint,
            };
        }
        let mut each_wave = self.factorising(section);
        for lead in unlayered.map(|face| self.lead(section, face)) {
            each_wave.work.setup += lead.work.setup;
            each_wave.work.each += lead.work.each;
            each_wave.footprint = lead.footprint.followed_by(each_wave.footprint);
        }
        let waves = (whole.shape().len() / section.shape().len()) as f64;
        let shifts: f64 = pins
            .axes()
            .map(|a| (2 * self.network.reach[a] + 1) as f64)
            .product();
        let across: f64 = (0..3)
            .filter(|&a| pins.0[a].is_none())
            .map(|a| self.coupled(a))
            .product();
        let terms = section.shape().len() as f64 * across * shifts;
        let lengths: f64 = pins.axes().map(|a| region.shape().0[a] as f64).sum();
        let tables: f64 = pins
            .axes()
            .map(|a| 2.0 * (whole.shape().0[a] as f64).powi(2))
            .sum();
        let work = Work {
            setup: waves * (each_wave.work.setup + WORK_A_SECTION + BAND_SLOWNESS * terms)
                + WORK_TO_ASSEMBLE * (terms + tables),
            each: waves
                * (each_wave.work.each + 2.0 * lengths * pins.cut(region).shape().len() as f64)
                + WORK_AN_ENTRY * tables,
        };
        let Footprint { setup, held, .. } = each_wave.footprint;
        let all = waves * held + COMPLEX_BYTES * tables;
        let transient = (setup - held) * waves.min(self.threads as f64) + ENTRY_BYTES * terms;
        Price {
            work,
            footprint: Footprint {
                setup: all + transient,
                ..Footprint::holding(all)
            },
        }
    }

    /// A box around what differs, with the cells beyond the leads that differ.
    fn support(&self) -> Option<Region> {
        let whole = self.frame.region();
        let leads = self.arrangement.differing_leads(self.network);
        let far = whole.shape().end().into_iter().max().unwrap_or(0);
        leads
            .fold(self.arrangement.bounds?, |own, face| face.grown(own, far))
            .overlap(whole)
    }

    /// About those of GMRES, for a support of this many `nodes`.
    fn iterations(&self, nodes: f64) -> f64 {
        let scene = &self.network.scene;
        let of_stiffness = f64::from(scene.bonds.stiffness.is_some());
        let slowing = Slowing {
            size: nodes.powf((scene.grid.dim as f64).recip()),
            contrast: scene.slowing.contrast.max(of_stiffness),
            ..scene.slowing
        };
        (ITERATIONS_FOR_BONDS * f64::from(scene.bonds.change_any())
            + plain_iterations(scene, slowing))
        .min(nodes)
    }

    /// One if nothing differs from the background. Otherwise one that iterates, and perhaps one that
    /// factorises what differs.
    pub fn routes(&self) -> Vec<Route> {
        let whole = self.frame.region();
        let everywhere = self.background(whole);
        let fields = FIELDS * COMPLEX_BYTES * whole.shape().len() as f64;
        let operator = Footprint::holding(self.network.bytes()).followed_by(everywhere.footprint);
        let route = |solver: Solver, is_dense: bool, work: Work, solving: Footprint| {
            let is_direct = solver == Solver::Direct;
            let offer = Offer {
                solver,
                operator,
                solving: solving.followed_by(Footprint::borrowing(fields)),
                work: work.setup + work.each,
                further_work: work.each * if is_direct { 1.0 } else { UNSHARED },
                is_sure: is_direct,
                ..Offer::default()
            };
            Route {
                arrangement: self.arrangement,
                is_dense,
                offer,
            }
        };
        // The check of a field takes a second solve.
        let Work { setup, each } = everywhere.work;
        let Some(region) = self.support() else {
            return vec![route(
                Solver::Direct,
                false,
                Work {
                    setup,
                    each: 2.0 * each,
                },
                Footprint::default(),
            )];
        };
        let bounds = self.arrangement.bounds.unwrap_or(region);
        let nodes =
            self.arrangement.differing * region.shape().len() as f64 / bounds.shape().len() as f64;
        let row: f64 = (0..3).map(|a| self.coupled(a)).product();
        let entries = nodes
            * if self.network.scene.bonds.change_any() {
                row
            } else {
                1.0
            };
        let on_support = self.background(region).work;
        let product = on_support.each + WORK_AN_ENTRY * entries + WORK_A_PRODUCT;
        let contrast = Footprint::holding(ENTRY_BYTES * entries);
        let setup = on_support.setup + WORK_TO_ASSEMBLE * entries;
        let iterations = self.iterations(nodes);
        let restart = longest_restart(nodes) as f64;
        let orthogonalising = WORK_AN_ENTRY * nodes * iterations.min(restart);
        let iterating = Work {
            setup,
            each: 4.0 * each + iterations * (product + orthogonalising),
        };
        let vectors = restart.min(nodes) + (VECTORS_ON_SUPPORT + EXTRA_VECTORS) as f64;
        let basis = Footprint::borrowing(COMPLEX_BYTES * nodes * vectors);
        let mut routes = vec![route(
            Solver::Iterative,
            false,
            iterating,
            contrast.followed_by(basis),
        )];
        if nodes <= MOST_DENSE_NODES {
            let work = Work {
                // With the search for a resonance.
                setup: setup + nodes * product + nodes.powi(3) / 3.0 + 2.0 * each,
                each: 4.0 * each + 2.0 * (product + WORK_AN_ENTRY * nodes * nodes),
            };
            let factors = Footprint::holding(COMPLEX_BYTES * nodes * nodes);
            routes.push(route(
                Solver::Direct,
                true,
                work,
                contrast.followed_by(factors),
            ));
        }
        routes
    }
}
