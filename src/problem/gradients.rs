//! Derivatives by the medium and the stiffness.

use super::{Problem, new_session};
use crate::drivers::gradient::Gradient;
use crate::drivers::session::Session;
use crate::support::C64;
use crate::support::error::{Result, ensure, finite_field, length};

impl Problem {
    /// For a real `J` with `dJ = Re sum(w du)` over the total fields `u` of some sources, finds the
    /// `gradient` in `dJ = Re sum(by_medium dm) + sum(by_stiffness de)`. It takes one solve for
    /// each source.
    ///
    /// What lies beyond the grid is held fixed, with the sources and the incident waves. So
    /// `by_medium` is 0 on a continued side, and `by_stiffness` within the bonds' reach of an open
    /// or a continued one. Both are 0 in a void.
    pub fn gradient(&mut self, u: &[C64], w: &[C64], gradient: Gradient) -> Result<()> {
        self.check_gradient(u, &gradient)?;
        length("w", w.len(), u.len())?;
        finite_field("w", w)?;
        let mut reversed = self.reversed()?;
        self.call(|session, call| {
            let v = reversed.as_mut().unwrap_or(session).adjoint(w, call)?;
            session.gradient(u, &v, gradient, call)
        })
    }

    /// The same for `dJ = Re sum(w dF)` over their [far fields](Self::far_field) along some
    /// `directions`.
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
        self.call(|session, call| {
            let v = session.adjoint_of_far_fields(&directions, w, sources, call)?;
            session.gradient(u, &v, gradient, call)
        })
    }

    /// Returns the number of sources.
    fn check_gradient(&mut self, u: &[C64], gradient: &Gradient) -> Result<usize> {
        let each = self.stack_of("u", u)?;
        let nodes = self.settings.grid()?.shape.len();
        length(
            "by_medium",
            gradient.by_medium.as_ref().map_or(nodes, |own| own.len()),
            nodes,
        )?;
        length(
            "by_stiffness",
            gradient
                .by_stiffness
                .as_ref()
                .map_or(nodes, |own| own.len()),
            nodes,
        )?;
        self.session()?.check_gradient(gradient)?;
        Ok(u.len() / each)
    }

    /// The session of the opposite Bloch wavevector, whose matrix is the transpose, if it differs.
    fn reversed(&self) -> Result<Option<Session>> {
        let mut settings = self.settings.clone();
        let sides = &mut settings.material.sides;
        sides.bloch = sides.bloch.map(|q| -q);
        sides
            .has_bloch_phase()
            .then(|| new_session(&settings, self.kernel.as_ref()))
            .transpose()
    }
}
