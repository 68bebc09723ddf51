//! What lies at each point of space, and along each segment. Points are in cells from the first node.

use super::links::{Link, SharpRatio};
use crate::discretise::layers::Layers;
use crate::discretise::material::cracks::Cracks;
use crate::discretise::material::sites::{Site, Sites};
use crate::geometry::sides::{End, Face, Side};
use crate::linalg::dissection::Region;
use crate::model::NodalArrays;
use crate::model::material::Property;
use crate::model::shape::Vector;
use crate::support::error::Result;
use crate::support::shape::Index;
use smallvec::SmallVec;
use std::array::from_fn;
use std::sync::Arc;

/// Surfaces that a segment meets within this share of its length are one.
const COINCIDENT: f64 = 1e-6;

pub fn point_of(node: Index) -> Vector {
    Vector::from_array(node.map(|cells| cells as f64))
}

/// The stroke that gives a property its value, with that stroke's material.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub stroke: Option<usize>,
    pub material: i32,
}

#[derive(Clone, Copy)]
pub struct Matter {
    pub site: Site,
    pub of_medium: Origin,
    pub of_stiffness: Origin,
    pub of_fixed: Origin,
    /// The cell from which values that vary are taken.
    pub place: usize,
}

/// What a surface belongs to. Where several coincide, the last of these counts.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Cause {
    /// The end of a segment.
    None,
    /// The face of a cell: a side, or a jump in an array.
    Cell,
    Shape,
    Crack,
}

#[derive(Clone, Copy)]
pub struct Crossing {
    /// The share of the segment that lies before it.
    pub at: f64,
    /// A unit vector, which does not point against the segment.
    pub normal: Vector,
    pub cause: Cause,
}

/// A part of a segment that lies in one matter, with the crossing that ends it.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub matter: Matter,
    pub end: Crossing,
    /// To the next stretch, or within the last.
    pub link: Link,
}

pub type Path = SmallVec<[Stretch; 3]>;
type Crossings = SmallVec<[Crossing; 8]>;

/// How the points near some point are taken into the grid's box: `kept * point + shift`.
struct Folding {
    kept: Vector,
    shift: Vector,
    /// They lie beyond a side of this kind.
    is_open: bool,
    is_free: bool,
    is_fixed: bool,
}

pub struct Geometry {
    /// By property.
    pub layers: [Arc<Layers>; 3],
    pub sites: Sites,
    pub cracks: Cracks,
    pub sharp: SharpRatio,
    /// A stiffness or a fixed flag may jump at any face of a cell.
    varies_by_cell: bool,
}

impl Geometry {
    /// The `sites` are what the `layers` come to at the nodes.
    pub fn new(
        layers: [Arc<Layers>; 3],
        sites: Sites,
        cracks: &[f64],
        sharp: SharpRatio,
    ) -> Result<Self> {
        Ok(Self {
            sharp,
            cracks: Cracks::new(cracks, &sites.grid, &sites.sides)?,
            varies_by_cell: layers[1..].iter().any(|layers| layers.varies_by_cell()),
            layers,
            sites,
        })
    }

    /// Each cell is what its node is.
    pub fn of_sites(sites: Sites, cracks: &[f64]) -> Result<Self> {
        let arrays = NodalArrays {
            stiffness: sites.stiffness.clone(),
            fixed: sites.fixed.clone(),
            ..NodalArrays::default()
        };
        let layers = |property| Arc::new(Layers::of_arrays(sites.grid, property, arrays.clone()));
        Self::new(
            Property::ALL.map(layers),
            sites,
            cracks,
            SharpRatio::default(),
        )
    }

    pub fn dim(&self) -> usize {
        self.sites.grid.dim
    }

    /// 1 along the axes that the problem has, and 0 along the others.
    pub fn used_axes(&self) -> Vector {
        Vector::from_array(from_fn(|axis| f64::from(axis < self.dim())))
    }

    /// No surface of any kind lies between the two.
    pub fn are_same(&self, matters: [Matter; 2]) -> bool {
        let [first, second] =
            matters.map(|matter| [matter.of_medium.material, matter.of_stiffness.material]);
        self.sharp.are_alike(matters.map(|matter| matter.site))
            && (matters[0].site.is_void() || first == second)
    }

