//! Finds the elements that shapes and cracks cut, and gives their nodes marks, volumes and riders.

mod riders;

use super::element::{Element, Piece, corner_offset};
use super::geometry::{Geometry, link_along, point_of};
use super::ghosts::GHOST_REACH;
use super::volumes::{Gain, TooThin};
use super::{Mark, Surfaces};
use crate::discretise::composition::Composition;
use crate::discretise::material::sites::Site;
use crate::discretise::material::survey::widen;
use crate::geometry::sides::{Face, Side};
use crate::linalg::dissection::Region;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::shape::{Index, add, step};
use crate::support::workers::Workers;
use riders::Riding;
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// Beyond so many cells from the grid no volume changes: a crack may end in the first of them.
pub const MARGIN: i64 = GHOST_REACH + 2;
/// The bytes for each node of the marks and volumes, and of the flags on the way.
const BYTES_A_NODE: f64 = 32.0;
const ELEMENTS_A_TASK: usize = 128;
/// Volumes are rounded to multiples of this, so that a surface that runs straight has equal ones.
const GRAIN: f64 = 1.0 / (1 << 17) as f64;
/// Extrapolation must not leave a node with less than this volume.
const LEAST_VOLUME: f64 = 1e-3;

fn rounded(volume: f64) -> f64 {
    (volume / GRAIN).round() * GRAIN
}

fn hash(value: impl Hash) -> u32 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value) as u32
}

fn signature(element: &Element) -> u32 {
    element.pieces.iter().fold(1, |others, piece| {
        let [x, y, z] = piece.centroid.to_array();
        let measures = [piece.volume, x, y, z].map(|value| rounded(value).to_bits());
        let Site {
            stiffness,
            is_fixed,
        } = piece.matter.site;
        hash((
            others,
            measures,
            piece.corners,
            stiffness.to_bits(),
            is_fixed,
        ))
    })
}

/// What some elements give the nodes.
#[derive(Default)]
struct Shares {
    /// For each element that changes bonds: its first node, its signature, and whether it is sharp.
    cut: Vec<(Index, u32, bool)>,
    gains: Vec<(Index, Gain)>,
    thin_parts: Vec<Index>,
    /// The strokes of the stiffness and of the fixed flags that act on some bond.
    felt: [HashSet<usize>; 2],
    too_thin: TooThin,
}

struct Marking<'a> {
    surfaces: Surfaces,
    region: Region,
    workers: Workers<'a>,
    riding: Vec<Riding>,
    /// By the nodes' places among the marks.
    shortfalls: Vec<f32>,
    felt: [HashSet<usize>; 2],
}

