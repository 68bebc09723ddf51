//! The paper's theory in one dimension: the Green's function, the weighted average, and the decay bound.

use super::roots::Dispersion;
use super::symbol::{Form, Symbol};
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::{C64, I, ONE, ZERO};

/// Which field a statement is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The weighted average of the field, for any radial kernel.
    Average,
    /// The field itself, for the exponential kernel.
    Field,
}

pub struct Theory<'a> {
    symbol: &'a Symbol,
    k: C64,
    wavenumber: C64,
}

impl<'a> Theory<'a> {
    pub fn new(symbol: &'a Symbol, dispersion: &Dispersion) -> Result<Self> {
        ensure!(symbol.dim == 1, Refused, "the Green's function, the average and the bound exist in 1D only");
        ensure!(
            !symbol.profile.has_power_tail()
                && dispersion.waves <= 1
                && dispersion.travelling.len() + dispersion.evanescent.len() > 0,
            Refused,
            "the 1D theory needs a kernel of finite reach with one wavenumber, and no backward wave"
        );
        dispersion.check_border()?;
        Ok(Self { symbol, k: dispersion.k, wavenumber: dispersion.wavenumber() })
    }

    /// The factor of the wave in the Green's function of `quantity`, and the weight of its delta function.
    pub fn factors(&self, quantity: Quantity) -> Result<(C64, C64)> {
        let (Quantity::Field, form) = (quantity, self.symbol.form) else { return Ok((ONE, ZERO)) };
        let c = if let Form::Exponential(c) = form { c } else { 0.0 };
        ensure!(
            c > 0.0,
            Refused,
            "only the exponential kernel has a closed form for the field itself: use the average"
        );
        let rest = ONE - self.k * self.k * (c * c);
        Ok((rest.powi(-2), c * c / rest))
    }

    /// The wave in the Green's function at the distance `|x|`.
    pub fn wave(&self, x: f64) -> C64 {
        I * (I * self.wavenumber * x.abs()).exp() / (2.0 * self.wavenumber)
    }

    /// The weights of a node and of its neighbours each way in the average of the piecewise linear field.
    pub fn average_weights(&self, h: f64) -> Result<Vec<C64>> {
        let (xi, reach) = (self.wavenumber, self.symbol.reach);
        ensure!(
            !self.symbol.smooth || xi.im * reach < 9.0,
            Refused,
            "the average diverges, because the field decays at the rate {:e}, which is about as fast as the kernel",
            xi.im
        );
        ensure!(reach < 1e6 * h, Refused, "the kernel reaches over more than a million cells: use a coarser grid");
        let cells = (reach / h).ceil() as usize;
        let mut weights = vec![ZERO; cells + 1];
        // kappa(t) = int_t^inf sin(xi (s - t)) gamma(s) ds / xi, from these two integrals over s > t.
        let (mut sines, mut cosines, mut reached) = (ZERO, ZERO, reach);
        for cell in (0..cells).rev() {
            let (low, high) = (cell as f64 * h, reach.min((cell + 1) as f64 * h));
            // In the first cell a singular kernel makes kappa singular too, so the rule is graded.
            let edges: Vec<f64> =
                if cell == 0 { (0..40).map(|i| high * 0.5f64.powi(i)).collect() } else { vec![high, low] };
            let mut rule: Vec<(f64, f64)> =
                edges.windows(2).flat_map(|pair| legendre(8).on(pair[1], pair[0])).collect();
            rule.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (t, weight) in rule {
                for (s, moment) in self.symbol.profile.moment_rule(t, reached, xi.norm().recip()) {
                    sines += (xi * s).sin() * (0.5 * moment / (s * s));
                    cosines += (xi * s).cos() * (0.5 * moment / (s * s));
                }
                reached = t;
                let kappa = (sines * (xi * t).cos() - cosines * (xi * t).sin()) / xi * weight;
                weights[cell] += kappa * (1.0 - (t - low) / h) * if cell == 0 { 2.0 } else { 1.0 };
                weights[cell + 1] += kappa * ((t - low) / h);
            }
        }
        Ok(weights)
    }

    /// A bound for the wave at the stretched distance `depth` beyond a source of unit norm on an interval of
    /// this length. It is Theorem 1 of the paper before its last estimate, so it holds for every z.
    pub fn bound(&self, depth: C64, length: f64) -> f64 {
        length.sqrt() / (2.0 * self.wavenumber.norm()) * (-(self.wavenumber * depth).im).exp()
    }
}
