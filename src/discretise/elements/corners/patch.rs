//! A small grid that holds one wedge and nothing else, on which its softening is found.
//!
//! Let `s` be the exact singular fields, `K` the elements' matrix and `r = K s`. With `s` all around them,
//! the nodes near the apex take the values `u = s - K^-1 r`, and the energy exceeds the exact one by
//! `D = s r - r K^-1 r`. Let `G` be `s` on the softened nodes, less its rigid motion. By Woodbury's identity,
//! taking `G C G^T` from `K` lowers that energy by `a^T (C^-1 - H)^-1 a`, with `a = G^T u` and
//! `H = G^T K^-1 G`. So `C = (1 + M H)^-1 M`, with `M = a^-T D a^-1`.

use super::Softening;
use super::wedge::{Wedge, direction};
use crate::discretise::elements::Elements;
use crate::discretise::material::body::Body;
use crate::discretise::nodal::NodalProperties;
use crate::discretise::springs::compact::ElementModuli;
use crate::discretise::surfaces::geometry::point_of;
use crate::discretise::surfaces::links::SharpRatio;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Side;
use crate::model::material::{Property, Value};
use crate::model::shape::{Shape, ShapeKind, Vector};
use crate::model::{GridSetting, Model};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, indices};
use crate::support::workers::Team;
use crate::support::{C64, ZERO};
use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Mat, Side as Triangle};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The apex lies in the element that starts at this node along each axis.
pub const CENTRE: i64 = 14;
/// The nodes within these many cells of the apex: are softened, take values of their own, and count in
/// the energy.
const SOFTENED: f64 = 1.999;
const MOVING: f64 = 4.0;
const COUNTED: f64 = 12.0;
/// An eigenvalue of `1 + M H` below this would stiffen the nodes without bound.
const LEAST_EIGENVALUE: f64 = 0.2;

struct Patch<'a> {
    wedge: &'a Wedge,
    elements: Elements<'a>,
    /// The live nodes, the nearest first.
    nodes: Vec<Index>,
}

fn body_of(wedge: &Wedge) -> Result<Body> {
    let team = Team::new(1, None);
    let budget = Budget {
        workers: team.workers(),
        memory_limit: None,
    };
    let grid = Grid::new(2, &[0.0; 2], &[2 * CENTRE as usize + 2; 2], 1.0)?;
    let mut model = Model::new(2);
    model.grid = Some(GridSetting::Nodes(grid));
    model
        .sides
        .faces()
        .for_each(|face| model.sides.set(face, Side::Free));
    let gap = TAU - wedge.opening;
    if wedge.is_crack() {
        let along = direction(wedge.start);
        let ends = [
            wedge.apex,
            wedge.apex + CENTRE as f64 * along / along.abs().max_element(),
        ];
        model.cracks = Some(Arc::new(
            ends.iter().flat_map(|end| [end.x, end.y]).collect(),
        ));
    } else {
        let far =
            [0.0, 0.5, 1.0].map(|share| 4.0 * CENTRE as f64 * direction(wedge.start - share * gap));
        let vertices = [Vector::ZERO]
            .iter()
            .chain(&far)
            .flat_map(|&way| [wedge.apex.x + way.x, wedge.apex.y + way.y]);
        let void = Shape::new(
            2,
            ShapeKind::Polygon,
            &vertices.collect::<Vec<_>>(),
            budget.workers,
        )?;
        let materials = Arc::make_mut(&mut model.materials);
        let material = materials.add()?;
        materials.set(2, material, Property::Stiffness, Value::Constant(ZERO))?;
        materials.add_shape(void, material)?;
    }
    let material =
        NodalProperties::default().material(&model, false, Some(SharpRatio::default()), budget)?;
    Body::new(grid, model.sides, &material.bonds)
}

