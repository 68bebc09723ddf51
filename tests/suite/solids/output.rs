//! The dilatation and the rotation, and files of vectors.

use super::{BRANCHES, blank, wavenumber};
use crate::support::random_vector;
use crate::support::rig::{OPEN, Rig};
use nlpml::{Branch, C64};

#[test]
fn the_dilatation_shows_p_alone_and_the_rotation_s() {
    for dim in [2, 3] {
        let rig = Rig::solid(
            1.7,
            40.0,
            &[(-5..6, OPEN), (-6..5, OPEN), (-5..6, OPEN)][..dim],
        );
        let mut problem = rig.problem();
        let nodes = rig.nodes().len();
        let origin = rig.place([0; 3]);
        for branch in BRANCHES {
            let mut u = blank(&mut problem);
            // The S wave moves along (0.8, 0.6), and so turns the material about z.
            problem
                .branch_wave(
                    branch,
                    &[0.6, -0.8, 0.0][..dim],
                    Some(&[5.0, 0.0, 0.0][..dim]),
                    &mut u,
                )
                .unwrap();
            let mut dilatation = vec![C64::default(); nodes];
            let mut rotation = vec![C64::default(); nodes * dim * (dim - 1) / 2];
            problem.dilatation(&u, &mut dilatation).unwrap();
            problem.rotation(&u, &mut rotation).unwrap();
            let slope = C64::i() * wavenumber(&mut problem, branch);
            let found = [
                dilatation[origin],
                2.0 * rotation[rotation.len() - nodes + origin],
            ];
            let is_shear = usize::from(branch == Branch::Shear);
            assert!((found[is_shear] / slope - 1.0).norm() < 0.03);
            assert!((found[1 - is_shear] / slope).norm() < 1e-4);
        }
    }
}

#[test]
fn files_hold_vectors_beside_scalars() {
    let folder = tempfile::tempdir().unwrap();
    let mut problem = Rig::solid(1.0, 15.0, &[(0..3, OPEN), (0..2, OPEN)]).problem();
    let u = random_vector(1, 12);
    let path = folder.path().join("both.vti");
    problem
        .write_vti_fields(&path, &[("u", &u), ("first", &u[..6])])
        .unwrap();
    let bytes = std::fs::read(&path).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains(r#"Scalars="u_abs" Vectors="u_re""#));
    assert!(text.contains(r#"Name="u_im" NumberOfComponents="3" format="appended" offset="152""#));
    assert!(text.contains(r#"Name="first_re" format="appended" offset="360""#));
    let start = text.find("\n_").unwrap() + 2;
    let number =
        |offset: usize| f64::from_le_bytes(bytes[start + offset..][..8].try_into().unwrap());
    // Each array starts with its length, and here is the second node's value.
    assert_eq!([32, 40, 48].map(number), [u[1].re, u[7].re, 0.0]);
    assert_eq!(number(304 + 16), u[1].norm().hypot(u[7].norm()));
    assert!(
        problem
            .write_vti_fields(&path, &[("u", &u), ("odd", &u[..7])])
            .is_err()
    );

    problem.write_npy(&path, &u).unwrap();
    assert!(
        String::from_utf8_lossy(&std::fs::read(&path).unwrap()).contains("'shape': (3, 2, 2, )")
    );
}
