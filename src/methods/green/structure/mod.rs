//! The lattice method for a body whose sides are not all open: plates, half-spaces, layers, guides,
//! periodic cells and closed bodies.
//!
//! The structure is a [`Network`] of springs on a domain, which adds cells beyond its open ends. One
//! slice of it, repeated along some axes, is a *background*. That is solved directly, by splitting
//! it into waves along those axes and factorising its *section* across them. What differs from the
//! background is left to the [`integral`](super::integral) equation.

mod arrangement;
mod backward;
mod basis;
mod bound;
mod circuit;
mod costs;
pub mod endless_guide;
mod guide;
mod incident;
mod layers;
mod lead;
pub mod outflow;
mod pencil;
mod port;
mod routes;
mod section;
mod separable;
mod setting;
mod solver;

use super::integral::background::Background;
use super::integral::costs::longest_restart;
use super::integral::dense::DenseFactors;
use super::integral::equation::LippmannSchwinger;
use super::integral::solver::IntegralSolver;
use super::lattice;
use super::lattice::rings::{FINEST_TOLERANCE, SpringLattice};
use crate::discretise::analysis::Analysis;
use crate::discretise::bonds::BondChanges;
use crate::discretise::mass::Mass;
use crate::discretise::network::Network;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::geometry::sides::Face;
use crate::geometry::space::Space;
use crate::linalg::operator::{Identity, Inverse, Operator};
use crate::methods::Leads;
use crate::methods::hard::HardNodes;
use crate::methods::{Candidate, Discretisation, Solve, Solver};
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::{Lazy, Memo};
use crate::support::memory::COMPLEX_BYTES;
use crate::support::workers::Stage;
use arrangement::BackgroundChoice;
use costs::RouteCosts;
use layers::{ExteriorDesigner, Layers};
use outflow::GuideMode;
use routes::Route;
use section::InvariantAxes;
use setting::PaddedNetwork;
use solver::OnGrid;
use std::sync::Arc;

/// A level counts as that of a resonance or a cut-off within this many times the error of the
/// springs' symbol, or of rounding, but always between these shares of `k^2`.
const SYMBOL_ERRORS: f64 = 10.0;
const ROUNDINGS: f64 = 1e3;
const NEAREST: [f64; 2] = [1e-10, 1e-4];
/// An incident wave may miss the equations by this share of `k^2`, or by that many symbol errors.
const LEAST_SLACK: f64 = 1e-3;
/// The layers are strengthened at most this often.
const MOST_EFFORT: usize = 5;

pub struct Structure {
    scene: Arc<Scene>,
    space: Space,
    /// The empty medium, for its springs.
    medium: SpringLattice,
    tolerance: f64,
    resolves_modes: bool,
    network: Lazy<Network>,
    arrangements: Lazy<Vec<BackgroundChoice>>,
    /// By effort, which is how often the layers have been strengthened.
    layers: [Lazy<Layers>; MOST_EFFORT + 1],
    routes: [Lazy<Vec<Route>>; MOST_EFFORT + 1],
    built: Memo<(usize, InvariantAxes), Built>,
    /// The network whose modes are listed, which no solve has chosen, by the tolerance of its layers.
    for_modes: Memo<f64, PaddedNetwork>,
}

struct Built {
    setting: Arc<PaddedNetwork>,
    equation: Arc<LippmannSchwinger>,
}

impl Structure {
    pub fn new(scene: &Arc<Scene>, request: &lattice::Request) -> Self {
        Self {
            scene: scene.clone(),
            space: Space::plain(scene.grid),
            medium: SpringLattice::new(scene.clone(), true, request),
            tolerance: request.tolerance.max(FINEST_TOLERANCE),
            resolves_modes: request.resolves_modes,
            network: Lazy::default(),
            arrangements: Lazy::default(),
            layers: Default::default(),
            routes: Default::default(),
            for_modes: Memo::default(),
            built: Memo::default(),
        }
    }

    /// How far the springs' symbol may be from the kernel's at the wave, as a share of `k^2`.
    fn symbol_error(&self, budget: Budget) -> Result<f64> {
        let drift = self.medium.weights(budget)?.analysis.drift;
        Ok(2.0 * drift.phase / self.scene.typical_phase())
    }

