//! Sides, a stiffness, fixed nodes, springs, and waves that come in through a side.

mod bodies;
mod chains;
mod enlarged;
mod guides;
mod interfaces;
mod leads;
mod mixtures;
mod obstacles;
mod refusals;

use nlpml::Kernel;

/// From pairs of an offset and a weight.
fn springs<const DIM: usize>(list: &[([i64; DIM], f64)]) -> Kernel {
    Kernel::Springs {
        offsets: list.iter().flat_map(|own| own.0).collect(),
        weights: list.iter().map(|own| own.1).collect(),
    }
}
