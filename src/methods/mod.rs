//! The ways to discretise and solve a scene, behind one trait.

pub mod green;
pub mod hard;
pub mod pml;
pub mod stepping;
mod tuned;

use crate::discretise::analysis::Analysis;
use crate::discretise::network::Network;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::springs::Springs;
use crate::geometry::numbering::Numbering;
use crate::geometry::sides::Face;
use crate::geometry::space::Space;
use crate::linalg::gmres::Outcome;
use crate::linalg::operator::Operator;
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::Footprint;
use crate::support::workers::Workers;
use green::structure::outflow::{GuideMode, Inlet, Outflow};
use std::ops::Range;
use std::sync::Arc;

/// How the discrete equations are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// A sparse or dense factorisation.
    Direct = 1,
    /// Preconditioned GMRES.
    Iterative = 2,
}

/// A solver that a method has for a scene, and what it would cost.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub solver: Solver,
    /// How often a structure's layers have been strengthened for it.
    pub effort: usize,
    /// It makes do with less memory than an earlier candidate of the same solver, and is slower.
    pub is_frugal: bool,
    /// A forecast, until the operator has been built.
    pub operator: Footprint,
    /// The inverse, and the vectors of one solve.
    pub solving: Footprint,
    /// The bytes of the operator that are held already.
    pub allocated: f64,
    /// At least the bytes of the changed bonds that have not been found yet.
    pub unfound: f64,
    /// The multiplications of the set-up and of one solve, at the speed of a matrix product.
    pub work: f64,
    /// What each further source adds, if that can change the choice of solver.
    pub further_work: f64,
    /// It converges within the default limits.
    pub is_sure: bool,
}

impl Default for Candidate {
    fn default() -> Self {
        Self {
            solver: Solver::Iterative,
            effort: 0,
            is_frugal: false,
            operator: Footprint::default(),
            solving: Footprint::default(),
            allocated: 0.0,
            unfound: 0.0,
            work: 0.0,
            further_work: 0.0,
            is_sure: false,
        }
    }
}

/// A method's picture of one scene. It is cheap to make. Whatever is dear is built on first use,
/// and kept.
pub trait Discretisation: Send + Sync {
    /// The box that its fields live on.
    fn space(&self) -> &Space;

    /// How it bends plane waves. `None` if it does not.
    fn analysis(&self, budget: Budget) -> Result<Option<Arc<Analysis>>>;

    /// What every solver needs at least. It is known at once, also for a scene that is far too
    /// large.
    fn least_bytes(&self) -> f64;

    /// At least one. The `effort` is 0, or one that `needs_more_effort` has asked for.
    fn candidates(&self, effort: usize, budget: Budget) -> Result<Vec<Candidate>>;

    /// What differs from the empty medium. It builds no more of the operator than that takes.
    fn scatterer(&self, solver: Solver, budget: Budget) -> Result<Scatterer>;

    /// The operator, in the form that suits this candidate.
    fn operator(&self, candidate: &Candidate, budget: Budget) -> Result<Arc<dyn Operator>>;

    fn solver(&self, candidate: &Candidate, budget: Budget) -> Result<Box<dyn Solve>>;

    /// Whether all candidates have one operator, whose size tells their true costs once it is built.
    fn shares_operator(&self) -> bool {
        false
    }

    /// Whether a field whose layers left this error should be solved again, with the next effort.
    fn needs_more_effort(&self, _effort: usize, _layer_error: f64) -> bool {
        false
    }

    /// What its layer leaves in every field, relative to that field. It is 0 until the operator has
    /// been built.
    fn layer_error(&self) -> f64 {
        0.0
    }

    /// The weights of the empty medium's bonds, if it has the same real-space stencil at every node.
    fn springs(&self, _budget: Budget) -> Result<Option<Arc<Springs>>> {
        Ok(None)
    }

    /// The field of a `source` on the grid in the empty medium, if it has a Green's function for that.
    fn field_in_empty_medium(&self, _source: &[C64], _budget: Budget) -> Result<Option<Vec<C64>>> {
        Ok(None)
    }

    /// Present if it has a matrix on the extended box.
    fn rows(&self) -> Option<&dyn SparseRows> {
        None
    }

