//! The committed header is what cbindgen writes. `NLPML_BLESS=1 cargo test header` rewrites it.

use std::path::Path;

#[test]
fn the_header_has_not_drifted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("src/ffi/cbindgen.toml")).unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/ffi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();
    let path = root.join("include/nlpml.h");
    if std::env::var_os("NLPML_BLESS").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        generated == std::fs::read_to_string(path).unwrap(),
        "run NLPML_BLESS=1 cargo test header"
    );
    for declaration in generated
        .split("\n\n")
        .filter(|block| block.ends_with(");"))
    {
        assert!(
            declaration.contains("*/"),
            "this call has no comment: {declaration}"
        );
    }
}
