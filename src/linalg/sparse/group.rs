//! A few matrices that are linear combinations of the same terms, and are solved together.

use super::band::Band;
use super::lockstep::{LANES, Lanes, Lockstep};
use super::{Order, OrderedPattern, SparseLu};
use crate::linalg::dense::{column, column_mut};
use crate::linalg::vectors::dot;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use faer::MatMut;
use std::sync::Arc;

/// A band with more multiplications than this takes long enough to need its own checkpoints.
const LONGEST_IN_LOCKSTEP: f64 = 3e7;

enum GroupFactors {
    Lockstep(Lockstep),
    Separate(Vec<SparseLu>),
}

pub struct Group {
    ordered: Arc<OrderedPattern>,
    factors: GroupFactors,
}

impl OrderedPattern {
    fn in_lockstep(&self) -> Option<&Band> {
        match &self.order {
            Order::Band(_, band) if band.multiplications() < LONGEST_IN_LOCKSTEP => Some(band),
            _ => None,
        }
    }

    /// The most members that a group gains from.
    pub fn group_size(&self) -> usize {
        self.in_lockstep().map_or(1, |_| LANES)
    }
}

impl Group {
    /// Factors up to `LANES` matrices. An entry of each is the sum of that entry's `terms` times
    /// the factors of its own one of the `members`.
    pub fn new(
        ordered: &Arc<OrderedPattern>,
        terms: &[C64],
        members: &[Vec<C64>],
        workers: Workers,
    ) -> Result<Self> {
        let count = members[0].len();
        let together = match ordered.in_lockstep() {
            Some(band) => {
                let of_term = |term: usize| Lanes::new(|lane| members[lane % members.len()][term]);
                let factors: Vec<Lanes> = (0..count).map(of_term).collect();
                Lockstep::new(band, &ordered.pattern, terms, &factors)?
            }
            None => None,
        };
        let apart = |factors: &Vec<C64>| {
            let values = memory::collect(terms.chunks(count).map(|terms| dot(terms, factors)))?;
            ordered.factor(values, false, workers)
        };
        let factors = match together {
            Some(lockstep) => GroupFactors::Lockstep(lockstep),
            None => GroupFactors::Separate(members.iter().map(apart).collect::<Result<_>>()?),
        };
        Ok(Self {
            ordered: ordered.clone(),
            factors,
        })
    }

    /// Overwrites each member's row of `x` with its solution.
    pub fn solve(&self, mut x: MatMut<C64>, workers: Workers) -> Result<()> {
        match (&self.factors, &self.ordered.order) {
            (GroupFactors::Lockstep(lockstep), Order::Band(_, band)) => {
                let gathered = |unknown: usize| {
                    let values = column(x.as_ref(), unknown);
                    Lanes::new(|lane| values.get(lane).copied().unwrap_or_default())
                };
                let mut lanes = memory::collect((0..x.ncols()).map(gathered))?;
                lockstep.solve(band, &mut lanes);
                for (unknown, solved) in lanes.iter().enumerate() {
                    for (lane, value) in column_mut(x.as_mut(), unknown).iter_mut().enumerate() {
                        *value = solved.at(lane);
                    }
                }
            }
            (GroupFactors::Separate(all), _) => {
                for (row, factors) in x.row_iter_mut().zip(all) {
                    let mut values = memory::collect(row.as_ref().iter().copied())?;
                    factors.solve(&mut values, workers)?;
                    row.iter_mut().zip(values).for_each(|(to, from)| *to = from);
                }
            }
            (GroupFactors::Lockstep(_), Order::Tree(_)) => {
                unreachable!("only bands go in lockstep")
            }
        }
        Ok(())
    }
}
