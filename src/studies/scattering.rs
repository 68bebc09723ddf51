//! Incident waves, and what sources and scatterers radiate.

use super::far_field::Radiator;
use super::job::{Drive, Role, Sources};
use super::outgoing::{LatticeWaves, Outgoing};
use super::radiated::Emitter;
use super::session::{Call, Session};
use crate::discretise::scene::Scene;
use crate::dispersion::branch::Branch;
use crate::dispersion::waves::not_radial;
use crate::geometry::grid::Grid;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::free_space::{FreeSpace, Shortest};
use crate::support::error::{Result, ensure, error};
use crate::support::shape::Index;
use crate::support::{C64, I, ONE, ZERO, memory};

/// A plane wave whose largest value is below this has lost its digits to underflow.
const FAINTEST_WAVE: f64 = 1e-290;
/// With a potential of this many times the kernel's stiffness, rounding in the total field changes
/// what it radiates by 1e-4. The advice is a hundredth of it.
const HARDEST: f64 = 1e12;
const ADVISED_HARDNESS: f64 = 1e10;

/// A wave of the empty medium.
#[derive(Clone, Copy)]
pub struct PlaneWave {
    pub branch: Branch,
    /// A unit vector.
    pub direction: [f64; 3],
    /// Its components at the origin.
    pub amplitudes: [f64; 3],
}

impl PlaneWave {
    /// `outgoing` is the wave of its branch.
    pub fn fill(self, grid: &Grid, outgoing: &Outgoing, field: &mut [C64]) -> Result<()> {
        let Self {
            direction,
            amplitudes,
            ..
        } = self;
        let xi = outgoing.wavenumber(direction)?;
        let wave = |node: Index| {
            let distance: f64 = grid
                .point(node)
                .iter()
                .zip(direction)
                .map(|(x, d)| x * d)
                .sum();
            (I * xi * distance).exp()
        };
        let upstream = std::array::from_fn(|a| {
            if direction[a] < 0.0 {
                grid.shape.0[a] as i64 - 1
            } else {
                0
            }
        });
        let largest = wave(upstream).norm();
        ensure!(
            (FAINTEST_WAVE..f64::MAX).contains(&largest),
            InvalidArgument,
            "the plane wave is 1 at the origin and decays at the rate {:.3e}, so on the grid it is \
         out of range, with a largest value of {largest:.1e}: move the origin of the coordinates \
         onto the grid's upstream side",
            xi.im
        );
        let (first, others) = field.split_at_mut(grid.shape.len());
        first
            .iter_mut()
            .zip(grid.shape.nodes())
            .for_each(|(value, node)| *value = wave(node));
        for (component, amplitude) in others.chunks_mut(first.len()).zip(&amplitudes[1..]) {
            component
                .iter_mut()
                .zip(&*first)
                .for_each(|(value, wave)| *value = wave * amplitude);
        }
        first.iter_mut().for_each(|value| *value *= amplitudes[0]);
        Ok(())
    }
}

fn check_bounded(scene: &Scene) -> Result<()> {
    ensure!(
        !scene.medium.is_continued,
        Refused,
        "a medium that continues into the layer has no scattered field: use a source instead"
    );
    Ok(())
}

impl Session {
    pub fn solve_scattered(
        &mut self,
        incident: &[C64],
        scattered: &mut [C64],
        call: Call,
    ) -> Result<()> {
        check_bounded(&self.plan.scene)?;
        let sources = self.on_grid(incident, Drive::Incident);
        self.solve(sources, scattered, call)
    }

    /// Scatters the caller's own fields, which may be no waves at all.
    pub fn solve_scattered_checked(
        &mut self,
        incident: &[C64],
        scattered: &mut [C64],
        call: Call,
    ) -> Result<()> {
        check_bounded(&self.plan.scene)?;
        self.solver_to_build(call)?;
        self.check_incident(incident, call)?;
        self.solve_scattered(incident, scattered, call)
    }

    /// For a structure: the forces on the nodes whose field is what an `incident` one scatters.
    pub fn scattering_forces(&self, incident: &[C64], call: Call) -> Result<Option<Vec<C64>>> {
        let (scene, Some(leads)) = (&self.plan.scene, self.plan.method.leads()) else {
            return Ok(None);
        };
        let mut forces = leads.scattering_source(incident, call.budget)?;
        let factor = scene.unit_stiffness * scene.grid.cell_volume();
        forces.iter_mut().for_each(|force| *force *= factor);
        scene.dead_places().for_each(|place| forces[place] = ZERO);
        Ok(Some(forces))
    }

