//! A model on one grid at one wavenumber: the material at each node, the weights of the bonds, and
//! the factor on each bond.

pub mod analysis;
pub mod blend;
pub mod bonds;
pub mod coefficient;
pub mod composition;
pub mod discrete_symbol;
pub mod elements;
pub mod free_wave;
pub mod layers;
pub mod leads;
pub mod local_wave;
pub mod mass;
pub mod material;
pub mod network;
pub mod nodal;
pub mod padding;
mod painting;
pub mod radial_stencil;
pub mod rows;
pub mod scatterer;
pub mod scene;
pub mod springs;
pub mod surfaces;
pub mod unbound;
