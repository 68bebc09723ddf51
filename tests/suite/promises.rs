//! What the infos promise: the forecast, the residual and the timers. And the same bits on any
//! number of threads.

use crate::matrix::product_by_rows;
use crate::support::{
    BOTH, blob, complex, profile, radius, relative_error, sampled, solve, unit_box,
};
use nlpml::{C64, Kernel, Method, Problem};
use std::time::Duration;

#[test]
fn the_forecast_allows_for_changed_bonds_and_for_the_fallback() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut cracks = Vec::new();
    for _ in 0..500 {
        let [x, y, dx, dy] = [0.8, 0.8, 0.04, 0.04].map(|size| size * (random.f64() - 0.5));
        cracks.extend([x, y, x + dx, y + dy]);
    }
    let mut problem = unit_box(2, 64, Kernel::Constant { delta: 0.04 }, 10.0);
    problem.set_cracks(&cracks).unwrap();
    problem.set_option("max_iterations", 20.0).unwrap();
    let promised = problem.info("memory_forecast").unwrap();
    assert!(
        problem.info("solver").unwrap() == 2.0
            && problem.info("memory_needed").unwrap() < 0.5 * promised
    );
    let f = blob(&mut problem);
    solve(&mut problem, &f).unwrap();
    assert!(
        problem.info("solver").unwrap() == 1.0
            && problem.info("memory_needed").unwrap() <= promised
    );
}

#[test]
fn the_residual_is_that_of_the_matrix_also_when_it_is_compressed() {
    let mut problem = unit_box(2, 25, Kernel::Fractional { s: 0.5 }, 2.5);
    problem
        .set_stretching(BOTH[0], 0.3, complex(10.0, 10.0), 1.0)
        .unwrap();
    problem.set_option("solver", 2.0).unwrap();
    problem.set_option("tolerance", 1e-12).unwrap();
    let f = blob(&mut problem);
    let mut b = vec![C64::default(); problem.info("extended_nodes").unwrap() as usize];
    problem.extend(&f, &mut b).unwrap();
    let mut u = b.clone();
    problem.solve_extended(&b, &mut u).unwrap();
    let reported = problem.info("residual").unwrap();
    let measured = relative_error(&product_by_rows(&mut problem, &u), &b);
    assert!(
        measured > 1e-10 && (measured..10.0 * measured).contains(&reported),
        "{reported:e} for {measured:e}"
    );
}

#[test]
fn the_timers_include_the_sampling_of_a_profile() {
    const PAUSE: Duration = Duration::from_millis(200);
    for method in [Method::Pml, Method::FreeSpace] {
        let once = std::sync::Once::new();
        let slow = profile(0.1, move |_| {
            once.call_once(|| std::thread::sleep(PAUSE));
            3e3
        });
        let mut problem = unit_box(1, 41, slow, 3.0);
        problem.set_method(method).unwrap();
        problem
            .info("unknowns")
            .and_then(|_| problem.assemble())
            .unwrap();
        assert!(problem.info("assemble_seconds").unwrap() >= PAUSE.as_secs_f64());
    }
}

#[test]
fn every_route_gives_identical_bits_on_any_number_of_threads() {
    let disk = |problem: &mut Problem| {
        let medium = sampled(problem, |x| {
            C64::from(if radius(x) < 0.3 { 3.0 } else { 1.0 })
        });
        problem.set_medium(Some(&medium))
    };
    let constant = || Kernel::Constant { delta: 0.02 };
    type Setup<'a> = &'a dyn Fn(&mut Problem) -> nlpml::Result<()>;
    let cases: [(usize, usize, Kernel, Setup); 8] = [
        (1, 40_000, Kernel::Constant { delta: 0.01 }, &|_| Ok(())),
        (2, 150, constant(), &disk),
        (2, 150, constant(), &|problem| {
            problem.set_cracks(&[-0.2, -0.1, 0.2, 0.3])
        }),
        (2, 150, Kernel::Constant { delta: 0.09 }, &|_| Ok(())),
        (2, 90, constant(), &|problem| {
            problem.set_stretching_auto(BOTH[1], 1e-3)
        }),
        (2, 150, constant(), &|problem| {
            disk(problem).and_then(|()| problem.set_method(Method::FreeSpace))
        }),
        (2, 25, Kernel::Fractional { s: 0.8 }, &|problem| {
            problem.set_stretching(BOTH[0], 0.3, complex(40.0, 40.0), 1.0)
        }),
        (3, 16, Kernel::Constant { delta: 0.1 }, &|_| Ok(())),
    ];
    for (index, (dim, nodes, kernel, setup)) in cases.into_iter().enumerate() {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let mut problem = unit_box(dim, nodes, kernel.clone(), 9.0);
            problem
                .set_threads(threads)
                .and_then(|()| setup(&mut problem))
                .unwrap();
            let f = blob(&mut problem);
            let u = solve(&mut problem, &f).unwrap();
            u.iter()
                .map(|u| [u.re.to_bits(), u.im.to_bits()])
                .collect::<Vec<_>>()
        });
        assert!(one == two && one == five, "case {index}");
    }
}
