//! The ways to solve a planned problem, and how far to trust what they give.

pub mod far_field;
pub mod free_space;
pub mod pml;
pub mod trust;

/// What packing buffers, the quadrature and the allocator's leftovers add, as a factor and in bytes.
const OVERHEAD: (f64, f64) = (1.15, 6e6);

/// Memory in bytes.
#[derive(Clone, Copy)]
pub struct Forecast {
    /// The most that the set-up holds.
    pub setup: f64,
    /// What stays from it.
    pub held: f64,
    pub each_source: f64,
}

impl Forecast {
    /// The peak with this many sources in progress at once.
    pub fn peak(&self, sources: usize) -> f64 {
        OVERHEAD.0 * self.setup.max(self.held + self.each_source * sources as f64) + OVERHEAD.1
    }
}
