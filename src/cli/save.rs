//! Writing a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::{Error, Result, output};

/// Writes `text` to the file named by `-o`, or to stdout if there is none or it is `-`.
pub(super) fn to_file_or_stdout(path: Option<&Path>, text: &str) -> Result<()> {
    match path {
        Some(path) if path != Path::new("-") => to_file(path, text),
        _ => output::print(text),
    }
}

/// Whatever goes wrong, `path` holds either all of `text` or what it held before.
pub(super) fn to_file(path: &Path, text: &str) -> Result<()> {
    replace(path, text).map_err(|error| Error::file("write", path, &error))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // `/dev/stdout` may lead to a file that the shell has opened for appending.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
        .iter()
        .any(|stream| path.starts_with(stream));
    if is_stream || old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is written to, never replaced.
        return File::options()
            .append(true)
            .open(path)?
            .write_all(text.as_bytes());
    }
    // Replace the file that a link points to, not the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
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
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}
