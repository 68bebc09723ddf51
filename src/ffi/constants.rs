//! The numbers of the C interface. None is ever reused.

use crate::{Regime, Solver, Stage};

// These numbers pass through options, infos and callbacks as they are.
const _: () = assert!(
    NLPML_SOLVER_AUTO == 0
        && NLPML_MATERIAL_BASE == crate::model::material::BASE
        && NLPML_STAGE_ASSEMBLE == Stage::Assemble as i32
        && NLPML_STAGE_FACTOR == Stage::Factor as i32
        && NLPML_STAGE_SOLVE == Stage::Solve as i32
        && NLPML_SOLVER_DIRECT == Solver::Direct as i32
        && NLPML_SOLVER_ITERATIVE == Solver::Iterative as i32
        && NLPML_REGIME_EVANESCENT == Regime::Evanescent as i32
        && NLPML_REGIME_ONE_WAVE == Regime::OneWave as i32
        && NLPML_REGIME_BACKWARD == Regime::Backward as i32
        && NLPML_REGIME_BORDER == Regime::Border as i32
);

/// The call succeeded. There may be warnings.
pub const NLPML_OK: i32 = 0;
/// An argument is wrong in itself.
pub const NLPML_ERROR_ARGUMENT: i32 = 1;
/// The grid, the kernel or the wavenumber is not set.
pub const NLPML_ERROR_INCOMPLETE: i32 = 2;
/// The settings are valid one by one, but together they would give a wrong answer or none.
pub const NLPML_ERROR_REFUSED: i32 = 3;
/// The problem needs more memory than is available or allowed.
pub const NLPML_ERROR_MEMORY: i32 = 4;
/// A callback failed, or returned a value that cannot be used.
pub const NLPML_ERROR_CALLBACK: i32 = 5;
/// The solve missed its tolerance. The field holds the best iterate.
pub const NLPML_ERROR_NOT_CONVERGED: i32 = 6;
/// The progress callback stopped the call.
pub const NLPML_ERROR_CANCELLED: i32 = 7;
/// The handle is already inside a call.
pub const NLPML_ERROR_BUSY: i32 = 8;
/// A file could not be written.
pub const NLPML_ERROR_IO: i32 = 9;
/// A fault in the library.
pub const NLPML_ERROR_INTERNAL: i32 = 10;
/// The result's estimated error is above the option "accuracy". The result is kept.
pub const NLPML_ERROR_INACCURATE: i32 = 11;

/// exp(-r/c). Parameters: c.
pub const NLPML_KERNEL_EXPONENTIAL: i32 = 1;
/// exp(-r^2/delta^2). Parameters: delta.
pub const NLPML_KERNEL_GAUSSIAN: i32 = 2;
/// 1 up to delta. Parameters: delta.
pub const NLPML_KERNEL_CONSTANT: i32 = 3;
/// A smoothed step at delta. Parameters: delta, tol, epsilon.
pub const NLPML_KERNEL_SMOOTHED_CONSTANT: i32 = 4;
/// r^-beta up to delta. Parameters: delta, beta.
pub const NLPML_KERNEL_POWER: i32 = 5;
/// r^(-dim-2s). Parameters: s.
pub const NLPML_KERNEL_FRACTIONAL: i32 = 6;
/// r^(-dim-2s) exp(-lambda r). Parameters: s, lambda.
pub const NLPML_KERNEL_TEMPERED: i32 = 7;
/// The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity. No parameters.
pub const NLPML_KERNEL_LOCAL: i32 = 8;

/// What fills the grid beneath all shapes. Setting a property of it replaces that property's array,
/// and the other way round. An image of it fills only the image's own box.
pub const NLPML_MATERIAL_BASE: i32 = 0;

/// The lower corner, then the upper one. Infinite coordinates make a layer or a strip.
pub const NLPML_SHAPE_BOX: i32 = 1;
/// A ball, or in 2D a disk: the centre, then the radius.
pub const NLPML_SHAPE_BALL: i32 = 2;
/// In 2D: x and y of each vertex, in either direction. The edges must not cross.
pub const NLPML_SHAPE_POLYGON: i32 = 3;
/// In 3D: the centres of both ends, then the radius.
pub const NLPML_SHAPE_CYLINDER: i32 = 4;
/// In 3D: a closed surface, as x, y and z of the three vertices of each triangle, in any winding.
pub const NLPML_SHAPE_MESH: i32 = 5;

/// A point. Parameters: its position.
pub const NLPML_SOURCE_POINT: i32 = 1;
/// A multiple of exp(-r^2/w^2). Parameters: its centre, then w, which must be at least h.
pub const NLPML_SOURCE_GAUSSIAN: i32 = 2;

/// The callback may run on several threads at once.
pub const NLPML_FLAG_THREAD_SAFE: i32 = 1;
/// The kernel depends on the distance alone.
pub const NLPML_FLAG_RADIAL: i32 = 2;

/// Each axis is stretched by itself.
pub const NLPML_STRETCHING_CARTESIAN: i32 = 1;
/// The distance from the centre of the grid is stretched.
pub const NLPML_STRETCHING_POLAR: i32 = 2;

/// The most accurate method that applies, which is the default. The info "method" tells which.
pub const NLPML_METHOD_AUTO: i32 = 0;
/// The paper's second-order scheme, with an absorbing layer around the grid.
pub const NLPML_METHOD_PML: i32 = 1;
/// Convolution with the Green's function of a radial kernel. It also handles backward waves.
pub const NLPML_METHOD_FREE_SPACE: i32 = 2;
/// Weights that keep the kernel's own waves on a coarse grid, and a layer that reflects nothing.
pub const NLPML_METHOD_LATTICE: i32 = 3;

