//! Convolution with the Green's function of a radial kernel. It needs no layer, and handles
//! backward waves.

mod bands;
mod equation;
pub mod green;
mod preconditioner;
mod radial;

use super::stiff::StiffNodes;
use super::{Discretisation, Offer, Solve, Solver, SparseRows};
use crate::geometry::space::Space;
use crate::linalg::operator::{Identity, Inverse, Operator};
use crate::operator::bonds::BondChanges;
use crate::operator::mass::Mass;
use crate::operator::scatterer::Scatterer;
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::scheme::analysis::Analysis;
use crate::support::budget::{Budget, peak};
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::workers::Stage;
use equation::{FreeSpaceSolver, LippmannSchwinger};
use green::Green;
use preconditioner::Blueprint;
use std::sync::Arc;

pub struct FreeSpace {
    scene: Arc<Scene>,
    waves: Waves,
    space: Space,
    /// Present if the medium is strong enough to need a preconditioner.
    blueprint: Option<Blueprint>,
    /// The memory that the preconditioner must leave to the caller of a solve.
    reserved: Footprint,
    equation: Lazy<LippmannSchwinger>,
}

impl FreeSpace {
    pub fn new(scene: Arc<Scene>, reserved: Footprint) -> Result<Self> {
        let waves = scene.radial_waves()?.clone();
        Ok(Self {
            space: Space::plain(scene.grid),
            blueprint: Blueprint::new(&scene, &waves),
            scene,
            waves,
            reserved,
            equation: Lazy::default(),
        })
    }

    fn green(&self) -> Green<'_> {
        Green::new(&self.scene, &self.waves)
    }

    fn mass(&self) -> Mass {
        Mass::new(&self.scene, self.space, self.space.unknowns)
    }

    fn plain_offer(&self, budget: Budget) -> Offer {
        let vectors = FreeSpaceSolver::vectors(&self.scene) * self.space.shape().len();
        let stiff = StiffNodes::borrowed_bytes(&self.scene, &self.space);
        let built = self.equation.latest();
        Offer {
            solver: Solver::Iterative,
            operator: self.green().forecast(budget.threads()),
            solving: Footprint::borrowing(COMPLEX_BYTES * vectors as f64 + stiff),
            allocated: built.map_or(0.0, |equation| equation.footprint().held),
            unfound: 0.0,
            work: 0.0,
            is_sure: self.scene.is_empty(),
        }
    }

    fn preconditioned_offer(&self, blueprint: &Blueprint, budget: Budget) -> Offer {
        let plain = self.plain_offer(budget);
        let solving = blueprint
            .forecast(budget.threads())
            .followed_by(plain.solving);
        Offer { solving, ..plain }
    }

    /// Without the memory for the factors, plain GMRES is still worth a try.
    fn affordable_blueprint(&self, budget: Budget) -> Option<&Blueprint> {
        self.blueprint.as_ref().filter(|blueprint| {
            let offer = self.preconditioned_offer(blueprint, budget);
            let before = offer.operator.followed_by(self.reserved);
            let need = peak(before.followed_by(offer.solving), 1);
            budget.require(need, offer.allocated).is_ok()
        })
    }

    fn inverse(&self, budget: Budget) -> Result<Box<dyn Inverse>> {
        let Some(blueprint) = self.affordable_blueprint(budget) else {
            return Ok(Box::new(Identity));
        };
        let workers = budget.workers;
        let build = || blueprint.build(&self.scene, workers);
        Ok(Box::new(workers.stage(Stage::Factor, build)?))
    }

    fn equation(&self, budget: Budget) -> Result<Arc<LippmannSchwinger>> {
        let workers = budget.workers;
        self.equation.get((), || {
            let green = workers.stage(Stage::Assemble, || self.green().convolution(workers))?;
            Ok(Arc::new(LippmannSchwinger::new(
                &self.scene,
                green,
                self.green().forecast(budget.threads()),
            )))
        })
    }
}

impl Discretisation for FreeSpace {
    fn space(&self) -> &Space {
        &self.space
    }

    fn analysis(&self, _: Budget) -> Result<Option<Arc<Analysis>>> {
        Ok(None)
    }

    fn least_bytes(&self) -> f64 {
        COMPLEX_BYTES * self.space.shape().len() as f64
    }

    fn offers(&self, budget: Budget) -> Result<Vec<Offer>> {
        let offer = match self.affordable_blueprint(budget) {
            Some(blueprint) => self.preconditioned_offer(blueprint, budget),
            None => self.plain_offer(budget),
        };
        Ok(vec![offer])
    }

    fn scatterer(&self, _: Solver, _: Budget) -> Result<Scatterer> {
        Ok(Scatterer {
            mass: self.mass(),
            bonds: Arc::new(BondChanges::none(self.space.shape())),
        })
    }

    fn operator(&self, _: Solver, budget: Budget) -> Result<Arc<dyn Operator>> {
        Ok(self.equation(budget)?)
    }

    fn solver(&self, _: Solver, budget: Budget) -> Result<Box<dyn Solve>> {
        let stiff = StiffNodes::of(&self.scene, &self.space, &self.mass());
        Ok(Box::new(FreeSpaceSolver {
            equation: self.equation(budget)?,
            inverse: self.inverse(budget)?,
            stiff,
        }))
    }

    fn rows(&self) -> Option<&dyn SparseRows> {
        None
    }
}
