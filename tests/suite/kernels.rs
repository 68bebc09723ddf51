//! Each built-in kernel lives in one file, and can be reached by its number.

use crate::support::sources::{code, files_under, root};
use crate::support::{blob, complex, solve, unit_box};
use nlpml::{ErrorKind, Kernel, Problem};
use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::path::PathBuf;

/// The number of each `NLPML_KERNEL_` constant, by the rest of its name in lower case.
fn header_numbers() -> BTreeMap<String, i32> {
    let header = read_to_string(root().join("include/nlpml.h")).unwrap();
    header
        .lines()
        .filter_map(|line| line.strip_prefix("#define NLPML_KERNEL_")?.split_once(' '))
        .map(|(name, number)| (name.to_lowercase(), number.parse().unwrap()))
        .collect()
}

/// The files of the folder `built_in`, wherever it is, by name.
fn kernel_files() -> BTreeMap<String, PathBuf> {
    let mut files = BTreeMap::new();
    for path in files_under(&root().join("src")) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if path.parent().unwrap().ends_with("built_in") && name != "mod" {
            files.insert(name, path);
        }
    }
    assert!(!files.is_empty(), "no folder is named built_in");
    files
}

fn camel_case(name: &str) -> String {
    name.split('_')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

fn names(code: &str, path: &str) -> bool {
    let continues = |c: char| c.is_alphanumeric() || c == '_';
    code.split(path)
        .skip(1)
        .any(|rest| !rest.starts_with(continues))
}

#[test]
fn each_named_variant_equals_its_built_in_form() {
    let numbers = header_numbers();
    let by_number = |name: &str, parameters: &[f64]| Kernel::BuiltIn {
        kind: numbers[name],
        parameters: parameters.to_vec(),
    };
    let delta = 0.06;
    let pairs = [
        (
            Kernel::Exponential { c: 0.01 },
            by_number("exponential", &[0.01]),
        ),
        (Kernel::Gaussian { delta }, by_number("gaussian", &[delta])),
        (Kernel::Constant { delta }, by_number("constant", &[delta])),
        (
            Kernel::SmoothedConstant {
                delta,
                tol: 0.01,
                epsilon: 0.2,
            },
            by_number("smoothed_constant", &[delta, 0.01, 0.2]),
        ),
        (
            Kernel::Power { delta, beta: 1.5 },
            by_number("power", &[delta, 1.5]),
        ),
        (
            Kernel::Fractional { s: 0.8 },
            by_number("fractional", &[0.8]),
        ),
        (
            Kernel::Tempered {
                s: 0.9,
                lambda: 50.0,
            },
            by_number("tempered", &[0.9, 50.0]),
        ),
    ];
    let results = |kernel: Kernel| {
        let mut problem = unit_box(1, 65, kernel, 6.0);
        let source = blob(&mut problem);
        let symbol = problem.symbol(complex(7.0, 1.0)).unwrap();
        (symbol, solve(&mut problem, &source).unwrap())
    };
    for (index, (variant, built_in)) in pairs.into_iter().enumerate() {
        assert!(results(variant) == results(built_in), "kernel {index}");
    }
}

#[test]
fn a_wrong_kind_count_or_parameter_is_refused() {
    let gaussian = header_numbers()["gaussian"];
    for (kind, parameters, word) in [
        (0, vec![1.0], "unknown"),
        (gaussian, vec![], "count"),
        (gaussian, vec![1.0, 1.0], "count"),
        (gaussian, vec![f64::NAN], "positive"),
    ] {
        let kernel = Kernel::BuiltIn { kind, parameters };
        let error = Problem::new(2).unwrap().set_kernel(kernel).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert!(error.to_string().contains(word), "{error}");
    }
}

#[test]
fn the_files_and_the_header_list_the_same_kernels() {
    let mut numbers = BTreeMap::new();
    for (name, path) in kernel_files() {
        let list = code(&path.with_file_name("mod.rs"));
        let mut words = list.split(|c: char| c.is_whitespace() || "[],".contains(c));
        let entry = format!("{name}::ENTRY");
        assert!(words.any(|word| word == entry), "{name} is not listed");
        let code = code(&path);
        let (_, from_number) = code.split_once("kind: ").unwrap();
        let (number, _) = from_number.split_once(',').unwrap();
        numbers.insert(name, number.parse::<i32>().unwrap());
    }
    assert_eq!(numbers, header_numbers());
}

#[test]
fn only_a_kernels_own_file_names_its_variant() {
    let kernels = kernel_files();
    for path in files_under(&root().join("src")) {
        let mut code = code(&path);
        if code.contains("impl Kernel {") {
            code = code.replace("Self::", "Kernel::");
        }
        for (name, own_file) in &kernels {
            let variant = format!("Kernel::{}", camel_case(name));
            assert!(
                path == *own_file || !names(&code, &variant),
                "{} names {variant}",
                path.display()
            );
        }
    }
}