    /// The share of `k^2` within which a level cannot be told from it, with this `error` of the
    /// symbol.
    fn nearest(&self, error: f64) -> f64 {
        (SYMBOL_ERRORS * error)
            .max(ROUNDINGS * self.scene.rounding())
            .clamp(NEAREST[0], NEAREST[1])
    }

    /// The phases of two waves that merge at such a level differ by this.
    fn closeness(&self, budget: Budget) -> Result<f64> {
        Ok(2.0 * self.nearest(self.symbol_error(budget)?).sqrt() * self.scene.typical_phase())
    }

    fn design_layers(&self, effort: usize, tolerance: f64, budget: Budget) -> Result<Layers> {
        let design = ExteriorDesigner {
            network: &*self.network(budget)?,
            springs: &self.medium.weights(budget)?.springs,
            decay: self.medium.decay(),
            closeness: self.closeness(budget)?,
            resolves_modes: self.resolves_modes,
            effort: effort as i32,
            tolerance,
        };
        design.layers(budget)
    }

    fn layers(&self, effort: usize, budget: Budget) -> Result<Arc<Layers>> {
        self.layers[effort].get((), || {
            self.design_layers(effort, self.tolerance, budget)
                .map(Arc::new)
        })
    }

    fn routes(&self, effort: usize, budget: Budget) -> Result<Arc<Vec<Route>>> {
        self.routes[effort].get((), || {
            let network = &*self.network(budget)?;
            let layers = self.layers(effort, budget)?;
            let arrangements = self.arrangements.get((), || {
                BackgroundChoice::all(network, budget.workers).map(Arc::new)
            })?;
            // In a hard medium a small residual would say nothing about the field.
            let is_hard = HardNodes::exist(&self.scene);
            let usable = arrangements
                .iter()
                .filter(|arrangement| !is_hard || arrangement.bounds.is_none());
            let routes_in = |&arrangement: &BackgroundChoice| {
                let domain = &layers.domain(network, arrangement.invariant);
                let costs = RouteCosts {
                    network,
                    domain,
                    arrangement,
                    threads: budget.threads(),
                };
                costs.routes()
            };
            let mut routes = routes::best(usable.flat_map(routes_in).collect());
            routes
                .iter_mut()
                .for_each(|route| route.candidate.effort = effort);
            Ok(Arc::new(routes))
        })
    }

    fn route(&self, candidate: &Candidate, budget: Budget) -> Result<Route> {
        let routes = self.routes(candidate.effort, budget)?;
        let is_same = |route: &&Route| {
            route.candidate.solver == candidate.solver
                && route.candidate.is_frugal == candidate.is_frugal
        };
        Ok(*routes.iter().find(is_same).unwrap_or(&routes[0]))
    }

    fn setting(
        &self,
        layers: &Layers,
        invariant: InvariantAxes,
        budget: Budget,
    ) -> Result<Arc<PaddedNetwork>> {
        let network = self.network(budget)?;
        let domain = layers.domain(&network, invariant);
        Ok(Arc::new(PaddedNetwork::new(
            network,
            domain,
            self.closeness(budget)?,
            layers.tolerance,
        )))
    }

    fn built(&self, route: &Route, budget: Budget) -> Result<Arc<Built>> {
        let BackgroundChoice {
            invariant, bounds, ..
        } = route.arrangement;
        let effort = route.candidate.effort;
        let build = || {
            let setting = self.setting(&*self.layers(effort, budget)?, invariant, budget)?;
            let equation = Arc::new(setting.equation(invariant, bounds.is_some(), budget)?);
            Ok(Arc::new(Built { setting, equation }))
        };
        self.built.get((effort, invariant), || {
            budget.workers.stage(Stage::Assemble, build)
        })
    }
}

impl Leads for Structure {
    fn network(&self, budget: Budget) -> Result<Arc<Network>> {
        self.network.get((), || {
            let springs = &self.medium.weights(budget)?.springs;
            Network::new(&self.scene, springs, budget).map(Arc::new)
        })
    }

