//! The nodes and bonds of all space, as the grid and its sides make them.

use super::BondSettings;
use super::cracks::Image;
use super::sites::{Site, Sites};
use crate::discretise::surfaces::Surfaces;
use crate::discretise::surfaces::geometry::Geometry;
use crate::discretise::surfaces::ghosts::GHOST_REACH;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Side, Sides};
use crate::linalg::dissection::Region;
use crate::support::error::Result;
use crate::support::shape::{Index, add, step, subtract};
use crate::support::{C64, ONE, memory};
use std::array::from_fn;
use std::sync::Arc;

#[derive(Clone)]
pub struct Body {
    pub grid: Grid,
    pub sides: Sides,
    pub bonds: BondSettings,
    sites: Sites,
    /// They are those of the caller's grid, on which this body's first node is the `origin`.
    pub surfaces: Arc<Surfaces>,
    pub origin: Index,
    /// The stiffness of the `surfaces` that is 1 here.
    pub unit: f64,
    /// Nodes beside a surface stand for more or less than their cells, and bonds can be partly
    /// broken. That is so in the lattice method, unless the kernel is the caller's springs.
    pub has_volumes: bool,
    /// Present if all that changes bonds lies within a part of the caller's grid. Volumes and partly
    /// broken bonds, which reach a little further, then leave the bonds that lead out of it as they are.
    pub confines: Option<Region>,
}

/// The largest of these offsets along each axis.
pub fn reach_of(offsets: &[Index]) -> Index {
    from_fn(|a| offsets.iter().map(|o| o[a].abs()).max().unwrap_or(0))
}

impl Body {
    pub fn new(grid: Grid, sides: Sides, bonds: &BondSettings) -> Result<Self> {
        let sites = Sites::new(grid, sides, bonds)?;
        let on_cells = || {
            let geometry = Geometry::of_sites(sites.clone(), bonds.crack_vertices())?;
            Ok(Arc::new(Surfaces::on_cells(geometry)))
        };
        Ok(Self {
            grid,
            sides,
            surfaces: bonds.surfaces.clone().map_or_else(on_cells, Ok)?,
            bonds: bonds.clone(),
            sites,
            origin: [0; 3],
            unit: 1.0,
            has_volumes: true,
            confines: None,
        })
    }

    /// The same body on a `grid` whose first node is the node `first` of this one. The `bonds` have
    /// its values on those nodes.
    pub fn on(&self, grid: Grid, first: Index, sides: Sides, bonds: BondSettings) -> Result<Self> {
        Ok(Self {
            grid,
            sides,
            sites: Sites::new(grid, sides, &bonds)?,
            bonds,
            surfaces: self.surfaces.clone(),
            origin: add(self.origin, first),
            ..*self
        })
    }

    pub fn divide_stiffness(&mut self, divisor: f64) -> Result<()> {
        if let Some(values) = self.bonds.stiffness.as_mut().filter(|_| divisor != 1.0) {
            *values = Arc::new(memory::collect(values.iter().map(|e| e / divisor))?);
            self.sites.stiffness = Some(values.clone());
            self.unit *= divisor;
        }
        Ok(())
    }

    /// At a place in a field on the grid.
    #[inline]
    pub fn site_in_grid(&self, place: usize) -> Site {
        self.sites.in_grid(place)
    }

    /// At any node.
    #[inline]
    pub fn site(&self, node: Index) -> Site {
        self.sites.at(node)
    }

    /// Whether any node may stand for more or less than its cell.
    pub fn has_uneven_volumes(&self) -> bool {
        self.has_volumes && !self.surfaces.are_on_cells()
    }

    /// The volume that a node stands for, in cells.
    #[inline]
    pub fn volume(&self, node: Index) -> f64 {
        match self.has_volumes {
            true => self.surfaces.volume(add(node, self.origin)),
            false => 1.0,
        }
    }

    /// Turns whole fields of a source into the forces on the nodes, for each cell's volume.
    pub fn weigh(&self, fields: &mut [C64]) {
        let shape = self.grid.shape;
        for field in fields
            .chunks_mut(shape.len())
            .take_while(|_| self.has_uneven_volumes())
        {
            for (value, node) in field.iter_mut().zip(shape.nodes()) {
                *value *= self.volume(node);
            }
        }
    }

    /// By how many cells volumes and ghosts spread a change beyond the nodes that a surface parts.
    pub fn spread(&self) -> i64 {
        GHOST_REACH * i64::from(self.has_uneven_volumes())
    }

