//! What a grid must allow for in a body: where its edges lie, and how large its parts are.

use super::bridges;
use crate::geometry::grid::Grid;
use crate::geometry::sides::{Face, Side, Sides};
use crate::model::chosen::ChosenGrid;
use crate::model::material::{Fill, Property, Value};
use crate::model::shape::{Shape, ShapeKind};
use crate::model::source::Source;
use crate::policy::settings::{Method, Settings};
use crate::support::C64;
use crate::support::error::Result;
use crate::support::memory;

/// No spacing suits more marks on one axis than this.
const MOST_MARKS: usize = 24;

/// How near the body comes to one face of the extent.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    /// The least depth at which a shape or a crack ends; and at which a source or a receiver lies.
    pub of_flaws: f64,
    pub of_points: f64,
    /// A shape that is no box crosses it, so a larger grid would hold more of that.
    pub is_crossed: bool,
}

/// What is known of the order of a body's error.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Regularity {
    /// Nothing lowers it from the second.
    Smooth,
    /// Edges, the steps of pixels, a function's jumps or a kernel that never ends may lower it.
    Singular,
    /// Bonds break whole, which is of first order.
    Staircase,
}

pub struct Features {
    pub(super) extent: ChosenGrid,
    pub(super) sides: Sides,
    /// For each axis, the coordinates of flat faces, corners and tips. The error is smallest and
    /// steadiest where those lie on the faces of cells.
    pub(super) marks: [Vec<f64>; 3],
    /// A grid whose marks lie in their cells as they do in this one has the same error, but for its size.
    pub(super) like: Option<Grid>,
    /// By axis and by end.
    pub(super) approaches: [[Approach; 2]; 3],
    /// The longest side of each shape within the extent, and that of all cracks together. They ascend.
    pub(super) sizes: Vec<f64>,
    /// That of the narrowest Gaussian source.
    pub(super) source_width: f64,
    /// The width of the narrowest bridge between flaws.
    pub(super) bridge: f64,
    /// Even a smooth problem has an error of low order.
    is_of_low_order: bool,
    pub(super) changes_bonds: bool,
    pub(super) kernel_reach: f64,
    /// How far from a surface the equation changes.
    pub(super) reach: f64,
    pub(super) regularity: Regularity,
    pub has_stepped_function: bool,
    /// Over that of a scalar between open sides.
    pub(super) work_a_node: f64,
}

impl Features {
    /// The `points` are receivers, with one coordinate for each axis. The sources count if a call `has_sources`.
    pub fn new(
        settings: &Settings,
        extent: ChosenGrid,
        kernel_reach: f64,
        points: &[f64],
        has_sources: bool,
    ) -> Result<Self> {
        let model = &settings.model;
        // A solid's bond feels the dilatation at its other end.
        let reach = kernel_reach * if settings.moduli.is_some() { 2.0 } else { 1.0 };
        let breaks_bonds_whole = model.bond_factor.is_some()
            || model.cracks.is_some() && settings.method() == Method::Pml;
        let far = Approach {
            of_flaws: f64::INFINITY,
            of_points: f64::INFINITY,
            is_crossed: false,
        };
        let by_nodes = model.has(Property::Stiffness) || model.has(Property::Fixed);
        let mut features = Self {
            extent,
            sides: model.sides,
            marks: Default::default(),
            like: None,
            has_stepped_function: false,
            work_a_node: settings.components().pow(2) as f64
                * if model.sides.are_all_open() { 1.0 } else { 3.0 },
            bridge: f64::INFINITY,
            is_of_low_order: settings.method() == Method::Pml,
            approaches: [[far; 2]; 3],
            sizes: Vec::new(),
            source_width: f64::INFINITY,
            changes_bonds: by_nodes || model.cracks.is_some() || model.bond_factor.is_some(),
            regularity: match breaks_bonds_whole {
                true => Regularity::Staircase,
                false => Regularity::Smooth,
            },
            kernel_reach,
            reach,
        };
        let values =
            |material: i32| Property::ALL.map(|property| model.materials.value(material, property));
        let is_sharp = |material: i32| {
            let mut given = values(material).into_iter().flatten();
            given.any(|value: &Value| material > 0 || !value.is_function())
        };
        let fills = model.materials.fills(is_sharp)?;
        features.sizes = memory::with_capacity(fills.len() + 1)?;
        let mut voids = memory::with_capacity(fills.len())?;
        for Fill { material, shape } in fills {
            let [medium, stiffness, fixed] = values(material);
            let has_edges = shape.kind != ShapeKind::Ball
                && (settings.dim > 2 && stiffness.is_some() || settings.dim > 1 && fixed.is_some());
            let has_steps = [medium, stiffness, fixed]
                .into_iter()
                .flatten()
                .any(|value| !matches!(value, Value::Constant(_)));
            features.doubt_order(has_edges || has_steps);
            features.add_shape(shape);
            if matches!(stiffness, Some(Value::Constant(e)) if *e == C64::ZERO) {
                voids.push(&**shape);
            }
        }
        features.doubt_order(model.materials.functions().next().is_some());
        features.doubt_order(reach.is_infinite() || settings.dim > 2 && model.cracks.is_some());
        if let Some(cracks) = &model.cracks {
            features.add_cracks(cracks);
        }
        let cracks = model.cracks.as_deref().map_or(&[][..], Vec::as_slice);
        features.bridge = bridges::narrowest(&voids, cracks, &extent, &model.sides);
        features.sizes.sort_unstable_by(f64::total_cmp);
        features.add_points(points);
        for source in model.sources.iter().filter(|_| has_sources) {
            features.doubt_order(source.function().is_some());
            features.is_of_low_order |= source.is_point();
            if let Source::Gaussian { centre, width, .. } = source {
                features.add_points(centre);
                let width = if *width > 0.0 { *width } else { f64::INFINITY };
                features.source_width = features.source_width.min(width);
            }
        }
        Ok(features)
    }

