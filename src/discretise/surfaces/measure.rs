//! The volumes of an element's pieces and the facets between them, from where surfaces cross its
//! edges and from their normals there.
//!
//! On each face of the cube, *chords* close a piece's outline. They form loops, and each loop is
//! spanned by a fan of triangles. Normals that differ much show a corner, to which the chord and the
//! fan are drawn out, as in extended marching cubes (Kobbelt and others, SIGGRAPH 2001). So flat
//! surfaces are exact. Normals that differ little show a curved surface, whose bulge is added.

use super::element::{Facet, Piece, Segment, Sets};
use super::links::Link;
use crate::model::shape::Vector;
use parry3d_f64::math::Matrix;
use smallvec::SmallVec;

/// Normals show a corner if the cosine between them is below this, which is at 40 degrees.
const SMOOTH: f64 = 0.766;
/// What keeps the apex of a fan near its start, along directions that the normals leave open.
const RIDGE: f64 = 1e-4;
/// Rounding must not leave a piece with no volume.
const LEAST_VOLUME: f64 = 1e-12;

/// Where the outline of a piece leaves or enters an edge.
#[derive(Clone, Copy)]
struct Vertex {
    /// Twice the segment that ends there, plus 1 if the piece is that of the next segment.
    number: usize,
    point: Vector,
    /// It points out of the piece.
    normal: Vector,
}

struct Chord {
    piece: usize,
    ends: [Vertex; 2],
    corner: Option<Vector>,
}

impl Chord {
    /// On the face across this `axis`.
    fn new(piece: usize, ends: [Vertex; 2], axis: usize) -> Self {
        let [from, to] = ends;
        let tangent = from.normal.cross(Vector::AXES[axis]);
        let point =
            from.point + tangent * (to.normal.dot(to.point - from.point) / to.normal.dot(tangent));
        let is_on_face = (point - 0.5).abs().cmple(Vector::splat(0.5 + RIDGE)).all();
        Self {
            piece,
            ends,
            corner: (from.normal.dot(to.normal) < SMOOTH && is_on_face).then_some(point),
        }
    }

    /// Its start, its corner or its middle, and its end.
    fn points(&self) -> [Vector; 3] {
        let [from, to] = self.ends.map(|end| end.point);
        [from, self.corner.unwrap_or(from.midpoint(to)), to]
    }
}

/// Adds the signed tetrahedron from the cube's centre to a triangle. The centroid holds the first
/// moment until the piece is complete.
fn add_cone(piece: &mut Piece, triangle: [Vector; 3]) {
    let [a, b, c] = triangle.map(|point| point - 0.5);
    let volume = a.cross(b).dot(c) / 6.0;
    piece.volume += volume;
    piece.centroid += volume * (0.25 * (a + b + c) + 0.5);
}

fn vertex(segments: &[Segment], index: usize, is_at_end: bool) -> Option<Vertex> {
    let before = index.checked_sub(usize::from(!is_at_end))?;
    let segment = Some(&segments[before]).filter(|segment| !segment.is_last())?;
    Some(Vertex {
        number: 2 * before + usize::from(!is_at_end),
        point: segment.point(segment.end.at),
        normal: if is_at_end {
            segment.end.normal
        } else {
            -segment.end.normal
        },
    })
}

/// Adds the cones over one face, across an `axis` and at the `level` 0 or 1, and finds its chords.
fn add_face(
    segments: &[Segment],
    axis: usize,
    level: usize,
    pieces: &mut [Piece],
    chords: &mut Vec<Chord>,
) {
    // The segments run anticlockwise as seen from outside, each with or against its axis.
    let [first, second] = [2 - level, 1 + level].map(|turn| (axis + turn) % 3);
    let edges = [
        (0, first, true),
        (1 << first, second, true),
        (1 << second, first, false),
        (0, second, false),
    ];
    let mut outline = SmallVec::<[(usize, bool); 12]>::new();
    for (corner, along, is_forwards) in edges {
        let start = outline.len();
        let is_on_edge =
            |&i: &usize| (segments[i].corner, segments[i].axis) == (corner | level << axis, along);
        outline.extend(
            (0..segments.len())
                .filter(is_on_edge)
                .map(|index| (index, is_forwards)),
        );
        if !is_forwards {
            outline[start..].reverse();
        }
    }
    let centre = Vector::splat(0.5) + (level as f64 - 0.5) * Vector::AXES[axis];
    for (place, &(index, is_forwards)) in outline.iter().enumerate() {
        let segment = &segments[index];
        let [from, to] = [!is_forwards, is_forwards].map(|is_end| {
            segment.point(if is_end {
                segment.end.at
            } else {
                segment.start
            })
        });
        add_cone(&mut pieces[segment.piece], [centre, from, to]);
        let mut ahead = outline.iter().cycle().skip(place + 1);
        let next = ahead.find(|(other, _)| segments[*other].piece == segment.piece);
        let entry = next.and_then(|&(other, is_forwards)| vertex(segments, other, !is_forwards));
        if let Some(ends) = vertex(segments, index, is_forwards).zip(entry) {
            let chord = Chord::new(segment.piece, ends.into(), axis);
            for ends in chord.points().windows(2) {
                add_cone(&mut pieces[segment.piece], [centre, ends[0], ends[1]]);
            }
            chords.push(chord);
        }
    }
}