    /// The places in a field on the grid of the voids and the fixed nodes.
    pub fn dead_places(&self) -> impl Iterator<Item = usize> + '_ {
        let nodes = usize::from(self.bonds.vary_by_node()) * self.grid.shape.len();
        (0..nodes).filter(|&place| !self.site_in_grid(place).is_live())
    }

    /// A box around the nodes that a stiffness, a fixed node or the volume correction can reach,
    /// with bonds that are so many `cells` long. It may stick out of the grid.
    pub fn reached_by_nodes(&self, cells: i64) -> Option<Region> {
        let shape = self.grid.shape;
        let nodes = usize::from(self.bonds.vary_by_node()) * shape.len();
        let places = (0..nodes).filter(|&place| self.site_in_grid(place) != Site::EMPTY);
        let thin_parts = self
            .surfaces
            .thin_parts
            .filter(|_| self.bonds.vary_by_node());
        let mut others: Vec<Index> = thin_parts.iter().flat_map(Region::corners).collect();
        if self.bonds.corrects_volume {
            let cracks = &self.surfaces.geometry.cracks.pieces;
            others.extend(cracks.iter().flat_map(|piece| [piece.low, piece.high]));
        }
        others
            .iter_mut()
            .for_each(|node| *node = subtract(*node, self.origin));
        if self.bonds.corrects_volume {
            others.extend(
                self.bonds
                    .factor
                    .iter()
                    .flat_map(|_| [[0; 3], shape.node(shape.len() - 1)]),
            );
        }
        let changed = Region::around(places.map(|place| shape.node(place)).chain(others))?;
        // The correction depends on the bonds of a node's neighbours too.
        let cells = cells << usize::from(self.bonds.corrects_volume);
        let faces = self.sides.faces();
        Some(faces.fold(changed, |region, face| face.grown(region, cells)))
    }

    /// The same, and if asked for with what the cracks can reach.
    pub fn reached(&self, cells: i64, with_cracks: bool) -> Option<Region> {
        let pieces = self
            .surfaces
            .geometry
            .cracks
            .pieces
            .iter()
            .filter(|_| with_cracks);
        let used = |cells: i64| from_fn(|axis| cells * i64::from(axis < self.grid.dim));
        let ends = pieces.flat_map(|piece| {
            let high = from_fn(|axis| piece.high[axis] * i64::from(axis < self.grid.dim));
            [subtract(piece.low, used(cells)), add(high, used(cells))]
        });
        let by_nodes = self
            .reached_by_nodes(cells)
            .into_iter()
            .flat_map(|region| region.corners());
        Region::around(ends.map(|node| subtract(node, self.origin)).chain(by_nodes))
    }

    /// The body with its confines so many `cells` further in, if bonds that long leave room for that.
    pub fn confined_by(&self, cells: i64) -> Self {
        if cells == 0 {
            return self.clone();
        }
        let shrunk = |region: Region| {
            self.sides
                .faces()
                .fold(region, |region, face| face.grown(region, -cells))
        };
        let has_room = |inner: &Region| {
            let corners = self
                .reached(cells, true)
                .into_iter()
                .flat_map(|region| region.corners());
            self.bonds.factor.is_none()
                && corners
                    .map(|node| add(node, self.origin))
                    .all(|node| inner.contains(node))
        };
        Self {
            confines: self.confines.map(shrunk).filter(has_room).or(self.confines),
            ..self.clone()
        }
    }

    pub fn has_fixed_nodes(&self) -> bool {
        self.bonds.fixed.is_some() || self.sides.any(Side::Fixed)
    }

    /// The bond factor's callback may run on several threads at once.
    pub fn is_thread_safe(&self) -> bool {
        self.bonds.is_thread_safe()
    }

    /// The pieces of cracks that come within so many cells of a region, along each axis.
    pub fn cracks_near(&self, region: Region, cells: i64) -> Vec<Image<'_>> {
        let [low, high] = [region.low, region.high].map(|corner| add(corner, self.origin));
        let near = self
            .surfaces
            .geometry
            .cracks
            .near(Region { low, high }, cells);
        near.into_iter()
            .map(|crack| crack.seen_from(self.origin))
            .collect()
    }

    /// The same node in the grid's own period.
    #[inline]
    pub fn wrapped(&self, node: Index) -> Index {
        self.sites.wrapped(node)
    }

    /// The field at a node over that at the same node in the grid's own period.
    pub fn bloch_factor(&self, node: Index) -> C64 {
        let cells = subtract(node, self.wrapped(node));
        match cells == [0; 3] {
            true => ONE,
            false => C64::cis(
                (0..3)
                    .map(|a| self.sides.bloch[a] * self.grid.h * cells[a] as f64)
                    .sum(),
            ),
        }
    }

    /// A node on an open or a continued side whose bond inwards the callback changes by this
    /// `share`, if there is one.
    pub fn callback_at_exit(&self, share: f64) -> Result<Option<Index>> {
        let Some(callback) = &self.bonds.factor else {
            return Ok(None);
        };
        for face in self.sides.exits() {
            let inwards = step(face.axis, -face.end.outwards());
            let nodes = face.of(Region::whole(self.grid.shape)).nodes();
            let bonds: Vec<[Index; 2]> = nodes.map(|node| [node, add(node, inwards)]).collect();
            let factors = callback.on(&self.grid, &bonds, |[from, to]| [to, from])?;
            if let Some(index) = factors
                .iter()
                .position(|factor| (factor - 1.0).abs() > share)
            {
                return Ok(Some(bonds[index][0]));
            }
        }
        Ok(None)
    }
}
