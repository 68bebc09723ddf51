//! Assembling and solving.

use super::{LastSolve, Problem};
use crate::grid::Shape;
use crate::methods::pml::System;
use crate::support::error::{Result, ensure, finite_field, length};
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, ZERO, largest_modulus, memory};
use std::time::Instant;

impl Problem {
    /// Does the work that all sources share. A solve calls this if it is due.
    pub fn assemble(&mut self) -> Result<()> {
        self.with_workers(|problem, workers| problem.system(workers).map(drop))
    }

    pub(super) fn system(&mut self, workers: Workers) -> Result<&mut System> {
        let system = match self.system.take() {
            Some(system) => system,
            None => System::new(&*self.plan()?, &self.settings.options, workers)?,
        };
        Ok(self.system.insert(system))
    }

    /// Solves for each source in `f`, which holds whole fields one after the other.
    pub fn solve(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        self.solve_on(self.settings.grid()?.shape, f, u)
    }

    /// The same with fields on the extended box, which show the layer.
    pub fn solve_extended(&mut self, f: &[C64], u: &mut [C64]) -> Result<()> {
        let shape = self.extended_grid()?.shape;
        self.solve_on(shape, f, u)
    }

    pub(crate) fn nodes_of(&mut self, extended: bool) -> Result<usize> {
        Ok(if extended { self.extended_grid()? } else { self.settings.grid()? }.shape.len())
    }

    fn solve_on(&mut self, shape: Shape, f: &[C64], u: &mut [C64]) -> Result<()> {
        ensure!(
            !f.is_empty() && f.len().is_multiple_of(shape.len()),
            InvalidArgument,
            "the length of f is {}: it must be a multiple of the {} nodes",
            f.len(),
            shape.len()
        );
        length("u", u.len(), f.len())?;
        finite_field("the source f", f)?;
        let (plan, options) = (self.plan()?, self.settings.options);
        let mut last = LastSolve::default();
        self.with_workers(|problem, workers| {
            let (system, start, outer) = (problem.system(workers)?, Instant::now(), plan.domain.shape);
            workers.stage(Stage::Solve, || {
                for (f, u) in f.chunks(shape.len()).zip(u.chunks_mut(shape.len())) {
                    let (mut b, mut x) = (memory::zeros(outer.len())?, memory::zeros(outer.len())?);
                    let scale = largest_modulus(f).max(f64::MIN_POSITIVE);
                    shape.copy_into(f, outer, &mut b);
                    b.iter_mut()
                        .zip(outer.nodes())
                        .for_each(|(b, node)| *b = if plan.domain.contains(node) { *b / scale } else { ZERO });
                    let outcome = system.solve(&plan, &options, &b, &mut x, workers)?;
                    shape.copy_from(u, outer, &x);
                    u.iter_mut().for_each(|u| *u *= scale);
                    if outcome.residual >= last.outcome.residual {
                        last.outcome = outcome;
                    }
                }
                last.seconds = start.elapsed().as_secs_f64();
                Ok(())
            })
        })?;
        let residual = last.outcome.residual;
        self.last_solve = last;
        ensure!(
            residual <= options.residual_tolerance(),
            NotConverged,
            "the residual is {residual:.1e}: use a gentler layer"
        );
        Ok(())
    }
}
