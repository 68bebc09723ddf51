//! Putting shapes on a grid, beside the solve that follows.

use crate::drivers::seconds;
use nlpml::{C64, Kernel, Problem, Property, Result, ShapeKind, SourceKind, Value};
use std::f64::consts::TAU;

/// The parameters of each of some shapes.
type Shapes = Vec<Vec<f64>>;

fn disks() -> Shapes {
    let mut random = fastrand::Rng::with_seed(1);
    let mut disk = |_| {
        vec![
            1.9 * random.f64() - 0.95,
            1.9 * random.f64() - 0.95,
            0.005 + 0.02 * random.f64(),
        ]
    };
    (0..1000).map(&mut disk).collect()
}

fn fan() -> Shapes {
    let rim = |i: i32| C64::from_polar(0.9, TAU * f64::from(i) / 120.0);
    let triangle = |i| {
        vec![
            0.0013,
            0.0021,
            rim(i).re,
            rim(i).im,
            rim(i + 1).re,
            rim(i + 1).im,
        ]
    };
    (0..120).map(triangle).collect()
}

/// A tilted torus of 100,000 triangles.
fn torus() -> Shapes {
    let [around, across] = [250, 200];
    let vertex = |[i, j]: [i32; 2]| {
        let tube = 0.6 + C64::from_polar(0.3, TAU * f64::from(j) / f64::from(across));
        let flat = C64::from_polar(tube.re, TAU * f64::from(i) / f64::from(around));
        [
            flat.re,
            0.8 * flat.im - 0.6 * tube.im,
            0.6 * flat.im + 0.8 * tube.im,
        ]
    };
    let squares = (0..around).flat_map(|i| (0..across).map(move |j| [i, j]));
    let corners = squares.flat_map(|[i, j]| {
        [
            [i, j],
            [i + 1, j],
            [i + 1, j + 1],
            [i, j],
            [i + 1, j + 1],
            [i, j + 1],
        ]
    });
    vec![corners.flat_map(vertex).collect()]
}

/// The rows of the table of shapes.
pub fn rows() -> Result<Vec<Vec<String>>> {
    let cases = [
        (
            "1,000 disks on 2000² nodes",
            2,
            2000,
            ShapeKind::Ball,
            disks(),
        ),
        (
            "120 triangles that meet at a point, on 400² nodes",
            2,
            400,
            ShapeKind::Polygon,
            fan(),
        ),
        (
            "a surface of 100,000 triangles on 128³ nodes",
            3,
            128,
            ShapeKind::Mesh,
            torus(),
        ),
    ];
    let row = |(name, dim, side, kind, shapes): (&str, usize, usize, ShapeKind, Shapes)| {
        let h = 2.0 / side as f64;
        let mut problem = Problem::new(dim)?;
        let of_shapes = seconds(|| {
            problem = Problem::new(dim)?;
            problem.set_option("accuracy", f64::INFINITY)?;
            problem.set_extent(&[-1.0; 3][..dim], &[1.0; 3][..dim], h)?;
            let material = problem.add_material()?;
            problem.set_material(material, Property::Medium, Value::Constant(1.1.into()))?;
            for parameters in &shapes {
                problem.add_shape(kind, parameters, material)?;
            }
            problem.property(Property::Medium, &mut [])
        })?;
        problem.set_kernel(Kernel::Constant { delta: 3.0 * h })?;
        problem.add_source(
            SourceKind::Gaussian,
            &[0.0, 0.0, 0.0, 0.1][3 - dim..],
            &[1.0.into()],
        )?;
        let mut f = vec![C64::default(); side.pow(dim as u32)];
        let mut u = f.clone();
        problem.source(&mut f)?;
        let of_solve = seconds(|| {
            problem.set_wavenumber(6.0.into())?;
            problem.solve(&f, &mut u)
        })?;
        Ok(vec![
            name.into(),
            format!("{of_shapes:.3}"),
            format!("{of_solve:.3}"),
        ])
    };
    cases.into_iter().map(row).collect()
}
