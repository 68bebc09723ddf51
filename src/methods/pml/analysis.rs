//! How the scheme treats plane waves on this grid. It is known before the operator is built, and feeds the local
//! rows, the preconditioner and the error estimates.

use crate::grid::{Index, indices, squared_length};
use crate::kernel::extent::directions;
use crate::layer::Layer;
use crate::plan::{Plan, Route};
use crate::scheme::Stretched;
use crate::scheme::bond::{Bond, Bonds, Recipe};
use crate::scheme::discrete_symbol::{DiscreteSymbol, extreme_directions, laplacian, rising_root};
use crate::scheme::local::{ISOTROPIC, LocalWave, Tensor};
use crate::scheme::stencil::Stencil;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

/// The symbols at one wavenumber, in both extreme directions.
pub struct Sample {
    /// Per cell.
    pub xi: f64,
    pub continuous: Option<f64>,
    pub discrete: [f64; 2],
    /// The symbol of the local operator.
    pub local: [f64; 2],
}

impl Sample {
    /// The continuous symbol that goes with a discrete one. If it is unknown, the error is taken as the local scheme's.
    pub fn exact(&self, discrete: f64) -> f64 {
        self.continuous.unwrap_or(discrete * (1.0 + self.xi * self.xi / 12.0))
    }

    /// The continuous symbol, and the mean of the discrete one over the directions.
    pub fn mean_symbols(&self) -> (f64, f64) {
        let discrete = 0.5 * (self.discrete[0] + self.discrete[1]);
        (self.exact(discrete), discrete)
    }
}

/// The error of the grid's wave.
#[derive(Clone, Copy, Default)]
pub struct Drift {
    /// In radians for each cell.
    pub phase: f64,
    pub amplitude: f64,
    /// The decay for each cell, which limits how far the phase error builds up.
    pub damping: f64,
}

pub struct Analysis {
    pub stencil: Option<Arc<Stencil>>,
    pub wave: Option<LocalWave>,
    /// The shape of the wave's slowness curve.
    pub tensor: Tensor,
    pub samples: Vec<Sample>,
    pub drift: Drift,
    /// For a kernel with no dispersion relation: the least and the greatest wavenumber per cell over the directions.
    pub wavenumbers: Option<[C64; 2]>,
}

/// The symbol of `-div(tensor grad)` on the grid.
fn local_symbol(tensor: &Tensor, phases: [f64; 3]) -> f64 {
    let term =
        |a: usize, b: usize| if a == b { laplacian([phases[a], 0.0, 0.0]) } else { phases[a].sin() * phases[b].sin() };
    (0..9).map(|i| tensor[i / 3][i % 3] * term(i / 3, i % 3)).sum()
}

fn samples(plan: &Plan, tensor: &Tensor, wave: Option<LocalWave>, symbol: &dyn Fn([f64; 3]) -> f64) -> Vec<Sample> {
    let longest = plan.domain.shape.0.into_iter().max().unwrap_or(1) as f64;
    let least = wave.map_or(1.0 / longest, |wave| 0.2 * wave.square.norm().sqrt()).min(1.0 / longest.min(1e3)).min(0.1);
    let rising = (0..40).map(|i| least * (0.5 / least).powf(f64::from(i) / 40.0));
    let sample = |xi: f64| {
        let phases = extreme_directions(plan.grid.dim).map(|direction| direction.map(|c| (c * xi).min(PI)));
        let continuous = plan.waves.as_ref().map(|waves| waves.symbol.real(xi / plan.grid.h).0);
        Sample {
            xi,
            continuous,
            discrete: phases.map(symbol),
            local: phases.map(|phases| local_symbol(tensor, phases)),
        }
    };
    rising
        .chain((0..).map(|i| 0.5 + 0.08 * f64::from(i)).take_while(|&xi| xi < PI * (plan.grid.dim as f64).sqrt()))
        .map(sample)
        .collect()
}

