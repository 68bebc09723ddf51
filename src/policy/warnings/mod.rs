//! The reasons not to trust an answer that can be seen from the settings, from the scheme's plane
//! waves, or from a look at a source and its field. `audit` has those that cost more.

pub mod edge;
pub mod field;
pub mod grid;
pub mod layer;
mod roughness;

/// An estimated error above this is warned of. The estimates are near the worst case, so the true
/// error is usually a third of them. One that is near the truth gets half of this.
const DOUBTFUL: f64 = 0.04;
