//! The scheme on the extended box: its operator, an inverse for it, and the solve.

use crate::linalg::dissection::Dissection;
use crate::linalg::gmres::{Gmres, Limits, Outcome};
use crate::linalg::multifrontal::{self, Factors};
use crate::operator::Operator;
use crate::operator::shared_rows::SharedRows;
use crate::plan::Plan;
use crate::plan::settings::Options;
use crate::support::error::Result;
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, memory};
use std::cell::RefCell;
use std::time::Instant;

const RESTART: usize = 8;

pub struct System {
    pub operator: Box<dyn Operator>,
    factors: Factors,
    pub seconds: [f64; 2],
}

impl System {
    pub fn new(plan: &Plan, options: &Options, workers: Workers) -> Result<Self> {
        let shape = plan.domain.shape;
        let dissection = Dissection { shape, bandwidth: plan.reach.bandwidth(plan.grid.dim, shape) };
        let need =
            SharedRows::memory_need(plan, shape.len()) + multifrontal::memory_need(dissection, workers.threads());
        memory::require(need, options.memory_limit, workers.threads())?;
        let start = Instant::now();
        let nodes = shape.nodes().filter(|&node| plan.domain.contains(node));
        let operator = workers.stage(Stage::Assemble, || SharedRows::new(plan, nodes, shape.len(), workers))?;
        let assembled = start.elapsed().as_secs_f64();
        let factors = workers.stage(Stage::Factor, || Factors::new(&operator, workers))?;
        Ok(Self {
            operator: Box::new(operator),
            factors,
            seconds: [assembled, start.elapsed().as_secs_f64() - assembled],
        })
    }

    pub fn solve(&self, plan: &Plan, options: &Options, b: &[C64], x: &mut [C64], workers: Workers) -> Result<Outcome> {
        let (scratch, shape) = (RefCell::new(Vec::new()), plan.domain.shape);
        let mut precondition = |r: &[C64], z: &mut [C64]| {
            z.copy_from_slice(r);
            self.factors.solve(z, workers)
        };
        precondition(b, x)?;
        let rounding = |x: &[C64]| {
            let unknowns = shape.nodes().zip(x).filter(|&(node, _)| plan.domain.contains(node));
            let terms =
                unknowns.map(|(node, x)| (self.operator.entry(node, [0; 3]).norm() + plan.k.norm_sqr()) * x.norm());
            64.0 * f64::EPSILON * terms.map(|term| term * term).sum::<f64>().sqrt()
        };
        Gmres {
            apply: &mut |x, y| self.operator.apply(x, y, &mut scratch.borrow_mut(), workers),
            precondition: &mut precondition,
            limits: Limits {
                tolerance: options.residual_tolerance(),
                iterations: options.max_iterations,
                restart: RESTART,
                impatient: true,
            },
            rounding: &rounding,
            report: &|fraction| workers.advance(fraction),
            workers,
        }
        .solve(b, x, true)
    }
}