    /// Beyond a continued or a fixed side, the plane of the last nodes goes on.
    fn folding(&self, point: Vector) -> Folding {
        let mut folding = Folding {
            kept: Vector::ONE,
            shift: Vector::ZERO,
            is_open: false,
            is_free: false,
            is_fixed: false,
        };
        for axis in 0..self.dim() {
            let nodes = self.sites.grid.shape.0[axis] as f64;
            let nearest = point[axis].clamp(0.0, nodes - 1.0);
            let beyond = (point[axis] - nearest).abs();
            let end = End::BOTH[usize::from(point[axis] > 0.0)];
            match self.sites.sides.at(Face { axis, end }) {
                Side::Continued if beyond > 0.0 => {}
                _ if beyond <= 0.5 => continue,
                Side::Periodic => {
                    folding.shift[axis] = -nodes * ((point[axis] + 0.5) / nodes).floor();
                    continue;
                }
                Side::Free => folding.is_free = true,
                Side::Fixed => folding.is_fixed = true,
                _ => folding.is_open = true,
            }
            (folding.kept[axis], folding.shift[axis]) = (0.0, nearest);
        }
        folding
    }

    pub fn matter(&self, point: Vector) -> Matter {
        let folding = self.folding(point);
        let (point, shape) = (folding.kept * point + folding.shift, self.sites.grid.shape);
        let place = shape.flat(from_fn(|a| {
            ((point[a] + 0.5) as i64).min(shape.end()[a] - 1)
        }));
        let [media, stiffnesses, flags] = &self.layers;
        let origin = |layers: &Layers| {
            let stroke = (!folding.is_open).then(|| layers.top(point)).flatten();
            let material = layers.material(stroke);
            Origin { stroke, material }
        };
        let [of_stiffness, of_fixed] = [stiffnesses, flags].map(|layers| origin(layers));
        let site = Site {
            stiffness: match (folding.is_free, folding.is_open) {
                (true, _) => 0.0,
                (_, true) => 1.0,
                _ => stiffnesses.stiffness(of_stiffness.stroke, place),
            },
            is_fixed: folding.is_fixed
                || !folding.is_open && flags.is_fixed(of_fixed.stroke, place),
        };
        Matter {
            site,
            of_medium: origin(media),
            of_stiffness,
            of_fixed,
            place,
        }
    }

    /// Where the folding or the value of an array may change.
    fn faces_of_cells(&self, [from, to]: [Vector; 2], found: &mut Crossings) {
        for axis in (0..self.dim()).filter(|&axis| from[axis] != to[axis]) {
            let nodes = self.sites.grid.shape.end()[axis];
            let [low, high] = [from[axis].min(to[axis]), from[axis].max(to[axis])];
            let mut add = |plane: f64| {
                found.extend((low < plane && plane < high).then(|| Crossing {
                    at: (plane - from[axis]) / (to[axis] - from[axis]),
                    normal: Vector::AXES[axis],
                    cause: Cause::Cell,
                }));
            };
            if self.varies_by_cell || low < 0.0 || high > (nodes - 1) as f64 {
                [0, nodes - 1].into_iter().for_each(|node| add(node as f64));
                for cell in low.floor() as i64..=high.ceil() as i64 {
                    if self.varies_by_cell || cell.rem_euclid(nodes) == 0 {
                        add(cell as f64 - 0.5);
                    }
                }
            }
        }
    }

    /// The places, in their order, at which the segment between two `ends` may meet a surface of
    /// some `layers` or the face of a cell.
    fn crossings(&self, ends: [Vector; 2], layers: &[Arc<Layers>]) -> Crossings {
        let mut found = Crossings::new();
        self.faces_of_cells(ends, &mut found);
        found.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
        let (faces, mut start) = (found.len(), 0.0);
        for face in 0..=faces {
            let end = if face < faces { found[face].at } else { 1.0 };
            let part = [start, end].map(|at| ends[0].lerp(ends[1], at));
            let Folding {
                kept,
                shift,
                is_open,
                is_free,
                ..
            } = self.folding(part[0].midpoint(part[1]));
            let part = part.map(|point| kept * point + shift);
            let mut met = |t: f64, normal: Vector| {
                found.extend(
                    (-COINCIDENT..1.0 + COINCIDENT)
                        .contains(&t)
                        .then(|| Crossing {
                            at: start + t.clamp(0.0, 1.0) * (end - start),
                            normal: kept * normal,
                            cause: Cause::Shape,
                        }),
                );
            };
            if !is_open && !is_free && part[0] != part[1] {
                layers.iter().for_each(|layers| layers.meet(part, &mut met));
            }
            start = end;
        }
        found.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
        found
    }

