//! The matrix of an element that surfaces cut.
//!
//! Each side of a surface has its own multilinear field, through its nodes and its ghosts. Each piece
//! has the energy of its mean gradient, which by the divergence theorem is that field's, plus
//!
//! ```text
//! sum over its facets of (u_facet - u) area / volume
//! ```
//!
//! `u_facet` is 0 at a fixed piece. Between two others it is an *internal* variable, which is eliminated
//! (static condensation). That is Nitsche's method with no penalty to choose, and it puts thin layers
//! in series across themselves and side by side along themselves. A free surface has no facet.

use super::Elements;
use super::layer::{Inertia, Layer};
use super::stiffness::{Energy, Form, add_multiple, interpolated};
use super::tips::holding_share;
use crate::discretise::surfaces::element::{Element, Facet, corner_offset, corners_in};
use crate::discretise::surfaces::geometry::{Geometry, Origin, link_along, point_of};
use crate::discretise::surfaces::ghosts::Combination;
use crate::discretise::surfaces::links::Link;
use crate::model::shape::Vector;
use crate::support::shape::{Index, add, subtract};
use crate::support::{C64, ZERO};

/// A piece counts as at least so many cells thick over a fixed facet. A node that all but touches a
/// wall would otherwise get a spring so stiff that it slows the solver.
const THINNEST_AT_WALL: f64 = 0.01;
/// An internal variable whose pivot has fallen to this share of its first value changes no energy.
const REDUNDANT: f64 = 1e-11;
/// In cells: the depth behind a facet at which a curved surface has been passed, and the thickness
/// below which a layer's nodes are too few to give it a field of its own all along.
const BEHIND_FACET: f64 = 0.2;
const THICKEST_LAYER: f64 = 1.3;

/// What the stiffness of a piece is taken from.
#[derive(Clone)]
pub enum Source {
    /// It is the mean of these nodes'.
    Nodes(Vec<Index>),
    /// It holds no node.
    Material(Origin),
}

/// A piece's energy for the stiffness 1, and what multiplies that.
pub struct Term {
    pub energy: Energy,
    pub volume: f64,
    pub stiffness: f64,
    pub source: Source,
}

pub struct CutElement {
    /// The first variables are the fields at these nodes, and the others are internal.
    pub nodes: Vec<Index>,
    pub terms: Vec<Term>,
    pub inertias: Vec<Inertia>,
    /// By variables, and within those by components. The nodes' part is condensed, and each internal
    /// row is as it was when its unknown was eliminated.
    matrix: Vec<C64>,
    size: usize,
    components: usize,
}

/// The variables of an element, and each side's corners in terms of them.
struct Variables {
    nodes: Vec<Index>,
    count: usize,
    /// By side.
    corners: Vec<Vec<Form>>,
    is_thin: Vec<bool>,
    /// The first variable that no corner has.
    spare: usize,
}

/// Whether a `side` ends within [`THICKEST_LAYER`] behind its largest facet.
fn is_layer(geometry: &Geometry, first: Index, element: &Element, side: usize) -> bool {
    let side_of = |facet: &Facet, end: usize| element.pieces[facet.pieces[end]].side;
    let facets = element.facets.iter().filter(|facet| {
        side_of(facet, 0) == side
            && side_of(facet, 1) != side
            && element.pieces[facet.pieces[1]].matter.site.is_live()
    });
    facets
        .max_by(|a, b| a.area.length().total_cmp(&b.area.length()))
        .is_some_and(|facet| {
            let (start, inwards) = (
                point_of(first) + geometry.used_axes() * facet.centre,
                -facet.area.normalize_or_zero(),
            );
            let path = geometry
                .between([BEHIND_FACET, THICKEST_LAYER].map(|cells| start + cells * inwards));
            link_along(&path) < Link::Smooth
        })
}