    fn modes(&self, face: Face, slack: f64, budget: Budget) -> Result<Vec<GuideMode>> {
        let tolerance = self.tolerance.max(slack);
        let build = || {
            self.setting(
                &self.design_layers(0, tolerance, budget)?,
                InvariantAxes::default(),
                budget,
            )
        };
        let setting = self.for_modes.get(tolerance, build)?;
        let port = setting.port(face, budget)?;
        Ok(port
            .modes(true)
            .map(|mode| outflow::describe(mode, &port, &setting))
            .collect())
    }

    fn scattering_source(&self, wave: &[C64], budget: Budget) -> Result<Vec<C64>> {
        let slack = LEAST_SLACK.max(SYMBOL_ERRORS * self.symbol_error(budget)?);
        incident::source(&*self.network(budget)?, wave, slack, budget.workers)
    }
}

impl Discretisation for Structure {
    fn space(&self) -> &Space {
        &self.space
    }

    fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>> {
        self.medium.analysis(budget)
    }

    fn least_bytes(&self) -> f64 {
        4.0 * COMPLEX_BYTES * self.scene.field_length() as f64
    }

    fn candidates(&self, effort: usize, budget: Budget) -> Result<Vec<Candidate>> {
        if self.network.latest().is_none() {
            budget.unlimited().require_part(self.least_bytes(), 0.0)?;
        }
        let candidate =
            |route: &Route| match self.built.peek(&(effort, route.arrangement.invariant)) {
                Some(built) => Candidate {
                    operator: built.equation.footprint,
                    allocated: built.equation.footprint.held,
                    ..route.candidate
                },
                None => route.candidate,
            };
        Ok(self.routes(effort, budget)?.iter().map(candidate).collect())
    }

    /// The changed bonds are those of a bounded body only. No other has a far field.
    fn scatterer(&self, _: Solver, budget: Budget) -> Result<Scatterer> {
        let mass = Mass::new(&self.scene, self.space, self.space.unknowns);
        let bonds = match self.scene.is_bounded() {
            true => self.network(budget)?.changes_in_grid(budget)?,
            false => BondChanges::none(self.space.shape()),
        };
        Ok(Scatterer::new(mass, Arc::new(bonds)))
    }

    fn operator(&self, candidate: &Candidate, budget: Budget) -> Result<Arc<dyn Operator>> {
        Ok(self
            .built(&self.route(candidate, budget)?, budget)?
            .equation
            .clone())
    }

    fn solver(&self, candidate: &Candidate, budget: Budget) -> Result<Box<dyn Solve>> {
        let route = self.route(candidate, budget)?;
        let Built { setting, equation } = &*self.built(&route, budget)?;
        let workers = budget.workers;
        let support = equation.contrast.len();
        let inverse: Box<dyn Inverse> = match route.is_dense {
            true => {
                budget.require_part(COMPLEX_BYTES * (support as f64).powi(2), 0.0)?;
                Box::new(workers.stage(Stage::Factor, || {
                    DenseFactors::by_columns(equation, workers)
                })?)
            }
            false => Box::new(Identity),
        };
        let on_domain = IntegralSolver {
            equation: equation.clone(),
            inverse,
            hard: None,
            restart: longest_restart(support as f64),
        };
        let solver = OnGrid {
            on_domain: Box::new(on_domain),
            setting: setting.clone(),
        };
        // An iteration stalls on a closed part that resonates, but a factorisation does not.
        if self.scene.body.sides.exits().next().is_none() {
            solver.check_resonance(self.nearest(self.symbol_error(budget)?), workers)?;
        } else if candidate.solver == Solver::Direct && self.scene.bonds.change_any() {
            solver.check_resonance(self.nearest(0.0), workers)?;
        }
        Ok(Box::new(solver))
    }

    fn needs_more_effort(&self, effort: usize, layer_error: f64) -> bool {
        layer_error > self.tolerance && effort < MOST_EFFORT
    }

    fn springs(&self, budget: Budget) -> Result<Option<Arc<Springs>>> {
        self.medium.springs(budget)
    }

    fn leads(&self) -> Option<&dyn Leads> {
        Some(self)
    }
}
