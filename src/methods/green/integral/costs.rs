//! The work and the memory of each way to solve the integral equation.

use super::dense::DenseFactors;
use super::preconditioner::{LocalPlan, Sponge};
use super::size::{SupportSize, unknowns_on_support};
use super::solver::{VECTORS_ON_GRID, VECTORS_ON_SUPPORT};
use crate::discretise::bonds::BondChanges;
use crate::discretise::material::statistics::ContrastStatistics;
use crate::discretise::scene::Scene;
use crate::geometry::space::Space;
use crate::linalg::Work;
use crate::linalg::gmres::EXTRA_VECTORS;
use crate::methods::hard::HardNodes;
use crate::methods::tuned::{self, WORK_A_CONVOLVED_NODE, WORK_A_STORED_ENTRY};
use crate::methods::{Candidate, Solver};
use crate::support::memory::{COMPLEX_BYTES, Footprint};

/// With no preconditioner, a basis of fewer vectors stalls on moderate media.
const LEAST_RESTART: usize = 40;
/// A small support can afford a basis of up to this many vectors and bytes, so that GMRES need not
/// restart on a crack or in a cavity.
const MOST_RESTART: f64 = 500.0;
const BASIS_BYTES: f64 = 1e8;

/// The vectors that GMRES can afford on a support of this many `nodes`.
pub fn longest_restart(nodes: f64) -> usize {
    let affordable = BASIS_BYTES / (COMPLEX_BYTES * nodes);
    (affordable.min(MOST_RESTART) as usize).max(LEAST_RESTART)
}

/// About the iterations of GMRES with no preconditioner, for a medium with these statistics.
fn medium_iterations(scene: &Scene, statistics: ContrastStatistics) -> f64 {
    let across = scene.typical_phase() * statistics.size;
    let added = across * (statistics.densest.max(statistics.index) - 1.0);
    tuned::ITERATIONS_A_RADIAN * across * statistics.contrast.sqrt()
        + tuned::ITERATIONS_A_SQUARED_RADIAN * added * added
}

/// About the iterations of GMRES with no preconditioner, for such a medium and the changed bonds.
pub fn plain_iterations(scene: &Scene, statistics: ContrastStatistics) -> f64 {
    let of_bonds = tuned::ITERATIONS_FOR_BONDS * f64::from(scene.bonds.change_any());
    of_bonds + medium_iterations(scene, statistics)
}

/// About the work that a medium costs GMRES with no preconditioner.
pub fn plain_work(scene: &Scene, statistics: ContrastStatistics) -> f64 {
    let product = WORK_A_CONVOLVED_NODE[scene.grid.dim - 1] * scene.grid.shape.len() as f64;
    medium_iterations(scene, statistics) * product
}

/// The candidate for a `solver` that takes this `work`, and is otherwise like `rest`.
pub fn priced(solver: Solver, work: Work, rest: Candidate) -> Candidate {
    let is_direct = solver == Solver::Direct;
    let share = if is_direct {
        1.0
    } else {
        tuned::UNSHARED_ITERATIONS
    };
    Candidate {
        solver,
        work: work.setup + work.each,
        further_work: share * work.each,
        is_sure: is_direct,
        ..rest
    }
}

/// What the direct solver factorises.
#[derive(Clone, Copy)]
pub enum Direct {
    Dense,
    Sparse(Sponge),
}

pub struct IntegralCosts<'a> {
    pub scene: &'a Scene,
    pub size: SupportSize,
    pub blueprint: Option<&'a LocalPlan>,
    /// The reach of the positive springs, in cells. `None` if the method has no direct solver.
    pub reach: Option<f64>,
    pub threads: usize,
}

