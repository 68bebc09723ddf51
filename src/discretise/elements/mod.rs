//! The rows of a local kernel, by finite elements between the nodes.
//!
//! A *plain* element has the [`compact`](super::springs::compact) matrix, times its stiffness. One that
//! a surface cuts has a [`cut`] one, which also couples the nodes that give its ghosts. Both are exact
//! for uniform strain, so a surface leaves an error of second order wherever it lies. [`corners`]
//! takes away most of what singular points add.

pub mod corners;
pub mod cut;
mod layer;
pub mod rows;
pub mod stiffness;
mod tips;

use super::material::body::Body;
use super::scene::Scene;
use super::springs::compact::ElementModuli;
use super::surfaces::element::{Element, corner_offset};
use super::surfaces::links::Link;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::shape::{Index, add, step};
use corners::Softenings;
use cut::CutElement;
use stiffness::Energy;

pub struct Elements<'a> {
    pub body: &'a Body,
    pub moduli: ElementModuli,
    /// What multiplies the caller's medium.
    pub level: C64,
    /// The matrix of a plain element with the stiffness 1: by corners, and within those by components.
    pub plain: Vec<C64>,
    softenings: Option<&'a Softenings>,
}

/// A value on which the stiffness of a plain element depends.
pub struct Ingredient {
    pub node: Index,
    /// Present unless it is the node's own.
    pub material: Option<i32>,
    pub stiffness: f64,
    /// Its exponent in the element's geometric mean.
    pub share: f64,
}

impl<'a> Elements<'a> {
    pub fn new(scene: &'a Scene, moduli: ElementModuli, softenings: &'a Softenings) -> Self {
        Self {
            level: scene.given_k.powu(2) / scene.unit_stiffness,
            softenings: Some(softenings),
            ..Self::of_body(&scene.body, moduli)
        }
    }

    /// At rest, and with no corner softened.
    fn of_body(body: &'a Body, moduli: ElementModuli) -> Self {
        let dim = body.grid.dim;
        let mut plain = vec![C64::default(); (moduli.components(dim) << dim).pow(2)];
        Energy::of_plain(dim).add_to(&mut plain, moduli, 1.0);
        Self {
            body,
            moduli,
            level: C64::default(),
            plain,
            softenings: None,
        }
    }

    pub fn components(&self) -> usize {
        self.moduli.components(self.body.grid.dim)
    }

    pub fn corners(&self, first: Index) -> impl Iterator<Item = Index> + Clone + use<> {
        (0..1 << self.body.grid.dim).map(move |corner| add(first, corner_offset(corner)))
    }

    /// Each edge of an element, as its first node and its axis.
    fn edges(&self, first: Index) -> impl Iterator<Item = (Index, usize)> + Clone + use<> {
        let corners = self.corners(first);
        let along = move |axis: usize| {
            corners
                .clone()
                .filter(move |node| node[axis] == first[axis])
                .map(move |node| (node, axis))
        };
        (0..self.body.grid.dim).flat_map(along)
    }

    fn leaves_confines(&self, first: Index) -> bool {
        let last = add(first, corner_offset((1 << self.body.grid.dim) - 1));
        self.body.leaves_confines([first, last])
    }

    /// Whether a surface runs through the element that starts at the node `first`.
    pub fn is_cut(&self, first: Index) -> bool {
        if self.leaves_confines(first) {
            return false;
        }
        let (surfaces, first) = (&self.body.surfaces, add(first, self.body.origin));
        let mut sites = self
            .corners(first)
            .map(|node| surfaces.geometry.sites.at(node));
        let site = sites.next();
        surfaces.is_cut(first)
            || sites.any(|other| Some(other) != site)
                && self
                    .edges(first)
                    .any(|(node, axis)| surfaces.link(node, axis, 1) != Link::Smooth)
    }

    /// `None` if nothing in it moves.
    pub fn cut(&self, first: Index) -> Option<CutElement> {
        let element = Element::new(&self.body.surfaces.geometry, add(first, self.body.origin))?;
        CutElement::new(self, first, &element)
    }

    /// What is too small to cut an element rides on a node, and counts in those around it.
    pub fn for_each_ingredient(&self, first: Index, mut visit: impl FnMut(Ingredient)) {
        let body = self.body;
        let of_corner = 0.5f64.powi(body.grid.dim as i32);
        for node in self.corners(first) {
            let mut rest = of_corner;
            if !body.surfaces.is_corner(add(node, body.origin)) {
                for rider in body.riders(node) {
                    let share = of_corner * rider.volume / body.volume(node);
                    let (material, stiffness) = (
                        Some(rider.origin.material),
                        rider.site.stiffness / body.unit,
                    );
                    visit(Ingredient {
                        node,
                        material,
                        stiffness,
                        share,
                    });
                    rest -= share;
                }
            }
            let stiffness = body.site(node).stiffness;
            visit(Ingredient {
                node,
                material: None,
                stiffness,
                share: rest,
            });
        }
    }

    /// The stiffness of a plain element.
    pub fn stiffness(&self, first: Index) -> f64 {
        let base = self.body.site(first).stiffness;
        let mut logarithm = 0.0;
        self.for_each_ingredient(
            first,
            |Ingredient {
                 stiffness, share, ..
             }| {
                if stiffness != base {
                    logarithm += share * (stiffness / base).ln();
                }
            },
        );
        if logarithm == 0.0 {
            base
        } else {
            base * logarithm.exp()
        }
    }

    /// The caller's factor on each of the elements that start at these nodes. Along each axis its edges
    /// are taken in series, and the weakest axis counts, so that bonds with the factor 0 cut.
    pub fn factors(&self, firsts: &[Index]) -> Result<Vec<f64>> {
        let dim = self.body.grid.dim;
        if self.body.bonds.factor.is_none() {
            return Ok(vec![1.0; firsts.len()]);
        }
        let bonds = firsts.iter().flat_map(|&first| self.edges(first));
        let mut factors = vec![1.0; firsts.len() * (dim << (dim - 1))];
        self.body.apply_callback(
            bonds.map(|(node, axis)| (node, step(axis, 1))),
            &mut factors,
            |b| b,
        )?;
        let in_series =
            |edges: &[f64]| edges.len() as f64 / edges.iter().map(|b| b.recip()).sum::<f64>();
        let weakest = |edges: &[f64]| {
            edges
                .chunks(1 << (dim - 1))
                .map(in_series)
                .fold(f64::INFINITY, f64::min)
        };
        Ok(factors.chunks(dim << (dim - 1)).map(weakest).collect())
    }
}
