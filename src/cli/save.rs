//! The file of `-o`: its format, and writing it whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Error, Result, backstop, output};

/// Extensions that promise what simeq cannot write, each with the nearest thing that it can.
const REFUSED: [(&str, &str); 3] = [
    ("png", "`graph` writes .svg, and .dot for Graphviz"),
    ("pdf", "`translate` writes .tex, and `graph` writes .svg"),
    ("xlsx", "`grade` writes .csv, which spreadsheets open"),
];

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// The format that `--format` names, or else the extension of `-o`, or else the default.
/// An extension is the name of a format, or one of its aliases.
pub(super) fn format<F: ValueEnum + Default>(flag: Option<F>, path: Option<&Path>) -> Result<F> {
    let extension = path.and_then(|path| path.extension()?.to_str());
    let (None, Some(extension)) = (&flag, extension) else {
        return Ok(flag.unwrap_or_default());
    };
    match REFUSED
        .iter()
        .find(|(refused, _)| extension.eq_ignore_ascii_case(refused))
    {
        Some((refused, instead)) => Err(Error::bad_input(format!(
            "simeq cannot write a .{refused} file; {instead}"
        ))),
        None => Ok(F::from_str(extension, true).unwrap_or_default()),
    }
}

/// Writes `text` to the file named by `-o`, or to stdout if there is none or it is `-`.
pub(super) fn to_file_or_stdout(path: Option<&Path>, text: &str) -> Result<()> {
    backstop::stop();
    match path {
        Some(path) if path != Path::new("-") => to_file(path, text),
        _ => output::print(text),
    }
}

/// Whatever goes wrong, `path` holds either all of `text` or what it held before.
pub(super) fn to_file(path: &Path, text: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    let _pause = backstop::pause();
    replace(path, text.as_ref()).map_err(|error| Error::file("write", path, &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // `/dev/stdout` may lead to a file that the shell has opened for appending.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
        .iter()
        .any(|stream| path.starts_with(stream));
    if is_stream || old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is written to, never replaced.
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let target = past_links(path)?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".simeq-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)?;
    if let Some(old) = old {
        if old.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}

/// The file that a link leads to, even if it does not exist yet. That is replaced, not the link.
fn past_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}
