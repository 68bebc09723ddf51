//! Hands our matrix to a peer, and checks that its answer is ours.

use crate::cases::{Case, Peer};
use crate::measure::figures_of;
use nlpml::C64;
use rayon::prelude::*;
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub struct Outcome {
    pub name: &'static str,
    pub seconds: f64,
    pub difference: Option<f64>,
}

/// A matrix as its rows, columns and values, with a right-hand side.
pub struct System<Entries> {
    pub right: Vec<C64>,
    pub symmetric: bool,
    pub entries: Entries,
}

impl<Entries: Iterator<Item = (usize, usize, C64)>> System<Entries> {
    /// How the peer did, and its solution.
    pub fn solve(
        self,
        peer: Peer,
        program: &Path,
        threads: usize,
    ) -> Result<(Outcome, Vec<C64>), Box<dyn Error>> {
        let Self {
            right,
            symmetric,
            entries,
        } = self;
        let input = program.with_file_name("system.bin");
        let output = program.with_file_name("solution.bin");
        let mut file = BufWriter::new(File::create(&input)?);
        file.write_all(bytemuck::cast_slice(&[
            right.len() as i32,
            symmetric.into(),
        ]))?;
        file.write_all(bytemuck::cast_slice(&right))?;
        for (row, column, value) in entries.filter(|(row, column, _)| !symmetric || column <= row) {
            file.write_all(bytemuck::cast_slice(&[row as i32, column as i32]))?;
            file.write_all(bytemuck::bytes_of(&value))?;
        }
        drop(file.into_inner()?);

        let (name, mode) = match (peer, symmetric) {
            (Peer::Lapack, _) => ("LAPACK", "lapack"),
            (_, true) => ("MUMPS, symmetric", "mumps"),
            _ => ("MUMPS", "mumps"),
        };
        let mut command = Command::new(program);
        command.arg(mode).args([&input, &output]).envs(
            ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"].map(|key| (key, threads.to_string())),
        );
        let seconds = figures_of(&mut command)?["seconds"];
        let solution = bytemuck::pod_collect_to_vec(&std::fs::read(&output)?);
        [input, output].iter().try_for_each(std::fs::remove_file)?;
        Ok((
            Outcome {
                name,
                seconds,
                difference: None,
            },
            solution,
        ))
    }
}

pub fn solve(case: &Case, program: &Path, threads: usize) -> Result<Outcome, Box<dyn Error>> {
    let mut problem = case.problem(threads)?;
    let unknowns = problem.info("unknowns")? as usize;
    let all = problem.info("extended_nodes")? as usize;
    let symmetric = problem.info("local_exterior")? == 0.0;
    let mut b = vec![C64::default(); all];
    let mut u = vec![C64::default(); all];
    let mut places = vec![0; unknowns];
    problem.extend(&case.source(), &mut b)?;
    problem.solve_extended(&b, &mut u)?;
    problem.unknown_nodes(0, &mut places)?;

    let matrix = problem.matrix(0, unknowns)?;
    drop(problem);
    let system = System {
        right: places.iter().map(|&place| b[place as usize]).collect(),
        symmetric,
        entries: matrix
            .iter()
            .map(|(value, (row, column))| (row as usize, column as usize, *value)),
    };
    let (Outcome { name, seconds, .. }, theirs) = system.solve(case.peer, program, threads)?;
    let error: f64 = places
        .iter()
        .zip(&theirs)
        .map(|(&place, value)| (u[place as usize] - value).norm_sqr())
        .sum();
    let difference = (error / theirs.iter().map(C64::norm_sqr).sum::<f64>()).sqrt();
    if theirs.len() != unknowns || difference.is_nan() || difference > 1e-6 {
        return Err(format!(
            "{}: the field differs from that of {name} by {difference:e}",
            case.name
        )
        .into());
    }
    Ok(Outcome {
        name,
        seconds,
        difference: Some(difference),
    })
}

/// The best of three runs of a planned transform of the doubled grid and its inverse. Each pass
/// transforms the lines along the first axis, and gathers the next axis into its place.
pub fn transform(case: &Case, threads: usize) -> Result<Outcome, Box<dyn Error>> {
    const GATHERED: usize = 16;
    let side = 2 * case.side;
    let lines = side.pow(case.dim as u32 - 1);
    let mut planner = rustfft::FftPlanner::new();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let plans = [
        planner.plan_fft_forward(side),
        planner.plan_fft_inverse(side),
    ];
    let mut field = vec![C64::new(1.0, 2.0); side * lines];
    let mut turned = field.clone();
    let mut pair = || {
        let start = Instant::now();
        for plan in &plans {
            field
                .par_chunks_mut(GATHERED * side)
                .for_each(|block| plan.process(block));
            for _ in 1..case.dim {
                let blocks = turned.par_chunks_mut(GATHERED * side).enumerate();
                blocks.for_each(|(index, block)| {
                    for at in 0..block.len() {
                        let [along, line] = [at / GATHERED, at % GATHERED];
                        block[line * side + along] = field[along * lines + GATHERED * index + line];
                    }
                    plan.process(block);
                });
                std::mem::swap(&mut field, &mut turned);
            }
        }
        start.elapsed().as_secs_f64()
    };
    Ok(Outcome {
        name: "FFT pair",
        seconds: pool.install(|| pair().min(pair()).min(pair())),
        difference: None,
    })
}
