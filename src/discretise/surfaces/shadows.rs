//! How much of a bond the voids and the cracks leave whole.
//!
//! A bond stands for all bonds between the cells of its two nodes that run along with it. A tip or a
//! rim breaks only some of those, so copies of the bond are tried, each moved within the cells. A copy
//! that starts or ends beyond a surface is left out, since the volumes account for it.

use super::Surfaces;
use super::geometry::point_of;
use crate::discretise::composition::Composition;
use crate::discretise::material::cracks::Image;
use crate::discretise::material::sites::Sites;
use crate::discretise::material::survey::widen;
use crate::discretise::painting::Part;
use crate::model::shape::Vector;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::shape::{Index, add, indices, step, subtract};
use crate::support::workers::Workers;
use smallvec::SmallVec;
use std::array::from_fn;

/// The moves of the copies, in eighths of a cell. They have all the symmetries of a cell.
const MOVES: [&[[i8; 3]]; 3] = [
    &[],
    &[
        [1, 3, 0],
        [3, 1, 0],
        [-1, 3, 0],
        [-3, 1, 0],
        [1, -3, 0],
        [3, -1, 0],
        [-1, -3, 0],
        [-3, -1, 0],
    ],
    &[
        [2, 2, 2],
        [-2, 2, 2],
        [2, -2, 2],
        [-2, -2, 2],
        [2, 2, -2],
        [-2, 2, -2],
        [2, -2, -2],
        [-2, -2, -2],
    ],
];

/// A cell in the fixed-point numbers that follow a bond, and a little more than the longest move.
const CELL: i64 = 1 << 24;
const LONGEST_MOVE: i64 = CELL * 2 / 5;

/// Whether some void lies within a cell; and within it or one beside it.
#[derive(Clone, Copy)]
pub struct VoidFlags {
    is_within: bool,
    is_near: bool,
}

struct BondCopy {
    ends: [Vector; 2],
    weight: f64,
}

type Copies = SmallVec<[BondCopy; 16]>;

impl Surfaces {
    pub(super) fn find_voids(&mut self, stiffnesses: &Composition, workers: Workers) -> Result<()> {
        let Sites {
            grid,
            sides,
            stiffness,
            ..
        } = &self.geometry.sites;
        let Some(at_nodes) = stiffness else {
            return Ok(());
        };
        let mut within = memory::with_capacity(at_nodes.len())?;
        stiffnesses.for_each_part(workers, |place, parts| {
            let is_void = |&(stroke, _): &Part| stiffnesses.layers.stiffness(stroke, place) == 0.0;
            within.push(at_nodes[place] == 0.0 || parts.len() > 1 && parts.iter().any(is_void));
            Ok(())
        })?;
        if within.contains(&true) {
            let mut near = memory::copy(&within)?;
            widen(&mut near, grid.shape, [1; 3], sides, workers)?;
            let both = within.into_iter().zip(near);
            self.voids =
                memory::collect(both.map(|(is_within, is_near)| VoidFlags { is_within, is_near }))?;
        }
        Ok(())
    }

    /// Whether a copy of the bond between two nodes could enter a cell that holds some void.
    fn may_meet_void(&self, [from, to]: [Index; 2]) -> bool {
        let Sites { grid, sides, .. } = &self.geometry.sites;
        let flags = |cell: Index| match grid.shape.contains(cell) {
            true => self.voids[grid.shape.flat(cell)],
            false => self.voids[grid.shape.flat(sides.place(grid.shape, cell).nearest)],
        };
        let nearest = |place: i64| (place + CELL / 2).div_euclid(CELL);
        let along = subtract(to, from);
        let steps = along.iter().fold(1, |most, cells| cells.abs().max(most));
        let half_step =
            along.map(|cells| (cells as f64 * (0.5 * CELL as f64 / steps as f64)) as i64);
        let at = |halves: i64, a: usize| from[a] * CELL + halves.clamp(0, 2 * steps) * half_step[a];
        // Within half a step of a point, all copies lie in its cell and in those around that.
        (0..=steps).any(|step| {
            flags(from_fn(|a| nearest(at(2 * step, a)))).is_near && {
                let ends = |a: usize| [at(2 * step - 1, a), at(2 * step + 1, a)];
                let low = from_fn(|a| nearest(ends(a)[0].min(ends(a)[1]) - LONGEST_MOVE));
                let high = from_fn(|a| nearest(ends(a)[0].max(ends(a)[1]) + LONGEST_MOVE) + 1);
                indices(low, high).any(|cell| flags(cell).is_within)
            }
        })
    }

