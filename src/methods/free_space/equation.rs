//! The Lippmann-Schwinger equation `u - G q u = G f`, for the potential `q = k^2 (m - 1)`.

use crate::linalg::fft::Convolution;
use crate::linalg::gmres::{EXTRA_VECTORS, Gmres, Limits, Outcome};
use crate::linalg::operator::{Inverse, Operator, Workspace};
use crate::linalg::vectors::{add_multiple, blockwise};
use crate::methods::stiff::StiffNodes;
use crate::methods::{Advance, Goal, Solve};
use crate::physics::material::medium::Medium;
use crate::physics::scene::Scene;
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use std::sync::Arc;

/// With no preconditioner, a shorter basis stalls on moderate media.
const RESTART: usize = 40;

/// `1 - G q`.
pub struct LippmannSchwinger {
    green: Convolution,
    level: C64,
    medium: Medium,
    footprint: Footprint,
}

impl LippmannSchwinger {
    pub fn new(scene: &Scene, green: Convolution, footprint: Footprint) -> Self {
        Self {
            green,
            level: scene.level(),
            medium: scene.medium.clone(),
            footprint,
        }
    }

    /// `y = -q x`.
    fn induce(&self, x: &[C64], y: &mut [C64], workers: Workers) -> Result<()> {
        let medium = self.medium.values();
        blockwise(y, workers, |block, places| {
            for (value, place) in block.iter_mut().zip(places) {
                *value = self.level * (ONE - medium.map_or(ONE, |m| m[place])) * x[place];
            }
        })
    }
}

fn add(target: &mut [C64], source: &[C64], workers: Workers) -> Result<()> {
    blockwise(target, workers, |block, places| {
        add_multiple(block, ONE, &source[places])
    })
}

impl Operator for LippmannSchwinger {
    fn apply(
        &self,
        x: &[C64],
        y: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        let induced = memory::scratch(&mut scratch.own, x.len())?;
        self.induce(x, induced, workers)?;
        self.green.apply(induced, y, &mut scratch.lent, workers)?;
        add(y, x, workers)
    }

    fn apply_transpose(
        &self,
        x: &[C64],
        y: &mut [C64],
        scratch: &mut Workspace,
        workers: Workers,
    ) -> Result<()> {
        let field = memory::scratch(&mut scratch.own, x.len())?;
        self.green.apply(x, field, &mut scratch.lent, workers)?;
        self.induce(field, y, workers)?;
        add(y, x, workers)
    }

    fn footprint(&self) -> Footprint {
        self.footprint
    }
}

pub struct FreeSpaceSolver {
    pub equation: Arc<LippmannSchwinger>,
    pub inverse: Box<dyn Inverse>,
    pub stiff: Option<StiffNodes>,
}

impl FreeSpaceSolver {
    /// The fields of one solve: the source and the solution, and with a medium the right-hand side,
    /// the induced source and those of GMRES.
    pub fn vectors(scene: &Scene) -> usize {
        if scene.is_empty() {
            2
        } else {
            4 + EXTRA_VECTORS + RESTART
        }
    }
}

impl Solve for FreeSpaceSolver {
    fn solve(
        &self,
        b: &[C64],
        x: &mut [C64],
        goal: Goal,
        advance: &Advance,
        workers: Workers,
    ) -> Result<Outcome> {
        let equation = &*self.equation;
        if equation.medium.values().is_none() {
            equation.green.apply(b, x, &mut Vec::new(), workers)?;
            return Ok(Outcome::default());
        }
        let split = self
            .stiff
            .as_ref()
            .map(|stiff| stiff.split(b))
            .transpose()?;
        let source = split.as_ref().map_or(b, |split| &split.rest);
        let response = split.as_ref().map_or(&[][..], |split| &split.response);
        let mut right = memory::zeros(b.len())?;
        equation
            .green
            .apply(source, &mut right, &mut Vec::new(), workers)?;
        add_multiple(&mut right, -ONE, response);
        let limits = Limits {
            tolerance: goal.tolerance,
            iterations: goal.iterations,
            restart: RESTART,
            impatient: goal.impatient,
        };
        let outcome = Gmres {
            operator: equation,
            inverse: &*self.inverse,
            limits,
            report: advance,
            workers,
        }
        .solve(&right, x)?;
        add_multiple(x, ONE, response);
        Ok(outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::grid::Grid;
    use crate::linalg::testing::random_vector;
    use crate::methods::free_space::FreeSpace;
    use crate::methods::{Discretisation, Solver};
    use crate::physics::dispersion::roots::Dispersion;
    use crate::physics::dispersion::symbol::Symbol;
    use crate::physics::kernel::Kernel;
    use crate::physics::kernel::model::Model;
    use crate::physics::material::{Material, MediumSetting};
    use crate::physics::waves::Waves;
    use crate::support::budget::Budget;
    use crate::support::workers::Team;

    fn scene_with_a_medium() -> Result<Scene> {
        let grid = Grid::new(2, &[0.0; 2], &[12, 9], 0.1)?;
        let k = C64::new(3.0, 0.2);
        let model = Model::new(&Kernel::Constant { delta: 0.15 }, 2)?;
        let symbol = Arc::new(Symbol::of(&model).unwrap());
        let dispersion = Arc::new(Dispersion::new(&symbol, k)?);
        let values = random_vector(grid.shape.len())
            .iter()
            .map(|m| m + C64::new(1.0, 0.5))
            .collect();
        let material = Material {
            medium: MediumSetting::Values(Arc::new(values)),
            ..Material::default()
        };
        Scene::new(
            grid,
            k,
            Arc::new(model),
            Some(Waves { symbol, dispersion }),
            &material,
            false,
        )
    }

    #[test]
    fn the_transpose_moves_the_operator_across_a_product() -> Result<()> {
        let team = Team::new(1, None);
        let workers = team.workers();
        let method = FreeSpace::new(Arc::new(scene_with_a_medium()?), Footprint::default())?;
        let operator = method.operator(
            Solver::Iterative,
            Budget {
                workers,
                memory_limit: None,
            },
        )?;
        let both = random_vector(2 * method.space().shape().len());
        let (x, y) = both.split_at(both.len() / 2);
        let dot = |a: &[C64], b: &[C64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<C64>();
        let mut image = x.to_vec();
        let scratch = &mut Workspace::default();
        operator.apply(x, &mut image, scratch, workers)?;
        let expected = dot(&image, y);
        operator.apply_transpose(y, &mut image, scratch, workers)?;
        assert!((dot(x, &image) - expected).norm() < 1e-12);
        operator.apply(y, &mut image, scratch, workers)?;
        assert!((dot(x, &image) - expected).norm() > 1e-4);
        Ok(())
    }
}
