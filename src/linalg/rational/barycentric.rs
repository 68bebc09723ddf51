//! Rational interpolation of several functions with one denominator, by the AAA algorithm.
//!
//! `r(x) = sum w_j f_j / (x - x_j)  over  sum w_j / (x - x_j)` passes through the data at its
//! *support* `x_j`, and the weights `w_j` fit the other data by least squares. The support grows by
//! the worst datum each time.

use crate::linalg::dense::Singular;
use crate::linalg::vectors::add_multiple;
use crate::support::error::Result;
use crate::support::{C64, ONE, ZERO, largest_modulus, memory};

pub struct Datum {
    /// The caller's name for it.
    pub label: usize,
    pub point: f64,
    pub values: Vec<C64>,
    /// What a misfit here is multiplied by.
    pub importance: f64,
}

pub struct Barycentric {
    /// The labels of the support.
    pub support: Vec<usize>,
    points: Vec<f64>,
    weights: Vec<C64>,
}

impl Barycentric {
    /// It misses no datum by more than the `tolerance`, if the data leave room for that. Its
    /// support starts as those of the data whose labels are among the `earlier` ones.
    pub fn fit(data: &[Datum], earlier: &[usize], tolerance: f64) -> Result<Self> {
        let (mut support, mut others): (Vec<&Datum>, Vec<&Datum>) =
            data.iter().partition(|own| earlier.contains(&own.label));
        if support.is_empty() {
            support.push(others.remove(others.len() / 2));
        }
        loop {
            let fit = Self::through(&support, &others)?;
            let misfit = |place: usize| {
                let Datum {
                    point,
                    values,
                    importance,
                    ..
                } = others[place];
                let mut found = fit.at(*point, |index| &support[index].values)?;
                add_multiple(&mut found, -ONE, values);
                Ok((place, importance * size_of_error(&found)))
            };
            let misfits = (0..others.len()).map(misfit).collect::<Result<Vec<_>>>()?;
            let worst = misfits.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            let has_room = others.len().saturating_sub(1) * data[0].values.len() > support.len();
            match worst {
                Some((place, size)) if size > tolerance && has_room => {
                    support.push(others.remove(place))
                }
                _ => return Ok(fit),
            }
        }
    }

    fn through(support: &[&Datum], others: &[&Datum]) -> Result<Self> {
        let count = support.len();
        let rows = (others.len() * support[0].values.len()).max(count);
        let mut quotients = memory::zeros(rows * count)?;
        for (column, own) in quotients.chunks_mut(rows).zip(support) {
            for (entries, other) in column.chunks_mut(own.values.len()).zip(others) {
                let factor = other.importance / (other.point - own.point);
                for (entry, (a, b)) in entries.iter_mut().zip(other.values.iter().zip(&own.values))
                {
                    *entry = (a - b) * factor;
                }
            }
        }
        let mut right = Singular::of(&quotients, rows)?.right;
        Ok(Self {
            support: support.iter().map(|own| own.label).collect(),
            points: support.iter().map(|own| own.point).collect(),
            weights: right.split_off(count * (count - 1)),
        })
    }

    /// The functions at a `point`, given their `values` at each place in the support. They need not
    /// be those that were fitted.
    pub fn at<'a>(&self, point: f64, values: impl Fn(usize) -> &'a Vec<C64>) -> Result<Vec<C64>> {
        if let Some(index) = self.points.iter().position(|&own| own == point) {
            return memory::copy(values(index));
        }
        let term = |index: usize| self.weights[index] / (point - self.points[index]);
        let denominator = (0..self.points.len())
            .map(term)
            .fold(ZERO, |sum, own| sum + own);
        let mut sum = memory::zeros(values(0).len())?;
        for index in 0..self.points.len() {
            add_multiple(&mut sum, term(index).fdiv(denominator), values(index));
        }
        Ok(sum)
    }
}

/// The largest modulus, which is infinite if some value is not a number.
pub fn size_of_error(values: &[C64]) -> f64 {
    match values.iter().all(|value| value.is_finite()) {
        true => largest_modulus(values),
        false => f64::INFINITY,
    }
}
