//! Seeded sweeps: whatever is wrong is an error, and the estimate is near the error.

use crate::support::coarse::{H, coarse, turned, turning, with_bonds};
use crate::support::tally::{Tally, between, seeds};
use crate::support::{Case, complex, radial_kernels, relative_error, solve, verdict_on_source};
use fastrand::Rng;
use nlpml::{ErrorKind, Kernel};
use std::f64::consts::TAU;

/// Any kernel, on grids and with sources from far too coarse to fine.
fn random_case(random: &mut Rng, has_bonds: bool) -> Case {
    let dim = 1 + random.usize(..2);
    let nodes = between(random, 2.6, if has_bonds { 30.0 } else { 100.0 });
    let cells: Vec<usize> = (0..dim)
        .map(|_| between(random, 70.0, [2000.0, 130.0][dim - 1]) as usize)
        .collect();
    let delta = between(random, 0.05, 2.2) * nodes * H / TAU;
    let mut case = coarse(Kernel::Gaussian { delta: 0.5 * delta }, nodes, &cells);
    let pick = random.usize(..17);
    // With bonds, a kernel that never ends has every pair of nodes asked about.
    let is_dense = has_bonds && [6, 7, 12].contains(&pick);
    match radial_kernels(dim, delta, TAU / (nodes * H))
        .into_iter()
        .nth(pick)
    {
        Some(own) if !is_dense => {
            case.kernel = own.kernel;
            case.symbol = own.symbol;
            case.k = own.k;
        }
        _ => {
            case = turned(
                case,
                turning(
                    dim,
                    if dim == 1 {
                        1.0
                    } else {
                        between(random, 1.0, 2.0)
                    },
                    [180.0 * random.f64() * (dim - 1) as f64, 0.0],
                ),
            )
        }
    }
    case.k *= complex(
        1.0,
        if random.usize(..4) == 0 {
            between(random, 1e-3, 1.0)
        } else {
            0.0
        },
    );
    let roughest = [0.6, 0.6, 3.0][random.usize(..3)];
    case.b = between(random, 0.3, roughest) / H;
    case
}

#[test]
#[ignore = "slow"]
fn a_sweep_of_kernels_and_grids() {
    let mut tally = Tally::default();
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let has_bonds = seed % 2 == 1;
        let case = random_case(&mut random, has_bonds);
        let problem = case.problem(H).unwrap();
        let mut problem = if has_bonds {
            with_bonds(problem)
        } else {
            problem
        };
        let u = match solve(&mut problem, &case.source(H)) {
            Err(error) if error.kind() == ErrorKind::Refused => {
                println!("seed {seed}: {error}");
                continue;
            }
            other => other.unwrap(),
        };
        let error = relative_error(&u, &case.exact(H));
        tally.add(
            seed,
            error,
            verdict_on_source(&mut problem, &case.source(H)),
        );
    }
    tally.assert_honest();
}