impl Analysis {
    /// `known` is the stencil of an earlier plan with the same kernel, spacing and quadrature.
    pub fn new(plan: &Plan, known: Option<Arc<Stencil>>, limit: Option<f64>, workers: Workers) -> Result<Self> {
        let (grid, Some(waves)) = (&plan.grid, &plan.waves) else { return Self::of_any_kernel(plan, workers) };
        waves.symbol.check_range(6.0 / grid.h)?;
        let exact = matches!(plan.route, Route::Exterior { .. }) || DiscreteSymbol::is_narrow(&plan.model, grid);
        let stencil = match known {
            None if exact => {
                let bytes = Stencil::memory_need(grid.dim, plan.extent.reach);
                memory::require_at_least(bytes, limit)?;
                memory::require(bytes, None, workers.threads())?;
                Some(Arc::new(Stencil::new(
                    &waves.symbol.profile,
                    grid,
                    &plan.extent,
                    plan.options.quadrature_tolerance,
                    workers,
                )?))
            }
            known => known,
        };
        let discrete = match stencil.clone() {
            Some(stencil) => DiscreteSymbol::exact(waves.symbol.clone(), grid, stencil),
            None => {
                DiscreteSymbol::estimated(waves.symbol.clone(), grid, waves.dispersion.wavenumber().norm(), workers)?
            }
        };
        let (mut wave, mut drift) = (None, Drift::default());
        if let Some(root) = waves.dispersion.outgoing() {
            let (xi, slope) = (root.wavenumber * grid.h, (2.0 * plan.k * root.group_velocity).norm() / grid.h);
            let at = xi.norm().min(0.99 * PI);
            for direction in extreme_directions(grid.dim) {
                let error = |xi: f64| discrete.at(direction.map(|c| c * xi)) - discrete.continuous(xi);
                drift.phase = drift.phase.max(error(at).abs() / slope);
                drift.amplitude =
                    drift.amplitude.max((error(1.01 * at) - error(0.99 * at)).abs() / (0.02 * at * slope));
            }
            (wave, drift.damping) = (Some(LocalWave::matched(plan, root, &discrete)), xi.im);
        }
        Ok(Self {
            stencil,
            wave,
            tensor: ISOTROPIC,
            samples: samples(plan, &ISOTROPIC, wave, &|phases| discrete.at(phases)),
            drift,
            wavenumbers: None,
        })
    }

    /// The kernel's symbol over that of the local Laplacian on the grid, near the wave or else for long waves.
    pub fn local_scale(&self) -> f64 {
        let longest = &self.samples[0];
        self.wave.map_or(longest.discrete[0] / longest.local[0], |wave| wave.residue.norm().recip())
    }