impl Variables {
    /// A side that is too thin for ghosts takes the field of all that it is bonded to. Where that is too
    /// thin as well, it is a wall. There is room for so many `more` internal variables.
    fn new(elements: &Elements, first: Index, element: &Element, more: usize) -> Self {
        let (surfaces, origin) = (&elements.body.surfaces, elements.body.origin);
        let (mut ghosts, mut is_thin) = (Vec::new(), vec![false; element.pieces.len()]);
        let corners = 1 << elements.body.grid.dim;
        for side in element
            .sides()
            .filter(|&side| element.pieces[side].matter.site.is_live())
        {
            let own = element.corners(|piece| piece.side == side);
            let bonded = element.corners(|piece| piece.host == element.pieces[side].host);
            let by = |corner: usize, seeds: u8, link: Link| {
                surfaces.ghost(add(first, origin), corner, seeds, link)
            };
            let of_own: Vec<_> = (0..corners)
                .map(|corner| by(corner, own, Link::Smooth))
                .collect();
            is_thin[side] = of_own.iter().any(Option::is_none)
                || is_layer(&surfaces.geometry, add(first, origin), element, side);
            for (corner, ghost) in of_own.into_iter().enumerate() {
                // Ghosts of both kinds in one layer would leave gaps between its elements.
                let ghost = ghost.filter(|_| !is_thin[side] || own == bonded);
                ghosts.push((
                    side,
                    corner,
                    ghost.or_else(|| by(corner, bonded, Link::Bonded)),
                ));
            }
        }
        let terms = ghosts
            .iter()
            .filter_map(|(.., ghost)| ghost.as_ref())
            .flatten();
        let mut nodes: Vec<Index> = terms.map(|&(node, _)| subtract(node, origin)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let count = nodes.len()
            + ghosts.iter().filter(|(.., ghost)| ghost.is_none()).count() * elements.body.grid.dim
            + more;
        let mut variables = Self {
            spare: nodes.len(),
            nodes,
            count,
            corners: vec![Vec::new(); element.pieces.len()],
            is_thin,
        };
        for of_side in ghosts.chunks(corners) {
            let forms = of_side.iter().map(|(.., ghost)| {
                ghost
                    .as_ref()
                    .map(|terms| variables.combined(terms, origin))
            });
            let forms: Vec<Option<Form>> = forms.collect();
            variables.corners[of_side[0].0] = variables.completed(&forms);
        }
        variables
    }

    /// `terms` are on the caller's grid, on which the body starts at `origin`.
    fn combined(&self, terms: &Combination, origin: Index) -> Form {
        let mut form = vec![0.0; self.count];
        for &(node, weight) in terms {
            form[self
                .nodes
                .partition_point(|&other| other < subtract(node, origin))] += weight;
        }
        form
    }

    /// The corners of a side, of which in a wall only some are `known`. It is carried on across itself with one
    /// free slope for each axis, so that it keeps its stiffness along itself.
    fn completed(&mut self, known: &[Option<Form>]) -> Vec<Form> {
        let mut slopes: [Option<Form>; 3] = Default::default();
        let mut of_corner = |corner: usize| {
            let others = (0..known.len()).filter(|&other| known[other].is_some());
            let distance = |other: &usize| (other ^ corner).count_ones();
            let least = others.clone().map(|other| distance(&other)).min();
            let nearest: Vec<usize> = others
                .filter(|other| Some(distance(other)) == least)
                .collect();
            let (mut form, share) = (vec![0.0; self.count], (nearest.len() as f64).recip());
            for other in nearest {
                known[other]
                    .iter()
                    .for_each(|value| add_multiple(&mut form, share, value));
                let steps = subtract(corner_offset(corner), corner_offset(other));
                for axis in (0..3).filter(|&axis| steps[axis] != 0) {
                    let slope = slopes[axis].get_or_insert_with(|| self.internal());
                    add_multiple(&mut form, share * steps[axis] as f64, slope);
                }
            }
            form
        };
        (0..known.len()).map(&mut of_corner).collect()
    }

    /// A new internal variable.
    fn internal(&mut self) -> Form {
        self.spare += 1;
        (0..self.count)
            .map(|variable| f64::from(variable + 1 == self.spare))
            .collect()
    }
}

/// The stiffness of a piece in the caller's units, and where it comes from.
fn stiffness_of(
    elements: &Elements,
    first: Index,
    element: &Element,
    piece: usize,
) -> (f64, Source) {
    let (body, piece) = (elements.body, &element.pieces[piece]);
    let nodes: Vec<Index> = corners_in(piece.corners)
        .map(|corner| add(first, corner_offset(corner)))
        .collect();
    match nodes.len() {
        0 => (
            piece.matter.site.stiffness / body.unit,
            Source::Material(piece.matter.of_stiffness),
        ),
        count => (
            nodes
                .iter()
                .map(|&node| body.site(node).stiffness)
                .sum::<f64>()
                / count as f64,
            Source::Nodes(nodes),
        ),
    }
}

/// For each of the element's facets, the field on it less that of its first piece.
fn jumps(element: &Element, variables: &mut Variables) -> Vec<Form> {
    let mut internal: Vec<([usize; 2], Form)> = Vec::new();
    let mut of_facet = |facet: &Facet| {
        let [here, there] = facet.pieces.map(|piece| &element.pieces[piece]);
        let mut jump = vec![0.0; variables.count];
        if !here.matter.site.is_live() {
            return jump;
        }
        if there.matter.site.is_live() {
            // Counting from the stiffer piece keeps the softer one's digits.
            let mut pair = facet.pieces;
            pair.sort_by(|&a, &b| {
                let stiffness = |piece: usize| element.pieces[piece].matter.site.stiffness;
                stiffness(b).total_cmp(&stiffness(a)).then(a.cmp(&b))
            });
            if !internal.iter().any(|(known, _)| *known == pair) {
                internal.push((pair, variables.internal()));
            }
            jump = interpolated(
                &variables.corners[element.pieces[pair[0]].side],
                facet.centre,
                0,
            );
            let shared = internal.iter().filter(|(known, _)| *known == pair);
            shared.for_each(|(_, form)| add_multiple(&mut jump, 1.0, form));
        }
        add_multiple(
            &mut jump,
            -1.0,
            &interpolated(&variables.corners[here.side], facet.centre, 0),
        );
        jump
    };
    element.facets.iter().map(&mut of_facet).collect()
}

/// The energy of a `piece` whose side has these `corners`, and its volume.
fn mean_energy(element: &Element, piece: usize, corners: &[Form], jumps: &[Form]) -> (Energy, f64) {
    let facets = || {
        element
            .facets
            .iter()
            .zip(jumps)
            .filter(|(facet, _)| facet.pieces[0] == piece)
    };
    let walls = facets().filter(|(facet, _)| element.pieces[facet.pieces[1]].matter.site.is_fixed);
    let least = walls.map(|(wall, _)| THINNEST_AT_WALL * wall.area.length());
    let volume = least.fold(element.pieces[piece].volume, f64::max);
    let mut energy = Energy::new(corners, element.measure(element.pieces[piece].side).1);
    for (facet, jump) in facets() {
        for (axis, form) in energy.gradient.iter_mut().enumerate() {
            add_multiple(form, facet.area[axis] / volume, jump);
        }
    }
    (energy, volume)
}

impl Term {
    /// A `share` of it that a crack has passed, and that is free in its `opening` along a `normal`.
    fn opened(&self, normal: Vector, opening: &Form, share: f64) -> Self {
        let mut gradient = self.energy.gradient.clone();
        for (axis, form) in gradient.iter_mut().enumerate() {
            add_multiple(form, normal[axis], opening);
        }
        Self {
            energy: Energy {
                gradient,
                hourglass: Vec::new(),
            },
            volume: share * self.volume,
            source: self.source.clone(),
            ..*self
        }
    }
}

impl CutElement {
    /// For the `element` that starts at the node `first`. `None` if nothing in it moves.
    pub(super) fn new(elements: &Elements, first: Index, element: &Element) -> Option<Self> {
        let more = element.facets.len() + usize::from(element.tip.is_some());
        let mut variables = Variables::new(elements, first, element, more);
        if variables.nodes.is_empty() {
            return None;
        }
        let jumps = jumps(element, &mut variables);
        let (mut terms, mut inertias) = (Vec::new(), Vec::new());
        for (index, piece) in element
            .pieces
            .iter()
            .enumerate()
            .filter(|(_, piece)| piece.matter.site.is_live())
        {
            let (energy, volume) =
                mean_energy(element, index, &variables.corners[piece.side], &jumps);
            let (stiffness, source) = stiffness_of(elements, first, element, index);
            if variables.is_thin[piece.side] {
                let layer = Layer {
                    element,
                    piece: index,
                    term: terms.len(),
                    stiffness,
                    energy: &energy,
                };
                inertias.extend(layer.inertias(elements, |facet| {
                    let mut form = interpolated(
                        &variables.corners[piece.side],
                        element.facets[facet].centre,
                        0,
                    );
                    add_multiple(&mut form, 1.0, &jumps[facet]);
                    form
                }));
            }
            let mut term = Term {
                energy,
                volume,
                stiffness,
                source,
            };
            if let Some(tip) = element.tip.filter(|tip| tip.piece == index) {
                let holding = holding_share(
                    &elements.body.surfaces.geometry,
                    add(first, elements.body.origin),
                    tip,
                );
                terms.push(term.opened(tip.normal, &variables.internal(), 1.0 - holding));
                term.volume *= holding;
            }
            terms.push(term);
        }
        let components = elements.components();
        let size = components * variables.count;
        let mut matrix = vec![ZERO; size * size];
        for term in &terms {
            term.energy
                .add_to(&mut matrix, elements.moduli, term.volume * term.stiffness);
        }
        inertias
            .iter()
            .for_each(|inertia| inertia.add_to(&mut matrix, components));
        let mut element = Self {
            inertias,
            nodes: variables.nodes,
            terms,
            matrix,
            size,
            components,
        };
        element.condense();
        Some(element)
    }

