//! What each way to solve the integral equation would cost.

use super::background::GreenForecast;
use super::contrast::Contrast;
use super::dense::DenseFactors;
use super::equation::working_region;
use super::preconditioner::Blueprint;
use super::solver::{VECTORS_ON_GRID, VECTORS_ON_SUPPORT};
use crate::geometry::space::Space;
use crate::linalg::Work;
use crate::linalg::dissection::Region;
use crate::linalg::gmres::EXTRA_VECTORS;
use crate::methods::stiff::StiffNodes;
use crate::methods::{Offer, Solver};
use crate::operator::Sparsity;
use crate::operator::bonds::BondChanges;
use crate::physics::scene::Scene;
use crate::support::ONE;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::add;

/// With no preconditioner, a shorter basis stalls on moderate media.
const LEAST_RESTART: usize = 40;
/// A small support can afford a basis of up to this many vectors and bytes, so that GMRES need not
/// restart on a crack or in a cavity.
const MOST_RESTART: f64 = 500.0;
const BASIS_BYTES: f64 = 1e8;
/// A larger support is not factorised. This one takes 2.3 GB and about a minute.
const MOST_DENSE_NODES: f64 = 12e3;

// In multiplications of a matrix product.

/// One convolution, for each node of its box, by dimension.
const WORK_A_NODE: [f64; 3] = [600.0, 1000.0, 2000.0];
/// An entry of a sparse or a dense matrix in a product with a vector, which is bound by memory.
const WORK_AN_ENTRY: f64 = 10.0;

/// Plain GMRES takes about this many iterations for each radian or e-fold across the medium. A
/// dense medium traps waves, which adds this many times the square of the phase that it adds.
const ITERATIONS_A_RADIAN: f64 = 1.5;
const ITERATIONS_A_SQUARED_RADIAN: f64 = 0.5;
/// What is typical with the preconditioner, and what changed bonds add.
const PRECONDITIONED_ITERATIONS: f64 = 25.0;
const ITERATIONS_FOR_BONDS: f64 = 60.0;
/// The share of those that is typically left for each of many sources.
const UNSHARED: f64 = 0.4;

/// The size of the support.
#[derive(Clone, Copy)]
pub struct Size {
    pub nodes: f64,
    pub region: Region,
    /// The bytes of the changed bonds.
    pub bonds: f64,
}

impl Size {
    /// Before any bond has been looked at, so at least the true one.
    pub fn at_most(scene: &Scene, sparsity: &Sparsity) -> Self {
        let grid = scene.grid.shape;
        let whole = Region::whole(grid);
        let medium = scene.medium.values().unwrap_or_default();
        let lines = medium.chunks(grid.0[0]).enumerate();
        let ends_of_medium = lines.flat_map(|(line, values)| {
            let ends = [
                values.iter().position(|&m| m != ONE),
                values.iter().rposition(|&m| m != ONE),
            ];
            ends.into_iter()
                .flatten()
                .map(move |i| add(grid.line_start(line), [i as i64, 0, 0]))
        });
        let cells = sparsity.longest_offset();
        let ends_of_cracks = scene.cracks.iter().flat_map(|piece| {
            let ends = [piece.low.map(|c| c - cells), piece.high.map(|c| c + cells)];
            ends.map(|end| std::array::from_fn(|a| end[a].clamp(0, whole.high[a] - 1)))
        });
        let bounds = Region::around(ends_of_medium.chain(ends_of_cracks));
        let region = working_region(grid, bounds.filter(|_| scene.bonds.factor.is_none()));
        let of_medium = medium.iter().filter(|&&m| m != ONE).count() as f64;
        Self {
            nodes: (of_medium + BondChanges::most_rows(scene, sparsity))
                .min(region.shape().len() as f64),
            region,
            bonds: BondChanges::most_bytes(scene, sparsity),
        }
    }
}

/// About the iterations of GMRES with no preconditioner, for a wave with this phase in a cell.
fn plain_iterations(scene: &Scene, phase: f64) -> f64 {
    let slowing = scene.slowing;
    let across = phase * slowing.size;
    let added = across * (slowing.densest.max(slowing.index) - 1.0);
    ITERATIONS_A_RADIAN * across * slowing.contrast.sqrt()
        + ITERATIONS_A_SQUARED_RADIAN * added * added
}

/// About the work of all of them.
pub fn plain_work(scene: &Scene, phase: f64) -> f64 {
    plain_iterations(scene, phase) * WORK_A_NODE[scene.grid.dim - 1] * scene.grid.shape.len() as f64
}

pub struct Costs<'a> {
    pub scene: &'a Scene,
    pub size: Size,
    pub blueprint: Option<&'a Blueprint>,
}

