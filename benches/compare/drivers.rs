//! A sweep beside a loop over its wavenumbers, and a gradient beside a solve.

use nlpml::{Branch, C64, End, Gradient, Incident, Kernel, Method, Problem, Result, Side, Sweep};
use std::time::Instant;

const POINTS: usize = 200;
const TOLERANCE: f64 = 1e-4;
/// The least of this many times counts.
const REPEATS: usize = 3;
const INCIDENT: Incident = Incident {
    branch: Branch::Pressure,
    direction: &[1.0, 0.0],
    polarisation: None,
};

pub fn seconds(mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..REPEATS {
        let start = Instant::now();
        work()?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}

/// With `side` nodes along each axis of a square around the unit disk, and their distances from
/// its centre.
fn square(side: usize, cells: f64, method: Method) -> Result<(Problem, Vec<f64>)> {
    let h = 2.6 / side as f64;
    let mut problem = Problem::new(2)?;
    problem.set_grid(&[0.5 * h - 1.3; 2], &[side; 2], h)?;
    problem.set_kernel(Kernel::Constant { delta: cells * h })?;
    problem.set_method(method)?;
    problem.set_option("accuracy", f64::INFINITY)?;
    let mut x = vec![0.0; 2 * side * side];
    problem.nodes(&mut x)?;
    let radii: Vec<f64> = x.chunks(2).map(|x| x[0].hypot(x[1])).collect();
    let medium: Vec<C64> = radii
        .iter()
        .map(|r| (1.0 + (0.5 + (1.0 - r) / h).clamp(0.0, 1.0)).into())
        .collect();
    problem.set_medium(Some(&medium))?;
    Ok((problem, radii))
}

fn cross_section(problem: &mut Problem, k: f64, nodes: usize) -> Result<f64> {
    let mut incident = vec![C64::default(); nodes];
    let mut total = incident.clone();
    problem.set_wavenumber(k.into())?;
    problem.plane_wave(INCIDENT.direction, &mut incident)?;
    problem.solve_scattered(&incident, &mut total)?;
    total
        .iter_mut()
        .zip(incident)
        .for_each(|(value, wave)| *value += wave);
    problem.scattered_power(None, &total)
}

/// The rows of the table of sweeps.
pub fn sweeps() -> Result<Vec<Vec<String>>> {
    let k: Vec<f64> = (0..POINTS)
        .map(|i| 1.0 + 4.0 * i as f64 / (POINTS - 1) as f64)
        .collect();
    let row = |(name, side, method): (&str, usize, Method)| {
        let (mut problem, radii) = square(side, 3.015, method)?;
        let mut swept = vec![0.0; POINTS];
        let sweep = Sweep {
            k: &k,
            tolerance: TOLERANCE,
        };
        let of_sweep = seconds(|| problem.sweep_cross_sections(INCIDENT, sweep, &mut swept))?;
        let solves = problem.report().solves;
        let start = Instant::now();
        let solved = k
            .iter()
            .map(|&k| cross_section(&mut problem, k, radii.len()))
            .collect::<Result<Vec<f64>>>()?;
        let of_loop = start.elapsed().as_secs_f64();
        let error = swept
            .iter()
            .zip(&solved)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        Ok(vec![
            format!("{name}, {side}² nodes"),
            solves.to_string(),
            format!("{:.0e}", error / solved.iter().copied().fold(0.0, f64::max)),
            format!("{of_sweep:.2}"),
            format!("{of_loop:.2} (**{:.1}×**)", of_loop / of_sweep),
        ])
    };
    [
        ("lattice", 64, Method::Lattice),
        ("lattice", 200, Method::Lattice),
        ("PML", 100, Method::Pml),
    ]
    .into_iter()
    .map(row)
    .collect()
}

/// The rows of the table of gradients.
pub fn gradients() -> Result<Vec<Vec<String>>> {
    type Setup = fn(&mut Problem) -> Result<()>;
    let crack: Setup = |problem| problem.set_cracks(&[-0.41, -0.13, 0.52, 0.27]);
    let plate: Setup = |problem| {
        [End::Lower, End::Upper].into_iter().try_for_each(|end| {
            problem.set_side(0, end, Side::Continued)?;
            problem.set_side(1, end, Side::Free)
        })
    };
    let solid: Setup = |problem| problem.set_elastic(1.5, 1.0);
    let cases: [(&str, Method, &[Setup]); 5] = [
        ("a disk", Method::Lattice, &[]),
        ("a cracked disk", Method::Lattice, &[crack]),
        ("the same in a plate", Method::Lattice, &[crack, plate]),
        ("the same in a solid", Method::Lattice, &[crack, solid]),
        (
            "a disk, by the medium alone with the PML method",
            Method::Pml,
            &[],
        ),
    ];
    let row = |(name, method, setups): (&str, Method, &[Setup])| {
        let (mut problem, radii) = square(160, 3.015, method)?;
        setups.iter().try_for_each(|setup| setup(&mut problem))?;
        let bump = |centre: f64| {
            let field: Vec<C64> = radii
                .iter()
                .map(|r| (-(12.0 * (r - centre)).powi(2)).exp().into())
                .collect();
            field.repeat(problem.components())
        };
        let [f, w] = [0.0, 0.7].map(bump);
        let mut u = f.clone();
        let mut by_medium = vec![C64::default(); radii.len()];
        let mut by_stiffness = vec![0.0; radii.len()];
        let mut run = |with_gradient: bool| {
            problem.set_wavenumber(9.0.into())?;
            problem.solve(&f, &mut u)?;
            let gradient = Gradient {
                by_medium: Some(&mut by_medium),
                by_stiffness: (method == Method::Lattice).then_some(&mut by_stiffness),
            };
            if with_gradient {
                problem.gradient(&u, &w, gradient)
            } else {
                Ok(())
            }
        };
        let forward = seconds(|| run(false))?;
        let both = seconds(|| run(true))?;
        Ok(vec![
            name.into(),
            format!("{forward:.3}"),
            format!("{both:.3} (**{:.2}×**)", both / forward),
        ])
    };
    cases.into_iter().map(row).collect()
}
