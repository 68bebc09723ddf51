//! The defect at free surfaces, at jumps in the stiffness, and at the steps of a fixed obstacle.
//!
//! A surface lacks the bonds across it, and so is softer along itself. The springs lack a little
//! more or less than the kernel does, most of all if that is shorter than a cell. A surface with
//! steps also stands for a smooth one, which it misses by a part of a cell. Both are of first
//! order. The volumes beside a shape take away most of the second.

use super::Resistance;
use crate::discretise::material::body::Body;
use crate::discretise::material::sites::Site;
use crate::discretise::scene::Scene;
use crate::geometry::sides::End;
use crate::support::error::Result;
use crate::support::shape::{Index, add, step};
use crate::support::workers::Workers;
use crate::support::{C64, I, memory};

/// The cells by which steps move a surface, for a kernel that is far shorter than a cell. They are
/// fitted to the series for a free and for a fixed disk.
const FREE_STEPS: f64 = 0.6;
const FIXED_STEPS: f64 = 0.3;

/// The share of that which is left where the nodes have their true volumes.
pub const LEFT_BY_VOLUMES: f64 = 0.2;

/// The face of a live node's cell towards a neighbour that is made of something else.
struct Facet {
    node: Index,
    axis: usize,
    /// The next node inwards, if the facet is free and elements carry the slope from there up to it.
    behind: Option<Index>,
    /// The stiffness of the node less that of its bond across. It is `None` towards a fixed node.
    lost: Option<f64>,
    /// How much of a step the surface has beside it.
    steps: f64,
}

pub struct SurfaceDefect {
    facets: Vec<Facet>,
    /// By how many cells of material the springs' surface is softer than the kernel's.
    softening: f64,
    /// The share of a step that the kernel does not smooth.
    sharpness: f64,
}

/// The steps from a node to its neighbours across `axis`.
pub fn sideways(dim: usize, axis: usize) -> impl Iterator<Item = Index> {
    (0..dim)
        .filter(move |&a| a != axis)
        .flat_map(|a| [step(a, 1), step(a, -1)])
}

impl SurfaceDefect {
    /// `width` is the kernel's root mean square radius in cells.
    pub fn new(scene: &Scene, softening: f64, width: f64, workers: Workers) -> Result<Self> {
        let body = &scene.body;
        let shape = body.grid.shape;
        let dim = body.grid.dim;
        let mut facets = Vec::new();
        let has_surfaces = body.bonds.vary_by_node() || !body.sides.are_all_open();
        let strides = [1, shape.0[0], shape.0[0] * shape.0[1]];
        let can_differ = |&(place, node): &(usize, Index)| {
            let differs = |other: usize| body.site_in_grid(other) != body.site_in_grid(place);
            let along = |step: &usize| differs(place - step) || differs(place + step);
            body.grid.is_edge(node) || strides[..dim].iter().any(along)
        };
        let nodes = shape.nodes().enumerate().take_while(|_| has_surfaces);
        for (_, node) in nodes.filter(can_differ) {
            let site = body.site(node);
            for (axis, end) in (0..dim).flat_map(|axis| End::BOTH.map(|end| (axis, end))) {
                let next = add(node, step(axis, end.outwards()));
                let other = body.site(next);
                if other == site || !site.is_live() {
                    continue;
                }
                let is_as_here = |side: Index| -> bool {
                    let beside: [Site; 2] = [node, next].map(|at| body.site(add(at, side)));
                    beside[0].is_live() && beside[1].is_live() == other.is_live()
                };
                let is_step = !other.is_live()
                    && shape.contains(next)
                    && !sideways(dim, axis).all(is_as_here);
                memory::reserve(&mut facets, 1)?;
                facets.push(Facet {
                    node,
                    axis,
                    behind: (scene.is_local
                        && scene.solid().is_none()
                        && other.is_void()
                        && !is_step)
                        .then(|| add(node, step(axis, -end.outwards()))),
                    lost: (!other.is_fixed || other.stiffness == 0.0)
                        .then(|| site.stiffness - site.joined_to(other)),
                    steps: match body.has_volumes && body.surfaces.is_on_rim(node) {
                        true => LEFT_BY_VOLUMES * f64::from(is_step),
                        false => f64::from(is_step),
                    },
                });
            }
            workers.checkpoint_at(node[0] as usize)?;
        }
        Ok(Self {
            facets,
            softening,
            sharpness: (1.0 + width * width).recip(),
        })
    }

    pub(super) fn add_defect(
        &self,
        body: &Body,
        resistance: Resistance,
        total: &[C64],
        defect: &mut [C64],
    ) {
        let shape = body.grid.shape;
        let field = |node: Index| total[shape.flat(body.wrapped(node))] * body.bloch_factor(node);
        let is_known =
            |node: Index| shape.contains(body.wrapped(node)) && body.site(node).is_live();
        for facet in &self.facets {
            let Facet { node, axis, .. } = *facet;
            let site = body.site(node);
            let steps = self.sharpness * facet.steps;
            let Some(lost) = facet.lost else {
                let rigidity = FIXED_STEPS * steps * resistance.along(axis) * site.stiffness;
                defect[shape.flat(node)] += rigidity * field(node);
                continue;
            };
            // The sign of what steps do is unknown. A quarter turn keeps it from cancelling.
            let share = 0.5 * lost * (self.softening + I * FREE_STEPS * steps);
            let along = sideways(body.grid.dim, axis).map(|side| {
                (
                    add(node, side),
                    share * resistance.within_surface(axis, side),
                )
            });
            // That slope should vanish, and so its energy in the last half cell is an error.
            let across = facet
                .behind
                .map(|other| (other, C64::from(0.5 * lost * resistance.rigidity)));
            for (other, rigidity) in along.chain(across).filter(|&(other, _)| is_known(other)) {
                // A softer neighbour pulls only as hard as its bond lets it.
                let bond = (site.joined_to(body.site(other)) / site.stiffness).min(1.0);
                let pull = rigidity * bond * (field(other) - field(node));
                defect[shape.flat(node)] += pull;
                defect[shape.flat(body.wrapped(other))] -= pull * body.bloch_factor(other).conj();
            }
        }
    }
}
