//! Gathers what each node stands for besides its own matter.

use super::{Marking, hash, rounded};
use crate::discretise::composition::{Composition, RimPart};
use crate::discretise::material::sites::Site;
use crate::discretise::surfaces::geometry::{Matter, Origin, point_of};
use crate::discretise::surfaces::{Rider, Surfaces};
use crate::model::shape::Vector;
use crate::support::error::Result;
use crate::support::memory;

/// A node's place among the marks, some matter that rides on it, and the volume of that.
pub type Riding = (usize, Matter, f64);

impl Marking<'_> {
    /// Away from the rims a node stands for its cell, so what else lies in that rides on it.
    pub(super) fn add_cells(&mut self, stiffnesses: &Composition) -> Result<()> {
        let layers = &stiffnesses.layers;
        let mut in_cells = Vec::new();
        stiffnesses.for_each_part(self.workers, |place, parts| {
            if parts.len() > 1 {
                memory::reserve(&mut in_cells, parts.len())?;
                in_cells.extend(parts.iter().map(|&(stroke, share)| (place, stroke, share)));
            }
            Ok(())
        })?;
        let sites = self.surfaces.geometry.sites.clone();
        for (mark, node) in self
            .region
            .nodes()
            .enumerate()
            .filter(|_| !in_cells.is_empty())
        {
            let beyond = sites.sides.place(sites.grid.shape, node);
            let place = sites.grid.shape.flat(beyond.nearest);
            let first = in_cells.partition_point(|part| part.0 < place);
            let parts = in_cells[first..].iter().take_while(|part| part.0 == place);
            for &(_, stroke, volume) in parts.filter(|_| !beyond.is_open && !beyond.is_free) {
                let stiffness = layers.stiffness(stroke, place);
                if self.surfaces.marks[mark].is_on_rim
                    || sites.at(node).is_void()
                    || stiffness == 0.0
                {
                    continue;
                }
                let matter = Matter {
                    site: Site {
                        stiffness,
                        ..sites.at(node)
                    },
                    of_medium: Origin::default(),
                    of_fixed: Origin::default(),
                    of_stiffness: Origin {
                        stroke,
                        material: layers.material(stroke),
                    },
                    place,
                };
                memory::reserve(&mut self.riding, 1)?;
                self.riding.push((mark, matter, volume));
            }
        }
        Ok(())
    }

    /// Extrapolation moves volume from a node on a rim to those behind it. If the node lies in a thin
    /// layer, that must come from its `riding` parts, which those nodes are made of.
    pub(super) fn keep_thin_layer(&self, mark: usize, riding: &mut [Riding]) {
        let (geometry, node) = (&self.surfaces.geometry, point_of(self.region.node(mark)));
        if riding.is_empty() || !self.surfaces.marks[mark].is_on_rim {
            return;
        }
        let own = geometry.matter(node);
        let is_own = |matter: Matter| geometry.are_same([own, matter]);
        let is_thin = |&axis: &Vector| {
            [axis, -axis]
                .iter()
                .all(|&way| !is_own(geometry.matter(node + way)))
        };
        let is_on_side = |part: &&mut Riding| {
            !is_own(part.1) && geometry.sharp.are_alike([own.site, part.1.site])
        };
        if Vector::AXES[..geometry.dim()].iter().any(is_thin) {
            let others: f64 = riding
                .iter_mut()
                .filter(is_on_side)
                .map(|part| part.2)
                .sum();
            let room = self.surfaces.volumes[mark] - 1.0 + f64::from(self.shortfalls[mark]);
            riding
                .iter_mut()
                .filter(is_on_side)
                .for_each(|part| part.2 *= (room / others).clamp(0.0, 1.0));
        }
    }

    /// Keeps what differs from one node's own matter among its `riding` parts.
    pub(super) fn add_riders(&mut self, mark: usize, riding: &[Riding]) -> Result<()> {
        let node = self.region.node(mark);
        let own = self.surfaces.geometry.matter(point_of(node));
        let sharp = self.surfaces.geometry.sharp;
        let is_in_grid = self.surfaces.geometry.sites.grid.shape.contains(node);
        let Surfaces {
            riders,
            rim,
            marks,
            volumes,
            ..
        } = &mut self.surfaces;
        let is_carried = |matter: &Matter| matter.site.is_fixed == own.site.is_fixed;
        let carried: f64 = riding
            .iter()
            .filter(|part| is_carried(&part.1))
            .map(|part| part.2)
            .sum();
        volumes[mark] = volumes[mark].max(carried);
        let first = riders.len();
        memory::reserve(riders, riding.len())?;
        for &(_, matter, volume) in riding {
            let Matter {
                site,
                of_stiffness: origin,
                ..
            } = matter;
            let is_own =
                origin.material == own.of_stiffness.material && sharp.are_alike([site, own.site]);
            let is_same =
                |rider: &&mut Rider| rider.origin.material == origin.material && rider.site == site;
            match riders[first..].iter_mut().find(is_same) {
                _ if is_own || rounded(volume) == 0.0 => {}
                Some(rider) => rider.volume += rounded(volume),
                None => riders.push(Rider {
                    mark,
                    site,
                    origin,
                    volume: rounded(volume),
                    is_held: !is_carried(&matter),
                }),
            }
        }
        for rider in &riders[first..] {
            let parts = [rider.site.stiffness, rider.volume].map(f64::to_bits);
            marks[mark].signature = hash((marks[mark].signature, parts));
            marks[mark].has_riders = true;
        }
        if marks[mark].is_on_rim && is_in_grid {
            let is_other = |part: &&Riding| {
                is_carried(&part.1) && part.1.of_medium.material != own.of_medium.material
            };
            let others = riding
                .iter()
                .filter(is_other)
                .map(|&(_, matter, volume)| (matter, volume));
            let rest = volumes[mark] - others.clone().map(|(_, volume)| volume).sum::<f64>();
            memory::reserve(rim, riding.len() + 1)?;
            rim.extend(
                std::iter::once((own, rest))
                    .chain(others)
                    .map(|(matter, volume)| RimPart {
                        place: own.place,
                        stroke: matter.of_medium.stroke,
                        source: matter.place,
                        share: rounded(volume / volumes[mark]),
                    })
                    .filter(|part| part.share > 0.0),
            );
        }
        if marks[mark].has_riders {
            self.add_thin_parts(std::iter::once(node));
        }
        Ok(())
    }
}
