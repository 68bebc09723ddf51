//! The integration tests, as one program so that they link once.

mod accuracy;
mod advice;
mod automatic;
mod cracks;
mod default_method;
mod dispersion;
mod doubts;
mod exterior;
mod fast;
mod files;
mod free_space;
mod header;
mod history;
mod kernels;
mod lattice;
mod layering;
mod matrix;
mod media;
mod profiles;
mod promises;
mod reference;
mod reuse;
mod scattering;
mod shapes;
mod solids;
mod space;
mod spectra;
mod stretched;
mod strong_media;
mod structures;
#[allow(dead_code)]
mod support;
mod surfaces;
mod sweeps;
mod transpose;
mod wrong_fields;
