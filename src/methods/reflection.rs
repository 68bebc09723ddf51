//! What a layer that was set by hand sent back, measured on the computed field.
//!
//! Whatever radiates, be it a source or a scatterer, has a known outgoing field: its convolution with the Green's
//! function. What the computed field has beyond that comes from the layer, or from the grid.

use crate::grid::Shape;
use crate::support::C64;

/// The difference of the two fields over some `places`, relative to the outgoing one.
///
/// The scheme and the Green's function treat a rough source differently, by up to the field `source / stiffness` that
/// it makes in its own cell. That much is not counted.
pub fn excess(
    computed: &[C64],
    outgoing: &[C64],
    source: &[C64],
    stiffness: f64,
    places: impl Iterator<Item = usize>,
) -> f64 {
    let mut difference = 0.0;
    let mut size = 0.0;
    for place in places {
        let allowed = source[place].l1_norm() / stiffness;
        difference += ((computed[place] - outgoing[place]).norm_sqr().sqrt() - allowed).max(0.0).powi(2);
        size += outgoing[place].norm_sqr();
    }
    if size > 0.0 { (difference / size).sqrt() } else { 0.0 }
}

/// The places of a grid's nodes that are at most `radius` cells from its centre.
pub fn places_within(shape: Shape, radius: f64) -> impl Iterator<Item = usize> {
    let is_inside = move |x: [f64; 3]| x.iter().map(|c| c * c).sum::<f64>() <= radius * radius;
    shape.nodes().enumerate().filter(move |&(_, node)| is_inside(shape.position(node))).map(|(place, _)| place)
}
