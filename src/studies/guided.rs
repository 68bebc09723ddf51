//! Waves that come in through a side, and the power that a field carries.

use super::job::Drive;
use super::session::{Call, Session};
use crate::discretise::network::Network;
use crate::discretise::springs::Springs;
use crate::discretise::springs::slowness::root_along;
use crate::dispersion::branch::Branch;
use crate::geometry::grid::norm;
use crate::geometry::sides::{End, Face, Side};
use crate::linalg::dissection::Region;
use crate::methods::Leads;
use crate::methods::green::lattice::rings::SpringLattice;
use crate::methods::green::structure::Structure;
use crate::methods::green::structure::outflow::{GuideMode, Incoming, Inlet, Outflow};
use crate::policy::plan::Plan;
use crate::policy::refusals;
use crate::support::error::{Result, ensure, error};
use crate::support::shape::Index;
use crate::support::{C64, memory};
use std::f64::consts::PI;
use std::sync::Arc;

/// A plane this many cells before a node is taken as rounded from it.
const ON_NODE: f64 = 1e-9;

/// The direction of a plane wave that comes in.
#[derive(Clone, Copy)]
pub struct Slant {
    pub end: End,
    pub branch: Branch,
    /// Along the periodic axes, the components of the unit vector along which its crests move.
    pub sines: [f64; 3],
}

impl Session {
    /// The method's leads, if a wave can come in through this `face`.
    fn guided(&self, face: Face) -> Result<&dyn Leads> {
        let side = self.plan.scene.body.sides.at(face);
        ensure!(
            side.is_unbounded(),
            Refused,
            "{face} is {}, so no wave comes in through it: make it open or continued",
            side.name()
        );
        self.plan.method.leads().ok_or_else(|| {
            error!(
                Refused,
                "every side is open, so nothing guides a wave in: set the sides, or use plane_wave \
                 and solve_scattered"
            )
        })
    }

    /// The modes that can come in through a `face`, the shortest first.
    pub fn modes(&self, face: Face, call: Call) -> Result<Vec<GuideMode>> {
        match self.is_open_line() {
            true => Ok(vec![self.mode_of_line(call)?]),
            false => self.guided(face)?.modes(
                face,
                call.options.slack_of_modes(&self.plan.scene.body.sides),
                call.budget,
            ),
        }
    }

    /// The Bloch wavevector that gives a wave its `slant`, in the medium that it comes from.
    pub fn bloch_of(&self, slant: Slant, call: Call) -> Result<[f64; 3]> {
        let scene = &self.plan.scene;
        let face = self.plane_inlet(slant.end, slant.branch)?.face;
        let mut beyond = face.of(Region::whole(scene.grid.shape)).low;
        beyond[face.axis] += face.end.outwards();
        let ratio = scene.medium.at(beyond) / scene.body.site(beyond).stiffness;
        let none = || {
            error!(
                Refused,
                "no wave with this k can travel in the medium beyond {face}: change k, or send the \
                 wave in from the other side"
            )
        };
        let level = Some(scene.level() * ratio).filter(|level| level.re > 0.0 && level.is_finite());
        let level = level.ok_or_else(none)?;
        let wavenumber = match scene.carried.branches().get(slant.branch as usize) {
            Some(waves) => {
                let travelling = &waves.clone().at(level.sqrt())?.dispersion.travelling;
                travelling.first().ok_or_else(none)?.wavenumber.re
            }
            None => {
                let mut direction = slant.sines;
                direction[face.axis] =
                    -face.end.outwards() as f64 * (1.0 - norm(direction).powi(2)).sqrt();
                let springs = self.springs(call)?;
                let guess = scene.typical_phase() * ratio.re.sqrt();
                root_along(&springs, direction, level.re, guess)? / scene.grid.h
            }
        };
        Ok(slant.sines.map(|sine| sine * wavenumber))
    }

