//! From a kernel to the coefficients of the discrete operator, and what those make of a wave.

pub mod analysis;
pub mod blend;
pub mod bond;
pub mod central_row;
pub mod defect;
pub mod discrete_symbol;
pub mod local;
pub mod springs;
pub mod stencil;
pub mod stretched;
pub mod symmetry;
pub mod tail;

/// The options that shape the coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    /// The relative error allowed in the quadrature.
    pub tolerance: f64,
    /// Whether the moment correction is added.
    pub corrected: bool,
}
