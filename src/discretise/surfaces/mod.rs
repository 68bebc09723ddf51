//! Surfaces between the nodes: those of voids, fixed regions, interfaces and cracks.
//!
//! The [`geometry`] says what lies at each point. Where it cuts an [`element`], each side of the
//! surface gets [`ghosts`], and its nodes get their [`volumes`]. A nonlocal kernel's bonds are
//! multiplied by those volumes and by what the [`shadows`] leave of them. A local one's come from the
//! [`elements`](super::elements).

pub mod element;
pub mod geometry;
pub mod ghosts;
pub mod links;
mod marking;
mod measure;
mod shadows;
mod volumes;

use super::composition::RimPart;
use super::elements::corners::Softenings;
use super::material::sites::Site;
use crate::linalg::dissection::Region;
use crate::support::memo::Memo;
use crate::support::shape::{Index, add, step};
use geometry::{Geometry, Origin};
use links::Link;
pub use marking::MARGIN;
use std::array::from_fn;
pub use volumes::TooThin;

/// What is known of a node, and of the element that starts at it.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// The link to the next node along each axis, unless the two sites tell it.
    links: [Option<Link>; 3],
    /// A surface that changes bonds cuts the element.
    is_cut: bool,
    /// The node is a corner of such an element; and of one that is sharp.
    is_corner: bool,
    is_on_rim: bool,
    has_riders: bool,
    /// A hash of the element and of the node's riders.
    signature: u32,
}

/// Matter that a node stands for besides its own, and whose bonds differ.
#[derive(Clone, Copy)]
pub struct Rider {
    /// The node's place among the marks.
    mark: usize,
    pub site: Site,
    pub origin: Origin,
    pub volume: f64,
    /// It is fixed, though its node is not.
    pub is_held: bool,
}

pub struct Surfaces {
    pub geometry: Geometry,
    /// The nodes that have marks and volumes, if any have. The outermost lack some of their
    /// elements, so those and all beyond them are as the nearest of the others.
    region: Option<Region>,
    marks: Vec<Mark>,
    volumes: Vec<f64>,
    /// Sorted by their nodes.
    riders: Vec<Rider>,
    /// For each cell of the grid. It is empty if there are no voids.
    voids: Vec<shadows::VoidFlags>,
    /// The media of the nodes beside sharp surfaces.
    pub rim: Vec<RimPart>,
    /// A box around the nodes whose bonds something changes that holds no node itself.
    pub thin_parts: Option<Region>,
    pub too_thin: TooThin,
    /// For a scalar, or by a solid's `lambda / mu`.
    pub softenings: Memo<Option<f64>, Softenings>,
}

impl Surfaces {
    /// Where all surfaces are faces of cells.
    pub fn on_cells(geometry: Geometry) -> Self {
        Self {
            geometry,
            region: None,
            marks: Vec::new(),
            volumes: Vec::new(),
            riders: Vec::new(),
            voids: Vec::new(),
            rim: Vec::new(),
            thin_parts: None,
            too_thin: TooThin::default(),
            softenings: Memo::default(),
        }
    }

    pub fn are_on_cells(&self) -> bool {
        self.region.is_none()
    }

    #[inline]
    fn place(&self, node: Index) -> Option<usize> {
        let region = self.region?;
        if self.geometry.sites.grid.shape.contains(node) {
            return Some(region.flat(node));
        }
        let node = self.geometry.sites.wrapped(node);
        let rind = |a: usize| i64::from(region.low[a] < 0);
        Some(region.flat(from_fn(|a| {
            node[a].clamp(region.low[a] + rind(a), region.high[a] - 1 - rind(a))
        })))
    }

    #[inline]
    fn mark(&self, node: Index) -> Mark {
        self.place(node)
            .map_or(Mark::default(), |place| self.marks[place])
    }

    /// From a `node` to the next along an `axis`, in the direction of the `sign`.
    pub fn link(&self, node: Index, axis: usize, sign: i64) -> Link {
        let from = add(node, step(axis, sign.min(0)));
        self.mark(from).links[axis].unwrap_or_else(|| {
            let sites = [from, add(from, step(axis, 1))].map(|end| self.geometry.sites.at(end));
            self.geometry.sharp.link(sites)
        })
    }

    /// Whether a shape or a crack changes the bonds within the element that starts at a node.
    pub fn is_cut(&self, first: Index) -> bool {
        self.mark(first).is_cut
    }

    /// Whether a node is a corner of such an element.
    pub fn is_corner(&self, node: Index) -> bool {
        self.mark(node).is_corner
    }

    /// Whether a node is a corner of an element with a sharp surface.
    pub fn is_on_rim(&self, node: Index) -> bool {
        self.mark(node).is_on_rim
    }

    /// The volume that a node stands for, with that of its riders that are not fixed.
    #[inline]
    pub fn volume(&self, node: Index) -> f64 {
        self.place(node).map_or(1.0, |place| self.volumes[place])
    }

    #[inline]
    pub fn riders(&self, node: Index) -> &[Rider] {
        let place = (!self.riders.is_empty())
            .then(|| self.place(node))
            .flatten();
        let Some(mark) = place.filter(|&place| self.marks[place].has_riders) else {
            return &[];
        };
        let [first, end] =
            [mark, mark + 1].map(|at| self.riders.partition_point(|rider| rider.mark < at));
        &self.riders[first..end]
    }

    pub fn all_riders(&self) -> &[Rider] {
        &self.riders
    }

    /// Whether two nodes are in the same place among the surfaces.
    #[inline]
    pub fn agree(&self, nodes: [Index; 2]) -> bool {
        let [first, second] = nodes.map(|node| (self.mark(node).signature, self.volume(node)));
        first == second
    }
}