    /// Eliminates the internal unknowns, from the last to the first.
    fn condense(&mut self) {
        let size = self.size;
        let diagonal: Vec<f64> = self
            .matrix
            .iter()
            .step_by(size + 1)
            .map(|entry| entry.l1_norm())
            .collect();
        for last in (self.components * self.nodes.len()..size).rev() {
            let (rows, rest) = self.matrix.split_at_mut(last * size);
            let pivots = &mut rest[..=last];
            if pivots[last].l1_norm() <= REDUNDANT * diagonal[last] {
                pivots.fill(ZERO);
                continue;
            }
            let inverse = pivots[last].finv();
            for row in rows.chunks_mut(size).filter(|row| row[last] != ZERO) {
                let factor = row[last] * inverse;
                row.iter_mut()
                    .zip(&pivots[..last])
                    .for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
    }

    /// The entry between a component of one of the nodes and one of another.
    #[inline]
    pub fn entry(&self, [i, j]: [usize; 2], [a, b]: [usize; 2]) -> C64 {
        self.matrix[(i * self.components + a) * self.size + j * self.components + b]
    }

    /// The matrix of the nodes alone.
    pub fn on_nodes(&self) -> Vec<C64> {
        let size = self.components * self.nodes.len();
        let rows = self.matrix.chunks(self.size).take(size);
        rows.flat_map(|row| &row[..size]).copied().collect()
    }

    /// Appends the internal unknowns to the `values` at the nodes.
    pub fn complete(&self, values: &mut Vec<C64>) {
        for last in values.len()..self.size {
            let row = &self.matrix[last * self.size..][..=last];
            let sum: C64 = row
                .iter()
                .zip(&*values)
                .map(|(entry, value)| entry * value)
                .sum();
            values.push(if row[last] == ZERO {
                ZERO
            } else {
                -sum.fdiv(row[last])
            });
        }
    }
}