    fn add_copies(&self, ends: [Vector; 2], weight: f64, copies: &mut Copies) {
        copies.extend(MOVES[self.geometry.dim() - 1].iter().map(|&[x, y, z]| {
            let way = Vector::new(x.into(), y.into(), z.into()) / 8.0;
            BondCopy {
                ends: ends.map(|end| end + way),
                weight,
            }
        }));
    }

    /// A bond with a node in a void is missing, though its cells may hold material. That lies nearest
    /// to the rim, where most bonds graze it. So the bonds beside the missing one share its copies.
    fn add_inherited(&self, nodes: [Index; 2], copies: &mut Copies) {
        let geometry = &self.geometry;
        let beside = |nodes: [Index; 2]| {
            let steps = (0..geometry.dim()).flat_map(|axis| [step(axis, -1), step(axis, 1)]);
            steps.map(move |way| nodes.map(|node| add(node, way)))
        };
        let is_missing =
            |nodes: &[Index; 2]| nodes.iter().any(|&node| geometry.sites.at(node).is_void());
        for missing in beside(nodes).filter(is_missing) {
            let heirs = beside(missing).filter(|heir| !is_missing(heir)).count();
            let mut inherited = Copies::new();
            self.add_copies(
                missing.map(point_of),
                (heirs as f64).recip(),
                &mut inherited,
            );
            let is_in_void = |end: usize, copy: &BondCopy| {
                geometry.sites.at(missing[end]).is_void()
                    && geometry.matter(copy.ends[end]).site.is_void()
            };
            inherited.retain(|copy| !is_in_void(0, copy) && !is_in_void(1, copy));
            copies.extend(inherited);
        }
    }

    /// The share of the bond between two nodes that is whole. Neither lies in a void, and it meets no
    /// other `cracks` than these. Without `copies` it is whole or broken.
    pub fn whole_share(&self, nodes: [Index; 2], cracks: &[Image], copies: bool) -> f64 {
        let may_meet_voids = !self.voids.is_empty() && self.may_meet_void(nodes);
        let mut near = SmallVec::<[&Image; 8]>::new();
        let mut may_part = may_meet_voids;
        for crack in cracks.iter().filter(|crack| crack.may_cross(nodes)) {
            // Away from its edges a crack breaks all copies that count, or none.
            match crack.may_end_near(nodes) {
                true => may_part = true,
                false if crack.crosses(nodes) => return 0.0,
                false => {}
            }
            near.push(crack);
        }
        if !may_part {
            return 1.0;
        }
        // Both ends must find the same share, bit for bit.
        let ends = [nodes[0].min(nodes[1]), nodes[0].max(nodes[1])].map(point_of);
        let is_broken = |ends: [Vector; 2]| {
            near.iter().any(|crack| crack.crossing(ends).is_some())
                || may_meet_voids && self.geometry.meets_void(ends)
        };
        let is_bond_broken = is_broken(ends);
        let mut all = Copies::new();
        if copies {
            self.add_copies(ends, 1.0, &mut all);
            if may_meet_voids {
                self.add_inherited([nodes[0].min(nodes[1]), nodes[0].max(nodes[1])], &mut all);
            }
        }
        let (alike, unlike): (Copies, Copies) = all
            .into_iter()
            .partition(|copy| is_broken(copy.ends) == is_bond_broken);
        let counts = |copies: &Copies| -> f64 {
            let is_on_side =
                |copy: &&BondCopy| (0..2).all(|end| !is_broken([ends[end], copy.ends[end]]));
            copies
                .iter()
                .filter(is_on_side)
                .map(|copy| copy.weight)
                .sum()
        };
        let share_of_unlike = match counts(&unlike) {
            0.0 => 0.0,
            count => count / (count + counts(&alike)),
        };
        if is_bond_broken {
            share_of_unlike
        } else {
            1.0 - share_of_unlike
        }
    }
}
