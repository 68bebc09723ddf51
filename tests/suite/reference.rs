//! Published and independently computed figures.

use crate::support::exact::{Exact, symbol};
use crate::support::{Case, complex, difference, paper};
use nlpml::{C64, Kernel};

#[test]
fn the_exact_solver_matches_the_reference_values() {
    let rows: Vec<Vec<&str>> = include_str!("../data/exact.csv")
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(rows.len(), 144);
    for group in rows.chunks(6) {
        let number = |row: usize, column: usize| group[row][column].parse::<f64>().unwrap();
        let dim = number(0, 1) as usize;
        let parameter = number(0, 3);
        let kernel = match group[0][2] {
            "exponential" => Kernel::Exponential { c: parameter },
            "gaussian" => Kernel::Gaussian { delta: parameter },
            "constant" => Kernel::Constant { delta: parameter },
            _ => Kernel::Fractional { s: parameter },
        };
        let exact = Exact::new(
            dim,
            &symbol(dim, &kernel),
            number(0, 4).into(),
            number(0, 6),
            number(5, 7),
        );
        let ours: Vec<C64> = (0..6)
            .map(|row| exact.at(number(row, 7)) * number(row, 5))
            .collect();
        let theirs: Vec<C64> = (0..6)
            .map(|row| complex(number(row, 8), number(row, 9)))
            .collect();
        assert!(
            difference(&ours, &theirs) < 1e-9,
            "{:?}: {:e}",
            group[0],
            difference(&ours, &theirs)
        );
    }
}

#[test]
fn the_papers_examples_are_as_accurate_as_expected() {
    let mut examples = paper::examples();
    // The prototype has no figures for one of them.
    examples.retain(|example| !example.expected[0].is_nan());
    let mut misses = Vec::new();
    for example in examples {
        // The prototype's figures for Example 1.3 are those of the sharp kernel.
        let sharp = example
            .case
            .clone()
            .restated(Kernel::Constant { delta: 0.25 });
        let case = if example.number == "1.3" {
            Case {
                layer: None,
                ..sharp
            }
        } else {
            example.case.clone()
        };
        // The finest grid of Example 2.3 is a dense matrix, and is left to the program that
        // reproduces the paper.
        for level in 2..if example.number == "2.3" { 3 } else { 4 } {
            let error = case.run(example.spacings[level]).rms;
            let line = format!(
                "{} {}: {error:.2e}, expected {:.2e}",
                example.number, example.name, example.expected[level]
            );
            println!("{line}");
            let is_met = error <= 1.1 * example.expected[level];
            misses.extend((!is_met).then_some(line));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
