//! The options, each beside its default.

use crate::discretise::coefficient::Accuracy;
use crate::geometry::sides::Sides;
use crate::methods::Solver;
use crate::support::error::{Result, ensure, inside, positive};

/// The residual that is aimed for unless a tolerance is set.
const DEFAULT_TOLERANCE: f64 = 1e-8;
/// The error that is aimed for, and the one that is accepted, unless an accuracy is set.
pub const DEFAULT_AIM: f64 = 0.01;
pub const DEFAULT_LIMIT: f64 = 0.05;
/// A resonance may magnify the residual by a hundred, which then still does not show beside the aim.
const RESIDUAL_SHARE: f64 = 1e-4;
/// More iterations than this would take longer than any run.
pub const MOST_ITERATIONS: usize = 1_000_000_000;
/// The share of the aim that is left to the layers beside a fibre.
const MODES_SHARE: f64 = 0.01;

/// What can be tuned. Start from [`Problem::options`](crate::Problem::options) or the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The relative error that a result may have. By default 5% is accepted, and chosen grids aim for
    /// 1%. Infinity accepts anything.
    pub accuracy: Option<f64>,
    /// The most values in a field on a grid that the library chooses, by default 5 million.
    pub max_unknowns: usize,
    /// The relative residual of a solve. By default it is 1e-8, or what rounding allows.
    pub tolerance: Option<f64>,
    /// The most GMRES iterations for one source, by default 1000.
    pub max_iterations: usize,
    /// The most bytes that a call may take. By default it is what the machine has free.
    pub memory_limit: Option<f64>,
    /// By default the cheaper solver is taken, and a stalled GMRES falls back on a factorisation.
    pub solver: Option<Solver>,
    /// The relative accuracy of the coefficients, by default 1e-9.
    pub quadrature_tolerance: f64,
    /// On by default. Without it the scheme is the paper's, which may converge to a wrong field.
    pub moment_correction: bool,
    /// Off by default. It stretches the smoothed constant kernel, as the paper does.
    pub stretch_smoothed: bool,
    /// Off by default. It continues the medium's values at the edge of the grid into the layer.
    pub medium_in_layer: bool,
    /// Off by default. It multiplies each bond by `2 / (v + v')`, where `v` is the share of its
    /// neighbourhood that a node is still joined to, so that a surface is about as stiff as the
    /// bulk.
    pub volume_correction: bool,
    /// The most wavenumbers that a sweep or a search for resonances solves for, by default 1000.
    pub max_solves: usize,
    /// The error that a pulse aims for, relative to its largest value. By default it is 1e-5.
    pub pulse_tolerance: f64,
    /// Whether a pulse is found by steps in time where it can be. By default the cheaper way is taken.
    pub stepping: Option<bool>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            accuracy: None,
            max_unknowns: 5_000_000,
            tolerance: None,
            max_iterations: 1000,
            memory_limit: None,
            solver: None,
            quadrature_tolerance: 1e-9,
            moment_correction: true,
            stretch_smoothed: false,
            medium_in_layer: false,
            volume_correction: false,
            max_solves: 1000,
            pulse_tolerance: 1e-5,
            stepping: None,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.limit() > 0.0,
            InvalidArgument,
            "the accuracy is {:?}: it must be positive, and infinity accepts any error",
            self.limit()
        );
        if let Some(tolerance) = self.tolerance {
            inside("tolerance", tolerance, 0.0, 1.0)?;
        }
        for (name, count) in [
            ("max_iterations", self.max_iterations),
            ("max_solves", self.max_solves),
            ("max_unknowns", self.max_unknowns),
        ] {
            ensure!(
                (1..=MOST_ITERATIONS).contains(&count),
                InvalidArgument,
                "{name} is {count}: it must be from 1 to {MOST_ITERATIONS}"
            );
        }
        // Below this range, undoing a pulse's damping magnifies rounding by more than is asked for.
        inside("pulse_tolerance", self.pulse_tolerance, 1e-9, 0.1)?;
        if let Some(limit) = self.memory_limit {
            positive("memory_limit", limit)?;
        }
        // Below this range a quadrature meets only rounding, and above it it is the main error.
        let tolerance = self.quadrature_tolerance;
        inside("quadrature_tolerance", tolerance, 1e-15, 1e-2)
    }

    pub(crate) fn residual_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(DEFAULT_TOLERANCE)
    }

    /// The error at which the library stops refining.
    pub(crate) fn aim(&self) -> f64 {
        let finite = self.accuracy.filter(|accuracy| accuracy.is_finite());
        finite.unwrap_or(DEFAULT_AIM)
    }

    /// For solves that need only meet the aim, and have a residual of at most `most`.
    pub(crate) fn loosen_residual(&mut self, most: f64) {
        let residual = most.min(RESIDUAL_SHARE * self.aim().min(DEFAULT_AIM));
        self.tolerance = self
            .tolerance
            .or((residual > DEFAULT_TOLERANCE).then_some(residual));
    }

    /// What the layers may leave of an error in a list of modes. With three open axes the corners of a lead's
    /// layers cost the sixth power of their cells, so those are no better than is needed.
    pub(crate) fn slack_of_modes(&self, sides: &Sides) -> f64 {
        MODES_SHARE * self.aim() * f64::from(sides.open_axes().len() == 3)
    }

    /// The largest error that is a success.
    pub(crate) fn limit(&self) -> f64 {
        self.accuracy.unwrap_or(DEFAULT_LIMIT)
    }

    pub(crate) fn quadrature(&self) -> Accuracy {
        Accuracy {
            tolerance: self.quadrature_tolerance,
            corrected: self.moment_correction,
        }
    }

    /// Whether they differ at most in options of the solver. Any other option counts as changing
    /// the matrix.
    pub(crate) fn same_matrix(&self, other: &Self) -> bool {
        let with_other_solver = Self {
            accuracy: other.accuracy,
            max_unknowns: other.max_unknowns,
            tolerance: other.tolerance,
            max_iterations: other.max_iterations,
            memory_limit: other.memory_limit,
            solver: other.solver,
            max_solves: other.max_solves,
            pulse_tolerance: other.pulse_tolerance,
            stepping: other.stepping,
            ..*self
        };
        with_other_solver == *other
    }

    /// Whether GMRES has at least the iterations of the defaults, to reach at most their tolerance.
    pub(crate) fn is_lenient(&self) -> bool {
        self.max_iterations >= Self::default().max_iterations
            && self.residual_tolerance() >= DEFAULT_TOLERANCE
    }
}
