//! From loose triangles, as an STL file has them, to a closed surface that faces outwards.
//!
//! The winding that was given is not used. A point is inside if a ray from it crosses the surface an
//! odd number of times. One ray settles a whole *patch*, which is a set of triangles that hang
//! together by edges that no third triangle shares.

use super::facets::{Facets, hierarchy};
use super::probe::SKEW;
use super::{Vector, vector};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::workers::Workers;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::query::{Ray, RayCast};
use parry3d_f64::shape::Triangle;

/// A distance below this share of the surface's size is rounding, even in single precision.
const ROUNDING: f64 = 3e-7;
const EDGES_A_TASK: usize = 4096;
const NONE: u32 = u32::MAX;

/// One edge of one face.
struct HalfEdge {
    /// Its vertices, the lower first.
    ends: [u32; 2],
    face: u32,
    /// The face runs from the lower vertex to the higher.
    ascends: bool,
}

/// The distinct vertices, and the triangles that still have three of them. Vertices within a
/// `reach` of each other are one.
fn welded(coordinates: &[f64], reach: f64) -> Result<(Vec<Vector>, Vec<[u32; 3]>)> {
    let key = |point: &Vector| point.to_array().map(f64::to_bits);
    let mut vertices = memory::collect(coordinates.chunks(3).map(vector))?;
    vertices.sort_unstable_by_key(key);
    vertices.dedup_by_key(|point| key(point));
    let around = |vertex: usize| Aabb::from_half_extents(vertices[vertex], Vector::splat(reach));
    let tree = hierarchy(vertices.len(), around)?;
    let mut merged = memory::collect(vertices.iter().map(|_| NONE))?;
    for vertex in 0..vertices.len() {
        if merged[vertex] == NONE {
            for near in tree.intersect_aabb(&around(vertex)) {
                merged[near as usize] = merged[near as usize].min(vertex as u32);
            }
        }
    }
    let index = |point: &[f64]| {
        let sought = key(&vector(point));
        merged[vertices.partition_point(|vertex| key(vertex) < sought)]
    };
    let face = |triangle: &[f64]| [0, 3, 6].map(|first| index(&triangle[first..][..3]));
    let mut faces = memory::collect(coordinates.chunks(9).map(face))?;
    faces.retain(|&[a, b, c]| a != b && b != c && c != a);
    Ok((vertices, faces))
}

/// The edges of all faces, sorted so that the halves of one edge are together.
fn half_edges(faces: &[[u32; 3]]) -> Result<Vec<HalfEdge>> {
    let mut halves = memory::collect((0..3 * faces.len()).map(|index| {
        let [from, to] = [index, index + 1].map(|corner| faces[index / 3][corner % 3]);
        HalfEdge {
            ends: [from.min(to), from.max(to)],
            face: (index / 3) as u32,
            ascends: from < to,
        }
    }))?;
    halves.sort_unstable_by_key(|half| (half.ends, half.face));
    Ok(halves)
}

/// The halves of each edge.
fn edges(halves: &[HalfEdge]) -> impl Iterator<Item = &[HalfEdge]> {
    halves.chunk_by(|a, b| a.ends == b.ends)
}

/// Drops the triangles that are given again. If that leaves a hole they are taken for the faces
/// that two bodies share, and are dropped in pairs.
fn without_copies(mut faces: Vec<[u32; 3]>, vertices: &[Vector]) -> Result<Vec<[u32; 3]>> {
    faces.iter_mut().for_each(|face| face.sort_unstable());
    faces.sort_unstable();
    let mut kept = memory::with_capacity(faces.len())?;
    let mut open = None;
    for in_pairs in [false, true] {
        let copies = faces.chunk_by(|a, b| a == b);
        kept.clear();
        kept.extend(
            copies
                .filter(|same| !in_pairs || same.len() % 2 == 1)
                .map(|same| same[0]),
        );
        match edges(&half_edges(&kept)?).find(|edge| edge.len() % 2 == 1) {
            Some(edge) => open = open.or(Some((edge[0].ends, edge.len()))),
            None if kept.is_empty() => break,
            None => return Ok(kept),
        }
    }
    let (ends, count) = open.ok_or_else(|| error!(InvalidArgument, "the mesh has no volume"))?;
    let [from, to] = ends.map(|vertex| vertices[vertex as usize]);
    Err(error!(
        InvalidArgument,
        "the mesh has a hole or a stray triangle at the edge from {from} to {to}, which belongs to \
         {count} of its triangles: let each edge join two, from vertex to vertex"
    ))
}

