//! The dispersion relation, and the paper's theory in 1D.

use super::Problem;
use crate::dispersion::branch::Branch;
use crate::dispersion::roots::{Regime, Root};
use crate::dispersion::theory::{Quantity, Theory};
use crate::dispersion::waves::not_radial;
use crate::linalg::vectors::{add_multiple, blockwise, norm};
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};

/// The complex roots that are listed. Those beyond may not all have been found.
const LISTED_EVANESCENT: usize = 4;

/// The convolution `result_i = sum_j weights_|j| u_(i+j)`, with `u` taken as 0 beyond its ends.
fn convolve(weights: &[C64], u: &[C64], result: &mut [C64], workers: Workers) -> Result<()> {
    blockwise(result, workers, |block, places| {
        block.fill(ZERO);
        for (step, &weight) in weights.iter().enumerate().take(u.len()) {
            add_multiple(block, weight, &u[(places.start + step).min(u.len())..]);
            if step > 0 {
                let skipped = step.saturating_sub(places.start).min(block.len());
                let behind = &u[places.start.saturating_sub(step)..];
                add_multiple(&mut block[skipped..], weight, behind);
            }
        }
    })
}

impl Problem {
    /// The symbol `mu` of a radial kernel, or of springs in 1D, and its derivative, at `xi`. For a
    /// solid it is that of P.
    pub fn symbol(&mut self, xi: C64) -> Result<(C64, C64)> {
        self.branch_symbol(Branch::Pressure, xi)
    }

    /// The [`symbol`](Self::symbol) and its derivative for either `branch` of a solid.
    pub fn branch_symbol(&mut self, branch: Branch, xi: C64) -> Result<(C64, C64)> {
        self.check_branch(branch)?;
        finite_field("xi", &[xi])?;
        let kernel = self.kernel()?;
        let prepared = kernel.prepared()?;
        let symbol = match self.settings.moduli {
            Some(moduli) => Some(kernel.branches(moduli)?.symbols[branch as usize].clone()),
            None => kernel.symbol()?,
        };
        let (value, slope) = match (symbol, &prepared.springs) {
            (Some(symbol), _) => {
                symbol.check_range(xi.norm())?;
                symbol.at(xi)
            }
            (None, Some(springs)) if self.dim() == 1 => {
                let h = self.settings.grid()?.h;
                let (value, slope) = springs.along_line(xi * h);
                (value, slope * h)
            }
            (None, _) => return Err(not_radial(&prepared)),
        };
        ensure!(
            value.is_finite() && slope.is_finite(),
            Refused,
            "the symbol is not finite at xi = {xi}: move xi towards the real axis"
        );
        Ok((value, slope))
    }

    /// The roots of `mu = k^2`: the travelling ones, smallest first, and then the complex ones
    /// nearest to the real axis. For a solid they are those of P.
    pub fn roots(&mut self) -> Result<Vec<Root>> {
        self.branch_roots(Branch::Pressure)
    }

    /// The [`roots`](Self::roots) of either `branch` of a solid.
    pub fn branch_roots(&mut self, branch: Branch) -> Result<Vec<Root>> {
        let dispersion = self.waves_of(branch)?.dispersion;
        // Those of the local kernel belong to the tiny horizon that stands for 0.
        let listed = LISTED_EVANESCENT * usize::from(!self.kernel()?.is_local());
        let evanescent = dispersion.evanescent.iter().take(listed);
        let roots = dispersion.travelling.iter().chain(evanescent);
        Ok(roots.copied().collect())
    }

    /// Which waves travel at this `k`. For a solid it is the later of its branches' regimes.
    pub fn regime(&mut self) -> Result<Regime> {
        let first = self.radial_waves()?.dispersion.regime();
        let carried = self.carried()?;
        let branches = carried.branches().iter();
        let all = branches.map(|waves| waves.dispersion.regime());
        Ok(all.max_by_key(|&regime| regime as i32).unwrap_or(first))
    }

    /// `dk/dxi` of the longest wave, or 0 if none travels.
    pub(super) fn group_velocity(&self) -> Result<f64> {
        let waves = self.radial_waves()?;
        let longest = waves.dispersion.travelling.first();
        Ok(longest.map_or(0.0, |root| root.group_velocity.re))
    }

    /// In 1D, the Green's function of `quantity` at the distances `x`. Returns the weight of its
    /// delta function.
    pub fn green_function(
        &mut self,
        quantity: Quantity,
        x: &[f64],
        values: &mut [C64],
    ) -> Result<C64> {
        length("values", values.len(), x.len())?;
        finite("x", x)?;
        let waves = self.radial_waves()?;
        let theory = Theory::new(&waves.symbol, &waves.dispersion)?;
        let factors = theory.factors(quantity)?;
        for (value, &x) in values.iter_mut().zip(x) {
            *value = factors.wave * theory.wave(x);
        }
        Ok(factors.delta)
    }

    /// In 1D, the weighted average of a field on the grid or on the extended box, which is taken as
    /// zero beyond. Farther than the kernel's reach from the ends of the grid, it solves the local
    /// equation.
    pub fn weighted_average(&mut self, u: &[C64], average: &mut [C64]) -> Result<()> {
        let grid = self.grid_with(u.len())?;
        let waves = self.radial_waves()?;
        length("average", average.len(), u.len())?;
        finite_field("u", u)?;
        let weights = Theory::new(&waves.symbol, &waves.dispersion)?.average_weights(grid.h)?;
        let team = self.team(self.progress.as_deref())?;
        convolve(&weights, u, average, team.workers())
    }

    /// In 1D, a bound for the modulus of `quantity` at each node of the extended box, for the
    /// source `f` on the grid. It is infinite inside the grid, where the theorem says nothing.
    pub fn decay_bound(&mut self, quantity: Quantity, f: &[C64], bound: &mut [f64]) -> Result<()> {
        let space = self.extended_space()?;
        let waves = self.radial_waves()?;
        let theory = Theory::new(&waves.symbol, &waves.dispersion)?;
        length("f", f.len(), space.grid.shape.len())?;
        length("bound", bound.len(), space.shape().len())?;
        finite_field("f", f)?;
        let h = space.grid.h;
        let half = space.grid.half_sides()[0];
        let scale = theory.factors(quantity)?.wave.norm() * norm(f) * h.sqrt();
        for (value, node) in bound.iter_mut().zip(space.shape().nodes()) {
            let x = space.shape().position(node)[0].abs();
            let depth = (space.layer.ramp(0).stretched(x) - half) * h;
            *value = match x > half {
                true => scale * theory.bound(depth, 2.0 * half * h),
                false => f64::INFINITY,
            };
        }
        Ok(())
    }
}
