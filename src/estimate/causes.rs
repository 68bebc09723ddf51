//! What the solves on one grid know of their own error.

/// A reason for error. Each has its own remedy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// It falls with the spacing.
    Grid,
    /// A kernel that is shorter than a cell has lost its soft surfaces.
    Horizon,
    /// What the absorbing layer sends back.
    Layer,
    /// The residual, and rounding.
    Solver,
    /// A sweep's interpolation, or the part of a pulse's signal that is dropped.
    Frequencies,
}

/// Relative errors by their cause, with the facts that the choice of another grid needs. Of several
/// solves it holds the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    errors: [f64; Cause::ALL.len()],
    /// The grid's error is not all in here, and shows only against another grid.
    pub needs_second_grid: bool,
    /// A source or a wave is too fine for the grid, so that no other grid could be given the same.
    pub is_aliased: bool,
    /// That of the shortest wave across a cell, in radians.
    pub phase: f64,
    /// What the waves would lose by crossing the whole grid, in radians.
    pub drift: f64,
    /// The root mean square radius of the kernel, in cells.
    pub kernel_width: f64,
    /// The volume of the material that is too thin to hold a node, and whether that is more than the
    /// little at sharp corners.
    pub lost_volume: f64,
    pub loses_material: bool,
}

impl Cause {
    const ALL: [Self; 5] = [
        Self::Grid,
        Self::Horizon,
        Self::Layer,
        Self::Solver,
        Self::Frequencies,
    ];
}

impl Estimate {
    pub fn of(&self, cause: Cause) -> f64 {
        self.errors[cause as usize]
    }

    /// An `error` that is not a number is that of a field of zeros, which has none.
    pub fn add(&mut self, cause: Cause, error: f64) {
        self.errors[cause as usize] += if error.is_nan() { 0.0 } else { error };
    }

    /// For an `error` that is another measure of what is there already.
    pub fn raised_to(mut self, cause: Cause, error: f64) -> Self {
        self.errors[cause as usize] = self.of(cause).max(error);
        self
    }

    pub fn worst(self, other: Self) -> Self {
        Self {
            errors: Cause::ALL.map(|cause| self.of(cause).max(other.of(cause))),
            needs_second_grid: self.needs_second_grid || other.needs_second_grid,
            is_aliased: self.is_aliased || other.is_aliased,
            phase: self.phase.max(other.phase),
            drift: self.drift.max(other.drift),
            kernel_width: self.kernel_width.max(other.kernel_width),
            loses_material: self.loses_material || other.loses_material,
            lost_volume: self.lost_volume.max(other.lost_volume),
        }
    }

    /// The causes are independent, so their squares add up.
    pub fn total(&self) -> f64 {
        self.errors.into_iter().fold(0.0, f64::hypot)
    }

    /// What a finer grid would leave.
    pub fn besides_grid(mut self) -> Self {
        self.errors[Cause::Grid as usize] = 0.0;
        self
    }

    /// The grid's own estimate is a bound. If that alone misses the `limit`, another grid decides.
    pub fn or_second_grid(self, limit: f64) -> Self {
        match self.of(Cause::Grid) > limit && self.phase > 0.0 && !self.is_aliased {
            true => Self {
                needs_second_grid: true,
                ..self.besides_grid()
            },
            false => self,
        }
    }

    pub fn main_cause(&self) -> Cause {
        let larger = |a: Cause, b: Cause| if self.of(b) > self.of(a) { b } else { a };
        Cause::ALL.into_iter().fold(Cause::Grid, larger)
    }
}
