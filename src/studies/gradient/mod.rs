//! The derivative of a function of the fields by the medium and the stiffness.
//!
//! With `A u = f` and `dJ = Re sum w du`, the *adjoint* field `v` solves `A^T v = w`, and then
//! `dJ = -Re v^T dA u` for any change of the body.

mod exterior;
pub mod materials;
mod stiffness;

use super::far_field::add_reversed;
use super::job::{Drive, Role};
use super::session::{Call, Session};
use crate::geometry::sides::Side;
use crate::linalg::vectors::{add_multiple, blockwise};
use crate::model::material::Property;
use crate::policy::refusals;
use crate::support::error::{Result, ensure, without_answer};
use crate::support::shape::add;
use crate::support::{C64, ONE, ZERO, memory};
use materials::{ByMaterials, MakeUp};

/// Where to put the derivatives that are wanted. Each has one value for each node of the grid.
#[derive(Debug, Default)]
pub struct Gradient<'a> {
    /// By `m`, as the factor in `dJ = Re sum(by_medium dm)`.
    pub by_medium: Option<&'a mut [C64]>,
    /// By the stiffness, which needs the lattice method.
    pub by_stiffness: Option<&'a mut [f64]>,
}

impl Session {
    /// Refuses before anything is solved.
    pub fn check_gradient(&self, gradient: &Gradient) -> Result<()> {
        if gradient.by_stiffness.is_none() {
            return Ok(());
        }
        ensure!(
            self.plan.is_on_lattice(),
            Refused,
            "only the lattice method has a stiffness, and so a gradient by it: choose that method \
             (set_method), or ask for the medium's gradient alone"
        );
        refusals::of_network(&self.plan.scene, "a gradient by the stiffness")
    }

    /// The adjoint fields of the weights `w` on the fields.
    pub fn adjoint(&mut self, w: &[C64], call: Call) -> Result<Vec<C64>> {
        self.solve_adjoint(w, Drive::Forces, call)
    }

    fn solve_adjoint(&mut self, given: &[C64], drive: Drive, call: Call) -> Result<Vec<C64>> {
        let mut v = memory::zeros(given.len())?;
        let sources = self.on_grid(given, drive).with_role(Role::Adjoint);
        self.solve_aside(sources, &mut v, call)
            .map_err(without_answer)?;
        Ok(v)
    }

    /// The adjoint fields of `weights` on the far fields of so many `sources`. By reciprocity each
    /// is the total field of plane waves that come in against the `directions`.
    pub fn adjoint_of_far_fields(
        &mut self,
        directions: &[[f64; 3]],
        weights: &[C64],
        sources: usize,
        call: Call,
    ) -> Result<Vec<C64>> {
        self.check_radiates()?;
        let workers = call.budget.workers;
        let outgoing = self.outgoing(call)?;
        outgoing[0].check_rays(workers)?;
        let grid = self.plan.scene.grid;
        let length = self.plan.scene.field_length();
        let mut incident = memory::zeros(length * sources)?;
        let tasks = incident
            .chunks_mut(length)
            .zip(weights.chunks(weights.len() / sources));
        workers.for_each(tasks, |(field, weights)| {
            add_reversed(&grid, &outgoing, directions, weights, field, workers)
        })?;
        let mut v = self.solve_adjoint(&incident, Drive::Incident, call)?;
        add_multiple(&mut v, ONE, &incident);
        Ok(v)
    }

    /// From the total fields `u` and their adjoint fields `v`, for the weights `w` on the fields, or
    /// else for those on far fields. Returns the derivatives by the materials of the `make_up`.
    pub fn gradient(
        &self,
        [u, v]: [&[C64]; 2],
        w: Option<&[C64]>,
        make_up: &MakeUp,
        gradient: Gradient,
        call: Call,
    ) -> Result<ByMaterials> {
        let (scene, workers) = (&*self.plan.scene, call.budget.workers);
        let mut by_average = memory::zeros(scene.grid.shape.len())?;
        if gradient.by_medium.is_some() || make_up.mixture.is_some() {
            self.by_medium(u, v, &mut by_average, call)?;
        }
        let mut by_materials = ByMaterials::default();
        let mut is_finite = true;
        let mut by_stiffness = gradient.by_stiffness;
        let by_riders = match &mut by_stiffness {
            Some(values) => self.by_stiffness([u, v], w, values, call)?,
            None => self.by_layers([u, v], call)?,
        };
        if let Some(values) = by_stiffness {
            for cell in make_up.mixed_cells(scene) {
                let (place, slope) = (cell.place(), cell.slope_by_stiffness());
                // A node that is held stays so.
                values[place] += f64::from(values[place] != 0.0) * (by_average[place] * slope).re;
            }
            is_finite &= values.iter().all(|value| value.is_finite());
            by_materials.insert(
                Property::Stiffness,
                make_up.by_stiffnesses(values, workers)?,
            );
        }
        if let Some(values) = gradient.by_medium {
            by_materials.insert(
                Property::Medium,
                make_up.by_media(scene, &by_average, workers)?,
            );
            make_up.by_filling(scene, &by_average, values, workers)?;
            for (&(node, property, material), term) in &by_riders {
                let place = scene
                    .grid
                    .shape
                    .contains(node)
                    .then(|| scene.grid.shape.flat(node));
                if let Some(place) = place.filter(|&place| {
                    property == Property::Medium && material <= 0 && values[place] != ZERO
                }) {
                    values[place] += term;
                }
            }
            is_finite &= values.iter().all(|value| value.is_finite());
        }
        for ((_, property, material), term) in by_riders {
            by_materials
                .entry(property)
                .and_modify(|sums| *sums.entry(material).or_default() += term);
        }
        ensure!(
            is_finite,
            Refused,
            "the gradient overflows: scale the fields or the weights down"
        );
        Ok(by_materials)
    }

    fn by_medium(&self, u: &[C64], v: &[C64], values: &mut [C64], call: Call) -> Result<()> {
        let scene = &*self.plan.scene;
        let shape = scene.grid.shape;
        let space = self.plan.space();
        // The corners of the grid can lie in a polar layer.
        let scatterer = (space.shape() != shape)
            .then(|| self.scatterer(call))
            .transpose()?;
        let goes_on = |side: Side| {
            side == Side::Continued || side == Side::Open && call.options.medium_in_layer
        };
        blockwise(values, call.budget.workers, |values, places| {
            for (value, place) in values.iter_mut().zip(places) {
                let node = shape.node(place);
                let is_held = !scene.body.site_in_grid(place).is_live()
                    || scene.body.sides.touches(shape, node, goes_on);
                let pairs = u[place..].iter().zip(&v[place..]).step_by(shape.len());
                let sum: C64 = pairs.map(|(u, v)| u * v).sum();
                let level = match &scatterer {
                    _ if is_held => ZERO,
                    Some(scatterer) => scatterer.mass.of_unit_medium(add(node, space.origin())),
                    None => scene.given_k.powu(2) * scene.body.volume(node),
                };
                *value = level * sum;
            }
        })
    }
}
