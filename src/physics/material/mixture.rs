//! A medium whose cells each hold several materials, and the one value that stands for such a cell.

use super::saturation::Saturation;
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::{C64, memory};

struct Part {
    place: usize,
    m: C64,
    share: f64,
}

pub struct Mixture {
    /// Final for the cells of one material.
    pure: Vec<C64>,
    /// The parts of the other cells, cell by cell. A cell's shares add up to 1.
    parts: Vec<Part>,
}

impl Mixture {
    /// `m` holds one field of `nodes` values for each material, and `shares` how much of each cell
    /// that material fills.
    pub fn new(m: &[C64], shares: Option<&[f64]>, nodes: usize) -> Result<Self> {
        ensure!(
            !m.is_empty() && m.len().is_multiple_of(nodes),
            InvalidArgument,
            "the length of the mixture's m is {}: it must be a positive multiple of the {nodes} \
             nodes",
            m.len()
        );
        finite_field("the mixture's m", m)?;
        if let Some(shares) = shares {
            check_shares(shares, m.len())?;
        }
        let mut mixture = Self {
            pure: memory::with_capacity(nodes)?,
            parts: Vec::new(),
        };
        for place in 0..nodes {
            let part = |at: usize| Part {
                place,
                m: m[at],
                share: shares.map_or(1.0, |shares| shares[at]),
            };
            mixture.add_cell(
                place,
                (place..m.len())
                    .step_by(nodes)
                    .map(part)
                    .filter(|part| part.share > 0.0),
            )?;
        }
        Ok(mixture)
    }

    fn add_cell(&mut self, place: usize, parts: impl Iterator<Item = Part> + Clone) -> Result<()> {
        let total: f64 = parts.clone().map(|part| part.share).sum();
        ensure!(
            total.is_normal(),
            InvalidArgument,
            "the shares of node {place} add up to {total:?}: their sum must be positive and finite"
        );
        let first = parts.clone().next().map_or(C64::default(), |part| part.m);
        self.pure.push(first);
        if parts.clone().any(|part| part.m != first) {
            memory::reserve(&mut self.parts, parts.clone().count())?;
            self.parts.extend(parts.map(|part| Part {
                share: part.share / total,
                ..part
            }));
        }
        Ok(())
    }

    /// The `m` of every part of every cell.
    pub fn materials(&self) -> impl Iterator<Item = C64> {
        self.pure
            .iter()
            .copied()
            .chain(self.parts.iter().map(|part| part.m))
    }

    /// One value for each cell: that which has the mean strength of its parts. The kernel is
    /// multiplied by the `stiffness` at each place.
    pub fn averaged(
        &self,
        k: C64,
        saturation: Saturation,
        stiffness: impl Fn(usize) -> f64,
    ) -> Result<Vec<C64>> {
        let mut medium = memory::copy(&self.pure)?;
        for cell in self.parts.chunk_by(|a, b| a.place == b.place) {
            let saturation = Saturation::new(saturation.mass * stiffness(cell[0].place));
            let strength: C64 = cell
                .iter()
                .map(|part| part.share * saturation.strength(k * k * part.m))
                .sum();
            medium[cell[0].place] = saturation.level(strength).fdiv(k * k);
        }
        finite_field("the averaged medium", &medium)?;
        Ok(medium)
    }
}

fn check_shares(shares: &[f64], expected: usize) -> Result<()> {
    length("shares", shares.len(), expected)?;
    finite("shares", shares)?;
    for (i, share) in shares.iter().enumerate() {
        ensure!(
            *share >= 0.0,
            InvalidArgument,
            "shares[{i}] is {share:?}: a share must not be negative"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kernel_without_an_integral_takes_the_plain_mean() {
        let m = [1.0, 1.0, 5.0, 3.0].map(C64::from);
        let mixture = Mixture::new(&m, Some(&[3.0, 0.0, 1.0, 2.0]), 2).unwrap();
        let medium = mixture
            .averaged(
                2.0.into(),
                Saturation {
                    mass: f64::INFINITY,
                },
                |_| 1.0,
            )
            .unwrap();
        assert_eq!(medium, [2.0, 3.0].map(C64::from));
    }
}
