//! The way of solving that the free-space and the lattice method share.
//!
//! The empty medium is solved directly, by its Green's function. Only the nodes where the problem
//! differs from it are unknowns of an equation, which is iterated on or factorised.

pub mod background;
pub mod contrast;
pub mod costs;
pub mod dense;
pub mod equation;
mod preconditioner;
mod shared;
pub mod size;
pub mod solver;

use crate::discretise::analysis::Analysis;
use crate::discretise::bonds::BondChanges;
use crate::discretise::mass::Mass;
use crate::discretise::material::factors::Factor;
use crate::discretise::network::Network;
use crate::discretise::rows::Sparsity;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::geometry::space::Space;
use crate::geometry::window::Reach;
use crate::linalg::operator::{Identity, Inverse, Operator};
use crate::methods::hard::HardNodes;
use crate::methods::{Candidate, Discretisation, Solve, Solver};
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::memo::{Lazy, Memo};
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::workers::Stage;
use crate::support::{C64, memory};
use background::{Background, Propagator};
use contrast::Contrast;
use costs::{Direct, IntegralCosts};
use dense::DenseFactors;
use equation::{LippmannSchwinger, working_region};
use preconditioner::{LocalPlan, Neighbours};
use size::SupportSize;
use solver::IntegralSolver;
use std::sync::Arc;

pub struct Integral {
    scene: Arc<Scene>,
    background: Box<dyn Background>,
    sparsity: Sparsity,
    /// The same medium with positive springs, if the method has a direct solver.
    positive: Option<Box<dyn Background>>,
    /// Present if a preconditioner pays. The key is whether the changed bonds are known.
    blueprint: Memo<bool, Option<LocalPlan>>,
    most: SupportSize,
    /// The network is kept only for a solid.
    network: Lazy<Network>,
    bonds: Lazy<BondChanges>,
    assembled: Lazy<Assembled>,
}

struct Assembled {
    equation: Arc<LippmannSchwinger>,
    /// The Green's function on the equation's region.
    in_region: Arc<dyn Propagator>,
    layer_error: f64,
}

impl Integral {
    pub fn new(
        scene: Arc<Scene>,
        background: Box<dyn Background>,
        positive: Option<Box<dyn Background>>,
    ) -> Self {
        let grid = scene.grid;
        let space = Space::plain(grid);
        let sparsity = Sparsity {
            space,
            core: space.unknowns,
            reach: Reach::of(grid.dim, grid.shape, background.reach()),
        };
        Self {
            blueprint: Memo::default(),
            most: SupportSize::at_most(&scene, &sparsity),
            scene,
            background,
            sparsity,
            positive,
            network: Lazy::default(),
            bonds: Lazy::default(),
            assembled: Lazy::default(),
        }
    }

    fn mass(&self) -> Mass {
        Mass::new(&self.scene, *self.space(), self.space().unknowns)
    }

    fn network(&self, budget: Budget) -> Result<Arc<Network>> {
        let build = || {
            let springs = self.background.springs(budget)?;
            let springs = springs.ok_or_else(|| error!(Internal, "the medium has no springs"))?;
            Network::new(&self.scene, &springs, budget).map(Arc::new)
        };
        match self.scene.solid() {
            Some(_) => self.network.get((), build),
            None => build(),
        }
    }

    fn bonds(&self, budget: Budget) -> Result<Arc<BondChanges>> {
        self.bonds.get((), || {
            let shape = self.scene.grid.shape;
            let has_changes = self.scene.bonds.change_any();
            let springs = has_changes.then(|| self.background.springs(budget));
            let Some(springs) = springs.transpose()?.flatten() else {
                return Ok(Arc::new(BondChanges::none(shape)));
            };
            if self.scene.needs_network() {
                return self.network(budget)?.changes_in_grid(budget).map(Arc::new);
            }
            let nodes = self.most.region.nodes();
            BondChanges::new(
                &self.scene,
                &self.sparsity,
                (&*springs, Factor::Full),
                nodes,
                budget,
            )
            .map(Arc::new)
        })
    }

