//! The gradient by the stiffness, whose bonds reach beyond the grid.

use super::exterior::Exterior;
use crate::drivers::session::{Call, Session};
use crate::geometry::sides::Side;
use crate::linalg::dissection::Region;
use crate::operator::network::Network;
use crate::operator::network::sensitivity::{self, Sensitivity};
use crate::support::error::{Result, ensure};
use crate::support::{C64, memory};

/// Over stacks of fields `u` and of their adjoint fields `v`, on the `network`'s grid.
fn summed(network: &Network, u: &[C64], v: &[C64], values: &mut [f64], call: Call) -> Result<()> {
    let length = network.scene.field_length();
    let mut sensitivity = Sensitivity::new(network)?;
    for (u, v) in u.chunks(length).zip(v.chunks(length)) {
        sensitivity.add(u, v, call.budget.workers)?;
    }
    sensitivity.write(values);
    Ok(())
}

impl Session {
    /// Nodes near an open or a continued side are held if the fields are `of_far_fields`, or hold an
    /// incident wave that is known only on the grid. Those calls refuse a stiffness there.
    pub(super) fn by_stiffness(
        &self,
        [u, v]: [&[C64]; 2],
        of_far_fields: bool,
        values: &mut [f64],
        call: Call,
    ) -> Result<()> {
        let scene = &self.plan.scene;
        let (sides, grid) = (scene.body.sides, Region::whole(scene.grid.shape));
        let has_exits = sides.exits().next().is_some();
        let is_whole = has_exits && !of_far_fields && self.up_to_sides([u, v], values, call)?;
        if !is_whole {
            summed(
                &*self.network("a gradient by the stiffness", call)?,
                u,
                v,
                values,
                call,
            )?;
        }
        let cells = sensitivity::reach(scene);
        let free = sides.exits().fold(grid, |own, face| match is_whole {
            // That value goes on for ever, so it belongs to the lead.
            true => face.grown(own, -i64::from(sides.at(face) == Side::Continued)),
            false => face.grown(own, -cells),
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
        Ok(())
    }

    /// Fills the `values` of all nodes and returns true, unless some field cannot be known beyond
    /// the grid.
    fn up_to_sides(&self, [u, v]: [&[C64]; 2], values: &mut [f64], call: Call) -> Result<bool> {
        let scene = &self.plan.scene;
        let mut exterior = Exterior::new(self, false, call)?;
        let length = exterior.network.scene.field_length();
        let mut u = exterior.with_zeros(u)?;
        let from_afar = u
            .chunks(length)
            .map(|field| exterior.comes_from_afar(field, call));
        let from_afar = from_afar.collect::<Result<Vec<bool>>>()?;
        let modes = match from_afar.contains(&true) {
            true => exterior.incoming_modes(call)?,
            false => Vec::new(),
        };
        if from_afar.contains(&true) && modes.is_empty() {
            return Ok(false);
        }
        exterior.add_outgoing(&mut u, call)?;
        for (field, _) in u.chunks_mut(length).zip(from_afar).filter(|&(_, own)| own) {
            if !exterior.add_incoming(field, &modes, call)? {
                return Ok(false);
            }
        }
        let mut v = exterior.with_zeros(v)?;
        match scene.body.sides.has_bloch_phase() {
            true => Exterior::new(self, true, call)?.add_outgoing(&mut v, call)?,
            false => exterior.add_outgoing(&mut v, call)?,
        }
        let mut padded = memory::zeros(exterior.padded.shape().len())?;
        summed(&exterior.network, &u, &v, &mut padded, call)?;
        exterior
            .padded
            .copy(&padded, Region::whole(scene.grid.shape), values);
        Ok(true)
    }
}
