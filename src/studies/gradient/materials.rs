//! From the derivatives by the nodes' values to those by the materials' values.

use crate::discretise::composition::{Composition, Portion};
use crate::discretise::material::averaging::MixedCell;
use crate::discretise::scene::Scene;
use crate::model::material::Property;
use crate::model::mixture::Mixture;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};
use std::collections::HashMap;
use std::sync::Arc;

/// The derivatives by a number that is added to a property of each material, as far as they were
/// asked for. One that is missing is 0.
pub type ByMaterials = HashMap<Property, HashMap<i32, C64>>;

/// What the values at the nodes were made from.
pub struct MakeUp {
    pub media: Arc<Composition>,
    pub stiffnesses: Arc<Composition>,
    pub mixture: Option<Arc<Mixture>>,
}

/// The share of some portions whose medium is not the empty one.
fn filling(portions: &[Portion]) -> f64 {
    let filled = portions.iter().filter(|portion| portion.value != ONE);
    filled.map(|portion| portion.share).sum()
}

impl MakeUp {
    pub fn mixed_cells<'a>(&'a self, scene: &'a Scene) -> impl Iterator<Item = MixedCell<'a>> {
        let mixtures = self.mixture.iter();
        mixtures.flat_map(|mixture| MixedCell::all(mixture, scene.averaging()))
    }

    /// From the derivatives by each node's average `m`.
    pub fn by_media(
        &self,
        scene: &Scene,
        by_average: &[C64],
        workers: Workers,
    ) -> Result<HashMap<i32, C64>> {
        let mut sums = HashMap::new();
        let mut cells = self.mixed_cells(scene).peekable();
        if self.media.layers.has_shapes() {
            self.media
                .for_each_cell(scene.bonds.rim(), workers, |place, portions| {
                    let cell = cells.next_if(|cell| cell.place() == place);
                    for portion in portions.iter().filter(|portion| portion.material > 0) {
                        let slope = cell.as_ref().map_or(ONE, |cell| cell.slope(portion.value));
                        *sums.entry(portion.material).or_default() +=
                            by_average[place] * portion.share * slope;
                    }
                    Ok(())
                })?;
        }
        Ok(sums)
    }

    /// Fills `values` with the derivatives by the parts whose `m` is not 1, for each unit of their
    /// share of the cell. A node on a rim stands for other shares than its cell has.
    pub fn by_filling(
        &self,
        scene: &Scene,
        by_average: &[C64],
        values: &mut [C64],
        workers: Workers,
    ) -> Result<()> {
        values.copy_from_slice(by_average);
        self.mixed_cells(scene)
            .for_each(|cell| values[cell.place()] *= cell.slope_by_filling());
        if self.media.layers.has_shapes() && !scene.bonds.rim().is_empty() {
            let mut of_cells = memory::with_capacity(values.len())?;
            self.media.for_each_cell(&[], workers, |_, portions| {
                of_cells.push(filling(portions));
                Ok(())
            })?;
            self.media
                .for_each_cell(scene.bonds.rim(), workers, |place, portions| {
                    if of_cells[place] > 0.0 {
                        values[place] *= filling(portions) / of_cells[place];
                    }
                    Ok(())
                })?;
        }
        Ok(())
    }

    /// From the derivatives by each node's own stiffness.
    pub fn by_stiffnesses(&self, by_nodes: &[f64], workers: Workers) -> Result<HashMap<i32, C64>> {
        let mut sums = HashMap::new();
        let layers = &self.stiffnesses.layers;
        if layers.has_shapes() {
            self.stiffnesses.for_each_part(workers, |place, parts| {
                let stroke = self.stiffnesses.at_node(place, parts);
                if layers.material(stroke) > 0 && by_nodes[place] != 0.0 {
                    *sums.entry(layers.material(stroke)).or_default() +=
                        by_nodes[place] * layers.stiffness_slope(stroke, place);
                }
                Ok(())
            })?;
        }
        Ok(sums)
    }
}