    fn blueprint(&self, budget: Budget) -> Result<Arc<Option<LocalPlan>>> {
        let bonds = self
            .bonds
            .latest()
            .filter(|_| self.scene.bonds.change_any() && self.scene.solid().is_none());
        self.blueprint.get(bonds.is_some(), || {
            let neighbours =
                bonds.map(|all| Neighbours::new(&self.scene, &self.sparsity, &all, budget));
            Ok(Arc::new(LocalPlan::new(
                &self.scene,
                neighbours.transpose()?.flatten(),
            )))
        })
    }

    fn costs<'a>(&'a self, blueprint: &'a Option<LocalPlan>, budget: Budget) -> IntegralCosts<'a> {
        IntegralCosts {
            scene: &self.scene,
            size: self.size(),
            blueprint: blueprint.as_ref(),
            reach: self.positive.as_ref().map(|medium| medium.reach()),
            threads: budget.threads(),
        }
    }

    /// The true one once the equation has been built.
    fn size(&self) -> SupportSize {
        let built = self.assembled.latest().zip(self.bonds.latest());
        built.map_or(self.most, |(assembled, bonds)| SupportSize {
            nodes: assembled.equation.contrast.len() as f64,
            region: assembled.equation.region,
            bonds: bonds.bytes(),
        })
    }

    /// Without the changed bonds.
    fn forecast(&self, size: SupportSize, budget: Budget) -> Result<Footprint> {
        let whole = self.scene.grid.shape;
        let green = self
            .background
            .forecast(whole, size.region.shape(), budget)?;
        Ok(size.footprint(whole, green))
    }

    fn equation(&self, budget: Budget) -> Result<Arc<LippmannSchwinger>> {
        Ok(self.assembled(budget)?.equation.clone())
    }

    fn assembled(&self, budget: Budget) -> Result<Arc<Assembled>> {
        let assemble = || self.assemble(budget).map(Arc::new);
        self.assembled
            .get((), || budget.workers.stage(Stage::Assemble, assemble))
    }

    fn assemble(&self, budget: Budget) -> Result<Assembled> {
        let grid = self.scene.grid.shape;
        let green = self.background.green(grid, budget)?;
        let bonds = self.bonds(budget)?;
        // The contrast holds the changed bonds a second time.
        budget.require(2.0 * bonds.bytes(), bonds.bytes())?;
        let contrast = Contrast::new(&self.scene, &bonds)?;
        let region = working_region(grid, contrast.bounds());
        let in_region = match region.shape() == grid {
            true => green.propagator.clone(),
            false => green.propagator.within(region.shape(), budget.workers)?,
        };
        let size = SupportSize {
            nodes: contrast.len() as f64,
            region,
            bonds: bonds.bytes(),
        };
        let footprint = self
            .forecast(size, budget)?
            .followed_by(Footprint::holding(2.0 * size.bonds));
        let equation = LippmannSchwinger {
            grid,
            green: green.propagator,
            contrast,
            region,
            in_region: in_region.clone(),
            level: self.scene.level().norm(),
            footprint,
        };
        Ok(Assembled {
            equation: Arc::new(equation),
            in_region,
            layer_error: green.error,
        })
    }

    fn factorise(
        &self,
        direct: Direct,
        equation: Arc<LippmannSchwinger>,
        budget: Budget,
    ) -> Result<Box<dyn Inverse>> {
        let Direct::Sparse(sponge) = direct else {
            let green = &self.assembled(budget)?.in_region;
            return Ok(Box::new(DenseFactors::new(
                &equation,
                &**green,
                budget.workers,
            )?));
        };
        // Where bonds change, the background's own springs are the positive ones.
        let other = self
            .positive
            .as_ref()
            .filter(|_| !self.scene.bonds.change_any());
        let springs = other.unwrap_or(&self.background).springs(budget)?;
        let springs = springs.ok_or_else(|| error!(Internal, "the medium has no springs"))?;
        let bonds = self.bonds(budget)?;
        Ok(Box::new(sponge.build(
            &self.scene,
            &springs,
            &bonds,
            equation,
            budget.workers,
        )?))
    }

