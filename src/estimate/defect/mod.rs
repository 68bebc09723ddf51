//! An error estimate by defect correction: what the grid gets wrong about a scatterer, as a source.
//!
//! The computed field leaves this *defect* in the continuous equation. The field of the defect is
//! then the error, to first order, with every resonance of the scatterer in it.

mod bulk;
mod cracks;
mod interfaces;
mod surfaces;

use crate::discretise::analysis::Analysis;
use crate::discretise::scene::Scene;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use bulk::SymbolError;
use cracks::CrackDefect;
use surfaces::SurfaceDefect;

/// `k^2 m` over the stiffness at a node, which may lie outside the grid. A void counts as the empty
/// medium.
fn level_at(scene: &Scene, node: Index) -> C64 {
    let level = scene.level() * scene.medium.at(node);
    let has_stiffness = scene.bonds.stiffness.is_some();
    let stiffness = has_stiffness.then(|| scene.body.site(node).stiffness);
    level / stiffness.filter(|&e| e > 0.0).unwrap_or(1.0)
}

/// A solid is this many times stiffer in stretching than in shear, whatever its Poisson's ratio, to
/// within a third.
const STRETCHING: f64 = 3.0;

/// How one component of a field resists differences between neighbours.
#[derive(Clone, Copy)]
struct Resistance {
    /// The force for a unit difference in a scalar field, or in a solid in shear.
    rigidity: f64,
    /// The axis that the component points along, in a solid.
    direction: Option<usize>,
}

impl Resistance {
    fn along(self, axis: usize) -> f64 {
        match self.direction == Some(axis) {
            true => STRETCHING * self.rigidity,
            false => self.rigidity,
        }
    }

    /// The rigidity for a `step` within a surface across the axis `normal`. What moves across a
    /// surface only turns it, which costs nothing.
    fn within_surface(self, normal: usize, step: Index) -> f64 {
        let axis = step.iter().position(|&cells| cells != 0).unwrap_or(0);
        self.along(axis) * f64::from(self.direction != Some(normal))
    }
}

pub struct Defect {
    /// `None` for a method whose symbol is exact.
    symbol_error: Option<SymbolError>,
    cracks: CrackDefect,
    surfaces: SurfaceDefect,
    /// The method is of no fixed order for a smooth medium.
    is_spectral: bool,
    /// The kernel's symbol over that of the grid's Laplacian, near the wave.
    rigidity: f64,
}

impl Defect {
    /// There is no `analysis` for a method whose symbol is exact.
    pub fn new(
        scene: &Scene,
        analysis: Option<&Analysis>,
        is_spectral: bool,
        workers: Workers,
    ) -> Result<Self> {
        let waves = scene.waves.as_ref();
        let root = waves.and_then(|waves| waves.dispersion.travelling.first());
        let of_root = root.map(|root| {
            (scene.k * root.group_velocity / root.wavenumber).norm() / scene.grid.h.powi(2)
        });
        let width = scene.extent.widths[0];
        let softening = analysis.map_or(0.0, |analysis| analysis.softening);
        // The fitted errors of a crack with two tips hold it already.
        let of_cracks = softening * f64::from(!scene.body.sides.are_all_open());
        Ok(Self {
            surfaces: SurfaceDefect::new(scene, softening, width, workers)?,
            symbol_error: analysis.map(SymbolError::new),
            is_spectral,
            cracks: CrackDefect::new(scene, width, of_cracks, workers)?,
            rigidity: analysis
                .map(Analysis::local_scale)
                .or(of_root)
                .unwrap_or(scene.diagonal_size()),
        })
    }

    /// The defect of a field on the grid. An `incident` wave is exact in the empty medium, and is
    /// part of `total`.
    pub fn of(
        &self,
        scene: &Scene,
        total: &[C64],
        incident: Option<&[C64]>,
        workers: Workers,
    ) -> Result<Vec<C64>> {
        let mut defect = memory::zeros(total.len())?;
        let nodes = scene.grid.shape.len();
        let components = total.chunks(nodes).zip(defect.chunks_mut(nodes));
        for (component, (total, defect)) in components.enumerate() {
            if let Some(error) = &self.symbol_error {
                let incident = incident.map(|wave| &wave[component * nodes..][..nodes]);
                error.fill_defect(scene, total, incident, defect, workers)?;
            }
            let resistance = Resistance {
                rigidity: self.rigidity,
                direction: scene.solid().map(|_| component),
            };
            let is_spectral = self.is_spectral;
            interfaces::add_defect(scene, self.rigidity, is_spectral, total, defect, workers)?;
            self.surfaces
                .add_defect(&scene.body, resistance, total, defect);
            self.cracks.add_defect(scene, resistance, total, defect);
        }
        scene.dead_places().for_each(|place| defect[place] = ZERO);
        Ok(defect)
    }
}