impl Costs<'_> {
    /// Without the changed bonds.
    pub fn operator(&self, green: GreenForecast) -> Footprint {
        let contrast = Footprint::holding(Contrast::bytes_of_nodes(self.size.nodes));
        let both = green.whole.followed_by(contrast);
        match self.size.region.shape() == self.scene.grid.shape {
            true => both,
            false => Footprint {
                // The two convolutions never run at once.
                borrowed: both.borrowed,
                ..both.followed_by(green.part)
            },
        }
    }

    pub fn restart(&self, offer: Solver, is_frugal: bool) -> usize {
        let needs_more = self.blueprint.is_none() || self.scene.bonds.change_any();
        if offer == Solver::Direct || is_frugal || !needs_more {
            return LEAST_RESTART;
        }
        let affordable = BASIS_BYTES / (COMPLEX_BYTES * self.size.nodes);
        (affordable.min(MOST_RESTART) as usize).max(LEAST_RESTART)
    }

    /// The fields of one solve, with the source and the solution.
    fn vectors(&self, restart: usize) -> Footprint {
        let grid = self.scene.grid;
        let nodes = self.size.nodes;
        let mut values = 2.0 * grid.shape.len() as f64;
        if nodes > 0.0 {
            let basis = (restart as f64).min(nodes);
            values += nodes * (basis + (VECTORS_ON_SUPPORT + EXTRA_VECTORS) as f64);
            values +=
                (VECTORS_ON_GRID * grid.shape.len() + 2 * self.size.region.shape().len()) as f64;
        }
        let stiff = StiffNodes::borrowed_bytes(self.scene, &Space::plain(grid));
        Footprint::borrowing(COMPLEX_BYTES * values + stiff)
    }

    fn product_work(&self) -> f64 {
        let convolution =
            WORK_A_NODE[self.scene.grid.dim - 1] * self.size.region.shape().len() as f64;
        convolution + WORK_AN_ENTRY * self.bond_entries()
    }

    fn bond_entries(&self) -> f64 {
        BondChanges::entries_in(self.size.bonds)
    }

    fn direct(&self) -> (Footprint, Work) {
        let nodes = self.size.nodes;
        let work = Work {
            setup: nodes.powi(3) / 3.0 + WORK_AN_ENTRY * nodes * (nodes + self.bond_entries()),
            // The check of a field takes a second solve.
            each: 2.0 * (WORK_AN_ENTRY * nodes * nodes + self.product_work()),
        };
        let region = self.size.region.shape();
        (
            DenseFactors::forecast(nodes, region, self.scene.grid.dim),
            work,
        )
    }

    fn iterative(&self, blueprint: Option<&Blueprint>, threads: usize) -> (Footprint, Work) {
        let scene = self.scene;
        let of_bonds = if scene.bonds.change_any() {
            ITERATIONS_FOR_BONDS
        } else {
            0.0
        };
        let phase = (scene.k.norm_sqr() / scene.stiffness() * 2.0 * scene.grid.dim as f64).sqrt();
        let iterations = of_bonds
            + blueprint.map_or(plain_iterations(scene, phase), |_| {
                PRECONDITIONED_ITERATIONS
            });
        let inverse = blueprint.map(Blueprint::work).unwrap_or_default();
        let orthogonalising = WORK_AN_ENTRY * self.size.nodes * iterations.min(MOST_RESTART);
        let work = Work {
            setup: inverse.setup,
            each: iterations * (self.product_work() + inverse.each + orthogonalising),
        };
        (
            blueprint
                .map(|blueprint| blueprint.forecast(threads))
                .unwrap_or_default(),
            work,
        )
    }

    /// `common` has all that does not depend on the solver.
    pub fn offers(&self, common: Offer, may_factorise: bool, threads: usize) -> Vec<Offer> {
        let offer = |solver: Solver, is_frugal: bool, (inverse, work): (Footprint, Work)| Offer {
            solver,
            is_frugal,
            solving: inverse.followed_by(self.vectors(self.restart(solver, is_frugal))),
            work: work.setup + work.each,
            further_work: work.each
                * if solver == Solver::Direct {
                    1.0
                } else {
                    UNSHARED
                },
            is_sure: solver == Solver::Direct,
            ..common
        };
        if self.size.nodes == 0.0 {
            return vec![offer(Solver::Direct, false, Default::default())];
        }
        let mut offers = vec![
            offer(
                Solver::Iterative,
                false,
                self.iterative(self.blueprint, threads),
            ),
            offer(Solver::Iterative, true, self.iterative(None, threads)),
        ];
        if may_factorise && self.size.nodes <= MOST_DENSE_NODES {
            offers.push(offer(Solver::Direct, false, self.direct()));
        }
        offers
    }
}
