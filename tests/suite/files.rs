//! What is in a picture, and what writing does to links.

use crate::support::{BOTH, assert_names, complex, sampled, unit_box};
use nlpml::{C64, ErrorKind, Kernel, Part};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const PAPER: [u8; 3] = [250, 250, 250];
const RED: [u8; 3] = [145, 15, 35];
const BLUE: [u8; 3] = [20, 60, 130];

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    drop(fs::remove_dir_all(&folder));
    fs::create_dir_all(&folder).unwrap();
    folder
}

struct Picture {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

impl Picture {
    fn read(path: &Path) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap()))
            .read_info()
            .unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        Self {
            width: frame.width as usize,
            height: frame.height as usize,
            bytes,
        }
    }

    /// By shares of the width from the left, and of the height from the bottom.
    fn at(&self, x: f64, y: f64) -> [u8; 3] {
        let pixel = (x * self.width as f64) as usize
            + self.width * ((1.0 - y) * self.height as f64) as usize;
        self.bytes[3 * pixel..][..3].try_into().unwrap()
    }
}

#[test]
fn a_picture_has_x_to_the_right_y_upwards_and_the_part_that_was_asked() {
    let path = empty_folder("picture").join("u.png");
    let mut problem = unit_box(2, 3, Kernel::Gaussian { delta: 0.01 }, 3.0);
    problem.set_grid(&[0.0; 2], &[41, 21], 0.1).unwrap();
    let field = sampled(&mut problem, |x| match (x[0] < 1.0, x[1] < 1.0) {
        (true, true) => complex(2.0, 0.0),
        (false, false) => complex(0.0, -2.0),
        _ => C64::default(),
    });
    for (part, lower_left, upper_right) in [
        (Part::Real, RED, PAPER),
        (Part::Imaginary, PAPER, BLUE),
        (Part::Modulus, RED, RED),
    ] {
        problem.write_png(&path, &field, part).unwrap();
        let picture = Picture::read(&path);
        assert_eq!((picture.width, picture.height), (720, 360));
        assert_eq!(
            [
                picture.at(0.1, 0.2),
                picture.at(0.6, 0.8),
                picture.at(0.1, 0.8)
            ],
            [lower_left, upper_right, PAPER]
        );
    }
    problem
        .set_stretching(BOTH[0], 1.0, complex(9.0, 3.0), 2.0)
        .unwrap();
    let blank = vec![C64::default(); problem.info("extended_nodes").unwrap() as usize];
    problem.write_png(&path, &blank, Part::Real).unwrap();
    let picture = Picture::read(&path);
    assert_eq!(
        [picture.at(0.5, 0.5), picture.at(0.05, 0.5)],
        [PAPER, [224; 3]]
    );
}

#[test]
fn a_line_is_drawn_as_a_curve() {
    let path = empty_folder("curve").join("u.png");
    let mut problem = unit_box(1, 11, Kernel::Gaussian { delta: 0.01 }, 3.0);
    let ramp = sampled(&mut problem, |x| C64::from(x[0]));
    problem.write_png(&path, &ramp, Part::Real).unwrap();
    let picture = Picture::read(&path);
    assert_eq!(
        [
            picture.at(0.75, 0.735),
            picture.at(0.25, 0.265),
            picture.at(0.25, 0.735)
        ],
        [BLUE, BLUE, PAPER]
    );
}

#[test]
#[cfg(unix)]
fn writing_to_a_link_keeps_the_link_whether_or_not_its_file_exists() {
    use std::os::unix::fs::symlink;
    let folder = empty_folder("links");
    fs::create_dir(folder.join("data")).unwrap();
    symlink("data/second", folder.join("first")).unwrap();
    symlink("u.npy", folder.join("data/second")).unwrap();
    symlink("loop", folder.join("loop")).unwrap();
    let mut problem = unit_box(1, 3, Kernel::Gaussian { delta: 0.01 }, 3.0);
    for value in [1.0f64, 2.0] {
        problem
            .write_npy(&folder.join("first"), &[complex(0.0, value); 3])
            .unwrap();
        assert!(folder.join("first").is_symlink() && folder.join("data/second").is_symlink());
        assert!(
            fs::read(folder.join("data/u.npy"))
                .unwrap()
                .ends_with(&value.to_le_bytes())
        );
    }
    assert_eq!(
        problem
            .write_npy(&folder.join("loop"), &[C64::default(); 3])
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
}

#[test]
fn series_keep_their_frames_apart_and_a_failure_leaves_the_old_series() {
    let folder = tempfile::tempdir().unwrap();
    let mut problem = unit_box(1, 5, Kernel::Constant { delta: 0.1 }, 1.0);
    let mut write = |name: &str, value: f64| {
        problem.write_series(
            &folder.path().join(name),
            "u",
            &[0.0, 1.0, 2.0],
            &[value; 15],
        )
    };
    let files = || -> BTreeMap<_, _> {
        let paths = fs::read_dir(&folder)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    };
    for (name, value) in [("k0.5", 1.0), ("k0.75", 2.0), ("k0.25.pvd", 3.0)] {
        write(name, value).unwrap();
    }
    assert_eq!(files().len(), 12);
    assert!(files().contains_key(&folder.path().join("k0.25_0002.vti")));

    let third = folder.path().join("k0.5_0002.vti");
    fs::remove_file(&third).unwrap();
    fs::create_dir(&third).unwrap();
    let before = files();
    assert_names(write("k0.5", 4.0), ErrorKind::Io, "k0.5_0002.vti");
    assert!(files() == before);
}