impl Patch<'_> {
    fn distance(&self, node: Index) -> f64 {
        point_of(node).distance(self.wedge.apex)
    }

    /// The number of unknowns within a `radius`, which are the first.
    fn unknowns_within(&self, radius: f64) -> usize {
        self.elements.components()
            * self
                .nodes
                .partition_point(|&node| self.distance(node) < radius)
    }

    /// `s`, with one mode in each column.
    fn modes(&self) -> Mat<f64> {
        let (count, ratio) = (self.elements.components(), self.elements.moduli.lame);
        let modes = self.wedge.modes(ratio.is_some());
        let mut fields = Mat::zeros(count * self.nodes.len(), modes.len());
        for (index, &node) in self.nodes.iter().enumerate() {
            for (column, &mode) in modes.iter().enumerate() {
                let field = self.wedge.field(
                    &self.elements.body.surfaces.geometry,
                    mode,
                    ratio,
                    point_of(node),
                );
                (0..count).for_each(|a| fields[(count * index + a, column)] = field[a]);
            }
        }
        fields
    }

    /// `K` among the unknowns that move, and `r` at all that count.
    fn assembled(&self, modes: &Mat<f64>) -> [Mat<f64>; 2] {
        let Elements { body, plain, .. } = &self.elements;
        let (shape, count) = (body.grid.shape, self.elements.components());
        let [moving, counted] = [MOVING, COUNTED].map(|radius| self.unknowns_within(radius));
        let mut first_unknowns = vec![usize::MAX; shape.len()];
        for (index, &node) in self.nodes.iter().enumerate() {
            first_unknowns[shape.flat(node)] = count * index;
        }
        let (mut matrix, mut forces) = (
            Mat::zeros(moving, moving),
            Mat::zeros(counted, modes.ncols()),
        );
        let mut add = |nodes: &[Index], entries: &[C64]| {
            let of_node = |&node: &Index| (first_unknowns[shape.flat(node)]..).take(count);
            let unknowns: Vec<usize> = nodes.iter().flat_map(of_node).collect();
            for (&row, entries) in unknowns
                .iter()
                .zip(entries.chunks(unknowns.len()))
                .filter(|(row, _)| **row < counted)
            {
                for (&column, entry) in unknowns.iter().zip(entries) {
                    (0..modes.ncols())
                        .for_each(|mode| forces[(row, mode)] += entry.re * modes[(column, mode)]);
                    if row.max(column) < moving {
                        matrix[(row, column)] += entry.re;
                    }
                }
            }
        };
        for first in indices([0; 3], [2 * CENTRE + 1, 2 * CENTRE + 1, 1]) {
            if self.elements.is_cut(first) {
                self.elements
                    .cut(first)
                    .inspect(|cut| add(&cut.nodes, &cut.on_nodes()));
            } else if body.site(first).is_live() {
                add(&self.elements.corners(first).collect::<Vec<_>>(), plain);
            }
        }
        [matrix, forces]
    }

    /// `G`. It is orthogonal to every rigid motion, so that those stay free.
    fn deforming_part(&self, modes: &Mat<f64>) -> Option<Mat<f64>> {
        let (count, size) = (self.elements.components(), self.unknowns_within(SOFTENED));
        let rigid = Mat::from_fn(size, 2 * count - 1, |unknown, motion| {
            let (offset, a) = (
                point_of(self.nodes[unknown / count]) - self.wedge.apex,
                unknown % count,
            );
            if motion < count {
                f64::from(a == motion)
            } else {
                [-offset.y, offset.x][a]
            }
        });
        let (own, normal) = (modes.subrows(0, size), rigid.transpose() * &rigid);
        Some(
            own - &rigid
                * normal
                    .llt(Triangle::Lower)
                    .ok()?
                    .solve(rigid.transpose() * own),
        )
    }

    /// `s r`. Its terms fade out towards a radius, since a sharp edge would leave some that should
    /// cancel. What that misses falls about as one over the radius, so two radii take it away. At a
    /// crack it is less than the noise of the smaller radius.
    fn work(&self, s: &Mat<f64>, r: &Mat<f64>) -> Mat<f64> {
        let faded = Mat::from_fn(r.nrows(), r.ncols(), |unknown, mode| {
            let distance = self.distance(self.nodes[unknown / self.elements.components()]);
            let weight = |radius: f64| {
                let share = (1.5 - 1.5 * distance / radius).clamp(0.0, 1.0);
                share * share * (3.0 - 2.0 * share)
            };
            let missed =
                f64::from(!self.wedge.is_crack()) * (weight(COUNTED) - weight(0.5 * COUNTED));
            (weight(COUNTED) + missed) * s[(unknown, mode)]
        });
        faded.transpose() * r
    }

    fn softening(&self) -> Option<Softening> {
        let s = self.modes();
        let ([matrix, r], mut g) = (self.assembled(&s), self.deforming_part(&s)?);
        let (softened, moving, modes) = (g.nrows(), matrix.nrows(), s.ncols());
        g.resize_with(moving, modes, |_, _| 0.0);
        let inverse = matrix.llt(Triangle::Lower).ok()?;
        let shift = inverse.solve(r.subrows(0, moving));
        let excess = self.work(&s, &r) - r.subrows(0, moving).transpose() * &shift;
        let of_a = (g.transpose() * (s.subrows(0, moving) - &shift))
            .partial_piv_lu()
            .inverse();
        let m = of_a.transpose() * (0.5 * (&excess + excess.transpose())) * &of_a;
        let h = g.transpose() * inverse.solve(&g);
        let divisor = Mat::<f64>::identity(modes, modes) + &m * &h;
        let is_stable = (&h * &divisor - LEAST_EIGENVALUE * &h)
            .llt(Triangle::Lower)
            .is_ok();
        let g = g.subrows(0, softened);
        let change = g * divisor.partial_piv_lu().solve(&m) * g.transpose();
        let entry = |at: usize| {
            -0.5 * (change[(at / softened, at % softened)] + change[(at % softened, at / softened)])
        };
        is_stable.then(|| Softening {
            nodes: self.nodes[..softened / self.elements.components()].to_vec(),
            matrix: (0..softened * softened).map(entry).collect(),
        })
    }
}

/// For a scalar, or for a solid with this `ratio` of `lambda` to `mu`.
pub fn softening(wedge: &Wedge, ratio: Option<f64>) -> Result<Option<Softening>> {
    let body = body_of(wedge)?;
    let mut nodes: Vec<Index> = body
        .grid
        .shape
        .nodes()
        .filter(|&node| body.site(node).is_live())
        .collect();
    nodes.sort_by(|&a, &b| {
        f64::total_cmp(
            &point_of(a).distance(wedge.apex),
            &point_of(b).distance(wedge.apex),
        )
    });
    let elements = Elements::of_body(
        &body,
        ElementModuli {
            shear: 1.0,
            lame: ratio,
        },
    );
    Ok(Patch {
        wedge,
        elements,
        nodes,
    }
    .softening())
}