impl Marking<'_> {
    fn mark(&mut self, node: Index) -> Option<&mut Mark> {
        let node = self.surfaces.geometry.sites.wrapped(node);
        self.region
            .contains(node)
            .then(|| &mut self.surfaces.marks[self.region.flat(node)])
    }

    /// Flags the nodes of the grid whose cells are cut, or filled otherwise than the one before them.
    fn flag_cells(&self, composition: &Composition, flags: &mut [bool]) -> Result<()> {
        let shape = self.surfaces.geometry.sites.grid.shape;
        let mut materials = memory::with_capacity(shape.len())?;
        composition.for_each_part(self.workers, |place, parts| {
            materials.push(composition.layers.material(parts[0].0));
            flags[place] |= parts.len() > 1;
            Ok(())
        })?;
        let mut stride = 1;
        for nodes in shape.0 {
            for (flags, materials) in flags
                .chunks_mut(stride * nodes)
                .zip(materials.chunks(stride * nodes))
            {
                // Before the first nodes come the last, as they do in a period.
                let before = materials[stride * (nodes - 1)..].iter().chain(materials);
                for ((flag, material), before) in flags.iter_mut().zip(materials).zip(before) {
                    *flag |= material != before;
                }
            }
            stride *= nodes;
        }
        Ok(())
    }

    /// The first nodes of the elements that a shape or a crack may cut.
    fn candidates(&self, compositions: [&Composition; 2]) -> Result<Vec<Index>> {
        let (Geometry { sites, cracks, .. }, region) = (&self.surfaces.geometry, self.region);
        let shape = sites.grid.shape;
        let mut in_grid = memory::zeros(shape.len())?;
        let mut flags = memory::zeros(region.shape().len())?;
        let shaped: Vec<_> = compositions
            .into_iter()
            .filter(|all| all.layers.has_shapes())
            .collect();
        for composition in &shaped {
            self.flag_cells(composition, &mut in_grid)?;
        }
        if !shaped.is_empty() {
            for (flag, node) in flags.iter_mut().zip(region.nodes()) {
                *flag = in_grid[shape.flat(sites.sides.place(shape, node).nearest)];
            }
            widen(
                &mut flags,
                region.shape(),
                [1; 3],
                &sites.sides,
                self.workers,
            )?;
        }
        for crack in cracks.near(region, 1) {
            let around = crack.surroundings(1).overlap(region);
            for node in around.iter().flat_map(Region::nodes) {
                flags[region.flat(node)] |= crack.is_near(node, 1);
            }
            self.workers.checkpoint()?;
        }
        self.flagged(|place| flags[place])
    }

    fn flagged(&self, is_flagged: impl Fn(usize) -> bool) -> Result<Vec<Index>> {
        let places = || (0..self.region.shape().len()).filter(|&place| is_flagged(place));
        let mut nodes = memory::with_capacity(places().count())?;
        nodes.extend(places().map(|place| self.region.node(place)));
        Ok(nodes)
    }

    fn find_links(&mut self, nodes: &[Index]) -> Result<()> {
        let geometry = &self.surfaces.geometry;
        let mut links = memory::collect(nodes.iter().map(|_| [None; 3]))?;
        let tasks = nodes
            .chunks(ELEMENTS_A_TASK)
            .zip(links.chunks_mut(ELEMENTS_A_TASK));
        self.workers.for_each(tasks, |(nodes, links)| {
            for (&node, links) in nodes.iter().zip(links) {
                for (axis, link) in links.iter_mut().enumerate().take(geometry.dim()) {
                    let path = geometry.between([node, add(node, step(axis, 1))].map(point_of));
                    *link = Some(link_along(&path));
                }
            }
            Ok(())
        })?;
        for (&node, links) in nodes.iter().zip(links) {
            self.surfaces.marks[self.region.flat(node)].links = links;
        }
        Ok(())
    }

    fn shares_of(&self, firsts: &[Index]) -> Result<Shares> {
        let surfaces = &self.surfaces;
        let (mut shares, mut gains) = (Shares::default(), Vec::new());
        for &first in firsts {
            let Some(element) = Element::new(&surfaces.geometry, first) else {
                continue;
            };
            shares.too_thin +=
                surfaces.share_out(first, &element, &mut |node, gain| gains.push((node, gain)));
            shares.cut.extend(
                element
                    .changes_bonds
                    .then(|| (first, signature(&element), element.is_sharp)),
            );
            if element
                .pieces
                .iter()
                .any(|piece| piece.corners == 0 && piece.matter.site != Site::EMPTY)
            {
                let last = corner_offset((1 << surfaces.geometry.dim()) - 1);
                shares.thin_parts.extend([first, add(first, last)]);
            }
            let is_parted = element
                .sides()
                .filter(|&side| element.pieces[side].matter.site.is_live())
                .count()
                > 1;
            for Piece {
                matter, corners, ..
            } in &element.pieces
            {
                shares.felt[0].extend(matter.of_stiffness.stroke);
                shares.felt[1].extend(
                    matter
                        .of_fixed
                        .stroke
                        .filter(|_| is_parted || *corners != 0),
                );
            }
        }
        memory::reserve(&mut shares.gains, gains.len())?;
        shares.gains.extend(gains);
        Ok(shares)
    }

    /// Shares out the elements that start at these nodes.
    fn add_elements(&mut self, firsts: &[Index]) -> Result<()> {
        let corners = 1 << self.surfaces.geometry.dim();
        let tasks: Vec<&[Index]> = firsts.chunks(ELEMENTS_A_TASK).collect();
        for round in tasks.chunks(ELEMENTS_A_TASK) {
            for shares in self
                .workers
                .map(round.len(), |task| self.shares_of(round[task]))?
            {
                for (first, signature, is_sharp) in shares.cut {
                    let mark = &mut self.surfaces.marks[self.region.flat(first)];
                    (mark.is_cut, mark.signature) = (true, signature);
                    for corner in 0..corners {
                        if let Some(mark) = self.mark(add(first, corner_offset(corner))) {
                            (mark.is_corner, mark.is_on_rim) = (true, mark.is_on_rim || is_sharp);
                        }
                    }
                }
                shares
                    .gains
                    .into_iter()
                    .try_for_each(|(node, gain)| self.add_gain(node, gain))?;
                self.add_thin_parts(shares.thin_parts.into_iter());
                self.surfaces.too_thin += shares.too_thin;
                self.felt
                    .iter_mut()
                    .zip(shares.felt)
                    .for_each(|(all, more)| all.extend(more));
            }
        }
        Ok(())
    }

    fn add_thin_parts(&mut self, nodes: impl Iterator<Item = Index>) {
        let known = self
            .surfaces
            .thin_parts
            .into_iter()
            .flat_map(|region| region.corners());
        self.surfaces.thin_parts = Region::around(known.chain(nodes));
    }

    fn add_gain(&mut self, node: Index, gain: Gain) -> Result<()> {
        let sites = &self.surfaces.geometry.sites;
        let node = sites.wrapped(node);
        if !self.region.contains(node) || sites.is_beyond_open_side(node) {
            return Ok(());
        }
        let place = self.region.flat(node);
        match gain {
            Gain::Own(volume) => self.surfaces.volumes[place] += volume,
            Gain::Shortfall(volume) => self.shortfalls[place] += volume as f32,
            Gain::Rider {
                matter,
                volume,
                is_on_side,
            } => {
                self.surfaces.volumes[place] +=
                    volume * f64::from(!is_on_side && !matter.site.is_fixed);
                memory::reserve(&mut self.riding, 1)?;
                self.riding.push((place, matter, volume));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Surfaces> {
        let mut riding = std::mem::take(&mut self.riding);
        riding.sort_by_key(|part| part.0);
        let mut rest = &mut riding[..];
        for mark in 0..self.surfaces.marks.len() {
            let volume = &mut self.surfaces.volumes[mark];
            *volume = rounded(volume.max(LEAST_VOLUME));
            let own;
            let count = rest.iter().take_while(|part| part.0 == mark).count();
            (own, rest) = rest.split_at_mut(count);
            if !own.is_empty() || self.surfaces.marks[mark].is_on_rim {
                self.keep_thin_layer(mark, own);
                self.add_riders(mark, own)?;
            }
            self.workers.checkpoint_at(mark)?;
        }
        Ok(self.surfaces)
    }
}

impl Surfaces {
    /// The `compositions` are those of the stiffness and of the fixed flags.
    pub fn new(
        geometry: Geometry,
        compositions: [&Composition; 2],
        budget: Budget,
    ) -> Result<Self> {
        let sides = geometry.sites.sides;
        let has_shapes = compositions
            .iter()
            .any(|composition| composition.layers.has_shapes());
        let mut surfaces = Self::on_cells(geometry);
        surfaces.find_voids(compositions[0], budget.workers)?;
        if !has_shapes && surfaces.geometry.cracks.pieces.is_empty() {
            return Ok(surfaces);
        }
        let grow = |region: Region, face: Face| match sides.at(face) {
            Side::Periodic => region,
            Side::Free | Side::Open => face.grown(region, 3),
            _ => face.grown(region, MARGIN + 1),
        };
        let region = sides
            .faces()
            .fold(Region::whole(surfaces.geometry.sites.grid.shape), grow);
        let nodes = region.shape().len();
        budget
            .unlimited()
            .require_part(BYTES_A_NODE * nodes as f64, 0.0)?;
        let mut marking = Marking {
            surfaces: Self {
                region: Some(region),
                marks: memory::collect((0..nodes).map(|_| Mark::default()))?,
                volumes: memory::collect((0..nodes).map(|_| 1.0))?,
                ..surfaces
            },
            region,
            workers: budget.workers,
            riding: Vec::new(),
            shortfalls: memory::zeros(nodes)?,
            felt: Default::default(),
        };
        let candidates = marking.candidates(compositions)?;
        marking.find_links(&candidates)?;
        marking.add_elements(&candidates)?;
        if marking.surfaces.geometry.layers[0].has_shapes() {
            // The medium of a node on a rim comes from all elements around it.
            let surfaces = &marking.surfaces;
            let touches_rim = |place: usize| {
                let corner = |corner| add(region.node(place), corner_offset(corner));
                surfaces.marks[place].links[0].is_none()
                    && (0..1 << sides.dim).any(|number| surfaces.is_on_rim(corner(number)))
            };
            marking.add_elements(&marking.flagged(touches_rim)?)?;
        }
        for (composition, felt) in compositions.iter().zip(&marking.felt) {
            composition.check_none_is_lost(felt)?;
        }
        let marks = &marking.surfaces.marks;
        marking.riding.retain(|part| marks[part.0].is_on_rim);
        marking.add_cells(compositions[0])?;
        marking.finish()
    }
}