    pub fn on_grid<'a>(&self, values: &'a [C64], drive: Drive) -> Sources<'a> {
        let scene = &self.plan.scene;
        Sources {
            values,
            shape: scene.grid.shape,
            components: scene.components().count,
            drive,
            role: Role::Answer,
        }
    }

    /// The empty medium's wave of each branch, if it has exactly one.
    pub fn outgoing(&self, call: Call) -> Result<Vec<Outgoing>> {
        let scene = &*self.plan.scene;
        if scene.waves.is_some() {
            let branches = scene.carried.branches().iter();
            return branches
                .map(|waves| Outgoing::radial(&scene.grid, waves))
                .collect();
        }
        let springs = self.plan.method.springs(call.budget)?;
        let springs = springs.ok_or_else(|| not_radial(&scene.kernel))?;
        let analysis = self.plan.analysis(call.budget)?;
        let slowness = analysis.and_then(|analysis| analysis.slowness.clone());
        let none = || {
            error!(
                Refused,
                "this needs exactly one travelling wave, and at k = {} there is none{}",
                scene.k.re,
                if scene.is_discrete() {
                    ", or several"
                } else {
                    ""
                }
            )
        };
        Ok(vec![Outgoing::Lattice(LatticeWaves {
            springs,
            slowness: slowness.ok_or_else(none)?,
            level: scene.given_k.powu(2),
            h: scene.grid.h,
        })])
    }

    /// For the far field of the source `f`, which may be empty, and of what the `total` field
    /// induces.
    pub fn radiator(&self, f: &[C64], total: &[C64], call: Call) -> Result<Radiator> {
        let outgoing = self.outgoing(call)?;
        outgoing[0].check_rays(call.budget.workers)?;
        Radiator::new(
            self.plan.scene.grid,
            outgoing,
            self.radiating(f, total, call)?,
        )
    }

    /// The field at these `points` of the source `f`, and of what the `total` field induces.
    pub fn radiated_field(
        &self,
        f: &[C64],
        total: &[C64],
        points: &[[f64; 3]],
        call: Call,
    ) -> Result<Vec<C64>> {
        let scene = &*self.plan.scene;
        let emitter = Emitter {
            grid: scene.grid,
            source: &self.radiating(f, total, call)?,
        };
        match (&scene.waves, self.plan.is_on_lattice()) {
            (Some(_), _) => {
                let medium = FreeSpace::new(scene, Shortest::Blended);
                emitter.by_sum(&medium, points, call.budget)
            }
            (None, true) => emitter.by_growing(&self.plan, points, call.budget),
            (None, false) => Err(not_radial(&scene.kernel)),
        }
    }

    /// Refuses a body that has no far field.
    pub fn check_radiates(&self) -> Result<()> {
        let scene = &self.plan.scene;
        check_bounded(scene)?;
        ensure!(
            scene.body.sides.are_all_open(),
            Refused,
            "only a body in the empty medium has a far field, and not every side is open: use \
             outgoing_waves or power_through"
        );
        ensure!(
            scene.is_bounded(),
            Refused,
            "the stiffness, the fixed nodes, the volume correction or a solid's cracks change \
             bonds that lead out of the grid, and what those radiate is unknown: enlarge the grid"
        );
        ensure!(
            scene.hardness() <= HARDEST,
            Refused,
            "the medium's modulus reaches {:.1e}, and what it radiates is lost in the rounding of \
             the total field: use |m| <= {:.0e}, which is as hard",
            scene.statistics.contrast,
            scene.statistics.contrast * ADVISED_HARDNESS / scene.hardness()
        );
        Ok(())
    }

    /// The source in the empty medium that stands for the scatterers, given the `total` field.
    pub(super) fn induced(&self, total: &[C64], call: Call) -> Result<Vec<C64>> {
        let space = self.plan.space();
        let mut total = space.extend(total)?;
        self.plan
            .scene
            .dead_places()
            .for_each(|place| total[place] = ZERO);
        let scatterer = self.scatterer(call)?;
        space.restricted(scatterer.induced_source(&total, call.budget.workers)?)
    }

    /// Adds the `forces` on the nodes, which may be empty, to an `induced` source. They do nothing in a
    /// void or at a fixed node.
    pub(super) fn with_forces(&self, mut induced: Vec<C64>, mut forces: Vec<C64>) -> Vec<C64> {
        if !forces.is_empty() {
            self.plan
                .scene
                .dead_places()
                .for_each(|place| forces[place] = ZERO);
        }
        add_multiple(&mut induced, ONE, &forces);
        induced
    }

    /// The same for the caller's source `f`.
    pub(super) fn with_source(&self, induced: Vec<C64>, f: &[C64]) -> Result<Vec<C64>> {
        let mut forces = memory::copy(f)?;
        self.plan.scene.body.weigh(&mut forces);
        Ok(self.with_forces(induced, forces))
    }

    /// The source in the empty medium that stands for `f` and for what the `total` field induces.
    pub(super) fn radiating(&self, f: &[C64], total: &[C64], call: Call) -> Result<Vec<C64>> {
        self.check_radiates()?;
        self.with_source(self.induced(total, call)?, f)
    }
}
