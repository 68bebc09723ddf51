//! Sources and receivers between the nodes.

use super::Problem;
use super::scattering::groups_of;
use crate::model::function::Function;
use crate::model::source::{Source, SourceKind, check_components};
use crate::policy::settings::Settings;
use crate::studies::points::{Points, WIDEST};
use crate::studies::sources;
use crate::support::error::{Result, ensure, finite, length};
use crate::support::memory;
use crate::support::workers::Team;
use crate::support::{C64, ZERO};
use std::sync::Arc;

impl Problem {
    pub(super) fn points(&self) -> Result<Points> {
        self.points_for(&self.settings)
    }

    fn points_for(&self, settings: &Settings) -> Result<Points> {
        let mut body = settings
            .may_use_lattice()
            .then(|| self.body())
            .transpose()?;
        if let Some(body) = body
            .as_mut()
            .filter(|body| body.has_uneven_volumes() && settings.chosen_method().is_none())
        {
            // Without a kernel or a k, the automatic method is taken to be the lattice method.
            body.has_volumes = match &self.session {
                Some(session) => session.plan.is_on_lattice(),
                None => {
                    (self.session_under(settings).ok()).is_none_or(|new| new.plan.is_on_lattice())
                }
            };
        }
        Ok(Points {
            grid: settings.grid()?,
            body,
            widest: WIDEST,
        })
    }

    /// For receivers at these `positions`, which are checked at once.
    pub(super) fn receivers(&self, settings: &Settings, positions: &[f64]) -> Result<Points> {
        let points = self.points_for(settings)?;
        groups_of("the positions", positions.len(), self.dim())?;
        positions
            .chunks(self.dim())
            .try_for_each(|position| points.locate(position).map(drop))?;
        Ok(points)
    }

    /// Overwrites `f` with a source of unit strength at `position`. It is spread over its cell's
    /// corners, or with the lattice or the automatic method over up to 16 nodes along each axis.
    pub fn point_source(&mut self, position: &[f64], f: &mut [C64]) -> Result<()> {
        ensure!(
            self.settings.moduli.is_none(),
            Refused,
            "the source of a solid has a direction: use point_force"
        );
        self.spread(position, &[1.0], f)
    }

    /// Overwrites `f` with a solid's point source, which is a `force` with `dim` components.
    pub fn point_force(&mut self, position: &[f64], force: &[f64], f: &mut [C64]) -> Result<()> {
        self.check_solid("forces")?;
        length("the force", force.len(), self.dim())?;
        finite("the force", force)?;
        self.spread(position, force, f)
    }

    /// With one of the `strengths` for each component.
    fn spread(&mut self, position: &[f64], strengths: &[f64], f: &mut [C64]) -> Result<()> {
        let points = self.points()?;
        length("the position", position.len(), self.dim())?;
        self.check_field("f", f.len())?;
        points.locate(position)?;
        f.fill(ZERO);
        let amplitudes: Vec<C64> = strengths.iter().map(C64::from).collect();
        sources::add_point(&points, position, &amplitudes, f)
    }

    /// Adds a source to those that [`source`](Self::source) sums. Its integral is the `amplitudes`,
    /// one for each component of the field.
    pub fn add_source(
        &mut self,
        kind: SourceKind,
        parameters: &[f64],
        amplitudes: &[C64],
    ) -> Result<()> {
        self.push_source(Source::new(self.dim(), kind, parameters, amplitudes)?)
    }

    /// Adds a source that is a function of position.
    pub fn add_source_function(&mut self, function: Function) -> Result<()> {
        check_components(self.dim(), function.components)?;
        self.push_source(Source::Function(Arc::new(function)))
    }

    fn push_source(&mut self, source: Source) -> Result<()> {
        let sources = Arc::make_mut(&mut self.settings.model.sources);
        memory::reserve(sources, 1).map(|()| sources.push(source))
    }

    /// Removes all sources.
    pub fn clear_sources(&mut self) {
        self.settings.model.sources = Arc::default();
    }

    /// Overwrites `f` with the sum of the problem's sources on the grid.
    pub fn source(&self, f: &mut [C64]) -> Result<()> {
        let given = &self.settings.model.sources;
        ensure!(
            !given.is_empty(),
            Incomplete,
            "the problem has no source: call add_source first"
        );
        self.check_field("f", f.len())?;
        f.fill(ZERO);
        self.add_up(given, f)
    }

    /// Adds the `given` sources to `f`.
    pub(super) fn add_up(&self, given: &[Source], f: &mut [C64]) -> Result<()> {
        let (points, body) = (self.points()?, self.body()?);
        self.with_budget(|budget| sources::add_all(given, &points, &body, f, budget.workers))
    }

    /// A field on the grid at any `positions` within it, with the weights of `point_source`. A
    /// solid has `dim` values for each position. Several fields may follow each other, as their values
    /// then do.
    pub fn interpolate(&mut self, field: &[C64], positions: &[f64]) -> Result<Vec<C64>> {
        let points = self.points()?;
        let grid = points.grid;
        let count = (field.len() / self.settings.field_length()?).max(1);
        length(
            "the field",
            field.len(),
            count * self.settings.field_length()?,
        )?;
        groups_of("the positions", positions.len(), grid.dim)?;
        // The corners of a cell are too quick for threads or for progress.
        let team = match points.body {
            Some(_) => self.team(self.progress.as_deref())?,
            None => Team::new(1, None),
        };
        points.read_stack(field, count, positions, team.workers())
    }
}