    fn inverse(
        &self,
        candidate: &Candidate,
        costs: &IntegralCosts,
        budget: Budget,
    ) -> Result<Box<dyn Inverse>> {
        let equation = self.equation(budget)?;
        let workers = budget.workers;
        let direct = costs
            .direct()
            .filter(|_| candidate.solver == Solver::Direct);
        let blueprint = costs.blueprint.filter(|_| !candidate.is_frugal);
        match (direct, blueprint) {
            _ if equation.contrast.len() == 0 => Ok(Box::new(Identity)),
            (Some(direct), _) => {
                workers.stage(Stage::Factor, || self.factorise(direct, equation, budget))
            }
            (None, Some(blueprint)) => {
                let build = || blueprint.build(&self.scene, equation, workers);
                Ok(Box::new(workers.stage(Stage::Factor, build)?))
            }
            (None, None) => Ok(Box::new(Identity)),
        }
    }
}

impl Discretisation for Integral {
    fn space(&self) -> &Space {
        &self.sparsity.space
    }

    fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>> {
        self.background.analysis(budget)
    }

    fn least_bytes(&self) -> f64 {
        COMPLEX_BYTES * self.scene.field_length() as f64
    }

    fn candidates(&self, _: usize, budget: Budget) -> Result<Vec<Candidate>> {
        let size = self.size();
        let common = match self.assembled.latest() {
            Some(assembled) => Candidate {
                operator: assembled.equation.footprint,
                allocated: assembled.equation.footprint.held,
                ..Candidate::default()
            },
            None => Candidate {
                operator: self.forecast(size, budget)?,
                unfound: 2.0 * size.bonds,
                ..Candidate::default()
            },
        };
        Ok(self
            .costs(&*self.blueprint(budget)?, budget)
            .candidates(common))
    }

    fn scatterer(&self, _: Solver, budget: Budget) -> Result<Scatterer> {
        if self.scene.solid().is_some() && self.scene.bonds.change_any() {
            return Ok(Scatterer::of_solid(self.mass(), self.network(budget)?));
        }
        Ok(Scatterer::new(self.mass(), self.bonds(budget)?))
    }

    fn operator(&self, _: &Candidate, budget: Budget) -> Result<Arc<dyn Operator>> {
        Ok(self.equation(budget)?)
    }

    fn solver(&self, candidate: &Candidate, budget: Budget) -> Result<Box<dyn Solve>> {
        let equation = self.equation(budget)?;
        let blueprint = self.blueprint(budget)?;
        let costs = self.costs(&blueprint, budget);
        Ok(Box::new(IntegralSolver {
            inverse: self.inverse(candidate, &costs, budget)?,
            hard: HardNodes::of(&self.scene, self.space(), &self.mass()),
            restart: costs.restart(candidate.solver, candidate.is_frugal),
            equation,
        }))
    }

    fn shares_operator(&self) -> bool {
        true
    }

    fn layer_error(&self) -> f64 {
        self.assembled
            .latest()
            .map_or(0.0, |assembled| assembled.layer_error)
    }

    fn springs(&self, budget: Budget) -> Result<Option<Arc<Springs>>> {
        self.background.springs(budget)
    }

    fn field_in_empty_medium(&self, source: &[C64], budget: Budget) -> Result<Option<Vec<C64>>> {
        let mut field = memory::zeros(source.len())?;
        let green = &self.equation(budget)?.green;
        green.apply(source, &mut field, &mut Vec::new(), budget.workers)?;
        Ok(Some(field))
    }
}
