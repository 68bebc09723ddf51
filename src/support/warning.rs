//! Reasons not to trust an answer that was computed all the same.

/// The cause of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// The grid has too few nodes to the wavelength.
    CoarseGrid,
    /// The layer absorbs too little.
    WeakLayer,
    /// The layer is too steep for its cells.
    SteepLayer,
    /// The source is cut off by the edge of the grid, or lies outside the physical region.
    SourceAtEdge,
    /// The source varies faster than the grid can follow.
    RoughSource,
    /// The wavenumber is near a border between regimes.
    NearBorder,
    /// The automatic layer cannot meet its tolerance.
    ToleranceMissed,
    /// One of the paper's literal methods is on.
    PaperMethod,
    /// A callback kernel is not negligible at its horizon.
    KernelAtHorizon,
    /// A medium, a bond factor or a crack is too near to the edge of the physical region.
    ContentAtEdge,
    /// Some material is too thin for the grid.
    UnresolvedScatterer,
    /// A setting has no meaning for the method in use.
    UnusedSetting,
    /// A pulse's signal varies faster than its samples can follow.
    RoughSignal,
    /// Some poles could not be confirmed, so a resonance may be missing.
    UnconfirmedResonance,
}

/// A reason not to trust the answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Warning {
    /// The cause.
    pub kind: WarningKind,
    /// The cause, the value and the remedy, in words.
    pub message: String,
}

/// A [`Warning`] of a kind, with a message as for `format!`.
macro_rules! warning {
    ($kind:ident, $($text:tt)+) => {
        $crate::support::warning::Warning {
            kind: $crate::support::warning::WarningKind::$kind,
            message: format!($($text)+),
        }
    };
}

pub(crate) use warning;
