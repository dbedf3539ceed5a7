//! Records where to find Z3, and lists the corpus for embedding.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    #[cfg(feature = "z3")]
    locate_z3();
    list_corpus()
}

/// Lets the binary run from any folder, with no `LD_LIBRARY_PATH`.
#[cfg(feature = "z3")]
fn locate_z3() {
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

#[cfg(feature = "z3")]
fn search_at_run_time(folder: &str) {
    // `-Wl,` would split a folder's name at a comma.
    for argument in ["-Xlinker", "-rpath", "-Xlinker", folder] {
        println!("cargo::rustc-link-arg={argument}");
    }
}

/// Writes the array that `src/cli/corpus/mod.rs` includes.
fn list_corpus() -> io::Result<()> {
    println!("cargo::rerun-if-changed=corpora");
    let mut array = String::from("[\n");
    for folder in entries(Path::new("corpora"))? {
        if !folder.is_dir() {
            continue;
        }
        for file in entries(&folder)? {
            array += &format!("embed!({:?}),\n", file.display().to_string());
        }
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("corpus.rs"), array + "]")
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
