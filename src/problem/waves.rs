//! The dispersion relation, and the paper's theory in 1D.

use super::Problem;
use crate::dispersion::roots::{Regime, Root};
use crate::dispersion::theory::{Quantity, Theory};
use crate::linalg::vectors::{add_multiple, blockwise, norm};
use crate::plan::not_radial;
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::{C64, ZERO};

impl Problem {
    /// The symbol `mu` of a radial kernel and its derivative, at `xi`.
    pub fn symbol(&mut self, xi: C64) -> Result<(C64, C64)> {
        finite_field("xi", &[xi])?;
        let (model, symbol) = self.model()?;
        let symbol = symbol.ok_or_else(|| not_radial(&model))?;
        symbol.check_range(xi.norm())?;
        let (value, slope) = symbol.at(xi);
        ensure!(
            value.is_finite() && slope.is_finite(),
            Refused,
            "the symbol is not finite at xi = {xi}: move xi towards the real axis"
        );
        Ok((value, slope))
    }

    /// The roots of `mu = k^2`: the travelling ones, smallest first, and then the complex ones nearest to the real axis.
    pub fn roots(&mut self) -> Result<Vec<Root>> {
        let dispersion = self.radial_waves()?.dispersion;
        Ok(dispersion.travelling.iter().chain(dispersion.evanescent.iter().take(4)).copied().collect())
    }

    /// What the roots are like.
    pub fn regime(&mut self) -> Result<Regime> {
        Ok(self.radial_waves()?.dispersion.regime())
    }

    /// In 1D, the Green's function of `quantity` at the distances `x`. Returns the weight of its delta function.
    pub fn green_function(&mut self, quantity: Quantity, x: &[f64], values: &mut [C64]) -> Result<C64> {
        length("values", values.len(), x.len())?;
        finite("x", x)?;
        let waves = self.radial_waves()?;
        let theory = Theory::new(&waves.symbol, &waves.dispersion)?;
        let (factor, delta) = theory.factors(quantity)?;
        values.iter_mut().zip(x).for_each(|(value, &x)| *value = factor * theory.wave(x));
        Ok(delta)
    }

    /// In 1D, the weighted average of a field on the grid or on the extended box, which is taken as zero beyond.
    /// Farther than the kernel's reach from the ends of the grid, it solves the local equation.
    pub fn weighted_average(&mut self, u: &[C64], average: &mut [C64]) -> Result<()> {
        let (grid, waves) = (self.grid_with(u.len())?, self.radial_waves()?);
        length("average", average.len(), u.len())?;
        finite_field("u", u)?;
        let weights = Theory::new(&waves.symbol, &waves.dispersion)?.average_weights(grid.h)?;
        self.with_workers(|_, workers| {
            blockwise(average, workers, |block, range| {
                block.fill(ZERO);
                for (step, &weight) in weights.iter().enumerate().take(u.len()) {
                    add_multiple(block, weight, &u[(range.start + step).min(u.len())..]);
                    let skipped = step.saturating_sub(range.start).min(block.len());
                    add_multiple(
                        &mut block[skipped..],
                        if step > 0 { weight } else { ZERO },
                        &u[range.start.saturating_sub(step)..],
                    );
                }
            })
        })
    }

    /// In 1D, a bound for the modulus of `quantity` at each node of the extended box, for the source `f` on the grid.
    /// It is infinite inside the grid, where the theorem says nothing.
    pub fn decay_bound(&mut self, quantity: Quantity, f: &[C64], bound: &mut [f64]) -> Result<()> {
        let (plan, waves) = (self.plan()?, self.radial_waves()?);
        let theory = Theory::new(&waves.symbol, &waves.dispersion)?;
        length("f", f.len(), plan.grid.shape.len())?;
        length("bound", bound.len(), plan.domain.shape.len())?;
        finite_field("f", f)?;
        let (h, half) = (plan.grid.h, plan.grid.half_sides()[0]);
        let scale = theory.factors(quantity)?.0.norm() * norm(f) * h.sqrt();
        for (value, node) in bound.iter_mut().zip(plan.domain.shape.nodes()) {
            let x = plan.domain.shape.position(node)[0].abs();
            *value = if x > half {
                scale * theory.bound((plan.layer.ramps[0].stretched(x) - half) * h, 2.0 * half * h)
            } else {
                f64::INFINITY
            };
        }
        Ok(())
    }
}