    /// Present if it solves what lies beyond the sides, and need not take that for the empty medium.
    fn leads(&self) -> Option<&dyn Leads> {
        None
    }
}

/// What a method knows of the media that go on for ever beyond the open and the continued sides.
pub trait Leads {
    /// The modes that can come in through such a side, the shortest first.
    /// Its layers need leave no less than the `slack`.
    fn modes(&self, face: Face, slack: f64, budget: Budget) -> Result<Vec<GuideMode>>;

    /// The source of the field that is scattered from an incident `wave`, which the leads must carry.
    fn scattering_source(&self, wave: &[C64], budget: Budget) -> Result<Vec<C64>>;

    /// The rows of all nodes, in the leads too.
    fn network(&self, budget: Budget) -> Result<Arc<Network>>;
}

/// What was measured of one field beyond the grid.
#[derive(Default)]
pub struct Leaving {
    /// About what the layers sent back, relative to the field.
    pub layer_error: f64,
    /// Present if a wave was sent in.
    pub outflow: Option<Arc<dyn Outflow>>,
}

/// When an iteration stops.
#[derive(Clone, Copy)]
pub struct Goal {
    pub tolerance: f64,
    pub iterations: usize,
    /// Give up when the rate so far would not reach the tolerance within the iterations.
    pub impatient: bool,
    /// The transposed equation is meant. Only the PML method's differs, for one Bloch wavevector.
    pub is_transposed: bool,
}

/// Receives the completed fraction of a solve, and fails once the call is cancelled.
pub type Advance<'a> = dyn Fn(f64) -> Result<()> + 'a;

/// The sources of one call.
pub struct Batch<'a> {
    pub count: usize,
    /// Makes one of them, on the box.
    pub source: &'a (dyn Fn(usize) -> Result<Vec<C64>> + Sync),
    /// Whether this many more bytes can be had.
    pub fits: &'a (dyn Fn(f64) -> bool + Sync),
    pub advance: &'a (dyn Fn(f64) -> Result<()> + Sync),
    pub workers: Workers<'a>,
    /// The workers for a loop over sources, and for the work on one. Only one of these is parallel.
    pub across: Workers<'a>,
    pub within: Workers<'a>,
}

/// A solver that is ready for sources.
pub trait Solve: Send + Sync {
    /// The field `x` of the source `b`, both on the box. `x` is zero on entry.
    fn solve(
        &self,
        b: &[C64],
        x: &mut [C64],
        goal: Goal,
        advance: &Advance,
        workers: Workers,
    ) -> Result<(Outcome, Leaving)>;

    /// A quicker solver for these sources, if they have work in common, which is done here.
    fn for_batch(&self, _batch: &Batch, _goal: Goal) -> Result<Option<Box<dyn Solve + '_>>> {
        Ok(None)
    }

    /// A solver whose fields also hold a wave that comes in, if it has a side for that.
    fn with_wave(&self, _inlet: Inlet, _budget: Budget) -> Result<Option<Box<dyn Solve + '_>>> {
        Ok(None)
    }

    /// How far the matrix's own residual may lie above the one that `solve` gave.
    fn compression_error(&self, _b: &[C64], _x: &[C64]) -> f64 {
        0.0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Matrix {
    System,
    /// The sparse part of the empty medium's preconditioner.
    Local,
}

/// Compressed sparse rows. Without columns only the offsets are filled, and without values only
/// the pattern.
pub struct RowBuffers<'a> {
    pub offsets: &'a mut [i64],
    pub columns: Option<&'a mut [i64]>,
    pub values: Option<&'a mut [C64]>,
}

/// Matrices for callers with solvers of their own. Rows that are not asked for are not assembled.
pub trait SparseRows {
    fn fill(
        &self,
        matrix: Matrix,
        numbering: &Numbering,
        rows: Range<usize>,
        buffers: RowBuffers,
        budget: Budget,
    ) -> Result<()>;

    /// The diagonal that goes with the local matrix, from the row `first` on.
    fn local_diagonal(
        &self,
        numbering: &Numbering,
        first: usize,
        diagonal: &mut [C64],
        budget: Budget,
    ) -> Result<()>;
}