    /// The way in for the plane wave of a `branch` at one `end` of the only open axis.
    pub fn plane_inlet(&self, end: End, branch: Branch) -> Result<Inlet> {
        let grid = &self.plan.scene.grid;
        let sides = &self.plan.scene.body.sides;
        let others: Vec<usize> = (0..sides.dim)
            .filter(|&axis| !sides.is_periodic(axis))
            .collect();
        let &[axis] = &others[..] else {
            return Err(error!(
                Refused,
                "a plane wave needs one axis that is open or continued, and all others periodic, \
                 but {} are not periodic: set the sides, or use solve_mode for a guide",
                others.len()
            ));
        };
        for axis in (0..sides.dim).filter(|&axis| sides.is_periodic(axis)) {
            ensure!(
                (sides.bloch[axis] * grid.h).abs() < PI,
                Refused,
                "no wave with the Bloch wavevector {:?} can travel on this grid, which resolves \
                 less than {:.3e} along an axis: shorten it",
                &sides.bloch[..sides.dim],
                PI / grid.h
            );
        }
        Ok(Inlet {
            face: Face { axis, end },
            wave: Incoming::Plane(branch),
        })
    }

    /// The `total` field of a wave of unit amplitude.
    pub fn send_in(&mut self, inlet: Inlet, total: &mut [C64], call: Call) -> Result<()> {
        if self.is_open_line() {
            return self.send_along_line(inlet, total, call);
        }
        self.guided(inlet.face)?;
        let zeros = memory::zeros(total.len())?;
        self.solve(self.on_grid(&zeros, Drive::Wave(inlet)), total, call)
    }

    pub fn last_outflow(&self) -> Result<&dyn Outflow> {
        self.outflow().ok_or_else(|| {
            error!(
                Incomplete,
                "no wave has been sent in since the last change or solve: call solve_incoming or \
                 solve_mode first"
            )
        })
    }

    /// The springs that the lattice method has, or would have if bonds changed.
    pub fn springs(&self, call: Call) -> Result<Arc<Springs>> {
        let Plan { scene, request, .. } = &self.plan;
        match self.plan.method.springs(call.budget)? {
            Some(springs) => Ok(springs),
            None => {
                let weights =
                    SpringLattice::new(scene.clone(), true, request).weights(call.budget)?;
                Ok(weights.springs.clone())
            }
        }
    }

    /// The bonds of every node, for a `purpose` that needs them whatever the method.
    pub fn network(&self, purpose: &str, call: Call) -> Result<Arc<Network>> {
        let scene = &self.plan.scene;
        if let Some(leads) = self.plan.method.leads() {
            return leads.network(call.budget);
        }
        refusals::of_network(scene, purpose)?;
        refusals::of_lattice(scene)?;
        Structure::new(scene, &self.plan.request).network(call.budget)
    }

    /// What the field `u` carries towards the upper end of an `axis`, through the plane at a
    /// `position` on it.
    pub fn power_through(&self, u: &[C64], axis: usize, position: f64, call: Call) -> Result<f64> {
        let scene = &self.plan.scene;
        let grid = &scene.grid;
        let mut point = grid.lower;
        point[axis] = position;
        let beyond = |face: Face| f64::from(scene.body.sides.at(face) != Side::Open);
        let cells = grid.locate_within(&point[..grid.dim], beyond, "the plane's position")?;
        let plane = ((cells[axis] - ON_NODE).ceil() as i64).clamp(0, grid.shape.end()[axis]);
        let network = self.network("the power through a plane", call)?;
        let span = network.span(axis);
        let room = [plane, grid.shape.end()[axis] - plane];
        let is_clear = |end: End| {
            room[end as usize] >= span || !scene.body.sides.at(Face { axis, end }).is_unbounded()
        };
        ensure!(
            End::BOTH.into_iter().all(is_clear),
            InvalidArgument,
            "bonds across the plane at {position:?} lead out of the grid: keep it {:.3e} from an \
             open or a continued side",
            span as f64 * grid.h
        );
        let is_near =
            |node: Index| scene.body.sides.is_periodic(axis) || (node[axis] - plane).abs() <= span;
        let field = network.completed(u, is_near, call.budget.workers)?;
        let power =
            network.power(&field, network.closed_part(), axis, plane) * scene.unit_stiffness;
        ensure!(
            power.is_finite(),
            Refused,
            "the power overflows: scale the field down"
        );
        Ok(power)
    }
}
