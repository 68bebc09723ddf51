//! The energy of one piece of an element, as a matrix on the element's variables.

use crate::discretise::springs::compact::{BY_ORDER, ElementModuli};
use crate::discretise::surfaces::element::hat;
use crate::model::shape::Vector;
use crate::support::C64;

/// A linear function of one component: its coefficient for each variable.
pub type Form = Vec<f64>;

pub fn add_multiple(form: &mut Form, factor: f64, other: &Form) {
    form.iter_mut()
        .zip(other)
        .for_each(|(sum, term)| *sum += factor * term);
}

/// For one `component` of a `field` that runs by variables, and within those by components.
fn value_of(form: &Form, field: &[C64], component: usize) -> C64 {
    let values = field[component..].iter().step_by(field.len() / form.len());
    form.iter().zip(values).map(|(c, value)| c * value).sum()
}

/// The product of its values for two such `fields`, summed over the components.
pub fn work_of(form: &Form, fields: [&[C64]; 2]) -> C64 {
    let of_component = |a: usize| value_of(form, fields[0], a) * value_of(form, fields[1], a);
    (0..fields[0].len() / form.len()).map(of_component).sum()
}

/// The multilinear field with these values at the `corners`, or a `derivative` of it, at a `point`.
pub fn interpolated(corners: &[Form], point: Vector, derivative: usize) -> Form {
    let dim = corners.len().ilog2() as usize;
    let mut form = vec![0.0; corners[0].len()];
    for (corner, value) in corners.iter().enumerate() {
        add_multiple(&mut form, hat(dim, corner, point, derivative), value);
    }
    form
}

#[derive(Clone)]
pub struct Energy {
    /// The mean derivative along each axis.
    pub gradient: Vec<Form>,
    /// The mixed differences, which a uniform strain leaves at 0, each with its weight.
    pub hourglass: Vec<(Form, f64)>,
}

impl Energy {
    /// Of the field with these values at the `corners`, in a region with this `centroid`.
    pub fn new(corners: &[Form], centroid: Vector) -> Self {
        let axes = (0..corners.len().ilog2()).map(|axis| 1 << axis);
        let mixed = (1..corners.len()).filter(|axes| axes.count_ones() > 1);
        let weighted = |axes: usize| {
            (
                interpolated(corners, Vector::splat(0.5), axes),
                BY_ORDER[axes.count_ones() as usize],
            )
        };
        Self {
            gradient: axes
                .map(|axis| interpolated(corners, centroid, axis))
                .collect(),
            hourglass: mixed.map(weighted).collect(),
        }
    }

    /// Of a whole element, whose variables are its corners.
    pub fn of_plain(dim: usize) -> Self {
        let unit = |corner: usize| {
            (0..1 << dim)
                .map(|other| f64::from(other == corner))
                .collect()
        };
        Self::new(
            &(0..1 << dim).map(unit).collect::<Vec<Form>>(),
            Vector::splat(0.5),
        )
    }

    /// Adds a `factor` times its matrix to one that runs by variables, and within those by components.
    pub fn add_to(&self, matrix: &mut [C64], moduli: ElementModuli, factor: f64) {
        let (g, shear) = (&self.gradient, factor * moduli.shear);
        let (variables, components) = (g[0].len(), moduli.components(g.len()));
        let used: Vec<usize> = (0..variables)
            .filter(|&i| {
                g.iter()
                    .chain(self.hourglass.iter().map(|(form, _)| form))
                    .any(|form| form[i] != 0.0)
            })
            .collect();
        for (&i, &j) in used.iter().flat_map(|i| used.iter().map(move |j| (i, j))) {
            let of_hourglass: f64 = self
                .hourglass
                .iter()
                .map(|(form, weight)| weight * (form[i] * form[j]))
                .sum();
            let scalar =
                shear * (g.iter().map(|form| form[i] * form[j]).sum::<f64>() + of_hourglass);
            for a in 0..components {
                let row = &mut matrix[((i * components + a) * variables + j) * components..]
                    [..components];
                row[a].re += scalar;
                for (b, entry) in row.iter_mut().enumerate() {
                    if let Some(lame) = moduli.lame {
                        entry.re +=
                            shear * (g[b][i] * g[a][j]) + factor * lame * (g[a][i] * g[b][j]);
                    }
                }
            }
        }
    }

    /// `v^T K u` for its matrix `K`, where `[u, v]` run as that does.
    pub fn work(&self, fields: [&[C64]; 2], moduli: ElementModuli) -> C64 {
        let of = |form: &Form, field: usize, a: usize| value_of(form, fields[field], a);
        let squared = |form: &Form| work_of(form, fields);
        let mut work: C64 = self.gradient.iter().map(squared).sum();
        work += self
            .hourglass
            .iter()
            .map(|(form, weight)| weight * squared(form))
            .sum::<C64>();
        work *= moduli.shear;
        for (a, along) in self.gradient.iter().enumerate() {
            for (b, across) in self.gradient.iter().enumerate() {
                if let Some(lame) = moduli.lame {
                    work += moduli.shear * of(across, 0, a) * of(along, 1, b)
                        + lame * of(along, 0, a) * of(across, 1, b);
                }
            }
        }
        work
    }
}
