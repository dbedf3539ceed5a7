//! A library cannot pass its run-time path to Z3 on to the targets, so this sets it for them.

fn main() {
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    if let Ok(folder) = pkg_config::get_variable("z3", "libdir") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
