//! Records where Z3 was found, so that the binary runs from any folder.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    if let Ok(folder) = pkg_config::get_variable("z3", "libdir") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
