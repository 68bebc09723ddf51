//! The free end of a line.

use super::{blank, body, constant};
use crate::support::complex;
use nlpml::{End, Side};

/// With three cells to the horizon, the weights that match the symbol best leave the grid's shortest wave
/// just above the level.
#[test]
fn a_coarse_grid_gives_a_free_end_no_resonance_of_its_own() {
    // From the trapezoidal rule on 100 and 200 points to the horizon, extrapolated.
    let exact = complex(0.888_083, 0.459_683);
    for (cells, most) in [(3.0, 0.1), (3.015, 0.1), (5.0, 1e-2), (40.0, 1e-3)] {
        let mut line = body(
            &[(-1.0, 0.0, [Side::Continued, Side::Free])],
            0.25 / cells,
            constant(0.25),
            6.0,
        );
        let mut u = blank(&mut line);
        line.solve_mode(0, End::Lower, 0, &mut u).unwrap();
        let error = (line.outgoing_waves(0, End::Lower).unwrap()[0].amplitude - exact).norm();
        assert!(error < most, "{cells} cells: {error:.1e}");
    }
}
