//! From a model's shapes and arrays to the values at the nodes, and the surfaces between them.

use super::composition::{Composition, RimPart};
use super::layers::Layers;
use super::material::sites::Sites;
use super::material::{BondSettings, GridMaterial};
use super::painting::{Painting, Strokes};
use super::surfaces::Surfaces;
use super::surfaces::geometry::Geometry;
use super::surfaces::links::SharpRatio;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Sides;
use crate::model::chosen::ChosenGrid;
use crate::model::material::Property;
use crate::model::mixture::Mixture;
use crate::model::{MediumSetting, Model};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memo::Memo;
use crate::support::workers::{Stage, Workers};
use crate::support::{C64, memory};
use std::sync::Arc;

fn medium(composition: &Composition, rim: &[RimPart], workers: Workers) -> Result<MediumSetting> {
    let mut mixture = Mixture::with_capacity(composition.layers.grid.shape.len())?;
    composition.for_each_cell(rim, workers, |_, portions| {
        mixture.add_cell(
            portions
                .iter()
                .map(|portion| (portion.value, portion.share)),
        )
    })?;
    Ok(
        match mixture.parts.is_empty() && composition.has_samples() {
            true => MediumSetting::Values(Arc::new(mixture.pure)),
            false => MediumSetting::Mixture(Arc::new(mixture)),
        },
    )
}

/// Only shapes take long enough for a stage of their own.
fn assembling<T>(
    has_shapes: bool,
    workers: Workers,
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match has_shapes {
        true => workers.stage(Stage::Assemble, work),
        false => work(),
    }
}

/// All that a value on the nodes depends on.
#[derive(PartialEq)]
struct Inputs<Revisions> {
    grid: Grid,
    chosen: Option<ChosenGrid>,
    sides: Sides,
    revisions: Revisions,
}

impl<Revisions> Inputs<Revisions> {
    fn of(model: &Model, revisions: Revisions) -> Result<Self> {
        let mut sides = model.sides;
        sides.bloch = [0.0; 3];
        Ok(Self {
            grid: model.grid()?,
            chosen: model.chosen().copied(),
            sides,
            revisions,
        })
    }
}

/// The revisions of the three properties, the cracks, and what counts as sharp.
type Changes = ([u64; 3], Option<Arc<Vec<f64>>>, Option<SharpRatio>);

/// The model on its grid, kept for as long as what it was made from stays the same.
#[derive(Default)]
pub struct NodalProperties {
    compositions: [Memo<Inputs<u64>, Composition>; 3],
    material: Memo<Inputs<Changes>, GridMaterial>,
}

impl NodalProperties {
    pub fn composition(
        &self,
        property: Property,
        model: &Model,
        budget: Budget,
    ) -> Result<Arc<Composition>> {
        let inputs = Inputs::of(model, model.materials.revisions()[property as usize])?;
        let paint = || Composition::new(&model.fitted_to_grid()?, property, budget).map(Arc::new);
        let is_painted = model.materials.set_anywhere(property);
        self.compositions[property as usize]
            .get(inputs, || assembling(is_painted, budget.workers, paint))
    }

    fn build(
        &self,
        model: &Model,
        sharp: Option<SharpRatio>,
        budget: Budget,
    ) -> Result<GridMaterial> {
        let workers = budget.workers;
        let [media, stiffnesses, flags] =
            Property::ALL.map(|property| self.composition(property, model, budget));
        let (media, stiffnesses, flags) = (media?, stiffnesses?, flags?);
        let mut arrays = model.arrays.clone();
        if stiffnesses.is_painted() {
            arrays.stiffness = Some(Arc::new(stiffnesses.at_nodes(workers, Layers::stiffness)?));
        }
        if flags.is_painted() {
            arrays.fixed = Some(Arc::new(flags.at_nodes(workers, Layers::is_fixed)?));
        }
        let mut bonds = BondSettings {
            stiffness: arrays.stiffness,
            fixed: arrays.fixed,
            cracks: model.fitted_to_grid()?.cracks,
            ..BondSettings::default()
        };
        if let Some(sharp) = sharp.filter(|_| bonds.change_any()) {
            let layers =
                [&media, &stiffnesses, &flags].map(|composition| composition.layers.clone());
            let sites = Sites::new(model.grid()?, model.sides, &bonds)?;
            let geometry = Geometry::new(layers, sites, bonds.crack_vertices(), sharp)?;
            let find = || Surfaces::new(geometry, [&stiffnesses, &flags], budget);
            let is_painted = stiffnesses.is_painted() || flags.is_painted();
            bonds.surfaces = Some(Arc::new(assembling(is_painted, workers, find)?));
        }
        if media.is_painted() {
            arrays.medium = medium(&media, bonds.rim(), workers)?;
        }
        Ok(GridMaterial {
            medium: arrays.medium,
            bonds,
            sides: model.sides,
        })
    }

    /// The model on its grid. Where `corrects_volume`, bonds near a surface are stiffened. With no
    /// `sharp` ratio each node stands for its cell.
    pub fn material(
        &self,
        model: &Model,
        corrects_volume: bool,
        sharp: Option<SharpRatio>,
        budget: Budget,
    ) -> Result<GridMaterial> {
        let inputs = Inputs::of(
            model,
            (model.materials.revisions(), model.cracks.clone(), sharp),
        )?;
        let kept = self
            .material
            .get(inputs, || self.build(model, sharp, budget).map(Arc::new))?;
        Ok(GridMaterial {
            medium: kept.medium.clone(),
            bonds: BondSettings {
                factor: model.bond_factor.clone(),
                corrects_volume,
                ..kept.bonds.clone()
            },
            sides: model.sides,
        })
    }

    /// Fills `values`, which may be empty, with one property: the medium's plain mean over each cell,
    /// or another at each node.
    pub fn read(
        &self,
        property: Property,
        model: &Model,
        values: &mut [C64],
        budget: Budget,
    ) -> Result<()> {
        let composition = self.composition(property, model, budget)?;
        let (layers, workers) = (&composition.layers, budget.workers);
        match property {
            _ if values.is_empty() => Ok(()),
            Property::Medium => composition.for_each_cell(&[], workers, |place, portions| {
                values[place] = portions.iter().map(|part| part.share * part.value).sum();
                Ok(())
            }),
            _ => composition.for_each_part(workers, |place, parts| {
                let stroke = composition.at_node(place, parts);
                values[place] = C64::from(match property {
                    Property::Fixed => layers.is_fixed(stroke, place).into(),
                    _ => layers.stiffness(stroke, place),
                });
                Ok(())
            }),
        }
    }
}

/// The share of each cell that the shapes of a `material` fill, where no later shape covers them.
pub fn coverage(model: &Model, material: i32, shares: &mut [f64], workers: Workers) -> Result<()> {
    let model = &model.fitted_to_grid()?;
    let all = model.materials.fills(|_| true)?;
    let first = all.iter().position(|fill| fill.material == material);
    let (fills, grid) = (&all[first.unwrap_or(all.len())..], model.grid()?);
    let strokes = Strokes::new(fills, &grid, &model.sides)?;
    let is_filled = memory::collect(
        strokes
            .all
            .iter()
            .map(|stroke| fills[stroke.fill].material == material),
    )?;
    Painting::new(&strokes, &grid, workers)?.for_each_cell(|place, parts| {
        let filled = parts
            .iter()
            .filter(|(stroke, _)| stroke.is_some_and(|stroke| is_filled[stroke]));
        shares[place] = filled.fold(0.0, |sum, (_, share)| sum + share);
        Ok(())
    })
}
