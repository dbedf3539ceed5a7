//! How a program reaches the files that it calls, without this layer doing any I/O.

/// The files around a program.
pub trait Files {
    /// Reads `path`, which is relative to the folder of the file named `from`.
    ///
    /// # Errors
    ///
    /// Why the file cannot, or may not, be read.
    fn open(&self, from: &str, path: &str) -> Result<File, String>;

    /// The bare names of the files in the folder of `from` that it may call.
    fn siblings(&self, from: &str) -> Vec<String>;

    /// The bare names of those whose `S-Function`s an S-Emulator file may call.
    fn libraries(&self, from: &str) -> Vec<String> {
        self.siblings(from)
    }
}

/// A file that has been read.
#[derive(Clone, Debug)]
pub struct File {
    /// Shown in messages. One file must have one name, however it was reached.
    pub name: String,
    /// Its decoded text.
    pub text: String,
}

/// For a text that stands alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &str, _: &str) -> Result<File, String> {
        Err("no other file is available here".to_owned())
    }

    fn siblings(&self, _: &str) -> Vec<String> {
        Vec::new()
    }
}
