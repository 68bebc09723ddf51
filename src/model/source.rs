//! Sources that belong to no grid.

use super::function::Function;
use crate::support::C64;
use crate::support::error::{Result, ensure, finite, finite_field, length, positive};
use std::sync::Arc;

/// A kind of source, which says what its parameters are. Its integral is its amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceKind {
    /// The position.
    Point = 1,
    /// The centre, then the width `w` in `exp(-r^2 / w^2)`.
    Gaussian = 2,
}

#[derive(Clone)]
pub enum Source {
    /// With one amplitude for each component. The width of a point is 0.
    Gaussian {
        centre: Vec<f64>,
        width: f64,
        amplitudes: Vec<C64>,
    },
    Function(Arc<Function>),
}

/// Refuses a number of components that no problem in `dim` dimensions has.
pub fn check_components(dim: usize, components: usize) -> Result<()> {
    ensure!(
        components == 1 || components == dim,
        InvalidArgument,
        "the source has {components} components: it needs 1, or for a solid {dim}"
    );
    Ok(())
}

impl Source {
    pub fn new(
        dim: usize,
        kind: SourceKind,
        parameters: &[f64],
        amplitudes: &[C64],
    ) -> Result<Self> {
        let widths = usize::from(kind == SourceKind::Gaussian);
        length("the source's parameters", parameters.len(), dim + widths)?;
        finite("the source's parameters", parameters)?;
        let (centre, width) = parameters.split_at(dim);
        width
            .iter()
            .try_for_each(|&width| positive("the source's width", width))?;
        check_components(dim, amplitudes.len())?;
        finite_field("the source's amplitudes", amplitudes)?;
        Ok(Self::Gaussian {
            centre: centre.into(),
            width: width.first().copied().unwrap_or(0.0),
            amplitudes: amplitudes.into(),
        })
    }

    pub fn function(&self) -> Option<&Arc<Function>> {
        match self {
            Self::Function(function) => Some(function),
            Self::Gaussian { .. } => None,
        }
    }

    pub fn is_point(&self) -> bool {
        matches!(self, Self::Gaussian { width: 0.0, .. })
    }

    /// Whether a grid of the spacing `h` can sample it.
    pub fn suits(&self, h: f64) -> bool {
        !matches!(self, Self::Gaussian { width, .. } if 0.0 < *width && *width < h)
    }

    pub fn components(&self) -> usize {
        match self {
            Self::Gaussian { amplitudes, .. } => amplitudes.len(),
            Self::Function(function) => function.components,
        }
    }
}
