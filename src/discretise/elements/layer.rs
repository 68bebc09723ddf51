//! The inertia within a layer that is thinner than a cell.
//!
//! A wave turns by the phase `p = k t sqrt(m / e)` across a layer of the thickness `t`, which in a soft
//! one need not be small. Its faces are then coupled by `e p / (t sin p)`, and not by the spring `e / t`.
//! The first terms of that excess are the same for P and S waves. Half of the mass moves with each face.
//! Where a node lies in the layer, each of its two parts counts as one with that node as a face.

use super::Elements;
use super::stiffness::{Energy, Form, add_multiple};
use crate::discretise::surfaces::element::{Element, Facet};
use crate::discretise::surfaces::geometry::Matter;
use crate::model::shape::Vector;
use crate::support::{C64, ZERO};

/// The series of `p / sin p - 1` in `p^2`, from the first power on.
const SERIES: [f64; 4] = [1.0 / 6.0, 7.0 / 360.0, 31.0 / 15120.0, 127.0 / 604_800.0];

/// An energy that is `value` times the square of a `form`, for each component.
pub struct Inertia {
    pub form: Form,
    pub value: C64,
    /// The derivatives of that value by the layer's stiffness, and by the caller's medium.
    pub by_stiffness: C64,
    pub by_medium: C64,
    /// The layer's piece among the element's terms, and its matter.
    pub term: usize,
    pub matter: Matter,
}

/// A piece of a side that is too thin for ghosts of its own.
pub struct Layer<'a> {
    pub element: &'a Element,
    pub piece: usize,
    pub term: usize,
    pub stiffness: f64,
    pub energy: &'a Energy,
}

impl Layer<'_> {
    /// `on_facet` gives the field on the facet with some index.
    pub fn inertias(&self, elements: &Elements, on_facet: impl Fn(usize) -> Form) -> Vec<Inertia> {
        let Self {
            element,
            term,
            stiffness,
            ..
        } = *self;
        let piece = &element.pieces[self.piece];
        let facets = || {
            element
                .facets
                .iter()
                .enumerate()
                .filter(|(_, facet)| facet.pieces[0] == self.piece)
        };
        let size = |facet: &Facet| facet.area.length();
        let Some((index, front)) = facets().max_by(|a, b| size(a.1).total_cmp(&size(b.1))) else {
            return Vec::new();
        };
        let back: Vector = facets()
            .map(|(_, facet)| facet.area)
            .filter(|area| area.dot(front.area) < 0.0)
            .sum();
        if back == Vector::ZERO && piece.corners == 0 || size(front) == 0.0 {
            return Vec::new();
        }
        let area = if back == Vector::ZERO {
            front.area
        } else {
            0.5 * (front.area - back)
        };
        let thickness = (piece.volume / area.length()).min(1.0);
        let mut across = vec![0.0; self.energy.gradient[0].len()];
        for (axis, form) in self.energy.gradient.iter().enumerate() {
            add_multiple(&mut across, area.normalize()[axis], form);
        }
        let (matter, mut medium) = (piece.matter, ZERO);
        let media = &elements.body.surfaces.geometry.layers[0];
        media.for_each_value(matter.of_medium.stroke, matter.place, |m, share| {
            medium += share * m
        });

        let of_unit_medium =
            elements.level * thickness.powi(2) / (stiffness * elements.moduli.shear);
        let square = of_unit_medium * medium;
        let terms = || {
            SERIES
                .iter()
                .zip(1..)
                .map(|(c, power)| (c * square.powu(power - 1), f64::from(power)))
        };
        let excess = square * terms().map(|(term, _)| term).sum::<C64>();
        let slope: C64 = terms().map(|(term, power)| term * power).sum();
        let scale = piece.volume * elements.moduli.shear;
        let mut inertias = Vec::new();
        if back == Vector::ZERO {
            // The node's volume holds all of the mass.
            let mut at_node = on_facet(index);
            add_multiple(&mut at_node, -thickness, &across);
            for (form, sign) in [(at_node, 0.5), (on_facet(index), -0.5)] {
                let by_medium = sign * piece.volume * elements.level;
                inertias.push(Inertia {
                    form,
                    value: by_medium * medium,
                    by_stiffness: ZERO,
                    by_medium,
                    term,
                    matter,
                });
            }
        }
        inertias.push(Inertia {
            form: across,
            value: scale * stiffness * excess,
            by_stiffness: scale * (excess - square * slope),
            by_medium: scale * stiffness * slope * of_unit_medium,
            term,
            matter,
        });
        inertias
    }
}

impl Inertia {
    /// Adds its matrix to one that runs by variables, and within those by `components`.
    pub fn add_to(&self, matrix: &mut [C64], components: usize) {
        let size = components * self.form.len();
        for (row, entries) in matrix.chunks_mut(size).enumerate() {
            let entries = entries[row % components..].iter_mut().step_by(components);
            for (entry, other) in entries.zip(&self.form) {
                *entry += self.value * (self.form[row / components] * other);
            }
        }
    }
}
