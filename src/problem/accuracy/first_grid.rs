//! The first grid of a refinement, from a look at the body on trial grids.

use super::{Demand, Problem};
use crate::estimate::jumps::count_jumps;
use crate::estimate::roughness::Roughness;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Side;
use crate::model::function::Function;
use crate::model::material::Property;
use crate::model::source::Source;
use crate::policy::grids::spacing::spacing_for_bump;
use crate::policy::grids::{Features, Window};
use crate::studies::spectrum::frequency_loop::just_above;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::shape::Shape;
use crate::support::{C64, ONE, memory};

/// The most grids that are looked at.
const TRIALS: usize = 5;
/// A function is looked at on about so many nodes, if its grid has fewer.
const SURVEYED_NODES: f64 = 20_000.0;
/// A first grid has so many cells across a body that a function's jumps bound.
const CELLS_ACROSS_STEP: f64 = 3.0;

/// What a trial grid shows.
struct Survey {
    /// The largest `m` over the stiffness.
    ratio: f64,
    /// The spacing that resolves the narrowest bump or step of any function, and whether one jumps.
    for_functions: f64,
    has_steps: bool,
}

/// A `grid` whose cells are divided, for a closer look within its own nodes.
fn subdivided(grid: Grid) -> Grid {
    let parts = (SURVEYED_NODES / grid.shape.len() as f64)
        .powf(1.0 / grid.dim as f64)
        .max(1.0) as usize;
    Grid {
        shape: Shape(grid.shape.0.map(|nodes| (nodes - 1) * parts + 1)),
        h: grid.h / parts as f64,
        ..grid
    }
}

impl Problem {
    /// A property at each node, or nothing if it is 1 everywhere.
    fn on_nodes(&mut self, property: Property) -> Result<Vec<C64>> {
        let is_set = self.settings.model.has(property);
        let mut values = memory::zeros(self.grid()?.shape.len() * usize::from(is_set))?;
        self.property(property, &mut values).map(|()| values)
    }

    /// That of the shortest wave in a medium whose `m` over its stiffness is at most this `ratio`.
    fn shortest_wavenumber(&self, k: f64, ratio: f64) -> Result<f64> {
        let (kernel, level) = (self.kernel()?, k * ratio.sqrt());
        let of = |k: f64| {
            let carried = kernel.waves(just_above(k), self.settings.moduli).ok()?;
            let roots = carried
                .branches()
                .iter()
                .flat_map(|waves| &waves.dispersion.travelling);
            roots.map(|root| root.wavenumber.re).reduce(f64::max)
        };
        // Where no wave travels, the field varies no faster than over the kernel's reach.
        let reach = kernel.prepared()?.reach();
        let without_wave = if reach.is_finite() {
            level.min(5.0 / reach)
        } else {
            level
        };
        Ok(of(level)
            .unwrap_or(without_wave)
            .max(of(k * ratio.min(1.0).sqrt()).unwrap_or(0.0)))
    }

    fn survey_function(&self, function: &Function, survey: &mut Survey) -> Result<()> {
        let grid = subdivided(self.grid()?);
        let samples = function.on(&grid)?;
        let jumps = count_jumps(&samples, grid.shape).into_iter();
        if let Some(fewest) = jumps.filter(|&count| count > 0).min() {
            survey.has_steps = true;
            if grid.dim > 1 {
                // Each line through a body has two jumps.
                let cells = (0.5 * fewest as f64).powf(1.0 / (grid.dim - 1) as f64);
                survey.for_functions = survey.for_functions.min(cells * grid.h / CELLS_ACROSS_STEP);
            }
            return Ok(());
        }
        let of = |budget: Budget| Roughness::of(grid.dim, grid.shape, &samples, budget.workers);
        let roughness = self.with_budget(of)?;
        if roughness.is_sampled() {
            let h = spacing_for_bump(grid.h / roughness.b, self.settings.options.aim());
            survey.for_functions = survey.for_functions.min(h);
        }
        Ok(())
    }

    fn survey(&mut self, demand: Demand) -> Result<Survey> {
        let [medium, stiffness] = [Property::Medium, Property::Stiffness].map(|p| self.on_nodes(p));
        let (medium, stiffness) = (medium?, stiffness?);
        let at = |values: &[C64], place: usize| values.get(place).copied().unwrap_or(ONE);
        let ratios = (0..medium.len().max(stiffness.len()).max(1))
            .map(|place| at(&medium, place).norm() / at(&stiffness, place).re)
            .filter(|ratio| ratio.is_finite());
        let is_open = self.settings.model.sides.any(Side::Open);
        let ratio = ratios.fold(f64::from(is_open), f64::max);
        let model = &self.settings.model;
        let sources = model.sources.iter().filter(|_| demand.has_sources);
        let of_sources = sources.filter_map(Source::function);
        let mut survey = Survey {
            ratio,
            for_functions: f64::INFINITY,
            has_steps: false,
        };
        for function in of_sources.chain(model.materials.functions()) {
            self.survey_function(function, &mut survey)?;
        }
        Ok(survey)
    }

    /// The body's features, with what its functions add to them, and the window of its first grid.
    pub(super) fn first_window(&mut self, demand: Demand) -> Result<(Features, Window)> {
        let mut features = self.features(demand)?;
        let k = demand
            .k
            .map_or_else(|| self.settings.k().map(C64::norm), Ok)?;
        let options = self.settings.options;
        let mut window = Window::around(features.spacing_for_sizes());
        for trial in 1..=TRIALS {
            let grid = features.grid(window)?;
            let limit = features.work_limit(&grid, self.components(), &options);
            ensure!(
                grid.h >= limit.finest,
                Refused,
                "the body and its waves need an h of {:.3e} or less, at which {}: make the problem \
                 smaller, or set h",
                grid.h,
                limit.reason
            );
            self.move_to(grid)?;
            let Survey {
                ratio,
                for_functions,
                has_steps,
            } = self.survey(demand)?;
            if has_steps {
                features = features.with_steps();
            }
            let wavenumber = self.shortest_wavenumber(k, ratio)?;
            let wanted = features
                .first(wavenumber, options.aim())
                .at_most(for_functions);
            if wanted.coarsest >= grid.h || trial == TRIALS {
                break;
            }
            window = wanted;
        }
        Ok((features, window))
    }
}
