//! The gradient by the stiffness, whose bonds reach beyond the grid.

use super::exterior::Exterior;
use crate::discretise::network::Network;
use crate::discretise::network::sensitivity::{self, ByRiders, Sensitivity};
use crate::geometry::sides::Side;
use crate::linalg::dissection::Region;
use crate::studies::session::{Call, Session};
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, add};
use crate::support::{C64, memory};

/// Over stacks of fields `u` and of their adjoint fields `v`, on the `network`'s grid.
fn summed(
    network: &Network,
    u: &[C64],
    v: &[C64],
    values: &mut [f64],
    call: Call,
) -> Result<ByRiders> {
    let length = network.scene.field_length();
    let mut sensitivity = Sensitivity::new(network)?;
    for (u, v) in u.chunks(length).zip(v.chunks(length)) {
        sensitivity.add(u, v, call.budget.workers)?;
    }
    sensitivity.write(values);
    Ok(sensitivity.by_riders)
}

impl Session {
    /// The derivatives by the inertia within thin layers, which need no field beyond the grid.
    pub(super) fn by_layers(&self, [u, v]: [&[C64]; 2], call: Call) -> Result<ByRiders> {
        let scene = &self.plan.scene;
        if !scene.is_local || !scene.bonds.vary_by_node() {
            return Ok(ByRiders::new());
        }
        let network = self.network("a gradient by the medium", call)?;
        summed(
            &network,
            u,
            v,
            &mut memory::zeros(scene.grid.shape.len())?,
            call,
        )
    }

    /// Nodes near an open or a continued side are held if there are no weights `w` on the fields, as
    /// for far fields, or if those hold an incident wave that is known only on the grid. Such calls
    /// refuse a stiffness there.
    pub(super) fn by_stiffness(
        &self,
        [u, v]: [&[C64]; 2],
        w: Option<&[C64]>,
        values: &mut [f64],
        call: Call,
    ) -> Result<ByRiders> {
        let scene = &self.plan.scene;
        let (sides, grid) = (scene.body.sides, Region::whole(scene.grid.shape));
        let up_to_sides = match w.filter(|_| sides.exits().next().is_some()) {
            Some(w) => self.up_to_sides([u, v], w, values, call)?,
            None => None,
        };
        let is_whole = up_to_sides.is_some();
        let mut by_riders = match up_to_sides {
            Some(by_riders) => by_riders,
            None => summed(
                &*self.network("a gradient by the stiffness", call)?,
                u,
                v,
                values,
                call,
            )?,
        };
        let cells = sensitivity::reach(scene);
        let free = sides.exits().fold(grid, |region, face| match is_whole {
            // That value goes on for ever, so it belongs to the lead.
            true => face.grown(region, -i64::from(sides.at(face) == Side::Continued)),
            false => face.grown(region, -cells),
        });
        ensure!(
            is_whole || free.overlap(grid).is_some(),
            Refused,
            "every node is within {cells} cells of an open or a continued side, so its bonds reach \
             where the incident wave is unknown: enlarge the grid"
        );
        let held = values
            .iter_mut()
            .zip(grid.nodes())
            .filter(|&(_, node)| !free.contains(node));
        held.for_each(|(value, _)| *value = 0.0);
        let is_held = |node: Index| {
            sides.exits().any(|face| {
                (node[face.axis] - face.of(free).low[face.axis]) * face.end.outwards() > 0
            })
        };
        by_riders.retain(|&(node, ..), _| !is_held(node));
        Ok(by_riders)
    }

    /// An outgoing `field` on the padded grid, whose `source` may be known.
    fn carried_outside(
        &self,
        field: &[C64],
        source: Option<&[C64]>,
        exterior: &mut Exterior,
        call: Call,
    ) -> Result<Vec<C64>> {
        let mut padded = exterior.with_zeros(field)?;
        let is_done = match source.filter(|_| self.check_radiates().is_ok()) {
            Some(f) => exterior.add_radiated(
                &self.plan,
                &mut padded,
                &self.with_forces(self.induced(field, call)?, memory::copy(f)?),
                call,
            )?,
            None => false,
        };
        if !is_done {
            exterior.add_outgoing(&mut padded, call)?;
        }
        Ok(padded)
    }

    /// Fills the `values` of all nodes and returns the rest, unless some field cannot be known beyond
    /// the grid.
    fn up_to_sides(
        &self,
        [u, v]: [&[C64]; 2],
        w: &[C64],
        values: &mut [f64],
        call: Call,
    ) -> Result<Option<ByRiders>> {
        let scene = &self.plan.scene;
        let length = scene.field_length();
        let mut exterior = Exterior::new(self, false, call)?;
        let mut modes = None;
        let mut fields = Vec::new();
        for field in u.chunks(length) {
            let source = exterior.inner_source(&exterior.with_zeros(field)?, call)?;
            if source.is_none() && modes.is_none() {
                modes = Some(exterior.incoming_modes(call)?);
            }
            let modes = modes.as_deref().filter(|_| source.is_none());
            if modes.is_some_and(<[_]>::is_empty) {
                return Ok(None);
            }
            let mut padded = self.carried_outside(field, source.as_deref(), &mut exterior, call)?;
            if let Some(modes) = modes
                && !exterior.add_incoming(&mut padded, modes, call)?
            {
                return Ok(None);
            }
            memory::reserve(&mut fields, padded.len())?;
            fields.append(&mut padded);
        }
        let reversed = scene.body.sides.has_bloch_phase();
        let mut reversed = reversed
            .then(|| Exterior::new(self, true, call))
            .transpose()?;
        let mut adjoints = memory::with_capacity(fields.len())?;
        for (field, w) in v.chunks(length).zip(w.chunks(length)) {
            let exterior = reversed.as_mut().unwrap_or(&mut exterior);
            adjoints.extend(self.carried_outside(field, Some(w), exterior, call)?);
        }
        let mut padded = memory::zeros(exterior.padded.shape().len())?;
        let by_riders = summed(&exterior.network, &fields, &adjoints, &mut padded, call)?;
        exterior
            .padded
            .copy(&padded, Region::whole(scene.grid.shape), values);
        let moved = by_riders
            .into_iter()
            .map(|((node, property, material), sum)| {
                ((add(node, exterior.padded.low), property, material), sum)
            });
        Ok(Some(moved.collect()))
    }
}
