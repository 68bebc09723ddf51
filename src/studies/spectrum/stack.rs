//! Sources that fire one at a time. Most are small, so only what is not 0 is held.

use crate::support::error::Result;
use crate::support::{C64, I, ZERO, memory};

pub struct Firing {
    /// Places in a field, with the source there over its `scale`.
    pub values: Vec<(usize, C64)>,
    /// A power of two that makes all sources about as strong, so that a tolerance holds for each.
    pub scale: f64,
    pub delay: f64,
}

pub struct Stack {
    pub firings: Vec<Firing>,
    /// That of one field.
    pub length: usize,
}

/// What a `delay` multiplies a field by.
pub fn lag(k: C64, delay: f64) -> C64 {
    (I * k * delay).exp()
}

impl Firing {
    pub fn new(f: &[C64], delay: f64) -> Result<Self> {
        let loaded = || {
            f.iter()
                .copied()
                .enumerate()
                .filter(|(_, value)| *value != ZERO)
        };
        let mut values = memory::with_capacity(loaded().count())?;
        values.extend(loaded());
        Ok(Self {
            values,
            scale: 1.0,
            delay,
        })
    }

    fn strength(&self) -> f64 {
        self.values.iter().map(|(_, value)| value.l1_norm()).sum()
    }

    pub fn peak(&self) -> f64 {
        self.values
            .iter()
            .map(|(_, value)| value.norm())
            .fold(0.0, f64::max)
    }
}

impl Stack {
    pub fn new(mut firings: Vec<Firing>, length: usize) -> Self {
        let strongest = firings.iter().map(Firing::strength).fold(0.0, f64::max);
        for firing in &mut firings {
            let scale = (firing.strength() / strongest).log2().round().exp2();
            if scale.is_normal() {
                firing.scale = scale;
                firing
                    .values
                    .iter_mut()
                    .for_each(|(_, value)| *value /= scale);
            }
        }
        Self { firings, length }
    }

    pub fn len(&self) -> usize {
        self.firings.len()
    }

    /// The whole fields of some `firings`, one after the other.
    pub fn fields(&self, firings: &[Firing]) -> Result<Vec<C64>> {
        let mut fields = memory::zeros(self.length * firings.len())?;
        for (field, firing) in fields.chunks_mut(self.length).zip(firings) {
            firing
                .values
                .iter()
                .for_each(|&(place, value)| field[place] = value);
        }
        Ok(fields)
    }
}
