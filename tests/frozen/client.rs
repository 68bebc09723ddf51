//! A program written against the first release. It is never edited, and names every released item.

use nlpml::{
    BondFn, C64, Error, ErrorKind, Kernel, KernelFn, Layout, Method, Part, Problem, ProfileFn,
    Progress, Quantity, Regime, Result, Root, Stage, Stretching, Warning, WarningKind,
};
use std::path::Path;
use std::sync::Arc;

type Call<T> = fn(&mut Problem) -> Result<T>;
type Transform = fn(&mut Problem, &[C64], &mut [C64]) -> Result<()>;
type Locate = fn(&mut Problem, &[f64], &mut [C64]) -> Result<()>;

fn is_shared_between_threads<T: Send + Sync>() {}

#[test]
#[allow(clippy::type_complexity)]
fn the_signatures_stay() {
    is_shared_between_threads::<Problem>();
    is_shared_between_threads::<Kernel>();
    is_shared_between_threads::<Error>();
    let _: fn(usize) -> Result<Problem> = Problem::new;
    let _: fn(&Problem) -> usize = Problem::dim;
    let _: fn(&mut Problem, &[f64], &[usize], f64) -> Result<()> = Problem::set_grid;
    let _: fn(&mut Problem, C64) -> Result<()> = Problem::set_wavenumber;
    let _: fn(&mut Problem, Kernel) -> Result<()> = Problem::set_kernel;
    let _: fn(&mut Problem, Stretching, f64, C64, f64) -> Result<()> = Problem::set_stretching;
    let _: fn(&mut Problem, &[f64], &[C64], f64) -> Result<()> = Problem::set_stretching_axes;
    let _: fn(&mut Problem, Stretching, f64) -> Result<()> = Problem::set_stretching_auto;
    let _: fn(&mut Problem, bool) -> Result<()> = Problem::freeze_layer;
    let _: fn(&mut Problem, Method) -> Result<()> = Problem::set_method;
    let _: fn(&mut Problem, usize) -> Result<()> = Problem::set_threads;
    let _: fn(&mut Problem, Option<Arc<Progress>>) = Problem::set_progress;
    let _: fn(&mut Problem, &str, f64) -> Result<()> = Problem::set_option;
    let _: fn(&mut Problem, &str) -> Result<f64> = Problem::info;
    let _: fn(&mut Problem, Option<&[C64]>) -> Result<()> = Problem::set_medium;
    let _: fn(&mut Problem, Option<Arc<BondFn>>, bool) -> Result<()> = Problem::set_bond_factor;
    let _: fn(&mut Problem, &[f64]) -> Result<()> = Problem::set_cracks;
    let _: Call<()> = Problem::assemble;
    let _: Call<Vec<Warning>> = Problem::warnings;
    let _: Call<Layout> = Problem::layout;
    let _: Call<Vec<Root>> = Problem::roots;
    let _: Call<Regime> = Problem::regime;
    let _: [Transform; 7] = [
        Problem::solve,
        Problem::solve_extended,
        Problem::solve_scattered,
        Problem::apply,
        Problem::extend,
        Problem::restrict,
        Problem::weighted_average,
    ];
    let _: [Locate; 2] = [Problem::plane_wave, Problem::point_source];
    let _: fn(&mut Problem, usize, usize) -> Result<sprs::CsMatI<C64, i64>> = Problem::matrix;
    let _: fn(&mut Problem, Option<&[C64]>, &[C64], &[f64]) -> Result<Vec<C64>> =
        Problem::far_field;
    let _: fn(&mut Problem, Option<&[C64]>, &[C64]) -> Result<f64> = Problem::scattered_power;
    let _: fn(&mut Problem, &[C64], &[f64]) -> Result<Vec<C64>> = Problem::interpolate;
    let _: fn(&mut Problem, &mut [f64]) -> Result<()> = Problem::nodes;
    let _: fn(&mut Problem, usize, &mut [i64]) -> Result<()> = Problem::unknown_nodes;
    let _: fn(&mut Problem, &Path, &str, &[C64]) -> Result<()> = Problem::write_vti;
    let _: fn(&mut Problem, &Path, &[C64]) -> Result<()> = Problem::write_npy;
    let _: fn(&mut Problem, &Path, &[C64], Part) -> Result<()> = Problem::write_png;
    let _: fn(&mut Problem, C64) -> Result<(C64, C64)> = Problem::symbol;
    let _: fn(&mut Problem, Quantity, &[f64], &mut [C64]) -> Result<C64> = Problem::green_function;
    let _: fn(&mut Problem, Quantity, &[C64], &mut [f64]) -> Result<()> = Problem::decay_bound;
    let error = Error::new(ErrorKind::Callback, "stop");
    assert!(error.kind() == ErrorKind::Callback && error.to_string() == "stop");
}

