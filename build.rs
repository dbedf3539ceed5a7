//! Records where to find Z3, so that the binary runs from any folder.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");

    // An installed simeq has its own Z3 beside it, which comes first.
    let binary_folder = match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => "@loader_path",
        _ => "$ORIGIN",
    };
    search_at_run_time(&format!("{binary_folder}/../lib/simeq"));

    let linked = env::var("Z3_LIBRARY_PATH_OVERRIDE")
        .or_else(|_| pkg_config::get_variable("z3", "libdir"))
        .unwrap_or_default();
    if !linked.is_empty() {
        search_at_run_time(&linked);
    }
}

fn search_at_run_time(folder: &str) {
    // `-Wl,` would split a folder's name at a comma.
    for argument in ["-Xlinker", "-rpath", "-Xlinker", folder] {
        println!("cargo::rustc-link-arg={argument}");
    }
}