/// The apex of the fan over a loop. With corners it lies on all tangent planes, as nearly as it can.
fn apex<'a>(chords: impl Iterator<Item = &'a Chord> + Clone) -> Vector {
    let mean = |points: &mut dyn Iterator<Item = Vector>| {
        let (sum, count) = points.fold((Vector::ZERO, 0.0), |(sum, count), point| {
            (sum + point, count + 1.0)
        });
        (count > 0.0).then(|| sum / count)
    };
    let vertices = chords.clone().map(|chord| chord.ends[0]);
    let Some(mut apex) = mean(&mut chords.filter_map(|chord| chord.corner)) else {
        return mean(&mut vertices.map(|vertex| vertex.point)).unwrap_or_default();
    };
    let square = |Vertex { normal: n, .. }| Matrix::from_cols(n * n.x, n * n.y, n * n.z);
    let inverse =
        (vertices.clone().map(square).sum::<Matrix>() + RIDGE * Matrix::IDENTITY).inverse();
    for _ in 0..2 {
        let pulls = vertices
            .clone()
            .map(|vertex| vertex.normal * vertex.normal.dot(vertex.point - apex));
        apex += inverse * pulls.sum::<Vector>();
    }
    apex.clamp(Vector::ZERO, Vector::ONE)
}

/// Adds what lies between a fan and a surface whose height is quadratic.
///
/// Such a surface rises by `(n - n') . (p - p') / 8` over the middle of the line between two of its
/// points, and its mean over a triangle is a third of the sum of that over the sides. The apex lies
/// below the surface by half the mean of `(n - mean n) . (p - apex)`.
fn add_bulge<'a>(piece: &mut Piece, chords: impl Iterator<Item = &'a Chord> + Clone, apex: Vector) {
    let count = chords.clone().count() as f64;
    let normal = chords
        .clone()
        .map(|chord| chord.ends[0].normal)
        .sum::<Vector>()
        / count;
    let to_apex = |vertex: Vertex| (vertex.normal - normal).dot(vertex.point - apex) / 8.0;
    let depth = 4.0
        * chords
            .clone()
            .map(|chord| to_apex(chord.ends[0]))
            .sum::<f64>()
        / count;
    for [from, to] in chords.map(|chord| chord.ends) {
        let rise = (from.normal - to.normal).dot(from.point - to.point) / 8.0;
        let area = 0.5 * (from.point - apex).cross(to.point - apex).length();
        let volume = area * (depth + rise + to_apex(from) + to_apex(to)) / 3.0;
        piece.volume += volume;
        piece.centroid += volume * (apex + from.point + to.point) / 3.0;
    }
}

/// The facets so far, each with its plain area, by which its centre is still multiplied.
#[derive(Default)]
struct FacetSums(Vec<(Facet, f64)>);

impl FacetSums {
    /// Adds a triangle that touches a `vertex`, if its piece is bonded to another there.
    fn add(&mut self, segments: &[Segment], vertex: Vertex, [a, b, c]: [Vector; 3]) {
        let (before, is_after) = (vertex.number / 2, vertex.number % 2);
        let [here, there] = [is_after, 1 - is_after].map(|step| &segments[before + step]);
        let pieces = [here.piece, there.piece];
        let area = 0.5 * (b - a).cross(c - a);
        if segments[before].link > Link::Broken && area != Vector::ZERO {
            let centre = area.length() * (a + b + c) / 3.0;
            match self.0.iter_mut().find(|(facet, _)| facet.pieces == pieces) {
                Some((facet, size)) => {
                    (facet.area, facet.centre) = (facet.area + area, facet.centre + centre);
                    *size += area.length();
                }
                None => self.0.push((
                    Facet {
                        pieces,
                        area,
                        centre,
                    },
                    area.length(),
                )),
            }
        }
    }
}

/// Fills in the volumes and the centroids of the `pieces`, and returns their facets.
pub(super) fn pieces(segments: &[Segment], pieces: &mut [Piece]) -> Vec<Facet> {
    let mut chords = Vec::with_capacity(12);
    for face in 0..6 {
        add_face(segments, face / 2, face % 2, pieces, &mut chords);
    }
    let mut loops = Sets::new(2 * segments.len());
    for Chord { ends, .. } in &chords {
        loops.merge(ends[0].number, ends[1].number);
    }
    chords.sort_by_key(|chord| loops.of(chord.ends[0].number));
    let mut facets = FacetSums::default();
    for chords in chords.chunk_by(|a, b| loops.of(a.ends[0].number) == loops.of(b.ends[0].number)) {
        let (piece, apex) = (&mut pieces[chords[0].piece], apex(chords.iter()));
        for chord in chords {
            for (ends, vertex) in chord.points().windows(2).zip(chord.ends) {
                add_cone(piece, [apex, ends[1], ends[0]]);
                facets.add(segments, vertex, [apex, ends[1], ends[0]]);
            }
        }
        if chords
            .iter()
            .all(|Chord { ends, .. }| ends[0].normal.dot(ends[1].normal) >= SMOOTH)
        {
            add_bulge(piece, chords.iter(), apex);
        }
    }
    // Where three pieces meet, they may leave a gap.
    let total: f64 = pieces
        .iter()
        .map(|piece| piece.volume.max(LEAST_VOLUME))
        .sum();
    for (index, piece) in pieces.iter_mut().enumerate() {
        let own = segments.iter().find(|segment| segment.piece == index);
        piece.centroid = match own.filter(|_| piece.volume <= LEAST_VOLUME) {
            Some(segment) => segment.point(segment.start),
            None => (piece.centroid / piece.volume).clamp(Vector::ZERO, Vector::ONE),
        };
        piece.volume = piece.volume.max(LEAST_VOLUME) / total;
    }
    let finished = |(facet, size): (Facet, f64)| Facet {
        centre: facet.centre / size,
        ..facet
    };
    facets.0.into_iter().map(finished).collect()
}