/// The empty medium lies beyond the side. This is the default.
pub const NLPML_SIDE_OPEN: i32 = 1;
/// What is at the edge goes on for ever. A corner is continued only if all of its sides are.
pub const NLPML_SIDE_CONTINUED: i32 = 2;
/// The body ends half a cell beyond the last node.
pub const NLPML_SIDE_FREE: i32 = 3;
/// The field is 0 at every node beyond the side.
pub const NLPML_SIDE_FIXED: i32 = 4;
/// The grid repeats, with the period `shape[axis] * h`. Both ends of the axis must be set to it.
pub const NLPML_SIDE_PERIODIC: i32 = 5;

/// The side before the first node of an axis.
pub const NLPML_END_LOWER: i32 = 0;
/// The side after the last node of an axis.
pub const NLPML_END_UPPER: i32 = 1;

/// A solid's P wave, which moves the material along its direction. It is also a scalar's only
/// branch.
pub const NLPML_BRANCH_P: i32 = 0;
/// A solid's S wave, which moves the material across its direction.
pub const NLPML_BRANCH_S: i32 = 1;

/// The library chooses the solver. This is the default.
pub const NLPML_SOLVER_AUTO: i32 = 0;
/// A sparse or dense factorisation.
pub const NLPML_SOLVER_DIRECT: i32 = 1;
/// Preconditioned GMRES.
pub const NLPML_SOLVER_ITERATIVE: i32 = 2;

/// No wave travels, and the field decays by itself.
pub const NLPML_REGIME_EVANESCENT: i32 = 0;
/// One outgoing wave.
pub const NLPML_REGIME_ONE_WAVE: i32 = 1;
/// Several waves, of which some run backward.
pub const NLPML_REGIME_BACKWARD: i32 = 2;
/// Between two regimes, where no outgoing solution exists.
pub const NLPML_REGIME_BORDER: i32 = 3;

/// The weighted average of the field, for any radial kernel.
pub const NLPML_QUANTITY_AVERAGE: i32 = 1;
/// The field itself, for the exponential kernel.
pub const NLPML_QUANTITY_FIELD: i32 = 2;

/// Computing the operator's coefficients.
pub const NLPML_STAGE_ASSEMBLE: i32 = 1;
/// Factoring the matrix or setting up the preconditioner.
pub const NLPML_STAGE_FACTOR: i32 = 2;
/// Solving for the sources.
pub const NLPML_STAGE_SOLVE: i32 = 3;

/// The real part of a field.
pub const NLPML_PART_REAL: i32 = 1;
/// The imaginary part of a field.
pub const NLPML_PART_IMAGINARY: i32 = 2;
/// The modulus of a field.
pub const NLPML_PART_MODULUS: i32 = 3;

/// The grid has too few nodes to the wavelength.
pub const NLPML_WARNING_COARSE_GRID: i32 = 1;
/// No call gives this: it is part of the error estimate.
pub const NLPML_WARNING_PHASE_ERROR: i32 = 2;
/// The layer absorbs too little.
pub const NLPML_WARNING_WEAK_LAYER: i32 = 3;
/// The layer is too steep for its cells.
pub const NLPML_WARNING_STEEP_LAYER: i32 = 4;
/// No call gives this: it is part of the error estimate.
pub const NLPML_WARNING_FIELD_AT_WALL: i32 = 5;
/// The source is cut off by the edge of the grid, or lies outside the physical region.
pub const NLPML_WARNING_SOURCE_AT_EDGE: i32 = 6;
/// The source varies faster than the grid can follow.
pub const NLPML_WARNING_ROUGH_SOURCE: i32 = 7;
/// The wavenumber is near a border between regimes.
pub const NLPML_WARNING_NEAR_BORDER: i32 = 8;
/// The automatic layer cannot meet its tolerance.
pub const NLPML_WARNING_TOLERANCE: i32 = 9;
/// One of the paper's literal methods is on.
pub const NLPML_WARNING_PAPER_METHOD: i32 = 10;
/// A callback kernel is not negligible at its horizon.
pub const NLPML_WARNING_HORIZON: i32 = 11;
/// A medium, a bond factor or a crack is too near to the edge of the physical region.
pub const NLPML_WARNING_CONTENT_AT_EDGE: i32 = 12;
/// No call gives this: it is part of the error estimate.
pub const NLPML_WARNING_REFLECTION: i32 = 13;
/// Some material is too thin for the grid.
pub const NLPML_WARNING_UNRESOLVED_SCATTERER: i32 = 14;
/// A setting has no meaning for the method in use.
pub const NLPML_WARNING_UNUSED_SETTING: i32 = 15;
/// A pulse's signal varies faster than its samples can follow.
pub const NLPML_WARNING_ROUGH_SIGNAL: i32 = 16;
/// Some poles could not be confirmed, so a resonance may be missing.
pub const NLPML_WARNING_UNCONFIRMED_RESONANCE: i32 = 17;

/// The problem's sources. No parameters.
pub const NLPML_EXCITATION_SOURCES: i32 = 1;
/// A plane wave, whose total field is found. Parameters: the branch, the direction, and if wanted the
/// polarisation, as for `nlpml_branch_wave`.
pub const NLPML_EXCITATION_PLANE_WAVE: i32 = 2;
/// As for `nlpml_solve_incoming`. Parameters: the end, the branch.
pub const NLPML_EXCITATION_INCOMING: i32 = 3;
/// As for `nlpml_solve_mode`. Parameters: the axis, the end, the mode.
pub const NLPML_EXCITATION_MODE: i32 = 4;
