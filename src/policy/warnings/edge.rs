//! A medium, a bond factor or a crack that reaches the edge of the physical region ends there,
//! which its author may not have meant.

use crate::geometry::grid::norm;
use crate::geometry::space::Space;
use crate::operator::bonds::BondChanges;
use crate::physics::material::cracks::Piece;
use crate::physics::material::medium::VANISHING;
use crate::physics::scene::Scene;
use crate::policy::layer::gap;
use crate::policy::settings::Method;
use crate::support::shape::{Index, subtract};
use crate::support::warning::{Warning, warning};

/// A contrast, or a share of a kernel's second moment, below this does not count where none may be.
const NEGLIGIBLE: f64 = 1e-3;
/// A change by this share reflects half a percent of a wave where it ends.
const NOTICEABLE: f64 = 0.02;

/// The nodes of the grid that have a medium although they are stretched.
pub fn strays<'a>(scene: &'a Scene, space: &Space) -> impl Iterator<Item = Index> + 'a {
    let radius = space.layer.physical_radius(&scene.grid);
    let nodes = scene.medium.nodes().take_while(move |_| radius.is_finite());
    let changed = nodes
        .filter(|(_, m)| (m - 1.0).norm_sqr() > NEGLIGIBLE * NEGLIGIBLE)
        .map(|(node, _)| node);
    changed.filter(move |&node| norm(scene.grid.shape.position(node)) > radius)
}

pub fn of_settings(scene: &Scene, space: &Space, method: Method) -> impl Iterator<Item = Warning> {
    let outside_ball = strays(scene, space).next().map(|_| {
        warning!(
            ContentAtEdge,
            "the medium is not 1 outside the ball that a polar layer leaves physical: use a larger \
             grid or a Cartesian layer"
        )
    });
    outside_ball
        .or_else(|| of_medium(scene, space, method))
        .into_iter()
        .chain(of_cracks(scene, space))
}

fn of_medium(scene: &Scene, space: &Space, method: Method) -> Option<Warning> {
    if scene.medium.is_continued {
        return None;
    }
    let least = (NOTICEABLE * scene.slowing.contrast.min(1.0)).max(VANISHING);
    let (node, m) = scene
        .medium
        .edge_nodes()
        .find(|(_, m)| (m - 1.0).norm() > least)?;
    let needs = [
        (!scene.model.continues())
            .then_some("a kernel that can be stretched, such as the Gaussian"),
        (method != Method::Pml).then_some("the PML method"),
        (!space.layer.separates()).then_some("a Cartesian layer"),
    ];
    let needs: String = needs
        .into_iter()
        .flatten()
        .map(|need| format!(" and use {need}"))
        .collect();
    Some(warning!(
        ContentAtEdge,
        "the medium is {m:.3} at node {:?} on the edge of the grid, and drops to 1 beyond it, \
         where it reflects: if it is to go on, set medium_in_layer{needs}; if it is to end, \
         enlarge the grid past its end",
        &node[..scene.grid.dim]
    ))
}

/// How far the kernel reaches, in cells.
fn reach(scene: &Scene) -> f64 {
    scene.waves.as_ref().map_or(scene.extent.reach, |waves| {
        gap(&waves.symbol, NEGLIGIBLE, scene.grid.h)
    })
}

/// The cells between a piece and the edge of the physical region.
fn room(piece: &Piece, space: &Space) -> f64 {
    let half = space.grid.half_sides();
    let farthest: [f64; 3] = std::array::from_fn(|a| {
        (piece.low[a] as f64 - half[a])
            .abs()
            .max(((piece.high[a] - 1) as f64 - half[a]).abs())
    });
    let in_ball = space.layer.physical_radius(&space.grid) - norm(farthest);
    (0..space.grid.dim)
        .map(|a| half[a] - farthest[a])
        .fold(in_ball, f64::min)
}

fn of_cracks(scene: &Scene, space: &Space) -> Option<Warning> {
    if scene.cracks.is_empty() {
        return None;
    }
    let cells = reach(scene);
    // The nearest node outside lies a cell beyond the edge.
    let index = scene
        .cracks
        .iter()
        .position(|piece| room(piece, space) + 1.0 < cells)?;
    if cells.is_infinite() {
        return Some(warning!(
            ContentAtEdge,
            "the kernel never ends, and its bonds to nodes outside the grid are not broken, so \
             some field passes every crack: use a kernel of finite reach"
        ));
    }
    Some(warning!(
        ContentAtEdge,
        "the kernel reaches from crack {index} past the edge of the grid, and those bonds are not \
         broken: keep every crack {:.3e} from the edge. A crack cannot stand for a surface without \
         an end, so close it round a finite body",
        cells * scene.grid.h
    ))
}

/// A callback's changes are known only once they are assembled.
pub fn of_bond_factor(scene: &Scene, space: &Space, bonds: &BondChanges) -> Option<Warning> {
    scene.bonds.factor.as_ref()?;
    // A node on the edge has only half of its bonds within the grid.
    let least = 0.5 * NOTICEABLE * (scene.stiffness() - scene.k.norm_sqr());
    let cells = scene.extent.reach.min(scene.grid.longest_side()).ceil() as i64;
    let changed = bonds.diagonal().filter(|(_, change)| change.norm() > least);
    let mut on_edge = changed
        .map(|(node, _)| subtract(node, space.origin()))
        .filter(|&node| scene.grid.is_edge(node));
    let node =
        on_edge.find(|&node| !scene.cracks.iter().any(|piece| piece.is_near(node, cells)))?;
    Some(warning!(
        ContentAtEdge,
        "the bond factor is not 1 at node {:?} on the edge of the grid, and bonds beyond the edge \
         are never changed, so it ends there and reflects: make it 1 near the edge, or enlarge the \
         grid past its end",
        &node[..scene.grid.dim]
    ))
}