/// Refuses an edge that runs through a face, from more than the `slack` on one side to the other.
fn check_crossings(
    surface: &Facets,
    halves: &[HalfEdge],
    slack: f64,
    workers: Workers,
) -> Result<()> {
    workers.for_each(halves.chunks(EDGES_A_TASK), |halves| {
        for edge in edges(halves) {
            let [from, to] = edge[0].ends.map(|vertex| surface.vertices[vertex as usize]);
            let ray = Ray::new(from, to - from);
            let is_pierced = |face: u32| {
                let [a, b, c] = surface.corners(face);
                let normal = (b - a).cross(c - a).normalize_or_zero();
                let [start, end] = [from, to].map(|point| normal.dot(point - a));
                let hit = ray.point_at(start / (start - end));
                let is_within =
                    |(p, q): (Vector, Vector)| (q - p).cross(hit - p).dot(normal) >= 0.0;
                start.min(end) < -slack
                    && start.max(end) > slack
                    && [(a, b), (b, c), (c, a)].into_iter().all(is_within)
            };
            ensure!(
                !surface.faces_along(&ray, 1.0).any(is_pierced),
                InvalidArgument,
                "the mesh crosses or touches itself along the edge from {from} to {to}: give \
                 bodies that overlap or touch as separate shapes"
            );
            workers.checkpoint_at(edge[0].face as usize)?;
        }
        Ok(())
    })
}

/// Whether a face looks inwards, unless it is too thin or lies on another within the `slack`.
fn looks_inwards(surface: &Facets, face: u32, slack: f64) -> Option<bool> {
    let triangle = Triangle::from(surface.corners(face));
    let rise = Some(triangle.normal()?.dot(SKEW)).filter(|rise| rise.abs() > ROUNDING)?;
    let ray = Ray::new(triangle.center() - slack * SKEW, SKEW);
    let others = surface
        .faces_along(&ray, f64::MAX)
        .filter(|&other| other != face);
    let distance =
        |other| Triangle::from(surface.corners(other)).cast_local_ray(&ray, f64::MAX, false);
    let count = |count: usize, distance: f64| (distance > 2.0 * slack).then_some(count + 1);
    let crossings = others.filter_map(distance).try_fold(0, count)?;
    Some((crossings % 2 == 1) == (rise > 0.0))
}

/// For each face, whether it must be reversed to look outwards. Two faces agree if they run along
/// their edge in opposite directions.
fn reversals(
    surface: &Facets,
    halves: &[HalfEdge],
    slack: f64,
    workers: Workers,
) -> Result<Vec<bool>> {
    let mut links: Vec<(u32, u32, bool)> = memory::with_capacity(halves.len())?;
    for edge in edges(halves) {
        if let [a, b] = edge {
            let disagree = a.ascends == b.ascends;
            links.extend([(a.face, b.face, disagree), (b.face, a.face, disagree)]);
        }
    }
    links.sort_unstable();
    let count = surface.faces.len();
    let [mut is_seen, mut is_reversed]: [Vec<bool>; 2] =
        [memory::zeros(count)?, memory::zeros(count)?];
    let mut patch = memory::with_capacity(count)?;
    for seed in 0..count {
        if std::mem::replace(&mut is_seen[seed], true) {
            continue;
        }
        workers.checkpoint()?;
        patch.clear();
        patch.push(seed as u32);
        let mut visited = 0;
        while let Some(&face) = patch.get(visited) {
            visited += 1;
            let from_face = &links[links.partition_point(|link| link.0 < face)..];
            for &(_, other, disagree) in from_face.iter().take_while(|link| link.0 == face) {
                if !std::mem::replace(&mut is_seen[other as usize], true) {
                    is_reversed[other as usize] = is_reversed[face as usize] != disagree;
                    patch.push(other);
                }
            }
        }
        let is_wrong =
            |&face: &u32| Some(looks_inwards(surface, face, slack)? != is_reversed[face as usize]);
        if patch.iter().find_map(is_wrong) == Some(true) {
            patch
                .iter()
                .for_each(|&face| is_reversed[face as usize] ^= true);
        }
    }
    Ok(is_reversed)
}

pub fn facets(coordinates: &[f64], workers: Workers) -> Result<Facets> {
    ensure!(
        coordinates.len().is_multiple_of(9)
            && (12..NONE as usize).contains(&(coordinates.len() / 3)),
        InvalidArgument,
        "the mesh has {} coordinates: it needs nine for each of four or more triangles",
        coordinates.len()
    );
    let slack = ROUNDING
        * Aabb::from_points(coordinates.chunks(3).map(vector))
            .extents()
            .length();
    let (vertices, faces) = welded(coordinates, slack)?;
    let faces = without_copies(faces, &vertices)?;
    let halves = half_edges(&faces)?;
    let mut surface = Facets::new(3, vertices, faces)?;
    check_crossings(&surface, &halves, slack, workers)?;
    let is_reversed = reversals(&surface, &halves, slack, workers)?;
    for edge in edges(&halves) {
        let ascends = |half: &&HalfEdge| half.ascends != is_reversed[half.face as usize];
        let [from, to] = edge[0].ends.map(|vertex| surface.vertices[vertex as usize]);
        ensure!(
            2 * edge.iter().filter(ascends).count() == edge.len(),
            InvalidArgument,
            "the mesh has no clear inside at the edge from {from} to {to}: give bodies that touch \
             as separate shapes"
        );
    }
    for (face, _) in surface
        .faces
        .iter_mut()
        .zip(is_reversed)
        .filter(|(_, is)| *is)
    {
        face.swap(1, 2);
    }
    Ok(surface)
}
