//! Convolution with the Green's function of a radial kernel. It needs no layer, and handles
//! backward waves.

mod bands;
mod equation;
pub mod green;
mod radial;

use super::stiff::StiffNodes;
use super::{Discretisation, Offer, Solve, Solver, SparseRows};
use crate::geometry::space::Space;
use crate::linalg::operator::Operator;
use crate::operator::bonds::BondChanges;
use crate::operator::mass::Mass;
use crate::operator::scatterer::Scatterer;
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::scheme::analysis::Analysis;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Lazy;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::workers::Stage;
use equation::{FreeSpaceSolver, LippmannSchwinger};
use green::Green;
use std::sync::Arc;

pub struct FreeSpace {
    scene: Arc<Scene>,
    waves: Waves,
    space: Space,
    equation: Lazy<LippmannSchwinger>,
}

impl FreeSpace {
    pub fn new(scene: Arc<Scene>) -> Result<Self> {
        let waves = scene.radial_waves()?.clone();
        Ok(Self {
            space: Space::plain(scene.grid),
            scene,
            waves,
            equation: Lazy::default(),
        })
    }

    fn green(&self) -> Green<'_> {
        Green::new(&self.scene, &self.waves)
    }

    fn mass(&self) -> Mass {
        Mass::new(&self.scene, self.space, self.space.unknowns)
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
        let vectors = FreeSpaceSolver::vectors(&self.scene) * self.space.shape().len();
        let borrowed =
            COMPLEX_BYTES * vectors as f64 + StiffNodes::borrowed_bytes(&self.scene, &self.space);
        Ok(vec![Offer {
            solver: Solver::Iterative,
            operator: self.green().forecast(budget.threads()),
            solving: Footprint::borrowing(borrowed),
            allocated: self
                .equation
                .latest()
                .map_or(0.0, |equation| equation.footprint().held),
            unfound: 0.0,
            work: 0.0,
            is_sure: self.scene.is_empty(),
        }])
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
            stiff,
        }))
    }

    fn rows(&self) -> Option<&dyn SparseRows> {
        None
    }
}
