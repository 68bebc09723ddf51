//! The numbers that weigh one solver against another.
//!
//! They decide how long a solve takes, and change its answer only within its tolerances.
//! `benches/run.sh` times the choices that they lead to, on the cases of
//! `benches/compare/cases.rs`. Run it after a change.
//!
//! *Work* is counted in complex multiplications at the speed of a dense matrix product, so a step
//! that waits on memory counts for more than its arithmetic.

// The PML method: a factorisation or GMRES.

/// The iterations of preconditioned GMRES on the benchmark's problems, give or take a half.
pub const PML_ITERATIONS: f64 = 20.0;
/// The work per matrix entry in a product with one stencil or with shared rows.
pub const WORK_A_STENCIL_ENTRY: f64 = 4.0;
/// The work per matrix entry to fetch it into a front of the factorisation.
pub const WORK_A_FETCH: f64 = 200.0;
/// The phase in radians that a medium adds across itself, beyond which the preconditioner
/// factorises the medium too, unless that replaces a separable inverse in 3D. The empty medium's
/// inverse costs iterations in proportion to it.
pub const MOST_ADDED_PHASE: f64 = 16.0;

// The PML method: a local exterior or a stretched kernel.

/// The cost of a node with a stretched kernel, in nodes of a local exterior.
pub const STRETCHED_NODE_COST: f64 = 100.0;
/// The width in cells that a stretched layer is expected to have.
pub const TYPICAL_STRETCHED_WIDTH: f64 = 24.0;
/// A local exterior of up to this many nodes is always taken.
pub const CHEAP_LOCAL_NODES: f64 = 1e6;

// The Lippmann-Schwinger equation: GMRES with or without a preconditioner, or dense or sparse
// factors.

/// By dimension, the work of one FFT convolution, per node of its box.
pub const WORK_A_CONVOLVED_NODE: [f64; 3] = [600.0, 1000.0, 2000.0];
/// The work per entry of a stored matrix, sparse or dense, in a product with a vector.
pub const WORK_A_STORED_ENTRY: f64 = 10.0;
/// The iterations of plain GMRES, per radian or e-fold of the wave across the medium.
pub const ITERATIONS_A_RADIAN: f64 = 1.5;
/// The iterations that trapped waves add, per squared radian of the phase that a dense medium adds.
pub const ITERATIONS_A_SQUARED_RADIAN: f64 = 0.5;
/// The iterations that changed bonds add to plain GMRES.
pub const ITERATIONS_FOR_BONDS: f64 = 60.0;
/// The iterations with the preconditioner for strong media.
pub const PRECONDITIONED_ITERATIONS: f64 = 25.0;
/// The iterations that a sponge layer's echo leaves to the sparse factors, with the field's check.
pub const SPONGE_ITERATIONS: f64 = 40.0;
/// The share of its iterations that is left to each further source, once many share them.
pub const UNSHARED_ITERATIONS: f64 = 0.4;
/// Of two factorisations, that is taken which costs less with so many solves.
pub const SOLVES_OF_FACTORS: f64 = 10.0;
/// The most unknowns that are factorised as a dense matrix. That takes 2.3 GB and about a minute.
pub const MOST_DENSE_UNKNOWNS: f64 = 12e3;

// A structure: which of its backgrounds is factorised.

/// The fixed work of one section's factorisation.
pub const WORK_A_SECTION: f64 = 5e3;
/// The fixed work of one product with the background's Green's function.
pub const WORK_A_PRODUCT: f64 = 1e5;
/// The work per matrix entry to assemble it.
pub const WORK_TO_ASSEMBLE: f64 = 300.0;
/// The work per value of an FFT and its inverse, along a guide.
pub const WORK_TO_TRANSFORM: f64 = 150.0;
/// The factor on a factorisation's work for each periodic axis, which needs a second separator.
pub const PERIODIC_WORK: f64 = 3.0;
/// The solves that find the waves of a guide.
pub const PROBING_SOLVES: f64 = 30.0;