    /// Without a dispersion relation, the row at the centre stands for the medium, and an ellipse for its waves.
    fn of_any_kernel(plan: &Plan, workers: Workers) -> Result<Self> {
        let (dim, level) = (plan.grid.dim, plan.k.re * plan.k.re);
        let row = CentralRow::new(Stretched::of(plan).expect("only a real radial kernel has another route"), workers)?;
        let symbol = |phases: [f64; 3]| row.symbol(phases);
        let root = |direction: [f64; 3]| {
            rising_root(&symbol, direction, level, 1e-5, 1e6).map(|(xi, slope)| (direction.map(|c| c * xi), slope))
        };
        let (mut tensor, mut wave, mut drift) = (ISOTROPIC, None, Drift::default());
        let mut wavenumbers = None;
        let roots: Option<Vec<([f64; 3], f64)>> = directions(dim).into_iter().map(root).collect();
        if let Some(roots) = roots {
            let with_axes =
                |count: usize| roots.iter().filter(move |root| root.0.iter().filter(|&&c| c != 0.0).count() == count);
            let square = with_axes(1).map(|root| laplacian(root.0)).sum::<f64>() / dim as f64;
            let axes = |phases: [f64; 3]| (0..3).filter(move |&a| phases[a] != 0.0);
            with_axes(1).for_each(|root| axes(root.0).for_each(|a| tensor[a][a] = square / laplacian(root.0)));
            let diagonal = tensor;
            for (phases, _) in with_axes(2) {
                let (a, b) = (axes(*phases).min().unwrap_or(0), axes(*phases).max().unwrap_or(0));
                tensor[a][b] +=
                    0.25 * (square - local_symbol(&diagonal, *phases)) / (phases[a].sin() * phases[b].sin());
            }
            for (a, b) in [(0, 1), (0, 2), (1, 2)] {
                tensor[a][b] = if tensor[a][b].abs() < 1e-3 { 0.0 } else { tensor[a][b].clamp(-0.9, 0.9) };
                tensor[b][a] = tensor[a][b];
            }
            let length = |phases: [f64; 3]| phases.iter().map(|c| c * c).sum::<f64>().sqrt();
            let residue = roots.iter().map(|&(phases, slope)| 2.0 * square / (length(phases) * slope)).sum::<f64>()
                / roots.len() as f64;
            let square = square + (plan.k * plan.k - level) * residue;
            let xi = roots.iter().map(|root| length(root.0)).fold(0.0, f64::max);
            drift = Drift { phase: xi.powi(3) / 20.0, amplitude: xi * xi / 8.0, damping: square.sqrt().im };
            wave = Some(LocalWave { square, residue: C64::from(residue) });
            let least = roots.iter().map(|root| length(root.0)).fold(xi, f64::min);
            wavenumbers = Some([least, xi].map(|xi| C64::new(xi, drift.damping)));
        }
        Ok(Self { stencil: None, wave, tensor, samples: samples(plan, &tensor, wave, &symbol), drift, wavenumbers })
    }
}

/// The unstretched bonds of the central node, one of each opposite pair, and the kernel's mass beyond them.
struct CentralRow {
    bonds: Vec<(Index, f64)>,
    cells: f64,
    far_mass: f64,
}

impl CentralRow {
    fn new(stretched: Stretched, workers: Workers) -> Result<Self> {
        let (plan, dim) = (stretched.plan, stretched.plan.grid.dim);
        let cells = (plan.extent.reach + 2.0).min([2048.0, 40.0, 12.0][dim - 1]);
        let corner = |sign: i64| from_fn(|a| if a < dim { sign * cells as i64 } else { 0 });
        let offsets =
            indices(corner(-1), corner(1).map(|c| c + 1)).filter(|&j| j > [0; 3] && squared_length(j) <= cells * cells);
        let wanted: Vec<Bond> = offsets.map(|offset| Bond { midpoint: [0; 3], offset }).collect();
        let recipe =
            Recipe { layer: Layer::none(dim), reach: plan.extent.reach, tolerance: 1e-7, ..stretched.recipe() };
        let values = Bonds::new(recipe).compute_all(&wanted, workers)?;
        let bonds: Vec<(Index, f64)> = wanted.iter().zip(values).map(|(bond, value)| (bond.offset, value.re)).collect();
        let shell: f64 =
            bonds.iter().filter(|bond| 4.0 * squared_length(bond.0) > cells * cells).map(|bond| 2.0 * bond.1).sum();
        let far_mass = if plan.extent.reach.is_finite() {
            0.0
        } else {
            shell / ((plan.model.outline.decay - dim as f64).exp2() - 1.0)
        };
        Ok(Self { bonds, cells, far_mass })
    }

    fn symbol(&self, phases: [f64; 3]) -> f64 {
        let drop = |offset: Index| laplacian([(0..3).map(|a| phases[a] * offset[a] as f64).sum(), 0.0, 0.0]);
        let seen = laplacian(phases) * self.cells * self.cells;
        self.bonds.iter().map(|&(offset, value)| value * drop(offset)).sum::<f64>()
            + self.far_mass * seen / (1.0 + seen)
    }
}
