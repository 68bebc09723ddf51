//! The paper's scheme on the extended box, with an absorbing layer.

pub mod cache;
mod costs;
mod export;
pub mod layer;
mod layout;
pub mod line;
pub mod operator;
pub mod parity;
mod preconditioner;
pub mod scheme;
mod solver;

pub use cache::PmlCache;
pub use layout::{Exterior, Layout};

use super::hard::HardNodes;
use super::{Candidate, Discretisation, Solve, Solver, SparseRows};
use crate::discretise::analysis::Analysis;
use crate::discretise::bonds::BondChanges;
use crate::discretise::discrete_symbol::DiscreteSymbol;
use crate::discretise::mass::Mass;
use crate::discretise::material::factors::Factor;
use crate::discretise::radial_stencil::RadialStencil;
use crate::discretise::rows::Sparsity;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::scene::Scene;
use crate::geometry::layer::Layer;
use crate::geometry::space::Space;
use crate::linalg::multifrontal::Factors;
use crate::linalg::operator::{Inverse, Operator};
use crate::support::budget::Budget;
use crate::support::error::{Result, error};
use crate::support::memo::{Lazy, Memo};
use crate::support::workers::Stage;
use cache::Assembly;
use costs::PmlCosts;
use layout::Form;
use operator::StiffnessMatrix;
use operator::local::LocalRows;
use operator::system::System;
use preconditioner::PreconditionerPlan;
use scheme::central_row::CentralRow;
use solver::PmlSolver;
use std::sync::Arc;

/// The analysis samples the symbol up to this wavenumber per cell, the corner of the zone in 3D.
const LAST_WAVENUMBER: f64 = 6.0;

pub struct Pml {
    scene: Arc<Scene>,
    layout: Layout,
    kept: Arc<PmlCache>,
    assembly: Arc<Assembly>,
    analysis: Lazy<Analysis>,
    blueprint: Lazy<PreconditionerPlan>,
    system: Memo<Form, System>,
}

impl Pml {
    /// `kept` holds what earlier scenes with the same kernel have built.
    pub fn new(scene: Arc<Scene>, layout: Layout, kept: Arc<PmlCache>) -> Result<Self> {
        Ok(Self {
            assembly: kept.assembly(&layout)?,
            scene,
            layout,
            kept,
            analysis: Lazy::default(),
            blueprint: Lazy::default(),
            system: Memo::default(),
        })
    }

    fn mass(&self) -> Mass {
        let Sparsity {
            mut space, core, ..
        } = self.layout.sparsity;
        // Rows that are not stretched may still lie in a layer that was given, if no wave travels.
        if self.layout.stretched().is_none() {
            space.layer = Layer::none(space.grid.dim);
        }
        Mass::new(&self.scene, space, core)
    }

    fn stencil(&self, budget: Budget) -> Result<Arc<RadialStencil>> {
        self.kept
            .stencil(&self.scene, self.layout.accuracy.tolerance, budget)
    }

    fn plane_waves(&self, budget: Budget) -> Result<Arc<Analysis>> {
        self.analysis.get((), || self.analyse(budget).map(Arc::new))
    }

    fn analyse(&self, budget: Budget) -> Result<Analysis> {
        let scene = &*self.scene;
        let grid = &scene.grid;
        let shape = self.space().shape();
        let Some(waves) = &scene.waves else {
            let stretched = self
                .layout
                .stretched()
                .ok_or_else(|| error!(Internal, "a local exterior has no waves"))?;
            let row = self.assembly.central_row.get((), || {
                CentralRow::new(stretched, budget.workers).map(Arc::new)
            })?;
            return Ok(Analysis::of_row(scene, shape, &|phases| row.symbol(phases)));
        };
        let symbol = waves.symbol.clone();
        symbol.check_range(LAST_WAVENUMBER / grid.h)?;
        let discrete = if self.layout.stretched().is_none()
            || DiscreteSymbol::is_narrow(&scene.kernel, grid)
        {
            DiscreteSymbol::exact(symbol, grid, self.stencil(budget)?)
        } else {
            DiscreteSymbol::estimated(
                symbol,
                grid,
                waves.dispersion.wavenumber().norm(),
                budget.workers,
            )?
        };
        Ok(Analysis::of_radial(scene, shape, &discrete))
    }

    fn blueprint(&self, budget: Budget) -> Result<Arc<PreconditionerPlan>> {
        self.blueprint.get((), || {
            PreconditionerPlan::new(&self.scene, &self.layout, &*self.plane_waves(budget)?)
                .map(Arc::new)
        })
    }