    /// For a body with a function that is seen to jump, which its samples turn into steps.
    pub fn with_steps(self) -> Self {
        Self {
            regularity: Regularity::Staircase,
            has_stepped_function: true,
            is_of_low_order: true,
            ..self
        }
    }

    fn doubt_order(&mut self, is_singular: bool) {
        if is_singular {
            self.regularity = self.regularity.max(Regularity::Singular);
        }
    }

    pub(super) fn approach(&self, face: Face) -> Approach {
        self.approaches[face.axis][face.end as usize]
    }

    /// Whether the body has an error of low order, as far as can be told without a grid.
    pub(super) fn is_sharp(&self) -> bool {
        self.is_of_low_order || self.has_surfaces() || !self.sizes.is_empty()
    }

    /// For grids that are to be compared with a given one.
    pub fn like(self, grid: Grid) -> Self {
        let like = Some(grid);
        Self { like, ..self }
    }

    pub(super) fn has_surfaces(&self) -> bool {
        self.changes_bonds || self.sides.any(Side::Free) || self.sides.any(Side::Fixed)
    }

    fn add_mark(&mut self, axis: usize, x: f64) {
        let mut faces = self.sides.faces().filter(|face| face.axis == axis);
        let marks = &mut self.marks[axis];
        let is_inside = faces.all(|face| self.extent.depth(face, x) > 0.0);
        if is_inside && marks.len() < MOST_MARKS && !marks.contains(&x) {
            marks.push(x);
        }
    }

    /// The longest side of the part of a box that lies within the extent.
    fn add_size(&mut self, bound: impl Fn(Face) -> f64) {
        let mut lengths = [0, 1, 2].map(|axis| self.extent.length(axis));
        for face in self.sides.faces() {
            lengths[face.axis] -= self.extent.depth(face, bound(face)).max(0.0);
        }
        let size = lengths.into_iter().fold(0.0, f64::max);
        self.sizes.extend((size > 0.0).then_some(size));
    }

    fn add_shape(&mut self, shape: &Shape) {
        for face in self.sides.faces() {
            let depth = self.extent.depth(face, shape.bound(face));
            let approach = &mut self.approaches[face.axis][face.end as usize];
            let ends = self.extent.ends_at(self.sides.at(face));
            match shape.kind {
                _ if depth > 0.0 || depth == 0.0 && ends => {
                    approach.of_flaws = approach.of_flaws.min(depth)
                }
                ShapeKind::Box if ends => approach.of_flaws = 0.0,
                ShapeKind::Box => {}
                _ => approach.is_crossed |= depth < 0.0,
            }
            if shape.kind == ShapeKind::Box {
                self.add_mark(face.axis, shape.bound(face));
            }
        }
        for vertex in shape
            .vertices()
            .into_iter()
            .filter(|_| shape.kind == ShapeKind::Polygon)
        {
            (0..self.sides.dim).for_each(|axis| self.add_mark(axis, vertex[axis]));
        }
        self.add_size(|face| shape.bound(face));
    }

    fn add_cracks(&mut self, coordinates: &[f64]) {
        let dim = self.sides.dim;
        let along = |axis: usize| coordinates.iter().skip(axis).step_by(dim).copied();
        for face in self.sides.faces() {
            let is_open = self.sides.at(face) == Side::Open;
            let depths = along(face.axis).map(|x| self.extent.depth(face, x));
            let tips = depths.filter(|&depth| depth > 0.0 || depth == 0.0 && is_open);
            let of_flaws = &mut self.approaches[face.axis][face.end as usize].of_flaws;
            *of_flaws = tips.fold(*of_flaws, f64::min);
        }
        (0..dim).for_each(|axis| along(axis).for_each(|x| self.add_mark(axis, x)));
        self.add_size(|face| {
            let outwards = face.end.outwards() as f64;
            outwards
                * along(face.axis)
                    .map(|x| outwards * x)
                    .fold(f64::MIN, f64::max)
        });
    }

    /// One that lies outside the extent gets no room, and is refused on the grid.
    fn add_points(&mut self, coordinates: &[f64]) {
        for face in self.sides.faces() {
            let along = coordinates.iter().skip(face.axis).step_by(self.sides.dim);
            let depths = along.map(|&x| self.extent.depth(face, x));
            let of_points = &mut self.approaches[face.axis][face.end as usize].of_points;
            *of_points = depths
                .filter(|&depth| depth >= 0.0)
                .fold(*of_points, f64::min);
        }
    }
}
