//! Reproduces the paper's tables and its sweep over z, into `docs/paper.md`:
//! `cargo bench --bench paper`.

mod plot;
#[allow(dead_code, unused_imports)]
#[path = "../tests/suite/support/mod.rs"]
mod support;

use nlpml::{C64, Stretching};
use plot::{Curve, Panel};
use std::error::Error;
use std::path::Path;
use support::paper::{Example, examples};
use support::{Case, complex};

fn literal(case: &Case) -> Case {
    case.clone()
        .with_option("moment_correction", 0.0)
        .with_option("stretch_smoothed", 1.0)
}

fn cell(error: f64) -> String {
    if error.is_nan() {
        "refused".into()
    } else {
        format!("{error:.2e}")
    }
}

fn error(case: &Case, h: f64) -> f64 {
    case.try_run(h).map_or(f64::NAN, |run| run.rms)
}

fn curve(name: &str, points: impl Iterator<Item = (f64, f64)>) -> Curve {
    (name.into(), points.filter(|point| point.1 > 0.0).collect())
}

/// Appends an example's rows, and returns its plot.
fn compare(example: &Example, table: &mut String) -> Panel {
    // The paper's constant kernel is the sharp one, which it smooths only to stretch it.
    let kernel = match example.case.kernel {
        nlpml::Kernel::SmoothedConstant { delta, .. } => nlpml::Kernel::Constant { delta },
        ref kernel => kernel.clone(),
    };
    let default = Case {
        layer: None,
        kernel,
        ..example.case.clone()
    };
    let series = [
        ("printed in the paper", example.printed),
        (
            "the paper's method",
            example.spacings.map(|h| error(&literal(&example.case), h)),
        ),
        ("our defaults", example.spacings.map(|h| error(&default, h))),
    ];
    for (index, (name, errors)) in series.iter().enumerate() {
        let title = if index == 0 {
            format!("{}, {}", example.number, example.name)
        } else {
            String::new()
        };
        let line = format!(
            "| {title} | {name} | {} | {:.1} |\n",
            errors.map(cell).join(" | "),
            (errors[2] / errors[3]).log2()
        );
        print!("{line}");
        *table += &line;
    }
    let curves = series
        .iter()
        .map(|(name, errors)| curve(name, example.spacings.into_iter().zip(*errors)))
        .collect();
    Panel {
        title: format!("{}: {}", example.number, example.name),
        axes: ["h", "error"],
        curves,
    }
}

fn sweep(example: &Example, table: &mut String) -> Panel {
    let spacings = [16.0, 32.0, 64.0, 128.0, 256.0].map(f64::recip);
    let mut values: Vec<C64> = [0.0, 10.0, 20.0, 40.0, 80.0, 160.0]
        .map(|im| complex(0.0, im))
        .into();
    values.extend(
        [
            (10.0, 10.0),
            (20.0, 20.0),
            (40.0, 40.0),
            (80.0, 80.0),
            (80.0, 40.0),
            (160.0, 40.0),
        ]
        .map(|(re, im)| complex(re, im)),
    );
    let given = values.iter().map(|&z| {
        (
            format!("z = {z}"),
            literal(&example.case).with_layer(Stretching::Cartesian, 1.0, z, 1.0),
        )
    });
    let mut curves = Vec::new();
    for (name, case) in given.chain([(
        "our defaults".into(),
        Case {
            layer: None,
            ..example.case.clone()
        },
    )]) {
        let errors = spacings.map(|h| error(&case, h));
        *table += &format!(
            "| {} | {name} | {} |\n",
            example.name,
            errors.map(cell).join(" | ")
        );
        if [
            "z = 0+10i",
            "z = 0+40i",
            "z = 0+160i",
            "z = 40+40i",
            "z = 160+40i",
            "our defaults",
        ]
        .contains(&name.as_str())
        {
            curves.push(curve(&name, spacings.into_iter().zip(errors)));
        }
    }
    Panel {
        title: format!("1.1: {}", example.name),
        axes: ["h", "error"],
        curves,
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let examples = examples();
    for (dim, first) in [(1, 5), (2, 1)] {
        let spacings: Vec<String> = (first..first + 4)
            .map(|power| format!("h/l = 1/{}", 1 << power))
            .collect();
        let mut table = format!(
            "| example | | {} | order |\n{}|\n",
            spacings.join(" | "),
            "|---".repeat(7)
        );
        let panels: Vec<Panel> = examples
            .iter()
            .filter(|example| example.case.dim() == dim)
            .map(|example| compare(example, &mut table))
            .collect();
        plot::replace_section(&docs.join("paper.md"), &format!("{dim}d"), &table)?;
        plot::draw(&docs.join(format!("images/paper-{dim}d.svg")), &panels)?;
    }
    let mut table = format!(
        "| case | layer | h = 1/16 | 1/32 | 1/64 | 1/128 | 1/256 |\n{}|\n",
        "|---".repeat(7)
    );
    let panels = [0, 2].map(|index| sweep(&examples[index], &mut table));
    print!("{table}");
    plot::replace_section(&docs.join("paper.md"), "sweep", &table)?;
    plot::draw(&docs.join("images/paper-sweep.svg"), &panels)
}
