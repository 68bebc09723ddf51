//! The ways to solve a planned problem, and how far to trust what they give.

pub mod audit;
mod defect;
pub mod far_field;
pub mod free_space;
pub mod pml;
mod reflection;
mod stiff;
pub mod trust;

/// What packing buffers, the quadrature and the allocator's leftovers add, as a factor and in bytes.
const OVERHEAD: (f64, f64) = (1.15, 6e6);

/// Memory in bytes.
#[derive(Clone, Copy, Default)]
pub struct Forecast {
    /// The most that the set-up holds.
    pub setup: f64,
    /// What stays from it.
    pub held: f64,
    pub each_source: f64,
}

impl Forecast {
    /// For this and a part that is set up after it.
    pub fn followed_by(&self, next: Self) -> Self {
        Self {
            setup: self.setup.max(self.held + next.setup),
            held: self.held + next.held,
            each_source: self.each_source + next.each_source,
        }
    }

    /// The peak with this many sources in progress at once.
    pub fn peak(&self, sources: usize) -> f64 {
        OVERHEAD.0 * self.setup.max(self.held + self.each_source * sources as f64) + OVERHEAD.1
    }
}
