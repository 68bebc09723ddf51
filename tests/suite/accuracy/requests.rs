//! Seeded sweeps with no h.

use super::asking;
use super::trials::{Trial, crack, disk, guide, layer, resonator, stack};
use crate::support::tally::{between, quantile, seeds};
use fastrand::Rng;

/// Nine in ten meet a request from 1e-2 down to the `tightest`, and none misses it by more than a factor
/// of 2.
#[track_caller]
fn assert_met(count: u64, tightest: f64, trial: impl Fn(&mut Rng, bool) -> Trial) {
    let mut ratios = Vec::new();
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let accuracy = between(&mut random, tightest, 1e-2);
        // A field cannot be extrapolated, so its last digit would take far longer.
        let trial = trial(&mut random, seed % 2 == 0 && accuracy > 3.0 * tightest);
        let mut problem = asking((trial.body)(0.0), accuracy);
        let (error, is_success) = trial.run(&mut problem);
        assert!(is_success, "seed {seed}: {}", trial.name);
        if error > accuracy {
            println!(
                "seed {seed}, {}: {error:.1e} for {accuracy:.1e}, {:.3?}",
                trial.name,
                problem.grids()
            );
        }
        ratios.push(error / accuracy);
    }
    let [median, high, worst] = [0.5, 0.9, 1.0].map(|share| quantile(&mut ratios, share));
    println!("errors over requests: median {median:.2}, 90% below {high:.2}, at most {worst:.2}");
    assert!(high <= 1.0 && worst <= 2.0);
}

#[test]
fn classical_disks() {
    assert_met(24, 1e-4, |random, by_field| disk(random, true, by_field));
}

#[test]
#[ignore = "slow"]
fn disks_with_a_horizon() {
    assert_met(20, 4e-4, |random, by_field| disk(random, false, by_field));
}

#[test]
#[ignore = "slow"]
fn cracks() {
    assert_met(20, 1e-4, crack);
}

#[test]
fn stacks_of_layers() {
    assert_met(40, 1e-4, stack);
}

#[test]
fn spectra_of_a_layer() {
    assert_met(12, 1e-4, |random, _| layer(random));
}

#[test]
fn guides() {
    assert_met(12, 1e-4, |random, _| guide(random));
}

#[test]
#[ignore = "slow"]
fn resonances() {
    assert_met(20, 1e-4, |random, _| resonator(random));
}
