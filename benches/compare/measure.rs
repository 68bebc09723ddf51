//! One timed solve, in a process of its own.

use crate::cases::Case;
use nlpml::{C64, Method};
use std::collections::HashMap;
use std::error::Error;
use std::process::Command;
use std::time::Instant;

const INFOS: [&str; 8] = [
    "unknowns",
    "iterations",
    "residual",
    "memory_needed",
    "memory_forecast",
    "assemble_seconds",
    "factor_seconds",
    "solve_seconds",
];

pub type Figures = HashMap<String, f64>;

fn resident_bytes(key: &str) -> Result<f64, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix(key))
        .ok_or("no memory figure")?;
    Ok(1024.0 * line.trim().trim_end_matches(" kB").parse::<f64>()?)
}

/// The time runs from the first call to the field. The peak leaves out the caller's own two fields.
pub fn print(case: &Case, threads: usize) -> Result<(), Box<dyn Error>> {
    let f = case.source();
    let mut u = vec![C64::new(1.0, 0.0); f.len()];
    let before = resident_bytes("VmRSS:")?;
    let start = Instant::now();
    let mut problem = case.problem(threads)?;
    problem.solve(&f, &mut u)?;
    println!(
        "seconds {}\npeak {}",
        start.elapsed().as_secs_f64(),
        resident_bytes("VmHWM:")? - before
    );
    for name in INFOS {
        println!("{name} {}", problem.info(name)?);
    }
    if case.method == Method::Lattice {
        let start = Instant::now();
        problem.solve(&f, &mut u)?;
        println!("further_seconds {}", start.elapsed().as_secs_f64());
    }
    Ok(())
}

/// The figures that a program prints, as lines of a name and a number.
pub fn figures_of(command: &mut Command) -> Result<Figures, Box<dyn Error>> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!(
            "{command:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    let text = String::from_utf8(output.stdout)?;
    Ok(text
        .lines()
        .filter_map(|line| line.split_once(' '))
        .filter_map(|(name, value)| Some((name.into(), value.parse().ok()?)))
        .collect())
}

/// The median of five runs, or one run if it takes long.
pub fn in_child(case: &Case, threads: usize) -> Result<Figures, Box<dyn Error>> {
    let run = || {
        figures_of(Command::new(std::env::current_exe()?).args([
            "--measure",
            &case.name,
            &threads.to_string(),
        ]))
    };
    let mut runs = vec![run()?];
    if runs[0]["seconds"] < 4.0 {
        runs.extend([run()?, run()?, run()?, run()?]);
    }
    runs.sort_by(|a, b| a["seconds"].total_cmp(&b["seconds"]));
    Ok(runs.swap_remove(runs.len() / 2))
}
