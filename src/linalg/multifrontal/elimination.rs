//! The walk up a tree of separators, from the leaves to the root.

use super::{FactoredFront, Factors};
use crate::linalg::dense::Front;
use crate::support::error::{Result, ensure};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, memory};
use std::sync::Mutex;

/// A child's columns that are added to a front between two checkpoints.
const COLUMNS_PER_CHECKPOINT: usize = 256;

/// A matrix whose unknowns fall into two halves that are coupled only through a separator, and
/// whose halves do the same.
pub trait Tree: Sync {
    /// Some unknowns: a leaf, or two halves with their separator.
    type Part: Copy + PartialEq + Send + Sync;
    type Node: Copy + Send + Sync;

    fn root(&self) -> Self::Part;

    fn halves(&self, part: Self::Part) -> Option<[Self::Part; 2]>;

    fn unknowns(&self, part: Self::Part) -> Result<Unknowns<Self::Node>>;

    /// The front of those unknowns, with what the part's halves left.
    fn assemble(
        &self,
        part: Self::Part,
        unknowns: &Unknowns<Self::Node>,
        children: &[Complement<Self::Node>],
        workers: Workers,
    ) -> Result<Front>;

    /// Where a node's value is in a vector.
    fn place(&self, node: Self::Node) -> usize;

    /// Those of the whole factorisation, or infinity if it is only a small part of its stage.
    fn multiplications(&self) -> f64;
}

/// Those of one front.
pub struct Unknowns<Node> {
    /// The pivots, which a part has beside its halves, and then the border around the part.
    pub nodes: Vec<Node>,
    pub pivots: usize,
}

/// The Schur complement that the elimination of a part leaves on its border.
pub struct Complement<Node> {
    border: Vec<Node>,
    values: Vec<C64>,
}

impl<Node: Copy> Complement<Node> {
    /// `row` gives each node's row in the `front`.
    pub fn add_to(
        &self,
        front: &mut Front,
        row: impl Fn(Node) -> Option<usize>,
        workers: Workers,
    ) -> Result<()> {
        let place = |&node: &Node| row(node).expect("a child's border lies in its parent");
        let places = memory::collect(self.border.iter().map(place))?;
        for (j, values) in self.values.chunks(places.len().max(1)).enumerate() {
            front.add_to_column(places[j], &places, values);
            if (j + 1) % COLUMNS_PER_CHECKPOINT == 0 {
                workers.checkpoint()?;
            }
        }
        Ok(())
    }
}

/// Low in the tree, each thread factors whole subtrees. Above them the fronts are few and large,
/// and the threads share each one. With `is_cut`, the root's halves are kept apart.
pub fn factor<T: Tree>(tree: &T, is_cut: bool, workers: Workers) -> Result<Factors> {
    let elimination = Elimination {
        tree,
        multiplications: tree.multiplications(),
        done: Mutex::new(0.0),
    };
    let parts = parts_for_threads(tree, workers.threads());
    let inside = workers.parallel_if(parts.len() == 1);
    let mut ready = workers.map(parts.len(), |i| {
        elimination.subtree(parts[i], &mut Vec::new(), inside)
    })?;
    let root = elimination.subtree(tree.root(), &mut ready, workers)?;
    let mut rest = root.fronts;
    let mut halves = [Vec::new(), Vec::new()];
    for (half, count) in halves.iter_mut().zip(root.in_halves).filter(|_| is_cut) {
        *half = memory::collect(rest.drain(..count))?;
    }
    Ok(Factors { halves, rest })
}

/// At least two parts to a thread, where the tree has as many, which evens out their sizes.
fn parts_for_threads<T: Tree>(tree: &T, threads: usize) -> Vec<T::Part> {
    let levels = if threads > 1 {
        (2 * threads).next_power_of_two().ilog2()
    } else {
        0
    };
    let smaller = |part: T::Part| tree.halves(part).map_or(vec![part], Vec::from);
    let mut parts = vec![tree.root()];
    for _ in 0..levels {
        parts = parts.into_iter().flat_map(smaller).collect();
    }
    parts
}

/// The factors of a part, and what they leave for its border.
struct Subtree<T: Tree> {
    part: T::Part,
    fronts: Vec<FactoredFront>,
    /// How many of those belong to each half.
    in_halves: [usize; 2],
    complement: Complement<T::Node>,
}

struct Elimination<'a, T> {
    tree: &'a T,
    /// Those of the whole factorisation.
    multiplications: f64,
    /// Those that are done.
    done: Mutex<f64>,
}

impl<T: Tree> Elimination<'_, T> {
    /// Takes from `ready` what has been factored already.
    fn subtree(
        &self,
        part: T::Part,
        ready: &mut Vec<Subtree<T>>,
        workers: Workers,
    ) -> Result<Subtree<T>> {
        if let Some(i) = ready.iter().position(|subtree| subtree.part == part) {
            return Ok(ready.swap_remove(i));
        }
        let Some([first, second]) = self.tree.halves(part) else {
            return self.close(part, Vec::new(), &[], workers);
        };
        let first = self.subtree(first, ready, workers)?;
        let second = self.subtree(second, ready, workers)?;
        let in_halves = [first.fronts.len(), second.fronts.len()];
        let mut fronts = first.fronts;
        memory::reserve(&mut fronts, second.fronts.len() + 1)?;
        fronts.extend(second.fronts);
        let children = [first.complement, second.complement];
        let closed = self.close(part, fronts, &children, workers)?;
        Ok(Subtree {
            in_halves,
            ..closed
        })
    }

    /// Eliminates the last unknowns of a part, and adds their front to the earlier `fronts`.
    fn close(
        &self,
        part: T::Part,
        mut fronts: Vec<FactoredFront>,
        children: &[Complement<T::Node>],
        workers: Workers,
    ) -> Result<Subtree<T>> {
        let unknowns = self.tree.unknowns(part)?;
        let assemble = || self.tree.assemble(part, &unknowns, children, workers);
        let mut front = self.factored_front(assemble, workers)?;
        let complement = Complement {
            border: memory::copy(&unknowns.nodes[unknowns.pivots..])?,
            values: std::mem::take(&mut front.update),
        };
        if front.pivots > 0 {
            let nodes = memory::collect(unknowns.nodes.iter().map(|&node| self.tree.place(node)))?;
            memory::reserve(&mut fronts, 1)?;
            fronts.push(FactoredFront { nodes, front });
        }
        Ok(Subtree {
            part,
            fronts,
            in_halves: [0; 2],
            complement,
        })
    }

    /// Rows are swapped only among a front's pivots, whose block can be singular although the
    /// matrix is not. Such a front gets a second try, perturbed.
    fn factored_front(
        &self,
        assemble: impl Fn() -> Result<Front>,
        workers: Workers,
    ) -> Result<Front> {
        let report = |multiplications| workers.advance(self.fraction_after(multiplications));
        let mut front = assemble()?;
        if front.eliminate(workers, &report)? {
            return Ok(front);
        }
        drop(front);
        let mut front = assemble()?;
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
