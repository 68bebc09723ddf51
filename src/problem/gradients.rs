//! Derivatives by the medium and the stiffness.

use super::Problem;
use crate::model::MediumSetting;
use crate::model::material::Property;
use crate::model::mixture::Mixture;
use crate::studies::gradient::Gradient;
use crate::studies::gradient::materials::MakeUp;
use crate::studies::session::Session;
use crate::support::C64;
use crate::support::error::{Result, ensure, error, finite_field, length};
use crate::support::memory;
use std::sync::Arc;

impl Problem {
    /// For a real `J` with `dJ = Re sum(w du)` over the total fields `u` of some sources, finds the
    /// `gradient` in `dJ = Re sum(by_medium dm) + sum(by_stiffness de)`. It takes one solve for
    /// each source.
    ///
    /// What lies beyond the grid is held fixed, with the sources and the incident waves. So
    /// both are 0 on a continued side, and in a void. For an incident wave that is no mode,
    /// `by_stiffness` is 0 within the bonds' reach of an open or a continued side.
    pub fn gradient(&mut self, u: &[C64], w: &[C64], gradient: Gradient) -> Result<()> {
        self.check_gradient(u, &gradient)?;
        length("w", w.len(), u.len())?;
        finite_field("w", w)?;
        let mut reversed = self.reversed()?;
        let mut without_modes = self.other_session(false)?;
        let make_up = self.make_up()?;
        self.by_materials = self.call(|session, call| {
            let session = without_modes.as_mut().unwrap_or(session);
            let v = reversed.as_mut().unwrap_or(session).adjoint(w, call)?;
            session.gradient([u, &v], Some(w), &make_up, gradient, call)
        })?;
        Ok(())
    }

    /// The [`gradient`](Self::gradient) for `dJ = Re sum(w dF)`, over the
    /// [far fields](Self::far_field) of `u` along some `directions`.
    pub fn far_field_gradient(
        &mut self,
        u: &[C64],
        directions: &[f64],
        w: &[C64],
        gradient: Gradient,
    ) -> Result<()> {
        let sources = self.check_gradient(u, &gradient)?;
        let directions = self.unit_vectors(directions)?;
        ensure!(
            !directions.is_empty(),
            InvalidArgument,
            "there are 0 directions: give at least one"
        );
        length("w", w.len(), sources * directions.len() * self.components())?;
        finite_field("w", w)?;
        let make_up = self.make_up()?;
        self.by_materials = self.call(|session, call| {
            let v = session.adjoint_of_far_fields(&directions, w, sources, call)?;
            session.gradient([u, &v], None, &make_up, gradient, call)
        })?;
        Ok(())
    }

    /// Turns the `by_medium` of a gradient into `by_parts`, the derivative by each value in the `m`
    /// of the mixture that was set with these `shares`.
    pub fn mixture_gradient(
        &mut self,
        m: &[C64],
        shares: Option<&[f64]>,
        by_medium: &[C64],
        by_parts: &mut [C64],
    ) -> Result<()> {
        let nodes = self.settings.grid()?.shape.len();
        length("by_medium", by_medium.len(), nodes)?;
        length("by_parts", by_parts.len(), m.len())?;
        finite_field("by_medium", by_medium)?;
        let mixture = Mixture::new(m, shares, nodes)?;
        ensure!(
            self.mixture()?.as_deref() == Some(&mixture),
            InvalidArgument,
            "m and the shares are not those of the medium: pass what set_medium_mixture got"
        );
        let scene = self.plan()?.scene.clone();
        mixture.slopes_by_parts(m, shares, scene.averaging(), by_parts);
        let factors = by_medium.iter().cycle();
        by_parts
            .iter_mut()
            .zip(factors)
            .for_each(|(value, factor)| *value *= factor);
        Ok(())
    }

    /// The last gradient's derivatives by one property of each of some `materials`. For an image or a
    /// function that is the derivative by a number that is added to it.
    pub fn material_gradient(&self, property: Property, materials: &[i32]) -> Result<Vec<C64>> {
        let table = &self.settings.model.materials;
        materials
            .iter()
            .try_for_each(|&material| table.check(material))?;
        let sums = self.by_materials.get(&property).ok_or_else(|| {
            error!(
                Incomplete,
                "no gradient by {property} has been taken since the last change: ask gradient or \
                 far_field_gradient for that by the medium or the stiffness"
            )
        })?;
        memory::collect(
            materials
                .iter()
                .map(|material| sums.get(material).copied().unwrap_or_default()),
        )
    }

    fn make_up(&self) -> Result<MakeUp> {
        let of = |property| {
            self.with_budget(|budget| {
                self.nodal
                    .composition(property, &self.settings.model, budget)
            })
        };
        Ok(MakeUp {
            media: of(Property::Medium)?,
            stiffnesses: of(Property::Stiffness)?,
            mixture: self.mixture()?,
        })
    }

    fn mixture(&self) -> Result<Option<Arc<Mixture>>> {
        Ok(match self.material()?.medium {
            MediumSetting::Mixture(mixture) => Some(mixture),
            _ => None,
        })
    }

    /// Returns the number of sources.
    fn check_gradient(&mut self, u: &[C64], gradient: &Gradient) -> Result<usize> {
        self.by_materials.clear();
        let each = self.stack_of("u", u)?;
        let nodes = self.settings.grid()?.shape.len();
        length(
            "by_medium",
            gradient
                .by_medium
                .as_ref()
                .map_or(nodes, |values| values.len()),
            nodes,
        )?;
        length(
            "by_stiffness",
            gradient
                .by_stiffness
                .as_ref()
                .map_or(nodes, |values| values.len()),
            nodes,
        )?;
        self.session()?.check_gradient(gradient)?;
        Ok(u.len() / each)
    }

    /// The session of the opposite Bloch wavevector, whose matrix is the transpose, if it differs.
    fn reversed(&self) -> Result<Option<Session>> {
        let mut settings = self.settings.clone();
        let sides = &mut settings.model.sides;
        sides.bloch = sides.bloch.map(|q| -q);
        sides
            .has_bloch_phase()
            .then(|| self.session_under(&settings))
            .transpose()
    }
}