    /// Whether some of the segment between two `ends` lies in a void, given that the first does not.
    pub fn meets_void(&self, ends: [Vector; 2]) -> bool {
        let last = point_of(self.sites.grid.shape.end()) - 1.0;
        let is_inside = |end: &Vector| end.cmpge(Vector::ZERO).all() && end.cmple(last).all();
        if !self.varies_by_cell && ends.iter().all(is_inside) {
            // Most segments meet nothing, and need no list.
            let mut is_met = false;
            self.layers[1].meet(ends, &mut |at, _| {
                is_met |= (-COINCIDENT..1.0).contains(&at)
            });
            if !is_met {
                return false;
            }
        }
        let crossings = self.crossings(ends, &self.layers[1..2]);
        let ends_of_stretches = crossings.iter().skip(1).map(|next| next.at).chain([1.0]);
        crossings.iter().zip(ends_of_stretches).any(|(start, end)| {
            let middle = ends[0].lerp(ends[1], 0.5 * (start.at + end));
            end - start.at > COINCIDENT && self.matter(middle).site.is_void()
        })
    }

    /// The stretches between two `ends`, at which these are the `matters`. The first and the last
    /// are of those, though they may be next to nothing long.
    pub fn path(&self, ends: [Vector; 2], matters: [Matter; 2]) -> Path {
        let along = ends[1] - ends[0];
        let mut crossings = self.crossings(ends, &self.layers);
        let nodes = ends
            .into_iter()
            .map(|end| end.floor().to_array().map(|c| c as i64));
        for crack in Region::around(nodes).map_or(Vec::new(), |region| self.cracks.near(region, 1))
        {
            crossings.extend(crack.crossing(ends).map(|at| Crossing {
                at,
                normal: crack.normal(),
                cause: Cause::Crack,
            }));
        }
        let [first, last] = [0.0, 1.0].map(|at| Crossing {
            at,
            normal: along,
            cause: Cause::None,
        });
        let mut path = Path::new();
        let mut matter = matters[0];
        if !crossings.is_empty() || !self.are_same(matters) {
            crossings.extend([first, last]);
        }
        crossings.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
        let mut groups = crossings
            .chunk_by(|a, b| b.at - a.at < 2.0 * COINCIDENT)
            .peekable();
        while let Some(group) = groups.next() {
            let mut end = *group
                .iter()
                .max_by_key(|crossing| crossing.cause)
                .unwrap_or(&last);
            let next = groups.peek().map_or(matters[1], |next| {
                self.matter(ends[0] + 0.5 * (group[group.len() - 1].at + next[0].at) * along)
            });
            if !self.are_same([matter, next]) || end.cause == Cause::Crack && !next.site.is_void() {
                end.at = end.at.clamp(COINCIDENT, 1.0 - COINCIDENT);
                end.normal = end.normal.normalize_or(along) * end.normal.dot(along).signum();
                let link = match end.cause {
                    Cause::Crack => Link::Broken,
                    _ => self.sharp.link([matter.site, next.site]),
                };
                path.push(Stretch { matter, end, link });
                matter = next;
            }
        }
        path.push(Stretch {
            matter,
            end: last,
            link: self.sharp.link([matter.site; 2]),
        });
        path
    }

    /// The [`path`](Self::path) between any two points.
    pub fn between(&self, ends: [Vector; 2]) -> Path {
        self.path(ends, ends.map(|end| self.matter(end)))
    }
}

/// The weakest link along a path.
pub fn link_along(path: &[Stretch]) -> Link {
    let links = path.iter().map(|stretch| stretch.link);
    links.fold(Link::Smooth, Link::min)
}
