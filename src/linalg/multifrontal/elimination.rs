//! The walk up the dissection's tree, from the leaves to the root.

use super::assembly::{Complement, Numbering};
use super::{FactoredFront, GridMatrix};
use crate::linalg::dense::Front;
use crate::linalg::dissection::{Dissection, Region};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::workers::{Workers, lock};
use std::sync::Mutex;

/// Low in the tree, each thread factors whole subtrees. Above them the fronts are few and large,
/// and the threads share each one.
pub fn factor(matrix: &dyn GridMatrix, workers: Workers) -> Result<Vec<FactoredFront>> {
    let dissection = matrix.dissection();
    let elimination = Elimination {
        matrix,
        dissection,
        multiplications: dissection.cost().multiplications,
        done: Mutex::new(0.0),
    };
    let regions = regions_for_threads(dissection, workers.threads());
    let inside = workers.parallel_if(regions.len() == 1);
    let mut ready = workers.map(regions.len(), |i| {
        elimination.subtree(regions[i], &mut Vec::new(), inside)
    })?;
    let root = elimination.subtree(dissection.root(), &mut ready, workers)?;
    Ok(root.fronts)
}

/// At least two regions to a thread, where the tree has as many, which evens out their sizes.
fn regions_for_threads(dissection: Dissection, threads: usize) -> Vec<Region> {
    let levels = if threads > 1 {
        (2 * threads).next_power_of_two().ilog2()
    } else {
        0
    };
    let parts = |region: Region| match dissection.split(region) {
        Some((_, halves)) => halves.to_vec(),
        None => vec![region],
    };
    let mut regions = vec![dissection.root()];
    for _ in 0..levels {
        regions = regions.into_iter().flat_map(parts).collect();
    }
    regions
}

/// The factors of a region, and what they leave for its border.
struct Subtree {
    region: Region,
    fronts: Vec<FactoredFront>,
    complement: Complement,
}

struct Elimination<'a> {
    matrix: &'a dyn GridMatrix,
    dissection: Dissection,
    /// Those of the whole factorisation.
    multiplications: f64,
    /// Those that are done.
    done: Mutex<f64>,
}

impl Elimination<'_> {
    /// Takes from `ready` what has been factored already.
    fn subtree(
        &self,
        region: Region,
        ready: &mut Vec<Subtree>,
        workers: Workers,
    ) -> Result<Subtree> {
        if let Some(i) = ready.iter().position(|subtree| subtree.region == region) {
            return Ok(ready.swap_remove(i));
        }
        let Some((separator, [first, second])) = self.dissection.split(region) else {
            return self.close(region, region, Vec::new(), &[], workers);
        };
        let first = self.subtree(first, ready, workers)?;
        let second = self.subtree(second, ready, workers)?;
        let mut fronts = first.fronts;
        memory::reserve(&mut fronts, second.fronts.len() + 1)?;
        fronts.extend(second.fronts);
        let children = [first.complement, second.complement];
        self.close(region, separator, fronts, &children, workers)
    }

    /// Eliminates `own`, the last nodes of a region, and adds their front to the earlier `fronts`.
    fn close(
        &self,
        region: Region,
        own: Region,
        mut fronts: Vec<FactoredFront>,
        children: &[Complement],
        workers: Workers,
    ) -> Result<Subtree> {
        let numbering = Numbering::new(self.matrix, self.dissection, region, own)?;
        let mut front = self.factored_front(&numbering, children, workers)?;
        let complement = Complement {
            border: memory::copy(numbering.border())?,
            values: std::mem::take(&mut front.update),
        };
        if front.pivots > 0 {
            let shape = self.dissection.shape;
            let nodes = memory::collect(numbering.nodes.iter().map(|&node| shape.flat(node)))?;
            memory::reserve(&mut fronts, 1)?;
            fronts.push(FactoredFront { nodes, front });
        }
        Ok(Subtree {
            region,
            fronts,
            complement,
        })
    }

    /// Rows are swapped only among a front's pivots, whose block can be singular although the
    /// matrix is not. Such a front gets a second try, perturbed.
    fn factored_front(
        &self,
        numbering: &Numbering,
        children: &[Complement],
        workers: Workers,
    ) -> Result<Front> {
        let report = |multiplications| workers.advance(self.fraction_after(multiplications));
        let mut front = numbering.assemble(self.matrix, children, workers)?;
        if front.eliminate(workers, &report)? {
            return Ok(front);
        }
        drop(front);
        let mut front = numbering.assemble(self.matrix, children, workers)?;
        front.perturb();
        ensure!(
            front.eliminate(workers, &report)?,
            Refused,
            "the matrix is singular or not finite: change k a little, or use a gentler layer"
        );
        Ok(front)
    }

    /// Counts more multiplications as done.
    fn fraction_after(&self, multiplications: f64) -> f64 {
        let mut done = lock(&self.done);
        *done += multiplications;
        *done / self.multiplications
    }
}