fn count_up_from(first: i32, numbers: &[i32]) -> bool {
    numbers.iter().copied().eq((first..).take(numbers.len()))
}

#[test]
fn the_variants_keep_their_numbers() {
    use {ErrorKind::*, WarningKind::*};
    let stretchings = [Stretching::Cartesian, Stretching::Polar];
    assert!(count_up_from(1, &stretchings.map(|v| v as i32)));
    let methods = [Method::Pml, Method::FreeSpace];
    assert!(count_up_from(1, &methods.map(|v| v as i32)));
    let parts = [Part::Real, Part::Imaginary, Part::Modulus];
    assert!(count_up_from(1, &parts.map(|v| v as i32)));
    let stages = [Stage::Assemble, Stage::Factor, Stage::Solve];
    assert!(count_up_from(1, &stages.map(|v| v as i32)));
    let quantities = [Quantity::Average, Quantity::Field];
    assert!(count_up_from(0, &quantities.map(|v| v as i32)));
    let regimes = [
        Regime::Evanescent,
        Regime::OneWave,
        Regime::Backward,
        Regime::Border,
    ];
    assert!(count_up_from(0, &regimes.map(|v| v as i32)));
    let errors = [
        InvalidArgument,
        Incomplete,
        Refused,
        OutOfMemory,
        Callback,
        NotConverged,
        Cancelled,
        Busy,
        Io,
        Internal,
    ];
    assert!(count_up_from(0, &errors.map(|v| v as i32)));
    let warnings = [
        CoarseGrid,
        PhaseError,
        WeakLayer,
        SteepLayer,
        FieldAtWall,
        SourceAtEdge,
        RoughSource,
        NearBorder,
        ToleranceMissed,
        PaperMethod,
        KernelAtHorizon,
        ContentAtEdge,
    ];
    assert!(count_up_from(0, &warnings.map(|v| v as i32)));
}

fn kernels() -> Vec<Kernel> {
    let function: Arc<KernelFn> = Arc::new(|_, _, r, gamma| {
        for (value, r) in gamma.iter_mut().zip(r) {
            *value = 6.25e4 * (-r / 0.02).exp();
        }
        Ok(())
    });
    let step: Arc<ProfileFn> = Arc::new(|_, gamma| {
        gamma.fill(3e3);
        Ok(())
    });
    vec![
        Kernel::Exponential { c: 0.02 },
        Kernel::Gaussian { delta: 0.05 },
        Kernel::Constant { delta: 0.1 },
        Kernel::SmoothedConstant {
            delta: 0.1,
            tol: 1e-3,
            epsilon: 0.01,
        },
        Kernel::Power {
            delta: 0.1,
            beta: 1.5,
        },
        Kernel::Fractional { s: 0.8 },
        Kernel::Tempered {
            s: 0.7,
            lambda: 8.0,
        },
        Kernel::Callback {
            function,
            horizon: 1.0,
            singularity: 0.0,
            decay: 0.0,
            thread_safe: true,
            radial: true,
        },
        Kernel::Profile {
            function: step,
            horizon: 0.1,
            singularity: 0.0,
        },
        Kernel::Table {
            r: vec![0.0, 0.1],
            gamma: vec![3e3, 3e3],
        },
    ]
}

#[test]
fn every_kernel_sends_out_its_wave() -> Result<()> {
    let h = 1.0 / 128.0;
    let bump = |i: i32| C64::from((-(f64::from(i - 128) / 10.0).powi(2)).exp());
    let f: Vec<C64> = (0..257).map(bump).collect();
    for kernel in kernels() {
        let mut problem = Problem::new(1)?;
        assert_eq!(
            problem.assemble().unwrap_err().kind(),
            ErrorKind::Incomplete
        );
        problem.set_grid(&[-1.0], &[257], h)?;
        problem.set_kernel(kernel.clone())?;
        problem.set_wavenumber(C64::new(6.0, 0.0))?;
        problem.set_option("solver", 1.0)?;
        let mut u = f.clone();
        problem.solve(&f, &mut u)?;

        let Root {
            wavenumber,
            group_velocity,
            ..
        } = problem.roots()?[0];
        let step = (C64::i() * wavenumber * 20.0 * h).exp();
        assert!((u[250] / u[230] - step).norm() < 0.01 && group_velocity.re > 0.0);
        let Layout {
            lower,
            shape,
            offset,
            ..
        } = problem.layout()?;
        assert!(shape[0] > 257 && (lower[0] + offset[0] as f64 * h + 1.0).abs() < 1e-12);
        for Warning { kind, message, .. } in problem.warnings()? {
            assert!(kind != WarningKind::CoarseGrid, "{message}");
        }
    }
    Ok(())
}