impl IntegralCosts<'_> {
    pub fn restart(&self, solver: Solver, is_frugal: bool) -> usize {
        let needs_more = self.blueprint.is_none() || self.scene.bonds.change_any();
        if solver == Solver::Direct || is_frugal || !needs_more {
            return LEAST_RESTART;
        }
        longest_restart(self.size.nodes)
    }

    /// The memory for the fields of one solve, with the source and the solution.
    fn vectors(&self, restart: usize) -> Footprint {
        let grid = self.scene.grid;
        let nodes = self.size.nodes;
        let mut values = 2.0 * self.scene.field_length() as f64;
        if nodes > 0.0 {
            let basis = (restart as f64).min(nodes);
            values += nodes * (basis + (VECTORS_ON_SUPPORT + EXTRA_VECTORS) as f64);
            let in_boxes = VECTORS_ON_GRID * grid.shape.len() + 2 * self.size.region.shape().len();
            values += (unknowns_on_support(self.scene) * in_boxes) as f64;
        }
        let stiff = HardNodes::borrowed_bytes(self.scene, &Space::plain(grid));
        Footprint::borrowing(COMPLEX_BYTES * values + stiff)
    }

    /// The work of one product with `1 - G V`.
    fn product_work(&self) -> f64 {
        let convolved = unknowns_on_support(self.scene) * self.size.region.shape().len();
        WORK_A_CONVOLVED_NODE[self.scene.grid.dim - 1] * convolved as f64
            + WORK_A_STORED_ENTRY * BondChanges::entries_in(self.size.bonds)
    }

    /// The direct solver that is quicker to set up, if either applies.
    pub fn direct(&self) -> Option<Direct> {
        let sparse = Sponge::new(self.scene, self.size.region, self.reach?).map(Direct::Sparse);
        let dense = (self.size.nodes <= tuned::MOST_DENSE_UNKNOWNS).then_some(Direct::Dense);
        let work = |direct: &Direct| {
            let Work { setup, each, .. } = self.factorising(*direct).1;
            setup + tuned::SOLVES_OF_FACTORS * each
        };
        let both = dense.into_iter().chain(sparse);
        both.min_by(|a, b| work(a).total_cmp(&work(b)))
    }

    fn factorising(&self, direct: Direct) -> (Footprint, Work) {
        if let Direct::Sparse(sponge) = direct {
            let mut work = sponge.work();
            work.each = tuned::SPONGE_ITERATIONS * (work.each + self.product_work());
            return (sponge.forecast(self.threads), work);
        }
        let (nodes, entries) = (self.size.nodes, BondChanges::entries_in(self.size.bonds));
        let work = Work {
            setup: nodes.powi(3) / 3.0 + WORK_A_STORED_ENTRY * nodes * (nodes + entries),
            // The check of a field takes a second solve.
            each: 2.0 * (WORK_A_STORED_ENTRY * nodes * nodes + self.product_work()),
        };
        let region = self.size.region.shape();
        (DenseFactors::forecast(nodes, region, self.scene), work)
    }

    fn iterating(&self, blueprint: Option<&LocalPlan>) -> (Footprint, Work) {
        let plain = plain_iterations(self.scene, self.scene.statistics);
        let iterations = blueprint.map_or(plain, |_| tuned::PRECONDITIONED_ITERATIONS);
        let orthogonalising = WORK_A_STORED_ENTRY * self.size.nodes * iterations.min(MOST_RESTART);
        let mut work = blueprint.map(LocalPlan::work).unwrap_or_default();
        work.each = iterations * (self.product_work() + work.each + orthogonalising);
        let footprint = blueprint.map(|blueprint| blueprint.forecast(self.threads));
        (footprint.unwrap_or_default(), work)
    }

    /// `common` has all that does not depend on the solver.
    pub fn candidates(&self, common: Candidate) -> Vec<Candidate> {
        let candidate = |solver: Solver, is_frugal: bool, (inverse, work): (Footprint, Work)| {
            let mut candidate = priced(solver, work, common);
            candidate.is_frugal = is_frugal;
            candidate.solving = inverse.followed_by(self.vectors(self.restart(solver, is_frugal)));
            candidate
        };
        if self.size.nodes == 0.0 {
            return vec![candidate(Solver::Direct, false, Default::default())];
        }
        let mut candidates = vec![
            candidate(Solver::Iterative, false, self.iterating(self.blueprint)),
            candidate(Solver::Iterative, true, self.iterating(None)),
        ];
        if let Some(direct) = self.direct() {
            candidates.push(candidate(Solver::Direct, false, self.factorising(direct)));
        }
        candidates
    }
}
