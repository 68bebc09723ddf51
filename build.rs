fn main() {
    println!("cargo::rerun-if-changed=src/ffi/environment.c");
    cc::Build::new()
        .file("src/ffi/environment.c")
        .warnings_into_errors(true)
        .compile("nlpml_environment");
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        // Thread-local destructors outlive `dlclose`, so the code must stay mapped.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
