//! With the `header` feature, writes the C header into `OUT_DIR`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests that compile C have to tell `cc` what to compile for.
    println!("cargo::rustc-env=VCPC_TARGET={}", std::env::var("TARGET").expect("Cargo sets TARGET"));
    #[cfg(feature = "header")]
    write_header();
}

#[cfg(feature = "header")]
fn write_header() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");
    let out_dir = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid"))
        .with_src("src/ffi/mod.rs")
        .generate()
        .expect("cbindgen reads src/ffi")
        .write_to_file(out_dir.join("vcpc.h"));
}
