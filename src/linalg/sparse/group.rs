//! A few matrices that are sums of the same terms with other factors, and are solved together.

use super::lockstep::{Lanes, Lockstep};
use super::{Order, Ordered, SparseLu};
use crate::linalg::dense::{column, column_mut};
use crate::linalg::vectors::dot;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use faer::MatMut;
use std::sync::Arc;

/// A band with more multiplications than this takes long enough to need its own checkpoints.
const LONGEST_IN_LOCKSTEP: f64 = 3e7;

enum Factors {
    Together(Lockstep),
    Apart(Vec<SparseLu>),
}

pub struct Group {
    ordered: Arc<Ordered>,
    factors: Factors,
}

impl Group {
    /// For each of up to `LANES` `members`, an entry is the sum of its `terms` times that member's
    /// factors.
    pub fn new(
        ordered: &Arc<Ordered>,
        terms: &[C64],
        members: &[Vec<C64>],
        workers: Workers,
    ) -> Result<Self> {
        let count = members[0].len();
        let together = match &ordered.order {
            Order::Band(_, band) if band.multiplications() < LONGEST_IN_LOCKSTEP => {
                let of_term = |term: usize| Lanes::new(|lane| members[lane % members.len()][term]);
                let factors: Vec<Lanes> = (0..count).map(of_term).collect();
                Lockstep::new(band, &ordered.pattern, terms, &factors)?
            }
            _ => None,
        };
        let apart = |factors: &Vec<C64>| {
            let values = memory::collect(terms.chunks(count).map(|terms| dot(terms, factors)))?;
            ordered.factor(values, false, workers)
        };
        let factors = match together {
            Some(lockstep) => Factors::Together(lockstep),
            None => Factors::Apart(members.iter().map(apart).collect::<Result<_>>()?),
        };
        Ok(Self {
            ordered: ordered.clone(),
            factors,
        })
    }

    /// Overwrites each member's row of `x` with its solution.
    pub fn solve(&self, mut x: MatMut<C64>, workers: Workers) -> Result<()> {
        match (&self.factors, &self.ordered.order) {
            (Factors::Together(lockstep), Order::Band(_, band)) => {
                let gathered = |unknown: usize| {
                    let own = column(x.as_ref(), unknown);
                    Lanes::new(|lane| own.get(lane).copied().unwrap_or_default())
                };
                let mut lanes = memory::collect((0..x.ncols()).map(gathered))?;
                lockstep.solve(band, &mut lanes);
                for (unknown, own) in lanes.iter().enumerate() {
                    let values = column_mut(x.as_mut(), unknown).iter_mut();
                    values
                        .enumerate()
                        .for_each(|(lane, value)| *value = own.at(lane));
                }
            }
            (Factors::Apart(all), _) => {
                for (member, factors) in all.iter().enumerate() {
                    let mut own =
                        memory::collect((0..x.ncols()).map(|unknown| x[(member, unknown)]))?;
                    factors.solve(&mut own, workers)?;
                    own.iter()
                        .enumerate()
                        .for_each(|(unknown, &value)| x[(member, unknown)] = value);
                }
            }
            (Factors::Together(_), Order::Tree(_)) => unreachable!("only bands go in lockstep"),
        }
        Ok(())
    }
}
