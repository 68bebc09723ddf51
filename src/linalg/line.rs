//! A tridiagonal stiffness and mass along one axis, and their modes.

use super::dense::{self, view, view_mut};
use super::parity::Parity;
use crate::support::error::{Result, error};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::MemStack;
use faer::linalg::evd::{ComputeEigenvectors, evd_cplx, evd_scratch};

/// An eigendecomposition up to this size takes a fraction of a second.
const QUICK_SIZE: usize = 400;

/// One row of the tridiagonal stiffness `K` and of the mass `M`: before, at and after its node.
#[derive(Clone, Copy, PartialEq)]
pub struct LineRows {
    pub stiffness: [C64; 3],
    pub mass: [C64; 3],
}

impl LineRows {
    /// An entry of `K + shift M`.
    #[inline(always)]
    pub fn shifted(&self, side: usize, shift: C64) -> C64 {
        self.stiffness[side] + shift * self.mass[side]
    }
}

/// The rows of one axis, which is its own mirror image. Equal rows in the middle are held once.
#[derive(Clone, PartialEq)]
pub struct Line {
    pub nodes: usize,
    /// The first rows, the one that the middle shares, and the last rows.
    rows: Vec<LineRows>,
}

impl Line {
    /// Only `ends` rows at each end may differ from the middle one.
    pub fn new(nodes: usize, ends: usize, row: impl Fn(usize) -> LineRows) -> Result<Self> {
        let count = nodes.min(2 * ends + 1);
        Ok(Self {
            nodes,
            rows: memory::collect((0..count).map(|i| row(if i <= count / 2 { i } else { nodes - count + i })))?,
        })
    }

    #[inline(always)]
    pub fn row(&self, node: usize) -> &LineRows {
        &self.rows[node.min(self.rows.len() / 2).max((node + self.rows.len()).saturating_sub(self.nodes))]
    }

    /// The nodes that share the middle row.
    pub fn middle(&self) -> std::ops::Range<usize> {
        self.rows.len() / 2..(self.nodes - self.rows.len() / 2).max(self.rows.len() / 2)
    }

    /// An entry of the half of `K` or of `M` with this parity.
    fn folded(&self, parity: Parity, part: fn(&LineRows) -> [C64; 3], i: usize, j: usize) -> C64 {
        parity.fold_row(self.nodes, j, |j| if i.abs_diff(j) <= 1 { part(self.row(i))[j + 1 - i] } else { ZERO })
    }
}

/// The eigenpairs of `M^-1 K` of one parity.
pub struct Modes {
    pub values: Vec<C64>,
    pub vectors: Vec<C64>,
    /// The inverse of `M` times the vectors, halved to make up for the folding.
    pub analysis: Vec<C64>,
}

fn eigenpairs(matrix: &[C64], size: usize) -> Result<[Vec<C64>; 2]> {
    let (mut values, mut vectors) = (memory::zeros(size)?, memory::zeros(size * size)?);
    let (left, right) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    let mut buffer = dense::scratch(evd_scratch::<C64>(size, left, right, Par::Seq, Default::default()))?;
    let (diagonal, columns) = (DiagMut::from_slice_mut(&mut values), Some(view_mut(&mut vectors, size)));
    evd_cplx(view(matrix, size), diagonal, None, columns, Par::Seq, MemStack::new(&mut buffer), Default::default())
        .map_err(|_| error!(NotConverged, "the layer's modes could not be computed: use a gentler layer"))?;
    Ok([values, vectors])
}

impl Modes {
    pub fn new(line: &Line, parity: Parity, noise: f64, workers: Workers) -> Result<Self> {
        let size = parity.size(line.nodes);
        let (stiffness, mass) =
            (|i, j| line.folded(parity, |row| row.stiffness, i, j), |i, j| line.folded(parity, |row| row.mass, i, j));
        let near = |i: usize| i.saturating_sub(1)..size.min(i + 2);
        let inverse_mass = dense::inverse(size, mass, workers)?;
        // A layer's eigenvectors can be parallel to within rounding. A little noise separates them, and
        // changes the operator far less than a preconditioner may.
        let mut random = fastrand::Rng::with_seed(size as u64);
        let matrix = memory::collect((0..size * size).map(|at| {
            let jitter = C64::new(random.f64() - 0.5, random.f64() - 0.5) * (noise / (size as f64).sqrt());
            near(at / size).map(|k| inverse_mass[at % size + size * k] * stiffness(k, at / size)).sum::<C64>() + jitter
        }))?;
        drop(inverse_mass);
        let decompose = move || eigenpairs(&matrix, size);
        let [values, vectors] = if size > QUICK_SIZE { workers.abandonable(decompose) } else { decompose() }?;
        let analysis =
            dense::inverse(size, |i, j| near(i).map(|k| 2.0 * mass(i, k) * vectors[k + size * j]).sum(), workers)?;
        Ok(Self { values, vectors, analysis })
    }
}
