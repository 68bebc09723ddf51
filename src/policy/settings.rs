//! What the caller asked for. Each value is checked by itself here, and with the others in the
//! plan.

use super::options::Options;
use crate::dispersion::solid::Moduli;
use crate::geometry::grid::Grid;
use crate::geometry::layer::Stretching;
use crate::methods::green::lattice::Tuning;
use crate::methods::pml::layer::design::LayerDesign;
use crate::methods::pml::layer::request::{LayerRequest, PmlRequest};
use crate::model::Model;
use crate::model::material::Property;
use crate::support::C64;
use crate::support::error::{Result, ensure, error, inside, positive};

/// Within this factor of 1, no power of `k` overflows.
const WAVENUMBER_RANGE: f64 = 1e50;
/// Unless another is set, which is a tenth of the error that the method is made for.
const LATTICE_TOLERANCE: f64 = 1e-6;

/// How the problem is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The most accurate of the others that applies.
    Automatic = 0,
    /// The paper's second-order scheme, with an absorbing layer around the grid.
    Pml = 1,
    /// Convolution with the Green's function of a radial kernel.
    FreeSpace = 2,
    /// Weights that keep the kernel's own waves on a coarse grid, and a layer that reflects
    /// nothing.
    Lattice = 3,
}

/// All but the kernel, which is prepared apart from the rest.
#[derive(Clone)]
pub struct Settings {
    pub dim: usize,
    pub model: Model,
    pub k: Option<C64>,
    pub layer: LayerRequest,
    /// Overrides `layer`.
    pub frozen: Option<LayerDesign>,
    /// Present for a solid.
    pub moduli: Option<Moduli>,
    /// `None` until the caller has chosen one.
    pub method: Option<Method>,
    /// A call has used the matrix or the extended box.
    pub is_pml_selected: bool,
    /// The kernel is made of springs.
    pub has_springs: bool,
    pub options: Options,
    /// A pulse and a search for resonances set this for their own wavenumbers.
    pub tuning: Tuning,
    /// The calls on guided modes set this.
    pub resolves_modes: bool,
}

impl Settings {
    pub fn new(dim: usize) -> Result<Self> {
        ensure!(
            (1..=3).contains(&dim),
            InvalidArgument,
            "the dimension dim is {dim}: it must be 1, 2 or 3"
        );
        Ok(Self {
            dim,
            model: Model::new(dim),
            k: None,
            layer: LayerRequest::Automatic {
                kind: Stretching::Cartesian,
                tolerance: None,
            },
            frozen: None,
            moduli: None,
            method: None,
            is_pml_selected: false,
            has_springs: false,
            options: Options::default(),
            tuning: Tuning::AtWavenumber,
            resolves_modes: false,
        })
    }

    pub fn grid(&self) -> Result<Grid> {
        self.model.grid()
    }

    /// The number of components of a source and of its field.
    pub fn components(&self) -> usize {
        self.moduli.map_or(1, |_| self.dim)
    }

    /// The number of values in a field on the grid.
    pub fn field_length(&self) -> Result<usize> {
        Ok(self.components() * self.grid()?.shape.len())
    }

    pub fn k(&self) -> Result<C64> {
        self.k.ok_or_else(|| {
            error!(
                Incomplete,
                "the wavenumber is not set: call set_wavenumber first"
            )
        })
    }

    /// A setting that only the lattice method can honour, if there is one.
    pub fn lattice_only(&self) -> Option<&'static str> {
        let model = &self.model;
        let changes_bonds = model.cracks.is_some() || model.bond_factor.is_some();
        let settings = [
            (self.moduli.is_some(), "a solid"),
            (self.has_springs, "springs"),
            (!model.sides.are_all_open(), "a side that is not open"),
            (model.has(Property::Stiffness), "a stiffness"),
            (model.has(Property::Fixed), "fixed nodes"),
            (
                self.options.volume_correction && changes_bonds,
                "the volume correction",
            ),
        ];
        settings
            .into_iter()
            .find_map(|(is_set, name)| is_set.then_some(name))
    }

    /// A setting or a call that only the PML method can honour.
    fn asks_for_pml(&self) -> bool {
        self.is_pml_selected
            || self.has_own_layer()
            || self.stretching() == Stretching::Polar
            || self.options.stretch_smoothed
            || !self.options.moment_correction
    }

    /// The layer was set by hand, or is frozen.
    pub fn has_own_layer(&self) -> bool {
        self.frozen.is_some() || matches!(self.layer, LayerRequest::Given(_))
    }

    /// The caller's choice, or the method that the settings ask for, or else the automatic one.
    pub fn method(&self) -> Method {
        match self.method {
            Some(chosen) => chosen,
            None if self.lattice_only().is_some() => Method::Lattice,
            None if self.asks_for_pml() => Method::Pml,
            None => Method::Automatic,
        }
    }

    /// The method, unless only the plan can tell.
    pub fn chosen_method(&self) -> Option<Method> {
        Some(self.method()).filter(|&method| method != Method::Automatic)
    }

    /// The layer's tolerance, for a `method` that designs no layer on the grid but has one.
    pub fn tolerance_without_design(&self, method: Method) -> Option<f64> {
        (method == Method::Lattice).then(|| self.lattice_tolerance())
    }

    /// With one open axis there is no layer, whatever it would be for.
    pub fn has_layers_for_modes(&self) -> bool {
        self.resolves_modes && self.model.sides.open_axes().len() > 1
    }

    pub fn may_use_lattice(&self) -> bool {
        matches!(self.method(), Method::Lattice | Method::Automatic)
    }

    /// What the lattice method's layer may leave.
    pub fn lattice_tolerance(&self) -> f64 {
        match self.layer {
            LayerRequest::Automatic {
                tolerance: Some(tolerance),
                ..
            } => tolerance,
            _ => LATTICE_TOLERANCE,
        }
    }

    pub fn pml_request(&self) -> PmlRequest {
        PmlRequest {
            layer: self.layer,
            frozen: self.frozen,
            stretch_smoothed: self.options.stretch_smoothed,
            accuracy: self.options.quadrature(),
        }
    }

    pub fn stretching(&self) -> Stretching {
        match (self.frozen, self.layer) {
            (Some(design), _) => design.kind,
            (None, LayerRequest::Given(given)) => given.kind,
            (None, LayerRequest::Automatic { kind, .. }) => kind,
        }
    }
}

pub fn check_wavenumber(k: C64) -> Result<()> {
    positive("the wavenumber's real part Re k", k.re)?;
    ensure!(
        k.im >= 0.0 && k.im.is_finite(),
        InvalidArgument,
        "the wavenumber's imaginary part Im k is {:?}: it must be finite and not negative, since \
         time goes as exp(-i w t)",
        k.im
    );
    inside(
        "the wavenumber's modulus |k|",
        k.norm(),
        WAVENUMBER_RANGE.recip(),
        WAVENUMBER_RANGE,
    )
}