    fn stiffness(&self, form: Form, budget: Budget) -> Result<Arc<dyn StiffnessMatrix>> {
        self.assembly.stiffness.get(form, || {
            self.layout.stiffness(form, || self.stencil(budget), budget)
        })
    }

    fn scatterer_in(&self, form: Form, budget: Budget) -> Result<Scatterer> {
        let sparsity = &self.layout.sparsity;
        let bonds = self
            .assembly
            .bonds
            .get((form, self.scene.bonds.clone()), || {
                if !self.scene.bonds.change_any() {
                    return Ok(Arc::new(BondChanges::none(sparsity.space.shape())));
                }
                let stiffness = self.stiffness(form, budget)?;
                BondChanges::new(
                    &self.scene,
                    sparsity,
                    (&*stiffness, Factor::Full),
                    sparsity.space.unknowns.nodes(),
                    budget,
                )
                .map(Arc::new)
            })?;
        Ok(Scatterer::new(self.mass(), bonds))
    }

    fn system(&self, solver: Solver, budget: Budget) -> Result<Arc<System>> {
        let form = self.layout.form_for(solver);
        let sparsity = self.layout.sparsity;
        let workers = budget.workers;
        let assemble = || {
            let stiffness = self.stiffness(form, budget)?;
            let scatterer = self.scatterer_in(form, budget)?;
            let equation = self.layout.local_equation(&*self.plane_waves(budget)?);
            let local = equation
                .map(|equation| LocalRows::new(equation, sparsity.core, workers))
                .transpose()?;
            System::new(sparsity, stiffness, scatterer, local, workers).map(Arc::new)
        };
        self.system
            .get(form, || workers.stage(Stage::Assemble, assemble))
    }

    fn costs(&self) -> PmlCosts<'_> {
        PmlCosts {
            scene: &self.scene,
            layout: &self.layout,
            mass_varies: self.mass().varies(),
        }
    }

    /// A forecast, corrected by whatever has been built.
    fn candidate(
        &self,
        solver: Solver,
        blueprint: &PreconditionerPlan,
        threads: usize,
    ) -> Candidate {
        let form = self.layout.form_for(solver);
        let candidate = self.costs().candidate(solver, blueprint, threads);
        match self.system.peek(&form) {
            Some(system) => Candidate {
                operator: system.footprint(),
                allocated: system.footprint().held,
                unfound: 0.0,
                ..candidate
            },
            None => {
                let stiffness = self.assembly.stiffness.peek(&form);
                Candidate {
                    allocated: stiffness.map_or(0.0, |stiffness| stiffness.footprint().held),
                    ..candidate
                }
            }
        }
    }
}

impl Discretisation for Pml {
    fn space(&self) -> &Space {
        &self.layout.sparsity.space
    }

    fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>> {
        self.plane_waves(budget).map(Some)
    }

    fn least_bytes(&self) -> f64 {
        let held = self
            .assembly
            .stiffness
            .latest()
            .map_or(0.0, |stiffness| stiffness.footprint().held);
        self.costs().least_bytes() - held
    }

    fn candidates(&self, _: usize, budget: Budget) -> Result<Vec<Candidate>> {
        let blueprint = self.blueprint(budget)?;
        Ok([Solver::Direct, Solver::Iterative]
            .map(|solver| self.candidate(solver, &blueprint, budget.threads()))
            .into())
    }

    fn scatterer(&self, solver: Solver, budget: Budget) -> Result<Scatterer> {
        self.scatterer_in(self.layout.form_for(solver), budget)
    }

    fn operator(&self, candidate: &Candidate, budget: Budget) -> Result<Arc<dyn Operator>> {
        Ok(self.system(candidate.solver, budget)?)
    }

    fn solver(&self, candidate: &Candidate, budget: Budget) -> Result<Box<dyn Solve>> {
        let solver = candidate.solver;
        let system = self.system(solver, budget)?;
        let blueprint = self.blueprint(budget)?;
        let mass = &system.entries.scatterer.mass;
        let workers = budget.workers;
        let inverse = workers.stage(Stage::Factor, || -> Result<Box<dyn Inverse>> {
            match solver {
                Solver::Direct => Ok(Box::new(Factors::new(&system.entries, workers)?)),
                Solver::Iterative => Ok(Box::new(blueprint.build(
                    mass,
                    || self.stencil(budget),
                    workers,
                )?)),
            }
        })?;
        Ok(Box::new(PmlSolver {
            hard: HardNodes::of(&self.scene, self.space(), mass),
            restart: self.costs().restart(solver, &blueprint),
            system,
            inverse,
        }))
    }

    fn rows(&self) -> Option<&dyn SparseRows> {
        Some(self)
    }
}
