//! Waves that come in through a side, and the power that a field carries.

use super::job::Drive;
use super::session::{Call, Session};
use crate::geometry::sides::{End, Face, Side};
use crate::methods::structure::Structure;
use crate::methods::structure::outflow::{GuideMode, Incoming, Inlet, Outflow};
use crate::operator::network::Network;
use crate::physics::dispersion::branch::Branch;
use crate::policy::refusals;
use crate::support::error::{Result, ensure, error};
use crate::support::shape::Index;
use crate::support::{C64, memory};
use std::f64::consts::PI;
use std::sync::Arc;

/// A plane this many cells before a node is taken as rounded from it.
const ON_NODE: f64 = 1e-9;

impl Session {
    /// The method, if a wave can come in through this `face`.
    fn guided(&self, face: Face) -> Result<&Structure> {
        let side = self.plan.scene.body.sides.at(face);
        ensure!(
            side.is_unbounded(),
            Refused,
            "{face} is {}, so no wave comes in through it: make it open or continued",
            side.name()
        );
        self.plan.method.structure().ok_or_else(|| {
            error!(
                Refused,
                "every side is open, so nothing guides a wave in: set the sides, or use plane_wave \
                 and solve_scattered"
            )
        })
    }

    /// Those that can come in through a `face`, the shortest first.
    pub fn modes(&self, face: Face, call: Call) -> Result<Vec<GuideMode>> {
        self.guided(face)?.modes(face, call.budget)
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
        self.guided(inlet.face)?;
        let zeros = memory::zeros(total.len())?;
        self.solve(self.on_grid(&zeros, Drive::Wave(inlet)), total, call)
    }

    pub fn last_outflow(&self) -> Result<&Outflow> {
        self.outflow().ok_or_else(|| {
            error!(
                Incomplete,
                "no wave has been sent in since the last change or solve: call solve_incoming or \
                 solve_mode first"
            )
        })
    }

    /// The bonds of every node, for a `purpose` that needs them whatever the method.
    pub fn network(&self, purpose: &str, call: Call) -> Result<Arc<Network>> {
        let scene = &self.plan.scene;
        if let Some(structure) = self.plan.method.structure() {
            return structure.network(call.budget);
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
