//! Tabulates a function of a node's bonds. It is evaluated only at the *fresh* nodes, whose bonds
//! may differ from those of the node before them, and copied to the others.

use super::body::Body;
use crate::discretise::surfaces::MARGIN;
use crate::geometry::sides::{End, Face, Sides};
use crate::linalg::dissection::Region;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::shape::{Index, Shape, add, step};
use crate::support::workers::Workers;

/// The bonds that are looked at in one task, which is enough to pay for a call into an interpreter.
const BONDS_A_TASK: usize = 4096;
/// The tasks whose results are held at one time.
const TASKS_A_ROUND: usize = 256;

pub struct Survey<'a> {
    body: &'a Body,
    region: Region,
    /// The region's longest axis. A node is compared with the one before it along this.
    axis: usize,
    /// One for each node of the region.
    is_fresh: Vec<bool>,
}

/// The nodes of one task, if each has so many `bonds`.
pub fn nodes_with_bonds(bonds: usize) -> usize {
    BONDS_A_TASK.div_ceil(bonds.max(1))
}

/// Dilates the `marks` on a box by `reach` cells each way, wrapping round a periodic axis.
pub fn widen(
    marks: &mut [bool],
    shape: Shape,
    reach: Index,
    sides: &Sides,
    workers: Workers,
) -> Result<()> {
    let mut marked = Vec::new();
    for (axis, &cells) in reach.iter().enumerate().take(sides.dim) {
        let length = shape.end()[axis];
        let stride: usize = shape.0[..axis].iter().product();
        let wraps = sides.is_periodic(axis);
        for slab in marks.chunks_mut(stride * length as usize) {
            for start in 0..stride {
                marked.clear();
                marked.extend((0..length).filter(|&i| slab[start + i as usize * stride]));
                let mut next = i64::MIN;
                for &i in &marked {
                    let near = next.max(i - cells)..=i + cells;
                    for j in near.filter(|j| wraps || (0..length).contains(j)) {
                        slab[start + j.rem_euclid(length) as usize * stride] = true;
                    }
                    next = i + cells + 1;
                }
            }
        }
        workers.checkpoint()?;
    }
    Ok(())
}

impl<'a> Survey<'a> {
    /// For a function of the nodes up to `reach` away. The `region` must span each periodic axis.
    pub fn new(body: &'a Body, region: Region, reach: Index, workers: Workers) -> Result<Self> {
        let shape = region.shape();
        let axis = (0..3).rev().max_by_key(|&a| shape.0[a]).unwrap_or(0);
        let mut survey = Self {
            body,
            region,
            axis,
            is_fresh: memory::zeros(shape.len())?,
        };
        survey.mark_changes(workers)?;
        // An element lies beyond its first node, and a shadow reaches a little beside a bond.
        let widened = reach.map(|cells| cells + i64::from(body.bonds.surfaces.is_some()));
        widen(&mut survey.is_fresh, shape, widened, &body.sides, workers)?;
        // A node also differs from one before it that is near a crack.
        let cells = reach.into_iter().max().unwrap_or(0) + 1;
        for crack in body.cracks_near(region, cells) {
            let around = crack.surroundings(cells).overlap(region);
            for node in around.iter().flat_map(Region::nodes) {
                survey.is_fresh[region.flat(node)] |= crack.is_near(node, cells);
            }
            workers.checkpoint()?;
        }
        for node in (Face {
            axis,
            end: End::Lower,
        })
        .of(region)
        .nodes()
        {
            survey.is_fresh[region.flat(node)] = true;
        }
        if body.bonds.factor.is_some() {
            survey.is_fresh.fill(true);
        }
        Ok(survey)
    }

    /// Each end of a line counts as a change, since the body may end or repeat there. That is not so
    /// far beyond an exit.
    fn mark_changes(&mut self, workers: Workers) -> Result<()> {
        let Self {
            body, region, axis, ..
        } = *self;
        let shape = body.grid.shape;
        let stride: usize = shape.0[..axis].iter().product();
        let inside = |place: usize| body.site_in_grid(place);
        let changes = |node: Index| match shape.contains(node) && node[axis] > 0 {
            true => inside(shape.flat(node)) != inside(shape.flat(node) - stride),
            false => body.site(node) != body.site(add(node, step(axis, -1))),
        };
        let varies = body.bonds.vary_by_node();
        let moves = |node: Index| {
            let node = add(node, body.origin);
            !body.surfaces.agree([node, add(node, step(axis, -1))])
        };
        let ends = End::BOTH.map(|end| {
            let face = Face { axis, end };
            let [last, of_grid] = [region, Region::whole(shape)].map(|all| face.of(all).low[axis]);
            let is_far = (last - of_grid) * end.outwards() >= MARGIN;
            (!is_far || !body.sides.exits().any(|exit| exit == face)).then_some(last)
        });
        let has_marks = !body.surfaces.are_on_cells();
        for (line, marks) in self.is_fresh.chunks_mut(region.shape().0[0]).enumerate() {
            let start = region.node(line * marks.len());
            for (is_fresh, i) in marks.iter_mut().zip(0..) {
                let node = add(start, [i, 0, 0]);
                let is_end = ends.contains(&Some(node[axis]));
                *is_fresh = is_end || varies && changes(node) || has_marks && moves(node);
            }
            workers.checkpoint()?;
        }
        Ok(())
    }

    pub fn fresh_nodes(&self) -> usize {
        self.is_fresh.iter().filter(|&&is_fresh| is_fresh).count()
    }

    /// A value for each node of the region. `look` takes the fresh nodes of a task, on any
    /// thread. `keep` then makes one value for each of them, in a fixed order.
    pub fn tabulate<Seen: Send, T: Copy>(
        &self,
        nodes_a_task: usize,
        look: impl Fn(&[Index]) -> Result<Seen> + Sync,
        mut keep: impl FnMut(&[Index], Seen) -> Result<Vec<T>>,
        workers: Workers,
    ) -> Result<Vec<T>> {
        let workers = workers.parallel_if(self.body.is_thread_safe());
        let places = (0..self.is_fresh.len()).filter(|&place| self.is_fresh[place]);
        let mut fresh = places.map(|place| self.region.node(place));
        let mut found = Vec::new();
        loop {
            let round: Vec<Index> = fresh.by_ref().take(nodes_a_task * TASKS_A_ROUND).collect();
            let tasks: Vec<&[Index]> = round.chunks(nodes_a_task).collect();
            if tasks.is_empty() {
                return self.spread(found);
            }
            memory::reserve(&mut found, round.len())?;
            let results = workers.map(tasks.len(), |i| look(tasks[i]))?;
            for (task, seen) in tasks.iter().zip(results) {
                found.extend(keep(task, seen)?);
            }
        }
    }

    fn spread<T: Copy>(&self, of_fresh: Vec<T>) -> Result<Vec<T>> {
        let stride: usize = self.region.shape().0[..self.axis].iter().product();
        let mut of_fresh = of_fresh.into_iter();
        let mut values: Vec<T> = memory::with_capacity(self.is_fresh.len())?;
        for (place, &is_fresh) in self.is_fresh.iter().enumerate() {
            let fresh = if is_fresh { of_fresh.next() } else { None };
            values.push(fresh.unwrap_or_else(|| values[place - stride]));
        }
        Ok(values)
    }
}
